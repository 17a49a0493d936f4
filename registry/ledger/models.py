import hashlib
import json

from django.db import models

from registry.accounts.models import Organisation
from registry.core import guards
from registry.core.models import Entity

GENESIS = "0" * 64


class Status(models.TextChoices):
    HELD = "held"
    PENDING = "pending"
    POOLED = "pooled"
    RETIRED = "retired"
    CANCELLED = "cancelled"


class Account(Entity):
    """An organisation's holdings, or a programme's pool."""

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
        return self.organisation.name if self.organisation else f"{self.programme} pool"


class Batch(Entity):
    """The credits of one issuance and vintage, numbered from 1. A serial is `prefix-number`."""

    frozen_when = guards.ALWAYS

    prefix = models.CharField(max_length=100, unique=True)
    programme = models.CharField(max_length=20)
    project_id = models.UUIDField(db_index=True)
    issuance_id = models.UUIDField(db_index=True)
    vintage = models.PositiveSmallIntegerField()
    quantity = models.PositiveBigIntegerField()


class SerialRange(models.Model):
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="+")
    first = models.PositiveBigIntegerField()
    last = models.PositiveBigIntegerField()

    class Meta:
        abstract = True
        constraints = [
            models.CheckConstraint(
                condition=models.Q(first__gte=1, last__gte=models.F("first")), name="%(class)s_range_is_ordered"
            )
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
        ISSUE = "issue"

    sequence = models.PositiveBigIntegerField(primary_key=True)
    created_at = models.DateTimeField()
    kind = models.CharField(max_length=30, choices=Kind)
    from_account = models.ForeignKey(Account, models.PROTECT, null=True, related_name="+")
    from_status = models.CharField(max_length=20, choices=Status, blank=True)
    to_account = models.ForeignKey(Account, models.PROTECT, related_name="+")
    to_status = models.CharField(max_length=20, choices=Status)
    actor_id = models.UUIDField()
    # What caused it, such as an issuance.
    cause_id = models.UUIDField(db_index=True)
    previous_hash = models.CharField(max_length=64, unique=True)
    hash = models.CharField(max_length=64)

    def computed_hash(self) -> str:
        """Covers the batch too, so that a changed vintage or project breaks the chain. Ids only, never names."""
        batch = self.batch
        sealed = [
            *(self.previous_hash, self.sequence, self.created_at.isoformat(timespec="microseconds"), self.kind),
            *(batch.prefix, batch.programme, batch.project_id, batch.issuance_id, batch.vintage, batch.quantity),
            *(self.first, self.last, self.from_account_id, self.from_status, self.to_account_id, self.to_status),
            *(self.actor_id, self.cause_id),
        ]
        return hashlib.sha256(json.dumps(sealed, default=str, separators=(",", ":")).encode()).hexdigest()


class Block(SerialRange, Entity):
    """Where a range is now. Blocks can be rebuilt from the entries, and `tallywood audit` compares the two."""

    account = models.ForeignKey(Account, models.PROTECT, related_name="blocks")
    status = models.CharField(max_length=20, choices=Status)

    class Meta(SerialRange.Meta):
        constraints = [
            *SerialRange.Meta.constraints,
            models.UniqueConstraint(fields=["batch", "first"], name="one_block_starts_at_each_serial"),
        ]


class ChainHead(models.Model):
    """One row: the last entry. Locking it is what puts all writes to the ledger in a line."""

    sequence = models.PositiveBigIntegerField(default=0)
    hash = models.CharField(max_length=64, default=GENESIS)
