"""CALPOST's concentration files: lists by receptor, Surfer grids and time series, all in µg/m³."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.errors import DataError, UsageError
from inventory.language import _, join

UG_M3_PER_UNIT = {"g/m**3": 1e6, "mg/m**3": 1e3, "ug/m**3": 1.0, "ng/m**3": 1e-3}
# Surfer takes this value, and any above it, as no data.
SURFER_BLANK = 1.70141e38
RECEPTOR_KINDS = {"GRID": "grid", "DISC": "discrete", "CTSG": "terrain", "RING": "ring", "SRC": "source"}
_PERIODS_PER_HOUR = {"H": 1, "M": 60, "S": 3600}
_FILE_NAME = re.compile(r"rank\((\d+)\)_(.+)_(\d+)(hr|min|sec)_(conc|[dwt]flx)", re.IGNORECASE)
_PERIOD = re.compile(r"(\d+|\*{4})\s*(HOUR|MINUTE|SECOND)\s+AVERAGE", re.IGNORECASE)
_AGAIN = _("Run CALPOST again, or copy the whole file.")


@dataclass(frozen=True)
class Field:
    """`values` has x_km, y_km and concentration_ug_m3, and a column `rank` if the values are ranked.

    `ranks` is empty for the mean of the whole run. What neither the header nor the name says is None.
    """

    file: str
    species: str | None
    averaging_h: float | None
    ranks: tuple[int, ...] | None
    values: pd.DataFrame

    def period_mean(self) -> pd.DataFrame:
        """The values, if they are the kind that can be added to another run's."""
        if self.ranks != ():
            what = _("holds ranked maxima") if self.ranks else _("does not say that it holds a period mean")
            raise DataError(
                _(
                    "{file}: {what}, and the maxima of separate runs do not add up. Use the file named "
                    "RANK(0)_…, which CALPOST writes with LRUNL = T.",
                    file=self.file,
                    what=what,
                )
            )
        return self.values


@dataclass(frozen=True)
class TimeSeries:
    """`values` is indexed by the start of each period, with a column for each row of `receptors`.

    `receptors` has kind, ix, iy, x_km and y_km; a discrete receptor's number is its ix.
    """

    species: str
    averaging_h: float | None
    receptors: pd.DataFrame
    values: pd.DataFrame


def read_list(path: Path) -> Field:
    """A plot file. It does not state its length, so the caller must count the receptors."""
    lines = _read_lines(path)
    headers = (index for index, line in enumerate(lines[:10]) if re.search(r"\(x,y\).*(VALUE|RANK)", line))
    at = next(headers, None)
    head = "\n".join(lines[:at])
    if at is None or at < 3 or not re.search(r"AVERAGE.*VALUES AT EACH RECEPTOR", head):
        raise DataError(
            _(
                "{path}: not a CALPOST list of concentrations by receptor, or cut short. {again}",
                path=path,
                again=_AGAIN,
            )
        )
    scale, (_species, named_h, named_ranks) = _read_scale(path, head), _parse_name(path)
    ranks = tuple(map(int, re.findall(r"(\d+)\s+RANK", lines[at])))
    table = _parse_table(path, lines, at + 1, 2 + max(len(ranks), 1))
    places = pd.DataFrame({"x_km": table[:, 0], "y_km": table[:, 1]})
    parts = [places.assign(concentration_ug_m3=column * scale) for column in table[:, 2:].T]
    values = parts[0]
    if ranks:
        values = pd.concat([one.assign(rank=rank) for one, rank in zip(parts, ranks, strict=True)])
    # One period's values have the same header as the run's mean: only the name tells them apart.
    known = ranks or named_ranks
    species = lines[2].split()[0]
    return Field(str(path), species, _read_hours(head) or named_h, known, values.reset_index(drop=True))


