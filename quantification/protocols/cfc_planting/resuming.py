"""The state of a project that an earlier registry credited."""

import math

from quantification.messages import joined, say
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.eligibility import milestone_date
from quantification.protocols.cfc_planting.inputs import Planting, Project, State
from quantification.protocols.cfc_planting.projection import full_tco2e_by_type
from quantification.protocols.cfc_shared.zones import TREE_TYPE_LABELS
from quantification.protocols.resuming import Past, Resumption

KEYS = {
    "milestone": say("Required. The last milestone that was credited: 0, 4, 6, 14 or 26."),
    "planting.sites.TYPE": say(
        "Required but for area reforestation. The sites planted with that tree type, such as BDL."
    ),
    "planting.index_kg.TYPE": say("Required with it. The CO2 index that the type was credited on, in kg a tree."),
    "planting.index_tco2e_per_acre": say("Required for area reforestation. The CO2 index that was credited on."),
    "planting.soil_tco2e": say("For area reforestation. The soil carbon in the projection."),
    "population.sample_size": say("Required for the single-tree method. The sites to sample at the next milestone."),
}


def complete(project: Project, given: State, past: Past) -> State:
    if not all([past.has(given, "milestone"), _is_described(project, given.planting, past)]):
        return given
    if given.milestone not in c.MILESTONES:
        past.object("milestone", say("This must be one of: {choices}.", choices=joined(c.MILESTONES, ", ")))
        return given
    earned = past.earned(given, "earned_tco2e")
    if given.next_milestone is not None:
        _check_milestone(project, given, earned, past)
        if project.method == "single-tree" and given.population.sample_size < 1:
            past.object("population.sample_size", say("The single-tree method needs the size of its next sample."))
    draw_size = max(given.population.draw_size, given.population.sample_size)
    population = given.population.model_copy(update={"draw_size": draw_size})
    return given.model_copy(update={"earned_tco2e": earned, "population": population})


def _is_described(project: Project, planting: Planting, past: Past) -> bool:
    if project.method == "area":
        if planting.sites:
            past.object("planting.sites", say("Area reforestation is credited by the acre. Leave the sites out."))
            return False
        return past.has(planting, "index_tco2e_per_acre", under="planting.")
    before = len(past.problems)
    past.has(planting, "sites", under="planting.")
    for kind, sites in planting.sites.items():
        if kind not in TREE_TYPE_LABELS or sites < 1:
            past.object(
                f"planting.sites.{kind}",
                say(
                    "Give sites above 0, by tree type: {types}.",
                    types=", ".join(TREE_TYPE_LABELS),
                ),
            )
        elif kind not in planting.index_kg:
            past.object(f"planting.index_kg.{kind}", say("Each tree type needs its index."))
    return len(past.problems) == before


def _check_milestone(project: Project, given: State, earned: float, past: Past) -> None:
    """A milestone given too early would pay the next tranche twice."""
    planting = given.planting
    whole = math.fsum(full_tco2e_by_type(planting).values())
    if project.method == "area":
        whole = (project.acres or 0) * planting.index_tco2e_per_acre + planting.soil_tco2e
    most = whole * sum(share for milestone, share in c.TRANCHES.items() if milestone <= (given.milestone or 0))
    if math.floor(earned) > math.ceil(most):
        past.object(
            "milestone",
            say(
                "By then this planting earns {most:,.0f} credits at most, and it has {earned:,.0f}.",
                most=most,
                earned=earned,
            ),
        )
    elif following := milestone_date(project, given.next_milestone or c.FINAL_YEAR):
        past.covers("milestone", following.year - 1)


RESUMPTION = Resumption(complete, KEYS, has_converted=lambda state: state.milestone == c.FINAL_YEAR)
