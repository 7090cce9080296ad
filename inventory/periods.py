"""Lengths of months and years."""

import calendar

MONTHS = range(1, 13)
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
HOURS = range(24)


def month_hours(year: int) -> list[int]:
    return [24 * calendar.monthrange(year, month)[1] for month in MONTHS]


def year_hours(year: int) -> int:
    return sum(month_hours(year))
