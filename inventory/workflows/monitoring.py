"""The stations' stored hours, read a year at a time, and the tables made from them."""

from collections.abc import Collection, Iterable, Sequence

import numpy as np
import pandas as pd

from inventory.db import series
from inventory.db.database import Connection
from inventory.errors import DataError, UsageError, did_you_mean
from inventory.language import _, join
from inventory.loaders.station_fields import HOURS
from inventory.settings.monitoring import Stamp
from inventory.stations.faults import CONCENTRATIONS, blank_faults, keep_latest
from inventory.stations.monitoring.limits import POLLUTANT_COLUMNS, Standard, find_standard, unit_of
from inventory.stations.monitoring.means import daily_means, period_means
from inventory.stations.monitoring.summary import summarise_year
from inventory.workflows.workspace import Workspace

STATION_COLUMNS = ["name", "city", "longitude_deg", "latitude_deg", "elevation_m"]


def measured_columns(workspace: Workspace) -> list[str]:
    return [
        name for name in workspace.catalog.monitoring[HOURS].fields if name not in ("station", "measured_at")
    ]


def station_years(workspace: Workspace) -> list[int]:
    """The years that have hourly rows."""
    with workspace.database.reading() as connection:
        catalog, stamp = workspace.catalog, workspace.settings.monitoring.stamp
        years = series.series_loads(connection, catalog)
        return [year for year in years if series.goes_past_new_year(connection, catalog, year, stamp)]


def read_stations(workspace: Workspace) -> pd.DataFrame:
    """STATION_COLUMNS by station code, or by name in a list without codes. The later row wins, column by column."""
    with workspace.database.reading() as connection:
        rows = series.read_station_rows(connection, workspace.catalog)
    return rows.groupby(rows["station"].fillna(rows["name"]))[STATION_COLUMNS].last()


def stored_hours(
    workspace: Workspace,
    connection: Connection,
    year: int,
    columns: Sequence[str],
    stations: Collection[str] | None = None,
    stamp: Stamp | None = None,
) -> pd.DataFrame:
    """Every stored row with its `id`, by station, time and rank. `stamp` overrides the project's."""
    stamp = stamp or workspace.settings.monitoring.stamp
    rows = series.read_series(connection, workspace.catalog, year, columns, stations, stamp)
    hour_of, stamps = pd.factorize(rows.pop("measured_at"))
    written = np.array(stamps.tolist(), dtype="datetime64[s]")[hour_of]
    rows.insert(2, "time", written - rows.pop("ends_hour").to_numpy(np.int64).astype("timedelta64[h]"))
    rows["station"] = rows["station"].astype("category")
    return rows.sort_values(["station", "time", "load_id", "id"], ignore_index=True).drop(columns="load_id")


def read_hours(
    workspace: Workspace,
    *,
    years: Iterable[int] | None = None,
    columns: Sequence[str] | None = None,
    stations: Collection[str] | None = None,
    stamp: Stamp | None = None,
) -> pd.DataFrame:
    """`station`, `time` (the start of the hour, local) and the columns. Flagged values are NaN; a gap has no row."""
    fields = workspace.catalog.monitoring[HOURS].fields
    wanted = measured_columns(workspace) if columns is None else list(dict.fromkeys(columns))
    # Whether an hour is all zeros depends on the other pollutants too.
    needed = list(dict.fromkeys([*wanted, *(CONCENTRATIONS if set(wanted) & set(CONCENTRATIONS) else ())]))
    types = {"station": "str", "time": "datetime64[s]"}
    types |= {name: "float64" if fields[name].is_numeric else "str" for name in wanted}
    parts = [pd.DataFrame(columns=list(types)).astype(types)]
    for year in station_years(workspace) if years is None else sorted(set(years)):
        with workspace.database.reading() as connection:
            hours = keep_latest(stored_hours(workspace, connection, year, needed, stations, stamp))
        clean = blank_faults(hours, fields, workspace.settings.monitoring)
        parts.append(clean.reindex(columns=list(types)).astype(types))
    if len(parts) <= 2:
        return parts[-1]
    return pd.concat(parts).sort_values("station", kind="stable", ignore_index=True)


def project_standard(workspace: Workspace, year: int) -> Standard:
    return find_standard(year, workspace.settings.monitoring, workspace.folder)


def _years(workspace: Workspace, year: int | None) -> list[int]:
    held = station_years(workspace)
    if not held:
        raise DataError(_("No station data is loaded. Give hourly files to `inventory load` first."))
    if year is not None and year not in held:
        raise DataError(
            _(
                "No station data is loaded for {year}. The database holds {years}.",
                year=year,
                years=join(", ", map(str, held)),
            )
        )
    return held if year is None else [year]


