"""Grows or back-casts trees from the day of their plot's visit, by cores or by remeasurement (Table B.7)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from quantification.messages import say
from quantification.protocols.car_mexico.constants import CORE_YEARS, LOW_VIGOR, REMEASURED_SHARE
from quantification.protocols.car_mexico.plots import Inventory, mean_by, sum_by
from quantification.protocols.car_mexico.site import Site

CLASSES = (
    say("conifers of vigor 1 or 2"),
    say("conifers of vigor 3"),
    say("hardwoods of vigor 1 or 2"),
    say("hardwoods of vigor 3"),
)
HARDWOOD = 2
# The class of dead trees and palms, whose diameters do not change.
STILL = len(CLASSES)
DAYS_A_YEAR = 365.25
SHORTEST_INTERVAL_DAYS = 365
REMEASURED = say("Remeasurement replaces cores once half the plots have two visits at least a year apart.")


@dataclass(frozen=True)
class Growth:
    """Yearly increments of each tree. NaN is no known diameter increment, or a height that keeps its ratio."""

    inventory: Inventory
    dbh_cm: np.ndarray
    height_m: np.ndarray

    def sizes_on(self, day: date) -> tuple[np.ndarray, np.ndarray]:
        years = years_until(self.inventory, day)
        dbh, height = (self.inventory.trees[name].to_numpy() for name in ("dbh_cm", "height_m"))
        grown = np.maximum(dbh + np.nan_to_num(self.dbh_cm) * years, 0)
        by_increment = np.maximum(height + self.height_m * years, 0)
        return grown, np.where(np.isnan(self.height_m), height * (grown / dbh), by_increment)


def years_until(inventory: Inventory, day: date) -> np.ndarray:
    """For each tree; negative where its plot was measured later, and 0 where it has no date."""
    return inventory.per_tree((pd.Timestamp(day) - inventory.plots["visited"]).dt.days.fillna(0) / DAYS_A_YEAR)


def _classes(trees: pd.DataFrame) -> np.ndarray:
    vigor = trees["vigor"].to_numpy()
    classes = np.where(trees["wood"] == "conifer", 0, HARDWOOD) + (vigor == LOW_VIGOR)
    return np.where((vigor > LOW_VIGOR) | (trees["wood"] == "palm"), STILL, classes)


def estimate_growth(site: Site, inventory: Inventory, earlier: Sequence[Inventory]) -> Growth:
    classes = _classes(inventory.trees)
    dbh, height = _from_remeasurement(site, inventory, classes, earlier)
    dbh = np.where(np.isnan(dbh), _from_cores(site, inventory.trees, classes, wanted=np.isnan(dbh)), dbh)
    dbh[STILL] = 0
    by_tree = dbh[classes]
    borrows = np.isnan(by_tree) & (classes >= HARDWOOD)
    if borrows.any():
        by_tree[borrows] = _from_conifers(site, inventory, classes, dbh, borrows)
    return Growth(inventory, by_tree, height[classes])


def _from_cores(site: Site, trees: pd.DataFrame, classes: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    cored = trees["increment_mm"].notna().to_numpy()
    radius_mm = mean_by(classes[cored], trees["increment_mm"][cored], STILL + 1)
    rates = np.full(STILL + 1, np.nan)
    for index, name in enumerate(CLASSES):
        if wanted[index] and not np.isnan(radius_mm[index]):
            rates[index] = site.trace.line(
                "diameter_growth_cm",
                say("Diameter growth in a year, from cores"),
                2 * radius_mm[index] / 10 / CORE_YEARS,
                "cm",
                basis="yearly",
                formula=f"2 × mean_radial_mm / 10 / {CORE_YEARS}",
                inputs={"mean_radial_mm": radius_mm[index], "cores": (classes[cored] == index).sum()},
                clause=say("Table B.7"),
                ruling=say("A core gives five years of radius in mm, and height keeps its ratio to diameter."),
                part=name,
            )
    return rates


def _from_conifers(
    site: Site, inventory: Inventory, classes: np.ndarray, rates: np.ndarray, borrows: np.ndarray
) -> np.ndarray:
    """Hardwoods without cores take the conifers' increment, scaled by the two groups' diameters on their plot."""
    position, dbh = inventory.trees["position"].to_numpy(), inventory.trees["dbh_cm"].to_numpy()
    conifers, hardwoods = classes < HARDWOOD, (classes >= HARDWOOD) & (classes < STILL)
    size = len(inventory.plots)
    ratio = mean_by(position[hardwoods], dbh[hardwoods], size) / mean_by(position[conifers], dbh[conifers], size)
    borrowed = rates[classes[borrows] - HARDWOOD] * ratio[position[borrows]]
    known = np.sort(borrowed[~np.isnan(borrowed)])
    if len(known):
        site.trace.line(
            "diameter_growth_cm",
            say("Mean diameter growth in a year, scaled from conifers"),
            known.mean(),
            "cm",
            basis="yearly",
            formula=say(
                "mean of (conifer growth of the same vigor × mean hardwood / mean conifer diameter on the plot)"
            ),
            inputs={"trees": len(known)},
            clause=say("Table B.7, step 2"),
            part=say("hardwoods without cores"),
        )
    return borrowed


def _from_remeasurement(
    site: Site, inventory: Inventory, classes: np.ndarray, earlier: Sequence[Inventory]
) -> tuple[np.ndarray, np.ndarray]:
    pairs = _pair_with_earlier_visits(inventory, classes, earlier)
    if pairs is None or pairs["position"].nunique() < REMEASURED_SHARE * len(inventory.plots):
        return np.full(STILL + 1, np.nan), np.full(STILL + 1, np.nan)
    return (
        _measured_rates(
            site, pairs, "dbh_cm", "diameter_growth_cm", say("Diameter growth in a year, from remeasured trees"), "cm"
        ),
        _measured_rates(
            site, pairs, "height_m", "height_growth_m", say("Height growth in a year, from remeasured trees"), "m"
        ),
    )


def _pair_with_earlier_visits(
    inventory: Inventory, classes: np.ndarray, earlier: Sequence[Inventory]
) -> pd.DataFrame | None:
    """Each live tree beside its own record at the plot's latest visit that is a year or more older."""
    trees = inventory.trees.assign(group=classes)[(classes < STILL) & inventory.trees["tree"].notna()]
    unpaired = np.ones(len(inventory.plots), dtype=bool)
    pairs = []
    for old in reversed(earlier):
        days = (inventory.plots["visited"] - old.plots["visited"].reindex(inventory.plots.index)).dt.days.to_numpy()
        revisited = unpaired & (days >= SHORTEST_INTERVAL_DAYS)
        if not revisited.any():
            continue
        unpaired &= ~revisited
        then = old.trees[["tree", "dbh_cm", "height_m"]].astype({"tree": "string"})
        then["position"] = old.per_tree(inventory.plots.index.get_indexer(old.plots.index))
        now = trees[revisited[trees["position"]]].astype({"tree": "string"})
        joined = now.merge(then, on=["position", "tree"], suffixes=("", "_then"))
        pairs.append(joined.assign(years=days[joined["position"]] / DAYS_A_YEAR))
    return pd.concat(pairs) if pairs else None


def _measured_rates(site: Site, pairs: pd.DataFrame, column: str, name: str, label: str, unit: str) -> np.ndarray:
    pairs = pairs.assign(change=pairs[column] - pairs[f"{column}_then"]).dropna(subset="change")
    change, years = (sum_by(pairs["group"], pairs[summed], STILL) for summed in ("change", "years"))
    rates = np.full(STILL + 1, np.nan)
    for index in np.flatnonzero(years):
        rates[index] = site.trace.line(
            name,
            label,
            change[index] / years[index],
            unit,
            basis="yearly",
            formula="total_change / total_years",
            inputs={"total_change": change[index], "total_years": years[index]},
            clause=say("B.3.2, Table B.7"),
            ruling=REMEASURED,
            part=CLASSES[index],
        )
    return rates
