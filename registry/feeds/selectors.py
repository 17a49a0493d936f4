from django.db.models import OuterRef, Q, QuerySet

from registry.accounts.actor import Actor
from registry.accounts.selectors import own_events
from registry.core.models import AuditEvent
from registry.core.queries import among, any_of, exists_for_row
from registry.feeds.models import Delivery, Webhook
from registry.projects.selectors import projects_for

# Up to this many changes are quicker to test one by one than a tenant's whole history is to look up.
NEARLY_CAUGHT_UP = 2000


def changes_for(actor: Actor, after: int, head: int) -> QuerySet[AuditEvent]:
    own, projects = own_events(actor), projects_for(actor)
    if actor.is_staff or head - after <= NEARLY_CAUGHT_UP:
        visible = own | Q(exists_for_row(projects.filter(id=OuterRef("project_id"))), shared=True)
    else:
        visible = any_of(AuditEvent, own, among("project_id", projects.order_by().values("id")) & Q(shared=True))
    events = AuditEvent.objects.filter(visible, change__position__gt=after, change__position__lte=head)
    return events.select_related("change").order_by("change__position")


def manages_webhooks(actor: Actor) -> bool:
    return actor.is_staff or actor.is_admin


def webhooks_for(actor: Actor) -> QuerySet[Webhook]:
    webhooks = Webhook.objects.filter(organisation=actor.organisation).order_by("-created_at")
    return webhooks if manages_webhooks(actor) else webhooks.none()


def deliveries_of(webhook: Webhook) -> QuerySet[Delivery]:
    return webhook.deliveries.select_related("change__event").prefetch_related("attempts").order_by("-created_at")
