"""A plot file as its plots and the trees that count on them (Table B.1)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from quantification.errors import InputError
from quantification.forestry.species import lookup
from quantification.intake.extract import ROW
from quantification.messages import joined, say
from quantification.protocols.car_mexico.constants import LARGE_DBH_CM, LARGE_MIN_HEIGHT_M, MIN_DBH_CM
from quantification.protocols.car_mexico.state import Upload
from quantification.protocols.car_mexico.tables import PLOTS

NUMBERS = ["dbh_cm", "height_m", "vigor", "increment_mm", "wood_density"]
# A limit must not be tipped by the last bit of a converted unit.
DECIMALS = 6


@dataclass(frozen=True)
class Inventory:
    file: str
    # Indexed by plot, in order: `visited` (NaT where undated) and `located`.
    plots: pd.DataFrame
    # The file's columns, with `position` of the tree's plot in `plots`, `large` and `wood`.
    trees: pd.DataFrame
    too_small: int

    def per_tree(self, of_plots: "pd.Series | np.ndarray") -> np.ndarray:
        return np.asarray(of_plots)[self.trees["position"].to_numpy()]


def sum_by(groups: "pd.Series | np.ndarray", values: "pd.Series | np.ndarray", size: int) -> np.ndarray:
    """Adds in order of size, so that the order of a file's rows cannot move the last digit."""
    amounts = np.asarray(values, dtype=float)
    order = np.argsort(amounts)
    return np.bincount(np.asarray(groups)[order], weights=amounts[order], minlength=size)


def mean_by(groups: "pd.Series | np.ndarray", values: "pd.Series | np.ndarray", size: int) -> np.ndarray:
    """NaN for a group with no values."""
    counts = np.bincount(np.asarray(groups), minlength=size)
    return sum_by(groups, values, size) / np.where(counts > 0, counts, np.nan)


def refuse_rows(rows: pd.DataFrame, faulty: "pd.Series | np.ndarray", file: str, column: str, message: str) -> None:
    if count := int(faulty.sum()):
        others = say("{count:,} rows have this fault.", count=count) if count > 1 else ""
        row = int(rows[ROW].to_numpy()[np.asarray(faulty)].min())
        raise InputError(joined([message, others]), file=file, row=row, column=PLOTS.column(column).label)


def read_inventory(rows: pd.DataFrame, upload: Upload) -> Inventory:
    file = upload.table.file
    position, names = pd.factorize(rows["plot"].astype("string"), sort=True)
    species = rows["species"].astype("category")
    woods = [known.wood if (known := lookup(name)) else "" for name in species.cat.categories]
    kinds = pd.Categorical([*woods, ""])
    rows = rows.astype(dict.fromkeys(NUMBERS, float)).assign(
        position=position, species=species, wood=kinds.take(species.cat.codes.to_numpy())
    )
    located = rows["latitude"].notna() & rows["longitude"].notna()
    plots = pd.DataFrame(
        {"visited": _visits(rows, upload), "located": np.bincount(position[located], minlength=len(names)) > 0},
        index=names,
    )
    trees = _measured_trees(rows, file)
    dbh = trees["dbh_cm"].round(DECIMALS)
    large = dbh >= LARGE_DBH_CM
    left_out = (dbh < MIN_DBH_CM) | (large & (trees["height_m"].round(DECIMALS) < LARGE_MIN_HEIGHT_M))
    return Inventory(file, plots, trees.assign(large=large)[~left_out].reset_index(drop=True), int(left_out.sum()))


def _visits(rows: pd.DataFrame, upload: Upload) -> np.ndarray:
    """A plot's date may be written on any or all of its rows."""
    dates = pd.to_datetime(rows["measured_on"]).astype("datetime64[s]")
    visited = dates.groupby(rows["position"]).min()
    differs = dates.to_numpy() > visited.to_numpy()[rows["position"]]
    message = say("This plot has another date on another row. Keep only its latest visit, under one date.")
    refuse_rows(rows, differs, upload.table.file, "measured_on", message)
    return (visited.fillna(pd.Timestamp(upload.measured_on)) if upload.measured_on else visited).to_numpy()


def _measured_trees(rows: pd.DataFrame, file: str) -> pd.DataFrame:
    measured = rows["dbh_cm"].notna()
    described = rows["vigor"].notna() | rows["height_m"].notna() | (rows["wood"] != "")
    message = say("This tree has no diameter. For a plot with no trees, leave the tree's columns blank.")
    refuse_rows(rows, described & ~measured, file, "dbh_cm", message)
    trees = rows[measured]
    refuse_rows(trees, trees["vigor"].isna(), file, "vigor", say("Every tree needs its vigor, from 1 to 5."))
    repeated = trees["tree"].notna() & trees.duplicated(["position", "tree"])
    message = say("This plot already has a tree of this number. Each stem that forks below breast height has its own.")
    refuse_rows(trees, repeated, file, "tree", message)
    return trees
