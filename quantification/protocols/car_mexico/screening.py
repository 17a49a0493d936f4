"""Rules on the facts of the project and of its activity areas."""

from collections.abc import Sequence
from datetime import date

from quantification.messages import say
from quantification.protocols.car_mexico.constants import HARVEST_HISTORY_YEARS
from quantification.protocols.car_mexico.names import listing
from quantification.protocols.car_mexico.project_inputs import ActivityArea, Equation, Project
from quantification.protocols.car_mexico.site import AreaTrace, start_of
from quantification.protocols.car_mexico.site_preparation import screen_site_preparation
from quantification.protocols.inputs import SHARE
from quantification.trace import Trace


def screen_areas(project: Project, areas: Sequence[ActivityArea], trace: Trace) -> None:
    for area in areas:
        area_trace = AreaTrace(trace, area.name)
        _check_additionality(area, area_trace)
        _record_stated_figures(area, area_trace)
        if area.harvest_history:
            _check_harvest_history(area, start_of(area, project), area_trace)
        if area.site_preparation:
            screen_site_preparation(area.site_preparation, area_trace)


def screen_equations(equations: Sequence[Equation], trace: Trace) -> None:
    for given in equations:
        label = say("Biomass equation for {species}", species=given.species)
        formula = f"{given.a} × D^{given.b} × H^{given.c}"
        trace.stated("equation-source", label, formula, "kg", source=given.source, clause="B.1.2")


def _check_additionality(area: ActivityArea, trace: AreaTrace) -> None:
    if area.additional is None:
        what = say("that the area passes the legal and performance tests of additionality")
        trace.not_shown("additionality", "5.2", what, say("Answer the question on additionality."))
    elif not area.additional:
        message = say("the area does not pass the tests of additionality, so it can have no baseline.")
        trace.blocker("additionality", "5.2", message, say("Leave the area out of the project."))


def _record_stated_figures(area: ActivityArea, trace: AreaTrace) -> None:
    for code, label, value, unit, source, clause in (
        ("baseline-source", say("Baseline stock"), area.baseline_tco2e, "t CO2e", area.baseline_source, "5.2"),
        ("leakage-source", say("Leakage risk"), area.leakage_risk, SHARE, area.leakage_source, "5.5.2"),
        (
            "harvest-source",
            say("Baseline harvest"),
            area.baseline_harvest_tco2e,
            say("t CO2e a year"),
            area.baseline_harvest_source,
            "5.5.3.1",
        ),
    ):
        if value is not None:
            trace.stated(code, label, value, unit, source=source, clause=clause)


def _check_harvest_history(area: ActivityArea, start: date, trace: AreaTrace) -> None:
    years = sorted(harvest.year for harvest in area.harvest_history)
    wanted = list(range(start.year - HARVEST_HISTORY_YEARS, start.year))
    if years != wanted[-len(years) :]:
        trace.blocker(
            "harvest-history",
            "5.5.3.1",
            say("the harvest baseline lists {years}, not the years just before the start.", years=listing(years)),
            say(
                "List {first} to {last} with no gap, leaving out only early years that have no records.",
                first=wanted[0],
                last=wanted[-1],
            ),
        )
    elif years != wanted:
        message = say(
            "the harvest baseline rests on {count} of the {years} years before the start.",
            count=len(years),
            years=HARVEST_HISTORY_YEARS,
        )
        trace.finding("harvest-history", "5.5.3.1", message, say("Confirm that no earlier records exist."))
