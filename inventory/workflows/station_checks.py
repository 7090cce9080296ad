"""The findings of the stations' data, a year at a time and apart from the inventory's."""

import pandas as pd

from inventory import __version__
from inventory.db import series
from inventory.db.corrections import mark_stale, read_standing
from inventory.db.database import Connection
from inventory.db.derived import read_findings
from inventory.db.loads import current_loads
from inventory.findings.model import combine_findings, no_findings
from inventory.findings.wording import word_findings
from inventory.fingerprints import digest
from inventory.forms.catalog import Catalog
from inventory.language import _
from inventory.loaders.station_fields import HOURS, STATIONS
from inventory.progress import tracked
from inventory.records.locate import PLACE
from inventory.stations.faults import blank_faults, check_runs, keep_latest
from inventory.stations.waivers import apply_waivers
from inventory.stations.weather.empty_sectors import monthly_counts, sector_findings
from inventory.workflows.monitoring import measured_columns, stored_hours
from inventory.workflows.workspace import Workspace


def station_findings(workspace: Workspace) -> pd.DataFrame:
    """Return those of every year, checking first if anything has changed."""
    with workspace.database.reading() as connection:
        if _are_checked(series.checked_keys(connection), _year_keys(workspace, connection)):
            return _read_stored(connection)
    with workspace.database.writing() as connection:
        check_stations(workspace, connection)
        return _read_stored(connection)


def _read_stored(connection: Connection) -> pd.DataFrame:
    findings = read_findings(connection, stations_too=True)
    return findings[findings["stage"] == series.STAGE]


def check_stations(workspace: Workspace, connection: Connection) -> None:
    """Renew the findings of each year whose files, settings or waivers have changed."""
    catalog = workspace.catalog
    keys, done = _year_keys(workspace, connection), series.checked_keys(connection)
    if _are_checked(done, keys):
        return
    for year in done.keys() - keys.keys():
        _store(connection, year, pd.DataFrame(), None)
    # A year's winds are held against other years, so its findings can change though its files have not.
    winds = _of_winds(workspace, connection, list(series.series_loads(connection, catalog)))
    for year, part in winds.items():
        keys[year] += (
            digest(part[["source_name", "variant", "values"]].to_numpy().tolist()) if len(part) else ""
        )
    for year in tracked([year for year in keys if done.get(year) != keys[year]], _("Checking stations")):
        findings = combine_findings(
            [
                _of_cells(workspace, connection, year),
                _of_runs(workspace, connection, year),
                winds.get(year, no_findings()),
            ]
        )
        findings = word_findings(
            findings.assign(is_mild=True), Catalog(catalog.monitoring), workspace.settings.checks.severity
        )
        _store(connection, year, findings.assign(proposed=None), keys[year])


def _year_keys(workspace: Workspace, connection: Connection) -> dict[int, str]:
    settings, catalog = workspace.settings, workspace.catalog
    hours, lists = (series.series_loads(connection, catalog, name) for name in (HOURS, STATIONS))
    of_stations = {
        load_id for by_year in (hours, lists) for load_ids in by_year.values() for load_id in load_ids
    }
    versions = {
        year: [one for one in own if one.id in of_stations]
        for year, own in current_loads(connection, stations_too=True).items()
    }
    manner = (
        __version__,
        settings.monitoring.model_dump(exclude={"grade", "limits", "standard"}),
        settings.checks.severity,
    )
    waivers = read_standing(connection, of_stations=True)
    ends_hour = settings.monitoring.stamp != "start"  # then a year's last hour may bear the next year's stamp
    return {
        year: digest(
            manner,
            versions.get(year),
            ends_hour and versions.get(year + 1),
            waivers["id"][waivers["year"] == year].tolist(),
        )
        for year in sorted(hours.keys() | lists.keys())
    }


def _are_checked(done: dict[int, str], keys: dict[int, str]) -> bool:
    return done.keys() == keys.keys() and all(done[year].startswith(keys[year]) for year in keys)


def _store(connection: Connection, year: int, findings: pd.DataFrame, key: str | None) -> None:
    findings, stale_ids = apply_waivers(findings, read_standing(connection, year, of_stations=True))
    mark_stale(connection, year, stale_ids, of_stations=True)
    series.replace_series_findings(connection, year, findings, key)


def _of_cells(workspace: Workspace, connection: Connection, year: int) -> pd.DataFrame:
    problems = series.read_problems(connection, workspace.catalog, year, workspace.settings.monitoring.stamp)
    stations = [values.get("station") for values in problems["values"]]
    return problems.assign(subject_id=stations, source_name=stations)


def _of_winds(workspace: Workspace, connection: Connection, years: list[int]) -> dict[int, pd.DataFrame]:
    if not years or not series.any_sheet_had(connection, "wind_direction"):
        return {}
    fields, wind, parts = workspace.catalog.monitoring[HOURS].fields, ["wind_direction", "wind_speed_m_s"], []
    for year in years:
        hours = keep_latest(stored_hours(workspace, connection, year, wind))
        hours = blank_faults(hours, fields, workspace.settings.monitoring)
        parts.append(monthly_counts(hours.reindex(columns=["station", "time", *wind])))
    counts = pd.concat(parts)
    return {year: sector_findings(counts, year).assign(**dict.fromkeys(PLACE)) for year in years}


def _of_runs(workspace: Workspace, connection: Connection, year: int) -> pd.DataFrame:
    rows = stored_hours(workspace, connection, year, measured_columns(workspace))
    findings = check_runs(rows, workspace.catalog.monitoring[HOURS].fields, workspace.settings.monitoring)
    known = series.read_places(connection, workspace.catalog, HOURS, sorted(set(findings["row_id"].tolist())))
    places = []
    for row_id, name in zip(findings["row_id"], findings["field"], strict=True):
        load_id, file, sheet, row_number, layout = known[row_id]
        places.append((load_id, file, sheet, (layout.get(name) or layout["measured_at"]).cell(row_number)))
    return findings.join(pd.DataFrame(places, columns=PLACE))
