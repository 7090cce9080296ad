"""What titles, footnotes, remarks and neighbouring sheets say of a table. Every name and figure is fictional."""

import pytest
from pytest import approx

from inventory.forms.catalog import shipped_catalog
from inventory.loaders.parse import LoadOptions, parse_sheets
from inventory.loaders.texts import parse_time
from inventory.readers.workbook import read_sheets
from tests.support.projects import BASE_HEADER, EAST, WEST, plant
from tests.support.workbooks import xlsx_bytes

BARE = [*BASE_HEADER[:5], "二氧化硫排放量", "氮氧化物排放量"]
NOTES = ("missing.unknown_column", "unit.assumed")


def parse(content, name="a.xlsx"):
    """Return the first table's records, and the rule and variant of each problem that is no mere note."""
    parsed = parse_sheets(read_sheets(xlsx_bytes(content)), name, shipped_catalog(), LoadOptions(2013))
    problems = [problem for one in (*parsed.records, *parsed.sheets) for problem in one.problems]
    return parsed.records[0], [
        f"{one.rule} {one.variant}".strip() for one in problems if one.variant or one.rule not in NOTES
    ]


def alarms(town):
    findings = town.project.validate()
    return sorted(findings.loc[findings["severity"] != "info", "rule"])


@pytest.mark.parametrize("is_above", [True, False])
@pytest.mark.parametrize(
    ("text", "so2_t", "nox_t", "coal_t"),
    [
        ("注：煤炭消耗量单位为万吨", 100, 50, 20_000),
        ("煤炭单位：万吨", 100, 50, 20_000),
        ("注：废水排放量单位为万吨，其余为吨。", 100, 50, 2),
        ("注：煤炭消耗量（单位：万吨）为实物量。", 100, 50, 20_000),
        ("注：煤炭消耗量，单位：万吨。", 100, 50, 20_000),
        *(
            (f"注：{other}排放量单位为千克。", 100, 50, 2)
            for other in ("废气重金属", "水污染物", "单位产品", "二噁英")
        ),
        ("2013年重点企业大气污染物排放量单位：千克", 0.1, 0.05, 2),
        ("注：产生量的单位为千克", 100, 50, 2),
        ("注：二氧化硫排放量单位为千克", 0.1, 50, 2),
        ("注：排放量计量单位：千克", 0.1, 0.05, 2),
    ],
)
def test_a_unit_holds_only_for_the_quantity_that_it_is_said_of(text, so2_t, nox_t, coal_t, is_above):
    table = [[*BARE, "煤炭消耗量"], [*plant(1), 2]]
    records, problems = parse([[text], *table] if is_above else [*table, [text]])
    figures = [records.values[name][0] for name in ("so2_emitted_t", "nox_emitted_t", "coal_t")]
    assert (figures, problems) == (approx([so2_t, nox_t, coal_t]), [])


