from django.conf import settings
from django.db import models
from django.urls import reverse

from registry.accounts.models import Organisation
from registry.core import guards
from registry.core.fields import MessageField
from registry.core.models import Entity, StoredFile
from registry.projects.models import Project
from registry.reporting.models import Period, Run


class Version(Entity):
    """One file, or one signature, under a document's key. A later one has the next number."""

    frozen_when = guards.ALWAYS

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    # Empty for the project's own documents.
    period = models.ForeignKey(Period, models.PROTECT, null=True, related_name="+")
    key = models.CharField(max_length=100)
    number = models.PositiveIntegerField()
    title = MessageField()
    clause = MessageField(blank=True)
    # An attestation's file holds the words that were signed and, below a translation, their English.
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    file_name = models.CharField(max_length=200)
    attestation = MessageField(blank=True)
    # The attestation as its signer read it.
    signed_words = models.TextField(blank=True)
    signed_in = models.CharField(max_length=10, blank=True)
    supplied_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="+")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["period", "key", "number"], name="one_version_in_a_period"),
            models.UniqueConstraint(
                fields=["project", "key", "number"], condition=models.Q(period=None), name="one_version_in_a_project"
            ),
        ]

    def get_absolute_url(self) -> str:
        return reverse("document", args=[self.id])

    @property
    def public_url(self) -> str:
        return reverse("public-document", args=[self.id])

    @property
    def is_confidential(self) -> bool:
        return self.handling.is_confidential


class Handling(models.Model):
    """What can change about a version."""

    version = models.OneToOneField(Version, models.PROTECT, primary_key=True, related_name="handling")
    is_confidential = models.BooleanField()
    # Left out of later filings. It stays in the earlier ones.
    is_removed = models.BooleanField(default=False)


class Filing(models.Model):
    """A version reaching the registry. Until it has one, only the operator's side sees it."""

    frozen_when = guards.ALWAYS

    class Occasion(models.TextChoices):
        APPLIED = "applied"
        ACCEPTED = "accepted"
        ADDED = "added"
        SUBMITTED = "submitted"

    version = models.ForeignKey(Version, models.PROTECT, related_name="filings")
    occasion = models.CharField(max_length=20, choices=Occasion)
    run = models.ForeignKey(Run, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
