"""A reference table: figures that each carry a source, a status, and whether they are provisional."""

import csv
import hashlib
import io
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from quantification.intake.spec import Column
from quantification.trace import ProvisionalFigure

SHIPPED = Path(__file__).parent / "tables"
NUMERIC_KINDS = ("number", "integer")
Row = dict[str, Any]


@dataclass(frozen=True, eq=False)
class ReferenceSpec:
    """The shape of a table. Its CSV has `columns`, then `source`, `status` and `provisional` (yes or no)."""

    name: str
    title: str
    description: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]
    folder: Path = SHIPPED
    # The optional columns that a row cannot do without, such as the coefficients of its kind of equation.
    needs: Callable[[Row], Iterable[str]] = lambda row: ()


@dataclass(frozen=True, eq=False)
class ReferenceTable:
    """One version of a table. `content` is its CSV, which is what a run's hash covers."""

    spec: ReferenceSpec
    content: bytes

    @staticmethod
    def of(spec: ReferenceSpec, rows: Iterable[Row]) -> "ReferenceTable":
        text = io.StringIO()
        names = [*(column.name for column in spec.columns), "source", "status", "provisional"]
        writer = csv.DictWriter(text, names, lineterminator="\n")
        writer.writeheader()
        writer.writerows({**row, "provisional": "yes" if row["provisional"] else "no"} for row in rows)
        return ReferenceTable(spec, text.getvalue().encode())

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def rows(self) -> list[Row]:
        """A blank number is None, a blank text is empty, and `provisional` is a bool."""
        rows: list[Any] = pd.read_csv(io.BytesIO(self.content), dtype=str, keep_default_na=False).to_dict("records")
        numeric = [column for column in self.spec.columns if column.kind in NUMERIC_KINDS]
        for row in rows:
            for column in numeric:
                convert = int if column.kind == "integer" else float
                row[column.name] = convert(row[column.name]) if row[column.name] else None
            row["provisional"] = row["provisional"] == "yes"
        return rows

    def where(self, **values: object) -> list[Row]:
        return [row for row in self.rows if all(row[name] == value for name, value in values.items())]

    def key_of(self, row: Row) -> str:
        return " / ".join(str(row[name]) for name in self.spec.key)

    def fingerprint(self, row: Row) -> str:
        """Covers the figures alone, so it survives adoption but not replacement."""
        figures = [row[column.name] for column in self.spec.columns]
        return hashlib.sha256(json.dumps(figures).encode()).hexdigest()

    def provisional_figure(self, row: Row) -> ProvisionalFigure:
        return ProvisionalFigure(
            table=self.spec.name, key=self.key_of(row), fingerprint=self.fingerprint(row), source=row["source"]
        )


@cache
def shipped(spec: ReferenceSpec) -> ReferenceTable:
    """The table as it comes with the engine."""
    return ReferenceTable(spec, (spec.folder / f"{spec.name}.csv").read_bytes())
