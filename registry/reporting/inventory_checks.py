"""The registry's own checks of a run. They need the boundary and earlier reports, which the engine never sees."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from uuid import UUID

import numpy as np
import pyarrow as pa
from shapely.geometry.base import BaseGeometry

from quantification.forestry.inventory_checks import AREA_TOLERANCE, area_check, check_inventory, checked_columns
from quantification.forestry.reconcile import DAYS_A_YEAR
from quantification.intake.boundaries.geodesy import hectares
from quantification.intake.wording import quoted, short_list
from quantification.messages import joined, say
from quantification.trace import Breakdown, Check
from registry.projects.models import ActivityArea, Project
from registry.reporting import land
from registry.reporting.models import Run, Standing
from registry.reporting.selectors import last_approved, slots_of_run
from registry.reporting.sources import load_extract


@dataclass
class Findings:
    checks: list[Check] = field(default_factory=list)
    breakdowns: list[Breakdown] = field(default_factory=list)
    # Each with the columns table, code, row, id and detail.
    rows: list[pa.Table] = field(default_factory=list)


def check_run(run: Run, progress: Callable[[float], None]) -> Findings:
    project = run.period.project
    boundary = land.union_of(land.geometries_of(project))
    areas = list(project.areas.all())
    found = Findings([*_added_land(project, areas), *_area_checks(areas, boundary)])
    last, places = last_approved(project), slots_of_run(run)
    for done, place in enumerate(places):
        progress(done / len(places))
        slot, (last_run_id, last_upload) = place.slot, last.get(place.slot.name, (None, None))
        spec = replace(slot.spec, title=slot.label)
        last_extract = last_upload.extract_id if last_upload else None
        report = check_inventory(
            load_extract(place.extract_id, checked_columns(spec)),
            spec,
            boundary=boundary if spec.in_activity_areas else None,
            previous=load_extract(last_extract, checked_columns(spec, previous=True)) if last_extract else None,
            years_between=_years_since(last_run_id, run) if last_run_id else None,
        )
        # The finding about the missing boundary already says as much.
        found.checks += [check for check in report.checks if check.code != "no-boundary"]
        found.breakdowns += report.breakdowns
        if len(report.rows):
            titles = pa.DictionaryArray.from_arrays(np.zeros(len(report.rows), np.int8), [slot.label])
            found.rows.append(report.rows.add_column(0, "table", titles))
    return found


def _added_land(project: Project, areas: list[ActivityArea]) -> Iterator[Check]:
    """Staff never screened it, yet it widens the boundary that the other checks trust."""
    last_verified = Standing.objects.filter(project=project).values_list("last_run__created_at", flat=True).first()
    since = last_verified or project.accepted_at
    # The first area came with the application, or with an import that is later than the day of acceptance.
    if added := [quoted(area.name) for area in areas[1:] if since and area.created_at > since]:
        yield _finding(
            "area-added",
            say(
                "Land was added after the project was accepted, and has not been verified yet: {added}.",
                added=short_list(added),
            ),
            say("Show that the protocol lets this land join, and that the operator holds the rights to its carbon."),
        )


def _area_checks(areas: list[ActivityArea], boundary: BaseGeometry | None) -> Iterator[Check]:
    if missing := [quoted(area.name) for area in areas if not area.geometry_id]:
        yield _finding(
            "missing-boundary",
            say(
                "There is no boundary file for {missing}, so the area, the trees' places and any overlap "
                "with other projects' land cannot be checked there.",
                missing=short_list(missing),
            ),
            say("Add the boundary on the project's page, or show in another way where the land is."),
        )
    measured = [(area, area.measured_hectares) for area in areas if area.measured_hectares is not None]
    for area, inside in measured:
        if check := area_check(area.declared_hectares, inside):
            yield check.model_copy(update={"message": joined([area.name, check.message], ": ")})
    if len(measured) > 1:
        together = hectares(boundary)
        if (twice := sum(inside for _, inside in measured) - together) > AREA_TOLERANCE * together:
            message = say(
                "The activity areas overlap each other, so their sum counts {twice:,.3f} ha twice.", twice=twice
            )
            yield _finding("areas-overlap", message, say("Check that no land or tree is reported under two areas."))


def _finding(code: str, message: str, remedy: str) -> Check:
    return Check(level="finding", code=code, clause="", message=message, remedy=remedy)


def _years_since(earlier_id: UUID, run: Run) -> float | None:
    then, now = _end_of(Run.objects.defer("result").get(id=earlier_id)), _end_of(run)
    return (now - then).days / DAYS_A_YEAR if then and now else None


def _end_of(run: Run) -> date | None:
    facts, inputs, _ = run.step_arguments
    return run.period.project.protocol.name_period(facts, inputs).reportable_from
