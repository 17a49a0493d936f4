"""Every row here is final. A sample grows by new sites, and an entry is corrected by a new revision."""

import hashlib
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from quantification.intake.spec import TableSpec
from quantification.messages import say
from registry.core import guards
from registry.core.fields import ExactJSONField, MessageField
from registry.core.models import Entity, StoredFile
from registry.fieldwork import tables
from registry.projects.models import Project
from registry.reporting.models import Run


class Sample(Entity):
    """One seed, bound to one frozen population."""

    frozen_when = guards.ALWAYS

    class Method(models.TextChoices):
        SITE = "site", say("Sites of a list")
        POINT = "point", say("Points in a boundary")
        GRID = "grid", say("Nodes of a grid")
        ROW = "row", say("Rows of a submitted table")

    project = models.ForeignKey(Project, models.PROTECT, related_name="samples")
    # How many periods had been approved. A sample belongs to this, since an operator can replace a period.
    round = models.PositiveIntegerField()
    # It serves every later round too.
    is_permanent = models.BooleanField(default=False)
    # The period's table that it fills or rechecks, and the name of that table's spec.
    slot = models.CharField(max_length=300)
    table = models.CharField(max_length=100)
    title = MessageField()
    clause = MessageField(blank=True)
    method = models.CharField(max_length=10, choices=Method)
    grid_m = models.FloatField(null=True)
    first_size = models.PositiveIntegerField()
    # The clean table or boundary, and what was drawn from: its ids as a JSON list, or the boundary again.
    source = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    population = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    seed = models.CharField(max_length=64)

    class Meta:
        indexes = [models.Index(fields=["project", "round"])]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("sample", args=[self.id])

    @property
    def is_recheck(self) -> bool:
        return self.method == self.Method.ROW

    @property
    def is_spatial(self) -> bool:
        return self.method in (self.Method.POINT, self.Method.GRID)

    @property
    def is_set_aside(self) -> bool:
        return hasattr(self, "set_aside")

    @property
    def is_finished(self) -> bool:
        return hasattr(self, "finish")

    @property
    def seed_sha256(self) -> str:
        return hashlib.sha256(self.seed.encode()).hexdigest()

    @cached_property
    def spec(self) -> TableSpec:
        return tables.spec_named(self.project.protocol.period_model, self.table)

    @property
    def has_many_lines(self) -> bool:
        """Each site is a plot, with a line for each of its trees."""
        return not self.is_recheck and tables.id_column(self.spec).fill_down


class Site(Entity):
    """A drawn place."""

    frozen_when = guards.ALWAYS

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="sites")
    position = models.PositiveIntegerField()
    name = models.TextField()
    description = MessageField(blank=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)

    class Meta:
        ordering = ["position"]
        constraints = [models.UniqueConstraint(fields=["sample", "position"], name="one_site_per_position")]

    def __str__(self) -> str:
        return self.label

    @property
    def label(self) -> str:
        if self.sample.is_recheck:
            return say("Row {name}", name=self.name)
        return say("Plot {name}", name=self.name) if self.sample.is_spatial else say("Site {name}", name=self.name)

    def get_absolute_url(self) -> str:
        return reverse("site", args=[self.id])


class SetAside(Entity):
    """Staff's ruling that a sample no longer binds. It stays on record beside the one that replaces it."""

    frozen_when = guards.ALWAYS

    sample = models.OneToOneField(Sample, models.PROTECT, related_name="set_aside")
    reason = models.TextField()


class Finish(Entity):
    """The verifier has measured a recheck, so the operator may see it."""

    frozen_when = guards.ALWAYS

    sample = models.OneToOneField(Sample, models.PROTECT, related_name="finish")


class Use(Entity):
    """A sample that was on record for a submitted version."""

    frozen_when = guards.ALWAYS

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="uses")
    run = models.ForeignKey(Run, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["sample", "run"], name="one_use_per_run")]


class Photo(Entity):
    frozen_when = guards.ALWAYS

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    # Drawn afresh by the registry, so that it is safe to show in a page.
    preview = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    taken_on = models.DateField(null=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)


class Entry(Entity):
    """What a crew found at a site or, in a plot, of one tree."""

    frozen_when = guards.ALWAYS
    # Set where a form came again, and this earlier entry stands for it.
    is_repeat = False

    site = models.ForeignKey(Site, models.PROTECT, related_name="entries")
    line = models.PositiveIntegerField()
    revision = models.PositiveIntegerField()
    # As entered, each length with its unit. Null strikes the line out.
    values = ExactJSONField(null=True)
    visited_on = models.DateField()
    note = models.TextField(blank=True)
    photo = models.ForeignKey(Photo, models.PROTECT, null=True, related_name="+")
    # How the photo departs from the site and the period, in words.
    departures = ExactJSONField(default=list)
    entered_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "line", "revision"], name="one_entry_per_revision")]
