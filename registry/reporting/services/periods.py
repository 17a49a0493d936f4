"""What an operator does with a reporting period."""

from typing import Any
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import joined, say
from quantification.protocols.inputs import LEDGER_INPUTS, parse
from quantification.protocols.shapes import tables_in
from registry.accounts.actor import Actor
from registry.core import jobs
from registry.core.errors import Refused, require_revision
from registry.core.timeline import record
from registry.core.waiting import STAFF
from registry.projects.models import Project
from registry.projects.services.access import lock_project, require_status
from registry.projects.services.application import stop_inviting
from registry.reporting.models import Period
from registry.reporting.selectors import registry_checks, submission_blockers
from registry.reporting.services import runs
from registry.reporting.services.status import hand_to, lock_for_editing, move


@transaction.atomic
def open_period(actor: Actor, project: Project, inputs: dict[str, Any]) -> Period:
    project = lock_project(project.id)
    project.require_editor(actor)
    require_status(project, Project.Status.ACCEPTED)
    jobs.require_room(project.operator_id)
    period = Period(project=project)
    _save_inputs(period, inputs)
    summary = say("{period}: opened", period=period.label)
    record(actor, "period.opened", period, summary, project_id=project.id, shared=False)
    stop_inviting(project)
    return period


@transaction.atomic
def edit_period(actor: Actor, period: Period, *, revision: int, inputs: dict[str, Any]) -> Period:
    period = lock_for_editing(actor, period)
    require_revision(period.revision, revision)
    period.revision += 1
    _save_inputs(period, inputs)
    summary = say("{period}: edited the inputs", period=period.label)
    record(actor, "period.edited", period, summary, project_id=period.project_id, shared=False)
    return period


def _save_inputs(period: Period, inputs: dict[str, Any]) -> None:
    project = period.project
    try:
        parsed = parse(project.protocol.period_model, inputs)
        # A table named here could be another tenant's.
        if named := tables_in(parsed):
            raise InputError(say("A table is not an input here. Upload it to the period."), field=named[0])
        if from_ledger := [key for key in LEDGER_INPUTS if key in inputs]:
            raise InputError(say("The registry takes this from its ledger. Leave it out."), field=from_ledger[0])
        period.label = project.protocol.name_period(project.parsed_facts, parsed).label
    except InputError as error:
        raise error.under("inputs") from None
    others = project.periods.exclude(id=period.id).exclude(status=Period.Status.WITHDRAWN)
    # Compared here, by the English: the column also holds each label's template, which may change.
    if period.label in others.values_list("label", flat=True):
        raise Refused("period_exists", say('The project already has the period "{period}".', period=period.label))
    period.inputs = parsed.model_dump(mode="json", exclude_unset=True)
    period.save()
    runs.restart(period)
    if period.status == Period.Status.DRAFT:
        hand_to(project.contact, period, say("Finish the report and submit it"), mail=False)


@transaction.atomic
def cancel_calculation(actor: Actor, period: Period) -> Period:
    period = lock_for_editing(actor, period)
    if not (period.working_run and jobs.cancel(period.working_run.job)):
        raise Refused("not_running", say("No calculation is running."))
    return period


@transaction.atomic
def recalculate(actor: Actor, period: Period) -> Period:
    period = lock_for_editing(actor, period)
    jobs.require_room(period.project.operator_id)
    runs.restart(period)
    return period


@transaction.atomic
def submit(actor: Actor, period: Period, *, run: UUID) -> Period:
    """`run` is the result that the submitter saw, so that nobody submits a colleague's later change unseen."""
    period = lock_for_editing(actor, period)
    if blockers := submission_blockers(period):
        raise Refused(
            "blocked", joined([say("The report cannot be submitted."), *(check.message for check in blockers)])
        )
    submitted = period.working_run
    if submitted is None or submitted.id != run:
        raise Refused("conflict", say("The report changed after you read it. Read the new result, then submit that."))
    submitted.registry_checks = [check.model_dump() for check in registry_checks(period, submitted)]
    submitted.version = period.runs.exclude(version=None).count() + 1
    submitted.submitted_at, submitted.submitted_by = timezone.now(), actor.user
    submitted.save()
    period.submitted_run, period.working_run = submitted, None
    move(actor, period, Period.Status.SUBMITTED, say("submitted version {version}", version=submitted.version))
    hand_to(STAFF, period, say("Validate the report"))
    return period


@transaction.atomic
def withdraw(actor: Actor, period: Period, *, reason: str) -> Period:
    period = lock_for_editing(actor, period)
    move(actor, period, Period.Status.WITHDRAWN, say("withdrew the report"), reason)
    return period


def hand_back(actor: Actor, period: Period, reason: str) -> None:
    """Return a report to its operator. The caller has checked the actor and holds the lock."""
    move(actor, period, Period.Status.RETURNED, say("returned the report"), reason)
    runs.restart(period)
    hand_to(period.project.contact, period, say("Mend the returned report and submit it again"))
