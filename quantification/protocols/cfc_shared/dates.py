"""Anniversaries."""

import calendar
from datetime import date
from typing import Annotated

from pydantic import AfterValidator


def _plausible(day: date) -> date:
    if not 1900 <= day.year <= 2999:
        raise ValueError("The year must be between 1900 and 2999.")
    return day


Day = Annotated[date, AfterValidator(_plausible)]


def add_months(day: date, months: int) -> date:
    """The same day of the month, or the last of a shorter month: a time limit is never stretched."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def anniversary(day: date, years: int) -> date:
    """That of 29 February is 1 March in a common year: a wait is never cut short."""
    if (day.month, day.day) == (2, 29) and not calendar.isleap(day.year + years):
        return date(day.year + years, 3, 1)
    return day.replace(year=day.year + years)


def whole_years(start: date, end: date) -> int:
    return end.year - start.year - ((end.month, end.day) < (start.month, start.day))
