"""Validity, exceedances and faulty runs, against hand calculations."""

import numpy as np
import pandas as pd
import pytest

from inventory.errors import UsageError
from inventory.forms.catalog import shipped_catalog
from inventory.settings.monitoring import MonitoringSettings
from inventory.stations.faults import blank_faults
from inventory.stations.monitoring.bearings import bearings
from inventory.stations.monitoring.limits import POLLUTANT_COLUMNS, find_standard
from inventory.stations.monitoring.means import daily_means, daily_peaks_8h
from inventory.stations.monitoring.summary import summarise_year

GAP = [np.nan]
MOST_LOST = [4, 3, 4, 3, 4, 3, 4, 4, 3, 4, 3]  # days, January to November: 39


def standard(year=2019, **settings):
    return find_standard(year, MonitoringSettings(**settings))


def hours(**columns):
    table = pd.DataFrame(columns, dtype=float)
    return table.assign(station="A", time=pd.date_range("2019-01-01", periods=len(table), freq="h"))


def test_a_day_needs_twenty_hours():
    days = daily_means(hours(no2_ug_m3=[10] * 20 + GAP * 4 + [30] * 19), "NO2")
    assert len(days) == 365
    assert days["hours"].tolist()[:3] == [20, 19, 0]
    assert days["mean"].dropna().tolist() == [10]


@pytest.mark.parametrize(
    ("lost", "is_valid"),
    [
        ([4, 3], True),
        ([5], False),
        ([0, 4], False),
        ([*MOST_LOST, 3], False),
        ([*MOST_LOST, 2], True),
    ],
)
def test_a_year_needs_324_days_and_every_month(lost, is_valid):
    table = hours(no2_ug_m3=[50] * 8760)
    cut = table["time"].dt.month.map(dict(enumerate(lost, 1))).fillna(0)
    (row,) = summarise_year(table[table["time"].dt.day > cut], standard(), 2019).to_dict("records")
    assert (row["valid"], row["missing_days"], row["annual_mean"]) == (is_valid, sum(lost), 50)
    assert row["annual_excess"] == 0.25


def test_exceedances():
    table = hours(no2_ug_m3=[80] * 24 + [90] * 23 + [330], o3_ug_m3=[100] * 10 + [200] * 8 + [100] * 30)
    no2, o3 = summarise_year(table, standard(), 2019).to_dict("records")
    assert (no2["daily_exceedance_pct"], no2["daily_max"], no2["daily_max_excess"]) == (50, 100, 0.25)
    assert (no2["hourly_exceedances"], no2["hourly_max_excess"]) == (1, pytest.approx(0.65))
    assert (o3["eight_hour_exceedances"], o3["eight_hour_max_excess"], o3["hourly_exceedances"]) == (
        1,
        0.25,
        0,
    )


@pytest.mark.parametrize(
    ("values", "peak"), [([90] * 19, 90), ([90] * 18, np.nan), ([170] * 6, 170), ([170] * 5, np.nan)]
)
def test_the_daily_eight_hour_peak(values, peak):
    np.testing.assert_equal(daily_peaks_8h(hours(o3_ug_m3=values), "O3", 160)["peak"][0], peak)


def test_limits_are_replaced_one_by_one(tmp_path):
    path = tmp_path / "limits.toml"
    path.write_text('"PM2.5" = { year = 30 }', encoding="utf-8")
    assert standard(limits=str(path)).limits["PM2.5"] == {"year": 30, "day": 75}
    assert standard(2031, limits=str(path)).limits["PM2.5"] == {"year": 30, "day": 50}
    assert "limits.toml" in standard(limits=str(path)).names["en"]
    assert standard(2026, grade=1).names["zh"] == "GB 3095-2026 过渡阶段一级"
    assert standard(grade=1).limits["SO2"] == {"year": 20, "day": 50, "hour": 150}
    path.write_text("NO2 = { year = 0 }", encoding="utf-8")
    with pytest.raises(UsageError, match="above 0"):
        standard(limits=str(path))


