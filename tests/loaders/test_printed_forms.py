import io

import pandas as pd
import pytest
from pytest import approx

from inventory.exporters.form_workbook import add_flat_sheet, add_form_sheet, new_workbook
from inventory.forms.catalog import shipped_catalog
from inventory.workflows import scenarios
from tests.support.projects import WEST, org_code

FORMS = {
    name: form.as_printed()
    for name, form in shipped_catalog().forms.items()
    if form.number and form.subject != "other"
}
HEADER = ["指标名称", "计量单位", "代码", "本年实际"]
COVER = [
    ["批准文号：国统制[2011]134 号"],
    ["有效期至：2015 年 12 月"],
    [f"组织机构代码：{org_code(1)}(01)"],
    ["填报单位详细名称(公章)：虚构（湖滨）电厂"],
]


def sample(fields):
    """A different value in every field."""
    values = {}
    for number, (name, field) in enumerate(fields.items(), 1):
        by_type = {
            "number": number + 0.5,
            "text": f"文{number}",
            "month": "2005-03",
            "longitude": 112.5,
            "latitude": 30.5,
        }
        by_type |= {
            "code": str(10 ** ((field.digits or 5) - 1) + number),
            "choice": next(iter(field.choices), None),
        }
        if "_dms_" not in name and name != "unit_label":
            values[name] = by_type[field.type]
    return values


@pytest.mark.parametrize("shape", ["printed", "flat"])
@pytest.mark.parametrize("name", FORMS)
def test_every_indicator_comes_back(town, monkeypatch, name, shape):
    monkeypatch.setattr(scenarios, "refresh_all", lambda *_: None)  # only the stored rows are read here
    form, book = FORMS[name], new_workbook()
    expected = {table: sample(fields) for table, fields in form.tables.items()}
    for values in expected.values():
        values |= {"org_code": org_code(1)} if "org_code" in values else {}
    own, unit = expected[name], expected.get(f"{name}_units", {})
    if shape == "flat":
        add_flat_sheet(book, form, pd.DataFrame([own | unit | {"year": 2012}]))
    elif form.shape == "table":
        add_form_sheet(book, form, title="x", year=2012, values=None, rows=[own])
    else:
        rows = [{key: value for key, value in unit.items() if key not in own}] if unit else []
        add_form_sheet(book, form, title="x", year=2012, values=own, rows=rows)
    book.save(buffer := io.BytesIO())
    town.load(buffer.getvalue())
    for table, values in expected.items():
        (stored,) = town.project.query(f"SELECT * FROM {table}").to_dict("records")
        assert {key: stored[key] for key in values} == approx(values)
        assert stored["year"] == 2012


def test_side_by_side_blocks_and_the_cover(town):
    town.load(
        [
            *COVER,
            ["曾用名： 2012 年"],
            ["2. 行政区划代码", WEST],
            ["4. 企业地理位置", "中心经度/中心纬度 112° 30' 23.4\" / 30° 6' 0\""],
            ["7. 企业规模", "1 大型 2 中型 3 小型 4 微型 2"],
            ["9. 行业类别", "行业名称：_____ 行业代码：0610"],
            ["10. 开业时间", "2005年"],
            HEADER * 2,
            ["甲", "乙", "丙", "1"] * 2,
            ["工业锅炉数", "台/蒸吨", 19, "3/45", "二氧化硫排放量", "千克", 82, 1500],
            ["基 101 表续表 (二)"],
            HEADER * 2,
            ["工业废气排放量", "万立方米", 63, 2, "氮氧化物排放量", "吨", 84, "—"],
            ["填表日期：2014 年 3 月 1 日"],
        ]
    )
    columns = "year, enterprise_name, former_name, longitude_deg, size, industry_code, industry_name"
    columns += ", boiler_steam_t_h, flue_gas_m3"
    assert town.rows(f"SELECT {columns} FROM v_base101") == [
        (2012, "虚构（湖滨）电厂", None, approx(112.5065), "medium", "0610", None, 45, 20_000)
    ]
    assert town.tonnes() == {"SO2": 1.5}


def test_unit_columns_go_by_code_and_the_year_never_by_validity(town):
    town.configure(year=2010)
    town.load(
        [
            *COVER,
            HEADER,
            [None, None, None, "机组 1", "机组 2", "机组 3"],
            ["燃料煤消耗量", "万吨", 9, 1.5, None, 2],
            ["脱硫设施投产时间", "年月", 27, "2005年3月"],
            ["脱硫设施投产时间", "年月", 34, "2009.11"],
        ]
    )
    (first, third) = town.project.query("SELECT * FROM v_base102_units ORDER BY unit_label").to_dict(
        "records"
    )
    assert (first["year"], first["coal_t"], third["coal_t"], third["unit_label"]) == (
        2010,
        15_000,
        20_000,
        "机组3",
    )
    fields = shipped_catalog().tables["base102_units"]
    assert [first[name] for name, field in fields.items() if field.code in (27, 34)] == ["2005-03", "2009-11"]


def test_another_editions_numbering_goes_by_label(town):
    town.load(
        [
            *COVER,
            HEADER,
            ["二氧化硫产生量", "吨", 82, 9],
            ["二氧化硫排放量", "吨", 83, 3],
            ["氮氧化物排放量", "吨", 85, 2],
        ]
    )
    assert town.tonnes() == {"SO2": 3, "NOX": 2}


