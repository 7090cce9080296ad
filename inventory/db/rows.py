"""Reported rows in and out of the form tables."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection, Select, Table, delete, insert, select, text

from inventory.arrays import map_texts, to_column
from inventory.db import tables
from inventory.db.bulk import insert_columns, read_typed_columns
from inventory.db.form_rows import FormRows
from inventory.db.loads import Version, add_load, update_load
from inventory.db.state import next_id
from inventory.forms.catalog import Catalog
from inventory.loaders.model import Layout, ParsedFile, Problem, Records, read_layout

_BATCH_ROWS = 500
# By table and load, the columns that this transaction has stored. Reading them back would take far longer.
Written = dict[str, dict[int, list[dict[str, Any]]]]


class RowWriter:
    """Stores files inside one write transaction. Rows of small files are gathered: end with `flush`."""

    def __init__(self, connection: Connection, catalog: Catalog, written: Written) -> None:
        self._connection, self._written = connection, written
        self._tables = tables.form_tables(catalog)
        self._monitoring = catalog.monitoring
        self._next_ids: dict[str, int] = {}
        self._layout_ids: dict[str, int] = {}
        self._waiting: dict[tuple[str, ...], list[dict[str, Any]]] = {}  # by table and columns
        self._waiting_rows = 0

    def store(self, version: Version, parsed: ParsedFile) -> Version:
        """Store a new version, whose id is 0, or put this reading in the place of a stored one's."""
        row_count = sum(len(one.years) for one in parsed.records)
        if version.id:
            self._delete_rows(version.id)
        else:
            version = version._replace(id=self._take_ids(tables.loads, 1))
            add_load(self._connection, version)
        update_load(self._connection, load_id := version.id, row_count=row_count, forms_key=version.forms_key)
        years: dict[int, dict[str, Any]] = {}
        for records in parsed.records:
            for year in np.unique(records.years).tolist():
                row = years.setdefault(
                    year, {"load_id": load_id, "year": year, "is_current": True, "is_dated": False}
                )
                row["is_inventory"] = row.get("is_inventory") or records.table not in self._monitoring
                row["is_dated"] |= records.is_dated and records.table not in self._monitoring
        self._connection.execute(insert(tables.load_years), list(years.values()))
        last_year = max(years, key=lambda year: (years[year]["is_inventory"], year))
        totals = [
            {"load_id": load_id, "table_name": records.table, "sheet": records.sheet, **one._asdict()}
            for records in parsed.records
            for one in records.totals
        ]
        if totals:
            self._connection.execute(insert(tables.total_rows), totals)
        problems = [row for records in parsed.records for row in self._store_records(load_id, records)]
        problems += [
            _problem_row(one, load_id, last_year, sheet.name)
            for sheet in parsed.sheets
            for one in sheet.problems
        ]
        if problems:
            self._connection.execute(insert(tables.cell_problems), problems)
        if self._waiting_rows >= _BATCH_ROWS:
            self.flush()
        return version

    def _delete_rows(self, load_id: int) -> None:
        self.flush()
        for table in self._tables.values():
            self._written.get(table.name, {}).pop(load_id, None)
            self._take_ids(table, 0)  # so that no new row gets an id to which a finding still points
        derived = tables.cell_problems, tables.total_rows, tables.load_years, tables.findings
        for table in (*self._tables.values(), *derived):
            self._connection.execute(delete(table).where(table.c.load_id == load_id))

    def flush(self) -> None:
        for (table, *names), parts in self._waiting.items():
            columns = {name: np.concatenate([part[name] for part in parts]) for name in names}
            insert_columns(self._connection, self._tables[table], columns)
        self._waiting, self._waiting_rows = {}, 0

    def _take_ids(self, table: Table, count: int) -> int:
        first = self._next_ids.get(table.name) or next_id(self._connection, table)
        self._next_ids[table.name] = first + count
        return first

    def _layout_id(self, layout: Layout) -> int:
        cells = json.dumps(layout, ensure_ascii=False, separators=(",", ":"))
        if cells not in self._layout_ids:
            self._layout_ids[cells] = self._take_ids(tables.layouts, 1)
            self._connection.execute(insert(tables.layouts), {"id": self._layout_ids[cells], "cells": cells})
        return self._layout_ids[cells]

    def _store_records(self, load_id: int, records: Records) -> list[dict[str, object]]:
        table, count = self._tables[records.table], len(records.years)
        ids = np.arange(count, dtype=np.int64) + self._take_ids(table, count)
        layout_ids = np.array([self._layout_id(layout) for layout in records.layouts], dtype=np.int64)
        place = {
            "id": ids,
            "load_id": np.full(count, load_id, dtype=np.int64),
            "year": records.years,
            "sheet": np.full(count, records.sheet, dtype=object),
            "row_number": records.row_numbers,
            "layout_id": layout_ids[records.layout_indices],
        }
        columns = place | records.values
        self._waiting.setdefault((records.table, *columns), []).append(columns)
        self._waiting_rows += count
        if records.table not in self._monitoring:
            self._written.setdefault(records.table, {}).setdefault(load_id, []).append(columns)
        return [
            _problem_row(problem, load_id, int(year), records.sheet)
            | {
                "table_name": table.name,
                "row_id": None if problem.record is None else int(ids[problem.record]),
            }
            for problem in records.problems
            for year in (
                np.unique(records.years) if problem.is_of_table else [records.years[problem.record or 0]]
            )
        ]


