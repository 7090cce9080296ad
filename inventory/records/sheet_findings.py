"""Findings about a whole sheet or column. They name no source, and touch all that the sheet holds."""

from typing import Any

import pandas as pd

from inventory.arrays import Array, is_given, mark_firsts, mark_texts, read_columns, take_rows
from inventory.findings.model import make_findings, no_findings
from inventory.loaders.model import Place
from inventory.loaders.unread import UNREAD_TONNES
from inventory.records.reported import Reported

SHEET = ["load_id", "sheet"]


def find_place(reported: Reported, layout_id: Any, field: Any) -> Place | None:
    """Return where a field stands, or else the layout's first column. None for rows that no file gave."""
    layout = reported.layouts.get(layout_id, {})
    return layout.get(field) or min(layout.values(), key=lambda place: place.column, default=None)


def find_on_sheets(
    rule: str, reported: Reported, table: str, rows: pd.DataFrame, field: Any = None, **values: Any
) -> pd.DataFrame:
    """Return one finding for each sheet of `rows`, at the first of them. The arguments are those of `make_findings`."""
    if rows.empty:
        return no_findings()
    own = read_columns(rows, ["load_id", "file", "sheet", "layout_id", "row_number"])
    is_first = mark_firsts(*(own[name] for name in SHEET))
    firsts = take_rows(own, is_first)
    nameless = pd.DataFrame(dict.fromkeys(("subject_id", "source_name", "row_id")), rows.index[is_first])
    findings = make_findings(rule, nameless, table, field, **values)
    places = (
        find_place(reported, *pair) for pair in zip(firsts["layout_id"], findings["field"], strict=True)
    )
    cells = [place and place.cell(row) for place, row in zip(places, firsts["row_number"], strict=True)]
    return findings.assign(
        **{name: firsts[name].tolist() for name in (*SHEET, "file")}, cell=pd.array(cells, dtype="str")
    )


def spread_to_subjects(findings: pd.DataFrame, reported: Reported) -> pd.DataFrame:
    """Repeat each finding on a whole sheet for every source of that sheet, keeping its index.

    Tonnes that were not read leave the sources' other figures sound, so that finding touches none.
    """
    subject_id, table_name, rule = read_columns(findings, ["subject_id", "table_name", "rule"]).values()
    is_of_table = mark_texts(reported.catalog.tables.__contains__, table_name)
    is_of_sheet: Array = ~is_given(subject_id) & is_of_table & (rule != UNREAD_TONNES)
    if not is_of_sheet.any():
        return findings
    parts = [findings[~is_of_sheet]]
    for table, own in findings[is_of_sheet].groupby("table_name"):
        subjects = reported.tables[str(table)][[*SHEET, "subject_id"]].drop_duplicates().set_index(SHEET)
        places = own.drop(columns="subject_id").astype({"load_id": "Int64", "sheet": "str"})
        parts.append(places.join(subjects, on=SHEET))
    return pd.concat(parts).sort_index(kind="stable")
