"""Tells a file's format by its content, since neither a stored upload's name nor a user's can be trusted."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from quantification.intake.files.blocks import count_lines
from quantification.intake.files.sheet import HEAD_ROWS, Sheet
from quantification.intake.files.text_encoding import chunks_of, detect_encoding, wide_encoding
from quantification.intake.files.workbook import open_workbook
from quantification.intake.inquiry import Inquiry
from quantification.intake.limits import MAX_ROWS, MAX_TABLE_BYTES, TOO_MANY_ROWS
from quantification.messages import joined, say

DELIMITERS = ",;\t|"
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_FORMATS = {
    rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|\x00...ftyp": say("a photo or video"),
    rb"%PDF": say("a PDF document"),
    rb"PAR1\x15": say("a Parquet file"),
    rb"\x1f\x8b|7z\xbc\xaf|Rar!|BZh\d|\xfd7zXZ": say("a compressed archive"),
    rb"(?i)(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table|kml|meta|head|body|div)": say("a web page or XML"),
    rb'(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"': "JSON",
}
_ADVICE = say("Save the table as CSV, TSV, XLSX, XLS or ODS.")


@contextmanager
def open_sheets(path: Path, inquiry: Inquiry, *, whole: bool, alive: Callable[[], None]) -> Iterator[list[Sheet]]:
    """A workbook's sheets, or a text file once for each separator that it may use.

    Unless `whole`, only the first rows need be there. `alive` is called during long waits, and may raise."""
    start = _start(path, inquiry)
    if start.startswith(_WORKBOOKS):
        with open_workbook(path, inquiry, whole=whole, alive=alive) as sheets:
            yield sheets
        return
    for signature, what in _OTHER_FORMATS.items():
        if re.match(signature, start, re.DOTALL):
            raise inquiry.error(joined([say("This is {what}, not a table.", what=what), _ADVICE]))
    if not wide_encoding(start) and re.search(rb"[\x00-\x08]", start):
        raise inquiry.error(joined([say("This is neither text nor a workbook."), _ADVICE]))
    # Counting lines takes a moment and no memory. The rows themselves are counted as they are read.
    if sum(map(count_lines, chunks_of(path))) > MAX_ROWS + HEAD_ROWS:
        raise inquiry.error(TOO_MANY_ROWS)
    encoding, errors = detect_encoding(path, start, inquiry)
    yield [Sheet(path, inquiry.file, delimiter=mark, encoding=encoding, errors=errors) for mark in DELIMITERS]


def _start(path: Path, inquiry: Inquiry) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise inquiry.error(say("This is not a file."))
        if path.stat().st_size > MAX_TABLE_BYTES:
            raise inquiry.error(
                say(
                    "The file is larger than {limit} MB, which is the limit.",
                    limit=MAX_TABLE_BYTES // 10**6,
                )
            )
        with path.open("rb") as file:
            return file.read(4096)
    except FileNotFoundError:
        raise inquiry.error(say("There is no such file.")) from None
    except OSError as error:
        raise inquiry.error(say("The file cannot be opened: {cause}.", cause=error.strerror)) from None
