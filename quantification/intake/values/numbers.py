"""Numbers with either decimal mark, thousands separators, and a unit or percent sign after them."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.intake.inquiry import Inquiry
from quantification.intake.spec import Column
from quantification.intake.values.cells import Cells, flags, matches
from quantification.intake.wording import quoted
from quantification.messages import say

_SIMPLE = r"^-?\d+([.,](\d{1,2}|\d{4,}))?$"
_NUMBER_AND_SUFFIX = r"^(?P<number>.*\d[.,]?)\s*(?P<suffix>\D*)$"
_GAPS = r"[ '’\x{a0}\x{2009}\x{202f}]"
_CERTAIN_MARK = re.compile(r"-?\d+([.,])(?:\d{1,2}|\d{4,})")


@dataclass(frozen=True)
class Style:
    """What the file as a whole shows about its numbers."""

    delimiter: str
    workbook: bool
    marks: frozenset[str]

    @staticmethod
    def of(delimiter: str, workbook: bool, sample: list[str]) -> "Style":
        return Style(delimiter, workbook, frozenset(m[1] for m in map(_CERTAIN_MARK.fullmatch, sample) if m))


@dataclass(frozen=True)
class Readings:
    """Each text read with a decimal point and with a decimal comma; NaN where it cannot be read so."""

    point: np.ndarray
    comma: np.ndarray
    suffix: pa.Array

    def either(self) -> np.ndarray:
        """For texts that can have no thousands separator."""
        return np.where(
            np.abs(self.comma) < np.abs(self.point), self.comma, np.where(np.isnan(self.point), self.comma, self.point)
        )


def read_both_ways(texts: pa.Array) -> Readings:
    simple = matches(texts, _SIMPLE)
    numbers = _floats(pc.replace_substring(texts, ",", "."), simple)
    point = np.where(flags(pc.match_substring(texts, ",")), np.nan, numbers)
    comma = np.where(flags(pc.match_substring(texts, ".")), np.nan, numbers)
    suffix = pa.nulls(len(texts), pa.string())
    rest = ~simple & flags(texts.is_valid())
    if rest.any():
        parts = pc.extract_regex(pc.replace_substring(texts.filter(rest), "−", "-"), _NUMBER_AND_SUFFIX)
        number, after = parts.flatten()
        point[rest], comma[rest] = _read(number, ".", ","), _read(number, ",", ".")
        after = pc.utf8_lower(pc.utf8_trim(after, ". \xa0\u202f"))
        suffix = pc.replace_with_mask(suffix, pa.array(rest), pc.if_else(pc.equal(after, ""), None, after))
    return Readings(point, comma, suffix)


def _read(texts: pa.Array, mark: str, thousands: str) -> np.ndarray:
    ungrouped = rf"(\d+[{mark}]?\d*|[{mark}]\d+)([eE][+-]?\d{{1,2}})?"
    grouped = rf"[1-9]\d{{0,2}}(([{thousands}]|{_GAPS})\d{{3}})+([{mark}]\d+)?"
    fits = matches(texts, rf"^[+-]?({ungrouped}|{grouped})$")
    bare = pc.replace_substring_regex(texts, rf"^\+|[{thousands}]|{_GAPS}", "")
    return _floats(pc.replace_substring(bare, mark, "."), fits)


def _floats(texts: pa.Array, chosen: np.ndarray) -> np.ndarray:
    numbers = np.full(len(texts), np.nan)
    numbers[chosen] = texts.filter(chosen).cast(pa.float64()).to_numpy()
    numbers[np.isinf(numbers)] = np.nan
    return numbers


def read_numbers(cells: Cells, column: Column, style: Style, inquiry: Inquiry) -> tuple[np.ndarray, pa.Array]:
    """Each value's number and suffix. Only a value like 1,234 depends on the decimal mark."""
    both = read_both_ways(cells.values)
    numbers = np.where(np.isnan(both.point), both.comma, both.point)
    doubtful = (both.point != both.comma) & ~np.isnan(both.point + both.comma)
    if style.workbook:
        # These are number cells, which have no spelling of their own.
        doubtful &= ~matches(cells.values, r"^-?\d+\.\d\d[1-9]$")
    if doubtful.any() and _decimal_mark(cells, both, doubtful, column, style, inquiry) == ",":
        numbers[doubtful] = both.comma[doubtful]
    return numbers, both.suffix


def _decimal_mark(
    cells: Cells, both: Readings, doubtful: np.ndarray, column: Column, style: Style, inquiry: Inquiry
) -> str | None:
    if inquiry.options.decimal_mark:
        return inquiry.options.decimal_mark
    by_point, by_comma = ~np.isnan(both.point), ~np.isnan(both.comma)
    shown = {mark for mark, only in ((".", by_point & ~by_comma), (",", by_comma & ~by_point)) if only.any()}
    marks = (shown or style.marks) - ({"."} if style.workbook else set())
    with_comma = doubtful & matches(cells.values, ",")
    # A comma that would turn a diameter into thousands is asked about, whatever the other values show.
    suspect = column.kind in ("diameter", "height") and with_comma.any() and marks == {"."}
    if len(marks) == 1 and not suspect:
        return next(iter(marks))
    if not marks and not with_comma.any() and style.delimiter != ";" and column.kind != "integer":
        return "."
    text, place = cells.first(with_comma if with_comma.any() else doubtful)
    question = say("{text} could have decimals or thousands. Which is the file's decimal mark?", text=quoted(text))
    inquiry.ask(
        ["decimal_mark"], question, {".": say("A point, as in 1,234.5"), ",": say("A comma, as in 1.234,5")}, **place
    )
    return None


def read_quantities(cells: Cells, column: Column, style: Style, inquiry: Inquiry) -> np.ndarray:
    """For a column of kind number or integer: each value's number, or NaN."""
    numbers, suffix = read_numbers(cells, column, style, inquiry)
    percent = flags(pc.equal(suffix, "%")) & (column.maximum in (1, 100))
    numbers[flags(suffix.is_valid()) & ~percent] = np.nan
    if column.maximum == 1:
        numbers[percent] /= 100
    elif style.workbook and "%" in column.label and _are_fractions(cells, numbers, percent, inquiry):
        numbers[~percent] = (numbers[~percent] * 100).round(9)
    if column.kind == "integer":
        numbers[(numbers != numbers.round()) | (np.abs(numbers) > 2**53)] = np.nan
    return numbers


def _are_fractions(cells: Cells, numbers: np.ndarray, percent: np.ndarray, inquiry: Inquiry) -> bool:
    """A cell that shows 50% holds 0.5, and its format does not reach us."""
    small = ~percent & (numbers > 0) & (numbers <= 1)
    if not small.any() or (numbers[~percent] > 1).any():
        return False
    if inquiry.options.percent_scale is None:
        text, place = cells.first(small)
        choices = {"0-1": say("0.5 is 50%"), "0-100": say("0.5 is half of 1%")}
        inquiry.ask(
            ["percent_scale"],
            say("Is {text} a share of 1, or already a percentage?", text=quoted(text)),
            choices,
            **place,
        )
    return inquiry.options.percent_scale == "0-1"
