"""Section 10.1.C: the mean stock and its standard error, from an uploaded inventory of equal plots."""

import numpy as np
import pandas as pd

from quantification.errors import InputError
from quantification.forestry.forest_allometry import (
    FOREST_EQUATIONS,
    FOREST_SPECIES,
    ForestEquations,
    above_ground_tco2e,
)
from quantification.forestry.sampling import Estimate, sample_mean
from quantification.messages import joined, say, say_count
from quantification.protocols.cfc_preservation.constants import ACRE_TOLERANCE
from quantification.protocols.cfc_preservation.period import PLOT_TREES, PreservationStep, Stock
from quantification.protocols.cfc_shared.uploads import read_upload
from quantification.protocols.cfc_shared.zones import tree_types_of

CLAUSE = "10.1.C"
# Plot totals are summed as whole milligrams, so that the order of rows cannot move the last digit.
MG_PER_TONNE = 10**9


def estimate_stock(step: PreservationStep, stock: Stock) -> tuple[Estimate, pd.DataFrame]:
    """The project's stock, and its live trees by type and diameter."""
    assert stock.plot_acres
    ref, rows = read_upload(step, stock.plots, PLOT_TREES, "plots")
    plot_count = count_plots(rows, stock.plot_acres, step.project.acres, ref.file)
    live = rows[rows["dbh_cm"].notna() & (rows["status"].isna() | (rows["status"] == "alive"))]
    if dead := int((rows["status"] == "dead").sum()):
        message = say_count(
            "{count:,} dead tree counts as 0: the equations are for live trees.",
            "{count:,} dead trees count as 0: the equations are for live trees.",
            dead,
        )
        step.trace.note("dead-trees", CLAUSE, message)
    tree_mg = _tree_mg(step, live)
    step.trace.per_tree(ref.file, live, {say("Stock above ground (t CO2e)"): tree_mg / MG_PER_TONNE})
    by_plot = tree_mg.groupby(live["plot"], observed=True).sum().to_numpy() / MG_PER_TONNE
    per_plot = sample_mean(np.pad(by_plot, (0, plot_count - len(by_plot))))
    estimate = per_plot.times(step.project.acres / stock.plot_acres)
    inputs = {"plots": plot_count, "plot_acres": stock.plot_acres, "project_acres": step.project.acres}
    step.trace.line(
        "mean_tco2e",
        say("Mean stock"),
        estimate.value,
        "t CO2e",
        basis="stock",
        formula=say(
            "mean_plot_tco2e / plot_acres × project_acres; a tree holds exp(b0 + b1 ln dbh_cm) kg × 0.5 × 3.67"
        ),
        inputs={"mean_plot_tco2e": per_plot.value, "live_trees": len(live), **inputs},
        clause=CLAUSE,
        ruling=say("Only live trees count, above ground, and an empty plot counts as 0."),
    )
    step.trace.line(
        "standard_error_tco2e",
        say("Standard error of the stock"),
        estimate.standard_error,
        "t CO2e",
        basis="stock",
        formula="plot_deviation_tco2e / √plots / plot_acres × project_acres",
        inputs={"plot_deviation_tco2e": per_plot.standard_error * plot_count**0.5, **inputs},
        clause=CLAUSE,
        ruling=say("The sample standard deviation is used, with no finite-population correction."),
    )
    types = tree_types_of(live["species"], step.project.climate_zone)
    each = step.project.acres / (plot_count * stock.plot_acres)
    return estimate, pd.DataFrame({"tree_type": types, "trees": each, "dbh_cm": live["dbh_cm"]}).dropna()


def count_plots(rows: pd.DataFrame, plot_acres: float, project_acres: float, file: str) -> int:
    if (plots := rows["plot"].nunique()) < 2:
        raise InputError(say("A standard error needs at least two plots."), field="plots", file=file)
    if plots * plot_acres > project_acres + ACRE_TOLERANCE:
        message = say(
            "{plots:,} plots of this size would cover more than the project's {acres:g} acres.",
            plots=plots,
            acres=project_acres,
        )
        raise InputError(message, field="plot_acres")
    return plots


def _tree_mg(step: PreservationStep, live: pd.DataFrame) -> pd.Series:
    equations, names = _equations(step, live["species"])
    dbh_cm = live["dbh_cm"].to_numpy(float)
    used = equations[["b0", "b1", "d_min_cm", "d_max_cm", "identified"]].iloc[names]
    mg = np.rint(above_ground_tco2e(dbh_cm, used) * MG_PER_TONNE).astype(np.int64)
    if unknown := int((~used["identified"].to_numpy(bool)).sum()):
        message = say_count(
            "{count:,} tree is of no listed species or genus, and uses the equation for unidentified trees.",
            "{count:,} trees are of no listed species or genus, and use the equation for unidentified trees.",
            unknown,
        )
        step.trace.note("species-unknown", CLAUSE, message)
    if oversized := int((dbh_cm > used["d_max_cm"].to_numpy(float)).sum()):
        message = say_count(
            "{count:,} tree is larger than its equation is valid for, and counts as its largest size.",
            "{count:,} trees are larger than their equation is valid for, and count as its largest size.",
            oversized,
        )
        step.trace.note("diameter-capped", CLAUSE, message)
    equations = equations.assign(
        trees=np.bincount(names, minlength=len(equations)),
        mg=pd.Series(mg).groupby(names).sum().reindex(equations.index, fill_value=0),
    )
    totals = equations[equations["trees"] > 0].groupby(["group", "b0", "b1"], as_index=False)[["trees", "mg"]].sum()
    step.trace.breakdown(
        "equations",
        say("Live trees on the plots, by equation"),
        [say("Species group"), "b0", "b1", say("Trees"), say("Stock on the plots (t CO2e)")],
        totals.assign(mg=totals["mg"] / MG_PER_TONNE).itertuples(index=False),
    )
    return pd.Series(mg, index=live.index)


def _equations(step: PreservationStep, species: pd.Series) -> tuple[pd.DataFrame, np.ndarray]:
    """An equation for each distinct name, and each tree's place among them."""
    equation_table, species_table = step.reference(FOREST_EQUATIONS), step.reference(FOREST_SPECIES)
    forest = ForestEquations(equation_table, species_table)
    places, names = pd.factorize(species, sort=True, use_na_sentinel=False)
    rows, codes = [], []
    for name in names:
        listed, identified = forest.species_row(None if pd.isna(name) else name)
        if identified and name.split()[0].isdigit():
            codes.append(say("{code} as {species}", code=name, species=listed["species"]))
        equation = forest.equation_of(step.rely_on(species_table, listed))
        rows.append({**step.rely_on(equation_table, equation), "identified": identified})
    if codes:
        message = say(
            "Numbers in the species column were read as Forest Service (FIA) codes: {codes}.", codes=joined(codes, ", ")
        )
        step.trace.finding(
            "species-codes", CLAUSE, message, say("Confirm each, or write the species' names in the file.")
        )
    return pd.DataFrame(rows, columns=["group", "b0", "b1", "d_min_cm", "d_max_cm", "identified"]), places
