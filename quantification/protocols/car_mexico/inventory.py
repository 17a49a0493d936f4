"""An area's stock by the nested-plot inventory (Appendix B)."""

from datetime import date

import numpy as np
import pandas as pd

from quantification.errors import InputError
from quantification.forestry.sampling import CONFIDENCE_90, Estimate, sample_mean
from quantification.messages import say, say_in
from quantification.protocols.car_mexico import plot_rules
from quantification.protocols.car_mexico.constants import (
    CARBON_SHARE,
    DECAY_BY_VIGOR,
    DEFECT_WEIGHTS,
    LARGE_PLOTS_PER_HECTARE,
    PLOT_VALID_YEARS,
    SMALL_PLOTS_PER_HECTARE,
)
from quantification.protocols.car_mexico.equations import Allometry
from quantification.protocols.car_mexico.growth import Growth, estimate_growth, years_until
from quantification.protocols.car_mexico.names import listing
from quantification.protocols.car_mexico.plots import Inventory, read_inventory, sum_by
from quantification.protocols.car_mexico.site import Site, Stock
from quantification.protocols.car_mexico.state import PlotHistory, Upload
from quantification.protocols.car_mexico.tables import PLOTS
from quantification.units import CO2_PER_CARBON, KG_PER_TONNE

# With an upload a year, a plot's previous visit is never further back than this.
UPLOADS_KEPT = PLOT_VALID_YEARS + 1
MOST_PLOTS_LISTED = 300
TREE_FORMULA = say(
    "mean over plots of Σ biomass_kg / {kg} × {carbon} × {co2} × (1 − defect) "
    "× decay × ({large} from 30 cm, else {small})",
    kg=KG_PER_TONNE,
    carbon=CARBON_SHARE,
    co2=CO2_PER_CARBON,
    large=LARGE_PLOTS_PER_HECTARE,
    small=SMALL_PLOTS_PER_HECTARE,
)


def plot_stock(site: Site) -> Stock:
    uploads = _uploads(site)
    try:
        return _plot_stock(site, uploads)
    except InputError as error:
        if any(problem.field for problem in error.problems):
            raise
        raise error.under(f"areas.{site.area.name}.plots") from None


def _uploads(site: Site) -> list[Upload]:
    """The current inventory is last."""
    earlier = site.before.plots.uploads
    if site.report.chosen_method == "grown":
        if site.before.method not in ("plots", "grown") or not earlier:
            raise site.error("method", say("The last period had no uploaded inventory to grow. Upload the plots."))
        return earlier
    if site.report.plots is None:
        raise site.error("plots", say("Record the plots here, or upload their inventory."))
    upload = Upload(table=site.report.plots, measured_on=site.report.measured_on)
    return earlier if earlier[-1:] == [upload] else [*earlier[-UPLOADS_KEPT:], upload]


def _plot_stock(site: Site, uploads: list[Upload]) -> Stock:
    inventories = [read_inventory(site.step.earlier_table(old.table, PLOTS), old) for old in uploads[:-1]]
    inventory = read_inventory(site.step.table(uploads[-1].table, PLOTS), uploads[-1])
    used = _plots_used(site, inventory, inventories)
    oldest = _check_plots(site, inventory, used)
    if site.before.plots.uploads:
        plot_rules.reconcile(site, inventory, inventory if uploads == site.before.plots.uploads else inventories[-1])
    allometry, growth = Allometry(site, inventory), estimate_growth(site, inventory, inventories)
    _check_growth(site, growth, used)
    excluded, equations = plot_rules.excluded_plots(site), _equations_kept(site, allometry)
    site.carry(plots=PlotHistory(uploads=uploads, excluded=excluded, oldest_visit=oldest, equations=equations))
    baseline = None
    if site.needs_baseline:
        plot_rules.check_baseline_dates(site, inventory)
        at_start = _per_plot(inventory, _per_hectare(allometry, growth, site.start))
        baseline = _trace_stock(site, "baseline", say("at the start"), site.start, at_start).value * site.area.hectares
    by_tree = _per_hectare(allometry, growth, site.end)
    results: dict[str, np.ndarray] = {
        say("Stock at the period's end (t CO2e/ha)"): by_tree,
        say("Plot is used"): inventory.per_tree(used),
    }
    site.step.trace.per_tree(inventory.file, inventory.trees, results, scope=site.area.name)
    by_plot = _per_plot(inventory, by_tree)
    mean = _trace_stock(site, "stock", say("at the period's end"), site.end, by_plot[used])
    _break_down(site, allometry, growth, by_tree, used)
    _list_plots(site, inventory, by_plot, used)
    return Stock(mean.value * site.area.hectares, _trace_error(site, mean), baseline)


