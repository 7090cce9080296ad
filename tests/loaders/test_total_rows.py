"""Totals and 其中 rows never count, and a plant whose name has such a word always does."""

import pytest

from tests.support.decisions import decide
from tests.support.parsed import read_so2
from tests.support.projects import BASE_HEADER, EAST, WEST, org_code, plant
from tests.support.workbooks import xlsx_bytes

PLANTS = [plant(1, 310, 40), plant(2, 220, 30), plant(3, 130, 20)]


def bare(name, so2_t=660, nox_t=90, remark=None):
    return [None, name, None, None, None, so2_t, nox_t, remark]


def read(*rows, header=BASE_HEADER):
    return read_so2(xlsx_bytes([[*header, "备注"], *rows]), "表.xlsx")


@pytest.mark.parametrize("is_first", [False, True])
@pytest.mark.parametrize(
    "total",
    [
        *map(
            bare,
            (
                "合计（3家）",
                "共计 3 家",
                "以上合计",
                "累计",
                "全市汇总",
                "Total (3)",
                "虚构市重点调查工业企业小计",
                None,
            ),
        ),
        bare(None, remark="总计"),
        [org_code(9), "虚构集团", WEST, None, None, 660, 90, "合计"],
    ],
)
def test_a_total_however_it_is_worded(total, is_first):
    assert read(*([total, *PLANTS] if is_first else [*PLANTS, total])) == ([310, 220, 130], [])


def test_unlabelled_subtotals_and_their_total():
    rows = [
        *PLANTS[:2],
        bare(None, 530, 70),
        PLANTS[2],
        plant(4, 5, 1),
        bare(None, 135, 21),
        bare(None, 665, 91),
    ]
    assert read(*rows) == ([310, 220, 130, 5], [])


@pytest.mark.parametrize(
    "name", ["合计化工厂", "汇总建材有限公司", "金合计量仪器公司", "全市供热公司", "Total Energies", "1#厂"]
)
def test_a_plant_whose_name_has_such_a_word(name):
    assert read(*PLANTS, bare(name, 7, 1, "两台锅炉")) == ([310, 220, 130, 7], [])


def test_a_remark_does_not_make_a_plant_a_total():
    assert read(*PLANTS, [*plant(4, 7), "两台锅炉合计"]) == ([310, 220, 130, 7], [])


def test_a_named_row_that_equals_the_rest_is_decided_in_the_workbook(town):
    town.load([BASE_HEADER, *PLANTS, bare("重点企业")[:7]])
    assert [cell for cell, _ in town.findings("balance.counted_twice")] == ["F5"]
    decide(town, "balance.counted_twice", "accept")
    assert town.tonnes() == {"SO2": 660, "NOX": 90}


@pytest.mark.parametrize(
    "name", ["其中：自备电厂", "虚构厂（其中：电厂）", "含：自备电厂", "#自备电厂", "of which boilers"]
)
def test_a_part_of_the_row_above(name):
    assert read(PLANTS[0], bare(name, 40, 4), *PLANTS[1:], bare("合计")) == ([310, 220, 130], [])


def test_parts_in_doubt():
    doubt = ("balance.counted_twice", "part", "F3")
    assert read(PLANTS[0], bare("其中：电厂", 400, 4)) == ([310, 400], [doubt])
    assert read(PLANTS[0], bare("其中：电厂", 40, 4), bare("焦化厂", 9, 1))[1] == [(*doubt[:2], "F4")]


def test_under_a_total_the_arithmetic_tells_a_part_from_the_first_record():
    assert read(bare("合计"), bare("其中：电力", 310, 40), *PLANTS) == ([310, 220, 130], [])
    assert read(bare("合计"), plant(1, 310, 40, name="其中：虚构厂"), *PLANTS[1:]) == ([310, 220, 130], [])


def test_a_total_under_any_column_of_a_survey():
    header = ["企业名称", "烟囱编号", "燃料种类", "经度", "纬度", "烟囱高度", "二氧化硫排放量（吨）"]
    rows = [["虚构厂", n, "原煤", 112.1, 30.1, 50, so2_t] for n, so2_t in ((1, 180), (2, 120))]
    assert read(*rows, ["虚构厂", None, "合计", None, None, None, 300], header=header) == ([180, 120], [])


def test_districts_under_their_city():
    header = ["行政区划代码", "行政区名称", "生活二氧化硫排放量（吨）"]
    rows = [[WEST, "其中：西区", 30], [None, "其中：城镇", 10], [EAST, "东区", 50]]
    assert read([None, "全市（2区）", 80], *rows, header=header) == ([30, 50], [])


def test_averages_and_last_years_figures_are_no_plants():
    assert read(*PLANTS, bare("合计"), bare("平均", 220, 30), bare("上年同期", 700, 95)) == (
        [310, 220, 130],
        [],
    )


def test_a_zone_within_the_district_above():
    header = ["行政区划代码", "行政区名称", "生活二氧化硫排放量（吨）"]
    rows = [
        ["990100", "虚构市", 400],
        [WEST, "其中：西区", 100],
        [EAST, "东区", 200],
        ["990171", "其中：高新区", 50],
    ]
    assert read(*rows, header=header) == ([400, 100, 200], [])
