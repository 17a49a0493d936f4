import hashlib
import json
import uuid
from operator import attrgetter
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models.functions import Upper
from django.urls import reverse

from quantification.messages import say, say_in
from registry.accounts.models import Organisation
from registry.core import guards
from registry.core.fields import MessageField
from registry.core.models import Entity

GENESIS = "0" * 64
WHOLE_REGISTRY = uuid.UUID(int=0)
# What an entry's hash covers, in order. The batch is in it, so that a changed vintage or project breaks the chain.
SEALED = (
    *("previous_hash", "sequence", "created_at", "kind"),
    *("batch__prefix", "batch__programme", "batch__project_id", "batch__issuance_id", "batch__vintage"),
    *("batch__start", "batch__quantity", "batch__forward_looking", "batch__old_serials"),
    *("first", "last", "from_account_id", "from_status", "to_account_id", "to_status"),
    *("actor_id", "cause_id", "particulars"),
)
_sealed_values = attrgetter(*(name.replace("__", ".") for name in SEALED))


def _as_text(value: Any) -> str:
    return value.isoformat(timespec="microseconds") if hasattr(value, "microsecond") else str(value)


_as_json = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode


def digest(*values: Any) -> str:
    return hashlib.sha256(_as_json(values).encode()).hexdigest()


def pool_id(programme: str) -> uuid.UUID:
    return uuid.uuid5(uuid.NAMESPACE_OID, f"pool:{programme}")


class Status(models.TextChoices):
    HELD = "held", say_in("credit", "Held")
    PENDING = "pending", say_in("credit", "Pending")
    POOLED = "pooled", say_in("credit", "Pooled")
    RETIRED = "retired", say_in("credit", "Retired")
    CANCELLED = "cancelled", say_in("credit", "Cancelled")


class Account(Entity):
    """An organisation's holdings, or a programme's pool. Its id follows from its owner, so entries seal the owner."""

    frozen_when = guards.ALWAYS

    organisation = models.OneToOneField(Organisation, models.PROTECT, null=True, related_name="account")
    programme = models.CharField(max_length=20, null=True, unique=True)  # noqa: DJ001

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(organisation__isnull=True, programme__isnull=False)
                | models.Q(organisation__isnull=False, programme__isnull=True),
                name="account_has_one_owner",
            )
        ]

    def __str__(self) -> str:
        """In English, for exports and the API."""
        return str.__str__(self.label)

    @property
    def label(self) -> str:
        return self.organisation.name if self.organisation else say("{programme} pool", programme=self.programme)

    @staticmethod
    def of(organisation: Organisation) -> "Account":
        return Account.objects.get_or_create(id=organisation.id, organisation=organisation)[0]

    @staticmethod
    def pool(programme: str) -> "Account":
        return Account.objects.get_or_create(id=pool_id(programme), programme=programme)[0]


class Admission(Entity):
    """Whether staff let an organisation hold credits."""

    class State(models.TextChoices):
        REQUESTED = "requested", say_in("request", "Requested")
        APPROVED = "approved", say_in("request", "Approved")
        REFUSED = "refused", say_in("request", "Refused")

    organisation = models.OneToOneField(Organisation, models.PROTECT, related_name="admission")
    state = models.CharField(max_length=20, choices=State)
    note = MessageField(blank=True)


class Batch(Entity):
    """The credits of one issuance and vintage, or one imported range. A serial is `prefix-number`."""

    frozen_when = guards.ALWAYS

    prefix = models.CharField(max_length=100, db_index=True)
    programme = models.CharField(max_length=20)
    project_id = models.UUIDField(db_index=True)
    # None for imported credits, which cannot be recomputed.
    issuance_id = models.UUIDField(null=True, db_index=True)
    vintage = models.PositiveSmallIntegerField(db_index=True)
    start = models.PositiveBigIntegerField(default=1)
    quantity = models.PositiveBigIntegerField()
    # As issued. A block says whether its credits still are.
    forward_looking = models.BooleanField(default=False)
    # The range as the earlier registry wrote it.
    old_serials = models.CharField(max_length=300, blank=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(Upper("prefix"), "start", name="one_batch_starts_at_each_serial")]

    @property
    def end(self) -> int:
        return self.start + self.quantity - 1

    @property
    def is_imported(self) -> bool:
        return self.issuance_id is None


class SerialRange(models.Model):
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+")
    first = models.PositiveBigIntegerField()
    last = models.PositiveBigIntegerField()

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(condition=models.Q(last__gte=models.F("first")), name="%(class)s_range_is_ordered")
        ]

    @property
    def quantity(self) -> int:
        return self.last - self.first + 1

    @property
    def serials(self) -> str:
        return f"{self.batch.prefix}-{self.first}-{self.last}"


