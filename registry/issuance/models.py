from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from quantification.messages import Message, say, say_in
from quantification.protocols.declarations import ReversalTerms
from registry.accounts.models import Organisation
from registry.core import guards
from registry.core.fields import ExactJSONField, MessageField
from registry.core.models import Entity, StoredFile
from registry.issuance.statement import SignedStatement
from registry.projects.models import Project
from registry.reporting.models import Period, Run


class Issuance(Entity):
    """The approval of one period. It may carry no credits, and still moves the project's state on."""

    frozen_when = guards.ALWAYS

    project = models.ForeignKey(Project, models.PROTECT, related_name="issuances")
    number = models.PositiveIntegerField()
    period = models.OneToOneField(Period, models.PROTECT, related_name="issuance")
    run = models.OneToOneField(Run, models.PROTECT, related_name="+")
    standing_revision = models.PositiveIntegerField()
    credits_gross = models.PositiveBigIntegerField()
    credits_pool = models.PositiveBigIntegerField()
    credits_operator = models.PositiveBigIntegerField()
    credits_disallowed = models.PositiveBigIntegerField()
    statement = ExactJSONField()
    approved_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="one_issuance_per_number"),
            models.UniqueConstraint(fields=["project", "standing_revision"], name="one_issuance_per_start"),
            models.CheckConstraint(
                condition=models.Q(credits_gross=models.F("credits_pool") + models.F("credits_operator")),
                name="issuance_adds_up",
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("public-issuance", args=[self.id])

    @cached_property
    def signed(self) -> SignedStatement:
        return SignedStatement.model_validate(self.statement)


class Cancellation(Entity):
    """Serials that one staff member proposes to cancel, and another decides on."""

    frozen_when = "OLD.status <> 'proposed'"

    class Status(models.TextChoices):
        PROPOSED = "proposed", say_in("cancellation", "Proposed")
        APPROVED = "approved", say_in("cancellation", "Approved")
        REJECTED = "rejected", say_in("cancellation", "Rejected")

    project = models.ForeignKey(Project, models.PROTECT, related_name="cancellations")
    # Set where it corrects an issuance that was too large.
    issuance = models.ForeignKey(Issuance, models.PROTECT, null=True, related_name="corrections")
    # Ranges as [batch id, first, last].
    ranges = ExactJSONField()
    quantity = models.PositiveBigIntegerField()
    # Public once it is approved.
    reason = models.TextField()
    status = models.CharField(max_length=20, choices=Status, default=Status.PROPOSED)
    proposed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    decided_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    decided_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=~models.Q(status="approved")
                | (models.Q(decided_by__isnull=False) & ~models.Q(decided_by=models.F("proposed_by"))),
                name="cancellation_takes_two",
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("cancellation", args=[self.id])


class Reversal(Entity):
    """One loss of credited carbon. It changes only under the ledger's lock, since any issuance may pay it off."""

    class Source(models.TextChoices):
        NOTICE = "notice", say("The operator's notice")
        FINDING = "finding", say("A verifier's finding")
        STAFF = "staff", say("Registry staff")
        PERIOD = "period", say("An approved report")

    class Status(models.TextChoices):
        OPEN = "open", say("Awaits a ruling")
        OWED = "owed", say("Owed by the operator")
        DEFICIT = "deficit", say("Pool in deficit")
        SETTLED = "settled", say_in("reversal", "Settled")
        DISMISSED = "dismissed", say_in("reversal", "Dismissed")

    class Cause(models.TextChoices):
        UNAVOIDABLE = "unavoidable", say_in("reversal", "Unavoidable")
        AVOIDABLE = "avoidable", say_in("reversal", "Avoidable")

    # The project has something to answer for. A pool's deficit is not held against it.
    UNRESOLVED = (Status.OPEN, Status.OWED)

    project = models.ForeignKey(Project, models.PROTECT, related_name="reversals")
    number = models.PositiveIntegerField()
    programme = models.CharField(max_length=20)
    source = models.CharField(max_length=20, choices=Source)
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)
    cause = models.CharField(max_length=20, choices=Cause, blank=True)
    # The credits lost: as ruled or, until then, as approved reports show.
    quantity = models.PositiveBigIntegerField(default=0)
    # The part that approved reports show. Only a dispute takes a ruling below it.
    verified = models.PositiveBigIntegerField(default=0)
    # The sum of its compensations. It passes `quantity` where a dispute lowered that too late.
    compensated = models.PositiveBigIntegerField(default=0)
    terminates = models.BooleanField(default=False)
    is_disputed = models.BooleanField(default=False)
    ruled_at = models.DateTimeField(null=True)
    due_on = models.DateField(null=True)
    defaulted_at = models.DateTimeField(null=True)
    # The operator failed to pay, and the pool stands in.
    passed_to_pool = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["project", "number"], name="one_reversal_per_number"),
            models.UniqueConstraint(fields=["project"], condition=models.Q(status="open"), name="one_open_reversal"),
        ]
        indexes = [models.Index(fields=["status", "programme"])]

    def __str__(self) -> str:
        return say("{project}, reversal {number}", project=self.project.name, number=self.number)

    def get_absolute_url(self) -> str:
        return reverse("reversal", args=[self.id])

    @property
    def terms(self) -> ReversalTerms:
        return self.project.protocol.reversal

    @property
    def outstanding(self) -> int:
        return max(0, self.quantity - self.compensated)

    @property
    def counted(self) -> int:
        """What the project's carried state holds as compensated for this loss."""
        return max(self.quantity, self.compensated)

    @property
    def written_off(self) -> int:
        """A loss that awaits its ruling may yet fall to the pool, and so is still at risk."""
        return 0 if self.status == self.Status.OPEN else self.counted

    @property
    def falls_to_pool(self) -> bool:
        return bool(self.project.protocol.pool_rate) and (self.cause == self.Cause.UNAVOIDABLE or self.passed_to_pool)

    @property
    def is_overdue(self) -> bool:
        return self.status == self.Status.OWED and self.due_on is not None and self.due_on < timezone.localdate()

    @property
    def can_be_ruled(self) -> bool:
        return self.status != self.Status.DISMISSED and not self.passed_to_pool

    @property
    def can_be_disputed(self) -> bool:
        return self.can_be_ruled and self.status != self.Status.OPEN and not (self.is_disputed or self.defaulted_at)

    @property
    def freezes(self) -> bool:
        return self.terms.freezes_transactions and (self.status in self.UNRESOLVED or self.passed_to_pool)