def _problem_row(problem: Problem, load_id: int, year: int, sheet: str) -> dict[str, object]:
    return {
        "load_id": load_id,
        "year": year,
        "table_name": problem.table,
        "row_id": None,
        "sheet": sheet,
        "details": json.dumps(problem.values, ensure_ascii=False),
        **{name: getattr(problem, name) for name in ("rule", "variant", "field", "cell")},
    }


@dataclass(frozen=True)
class StoredRows:
    """One year's rows from the loads that count, indexed by row id."""

    tables: FormRows
    layouts: dict[int, Layout]
    problems: pd.DataFrame
    total_rows: pd.DataFrame
    modified_at: Mapping[int, str | None]  # by load_id
    # The 基101 row that fills another's blanks, and the one that gave a row's field.
    details: Mapping[Any, int] = field(default_factory=dict)
    lenders: Mapping[tuple[int, str], int] = field(default_factory=dict)


def read_rows(
    connection: Connection,
    catalog: Catalog,
    year: int,
    only: Mapping[str, Collection[str]] | None = None,
    written: Written | None = None,
) -> StoredRows:
    """`only` limits the fields read of the tables that it names. What is taken from `written` is removed from it."""
    years = tables.load_years
    counted = select(years.c.load_id).where(years.c.year == year, years.c.is_current, years.c.is_inventory)
    loads = connection.execute(select(*tables.loads.c["id", "file", "modified_at"])).all()
    files = {one.id: one.file for one in loads}
    layouts: dict[int, Layout] = {}
    frames = {}
    for name, own in _read_layouts(connection, catalog, year).items():
        layouts |= own
        fields = catalog.tables[name]
        # A column that no sheet had is all NULL, and not worth fetching.
        on_a_sheet = set().union(*own.values())
        filled = [key for key, f in fields.items() if key in on_a_sheet or f.default]
        wanted = (only or {}).get(name, fields)
        table = tables.form_tables(catalog)[name]
        columns = [
            table.c[key] for key in (*tables.ROW_COLUMNS, *filled) if key in wanted or key not in fields
        ]
        query = select(*columns).where(table.c.load_id.in_(counted), table.c.year == year)
        stored = _take_written(connection, query, table, counted, year, (written or {}).get(name, {}))
        kinds = [(key, f.is_numeric) for key, f in fields.items() if key in wanted]
        frames[name] = _with_blanks(stored, kinds, files)

    def read_counted(table: Table) -> dict[str, Any]:
        query = select(table).where(table.c.year == year, table.c.load_id.in_(counted))
        return _add_files(read_typed_columns(connection, query), files)

    problems = read_counted(tables.cell_problems)
    order = np.argsort(problems["load_id"], kind="stable")
    order = order[~problems["table_name"].isin(list(catalog.monitoring))[order]]
    problems["values"] = np.fromiter(map(json.loads, problems.pop("details")), object)
    return StoredRows(
        FormRows(catalog, frames),
        layouts,
        pd.DataFrame({name: values[order] for name, values in problems.items()}),
        pd.DataFrame(read_counted(tables.total_rows)),
        {one.id: one.modified_at for one in loads},
    )


def _take_written(
    connection: Connection,
    query: Select[Any],
    table: Table,
    counted: Select[Any],
    year: int,
    written: dict[int, list[dict[str, Any]]],
) -> dict[str, Any]:
    """Return the query's rows by load and id. Those of a load that holds only this year need not be fetched."""
    loads = list(connection.scalars(counted)) if written else []
    held = {
        one for one in loads if one in written and all((part["year"] == year).all() for part in written[one])
    }
    # One bound serves for any number of loads, and the new ones come last.
    first = max((one for one in loads if one not in held), default=0) + 1
    parts = [part for one in sorted(held) if one >= first for part in written.pop(one)]
    query = query.where(table.c.load_id < first) if parts else query
    return read_typed_columns(connection, query.order_by(table.c.load_id, table.c.id), parts)


def _read_layouts(connection: Connection, catalog: Catalog, year: int) -> dict[str, dict[int, Layout]]:
    """By table, the layouts of any rows that count. As text, since compiling this takes longer than running it."""
    counted = "SELECT load_id FROM load_years WHERE year = :year AND is_current AND is_inventory"
    used = " UNION ".join(
        f"""SELECT '{name}' AS name, layout_id FROM "{name}" WHERE load_id IN ({counted}) AND year = :year"""
        for name in catalog.tables
    )
    query = f"SELECT name, id, cells FROM ({used}) used JOIN layouts ON id = layout_id ORDER BY id"
    found: dict[str, dict[int, Layout]] = {name: {} for name in catalog.tables}
    for name, layout_id, cells in connection.execute(text(query), {"year": year}):
        found[name][layout_id] = read_layout(cells)
    return {name: own for name, own in found.items() if own}


def _add_files(columns: dict[str, Any], files: dict[int, str]) -> dict[str, Any]:
    return columns | {"file": to_column(map_texts(files.get, columns["load_id"]))}


def _with_blanks(
    stored: dict[str, Any], fields: Sequence[tuple[str, bool]], files: dict[int, str]
) -> pd.DataFrame:
    """`fields` are each column's name and whether it is numeric."""
    nothing = np.full(len(stored["id"]), np.nan)
    blank = {True: nothing, False: to_column(nothing.astype(object))}
    columns = {key: stored.get(key, blank[is_numeric]) for key, is_numeric in fields}
    place = {key: stored[key] for key in tables.ROW_COLUMNS[1:]}
    return pd.DataFrame(columns | _add_files(place, files), index=stored["id"])
