"""Terrain heights from CALMET's GEO.DAT (dataset 2.0), read as its subroutine READGE does."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pyproj import Transformer
from pyproj.exceptions import ProjError

from inventory.errors import DataError
from inventory.geo.datum import Floats
from inventory.geo.grid import WGS84, make_transformer
from inventory.language import _, join

# The earth of each datum code. A sphere takes latitude and longitude as they are.
EARTHS = {
    "WGS-84": "+datum=WGS84",
    "WGS-G": "+datum=WGS84",
    "NAR-C": "+ellps=GRS80",
    "NAS-C": "+ellps=clrk66 +towgs84=-8,160,176",
    "NWS-84": "+R=6370000",
    "ESR-S": "+R=6371000",
}
USE_A_DEM = _("Name a GeoTIFF of heights in terrain.path instead.")


@dataclass(frozen=True)
class GeoDat:
    """`heights_m[0, 0]` is the south-west cell, whose south-west corner is (x0_km, y0_km)."""

    transformer: Transformer
    x0_km: float
    y0_km: float
    cell_km: float
    heights_m: Floats

    def values_at(self, longitude_deg: Floats, latitude_deg: Floats) -> Floats:
        """The height of the cell under each point; NaN off the file's grid."""
        x_m, y_m = self.transformer.transform(longitude_deg, latitude_deg)
        x = (np.asarray(x_m) / 1000 - self.x0_km) / self.cell_km
        y = (np.asarray(y_m) / 1000 - self.y0_km) / self.cell_km
        rows, columns = self.heights_m.shape
        within = (x >= 0) & (x < columns) & (y >= 0) & (y < rows)
        values = np.full(len(x), np.nan)
        values[within] = self.heights_m[y[within].astype(int), x[within].astype(int)]
        return values


def is_geo_dat(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(16).strip().upper() == b"GEO.DAT"


class _Lines:
    def __init__(self, lines: Iterator[str]) -> None:
        self._lines, self.number = lines, 0

    def text(self) -> str:
        self.number += 1
        return next(self._lines).rstrip("\n").upper()

    def numbers(self, count: int) -> list[float]:
        """A Fortran list-directed read: over as many lines as it takes, dropping the rest of the last."""
        values: list[float] = []
        while len(values) < count:
            for word in self.text().replace(",", " ").split():
                repeats, _star, value = word.rpartition("*")
                values += [float(value.replace("D", "E"))] * min(int(repeats or 1), count - len(values))
                if len(values) == count:
                    break
        return values


def read_geo_dat(path: Path) -> GeoDat:
    with path.open(encoding="latin-1") as file:
        lines = _Lines(file)
        try:
            return _parse(lines, path)
        except (StopIteration, ValueError, OverflowError, ProjError) as error:
            is_short = isinstance(error, StopIteration)
            fault = _("the file ends early") if is_short else _("not what a GEO.DAT has here")
            raise DataError(
                _(
                    "{path} › line {number}: {fault}. Write it again with MAKEGEO.",
                    path=path,
                    number=lines.number,
                    fault=fault,
                )
            ) from None


def _parse(lines: _Lines, path: Path) -> GeoDat:
    lines.text()
    for _comment in range(int(lines.text()[:4])):
        lines.text()
    projection = _read_projection(lines, path)
    if (datum := lines.text()[:8].strip()) not in EARTHS:
        raise DataError(
            _(
                "{path}: its datum {datum} is not one of {known}. {advice}",
                path=path,
                datum=datum,
                known=join(", ", EARTHS),
                advice=USE_A_DEM,
            )
        )
    transformer = make_transformer(WGS84, f"{projection} {EARTHS[datum]}")
    line = lines.text()
    nx, ny = int(line[:8]), int(line[8:16])
    x0_km, y0_km, cell_km = (float(line[start : start + 12]) for start in (16, 28, 40))
    if min(nx, ny, cell_km) <= 0 or lines.text()[:4].strip() != "KM":
        raise ValueError
    has_own_land_uses = lines.numbers(1) == [1]
    if has_own_land_uses:
        lines.numbers(int(lines.numbers(3)[0]))
    for _row in range(ny):
        lines.numbers(nx)
    (metres_per_unit,) = lines.numbers(1)
    north_to_south = np.array([lines.numbers(nx) for _row in range(ny)])
    return GeoDat(transformer, x0_km, y0_km, cell_km, north_to_south[::-1] * metres_per_unit)


def _read_projection(lines: _Lines, path: Path) -> str:
    name, line = lines.text()[:8].strip(), lines.text()
    if name == "UTM":
        return f"+proj=utm +zone={int(line[:4])}" + (" +south" if line[4:8].strip() == "S" else "")
    methods = {"LCC": "lcc", "LAZA": "laea", "TTM": "tmerc"}
    if name not in methods:
        raise DataError(
            _(
                "{path}: its projection {name} is not one of UTM, {known}. {advice}",
                path=path,
                name=name,
                known=join(", ", methods),
                advice=USE_A_DEM,
            )
        )
    keys = ["lat_0", "lon_0", "lat_1", "lat_2"] if name == "LCC" else ["lat_0", "lon_0"]
    angles = " ".join(f"+{key}={_parse_degrees(line[16 * n : 16 * n + 16])}" for n, key in enumerate(keys))
    east_km, north_km = lines.numbers(2)
    return f"+proj={methods[name]} {angles} +x_0={east_km * 1000} +y_0={north_km * 1000}"


def _parse_degrees(text: str) -> float:
    """Such as 30.5N or 70W."""
    if not (match := re.fullmatch(r"([-+0-9.]+)\s*([NSEW])", text.strip())):
        raise ValueError
    return float(match[1]) * (-1 if match[2] in "SW" else 1)
