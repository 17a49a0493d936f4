from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from guardian.models import GroupObjectPermissionBase

from quantification.protocols import get_protocol
from quantification.protocols.base import AnyProtocol
from quantification.protocols.inputs import parse
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Forbidden
from registry.core.fields import ExactJSONField
from registry.core.models import Entity, StoredFile
from registry.projects.countries import country_name


class Project(Entity):
    class Status(models.TextChoices):
        DRAFT = "draft"
        APPLIED = "applied", "Application under review"
        RETURNED = "returned"
        ACCEPTED = "accepted"

    EDITABLE = (Status.DRAFT, Status.RETURNED)

    operator = models.ForeignKey(Organisation, models.PROTECT, related_name="projects")
    # Another organisation that may prepare and submit reports for the operator. The credits stay the operator's.
    designee = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="designated_projects")
    protocol_id = models.CharField(max_length=60)
    name = models.CharField(max_length=200)
    description = models.TextField()
    country = models.CharField(max_length=2)
    # The protocol's project inputs, as in a case file. They are fixed once the project is accepted.
    facts = ExactJSONField()
    status = models.CharField(max_length=20, choices=Status, default=Status.DRAFT, db_index=True)
    status_reason = models.TextField(blank=True)
    # Raised by each edit, so that two people editing at once get a conflict.
    revision = models.PositiveIntegerField(default=1)
    applied_at = models.DateTimeField(null=True)
    accepted_at = models.DateTimeField(null=True)
    # Given on acceptance, when the project becomes public.
    number = models.PositiveIntegerField(null=True, unique=True)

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
            raise Forbidden(f"Only an admin or member of {self.operator.name}, or of its designee, can do this.")

    @property
    def is_editable(self) -> bool:
        return self.status in self.EDITABLE


class ProjectGrant(GroupObjectPermissionBase):
    """django-guardian's grants on projects, with a real foreign key."""

    content_object = models.ForeignKey(Project, models.CASCADE)


class ProjectNumber(models.Model):
    """Its ids number accepted projects, without a lock across all projects."""


class ActivityArea(Entity):
    project = models.ForeignKey(Project, models.PROTECT, related_name="areas")
    name = models.CharField(max_length=100)
    declared_hectares = models.FloatField()
    # The boundary as uploaded, and as read: valid WGS 84 GeoJSON, with what was repaired on the way.
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    file_name = models.CharField(max_length=200, blank=True)
    geometry = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    measured_hectares = models.FloatField(null=True)
    notes = ExactJSONField(default=list)

    class Meta:
        ordering = ["created_at"]
        constraints = [models.UniqueConstraint(fields=["project", "name"], name="one_area_per_name")]
