"""Figures for planning, which never change credits: the ±15% range, its value, and the co-benefits."""

import math

import pandas as pd

from quantification.messages import say, say_in
from quantification.protocols.cfc_planting.constants import ERROR_RANGE, POOL_RATE
from quantification.protocols.cfc_planting.inputs import PlantingStep
from quantification.protocols.cfc_planting.projection import Projection
from quantification.protocols.cfc_shared import cobenefits


def trace_ranges(step: PlantingStep, projection: Projection) -> None:
    after_pool = step.trace.figure(
        "projected_after_pool_tco2e",
        say("CO2 stock at year 26, less the pool's share"),
        projection.tco2e * (1 - POOL_RATE),
        "t CO2e",
        basis="stock",
        formula="projected_tco2e × (1 − pool_rate)",
        inputs={"projected_tco2e": projection.tco2e, "pool_rate": POOL_RATE},
        clause=say("Part Three, Table 4"),
    )
    low = _trace_end(step, "low", say("Low estimate of the stock at year 26, less the pool's share"), after_pool, -1)
    high = _trace_end(step, "high", say("High estimate of the stock at year 26, less the pool's share"), after_pool, 1)
    low_price, high_price = step.period.price_low_usd, step.period.price_high_usd
    estimates = (
        (say_in("estimate", "Low"), low),
        (say_in("estimate", "Central"), after_pool),
        (say_in("estimate", "High"), high),
    )
    step.trace.breakdown(
        "value_range",
        say("Range and value of the operator's share, for planning"),
        [
            say_in("noun", "Estimate"),
            say("Stock at year 26 (t CO2e)"),
            *(
                say("Value of that stock at {price:g} USD a tonne (USD)", price=price)
                for price in (low_price, high_price)
            ),
        ],
        ([name, tonnes, tonnes * low_price, tonnes * high_price] for name, tonnes in estimates),
    )


def _trace_end(step: PlantingStep, end: str, label: str, central: float, direction: int) -> float:
    return step.trace.line(
        f"{end}_estimate_tco2e",
        label,
        central * (1 + direction * ERROR_RANGE),
        "t CO2e",
        basis="stock",
        formula=f"projected_after_pool_tco2e × (1 {'+' if direction > 0 else '−'} error)",
        inputs={"projected_after_pool_tco2e": central, "error": ERROR_RANGE},
        clause=say("Part Three, 4.4"),
    )


def trace_cobenefits(step: PlantingStep, projection: Projection) -> None:
    clause, live = say("Part Three, Table 7"), projection.live_trees
    if not live:
        cobenefits.note_missing(step, clause, say("the project does not give the trees that it expects at year 26"))
        return
    trees = pd.DataFrame({"tree_type": list(live), "trees": list(live.values()), "dbh_cm": math.nan})
    cobenefits.trace_cobenefits(
        step, step.project.climate_zone, trees, label=say("Co-benefits at year 26"), clause=clause
    )
