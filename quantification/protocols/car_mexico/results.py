"""What a period finds for one area, and the project's totals of it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from quantification.messages import say
from quantification.protocols.car_mexico.removals import Removals
from quantification.protocols.car_mexico.site import Site, Stock
from quantification.protocols.car_mexico.state import MexicoStep
from quantification.protocols.car_mexico.vintages import Settlement, uncredited
from quantification.trace import Basis


@dataclass(frozen=True)
class AreaResult:
    site: Site
    stock: Stock
    removals: Removals
    settlement: Settlement


class Total(NamedTuple):
    name: str
    label: str
    basis: Basis
    clause: str
    part_of: Callable[[AreaResult], float]


TOTALS = (
    Total("stock_tco2e", say("Stock in trees at the period's end"), "stock", "5.1", lambda area: area.stock.tco2e),
    Total(
        "deducted_stock_tco2e",
        say("Stock after confidence deductions"),
        "stock",
        "B.1.3",
        lambda area: area.removals.deducted_stock,
    ),
    Total("baseline_tco2e", say("Baseline stock"), "stock", "5.2", lambda area: area.stock.baseline_tco2e or 0.0),
    Total("primary_tco2e", say("Primary effect in this period"), "period", "5.4", lambda area: area.removals.primary),
    Total(
        "shrub_change_tco2e",
        say("Change in shrubs in this period"),
        "period",
        "5.3",
        lambda area: area.removals.shrub_change,
    ),
    Total(
        "secondary_tco2e",
        say("Secondary effects in this period"),
        "period",
        "5.5",
        lambda area: area.removals.secondary,
    ),
    Total(
        "removals_tco2e",
        say("Net removals in this period, with the carry-over"),
        "period",
        say("Eq. 5.1"),
        lambda area: area.removals.net,
    ),
    Total(
        "carryover_tco2e",
        say("Shortfall carried to the next period"),
        "to_date",
        say("Eq. 5.1"),
        lambda area: area.site.after.carryover_tco2e,
    ),
    Total(
        "reversed_tco2e",
        say("Stored tonnes reversed in this period"),
        "period",
        "6.1",
        lambda area: area.settlement.reversed_tco2e,
    ),
    Total(
        "verified_removals_tco2e",
        say("Stock of verified removals not yet credited"),
        "stock",
        "5.6.1",
        lambda area: uncredited(area.site.after.layers),
    ),
)


def trace_totals(step: MexicoStep, results: Sequence[AreaResult]) -> None:
    formula = say("sum of the areas")
    for name, label, basis, clause, part_of in TOTALS:
        parts = {result.site.area.name: part_of(result) for result in results}
        total = math.fsum(parts.values())
        step.trace.figure(name, label, total, "t CO2e", basis=basis, formula=formula, inputs=parts, clause=clause)
    errors = {
        result.site.area.name: error for result in results if (error := result.stock.sampling_error_pct) is not None
    }
    if errors:
        label, largest = say("Largest sampling error at 90% confidence"), max(errors.values())
        formula = say("largest of the areas")
        step.trace.figure("sampling_error_pct", label, largest, "%", formula=formula, inputs=errors, clause="B.1.3")