@pytest.mark.parametrize(
    ("year", "chosen", "name", "annual"),
    [
        (2013, None, "GB 3095-2012", [60, 40, 70, 35]),
        (2025, None, "GB 3095-2012", [60, 40, 70, 35]),
        (2026, None, "GB 3095-2026 (transition)", [60, 40, 60, 30]),
        (2030, None, "GB 3095-2026 (transition)", [60, 40, 60, 30]),
        (2031, None, "GB 3095-2026 (from 2031)", [20, 30, 50, 25]),
        (2031, "2012", "GB 3095-2012", [60, 40, 70, 35]),
        (2019, "2026-transition", "GB 3095-2026 (transition)", [60, 40, 60, 30]),
        (2019, "2026-final", "GB 3095-2026 (from 2031)", [20, 30, 50, 25]),
    ],
)
def test_the_edition_follows_the_year_unless_one_is_chosen(year, chosen, name, annual):
    found = standard(year, standard=chosen)
    assert [found.limits[one]["year"] for one in ("SO2", "NO2", "PM10", "PM2.5")] == annual
    assert (found.names["en"], found.limits["O3"]["eight_hours"]) == (f"{name}, grade 2", 160)


@pytest.mark.parametrize(("edition", "verdict"), [("2012", "met"), ("2026-transition", "exceeded")])
def test_the_edition_of_2026_keeps_a_decimal(edition, verdict):
    table = summarise_year(hours(o3_ug_m3=[160.3] * 8760), standard(standard=edition), 2019)
    assert table["verdict"].tolist() == [verdict]


def test_percentiles_lie_between_two_days():
    # Day n gives n. The rank is 1 + 364 p: 357.72, 346.8 and 328.6.
    rising = np.arange(1, 366).repeat(24)
    table = summarise_year(hours(**dict.fromkeys(POLLUTANT_COLUMNS.values(), rising)), standard(), 2019)
    assert dict(zip(table["pollutant"], table["percentile_value"], strict=True)) == pytest.approx(
        {"SO2": 357.72, "NO2": 357.72, "CO": 346.8, "O3": 328.6, "PM10": 346.8, "PM2.5": 346.8}
    )


@pytest.mark.parametrize(
    ("column", "values", "is_percentile_over", "verdict"),
    [
        ("pm25_ug_m3", [20] * 24 * 347 + [100] * 24 * 18, False, "met"),
        ("pm25_ug_m3", [20] * 24 * 346 + [100] * 24 * 19, True, "exceeded"),  # 20 + 0.8 × 80 = 84
        ("pm25_ug_m3", [40] * 8760, False, "exceeded"),
        ("pm25_ug_m3", [20] * 24 * 300, False, "undetermined"),
        ("pm25_ug_m3", [35.4] * 8760, False, "met"),  # it is rounded first
        ("co_mg_m3", [4.04] * 8760, False, "met"),
        ("co_mg_m3", [4.06] * 8760, True, "exceeded"),
        ("o3_ug_m3", ([20] * 10 + [170] * 8 + [20] * 6) * 365, True, "exceeded"),  # though a day's mean is 70
    ],
)
def test_a_year_must_meet_its_mean_and_its_percentile(column, values, is_percentile_over, verdict):
    (row,) = summarise_year(hours(**{column: values}), standard(), 2019).to_dict("records")
    assert (row["percentile_exceeded"], row["verdict"]) == (is_percentile_over, verdict)


@pytest.mark.parametrize(
    ("columns", "kept"),
    [
        ({"no2_ug_m3": [-1, 5, 9999]}, 1),
        ({"no2_ug_m3": [37] * 24 + [38]}, 1),
        ({"no2_ug_m3": [37] * 23 + GAP + [37]}, 24),
        ({"co_mg_m3": [0.7] * 71}, 71),
        ({"co_mg_m3": [0.7] * 72}, 0),
        ({"no2_ug_m3": [0] * 6 + [9] + [0] * 5}, 6),
        ({"no2_ug_m3": [0, 0], "so2_ug_m3": [0, 0], "o3_ug_m3": [0, 4]}, 3),
        ({"temperature_c": [-5, 0], "rain_mm": [0, 0]}, 4),
    ],
)
def test_faulty_runs_are_left_out(columns, kept):
    fields = shipped_catalog().monitoring["station_hours"].fields
    assert blank_faults(hours(**columns), fields, MonitoringSettings())[list(columns)].count().sum() == kept


def test_bearings_run_from_the_station():
    station = pd.DataFrame({"longitude_deg": [112.0], "latitude_deg": [0.0]})
    (row,) = bearings(station, station.assign(longitude_deg=111.9)).to_dict("records")
    assert row == {"bearing_deg": 270, "direction": "W", "distance_km": 11.13}
