"""Lists of sources as people hold them. The layouts are common ones; every name and figure is fictional."""

import json

import pytest
from pytest import approx

from tests.support.projects import BASE_HEADER, plant

PLACE = ["企业名称", "经度", "纬度"]
A, B = ["虚构甲厂", 112.0513, 30.0517], ["虚构乙厂", 112.1213, 30.1117]
ASSESSMENT = [
    ["表C.9 点源参数表"],
    [
        *("编号", "名称", "排气筒底部中心坐标", None, "排气筒高度/m", "排气筒出口内径/m", "烟气流速/(m/s)"),
        *("烟气温度/℃", "年排放小时数/h", "排放工况", "污染物排放速率/(kg/h)", None),
    ],
    [None, None, "X", "Y", *[None] * 6, "SO2", "NO2"],
]


def outlet(number, place, hours, so2_kg_h, nox_kg_h=0, mode="正常"):
    return [number, "锅炉烟囱", *place[1:], 45, 1.2, 11, 110, hours, mode, so2_kg_h, nox_kg_h]


def alarms(town):
    findings = town.project.validate()
    return sorted(findings.loc[findings["severity"] != "info", "rule"])


def notes(town, rule):
    return town.rows(f"SELECT severity, cell FROM v_findings WHERE rule = '{rule}'")


LISTS = {
    "plants": [["name", "lng", "lat", "SO2 (t/yr)", "NOx (kg/yr)"], [*A, 300, 40_000], [*B, 200, 20_000]],
    "no names": [["lon", "lat", "SO2", "NOX"], [*A[1:], 300, 40], [*B[1:], 200, 20]],
    "twin units": [
        [*PLACE, "机组", "装机容量(MW)", "二氧化硫排放量(t)", "氮氧化物排放量(t)"],
        [*A, "1号", 300, 150, 20],
        [*A, "2号", 300, 150, 20],
        [*B, "1号", 100, 200, 20],
    ],
    "production lines under one name": [
        [*PLACE, "生产线", "SO2（t）", "NOx（t）"],
        [*A, "一线", 100, 30],
        [None, None, None, "二线", 200, 10],
        [None, None, None, "小计", 300, 40],
        [*B, "一线", 200, 20],
    ],
    "a bare sum under units": [
        [*PLACE, "机组", "SO2（t）", "NOx（t）"],
        [*A, 1, 150, 20],
        [*A, 2, 150, 20],
        [*B, 1, 200, 20],
        [None, None, None, None, 500, 60],
    ],
    "row per pollutant": [
        [*PLACE, "污染物", "排放量(t)"],
        [*A, "二氧化硫", 300],
        [*B, "SO2", 200],
        [*A, "氮氧化物", 40],
        [*B, "NOx", 20],
        [*B, "氟化物", 7],
    ],
    "row per pollutant, labelled once": [
        [*PLACE, "烟囱高度(m)", "污染物名称", "排放量", "单位", "许可排放量"],
        [*A, 60, "SO2", 300, "t/a", 900],
        [*[None] * 4, "NOx", 40_000, "kg/a", 900],
        [*B, 80, "SO2", 0.02, "万吨", 900],
        [*[None] * 4, "NOx", 20, "t/a", 900],
    ],
    "permitted beside actual": [
        [None, None, None, "许可排放量(t/a)", None, "实际排放量(t/a)", None, "去除量(t/a)"],
        [*PLACE, "SO2", "NOx", "SO2", "NOx", "SO2"],
        [*A, 900, 900, 300, 40, 5000],
        [*B, 900, 900, 200, 20, 5000],
    ],
    "last year beside this": [
        ["2013年废气排放情况"],
        [*PLACE, "2012年二氧化硫排放量", "2013年二氧化硫排放量", "上年氮氧化物排放量", "氮氧化物排放量"],
        [*A, 900, 300, 900, 40],
        [*B, 900, 200, 900, 20],
    ],
    "ducted and fugitive": [
        [*PLACE, "有组织SO2排放量(t)", "无组织SO2排放量(t)", "NOx(t)", "NO2(t)"],
        [*A, 280, 20, 40, 36],
        [*B, 200, None, 20, 18],
    ],
    "unit above the table": [["单位：千克"], [*PLACE, "SO2", "NOx"], [*A, 3e5, 4e4], [*B, 2e5, 2e4]],
    "a rate above the table": [
        ["单位：kg/h"],
        [*PLACE, "年排放小时数", "SO2", "NOx排放量"],
        [*A, 5000, 100, 12],
    ],
    "a date of commissioning": [
        [*PLACE, "机组", "投产日期", "SO2(t)", "NOx(t)"],
        *([*A, n, f"200{n}-05-01", 125, 15] for n in range(1, 5)),
    ],
    "impact assessment": [*ASSESSMENT, outlet("P1", A, 7500, 40, 4), outlet("P2", B, 2000, 100, 15)],
}


