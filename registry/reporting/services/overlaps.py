"""Recording double counting, staff's rulings on it, and the gate that approval passes."""

from typing import Any

from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from quantification.errors import InputError
from quantification.messages import joined, say
from registry.accounts.actor import Actor
from registry.core import jobs
from registry.core.errors import Refused
from registry.core.timeline import record
from registry.core.waiting import STAFF, stop_waiting, wait_for
from registry.projects.models import Project
from registry.projects.services.access import lock_project
from registry.reporting import double_counting
from registry.reporting.double_counting import Pair
from registry.reporting.models import Comparison, Overlap, Period, Run
from registry.reporting.tables import store_table

_FOUND = {
    "land": say("Found that another project claims some of the same land"),
    "trees": say("Found that another project claims some of the same trees"),
}
# By the overlap's kind, and whether the project may be credited.
_RULED = {
    ("land", True): say("Ruled that this project may be credited for land that another claims too"),
    ("land", False): say("Ruled that this project may not be credited for land that another claims too"),
    ("trees", True): say("Ruled that this project may be credited for trees that another claims too"),
    ("trees", False): say("Ruled that this project may not be credited for trees that another claims too"),
}


def require_overlaps_ruled(run: Run) -> None:
    """Look for double counting again, and refuse unless staff have ruled that the run's project may be credited.

    Another project's trees count from their submission, so of two approvals at one moment each sees the other. This
    writes nothing, since a refusal rolls back: `look_again` records the same finds when staff open the overlaps."""
    pairs = double_counting.pairs_of_run(run)
    compared = double_counting.compared(pairs)
    found = [comparison.overlap for comparison in compared.values() if comparison.overlap]
    for pair in pairs:
        if pair.key not in compared and (shared := double_counting.compare(pair)):
            found.append(Overlap.objects.filter(key=shared.overlap.key).first() or shared.overlap)
    if any(not overlap.ruling for overlap in found):
        message = say(
            'Another project claims some of the same land or trees. Rule on it under "Double counting" first.'
        )
        raise Refused("overlap_unruled", message)
    if not all(overlap.allows(run.period.project) for overlap in found):
        raise Refused("double_counted", say("Staff ruled that land or trees in this report belong to another project."))


def start_scan(project: Project) -> None:
    jobs.enqueue(scan, queue=jobs.HEAVY, project_id=str(project.id))


def period_moved(period: Period, **_: Any) -> None:
    status = Period.Status
    if period.submitted_run_id and period.status in (status.SUBMITTED, status.RETURNED, status.WITHDRAWN):
        start_scan(period.project)


def project_moved(project: Project, **_: Any) -> None:
    if project.status == Project.Status.ACCEPTED and project.areas.exclude(geometry=None).exists():
        start_scan(project)


def scan(attempt: jobs.Attempt, project_id: str) -> None:
    """Its writes can safely be repeated, so it needs no `finishing`."""
    project = Project.objects.get(id=project_id)
    _record(project, double_counting.pairs_of_project(project))


def look_again(actor: Actor, period: Period) -> None:
    """Staff see all that approval would, even if the scan has not run yet."""
    if actor.is_staff and period.status in Period.UNDER_REVIEW:
        _record(period.project, double_counting.pairs_of_run(period.submission))


def _record(project: Project, pairs: list[Pair]) -> None:
    compared = double_counting.compared(pairs)
    for pair in pairs:
        if pair.key not in compared:
            _record_comparison(pair)
    for overlap in Overlap.objects.filter(Q(first=project) | Q(second=project), ruling=""):
        _ask_for_ruling(overlap)


def _record_comparison(pair: Pair) -> None:
    shared = double_counting.compare(pair)
    rows = store_table(shared.rows) if shared and shared.rows is not None else None
    with transaction.atomic():
        overlap = None
        if shared:
            _lock_both(shared.overlap)
            overlap = Overlap.objects.filter(key=shared.overlap.key).first()
            if overlap is None:
                overlap = shared.overlap
                overlap.save()
                for project_id in (overlap.first_id, overlap.second_id):
                    record(None, "overlap.found", overlap, _FOUND[overlap.kind], project_id=project_id)
        Comparison.objects.get_or_create(key=pair.key, defaults={"overlap": overlap, "rows": rows})


@transaction.atomic
def _ask_for_ruling(overlap: Overlap) -> None:
    """Staff are asked for as long as it holds up a report."""
    overlap, key = _lock_both(overlap), _waiting_key(overlap)
    reports = Period.objects.filter(project__in=[overlap.first_id, overlap.second_id], status__in=Period.UNDER_REVIEW)
    held_up = [
        period
        for period in reports.order_by("created_at")
        if any(found.overlap_id == overlap.id for found in double_counting.recorded(period.submission))
    ]
    if overlap.ruling or not held_up:
        stop_waiting(key)
    else:
        # With no project, for the row names both and only staff may read it.
        url = reverse("period-overlaps", args=[held_up[-1].id])
        wait_for(STAFF, key, say("Rule on double counting"), about=str(overlap), url=url, shared=False)


@transaction.atomic
def rule(actor: Actor, overlap: Overlap, *, ruling: str, reason: str) -> Overlap:
    """A later ruling replaces an earlier one, and both stay on the timelines."""
    actor.require_staff()
    if ruling not in Overlap.Ruling.values:
        raise InputError(
            say("The ruling must be one of: {rulings}.", rulings=", ".join(Overlap.Ruling.values)), field="ruling"
        )
    if not reason.strip():
        raise InputError(say("Give the reason for the ruling."), field="reason")
    overlap = _lock_both(overlap)
    overlap.ruling, overlap.reason = ruling, reason
    overlap.ruled_by, overlap.ruled_at = actor.user, timezone.now()
    overlap.save()
    stop_waiting(_waiting_key(overlap))
    for project in (overlap.first, overlap.second):
        summary = joined([_RULED[overlap.kind, overlap.allows(project)], reason], ": ")
        record(actor, "overlap.ruled", overlap, summary, project_id=project.id)
    return overlap


def _lock_both(overlap: Overlap) -> Overlap:
    """Always in the order of their ids. Returns the overlap as it is now."""
    for project_id in (overlap.first_id, overlap.second_id):
        lock_project(project_id)
    return Overlap.objects.filter(id=overlap.id).first() or overlap


def _waiting_key(overlap: Overlap) -> str:
    return f"overlap:{overlap.id}"
