"""Ordering the feed, and managing webhooks."""

import base64
import secrets

from django.db import transaction
from django.utils import timezone

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.core.errors import Forbidden, Refused
from registry.core.models import Change
from registry.core.timeline import record
from registry.feeds import outgoing
from registry.feeds.models import Delivery, FeedHead, Webhook
from registry.feeds.selectors import manages_webhooks, webhooks_for

MAX_WEBHOOKS = 5
BATCH = 1000


def publish() -> int:
    """Give each committed event its position. Returns the last one."""
    unplaced = Change.objects.filter(position=None).order_by("event")
    while unplaced.exists():
        with transaction.atomic():
            head, _ = FeedHead.objects.select_for_update().get_or_create(pk=1)
            changes = list(unplaced[:BATCH])
            for change in changes:
                head.position = change.position = head.position + 1
            Change.objects.bulk_update(changes, ["position"])
            head.save()
    return (FeedHead.objects.first() or FeedHead()).position


def require_manager(actor: Actor) -> None:
    if not manages_webhooks(actor):
        raise Forbidden(say("Only an admin or registry staff can manage webhooks."))


@transaction.atomic
def create_webhook(actor: Actor, *, url: str) -> Webhook:
    require_manager(actor)
    outgoing.checked_url(url)
    if webhooks_for(actor).count() >= MAX_WEBHOOKS:
        message = say("An organisation can have {limit} webhooks. Delete one first.", limit=MAX_WEBHOOKS)
        raise Refused("too_many_webhooks", message)
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    webhook = Webhook.objects.create(
        owner=actor.user, organisation=actor.organisation, url=url, secret=secret, position=publish()
    )
    record(actor, "webhook.created", webhook, say("Created a webhook"), shared=False)
    return webhook


@transaction.atomic
def delete_webhook(actor: Actor, webhook: Webhook) -> None:
    require_manager(actor)
    record(actor, "webhook.deleted", webhook, say("Deleted a webhook"), shared=False)
    webhook.delete()


def retry_failed(actor: Actor, webhook: Webhook) -> None:
    require_manager(actor)
    webhook.deliveries.filter(status=Delivery.Status.FAILED).update(
        status=Delivery.Status.PENDING, due_at=timezone.now()
    )
