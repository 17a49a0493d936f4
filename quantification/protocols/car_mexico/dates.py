"""Years counted by anniversaries."""

from datetime import date, timedelta

DAY = timedelta(days=1)


def anniversary(day: date, years: int) -> date:
    """29 February falls on 1 March in other years, so that a year is never cut short."""
    return day.replace(year=day.year + years, day=1) + (day.day - 1) * DAY


def last_day(first_day: date, years: int) -> date:
    return anniversary(first_day, years) - DAY


def years_covered(first_day: date, end: date) -> float:
    """Both days count: whole anniversaries, plus the remaining days over that year's length."""
    until = end + DAY
    whole = until.year - first_day.year
    if anniversary(first_day, whole) > until:
        whole -= 1
    latest = anniversary(first_day, whole)
    return whole + (until - latest) / (anniversary(first_day, whole + 1) - latest)
