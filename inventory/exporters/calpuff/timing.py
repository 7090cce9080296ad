"""Profiles as the factor tables that one version of the model reads."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from inventory.allocation.time import (
    SAME_FACTOR,
    Profile,
    Slots,
    as_table,
    hourly_factors,
    month_shares,
    slot_hours,
    slot_of_hour,
    smallest_table,
)
from inventory.geo.datum import Floats
from inventory.periods import MONTHS

Version = Literal["5.8", "7"]
# Only a template can be of version 6. It takes the source groups of 5.8 and the PTEMARB.DAT of 7.
FileVersion = Literal["5.8", "6", "7"]
FACTOR_DECIMALS = 6
# Smallest first. Version 7 has hour by season too, but hour by month holds all that it does.
TABLES: dict[FileVersion, tuple[Slots, ...]] = {
    "5.8": ("year", "month", "hour", "season_hour"),
    "6": ("year", "month", "hour", "season_hour"),
    "7": ("year", "day", "month", "hour", "day_hour", "month_hour"),
}
WITHIN_ONE_MONTH: tuple[Slots, ...] = ("year", "day", "hour", "day_hour")


@dataclass(frozen=True)
class Factors:
    """A table of rate factors; `full_rate_h` is their sum over the hours of the run."""

    slots: Slots
    values: tuple[float, ...]
    full_rate_h: float


@dataclass(frozen=True)
class Schedule:
    """How a profile is written, and what that loses.

    tables: by the month of the run that uses it, or under None for a run of the whole year.
    month_error: for each month, the share of the year's mass that is written less the true share.
    """

    tables: dict[int | None, Factors]
    drops_weekdays: bool
    blurs_months: bool
    month_error: Floats
    blurs_record: bool = False


@dataclass(frozen=True)
class Timing:
    """Offsets are hours east of UTC."""

    year: int
    version: FileVersion = "5.8"
    exact: bool = False
    local_offset_h: int = 8
    run_offset_h: int = 8
    # Asked for at every step of an export, and a province has thousands of different profiles.
    _schedules: dict[Profile, Schedule] = field(default_factory=dict, init=False, compare=False, repr=False)

    def hourly(self, profile: Profile) -> Floats:
        return hourly_factors(profile, self.year, self.local_offset_h - self.run_offset_h)

    def needs_hourly_file(self, profile: Profile) -> bool:
        """In exact mode, a stack stays in the control file only if one plain table describes it."""
        return self.exact and not all(_has_plain_table(self, one) for one in profile.by_species or [profile])

    def schedule(self, profile: Profile) -> Schedule:
        if profile not in self._schedules:
            self._schedules[profile] = _schedule(self, profile)
        return self._schedules[profile]


def _has_plain_table(timing: Timing, profile: Profile) -> bool:
    plain = tuple(slots for slots in TABLES[timing.version] if slots not in ("season_hour", "month_hour"))
    return smallest_table(timing.hourly(profile), plain, timing.year) is not None


def _schedule(timing: Timing, profile: Profile) -> Schedule:
    year, true = timing.year, timing.hourly(profile)
    if profile.record:
        return _schedule_record(timing, true)
    for hourly in (true, timing.hourly(replace(profile, weekdays=None))):
        if tables := _true_tables(timing, hourly):
            written = hourly
            break
    else:
        blurred = as_table(hourly, "season_hour", year)
        tables = {None: _round_factors("season_hour", blurred, year, None)}
        written = blurred[slot_of_hour("season_hour", year)]
    return Schedule(
        tables,
        drops_weekdays=not np.allclose(hourly, true),
        blurs_months=written is not hourly,
        month_error=month_shares(written, year) - month_shares(true, year),
    )


def _schedule_record(timing: Timing, hourly: Floats) -> Schedule:
    """A monitored year gets the nearest table that keeps its idle months idle. Version 7 can keep every month."""
    year, true_months = timing.year, month_shares(hourly, timing.year)

    def rank(slots: Slots) -> tuple[bool, float]:
        written = as_table(hourly, slots, year)[slot_of_hour(slots, year)]
        return bool(month_shares(written, year)[true_months == 0].any()), float(
            np.square(written - hourly).sum()
        )

    exact = smallest_table(hourly, TABLES[timing.version], year)
    inexact: tuple[Slots, ...] = ("month_hour",) if timing.version == "7" else ("month", "season_hour")
    slots = exact[0] if exact else min(inexact, key=rank)
    table = as_table(hourly, slots, year)
    month_error = month_shares(table[slot_of_hour(slots, year)], year) - true_months
    return Schedule(
        {None: _round_factors(slots, table, year, None)},
        drops_weekdays=False,
        blurs_months=bool(np.abs(month_error).max() > SAME_FACTOR),
        month_error=month_error,
        blurs_record=exact is None,
    )


def _true_tables(timing: Timing, hourly: Floats) -> dict[int | None, Factors]:
    """Tables that give every hour its own factor; none if the version and the mode allow no such thing."""
    year, choices = timing.year, TABLES[timing.version]
    if table := smallest_table(hourly, choices, year):
        return {None: _round_factors(*table, year, None)}
    tables: dict[int | None, Factors] = {}
    for month in MONTHS if timing.exact else ():
        table = smallest_table(hourly, tuple(one for one in choices if one in WITHIN_ONE_MONTH), year, month)
        if table is None:
            return {}
        if table[1].any():
            # "year" is written as no table at all, which would lose this month's own level.
            slots, values = ("hour", np.repeat(table[1], 24)) if table[0] == "year" else table
            tables[month] = _round_factors(slots, values, year, month)
    return tables


def _round_factors(slots: Slots, exact: Floats, year: int, month: int | None) -> Factors:
    values = exact.round(FACTOR_DECIMALS)
    return Factors(slots, tuple(values.tolist()), float(values @ slot_hours(slots, year, month)))
