"""Writing rows to a workbook, on as many sheets as they need. Messages are written in the active language."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import chain, count, islice
from typing import IO, Any

from quantification.messages import say
from registry.core.exports import new_workbook

# A sheet's limit, less its header.
ROWS_PER_SHEET = 1_048_575
NAME_LENGTH = 31


class Sheets:
    def __init__(self, file: IO[bytes]) -> None:
        self._book = new_workbook(file)
        self._book.use_zip64()
        self._header = self._book.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        self._date = self._book.add_format({"num_format": "d mmm yyyy"})
        self._contents: list[tuple[str, str]] = []

    def add(self, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], widths: Sequence[int] = ()) -> None:
        remaining = iter(rows)
        first = list(islice(remaining, 1))
        while True:
            sheet = self._book.add_worksheet(self._free_name(str(name)))
            self._contents.append((sheet.name, name))
            sheet.freeze_panes(1, 0)
            for column, title in enumerate(header):
                sheet.set_column(column, column, widths[column] if widths else 18)
                sheet.write_string(0, column, str(title), self._header)
            for number, row in enumerate(islice(chain(first, remaining), ROWS_PER_SHEET), 1):
                for column, value in enumerate(row):
                    self._write(sheet, number, column, value)
            if not (first := list(islice(remaining, 1))):
                return

    def close(self) -> None:
        """The last sheet lists the others, since a sheet's name is often too short for its title."""
        self.add(say("Contents"), [say("Sheet"), say("Title")], list(self._contents), [34, 90])
        self._book.close()

    def _write(self, sheet: Any, row: int, column: int, value: Any) -> None:
        """By type and never by look, so that no text becomes a formula, a link or a number."""
        if isinstance(value, str):
            sheet.write_string(row, column, str(value))
        elif isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, date):
            # A sheet's calendar begins in 1900.
            if value.year > 1900:
                sheet.write_datetime(row, column, value, self._date)
            else:
                sheet.write_string(row, column, value.isoformat())
        elif value is not None and math.isfinite(value):
            sheet.write_number(row, column, value)

    def _free_name(self, wanted: str) -> str:
        plain = " ".join(re.sub(r"[^\w(),.-]", " ", wanted).split())
        taken = {sheet.name.lower() for sheet in self._book.worksheets()}
        suffixes = chain([""], (f" ({number})" for number in count(2)))
        names = (plain[: NAME_LENGTH - len(suffix)].rstrip() + suffix for suffix in suffixes)
        return next(name for name in names if name.lower() not in taken)
