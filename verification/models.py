from django.conf import settings
from django.db import models
from django.urls import reverse

from registry.accounts.models import Organisation
from registry.core import guards
from registry.core.fields import ExactJSONField
from registry.core.models import Entity
from registry.issuance.statement import SignedStatement
from registry.reporting.models import Period, Run


class BodyApproval(models.Model):
    """Staff's approval of a verification body, for some protocols and until a date."""

    body = models.OneToOneField(Organisation, models.PROTECT, primary_key=True, related_name="approval")
    protocols = ExactJSONField()
    expires_on = models.DateField()


class Validation(Entity):
    """Staff's review of one version of a report, before it goes to a verifier."""

    frozen_when = guards.ALWAYS

    run = models.OneToOneField(Run, models.PROTECT, related_name="validation")
    note = models.TextField(blank=True)
    validated_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")


class Engagement(Entity):
    """A verification body's assignment to one period. While it lasts, the body may open the project."""

    period = models.ForeignKey(Period, models.PROTECT, related_name="engagements")
    body = models.ForeignKey(Organisation, models.PROTECT, related_name="engagements")
    ended_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["period"], condition=models.Q(ended_at=None), name="one_body_at_a_time")
        ]

    def get_absolute_url(self) -> str:
        return reverse("engagement", args=[self.id])


class ChecklistAnswer(Entity):
    class Verdict(models.TextChoices):
        MET = "met"
        NOT_MET = "not_met"
        NOT_APPLICABLE = "not_applicable"

    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="answers")
    # An answer holds for one version of the report.
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")
    key = models.CharField(max_length=200)
    verdict = models.CharField(max_length=20, choices=Verdict)
    note = models.TextField(blank=True)
    answered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["engagement", "run", "key"], name="one_answer_per_item")]


class Finding(Entity):
    class Kind(models.TextChoices):
        CORRECTIVE_ACTION = "corrective_action"
        CLARIFICATION = "clarification"
        OBSERVATION = "observation"

    class Status(models.TextChoices):
        OPEN = "open"
        ANSWERED = "answered"
        CLOSED = "closed"

    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="findings")
    number = models.PositiveIntegerField()
    title = models.CharField(max_length=200)
    kind = models.CharField(max_length=30, choices=Kind)
    is_material = models.BooleanField()
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["engagement", "number"], name="one_finding_per_number")]

    def get_absolute_url(self) -> str:
        return reverse("finding", args=[self.id])


class FindingMessage(Entity):
    frozen_when = guards.ALWAYS

    finding = models.ForeignKey(Finding, models.PROTECT, related_name="messages")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    text = models.TextField()

    class Meta:
        ordering = ["created_at"]


class Statement(Entity):
    """The verifier's signed opinion of one run."""

    frozen_when = guards.ALWAYS

    class Opinion(models.TextChoices):
        POSITIVE = "positive"
        QUALIFIED = "qualified"
        ADVERSE = "adverse"

    engagement = models.ForeignKey(Engagement, models.PROTECT, related_name="statements")
    run = models.OneToOneField(Run, models.PROTECT, related_name="statement")
    opinion = models.CharField(max_length=20, choices=Opinion)
    credits = models.PositiveBigIntegerField()
    text = models.TextField()
    signer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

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
