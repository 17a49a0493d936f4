"""Holds the ledger against the records that caused its entries, and against what each project's next period assumes."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any
from uuid import UUID

from django.db.models import Sum

from registry.issuance.models import Cancellation, Compensation, Issuance, Reversal
from registry.ledger.audit import mismatches, moved_by_cause, snapshot
from registry.ledger.models import Block, Entry, Exposure, Freeze, Status
from registry.ledger.selectors import QUANTITY
from registry.reporting.models import Standing
from registry.reporting.services.standing import history

Kind = Entry.Kind
_DRAWN_FROM: dict[str, str] = {Compensation.Source.POOL: Status.POOLED, Compensation.Source.OPERATOR: Status.HELD}


def faults() -> list[str]:
    with snapshot():
        reversals = list(Reversal.objects.select_related("project"))
        of_reversals = [*_reversal_faults(reversals), *_exposure_faults(reversals), *_state_faults(reversals)]
        return [*_issuance_faults(), *_cancellation_faults(), *of_reversals]


def _issuance_faults() -> Iterator[str]:
    entries = Entry.objects.filter(kind=Kind.ISSUE)
    moved = moved_by_cause(entries, "batch__issuance_id", "batch__project_id", "to_status")
    rows = Issuance.objects.values_list("id", "project_id", "credits_operator", "credits_pool").iterator()
    recorded = (
        (id, {(id, project, Status.HELD): held, (id, project, Status.POOLED): pooled})
        for id, project, held, pooled in rows
    )
    return mismatches("issuance", moved, recorded)


def _cancellation_faults() -> Iterator[str]:
    moved = moved_by_cause(Entry.objects.filter(kind=Kind.CANCEL), "batch__project_id")
    approved = Cancellation.objects.filter(status=Cancellation.Status.APPROVED)
    rows = approved.values_list("id", "project_id", "quantity").iterator()
    return mismatches("cancellation", moved, ((id, {(project,): quantity}) for id, project, quantity in rows))


def _reversal_faults(reversals: list[Reversal]) -> Iterator[str]:
    paid: dict[UUID, Counter[str]] = defaultdict(Counter)
    for id, source, credits in Compensation.objects.order_by().values_list("reversal_id", "source", "credits"):
        paid[id][source] += credits

    def retired(reversal: Reversal) -> dict[Any, int]:
        return {(reversal.programme, status): paid[reversal.id][source] for source, status in _DRAWN_FROM.items()}

    moved = moved_by_cause(Entry.objects.filter(kind=Kind.COMPENSATE), "batch__programme", "from_status")
    yield from mismatches("reversal", moved, ((reversal.id, retired(reversal)) for reversal in reversals))
    in_credit = set(
        Block.objects.filter(account__organisation=None, status=Status.POOLED)
        .values_list("account__programme", flat=True)
        .distinct()
    )
    for reversal in reversals:
        if reversal.compensated != paid[reversal.id].total():
            yield f"The compensations of the reversal {reversal.id} do not add up."
        if reversal.outstanding and reversal.status in (Reversal.Status.SETTLED, Reversal.Status.DISMISSED):
            yield f"The reversal {reversal.id} is closed, but was not made good."
        if reversal.status == Reversal.Status.DEFICIT and reversal.programme in in_credit:
            yield f"The {reversal.programme} pool has both credits and a deficit."
    frozen = {(reversal.id, reversal.project_id) for reversal in reversals if reversal.freezes}
    for id, _ in frozen ^ set(Freeze.objects.values_list("cause_id", "project_id")):
        yield f"The freeze of the reversal {id} is missing, or should have ended."


def _exposure_faults(reversals: list[Reversal]) -> Iterator[str]:
    blocks = Block.objects.exclude(status=Status.CANCELLED).values_list("batch__project_id", "batch__programme")
    sums = blocks.annotate(credits=Sum(QUANTITY))
    at_risk = Counter({(project, programme): int(credits) for project, programme, credits in sums})
    for reversal in reversals:
        at_risk[reversal.project_id, reversal.programme] -= reversal.written_off
    at_risk.subtract({(one.project_id, one.programme): one.credits for one in Exposure.objects.iterator()})
    for (project, _), difference in at_risk.items():
        if difference:
            yield f"The running total of credits at risk in the project {project} is not what its records say."


def _state_faults(reversals: list[Reversal]) -> Iterator[str]:
    """A carried state may hold more than these records, since an imported project brings its own."""
    issued = dict(Issuance.objects.values_list("project_id").annotate(credits=Sum("credits_gross")))
    counted: Counter[UUID] = Counter()
    for reversal in reversals:
        counted[reversal.project_id] += reversal.counted
    carried = {standing.project_id: history(standing) for standing in Standing.objects.iterator()}
    for project in issued.keys() | counted.keys():
        known = carried.get(project) or history(Standing())
        if known.issued < issued.get(project, 0):
            yield f"The project {project} was issued credits that its next period would issue again."
        if known.compensated < counted[project]:
            yield f"The project {project} has a loss that its next period would charge again."
