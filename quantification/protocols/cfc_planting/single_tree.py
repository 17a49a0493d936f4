"""What a sample of tree sites says about the whole planting: survival, growth at year 14, and the stock at year 26."""

import math

import pandas as pd

from quantification.forestry.growth import diameter_at, stored_co2_kg
from quantification.messages import say, say_count
from quantification.pictures import Flow
from quantification.protocols.cfc_planting import constants as c
from quantification.protocols.cfc_planting.inputs import PlantingStep
from quantification.protocols.cfc_planting.projection import (
    UNDEDUCTED,
    UP_FRONT_DEDUCTION,
    Projection,
    full_tco2e_by_type,
    trace_projected,
    zone_row,
)
from quantification.protocols.cfc_planting.tables import GROWTH
from quantification.protocols.cfc_shared.zones import TREE_TYPE_LABELS
from quantification.protocols.inputs import SHARE
from quantification.units import KG_PER_TONNE

OVERALL = say("A type with no tree to measure takes the whole sample's figure.")


def project_from_sample(step: PlantingStep, sample: pd.DataFrame) -> Projection:
    """Years 4, 6 and 14."""
    planting, kept = step.state.planting, 1 - step.project.mortality_deduction
    full = full_tco2e_by_type(planting)
    survival = {tree_type: _survival(step, sample, tree_type) for tree_type in full}
    growth = _growth(step, sample) if step.period.milestone == c.GROWTH_CHECK_YEAR else {}
    grown = {tree_type: tco2e * growth.get(tree_type, 1) for tree_type, tco2e in full.items()}
    undeducted, all_grown = math.fsum(full.values()), math.fsum(grown.values())
    by_type = {f"{tree_type}_undeducted_tco2e": tco2e for tree_type, tco2e in full.items()}
    by_type |= {f"{tree_type}_growth": share for tree_type, share in growth.items()}
    each_type = "undeducted_tco2e × growth" if growth else "undeducted_tco2e"
    sampled = step.trace.line(
        "sampled_tco2e",
        say("Projected CO2 stock at year 26, at the sample's survival"),
        math.fsum(tco2e * survival[tree_type] for tree_type, tco2e in grown.items()),
        "t CO2e",
        basis="stock",
        formula=say("Σ over tree types of {each_type} × survival", each_type=each_type),
        inputs=by_type | {f"{tree_type}_survival": share for tree_type, share in survival.items()},
        clause=say("Part Three, 2"),
    )
    ceiling = step.trace.line(
        "deducted_tco2e",
        say("Projected CO2 stock at year 26, at the up-front deduction"),
        all_grown * kept,
        "t CO2e",
        basis="stock",
        formula=say("(1 − deduction) × Σ over tree types of {each_type}", each_type=each_type),
        inputs=by_type | {"deduction": step.project.mortality_deduction},
        clause="2.1",
        ruling=say("Slow growth lowers this total too, so good survival cannot hide it.") if growth else "",
    )
    tco2e = trace_projected(
        step,
        min(sampled, ceiling),
        formula="min(sampled_tco2e, deducted_tco2e)",
        inputs={"sampled_tco2e": sampled, "deducted_tco2e": ceiling},
        ruling=say("A sample can lower the projection, but not lift it above the up-front deduction."),
    )
    live = {kind: sites * (survival[kind] if sampled < ceiling else kept) for kind, sites in planting.sites.items()}
    flows = [
        Flow(label=UNDEDUCTED, tco2e=undeducted),
        Flow(label=say("Growth slower than expected"), tco2e=all_grown - undeducted),
        Flow(label=UP_FRONT_DEDUCTION, tco2e=ceiling - all_grown),
        Flow(label=say("Mortality beyond that deduction"), tco2e=tco2e - ceiling),
    ]
    return Projection(tco2e, live, flows, shows_losses=True)


def measure_stock(step: PlantingStep, sample: pd.DataFrame) -> Projection:
    """Year 26."""
    stock, live = {}, {}
    for tree_type, sites in sorted(step.state.planting.sites.items()):
        own = sample[sample["type"] == tree_type]
        measured_kg = _measured_kg(step, own[own["live"]], tree_type) if own["live"].any() else 0.0
        if own.empty:
            message = say_count(
                "No site of type {tree_type} was sampled, so its {count:,} site counts as holding no CO2.",
                "No site of type {tree_type} was sampled, so its {count:,} sites count as holding no CO2.",
                sites,
                tree_type=tree_type,
            )
            step.trace.note("type-not-sampled", "2.1.1.E", message)
        expansion = sites / len(own) if len(own) else 0.0
        live[tree_type] = int(own["live"].sum()) * expansion
        stock[tree_type] = step.trace.line(
            "type_stock_tco2e",
            say("Measured CO2 stock"),
            measured_kg * expansion / KG_PER_TONNE,
            "t CO2e",
            basis="stock",
            formula="measured_kg / sites_sampled × sites / 1000",
            inputs={"measured_kg": measured_kg, "sites_sampled": len(own), "sites": sites},
            clause=say("Part Three, 3"),
            ruling=say("Empty and dead sites count as 0 in the mean.")
            if len(own)
            else say("What is not measured counts as 0."),
            scope=TREE_TYPE_LABELS[tree_type],
        )
    tco2e = trace_projected(step, math.fsum(stock.values()), formula=say("Σ over tree types"), inputs=stock)
    return Projection(tco2e, live, [Flow(label=say("Measured CO2 stock"), tco2e=tco2e)], shows_losses=True)


