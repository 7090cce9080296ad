"""The period and time zone of each program's control file."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from inventory.calpuff import run_settings
from inventory.calpuff.control_file import ControlFile
from inventory.calpuff.run_settings import Period
from inventory.errors import UsageError
from inventory.language import _

TIMED_PROGRAMS = ("SMERGE", "READ62", "CALMET", "CALPUFF", "CALPOST")
_SOUNDING_H = 12
_HOUR = timedelta(hours=1)
# Five years of weather and their spin-up. Anything longer is a start and an end that do not belong together.
_LONGEST_STUDY = timedelta(days=6 * 365)


def whole_year(year: int) -> Period:
    return datetime(year, 1, 1), datetime(year + 1, 1, 1)


def asked_period(year: int | None, first_day: date | None, last_day: date | None) -> Period | None:
    """Whole days, both included: CALMET must start before sunrise. A missing end is that of the other's year."""
    if not (given := first_day or last_day):
        return whole_year(year) if year else None
    if year:
        raise UsageError(_("--year and --first-day or --last-day both give the period. Drop one."))
    first_day, last_day = first_day or date(given.year, 1, 1), last_day or date(given.year, 12, 31)
    if last_day < first_day:
        raise UsageError(
            _(
                "--last-day {last_day} is before --first-day {first_day}. Swap them.",
                last_day=last_day,
                first_day=first_day,
            )
        )
    if first_day.year < 1950 or last_day.year > 2100:
        raise UsageError(
            _(
                "{first_day} to {last_day} is not within 1950 to 2100. Correct the year.",
                first_day=first_day,
                last_day=last_day,
            )
        )
    return datetime.combine(first_day, time()), datetime.combine(last_day, time()) + timedelta(days=1)


def follows_its_input(file: ControlFile, program: str) -> bool:
    """CALPUFF can take the whole of its weather, and CALPOST the whole of its run."""
    return program in ("CALPUFF", "CALPOST") and file.number("METRUN", 0) == 1


def own_period(file: ControlFile, program: str, year: int) -> Period | None:
    """None unless the dates can be read and are of `year`, as those of a program's sample file are not."""
    try:
        period = run_settings.period_of(file) if program == "CALPUFF" else _read_period(file, program)
    except (UsageError, ValueError, OverflowError):
        return None
    if period is None or period[0] >= period[1]:
        return None
    (start, end), (year_start, year_end) = period, whole_year(year)
    spans_it = start <= year_start and year_end <= end and end - start <= _LONGEST_STUDY
    return period if spans_it or run_settings.year_of(period) == year else None


def shared_period(files: Sequence[tuple[ControlFile, str]], year: int) -> Period:
    """For files with no period of their own: that of the weather, or else of the model, or else the year."""
    for leader in ("CALMET", "CALPUFF"):
        own = (own_period(file, program, year) for file, program in files if program == leader)
        if periods := list(filter(None, own)):
            return min(start for start, _end in periods), max(end for _start, end in periods)
    return whole_year(year)


def zone_keys(file: ControlFile, program: str, zone_h: int) -> dict[str, object]:
    # The older keys count hours west of Greenwich.
    zones = {"ABTZ": f"UTC{zone_h:+03d}00", "IBTZ": -zone_h, "XBTZ": float(-zone_h), "BTZONE": float(-zone_h)}
    return {key: value for key, value in zones.items() if key in file and program != "READ62"}


def period_keys(file: ControlFile, program: str, period: Period, zone_h: int) -> dict[str, int]:
    start, end = period
    if program == "CALPUFF":
        keys = run_settings.period_keys(file, start, end)
        return {key: value for key, value in keys.items() if value or key in file or key.endswith("HR")}
    if program == "READ62":  # in UTC, with a sounding on either side of the period
        start, end = start - zone_h * _HOUR, end - zone_h * _HOUR
        start, end = start - start.hour % _SOUNDING_H * _HOUR, end + -end.hour % _SOUNDING_H * _HOUR
        return _moment(file, "IB", start) | _moment(file, "IE", end)
    lengths = {key: round((end - start) / _HOUR) for key in ("IRLG", "NHRS") if key in file}
    first = _moment(file, _start_prefix(program), start + _first_hour_lag(file, program))
    return first | (lengths or _moment(file, "IE", end))


def _start_prefix(program: str) -> str:
    return "IS" if program == "CALPOST" else "IB"


def _first_hour_lag(file: ControlFile, program: str) -> timedelta:
    """Versions with no seconds name an hour by its end."""
    names_starts = program == "READ62" or f"{_start_prefix(program)}SEC" in file or "ABTZ" in file
    return timedelta() if names_starts else _HOUR


def _moment(file: ControlFile, prefix: str, moment: datetime) -> dict[str, int]:
    parts = {"YR": moment.year, "MO": moment.month, "DY": moment.day, "HR": moment.hour}
    keys = {prefix + part: value for part, value in parts.items()}
    return keys | {key: 0 for key in (f"{prefix}MIN", f"{prefix}SEC") if key in file}


def _read_period(file: ControlFile, program: str) -> Period:
    start = _read_moment(file, _start_prefix(program)) - _first_hour_lag(file, program)
    length_key = next((key for key in ("IRLG", "NHRS") if key in file), None)
    return start, start + file.number(length_key) * _HOUR if length_key else _read_moment(file, "IE")


def _read_moment(file: ControlFile, prefix: str) -> datetime:
    year, month, day, hour = (int(file.number(prefix + part)) for part in ("YR", "MO", "DY", "HR"))
    return datetime(year, month, day) + hour * _HOUR
