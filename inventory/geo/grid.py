"""The model's grid: one projection for the whole project, in kilometres."""

from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from shapely.geometry.base import BaseGeometry

from inventory.errors import UsageError
from inventory.geo.datum import Floats, Pair
from inventory.language import _
from inventory.settings.space import GridSettings

Integers = NDArray[np.int64]
Shapes = NDArray[np.object_]

WGS84 = "EPSG:4326"

# An edge that is straight in degrees bends when projected; over this length, by about 2 cm.
LONGEST_EDGE_DEG = 0.01

MOST_CELLS = 4_000_000  # that are worked on at once. Each becomes a source, and takes about a kilobyte


@lru_cache(maxsize=64)
def make_transformer(source: str | CRS, target: str | CRS) -> Transformer:
    """East comes before north in both. Shared, as PROJ searches its database for each."""
    return Transformer.from_crs(source, target, always_xy=True)


class Grid:
    """Columns count from 1 in the west and rows from 1 in the south, as in CALPUFF."""

    def __init__(self, settings: GridSettings) -> None:
        self.x0_km, self.y0_km, self.cell_km = settings.x0_km, settings.y0_km, settings.cell_km
        self.nx, self.ny = settings.nx, settings.ny
        self.x1_km = self.x0_km + self.nx * self.cell_km
        self.y1_km = self.y0_km + self.ny * self.cell_km
        self.frame_km = shapely.box(self.x0_km, self.y0_km, self.x1_km, self.y1_km)
        advice = _('Name a map projection, such as "EPSG:32649" for UTM zone 49 north.')
        try:
            self.crs = CRS.from_user_input(settings.crs)
            if not self.crs.is_projected:
                raise UsageError(
                    _("grid.crs: {crs} is not a projected system. {advice}", crs=settings.crs, advice=advice)
                )
            self._transformer = make_transformer(WGS84, settings.crs)
        except ProjError:
            raise UsageError(
                _("grid.crs: cannot understand {crs}. {advice}", crs=repr(settings.crs), advice=advice)
            ) from None
        self._km_per_unit = self.crs.axis_info[0].unit_conversion_factor / 1000
        if not np.isfinite(self.unproject([self.x0_km, self.x1_km], [self.y0_km, self.y1_km])).all():
            raise UsageError(
                _(
                    "grid: a corner lies off the map of {crs}. "
                    "Check that x0_km, y0_km and cell_km are in kilometres, not metres.",
                    crs=settings.crs,
                )
            )

    def project(self, longitude_deg: ArrayLike, latitude_deg: ArrayLike) -> Pair:
        """WGS-84 to (x_km, y_km); not finite where the projection does not reach."""
        x, y = self._transformer.transform(np.asarray(longitude_deg, float), np.asarray(latitude_deg, float))
        return np.asarray(x) * self._km_per_unit, np.asarray(y) * self._km_per_unit

    def unproject(self, x_km: ArrayLike, y_km: ArrayLike) -> Pair:
        """(x_km, y_km) to WGS-84 longitude and latitude."""
        x, y = np.asarray(x_km, float) / self._km_per_unit, np.asarray(y_km, float) / self._km_per_unit
        longitude_deg, latitude_deg = self._transformer.transform(x, y, direction="INVERSE")
        return np.asarray(longitude_deg), np.asarray(latitude_deg)

    def project_shape(self, shape: BaseGeometry) -> BaseGeometry:
        """A WGS-84 geometry in grid kilometres."""
        projected: BaseGeometry = self.project_shapes(np.array([shape], object))[0]
        return projected

    def project_shapes(self, shapes: Shapes) -> Shapes:
        return shapely.transform(
            shapely.segmentize(shapes, LONGEST_EDGE_DEG), lambda xy: np.column_stack(self.project(*xy.T))
        )

    def contains(self, x_km: Floats, y_km: Floats) -> NDArray[np.bool_]:
        """The west and south edges belong to the grid; the east and north edges do not."""
        return (x_km >= self.x0_km) & (x_km < self.x1_km) & (y_km >= self.y0_km) & (y_km < self.y1_km)

    def cell_of(self, x_km: Floats, y_km: Floats) -> tuple[Integers, Integers]:
        """Column and row of points on the grid."""
        column = np.floor((x_km - self.x0_km) / self.cell_km).astype(np.int64) + 1
        row = np.floor((y_km - self.y0_km) / self.cell_km).astype(np.int64) + 1
        return column, row

    def cell_bounds_km(self, column: Integers, row: Integers) -> tuple[Floats, Floats, Floats, Floats]:
        """West, south, east and north edges."""
        x_km = self.x0_km + self.cell_km * np.array([column - 1, column], dtype=float)
        y_km = self.y0_km + self.cell_km * np.array([row - 1, row], dtype=float)
        return x_km[0], y_km[0], x_km[1], y_km[1]

    def cell_number(self, column: Integers, row: Integers) -> Integers:
        """A cell's name: column × 1000 + row, with a further zero for each digit of `ny` past three."""
        return column * self._column_step + row

    def column_and_row(self, cell_number: Integers) -> tuple[Integers, Integers]:
        return cell_number // self._column_step, cell_number % self._column_step

    @property
    def _column_step(self) -> int:
        return int(10 ** max(3, len(str(self.ny))))