def read_grid(path: Path, *, unit: str | None = None) -> Field:
    """A Surfer text grid, west to east and south to north; blanked points are NaN.

    CALPOST describes the grid below its last row. `unit`, such as ug/m**3, serves where that was removed.
    """
    if unit not in (None, *UG_M3_PER_UNIT):
        raise UsageError(
            _(
                "The unit of a grid must be one of {known}, not {unit}.",
                known=join(", ", UG_M3_PER_UNIT),
                unit=unit,
            )
        )
    lines = _read_lines(path)
    end = next((index for index, line in enumerate(lines) if "AVERAGE" in line), len(lines))
    words, foot = " ".join(lines[:end]).split(), [line for line in lines[end:] if line.strip()]
    if words[:1] != ["DSAA"] or len(words) < 9 or not (words[1].isdecimal() and words[2].isdecimal()):
        raise DataError(
            _("{path}: not a Surfer text grid (DSAA), or cut short. {again}", path=path, again=_AGAIN)
        )
    nx, ny, numbers = int(words[1]), int(words[2]), _parse_numbers(str(path), words[3:])
    (west, east, south, north), values = numbers[:4], numbers[6:]
    if len(values) != nx * ny:
        raise DataError(
            _(
                "{path}: has {count:,} values for {nx} by {ny} points. {again}",
                path=path,
                count=len(values),
                nx=nx,
                ny=ny,
                again=_AGAIN,
            )
        )
    species, averaging_h, ranks = _parse_name(path)
    text = "\n".join(foot)
    scale = UG_M3_PER_UNIT[unit] if unit and not foot else _read_scale(path, text)
    x_km, y_km = np.meshgrid(np.linspace(west, east, nx), np.linspace(south, north, ny))
    # The blanking value may have been rounded to five digits.
    ug_m3 = np.where(values >= SURFER_BLANK * (1 - 1e-4), np.nan, values) * scale
    frame = pd.DataFrame({"x_km": x_km.ravel(), "y_km": y_km.ravel(), "concentration_ug_m3": ug_m3})
    species = foot[1].split()[0] if len(foot) > 1 else species
    # The foot calls the run's mean RANK 1 too, so only the name gives the rank.
    frame = frame.assign(rank=ranks[0]) if ranks else frame
    return Field(str(path), species, _read_hours(text) or averaging_h, ranks, frame)


def read_series(path: Path) -> TimeSeries:
    lines = _read_lines(path)
    at = next((index for index, line in enumerate(lines) if line.lstrip().startswith("YYYY")), None)
    head = "\n".join(lines[:at])
    title = re.match(r"\s*TIME-SERIES Output\s+-+\s+(\S+)", head)
    count = re.search(r"(\d+)\s+Receptors are Included", head)
    if at is None or not title or not count:
        raise DataError(
            _("{path}: not a CALPOST time series, or cut short. {again}", path=path, again=_AGAIN)
        )
    if "START" not in lines[at]:
        raise DataError(
            _("{path}: its times are not marked as START times. Use CALPOST 6 or later.", path=path)
        )
    scale, receptors = _read_scale(path, head), _read_receptors(path, head, int(count[1]))
    width = 3 + len(receptors)
    # A period may take several lines.
    numbers = _parse_numbers(str(path), " ".join(lines[at + 1 :]).split())
    if len(numbers) % width or not len(numbers):
        raise DataError(
            _("{path}: ends within a period, or has lost values. {again}", path=path, again=_AGAIN)
        )
    table = numbers.reshape(-1, width)
    year, day, hhmm = table[:, :3].astype(int).T
    if (table[:, :3] % 1).any() or not ((year > 1900) & (year < 2200) & (day > 0) & (day < 367)).all():
        raise DataError(
            _("{path}: a period does not begin with its year, day and time. {again}", path=path, again=_AGAIN)
        )
    minutes = (day - 1) * 1440 + hhmm // 100 * 60 + hhmm % 100
    starts = (year - 1970).astype("datetime64[Y]") + minutes.astype("timedelta64[m]")
    values = pd.DataFrame(table[:, 3:] * scale, index=pd.DatetimeIndex(starts, name="start"))
    return TimeSeries(title[1], _read_hours(head), receptors, values)


