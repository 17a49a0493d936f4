"""What staff decide about a report: validation, return and approval."""

from uuid import UUID

from django.db import transaction

from quantification.errors import InputError
from quantification.messages import say, storing
from registry.accounts.actor import Actor
from registry.core.errors import Forbidden, Refused
from registry.core.waiting import STAFF
from registry.issuance.models import Issuance
from registry.issuance.services import issue
from registry.reporting.models import Period
from registry.reporting.services.periods import hand_back
from registry.reporting.services.status import hand_to, lock_period, move
from verification.models import FinalValidation, Validation
from verification.reports.validation import validation_report
from verification.selectors import current_engagement, statement_of
from verification.services.engagements import require_declared, start_verifying
from verification.services.timeline import record_in_period


@transaction.atomic
def validate(
    actor: Actor, period: Period, *, note: str = "", approve_stated_figures: bool = False, run: UUID | None = None
) -> Period:
    period = _lock_for_staff(actor, period, Period.Status.SUBMITTED, run)
    submitted = period.submission
    if submitted.outcome.stated and not approve_stated_figures:
        message = say("The report uses figures that the operator supplied. Approve them, or return the report.")
        raise InputError(message, field="approve_stated_figures")
    Validation.objects.create(run=submitted, note=note, validated_by=actor.user)
    move(actor, period, Period.Status.VALIDATED, say("validated version {version}", version=submitted.version))
    if engagement := current_engagement(period):
        start_verifying(actor, period, engagement)
    else:
        hand_to(STAFF, period, say("Assign a verification body"))
    return period


def _lock_for_staff(actor: Actor, period: Period, status: str, run: UUID | None) -> Period:
    """`run`, where given, is the version that the member of staff read."""
    actor.require_staff()
    period = lock_period(period, status)
    if run not in (None, period.submitted_run_id):
        raise Refused("conflict", say("The operator has submitted a newer version. Read that one first."))
    return period


def require_reviewer(actor: Actor, period: Period) -> None:
    engagement = current_engagement(period)
    if not (actor.is_staff or (engagement and actor.writes_for(engagement.body_id))):
        raise Forbidden(say("Only registry staff or the assigned verification body can return a report."))
    if engagement and not actor.is_staff:
        require_declared(engagement)


@transaction.atomic
def return_report(actor: Actor, period: Period, *, reason: str) -> Period:
    """Staff may return a report at any point of its review, and the assigned body while it verifies."""
    require_reviewer(actor, period)
    period = lock_period(period, *(Period.UNDER_REVIEW if actor.is_staff else [Period.Status.VERIFYING]))
    # Again under the lock, since the engagement may have just passed to another body.
    require_reviewer(actor, period)
    hand_back(actor, period, reason)
    return period


@transaction.atomic
def approve(actor: Actor, period: Period, *, note: str = "", run: UUID | None = None) -> Issuance:
    """Staff confirm that the verification report reflects the project's documents, and its credits are issued."""
    period = _lock_for_staff(actor, period, Period.Status.VERIFIED, run)
    statement = statement_of(period)
    if statement is None:
        raise Refused("no_statement", say("This version of the report has no signed statement."))
    record_in_period(actor, period, "statement.validated", statement, say("validated the verification report"))
    issuance = issue(actor, period, statement.frozen_copy())
    report = validation_report(issuance.run, issuance, note)
    FinalValidation.objects.create(issuance=issuance, report=storing.dump(report))
    return issuance
