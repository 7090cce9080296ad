"""Stores a year's resolved sources and findings, and reads them back."""

import json
from collections.abc import Mapping
from typing import Any

import pandas as pd
from sqlalchemy import Connection, Double, Integer, TableClause, Text, case, column, delete, func, select

from inventory.db import tables
from inventory.db.bulk import insert_frame, read_frame, replace_rows
from inventory.db.series import STAGE as MONITORING

RESOLVED_TABLES = (
    *("current_rows", "enterprises", "stacks", "emissions"),
    *("month_profiles", "corrected_numbers", "fuel_lines", "control_lines", "gridded_emissions"),
    "intake",
)


def replace_resolved(connection: Connection, year: int, frames: Mapping[str, pd.DataFrame]) -> None:
    """A table that `frames` does not name is emptied of the year."""
    for name in RESOLVED_TABLES:
        connection.exec_driver_sql(f"DELETE FROM {name} WHERE year = {year:d}")
        if name in frames:
            insert_frame(connection, tables.metadata.tables[name], frames[name], year=year)
    if connection.dialect.name == "sqlite":
        # Without statistics SQLite takes a year for ten rows, and joins two views in quadratic time.
        connection.exec_driver_sql("PRAGMA analysis_limit = 1000")
        for name in RESOLVED_TABLES:
            connection.exec_driver_sql(f"ANALYZE {name}")


def replace_gridded(connection: Connection, year: int, rows: pd.DataFrame) -> None:
    replace_rows(connection, tables.gridded_emissions, rows, year=year)


def read_emissions(connection: Connection, **wanted: int | str | None) -> pd.DataFrame:
    """The rows of v_emissions that have the `wanted` values; None admits all."""
    texts = ["sector", "district_code", "source_id", "source_name", "pollutant"]
    columns: list[Any] = [column("year", Integer), *(column(name, Text) for name in texts)]
    view = TableClause("v_emissions", *columns, column("emission_t", Double))
    query = select(view).where(*(view.c[name] == one for name, one in wanted.items() if one is not None))
    rows = read_frame(connection, query).astype({"year": "int64"})
    # Sorted here, since the engines collate text differently.
    return rows.sort_values(["year", "sector", "source_id", "pollutant"], ignore_index=True)


def replace_findings(connection: Connection, year: int, findings: pd.DataFrame, *, checks_too: bool) -> None:
    """Without `checks_too`, the checks' findings stay until the next validation, if their rows still count."""
    table, current = tables.findings, tables.current_rows
    chosen = (table.c.year == year) & table.c.stage.is_distinct_from(MONITORING)
    if not checks_too:
        for name in connection.scalars(select(table.c.table_name).where(chosen).distinct()).all():
            rows = select(current.c.row_id).where(current.c.year == year, current.c.table_name == name)
            connection.execute(
                delete(table).where(chosen, table.c.table_name == name, table.c.row_id.not_in(rows))
            )
        years = tables.load_years
        standing = select(years.c.load_id).where(years.c.year == year, years.c.is_current)
        connection.execute(
            delete(table).where(chosen, table.c.row_id.is_(None), table.c.load_id.not_in(standing))
        )
        chosen &= table.c.stage == "load"
    connection.execute(delete(table).where(chosen))
    if len(findings):
        proposed = [
            json.dumps(one, ensure_ascii=False, default=float) if one else None
            for one in findings["proposed"]
        ]
        insert_frame(connection, table, findings, year=year, proposed=pd.array(proposed, dtype="str"))


def read_findings(
    connection: Connection,
    year: int | None = None,
    severity: str | None = None,
    *,
    stations_too: bool = False,
    notes_too: bool = True,
    rule: str | None = None,
) -> pd.DataFrame:
    """The gravest first, then by the tonnes at stake."""
    table = tables.findings
    gravity = case({"error": 0, "warning": 1}, value=table.c.severity, else_=2)
    name = table.c.rule.collate("BINARY" if connection.dialect.name == "sqlite" else "C")
    query = select(table).order_by(
        gravity,
        table.c.at_stake_t.desc().nulls_last(),
        table.c.year,
        name,
        table.c.row_id.nulls_first(),
    )
    wanted = {"year": year, "rule": rule, "severity": severity}
    query = query.filter_by(**{name: one for name, one in wanted.items() if one is not None})
    if not stations_too:
        query = query.where(table.c.stage.is_distinct_from(MONITORING))
    if not notes_too:
        query = query.where(table.c.severity != "info")
    return read_frame(connection, query)


def count_findings(connection: Connection) -> dict[str, int]:
    """Return how many there are of each severity that occurs."""
    severity = tables.findings.c.severity
    return dict(connection.execute(select(severity, func.count()).group_by(severity)).all())


def read_intake(connection: Connection, year: int | None = None) -> pd.DataFrame:
    """Return the rows of v_intake, of one year or all."""
    query = select(tables.intake) if year is None else select(tables.intake).filter_by(year=year)
    rows = read_frame(connection, query).rename(columns={"row_count": "rows"})
    return rows.sort_values(["year", "file", "sheet", "form", "pollutant", "fate"], ignore_index=True)