def test_forms_of_several_districts_down_one_sheet(town):
    def page(code, tonnes):
        return [
            ["表号：综 108 表"],
            [f"行政区划代码：{code}"],
            ["2012 年"],
            [*HEADER[:3], "非重点测算量"],
            ["二氧化硫排放量", "吨", 13, tonnes],
            ["煤炭消耗量", "万吨", 10, 1],
        ]

    town.load(page("990101", 5) + page("990102", 7))
    assert town.tonnes("district_code", "year = 2012") == {"990101": 5, "990102": 7}


def test_fleet_labels_span_columns_and_repeat_down(town):
    town.load(
        [
            ["表号：综 401 表", None, "行政区划代码：990100"],
            ["车辆类型", None, "使用性质", "燃料种类", "新注册车辆数 (辆)", None, "转入车辆数 (辆)"],
            [None, None, None, None, "排放标准", None, "排放标准"],
            [None, None, None, None, "国2", "国3", "国0"],
            ["载客汽车", "微型", "出租车", "汽油", 1, 2, 3],
            [None, None, None, "其他", 4, 5, 6],
            [None, "中型", "公交车", "柴油", 7, 8, 9],
        ]
    )
    assert town.rows(
        "SELECT vehicle_class, usage, fuel, new_china3_count, moved_in_china0_count FROM v_summary401 ORDER BY 4"
    ) == [
        ("passenger_mini", "taxi", "petrol", 2, 3),
        ("passenger_mini", "taxi", "other", 5, 6),
        ("passenger_medium", "bus", "diesel", 8, 9),
    ]


def test_census_table_with_years_as_headers(town):
    town.load(
        [
            ["机动车污染源调查表"],
            ["2010 年", None, "表 号: S406 表"],
            [None, None, "有效期至: 2011 年 12 月"],
            ["2. 行政区划代码 990100"],
            ["4. 载客汽车"],
            ["车辆类型", "使用性质", "燃料类型", "其中：各年度注册量（辆）"],
            [None, None, None, "2010 年保有量", "1999 年底前", 2000, 2001],
            ["微型汽车", "出租", "汽油", 60, 10, 20, 30],
            ["5. 载货汽车"],
            ["微型汽车", "其他", "柴油", 6, 1, 2, 3],
        ]
    )
    assert town.rows(
        "SELECT year, district_code, vehicle_class, stock_count, registered_2001_count FROM v_census406 ORDER BY 4"
    ) == [
        (2010, "990100", "truck_mini", 6, 3),
        (2010, "990100", "passenger_mini", 60, 30),
    ]


def test_a_row_of_codes_is_never_data(town):
    header = ["行政区名称", "行政区代码", "生活二氧化硫排放量", "生活氮氧化物排放量", "审核"]
    town.load([header, ["甲", "乙", 16, 17, "已核"], ["虚构西区", WEST, 5, 2, "已核"]])
    assert town.tonnes() == {"SO2": 5, "NOX": 2}


def test_without_codes_the_forms_number_decides(town):
    town.load(
        [
            ["表号：综108表"],
            [f"行政区划代码：{WEST}"],
            ["指标名称", "计量单位", "本年实际"],
            ["二氧化硫排放量", "吨", 4],
        ]
    )
    assert town.tonnes("sector") == {"other_industry": 4}


def test_a_line_among_the_indicators_may_state_the_year(town):
    cover = [["工业源非重点调查单位污染排放及处理利用情况（综108表）"], [f"行政区划代码：{WEST}"]]
    lines = [
        ["年份", None, None, 2012],
        ["二氧化硫排放量", "吨", None, 40],
        ["氮氧化物排放量", "吨", None, 4],
    ]
    town.load([*cover, HEADER, *lines])
    assert town.rows("SELECT year, so2_emitted_t FROM summary108") == [(2012, 40)]


def test_a_line_that_contradicts_the_titles_year_is_refused(town):
    """Or the form would go to one year and the plant's other forms to another, and count in both."""
    cover = [["2013年工业源非重点调查单位污染排放及处理利用情况（综108表）"], [f"行政区划代码：{WEST}"]]
    lines = [["二氧化硫排放量", "吨", None, 40], ["氮氧化物排放量", "吨", None, 4]]
    path = town.write("a.xlsx", [*cover, HEADER, ["年份", None, None, 2012], *lines])
    (result,) = town.project.load(path)
    assert result.status == "refused" and "row 4" in result.message and "year, 2013" in result.message
    town.load([*cover, HEADER, ["年份", None, None, "2013年"], *lines])
    assert town.rows("SELECT year, so2_emitted_t FROM summary108") == [(2013, 40)]


@pytest.mark.parametrize(
    ("years", "stored"),
    [([2012, 2012], [2012, 2012]), ([2012, 2013], [2012, 2013]), ([None, 2012], [2013, 2012])],
)
def test_each_unit_has_the_year_in_its_own_column(town, years, stored):
    cover = [["2013年火电企业污染排放及处理利用情况（基102表）"], *COVER]
    lines = [["二氧化硫排放量", "吨", None, 30, 10], ["氮氧化物排放量", "吨", None, 3, 1]]
    town.load([*cover, [*HEADER[:3], "机组1", "机组2"], ["年份", None, None, *years], *lines])
    assert town.rows("SELECT year FROM base102_units ORDER BY so2_emitted_t DESC") == [
        (one,) for one in stored
    ]