class ReversalNote(Entity):
    """What someone said about a reversal. Only the project's parties read it."""

    frozen_when = guards.ALWAYS

    class Kind(models.TextChoices):
        NOTICE = "notice", say("The operator's notice")
        FINDING = "finding", say("A verifier's finding")
        STAFF = "staff", say("Noted by staff")
        PERIOD = "period", say("An approved report")
        RULING = "ruling", say_in("staff", "Ruling")
        DISPUTE = "dispute", say("The operator's dispute")
        DEFAULT = "default", say("Failure to compensate")

    reversal = models.ForeignKey(Reversal, models.PROTECT, related_name="notes")
    kind = models.CharField(max_length=20, choices=Kind)
    text = MessageField()
    # Its author's figure for the credits lost.
    credits = models.PositiveBigIntegerField(null=True)
    issuance = models.ForeignKey(Issuance, models.PROTECT, null=True, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    file_name = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["created_at"]


class Compensation(Entity):
    """Credits retired, or money paid, toward a reversal."""

    frozen_when = guards.ALWAYS

    class Source(models.TextChoices):
        POOL = "pool", say("Retired from the pool")
        OPERATOR = "operator", say("Retired by the operator")
        PAYMENT = "payment", say("Paid by the operator")

    reversal = models.ForeignKey(Reversal, models.PROTECT, related_name="compensations")
    source = models.CharField(max_length=20, choices=Source)
    credits = models.PositiveBigIntegerField()
    usd = models.DecimalField(max_digits=18, decimal_places=2, null=True)
    reference = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["created_at"]


class Bar(Entity):
    """Stops new applications: by an operator or, where that is empty, on the land of the reversal's project."""

    reversal = models.ForeignKey(Reversal, models.PROTECT, related_name="bars")
    operator = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    lifted_at = models.DateTimeField(null=True)
    lifted_because = MessageField(blank=True)

    def __str__(self) -> str:
        if self.operator:
            return self.operator.name
        return say("The land of {project}", project=self.reversal.project.name)

    @property
    def was_lifted_by_staff(self) -> bool:
        """Staff type their reason. A ruling that lifts a bar gives it in the registry's words."""
        return self.lifted_at is not None and not isinstance(self.lifted_because, Message)