def summary(workspace: Workspace, year: int | None) -> pd.DataFrame:
    """Of one year, or of every year that has data."""
    columns = list(POLLUTANT_COLUMNS.values())
    parts = [
        summarise_year(
            read_hours(workspace, years=[one], columns=columns), project_standard(workspace, one), one
        )
        for one in _years(workspace, year)
    ]
    table = pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)
    names = find_stations(workspace, table["station"].unique())["name"]
    table.insert(2, "station_name", names.reindex(table["station"]).array)
    return table


def daily(workspace: Workspace, year: int | None, station: str | None, pollutant: str | None) -> pd.DataFrame:
    """A row for every day. Its status is valid, incomplete (under 20 hours) or missing (none)."""
    if pollutant and pollutant.upper() not in POLLUTANT_COLUMNS:
        raise UsageError(
            _(
                "Unknown pollutant {name}. {hint}",
                name=pollutant,
                hint=did_you_mean(pollutant.upper(), POLLUTANT_COLUMNS),
            )
        )
    chosen = {
        name: column for name, column in POLLUTANT_COLUMNS.items() if name == (pollutant or name).upper()
    }
    parts = []
    for one in _years(workspace, year):
        hours = read_hours(
            workspace, years=[one], columns=list(chosen.values()), stations=[station] if station else None
        )
        parts += [daily_means(hours, name).assign(pollutant=name, unit=unit_of(name)) for name in chosen]
    days = pd.concat(parts).sort_values(["station", "date"], kind="stable", ignore_index=True)
    if days.empty:
        raise DataError(
            _("No such values are stored. `inventory monitor summary` lists the stations and pollutants.")
        )
    days["status"] = np.select([days["hours"] == 0, days["mean"].isna()], ["missing", "incomplete"], "valid")
    days["date"] = days["date"].dt.strftime("%Y-%m-%d")
    return days[["station", "date", "pollutant", "unit", "mean", "hours", "status"]]


def find_stations(workspace: Workspace, stations: Iterable[str]) -> pd.DataFrame:
    """The list's entry for each station of the hourly files: by code, else by a name that only one has."""
    listed = read_stations(workspace)
    named = listed.dropna(subset="name").drop_duplicates("name", keep=False).set_index("name", drop=False)
    known = pd.concat([listed, named[~named.index.isin(listed.index)]])
    return known.reindex(list(stations)).rename_axis("station")


def read_daily_ug_m3(workspace: Workspace, years: list[int], species: str) -> pd.DataFrame:
    """Return `daily_means` of every station; empty for a species that stations do not measure."""
    column = {"NOX": "nox_ug_m3", "PM25": "pm25_ug_m3", **POLLUTANT_COLUMNS}.get(species)
    if column is None:
        return pd.DataFrame(columns=["station", "date", "mean"])
    days = daily_means(read_hours(workspace, years=years, columns=[column]), column)
    return days.assign(mean=days["mean"] * (1000 if column == "co_mg_m3" else 1))


def observed_means(workspace: Workspace, year: int, species: str) -> pd.DataFrame:
    """In µg/m³, of the stations with a position: the annual mean (no month) and the mean of each valid month."""
    if (days := read_daily_ug_m3(workspace, [year], species)).empty:
        return pd.DataFrame()
    means = period_means(days)
    means = means.join(find_stations(workspace, means["station"].unique()), on="station")
    means["observed_ug_m3"] = means["mean"]
    means = means.dropna(subset=["longitude_deg", "latitude_deg"]).astype({"month": "Int64"})
    return means[["station", "longitude_deg", "latitude_deg", "month", "observed_ug_m3"]].reset_index(
        drop=True
    )


def bearings(workspace: Workspace, year: int | None, most: int) -> pd.DataFrame:
    """From the stations that have hourly data (or else all listed) to the year's biggest emitters."""
    from inventory.stations.monitoring.bearings import bearings as between
    from inventory.workflows.resolving import refresh

    year = year or workspace.settings.year
    with workspace.database.writing() as connection:
        refresh(workspace, connection)
        emitters = series.read_emitters(connection, year, workspace.settings.species, most)
        measuring = series.measuring_stations(connection, workspace.catalog)
    if emitters.empty:
        raise DataError(
            _("No enterprise has emissions in {year}. Load its forms, or give --year.", year=year)
        )
    stations = find_stations(workspace, measuring) if measuring else read_stations(workspace)
    if stations["longitude_deg"].isna().all():
        raise DataError(
            _("No station has a position. Load a list with each one's code, longitude and latitude.")
        )
    stations = stations[["name", "longitude_deg", "latitude_deg"]].rename(columns={"name": "station_name"})
    return between(stations.reset_index(), emitters)
