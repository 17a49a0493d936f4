"""What a change to a project does to its open reports. The sender holds the project's lock."""

from typing import Any

from quantification.messages import say
from registry.accounts.actor import Actor
from registry.accounts.models import Organisation
from registry.core import jobs
from registry.core.errors import Refused
from registry.projects.models import Project
from registry.reporting.models import Period
from registry.reporting.services.status import move

_ENDINGS: dict[str, str] = {
    Project.Status.REJECTED: say("The project was rejected."),
    Project.Status.WITHDRAWN: say("The project was withdrawn."),
    Project.Status.COMPLETED: say("The project was completed."),
    Project.Status.TERMINATED: say("The project was terminated."),
}


def withdraw_open_reports(project: Project, actor: Actor, **_: Any) -> None:
    if not project.has_ended:
        return
    if project.status == Project.Status.COMPLETED:
        _require_none_under_review(project)
    for period in project.periods.filter(status__in=Period.OPEN):
        if period.working_run:
            jobs.cancel(period.working_run.job)
        move(actor, period, Period.Status.WITHDRAWN, say("withdrew the report"), _ENDINGS[project.status])


def guard_change_of_operator(project: Project, old_operator: Organisation, **_: Any) -> None:
    """One operator must not be paid for what another reported and attested."""
    if old_operator != project.operator:
        _require_none_under_review(project)


def _require_none_under_review(project: Project) -> None:
    if period := project.periods.filter(status__in=Period.UNDER_REVIEW).first():
        message = say('The report "{period}" is under review. Approve or return it first.', period=period.label)
        raise Refused("report_under_review", message)