@pytest.mark.parametrize("layout", LISTS)
def test_each_layout_gives_the_same_tonnes(town, layout):
    town.load(LISTS[layout], "各市火电厂.xlsx")
    assert town.tonnes() == approx({"SO2": 500, "NOX": 60})
    assert town.rows("SELECT DISTINCT year FROM v_emissions") == [(2013,)]
    assert town.rows("SELECT rule FROM v_findings WHERE severity <> 'info'") == []


@pytest.mark.parametrize("more", [{}, {"烟囱高度(m)": 60}, {"组织机构代码": "00000001-9"}])
def test_every_pollutant_loads(town, more):
    names = ["PM10（t）", "PM2.5（t）", "CO（t）", "VOCs（t）", "NH3（t）", "Hg（kg）"]
    town.load([[*PLACE, *more, *names], [*A, *more.values(), 6, 5, 4, 3, 2, 1]])
    assert town.tonnes() == approx({"PM10": 6, "PM25": 5, "CO": 4, "VOC": 3, "NH3": 2, "HG": 0.001})


def test_units_and_stacks_divide_any_pollutant(town):
    town.load([[*BASE_HEADER, "PM2.5排放量（吨）"], [*plant(1), 30]], "基101.xlsx")
    town.load(
        [["企业名称", "机组", "装机容量", "PM2.5排放量（吨）"], ["虚构1号厂", "1", 30, 20]], "基102.xlsx"
    )
    assert town.stack_tonnes("PM25") == {"U1": 20, "residual": 10}


def test_a_bare_pollutant_is_tonnes_with_one_note(town):
    outcome = town.run("load", town.write("a.xlsx", [[*PLACE, "SO2", "VOCs排放量"], [*A, 3, 2], [*B, 1, 1]]))
    assert town.tonnes() == {"SO2": 4, "VOC": 3}
    assert notes(town, "unit.assumed") == [("info", "D1")]
    assert "SO2, VOCs排放量, so tonnes a year are assumed" in outcome.err


def test_a_return_keeps_the_forms_kilograms_and_says_so(town):
    town.load([[*BASE_HEADER, "挥发性有机物排放量"], [*plant(1), 3000]])
    assert town.tonnes()["VOC"] == 3
    assert "千克 is assumed" in town.findings("unit.assumed")[0][1]


def test_figures_of_a_row_per_pollutant_keep_their_cells(town):
    town.load(LISTS["row per pollutant, labelled once"])
    lines = town.run("explain", "虚构乙厂", "--format", "json").json
    assert {
        line["item"]: line["cell"] for line in lines if line["item"] in ("SO2_t", "NOX_t", "height_m")
    } == {
        "height_m": "D4",
        "SO2_t": "F4",
        "NOX_t": "F5",
    }


def test_rows_that_nothing_tells_apart_all_count_with_one_warning(town):
    town.load([[*PLACE, "SO2(t)"], [*A, 150], [*A, 150], [*A, 70], [*B, 200]])
    assert town.tonnes() == {"SO2": 570}
    assert notes(town, "id.duplicate") == [("warning", "A3")]


