"""What is too large is refused with its limit and the way round it."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from inventory.cli import main
from inventory.db import query
from tests.support.projects import BASE_HEADER, WEST, plant
from tests.support.workbooks import xlsx_bytes

NUMBERS = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n{}) SELECT {} FROM n"


def test_a_grid_that_is_too_fine(town):
    settings = town.folder / "inventory.toml"
    text = settings.read_text("utf-8").replace("cell_km = 5", "cell_km = 0.01")
    settings.write_text(text.replace("nx = 12", "nx = 50000").replace("ny = 8", "ny = 50000"), "utf-8")
    town.load([["行政区划代码", "二氧化硫排放量（吨）"], [WEST, 5], ["990102", 5]], "综302.xlsx")
    refused = town.run("export", "calpuff", "--out", town.folder / "out")
    assert refused.status == 2 and "4,000,000" in refused.err and "grid.cell_km" in refused.err
    assert town.run("validate").status == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"EPSG:32649": "EPSG:32650"}, "covers none of the districts"),
        # Mercator stretches by 1 / cos 30°.
        (
            {"EPSG:32649": "EPSG:3857", "x0_km = 590": "x0_km = 12460", "y0_km = 3310": "y0_km = 3495"},
            "by 16%",
        ),
    ],
)
def test_a_grid_in_the_wrong_projection(town, caplog, changes, message):
    text = (settings := town.folder / "inventory.toml").read_text("utf-8")
    for old, new in changes.items():
        text = text.replace(old, new)
    settings.write_text(text, "utf-8")
    town.load([BASE_HEADER, plant(1)])
    exported = town.run("export", "calpuff", "--out", town.folder / "out")
    assert exported.status == 0 and message in caplog.text
    assert message in town.findings("coord.grid")[0][1]


@pytest.mark.parametrize("selected", ["i", "COUNT(*)"])
def test_a_query_that_never_ends(any_town, selected):
    out = any_town.folder / "result.csv"
    refused = any_town.run(
        "query", NUMBERS.format("", selected), "--timeout", 0.5, "--format", "csv", "--out", out
    )
    assert refused.status == 2 and "--timeout" in refused.err and not out.exists()


@pytest.mark.parametrize("count", [4, 5])
def test_a_result_in_parts_is_whole(any_town, monkeypatch, count):
    monkeypatch.setattr(query.query_frames, "__defaults__", (60, 2))
    sql = NUMBERS.format(f" WHERE i < {count}", "i")
    numbers = list(range(1, count + 1))
    assert (
        any_town.run("query", sql, "--format", "json").out
        == json.dumps([{"i": n} for n in numbers], indent=1) + "\n"
    )
    assert any_town.run("query", sql, "--format", "csv").out.split() == ["i", *map(str, numbers)]
    assert any_town.run("query", sql).out.split() == ["i", "-", *map(str, numbers)]


@pytest.mark.parametrize("cell", ["x" * 200_000, '"' + "x\n" * 100_000 + '"'], ids=["plain", "quoted"])
def test_a_huge_cell_of_text(town, cell):
    refused = town.run("load", town.write("a.csv", f"企业名称,二氧化硫排放量\n{cell},5\n".encode()))
    assert "line 2 holds a cell of more than 131,072 characters" in refused.out + refused.err


def test_a_huge_cell_of_a_workbook(town):
    book, swollen = (
        zipfile.ZipFile(io.BytesIO(xlsx_bytes([BASE_HEADER, plant(1, name="HERE")]))),
        io.BytesIO(),
    )
    with zipfile.ZipFile(swollen, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in book.namelist():
            archive.writestr(name, book.read(name).replace(b"HERE", b"x" * 3_000_000))
    refused = town.run("load", town.write("a.xlsx", swollen.getvalue()))
    assert "Shorten or clear that cell" in refused.out + refused.err


def test_an_unexpected_failure_gives_one_line_and_a_log(monkeypatch, capsys):
    monkeypatch.setattr(main, "app", lambda **_: 1 / 0)
    with pytest.raises(SystemExit, match="3"):
        main.main()
    (line,) = capsys.readouterr().err.splitlines()
    log = Path(line.partition("Details: ")[2])
    assert "ZeroDivisionError: division by zero" in log.read_text(encoding="utf-8")
    log.unlink()


def test_the_columns_are_checked_in_a_worker_too(town):
    town.load([BASE_HEADER, plant(1, -5)])
    done = subprocess.run(
        [sys.executable, "-m", "inventory", "-p", town.folder, "validate"], capture_output=True
    )
    assert (done.returncode, b"Warning" in done.stderr, b"[balance.negative]" in done.stdout) == (
        1,
        False,
        True,
    )
