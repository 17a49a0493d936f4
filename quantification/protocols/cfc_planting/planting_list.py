"""From a planting list to the sites that count, each with its tree type."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from quantification.errors import InputError
from quantification.forestry.spatial import nearest_neighbour_m
from quantification.forestry.species import lookup
from quantification.messages import joined, say, say_count
from quantification.protocols.cfc_planting.constants import MINIMUM_SPACING_FT, milestone_clause
from quantification.protocols.cfc_planting.inputs import PlantingStep
from quantification.protocols.cfc_planting.tables import LIVE, PLANTING_LIST
from quantification.protocols.cfc_shared.uploads import read_upload
from quantification.protocols.cfc_shared.zones import tree_types_of
from quantification.protocols.inputs import TableRef
from quantification.units import M_PER_FOOT

NAMES_SHOWN = 5


@dataclass(frozen=True)
class PlantingList:
    ref: TableRef
    # The list's rows, plus `sites` (how many a row stands for), `species_type`, `type` and `standing`.
    rows: pd.DataFrame
    # The rows that are credited: standing, typed, and one for each site id.
    counted: pd.DataFrame

    def sites_by_type(self) -> dict[str, int]:
        totals = self.counted.groupby("type", observed=True)["sites"].sum()
        return {str(tree_type): int(total) for tree_type, total in totals.items() if total}

    @property
    def names_every_site(self) -> bool:
        return bool((self.counted["site_id"].notna() & (self.counted["sites"] == 1)).all())


def sort_out(ref: TableRef, rows: pd.DataFrame, zone: str | None, field: str) -> PlantingList:
    species_type = tree_types_of(rows["species"], zone)
    counts = rows["count"].astype(float)
    rows = rows.assign(
        # In a list of counts a blank is a species that was not planted, as on the protocol's own form.
        sites=counts.fillna(0 if counts.notna().any() and rows["site_id"].isna().all() else 1),
        species_type=species_type,
        type=rows["tree_type"].astype(species_type.dtype).fillna(species_type),
        standing=rows["removed_on"].isna() & (rows["status"].isna() | rows["status"].isin(LIVE)),
    )
    standing = _one_tree_a_site(rows[rows["standing"] & (rows["sites"] > 0)], ref.file, field)
    return PlantingList(ref, rows, standing[standing["type"].notna()])


def require_trees(listed: PlantingList, field: str) -> None:
    if listed.counted.empty:
        message = say(
            "No standing tree has a known species or a tree type. Check the names, or add a tree type column."
        )
        raise InputError(message, field=field, file=listed.ref.file)


def read_new_list(step: PlantingStep, given: TableRef | None, field: str) -> PlantingList:
    """Sorts out a list that this period brings, and says what was left out or needs a look."""
    ref, rows = read_upload(step, given, PLANTING_LIST, field)
    listed = sort_out(ref, rows, step.project.climate_zone, field)
    require_trees(listed, field)
    _note_uncounted(step, listed)
    _note_missing_columns(step, listed)
    _check_types(step, listed.counted)
    _check_dates(step, listed.counted)
    _check_locations(step, listed.counted)
    return listed


def _one_tree_a_site(standing: pd.DataFrame, file: str, field: str) -> pd.DataFrame:
    """Of several trees on one site, the last planted has replaced the others. A row with a count is not one site."""
    single = standing["site_id"].notna() & (standing["sites"] == 1)
    shared = single & standing["site_id"].where(single).duplicated(keep=False)
    if not shared.any():
        return standing
    rivals = standing[shared]
    planted = pd.to_datetime(rivals["planted_on"]).fillna(pd.Timestamp("1800-01-01"))
    latest = rivals[planted == planted.groupby(rivals["site_id"]).transform("max")]
    latest = latest.sort_values(["latitude", "longitude", "row"]).drop_duplicates(["site_id", "type"])
    if not (unclear := latest[latest["site_id"].duplicated()]).empty:
        first = unclear.iloc[0]
        raise InputError(
            say(
                'Site "{site_id}" has standing trees of two types. Give the earlier tree\'s removal date, or '
                "each tree its own site id.",
                site_id=first["site_id"],
            ),
            field=field,
            file=file,
            row=int(first["row"]),
        )
    return pd.concat([standing[~shared], latest])


def _some_of(names: pd.Series) -> str:
    distinct = [*sorted(names.dropna().unique()), *([say("no species")] if names.isna().any() else [])]
    shown = joined(distinct[:NAMES_SHOWN], ", ")
    if (more := len(distinct) - NAMES_SHOWN) > 0:
        return say("{names} and {count:,} more", names=shown, count=more)
    return shown


def _sites(rows: pd.DataFrame) -> int:
    return int(rows["sites"].sum())


def _note_uncounted(step: PlantingStep, listed: PlantingList) -> None:
    rows, clause = listed.rows, say("Part Three, 1")
    untyped = rows[rows["standing"] & rows["type"].isna() & (rows["sites"] > 0)]
    if not untyped.empty:
        message = say_count(
            "{count:,} tree is not counted, as it has none of the nine tree types: {species}. "
            "Correct the name or give the tree type. Palms have no index.",
            "{count:,} trees are not counted, as they have none of the nine tree types: {species}. "
            "Correct the name or give the tree type. Palms have no index.",
            _sites(untyped),
            species=_some_of(untyped["species"]),
        )
        step.trace.note("no-tree-type", say("Part Two, 1.1"), message)
    if gone := int(rows.loc[~rows["standing"], "sites"].sum()):
        message = say_count(
            "{count:,} dead or removed tree is not counted. A replacement counts on its own row.",
            "{count:,} dead or removed trees are not counted. A replacement counts on its own row.",
            gone,
        )
        step.trace.note("trees-removed", clause, message)
    if repeated := int(rows.loc[rows["standing"] & rows["type"].notna(), "sites"].sum()) - _sites(listed.counted):
        message = say_count(
            "{count:,} row repeats a site id. Each site counts once, with the tree planted last.",
            "{count:,} rows repeat a site id. Each site counts once, with the tree planted last.",
            repeated,
        )
        step.trace.note("sites-repeated", clause, message)


def _note_missing_columns(step: PlantingStep, listed: PlantingList) -> None:
    if listed.rows[["count", "site_id", "latitude"]].isna().all(axis=None):
        message = say("The list has no counts, ids or coordinates, so each row was read as one tree.")
        step.trace.note("one-tree-a-row", say("Part Three, 4.2.1"), message)
    if step.project.method == "single-tree" and not listed.names_every_site:
        message = say("Not every site has its own row and id. The registry will need that to draw the later samples.")
        step.trace.note("sites-not-listed", "2.1.1.B", message)


def _check_types(step: PlantingStep, counted: pd.DataFrame) -> None:
    palms = [name for name in counted["species"].dropna().unique() if (known := lookup(name)) and known.wood == "palm"]
    other_type = counted["species_type"].notna() & (counted["species_type"] != counted["type"])
    differing = counted[other_type | counted["species"].isin(palms)]
    if not differing.empty:
        message = say_count(
            "{count:,} tree is listed under another tree type than its species has: {species}. "
            "The list's own type was used.",
            "{count:,} trees are listed under another tree type than their species has: {species}. "
            "The list's own type was used.",
            _sites(differing),
            species=_some_of(differing["species"]),
        )
        remedy = say("Justify the type, or leave it blank to use the species' type.")
        step.trace.finding("tree-type-differs", say("Part Two, 1.1"), message, remedy)


def _check_dates(step: PlantingStep, counted: pd.DataFrame) -> None:
    if step.period.milestone or (last := step.project.planting_date) is None:
        return
    if late := _sites(counted[pd.to_datetime(counted["planted_on"]) > pd.Timestamp(last)]):
        message = say_count(
            "{count:,} tree is dated after {last}, which the project gives as its last day of planting.",
            "{count:,} trees are dated after {last}, which the project gives as its last day of planting.",
            late,
            last=last,
        )
        remedy = say("Show that they replace earlier trees, correct the dates, or leave them for another project.")
        step.trace.finding("planted-late", say("Table C.1, 6"), message, remedy)


def _check_locations(step: PlantingStep, counted: pd.DataFrame) -> None:
    distances_m = nearest_neighbour_m(counted["latitude"].where(counted["sites"] == 1), counted["longitude"])
    located = ~np.isnan(distances_m)
    if step.project.method == "single-tree" and not located.all():
        message = say_count(
            "{count:,} site has no coordinates of its own in the list.",
            "{count:,} sites have no coordinates of their own in the list.",
            int(counted.loc[~located, "sites"].sum()),
        )
        remedy = say("List each site with its coordinates, or show the verifier an inventory that locates every tree.")
        step.trace.finding("sites-not-located", milestone_clause("single-tree", 0), message, remedy)
    # To the nearest foot, which is finer than a GPS reading.
    if crowded := int((np.round(distances_m / M_PER_FOOT) < MINIMUM_SPACING_FT).sum()):
        message = say(
            "By their coordinates, {count:,} trees are less than {feet} feet from another.",
            count=crowded,
            feet=MINIMUM_SPACING_FT,
        )
        step.trace.finding(
            "sites-too-close", "1", message, say("Correct the coordinates, or leave the closer trees out.")
        )
