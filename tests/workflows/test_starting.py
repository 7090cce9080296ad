import json
import re
import shlex
import tomllib

import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely
from pyproj import CRS, Proj
from pytest import approx

from inventory import Project
from inventory.calpuff.projection import Projection
from inventory.cli.next_step import write_command
from inventory.geo.covering import cover
from inventory.geo.district_fields import find_code_fields, find_name_field
from inventory.resources import DATA_SAMPLES
from inventory.workflows import starting
from inventory.workflows.readiness import assess_readiness
from inventory.workflows.workspace import Workspace
from tests.support.control_files import whole_file, write
from tests.support.projects import BASE_HEADER, EAST, WEST, plant, run
from tests.support.workbooks import xlsx_bytes


@pytest.fixture(autouse=True)
def no_blank_forms(monkeypatch):
    """They take seconds to write, and test_main_job.py looks at them."""
    monkeypatch.setattr(starting, "_write_forms", lambda _folder: [])


def settings_of(folder):
    return tomllib.loads((folder / "inventory.toml").read_text(encoding="utf-8"))


def test_from_a_shapefile_to_an_export_with_nothing_typed(tmp_path):
    pyogrio.raw.write(
        tmp_path / "区县.shp",
        shapely.to_wkb([shapely.box(112, 30, 112.2, 30.2), shapely.box(112.2, 30, 112.4, 30.2)]),
        [np.array(one, object) for one in (["990100"] * 2, ["虚构市"] * 2, [WEST, EAST], ["西区", "东区"])],
        ["CITY_CODE", "CITY", "F1", "F2"],
        geometry_type="Polygon",
        crs="EPSG:4326",
    )
    folder = tmp_path / "new"
    started = run("init", folder, "--districts", tmp_path / "区县.shp", "--year", 2013, "--cell-km", 5)
    assert started.status == 0 and "DataV" not in started.err and "[grid]" not in started.err
    assert {path.suffix for path in folder.glob("区县.*")} == {".shp", ".shx", ".dbf", ".prj", ".cpg"}
    settings = settings_of(folder)
    assert settings["districts"] == {
        "path": "区县.shp",
        "code_field": "F1",
        "name_field": "F2",
        "datum": "wgs84",
    }
    # The districts span eastings 596.3 to 635.0 km, and northings 3319.2 to 3341.8 km.
    assert settings["grid"] == {
        "crs": "EPSG:32649",
        "x0_km": 590,
        "y0_km": 3310,
        "cell_km": 5,
        "nx": 11,
        "ny": 8,
    }
    homes = [["行政区代码", "二氧化硫排放量"], [WEST, 40], [EAST, 60]]
    (folder / "inbox" / "综302.xlsx").write_bytes(xlsx_bytes(homes))
    assert run("-p", folder, "load", folder / "inbox").err.endswith(" validate\n")
    assert Project.open(folder).export_calpuff(folder / "out").ledger["exported_t"].sum() == approx(
        100, rel=1e-5
    )


def test_the_datum_moves_the_grid_and_its_absence_is_warned_of(town, tmp_path):
    options = "--districts", town.folder / "districts.geojson", "--cell-km", 0.1
    assert "DataV" in run("init", tmp_path / "a", *options).err
    assert "DataV" not in run("init", tmp_path / "b", *options, "--datum", "gcj02").err
    plain, shifted = (settings_of(tmp_path / name)["grid"] for name in "ab")
    # In central China, GCJ-02 draws a place about 550 m east and 280 m south of where it is.
    assert [shifted[key] - plain[key] for key in ("x0_km", "y0_km")] == approx([-0.55, 0.28], abs=0.15)


@pytest.mark.parametrize(
    ("bounds", "pmap"),
    [((113.7, 30, 115.1, 31.4), "UTM"), ((97.3, 26, 108.5, 34.3), "LCC"), ((97, 37.4, 126, 53.3), "LCC")],
    ids=["a city on a zone's border", "as wide as Sichuan", "as wide as Inner Mongolia"],
)
def test_the_model_can_draw_the_map_and_the_grid_covers(bounds, pmap):
    grid = cover(ground := shapely.box(*bounds), 9)
    assert Projection.from_crs(CRS(grid.crs)).pmap == pmap
    edge = shapely.get_coordinates(shapely.segmentize(ground, 0.1)).T
    for metres, corner_km, count in zip(
        Proj(grid.crs)(*edge), (grid.x0_km, grid.y0_km), (grid.nx, grid.ny), strict=True
    ):
        assert 9 <= metres.min() / 1000 - corner_km <= 18
        assert 9 <= corner_km + 9 * count - metres.max() / 1000 <= 18
    assert Proj(grid.crs).get_factors(*edge).parallel_scale == approx(1, abs=0.007)


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"邮编": [411100, 411200], "AREA": [431234, 521111], "a": [990101.0, 990102.0]}, ["a"]),
        ({"省代码": [990000] * 2, "a": ["990101000000", "990102000000"], "b": [990101, 990102]}, ["a"]),
        ({"a": [411100, 411200], "区划代码": [990101, 990102]}, ["区划代码", "a"]),
        ({"gb": ["156990101", "156990102"], "id": [1, 2]}, []),
    ],
)
def test_the_field_of_codes(fields, expected):
    assert find_code_fields(pd.DataFrame(fields)) == expected


def test_a_file_of_townships_is_named_by_county():
    fields = {
        "c": [WEST, WEST, EAST],
        "name": ["甲镇", "乙镇", "丙镇"],
        "a": ["虚构市"] * 3,
        "b": ["西区", "西区", "东区"],
    }
    assert find_name_field(pd.DataFrame(fields), "c") == "b"


