"""Rules on the project's own facts, and on when a milestone may be reported."""

from datetime import date

from quantification.errors import InputError
from quantification.messages import say
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.inputs import PlantingStep, Project
from quantification.protocols.cfc_shared.zones import TREE_TYPE_LABELS
from quantification.protocols.dates import add_months, anniversary
from quantification.protocols.inputs import SHARE
from quantification.trace import Trace


def screen(project: Project, trace: Trace) -> None:
    if project.climate_zone is None:
        trace.not_shown(
            "climate-zone", say("Part Two, 1"), say("the climate zone"), say("Choose the project's climate zone.")
        )
    if project.planting_date is None:
        remedy = say("Give that date. Until then vintages count from year 0.")
        trace.not_shown("planting-date", say("Table C.1, 6"), say("the date the last tree was planted"), remedy)
    if project.method == "area":
        _screen_area(project, trace)
    else:
        _screen_trees(project, trace)


def _screen_area(project: Project, trace: Trace) -> None:
    if project.acres is not None and project.acres <= c.AREA_MORE_THAN_ACRES:
        message = say(
            "Area reforestation needs more than {least} acres, and this is {acres:g}.",
            least=c.AREA_MORE_THAN_ACRES,
            acres=project.acres,
        )
        trace.blocker("area-too-small", "1", message, say("Use the single-tree or the clustered method."))
    if (index := project.co2_index_tco2e_per_acre) is not None:
        source = project.co2_index_source
        trace.stated("index-source", say("CO2 index"), index, say("t CO2e per acre"), source=source, clause="2.3.2")


def _screen_trees(project: Project, trace: Trace) -> None:
    if project.planted_10_feet_apart is None:
        trace.not_shown("spacing", "1", say("that the trees are at least 10 feet apart"), say("Say whether they are."))
    elif not project.planted_10_feet_apart:
        message = say("This method is for trees at least 10 feet apart.")
        trace.blocker("spacing", "1", message, say("Leave the closer trees out, or use area reforestation."))
    if project.method == "clustered" and project.acres is None:
        trace.not_shown(
            "project-area", "2.2", say("the area planted"), say("Give the acres inside the project's boundary.")
        )
    if project.mortality_deduction < c.DEFAULT_DEDUCTION[project.method]:
        label, source = say("Mortality deduction below the default"), project.deduction_source
        trace.stated("deduction-source", label, project.deduction, SHARE, source=source, clause=say("Part Three, 1"))
    for tree_type, index in sorted(project.co2_index_kg.items()):
        label = say("CO2 index: {tree_type}", tree_type=TREE_TYPE_LABELS[tree_type])
        trace.stated("index-source", label, index, say("kg per tree"), source=project.co2_index_source, clause="2.1")


def milestone_date(project: Project, milestone: int) -> date | None:
    return project.planting_date and anniversary(project.planting_date, milestone)


def check_sequence(step: PlantingStep) -> None:
    expected = step.state.next_milestone
    if expected is None:
        raise InputError(say("Year 26 was the project's last milestone."), field="milestone")
    if step.period.milestone != expected:
        message = say(
            'Milestones go in order, and the next is {expected} ("{name}").',
            expected=expected,
            name=c.milestone_name(expected),
        )
        raise InputError(message, field="milestone")


def check_observation_date(step: PlantingStep) -> None:
    milestone, observed_on, clause = step.period.milestone, step.period.observed_on, say("Appendix B, 2")
    if observed_on is None:
        step.trace.not_shown("observed-on", clause, say("the date of the fieldwork or imagery"), say("Give that date."))
    elif (due := milestone_date(step.project, milestone)) and observed_on < add_months(due, -c.DATA_AGE_MONTHS):
        step.trace.blocker(
            "milestone-early",
            clause,
            say(
                "Year {milestone} is reached on {due}, and data from {observed_on} is more than 12 months older.",
                milestone=milestone,
                due=due,
                observed_on=observed_on,
            ),
            say("Use fieldwork or imagery from {due} or later.", due=add_months(due, -c.DATA_AGE_MONTHS)),
        )
