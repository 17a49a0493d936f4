from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from quantification.messages import say, say_count, say_in
from quantification.protocols import all_protocols
from registry.accounts.models import Organisation
from registry.core import guards
from registry.core.fields import ExactJSONField, MessageField
from registry.core.models import Entity, Job, StoredFile
from registry.issuance.models import Issuance, Reversal
from registry.issuance.statement import SignedStatement
from registry.reporting.models import Period, Run


def _titles_of(protocols: list[str]) -> list[str]:
    return [protocol.title for protocol in all_protocols() if protocol.id in protocols]


class BodyApproval(models.Model):
    """Staff's approval of a verification body, for some protocols and until a date."""

    body = models.OneToOneField(Organisation, models.PROTECT, primary_key=True, related_name="approval")
    protocols = ExactJSONField()
    expires_on = models.DateField()

    @property
    def protocol_titles(self) -> list[str]:
        return _titles_of(self.protocols)

    @property
    def is_current(self) -> bool:
        return bool(self.protocols) and self.expires_on >= timezone.localdate()


class ApprovalRequest(models.Model):
    """A body's request for a first approval, or a wider or longer one. It is deleted when staff decide."""

    body = models.OneToOneField(Organisation, models.PROTECT, primary_key=True, related_name="approval_request")
    protocols = ExactJSONField()
    qualifications = models.TextField()

    @property
    def protocol_titles(self) -> list[str]:
        return _titles_of(self.protocols)


class Validation(Entity):
    """Staff's review of one version of a report, before it goes to a verifier."""

    frozen_when = guards.ALWAYS

    run = models.OneToOneField(Run, models.PROTECT, related_name="validation")
    note = models.TextField(blank=True)
    validated_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")


class FinalValidation(Entity):
    """Staff's review of the verification report, which approval records."""

    frozen_when = guards.ALWAYS

    issuance = models.OneToOneField(Issuance, models.PROTECT, related_name="final_validation")
    # The whole validation report as it was published, so that a later engine cannot reword it.
    report = ExactJSONField()


class Engagement(Entity):
    """A verification body's assignment to one period. It opens the project to the body from `cleared_at` on."""

    class Status(models.TextChoices):
        DECLARING = "declaring", say("Awaiting the declaration")
        ACTIVE = "active", say_in("engagement", "Active")
        ENDED = "ended", say_in("engagement", "Ended")

    period = models.ForeignKey(Period, models.PROTECT, related_name="engagements")
    body = models.ForeignKey(Organisation, models.PROTECT, related_name="engagements")
    # When the body declared that it has no conflict of interest.
    cleared_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)
    end_reason = MessageField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["period"], condition=models.Q(ended_at=None), name="one_body_at_a_time")
        ]

    def get_absolute_url(self) -> str:
        return reverse("engagement", args=[self.id])

    @property
    def status(self) -> Status:
        return self.Status.ENDED if self.ended_at else self.Status.ACTIVE if self.cleared_at else self.Status.DECLARING

    @cached_property
    def run(self) -> Run:
        """The latest version that the body was given."""
        if self.ended_at is None:
            return self.period.submission
        return self.period.runs.filter(submitted_at__lte=self.ended_at).latest("version")


class Declaration(Entity):
    """What a body said about conflicts of interest. It may declare one later, on finding it."""

    frozen_when = guards.ALWAYS

    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="declarations")
    has_conflict = models.BooleanField()
    details = models.TextField(blank=True)
    declared_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["created_at"]


class Visit(Entity):
    class Kind(models.TextChoices):
        DESK = "desk", say("Desk review")
        SITE = "site", say("Site visit")

    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="visits")
    kind = models.CharField(max_length=10, choices=Kind)
    held_on = models.DateField()
    summary = models.TextField()
    # People's names, which are never published.
    attendees = models.CharField(max_length=500, blank=True)

    class Meta:
        ordering = ["held_on", "created_at"]

    @property
    def name(self) -> str:
        """As it stands within a sentence."""
        if self.kind == self.Kind.DESK:
            return say("the desk review of {day}", day=self.held_on)
        return say("the site visit of {day}", day=self.held_on)


