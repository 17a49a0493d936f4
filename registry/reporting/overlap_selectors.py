"""What each party may know of an overlap. Staff see both sides; everyone else their own, and no more."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, StreamingHttpResponse

from registry.accounts.actor import Actor
from registry.projects.models import Project
from registry.reporting import double_counting, tables
from registry.reporting.models import Comparison, Overlap, Period

ROW_COLUMNS = ["row", "id", "latitude", "longitude"]


def overlaps_for(actor: Actor) -> QuerySet[Overlap]:
    actor.require_staff()
    return Overlap.objects.select_related("first__operator", "second__operator").order_by("-created_at")


@dataclass(frozen=True)
class SeenOverlap:
    """An overlap from one project's side. `other` is None for all but staff."""

    id: UUID
    kind: str
    hectares: float | None
    trees: int | None
    # unruled, allowed, or upheld against this project.
    status: str
    reason: str
    other: Project | None
    _side: str
    _rows: str | None

    @property
    def columns(self) -> list[str]:
        # With a distance, an operator could work out where the other's tree stands.
        return ROW_COLUMNS + ([*(f"other_{name}" for name in ROW_COLUMNS), "metres"] if self.other else [])

    def rows(self) -> Iterator[dict[str, Any]]:
        (other_side,) = set(Overlap.SIDES) - {self._side}
        listed = set()
        for pair in tables.stored_rows(self._rows):
            row = {name: pair[f"{self._side}_{name}"] for name in ROW_COLUMNS}
            if self.other:
                yield (
                    row
                    | {f"other_{name}": pair[f"{other_side}_{name}"] for name in ROW_COLUMNS}
                    | {"metres": pair["metres"]}
                )
            elif row["row"] not in listed:
                listed.add(row["row"])
                yield row

    def first_rows(self) -> list[dict[str, Any]]:
        return tables.first_rows(self.rows())


def overlaps_of(actor: Actor, period: Period) -> list[SeenOverlap]:
    """A draft is never compared, or uploads could be used to probe for other tenants' trees."""
    if period.submitted_run is None:
        return []
    return [_seen(actor, period.project, comparison) for comparison in double_counting.recorded(period.submitted_run)]


def _seen(actor: Actor, project: Project, comparison: Comparison) -> SeenOverlap:
    overlap = comparison.overlap
    assert overlap
    is_first = overlap.first_id == project.id
    return SeenOverlap(
        id=overlap.id,
        kind=overlap.kind,
        hectares=overlap.hectares,
        trees=overlap.first_trees if is_first else overlap.second_trees,
        status="unruled" if not overlap.ruling else "allowed" if overlap.allows(project) else "upheld",
        reason=overlap.reason,
        other=(overlap.second if is_first else overlap.first) if actor.is_staff else None,
        _side=Overlap.SIDES[not is_first],
        _rows=comparison.rows_id,
    )


def download_rows(actor: Actor, period: Period, overlap_id: UUID) -> StreamingHttpResponse:
    for seen in overlaps_of(actor, period):
        if seen.id == overlap_id:
            return tables.download_rows("trees-near-another-project.csv", seen.columns, seen.rows())
    raise Http404
