"""Reads of periods, uploads and runs that depend on who asks. Only the operator sees what was never submitted."""

from typing import Any
from uuid import UUID

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from quantification import ENGINE_VERSION
from quantification.messages import say
from quantification.protocols.inputs import parse
from quantification.protocols.shapes import Slot
from quantification.trace import Check
from registry.accounts.actor import Actor
from registry.projects.models import Project
from registry.projects.selectors import projects_for, run_by
from registry.references import selectors as references
from registry.reporting import slots
from registry.reporting.models import Period, Remembered, Run, Standing, Upload
from registry.reporting.signals import checking_submission


def periods_for(actor: Actor) -> QuerySet[Period]:
    own_or_submitted = run_by(actor, "project__") | Q(submitted_run__isnull=False)
    periods = Period.objects.filter(own_or_submitted, project__in=projects_for(actor))
    return periods.select_related("project__operator").order_by("-created_at")


def runs_for(actor: Actor) -> QuerySet[Run]:
    own_or_submitted = run_by(actor, "period__project__") | Q(submitted_at__isnull=False)
    runs = Run.objects.filter(own_or_submitted, period__project__in=projects_for(actor))
    return runs.select_related("job", "period__project__operator").order_by("-created_at")


def uploads_for(actor: Actor) -> QuerySet[Upload]:
    submitted = Run.uploads.through.objects.filter(run__submitted_at__isnull=False).values("upload")
    own_or_submitted = run_by(actor, "period__project__") | Q(id__in=submitted)
    uploads = Upload.objects.filter(own_or_submitted, period__project__in=projects_for(actor))
    return uploads.select_related("job", "glance", "period__project__operator").order_by("-created_at")


def sees_work_in_progress(actor: Actor, period: Period) -> bool:
    return period.project.is_run_by(actor) and (period.is_editable or not period.submitted_run_id)


def shown_run(actor: Actor, period: Period) -> Run | None:
    return period.working_run if sees_work_in_progress(actor, period) else period.submitted_run


def shown_inputs(actor: Actor, period: Period) -> dict[str, object]:
    if period.submitted_run and not sees_work_in_progress(actor, period):
        return period.submitted_run.inputs
    return period.inputs


def shown_slots(actor: Actor, period: Period) -> list[slots.FilledSlot]:
    if period.submitted_run and not sees_work_in_progress(actor, period):
        return slots_of_run(period.submitted_run)
    return slots.working_slots(period)


def shown_slot(actor: Actor, period: Period, name: str) -> Slot:
    return slots.named([place.slot for place in shown_slots(actor, period)], name)


def remembered_for(actor: Actor) -> QuerySet[Remembered]:
    own = Q(organisation=actor.organisation_id) if actor.organisation_id else Q(pk__in=[])
    return Remembered.objects.filter(own).order_by("-created_at", "about")


def slots_of_run(run: Run) -> list[slots.FilledSlot]:
    taken = slots.slots_for(run.period.project, run.inputs, run.step_arguments[2])
    return [filled for filled in slots.fill(taken, run.uploads.select_related("job")) if filled.ready]


def submitted_uploads(*statuses: str) -> QuerySet[Any]:
    """Rows of `run` and `upload`, for the latest submission of each period that has one of these statuses."""
    return Run.uploads.through.objects.filter(run__period__status__in=statuses, run__period__submitted_run=F("run"))


def last_approved(project: Project) -> dict[str, tuple[UUID, Upload]]:
    """Slot → the last approved run that filled it, and its upload."""
    links = submitted_uploads(Period.Status.APPROVED).filter(run__period__project=project)
    links = links.select_related("upload").order_by("run__standing_revision")
    return {link.upload.slot: (link.run_id, link.upload) for link in links}


def approved_slots(project: Project) -> list[slots.FilledSlot]:
    """The last approved table of each slot. Anyone may see these."""
    last = last_approved(project)
    runs = Run.objects.filter(id__in={run_id for run_id, _ in last.values()}).select_related("period__project")
    return [
        place
        for run in runs.defer("result").order_by("standing_revision")
        for place in slots_of_run(run)
        if last[place.slot.name][0] == run.id
    ]


def latest_slots(actor: Actor, project: Project) -> list[slots.FilledSlot]:
    """The approved tables, with any newer ones that the actor may see in their place."""
    open_periods = periods_for(actor).filter(project=project, status__in=Period.OPEN)
    newer = [place for period in open_periods.reverse() for place in shown_slots(actor, period) if place.ready]
    return list({place.slot.name: place for place in approved_slots(project) + newer}.values())


def starts_from_current_state(run: Run) -> bool:
    return run.standing_revision == Standing.of(run.period.project).revision


def is_outdated(run: Run) -> bool:
    """Calculating again could give another result."""
    same_tables = all(references.is_current(name, sha256) for name, sha256 in run.outcome.references.items())
    return not (starts_from_current_state(run) and run.engine_version == ENGINE_VERSION and same_tables)


def registry_checks(period: Period, run: Run) -> list[Check]:
    answers: list[tuple[Any, Any]] = checking_submission.send(Period, period=period, run=run)
    return [check for _, checks in answers for check in checks]


def submission_blockers(period: Period) -> list[Check]:
    """Why the period cannot be submitted as it is."""
    run, project = period.working_run, period.project
    if run is None or run.status != "done":
        remedy = say("Settle every file and mend the inputs.")
        return [_blocker("no-result", say("There is no finished result yet."), remedy)]
    found = [check for check in run.checks + registry_checks(period, run) if check.level == "blocker"]
    if is_outdated(run):
        message = say("The project or a reference table has changed since.")
        found.append(_blocker("outdated", message, say("Calculate again.")))
    inputs = parse(project.protocol.period_model, period.inputs)
    earliest = project.protocol.name_period(project.parsed_facts, inputs).reportable_from
    if earliest and earliest > timezone.localdate():
        message = say("This period cannot be reported before {day}.", day=earliest)
        found.append(_blocker("too-early", message, say("Submit it then.")))
    return found


def _blocker(code: str, message: str, remedy: str) -> Check:
    return Check(level="blocker", code=code, clause="", message=message, remedy=remedy)
