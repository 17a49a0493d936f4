"""What a row's faults mean: it counts, counts without a value, counts as an empty site, or is set aside."""

import math

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.intake.cleaning import EMPTY_SITES, Cleaner
from quantification.intake.extract import Reason
from quantification.intake.spec import Column
from quantification.intake.values.cells import category, flags, is_among
from quantification.intake.values.choices import ChoiceMatcher
from quantification.intake.verdicts import Verdicts
from quantification.intake.wording import quoted
from quantification.messages import listed, say

# A tree counts without these. Any other bad value, such as a defect, could raise its credit if it were dropped.
_DISPENSABLE = ("height", "date", "latitude", "longitude")
_NO_TREE_TO_MEASURE = ["dead", "stump", "vacant", "removed"]
_TOO_MANY_CELLS = say("The row has more cells than there are headers: look for a separator inside a value.")


def judge(clean: Cleaner) -> tuple[Verdicts, np.ndarray]:
    """The verdicts, and which rows are sites with no tree."""
    spec, verdicts = clean.spec, Verdicts(clean.raw)
    verdicts.set_aside(flags(clean.raw.overflow.is_valid()), Reason.TOO_MANY_CELLS, None, _TOO_MANY_CELLS)
    _dead_trees(clean)
    empty = _empty_sites(clean, verdicts)
    _unlabelled_total(clean, verdicts)
    dropped = []
    for fault in clean.faults:
        if fault.column.kind in _DISPENSABLE and not fault.column.required:
            dropped.append(fault)
        else:
            waived = empty if fault.column.kind == "diameter" else False
            verdicts.set_aside(fault.rows & ~np.asarray(waived), fault.reason, fault.header, fault.demand)
    for column in spec.columns:
        if column.required and not column.blank_ok and column.name in clean.blank:
            _require(column, clean, empty, verdicts)
    if either := [name for name in spec.one_of if name in clean.blank]:
        neither = np.logical_and.reduce([clean.blank[name] for name in either])
        labels = listed((quoted(spec.column(name).label) for name in spec.one_of), "or")
        demand = say("Each row needs {column}.", column=labels)
        verdicts.set_aside(neither & ~empty, Reason.MISSING, clean.mapping.columns[either[0]], demand)
    for fault in dropped:
        what = say("{header} was left blank where it could not be used", header=quoted(fault.header.name))
        clean.inquiry.note_rows(what, clean.raw.rows[fault.rows & verdicts.counted], fault.demand)
    return verdicts, empty


def _unlabelled_total(clean: Cleaner, verdicts: Verdicts) -> None:
    """A bare sum below the diameters would otherwise count as a giant of unknown species."""
    read = [column for column in clean.spec.columns if column.name in clean.blank]
    diameter = next((column.name for column in read if column.kind == "diameter"), None)
    names = [column for column in read if column.kind in ("text", "species") and not column.fill_down]
    if diameter is None or len(clean.raw.rows) < 3 or not all(clean.blank[column.name][-1] for column in names):
        return
    sizes = clean.columns[diameter]
    last = sizes[-1].as_py()
    if last and math.isclose(last, pc.sum(sizes[:-1], min_count=2).as_py() or 0, rel_tol=1e-6):
        verdicts.set_aside(np.arange(len(sizes)) == len(sizes) - 1, Reason.TOTAL, clean.mapping.columns[diameter])


def _require(column: Column, clean: Cleaner, empty: np.ndarray, verdicts: Verdicts) -> None:
    missing, header = clean.blank[column.name], clean.mapping.columns[column.name]
    if column.kind != "text":
        missing = missing & ~empty
    if column.kind == "diameter":
        verdicts.set_aside(missing, Reason.NO_DIAMETER, header, say("A standing tree needs a diameter above 0."))
    else:
        verdicts.set_aside(
            missing, Reason.MISSING, header, say("Each row needs {column}.", column=quoted(column.label))
        )


def _dead_trees(clean: Cleaner) -> None:
    """Asset registers keep a tree "Active" until it is felled, and record its death as a condition."""
    for header, rows in clean.called_dead if "status" in clean.columns else ():
        overruled = rows & ~is_among(clean.columns["status"], _NO_TREE_TO_MEASURE)
        _set_status(clean, "dead", overruled)
        what = say("Read as dead, as {header} says", header=quoted(header.name))
        clean.inquiry.note_rows(what, clean.raw.rows[overruled])


def _empty_sites(clean: Cleaner, verdicts: Verdicts) -> np.ndarray:
    spec, empty = clean.spec, np.zeros(len(clean.raw.rows), bool)
    for kind, header, rows in clean.signs:
        _set_status(clean, kind, rows & ~empty)
        empty |= rows
        if not spec.keep_empty_sites:
            verdicts.set_aside(rows, EMPTY_SITES[kind], header)
    diameter = next((column.name for column in spec.columns if column.kind == "diameter"), None)
    if diameter is None or diameter not in clean.blank:
        return empty
    if empty.any():
        clean.columns[diameter] = pc.if_else(pa.array(empty), None, clean.columns[diameter])
    if spec.keep_empty_sites:
        empty |= clean.blank[diameter] & _have_no_tree(clean)
        clean.inquiry.note_rows(say("Counted as a site or plot with no tree"), clean.raw.rows[empty])
    return empty


def _have_no_tree(clean: Cleaner) -> np.ndarray:
    """Of rows with no diameter: those whose status says so, and those with neither a status nor a species."""
    size = len(clean.raw.rows)
    species = next((column.name for column in clean.spec.columns if column.kind == "species"), "")
    unnamed = clean.blank.get(species, np.zeros(size, bool))
    if "status" not in clean.blank:
        return unnamed
    return is_among(clean.columns["status"], _NO_TREE_TO_MEASURE) | (unnamed & clean.blank["status"])


def _set_status(clean: Cleaner, kind: str, rows: np.ndarray) -> None:
    """A stump that shows only in the species gets the status too, so that the next period can see that it went."""
    if "status" not in clean.columns or not (meaning := ChoiceMatcher(clean.spec.column("status")).match(kind)):
        return
    status = clean.columns["status"]
    names = [*status.dictionary.to_pylist(), None, meaning]
    codes = np.where(rows, len(names) - 1, status.indices.fill_null(len(names) - 2).to_numpy())
    clean.columns["status"] = category(names, codes)
