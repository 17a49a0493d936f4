from django.conf import settings
from django.db import models
from django.urls import reverse

from quantification.messages import say_in
from registry.core import guards
from registry.core.fields import ExactJSONField
from registry.core.models import Entity, StoredFile
from registry.projects.models import Project
from registry.reporting.models import JobResult

STATUS_LABELS = {
    "reading": say_in("import", "Checking"),
    "failed": say_in("import", "Has problems"),
    "ready": say_in("import", "Ready"),
    "running": say_in("import", "Importing"),
    "done": say_in("import", "Done"),
}


class Import(JobResult):
    """One set of files. Its first job is the dry run, and its second does the same for good."""

    frozen_when = "OLD.imported_at IS NOT NULL"

    checked_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    confirmed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    notes = ExactJSONField(default=list)
    # What it would make, or made. Empty while there are problems.
    summary = ExactJSONField(null=True)
    imported_at = models.DateTimeField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("import", args=[self.id])

    @property
    def status(self) -> str:
        if self.imported_at:
            return "done"
        if self.job.is_active:
            return "running" if self.confirmed_by_id else "reading"
        return "failed" if self.all_problems else "ready"

    @property
    def status_label(self) -> str:
        return STATUS_LABELS[self.status]

    @property
    def totals(self) -> dict[str, int]:
        """The credits of all its projects, by status."""
        projects = self.summary["projects"] if self.summary else []
        statuses = ("issued", "held", "pooled", "retired", "cancelled")
        return {status: sum(project[status] for project in projects) for status in statuses}


class ImportFile(models.Model):
    source = models.ForeignKey(Import, models.PROTECT, related_name="files")
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    is_boundary = models.BooleanField()

    class Meta:
        ordering = ["id"]


class Origin(Entity):
    """Where an imported project came from, and the state that it came with."""

    frozen_when = guards.ALWAYS

    project = models.OneToOneField(Project, models.PROTECT, related_name="+")
    source = models.ForeignKey(Import, models.PROTECT, related_name="origins")
    old_id = models.CharField(max_length=100)
    # Without case or extra spaces, so that a project cannot come in twice.
    folded_id = models.CharField(max_length=300, unique=True)
    carried = ExactJSONField()
