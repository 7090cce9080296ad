"""Fictional stations whose means can be worked out by hand."""

import json
import re

import pandas as pd
import pytest

from inventory.report.observed import Observed
from inventory.report.sections import monitoring, weather
from inventory.report.words import Words
from inventory.settings.project import Settings
from inventory.stations.monitoring.limits import POLLUTANT_COLUMNS, find_standard
from tests.support.projects import BASE_HEADER, plant

ODD_NAME = '</script><b>虚构</b><img src="x">%{x}'
POSITIONS = {"A": (112.0, 30.0), "near": (112.0, 30.1), "far": (112.0, 31.0)}


def hours_of(station, length, **columns):
    """From Monday, 7 January 2013."""
    rows = pd.DataFrame(
        {"station": station, "time": pd.date_range("2013-01-07", periods=length, freq="h"), **columns}
    )
    return rows.reindex(columns=["station", "time", *POLLUTANT_COLUMNS.values(), *weather.COLUMNS])


def observed(*parts, positions=POSITIONS):
    return Observed(Words("en"), 2013, 2013, pd.concat(parts, ignore_index=True), {}, positions)


def monitored(hours):
    standard = find_standard(2013, Settings(year=2013).monitoring)
    return monitoring.section(observed(hours), monitoring.year_summary(hours, standard, 2013), standard)


def weather_at_a(*others, **more):
    facts = observed(hours_of("A", 4, no2_ug_m3=[10, 30, 50, 90]), *others, **more)
    data = weather.section(facts, Settings(year=2013)).data
    return data["stations"][0], data["roses"]


def test_a_day_short_of_hours_is_a_gap_and_counts_only_by_the_hour():
    section = monitored(hours_of("A", 72, no2_ug_m3=[40] * 24 + [10] * 19 + [None] * 5 + [100] * 24))
    series = section.data["pollutants"]["NO2"]["series"][0]
    assert (len(series["days"]), series["days"][5:10]) == (365, [None, 40, None, 100, None])
    assert series["months"] == [70] + [None] * 11
    assert series["weekdays"] == [40, None, 100, None, None, None, None]
    assert (series["hours"][0], series["hours"][23]) == (50, 70)
    assert (series["years"], series["valid_years"]) == ([70], [0])
    (row,) = section.context["tables"]["NO2"]["rows"]
    assert (row["valid_days"], row["is_over"], row["periods"]) == (2, True, [(1, 0.5, 100), (0, 0, 100)])


def test_ozone_is_its_8_hour_maximum_and_co_is_in_milligrams():
    plots = monitored(hours_of("A", 24, o3_ug_m3=[20] * 10 + [180] * 8 + [20] * 6, co_mg_m3=1.25)).data[
        "pollutants"
    ]
    ozone, co = plots["O3"], plots["CO"]
    assert (ozone["series"][0]["days"][6], ozone["series"][0]["years"]) == (180, [180])
    assert {key: one["value"] for key, one in ozone["limits"].items()} == {"day": 160}
    assert (co["unit"], co["series"][0]["days"][6], co["limits"]["day"]["value"]) == ("mg/m³", 1.25, 4)


def test_wind_and_cloud_come_from_the_nearest_station_that_has_each():
    near = hours_of("near", 4, wind_direction=["N", "N", "E", "E"], wind_speed_m_s=[7, 7, 1.5, 0])
    far = hours_of("far", 4, wind_direction="S", wind_speed_m_s=9, total_cloud_tenths=0, low_cloud_tenths=0)
    station, roses = weather_at_a(near, far)
    means, rose = station["means"]["NO2"], roses[station["rose"]]
    assert means["directions"]["means"][:5] == [20, None, None, None, 50]
    assert means["calm"] == {"mean": 90, "hours": 1}
    assert (rose["percent"][-1][0], rose["percent"][1][4]) == (50, 25)
    assert rose["note"].endswith("25.0%.")
    assert re.search("of near, .* 11.1 km", station["wind_note"])
    assert "cloud is that of far" in station["stability_note"]
    assert means["stability"]["means"][-3:] == [20, None, 70]  # a clear night: D in a strong wind, else F


@pytest.mark.parametrize(
    ("cloud", "positions", "reason"),
    [(None, POSITIONS, "no station has"), (0, {}, "positions"), (9, POSITIONS, "total and low cloud")],
)
def test_unknown_stability_is_explained(cloud, positions, reason):
    near = hours_of("near", 4, wind_direction="N", wind_speed_m_s=2, total_cloud_tenths=cloud)
    station, _ = weather_at_a(near, positions=positions)
    assert station["means"]["NO2"]["stability"] is None
    assert reason in station["stability_note"]


