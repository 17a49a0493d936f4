"""Figures for planning, which never change credits: the ±15% range, its value, and the co-benefits."""

import math

import pandas as pd

from quantification.protocols.cfc_planting.constants import ERROR_RANGE, POOL_RATE
from quantification.protocols.cfc_planting.inputs import PlantingStep
from quantification.protocols.cfc_planting.projection import Projection
from quantification.protocols.cfc_shared import cobenefits


def trace_ranges(step: PlantingStep, projection: Projection) -> None:
    after_pool = step.trace.figure(
        "projected_after_pool_tco2e",
        "CO2 stock at year 26, less the pool's share",
        projection.tco2e * (1 - POOL_RATE),
        "t CO2e",
        formula="projected_tco2e × (1 − pool_rate)",
        inputs={"projected_tco2e": projection.tco2e, "pool_rate": POOL_RATE},
        clause="Part Three, Table 4",
    )
    low, high = (
        step.trace.line(
            f"{end}_estimate_tco2e",
            f"{end.capitalize()} estimate of the stock at year 26, less the pool's share",
            after_pool * (1 + direction * ERROR_RANGE),
            "t CO2e",
            formula=f"projected_after_pool_tco2e × (1 {sign} error)",
            inputs={"projected_after_pool_tco2e": after_pool, "error": ERROR_RANGE},
            clause="Part Three, 4.4",
        )
        for end, sign, direction in (("low", "−", -1), ("high", "+", 1))
    )
    prices = step.period.price_low_usd, step.period.price_high_usd
    step.trace.breakdown(
        "value_range",
        "Range and value of the operator's share, for planning",
        [
            "Estimate",
            "CO2 (t)",
            f"At the low price of {prices[0]:g} (USD)",
            f"At the high price of {prices[1]:g} (USD)",
        ],
        (
            [name, tonnes, tonnes * prices[0], tonnes * prices[1]]
            for name, tonnes in (("Low", low), ("Central", after_pool), ("High", high))
        ),
    )


def trace_cobenefits(step: PlantingStep, projection: Projection) -> None:
    clause, live = "Part Three, Table 7", projection.live_trees
    if not live:
        cobenefits.note_missing(step, clause, "the project does not give the trees that it expects at year 26")
        return
    trees = pd.DataFrame({"tree_type": list(live), "trees": list(live.values()), "dbh_cm": math.nan})
    cobenefits.trace_cobenefits(step, step.project.climate_zone, trees, label="Co-benefits at year 26", clause=clause)
