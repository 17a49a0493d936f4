from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from quantification.messages import say
from registry.accounts.models import Organisation
from registry.core.fields import MessageField
from registry.core.models import Change, Entity, Job


class FeedHead(models.Model):
    """One row: the last position given. Its lock makes positions appear in order."""

    position = models.PositiveBigIntegerField(default=0)


class Webhook(Entity):
    """Gets what its owner could read from the feed, for as long as they are an admin there."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, related_name="+")
    url = models.CharField(max_length=500)
    secret = models.CharField(max_length=100)
    # Deliveries exist for the changes up to here.
    position = models.PositiveBigIntegerField()
    is_active = models.BooleanField(default=True)
    # One job at a time sends for it, so a slow receiver occupies one worker at most.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.id])


class Delivery(Entity):
    class Status(models.TextChoices):
        PENDING = "pending", say("Pending")
        DONE = "done", say("Delivered")
        FAILED = "failed", say("Failed")

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    change = models.ForeignKey(Change, models.PROTECT, related_name="+")
    status = models.CharField(max_length=20, choices=Status, default=Status.PENDING)
    due_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["webhook", "change"], name="one_delivery_per_change")]
        indexes = [models.Index(fields=["status", "due_at"])]


class DeliveryAttempt(models.Model):
    delivery = models.ForeignKey(Delivery, models.CASCADE, related_name="attempts")
    created_at = models.DateTimeField(default=timezone.now)
    outcome = MessageField()

    class Meta:
        ordering = ["id"]
