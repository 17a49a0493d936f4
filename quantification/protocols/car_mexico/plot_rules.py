"""Rules on an area's plots: their number, their age, exclusions, and continuity with the last inventory."""

from datetime import date

import numpy as np
import pandas as pd

from quantification.protocols.car_mexico.constants import (
    DEFECT_WEIGHTS,
    FIRST_INVENTORY_YEARS,
    MANGROVES,
    MAX_EXCLUDED_SHARE,
    MIN_PLOTS,
    PLOT_VALID_YEARS,
)
from quantification.protocols.car_mexico.names import listing, species_key
from quantification.protocols.car_mexico.plots import Inventory, sum_by
from quantification.protocols.car_mexico.site import Site
from quantification.protocols.dates import anniversary

SAME_DIAMETERS_CM = 0.01


def excluded_plots(site: Site) -> list[str]:
    return sorted(given.plot.strip() for given in site.report.excluded_plots)


def check_sample(site: Site, plots: int | None, oldest_visit: date | None) -> None:
    """The rules that hold whether the inventory was uploaded or computed elsewhere."""
    excluded, trace = excluded_plots(site), site.trace
    if plots is None:
        trace.not_shown("plot-count", "B.1.1", "the number of plots", "Give the number of plots sampled.")
    elif plots < MIN_PLOTS:
        message = f"the inventory has {plots} plots, and needs at least {MIN_PLOTS}."
        trace.blocker("plot-count", "B.1.1", message, "Measure more plots, in the order in which they were drawn.")
    if plots is not None and len(excluded) > round(MAX_EXCLUDED_SHARE * plots, 6):
        message = f"{len(excluded)} of {plots} plots are excluded, which is more than {MAX_EXCLUDED_SHARE:.0%}."
        trace.blocker("plots-excluded", "B.3.3", message, "Remeasure some of them.")
    elif excluded:
        trace.note(
            "plots-excluded", "B.3.3", f"these plots must be remeasured by the next report: {listing(excluded)}."
        )
    if again := set(excluded) & set(site.before.plots.excluded):
        message = f"these plots were excluded in the last period too: {listing(again)}."
        trace.blocker("excluded-plots-due", "B.3.3", message, "Remeasure and include them.")
    if oldest_visit is None:
        trace.not_shown("plot-age", "B.1.1.1", "the date on which every plot was measured", "Give the dates.")
    elif anniversary(oldest_visit, PLOT_VALID_YEARS) < site.end:
        message = f"plot data of {oldest_visit} is more than {PLOT_VALID_YEARS} years old."
        trace.blocker("plot-age", "B.1.1.1", message, f"Remeasure every plot older than {PLOT_VALID_YEARS} years.")


def check_field_data(site: Site, inventory: Inventory) -> None:
    plots, trees = inventory.plots, inventory.trees
    if inventory.too_small:
        message = f"stems too thin or short to be counted: {inventory.too_small:,}."
        site.trace.note("trees-too-small", "Table B.1", message)
    if len(trees) and trees[list(DEFECT_WEIGHTS)].isna().to_numpy().all():
        message = "no defect was read for any tree, so all count as whole. If the file has defects, check its headers."
        site.trace.note("no-defects", "Table B.1", message)
    if not plots["located"].all():
        message = f"these plots have no coordinates: {listing(plots.index[~plots['located']])}."
        site.trace.finding("plot-coordinates", "B.1.1.1", message, "Add the latitude and longitude of each centre.")
    unmeasured = trees["species"][trees["height_m"].isna()].value_counts(dropna=False)
    exempt = set(map(species_key, MANGROVES))
    if count := sum(count for name, count in unmeasured.items() if species_key(str(name)) not in exempt):
        message = f"trees with no height, other than the exempt mangroves: {count:,}."
        site.trace.finding("heights-missing", "Table B.1", message, "Measure them, or show the registry's exemption.")
    if (late := plots["visited"] > pd.Timestamp(anniversary(site.end, FIRST_INVENTORY_YEARS))).any():
        message = f"these plots are dated over two years after the period's end: {listing(plots.index[late])}."
        site.trace.blocker("plot-dates", "B.3", message, "Correct the dates, or use the measurements of the time.")


def check_baseline_dates(site: Site, inventory: Inventory) -> None:
    """A deferred reforestation inventory comes whenever its second full verification does."""
    earliest, latest = (anniversary(site.start, sign * FIRST_INVENTORY_YEARS) for sign in (-1, 1))
    visited = inventory.plots["visited"]
    outside = visited < pd.Timestamp(earliest)
    if site.before.method != "deferred":
        outside |= visited > pd.Timestamp(latest)
    if outside.any():
        message = f"these plots were not measured within two years of the start: {listing(visited.index[outside])}."
        site.trace.blocker("baseline-dates", "B.2", message, f"Use plots measured from {earliest} to {latest}.")


def reconcile(site: Site, inventory: Inventory, last: Inventory) -> None:
    """A plot never leaves the sample, and its trees change only with a new visit."""
    now, then = _summary(inventory), _summary(last)
    gone = set(then.index).union(site.before.plots.excluded) - set(now.index) - set(excluded_plots(site))
    if gone:
        message = f"these plots of the last inventory are missing: {listing(gone)}."
        site.trace.blocker("plots-removed", "B.1.1.1", message, "Put them back; an empty plot keeps one row.")
    both = now.join(then.add_suffix("_then"), how="inner")
    revisited = both["visited"] > both["visited_then"]
    changed = (both["dbh_cm"] - both["dbh_cm_then"]).abs() > SAME_DIAMETERS_CM
    dated = both["visited"].notna() & both["visited_then"].notna()
    stale = set(site.before.plots.excluded) & set(both.index[dated & ~revisited]) - set(excluded_plots(site))
    if stale:
        message = f"these plots were excluded in the last period and have not been remeasured: {listing(stale)}."
        site.trace.blocker("excluded-plots-due", "B.3.3", message, "Remeasure them and upload the whole inventory.")
    for doubtful, what in (
        (dated & ~revisited & (changed | (both["visited"] < both["visited_then"])), "changed without a later visit"),
        (revisited & ~changed & (both["dbh_cm"] > 0), "have a later date but the same diameters"),
    ):
        if doubtful.any():
            message = f"these plots {what}: {listing(both.index[doubtful])}."
            site.trace.finding("plot-data-changed", "B.3.1", message, "Compare them with the field sheets.")
    counts = [len(now) - len(both), int(revisited.sum()), int((~revisited).sum()), len(then) - len(both)]
    columns = ["New", "Remeasured", "Not revisited", "Absent"]
    site.trace.breakdown("plot-changes", "Plots since the last inventory", columns, [counts])


def _summary(inventory: Inventory) -> pd.DataFrame:
    diameters: np.ndarray = sum_by(inventory.trees["position"], inventory.trees["dbh_cm"], len(inventory.plots))
    return inventory.plots[["visited"]].assign(dbh_cm=diameters)
