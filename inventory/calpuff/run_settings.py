"""What a CALPUFF control file says of its run: version, species, period and grid."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from typing import Literal

from inventory.calpuff.control_file import ControlFile
from inventory.errors import UsageError
from inventory.language import _

Period = tuple[datetime, datetime]

FLAW_TEXTS = {
    "stray": _("A ! opens no assignment. Remove it, even from a comment."),
    "too_wide": _("An assignment passes column 200. Break the list after a comma."),
    "unclosed": _("An assignment has no closing !. Add it, or end the line with a comma to go on."),
    "no_end": _("This group has no !END!. Add one."),
    "skipped": _("The model skips an assignment after a list of several lines. Give it a line of its own."),
    "skipped_end": _("The model misses an !END! after a list of several lines. Give it a line of its own."),
}
HEADER = "CALPUFF.INP"
COMPUTATIONAL_KEYS = ("IBCOMP", "JBCOMP", "IECOMP", "JECOMP")
# CALPUFF 7 reads the groups of flares and roads from the first of these datasets on, and tables from the second.
ROADS_DATASET, TABLES_DATASET = 2.99, 3.09


@dataclass(frozen=True)
class Domain:
    """The computational grid; (x0_km, y0_km) is its south-west corner."""

    x0_km: float
    y0_km: float
    cell_km: float
    nx: int
    ny: int

    @property
    def bounds_km(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        x1_km, y1_km = self.x0_km + self.nx * self.cell_km, self.y0_km + self.ny * self.cell_km
        return self.x0_km, self.y0_km, x1_km, y1_km


def read_control_file(path: Path) -> ControlFile:
    """A whole file, whose title the model skips, or a block cut from one."""
    file = ControlFile.read(path)
    titled = "CSPEC" in file and file.groups[0].assignments[:1] != [file.get("CSPEC")]
    # From version 6 on, a line with the file's version may stand before the title.
    has_header = version_of(file) != "5.8" and file.text.startswith(HEADER)
    return ControlFile.read(path, 3 + has_header) if titled else file


def version_of(file: ControlFile) -> Literal["5.8", "6", "7"]:
    if any(key in file for key in ("NSFTAB", "NRD1", "NFL1", "NFL2", "SCALEFACTOR")):
        return "7"
    return "6" if any(key in file for key in ("ABTZ", "IEYR", "NSECDT")) else "5.8"


def find_header_fault(file: ControlFile) -> str | None:
    """CALPUFF 7 chooses the groups that it reads by the first line of a whole file, whatever follows."""
    line, version = file.text.partition("\n")[0], version_of(file)
    number = re.search(r"\d+\.?\d*", line[16:32]) if line.startswith(HEADER) else None
    dataset = float(number[0]) if number else 1.0
    fits = {"5.8": True, "6": dataset < ROADS_DATASET, "7": dataset >= TABLES_DATASET}[version]
    if fits or "CSPEC" not in file:
        return None
    stated = (
        _("The first line gives dataset {number}", number=number[0])
        if number
        else _("The first line gives no dataset")
    )
    header = f"{HEADER:16}{'7.0' if version == '7' else '2.0'}"
    return _(
        "{stated} in columns 17 to 32, but the groups are those of version {version}, so the model "
        "reads them out of turn. Start the file with `{header}` and three lines of title.",
        stated=stated,
        version=version,
        header=header,
    )


def species_of(file: ControlFile) -> dict[str, bool]:
    """Every species in the order of its rates, and whether it is marked as emitted."""
    names = [one.word for group in file.groups if (one := group.get("CSPEC"))]
    flags = {name: file.get(name) for name in names}
    return {name: one is not None and one.items()[1:2] == ["1"] for name, one in flags.items()}


def domain_of(file: ControlFile) -> Domain:
    cell_km = file.number("DGRIDKM")
    first_i, first_j, last_i, last_j = (int(file.number(key)) for key in COMPUTATIONAL_KEYS)
    x0_km = round(file.number("XORIGKM") + (first_i - 1) * cell_km, 9)
    y0_km = round(file.number("YORIGKM") + (first_j - 1) * cell_km, 9)
    return Domain(x0_km, y0_km, cell_km, last_i - first_i + 1, last_j - first_j + 1)


def time_zone_h(file: ControlFile) -> float:
    """Hours ahead of UTC: 8 in China, which version 5.8 writes as XBTZ = -8."""
    if "ABTZ" not in file:
        return 0.0 - file.number("XBTZ")
    if not (zone := re.fullmatch(r"UTC([+-])(\d\d)(\d\d)", file.word("ABTZ"))):
        raise UsageError(_("{place}: ABTZ should read like UTC+0800.", place=file.place("ABTZ")))
    return (int(zone[2]) + int(zone[3]) / 60) * (1 if zone[1] == "+" else -1)


def period_of(file: ControlFile) -> Period | None:
    """Start and end; None if the weather file sets them, or the file is only a block."""
    if "IBYR" not in file or file.number("METRUN", 0) == 1:
        return None
    try:
        if _has_end_date(file):
            return _read_time(file, "IB"), _read_time(file, "IE")
        # Version 5.8 names an hour by its end.
        start = _read_time(file, "IB") - timedelta(hours=1)
        return start, start + timedelta(seconds=file.number("IRLG") * file.number("NSECDT", 3600))
    except (ValueError, OverflowError):
        raise UsageError(
            _("{place}: the run's start or end is not a date. Correct it.", place=file.place("IBYR"))
        ) from None


def period_keys(file: ControlFile, start: datetime, end: datetime) -> dict[str, int]:
    """The assignments that make the file run from `start` to `end`, in the form that it already uses."""
    if _has_end_date(file):
        return {"METRUN": 0} | _time_keys("IB", start) | _time_keys("IE", end)
    first = _time_keys("IB", start + timedelta(hours=1))
    steps = round((end - start).total_seconds() / file.number("NSECDT", 3600))
    return {"METRUN": 0} | {key: first[key] for key in ("IBYR", "IBMO", "IBDY", "IBHR")} | {"IRLG": steps}


def _has_end_date(file: ControlFile) -> bool:
    """Later versions still take a count of steps, as 5.8 does, and put it before the end date."""
    return version_of(file) != "5.8" and not file.number("IRLG", 0)


def _time_keys(prefix: str, time: datetime) -> dict[str, int]:
    parts = ("YR", "MO", "DY", "HR", "MIN", "SEC")
    return {prefix + part: value for part, value in zip(parts, time.timetuple()[:6], strict=True)}


def year_of(period: Period) -> int:
    """The year of the middle, since a run may start some days early to spin up."""
    return (period[0] + (period[1] - period[0]) / 2).year


def _read_time(file: ControlFile, prefix: str) -> datetime:
    year, month, day = (int(file.number(prefix + part)) for part in ("YR", "MO", "DY"))
    hours, minutes, seconds = (file.number(prefix + part, 0) for part in ("HR", "MIN", "SEC"))
    if year < 1000:
        raise UsageError(
            _("{place}: write {prefix}YR with four digits.", place=file.place(prefix + "YR"), prefix=prefix)
        )
    return datetime(year, month, day) + timedelta(hours=hours, minutes=minutes, seconds=seconds)