def test_twin_units_with_a_row_per_pollutant_are_two(town):
    rows = [[*A, 60, name, tonnes] for name, tonnes in [("SO2", 250), ("NOx", 30)] * 2]
    town.load([[*PLACE, "Stack height", "pollutant", "emissions_t"], *rows])
    assert town.stack_tonnes("NOX") == {"#1": 30, "#2": 30}


def test_a_repeat_in_a_return_still_counts_once(town):
    town.load([["编号", *BASE_HEADER], [1, *plant(1)], [2, *plant(1)]])
    assert town.tonnes()["SO2"] == 100


def test_a_list_of_plants_is_divided_by_a_later_survey(town):
    town.load([[*PLACE, "燃料种类", "SO2(t)"], [*A, "煤", 300]], "plants.xlsx")
    town.load([["企业名称", "烟囱编号", "烟囱高度(m)"], [A[0], 1, 60], [A[0], 2, 60]], "stacks.xlsx")
    assert town.stack_tonnes() == {"1": 150, "2": 150}


@pytest.mark.parametrize(("year", "tonnes"), [(2013, 3.6 * 8.76), (2012, 3.6 * 8.784)])
def test_a_rate_without_hours_runs_all_year_and_says_so(town, year, tonnes):
    town.configure(year=year)
    town.load([[*PLACE, "SO2 (g/s)"], [*A, 0.75], [*B, 0.25]])
    assert town.tonnes() == approx({"SO2": tonnes})
    ((cell, message),) = town.findings("missing.hours")
    assert cell == "D2" and "2 source(s)" in message and f"{tonnes / 3.6 * 1000:,.0f} hours" in message


def test_an_abnormal_rate_needs_its_own_hours(town):
    rows = [outlet("P1", A, 7200, 2.5), outlet("P1", A, 4, 500, mode="非正常")]
    town.load([*ASSESSMENT, *rows], "a.xlsx")
    assert town.tonnes()["SO2"] == approx(18 + 2)
    town.load([*ASSESSMENT, rows[0], outlet("P1", A, None, 500, mode="非正常")], "a.xlsx")
    assert notes(town, "missing.hours") == [("error", "I5")]


def test_imperial_units_in_the_header(town):
    header = ["烟囱高度(ft)", "烟囱内径(ft)", "烟气温度(°F)", "烟气流速(ft/s)", "SO2(t)"]
    town.load([[*PLACE, *header], [*A, 100, 10, 212, 50, 3]])
    stack = town.rows("SELECT height_m, diameter_m, temperature_k, velocity_m_s FROM v_stacks")
    assert stack == [approx((30.48, 3.048, 373.15, 15.24))]


def test_smoke_headers_are_metres_and_kelvin(town):
    town.load(
        [
            ["ISTACK", "LATITUDE", "LONGITUDE", "STKDM", "STKHT", "STKTK", "STKVE", "SO2"],
            [7, A[2], A[1], 2, 60, 390, 9, 3],
        ]
    )
    stack = town.rows("SELECT source_name, height_m, diameter_m, temperature_k, velocity_m_s FROM v_stacks")
    assert stack == [("7 (112.05130, 30.05170)", 60, 2, approx(390), 9)]


def test_unnamed_stacks_are_known_by_their_place(town):
    town.load([*ASSESSMENT, outlet("P1", A, 1000, 1)], "甲项目.xlsx")
    town.load([*ASSESSMENT, outlet("P1", B, 1000, 2)], "乙项目.xlsx")
    town.load([*ASSESSMENT, outlet("P1", A, 1000, 5)], "甲项目（修改）.xlsx")
    assert town.tonnes()["SO2"] == approx(2 + 5)


