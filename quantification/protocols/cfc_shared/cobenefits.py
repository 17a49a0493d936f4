"""Rain, air and energy benefits of live trees (planting protocol, Part Two, 2). They never change credits."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from quantification.intake.spec import Column
from quantification.messages import say
from quantification.protocols.base import Step
from quantification.protocols.cfc_shared.zones import TREE_TYPE, ZONE, ZONE_LABELS
from quantification.reference.table import ReferenceSpec, ReferenceTable, Row
from quantification.units import CM_PER_INCH, KG_PER_POUND

FIGURE = "cobenefits_usd_per_year"
CHECK_CODES = ("cobenefits-missing", "cobenefit-price-provisional")


@dataclass(frozen=True)
class Service:
    column: str
    label: str
    unit: str
    price_column: str
    price_unit: str
    is_energy: bool = False


SERVICES = (
    Service("rain_m3", say("Rain intercepted"), "m³", "rain_usd_per_m3", "m³"),
    Service("o3_kg", say("Ozone removed"), "kg", "o3_usd_per_lb", "lb"),
    Service("nox_kg", say("Nitrogen oxides removed"), "kg", "nox_usd_per_lb", "lb"),
    Service("pm10_kg", say("Particles (PM10) removed"), "kg", "pm10_usd_per_lb", "lb"),
    Service("net_voc_kg", say("Volatile organic compounds, net"), "kg", "voc_usd_per_lb", "lb"),
    Service("electricity_kwh", say("Electricity saved on cooling"), "kWh", "electricity_usd_per_kwh", "kWh", True),
    Service("natural_gas_kbtu", say("Natural gas saved on heating"), "kBtu", "natural_gas_usd_per_kbtu", "kBtu", True),
)
COBENEFITS = ReferenceSpec(
    "cobenefits",
    say("Co-benefits per tree"),
    say("What one live tree gives in a year, by climate zone, tree type and diameter class."),
    key=("zone", "tree_type", "dbh_over_in"),
    columns=(
        ZONE,
        TREE_TYPE,
        Column("dbh_over_in", say("Diameter class starts above (in)"), "number", required=True, minimum=0),
        Column(
            "is_age25_class", say("Class reached at age 25"), "choice", required=True, choices={"yes": (), "no": ()}
        ),
        *(
            Column(
                each.column,
                say("{service} ({unit} a year)", service=each.label, unit=each.unit),
                "number",
                required=True,
            )
            for each in SERVICES
        ),
    ),
)
PRICES = ReferenceSpec(
    "cobenefit-prices",
    say("Co-benefit prices"),
    say("The value of each co-benefit in US dollars, by climate zone."),
    key=("zone",),
    columns=(
        ZONE,
        *(
            Column(
                each.price_column,
                say("{service} (USD per {unit})", service=each.label, unit=each.price_unit),
                "number",
                required=True,
                minimum=0,
            )
            for each in SERVICES
        ),
    ),
)


def note_missing(step: Step[Any, Any, Any], clause: str, reason: str) -> None:
    step.trace.note("cobenefits-missing", clause, say("Co-benefits are not estimated: {reason}.", reason=reason))


def trace_cobenefits(
    step: Step[Any, Any, Any],
    zone: str | None,
    trees: pd.DataFrame,
    *,
    label: str,
    clause: str,
    energy_share: float = 1,
) -> None:
    """`trees` has `tree_type`, `trees` (how many) and `dbh_cm`, which is NaN for the size at age 25."""
    if zone is None:
        return note_missing(step, clause, say("the project has no climate zone"))
    classes = _trees_by_class(step.reference(COBENEFITS), zone, trees)
    prices = step.reference(PRICES).where(zone=zone)
    if classes is None or not prices:
        return note_missing(step, clause, say("the reference tables lack rows for {zone}", zone=ZONE_LABELS[zone]))
    if prices[0]["provisional"]:
        message = say(
            "The co-benefit prices of this zone are provisional ({status}). They change no credits.",
            status=prices[0]["status"],
        )
        step.trace.note("cobenefit-price-provisional", clause, message)
    quantities, values = {}, {}
    for service in SERVICES:
        kept = energy_share if service.is_energy else 1
        quantities[service] = kept * math.fsum(row[service.column] * count for row, count in classes)
        price = prices[0][service.price_column] / (KG_PER_POUND if service.price_unit == "lb" else 1)
        values[service] = quantities[service] * price
    step.trace.breakdown(
        "cobenefits",
        label,
        [say("Service"), say("Amount a year"), say("Unit"), say("Value (USD a year)")],
        ([each.label, quantities[each], each.unit, values[each]] for each in SERVICES),
    )
    step.trace.figure(
        FIGURE,
        label,
        math.fsum(values.values()),
        say("USD a year"),
        basis="yearly",
        formula=say("Σ over services of (live trees × amount per tree × price), energy × energy_share"),
        inputs={"climate_zone": zone, "live_trees": math.fsum(count for _, count in classes)}
        | {"energy_share": energy_share}
        | {f"usd_from_{each.column}": values[each] for each in SERVICES},
        clause=clause,
        ruling=say("Prices per pound are converted to kilograms, and the total is the sum of its lines."),
    )
    return None


def _trees_by_class(table: ReferenceTable, zone: str, trees: pd.DataFrame) -> list[tuple[Row, float]] | None:
    """Each diameter class's row with its number of trees, or None if the table lacks a class."""
    found: list[tuple[Row, float]] = []
    for tree_type, group in trees.groupby("tree_type", observed=True):
        rows = sorted(table.where(zone=zone, tree_type=tree_type), key=lambda row: row["dbh_over_in"])
        mature = [index for index, row in enumerate(rows) if row["is_age25_class"] == "yes"]
        if not mature:
            return None
        inches = np.round(group["dbh_cm"].to_numpy(float) / CM_PER_INCH, 6)
        measured = np.maximum(np.searchsorted([row["dbh_over_in"] for row in rows], inches) - 1, 0)
        index = np.where(np.isnan(inches), mature[0], measured)
        found += zip(rows, np.bincount(index, group["trees"].to_numpy(float), len(rows)).tolist(), strict=True)
    return found
