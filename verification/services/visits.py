"""The record of a body's desk reviews and site visits."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from verification.models import Engagement, Visit
from verification.services.engagements import UNSIGNED, lock_engagement
from verification.services.timeline import record_in_period


@transaction.atomic
def record_visit(
    actor: Actor, engagement: Engagement, *, kind: str, held_on: date, summary: str, attendees: str = ""
) -> Visit:
    actor.require_writer(engagement.body)
    engagement = lock_engagement(engagement, *UNSIGNED)
    # East of the registry, it may already be tomorrow.
    if held_on > timezone.localdate() + timedelta(days=1):
        raise InputError(say("Record a visit once it has taken place."), field="held_on")
    visit = engagement.visits.create(kind=kind, held_on=held_on, summary=summary, attendees=attendees)
    record_in_period(actor, engagement.period, "visit.recorded", visit, say("recorded {visit}", visit=visit.name))
    return visit


@transaction.atomic
def remove_visit(actor: Actor, visit: Visit) -> None:
    actor.require_writer(visit.engagement.body)
    lock_engagement(visit.engagement, *UNSIGNED)
    record_in_period(actor, visit.engagement.period, "visit.removed", visit, say("removed {visit}", visit=visit.name))
    visit.delete()