def test_an_exported_table_of_unnamed_stacks_loads_back_as_the_same(town, tmp_path):
    town.load([["lon", "lat", "SO2", "NH3"], [*A[1:], 300, 4], [*B[1:], 200, 2]])
    assert town.run("export", "table", "--out", tmp_path / "table.xlsx").status == 0
    town.project.load(tmp_path / "table.xlsx")
    assert town.tonnes() == approx({"SO2": 500, "NH3": 6})


def test_local_metres_are_not_taken_for_degrees(town):
    rows = [
        ["编号", "中心坐标/m", None, "排气筒高度/m", "SO2(kg/h)"],
        [None, "X", "Y"],
        ["P1", 112, 30, 15, 2],
    ]
    (result,) = town.project.load(town.write("a.xlsx", rows))
    assert result.status == "refused" and "经度" in result.message


def test_a_list_without_base_forms_gets_one_finding(town):
    town.load(LISTS["twin units"], "a.xlsx")
    assert notes(town, "id.no_base_form") == [("info", "A2")]
    assert alarms(town) == []
    town.load([BASE_HEADER, plant(1)], "b.xlsx")
    assert notes(town, "id.no_base_form") == [("warning", "A2")]


def test_permitted_tonnes_under_a_title_are_not_emitted(town):
    town.load([["大气污染物许可排放量一览表"], [*PLACE, "SO2(t/a)", "氮氧化物排放量(t/a)"], [*A, 300, 40]])
    assert town.tonnes() == {}


def test_air_quality_means_are_not_tonnes(town):
    (result,) = town.project.load(
        town.write("a.xlsx", [["lon", "lat", "SO2", "PM10", "O3"], [*A[1:], 12, 70, 90]])
    )
    assert result.status == "refused"


@pytest.mark.parametrize("time_header", ["监测时间", "时间点", "ts"])
@pytest.mark.parametrize("form", [None, "survey"])
def test_readings_over_time_are_never_stacks(town, time_header, form):
    header = [*PLACE, time_header, "烟气温度(℃)", "烟气流速(m/s)", "二氧化硫排放量(kg)"]
    rows = [[*A, f"2013-01-0{1 + hour // 24} {hour % 24:02}:00", 120, 9, 4] for hour in range(72)]
    (result,) = town.project.load(town.write("a.xlsx", [header, *rows]), form=form)
    if form is None and time_header != "ts":
        assert town.rows("SELECT SUM(so2_kg) FROM v_cems") == [(72 * 4,)] and town.tonnes() == {}
    else:
        assert result.status == "refused" and f"D1 “{time_header}” gives each row a time" in result.message


def test_readings_with_stack_parameters_are_monitoring_data(town):
    header = ["企业名称", "监测时间", "二氧化硫(mg/m3)", "烟气温度(℃)", "烟气流速(m/s)", "烟气流量(m3/s)"]
    town.load([header, *([A[0], f"2013-01-01 {hour:02}:00", 20, 120, 9, 50] for hour in range(24))])
    assert town.rows("SELECT COUNT(*), MAX(flow_nm3_h) FROM v_cems") == [(24, 180_000)]
    assert town.rows("SELECT COUNT(*) FROM v_stacks") == [(0,)]


def test_unread_tonnes_stop_the_export_of_that_pollutant(town, tmp_path):
    rows = [[*PLACE, "锅炉二氧化硫（吨）", "NOx(t)", "锅炉氮氧化物（吨）", "园区"], [*A, 300, 40, 30, "北区"]]
    assert "D1: “锅炉二氧化硫（吨）” looks like" in town.run("load", town.write("a.xlsx", rows)).err
    assert notes(town, "missing.unread_tonnes") == [("error", "D1")]
    assert {severity for severity, _ in notes(town, "missing.unknown_column")} == {"info"}
    assert town.run("export", "calpuff", "--out", tmp_path / "out").status == 1
    assert town.run("export", "calpuff", "--out", tmp_path / "out", "--skip-errors").status == 0
    manifest = json.loads((tmp_path / "out" / "manifest.json").read_text(encoding="utf-8"))
    assert "锅炉二氧化硫" in manifest["unread"][0]
    assert sum(line["exported_t"] for line in manifest["ledger"]) == approx(40)


