"""Workbooks and CSV files as the rows of an import's sheets. Unlike an inventory, no row may be passed over."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path, PurePath
from typing import Any

from quantification.errors import InputError, Problem
from quantification.intake.files.blocks import read_blocks
from quantification.intake.files.formats import open_sheets
from quantification.intake.files.sheet import Sheet
from quantification.intake.inquiry import Inquiry
from quantification.intake.layout import Layout, find_layout
from quantification.intake.mapping import map_columns
from quantification.intake.options import NeedsAnswer, ReadOptions
from quantification.intake.spec import Column, TableSpec
from quantification.intake.wording import words
from quantification.messages import joined, message_of, say
from registry.imports.cells import chosen, typed
from registry.imports.sheets import SHEETS

MAX_ROWS = 200_000
# The template's own explanations.
HELP_SHEETS = ("Columns", "Keys")


@dataclass
class Row:
    sheet: str
    number: int
    # Column → its header in the file.
    headers: dict[str, str]
    values: dict[str, Any] = field(default_factory=dict)
    is_sound: bool = True

    def __getitem__(self, column: str) -> Any:
        return self.values.get(column)

    def problem(self, column: str | None, message: str) -> Problem:
        return Problem(message, file=self.sheet, row=self.number, column=self.headers.get(column or ""))


@dataclass
class Tables:
    rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # False if a whole sheet or file could not be read, so that the others cannot be held against it.
    is_whole: bool = True

    def object(self, row: Row, column: str | None, message: str) -> None:
        row.is_sound = False
        self.problems.append(row.problem(column, message))

    def read(self, path: Path, name: str) -> None:
        """A workbook's sheets are told by their names, and a CSV file by its own."""
        inquiry = Inquiry(name, ReadOptions())
        try:
            with open_sheets(path, inquiry, whole=True, alive=lambda: None) as sheets:
                if sheets and sheets[0].name is None:
                    self._read_text(sheets, name)
                for sheet in sheets:
                    if sheet.name and sheet.name not in HELP_SHEETS and any(map(any, sheet.head)):
                        self._read_sheet(sheet, say('{name}, sheet "{sheet}"', name=name, sheet=sheet.name))
        except InputError as error:
            self._give_up(error, name)
        self.notes += [joined([name, note], ": ") for note in inquiry.notes]

    def _read_text(self, sheets: list[Sheet], name: str) -> None:
        if (spec := _spec_named(PurePath(name).stem)) is None:
            names = ", ".join(f"{spec.name}.csv" for spec in SHEETS)
            raise InputError(say("A CSV file is told by its name. Call it one of: {names}.", names=names))
        self._read_table(sheets, spec, name)

    def _read_sheet(self, sheet: Sheet, place: str) -> None:
        if spec := _spec_named(sheet.name or ""):
            self._read_table([sheet], spec, place)
        else:
            self.notes.append(say("Not read: {place}.", place=place))

    def _read_table(self, sheets: list[Sheet], spec: TableSpec, place: str) -> None:
        inquiry = Inquiry(place, ReadOptions())
        try:
            layout = find_layout(sheets, spec, inquiry)
            found = map_columns(layout, spec, inquiry).columns
            if inquiry.questions:
                raise NeedsAnswer(inquiry.questions, file=place)
            headers = {column.name: column.label for column in spec.columns} | {c: h.name for c, h in found.items()}
            for number, cells in _filled_rows(layout):
                row = Row(place, number, headers)
                if any(cells[len(layout.headers) :]):
                    self.object(
                        row, None, say("The row has more cells than there are headers. Look for a stray comma.")
                    )
                for column in spec.columns:
                    self._read_cell(row, column, cells[found[column.name].index] if column.name in found else "")
                self.rows[spec.name].append(row)
        except InputError as error:
            self._give_up(error, place)
        else:
            unread = [
                header.name for header in layout.headers if header not in found.values() and layout.sample(header)
            ]
            self.notes += [say('Not read: {place}, column "{name}".', place=place, name=name) for name in unread]

    def _read_cell(self, row: Row, column: Column, text: str) -> None:
        try:
            if text and column.choices:
                row.values[column.name] = chosen(text, {choice: choice for choice in column.choices})
            elif text:
                value = typed(column.kind, text)
                row.values[column.name] = date.fromisoformat(value) if column.kind == "date" else value
            elif column.required:
                raise ValueError(say("This is required."))
        except ValueError as error:
            self.object(row, column.name, message_of(error))

    def _give_up(self, error: InputError, place: str) -> None:
        self.is_whole = False
        self.problems += [
            Problem(each.message, file=place, row=each.row, column=each.column) for each in error.problems
        ]


def _spec_named(name: str) -> TableSpec | None:
    """By its last word, since spreadsheet programs save a sheet as "Workbook - Sheet.csv"."""
    last = [word for word in words(name.replace("ization", "isation")) if not word.isdecimal()][-1:]
    return next((spec for spec in SHEETS if last == [spec.name]), None)


def _filled_rows(layout: Layout) -> Iterator[tuple[int, list[str]]]:
    for block in read_blocks(layout.sheet, layout.rows_above, len(layout.headers), whole=True):
        rows = zip(*(column.to_pylist() for column in block.columns), strict=True)
        for number, row in enumerate(rows, block.first_row):
            if any(cells := [(cell or "").strip() for cell in row]):
                if number > MAX_ROWS:
                    raise InputError(
                        say(
                            "A sheet may have {max_rows:,} rows. Import the projects in several parts.",
                            max_rows=MAX_ROWS,
                        )
                    )
                yield number, cells
