"""One-band rasters in any projection, read by window."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj.exceptions import ProjError
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from inventory.errors import DataError, UsageError
from inventory.geo.datum import Floats, Pair, from_wgs84, to_wgs84
from inventory.geo.grid import WGS84, make_transformer
from inventory.language import _

# Formats that hold their own pixels. A virtual raster could change, or reach the network, unnoticed.
DRIVERS = ["GTiff", "HFA", "AAIGrid", "SRTMHGT", "netCDF"]
TILE_PIXELS = 2048


class Raster:
    """Pixel (column, row), counted from 0 as stored, spans column to column + 1 and row to row + 1."""

    def __init__(self, path: Path, datum: str = "wgs84") -> None:
        self.tile_pixels = TILE_PIXELS  # the side of the largest window to ask for
        if not path.is_file():
            raise UsageError(_("{path}: no such file. Check its path in inventory.toml.", path=path))
        self.path, self._datum = path, datum
        with self._open_dataset() as file:
            if file.count != 1:
                raise DataError(
                    _(
                        "{path}: has {count} bands. Save the one to use as a GeoTIFF.",
                        path=path,
                        count=file.count,
                    )
                )
            if file.crs is None or file.transform.is_identity:
                raise DataError(
                    _("{path}: does not say where it lies. Save it with its projection.", path=path)
                )
            self.columns, self.rows, self._affine = int(file.width), int(file.height), file.transform
            self._transformer = make_transformer(WGS84, file.crs.to_wkt())

    @contextmanager
    def _open_dataset(self) -> Iterator[Any]:
        try:
            with warnings.catch_warnings(), rasterio.Env():
                warnings.simplefilter("ignore", NotGeoreferencedWarning)
                with DatasetReader(self.path, driver=DRIVERS) as file:
                    yield file
        except (RasterioError, ProjError):
            raise DataError(
                _("{path}: cannot be read as a raster. Save it as a GeoTIFF.", path=self.path)
            ) from None

    def to_pixels(self, longitude_deg: Floats, latitude_deg: Floats) -> Pair:
        x, y = self._transformer.transform(*from_wgs84(longitude_deg, latitude_deg, self._datum))
        with np.errstate(invalid="ignore"):  # beyond the projection's reach
            column, row = ~self._affine * (np.asarray(x), np.asarray(y))
        return column, row

    def to_degrees(self, column: Floats, row: Floats) -> Pair:
        x, y = self._affine * (column, row)
        longitude_deg, latitude_deg = self._transformer.transform(x, y, direction="INVERSE")
        return to_wgs84(longitude_deg, latitude_deg, self._datum)

    def window(self, left: int, top: int, right: int, bottom: int) -> Floats:
        """NaN where there is no data. The ends are exclusive."""
        with self._open_dataset() as file:
            stored = file.read(1, window=Window(left, top, right - left, bottom - top), masked=True)
            values: Floats = stored.astype(float).filled(np.nan) * file.scales[0] + file.offsets[0]
        return values

    def values_at(self, longitude_deg: Floats, latitude_deg: Floats) -> Floats:
        """The pixel under each point; NaN where there is none."""
        x, y = self.to_pixels(longitude_deg, latitude_deg)
        values = np.full(len(x), np.nan)
        within = np.flatnonzero((x >= 0) & (x < self.columns) & (y >= 0) & (y < self.rows))
        column, row = x[within].astype(np.int64), y[within].astype(np.int64)
        tiles = row // TILE_PIXELS * self.columns + column // TILE_PIXELS
        for tile in np.unique(tiles):
            across, down = column[tiles == tile], row[tiles == tile]
            window = self.window(across.min(), down.min(), across.max() + 1, down.max() + 1)
            values[within[tiles == tile]] = window[down - down.min(), across - across.min()]
        return values
