"""Corrections lie above the reported rows, and hold only while the reported values do."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from inventory.arrays import Groups, first_given, read_columns, read_texts
from inventory.findings.model import make_findings, no_findings
from inventory.forms.catalog import ANGLE_PARTS, Catalog, angle_part
from inventory.forms.model import Form
from inventory.records.identity import reduce_identifiers
from inventory.records.versions import list_lenders

Values = dict[str, Any]
_PART_LABELS = ("unit_label", "unit_number", "stack_number", "facility_name", "fuel_type", "measured_at")


def row_keys(rows: pd.DataFrame, form: Form) -> "pd.Series[str]":
    """What a row is about, so that it is found again when its file is sent again."""
    if form.subject == "enterprise":
        named = reduce_identifiers(rows)
        key = first_given(named["code"], named["name"], "")
    else:
        key = first_given(*read_columns(rows, ["district_code", "district_name"]).values(), "")
    for name in (*form.key, *_PART_LABELS):
        if name in rows:
            key += "|" + first_given(read_texts(rows[name].astype("str")), "")
    number = Groups.by(key, rows["load_id"].to_numpy()).count_off(0)
    return pd.Series(key + "|" + number, rows.index, dtype="str")


class ReportedValues:
    """The values as they came; for a cell that could not be read, its text."""

    def __init__(self, catalog: Catalog, tables: Mapping[str, pd.DataFrame], problems: pd.DataFrame) -> None:
        self._catalog, self._tables = catalog, tables
        cells = zip(
            problems["table_name"], problems["row_id"], problems["field"], problems["values"], strict=True
        )
        self._unread = {(table, row_id, name): values.get("text") for table, row_id, name, values in cells}
        self._keys: dict[str, pd.Series[str]] = {}

    def keys(self, table: str) -> "pd.Series[str]":
        if table not in self._keys:
            self._keys[table] = row_keys(self._tables[table], self._catalog.form_of_table[table])
        return self._keys[table]

    def of(self, table: str, row_id: int, names: Iterable[str]) -> Values:
        def value(name: str) -> Any:
            stored: Any = self._tables[table].at[row_id, name]
            if pd.isna(stored):
                return self._unread.get((table, row_id, name))
            return stored if isinstance(stored, str) else float(stored)

        return {name: value(name) for name in names}


@dataclass(frozen=True)
class Overlay:
    """`matches` has a row per decision and reported row with its key: id, table_name, row_id, holds, is_mended."""

    decisions: pd.DataFrame
    matches: pd.DataFrame
    cells: dict[tuple[str, int, str], int]  # each corrected cell's decision


def _same(one: Values, other: Values) -> bool:
    def rounded(values: Values) -> Values:
        return {
            name: f"{value:.10g}" if isinstance(value, float) else value for name, value in values.items()
        }

    return rounded(one) == rounded(other)


def apply_corrections(
    tables: Mapping[str, pd.DataFrame], reported: ReportedValues, decisions: pd.DataFrame
) -> tuple[dict[str, pd.DataFrame], Overlay]:
    """Later decisions lie above earlier ones. `tables` is not altered."""
    corrected = dict(tables)
    matches, cells = [], {}
    for table in sorted(tables.keys() & set(decisions["table_name"].tolist())):
        own, keys = decisions[decisions["table_name"] == table], reported.keys(table)
        wanted = keys[keys.isin(own["row_key"])]
        rows_by_key = wanted.groupby(wanted).groups
        changes: dict[str, Values] = {}
        for decision in own.to_dict("records"):
            was, new = json.loads(decision["reported"]), json.loads(decision["corrected"])
            for row_id in rows_by_key.get(decision["row_key"], ()):
                now = reported.of(table, row_id, was)
                matches.append(
                    (decision["id"], table, row_id, _same(now, was), bool(new) and _same(now, new))
                )
                for field, value in _with_angle_parts(new).items() if _same(now, was) else ():
                    changes.setdefault(field, {})[row_id] = value
                    cells[table, row_id, field] = decision["id"]
        corrected[table] = _with_changes(tables[table], changes)
    columns = ["id", "table_name", "row_id", "holds", "is_mended"]
    return corrected, Overlay(decisions, pd.DataFrame(matches, columns=columns), cells)


def _with_angle_parts(values: Values) -> Values:
    """A corrected position is decimal, so the reported degrees, minutes and seconds no longer apply."""
    angles = [name for name in values if name in ("longitude_deg", "latitude_deg")]
    return values | {angle_part(name, part): None for name in angles for part in ANGLE_PARTS}


def _with_changes(rows: pd.DataFrame, changes: dict[str, Values]) -> pd.DataFrame:
    rows = rows.copy(deep=False)
    for name, values in changes.items():
        if name in rows:
            rows.loc[list(values), name] = pd.Series(values, dtype=rows[name].dtype)
    return rows


def find_stale_decisions(
    overlay: Overlay, current: Mapping[str, pd.DataFrame]
) -> tuple[list[int], pd.DataFrame]:
    """The decisions whose row has changed or gone, and a finding for each."""
    if overlay.decisions.empty:
        return [], no_findings()
    counted = {
        (table, row_id)
        for table in overlay.matches["table_name"].unique()
        for row_id in (
            *current[table].index,
            *current[table].get("detail_row_id", pd.Series()).dropna(),
            *list_lenders(current[table]).values(),
        )
    }
    is_counted = [
        pair in counted for pair in zip(overlay.matches["table_name"], overlay.matches["row_id"], strict=True)
    ]
    matches = overlay.matches.loc[pd.Series(is_counted, index=overlay.matches.index, dtype=bool)]
    on_rows = overlay.decisions[overlay.decisions["row_key"].notna()]
    stale = on_rows[~on_rows["id"].isin(matches["id"][matches["holds"].astype(bool)])]
    stale = stale.merge(
        matches.drop(columns="table_name").drop_duplicates("id").astype({"id": "int64"}), on="id", how="left"
    )
    is_gone, is_mended = stale["row_id"].isna(), stale["is_mended"].eq(True)
    variant = np.select([is_gone, is_mended], ["gone", "mended"], "")
    named: Values = {"number": stale["id"], "who": stale["made_by"], "reason": stale["reason"]}
    findings = make_findings(
        "id.stale_correction", stale, stale["table_name"], stale["field"], variant=variant, **named
    )
    return stale["id"].tolist(), findings
