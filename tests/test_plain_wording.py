"""What an operator reads: in the terminal's language throughout, and with the next step."""

import re

import pandas as pd
import pytest

from inventory.language import translate
from inventory.sources.intake_summary import describe_intake
from tests.support.fake_model import write_template
from tests.support.projects import BASE_HEADER, WEST, plant, run

STACK_HEADER = [*BASE_HEADER, "烟囱编号", "烟囱高度", "烟囱出口内径", "烟囱出口烟气流速"]


def test_a_draft_mapping_is_in_the_terminals_language(town):
    rows = [[*plant(n), n, feet] for n, feet in enumerate((98, 164, 197, 262, 328, 984), 1)]
    path = town.write("a.xlsx", [[*BASE_HEADER, "烟囱编号", "囱高数"], *rows])
    shown = town.run("--lang", "zh", "map", path, "--form", "survey").out
    assert "补充调查" in shown and shown.count("height_m（") == 2  # among the columns, and above the rows
    draft = (town.folder / "forms/a.toml").read_text("utf-8")
    assert "下一条命令" in draft and "由英尺换算成米" in draft and '"囱高数" = "ft"' in draft
    assert re.findall(r"(?m)^#.*[a-z]{2} [a-z]{2}.*", draft) == []


def test_a_finding_gives_its_figure_once_and_advice_that_fits(town):
    town.load([STACK_HEADER, [*plant(1), 1, 60, 2, 92.2], [*plant(2), 1, 60, 2, 1663.5]])
    for language, fuel, name_end in (("en", "fuel", "厂: "), ("zh", "燃料", "厂：")):
        lines = town.run("--lang", language, "validate").out.splitlines()
        for figure in ("92.2", "1,663.5"):
            (line,) = (one for one in lines if figure in one)
            assert line.count(figure) == 1 and fuel not in line and name_end in line


def test_computed_tonnes_stand_apart_from_those_read():
    intake = pd.DataFrame(
        {"fate": ["counted", "computed", "subtotal"], "emission_t": [30.0, 5.0, 70.0], "rows": 1}
    ).assign(year=2013, pollutant="SO2", derived_t=0.0)
    (line,) = describe_intake(intake)
    assert line.startswith("2013 SO2: 100 t read; 30 t counted, 70 t subtotal. A further 5 t were computed")
    assert "共读取 100 吨；已计入 30 吨、合计项 70 吨。另有 5 吨" in translate(line, "zh")


def test_a_broken_boundary_file_is_refused_in_our_own_words(tmp_path):
    (path := tmp_path / "a.geojson").write_text('{"type": "Feat')
    refused = run("--lang", "zh", "init", tmp_path / "new", "--districts", path)
    assert "无法作为地图读取（文件已损坏" in refused.err and refused.err.count("a.geojson") == 1


@pytest.mark.parametrize(
    ("sql", "wanted"),
    [
        ("SELEC 1", "“SELEC”附近有语法错误"),
        ("SELECT * FROM 排放", "没有名为 排放 的表或视图。可查询的视图有 v_emissions、"),
        ("SELECT 吨 FROM v_emissions", "没有名为 吨 的列"),
    ],
)
def test_sql_errors(town, sql, wanted):
    assert wanted in town.run("--lang", "zh", "query", sql).err


@pytest.mark.parametrize("language", ["en", "zh"])
def test_help_shows_no_python_types(language):
    for command, usage in {"load": " PATH...", "init": " [DIR]", "scenario compare": " [NAME]..."}.items():
        shown = run("--lang", language, *command.split(), "--help").out
        assert shown.splitlines()[0].endswith(usage)
        assert re.findall(r"<(?:list|int|str|path|float)|\[\[|\{", shown) == []
    refused = run("status", "--lang", language)
    assert refused.status == 2 and f"`inventory --lang {language} status`" in refused.err


def test_status_counts_no_findings_until_the_year_is_validated(town):
    town.load([BASE_HEADER, plant(1, -5)])
    before = town.run("status")
    assert "2013. Run `inventory" in before.err and before.out.splitlines()[2].split()[-3:] == [
        "-5",
        "50",
        "0",
    ]
    town.run("validate")
    after = town.run("status")
    assert "validate" not in after.err and after.out.splitlines()[2].split()[-4] == "1"


def test_an_undetermined_verdict_is_explained(town):
    rows = [f"A,2013-05-01 {hour}:00,{40 + hour}" for hour in range(24)]
    town.load("\n".join(["station,time,NO2", *rows]).encode(), "a.csv")
    assert "每月须有至少 27 天" in town.run("--lang", "zh", "monitor", "summary").err


@pytest.mark.parametrize("line", ["'PTEMARB' 1 2 0", "PTEMARB.DAT     2.1             Comments"])
def test_inspect_asks_for_the_control_file(tmp_path, line):
    (path := tmp_path / "a.dat").write_text(line)
    refused = run("inspect", path)
    assert refused.status == 2 and "takes the control file" in refused.err


def test_an_export_names_its_sectors_and_offers_to_move_the_template(town):
    town.load([["行政区划代码", "生活二氧化硫排放量（吨）", "生活氮氧化物排放量（吨）"], [WEST, 30, 10]])
    export = ["--lang", "zh", "export", "calpuff", "--out", town.folder / "out"]
    assert "生活源：未给出地面高程" in town.run(*export).err
    for other in ({"map": {"PMAP": "UTM", "IUTMZN": 50, "UTMHEM": "N", "DATUM": "WGS-84"}}, {"nx": 3}):
        grid = {"crs": "EPSG:32649", "x0_km": 590, "y0_km": 3310, "cell_km": 5, "nx": 12, "ny": 8} | other
        template = write_template(town.folder, grid=grid, receptors_km=[(595.0, 3315.0)])
        problem = town.run(*export, "--template", template).err
        assert re.search("`inventory export domain .*以该文件为准", problem)
