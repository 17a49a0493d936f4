"""A grid of text on disk: a CSV file, or one sheet of a workbook written out as CSV."""

import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import TextIO

from quantification.errors import InputError
from quantification.messages import say

HEAD_ROWS = 300
_HEAD_CHARS = 2**18


@dataclass(frozen=True)
class Sheet:
    path: Path
    # The user's name for the file, and for the sheet if the file is a workbook.
    file: str
    name: str | None = None
    hidden: bool = False
    delimiter: str = ","
    encoding: str = "utf-8"
    errors: str = "strict"

    @contextmanager
    def open(self) -> Iterator[TextIO]:
        """The text, past any byte-order mark, with every kind of line end as a line feed."""
        try:
            with self.path.open(encoding=self.encoding, errors=self.errors) as text:
                if text.read(1) != "\ufeff":
                    text.seek(0)
                yield text
        except UnicodeError:
            message = say(
                "The file is not whole {encoding} text. Save it again as CSV in UTF-8.", encoding=self.encoding
            )
            raise InputError(message, file=self.file) from None

    @cached_property
    def head(self) -> list[list[str]]:
        """The first rows, trimmed."""
        with self.open() as text:
            start = text.read(_HEAD_CHARS)
        if len(start) == _HEAD_CHARS:
            start = start.rpartition("\n")[0] or start
        rows = []
        # A quote that is never closed ends the head here. Reading the body reports it.
        with suppress(csv.Error):
            for row in islice(self.records(io.StringIO(start)), HEAD_ROWS):
                rows.append([cell.strip() for cell in row])
        return rows

    def records(self, lines: Iterator[str]) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
