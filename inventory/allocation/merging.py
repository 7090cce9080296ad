"""Joins quiet cells into larger squares, since every source costs the model time."""

import numpy as np
import pandas as pd

from inventory.geo.grid import Grid
from inventory.settings.weights import SpaceSettings


def merge_quiet_cells(
    cell_t: pd.DataFrame, grid: Grid, settings: SpaceSettings
) -> tuple[pd.DataFrame, "pd.Series[int]"]:
    """Tonnes and `side_cells` of each square, indexed by its south-west cell, and each cell's row among them.

    A square is quiet if it holds at most `merge_below_pct` of the total of every species. Each cell joins
    the largest quiet square around it; squares are aligned on the grid's south-west corner.
    """
    cells = cell_t.index.to_numpy(np.int64)
    column, row = grid.column_and_row(cells)
    quiet_t = cell_t.sum() * settings.merge_below_pct / 100
    corners, sides = cells.copy(), np.ones(len(cells), np.int64)
    for side in (2**power for power in range(1, settings.merge_up_to_cells.bit_length())):
        west, south = (column - 1) // side * side, (row - 1) // side * side
        square = grid.cell_number(west + 1, south + 1)
        is_quiet = (cell_t.groupby(square).transform("sum") <= quiet_t).all(axis=1).to_numpy()
        # Spreading a lone source over a larger square would blur it and save nothing.
        saves = pd.Series(corners).groupby(square).transform("nunique").to_numpy() > 1
        joins = is_quiet & saves & (west + side <= grid.nx) & (south + side <= grid.ny)
        corners[joins], sides[joins] = square[joins], side
    merged = cell_t.groupby(corners).sum().assign(side_cells=pd.Series(sides).groupby(corners).first())
    return merged.rename_axis("cell"), pd.Series(merged.index.searchsorted(corners), cell_t.index)
