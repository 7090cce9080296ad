"""Stacks, districts and roads together, as tonnes per grid cell."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from inventory.allocation.ledger import balance_ledger
from inventory.allocation.maps import Maps
from inventory.allocation.model import Allocation, Placement
from inventory.allocation.placement import allocate
from inventory.arrays import Groups, read_texts, repeat, stack_rows, take_rows, to_frame
from inventory.errors import InventoryError
from inventory.frames import FrameSchema
from inventory.geo.datum import Floats
from inventory.geo.grid import Grid, Integers
from inventory.settings.project import Settings
from inventory.sources.model import Inventory

GRIDDED_EMISSIONS = FrameSchema(
    "gridded emissions",
    "sector pollutant status",
    "cell grid_column grid_row x_km y_km longitude_deg latitude_deg emission_t",
)


def sum_on_grid(allocation: Allocation) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row per sector and cell with mass, and the ledger that accounts for the rest."""
    tables, exports, grid = [], [], allocation.grid
    for placement in allocation.placements.values():
        cells, cell_t = _cell_tonnes(placement, grid)
        column, row = grid.column_and_row(cells)
        west, south, east, north = grid.cell_bounds_km(column, row)
        place = {"sector": placement.sector, "cell": cells, "grid_column": column, "grid_row": row}
        centres = {"x_km": ((west + east) / 2).round(6), "y_km": ((south + north) / 2).round(6)}
        tables.append(pd.DataFrame(place | centres | dict(zip(allocation.species, cell_t.T, strict=True))))
        exports.append((placement, cell_t.sum(axis=0)))
    return pd.concat(tables, ignore_index=True), balance_ledger(exports)


def _cell_tonnes(placement: Placement, grid: Grid) -> tuple[Integers, Floats]:
    """Return the cells that have mass, and a row of tonnes for each."""
    stacks, segments = placement.stacks, placement.road_segments
    parts = [
        (placement.cell_t.index.get_level_values("cell").to_numpy(), placement.cell_t.to_numpy()),
        (_cells(stacks["x_km"].to_numpy(), stacks["y_km"].to_numpy(), grid), placement.stack_t.to_numpy()),
    ]
    if len(segments):
        segment, cells, fraction = cut_at_grid_lines(
            segments[["x1_km", "y1_km"]].to_numpy(), segments[["x2_km", "y2_km"]].to_numpy(), grid
        )
        road_t = placement.road_t.loc[segments.index[segment]].to_numpy()
        parts.append((cells, road_t * (segments["share"].to_numpy()[segment] * fraction)[:, None]))
    cells, tonnes = map(np.concatenate, zip(*parts, strict=True))
    by_cell = Groups.by(cells, in_order=True)
    return by_cell.first(cells), by_cell.sum(tonnes)


def _cells(x_km: Floats, y_km: Floats, grid: Grid) -> Integers:
    column, row = grid.cell_of(x_km, y_km)
    return grid.cell_number(column.clip(1, grid.nx), row.clip(1, grid.ny))


def cut_at_grid_lines(start_km: Floats, end_km: Floats, grid: Grid) -> tuple[Integers, Integers, Floats]:
    """For each piece of the segments: which segment, which cell, and what fraction of the segment's length."""
    start, end = ((xy - (grid.x0_km, grid.y0_km)) / grid.cell_km for xy in (start_km, end_km))
    everyone = np.arange(len(start))
    owners, cuts = [everyone, everyone], [np.zeros(len(start)), np.ones(len(start))]
    for a, b in zip(start.T, end.T, strict=True):
        first = np.floor(np.minimum(a, b)) + 1
        count = np.maximum(np.ceil(np.maximum(a, b)) - first, 0).astype(np.int64)
        owner = everyone.repeat(count)
        line = first[owner] + np.arange(count.sum()) - (count.cumsum() - count)[owner]
        owners.append(owner)
        cuts.append((line - a[owner]) / (b - a)[owner])
    order = np.lexsort((np.concatenate(cuts), np.concatenate(owners)))
    owner, cut = np.concatenate(owners)[order], np.concatenate(cuts)[order]
    piece = np.flatnonzero((np.diff(owner) == 0) & (np.diff(cut) > 0))
    middle = (cut[piece] + cut[piece + 1])[:, None] / 2
    x_km, y_km = (start_km[owner[piece]] + middle * (end_km - start_km)[owner[piece]]).T
    return owner[piece], _cells(x_km, y_km, grid), cut[piece + 1] - cut[piece]


def tabulate_grid(
    inventory: Inventory, settings: Settings, maps: Maps, faulty: Collection[str]
) -> pd.DataFrame:
    """Return tonnes by cell, and in rows without a cell all the rest, so that the sum is the inventory's."""
    emissions = inventory.emissions[inventory.emissions["pollutant"].isin(settings.species)]
    if settings.grid is None or emissions.empty:
        return pd.DataFrame()
    sectors = emissions["sector"].unique().tolist()
    try:
        allocation = allocate(inventory, settings, maps, sectors, faulty, skip_unplaceable=True)
        cells, ledger = sum_on_grid(allocation)
    except InventoryError:  # the findings still count, and an export names the fault
        totals = emissions.groupby(["sector", "pollutant"], as_index=False)[["emission_t"]].sum()
        parts = [GRIDDED_EMISSIONS.read(totals.assign(status="failed"))]
    else:
        places, count = GRIDDED_EMISSIONS.read(cells), len(cells)
        places["longitude_deg"], places["latitude_deg"] = allocation.grid.unproject(
            places["x_km"], places["y_km"]
        )
        places["status"] = repeat("gridded", count)
        parts = [
            places | {"pollutant": repeat(name, count), "emission_t": cells[name].to_numpy()}
            for name in allocation.species
        ]
        lost = {"sector": read_texts(ledger["sector"]), "pollutant": read_texts(ledger["species"])}
        for status in ("outside", "skipped"):
            parts.append(
                lost | {"emission_t": ledger[f"{status}_t"].to_numpy(), "status": repeat(status, len(ledger))}
            )
    rows = stack_rows(parts)
    return to_frame(take_rows(rows, rows["emission_t"] != 0))
