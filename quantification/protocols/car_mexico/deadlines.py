"""The dated duties that follow from a project's state, and the plots that the registry draws for it."""

import hashlib
from collections.abc import Iterator
from datetime import date

from quantification.messages import joined, say
from quantification.protocols.car_mexico.constants import (
    CANOPY_ALLOWED,
    FIRST_INVENTORY_YEARS,
    GRID_M,
    PLOT_VALID_YEARS,
)
from quantification.protocols.car_mexico.contract import crediting_end
from quantification.protocols.car_mexico.period_inputs import Period
from quantification.protocols.car_mexico.project_inputs import ActivityArea, Project
from quantification.protocols.car_mexico.site import areas_of, first_day_of, start_of
from quantification.protocols.car_mexico.state import AreaState, State
from quantification.protocols.dates import anniversary, last_day
from quantification.protocols.declarations import Deadline, SampleDesign

M2_PER_HECTARE = 10_000
REPORT_CONTENT = (
    say("What is each activity area's stock at the period's end, and which plots or images are new?"),
    say("Which harvests and natural disturbances took place, and which plots did they change?"),
    say("Was any carbon lost? If so, how, and could it have been avoided?"),
    say("How many years of the contract remain?"),
)


def _key(area: ActivityArea) -> str:
    """Short and safe in an address, whatever the area is called."""
    return hashlib.sha256(area.name.encode()).hexdigest()[:8]


def deadlines(project: Project, state: State) -> Iterator[Deadline]:
    first_day = first_day_of(project, state)
    end = last_day(first_day, 1)
    yield Deadline(
        f"report-{first_day}",
        say("Yearly monitoring report to {end}", end=end),
        "B.3, C.3",
        last_day(first_day, 2),
        "report",
        REPORT_CONTENT,
    )
    expiry = crediting_end(project, state.renewals)
    yield Deadline(f"renewal-{expiry}", say("Renew the 30-year crediting period"), "5", expiry, "document")
    if left := state.forest_cover.periods_left:
        due = last_day(first_day, left)
        yield Deadline(
            f"forest-cover-{due}", say("Restore the project area's forest cover"), say("Appendix A"), due, "fieldwork"
        )
    for area in areas_of(project, state):
        duties = _fieldwork(area, state.areas.get(area.name, AreaState()), start_of(area, project), end)
        for kind, task, clause, due in duties:
            yield Deadline(f"{kind}-{_key(area)}-{due}", joined([area.name, task], ": "), clause, due, "fieldwork")


def _fieldwork(
    area: ActivityArea, state: AreaState, start: date, next_end: date
) -> Iterator[tuple[str, str, str, date]]:
    if state.method is None and area.baseline_tco2e is None and area.activity not in CANOPY_ALLOWED:
        yield "inventory", say("measure the first plots"), "B.2", anniversary(start, FIRST_INVENTORY_YEARS)
    if state.plots.oldest_visit:
        yield (
            "plots",
            say("remeasure the oldest plots"),
            "B.1.1.1",
            anniversary(state.plots.oldest_visit, PLOT_VALID_YEARS),
        )
    if state.plots.excluded:
        yield "excluded", say("remeasure the excluded plots"), "B.3.3", next_end
    for loss in state.held:
        yield "sampling", say("restore the sampling error"), "B.1.3", loss.due


def plot_samples(project: Project, period: Period, state: State) -> Iterator[SampleDesign]:
    """One draw for each area that uploads plots. Plots added later continue down the same list."""
    for area in areas_of(project, state, period):
        report = period.areas.get(area.name)
        if report and report.chosen_method == "plots":
            yield SampleDesign(
                f"areas.{area.name}.plots",
                say("{area}: plot locations", area=area.name),
                "B.1.1.1",
                "grid",
                size=max(1, min(area.plots_to_draw, int(area.hectares * M2_PER_HECTARE / GRID_M**2))),
                grid_m=GRID_M,
                area=area.name,
                permanent=True,
                excused=tuple(excluded.plot.strip() for excluded in report.excluded_plots),
            )
