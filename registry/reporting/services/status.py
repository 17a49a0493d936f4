"""Locking a period, and moving it from one status to the next."""

from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.core.waiting import stop_waiting, wait_for
from registry.projects.models import Project
from registry.projects.services.access import lock_project, require_status
from registry.projects.services.application import invite_next_period
from registry.reporting.models import Period
from registry.reporting.signals import period_moved


def lock_period(period: Period, *allowed: str) -> Period:
    """The period as it is now, under its project's lock, if it has one of the allowed statuses."""
    project = lock_project(period.project_id)
    require_status(project, Project.Status.ACCEPTED)
    period = project.periods.get(id=period.id)
    if period.status not in allowed:
        message = say('This is not possible while the report is "{status}".', status=period.get_status_display())
        raise Refused("wrong_status", message)
    return period


def lock_for_editing(actor: Actor, period: Period) -> Period:
    period.project.require_editor(actor)
    period = lock_period(period, *Period.EDITABLE)
    # Again under the lock, since the project may have just changed hands.
    period.project.require_editor(actor)
    return period


def move(actor: Actor | None, period: Period, status: Period.Status, summary: str, reason: str = "") -> None:
    """The caller holds the lock, and then says with `hand_to` who is next."""
    period.status, period.status_reason = status, reason
    period.save()
    summary = joined([period.label, summary, reason], ": ")
    shared = period.submitted_run_id is not None
    record(actor, f"period.{status}", period, summary, project_id=period.project_id, shared=shared)
    stop_waiting(f"period:{period.id}")
    period_moved.send(Period, period=period, actor=actor)
    if not period.project.periods.filter(status__in=Period.OPEN).exists():
        invite_next_period(period.project)


def hand_to(party: Organisation | None, period: Period, title: str, *, mail: bool = True) -> None:
    wait_for(
        party,
        f"period:{period.id}",
        title,
        about=str(period),
        url=period.get_absolute_url(),
        project_id=period.project_id,
        shared=period.submitted_run_id is not None,
        mail=mail,
    )
