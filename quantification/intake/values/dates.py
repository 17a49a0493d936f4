"""Dates as spreadsheets, portals and people write them, in English, Spanish and French."""

import re
from datetime import date, timedelta

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from quantification.intake.inquiry import Inquiry
from quantification.intake.values.cells import Cells, matches
from quantification.intake.wording import plain, quoted, words
from quantification.messages import say

_MONTH_NAMES = (
    "january enero janvier, february febrero fevrier, march marzo mars, april abril avril, may mayo mai, "
    "june junio juin, july julio juillet, august agosto aout, september septiembre setiembre septembre, "
    "october octubre octobre, november noviembre novembre, december diciembre decembre"
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"
}
# The day is taken as written, whatever the time zone.
_TIME = r"(?i)(T|,?\s+)\d{1,2}[:h]\d\d([:.,]\d+)*\s*([ap]\.? ?m\.?)?\s*(z|[a-z]{3,4})?\s*([+-]\d\d:?(\d\d)?)?$"
_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_SPREADSHEET_DAY_0 = date(1899, 12, 30)
_YEARS = range(1500, 2200)
# More than the days in those years would mean that the column holds something else.
_MOST_DATES = 300_000
_ORDERS = {"day-first": say("Day first, as in 31/12/2024"), "month-first": say("Month first, as in 12/31/2024")}


def read_dates(cells: Cells, inquiry: Inquiry) -> np.ndarray:
    """Each value's day, or NaT."""
    days = pc.replace_substring_regex(cells.values, _TIME, "").dictionary_encode(null_encoding="encode")
    texts = days.dictionary.to_pylist()
    pairs = [_read(text) if text and index < _MOST_DATES else (None, None) for index, text in enumerate(texts)]
    both = pa.array([day for pair in pairs for day in pair], pa.date32()).to_numpy(zero_copy_only=False)
    day_first, month_first = both.reshape(-1, 2)[days.indices.to_numpy()].T
    dates = np.where(np.isnat(day_first), month_first, day_first)
    _require_dates(cells, np.isnat(dates) & matches(cells.values, "[1-9]"), inquiry)
    if _order(cells, ~np.isnat(day_first), ~np.isnat(month_first), day_first != month_first, inquiry) == "month-first":
        dates = np.where(np.isnat(month_first), day_first, month_first)
    years = matches(cells.values, r"^\d{4}(\.0)?$") & ~np.isnat(dates)
    inquiry.note_rows(
        say("A year alone in {header} was read as 1 January", header=quoted(cells.header.name)), cells.rows_of(years)
    )
    return dates


def _require_dates(cells: Cells, unreadable: np.ndarray, inquiry: Inquiry) -> None:
    """A few bad dates are slips. Where most are bad, the format is. A word such as "unknown" is not counted."""
    if cells.counts[unreadable].sum() > max(cells.counts[cells.written].sum(), cells.counts.sum() / 10) / 2:
        text, place = cells.first(unreadable)
        message = say(
            "{text} cannot be read as a date. Write dates like 2024-12-31, or choose to leave this column out.",
            text=quoted(text),
        )
        raise inquiry.error(message, **place)


def _order(cells: Cells, by_day: np.ndarray, by_month: np.ndarray, differ: np.ndarray, inquiry: Inquiry) -> str | None:
    only = {"day-first": by_day & ~by_month, "month-first": by_month & ~by_day}
    shown = [order for order, values in only.items() if values.any()]
    given = inquiry.options.date_order
    if given and shown and given not in shown:
        text, place = cells.first(only[shown[0]])
        read = say("day first") if given == "day-first" else say("month first")
        message = say("{text} is no date if it is read {order}, as chosen.", text=quoted(text), order=read)
        raise inquiry.error(message, **place)
    order = given or (shown[0] if len(shown) == 1 else None) or (None if shown else _stated_order(cells.header.text))
    if order is None and (doubtful := by_day & by_month & differ).any():
        text, place = cells.first(doubtful)
        inquiry.ask(
            ["date_order"], say("Does the day or the month come first in {text}?", text=quoted(text)), _ORDERS, **place
        )
    return order


def _stated_order(header: str) -> str | None:
    stated = re.search(r"((?:dd|jj)\W?mm)\W?(?:yy|aa)|mm\W?(?:dd|jj)\W?(?:yy|aa)", header.lower())
    return stated and ("day-first" if stated[1] else "month-first")


def _read(text: str) -> tuple[date | None, date | None]:
    """The date if the day comes first, and if the month does."""
    if _ISO.fullmatch(text):
        return (_date(text[:4], text[5:7], text[8:]),) * 2
    if match := re.fullmatch(r"(\d\d?)([-/. ])(\d\d?)\2(\d{4}|\d\d)", text):
        first, second, year = match[1], match[3], match[4]
        return _date(year, second, first), _date(year, first, second)
    found = _read_digits(text) or _read_words(text)
    return found, found


def _read_digits(text: str) -> date | None:
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)Z?|(\d{4})(\d\d)(\d\d)(?:\.0)?", text):
        return _date(*filter(None, match.groups()))
    if match := re.fullmatch(r"(\d{4})(?:\.0|[-/](\d\d?))?|(\d\d?)[-/](\d{4})", text):
        return _date(match[1] or match[4], match[2] or match[3] or "1", "1")
    if match := re.fullmatch(r"([1-7]\d{4})([.,]\d+)?", text):
        return _SPREADSHEET_DAY_0 + timedelta(int(match[1]))
    if re.fullmatch(r"1\d{12}|[3-9]\d{11}", text):
        return date(1970, 1, 1) + timedelta(milliseconds=int(text))  # As ArcGIS exports them.
    return None


def _read_words(text: str) -> date | None:
    parts = words(re.sub(r"\d\d?:\d\d(:\d\d)?", "", plain(text[:80])))
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    numbers = [part for part in parts if part.isdecimal()]
    if not months or len(numbers) not in (1, 2) or (len(numbers) == 1 and len(numbers[0]) != 4):
        return None
    *day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    # The last, since "mar." is also Tuesday.
    return _date(year, str(months[-1]), day[0] if day else "1")


def _date(year: str, month: str, day: str) -> date | None:
    number = int(year) + (0 if len(year) != 2 else 2000 if int(year) < 50 else 1900)
    try:
        return date(number, int(month), int(day)) if number in _YEARS else None
    except (ValueError, OverflowError):
        return None