def test_last_years_tonnes_alone_are_an_error(town):
    town.load([["2013年废气排放情况"], [*PLACE, "2012年SO2排放量", "NOx(t)"], [*A, 300, 40]])
    assert town.tonnes() == {"NOX": 40}
    assert notes(town, "missing.unread_tonnes") == [("error", "D2")]


SO2 = [*PLACE, "SO2排放量"]
UNIT_ELSEWHERE = {
    "in two languages": ({"a": [["单位：万吨", None, "(10 000 tons)"], SO2, [*A, 0.03]]}, "a.xlsx"),
    "in English": ({"a": [["Unit: 1,000 tons"], SO2, [*A, 0.3]]}, "a.xlsx"),
    "in the title": ({"a": [["SO2 emissions (thousand tonnes)"], [*PLACE, "SO2"], [*A, 0.3]]}, "a.xlsx"),
    "beside the title": ({"a": [["排放清单", None, None, "(千克)"], SO2, [*A, 3e5]]}, "a.xlsx"),
    "in a row": ({"a": [SO2, [None, None, None, "1000 t"], [*A, 0.3]]}, "a.xlsx"),
    "below": ({"a": [SO2, [*A, 3e5], ["注：排放量单位为千克/年"]]}, "a.xlsx"),
    "in the file's name": ({"a": [SO2, [*A, 3e5]]}, "点源排放量(kg).xlsx"),
    "in megatonnes": ({"a": [[*PLACE, "SO2 (Mt)"], [*A, 3e-4]]}, "a.xlsx"),
    "with the pollutant in the sheet's name": ({"SO2": [[*PLACE, "排放量(t)"], [*A, 300]]}, "a.xlsx"),
}


@pytest.mark.parametrize("case", UNIT_ELSEWHERE)
def test_a_unit_is_found_wherever_it_stands(town, case):
    town.load(*UNIT_ELSEWHERE[case])
    assert town.tonnes() == approx({"SO2": 300})
    assert town.rows("SELECT rule FROM v_findings WHERE rule LIKE 'unit%'") == []


@pytest.mark.parametrize(
    "rows", [[["单位：吨/月"], SO2, [*A, 10]], [SO2, [None, None, None, "吨/月"], [*A, 10]]]
)
def test_a_months_tonnes_are_not_the_years(town, rows):
    town.load(rows)
    assert town.tonnes() == {}
    assert len(town.rows("SELECT rule FROM v_findings WHERE severity = 'error'")) == 1


STACK = [*PLACE, "排放口编号", "SO2排放量(t)"]
SAME_300 = {
    "a sheet of permits": {"实际": [STACK, [*A, "DA001", 300]], "许可排放": [STACK, [*A, "DA001", 500]]},
    "the plant's total": [[*PLACE, "机组", "SO2(t)"], [*A, 1, 100], [*A, 2, 200], [*A, "全厂", 300]],
    "a plant with only a total": [
        [*PLACE, "机组", "SO2(t)"],
        [*A, "全厂", 100],
        [*B, 1, 200],
        [*B, "合计", 200],
    ],
    "rows of other figures": [
        [*PLACE, "污染物", "指标", "数值(t)"],
        *([*A, "SO2", kind, t] for kind, t in [("产生量", 900), ("排放量", 300), ("许可排放量", 500)]),
    ],
    "rows of waste water": [
        [*PLACE, "污染物", "类别", "排放量(t)"],
        [*A, "SO2", "废气", 300],
        [*A, "铅", "废水", 2],
    ],
    "a stand-in where the other is blank": [[*PLACE, "SO2(t)", "SOx(t)"], [*A, 100, 105], [*B, None, 200]],
    "months under the pollutant": [
        [*PLACE, "SO2排放量(t)", None, None],
        [None, None, None, "1月", "2月", "全年"],
        [*A, 10, 20, 300],
    ],
}


