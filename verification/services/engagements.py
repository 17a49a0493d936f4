"""Assigning a verification body, its declaration of interests, and the end of its access."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import Membership, Organisation
from registry.core.errors import Refused
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.projects.models import Project
from registry.projects.services.access import grant_access, revoke_access
from registry.reporting.models import Period
from registry.reporting.services.status import hand_to, lock_period, move
from verification.models import Engagement
from verification.selectors import current_engagement, eligible_bodies
from verification.services.timeline import record_in_period

# An engagement goes on while the operator mends the report and staff validate it again.
UNSIGNED = (Period.Status.VERIFYING, Period.Status.RETURNED, Period.Status.SUBMITTED)
_ENDINGS: dict[str, str] = {
    Period.Status.APPROVED: say("The report was approved."),
    Period.Status.WITHDRAWN: say("The report was withdrawn."),
}


@transaction.atomic
def assign(actor: Actor, period: Period, *, body: Organisation) -> Engagement:
    actor.require_staff()
    period = lock_period(period, Period.Status.VALIDATED)
    if body not in eligible_bodies(period):
        message = say(
            "{body} has no current approval for this protocol, or has a conflict of interest.", body=body.name
        )
        raise InputError(message, field="body")
    engagement = Engagement.objects.create(period=period, body=body)
    start_verifying(actor, period, engagement)
    return engagement


def start_verifying(actor: Actor, period: Period, engagement: Engagement) -> None:
    move(actor, period, Period.Status.VERIFYING, say("handed to {body} for verification", body=engagement.body.name))
    _call_on_body(engagement, period)


def _call_on_body(engagement: Engagement, period: Period) -> None:
    if engagement.cleared_at:
        hand_to(engagement.body, period, say("Verify the report"))
        return
    title, url = say("Declare any conflict of interest"), engagement.get_absolute_url()
    wait_for(engagement.body, f"period:{period.id}", title, about=str(period), url=url, project_id=period.project_id)


@transaction.atomic
def declare(actor: Actor, engagement: Engagement, *, has_conflict: bool, details: str = "") -> Engagement:
    """With no conflict, the project opens to the body. A conflict ends the engagement, even once work has begun."""
    actor.require_writer(engagement.body)
    engagement = _lock_lasting(engagement, *UNSIGNED)
    period, body = engagement.period, engagement.body
    if has_conflict and not details.strip():
        raise InputError(say("Say what the conflict is."), field="details")
    if not has_conflict:
        if engagement.cleared_at:
            raise Refused("already_declared", say("Your organisation has already declared that it has no conflict."))
        require_outsider(actor, period.project)
    engagement.declarations.create(has_conflict=has_conflict, details=details, declared_by=actor.user)
    if has_conflict:
        summary = say("{body} declared a conflict of interest", body=body.name)
    else:
        summary = say("{body} declared no conflict of interest", body=body.name)
    record_in_period(actor, period, "engagement.declared", engagement, summary)
    if has_conflict:
        # The conflict is with the project, so it ends the body's work on its other unsigned reports too.
        lasting = body.engagements.filter(period__project=period.project, period__status__in=UNSIGNED, ended_at=None)
        for each in lasting:
            _dismiss(actor, each, say("The body declared a conflict of interest."))
    else:
        _admit(engagement)
    return Engagement.objects.get(id=engagement.id)


def _admit(engagement: Engagement) -> None:
    engagement.cleared_at = timezone.now()
    engagement.save()
    grant_access(engagement.period.project, engagement.body)
    if engagement.period.status == Period.Status.VERIFYING:
        _call_on_body(engagement, engagement.period)


def require_outsider(actor: Actor, project: Project) -> None:
    parties = [party for party in (project.operator_id, project.designee_id) if party]
    if Membership.objects.filter(user=actor.user, organisation__in=parties).exists():
        raise Refused("not_independent", say("You belong to the project's operator or its designee. Ask a colleague."))


@transaction.atomic
def end(actor: Actor, engagement: Engagement, *, reason: str) -> Engagement:
    """A signed statement is not set aside this way: staff must first return its report."""
    actor.require_staff()
    engagement = _lock_lasting(engagement, *UNSIGNED)
    _dismiss(actor, engagement, reason)
    return engagement


def _dismiss(actor: Actor, engagement: Engagement, reason: str) -> None:
    period = engagement.period
    _close(engagement, reason)
    summary = say("ended the engagement of {body}: {reason}", body=engagement.body.name, reason=reason)
    record_in_period(actor, period, "engagement.ended", engagement, summary)
    if period.status == Period.Status.VERIFYING:
        move(actor, period, Period.Status.VALIDATED, say("handed back to staff, to assign another body"))
        hand_to(STAFF, period, say("Assign a verification body"))


def end_with_period(period: Period, **_: Any) -> None:
    """A project that ends withdraws its open reports, so this ends its engagements too."""
    if period.status in _ENDINGS and (last := current_engagement(period)):
        _close(last, _ENDINGS[period.status])


def _close(engagement: Engagement, reason: str) -> None:
    project = engagement.period.project
    engagement.ended_at, engagement.end_reason = timezone.now(), reason
    engagement.save()
    stop_waiting_for_findings(engagement)
    if not engagement.body.engagements.filter(period__project=project, ended_at=None, cleared_at__isnull=False):
        revoke_access(project, engagement.body)


def stop_waiting_for_findings(engagement: Engagement) -> None:
    stop_waiting(*(f"finding:{finding.id}" for finding in engagement.findings.all()))


def _lock_lasting(engagement: Engagement, *allowed: str) -> Engagement:
    period = lock_period(engagement.period, *allowed)
    current = current_engagement(period)
    if current is None or current.id != engagement.id:
        raise Refused("engagement_ended", say("This engagement has ended."))
    return current


def lock_engagement(engagement: Engagement, *allowed: str) -> Engagement:
    """The engagement as it is now, if its body may work on it and its report has one of the allowed statuses."""
    engagement = _lock_lasting(engagement, *allowed)
    require_declared(engagement)
    return engagement


def require_declared(engagement: Engagement) -> None:
    if engagement.cleared_at is None:
        raise Refused("not_declared", say("First declare whether you have a conflict of interest."))
