"""One column of text, held as its distinct values."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.intake.extract import CATEGORY
from quantification.intake.headers import Header
from quantification.intake.options import NOTHING

SPACES = " \t\n\r\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
_BLANKS = [
    spell(blank)
    for blank in ("", "-", "--", "—", "–", ".", "?", "n/a", "na", "#n/a", "n.a.", "nan", "null", "<null>", "n/d", "s/d")
    for spell in (str.lower, str.upper, str.title)
] + ["NaN", "NaT", "<NA>", r"\N"]
# ="007" and '007 are how people keep a spreadsheet from dropping the zeros.
_WRAPPED = r"""^="(.*)"$|^'([^']*)$"""


def flags(truths: pa.Array | pa.ChunkedArray) -> np.ndarray:
    """Null counts as false."""
    return np.require(truths.fill_null(False).to_numpy(zero_copy_only=False), requirements="W")


def matches(texts: pa.Array, pattern: str) -> np.ndarray:
    return flags(pc.match_substring_regex(texts, pattern))


def is_among(texts: pa.Array | pa.ChunkedArray, values: Iterable[str]) -> np.ndarray:
    """Arrow's own `is_in` would first spell a column of categories out in full."""
    wanted = pa.array(values, pa.string())
    if not pa.types.is_dictionary(texts.type):
        return flags(pc.is_in(texts, wanted))
    chunks = texts.chunks if isinstance(texts, pa.ChunkedArray) else [texts]
    found = [
        np.append(flags(pc.is_in(chunk.dictionary, wanted)), False)[chunk.indices.fill_null(-1).to_numpy()]
        for chunk in chunks
    ]
    return np.concatenate([np.empty(0, bool), *found])


def tidy(texts: pa.Array) -> pa.Array:
    """Trimmed, with every way of writing "nothing" as null."""
    texts = pc.utf8_trim(texts, SPACES)
    if pc.any(pc.or_(pc.starts_with(texts, "="), pc.starts_with(texts, "'"))).as_py():
        texts = pc.replace_substring_regex(texts, _WRAPPED, r"\1\2")
    blank = pc.is_in(texts, pa.array(_BLANKS))
    return pc.if_else(blank, None, texts) if pc.any(blank).as_py() else texts


def without_point_zero(texts: pa.Array) -> pa.Array:
    """Programs that hold an id or code as a number write 12 as 12.0."""
    if not pc.any(pc.ends_with(texts, ".0")).as_py():
        return texts
    return pc.replace_substring_regex(texts, r"^(\d+)\.0$", r"\1")


def category(names: Iterable[str | None], codes: np.ndarray) -> pa.Array:
    """A column of `names[code]`. Its dictionary is sorted and has no spare entries, so that its bytes repeat."""
    names = list(names)
    present = np.bincount(codes, minlength=len(names)) > 0
    used = sorted({name for name, there in zip(names, present, strict=True) if there and name is not None})
    position = {name: index for index, name in enumerate(used)}
    indices = np.array([position.get(name or "", -1) for name in names], np.int32)[codes]
    return pa.DictionaryArray.from_arrays(pa.array(indices, mask=indices < 0), pa.array(used, CATEGORY.value_type))


@dataclass(frozen=True)
class Cells:
    """Row `rows[i]` of the file holds `values[codes[i]]`, which is null if blank."""

    header: Header
    values: pa.Array
    codes: np.ndarray
    rows: np.ndarray

    @staticmethod
    def of(header: Header, column: pa.ChunkedArray, rows: np.ndarray) -> "Cells":
        encoded = column.dictionary_encode(null_encoding="encode").combine_chunks()
        return Cells(header, tidy(encoded.dictionary), encoded.indices.to_numpy(), rows)

    def answered(self, answers: Mapping[str, str]) -> "Cells":
        """With the values that a person has settled replaced by what they mean."""
        if not answers:
            return self
        found = pc.index_in(without_point_zero(self.values), pa.array(list(answers)))
        meanings = pa.array([None if meaning == NOTHING else meaning for meaning in answers.values()], pa.string())
        return replace(self, values=pc.if_else(found.is_valid(), meanings.take(found), self.values))

    def filled_down(self) -> "Cells":
        source = np.maximum.accumulate(np.where(self.written[self.codes], np.arange(len(self.codes)), 0))
        return replace(self, codes=self.codes[source])

    @cached_property
    def written(self) -> np.ndarray:
        return flags(self.values.is_valid())

    @cached_property
    def counts(self) -> np.ndarray:
        return np.bincount(self.codes, minlength=len(self.values))

    def first(self, chosen: np.ndarray) -> tuple[str, dict[str, Any]]:
        """The first of the chosen values to appear, and its row and column."""
        positions = np.flatnonzero(chosen[self.codes])[:1]
        code = self.codes[positions[0]] if len(positions) else chosen.argmax()
        row = int(self.rows[positions[0]]) if len(positions) else None
        return self.values[code].as_py(), {"row": row, "column": self.header.name}

    def rows_of(self, chosen: np.ndarray) -> np.ndarray:
        return self.rows[chosen[self.codes]] if chosen.any() else self.rows[:0]