def load_hours(town, year, **columns):
    times = pd.date_range(f"{year}-01-01", periods=48, freq="h").strftime("%Y-%m-%d %H:%M")
    rows = pd.DataFrame({"station": "9001A", "time": times, **columns})
    town.load(rows.to_csv(index=False).encode(), f"hours-{year}.csv")


def sections_of(town):
    page = (town.folder / "report.html").read_text(encoding="utf-8")
    data = json.loads(re.search('id="report-data">(.*?)</script>', page)[1])
    return re.findall(r'<section id="(\w+)"', page), data


def test_a_project_of_hours_alone_shows_its_latest_year(town, browse):
    town.load(
        [["监测点编码", "监测点名称", "经度", "纬度"], ["9001A", ODD_NAME, 112.1, 30.1]], "stations.xlsx"
    )
    load_hours(town, 2017, NO2=[5, 15] * 24)
    load_hours(town, 2019, NO2=[20, 40] * 24, PM10=[50, 70] * 24, wd=["N", "E"] * 24, WSPM=[1, 2] * 24)
    assert town.run("report", "--year", "2018").status == 1
    assert town.run("report").status == 0
    assert sections_of(town)[0] == ["monitoring", "weather"]
    seen = browse(
        town.folder / "report.html",
        """
        const seen = { about: $("#monitoring-year").textContent, years: $("#monitoring-years").data[0].y };
        enter("#monitoring-pollutant", "PM10", "change");
        enter("#weather-pollutant", "PM10", "change");
        await settle();
        Plotly.Fx.hover($("#monitoring-months"), [{ curveNumber: 0, pointNumber: 0 }]);
        await settle();
        return { ...seen, hover: texts(".hovertext .line")[0], markup: texts("main img, main b").length,
          row: texts("[data-monitored]:not([hidden]) td"), limit: $("#monitoring-days").layout.shapes[0].y0,
          north: $("#weather-directions-plot").data[0].r[0], noClasses: $("#weather-classes-plot").hidden };
        """,
    )
    assert re.match("Hourly data of 2019.*none for 2013", seen["about"])
    assert seen["years"] == [10, None, 30]
    assert (seen["hover"], seen["markup"]) == (f"{ODD_NAME} (9001A)", 0)
    assert seen["row"] == [
        f"{ODD_NAME} (9001A)",
        "2",
        "no",
        "60.0",
        "0",
        "0.0%",
        "60.0",
        "60.0",
        "150",
        "too few days",
    ]
    assert (seen["limit"], seen["north"], seen["noClasses"]) == (150, 50, True)


def test_a_trend_has_each_year_s_limit_and_the_change_of_reference_state(town, browse):
    load_hours(town, 2017, **{"PM2.5": [32, 34] * 24})
    load_hours(town, 2026, **{"PM2.5": [32, 34] * 24}, NO2=[20, 40] * 24)
    assert town.run("report").status == 0
    about, levels, of_no2, of_pm25 = browse(
        town.folder / "report.html",
        """const notices = () => texts("#monitoring .notice:not([hidden])"), before = notices();
        enter("#monitoring-pollutant", "PM2.5", "change"); await settle();
        return [$("#monitoring-year").textContent,
          $("#monitoring-years").layout.shapes.map((one) => [one.x0, one.y0]), before, notices()];""",
    )
    assert "GB 3095-2026 (transition), grade 2" in about
    assert (levels, of_no2) == ([[2016.5, 35], [2025.5, 30]], [])
    assert "2018-09-01" in of_pm25[0]


def test_the_inventory_s_year_is_preferred_and_weather_needs_wind(town):
    town.load([BASE_HEADER, plant(1)])
    load_hours(town, 2013, NO2=[5, 15] * 24)
    load_hours(town, 2014, NO2=[20, 40] * 24)
    assert town.run("report").status == 0
    names, data = sections_of(town)
    assert (names[0], names[-3:]) == ("summary", ["monitoring", "findings", "inputs"])
    assert data["monitoring"]["year"] == 2013


def test_the_nightly_run_reports_weather_alone_and_follows_new_hours(town):
    town.configure("[nightly]\nsettle_s = 0\n")
    for year in (2011, 2012):
        load_hours(town, year, wd=["N", "E"] * 24, WSPM=[1, 2] * 24)
        assert town.run("nightly").status == 0
        assert sections_of(town)[0] == ["weather"]
        assert f"Hourly data of {year}" in (town.folder / "report.html").read_text(encoding="utf-8")
