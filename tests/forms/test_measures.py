"""Headers understood by their parts."""

import pytest
from pytest import approx

from inventory.forms.catalog import shipped_catalog
from inventory.forms.matching import matchers
from inventory.forms.measures import resembles_tonnes
from inventory.forms.units import convert
from inventory.pollutants import POLLUTANTS

CATALOG = shipped_catalog()
SURVEY = matchers(CATALOG)["survey"]


def read(header, matcher=SURVEY):
    """The field, and what a 1 in the column is stored as."""
    match = matcher.header(tuple(header.split(" > ")))
    if match is None:
        return None
    field = matcher.fields[match.names[0]]
    return match.names[0], convert(1.0, match.unit or field.unit, field.stored_unit)


@pytest.mark.parametrize(
    ("header", "field", "scale"),
    [
        ("SO2（t）", "so2_emitted_t", 1),
        ("SO₂排放量（吨/年）", "so2_emitted_t", 1),
        ("NOx (kg/yr)", "nox_emitted_t", 0.001),
        ("工业二氧化硫排放量", "so2_emitted_t", 1),
        ("二氧化硫年外排量（万吨）", "so2_emitted_t", 10_000),
        ("二氧化硫实际排放量t/a", "so2_emitted_t", 1),
        ("PM2.5", "pm25_emitted_t", 1),
        ("PM₁₀ emissions [kt]", "pm10_emitted_t", 1000),
        ("颗粒物（PM10）（t）", "pm10_emitted_t", 1),
        ("co_t_yr", "co_emitted_t", 1),
        ("CO2_tpa", "co2_emitted_t", 1),
        ("VOCs（t·a⁻¹）", "voc_emitted_t", 1),
        ("NH3 (Mg/yr)", "nh3_emitted_t", 1),
        ("SO2 (Gg)", "so2_emitted_t", 1000),
        ("SO2 (short tons)", "so2_emitted_t", 0.90718474),
        ("Hg_kgpa", "air_mercury_emitted_t", 0.001),
        ("Annual SO2 emissions (tonnes per year)", "so2_emitted_t", 1),
        ("排放量(kg) > 氨", "nh3_emitted_t", 0.001),
        ("许可与实际 > SO2 > 实际排放量", "so2_emitted_t", 1),
        ("二氧化硫产生及排放情况 > 二氧化硫排放量", "so2_emitted_t", 1),
        ("污染物排放速率/(kg/h) > SO2", "so2_rate_kg_h", 1),
        ("SO2 (g/s)", "so2_rate_kg_h", 3.6),
        ("二氧化硫排放量（kg/h）", "so2_rate_kg_h", 1),
        ("排放量(kg/h) > 二氧化硫", "so2_rate_kg_h", 1),
        ("NO2 (lb/hr)", "nox_rate_kg_h", 0.45359237),
        ("SO2排放速率(t/a)", "so2_emitted_t", 1),
        ("SO2产生量(t)", "so2_generated_t", 1),
        ("产生量(t) > NOx", "nox_generated_t", 1),
        ("SO2(mg/m3)", "so2_mg_nm3", 1),
        ("Stack Height (m)", "height_m", 1),
        ("排气筒高度/m", "height_m", 1),
        ("stack_height_ft", "height_m", 0.3048),
        ("烟气流速(ft/s)", "velocity_m_s", 0.3048),
        ("STKDM", "diameter_m", 1),
    ],
)
def test_a_header_is_read_by_its_parts(header, field, scale):
    assert read(header) == (field, approx(scale))


@pytest.mark.parametrize(
    "header",
    [
        "二氧化硫许可排放量（吨）",
        "二氧化硫排放量（许可）",
        "许可排放量(t/a) > SO2",
        "许可排放量 > 二氧化硫排放量",
        "SO2去除量(t)",
        "削减量 > 二氧化硫",
        "上年二氧化硫排放量",
        "二氧化硫排放量 > 上年实际",
        "上年 > 二氧化硫排放量（吨）",
        "Permitted SO2 (t/yr)",
        "SO2 removed (t)",
        "SO2 last year (t)",
        "SO2排放系数",
        "SO2排放限值",
        "SO2折算浓度(mg/m3)",
        "emf_coal(so2)",
        "氨氮排放量",
        "液氨消耗量（吨）",
        "COD",
        "COL",
        "region_cd",
    ],
)
def test_other_figures_are_neither_read_nor_suspected(header):
    assert read(header) is None
    assert resembles_tonnes(header.split(" > ")) is None


@pytest.mark.parametrize(
    ("header", "code"),
    [
        ("SO2_t_month", "SO2"),
        ("硫排量", "SO2"),
        ("二氧化流排放量", "SO2"),
        ("锅炉氮氧化物（吨）", "NOX"),
        ("喷涂VOCs排放量", "VOC"),
        ("pm2.5d(kg)", "PM25"),
        ("NO2", "NOX"),
    ],
)
def test_a_header_with_other_words_is_suspected_and_not_guessed(header, code):
    assert read(header) is None
    assert resembles_tonnes([header]).code == code


def test_a_metal_alone_is_waste_water_on_a_form_that_has_both():
    assert read("铅排放量（千克）", matchers(CATALOG)["base101"]) is None
    assert resembles_tonnes(["总铅排放量（千克）"]) is None
    assert read("铅排放量（千克）") == ("air_lead_emitted_t", approx(0.001))


@pytest.mark.parametrize(
    ("value", "unit", "celsius"), [(212, "°F", 100), (-40, "℉", -40), (373.15, "K", 100)]
)
def test_temperatures(value, unit, celsius):
    assert convert(value, unit, "°C") == approx(celsius)


@pytest.mark.parametrize(
    "table", ["base101", "base102_units", "base103_units", "base104_units", "boilers", "survey"]
)
def test_every_table_of_plants_holds_every_pollutant(table):
    assert {field.emits for field in CATALOG.tables[table].values()} == {None, *POLLUTANTS}
