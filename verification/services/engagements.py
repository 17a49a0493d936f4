"""Assigning a verification body, and ending its access."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Refused
from registry.core.waiting import stop_waiting
from registry.projects.services.access import grant_access, revoke_access
from registry.reporting.models import Period
from registry.reporting.services.status import hand_to, lock_period, move
from verification.models import Engagement
from verification.selectors import current_engagement, eligible_bodies


@transaction.atomic
def assign(actor: Actor, period: Period, *, body: Organisation) -> Engagement:
    actor.require_staff()
    period = lock_period(period, Period.Status.VALIDATED)
    if body not in eligible_bodies(period.project):
        raise InputError(f"{body.name} has no current approval for this protocol.", field="body")
    engagement = Engagement.objects.create(period=period, body=body)
    grant_access(period.project, body)
    start_verifying(actor, period, engagement)
    return engagement


def start_verifying(actor: Actor, period: Period, engagement: Engagement) -> None:
    move(actor, period, Period.Status.VERIFYING, f"handed to {engagement.body.name} for verification")
    hand_to(engagement.body, period, "Verify the report")


def lock_engagement(engagement: Engagement, *allowed: str) -> Engagement:
    """The engagement as it is now, if it still lasts and its report has one of the allowed statuses."""
    period = lock_period(engagement.period, *allowed)
    current = current_engagement(period)
    if current is None or current.id != engagement.id:
        raise Refused("engagement_ended", "This engagement has ended.")
    return current


def end_with_period(period: Period, **_: Any) -> None:
    if period.status not in (Period.Status.APPROVED, Period.Status.WITHDRAWN):
        return
    if engagement := current_engagement(period):
        engagement.ended_at = timezone.now()
        engagement.save()
        stop_waiting(*(f"finding:{finding.id}" for finding in engagement.findings.all()))
        if not engagement.body.engagements.filter(period__project=period.project, ended_at=None).exists():
            revoke_access(period.project, engagement.body)
