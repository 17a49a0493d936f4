"""Rules on an area's plots: their number, their age, exclusions, and continuity with the last inventory."""

from datetime import date

import numpy as np
import pandas as pd

from quantification.messages import say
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
        trace.not_shown("plot-count", "B.1.1", say("the number of plots"), say("Give the number of plots sampled."))
    elif plots < MIN_PLOTS:
        message = say("the inventory has {plots} plots, and needs at least {least}.", plots=plots, least=MIN_PLOTS)
        trace.blocker("plot-count", "B.1.1", message, say("Measure more plots, in the order in which they were drawn."))
    if plots is not None and len(excluded) > round(MAX_EXCLUDED_SHARE * plots, 6):
        message = say(
            "{count} of {plots} plots are excluded, which is more than {most:.0%}.",
            count=len(excluded),
            plots=plots,
            most=MAX_EXCLUDED_SHARE,
        )
        trace.blocker("plots-excluded", "B.3.3", message, say("Remeasure some of them."))
    elif excluded:
        trace.note(
            "plots-excluded",
            "B.3.3",
            say("these plots must be remeasured by the next report: {excluded}.", excluded=listing(excluded)),
        )
    if again := set(excluded) & set(site.before.plots.excluded):
        message = say("these plots were excluded in the last period too: {again}.", again=listing(again))
        trace.blocker("excluded-plots-due", "B.3.3", message, say("Remeasure and include them."))
    if oldest_visit is None:
        trace.not_shown("plot-age", "B.1.1.1", say("the date on which every plot was measured"), say("Give the dates."))
    elif anniversary(oldest_visit, PLOT_VALID_YEARS) < site.end:
        message = say(
            "plot data of {day} is more than {years} years old.",
            day=oldest_visit,
            years=PLOT_VALID_YEARS,
        )
        trace.blocker(
            "plot-age",
            "B.1.1.1",
            message,
            say("Remeasure every plot older than {years} years.", years=PLOT_VALID_YEARS),
        )


def check_field_data(site: Site, inventory: Inventory) -> None:
    plots, trees = inventory.plots, inventory.trees
    if inventory.too_small:
        message = say("stems too thin or short to be counted: {count:,}.", count=inventory.too_small)
        site.trace.note("trees-too-small", say("Table B.1"), message)
    if len(trees) and trees[list(DEFECT_WEIGHTS)].isna().to_numpy().all():
        message = say(
            "no defect was read for any tree, so all count as whole. If the file has defects, check its headers."
        )
        site.trace.note("no-defects", say("Table B.1"), message)
    if not plots["located"].all():
        message = say("these plots have no coordinates: {plots}.", plots=listing(plots.index[~plots["located"]]))
        site.trace.finding(
            "plot-coordinates", "B.1.1.1", message, say("Add the latitude and longitude of each centre.")
        )
    unmeasured = trees["species"][trees["height_m"].isna()].value_counts(dropna=False)
    exempt = set(map(species_key, MANGROVES))
    if count := sum(count for name, count in unmeasured.items() if species_key(str(name)) not in exempt):
        message = say("trees with no height, other than the exempt mangroves: {count:,}.", count=count)
        site.trace.finding(
            "heights-missing", say("Table B.1"), message, say("Measure them, or show the registry's exemption.")
        )
    if (late := plots["visited"] > pd.Timestamp(anniversary(site.end, FIRST_INVENTORY_YEARS))).any():
        message = say(
            "these plots are dated over two years after the period's end: {plots}.", plots=listing(plots.index[late])
        )
        site.trace.blocker("plot-dates", "B.3", message, say("Correct the dates, or use the measurements of the time."))


def check_baseline_dates(site: Site, inventory: Inventory) -> None:
    """A deferred reforestation inventory comes whenever its second full verification does."""
    earliest, latest = (anniversary(site.start, sign * FIRST_INVENTORY_YEARS) for sign in (-1, 1))
    visited = inventory.plots["visited"]
    outside = visited < pd.Timestamp(earliest)
    if site.before.method != "deferred":
        outside |= visited > pd.Timestamp(latest)
    if outside.any():
        message = say(
            "these plots were not measured within two years of the start: {plots}.",
            plots=listing(visited.index[outside]),
        )
        site.trace.blocker(
            "baseline-dates",
            "B.2",
            message,
            say("Use plots measured from {earliest} to {latest}.", earliest=earliest, latest=latest),
        )


def reconcile(site: Site, inventory: Inventory, last: Inventory) -> None:
    """A plot never leaves the sample, and its trees change only with a new visit."""
    now, then = _summary(inventory), _summary(last)
    gone = set(then.index).union(site.before.plots.excluded) - set(now.index) - set(excluded_plots(site))
    if gone:
        message = say("these plots of the last inventory are missing: {gone}.", gone=listing(gone))
        site.trace.blocker("plots-removed", "B.1.1.1", message, say("Put them back; an empty plot keeps one row."))
    both = now.join(then.add_suffix("_then"), how="inner")
    revisited = both["visited"] > both["visited_then"]
    changed = (both["dbh_cm"] - both["dbh_cm_then"]).abs() > SAME_DIAMETERS_CM
    dated = both["visited"].notna() & both["visited_then"].notna()
    stale = set(site.before.plots.excluded) & set(both.index[dated & ~revisited]) - set(excluded_plots(site))
    if stale:
        message = say(
            "these plots were excluded in the last period and have not been remeasured: {stale}.", stale=listing(stale)
        )
        site.trace.blocker(
            "excluded-plots-due", "B.3.3", message, say("Remeasure them and upload the whole inventory.")
        )
    altered = dated & ~revisited & (changed | (both["visited"] < both["visited_then"]))
    redated = revisited & ~changed & (both["dbh_cm"] > 0)
    for doubtful, message in (
        (altered, say("these plots changed without a later visit: {plots}.", plots=listing(both.index[altered]))),
        (
            redated,
            say("these plots have a later date but the same diameters: {plots}.", plots=listing(both.index[redated])),
        ),
    ):
        if doubtful.any():
            site.trace.finding("plot-data-changed", "B.3.1", message, say("Compare them with the field sheets."))
    counts = [len(now) - len(both), int(revisited.sum()), int((~revisited).sum()), len(then) - len(both)]
    columns = [say("New plots"), say("Plots remeasured"), say("Plots not revisited"), say("Plots absent")]
    site.trace.breakdown("plot-changes", say("Plots since the last inventory"), columns, [counts])


def _summary(inventory: Inventory) -> pd.DataFrame:
    diameters: np.ndarray = sum_by(inventory.trees["position"], inventory.trees["dbh_cm"], len(inventory.plots))
    return inventory.plots[["visited"]].assign(dbh_cm=diameters)
