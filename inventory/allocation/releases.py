"""A sector as the points, squares and lines that release its tonnes, each with its rates and profile."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.allocation.merging import merge_quiet_cells
from inventory.allocation.model import Placement
from inventory.geo.datum import Floats
from inventory.geo.grid import Grid
from inventory.periods import year_hours

GRAMS_PER_TONNE = 1e6
START, END = ["x1_km", "y1_km"], ["x2_km", "y2_km"]


@dataclass(frozen=True)
class Releases:
    """A row of each array for each row of `shapes`. An exporter writes them in its model's terms."""

    shapes: pd.DataFrame
    rates_g_s: Floats  # the year's mean, by species
    profiles: NDArray[np.object_]
    part_t: pd.DataFrame  # the tonnes of each source_id that a release carries
    release_of_part: NDArray[np.intp]


def _mean_rates_g_s(tonnes: pd.DataFrame, year: int) -> Floats:
    rates_g_s: Floats = tonnes.to_numpy() * GRAMS_PER_TONNE / (year_hours(year) * 3600)
    return rates_g_s


def _release_each(placement: Placement, shapes: pd.DataFrame, tonnes: pd.DataFrame) -> Releases:
    profiles = placement.profiles.loc[shapes.index].to_numpy()
    return Releases(shapes, _mean_rates_g_s(tonnes, placement.year), profiles, tonnes, np.arange(len(shapes)))


def release_stacks(placement: Placement) -> Releases:
    """The shapes are PLACED_STACKS."""
    return _release_each(placement, placement.stacks, placement.stack_t)


def release_roads(placement: Placement, longest_km: float | None) -> Releases:
    """The shapes are ROAD_SEGMENTS cut to a length or, with none, the first of each unbroken stretch."""
    segments = placement.road_segments
    if longest_km is None:
        first = np.flatnonzero(np.diff(segments["stretch"].to_numpy(), prepend=-1))
        pieces = segments.iloc[first].assign(share=np.add.reduceat(segments["share"].to_numpy(), first))
    else:
        pieces = _cut(segments, longest_km)
    return _release_each(
        placement, pieces, placement.road_t.loc[pieces.index].mul(pieces["share"].to_numpy(), axis=0)
    )


def _cut(segments: pd.DataFrame, longest_km: float) -> pd.DataFrame:
    """Each segment in equal pieces no longer than `longest_km`."""
    start, step = segments[START].to_numpy(), segments[END].to_numpy() - segments[START].to_numpy()
    counts = np.ceil(np.hypot(*step.T) / longest_km - 1e-6).clip(min=1).astype(int)
    owner = np.repeat(np.arange(len(segments)), counts)
    position = (np.arange(len(owner)) - (counts.cumsum() - counts)[owner])[:, None]
    start, step = start[owner], (step / counts[:, None])[owner]
    pieces = segments.iloc[owner].copy()
    pieces[START], pieces[END] = start + position * step, start + (position + 1) * step
    return pieces.assign(share=pieces["share"].to_numpy() / counts[owner])


def release_cells(placement: Placement, grid: Grid, x_km: Floats, y_km: Floats) -> Iterator[Releases]:
    """Yield squares for each profile, since districts that differ in time cannot share a release.

    `x_km` and `y_km` are the grid lines as the model will hold them. The shapes are indexed by their
    south-west cell, and have west_km, east_km, south_km, north_km, area_m2 and ground_m.
    """
    owner, source_ids = pd.factorize(placement.cell_t.index.get_level_values("source_id"), sort=True)
    number, profiles = pd.factorize(placement.profiles.loc[source_ids].to_numpy())
    for index, profile in enumerate(profiles):
        part_t = placement.cell_t[number[owner] == index]
        square_t, square_of_cell = merge_quiet_cells(part_t.groupby("cell").sum(), grid, placement.settings)
        side = square_t.pop("side_cells")
        column, row = grid.column_and_row(square_t.index.to_numpy(np.int64))
        west, east = x_km[column - 1], x_km[column - 1 + side.to_numpy()]
        south, north = y_km[row - 1], y_km[row - 1 + side.to_numpy()]
        squares = pd.DataFrame(
            {"west_km": west, "east_km": east, "south_km": south, "north_km": north}, side.index
        )
        squares["area_m2"] = (east - west) * (north - south) * 1e6
        squares["ground_m"] = placement.ground_m((west + east) / 2, (south + north) / 2)
        yield Releases(
            squares,
            _mean_rates_g_s(square_t, placement.year),
            np.full(len(squares), profile, dtype=object),
            part_t.droplevel("cell"),
            square_of_cell.loc[part_t.index.get_level_values("cell")].to_numpy(),
        )
