"""Findings for the sources that the boundaries, the weights or the terrain do not serve."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import shapely

from inventory.allocation.grid_checks import check_grid
from inventory.allocation.maps import Maps
from inventory.allocation.terrain import find_elevation_m
from inventory.allocation.weights import Spreader
from inventory.findings.model import collect_findings, make_findings
from inventory.geo.districts import Districts
from inventory.geo.grid import Grid
from inventory.settings.project import Settings
from inventory.sources.model import Inventory

FIELD = "district_code"
_SLIVER_SHARE = 0.01


@collect_findings
def check_fallbacks(inventory: Inventory, settings: Settings, maps: Maps) -> Iterator[pd.DataFrame]:
    emissions, districts = inventory.emissions, maps.districts
    emitting = emissions[emissions["pollutant"].isin(settings.species) & (emissions["emission_t"] > 0)]
    sources = emitting.drop_duplicates("source_id").set_index("source_id")
    areas = sources.drop(index=[*inventory.stacks.index, *inventory.roads.index], errors="ignore")
    areas = areas[areas[FIELD].notna()]
    if districts:
        yield _too_coarse(areas, districts)
        yield from _check_boundaries(districts, set(emitting[FIELD].dropna()))
    if settings.grid is None:
        return
    grid = Grid(settings.grid)
    spreader = Spreader(maps, settings, grid, inventory.roads)
    drawn = [code for code in areas[FIELD].unique() if districts and districts.shape_of(code) is not None]
    areas = areas[areas[FIELD].isin(drawn)]
    of_grid = list(check_grid(grid, districts, drawn))
    yield from of_grid
    if any((one["variant"] == "fine").any() for one in of_grid):
        return
    yield from _find_missing_weights(areas, spreader)
    if settings.terrain:
        yield _areas_off_terrain(areas, spreader, maps, grid)
        yield _others_off_terrain(sources, inventory, maps, grid)


def _name_subject(subject_id: str, name: str) -> pd.DataFrame:
    """The row of a finding that is about a map, and not about a source."""
    return pd.DataFrame({"subject_id": [subject_id], "source_name": [name]})


def _check_boundaries(districts: Districts, emitting: set[str]) -> Iterator[pd.DataFrame]:
    for number, code in districts.unread:
        row = _name_subject(f"districts.{number}", "districts")
        yield make_findings("coord.boundaries", row, variant="unread", number=number, code=code)
    for code, other, share in districts.find_overlaps(emitting):
        if share > _SLIVER_SHARE:
            row = _name_subject(f"districts.{code}.{other}", "districts")
            yield make_findings("coord.boundaries", row, code=code, other=other, share_pct=round(100 * share))


def _too_coarse(areas: pd.DataFrame, districts: Districts) -> pd.DataFrame:
    parents = areas[FIELD].map(districts.stand_in_for)
    rows = areas[parents.notna()]
    return make_findings(
        "missing.boundary", rows, rows["table_name"], FIELD, code=rows[FIELD], parent=parents
    )


def _find_missing_weights(areas: pd.DataFrame, spreader: Spreader) -> Iterator[pd.DataFrame]:
    for number, (sector, code) in enumerate(zip(areas["sector"], areas[FIELD], strict=True)):
        if fallbacks := spreader.fallbacks(sector, code):
            row = areas.iloc[[number]]
            yield make_findings(
                "missing.weight",
                row,
                row["table_name"],
                FIELD,
                variant="" if min(fallbacks.values()) == 1 else "part",
                code=code,
                sector=sector,
                layer=", ".join(fallbacks),
                gap_pct=", ".join(f"{100 * gap:.3g}%" for gap in fallbacks.values()),
            )
    for name, classes in spreader.unused_classes().items():
        row = _name_subject(f"weights.{name}", f"weights.{name}")
        yield make_findings("missing.weight", row, variant="class", layer=name, classes=", ".join(classes))
    for name, value in spreader.list_fill_values():
        row = _name_subject(f"weights.{name}", f"weights.{name}")
        yield make_findings("missing.raster_fill", row, layer=name, value=f"{value:.10g}")


def _areas_off_terrain(areas: pd.DataFrame, spreader: Spreader, maps: Maps, grid: Grid) -> pd.DataFrame:
    def cells_off_terrain(sector: str, code: str) -> int:
        west, south, east, north = grid.cell_bounds_km(
            *grid.column_and_row(spreader.shares(sector, code).cells)
        )
        return int(np.isnan(find_elevation_m(maps, grid, (west + east) / 2, (south + north) / 2)).sum())

    rows = areas.assign(cells=list(map(cells_off_terrain, areas["sector"], areas[FIELD])))
    rows = rows[rows["cells"] > 0]
    return make_findings(
        "missing.terrain", rows, rows["table_name"], FIELD, variant="cells", cells=rows["cells"]
    )


def _others_off_terrain(sources: pd.DataFrame, inventory: Inventory, maps: Maps, grid: Grid) -> pd.DataFrame:
    """Stacks with no height of their own, and roads by their middle; one finding for each subject."""
    stacks, roads = inventory.stacks[inventory.stacks["base_elevation_m"].isna()], inventory.roads
    middles = shapely.line_interpolate_point(roads["geometry"].to_numpy(object), 0.5, normalized=True)
    x_km, y_km = grid.project(
        np.append(stacks["longitude_deg"].to_numpy(float), shapely.get_x(middles)),
        np.append(stacks["latitude_deg"].to_numpy(float), shapely.get_y(middles)),
    )
    is_off = grid.contains(x_km, y_km) & np.isnan(find_elevation_m(maps, grid, x_km, y_km))
    rows = sources[sources.index.isin(stacks.index.append(roads.index)[is_off])].drop_duplicates("subject_id")
    return make_findings("missing.terrain", rows, rows["table_name"])
