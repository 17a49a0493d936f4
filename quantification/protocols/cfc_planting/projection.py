"""The CO2 that the planting is expected to hold at year 26, before anything is known of its survival."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from quantification.errors import InputError
from quantification.messages import say
from quantification.pictures import Flow
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.inputs import Planting, PlantingStep
from quantification.protocols.cfc_planting.planting_list import PlantingList
from quantification.protocols.cfc_planting.tables import INDICES
from quantification.protocols.cfc_shared import gtr
from quantification.protocols.cfc_shared.zones import TREE_TYPE_LABELS, ZONE_LABELS
from quantification.reference.table import ReferenceSpec, Row
from quantification.units import CO2_PER_CARBON, KG_PER_TONNE

UNDEDUCTED = say("Projected CO2 stock at year 26, before deductions")
UP_FRONT_DEDUCTION = say("Up-front deduction for mortality")


@dataclass(frozen=True)
class Projection:
    tco2e: float
    # Tree type → trees expected alive at year 26, for the co-benefits.
    live_trees: Mapping[str, float]
    # The gross stock and each deduction, which add up to `tco2e`.
    flows: Sequence[Flow]
    # Trees were counted, so a projection below what was issued is a loss and not just slow growth.
    shows_losses: bool = False


def trace_projected(
    step: PlantingStep, tco2e: float, *, formula: str, inputs: Mapping[str, object], ruling: str = ""
) -> float:
    milestone = step.period.milestone
    label = say("CO2 stock at year 26") if milestone == c.FINAL_YEAR else say("Projected CO2 stock at year 26")
    clause = c.milestone_clause(step.project.method, milestone)
    return step.trace.figure(
        "projected_tco2e",
        label,
        tco2e,
        "t CO2e",
        basis="stock",
        formula=formula,
        inputs=inputs,
        clause=clause,
        ruling=ruling,
    )


def zone_row(step: PlantingStep, spec: ReferenceSpec, tree_type: str) -> Row:
    if (zone := step.project.climate_zone) is None:
        message = say(
            'The project needs a climate_zone, to look up tree type {tree_type} in the table "{table}".',
            tree_type=tree_type,
            table=spec.title,
        )
        raise InputError(message)
    table = step.reference(spec)
    if not (rows := table.where(zone=zone, tree_type=tree_type)):
        message = say(
            'The table "{table}" has no row for {tree_type} in {zone}. Ask registry staff to load it.',
            table=spec.title,
            tree_type=tree_type,
            zone=ZONE_LABELS[zone],
        )
        raise InputError(message)
    return step.rely_on(table, rows[0])


def plant_trees(step: PlantingStep, sites: dict[str, int]) -> Planting:
    stated = {str(tree_type): index for tree_type, index in step.project.co2_index_kg.items()}
    indices = {kind: stated[kind] if kind in stated else zone_row(step, INDICES, kind)["co2_kg"] for kind in sites}
    return Planting(sites=sites, index_kg=indices)


def keep_site_results(step: PlantingStep, listed: PlantingList, planting: Planting) -> None:
    rows = listed.counted
    index_kg = rows["type"].map(planting.index_kg).astype(float)
    results: dict[str, pd.Series] = {
        say("Counted as tree type"): rows["type"],
        say("Sites"): rows["sites"],
        say("Projected CO2 stock at year 26, before deductions (kg)"): index_kg * rows["sites"],
    }
    step.trace.per_tree(listed.ref.file, rows, results)


def plant_area(step: PlantingStep) -> Planting:
    project = step.project
    index = project.co2_index_tco2e_per_acre
    if index is None:
        assert project.gtr_table
        rows = gtr.loaded_rows(step, project.gtr_table, gtr.TOTAL_NONSOIL, c.INDEX_AGE, field=None)
        index = step.trace.line(
            "co2_index_tco2e_per_acre",
            say("CO2 index"),
            gtr.interpolate(rows, c.INDEX_AGE) * CO2_PER_CARBON,
            say("t CO2e per acre"),
            basis="stock",
            formula=say(
                "total non-soil carbon at age {age} × {factor}",
                age=c.INDEX_AGE,
                factor=CO2_PER_CARBON,
            ),
            inputs={"gtr_table": project.gtr_table, **gtr.as_inputs(rows)},
            clause="2.3.2.B",
        )
    soil = step.trace.line(
        "soil_tco2e",
        say("Soil carbon gained by year 26"),
        (project.acres or 0) * c.SOIL_TCO2E_PER_ACRE * (project.tilled_years >= c.TILLED_YEARS_FOR_SOIL),
        "t CO2e",
        basis="stock",
        formula=say(
            "acres × {factor} if tilled_years ≥ {years}, else 0",
            factor=c.SOIL_TCO2E_PER_ACRE,
            years=c.TILLED_YEARS_FOR_SOIL,
        ),
        inputs={"acres": project.acres, "tilled_years": project.tilled_years},
        clause="2.3.2.C",
    )
    return Planting(index_tco2e_per_acre=index, soil_tco2e=soil)


def full_tco2e_by_type(planting: Planting) -> dict[str, float]:
    return {kind: sites * planting.index_kg[kind] / KG_PER_TONNE for kind, sites in sorted(planting.sites.items())}


def trace_undeducted(step: PlantingStep, planting: Planting) -> float:
    if step.project.method == "area":
        acres, index, soil = step.project.acres or 0, planting.index_tco2e_per_acre, planting.soil_tco2e
        return step.trace.figure(
            "undeducted_tco2e",
            UNDEDUCTED,
            acres * index + soil,
            "t CO2e",
            basis="stock",
            formula="acres × co2_index_tco2e_per_acre + soil_tco2e",
            inputs={"acres": acres, "co2_index_tco2e_per_acre": index, "soil_tco2e": soil},
            clause="2.3.2",
        )
    by_type = {
        tree_type: step.trace.line(
            "type_undeducted_tco2e",
            UNDEDUCTED,
            tco2e,
            "t CO2e",
            basis="stock",
            formula="sites × index_kg / 1000",
            inputs={"sites": planting.sites[tree_type], "index_kg": planting.index_kg[tree_type]},
            clause="2.1",
            ruling=say("The year-26 index is the tree at age 25, roots included."),
            scope=TREE_TYPE_LABELS[tree_type],
        )
        for tree_type, tco2e in full_tco2e_by_type(planting).items()
    }
    total = math.fsum(by_type.values())
    return step.trace.figure(
        "undeducted_tco2e",
        UNDEDUCTED,
        total,
        "t CO2e",
        basis="stock",
        formula=say("Σ over tree types"),
        inputs=by_type,
        clause="2.1",
    )


def trace_original(step: PlantingStep, planting: Planting, undeducted: float) -> Projection:
    """The projection after planting, which canopy cover is later held against."""
    project, deduction = step.project, step.project.mortality_deduction
    by_default = project.method == "clustered" and project.deduction is None
    tco2e = step.trace.line(
        "original_projection_tco2e",
        say("Projected CO2 stock at year 26, after the up-front deduction"),
        undeducted * (1 - deduction),
        "t CO2e",
        basis="stock",
        formula="undeducted_tco2e × (1 − deduction)",
        inputs={"undeducted_tco2e": undeducted, "deduction": deduction},
        clause=c.milestone_clause(project.method, 0),
        ruling=say("Of the two clustered deductions in the text, 20% and 30%, the default is 30%.")
        if by_default
        else "",
    )
    trees = planting.sites or {str(tree_type): count for tree_type, count in project.expected_trees.items()}
    live = {tree_type: count * (1 - deduction) for tree_type, count in trees.items()}
    flows = [Flow(label=UNDEDUCTED, tco2e=undeducted), Flow(label=UP_FRONT_DEDUCTION, tco2e=tco2e - undeducted)]
    return Projection(tco2e, live, flows)
