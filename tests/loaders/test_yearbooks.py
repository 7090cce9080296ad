"""Districts' totals as yearbooks print them. Every name and figure is fictional."""

import pytest
from pytest import approx

from tests.support.projects import BASE_HEADER, EAST, WEST, plant


def yearbook(title, *years, corner="地区"):
    return [
        [title],
        [corner, *years],
        ["全 市", 0.03, 0.07],
        ["虚构西", 0.01, 0.03],
        ["虚 构 东 区", 0.02, 0.04],
    ]


def by_year(town):
    rows = town.rows("SELECT year, sector, district_code, pollutant, emission_t FROM v_emissions")
    return {row[:4]: row[4] for row in rows}


@pytest.mark.parametrize("years", [(2012, 2013), ("2012年", "2013年")])
@pytest.mark.parametrize("corner", ["地区", "县（市、区）", None])
def test_a_yearbook_has_its_years_across(town, years, corner):
    town.load(yearbook("3-2 各区县生活二氧化硫排放量（2012-2013年）（万吨）", *years, corner=corner))
    tonnes = {(2012, WEST): 100, (2012, EAST): 200, (2013, WEST): 300, (2013, EAST): 400}
    assert by_year(town) == approx({(y, "residential", code, "SO2"): t for (y, code), t in tonnes.items()})


def test_a_yearbooks_pollutants_do_not_replace_each_other(town):
    titles = [f"生活{name}排放量(万吨)" for name in ("二氧化硫", "氮氧化物", "烟尘")]
    town.load({"1": yearbook(titles[0], 2012, 2013), "2": yearbook(titles[1], 2012, 2013)}, "a.xlsx")
    town.load(yearbook(titles[2], 2012, 2013), "b.xlsx")
    assert town.tonnes(where="year = 2013") == approx({"SO2": 700, "NOX": 700, "PM": 700})
    town.load([["综302"], ["地区", "二氧化硫排放量"], ["虚构西区", 1]], "c.xlsx")
    assert town.tonnes(where="year = 2013") == approx({"SO2": 401, "NOX": 700, "PM": 700})
    assert town.rows("SELECT rule, file FROM v_findings") == [("id.replaced", "c.xlsx")]


def test_a_forced_year_takes_its_own_column(town):
    path = town.write("a.xlsx", yearbook("生活二氧化硫排放量(万吨)", 2012, 2013))
    assert town.project.load(path, year=2011)[0].status == "refused"
    town.project.load(path, year=2012)
    assert town.tonnes("year") == approx({2012: 300})


def test_a_table_of_several_sectors_gives_each_its_own(town):
    header = ["地区", "二氧化硫排放总量", "工业二氧化硫排放量", "二氧化硫排放量_生活", "机动车氮氧化物（吨）"]
    town.load([header, ["虚构西区", 130, 100, 30, 9]])
    assert by_year(town) == {
        (2013, "other_industry", WEST, "SO2"): 100,
        (2013, "residential", WEST, "SO2"): 30,
        (2013, "road_minor", WEST, "NOX"): 9,
    }


def test_all_industry_beside_plants_would_count_twice(town, tmp_path):
    town.load(yearbook("各区县工业二氧化硫排放量（万吨）", 2012, 2013), "a.xlsx")
    assert town.run("export", "calpuff", "--out", tmp_path / "out").status == 0
    town.load([BASE_HEADER, plant(1)], "b.xlsx")
    assert town.rows(
        "SELECT year, severity FROM v_findings WHERE rule = 'balance.all_industry' ORDER BY 1"
    ) == [
        (2012, "info"),
        (2013, "error"),
    ]
    ledger = town.project.export_calpuff(tmp_path / "out", skip_errors=True).ledger
    assert ledger.groupby("sector")["skipped_t"].sum().to_dict() == approx(
        {"key_industry": 0, "other_industry": 700}
    )


def test_a_city_is_not_its_namesake_county(town):
    town.load([["生活二氧化硫排放量(吨)"], ["地区", 2012, 2013], ["虚构西市", 1, 2]])
    assert "no one district of the boundary file is called 虚构西市" in town.project.validate()["message"][0]


YEARBOOKS = {
    "two languages": [
        ["生活二氧化硫排放量"],
        ["单位：万吨", None, "(10 000 tons)"],
        ["地区", 2012, 2013],
        ["虚构西区", 0.01, 0.02],
    ],
    "a footnote": [
        ["生活二氧化硫排放量"],
        ["地区", 2012, 2013],
        ["虚构西区", 0.01, 0.02],
        ["注：单位为万吨。"],
    ],
    "of which": [
        ["地区", "年份", "二氧化硫排放量(吨)", "#生活"],
        ["虚构西区", 2012, 900, 100],
        [None, 2013, 900, 200],
    ],
    "indicators": [
        ["地区", "指标", "单位", 2012, 2013],
        ["虚构西区", "生活二氧化硫排放量", "万吨", 0.01, 0.02],
    ],
}


@pytest.mark.parametrize("case", YEARBOOKS)
def test_other_yearbook_layouts(town, case):
    town.load(YEARBOOKS[case])
    assert by_year(town) == approx(
        {(2012, "residential", WEST, "SO2"): 100, (2013, "residential", WEST, "SO2"): 200}
    )