def _plots_used(site: Site, inventory: Inventory, earlier: list[Inventory]) -> np.ndarray:
    known = set(inventory.plots.index).union(*(old.plots.index for old in earlier))
    for index, given in enumerate(site.report.excluded_plots):
        if given.plot.strip() not in known:
            raise site.error(
                f"excluded_plots.{index}.plot", say('The inventory has no plot "{plot}".', plot=given.plot)
            )
    used = ~inventory.plots.index.isin(plot_rules.excluded_plots(site))
    if used.sum() < 2:
        raise InputError(say("A sampling error needs at least two plots that are not excluded."), file=inventory.file)
    return used


def _check_plots(site: Site, inventory: Inventory, used: np.ndarray) -> date | None:
    """Returns the date of the oldest plot in use, if all have dates."""
    visited = inventory.plots["visited"][used]
    oldest = None if visited.isna().any() else visited.min().date()
    plot_rules.check_sample(site, len(visited) + len(site.report.excluded_plots), oldest)
    plot_rules.check_field_data(site, inventory)
    return oldest


def _check_growth(site: Site, growth: Growth, used: np.ndarray) -> None:
    unknown = np.isnan(growth.dbh_cm) & growth.inventory.per_tree(used)
    years = years_until(growth.inventory, site.end)[unknown]
    if later := int((years < 0).sum()):
        message = say(
            "trees measured after the period's end, with no increment to back-cast them by: {later:,}.", later=later
        )
        site.trace.finding(
            "no-increments", "B.3.2", message, say("Core trees of their class, or show that it is immaterial.")
        )
    if earlier := int((years > 0).sum()):
        message = say(
            "live trees that keep their measured size, as their class has no increment: {earlier:,}.", earlier=earlier
        )
        site.trace.note("no-increments", "B.3.2", message)


def _equations_kept(site: Site, allometry: Allometry) -> dict[str, str]:
    before, now = site.before.plots.equations, {name: formula.digest for name, formula in allometry.by_species.items()}
    if changed := [name for name, digest in now.items() if before.get(name, digest) != digest]:
        message = say(
            "the equation has changed for {changed}, so part of the change in stock is not growth.",
            changed=listing(changed),
        )
        site.trace.finding(
            "equation-changed", "B.1.2", message, say("Disallow any credits that only the change earns.")
        )
    return before | now


def _per_hectare(allometry: Allometry, growth: Growth, day: date) -> np.ndarray:
    """Each tree's t CO2e a hectare. It stays on the subplot where it was measured, whatever size it is grown to."""
    trees = growth.inventory.trees
    gross = allometry.biomass_kg(*growth.sizes_on(day)) / KG_PER_TONNE * CARBON_SHARE * CO2_PER_CARBON
    defect = sum(weight * trees[third].astype(float).fillna(0) / 100 for third, weight in DEFECT_WEIGHTS.items())
    decay = trees["vigor"].map(DECAY_BY_VIGOR).fillna(1)
    expansion = np.where(trees["large"], LARGE_PLOTS_PER_HECTARE, SMALL_PLOTS_PER_HECTARE)
    return gross * np.asarray((1 - defect) * decay, dtype=float) * expansion