@pytest.mark.parametrize("case", SAME_300)
def test_only_the_years_emissions_count(town, case):
    town.load(SAME_300[case])
    assert town.tonnes() == {"SO2": 300}
    assert town.rows("SELECT rule FROM v_findings WHERE severity = 'error'") == []


@pytest.mark.parametrize(
    ("content", "rule", "severity"),
    [
        ({"现状": [STACK, [*A, "P1", 300]], "改造后": [STACK, [*A, "P1", 30]]}, "id.duplicate", "error"),
        ([STACK, [*A, "P1", 300], [*A, "P1", 30]], "id.duplicate", "warning"),
        ([["2013年1-6月重点企业排放情况"], STACK, [*A, "P1", 300]], "time.part_of_year", "error"),
        ({"3月": [STACK, [*A, "P1", 300]]}, "time.part_of_year", "error"),
        ([[*STACK, "统计时段"], [*A, "P1", 300, "2013年1-6月"]], "time.part_of_year", "error"),
        ({"非正常工况": [[*PLACE, "SO2(kg/h)"], [*A, 100]]}, "missing.other_figures", "warning"),
        ([[*PLACE, "SO2(kg/h)", "排放时间(h)"], [*A, 10, 8]], "missing.hours", "warning"),
        (
            [[*PLACE, "机组", "全厂SO2排放量(t)"], [*A, "1号", 300], [*A, "2号", 300]],
            "missing.unread_tonnes",
            "error",
        ),
        (
            [[*PLACE, "污染物", "排放量(t)"], [*A, "颗粒物", 1], [*B, "低浓度颗粒物", 2]],
            "missing.unread_tonnes",
            "error",
        ),
    ],
)
def test_what_may_not_be_the_years_tonnes_is_named(town, content, rule, severity):
    town.load(content)
    assert town.rows("SELECT rule, severity FROM v_findings WHERE severity <> 'info'") == [(rule, severity)]


def test_the_whole_year_by_its_months_is_no_fault(town):
    town.load([["2013年1-12月排放情况", None, "填表日期：2014年3月"], STACK, [*A, "P1", 300]])
    assert town.rows("SELECT rule FROM v_findings WHERE severity <> 'info'") == []


def test_hours_merged_over_stacks_hold_for_each(town):
    town.load([[*PLACE, "SO2(kg/h)", "年排放小时数"], [*A, 10, 7200], [*B, 10, None]], merges=["E2:E3"])
    assert town.tonnes() == approx({"SO2": 144})


def test_a_plants_pollutants_may_come_in_several_tables(town):
    town.load(
        {"SO2": [[*PLACE, "SO2(t)", "NOx(t)"], [*A, 300, 50]], "PM": [[*PLACE, "PM2.5(t)"], [*A, 7]]},
        "a.xlsx",
    )
    town.load([[*PLACE, "VOCs(t)", "NH3(t)"], [*A, 3, "约2"]], "b.xlsx")
    assert town.tonnes() == {"SO2": 300, "NOX": 50, "PM25": 7, "VOC": 3}
    assert town.rows("SELECT rule, file, cell FROM v_findings") == [("unit.unreadable", "b.xlsx", "E2")]
    town.load([[*PLACE, "NOx(t)"], [*A, 40]], "c.xlsx")
    assert town.tonnes() == {"SO2": 300, "NOX": 40, "PM25": 7, "VOC": 3}
    assert town.rows("SELECT file FROM v_findings WHERE rule = 'id.replaced'") == [("c.xlsx",)]
    lines = {
        one["item"]: (one["file"], one["sheet"], one["cell"])
        for one in town.run("explain", A[0], "--format", "json").json
    }
    assert [lines[name] for name in ("SO2_t", "NOX_t", "PM25_t")] == [
        ("a.xlsx", "SO2", "D2"),
        ("c.xlsx", "Sheet1", "D2"),
        ("a.xlsx", "PM", "D2"),
    ]
