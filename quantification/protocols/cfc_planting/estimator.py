"""The public estimate: a planting that goes just as the protocol projects."""

from dataclasses import replace
from datetime import date
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import Field, model_validator

from quantification.errors import InputError
from quantification.forestry.growth import diameter_at, diameter_holding
from quantification.intake.values import lengths
from quantification.messages import say, say_count
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.inputs import (
    AREA,
    ASK_AREA_INDEX,
    ASK_METHOD,
    ASK_ZONE,
    PER_TREE,
    Method,
    TilledYears,
)
from quantification.protocols.cfc_planting.planting_list import require_trees, sort_out
from quantification.protocols.cfc_planting.tables import GROWTH, INDICES, PLANTING_LIST
from quantification.protocols.cfc_shared.facts import read_trees, require_asked
from quantification.protocols.cfc_shared.zones import TREE_TYPE_LABELS, ClimateZone, TreeType
from quantification.protocols.estimating import Estimator, Scenario, Workshop
from quantification.protocols.inputs import Ask, InputModel, TableRef
from quantification.reference.table import shipped

MOST_TREES = 1_000_000
# Milestone → the inputs of its period.
Evidence = dict[int, dict[str, Any]]


class Facts(InputModel):
    method: Annotated[Method, ASK_METHOD]
    climate_zone: Annotated[ClimateZone | None, replace(ASK_ZONE, when=PER_TREE)] = None
    trees: Annotated[
        Annotated[int, Field(ge=1, le=MOST_TREES)] | None,
        Ask(
            say("Trees to plant"),
            say("trees"),
            help=say("A planting list takes the place of this number and the tree type."),
            when=PER_TREE,
        ),
    ] = None
    tree_type: Annotated[
        TreeType | None,
        Ask(say("Tree type"), help=say("The height is that of a mature tree."), labels=TREE_TYPE_LABELS, when=PER_TREE),
    ] = None
    planting_list: Annotated[
        TableRef | None,
        Ask(
            say("Planting list"),
            help=say("A row for each tree with its species, or a count for each species or tree type."),
            table=PLANTING_LIST,
        ),
    ] = None
    acres: Annotated[
        Annotated[float, Field(gt=c.AREA_MORE_THAN_ACRES, le=100_000)] | None,
        Ask(say("Area planted"), say("acres"), when=AREA),
    ] = None
    co2_index_tco2e_per_acre: Annotated[Annotated[float, Field(gt=0, le=1000)] | None, ASK_AREA_INDEX] = None
    tilled_years: TilledYears = 0

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        require_asked(self, but=("trees", "tree_type", "planting_list"))
        return self


def scenario(facts: Facts, workshop: Workshop) -> Scenario:
    project: dict[str, Any] = {"method": facts.method, "planting_date": date(workshop.year, 1, 1)}
    evidence: Evidence = {0: {}} | {year: {"canopy": target} for year, target in c.CANOPY_TARGETS.items()}
    assumptions: list[str] = [
        say(
            "Planting ends in {year}, the project is eligible, and it reports at years 4, 6, 14 and 26.",
            year=workshop.year,
        )
    ]
    if facts.method == "area":
        if facts.planting_list:
            message = say("Area reforestation takes no planting list. Choose another design, or leave the file out.")
            raise InputError(message, field="method")
        project |= facts.model_dump(include={"acres", "co2_index_tco2e_per_acre", "tilled_years"})
        assumptions += _assumed_of_area(facts)
    else:
        sites, left_out = _sites_by_type(facts, workshop)
        project["climate_zone"] = facts.climate_zone
        counts = pd.DataFrame({"tree_type": list(sites), "count": list(sites.values())})
        evidence[0] = {"trees": workshop.write("planted", counts)}
        if facts.method == "single-tree":
            evidence |= _samples(facts, list(sites), workshop)
        assumptions += _assumed_of_trees(facts, sum(sites.values()), left_out)
    if facts.method != "single-tree":
        assumptions.append(say("Canopy cover meets its target at every milestone, and is complete by year 26."))
    assumptions.append(
        say("Credits before year 26 are forward-looking. If trees are lost, some may have to be retired.")
    )
    periods = {workshop.year + milestone: {"milestone": milestone, **inputs} for milestone, inputs in evidence.items()}
    return Scenario(project, periods, assumptions)


