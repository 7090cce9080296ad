"""PTEMARB.DAT: each stack's rates hour by hour, in the dataset version that the model reads.

CALPUFF 5.8 reads the layout that calls itself 5.4, and names an hour by its end.
CALPUFF 7 reads dataset 2.1, which gives the start and the end of each period.
"""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np

from inventory.allocation.releases import GRAMS_PER_TONNE
from inventory.calpuff.projection import Projection
from inventory.exporters.calpuff.sources import RATE_FORMAT, Sources, as_written
from inventory.exporters.calpuff.timing import Timing
from inventory.geo.datum import Floats
from inventory.geo.grid import Integers
from inventory.periods import year_hours
from inventory.pollutants import POLLUTANTS

# The format wants one for each species; the model takes rates in g/s and does not convert with it.
MOLECULAR_WEIGHTS = {code: one.molar_mass_g_mol for code, one in POLLUTANTS.items() if one.molar_mass_g_mol}
OTHER_MOLECULAR_WEIGHT = 1.0


def tonnes(points: Sources, timing: Timing) -> Floats:
    """What the file holds, by species."""
    grams = [3600 * np.bincount(level) @ rates for rates, level in _hourly_rates(points, timing)]
    total_t: Floats = np.sum(grams, axis=0) / GRAMS_PER_TONNE
    return total_t


def ptemarb_text(
    points: Sources,
    species: Sequence[str],
    names: Mapping[str, str],
    timing: Timing,
    projection: Projection | None,
) -> Iterator[str]:
    """The file in pieces, since a year of 200 stacks is about 100 MB.

    Of the `species` of the rates, those in `names` are written, under the control file's name for each.
    Only versions 6 and 7 take a `projection`.
    """
    emitted = [one for one in species if one in names]
    is_written = [one in names for one in species]
    counts = f"{len(points)} {len(emitted)}"
    yield _header_5(counts, timing) if projection is None else _header_7(counts, timing, projection)
    yield " ".join(f"'{names[one]}'" for one in emitted) + "\n"
    yield " ".join(str(MOLECULAR_WEIGHTS.get(one, OTHER_MOLECULAR_WEIGHT)) for one in emitted) + "\n"
    records = []
    for name, values, (rates, level) in zip(
        points.names, points.parameters.tolist(), _hourly_rates(points, timing), strict=True
    ):
        x_km, y_km, height_m, ground_m, diameter_m, velocity_m_s, temperature_k, downwash = values
        # Then: an uncapped stack, and the user's flag.
        yield f"'{name}' {x_km} {y_km} {height_m} {diameter_m} {ground_m} {downwash} 1.0 0.0\n"
        start = f"'{name}' {temperature_k} {velocity_m_s} 0.0 0.0 "
        lines = [
            start + " ".join(format(rate, RATE_FORMAT) for rate in row) + "\n"
            for row in rates[:, is_written].tolist()
        ]
        records.append(np.array(lines, dtype=object)[level])
    for hour, lines_of_hour in enumerate(zip(*records, strict=True)):
        yield _period(timing, hour, hour) + "\n" + "".join(lines_of_hour)


def _hourly_rates(points: Sources, timing: Timing) -> Iterator[tuple[Floats, Integers]]:
    """For each stack, its few distinct sets of rates, and the set that each hour uses."""
    for profile, mean_rates in zip(points.profiles, points.rates, strict=True):
        if profile.by_species:
            factors = np.column_stack([timing.hourly(one) for one in profile.by_species])
            level = np.arange(len(factors))
        else:
            factors, level = np.unique(timing.hourly(profile), return_inverse=True)
        yield as_written(factors.reshape(len(factors), -1) * mean_rates), level


def _period(timing: Timing, first_hour: int, last_hour: int) -> str:
    """Both hours are included, and count from 0 at the start of the year."""
    starts = _list_hour_starts(timing.year)
    if timing.version == "5.8":  # it names an hour by its end
        return "{}{} {} {}{} {}".format(*starts[first_hour + 1], *starts[last_hour + 1])
    return "{} {} {} 0000 {} {} {} 3600".format(*starts[first_hour], *starts[last_hour])


@lru_cache(maxsize=2)
def _list_hour_starts(year: int) -> list[list[str]]:
    """The year, day of the year and hour of each hour, and of the next year's first."""
    starts = (datetime(year, 1, 1) + timedelta(hours=hour) for hour in range(year_hours(year) + 1))
    return [f"{one:%Y %j %H}".split() for one in starts]


def _header_5(counts: str, timing: Timing) -> str:
    """The model echoes the zone and the Lambert parameters, but takes the projection from its control file."""
    period = _period(timing, 0, year_hours(timing.year) - 1)
    return f"'PTEMARB' {counts} 0 {period} '5.4' 'INVENTORY'\n'0.0N' '0.0N' '0.0N' '0.0E'\n"


def _header_7(counts: str, timing: Timing, projection: Projection) -> str:
    words = projection.assignments()
    lines = [
        f"{'PTEMARB.DAT':16}{'2.1':16}Comments, times with seconds, time zone, coord info",
        "   1",
        "Hourly rates in g/s. See sources.csv for the names.",
        projection.pmap,
        f"{projection.iutmzn:4d}{projection.utmhem}"
        if projection.pmap == "UTM"
        else "".join(f"{words.get(key, '0.0N'):16}" for key in ("RLAT0", "RLON0", "XLAT1", "XLAT2")).rstrip(),
        *([f"{words['FEAST']} {words['FNORTH']}"] if "FEAST" in words else []),
        f"{projection.datum:8}02-21-2003  ",
        "  KM",
        f"UTC{timing.run_offset_h:+03d}00",
        _period(timing, 0, year_hours(timing.year) - 1),
        counts,
    ]
    return "\n".join(lines) + "\n"
