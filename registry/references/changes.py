"""What a new version of a table would change."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from quantification.intake.spec import Column
from quantification.intake.wording import plain, row_count
from quantification.reference.table import ReferenceSpec, ReferenceTable, Row

SOURCE = Column("source", "Source", "text", help="Where the figures were published.")
STATUS = Column("status", "Remarks", "text", ("status",), help="How far the figures have been checked.")
PROVISIONAL = Column(
    "provisional",
    "Provisional",
    "choice",
    choices={"yes": ("true", "y"), "no": ("false", "n", "adopted")},
    help="No credits are issued on a provisional row. A new or changed row that leaves this blank is adopted.",
)


def columns_of(spec: ReferenceSpec) -> tuple[Column, ...]:
    return (*spec.columns, SOURCE, STATUS, PROVISIONAL)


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
        kinds = [change.kind for change in self.changes]
        return ", ".join(
            f"{row_count(kinds.count(kind))} {kind}" for kind in ("added", "changed", "removed") if kind in kinds
        )


def _filled(row: Row, column: Column) -> Any:
    return None if row.get(column.name) == "" else row.get(column.name)
