from django.db import models
from django.utils import timezone

from quantification.messages import say_in
from registry.core import guards
from registry.core.fields import ExactJSONField
from registry.core.models import Entity, Job, StoredFile
from registry.issuance.models import Issuance


class SigningKey(models.Model):
    """The public half of a key. Its private half is in the file storage, and only while the key is active."""

    frozen_when = "OLD.status = 'revoked'"

    class Status(models.TextChoices):
        ACTIVE = "active", say_in("key", "Active")
        RETIRED = "retired", say_in("key", "Retired")
        REVOKED = "revoked", say_in("key", "Revoked")

    fingerprint = models.CharField(primary_key=True, max_length=64)
    public_key = models.CharField(max_length=64, unique=True)
    status = models.CharField(max_length=20, choices=Status, default=Status.ACTIVE)
    created_at = models.DateTimeField(default=timezone.now)
    retired_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-created_at"]
        constraints = [
            models.UniqueConstraint(fields=["status"], condition=models.Q(status="active"), name="one_active_key")
        ]


class Checkpoint(Entity):
    """The registry's signed word on where the ledger's chain stood."""

    frozen_when = guards.ALWAYS

    sequence = models.PositiveBigIntegerField()
    hash = models.CharField(max_length=64)
    key = models.ForeignKey(SigningKey, models.PROTECT, related_name="+")
    # The file that visitors save.
    document = ExactJSONField()


class Bundle(models.Model):
    """An issuance's audit bundle. It is made from frozen records, so it can always be made again."""

    issuance = models.OneToOneField(Issuance, models.PROTECT, primary_key=True, related_name="bundle")
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    key = models.ForeignKey(SigningKey, models.PROTECT, null=True, related_name="+")

    @property
    def file_name(self) -> str:
        return f"{self.issuance.project.code}-issuance-{self.issuance.number}.zip"