@pytest.mark.parametrize(
    ("version", "zone"), [("5.8", ("XBTZ = -8.0", "XBTZ = 0")), ("7", ("+0800", "+0000"))]
)
def test_a_template_gives_grid_year_zone_and_species(tmp_path, version, zone):
    template = write(tmp_path, whole_file(version), zone, ("SO2", "PM2.5"), ("SO4 = 1, 0", "SO4 = 1, 1"))
    started = run("init", tmp_path / "new", "--template", template)
    settings = settings_of(tmp_path / "new")
    assert settings["grid"] == {
        "crs": "EPSG:32649",
        "x0_km": 602,
        "y0_km": 3000,
        "cell_km": 2,
        "nx": 9,
        "ny": 5,
    }
    assert (settings["year"], settings["species"]) == (2013, ["PM25", "NOX"])
    assert settings["time"] == {"run_utc_offset_h": 0}
    assert "SO4 will get zero" in started.err and "UTC+0" in started.err


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--datum gcj02", "need --districts"),
        ("--districts nowhere.shp", "no such file"),
        ("--districts bad.geojson", "six-digit"),
        ("--districts districts.geojson --cell-km 2000", "not metres"),
        ("--districts districts.geojson --cell-km 0.01", "Raise --cell-km"),
        ("--districts districts.geojson --template calpuff.inp", "wholly outside"),
        ("--template districts.geojson", "whole CALPUFF control file"),
    ],
)
def test_a_refusal_leaves_nothing(town, monkeypatch, options, expected):
    monkeypatch.chdir(town.folder)
    write(town.folder, whole_file())
    (town.folder / "bad.geojson").write_bytes(
        (town.folder / "districts.geojson").read_bytes().replace(b"9901", b"")
    )
    refused = run("init", "new", *options.split())
    assert refused.status in (1, 2) and expected in refused.err and not (town.folder / "new").exists()


def test_a_full_disk_leaves_only_what_was_there(town, tmp_path, monkeypatch):
    def fail(_folder):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(starting, "_write_forms", fail)
    (folder := tmp_path / "new").mkdir()
    (folder / "mine.txt").touch()
    assert run("init", folder, "--districts", town.folder / "districts.geojson").status == 3
    assert [path.name for path in folder.iterdir()] == ["mine.txt"]


def test_nothing_is_overwritten(town, tmp_path):
    refused = run("init", town.folder, "--year", 2020)
    assert refused.status == 2 and "not applied" in refused.err and settings_of(town.folder)["year"] == 2013
    (own := tmp_path / "new" / "districts.geojson").parent.mkdir()
    own.write_bytes(b"mine")
    assert run("init", own.parent, "--districts", town.folder / "districts.geojson").status == 2
    assert own.read_bytes() == b"mine"


def test_a_start_in_chinese_differs_in_comments_and_language(tmp_path):
    for language in ("en", "zh"):
        starting.init(tmp_path / language, language=language)
    assert settings_of(tmp_path / "zh") == settings_of(tmp_path / "en") | {"language": "zh"}
    text = (tmp_path / "zh" / "inventory.toml").read_text(encoding="utf-8")
    assert "基准年" in text and not re.search("[a-z]{3} [a-z]{3}", text)


def test_all_that_is_missing_is_said_at_once(town):
    (town.folder / "inventory.toml").write_text('year = 2014\n[terrain]\npath = "dem.tif"', encoding="utf-8")
    path = town.write("a.xlsx", [BASE_HEADER, plant(1)])
    assert "[grid]" not in town.run("load", path, "--dry-run").err
    said = town.run("load", path, "--year", 2013).err
    assert [
        one for one in ("forms are for 2013", "[grid]", "[districts]", "dem.tif") if one not in said
    ] == []


def test_errors_lead_to_the_workbook_and_none_to_the_export(town):
    for so2_t, errors, command in ((-5, 1, "findings"), (5, 0, "export")):
        town.load([BASE_HEADER, plant(1, so2_t)])
        town.project.validate()
        readiness = assess_readiness(Workspace.open(town.folder, None))
        assert (len(readiness.lacks), readiness.command[0]) == (errors, command)


def test_a_command_is_written_for_the_current_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert write_command(tmp_path, "load", tmp_path / "inbox") == "inventory load inbox"
    assert write_command(tmp_path / "我的 项目", "validate") == 'inventory -p "我的 项目" validate'


def test_the_demo_with_faults_ends_with_the_spotless_tonnes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shown = run("demo", "--with-faults")
    assert shown.status == 0 and "Nothing was exported: 3 error" in shown.out
    commands = [
        shlex.split(line, posix=False)[2:] for line in shown.out.splitlines() if line.startswith("> ")
    ]
    assert [words[2] for words in commands] == ["load", "validate", "export", "findings", "correct", "export"]
    assert "0 decision(s) recorded, 3 known" in run(*commands[4]).out
    decided = Project.open("demo-faults").query("SELECT DISTINCT rule FROM v_corrections")
    assert set(decided["rule"]) == {"coord.swapped", "unit.emission", "unit.fuel"}
    expected = json.loads((DATA_SAMPLES / "city" / "expected.json").read_bytes())
    ledger = json.loads((tmp_path / "demo-faults" / "out" / "manifest.json").read_bytes())["ledger"]
    assert sum(row["exported_t"] for row in ledger if row["species"] == "SO2") == approx(
        sum(sector.get("SO2", 0) for sector in expected.values()), rel=1e-6
    )
    assert run("demo", "--with-faults").status == run("demo", "demo-faults").status == 2