class ChecklistAnswer(Entity):
    """A changed answer is a new row, with the next revision."""

    frozen_when = guards.ALWAYS

    class Verdict(models.TextChoices):
        MET = "met", say_in("checklist", "Met")
        NOT_MET = "not_met", say_in("checklist", "Not met")
        NOT_APPLICABLE = "not_applicable", say("Not applicable")

    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="answers")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    key = models.CharField(max_length=200)
    revision = models.PositiveIntegerField()
    # Name → digest of each piece of evidence beside the item. The answer holds for any version that has the same.
    evidence = ExactJSONField()
    verdict = models.CharField(max_length=20, choices=Verdict)
    note = models.TextField(blank=True)
    answered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["revision"]
        constraints = [models.UniqueConstraint(fields=["engagement", "key", "revision"], name="one_answer_at_a_time")]


class Finding(Entity):
    class Kind(models.TextChoices):
        CORRECTIVE_ACTION = "corrective_action", say("Corrective action")
        CLARIFICATION = "clarification", say("Clarification")
        OBSERVATION = "observation", say("Observation")

    class Status(models.TextChoices):
        OPEN = "open", say_in("finding", "Open")
        ANSWERED = "answered", say_in("finding", "Answered")
        CLOSED = "closed", say_in("finding", "Closed")

    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="findings")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=200)
    kind = models.CharField(max_length=30, choices=Kind)
    is_material = models.BooleanField()
    # The key of the checklist item that it concerns, if any.
    item = models.CharField(max_length=200, blank=True)
    # The loss of credited carbon that the body reported from it.
    reversal = models.ForeignKey(Reversal, models.PROTECT, null=True, related_name="+")
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["engagement", "number"], name="one_finding_per_number")]

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.id])

    @property
    def nature(self) -> str:
        kind = self.get_kind_display()
        return say("{kind}, material", kind=kind) if self.is_material else kind


class FindingMessage(Entity):
    frozen_when = guards.ALWAYS

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="messages")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    text = MessageField()

    class Meta:
        ordering = ["created_at"]


class Attachment(Entity):
    frozen_when = guards.ALWAYS

    message = models.ForeignKey(FindingMessage, models.PROTECT, related_name="attachments")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)

    class Meta:
        ordering = ["created_at"]

    def get_absolute_url(self) -> str:
        return reverse("finding-attachment", args=[self.id])


class Workbook(Entity):
    """A run's workbook in one language, which a worker writes when it is first asked for."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="+")
    # Submission gives a run its version and more checks, so the draft's workbook no longer serves.
    is_draft = models.BooleanField()
    language = models.CharField(max_length=10)
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "is_draft", "language"], name="one_workbook_per_run")]


class Statement(Entity):
    """The verifier's signed opinion of one run."""

    frozen_when = guards.ALWAYS

    class Opinion(models.TextChoices):
        POSITIVE = "positive", say_in("opinion", "Positive")
        QUALIFIED = "qualified", say_in("opinion", "Qualified")
        ADVERSE = "adverse", say_in("opinion", "Adverse")

    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="statements")
    run = models.OneToOneField(Run, models.PROTECT, related_name="statement")
    opinion = models.CharField(max_length=20, choices=Opinion)
    credits = models.PositiveBigIntegerField()
    text = models.TextField()
    signer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    # The verification report as it was signed.
    report = ExactJSONField()

    @property
    def verdict(self) -> str:
        return say_count(
            "{opinion}, for {count:,} credit",
            "{opinion}, for {count:,} credits",
            self.credits,
            opinion=self.get_opinion_display(),
        )

    def frozen_copy(self) -> SignedStatement:
        return SignedStatement.model_validate(
            {
                "run_id": self.run_id,
                "opinion": self.opinion,
                "credits": self.credits,
                "text": self.text,
                "body_id": self.engagement.body_id,
                "body_name": self.engagement.body.name,
                "signer_id": self.signer_id,
                "signed_at": self.created_at,
            }
        )
