from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from guardian.models import GroupObjectPermissionBase

from quantification.messages import say, say_in
from quantification.protocols import get_protocol
from quantification.protocols.base import AnyProtocol
from quantification.protocols.inputs import parse
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core import guards
from registry.core.errors import Forbidden
from registry.core.fields import ExactJSONField, MessageField
from registry.core.models import Entity, StoredFile
from registry.projects.countries import country_name


class Project(Entity):
    class Status(models.TextChoices):
        DRAFT = "draft", say("Draft")
        APPLIED = "applied", say("Application under review")
        RETURNED = "returned", say_in("project", "Returned")
        ACCEPTED = "accepted", say_in("project", "Accepted")
        SUSPENDED = "suspended", say_in("project", "Suspended")
        REJECTED = "rejected", say_in("project", "Rejected")
        WITHDRAWN = "withdrawn", say_in("project", "Withdrawn")
        COMPLETED = "completed", say_in("project", "Completed")
        TERMINATED = "terminated", say_in("project", "Terminated")

    EDITABLE = (Status.DRAFT, Status.RETURNED)
    TAKING_LAND = (*EDITABLE, Status.ACCEPTED)
    RUNNING = (Status.ACCEPTED, Status.SUSPENDED)
    ENDED = (Status.REJECTED, Status.WITHDRAWN, Status.COMPLETED, Status.TERMINATED)

    operator = models.ForeignKey(Organisation, models.PROTECT, related_name="projects")
    # Another organisation that may prepare and submit reports for the operator. The credits stay the operator's.
    designee = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="designated_projects")
    protocol_id = models.CharField(max_length=60, db_index=True)
    name = models.CharField(max_length=200)
    description = models.TextField()
    country = models.CharField(max_length=2)
    # The protocol's project inputs, as in a case file. They are fixed once the project is accepted.
    facts = ExactJSONField()
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT, db_index=True)
    status_reason = MessageField(blank=True)
    # Raised by each edit, so that two people editing at once get a conflict.
    revision = models.PositiveIntegerField(default=1)
    applied_at = models.DateTimeField(null=True)
    accepted_at = models.DateTimeField(null=True)
    # Given on acceptance, when the project becomes public.
    number = models.PositiveIntegerField(null=True, unique=True)
    # The "waiting for you" rows that a suspension took away, to be put back when it is lifted.
    paused_tasks = ExactJSONField(default=list)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("project", args=[self.id])

    @property
    def protocol(self) -> AnyProtocol:
        return get_protocol(self.protocol_id)

    @cached_property
    def parsed_facts(self) -> Any:
        return parse(self.protocol.project_model, self.facts)

    @property
    def code(self) -> str:
        """How its serial numbers begin, such as CFC-US-0012."""
        return f"{self.protocol.programme.code}-{self.country}-{self.number:04}" if self.number else ""

    @property
    def country_name(self) -> str:
        return country_name(self.country)

    @property
    def contact(self) -> Organisation:
        """Who the operator's tasks wait for."""
        return self.designee or self.operator

    def is_run_by(self, actor: Actor) -> bool:
        return actor.organisation_id is not None and actor.organisation_id in (self.operator_id, self.designee_id)

    def is_edited_by(self, actor: Actor) -> bool:
        return actor.can_write and self.is_run_by(actor)

    def require_editor(self, actor: Actor) -> None:
        if not self.is_edited_by(actor):
            name = self.operator.name
            raise Forbidden(
                say("Only an admin or member of {operator}, or of its designee, can do this.", operator=name)
            )

    @property
    def is_editable(self) -> bool:
        return self.status in self.EDITABLE

    @property
    def has_ended(self) -> bool:
        return self.status in self.ENDED


class Screening(Entity):
    """Staff's validation of an application, with what lay before them when they accepted it."""

    frozen_when = guards.ALWAYS

    project = models.OneToOneField(Project, models.PROTECT, related_name="+")
    note = models.TextField(blank=True)
    checks = ExactJSONField()
    # The figures that the operator supplied in place of published ones. Acceptance approves them.
    stated = ExactJSONField()
    screened_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")


class Renewal(Entity):
    """Staff's decision to extend a project's crediting."""

    frozen_when = guards.ALWAYS

    project = models.ForeignKey(Project, models.PROTECT, related_name="renewals")
    crediting_ends_on = models.DateField()
    reason = models.TextField()
    renewed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["crediting_ends_on"]


class Handover(Entity):
    """A project passing to another operator."""

    class Status(models.TextChoices):
        OFFERED = "offered", say_in("handover", "Offered")
        ACCEPTED = "accepted", say("Accepted by the receiver")
        APPROVED = "approved", say_in("handover", "Approved")
        DECLINED = "declined", say_in("handover", "Declined")
        WITHDRAWN = "withdrawn", say_in("handover", "Withdrawn")
        REJECTED = "rejected", say_in("handover", "Rejected")

    OPEN = (Status.OFFERED, Status.ACCEPTED)

    project = models.ForeignKey(Project, models.PROTECT, related_name="handovers")
    sender = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    receiver = models.ForeignKey(Organisation, models.PROTECT, related_name="+")
    reason = models.TextField()
    status = models.CharField(max_length=20, choices=Status, default=Status.OFFERED)
    status_reason = MessageField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["project"], condition=models.Q(status__in=["offered", "accepted"]), name="one_open_handover"
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("handover", args=[self.id])

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN


class ProjectGrant(GroupObjectPermissionBase):
    """django-guardian's grants on projects, with a real foreign key."""

    content_object = models.ForeignKey(Project, models.CASCADE)


class ProjectNumber(models.Model):
    """Its ids number accepted projects, without a lock across all projects."""


class Bounded(Entity):
    """Has a boundary as uploaded, and as read: valid WGS 84 GeoJSON, with notes on what was repaired on the way."""

    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    file_name = models.CharField(max_length=200, blank=True)
    geometry = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    measured_hectares = models.FloatField(null=True)
    notes = ExactJSONField(default=list)

    class Meta:
        abstract = True


class ActivityArea(Bounded):
    project = models.ForeignKey(Project, models.PROTECT, related_name="areas")
    name = models.CharField(max_length=100)
    declared_hectares = models.FloatField()

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="one_area_per_name")]


class ProposedBoundary(Bounded):
    """For an accepted project's area that has none. The row goes once staff approve it, or another replaces it."""

    area = models.OneToOneField(ActivityArea, models.CASCADE, related_name="proposed")
    # Staff's reason, once they have rejected it.
    rejection = models.TextField(blank=True)

    def get_absolute_url(self) -> str:
        return reverse("boundary", args=[self.id])
