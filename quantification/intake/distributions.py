"""How a table's trees divide among species and diameters, for charts."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from quantification.intake.columns import TREE_ID, shared_form
from quantification.intake.spec import TableSpec
from quantification.intake.values.cells import flags, is_among

MOST_SPECIES = 12
MOST_CLASSES = 12
_CLASS_WIDTHS_CM = (1, 2, 5, 10, 20, 50)
# The classes are sized for this share of the trees, so that one giant does not press all others into the first.
_USUAL_SHARE = 0.99
_NO_TREE = ("stump", "vacant", "removed")


class SpeciesCount(NamedTuple):
    name: str
    trees: int


class SizeClass(NamedTuple):
    """From `lower_cm` to just under `upper_cm`."""

    lower_cm: int
    upper_cm: int
    trees: int


class Distributions:
    def __init__(self, columns: dict[str, pa.Array], spec: TableSpec, chosen: np.ndarray) -> None:
        """`columns` are the clean ones that the file has, and `chosen` the rows that count and are no empty site."""
        self._by_kind = {column.kind: columns[column.name] for column in spec.columns if column.name in columns}
        if "status" in columns:
            chosen = chosen & ~is_among(columns["status"], _NO_TREE)
        if "removed_on" in columns:
            chosen = chosen & flags(columns["removed_on"].is_null())
        self._chosen = chosen
        self._trees = _trees_a_row(columns, spec)

    def species(self) -> tuple[list[SpeciesCount], int]:
        """The commonest, and how many trees are left."""
        if (column := self._by_kind.get("species")) is None:
            return [], 0
        names = column.dictionary.to_pylist()
        tally = self._tally(column.indices.fill_null(len(names)).to_numpy(), self._chosen)
        found = [SpeciesCount(name, int(trees)) for name, trees in zip(names, tally, strict=False) if trees]
        commonest = sorted(found, key=lambda each: (-each.trees, each.name))[:MOST_SPECIES]
        return commonest, int(tally.sum()) - sum(each.trees for each in commonest)

    def sizes(self) -> list[SizeClass]:
        """Classes of one width from 0, but the last reaches to the largest tree."""
        if (column := self._by_kind.get("diameter")) is None:
            return []
        whole_cm = column.cast(pa.int16(), safe=False).fill_null(0).to_numpy()
        tally = np.trim_zeros(self._tally(whole_cm, self._chosen & flags(column.is_valid())), "b")
        if not len(tally):
            return []
        usual_cm = np.searchsorted(tally.cumsum(), _USUAL_SHARE * tally.sum())
        width = next(width for width in _CLASS_WIDTHS_CM if usual_cm < width * MOST_CLASSES)
        lowers = range(0, len(tally), width)[:MOST_CLASSES]
        uppers = [*lowers[1:], -(-len(tally) // width) * width]
        return [SizeClass(low, high, int(tally[low:high].sum())) for low, high in zip(lowers, uppers, strict=True)]

    def _tally(self, codes: np.ndarray, rows: np.ndarray) -> np.ndarray:
        return np.bincount(codes[rows], None if self._trees is None else self._trees[rows])


def _trees_a_row(columns: dict[str, pa.Array], spec: TableSpec) -> np.ndarray | None:
    """None where every row is one tree."""
    filled = {name for name, values in columns.items() if values.null_count < len(values)}
    if spec.count_column is None or spec.count_column not in filled:
        return None
    has_ids = any(shared_form(spec.column(name)) is TREE_ID for name in filled)
    return columns[spec.count_column].fill_null(1 if has_ids else 0).to_numpy()
