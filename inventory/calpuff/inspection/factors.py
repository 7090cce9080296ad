"""Tables of factors on emission rates, and the hours at full rate that they amount to."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from inventory.calpuff.inspection.problems import Problems
from inventory.calpuff.run_settings import Period
from inventory.geo.datum import Floats
from inventory.language import _

IVARY_TYPES = {1: "HOUR24", 2: "MONTH12", 3: "HOUR24_SEASON4", 4: "WSP6_PGCLASS6", 5: "TEMPERATURE12"}
CLOCK_SIZES = {
    "CONSTANT1": 1,
    "MONTH12": 12,
    "DAY7": 7,
    "HOUR24": 24,
    "HOUR24_SEASON4": 96,
    "HOUR24_DAY7": 168,
    "HOUR24_MONTH12": 288,
}
WEATHER_SIZES = {"WSP6": 6, "WSP6_PGCLASS6": 36, "TEMPERATURE12": 12}
SIZES = CLOCK_SIZES | WEATHER_SIZES
VERSION_7_TYPES = [name for name in SIZES if name != "HOUR24_SEASON4"]
SHARES_TOLERANCE = 0.02


@dataclass(frozen=True)
class Table:
    type: str
    values: tuple[float, ...]

    def full_hours(self, period: Period) -> float | None:
        """None if the weather chooses the factor."""
        return None if self.type in WEATHER_SIZES else float(_slot_hours(self.type, period) @ self.values)


CONSTANT = Table("CONSTANT1", (1.0,))


def checked_table(type_: str, values: list[float], line: int, subject: str, problems: Problems) -> Table:
    """Build the table as the model holds it, and record its faults."""
    size = SIZES[type_]
    if len(values) < size:
        message = _(
            "{subject} has {count} factors; the rest are 0. Write all {size}.",
            subject=subject,
            count=len(values),
            size=size,
        )
        problems.silent(line, "few_factors", message)
    elif len(values) > size:
        message = _(
            "{subject} has {count} factors, but {type} uses {size}. Check its type.",
            subject=subject,
            count=len(values),
            type=type_,
            size=size,
        )
        problems.silent(line, "many_factors", message)
    if min(values) < 0:
        problems.halts(
            line, "negative", _("{subject} has a negative factor. Write 0 or more.", subject=subject)
        )
    table = Table(type_, tuple([*values, *[0.0] * size][:size]))
    if count := _share_count(table):
        message = _(
            "The factors of {subject} sum to 1, so about 1/{count} of the mass is emitted. Multiply "
            "them by {count}, to a mean of 1.",
            subject=subject,
            count=count,
        )
        problems.silent(line, "shares", message)
    return table


def _share_count(table: Table) -> int:
    """How many shares make up each whole, or 0. Ones and zeros are a switch, not shares."""
    values = np.array(table.values)
    if table.type in WEATHER_SIZES or len(values) == 1 or set(table.values) <= {0, 1}:
        return 0
    for count in (len(values), 24):
        if len(values) % count == 0 and np.allclose(
            values.reshape(-1, count).sum(1), 1, atol=SHARES_TOLERANCE
        ):
            return count
    return 0


@lru_cache(maxsize=64)
def _slot_hours(type_: str, period: Period) -> Floats:
    """How many hours of the period take each factor."""
    start, end = map(pd.Timestamp, period)
    clock = pd.date_range(start.floor("h"), end, freq="h", inclusive="left")
    from_start_h = ((clock - start) / pd.Timedelta(hours=1)).to_numpy()
    length_h = (end - start) / pd.Timedelta(hours=1)
    inside_h = np.minimum(from_start_h + 1, length_h) - np.maximum(from_start_h, 0)
    hour, month = clock.hour.to_numpy(), clock.month.to_numpy()
    day_from_sunday, season_from_winter = (clock.day_of_week.to_numpy() + 1) % 7, month % 12 // 3
    slots = {
        "CONSTANT1": hour * 0,
        "MONTH12": month - 1,
        "DAY7": day_from_sunday,
        "HOUR24": hour,
        "HOUR24_SEASON4": season_from_winter * 24 + hour,
        "HOUR24_DAY7": day_from_sunday * 24 + hour,
        "HOUR24_MONTH12": (month - 1) * 24 + hour,
    }
    return np.bincount(slots[type_], inside_h, CLOCK_SIZES[type_]).astype(float)
