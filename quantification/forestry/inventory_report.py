"""What the inventory checks found, and the columns that they read."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.intake.extract import ROW, SET_ASIDE, Extract
from quantification.intake.spec import TableSpec
from quantification.intake.values.cells import is_among
from quantification.messages import Message, joined, say, say_count
from quantification.trace import Breakdown, Check, Level

# Details are spelt out for this many rows at a time, since their pieces take more memory than the whole.
_BATCH_ROWS = 2**18
ROWS_SCHEMA = pa.schema(
    {"code": pa.dictionary(pa.int8(), pa.string()), "row": pa.int64(), "id": pa.string(), "detail": pa.string()}
)


@dataclass(frozen=True)
class Inventory:
    """An extract as arrays with one entry a row, set aside or not."""

    extract: Extract
    spec: TableSpec

    def __len__(self) -> int:
        return len(self.extract.table)

    def has(self, *names: str) -> bool:
        return set(names) <= {column.name for column in self.spec.columns} & set(self.extract.table.column_names)

    def has_values(self, name: str) -> bool:
        return self.has(name) and self.extract.table[name].null_count < len(self)

    def numbers(self, name: str) -> np.ndarray:
        """NaN where there is no value. Dates are days."""
        if not self.has_values(name):
            return np.broadcast_to(np.nan, len(self))
        column = self.extract.table[name]
        if pa.types.is_temporal(column.type):
            column = column.cast(pa.date32()).cast(pa.int32())
        return column.cast(pa.float64()).to_numpy()

    def holds(self, name: str, *values: str) -> np.ndarray:
        """Which rows have one of these values in the column."""
        if name not in self.extract.table.column_names:
            return np.zeros(len(self), dtype=bool)
        return is_among(self.extract.table[name], values)

    def reasons(self, indices: np.ndarray) -> pa.ChunkedArray:
        return self.extract.table[SET_ASIDE].take(indices).cast(pa.string())

    def row_numbers(self, indices: np.ndarray) -> pa.ChunkedArray:
        return self.extract.table[ROW].take(indices).cast(pa.int64())

    @cached_property
    def counted(self) -> np.ndarray:
        return pc.is_null(self.extract.table[SET_ASIDE]).to_numpy()

    @cached_property
    def ids(self) -> pa.ChunkedArray:
        if self.spec.id_column and self.has(self.spec.id_column):
            return self.extract.table[self.spec.id_column].cast(pa.string())
        return pa.chunked_array([pa.nulls(len(self), pa.string())])

    def amount(self, count: int) -> str:
        """Such as "1 tree" or "2,000 points"."""
        if any(map(self.has, ("species", "dbh_cm", "status"))):
            return say_count("{count:,} tree", "{count:,} trees", count)
        return say_count("{count:,} point", "{count:,} points", count)


@dataclass(frozen=True)
class Screen:
    """One check's wording. `{trees}` in the message stands for how many it caught."""

    code: str
    level: Level
    message: Message
    remedy: str = ""
    # What `{limit}` stands for.
    limit: float | None = None


@dataclass
class InventoryReport:
    """`rows` lists what each check caught, by its code. `row` is null for a tree that is no longer in the file."""

    checks: list[Check] = field(default_factory=list)
    breakdowns: list[Breakdown] = field(default_factory=list)
    rows: pa.Table = field(default_factory=ROWS_SCHEMA.empty_table)

    def add(self, screen: Screen, inventory: Inventory, **values: object) -> None:
        found = say(screen.message.template, limit=screen.limit, **values)
        message = joined([inventory.spec.title, found], ": ")
        self.checks.append(
            Check(level=screen.level, code=screen.code, clause="", message=message, remedy=screen.remedy)
        )

    def flag(self, screen: Screen, inventory: Inventory, indices: np.ndarray, *detail: Any, gone: bool = False) -> None:
        """Report these rows, if there are any. `detail` is joined from texts and from arrays with a value a row."""
        count = len(indices)
        if not count:
            return
        self.add(screen, inventory, trees=inventory.amount(count))
        # Taking rows from a column in several chunks joins them anew each time, so each is taken from just once.
        rows = pa.nulls(count, pa.int64()) if gone else inventory.row_numbers(indices)
        batches = (slice(start, start + _BATCH_ROWS) for start in range(0, count, _BATCH_ROWS))
        if all(isinstance(piece, str) for piece in detail):
            details = pa.repeat("".join(detail), count)
        else:
            details = pa.chunked_array([_joined(detail, batch) for batch in batches], pa.string())
        codes = pa.DictionaryArray.from_arrays(np.zeros(count, dtype=np.int8), [screen.code])
        caught = pa.table([codes, rows, inventory.ids.take(indices), details], schema=ROWS_SCHEMA)
        self.rows = pa.concat_tables([self.rows, caught])
        pa.default_memory_pool().release_unused()


def _joined(detail: tuple[Any, ...], batch: slice) -> pa.Array:
    pieces = [piece if isinstance(piece, str) else _as_text(piece[batch]) for piece in detail]
    return pc.binary_join_element_wise(*pieces, "", null_handling="replace")


def _as_text(values: np.ndarray | pa.ChunkedArray) -> pa.Array:
    """Rounded figures repeat a great deal, so each is spelt once."""
    encoded = pc.dictionary_encode(values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values)
    return encoded.dictionary.cast(pa.string()).take(encoded.indices)