def _read_receptors(path: Path, head: str, count: int) -> pd.DataFrame:
    labels = {"Type": "kind", "ix": "ix", "iy": "iy", "x(km)": "x_km", "y(km)": "y_km"}
    words: dict[str, list[str]] = {name: [] for name in labels.values()}
    parts = re.split(r"(Type|ix|iy|[xy]\(km\)):", head)
    for label, text in zip(parts[1::2], parts[2::2], strict=True):
        words[labels[label]] += text.split()
    if any(len(one) != count for one in words.values()):
        raise DataError(
            _(
                "{path}: the header does not describe {count} receptors. {again}",
                path=path,
                count=count,
                again=_AGAIN,
            )
        )
    kinds = [RECEPTOR_KINDS.get(one, one) for one in words.pop("kind")]
    numbers = {name: _parse_numbers(str(path), one) for name, one in words.items()}
    return pd.DataFrame({"kind": kinds, **numbers}).astype({"ix": int, "iy": int})


def _read_lines(path: Path) -> list[str]:
    try:
        text = path.read_text(encoding="latin-1")
    except (FileNotFoundError, IsADirectoryError):
        raise UsageError(_("{path}: no such file.", path=path)) from None
    # 1.25E-03 cut to 1.25 would still be a number.
    if not text.rstrip(" ").endswith("\n"):
        raise DataError(_("{path}: is empty or ends within a line. {again}", path=path, again=_AGAIN))
    return text.split("\n")


def _parse_numbers(place: str, words: list[str]) -> NDArray[np.float64]:
    numbers = np.asarray(pd.to_numeric(np.array(words, dtype=object), errors="coerce"), dtype=np.float64)
    if len(bad := np.flatnonzero(~np.isfinite(numbers))):
        raise DataError(
            _(
                "{place}: {word} is not a number. Check the run's list file.",
                place=place,
                word=repr(words[bad[0]][:40]),
            )
        )
    return numbers


def _parse_table(path: Path, lines: list[str], first: int, width: int) -> NDArray[np.float64]:
    words: list[str] = []
    for number, line in enumerate(lines[first:], first + 1):
        if not (row := line.split()):
            continue
        if len(row) != width:
            raise DataError(
                _(
                    "{path}, line {number}: has {count} values, not {width}. {again}",
                    path=path,
                    number=number,
                    count=len(row),
                    width=width,
                    again=_AGAIN,
                )
            )
        words += row
    if not words:
        raise DataError(_("{path}: has a header but no values. {again}", path=path, again=_AGAIN))
    return _parse_numbers(str(path), words).reshape(-1, width)


def _read_scale(path: Path, head: str) -> float:
    unit = re.search(r"\(\s*([mun]?g/m\*\*3)\s*\)", head)
    if not unit:
        raise DataError(
            _(
                "{path}: states no unit of mass per m**3. Run CALPOST with ILAYER = 1 and IPRTU = 3.",
                path=path,
            )
        )
    return UG_M3_PER_UNIT[unit[1]]


def _read_hours(head: str) -> float | None:
    found = _PERIOD.search(head)
    return int(found[1]) / _PERIODS_PER_HOUR[found[2][0].upper()] if found and found[1].isdecimal() else None


def _parse_name(path: Path) -> tuple[str | None, float | None, tuple[int, ...] | None]:
    """Species, averaging period and ranks; CALPOST calls the run's mean rank 0."""
    if not (found := _FILE_NAME.match(path.name)):
        return None, None, None
    if found[5].lower() != "conc":
        raise DataError(
            _("{path}: holds deposition, not concentrations. Run CALPOST with ILAYER = 1.", path=path)
        )
    rank = int(found[1])
    return found[2].upper(), int(found[3]) / _PERIODS_PER_HOUR[found[4][0].upper()], (rank,) if rank else ()
