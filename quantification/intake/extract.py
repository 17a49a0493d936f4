"""The clean table that a run is computed from: every row of the file, and only the columns used."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from quantification.errors import InputError
from quantification.intake.parquet import open_parquet, write_parquet
from quantification.intake.spec import TableSpec
from quantification.messages import joined, say

ROW = "row"
SET_ASIDE = "set_aside"
CATEGORY = pa.dictionary(pa.int32(), pa.string())
_TYPES = {"text": pa.string(), "integer": pa.int64(), "date": pa.date32(), "choice": CATEGORY, "species": CATEGORY}


class Reason(StrEnum):
    """Why a row does not count. Extracts are hashed, so they hold the English, which `say(reason)` translates."""

    STUMP = say("stump").template
    VACANT = say("vacant site").template
    NO_DIAMETER = say("no diameter").template
    DIAMETER_OUT_OF_RANGE = say("diameter out of range").template
    MISSING = say("missing value").template
    UNREADABLE = say("unreadable value").template
    OUT_OF_RANGE = say("value out of range").template
    TOO_MANY_CELLS = say("more cells than headers").template
    TOTAL = say("sum of the rows above").template
    DUPLICATE = say("duplicate row").template
    REPEATED_ID = say("repeated id").template
    EARLIER_MEASUREMENT = say("earlier measurement").template
    STEM = say("stem of another row").template

    @property
    def label(self) -> str:
        return say(self.value)


@dataclass(frozen=True)
class Extract:
    """`table` has every column of the spec (null where the file had none), plus `row`, the row number in the file,
    and `set_aside`, the reason why the row does not count or null if it does."""

    table: pa.Table

    def counted(self, columns: list[str] | None = None) -> pd.DataFrame:
        """The rows that count. Blanks are NaN or NaT; species and choices are categoricals, and dates datetime64."""
        reasons = self.table[SET_ASIDE]
        rows = self.table.select(columns) if columns else self.table.drop_columns(SET_ASIDE)
        counts = pc.is_null(reasons) if reasons.null_count < len(reasons) else None

        def converted(name: str) -> pd.Series:
            column = rows.select([name])
            return (column if counts is None else column.filter(counts)).to_pandas(date_as_object=False)[name]

        # A column at a time, so that the table is never held a third time.
        return pd.DataFrame({name: converted(name) for name in rows.column_names}, copy=False)

    def set_aside(self) -> dict[str, int]:
        """Reason → number of rows, commonest first."""
        counts = pc.value_counts(self.table[SET_ASIDE].drop_null()).to_pylist()
        return {item["values"]: item["counts"] for item in sorted(counts, key=lambda c: (-c["counts"], c["values"]))}

    def write(self, path: Path) -> None:
        write_parquet(self.table, path)

    @staticmethod
    def load(path: Path, columns: list[str] | None = None) -> "Extract":
        with open_parquet(path) as file:
            return Extract(file.read(columns))


def extract_schema(spec: TableSpec) -> pa.Schema:
    columns = [(column.name, _TYPES.get(column.kind, pa.float64())) for column in spec.columns]
    return pa.schema([*columns, (ROW, pa.int32()), (SET_ASIDE, CATEGORY)])


def load_extract(path: Path, spec: TableSpec, *, name: str | None = None) -> Extract:
    """An extract that was written earlier. Its values are not checked again, so uploads never come this way."""
    name = name or path.name
    try:
        with open_parquet(path, name=name) as file:
            if not file.schema_arrow.equals(extract_schema(spec)):
                raise InputError(
                    say('This is no extract of the table "{title}": its columns differ.', title=spec.title), file=name
                )
            return Extract(file.read())
    except FileNotFoundError:
        raise InputError(say("There is no such file."), file=name) from None
    except (OSError, pa.ArrowException):
        raise InputError(say("This is not a readable Parquet extract."), file=name) from None


def counted_reasons(reasons: Mapping[str, int]) -> str:
    """An extract holds its reasons in English, which is also their key in the catalogue."""
    return joined((say("{reason} ({rows:,})", reason=say(reason), rows=rows) for reason, rows in reasons.items()), "; ")
