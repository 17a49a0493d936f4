"""The rows of a table as text: only the columns in use, and without blank rows, totals and footnotes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.errors import InputError
from quantification.forestry.species import lookup
from quantification.intake.files.blocks import Block, read_blocks
from quantification.intake.headers import Header, meaning_of
from quantification.intake.inquiry import Inquiry
from quantification.intake.layout import Layout
from quantification.intake.limits import MAX_ROWS, TOO_MANY_ROWS
from quantification.intake.mapping import Mapping
from quantification.intake.spec import TableSpec
from quantification.intake.values.cells import SPACES, Cells, flags, matches, tidy
from quantification.intake.wording import quoted
from quantification.messages import say

_TOTAL = r"(grand |gran |sub[- ]?|sous[- ])?(totals?|totales|totaux)"
_TOTAL_ALONE = rf"(?i)^({_TOTAL}( g[eé]n[eé]ral)?|sum|suma|somme)\s*:?$"
_TOTAL_OF = rf"(?i)^{_TOTAL}\b|\b{_TOTAL}:?$|{_TOTAL_ALONE}"
_AVERAGE = r"(averages?|avg\.?|mean|promedios?|moyenne)"
_AVERAGE_ALONE = rf"(?i)^{_AVERAGE}\s*:?$"
_AVERAGE_OF = rf"(?i)^{_AVERAGE}[ :]\D*$|(^| ){_AVERAGE}:?$"
_STATISTIC = (
    rf"{_AVERAGE_OF}|^((m[aá]x|m[ií]n)(imum|im[oa])?|media(na?)?|count|"
    r"std?\.? ?dev\w*|standard deviation|desv\w*\.? est\S*)\.?( dbh| dap| diameter)?\s*:?$"
)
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
        naming = [mapping.columns.get(c.name) for c in spec.columns if c.kind in ("text", "species", "choice")]
        self.naming = list(filter(None, [*naming, mapping.genus, mapping.common_name]))
        sizes = (mapping.columns.get(c.name) for c in spec.columns if c.kind in ("diameter", "integer"))
        self.size = next(filter(None, sizes), None)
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
        found = _labelled(label, f"{_TOTAL_OF}|{_STATISTIC}")
        if found.any():
            found &= matches(label, _TOTAL_OF) | self._have_only(block, label)
        for header in self.texts:
            found |= _labelled(block.columns[header.index], f"{_TOTAL_ALONE}|{_AVERAGE_ALONE}")
        if self.species is None:
            return np.flatnonzero(found)
        names = block.columns[self.species.index]
        distinct = names.unique()
        if found.any():
            known = [name for name in names.filter(found).unique().drop_null().to_pylist() if lookup(name)]
            alone = matches(label, f"{_TOTAL_ALONE}|{_AVERAGE_ALONE}")
            found &= ~flags(pc.is_in(names, pa.array(known, pa.string()))) | alone
        if len(totals := distinct.filter(matches(distinct, f"{_TOTAL_OF}|{_AVERAGE_OF}"))):
            found |= flags(pc.is_in(names, totals))
        return np.flatnonzero(found)

    def _have_only(self, block: Block, label: pa.Array) -> np.ndarray:
        """Rows with no id, species or class but their label. Beside one, "Average" is a condition and "Max" a name."""
        named = [flags(pc.not_equal(tidy(block.columns[header.index]), label)) for header in self.naming]
        return ~np.logical_or.reduce([np.zeros(len(label), bool), *named])

    def _headers(self, block: Block, label: pa.Array) -> np.ndarray:
        """Files that were joined end to end repeat their header."""
        written = self.layout.written_headers()
        named = [index for index, text in enumerate(written) if text][:2]
        if not named:
            return np.empty(0, int)
        starts = [written[named[0]], *([self.species.text] if self.species else [])]
        found = np.flatnonzero(np.logical_or.reduce([flags(pc.equal(label, text)) for text in starts]))
        if not len(found):
            return found
        agreeing = [flags(pc.equal(tidy(block.columns[index].take(found)), written[index])) for index in named]
        is_header = np.logical_and.reduce(agreeing)
        if self.size:
            is_header |= matches(tidy(block.columns[self.size.index].take(found)), r"^\D+$")
        found = found[is_header]
        for header in self.used:
            if written[header.index]:
                self._require_same_meaning(header, written[header.index], block, found)
        return np.union1d(found, self._second_header_rows(block, found + 1))

    def _require_same_meaning(self, header: Header, written: str, block: Block, repeats: np.ndarray) -> None:
        """A repeat of the header row that says something else in this column starts another table."""
        texts = tidy(block.columns[header.index].take(repeats))
        for text in texts.drop_null().unique().to_pylist():
            if meaning_of(text) not in (meaning_of(written), header.meaning):
                message = say(
                    "Another table starts here, with {text} in this column. Give the rows below the same "
                    "columns and units as those above, or take them out.",
                    text=quoted(text),
                )
                row = block.first_row + int(repeats[texts.index(text).as_py()])
                raise InputError(message, file=self.layout.sheet.file, row=row, column=header.name)

    def _second_header_rows(self, block: Block, positions: np.ndarray) -> np.ndarray:
        """Those of the rows that repeat the units or subheadings."""
        if self.layout.rows_above == self.layout.header_row:
            return positions[:0]
        positions = positions[positions < len(block.columns[0])]
        for column, text in zip(block.columns, self.layout.sheet.head[self.layout.header_row], strict=False):
            positions = positions[flags(pc.equal(pc.utf8_trim(column.take(positions), SPACES).fill_null(""), text))]
        return positions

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


def _labelled(cells: pa.Array, pattern: str) -> np.ndarray:
    # Most labels are ids, and a test for digits is far quicker than the pattern.
    if pc.all(pc.ascii_is_decimal(cells), min_count=0).as_py():
        return np.zeros(len(cells), bool)
    return matches(cells, pattern)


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
