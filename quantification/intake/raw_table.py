"""The rows of a table as text: only the columns in use, and without blank rows, totals and footnotes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.forestry.species import lookup
from quantification.intake.files.blocks import Block, read_blocks
from quantification.intake.headers import Header
from quantification.intake.inquiry import Inquiry
from quantification.intake.layout import Layout
from quantification.intake.limits import MAX_ROWS, TOO_MANY_ROWS
from quantification.intake.mapping import Mapping
from quantification.intake.spec import TableSpec
from quantification.intake.values.cells import SPACES, Cells, flags, matches
from quantification.messages import say

_TOTAL = r"(grand |gran |sub[- ]?|sous[- ])?(totals?|totales|totaux)"
_TOTAL_ALONE = rf"(?i)^({_TOTAL}( g[eé]n[eé]ral)?|sum|suma|somme|average|mean|promedio|moyenne)\s*:?$"
_TOTAL_OF = rf"(?i)^{_TOTAL}\b|\b{_TOTAL}:?$|{_TOTAL_ALONE}"
_LAST_ROWS = 20
_A_TOTAL = say("Left out as a total")
_A_HEADER = say("Left out as a repeat of the header")


@dataclass(frozen=True)
class RawTable:
    rows: np.ndarray
    columns: dict[Header, pa.ChunkedArray]
    # The first cell past the last header, where a row has one.
    overflow: pa.ChunkedArray

    def cells(self, header: Header) -> Cells:
        return Cells.of(header, self.columns[header], self.rows)


def read_rows(
    layout: Layout, mapping: Mapping, spec: TableSpec, inquiry: Inquiry, progress: Callable[[float], None] | None
) -> RawTable:
    """Without `progress`, only the first block is read."""
    sifter = _Sifter(layout, mapping, spec)
    too_long = inquiry.error(TOO_MANY_ROWS)
    batches, count = [], 0
    for block in read_blocks(layout.sheet, layout.rows_above, len(layout.headers), whole=progress is not None):
        batches.append(sifter.sift(block))
        count += batches[-1].num_rows
        # Some programs end each line twice, so blank rows get room of their own.
        if count > MAX_ROWS + _LAST_ROWS or block.first_row > 3 * MAX_ROWS:
            raise too_long
        if block.cut_off:
            inquiry.notes.append(say("The last row lacks cells and a line end. Check that the file was not cut off."))
        if progress:
            progress(block.share_read)
    footnotes = sifter.footnotes()
    inquiry.note_rows(say("Left out as a note below the table"), footnotes)
    count -= len(footnotes)
    if count > MAX_ROWS:
        raise too_long
    for what, rows in sifter.left_out.items():
        inquiry.note_rows(what, np.concatenate(rows or [np.empty(0)]))
    table = pa.Table.from_batches(batches, sifter.schema).slice(0, count)
    columns = {header: table[str(header.index)] for header in sifter.used}
    return RawTable(table["row"].to_numpy(), columns, table["overflow"])


class _Sifter:
    """A row is judged by its label, which is its first cell that is not blank."""

    def __init__(self, layout: Layout, mapping: Mapping, spec: TableSpec) -> None:
        self.layout, self.used = layout, mapping.headers()
        self.species = next((mapping.columns.get(c.name) for c in spec.columns if c.kind == "species"), None)
        self.texts = [mapping.columns[c.name] for c in spec.columns if c.kind == "text" and c.name in mapping.columns]
        text = [(name, pa.string()) for name in (*(str(header.index) for header in self.used), "overflow")]
        self.schema = pa.schema([*text, ("row", pa.int32())])
        self.left_out: dict[str, list[np.ndarray]] = {_A_TOTAL: [], _A_HEADER: []}
        self.last_rows: list[tuple[int, list[str | None]]] = []

    def sift(self, block: Block) -> pa.RecordBatch:
        label = _first_filled(block.columns)
        rows = np.arange(block.first_row, block.first_row + len(label), dtype=np.int32)
        keep = flags(label.is_valid())
        for what, found in zip(self.left_out, (self._totals(block, label), self._headers(block, label)), strict=True):
            self.left_out[what].append(rows[found])
            keep[found] = False
        beyond = block.columns[len(self.layout.headers) :]
        overflow = _first_filled(beyond) if beyond else pa.nulls(len(rows), pa.string())
        batch = pa.record_batch([*(block.columns[header.index] for header in self.used), overflow, rows], self.schema)
        self._remember_last(block, np.flatnonzero(keep)[-_LAST_ROWS:])
        return batch if keep.all() else batch.filter(keep)

    def _totals(self, block: Block, label: pa.Array) -> np.ndarray:
        """A tree may stand at "Total Wine, 4 Elm St", so a longer label marks a total only beside no species."""
        others = [(block.columns[header.index], _TOTAL_ALONE) for header in self.texts if header.index]
        found = np.zeros(len(label), bool)
        for cells, pattern in [(label, _TOTAL_OF), *others]:
            # Most labels are ids, and a test for digits is far quicker than the pattern.
            if not pc.all(pc.ascii_is_decimal(cells), min_count=0).as_py():
                found |= matches(cells, pattern)
        if self.species is None:
            return np.flatnonzero(found)
        names = block.columns[self.species.index]
        distinct = names.unique()
        if found.any():
            known = [name for name in names.filter(found).unique().drop_null().to_pylist() if lookup(name)]
            found &= ~flags(pc.is_in(names, pa.array(known, pa.string()))) | matches(label, _TOTAL_ALONE)
        if len(totals := distinct.filter(matches(distinct, _TOTAL_OF))):
            found |= flags(pc.is_in(names, totals))
        return np.flatnonzero(found)

    def _headers(self, block: Block, label: pa.Array) -> np.ndarray:
        """Files that were joined end to end repeat their header."""
        named = [header for header in self.layout.headers if header.text][:2]
        found = np.flatnonzero(flags(pc.equal(label, named[0].text))) if named else np.empty(0, int)
        if len(found):
            second = pc.utf8_trim(block.columns[named[-1].index].take(found), SPACES)
            found = found[flags(pc.equal(second, named[-1].text))]
        return found

    def _remember_last(self, block: Block, positions: np.ndarray) -> None:
        cells = zip(*(column.take(positions).to_pylist() for column in block.columns), strict=True)
        recent = [(block.first_row + int(position), list(row)) for position, row in zip(positions, cells, strict=True)]
        self.last_rows = [*self.last_rows, *recent][-_LAST_ROWS:]

    def footnotes(self) -> np.ndarray:
        """The last rows, where each is a lone phrase that is wordier than the values above it."""
        rows = [(number, {i: c for i, c in enumerate(cells) if c and c.strip()}) for number, cells in self.last_rows]
        body = [cells for _, cells in rows if len(cells) > 1]
        found = []
        for number, cells in reversed(rows if body else []):
            index, text = min(cells.items(), default=(0, ""))
            usual = max(len(row.get(index, "").split()) for row in body)
            is_labelled = ": " in text and not all(": " in row.get(index, "") for row in body)
            is_phrase = text.startswith("# ") or is_labelled or len(text.split()) > max(usual, 2)
            if len(cells) > 1 or not is_phrase or lookup(text):
                break
            found.append(number)
        return np.array(found[::-1], int)


def _first_filled(columns: list[pa.Array]) -> pa.Array:
    first = None
    for column in columns:
        if first is not None and column.null_count == len(column):
            continue
        trimmed = pc.utf8_trim(column, SPACES)
        if pc.any(empty := pc.equal(trimmed, "")).as_py():
            trimmed = pc.if_else(empty, None, trimmed)
        first = trimmed if first is None else pc.coalesce(first, trimmed)
        if not first.null_count:
            break
    return first
