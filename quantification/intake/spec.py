"""How a protocol describes a table that it needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

ColumnKind = Literal[
    "text", "number", "integer", "date", "choice", "species", "diameter", "height", "latitude", "longitude"
]


@dataclass(frozen=True)
class Column:
    """One column of the clean table. Diameters come out in cm and heights in m, whatever the file used."""

    name: str
    label: str
    kind: ColumnKind
    # Other headers that mean this column. Letter case, accents and punctuation do not matter.
    headers: tuple[str, ...] = ()
    # The file must have the column, and each row a value unless `blank_ok`.
    required: bool = False
    blank_ok: bool = False
    # A value written once stands for the rows below it, as plot numbers often do.
    fill_down: bool = False
    minimum: float | None = None
    maximum: float | None = None
    # For a choice: each clean value, with other spellings of it.
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    help: str = ""


@dataclass(frozen=True)
class TableSpec:
    name: str
    title: str
    columns: tuple[Column, ...]
    # The file must have at least one of these columns.
    one_of: tuple[str, ...] = ()
    # The column that identifies a tree or site from one period to the next.
    id_column: str | None = None
    # The column that says how many trees a row stands for. A blank is one in a table with ids, and else none.
    count_column: str | None = None
    # Dropping a row from a census can only lower it. Dropping one from a sample biases the mean, so samples refuse.
    bad_rows: Literal["set-aside", "refuse"] = "set-aside"
    # Keep stumps, vacant sites and empty plots as rows with no diameter, for they count as 0 in a mean.
    keep_empty_sites: bool = False
    # False where the rows' places may lie beyond the activity areas' boundaries.
    in_activity_areas: bool = True

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)
