"""The rows below the header, a block at a time, with every cell as text.

Arrow parses a block whose lines are all whole rows of one width. A block with a ragged row or a line break inside a
cell goes through Python's csv module, which can tell such a cell from a stray quote that swallows rows."""

import csv
import io
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import TextIO

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from quantification.errors import InputError
from quantification.intake.files.sheet import Sheet
from quantification.intake.limits import MAX_COLUMNS

FIRST_BLOCK_CHARS = 2**17
BLOCK_CHARS = 2**21
_LONGEST_LINE = 2**20
_MOST_CELLS = 2**21
_STRAY_QUOTE = 'A quotation mark (") opens a cell and is not closed, so the rows below run into it. Remove or close it.'


@dataclass(frozen=True)
class Block:
    first_row: int
    # At least as many as the table has headers. An empty cell is null.
    columns: list[pa.Array]
    share_read: float
    # The file stops in the middle of a row.
    cut_off: bool


def read_blocks(sheet: Sheet, rows_above: int, width: int) -> Iterator[Block]:
    size = sheet.path.stat().st_size
    with sheet.open() as text:
        row, wanted = rows_above + 1, FIRST_BLOCK_CHARS
        lines = _lines(text, sheet)
        deque(islice(sheet.records(lines), rows_above), maxlen=0)
        while block := text.read(wanted) + next(lines, ""):
            if "\0" in block:
                at = row + block.count("\n", 0, block.index("\0"))
                raise InputError("The file is damaged here: it holds bytes that are not text.", file=sheet.file, row=at)
            unended = not block.endswith("\n")
            cut_off = unended and 0 < block.count(sheet.delimiter, block.rfind("\n") + 1) < width - 1
            block += "\n" * unended
            regular = _parse_regular(block, sheet)
            for columns in [regular] if regular else _parse_irregular(block, lines, sheet, row, width):
                count = len(columns[0])
                columns += [pa.nulls(count, pa.string())] * (width - len(columns))
                yield Block(row, columns, text.buffer.tell() / size, cut_off)
                row, wanted, cut_off = row + count, BLOCK_CHARS, False


def _lines(text: TextIO, sheet: Sheet) -> Iterator[str]:
    while line := text.readline(_LONGEST_LINE):
        if len(line) == _LONGEST_LINE:
            raise InputError("A line has over a million characters, so this is not a table.", file=sheet.file)
        yield line


def _parse_regular(block: str, sheet: Sheet) -> list[pa.Array] | None:
    last_line = block[block.rfind("\n", 0, -1) + 1 :]
    if f'{sheet.delimiter} "' in block[:FIRST_BLOCK_CHARS]:
        return None
    try:
        width = len(next(csv.reader([last_line], delimiter=sheet.delimiter, strict=True)))
        lines = block.count("\n")
        # Arrow would fill out each blank line to the full width.
        if not 0 < width <= MAX_COLUMNS or lines * width > _MOST_CELLS * 2:
            return None
        names, data = [str(index) for index in range(width)], block.encode()
        table = arrow_csv.read_csv(
            pa.BufferReader(data),
            arrow_csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
            arrow_csv.ParseOptions(delimiter=sheet.delimiter, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except (csv.Error, pa.ArrowInvalid):
        return None
    if table.num_rows != lines:
        return None
    return [column.chunk(0) if column.num_chunks == 1 else column.combine_chunks() for column in table.columns]


def _parse_irregular(
    block: str, further: Iterator[str], sheet: Sheet, first_row: int, width: int
) -> Iterator[list[pa.Array]]:
    """`further` supplies the rest of a cell that runs past the end of the block."""
    waiting = deque(io.StringIO(block))
    taken: list[str] = []

    def lines() -> Iterator[str]:
        while line := waiting.popleft() if waiting else next(further, ""):
            taken.append(line)
            yield line
        raise csv.Error

    records = sheet.records(lines())
    while waiting:
        rows: list[list[str]] = []
        try:
            while waiting and len(rows) * width < _MOST_CELLS:
                taken.clear()
                record = next(records)
                if len(taken) > 1 and _are_whole_rows(taken, sheet.delimiter, width):
                    raise csv.Error
                # What stands past the last header is kept as one cell: it only shows that the row is too long.
                rows.append(record if len(record) <= width else [*record[:width], " ".join(record[width:])])
        except csv.Error:
            raise InputError(_STRAY_QUOTE, file=sheet.file, row=first_row + len(rows)) from None
        columns = [pa.array(cells, pa.string()) for cells in zip_longest(*rows)] or [pa.nulls(len(rows), pa.string())]
        yield [pc.if_else(pc.equal(column, ""), None, column) for column in columns]
        first_row += len(rows)


def _are_whole_rows(lines: list[str], delimiter: str, width: int) -> bool:
    return sum(line.count(delimiter) >= width - 1 for line in lines) > max(1, len(lines) // 2)
