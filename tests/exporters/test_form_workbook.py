import io

import pandas as pd
import pytest
from openpyxl import load_workbook

from inventory.errors import UsageError
from inventory.exporters.form_workbook import add_flat_sheet, add_form_sheet, new_workbook, write_blank_forms
from inventory.forms.catalog import shipped_catalog

CATALOG = shipped_catalog()


def reopened(workbook):
    stream = io.BytesIO()
    workbook.save(stream)
    return load_workbook(stream).worksheets[0]


def printed(name, values=None, rows=(), year=2013):
    workbook = new_workbook()
    add_form_sheet(workbook, CATALOG.forms[name], title=name, year=year, values=values, rows=rows)
    return reopened(workbook)


def find(sheet, label):
    return next(cell for row in sheet.iter_rows() for cell in row if cell.value == label)


def right_of(sheet, label, cells):
    return [find(sheet, label).offset(column=step).value for step in range(1, cells + 1)]


def test_cover_keeps_codes_and_names_as_text():
    sheet = printed("base101", {"org_code": "01234567-8", "enterprise_name": "=示例", "size": "small"})
    assert [sheet["A2"].value, sheet["A3"].value] == ["表号：基 101 表", "2013 年"]
    code, name, size = (
        find(sheet, x).offset(column=1) for x in ("组织机构代码", "填报单位详细名称", "企业规模")
    )
    assert (code.value, code.number_format) == ("01234567-8", "@")
    assert (name.value, name.data_type) == ("=示例", "s")
    assert size.value == "小型"
    (drop_down,) = sheet.data_validations.dataValidation
    assert (drop_down.formula1, str(drop_down.sqref)) == ('"大型,中型,小型,微型"', size.coordinate)


def test_indicators_are_in_printed_units():
    values = {
        "flue_gas_m3": 1.5e8,
        "air_lead_emitted_t": 0.012,
        "boiler_count": 3.0,
        "boiler_steam_t_h": 45.5,
    }
    sheet = printed(
        "base101", values | {"product1_name": "水泥", "product1_unit": "吨", "product1_amount": 9}
    )
    assert right_of(sheet, "指标名称", 4) == ["计量单位", "代码", "本年实际", "指标名称"]
    assert right_of(sheet, "工业废气排放量", 3) == ["万立方米", 63, 15000]
    assert right_of(sheet, "废气铅排放量", 3) == ["千克", 90, 12]
    assert right_of(sheet, "工业锅炉数", 3) == ["台/蒸吨", 19, "3/45.5"]
    assert right_of(sheet, "(1) 水泥", 3) == ["吨", 28, 9]


def test_second_value_column():
    sheet = printed("summary108", {"coal_t": 52_000, "coal_share_pct": 12})
    assert right_of(sheet, "本年实际", 1) == ["非重点比例（%）"]
    assert right_of(sheet, "煤炭消耗量", 4) == ["万吨", 10, 5.2, 12]


def test_a_form_grows_to_hold_all_units():
    sheet = printed("base102", rows=[{"coal_t": 10_000 * n} for n in range(1, 9)])
    assert right_of(sheet, "燃料煤消耗量", 10) == ["万吨", 9, 1, 2, 3, 4, 5, 6, 7, 8]
    assert right_of(sheet, "机组 7", 1) == ["机组 8"]


def test_a_unit_stands_under_its_own_label():
    sheet = printed("base104", rows=[{"so2_emitted_t": 5}, {"unit_label": "球团设备1", "so2_emitted_t": 7}])
    assert right_of(sheet, "二氧化硫排放量", 6) == ["吨", 75, 5, None, None, 7]


def test_vehicle_table():
    rows = [{"vehicle_class": "total", "vehicle_count": 900, "nox_emitted_t": 1973}]
    sheet = printed("summary402", {"district_code": "990101"}, rows)
    assert right_of(sheet, "行政区划代码", 1) == ["990101"]
    assert right_of(sheet, "类型", 3) == ["机动车保有量（辆）", "总颗粒物（万吨）", "氮氧化物（万吨）"]
    assert right_of(sheet, "总计", 3) == [900, None, 0.1973]


def test_blank_vehicle_table_lists_its_lines():
    sheet = printed("summary402", year=None)
    assert sheet["A3"].value == "20__ 年"
    assert find(sheet, "总计").row - find(sheet, "类型").row == 16


def test_a_value_without_a_place_is_refused():
    with pytest.raises(UsageError, match="Did you mean so2_emitted_t"):
        printed("base101", {"so2_emited_t": 1})


def test_flat_sheet():
    workbook = new_workbook()
    frame = pd.DataFrame({"org_code": ["007", None], "coal_t": [25_000, None], "year": 2013})
    add_flat_sheet(workbook, CATALOG.forms["base102"], frame)
    assert list(reopened(workbook).values)[1:] == [
        ("统计年份", "组织机构代码", "燃料煤消耗量（万吨）"),
        (2013, "007", 2.5),
        (2013, None, None),
    ]


def test_blank_forms_cover_the_catalog_and_spare_existing_files(tmp_path):
    paths = write_blank_forms(CATALOG, tmp_path / "forms")
    titles = [
        load_workbook(io.BytesIO(path.read_bytes()), read_only=True).worksheets[0]["A1"].value
        for path in paths
    ]
    assert titles == [form.zh for form in CATALOG.forms.values()]
    paths[0].write_bytes(b"filled in")
    assert write_blank_forms(CATALOG, tmp_path / "forms") == []
    assert paths[0].read_bytes() == b"filled in"


def test_a_blank_form_spells_out_its_lines_only_where_they_are_few():
    """综402 has 16 lines. The classes, fuels, standards and pollutants of the factors would make thousands."""
    vehicles, factors = printed("summary402"), printed("road_factors")
    assert (
        sum(row[0] is not None for row in vehicles.iter_rows(vehicles.max_row - 15, values_only=True)) == 16
    )
    assert factors.max_row < 40 and not any(cell.value for cell in factors[factors.max_row])
    assert len(factors.data_validations.dataValidation) == 4
