"""The ground that the model itself will use: that of the weather which a control file names."""

import contextlib
import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from inventory.calpuff.calmet_dat import CalmetGround, read_calmet_ground
from inventory.calpuff.control_file import ControlFile
from inventory.errors import DataError
from inventory.geo.datum import Floats
from inventory.language import _

# CALMET.DAT holds its origin in metres and single precision.
SAME_GRID_KM = 0.002
# Metres to a centimetre, so that the last digits of the arithmetic never reach a file.
HEIGHT_DECIMALS = 2


@dataclass(frozen=True)
class WeatherGround:
    """`grids` are by the name that the control file gives, coarsest first; none if the ground is flat."""

    grids: dict[str, CalmetGround]
    flat_m: float = 0.0

    def elevation_m(self, x_km: Floats, y_km: Floats) -> Floats:
        """From the finest grid that holds each point."""
        heights_m = np.full(np.shape(x_km), self.flat_m)
        for number, grid in enumerate(self.grids.values()):
            applies = grid.contains(x_km, y_km) | (number == 0)
            heights_m = np.where(applies, grid.elevation_m(x_km, y_km), heights_m)
        return heights_m.round(HEIGHT_DECIMALS)

    def describe(self) -> dict[str, Any]:
        """For the manifest. The hash covers each grid's place and heights, and none of its weather."""
        digest = hashlib.sha256(np.array([self.flat_m], "<f8").tobytes())
        for grid in self.grids.values():
            digest.update(
                np.array([grid.x0_km, grid.y0_km, grid.cell_km, *grid.heights_m.shape], "<f8").tobytes()
            )
            digest.update(grid.heights_m.astype("<f4").tobytes())
        origin = {"files": list(self.grids)} if self.grids else {"files": [], "flat_m": self.flat_m}
        return origin | {"heights_sha256": digest.hexdigest()}


def read_weather_ground(file: ControlFile, folders: Sequence[Path]) -> WeatherGround:
    """Relative names are looked for in `folders`, in order. A DataError says why there is no ground."""
    if file.number("METFM", 1) != 1:
        return WeatherGround({}, file.number("ELEVIN", 0))  # one station's weather lies on a plain
    grids = [_read_domain(file, names, folders) for _domain, names in sorted(_names_by_domain(file).items())]
    _check_outer_grid(file, *grids[0])
    return WeatherGround(dict(sorted(grids, key=lambda named: -named[1].cell_km)))


def _names_by_domain(file: ControlFile) -> dict[int, list[str]]:
    """Subgroup 0a counts only if there are several files. METDAT and METDAT1 are both the outer grid's."""
    has_several = max(file.number("NMETDAT", 1), file.number("NMETDOM", 1)) > 1
    groups = file.groups[1 : file.groups.index(file.group_of("CSPEC"))] if has_several else file.groups[:1]
    names: dict[int, list[str]] = {}
    for one in (one for group in groups for one in group.assignments):
        if (key := re.fullmatch(r"METDAT(\d*)", one.key)) and one.value:
            names.setdefault(int(key[1] or 1), []).append(one.value)
    return names or {1: ["CALMET.DAT"]}


def _read_domain(file: ControlFile, names: list[str], folders: Sequence[Path]) -> tuple[str, CalmetGround]:
    """The files of one domain follow each other in time, on the same ground, so any of them will do."""
    failures: list[str] = []
    for name, path in _list_candidates(file, names, folders):
        try:
            if path.is_file():
                return name, read_calmet_ground(path)
        except OSError as error:
            failures.append(_("{path}: {reason}.", path=path, reason=error.strerror))
        except DataError as error:
            failures.append(str(error))
    name = [names[0], *_spellings(file, names[0])][-1]
    places = _("the template's folder or the project's")
    raise DataError(
        failures[0]
        if failures
        else _("{place}: {name} is not in {places}.", place=file.place("METDAT"), name=name, places=places)
    )


def _list_candidates(file: ControlFile, names: list[str], folders: Sequence[Path]) -> list[tuple[str, Path]]:
    return [
        (name, folder / name) for written in names for folder in folders for name in _spellings(file, written)
    ]


def list_weather_paths(file: ControlFile, folders: Sequence[Path]) -> list[Path]:
    """List each place from which the ground may be read, whether or not a file is there."""
    return [
        path
        for names in _names_by_domain(file).values()
        for _name, path in _list_candidates(file, names, folders)
    ]


def _spellings(file: ControlFile, name: str) -> list[str]:
    """`name` has a character per byte. The case that the model forces comes first, then the one written."""
    lower_case = file.word("LCFILES", "T").strip(".")[:1] == "T"
    for encoding in ("utf-8", "gb18030"):
        with contextlib.suppress(UnicodeDecodeError):
            # Decoded first, since half of a GBK character may look like a letter or a backslash.
            text = name.encode("latin-1").decode(encoding).replace("\\", "/")
            forced = re.sub("[A-Za-z]+", lambda run: run[0].lower() if lower_case else run[0].upper(), text)
            return [forced, text]
    return []


def _check_outer_grid(file: ControlFile, name: str, grid: CalmetGround) -> None:
    """Weather of another domain has the wrong ground, and halts the model."""
    rows, columns = grid.heights_m.shape
    held = {"XORIGKM": grid.x0_km, "YORIGKM": grid.y0_km, "DGRIDKM": grid.cell_km, "NX": columns, "NY": rows}
    for key, value in held.items():
        if abs(file.number(key, value) - value) > SAME_GRID_KM:
            raise DataError(
                _(
                    "{place}: {key} is {word}, but {name} was made with {value:.7g}.",
                    place=file.place(key),
                    key=key,
                    word=file.word(key),
                    name=name,
                    value=value,
                )
            )
