"""Shares of the year's mass, turned into factors on its mean rate.

Months follow the run's calendar. Weekdays and hours follow the local clock, `ahead_h` ahead of the run's.
"""

import calendar
from dataclasses import dataclass, field
from functools import cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from inventory.geo.datum import Floats
from inventory.periods import MONTHS, month_hours

Integers = NDArray[np.int64]  # not geo.grid's, which would make every load import geometry
Slots = Literal["year", "day", "month", "hour", "season_hour", "day_hour", "month_hour"]
SLOT_COUNTS: dict[Slots, int] = {
    "year": 1,
    "day": 7,
    "month": 12,
    "hour": 24,
    "season_hour": 96,
    "day_hour": 168,
    "month_hour": 288,
}
SAME_FACTOR = 1e-9


@dataclass(frozen=True)
class Profile:
    """Weights on any scale for each month, hour of the day and weekday (Monday first); None is steady.

    A monitored stack has a `record` in their place: the bytes of a weight for each local hour of the year.
    Where its species differ, `by_species` has a profile for each, in the order of the rates.
    """

    months: tuple[float, ...] | None = None
    hours: tuple[float, ...] | None = None
    weekdays: tuple[float, ...] | None = None
    record: bytes | None = field(default=None, repr=False)
    by_species: tuple["Profile", ...] = ()

    def of_species(self, number: int) -> "Profile":
        return self.by_species[number] if self.by_species else self


@cache
def slot_of_hour(slots: Slots, year: int) -> Integers:
    """The factor that each hour of the year uses. Tables start on Sunday, and with Dec-Jan-Feb."""
    month = np.repeat(np.arange(len(MONTHS)), month_hours(year))
    day_of_year, hour = np.divmod(np.arange(len(month)), 24)
    day = (calendar.weekday(year, 1, 1) + 1 + day_of_year) % 7
    season = (month + 1) % 12 // 3
    slot: dict[Slots, Integers] = {
        "year": 0 * hour,
        "day": day,
        "month": month,
        "hour": hour,
        "season_hour": 24 * season + hour,
        "day_hour": 24 * day + hour,
        "month_hour": 24 * month + hour,
    }
    return slot[slots]


def hours_of(month: int | None, year: int) -> slice:
    """The hours of one month among those of the year, or all of them."""
    lengths = month_hours(year)
    return slice(None) if month is None else slice(sum(lengths[: month - 1]), sum(lengths[:month]))


def slot_hours(slots: Slots, year: int, month: int | None = None) -> Floats:
    """How many hours of the period use each factor."""
    used = slot_of_hour(slots, year)[hours_of(month, year)]
    return np.bincount(used, minlength=SLOT_COUNTS[slots]).astype(float)


def hourly_factors(profile: Profile, year: int, ahead_h: int = 0) -> Floats:
    """A factor for each hour of the year. Their mean is 1, and each month holds exactly its share."""
    if profile.record:  # the hours that a time zone moves out of the year come in at its other end
        recorded = np.roll(np.frombuffer(profile.record), -ahead_h)
        return recorded / float(recorded.mean())
    monday_first = np.outer(profile.weekdays or np.ones(7), profile.hours or np.ones(24))
    weights = np.roll(monday_first.ravel(), 24 - ahead_h)[slot_of_hour("day_hour", year)]
    if profile.months is not None:
        month = slot_of_hour("month", year)
        weights = weights * (np.array(profile.months) / np.bincount(month, weights))[month]
    factors: Floats = weights / weights.mean()
    return factors


def as_table(hourly: Floats, slots: Slots, year: int, month: int | None = None) -> Floats:
    """The mean factor of each slot over the period: this keeps the period's mass, whatever it blurs."""
    period = hours_of(month, year)
    sums = np.bincount(slot_of_hour(slots, year)[period], hourly[period], minlength=SLOT_COUNTS[slots])
    return sums / np.maximum(slot_hours(slots, year, month), 1)


def smallest_table(
    hourly: Floats, choices: tuple[Slots, ...], year: int, month: int | None = None
) -> tuple[Slots, Floats] | None:
    """The first of `choices` that gives every hour of the period its factor."""
    period = hours_of(month, year)
    for slots in choices:
        table = as_table(hourly, slots, year, month)
        if np.abs(table[slot_of_hour(slots, year)[period]] - hourly[period]).max() < SAME_FACTOR:
            return slots, table
    return None


def month_shares(hourly: Floats, year: int) -> Floats:
    return np.bincount(slot_of_hour("month", year), hourly) / len(hourly)
