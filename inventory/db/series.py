"""The stations' rows and findings. They share the loads and findings tables, but no inventory year."""

import json
from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd
from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    Table,
    case,
    delete,
    exists,
    false,
    func,
    select,
    true,
)

from inventory.db import tables
from inventory.db.bulk import read_frame, replace_rows
from inventory.db.state import get_property, set_property
from inventory.forms.catalog import Catalog
from inventory.loaders.model import Layout, read_layout
from inventory.loaders.station_fields import HOURS, STATIONS
from inventory.settings.monitoring import Stamp

STAGE = "monitoring"
_CHECKED = "monitoring_checked"
_years = tables.load_years


def _counted(*years: int) -> Select[Any]:
    query = select(_years.c.load_id).where(_years.c.is_current)
    return query.where(_years.c.year.in_(years)) if years else query


def _first_stamp(year: int) -> str:
    return f"{year}-01-01 00:00"


def _ends_hour(table: Table, stamp: Stamp) -> ColumnElement[bool]:
    """Whether a row's stamp ends its hour.

    Only the national layout has its station in a fixed cell, the header. Every format has stored that.
    """
    if stamp != "auto":
        return true() if stamp == "end" else false()
    is_national = tables.layouts.c.cells.like('{"station":[%,true,%"measured_at"%')
    return table.c.layout_id.in_(select(tables.layouts.c.id).where(is_national))


def _closes_year_before(table: Table, year: int, stamp: Stamp) -> ColumnElement[bool]:
    return (table.c.measured_at == _first_stamp(year)) & _ends_hour(table, stamp)


def series_loads(connection: Connection, catalog: Catalog, name: str = HOURS) -> dict[int, list[int]]:
    """Per year, the loads that count and have rows of the table."""
    table = tables.form_tables(catalog)[name]
    has_rows = exists().where(table.c.load_id == _years.c.load_id, table.c.year == _years.c.year)
    query = select(_years.c.year, _years.c.load_id).where(_years.c.is_current, has_rows)
    found: dict[int, list[int]] = {}
    for year, load_id in connection.execute(query.order_by(_years.c.year, _years.c.load_id)):
        found.setdefault(year, []).append(load_id)
    return found


def goes_past_new_year(connection: Connection, catalog: Catalog, year: int, stamp: Stamp) -> bool:
    table = tables.form_tables(catalog)[HOURS]
    own = table.c.load_id.in_(_counted(year)), table.c.year == year
    return bool(connection.scalar(select(exists().where(*own, ~_closes_year_before(table, year, stamp)))))


def any_sheet_had(connection: Connection, column: str) -> bool:
    has_it = tables.layouts.c.cells.contains(json.dumps(column), autoescape=True)
    return bool(connection.scalar(select(exists().where(has_it))))


def read_series(
    connection: Connection,
    catalog: Catalog,
    year: int,
    columns: Sequence[str],
    stations: Collection[str] | None,
    stamp: Stamp,
) -> pd.DataFrame:
    """`id`, `station`, `measured_at`, `ends_hour` and the columns that a file had, for the year's hours."""
    table = tables.form_tables(catalog)[HOURS]
    own = table.c.load_id.in_(_counted(year)) & (table.c.year == year)
    following = table.c.load_id.in_(_counted(year + 1)) & (table.c.year == year + 1)
    own &= ~_closes_year_before(table, year, stamp)
    own |= following & _closes_year_before(table, year + 1, stamp)
    if stations is not None:
        own &= table.c.station.in_(list(stations))
    used = select(tables.layouts.c.cells).where(tables.layouts.c.id.in_(select(table.c.layout_id).where(own)))
    on_a_sheet = set().union(*map(json.loads, connection.scalars(used)))
    names = ["id", "load_id", "station", "measured_at", *(name for name in columns if name in on_a_sheet)]
    ends_hour = case((_ends_hour(table, stamp), 1), else_=0).label("ends_hour")
    return read_frame(connection, select(*(table.c[name] for name in names), ends_hour).where(own))