def _survival(step: PlantingStep, sample: pd.DataFrame, tree_type: str) -> float:
    own = sample[sample["type"] == tree_type]
    counted = sample if own.empty else own
    return step.trace.line(
        "survival",
        say("Survival"),
        int(counted["live"].sum()) / len(counted),
        SHARE,
        formula="(alive + replaced) / sites_sampled",
        inputs={status: (counted["status"] == status).sum() for status in ("alive", "replaced")}
        | {"sites_sampled": len(counted)},
        clause=say("Part Three, 2"),
        ruling=OVERALL if own.empty else say("A live replacement counts as alive."),
        scope=TREE_TYPE_LABELS[tree_type],
    )


def _growth(step: PlantingStep, sample: pd.DataFrame) -> dict[str, float]:
    """Tree type → the CO2 of its live trees as a share of what the growth curve expects, at most 1."""
    live = {str(tree_type): trees for tree_type, trees in sample[sample["live"]].groupby("type")}
    totals = {
        kind: (_measured_kg(step, trees, kind), _expected_kg(step, len(trees), kind)) for kind, trees in live.items()
    }
    overall = math.fsum(pair[0] for pair in totals.values()), math.fsum(pair[1] for pair in totals.values())
    shares = {}
    for tree_type in sorted(step.state.planting.sites):
        measured, expected = totals.get(tree_type, overall)
        shares[tree_type] = step.trace.line(
            "growth",
            say("Growth against the curve"),
            min(1.0, measured / expected) if expected else 0.0,
            SHARE,
            formula="min(1, measured_kg / expected_kg)",
            inputs={"measured_kg": measured, "expected_kg": expected},
            clause="2.1.1.D",
            ruling=say("Growth is compared in CO2, not in diameter.") if tree_type in totals else OVERALL,
            scope=TREE_TYPE_LABELS[tree_type],
        )
    return shares


def _expected_kg(step: PlantingStep, trees: int, tree_type: str) -> float:
    row = zone_row(step, GROWTH, tree_type)
    dbh_cm = diameter_at(row, c.GROWTH_CHECK_YEAR)
    return step.trace.line(
        "expected_kg",
        say("CO2 that the growth curve expects in the sampled live trees"),
        trees * stored_co2_kg(row, dbh_cm),
        "kg CO2",
        basis="stock",
        formula=say("live_trees × CO2 of one tree at curve_dbh_cm, by the same equation as measured_kg"),
        inputs={"live_trees": trees, "curve_dbh_cm": dbh_cm, "age": c.GROWTH_CHECK_YEAR, "species": row["species"]},
        clause="2.1.1.D",
        scope=TREE_TYPE_LABELS[tree_type],
    )


def _measured_kg(step: PlantingStep, trees: pd.DataFrame, tree_type: str) -> float:
    row = zone_row(step, GROWTH, tree_type)
    diameters = trees["dbh_cm"].to_numpy()
    if oversized := int((diameters > row["dbh_valid_max_cm"]).sum()):
        message = say_count(
            "{count:,} sampled tree of type {tree_type} is above {largest:g} cm, "
            "the largest that its growth data covers. It was used as measured.",
            "{count:,} sampled trees of type {tree_type} are above {largest:g} cm, "
            "the largest that its growth data covers. They were used as measured.",
            oversized,
            tree_type=tree_type,
            largest=row["dbh_valid_max_cm"],
        )
        step.trace.finding(
            "diameter-out-of-range", say("Part Two, 1.2"), message, say("Confirm the diameters and their unit.")
        )
    assert step.period.sample
    tree_kg = stored_co2_kg(row, diameters)
    step.trace.per_tree(step.period.sample.file, trees, {say("CO2 stock (kg)"): tree_kg})
    return step.trace.line(
        "measured_kg",
        say("CO2 in the sampled live trees"),
        math.fsum(tree_kg),
        "kg CO2",
        basis="stock",
        formula=say("Σ over trees of volume_a × dbh_cm^volume_b × dw_density_kg_m3 × 1.28 × 0.5 × 3.67"),
        inputs={"live_trees": len(trees)} | {name: row[name] for name in ("volume_a", "volume_b", "dw_density_kg_m3")},
        clause=say("Part Two, 1.2"),
        scope=TREE_TYPE_LABELS[tree_type],
    )
