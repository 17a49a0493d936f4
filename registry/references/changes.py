"""What a new version of a table would change."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from quantification.intake.spec import Column
from quantification.intake.wording import plain
from quantification.messages import joined, say, say_count
from quantification.reference.table import NUMERIC_KINDS, ReferenceSpec, ReferenceTable, Row

SOURCE = Column("source", say("Source"), "text", help=say("Where the figures were published."))
STATUS = Column("status", say("Remarks"), "text", ("status",), help=say("How far the figures have been checked."))
PROVISIONAL = Column(
    "provisional",
    say("Provisional"),
    "choice",
    choices={"yes": ("true", "y"), "no": ("false", "n", "adopted")},
    help=say("No credits are issued on a provisional row. A new or changed row that leaves this blank is adopted."),
)


def columns_of(spec: ReferenceSpec) -> tuple[Column, ...]:
    return (*spec.columns, SOURCE, STATUS, PROVISIONAL)


def as_row(spec: ReferenceSpec, values: Mapping[str, Any]) -> Row:
    """Only the table's columns. A blank number is None, and a blank text is empty."""
    return {c.name: values[c.name] if c.kind in NUMERIC_KINDS else values[c.name] or "" for c in columns_of(spec)}


def with_key_of(spec: ReferenceSpec, old: Row | None, new: Row) -> Row:
    """A replaced row keeps its key as it was spelt, since calculations and other tables look it up by that."""
    return new | {name: old[name] for name in spec.key} if old else new


def identity(spec: ReferenceSpec, row: Row) -> tuple[Any, ...]:
    """A row's key without case, accents or punctuation, so that "B-2" replaces "b2" and does not stand beside it."""
    cells = (row[name] for name in spec.key)
    return tuple("".join(filter(str.isalnum, plain(cell))) if isinstance(cell, str) else cell for cell in cells)


def by_identity(table: ReferenceTable) -> dict[tuple[Any, ...], Row]:
    return {identity(table.spec, row): row for row in table.rows}


def missing_cells(spec: ReferenceSpec, row: Row) -> list[Column]:
    needed = {*spec.needs(row), *(column.name for column in spec.columns if column.required and not column.blank_ok)}
    return [column for column in spec.columns if column.name in needed and row[column.name] in (None, "")]


@dataclass(frozen=True)
class CellChange:
    column: str
    label: str
    before: Any
    after: Any


@dataclass(frozen=True)
class RowChange:
    key: str
    # added, changed or removed
    kind: str
    cells: list[CellChange]


@dataclass(frozen=True)
class Proposal:
    before: ReferenceTable
    after: ReferenceTable

    @cached_property
    def changes(self) -> list[RowChange]:
        old, new = by_identity(self.before), by_identity(self.after)
        found = (self._compare(old.get(key, {}), new.get(key, {})) for key in {**old, **new})
        return [change for change in found if change.cells]

    def _compare(self, old: Row, new: Row) -> RowChange:
        cells = [
            CellChange(column.name, column.label, old.get(column.name), new.get(column.name))
            for column in columns_of(self.after.spec)
            if _filled(old, column) != _filled(new, column)
        ]
        return RowChange(
            self.after.key_of(new or old), "changed" if old and new else "added" if new else "removed", cells
        )

    @property
    def summary(self) -> str:
        rows = Counter(change.kind for change in self.changes)
        parts = {
            "added": say_count("{count:,} row added", "{count:,} rows added", rows["added"]),
            "changed": say_count("{count:,} row changed", "{count:,} rows changed", rows["changed"]),
            "removed": say_count("{count:,} row removed", "{count:,} rows removed", rows["removed"]),
        }
        return joined((part for kind, part in parts.items() if rows[kind]), ", ")


def _filled(row: Row, column: Column) -> Any:
    return None if row.get(column.name) == "" else row.get(column.name)
