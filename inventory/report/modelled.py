"""The cells of the model's results, as pictures and figures."""

from typing import Any

import numpy as np
import pandas as pd

from inventory.geo.grid import Integers
from inventory.report.section import share_of
from inventory.results.concentrations import Concentrations


def frame_of(summed: Concentrations) -> dict[str, Any]:
    """The centre and the numbers of the south-west cell, and a cell's side."""
    first = summed.cells[["x_km", "y_km", "grid_column", "grid_row"]].min().tolist()
    return dict(zip(("x0", "y0", "column0", "row0"), map(float, first), strict=True)) | {"km": summed.cell_km}


def _places(cells: pd.DataFrame) -> Integers:
    numbers = cells[["grid_row", "grid_column"]].to_numpy(np.int64)
    return np.asarray(numbers - numbers.min(axis=0), np.int64)


def over_limit(summed: Concentrations) -> list[list[int]]:
    """Row and column in the picture of each cell over the standard, judged before any rounding."""
    limit, cells = summed.limit_ug_m3, summed.cells
    return list(_places(cells)[cells["sum_ug_m3"].to_numpy() > limit].tolist()) if limit else []


def picture(cells: pd.DataFrame, ug_m3: "pd.Series[float]") -> list[list[float | None]]:
    """Rows from the south, to four significant digits, with None where there is no receptor."""
    row, column = _places(cells).T
    values = np.full((row.max() + 1, column.max() + 1), np.nan)
    values[row, column] = ug_m3
    return [[float(f"{value:.4g}") if value == value else None for value in line] for line in values.tolist()]


def figures(summed: Concentrations) -> dict[str, Any]:
    limit = summed.limit_ug_m3
    over_km2 = summed.area_over_km2(limit) if limit else None
    return {
        "species": summed.species,
        "highest": float(summed.cells["sum_ug_m3"].max()),
        "mean": float(summed.cells["sum_ug_m3"].mean()),
        "limit": limit,
        "area_km2": summed.area_km2,
        "over_km2": over_km2,
        "over_share": None if over_km2 is None else share_of(over_km2, summed.area_km2),
    }
