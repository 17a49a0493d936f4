"""Sending committed changes to webhooks, signed as the Standard Webhooks specification says."""

import json
import time
from datetime import timedelta
from uuid import UUID

import standardwebhooks
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from quantification.messages import message_of
from registry.accounts.actor import Actor
from registry.accounts.selectors import actor_in
from registry.core import jobs
from registry.feeds import outgoing
from registry.feeds.models import Delivery, Webhook
from registry.feeds.selectors import changes_for, manages_webhooks
from registry.feeds.serializers import ChangeSerializer
from registry.feeds.services import publish

# The wait after each failed attempt. After the last, the delivery is given up.
BACK_OFF = [timedelta(seconds=30), *(timedelta(minutes=minutes) for minutes in (5, 30, 120, 300, 600, 1440))]
SECONDS_PER_JOB = 3


def _due() -> QuerySet[Delivery]:
    return Delivery.objects.filter(status=Delivery.Status.PENDING, due_at__lte=timezone.now(), webhook__is_active=True)


def _owner(webhook: Webhook) -> Actor | None:
    """None, and the webhook stops, once its owner may no longer manage it."""
    actor = actor_in(webhook.owner, webhook.organisation_id)
    if actor and actor.user.is_active and manages_webhooks(actor):
        return actor
    Webhook.objects.filter(id=webhook.id).update(is_active=False)
    return None


def dispatch() -> None:
    head = publish()
    for webhook in Webhook.objects.filter(is_active=True, position__lt=head).select_related("owner"):
        if owner := _owner(webhook):
            events = changes_for(owner, webhook.position, head).values_list("id", flat=True)
            with transaction.atomic():
                if Webhook.objects.filter(id=webhook.id, position=webhook.position).update(position=head):
                    Delivery.objects.bulk_create(Delivery(webhook=webhook, change_id=event) for event in events)
    for webhook_id in set(_due().values_list("webhook", flat=True)):
        with transaction.atomic():
            for webhook in Webhook.objects.select_for_update().filter(id=webhook_id):
                if not (webhook.job and webhook.job.is_active):
                    webhook.job = jobs.enqueue(
                        send, organisation_id=webhook.organisation_id, webhook_id=str(webhook_id)
                    )
                    webhook.save(update_fields=["job"])


def send(attempt: jobs.Attempt, webhook_id: str) -> None:
    """Stops at the first failure, and after a few seconds, so that other jobs get their turn."""
    started = time.monotonic()
    due = _due().filter(webhook=UUID(webhook_id)).select_related("webhook", "change__event")
    for delivery in due.order_by("due_at", "change")[:100]:
        if not _owner(delivery.webhook) or not _attempt(delivery) or time.monotonic() - started > SECONDS_PER_JOB:
            return


def _attempt(delivery: Delivery) -> bool:
    event, now, message_id = delivery.change.event, timezone.now(), f"msg_{delivery.id.hex}"
    body = json.dumps(
        {"type": event.verb, "timestamp": event.created_at.isoformat(), "data": ChangeSerializer(event).data}
    )
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": standardwebhooks.Webhook(delivery.webhook.secret).sign(message_id, now, body),
    }
    try:
        status = outgoing.post(delivery.webhook.url, body.encode(), headers)
        outcome, delivered = f"HTTP {status}", 200 <= status < 300
    except outgoing.NotSent as cause:
        outcome, delivered = message_of(cause), False
    earlier = delivery.attempts.count()
    if delivered or earlier >= len(BACK_OFF):
        change: dict[str, object] = {"status": Delivery.Status.DONE if delivered else Delivery.Status.FAILED}
    else:
        change = {"due_at": now + BACK_OFF[earlier]}
    with transaction.atomic():
        # The webhook may have been deleted meanwhile.
        if Delivery.objects.filter(id=delivery.id).update(**change):
            delivery.attempts.create(outcome=outcome)
    return delivered
