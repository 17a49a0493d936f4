from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from quantification.messages import say, say_in
from registry.core import guards
from registry.core.fields import ExactJSONField, MessageField
from registry.core.models import Entity, StoredFile
from registry.projects.models import Project
from registry.reporting.models import Period

FIELDWORK_QUESTION = say("What was done, where, and on which dates?")

_IS_UNSETTLED = models.Q(status__in=["open", "filed", "submitted"])


class Duty(Entity):
    """One of a protocol's deadlines, for one project. It is closed but never deleted."""

    class Kind(models.TextChoices):
        REPORT = "report", say("Project report")
        MONITORING = "monitoring", say("Monitoring report")
        DOCUMENT = "document", say("Document")
        FIELDWORK = "fieldwork", say("Fieldwork")

    class Status(models.TextChoices):
        OPEN = "open", say_in("duty", "Open")
        FILED = "filed", say("With staff")
        SUBMITTED = "submitted", say("Report under review")
        MET = "met", say_in("duty", "Met")
        EXCUSED = "excused", say("Excused")
        # The protocol stopped asking for it, with nothing filed: before its date, or after.
        SUPERSEDED = "superseded", say_in("duty", "Superseded")
        LAPSED = "lapsed", say("Lapsed unmet")

    UNSETTLED = (Status.OPEN, Status.FILED, Status.SUBMITTED)

    project = models.ForeignKey(Project, models.PROTECT, related_name="duties")
    key = models.CharField(max_length=200)
    title = MessageField()
    clause = MessageField()
    kind = models.CharField(max_length=20, choices=Kind)
    content = ExactJSONField(default=list)
    due = models.DateField()
    status = models.CharField(max_length=20, choices=Status, default=Status.OPEN)
    # How it came to its status.
    remark = MessageField(blank=True)
    # When the operator did their part, however long its review then took.
    done_on = models.DateField(null=True)
    period = models.ForeignKey(Period, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["due", "key"]
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="one_duty_per_key")]
        indexes = [
            models.Index(fields=["status", "due", "key"]),
            models.Index(fields=["due", "id"]),
            models.Index(fields=["due", "key"], condition=_IS_UNSETTLED, name="unsettled_duties"),
            models.Index(fields=["-due", "key"], condition=~_IS_UNSETTLED, name="closed_duties"),
        ]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("duty", args=[self.id])

    @property
    def days_overdue(self) -> int:
        return max(0, (timezone.localdate() - self.due).days) if self.status == self.Status.OPEN else 0

    @property
    def was_late(self) -> bool:
        return self.done_on is not None and self.done_on > self.due

    @property
    def questions(self) -> list[str]:
        """What a filing must answer. There are none where a period or a document meets the duty."""
        if self.kind == self.Kind.MONITORING:
            return self.content or [say("What did the monitoring find?")]
        return (self.content or [FIELDWORK_QUESTION]) if self.kind == self.Kind.FIELDWORK else []


class DutyReport(Entity):
    """The operator's attested account of monitoring or fieldwork."""

    frozen_when = guards.ALWAYS

    duty = models.ForeignKey(Duty, models.PROTECT, related_name="reports")
    # Each question, as it was asked, with its answer.
    answers = ExactJSONField()
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    file_name = models.CharField(max_length=200, blank=True)
    # The attestation as its signer read it.
    signed_words = models.TextField()
    signed_in = models.CharField(max_length=10)
    attested_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["created_at"]


class Decision(Entity):
    frozen_when = guards.ALWAYS

    report = models.OneToOneField(DutyReport, models.PROTECT, related_name="decision")
    is_accepted = models.BooleanField()
    reason = models.TextField(blank=True)


class Reminder(Entity):
    """Its constraint is what makes a reminder go once."""

    frozen_when = guards.ALWAYS

    duty = models.ForeignKey(Duty, models.PROTECT, related_name="reminders")
    due = models.DateField()
    is_overdue = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["duty", "due", "is_overdue"], name="each_reminder_once")]
