"""Keeping a project's duties in step with its protocol. Every caller holds the project's lock."""

from datetime import date
from typing import Any

from django.db.models import Min
from django.utils import timezone

from quantification.engine import protocol_state
from quantification.messages import joined, say
from quantification.protocols.declarations import Deadline
from registry.core.timeline import record
from registry.documents.selectors import supplied_at
from registry.duties.models import Duty
from registry.duties.services.notices import show
from registry.projects.models import Project
from registry.reporting.models import Period, Standing

Status = Duty.Status
_PAPERWORK = (Duty.Kind.MONITORING, Duty.Kind.DOCUMENT)


def settle(
    duty: Duty, status: Duty.Status, remark: str = "", done_on: date | None = None, *, mail: bool = True
) -> None:
    duty.status, duty.remark, duty.done_on = status, remark, done_on
    duty.save()
    show(duty, mail=mail)


def _deadlines(project: Project, state: Any) -> dict[str, Deadline]:
    accepted_on = timezone.localdate(project.accepted_at)
    return {found.key: found for found in project.protocol.deadlines(project.parsed_facts, state, accepted_on)}


def follow_project(project: Project, **_: Any) -> None:
    """A suspended project keeps its duties."""
    if project.status in Project.RUNNING:
        _bring_up_to_date(project)
    elif project.has_ended:
        cause = say("The project has ended ({status}).", status=Project.Status(project.status).label)
        _drop(list(project.duties.filter(status__in=Duty.UNSETTLED)), cause)


def follow_period(period: Period, **_: Any) -> None:
    project = period.project
    if project.status not in Project.RUNNING:
        return
    answered = project.duties.filter(period=period, status=Status.SUBMITTED)
    if period.status == Period.Status.SUBMITTED:
        _claim(period)
    elif period.status == Period.Status.APPROVED:
        for duty in answered:
            settle(duty, Status.MET, say('The report "{period}" was approved.', period=period.label), duty.done_on)
        _bring_up_to_date(project, period)
    elif period.status in (Period.Status.RETURNED, Period.Status.WITHDRAWN):
        if period.status == Period.Status.RETURNED:
            remark = say('The report "{period}" was returned.', period=period.label)
        else:
            remark = say('The report "{period}" was withdrawn.', period=period.label)
        for duty in answered:
            duty.period = None
            settle(duty, Status.OPEN, remark, mail=False)
        _bring_up_to_date(project)


def _claim(period: Period) -> None:
    """A period answers those reports that the protocol would no longer ask for, were it approved."""
    project = period.project
    remaining = _deadlines(project, protocol_state(project.protocol, period.submission.outcome.state))
    for duty in project.duties.filter(kind=Duty.Kind.REPORT, status=Status.OPEN).exclude(key__in=remaining):
        duty.period = period
        settle(duty, Status.SUBMITTED, done_on=timezone.localdate())


def _bring_up_to_date(project: Project, approved: Period | None = None) -> None:
    deadlines = _deadlines(project, Standing.of(project).state)
    duties = {duty.key: duty for duty in project.duties.all()}
    # The calendar starts when the registry first kept it. Earlier paperwork was not owed to this registry.
    start = timezone.localdate(project.duties.aggregate(first=Min("created_at"))["first"])
    new = [
        _described(Duty(project=project, key=key), deadline)
        for key, deadline in deadlines.items()
        if key not in duties and (deadline.due >= start or deadline.kind not in _PAPERWORK)
    ]
    Duty.objects.bulk_create(new)
    still_open = [duty for duty in duties.values() if duty.status == Status.OPEN]
    for duty in still_open:
        if duty.key in deadlines and duty.due != deadlines[duty.key].due:
            _described(duty, deadlines[duty.key]).save()
    for duty in [*new, *still_open]:
        if duty.kind == Duty.Kind.DOCUMENT and (supplied := supplied_at(project, duty.key)):
            settle(duty, Status.MET, say("The document was supplied."), timezone.localdate(supplied))
    cause = (
        say('The approved report "{period}" ended it.', period=approved.label)
        if approved
        else say("The protocol no longer asks for it.")
    )
    dropped = [duty for duty in still_open if duty.key not in deadlines and duty.status == Status.OPEN]
    _drop(dropped, cause, timezone.localdate(approved.submission.submitted_at) if approved else None)
    for duty in project.duties.filter(status=Status.OPEN).exclude(reminders=None, reports=None):
        show(duty)


def _described(duty: Duty, deadline: Deadline) -> Duty:
    duty.title, duty.clause, duty.kind = deadline.title, deadline.clause, deadline.kind
    duty.due, duty.content = deadline.due, list(deadline.content)
    return duty


def _drop(duties: list[Duty], cause: str, day: date | None = None) -> None:
    """Nothing here counts as met, and one that was already late says so for good."""
    remark = joined([cause, say("Nothing had been accepted for it.")])
    for duty in duties:
        is_late = duty.due < (duty.done_on or day or timezone.localdate())
        settle(duty, Status.LAPSED if is_late else Status.SUPERSEDED, remark)
        if is_late:
            summary = say("{duty}: due {day}, lapsed unmet", duty=duty, day=duty.due)
            record(None, "duty.lapsed", duty, summary, project_id=duty.project_id)
