from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from quantification.engine import Carried, Outcome, protocol_state
from quantification.errors import Problem
from quantification.messages import joined, say, say_in
from quantification.protocols.inputs import parse
from quantification.trace import Check, remarks_among
from registry.accounts.models import Organisation
from registry.core.fields import ExactJSONField, MessageField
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
        DRAFT = "draft", say("Draft")
        SUBMITTED = "submitted", say_in("report", "Submitted")
        VALIDATED = "validated", say_in("report", "Validated")
        VERIFYING = "verifying", say("In verification")
        VERIFIED = "verified", say("Statement signed")
        APPROVED = "approved", say_in("report", "Approved")
        RETURNED = "returned", say_in("report", "Returned")
        WITHDRAWN = "withdrawn", say_in("report", "Withdrawn")

    EDITABLE = (Status.DRAFT, Status.RETURNED)
    UNDER_REVIEW = (Status.SUBMITTED, Status.VALIDATED, Status.VERIFYING, Status.VERIFIED)
    OPEN = (*EDITABLE, *UNDER_REVIEW)

    project = models.ForeignKey(Project, models.PROTECT, related_name="periods")
    label = MessageField()
    # The protocol's period inputs as in a case file, less the tables, which are uploads.
    inputs = ExactJSONField()
    # Raised by each edit of the inputs, so that two people editing at once get a conflict.
    revision = models.PositiveIntegerField(default=1)
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT, db_index=True)
    status_reason = MessageField(blank=True)
    # The calculation of the inputs and uploads as they are now; none while an upload is unsettled.
    working_run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")
    submitted_run = models.ForeignKey("Run", models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return joined([self.project.name, self.label], ", ")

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
        stopped = {Job.Status.FAILED: self.job.error, Job.Status.CANCELLED: say("The work was cancelled.")}
        if message := stopped.get(Job.Status(self.job.status)):
            return [Problem(message)]
        return [Problem(**problem) for problem in self.problems]


class Upload(JobResult):
    """One reading of one file. It never changes once read: new answers about the file make a new upload."""

    STATUS_LABELS = {
        "reading": say("Being read"),
        "ready": say_in("file", "Ready"),
        "question": say("Needs an answer"),
        "failed": say("Could not be read"),
    }

    period = models.ForeignKey(Period, models.PROTECT, related_name="uploads")
    # The dotted path of its table in the period's inputs.
    slot = models.CharField(max_length=300)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    # The uploader's, whose earlier choices apply. It may be the designee.
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    # The answers given for this file, and those that were taken from earlier ones.
    options = ExactJSONField(default=dict)
    remembered = ExactJSONField(default=list)
    # The quick job that fills in `preview`.
    glance = models.OneToOneField(Job, models.PROTECT, related_name="+")
    preview = ExactJSONField(null=True)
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

    @property
    def status_label(self) -> str:
        return self.STATUS_LABELS[self.status]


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
    # The checks against the boundary and the last inventory. They stay out of `result`, which anyone can recompute.
    inventory_checks = ExactJSONField(default=list)
    inventory_breakdowns = ExactJSONField(default=list)
    checked_rows = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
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
        own = [Check(**check) for check in self.inventory_checks + self.registry_checks]
        return self.outcome.checks + own if self.result else []

    @property
    def remarks(self) -> list[Check]:
        return remarks_among(self.checks)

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


class Footprint(models.Model):
    """A cell of the map that holds one of an upload's trees. Uploads that share none cannot share a tree."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="+")
    cell = models.IntegerField(db_index=True)


class Overlap(Entity):
    """Land or trees that two projects both claim. `first` is the one with the lower id."""

    class Kind(models.TextChoices):
        LAND = "land", say("Land")
        TREES = "trees", say("Trees")

    class Ruling(models.TextChoices):
        BOTH = "both"
        FIRST = "first"
        SECOND = "second"

    SIDES = ("first", "second")

    # A hash of just what is shared. Any change to that is a new overlap, which needs a new ruling.
    key = models.CharField(max_length=64, unique=True)
    kind = models.CharField(max_length=10, choices=Kind)
    first = models.ForeignKey(Project, models.PROTECT, related_name="+")
    second = models.ForeignKey(Project, models.PROTECT, related_name="+")
    hectares = models.FloatField(null=True)
    first_trees = models.PositiveIntegerField(null=True)
    second_trees = models.PositiveIntegerField(null=True)
    # Who may be credited; blank until staff have ruled.
    ruling = models.CharField(max_length=10, choices=Ruling, blank=True)
    reason = models.TextField(blank=True)
    ruled_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    ruled_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        first, second = self.first.name, self.second.name
        if self.kind == self.Kind.LAND:
            return say("{first} and {second} claim some of the same land", first=first, second=second)
        return say("{first} and {second} claim some of the same trees", first=first, second=second)

    def allows(self, project: Project) -> bool:
        own = self.Ruling.FIRST if project.id == self.first_id else self.Ruling.SECOND
        return self.ruling in (self.Ruling.BOTH, own)


class Comparison(models.Model):
    """Two projects' boundaries or extracts, compared. `rows` pairs their trees, so only staff may see all of it."""

    key = models.CharField(max_length=64, primary_key=True)
    overlap = models.ForeignKey(Overlap, models.PROTECT, null=True, related_name="+")
    rows = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)


class Remembered(Entity):
    """One answer that an organisation gave about a file. See memory.py for where it applies."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="+")
    table = models.CharField(max_length=100)
    # Hashes of the file's headers (blank for any file) and of `key`.
    layout = models.CharField(max_length=64, blank=True)
    topic = models.CharField(max_length=64)
    key = ExactJSONField()
    value = models.TextField()
    about = MessageField()
    file_name = models.CharField(max_length=200)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["organisation", "table", "layout", "topic"], name="one_choice_per_topic")
        ]