@pytest.mark.parametrize(
    "title", ["重点企业名单 单位：千克", "计量单位：千克", "2013年废气排放情况（单位：千克）"]
)
def test_a_unit_that_is_said_of_nothing_holds_for_the_table(title):
    assert parse([[title], BARE, plant(1)])[0].values["so2_emitted_t"] == approx([0.1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [("1.排放量单位：千克", ["unit.assumed unapplied"]), ("废水排放量单位：万吨", []), ("单位：吨", [])],
)
def test_another_unit_in_the_instructions_is_named(text, expected):
    assert parse({"基101": [BARE, plant(1)], "填表说明": [[text]]})[1] == expected


def test_a_unit_of_unclear_emissions_is_named_and_not_applied():
    records, problems = parse([BARE, plant(1), ["注：特征因子排放量单位为千克"]])
    assert (records.values["so2_emitted_t"].tolist(), problems) == ([100], ["unit.assumed unapplied"])


def test_a_unit_of_the_metals_holds_for_them():
    records = parse([[*BARE, "汞及其化合物"], [*plant(1), 3], ["注：重金属排放量单位为克"]])[0]
    assert [records.values[name][0] for name in ("so2_emitted_t", "air_mercury_emitted_t")] == approx(
        [100, 3e-6]
    )


@pytest.mark.parametrize(
    ("line", "is_whole_year"),
    [
        (["统计时段：2013-01-01 至 2013-06-30"], False),
        (["报告期：", "2013年第3季度"], False),
        (["重点企业日均排放量统计表"], False),
        (["2013年采暖季重点企业排放量"], False),
        (["2011-2013年重点企业累计排放量"], False),
        (["注：本表为1-9月数据"], False),
        *(
            ([f"2013年{part}排放情况"], False)
            for part in ("1-11月", "1月1日至6月30日", "前10个月", "元月至六月", "Q3")
        ),
        (["2013年重点企业排放情况（截至9月底）"], False),
        (["时间：2013年1-6月"], False),
        (["统计月份：2013-06"], False),
        (["统计时段：20130101-20130630"], False),
        (["统计期：2012年7月-2013年12月"], False),
        (["注：表中排放量为三年合计。"], False),
        (["注：数据截至2013年9月30日"], False),
        (["2013年排放情况", "数据截止日期：2013-10-31"], False),
        (["说明：排放量统计至十一月底"], False),
        (["2011-2013年重点企业排放量合计（2014年3月）"], False),
        (["2013年度重点企业排放情况（截至3月5日上报数据）"], True),
        (["注：数据截至2013年12月31日"], True),
        (["2013年排放情况", "数据截至2014年3月15日"], True),
        (["2013年排放情况", "企业名单截至2013年9月"], True),
        (["统计时段：20130101-20131231"], True),
        (["2013年一至四季度重点企业排放量汇总"], True),
        (["2013年重点企业排放情况（2014年第一季度核定）"], True),
        (["报告期：2013年12月（累计）"], True),
        (["2012-2013年排放情况"], True),
        (["统计时段：2013-01-01 至 2013-12-31"], True),
        (["统计时段：2013年1月1日-2013年12月31日"], True),
        (["报告期：2013年1-12月"], True),
        (["报告期：2013年", "填表日期：2014年3月"], True),
        (["2013年排放情况", "统计时间：2014年3月"], True),
        (["2013年工业企业污染排放及处理利用情况（基101表）（2014年3月上报）"], True),
        (["2013年排放情况（2014年3月）"], True),
    ],
)
def test_a_period_above_the_table(line, is_whole_year):
    assert parse([line, BASE_HEADER, plant(1)])[1] == ["time.part_of_year"] * (not is_whole_year)


@pytest.mark.parametrize(
    ("columns", "name", "is_whole_year"),
    [
        ({"开始日期": "2013-01-01", "结束日期": "2013-03-31"}, "a.xlsx", False),
        ({"开始日期": "2013-01-01", "结束日期": "2013-12-31"}, "a.xlsx", True),
        ({"报告类型": "季报"}, "a.xlsx", False),
        ({"报告类型": "年报"}, "a.xlsx", True),
        ({}, "2013年3月排放量月报.xlsx", False),
        ({"月份": 6}, "a.xlsx", False),
        ({}, "2013年上半年数据.xlsx", False),
        ({}, "2013年1-6月上报数据.xlsx", False),
        ({}, "2013年排放量（5月终稿）.xlsx", True),
        ({}, "排放数据3月上报.xlsx", True),
        ({}, "基101（3月）.xlsx", True),
        ({}, "2013年上半年/基101.xlsx", False),
        ({}, "各县/第三季度.zip/基101.xlsx", False),
        ({}, "截至9月30日/基101.xlsx", False),
        ({}, "2013年1-12月/3月/基101.xlsx", True),
        ({}, "季报和年报/年报/基101.xlsx", True),
        ({}, "月报/2013全年汇总/基101.xlsx", True),
    ],
)
def test_a_period_in_columns_or_the_files_name(columns, name, is_whole_year):
    problems = parse([[*BASE_HEADER, *columns], [*plant(1), *columns.values()]], name)[1]
    assert ("time.part_of_year" not in problems) == is_whole_year


@pytest.mark.parametrize(
    ("note", "is_whole_year"),
    [
        ("注：数据截至2013年9月30日", False),
        ("数据截至二〇一三年九月三十日", False),
        ("统计时段：2013年1月1日至2013年9月30日", False),
        ("注：以上为截至9月30日的累计排放量", False),
        ("截止2013年11月份累计数", False),
        ("数据更新至2013年8月", False),
        *((f"截至{day}", False) for day in ("2013年9月底", "2013/6/30", "20130930", "2013年三季度末")),
        *((f"截至{day}", True) for day in ("2013年12月底", "20131231", "2013/12/31", "2014年3月5日")),
        ("统计时段：2013年1月1日至2013年12月31日", True),
        ("注：截至2013年9月底，全市共有重点企业30家。", True),
    ],
)
def test_a_period_below_the_table(note, is_whole_year):
    problems = parse([["2013年排放情况"], BASE_HEADER, plant(1), [note]])[1]
    assert problems == ["time.part_of_year"] * (not is_whole_year)


def test_a_quarter_of_the_next_year_is_when_a_folder_was_filled():
    assert parse([["2013年排放情况"], BASE_HEADER, plant(1)], "2014年第一季度/a.xlsx")[1] == []


@pytest.mark.parametrize(
    ("header", "kept", "other", "is_void"),
    [
        ("是否作废", "否", "是", True),
        ("删除标志", 0, 1, True),
        ("是否有效", "Y", "N", True),
        ("是否纳入统计", None, "否", True),
        ("是否有效", "有效", "无效", True),
        ("是否有效（1是 0否）", 1, 0, True),
        ("是否作废（是/否）", "2-否", "1-是", True),
        ("记录状态", "正常", "无效", True),
        ("是否国控", "否", "是", False),
        ("合同是否有效", "是", "否", False),
    ],
)
def test_a_column_that_strikes_rows_out(header, kept, other, is_void):
    records, problems = parse([[*BASE_HEADER, header], [*plant(1), kept], [*plant(2, 7), other]])
    assert problems == ["balance.counted_twice void"] * is_void
    assert [one.record for one in records.problems if one.variant == "void"] == [1] * is_void


@pytest.mark.parametrize(
    ("remark", "expected"),
    [
        ("示例", ["balance.counted_twice void"]),
        ("填写示例，请删除", ["balance.counted_twice void"]),
        ("作废，重复填报", ["balance.counted_twice void"]),
        ("以新带老削减", ["balance.counted_twice void"]),
        ("单位为千克", ["unit.footnote remark"]),
        ("制作废气处理设备", []),
        ("示例1", ["balance.counted_twice void"]),
        ("示例建材有限公司代管", []),
        ("示例001号化工有限公司", []),
        ("示例（虚构）有限公司", []),
    ],
)
def test_a_remark_in_a_row(remark, expected):
    assert parse([[*BASE_HEADER, "情况"], [*plant(1), None], [*plant(2, 7), remark]])[1] == expected


@pytest.mark.parametrize(
    ("written", "years", "expected"),
    [
        ([2012, None, 2013, None], [2012, 2012, 2013, 2013], []),
        ([2012, None, 2012, 2011], [2012, 2013, 2012, 2011], ["time.year_assumed blank"]),
    ],
)
def test_rows_without_a_year_among_several(written, years, expected):
    rows = [[year, *plant(number, 10 * number + 1)] for number, year in enumerate(written, 1)]
    records, problems = parse([["年份", *BASE_HEADER], *rows])
    assert (records.years.tolist(), problems) == (years, expected)


def test_a_year_alone_on_its_row_or_among_others_in_the_title():
    rows = [["年份", *BASE_HEADER], ["2012年"], [None, *plant(1, 7)], ["2013年"], [None, *plant(2)]]
    assert parse(rows)[0].years.tolist() == [2012, 2013]
    for ending in ("2012年排放情况", "排放情况（2012年）"):
        title = [f"“十二五”（2011-2015年）减排重点企业{ending}"]
        assert parse([title, BASE_HEADER, plant(1)])[0].years.tolist() == [2012]
    for aside in ("2014年编制", "2012年名单", "2014年"):
        title = [f"2011-2013年重点企业排放情况（{aside}）"]
        assert parse([title, BASE_HEADER, plant(1)])[0].years.tolist() == [2013]


def test_an_undated_sheet_in_a_folder_of_another_year():
    assert parse([BASE_HEADER, plant(1)], "2012年环统/基101.xlsx")[1] == ["time.year_assumed named"]
    assert parse([["2013年"], BASE_HEADER, plant(1)], "2014年上报/基101.xlsx")[1] == []


@pytest.mark.parametrize(
    ("columns", "so2_t"),
    [
        ({"城镇生活二氧化硫排放量": 100, "农村生活二氧化硫排放量": 30}, 130),
        ({"生活二氧化硫排放量": 140, "城镇生活二氧化硫排放量": 100, "农村生活二氧化硫排放量": 30}, 140),
        ({"城市生活二氧化硫排放量": 100, "乡村生活二氧化硫排放量": 30}, 130),
        ({"二氧化硫排放量": 900, "城镇生活二氧化硫排放量": 100}, 100),
    ],
)
def test_urban_and_rural_households_add_up(columns, so2_t):
    rows = [["行政区划代码", *columns], [WEST, *columns.values()]]
    assert parse(rows)[0].values["so2_emitted_t"].tolist() == [so2_t]


def test_a_table_of_targets_does_not_count():
    records, problems = parse([["2013年总量控制指标"], [*BASE_HEADER[:5], "二氧化硫（吨）"], plant(1)[:6]])
    assert "so2_emitted_t" not in records.values and problems == ["missing.other_figures"]


def test_hours_merged_over_months_hold_for_each():
    header = ["企业名称", "烟囱编号", "烟囱高度(m)", *(f"{month}月运行时间" for month in (1, 2, 3, 4))]
    data = xlsx_bytes([header, ["虚构甲厂", 1, 50, 744, 600, None, None]], ["E2:F2"])
    (records,) = parse_sheets(read_sheets(data), "a.xlsx", shipped_catalog(), LoadOptions(2013)).records
    hours = [records.values[f"month_{month}_h"][0] for month in (1, 2, 3, 4)]
    assert hours == approx([744, 600, 600, float("nan")], nan_ok=True)


def test_times_of_a_chinese_windows():
    written = [
        "2013/2/1 上午 12:00:00",
        "2013/02/01 下午 1:30",
        "2013-02-01 01:00:00 下午",
        "2013年2月1日 下午1时",
    ]
    assert list(map(parse_time, written)) == [
        "2013-02-01 00:00",
        "2013-02-01 13:30",
        *["2013-02-01 13:00"] * 2,
    ]


@pytest.mark.parametrize(("zone", "expected"), [("UTC", ["time.cems_reading utc"]), ("UTC+8", [])])
def test_readings_in_utc_are_named(zone, expected):
    header = ["企业名称", "排放口编号", f"监测时间({zone})", "二氧化硫(mg/m3)", "标干流量"]
    rows = [["虚构甲厂", 1, f"2013-02-01 0{hour}:00", 20, 1000] for hour in range(4)]
    assert parse([header, *rows])[1] == expected


@pytest.mark.parametrize(
    ("note", "expected"),
    [("注：经纬度取自百度地图。", ["coord.datum_sheet stated"]), ("注：请勿使用百度地图坐标。", [])],
)
def test_a_datum_in_a_footnote(note, expected):
    assert parse([BASE_HEADER, plant(1), [note]])[1] == expected


def test_a_stated_datum_is_held_against_the_settings(town):
    town.load([[*BASE_HEADER[:3], "经度(BD-09)", "纬度(BD-09)", *BASE_HEADER[5:]], plant(1)])
    assert [cell for cell, _message in town.findings("coord.datum_sheet")] == ["D1"]
    town.configure('[positions.files]\n"forms.xlsx" = "bd09"\n')
    assert alarms(town) == []


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        ([["区县", "SO2（吨）", "NOx（吨）"], ["虚构西区", 110, 100]], ["missing.sheet_not_read"]),
        ([["名次", "单位", "SO2（t）"], [1, "甲", 70], [2, "乙", 40]], ["missing.sheet_not_read"]),
        ([["名次", "企业名称", "SO2（吨）"], [1, "虚构1号厂", 70]], ["id.duplicate"]),
    ],
)
def test_a_summary_or_ranking_beside_a_return_stops_nothing(town, sheet, expected):
    town.load({"基101": [BASE_HEADER, plant(1, 70), plant(2, 40)], "附表": sheet})
    assert town.tonnes()["SO2"] == 110
    assert town.rows("SELECT rule, severity FROM v_findings WHERE severity <> 'info'") == [
        (*expected, "warning")
    ]


