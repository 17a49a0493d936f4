"""The record of a body's desk reviews and site visits."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from registry.accounts.actor import Actor
from registry.core.timeline import record
from verification.models import Engagement, Visit
from verification.services.engagements import UNSIGNED, lock_engagement


@transaction.atomic
def record_visit(
    actor: Actor, engagement: Engagement, *, kind: str, held_on: date, summary: str, attendees: str = ""
) -> Visit:
    actor.require_writer(engagement.body)
    engagement = lock_engagement(engagement, *UNSIGNED)
    # East of the registry, it may already be tomorrow.
    if held_on > timezone.localdate() + timedelta(days=1):
        raise InputError("Record a visit once it has taken place.", field="held_on")
    visit = engagement.visits.create(kind=kind, held_on=held_on, summary=summary, attendees=attendees)
    _log(actor, visit, "recorded")
    return visit


@transaction.atomic
def remove_visit(actor: Actor, visit: Visit) -> None:
    actor.require_writer(visit.engagement.body)
    lock_engagement(visit.engagement, *UNSIGNED)
    _log(actor, visit, "removed")
    visit.delete()


def _log(actor: Actor, visit: Visit, did: str) -> None:
    period = visit.engagement.period
    summary = f"{period.label}: {did} the {visit.get_kind_display().lower()} of {visit.held_on}"
    record(actor, f"visit.{did}", visit, summary, project_id=period.project_id)