def read_station_rows(connection: Connection, catalog: Catalog) -> pd.DataFrame:
    """In the order of rank."""
    table = tables.form_tables(catalog)[STATIONS]
    return read_frame(
        connection, select(table).where(table.c.load_id.in_(_counted())).order_by(table.c.load_id, table.c.id)
    )


def read_places(
    connection: Connection, catalog: Catalog, name: str, row_ids: Sequence[int]
) -> dict[int, tuple[int, str, str, int, Layout]]:
    """Per row id: load, file, sheet, row number and layout."""
    table = tables.form_tables(catalog)[name]
    query = (
        select(table.c.id, table.c.load_id, tables.loads.c.file, table.c.sheet, table.c.row_number)
        .add_columns(tables.layouts.c.cells)
        .where(tables.loads.c.id == table.c.load_id, tables.layouts.c.id == table.c.layout_id)
    )
    return {
        row[0]: (row[1], row[2], row[3], row[4], read_layout(row[5]))
        for start in range(0, len(row_ids), 900)
        for row in connection.execute(query.where(table.c.id.in_(row_ids[start : start + 900])))
    }


def read_problems(connection: Connection, catalog: Catalog, year: int, stamp: Stamp) -> pd.DataFrame:
    """What could not be read in the stations' files. Hour 24 is no problem where stamps end their hours."""
    problems, hours = tables.cell_problems, tables.form_tables(catalog)[HOURS]
    of_sheet = hours.c.load_id == problems.c.load_id, hours.c.sheet == problems.c.sheet
    is_settled = (problems.c.rule == "time.station_stamp") & exists().where(
        *of_sheet, _ends_hour(hours, stamp)
    )
    is_own = problems.c.table_name.in_(list(catalog.monitoring)) | problems.c.load_id.in_(
        _counted(year).where(~_years.c.is_inventory)
    )
    query = select(problems, tables.loads.c.file).join_from(problems, tables.loads).where(~is_settled)
    stored = read_frame(
        connection, query.where(is_own, problems.c.year == year, problems.c.load_id.in_(_counted(year)))
    )
    return stored.assign(values=[json.loads(details) for details in stored["details"]])


def checked_keys(connection: Connection) -> dict[int, str]:
    """Per year, a digest of what its findings were made from."""
    return {int(year): key for year, key in json.loads(get_property(connection, _CHECKED) or "{}").items()}


def replace_series_findings(
    connection: Connection, year: int, findings: pd.DataFrame, key: str | None
) -> None:
    replace_rows(connection, tables.findings, findings.assign(at_stake_t=None), year=year, stage=STAGE)
    keys = checked_keys(connection) | {year: key}
    set_property(connection, _CHECKED, json.dumps({year: key for year, key in keys.items() if key}))


def drop_retired_findings(connection: Connection) -> None:
    """The findings of a load go with it, and their year must be checked again."""
    table, keys = tables.findings, checked_keys(connection)
    for year in keys:
        is_retired = table.c.load_id.not_in(_counted(year, year + 1))
        if connection.execute(delete(table).filter_by(stage=STAGE, year=year).where(is_retired)).rowcount:
            keys[year] = "retired"
            set_property(connection, _CHECKED, json.dumps(keys))


def read_emitters(connection: Connection, year: int, pollutants: Sequence[str], most: int) -> pd.DataFrame:
    """The enterprises with the most tonnes of the pollutants together, and their positions."""
    plants, emissions = tables.enterprises.c, tables.emissions.c
    tonnes = func.sum(emissions.emission_t).label("emission_t")
    described = plants.enterprise_id, plants.name, plants.longitude_deg, plants.latitude_deg
    query = (
        select(*described, tonnes)
        .where(plants.year == year, emissions.year == year, emissions.subject_id == plants.enterprise_id)
        .where(emissions.pollutant.in_(pollutants), emissions.emission_t > 0)
        .group_by(*described)
        .order_by(tonnes.desc(), plants.enterprise_id)
    )
    return read_frame(connection, query).head(most).rename(columns={"name": "source_name"})


def measuring_stations(connection: Connection, catalog: Catalog) -> list[str]:
    table = tables.form_tables(catalog)[HOURS]
    return sorted(
        connection.scalars(select(table.c.station).where(table.c.load_id.in_(_counted())).distinct())
    )
