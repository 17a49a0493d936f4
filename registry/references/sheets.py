"""Reference tables as spreadsheets, out and in."""

import io
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from quantification.errors import InputError, Problem
from quantification.intake.extract import ROW
from quantification.intake.options import ReadOptions
from quantification.intake.spec import TableSpec
from quantification.messages import say
from quantification.reference.table import ReferenceSpec, ReferenceTable, Row
from registry.core import files
from registry.core.exports import new_workbook
from registry.references.changes import Proposal, as_row, by_identity, columns_of, identity, missing_cells, with_key_of

LIMIT_MB = 5
MAX_ROWS = 20_000
MAX_PROBLEMS = 20
LOADED = "Loaded by registry staff"


def sheet_spec(spec: ReferenceSpec) -> TableSpec:
    return TableSpec(spec.name, spec.title, columns_of(spec), bad_rows="refuse")


def header(table: ReferenceTable) -> list[str]:
    return [column.label for column in columns_of(table.spec)]


def cells(table: ReferenceTable) -> Iterator[list[Any]]:
    for row in table.rows:
        written = {**row, "provisional": "yes" if row["provisional"] else "no"}
        yield [written[column.name] for column in columns_of(table.spec)]


def workbook(table: ReferenceTable) -> bytes:
    content = io.BytesIO()
    with new_workbook(content) as book:
        sheet = book.add_worksheet("Table")
        sheet.freeze_panes(1, 0)
        for index, label in enumerate(header(table)):
            sheet.set_column(index, index, max(len(label) + 2, 14))
        sheet.write_row(0, 0, header(table), book.add_format({"bold": True}))
        for number, row in enumerate(cells(table), 1):
            sheet.write_row(number, 0, row)
    return content.getvalue()


@dataclass(frozen=True)
class Sheet:
    """A stored spreadsheet, and how staff want it taken in."""

    sha256: str
    name: str
    # Cited by each new or changed row that gives no new source of its own.
    source: str
    # Rows that the file lacks are removed.
    replace: bool
    options: dict[str, Any]

    def propose(self, present: ReferenceTable) -> tuple[Proposal, list[str]]:
        """The change, and the reader's notes. Raises NeedsAnswer where the file can be read in several ways."""
        given, notes = self._read(present.spec)
        old = by_identity(present)
        new = {key: self._merged(present, old.get(key), row) for key, row in given.items()}
        rows = new if self.replace else old | new
        if len(rows) > MAX_ROWS:
            raise InputError(say("A reference table holds at most {most:,} rows.", most=MAX_ROWS), file=self.name)
        return Proposal(present, ReferenceTable.of(present.spec, rows.values())), notes

    def _read(self, spec: ReferenceSpec) -> tuple[dict[tuple[Any, ...], Row], list[str]]:
        from quantification.intake.reader import read_table

        with files.local_path(self.sha256) as path:
            reading = read_table(path, sheet_spec(spec), ReadOptions(**self.options), name=self.name)
        rows: dict[tuple[Any, ...], Row] = {}
        first_seen: dict[tuple[Any, ...], int] = {}
        problems = []
        for record in reading.extract.table.to_pylist():
            row = as_row(spec, record)
            key, place = identity(spec, row), {"file": self.name, "row": record[ROW]}
            if rows.setdefault(key, row) != row:
                message = say("Row {row} is for the same thing, with other values.", row=first_seen[key])
                problems.append(Problem(message, **place))
            first_seen.setdefault(key, record[ROW])
            problems += [
                Problem(say("This row needs a value here."), column=c.label, **place) for c in missing_cells(spec, row)
            ]
        if problems:
            raise InputError.of(problems[:MAX_PROBLEMS])
        return rows, reading.summary.notes

    def _merged(self, present: ReferenceTable, old: Row | None, given: Row) -> Row:
        row = with_key_of(present.spec, old, given)
        if old and present.fingerprint(old) == present.fingerprint(row):
            usual = {name: old[name] for name in ("source", "status", "provisional")}
        else:
            usual = {"source": self.source, "status": LOADED, "provisional": False}
        # What was written about the old figures, and came along in a download, does not describe new ones.
        told = {name: row[name] for name in ("source", "status") if row[name] not in ("", old and old[name])}
        return row | usual | told | ({"provisional": row["provisional"] == "yes"} if row["provisional"] else {})
