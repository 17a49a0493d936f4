import uuid

from django.conf import settings
from django.db import models
from django.utils import timezone

from quantification.messages import say_in
from registry.core import guards
from registry.core.fields import ExactJSONField, MessageField

MAX_ATTEMPTS = 3


class Entity(models.Model):
    """Anything with an address. Its id cannot be guessed or counted."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        abstract = True


class Deployment(models.Model):
    """One row, written when the demo first fills an empty database."""

    is_demo = models.BooleanField()


class AuditEvent(models.Model):
    """Who did what, and when. It holds people by id, so that their details can be erased."""

    frozen_when = guards.ALWAYS

    created_at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    # The actor's organisation; none for staff and for the registry itself.
    organisation_id = models.UUIDField(null=True, db_index=True)
    project_id = models.UUIDField(null=True, db_index=True)
    verb = models.CharField(max_length=60)
    subject_id = models.CharField(max_length=100)
    summary = MessageField()
    # Everyone who may open the project sees a shared event; otherwise only the actor's organisation does.
    shared = models.BooleanField()
    # One more organisation that it concerns, such as the receiver of a transfer.
    also_for = models.UUIDField(null=True, db_index=True)


class Change(models.Model):
    """An event's place in the feed. Ids are given before commit and so can appear out of order; positions cannot."""

    event = models.OneToOneField(AuditEvent, models.PROTECT, primary_key=True, related_name="change")
    position = models.PositiveBigIntegerField(null=True, unique=True)


class Mail(models.Model):
    recipient = models.EmailField()
    subject = models.CharField(max_length=200)
    body = models.TextField()
    attempts = models.PositiveIntegerField(default=0)
    due_at = models.DateTimeField(default=timezone.now, db_index=True)


class Waiting(models.Model):
    """Something that waits for an organisation or, where that is empty, for staff."""

    key = models.CharField(max_length=200, unique=True)
    organisation_id = models.UUIDField(null=True, db_index=True)
    project_id = models.UUIDField(null=True, db_index=True)
    who = MessageField()
    title = MessageField()
    about = MessageField()
    url = models.CharField(max_length=300)
    # Shown to the project's other parties as its next step.
    shared = models.BooleanField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        indexes = [
            models.Index(fields=["created_at"], condition=models.Q(organisation_id=None), name="waits_for_staff")
        ]


class StoredFile(models.Model):
    """Content, stored once under its hash. Whatever points here says who may read it."""

    sha256 = models.CharField(primary_key=True, max_length=64)
    size = models.BigIntegerField()


class Pulse(models.Model):
    """One row: when a scheduled task last reached a worker."""

    at = models.DateTimeField()


class Job(Entity):
    """Background work. This row is the truth; a message only wakes a worker."""

    class Status(models.TextChoices):
        QUEUED = "queued", say_in("job", "Queued")
        RUNNING = "running", say_in("job", "Running")
        DONE = "done", say_in("job", "Done")
        FAILED = "failed", say_in("job", "Failed")
        CANCELLED = "cancelled", say_in("job", "Cancelled")

    handler = models.CharField(max_length=200)
    arguments = ExactJSONField(default=dict)
    queue = models.CharField(max_length=20)
    organisation_id = models.UUIDField(null=True)
    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED)
    attempts = models.PositiveIntegerField(default=0)
    # Running: when the worker is taken for dead. Queued: when its message is taken for lost.
    lease_until = models.DateTimeField()
    # Raised by a retry. `attempts` itself never falls, since it fences out earlier workers.
    attempt_limit = models.PositiveIntegerField(default=MAX_ATTEMPTS)
    progress = models.FloatField(default=0)
    error = MessageField(blank=True)
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)
    request_id = models.CharField(max_length=64, blank=True)

    class Meta:
        indexes = [
            models.Index(fields=["status", "lease_until"]),
            models.Index(fields=["status", "created_at"]),
            models.Index(fields=["organisation_id", "started_at"]),
        ]

    @property
    def is_active(self) -> bool:
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)