def _sites_by_type(facts: Facts, workshop: Workshop) -> tuple[dict[str, int], int]:
    """The sites that count, and how many of the list's do not."""
    if facts.planting_list is None:
        if facts.trees is None or facts.tree_type is None:
            message = say("Give the number of trees and their type, or a planting list.")
            raise InputError(message, field="trees" if facts.trees is None else "tree_type")
        return {facts.tree_type: facts.trees}, 0
    field = "planting_list"
    rows = read_trees(workshop, facts.planting_list, PLANTING_LIST, field)
    listed = sort_out(facts.planting_list, rows, facts.climate_zone, field)
    require_trees(listed, field)
    sites = listed.sites_by_type()
    if (counted := sum(sites.values())) > MOST_TREES:
        message = say(
            "This list has {count:,} trees, and an estimate takes at most {most:,}.", count=counted, most=MOST_TREES
        )
        raise InputError(message, field=field)
    return sites, int(listed.rows["sites"].sum()) - counted


def _samples(facts: Facts, tree_types: list[str], workshop: Workshop) -> Evidence:
    """One live site stands for each type. Until year 26 the engine deducts the dead; then that site is their mean."""
    kept = 1 - c.DEFAULT_DEDUCTION["single-tree"]
    on_curve, average = [], []
    for tree_type in tree_types:
        growth, index = (
            shipped(spec).where(zone=facts.climate_zone, tree_type=tree_type)[0] for spec in (GROWTH, INDICES)
        )
        on_curve.append(diameter_at(growth, c.GROWTH_CHECK_YEAR))
        # A hair more, since the reader's rounding of diameters could cost a credit.
        average.append(diameter_holding(growth, kept * index["co2_kg"]) + 10**-lengths.DECIMALS)
    sites = pd.DataFrame({"site_id": tree_types, "tree_type": tree_types, "status": "alive"})
    growing = {"sample": workshop.write("sample-growing", sites.assign(dbh_cm=on_curve))}
    grown = {"sample": workshop.write("sample-grown", sites.assign(dbh_cm=average))}
    return {milestone: grown if milestone == c.FINAL_YEAR else growing for milestone in c.MILESTONES[1:]}


def _assumed_of_area(facts: Facts) -> list[str]:
    assumptions: list[str] = [say("Registry staff accept your CO2 index, and nothing is deducted for mortality.")]
    if facts.tilled_years >= c.TILLED_YEARS_FOR_SOIL:
        message = say(
            "The soil of former cropland gains {tonnes} t CO2e an acre by year 26.", tonnes=c.SOIL_TCO2E_PER_ACRE
        )
        assumptions.append(message)
    return assumptions


def _assumed_of_trees(facts: Facts, counted: int, left_out: int) -> list[str]:
    assumptions: list[str] = [
        say_count(
            "{count:,} tree is planted, at least 10 feet from any other.",
            "{count:,} trees are planted, each at least 10 feet from any other.",
            counted,
        ),
        say(
            "{share:.0%} of the trees die, as the protocol deducts. The rest grow as expected, "
            "and at year 26 hold the CO2 index of their type and climate zone.",
            share=c.DEFAULT_DEDUCTION[facts.method],
        ),
    ]
    if facts.planting_list:
        assumptions.append(say("The trees and their types are those of your planting list."))
    if left_out:
        message = say_count(
            "{count:,} tree in your list is not counted: it is dead, removed, repeated, a palm or of unknown species.",
            "{count:,} trees in your list are not counted: they are dead, removed, repeated, palms or "
            "of unknown species.",
            left_out,
        )
        assumptions.append(message)
    return assumptions


EXAMPLE = {"method": "single-tree", "climate_zone": "MidWst", "trees": 500, "tree_type": "BDL"}
ESTIMATOR = Estimator(Facts, scenario, EXAMPLE)