def _per_plot(inventory: Inventory, by_tree: np.ndarray) -> np.ndarray:
    return sum_by(inventory.trees["position"], by_tree, len(inventory.plots))


def _trace_stock(site: Site, name: str, when: str, day: date, by_plot: np.ndarray) -> Estimate:
    mean = sample_mean(by_plot)
    site.trace.line(
        f"{name}_tco2e_per_hectare",
        say("Mean stock of the plots {when}", when=when),
        mean.value,
        "t CO2e/ha",
        basis="stock",
        formula=TREE_FORMULA,
        inputs={"plots": len(by_plot), "empty_plots": (by_plot == 0).sum(), "trees_sized_for": day},
        clause=say("Tables B.2, B.3 and B.7"),
        ruling=say(
            "Biomass is in kg, with no roots added; a 30 cm tree is on the large plot; an empty plot counts as 0."
        ),
    )
    site.trace.line(
        f"{name}_tco2e",
        say("Stock in trees {when}", when=when),
        mean.value * site.area.hectares,
        "t CO2e",
        basis="stock",
        formula="tco2e_per_hectare × hectares",
        inputs={"tco2e_per_hectare": mean.value, "hectares": site.area.hectares},
        clause=say("Table B.3"),
    )
    return mean


def _trace_error(site: Site, mean: Estimate) -> float:
    return site.trace.line(
        "sampling_error_pct",
        say("Sampling error at 90% confidence"),
        mean.error_pct,
        "%",
        formula=f"100 × {CONFIDENCE_90} × standard_error / mean",
        inputs={"standard_error": mean.standard_error, "mean": mean.value},
        clause="B.1.3",
        ruling=say("The standard error uses the sample standard deviation and no finite-population correction."),
    )


def _break_down(site: Site, allometry: Allometry, growth: Growth, by_tree: np.ndarray, used: np.ndarray) -> None:
    counted, size = growth.inventory.per_tree(used), len(allometry.formulas)
    index, tonnes = allometry.index[counted], by_tree[counted] * site.area.hectares / used.sum()
    outside = allometry.outside_range(growth.sizes_on(site.end)[0])[counted]
    totals = zip(allometry.formulas, np.bincount(index, minlength=size), sum_by(index, tonnes, size), strict=True)
    rows = [
        [formula.taxon, listing(allometry.species_of(formula)), str(formula), formula.source, trees, stock]
        for formula, trees, stock in totals
    ]
    columns = [
        say("Equation"),
        say("Used for"),
        say("Dry biomass of a tree (kg)"),
        say("Source"),
        say("Trees"),
        say("Stock at the period's end (t CO2e)"),
    ]
    site.trace.breakdown("equations", say("Stock by equation"), columns, rows)
    if outside.any():
        stock = np.sort(tonnes[outside]).sum()
        message = say(
            "trees outside their equation's diameters: {outside:,}, standing for {stock:,.1f} t CO2e.",
            outside=outside.sum(),
            stock=stock,
        )
        site.trace.note("outside-equation-range", "B.1.2", message)


def _list_plots(site: Site, inventory: Inventory, by_plot: np.ndarray, used: np.ndarray) -> None:
    if len(by_plot) > MOST_PLOTS_LISTED:
        return
    visits = [None if pd.isna(day) else day.date() for day in inventory.plots["visited"]]
    trees = np.bincount(inventory.trees["position"], minlength=len(by_plot))
    excluded = [say("no") if counts else say("yes") for counts in used]
    rows = zip(inventory.plots.index, visits, trees, by_plot, excluded, strict=True)
    columns = [
        say("Plot"),
        say("Measured on"),
        say("Trees"),
        say("Stock at the period's end (t CO2e/ha)"),
        say_in("plot", "Excluded"),
    ]
    site.trace.breakdown("plots", say("Stock by plot"), columns, sorted(rows, key=lambda row: (len(row[0]), row[0])))
