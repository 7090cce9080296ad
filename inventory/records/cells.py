"""Every stored cell of emitted tonnes, and whether its row still counts."""

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    choose,
    choose_first,
    find,
    first_given,
    is_given,
    read_columns,
    repeat,
    stack_rows,
    take,
    take_rows,
)
from inventory.db.rows import StoredRows
from inventory.frames import FrameSchema
from inventory.records.reported import Reported
from inventory.records.versions import LENDER

CELL = ["table_name", "row_id", "field"]
_CELLS = FrameSchema(
    "cells",
    "table_name field pollutant file sheet subject_id fate",
    "row_id load_id reported_t current_t counting_id",
)
_FATE_OF_RULE = {"id.ambiguous": "left_out", "id.duplicate": "duplicate"}


def list_cells(stored: StoredRows, reported: Reported, joining: pd.DataFrame) -> Columns:
    """Return a row per filled cell, with its `reported_t` and its `fate` if it has dropped out.

    One that counts has a subject_id, its `current_t` as corrected, and the `counting_id` of the row that carries it.
    """
    parts = [_CELLS.read(pd.DataFrame())]
    for table, rows in stored.tables.items():
        pollutants = {
            name: field.emits for name, field in reported.catalog.tables[table].items() if field.emits
        }
        current, row_id = reported.tables[table], rows.index.to_numpy()
        before = read_columns(rows, ["file", "sheet"], ["load_id", *pollutants])
        after = read_columns(current, ["subject_id"], [*pollutants, *(LENDER + name for name in pollutants)])
        place = {name: before[name] for name in ("load_id", "file", "sheet")} | {"row_id": row_id}
        fates = _find_fates(table, row_id, joining)
        for name, pollutant in pollutants.items():
            if not (is_given(before[name]).any() or is_given(after[name]).any()):
                continue
            at = find(row_id, first_given(after[LENDER + name], current.index.to_numpy()))
            cells = place | {
                "table_name": repeat(table, len(rows)),
                "field": repeat(name, len(rows)),
                "pollutant": repeat(pollutant, len(rows)),
                "reported_t": before[name],
                "current_t": take(after[name], at),
                "counting_id": take(current.index.to_numpy(), at),
                "subject_id": take(after["subject_id"], at),
                "fate": choose(at < 0, fates),
            }
            parts.append(take_rows(cells, is_given(cells["reported_t"]) | is_given(cells["current_t"])))
    return stack_rows(parts)


def _find_fates(table: str, row_id: Array, joining: pd.DataFrame) -> Array:
    """A row that is out was a duplicate or could not be joined, if a finding says so, and is otherwise replaced."""
    rule, table_name, found_id = read_columns(joining, ["rule", "table_name"], ["row_id"]).values()
    cases = (
        (np.isin(row_id, found_id[(rule == one) & (table_name == table)]), fate)
        for one, fate in _FATE_OF_RULE.items()
    )
    return choose_first(*cases, otherwise="replaced")
