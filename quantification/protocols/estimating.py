"""How a protocol turns a few facts into a made-up case, from which the engine estimates credits."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

import pandas as pd
import pyarrow as pa

from quantification.intake.extract import Extract, extract_schema
from quantification.intake.spec import TableSpec
from quantification.protocols.inputs import InputModel, TableRef

F = TypeVar("F", bound=InputModel)
# One period's headline results, by name.
Figures = Mapping[str, float]


class Workshop:
    """A folder that lasts for one estimate: the visitor's file, and the tables that are made up from the facts."""

    def __init__(self, folder: Path, extract: Callable[[TableRef, TableSpec], Extract], year: int) -> None:
        self._folder, self._extract = folder, extract
        # The project starts in this year.
        self.year = year

    def read(self, ref: TableRef, spec: TableSpec) -> pd.DataFrame:
        """The counted rows of the visitor's file. The estimate tells of those set aside."""
        return self._extract(ref, spec).counted()

    def write(self, name: str, rows: pd.DataFrame) -> str:
        """Save a table with headers that its reader knows. Returns what a period calls it."""
        rows.to_csv(self._folder / f"{name}.csv", index=False)
        return f"{name}.csv"

    def write_extract(self, name: str, spec: TableSpec, rows: pd.DataFrame) -> str:
        """Like `write`, for large tables: `rows` has the spec's own names and units, and is not checked again."""
        schema = extract_schema(spec)
        columns = [
            pa.array(rows[field.name]).cast(field.type) if field.name in rows else pa.nulls(len(rows), field.type)
            for field in schema
        ]
        Extract(pa.table(columns, schema=schema)).write(self._folder / f"{name}.parquet")
        return f"{name}.parquet"


@dataclass(frozen=True)
class Scenario:
    """A project and its periods as a case file has them, each under the year that brings its credits."""

    project: Mapping[str, Any]
    periods: Mapping[int, Mapping[str, Any]]
    # All that was assumed beyond the facts, for the visitor to read.
    assumptions: Sequence[str]
    # What the visitor should know of the results, besides the credits.
    remarks: Callable[[Sequence[Figures]], Sequence[str]] = lambda periods: ()


@dataclass(frozen=True)
class Estimator(Generic[F]):
    # Single values, and at most one table.
    model: type[F]
    scenario: Callable[[F, Workshop], Scenario]
    # Facts that give an estimate, for a visitor who only wants to see one.
    example: Mapping[str, Any]
