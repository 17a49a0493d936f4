"""What staff decide about a report: validation, return and approval."""

from django.db import transaction

from quantification.errors import InputError
from registry.accounts.actor import Actor
from registry.core.errors import Forbidden, Refused
from registry.core.waiting import STAFF
from registry.issuance.models import Issuance
from registry.issuance.services import issue
from registry.reporting.models import Period
from registry.reporting.services.periods import hand_back
from registry.reporting.services.status import hand_to, lock_period, move
from verification.models import Validation
from verification.selectors import current_engagement, statement_of
from verification.services.engagements import start_verifying


@transaction.atomic
def validate(actor: Actor, period: Period, *, note: str = "", approve_stated_figures: bool = False) -> Period:
    actor.require_staff()
    period = lock_period(period, Period.Status.SUBMITTED)
    run = period.submission
    if run.outcome.stated and not approve_stated_figures:
        message = "The report uses figures that the operator supplied. Approve them, or return the report."
        raise InputError(message, field="approve_stated_figures")
    Validation.objects.create(run=run, note=note, validated_by=actor.user)
    move(actor, period, Period.Status.VALIDATED, f"validated version {run.version}")
    if engagement := current_engagement(period):
        start_verifying(actor, period, engagement)
    else:
        hand_to(STAFF, period, "Assign a verification body")
    return period


def require_reviewer(actor: Actor, period: Period) -> None:
    engagement = current_engagement(period)
    if not (actor.is_staff or (engagement and actor.writes_for(engagement.body_id))):
        raise Forbidden("Only registry staff or the assigned verification body can return a report.")


@transaction.atomic
def return_report(actor: Actor, period: Period, *, reason: str) -> Period:
    """Staff may return a report at any point of its review, and the assigned body while it verifies."""
    require_reviewer(actor, period)
    period = lock_period(period, *(Period.UNDER_REVIEW if actor.is_staff else [Period.Status.VERIFYING]))
    hand_back(actor, period, reason)
    return period


@transaction.atomic
def approve(actor: Actor, period: Period) -> Issuance:
    actor.require_staff()
    period = lock_period(period, Period.Status.VERIFIED)
    statement = statement_of(period)
    if statement is None:
        raise Refused("no_statement", "This version of the report has no signed statement.")
    return issue(actor, period, statement.frozen_copy())
