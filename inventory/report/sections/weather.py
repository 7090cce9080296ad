"""Wind roses, and concentrations by wind direction and by stability (handbook 3.2, item 6)."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd
from pyproj import Geod

from inventory.report.observed import Observed, decimals_of, unit_text
from inventory.report.section import Section, with_gaps
from inventory.report.words import pollutant_name, share_text
from inventory.settings.project import Settings
from inventory.stations.monitoring.limits import POLLUTANT_COLUMNS
from inventory.stations.weather import wind
from inventory.stations.weather.cloud import COVERS
from inventory.stations.weather.stability import CLASSES, stability_classes
from inventory.stations.weather.wind import CALM, SECTORS, SPEED_CLASSES, sector_of, wind_rose

COLUMNS = ("wind_direction", "wind_speed_m_s", *COVERS)
_EARTH = Geod(ellps="WGS84")


@dataclass(frozen=True)
class _Weather:
    """A station's sector or class at each time, if known, and a note on where it is from or why it is not."""

    values: pd.Series | None = None
    note: str = ""


def section(observed: Observed, settings: Settings) -> Section:
    table = observed.hours
    hours = {str(name): rows.set_index("time") for name, rows in table.groupby("station", observed=True)}
    measured = {name: column for name, column in POLLUTANT_COLUMNS.items() if table[column].notna().any()}
    roses = {name: rose for name, rows in hours.items() if (rose := _build_rose(observed, name, rows))}
    sectors = {
        name: sector_of(hours[name]["wind_direction"], hours[name]["wind_speed_m_s"]) for name in roses
    }
    cloudy = [name for name, rows in hours.items() if rows[list(COVERS)].notna().any(axis=None)]
    rose_numbers = {name: number for number, name in enumerate(roses)}
    stations = []
    for name, rows in hours.items():
        own = {one: column for one, column in measured.items() if rows[column].notna().any()}
        if not own and name not in roses:
            continue
        windy, note = _find_nearest(observed, name, roses, "wind_borrowed")
        winds = _Weather(sectors[windy], note) if windy else _Weather(None, observed.words("wind_unplaced"))
        stability = _classify_hours(observed, hours, name, windy, cloudy, settings) if own else _Weather()
        station = {
            "name": observed.label(name),
            "rose": rose_numbers[windy] if windy else None,
            "wind_note": winds.note,
            "has_stability": stability.values is not None,
            "stability_note": stability.note,
            "means": {one: _means(rows[column].rename(one), winds, stability) for one, column in own.items()},
        }
        stations.append(station)
    names = [one["name"] for one in stations]
    context = {"about": observed.about, "measured": list(measured), "stations": names}
    data = {
        "sectors": SECTORS,
        "speeds": [name.replace(">=", "≥ ").replace("-", "–") for name in SPEED_CLASSES],
        "classes": CLASSES,
        "roses": list(roses.values()),
        "stations": stations,
        "pollutants": {name: {"label": pollutant_name(name), "unit": unit_text(name)} for name in measured},
    }
    return Section("weather", context, data)


def has_wind(hours: pd.DataFrame) -> bool:
    return bool(wind_rose(hours["wind_direction"], hours["wind_speed_m_s"]).to_numpy().any())


def _build_rose(observed: Observed, station: str, rows: pd.DataFrame) -> dict[str, Any] | None:
    counts = wind_rose(rows["wind_direction"], rows["wind_speed_m_s"])
    total = int(counts.to_numpy().sum())
    if total == 0:
        return None
    shares = counts / total
    calm, variable = (float(shares.loc[name].to_numpy().sum()) for name in (CALM, wind.VARIABLE))
    say = observed.words
    notes = [say("rose_note", hours=f"{total:,}", calm=wind.CALM_BELOW_M_S, share=share_text(calm))]
    if variable:
        notes.append(say("rose_variable", share=share_text(variable)))
    return {
        "station": observed.label(station),
        "percent": [with_gaps(100 * shares[speed].reindex(SECTORS), 2) for speed in SPEED_CLASSES],
        "note": " ".join(notes),
    }


def _find_nearest(
    observed: Observed, station: str, having: Collection[str], key: str
) -> tuple[str | None, str]:
    """Choose the station itself, else the nearest of `having`, with the sentence that says so."""
    if station in having:
        return station, ""
    positions = observed.positions
    distances_m = {
        other: _EARTH.inv(*positions[station], *positions[other])[2]
        for other in having
        if station in positions and other in positions
    }
    if not distances_m:
        return None, ""
    nearest = min(distances_m, key=distances_m.__getitem__)
    km = f"{distances_m[nearest] / 1000:,.1f}"
    return nearest, observed.words(key, station=observed.label(nearest), km=km)


def _classify_hours(
    observed: Observed,
    hours: Mapping[str, pd.DataFrame],
    station: str,
    windy: str | None,
    cloudy: Collection[str],
    settings: Settings,
) -> _Weather:
    say = observed.words
    if not cloudy:
        return _Weather(None, say("stability_no_cloud"))
    lender, cloud_note = _find_nearest(observed, station, cloudy, "cloud_borrowed")
    if lender is None or station not in observed.positions:
        return _Weather(None, say("stability_no_position"))
    if windy is None:
        return _Weather(None, say("stability_no_wind"))
    both = hours[lender][list(COVERS)].join(hours[windy]["wind_speed_m_s"], how="outer")
    offset_h, gap_h = settings.time.local_utc_offset_h, settings.weather.cloud_gap_h
    classes = stability_classes(both.reset_index(), *observed.positions[station], offset_h, gap_h)
    classes = classes.set_axis(both.index)
    if classes.isna().all():
        return _Weather(None, " ".join([say("stability_unsettled"), cloud_note]).strip())
    return _Weather(classes, " ".join([say("stability_note"), cloud_note]).strip())


def _means(values: pd.Series, winds: _Weather, stability: _Weather) -> dict[str, Any]:
    """`values` bears the name of its pollutant."""
    calm = _means_by(values, winds, [CALM])
    return {
        "directions": _means_by(values, winds, SECTORS),
        "calm": calm and {"mean": calm["means"][0], "hours": calm["hours"][0]},
        "stability": _means_by(values, stability, CLASSES),
    }


def _means_by(values: pd.Series, weather: _Weather, names: Collection[str]) -> dict[str, Any] | None:
    if weather.values is None:
        return None
    groups = values.groupby(weather.values.reindex(values.index), observed=False)
    counts = groups.count().reindex(list(names))
    if not counts.any():
        return None
    means = groups.mean().reindex(list(names))
    return {"means": with_gaps(means, decimals_of(str(values.name))), "hours": counts.tolist()}
