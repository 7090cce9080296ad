from functools import partial

import numpy as np
import pandas as pd
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import from_origin

from inventory.allocation.merging import merge_quiet_cells
from inventory.allocation.terrain import find_elevation_m
from inventory.calpuff.geo_dat import read_geo_dat
from inventory.errors import DataError
from inventory.geo.grid import Grid
from inventory.settings.project import Settings
from inventory.settings.space import GridSettings
from inventory.settings.weights import SpaceSettings
from inventory.workflows import side_files
from inventory.workflows.side_files import SideFiles
from tests.support.projects import BASE_HEADER, EAST, WEST, plant

GRID = Grid(GridSettings(crs="EPSG:32649", x0_km=500, y0_km=3000, cell_km=2, nx=7, ny=5))


def geo_dat(projection="UTM\n  49N", datum="WGS-84", corner=(500, 3000)):
    """Three columns by two rows of 1 km, in feet, the northern row first."""
    grid = f"{3:8}{2:8}{corner[0]:12.3f}{corner[1]:12.3f}{1:12.3f}{1:12.3f}"
    return (
        f"GEO.DAT         2.0\n   1\nFictional\n{projection}\n{datum:8}02-21-2003\n{grid}\nKM  M\n"
        "1 - land use\n2 50 55 - classes\n10 20\n3*10\n10, 20,\n20\n0.3048 - feet\n100, 200,\n300\n400 500 600\n0\n"
    )


def terrain(folder, name):
    return partial(find_elevation_m, SideFiles(folder, Settings(year=2013, terrain={"path": name})), GRID)


def test_geo_dat_by_content_with_its_own_grid_and_height_factor(tmp_path):
    (tmp_path / "any.txt").write_text(geo_dat(), encoding="ascii")
    found = terrain(tmp_path, "any.txt")([500.5, 502.5, 503.5], [3000.5, 3001.5, 3000.5])
    np.testing.assert_allclose(found, [121.92, 91.44, np.nan])


def test_a_lambert_geo_dat_has_its_origin_at_the_false_easting(tmp_path):
    angles = "".join(f"{angle:16}" for angle in ("27.0N", "111.0E", "25N", "40N"))
    (tmp_path / "geo").write_text(
        geo_dat(f"LCC\n{angles}\n 102.5 51.5", "NWS-84", (100, 50)), encoding="ascii"
    )
    # 0.01° of latitude is 1.1 km.
    found = read_geo_dat(tmp_path / "geo").values_at(np.array([111.0, 111.0]), np.array([27.0, 26.99]))
    np.testing.assert_allclose(found, [91.44, 182.88])


@pytest.mark.parametrize(
    ("text", "message"), [(geo_dat()[:-12], "ends early"), (geo_dat(datum="TOY-A"), "TOY-A")]
)
def test_a_bad_geo_dat_is_named(tmp_path, text, message):
    (tmp_path / "geo").write_text(text, encoding="ascii")
    with pytest.raises(DataError, match=message):
        read_geo_dat(tmp_path / "geo")


def test_a_dem_has_no_height_in_its_voids(tmp_path):
    keys = {"width": 2, "height": 2, "count": 1, "dtype": "int16", "crs": "EPSG:32649", "nodata": 7}
    with rasterio.open(
        tmp_path / "dem.tif", "w", transform=from_origin(5e5, 3002e3, 1e3, 1e3), **keys
    ) as file:
        file.write(np.array([[35, 7], [-32768, -20]], "int16"), 1)
    x_km, y_km = [500.5, 501.5, 500.5, 501.5, 499], [3001.5, 3001.5, 3000.5, 3000.5, 3001]
    found = terrain(tmp_path, "dem.tif")(x_km, y_km)
    np.testing.assert_array_equal(found, [35, np.nan, np.nan, -20, np.nan])


def test_one_loud_species_keeps_a_square_apart():
    cell_t = pd.DataFrame(
        {"SO2": [1, 1, 1, 1, 96], "NOX": [1, 1, 90, 1, 7]}, index=[1001, 2002, 3001, 4001, 7005]
    )
    merged = merge_quiet_cells(cell_t, GRID, SpaceSettings(merge_up_to_cells=4, merge_below_pct=5))[0]
    assert merged["side_cells"].to_dict() == {1001: 2, 3001: 1, 4001: 1, 7005: 1}
    assert merged.loc[1001].tolist() == [2, 2, 2]
    assert merge_quiet_cells(cell_t, GRID, SpaceSettings())[0][["SO2", "NOX"]].equals(cell_t)


@given(
    st.dictionaries(st.tuples(st.integers(1, 7), st.integers(1, 5)), st.floats(0, 1e3)), st.floats(0.1, 100)
)
def test_merged_squares_stay_on_the_grid_apart_and_hold_their_cells_mass(tonnes, below_pct):
    cell_t = pd.DataFrame(
        {"SO2": list(tonnes.values())}, index=[1000 * x + y for x, y in tonnes], dtype=float
    )
    merged = merge_quiet_cells(cell_t, GRID, SpaceSettings(merge_up_to_cells=8, merge_below_pct=below_pct))[0]
    covered = []
    for cell, mass_t, side in merged.itertuples():
        square = [(cell // 1000 + x, cell % 1000 + y) for x, y in np.ndindex(side, side)]
        assert square[-1][0] <= 7 and square[-1][1] <= 5
        assert mass_t == pytest.approx(sum(tonnes.get(one, 0) for one in square))
        covered += square
    assert len(covered) == len(set(covered)) and set(tonnes) <= set(covered)


def test_a_large_file_is_hashed_again_only_when_changed(tmp_path, monkeypatch):
    monkeypatch.setattr(side_files, "LARGE_BYTES", 0)
    monkeypatch.setattr(side_files, "SETTLED_S", -1)
    monkeypatch.setattr(side_files, "file_hash", lambda path: (read.append(path.name), str(len(read)))[1])
    read = []
    for name in ("a.shp", "a.dbf"):
        (tmp_path / name).write_bytes(b"one")
    first = side_files.side_file_hashes(tmp_path, ["a.shp"])
    assert side_files.side_file_hashes(tmp_path, ["a.shp"]) == first
    (tmp_path / "a.dbf").write_bytes(b"another")
    assert side_files.side_file_hashes(tmp_path, ["a.shp"]) != first
    assert read == ["a.shp", "a.dbf", "a.dbf"]


def test_validate_names_each_fallback(town):
    boundaries = town.folder / "districts.geojson"
    boundaries.write_text(boundaries.read_text(encoding="utf-8").replace(EAST, "990200"), encoding="utf-8")
    (town.folder / "geo.dat").write_text(geo_dat(), encoding="ascii")
    (town.folder / "people.csv").write_text("column,row,weight\n12,8,1\n", encoding="utf-8")
    town.configure(
        '[terrain]\npath = "geo.dat"\n[weights.people]\npath = "people.csv"\n[sectors.residential]\nweights = "people"'
    )
    homes = [["行政区代码", "二氧化硫排放量", "氮氧化物排放量"], [WEST, 40, 4], ["990203", 60, 6]]
    town.load({"综302": homes, "基101": [BASE_HEADER, plant(1)]})
    town.project.validate()
    rules = "'missing.weight', 'missing.terrain', 'missing.boundary'"
    assert sorted(town.rows(f"SELECT rule, sheet, cell FROM v_findings WHERE rule IN ({rules})")) == [
        ("missing.boundary", "综302", "A3"),
        ("missing.terrain", "基101", "B2"),
        ("missing.terrain", "综302", "A2"),
        ("missing.weight", "综302", "A2"),
    ]
