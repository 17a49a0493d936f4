from django.db.models import Q, QuerySet

from registry.accounts.actor import Actor
from registry.accounts.selectors import own_events
from registry.core.models import AuditEvent
from registry.feeds.models import Delivery, Webhook
from registry.projects.selectors import projects_for


def changes_for(actor: Actor, after: int) -> QuerySet[AuditEvent]:
    projects = projects_for(actor).values("id")
    visible = own_events(actor) | Q(shared=True, project_id__in=projects)
    events = AuditEvent.objects.filter(visible, change__position__gt=after)
    return events.select_related("change").order_by("change__position")


def manages_webhooks(actor: Actor) -> bool:
    return actor.is_staff or actor.is_admin


def webhooks_for(actor: Actor) -> QuerySet[Webhook]:
    webhooks = Webhook.objects.filter(organisation=actor.organisation).order_by("-created_at")
    return webhooks if manages_webhooks(actor) else webhooks.none()


def deliveries_of(webhook: Webhook) -> QuerySet[Delivery]:
    return webhook.deliveries.select_related("change__event").prefetch_related("attempts").order_by("-created_at")
