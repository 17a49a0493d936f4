"""A project's dated duties (7, 8, 9)."""

from datetime import date

from quantification.messages import say
from quantification.protocols.arb_urban.constants import (
    CREDITING_YEARS,
    MONITORING_YEARS,
    STATEMENT_DUE,
    VERIFICATION_YEARS,
)
from quantification.protocols.arb_urban.project import Project
from quantification.protocols.arb_urban.state import State
from quantification.protocols.declarations import Deadline

ANNUAL_CONTENT = (
    say("Who works on the project, for which organisation, and with what duties?"),
    say("What is the latest carbon stock of the project's trees, when was it measured, and with what sampling error?"),
    say("How much of each fuel did vehicles and equipment burn for the project, and how much CO2 was that?"),
    say(
        "How many project trees were planted in new, replacement and moved sites, and what share of all "
        "sites is planted?"
    ),
    say("How many project trees were removed, of what species and size, where and why?"),
    say("How many young and mature project trees were inspected or pruned, and on what cycle?"),
    say(
        "What was spent on planting, young trees, mature trees, removal and administration, in and outside the project?"
    ),
    say("How many trees did the whole organisation plant and remove?"),
)
GAIN_CONTENT = (say("What is the net tree gain for the year, and its rolling average?"),)


def deadlines(project: Project, state: State, accepted_on: date) -> list[Deadline]:
    """Each year's data report up to the next verification, that verification, and any replanting."""
    first = (project.commencement_date or accepted_on).year if state.last_year is None else state.last_year + 1
    end = _last_year_monitored(state, first)
    if first > end:
        return []
    last = min(first + VERIFICATION_YEARS - 1, end)
    content = ANNUAL_CONTENT + (GAIN_CONTENT if project.must_gain_trees else ())
    duties = [
        Deadline(
            f"annual-report-{year}",
            say("Annual data report for {year}", year=year),
            "9.1",
            _due(year),
            "monitoring",
            content,
        )
        for year in range(first, last + 1)
    ]
    title = say("Measured and verified report, for {last} at the latest", last=last)
    duties.append(Deadline(f"verification-{last}", title, "9.3", _due(last), "report"))
    if lost := state.sites.empty + state.sites.dead:
        title = say("Replant the sites without a live tree in {year} ({count:,})", year=state.last_year, count=lost)
        duties.append(Deadline(f"replant-{state.last_year}", title, "7", date(first, 12, 31), "fieldwork"))
    return sorted(duties, key=lambda duty: duty.due)


def _due(year: int) -> date:
    return date(year + 1, *STATEMENT_DUE)


def _last_year_monitored(state: State, first_unreported: int) -> int:
    crediting_ends = state.last_crediting_year or first_unreported + CREDITING_YEARS - 1
    if state.last_year_with_credits is None:
        return crediting_ends
    # A year's credits are issued in the next at the earliest.
    return max(crediting_ends, state.last_year_with_credits + 1 + MONITORING_YEARS)
