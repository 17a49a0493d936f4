"""The rows below the header, a block at a time, with every cell as text.

Arrow parses a block whose lines are all whole rows of one width. A block with a ragged row or a line break inside a
cell goes through Python's csv module, which can tell such a cell from a stray quote that swallows rows."""

import csv
import io
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice, zip_longest
from typing import TextIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv as arrow_csv

from quantification.errors import InputError
from quantification.intake.files.sheet import Sheet
from quantification.intake.limits import MAX_COLUMNS
from quantification.messages import say

FIRST_BLOCK_CHARS = 2**17
BLOCK_CHARS = 2**21
_LONGEST_LINE = 2**20
_MOST_CELLS = 2**21
_AHEAD = 2
_STRAY_QUOTE = say(
    'A quotation mark (") opens a cell and is not closed, so the rows below run into it. Remove or close it.'
)
Columns = list[pa.Array]


@dataclass(frozen=True)
class Block:
    first_row: int
    # At least as many as the table has headers. An empty cell is null.
    columns: Columns
    share_read: float
    # The file stops in the middle of a row.
    cut_off: bool


def read_blocks(sheet: Sheet, rows_above: int, width: int, *, whole: bool) -> Iterator[Block]:
    """Unless `whole`, only the first rows are read."""
    size, row = sheet.path.stat().st_size, rows_above + 1
    with sheet.open() as text, ThreadPoolExecutor(_AHEAD) as pool:
        source = _Source(text, sheet, pool)
        deque(islice(sheet.records(source.lines()), rows_above), maxlen=0)
        for block, regular in source.blocks() if whole else source.first_block():
            if "\0" in block:
                at = row + block.count("\n", 0, block.index("\0"))
                raise InputError(
                    say("The file is damaged here: it holds bytes that are not text."), file=sheet.file, row=at
                )
            cut_off = 0 < block.count(sheet.delimiter, block.rfind("\n") + 1) < width - 1
            for columns in [regular] if regular else _parse_irregular(block, source.lines(), sheet, row, width):
                count = len(columns[0])
                if len(columns) < width:
                    columns += [pa.nulls(count, pa.string())] * (width - len(columns))
                yield Block(row, columns, text.buffer.tell() / size, cut_off)
                row, cut_off = row + count, False


class _Source:
    """Text in whole lines. Arrow parses the next blocks on other threads while this one is used."""

    def __init__(self, text: TextIO, sheet: Sheet, pool: ThreadPoolExecutor) -> None:
        self._text, self._sheet, self._pool = text, sheet, pool
        self._ahead: deque[tuple[str, Future[Columns | None]]] = deque()
        # Blocks that were read ahead, and then taken back because a cell ran into them.
        self._returned = io.StringIO()

    def first_block(self) -> Iterator[tuple[str, Columns | None]]:
        if block := self._read(FIRST_BLOCK_CHARS):
            yield block, _parse_regular(block, self._sheet)

    def blocks(self) -> Iterator[tuple[str, Columns | None]]:
        while True:
            while len(self._ahead) <= _AHEAD and (block := self._read(BLOCK_CHARS)):
                self._ahead.append((block, self._pool.submit(_parse_regular, block, self._sheet)))
            if not self._ahead:
                return
            block, parsed = self._ahead.popleft()
            yield block, parsed.result()

    def lines(self) -> Iterator[str]:
        """The lines that follow the last block handed out."""
        self._returned = io.StringIO("".join(block for block, _ in self._ahead) + self._returned.read())
        self._ahead.clear()
        yield from iter(self._line, "")

    def _read(self, size: int) -> str:
        return (self._returned.read(size) or self._text.read(size)) + self._line()

    def _line(self) -> str:
        line = self._returned.readline() or self._text.readline(_LONGEST_LINE)
        if len(line) >= _LONGEST_LINE:
            raise InputError(
                say("A line has over a million characters, so this is not a table."), file=self._sheet.file
            )
        return line


def count_lines(data: bytes) -> int:
    """Several times quicker than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(data, np.uint8) == ord("\n")))


def _parse_regular(block: str, sheet: Sheet) -> Columns | None:
    block = block if block.endswith("\n") else block + "\n"
    last_line = block[block.rfind("\n", 0, -1) + 1 :]
    if f'{sheet.delimiter} "' in block[:FIRST_BLOCK_CHARS]:
        return None
    try:
        width = len(next(csv.reader([last_line], delimiter=sheet.delimiter, strict=True)))
        data = block.encode()
        lines = count_lines(data)
        # Arrow would fill out each blank line to the full width.
        if not 0 < width <= MAX_COLUMNS or lines * width > _MOST_CELLS * 2:
            return None
        names = [str(index) for index in range(width)]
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


def _parse_irregular(block: str, further: Iterator[str], sheet: Sheet, first_row: int, width: int) -> Iterator[Columns]:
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
