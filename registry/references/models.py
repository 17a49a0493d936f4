from django.conf import settings
from django.db import models

from quantification.messages import say
from registry.core import guards
from registry.core.fields import MessageField
from registry.core.models import Entity


class TableVersion(Entity):
    """One state of a reference table. The highest number is in force, and runs name theirs by `sha256`."""

    frozen_when = guards.ALWAYS

    class Origin(models.TextChoices):
        SHIPPED = "shipped", say("Came with the engine")
        ADOPTED = "adopted", say("Adopted by staff")
        EDITED = "edited", say("Edited by staff")
        LOADED = "loaded", say("Loaded by staff")

    table = models.CharField(max_length=100)
    number = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    # The CSV that the engine reads.
    content = models.BinaryField()
    origin = models.CharField(max_length=20, choices=Origin)
    summary = MessageField(blank=True)
    reason = models.TextField(blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["table", "number"], name="one_table_version_per_number")]
