"""Projected metres in the columns for degrees."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely
from pyproj.exceptions import ProjError

from inventory.geo.datum import Pair, from_wgs84
from inventory.geo.grid import WGS84, make_transformer
from inventory.geo.places import CHINA_LATITUDES_DEG, CHINA_LONGITUDES_DEG
from inventory.validators.context import Context
from inventory.validators.positions.geography import Floats, is_inside
from inventory.validators.positions.notation import Outcome, explain_none
from inventory.validators.positions.readings import make_reading_findings, narrow_readings, summarise_readings
from inventory.validators.positions.rows import AXES, LATITUDE, LONGITUDE, points

_FEWEST_METRES = 1000
_ZONE_PREFIX_M = 1_000_000
_ZONE_REACH_DEG = 4  # a zone is 6° wide, and is often used a little beyond its edge


def check_projected(rows: pd.DataFrame, context: Context) -> Outcome:
    metres = np.abs(points(rows, AXES))
    is_metres = np.asarray(((metres > _FEWEST_METRES) & np.isfinite(metres)).all(axis=0))
    if not (is_metres.any() and (parts := list(_list_readings(rows[is_metres], context)))):
        return explain_none(rows)
    rows, others = rows[is_metres], rows[~is_metres]
    readings = pd.concat(parts, ignore_index=True)
    # The grid's system is usually one of the others too.
    readings = readings[~readings[["row", *AXES]].round(5).duplicated()]
    readings = narrow_readings(readings, rows, others)
    rows = summarise_readings(rows[rows.index.isin(readings["row"])], readings)
    return make_reading_findings("coord.projected", rows, LONGITUDE, ("", "", "several")), rows.index


def _list_readings(rows: pd.DataFrame, context: Context) -> Iterator[pd.DataFrame]:
    grid_area = _grid_area(context) if context.districts is None else None
    is_bounded = context.districts is not None or grid_area is not None
    (west, east), (south, north) = CHINA_LONGITUDES_DEG, CHINA_LATITUDES_DEG
    areas = rows["area"].to_numpy(copy=True)
    areas[shapely.is_missing(areas)] = grid_area or shapely.box(west, south, east, north)
    bounds = shapely.bounds(areas)
    datums = rows["datum"].to_numpy()
    # Surveyors write the northing first.
    for easting, northing in (points(rows, AXES), points(rows, AXES[::-1])):
        zone = easting // _ZONE_PREFIX_M
        for name, crs, meridian_deg, prefix in _list_systems(context):
            chosen = np.full(len(rows), is_bounded or prefix > 0)
            if meridian_deg is not None:
                chosen &= (zone == prefix) & (bounds[:, 0] - _ZONE_REACH_DEG < meridian_deg)
                chosen &= meridian_deg < bounds[:, 2] + _ZONE_REACH_DEG
            if not len(at := np.flatnonzero(chosen)):
                continue
            longitude, latitude = _convert_to_degrees(
                crs, easting[at] - prefix * _ZONE_PREFIX_M, northing[at]
            )
            fits = is_inside(areas[at], longitude, latitude)
            if fits.any():
                x, y = from_wgs84(longitude[fits], latitude[fits], datums[at[fits]])
                reading = {"row": rows.index[at[fits]], LONGITUDE: x.round(7), LATITUDE: y.round(7)}
                yield pd.DataFrame(reading | {"field": LONGITUDE, "note": f" ({name})"})


def _list_systems(context: Context) -> Iterator[tuple[str, str, int | None, int]]:
    """Name, definition, central meridian and the zone number that leads the easting."""
    if context.settings.grid is not None:
        yield context.settings.grid.crs, context.settings.grid.crs, None, 0
    for zone in range(43, 54):
        yield f"UTM {zone}N", f"EPSG:{32600 + zone}", 6 * zone - 183, 0
    for meridian in range(75, 136, 3):
        crs = f"+proj=tmerc +lon_0={meridian} +k=1 +x_0=500000 +ellps=GRS80"
        six_degree_zone = [(meridian + 3) // 6] if meridian % 6 == 3 else []
        for prefix in (0, meridian // 3, *six_degree_zone):
            yield f"Gauss-Krüger {meridian}°E", crs, meridian, prefix


def _convert_to_degrees(crs: str, easting: Floats, northing: Floats) -> Pair:
    try:
        transformer = make_transformer(crs, WGS84)
    except ProjError:  # an export says what is wrong with the grid
        return easting * np.nan, northing * np.nan
    longitude, latitude = transformer.transform(easting.tolist(), northing.tolist())
    return np.array(longitude), np.array(latitude)


def _grid_area(context: Context) -> shapely.Geometry | None:
    if (grid := context.settings.grid) is None:
        return None
    x_km = grid.x0_km + grid.nx * grid.cell_km * np.array([0.0, 1, 1, 0])
    y_km = grid.y0_km + grid.ny * grid.cell_km * np.array([0.0, 0, 1, 1])
    corners = np.column_stack(_convert_to_degrees(grid.crs, x_km * 1000, y_km * 1000))
    return shapely.Polygon(corners) if np.isfinite(corners).all() else None
