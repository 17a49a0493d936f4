from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse

from quantification.engine import Carried, Outcome, protocol_state
from quantification.errors import Problem
from quantification.protocols.inputs import parse
from quantification.trace import Check
from registry.core.fields import ExactJSONField
from registry.core.models import Entity, Job, StoredFile
from registry.projects.models import ActivityArea, Project


class Standing(models.Model):
    """Where a project's next period starts. Each change raises `revision`, which outdates every run made before it."""

    project = models.OneToOneField(Project, models.PROTECT, primary_key=True, related_name="+")
    revision = models.PositiveIntegerField(default=0)
    carried = ExactJSONField(default=dict)
    # What the ledger did since the last approved period, under the keys that the next one takes as inputs.
    ledger_inputs = ExactJSONField(default=dict)
    last_run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")

    @staticmethod
    def of(project: Project) -> "Standing":
        return Standing.objects.filter(project=project).first() or Standing(project=project)

    @property
    def state(self) -> Any:
        return protocol_state(self.project.protocol, Carried.model_validate(self.carried))


class Period(Entity):
    class Status(models.TextChoices):
        DRAFT = "draft"
        SUBMITTED = "submitted"
        VALIDATED = "validated"
        VERIFYING = "verifying", "In verification"
        VERIFIED = "verified", "Statement signed"
        APPROVED = "approved"
        RETURNED = "returned"
        WITHDRAWN = "withdrawn"

    EDITABLE = (Status.DRAFT, Status.RETURNED)
    UNDER_REVIEW = (Status.SUBMITTED, Status.VALIDATED, Status.VERIFYING, Status.VERIFIED)

    project = models.ForeignKey(Project, models.PROTECT, related_name="periods")
    label = models.CharField(max_length=200)
    # The protocol's period inputs as in a case file, less the tables, which are uploads.
    inputs = ExactJSONField()
    # Raised by each edit of the inputs, so that two people editing at once get a conflict.
    revision = models.PositiveIntegerField(default=1)
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT, db_index=True)
    status_reason = models.TextField(blank=True)
    # The calculation of the inputs and uploads as they are now; none while an upload is unsettled.
    working_run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")
    submitted_run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"{self.project.name}, {self.label}"

    def get_absolute_url(self) -> str:
        return reverse("period", args=[self.id])

    @property
    def submission(self) -> "Run":
        """The submitted run, where the period's status or an engagement implies that there is one."""
        assert self.submitted_run
        return self.submitted_run

    @property
    def is_editable(self) -> bool:
        return self.status in self.EDITABLE


class JobResult(Entity):
    """Something that a job fills in, or finds `problems` with."""

    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    problems = ExactJSONField(default=list)

    class Meta:
        abstract = True

    @property
    def all_problems(self) -> list[Problem]:
        stopped = {Job.Status.FAILED: self.job.error, Job.Status.CANCELLED: "The work was cancelled."}
        if message := stopped.get(Job.Status(self.job.status)):
            return [Problem(message)]
        return [Problem(**problem) for problem in self.problems]


class Upload(JobResult):
    """One reading of one file. It never changes once read: new answers about the file make a new upload."""

    period = models.ForeignKey(Period, models.PROTECT, related_name="uploads")
    # The dotted path of its table in the period's inputs.
    slot = models.CharField(max_length=300)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    options = ExactJSONField(default=dict)
    questions = ExactJSONField(default=list)
    summary = ExactJSONField(null=True)
    extract = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    set_aside = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    # Replaced or removed. It stays for the runs that used it.
    is_discarded = models.BooleanField(default=False)

    def get_absolute_url(self) -> str:
        return reverse("upload", args=[self.id])

    @property
    def status(self) -> str:
        if self.job.is_active:
            return "reading"
        return "ready" if self.extract_id else "question" if self.questions else "failed"


class Run(JobResult):
    """One calculation, with everything that went into it. Once submitted, the database refuses to change it."""

    frozen_when = "OLD.submitted_at IS NOT NULL"

    period = models.ForeignKey(Period, models.PROTECT, related_name="runs")
    standing_revision = models.PositiveIntegerField()
    start = ExactJSONField()
    facts = ExactJSONField()
    # As in a case file. Each table is named by the hash of its extract.
    inputs = ExactJSONField()
    uploads = models.ManyToManyField(Upload, related_name="runs")
    engine_version = models.CharField(max_length=30, blank=True)
    result = ExactJSONField(null=True)
    # What other apps had to say when it was submitted, such as a sample that the registry did not draw.
    registry_checks = ExactJSONField(default=list)
    version = models.PositiveIntegerField(null=True)
    submitted_at = models.DateTimeField(null=True)
    submitted_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["period", "version"], name="one_run_per_version")]

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.id])

    @property
    def status(self) -> str:
        if self.job.is_active:
            return "running"
        return "done" if self.result else "failed"

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.model_validate(self.result)

    @property
    def checks(self) -> list[Check]:
        return self.outcome.checks + [Check(**check) for check in self.registry_checks] if self.result else []

    @property
    def remarks(self) -> list[Check]:
        """The checks that do not stop a submission, findings first."""
        return [check for level in ("finding", "note") for check in self.checks if check.level == level]

    @property
    def step_arguments(self) -> tuple[Any, Any, Any]:
        """(project, period, state), as the protocol's declarations take them."""
        protocol = self.period.project.protocol
        return (
            parse(protocol.project_model, self.facts),
            parse(protocol.period_model, self.inputs),
            protocol_state(protocol, Carried.model_validate(self.start)),
        )


class Extent(models.Model):
    """The box around an area's boundary, by which its neighbours are found."""

    area = models.OneToOneField(ActivityArea, models.CASCADE, primary_key=True, related_name="extent")
    west = models.FloatField()
    south = models.FloatField()
    east = models.FloatField()
    north = models.FloatField()

    class Meta:
        indexes = [models.Index(fields=["west", "east", "south", "north"])]
