"""Roads clipped at the grid and simplified into straight segments."""

import numpy as np
import pandas as pd
import shapely

from inventory.arrays import Array
from inventory.geo.grid import Grid

USUAL_WIDTH_M = 10.0


def usable_lines(roads: pd.DataFrame) -> Array:
    lines = roads["geometry"].to_numpy(object)
    on_globe = (np.abs(shapely.bounds(lines)) <= [180, 90, 180, 90]).all(axis=1)
    return np.asarray(on_globe & (shapely.get_dimensions(lines) == 1) & (shapely.length(lines) > 0))


def clip_roads(roads: pd.DataFrame, grid: Grid, tolerance_m: float) -> tuple[pd.DataFrame, Array]:
    """The segments on the grid, and the share of each road's length that they stand for.

    Segments are indexed by source_id and run in order: x1_km, y1_km, x2_km, y2_km, width_m, `stretch` (the same
    along an unbroken line) and `share` (of the road's mass on the grid, by length).
    """
    lines = grid.project_shapes(roads["geometry"].to_numpy(object))
    length_km = shapely.length(lines)
    lines[~np.isfinite(length_km)] = None  # Beyond the projection's reach, so far off the grid.
    # Unlike `intersection`, this keeps both passes of a road that doubles back on itself.
    clipped = shapely.clip_by_rect(lines, grid.x0_km, grid.y0_km, grid.x1_km, grid.y1_km)
    stretches, road_of_stretch = shapely.get_parts(clipped, return_index=True)
    simple = shapely.simplify(stretches, tolerance_m / 1000, preserve_topology=False)
    # A loop smaller than the tolerance would shrink to nothing.
    simple = np.where(shapely.length(simple) > 0, simple, stretches)

    xy_km, stretch = shapely.get_coordinates(simple, return_index=True)
    step_km = np.hypot(*np.diff(xy_km, axis=0).T)
    first = np.flatnonzero((np.diff(stretch) == 0) & (step_km > 0))
    stretch, step_km = stretch[first], step_km[first]
    road = road_of_stretch[stretch]
    # Each stretch keeps the mass of its true length, however much simplifying shortens it.
    true_km = step_km * shapely.length(stretches)[stretch] / shapely.length(simple)[stretch]
    on_grid_km = np.bincount(road, true_km, minlength=len(roads))
    width_m = roads["width_m"].to_numpy(float)[road]
    ends = dict(
        zip(("x1_km", "y1_km", "x2_km", "y2_km"), (*xy_km[first].T, *xy_km[first + 1].T), strict=True)
    )
    more = {
        "width_m": np.where(width_m > 0, width_m, USUAL_WIDTH_M),
        "stretch": stretch,
        "share": true_km / on_grid_km[road],
    }
    segments = pd.DataFrame(ends | more, roads.index[road].rename("source_id"))
    inside = np.nan_to_num(on_grid_km / length_km)
    return segments, np.where(inside > 1 - 1e-12, 1.0, inside)