def test_an_unclear_form_beside_a_return_is_still_refused(town):
    sheets = {"基101": [BASE_HEADER, plant(1)], "附表": [["行政区划代码", "氮氧化物排放量"], [EAST, 5]]}
    assert town.project.load(town.write("a.xlsx", sheets))[0].status == "refused"


def test_a_plotting_sheet_of_the_same_plants_is_an_error(town):
    returns = [plant(1, 70.04), plant(20, 40)]
    plotted = [["Jia", *returns[0][3:5], 70], ["Yi", *returns[1][3:5], 15]]
    town.load({"基101": [BASE_HEADER, *returns], "作图": [["name", "lng", "lat", "SO2"], *plotted]})
    assert alarms(town) == ["id.no_base_form", "id.same_plant"]


OWN_FORM = 'name = "own"\nzh = "自定表"\nen = "Own"\nshape = "table"\n'
BY_SUBSTANCE = """subject = "enterprise"
key = ["substance"]
[fields]
substance = { zh = "污染物名称", en = "Substance", type = "text" }
amount_t = { zh = "排放量", en = "Amount", unit = "吨" }"""
BY_FORMULA = """subject = "district"
[fields]
amount_t = { zh = "SO2", en = "Quota of SO2", unit = "吨" }
other_t = { zh = "NOx", en = "Quota of NOx", unit = "吨" }"""


@pytest.mark.parametrize(
    ("declaration", "rows"),
    [
        (BY_SUBSTANCE, [["企业名称", "污染物名称", "排放量"], ["虚构1号厂", "二氧化硫", 5]]),
        (BY_FORMULA, [["行政区划代码", "SO2", "NOx"], [WEST, 5, 20]]),
    ],
)
def test_a_projects_own_form_keeps_the_labels_that_it_declares(town, declaration, rows):
    (town.folder / "forms").mkdir()
    (town.folder / "forms" / "own.toml").write_text(OWN_FORM + declaration, encoding="utf-8")
    town.load({"甲": [BASE_HEADER, plant(1)], "乙": rows})
    assert town.rows("SELECT amount_t FROM v_custom_own") == [(5,)]
    assert town.tonnes() == {"SO2": 100, "NOX": 50}