class Entry(SerialRange):
    """One movement of one range. Entries are the ledger; each seals the one before it."""

    frozen_when = guards.ALWAYS

    class Kind(models.TextChoices):
        ISSUE = "issue", say_in("entry", "Issued")
        IMPORT = "import", say_in("entry", "Imported from an earlier registry")
        OFFER = "offer", say("Offered in a transfer")
        ACCEPT = "accept", say_in("entry", "Transferred")
        DECLINE = "decline", say("Transfer declined")
        WITHDRAW = "withdraw", say("Transfer withdrawn")
        RETIRE = "retire", say_in("entry", "Retired")
        COMPENSATE = "compensate", say("Retired for a reversal")
        CANCEL = "cancel", say_in("entry", "Cancelled")
        CONVERT = "convert", say("No longer forward-looking")

    sequence = models.PositiveBigIntegerField(primary_key=True)
    created_at = models.DateTimeField()
    kind = models.CharField(max_length=30, choices=Kind)
    from_account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    from_status = models.CharField(max_length=20, choices=Status, blank=True)
    to_account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    to_status = models.CharField(max_length=20, choices=Status)
    actor_id = models.UUIDField()
    # What caused it: an issuance, transfer, retirement, reversal or cancellation; for an import, the project.
    cause_id = models.UUIDField(db_index=True)
    # A hash of what else must not change, such as a retirement's beneficiary. Entries hold no names.
    particulars = models.CharField(max_length=64, blank=True)
    previous_hash = models.CharField(max_length=64, unique=True)
    hash = models.CharField(max_length=64)

    class Meta(SerialRange.Meta):
        indexes = [models.Index(fields=["to_status", "sequence"]), models.Index(fields=["kind", "sequence"])]

    @property
    def sealed(self) -> str:
        """The text whose SHA-256 is the entry's hash."""
        return _as_json(_sealed_values(self))

    def computed_hash(self) -> str:
        return hashlib.sha256(self.sealed.encode()).hexdigest()


class Block(SerialRange, Entity):
    """Where a range is now. Blocks can be rebuilt from the entries, and `tallywood audit` compares the two."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="blocks", db_index=False)
    status = models.CharField(max_length=20, choices=Status)
    forward_looking = models.BooleanField(default=False)
    # What made it pending, retired or cancelled.
    cause_id = models.UUIDField(null=True, db_index=True)

    class Meta(SerialRange.Meta):
        constraints = [
            *SerialRange.Meta.constraints,
            models.UniqueConstraint(fields=["batch", "first"], name="one_block_starts_at_each_serial"),
        ]
        indexes = [
            models.Index(fields=["account", "status"]),
            models.Index(fields=["account", "created_at"]),
            models.Index(fields=["batch", "account"]),
            models.Index(fields=["batch", "last"]),
        ]


class ChainHead(models.Model):
    """One row: the last entry. Locking it is what puts all writes to the ledger in a line."""

    sequence = models.PositiveBigIntegerField(default=0)
    hash = models.CharField(max_length=64, default=GENESIS)


class Balance(models.Model):
    """The sum of an account's blocks of one status. WHOLE_REGISTRY stands for all accounts together."""

    account_id = models.UUIDField()
    status = models.CharField(max_length=20, choices=Status)
    credits = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["account_id", "status"], name="one_balance_per_status")]


class Exposure(models.Model):
    """What a project could still lose: its credits, less those cancelled and those written off as lost."""

    project_id = models.UUIDField()
    programme = models.CharField(max_length=20)
    credits = models.BigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["project_id", "programme"], name="one_exposure_per_project")]
        indexes = [models.Index(fields=["programme", "-credits", "id"])]


class Freeze(models.Model):
    """While this row exists, no credit of the project is transferred or retired by its holder."""

    cause_id = models.UUIDField(primary_key=True)
    project_id = models.UUIDField(db_index=True)


class Transfer(Entity):
    """Its credits stay in the sender's account, pending, until it is answered."""

    frozen_when = "OLD.status <> 'pending'"

    class State(models.TextChoices):
        PENDING = "pending", say_in("transfer", "Pending")
        ACCEPTED = "accepted", say_in("transfer", "Accepted")
        DECLINED = "declined", say_in("transfer", "Declined")
        WITHDRAWN = "withdrawn", say_in("transfer", "Withdrawn")

    sender = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    receiver = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    quantity = models.PositiveBigIntegerField()
    # For the two parties and staff.
    note = models.TextField(blank=True)
    status = models.CharField(max_length=20, choices=State, default=State.PENDING)
    closed_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("transfer", args=[self.id])


class Retirement(Entity):
    """A holder's final use of credits. All of it is public but who pressed the button."""

    frozen_when = guards.ALWAYS

    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    quantity = models.PositiveBigIntegerField()
    beneficiary = models.CharField(max_length=200)
    purpose = models.TextField()
    retired_on = models.DateField()
    retired_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        indexes = [models.Index(fields=["organisation", "created_at"])]

    def get_absolute_url(self) -> str:
        return reverse("retirement", args=[self.id])

    @property
    def public_url(self) -> str:
        return settings.PUBLIC_URL + self.get_absolute_url()

    @property
    def particulars(self) -> str:
        return digest(self.id, self.beneficiary, self.purpose, self.retired_on)
