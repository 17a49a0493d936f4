"""Years counted by anniversaries."""

import calendar
from datetime import date, timedelta

DAY = timedelta(days=1)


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


def last_day(first_day: date, years: int) -> date:
    return anniversary(first_day, years) - DAY


def years_covered(first_day: date, end: date) -> float:
    """Both days count: whole anniversaries, plus the remaining days over that year's length."""
    until = end + DAY
    whole = whole_years(first_day, until)
    latest = anniversary(first_day, whole)
    return whole + (until - latest) / (anniversary(first_day, whole + 1) - latest)
