"""What a decision on a finding would be about: its key, its fields and their values."""

import json
from dataclasses import dataclass
from typing import Any

import pandas as pd

from inventory.db.corrections import SAME_PLANT
from inventory.db.rows import StoredRows
from inventory.fingerprints import digest
from inventory.forms.catalog import Catalog
from inventory.records.corrections import Overlay, ReportedValues
from inventory.records.locate import find_giving_rows, read_references

_POSITION = ["longitude_deg", "latitude_deg"]


@dataclass(frozen=True)
class Subject:
    key: str  # the same for as long as the finding and its reported values are
    row_id: int | None
    row_key: str | None
    reported: dict[str, Any]  # by the fields that a correction would set
    proposed: dict[str, Any]
    plants: list[list[str]] | None = None  # the two that may be one


def list_subjects(
    findings: pd.DataFrame, stored: StoredRows, values: ReportedValues, catalog: Catalog
) -> list[Subject]:
    found = []
    giving_ids = pd.array(find_giving_rows(read_references(findings), stored), "Int64")
    for finding, row_id in zip(findings.to_dict("records"), giving_ids.tolist(), strict=True):
        proposed = json.loads(given) if isinstance(given := finding["proposed"], str) else given
        proposed = proposed if isinstance(proposed, dict) else {}
        table, field = finding["table_name"], finding["field"]
        if finding["rule"] == SAME_PLANT:
            found.append(Subject(digest(SAME_PLANT, proposed)[:20], None, None, {}, {}, proposed["plants"]))
            continue
        if pd.isna(row_id):
            place = [
                None if pd.isna(finding[name]) else finding[name]
                for name in ("file", "sheet", "subject_id", "message_en")
            ]
            found.append(Subject(digest(finding["rule"], place)[:20], None, None, {}, {}))
            continue
        own = _POSITION if str(field).startswith(("longitude_", "latitude_")) else [field]
        names = [name for name in dict.fromkeys([*proposed] or own) if name in catalog.tables[table]]
        names = [name for name in names if not catalog.tables[table][name].private]
        names = _POSITION if set(names) & set(_POSITION) else names
        row_key, reported = values.keys(table)[row_id], values.of(table, row_id, names)
        key = digest(finding["rule"], table, row_key, str(field), reported)[:20]
        found.append(
            Subject(key, int(row_id), row_key, reported, {n: proposed[n] for n in names if n in proposed})
        )
    return found


def apply_waivers(
    findings: pd.DataFrame, stored: StoredRows, values: ReportedValues, overlay: Overlay, catalog: Catalog
) -> pd.DataFrame:
    """A waived finding stays visible, as information with its reason."""
    is_waiver = overlay.decisions["action"] == "waive"
    if findings.empty or not is_waiver.any():
        return findings
    waivers = overlay.decisions[is_waiver]
    candidates = findings[findings["rule"].isin(waivers["rule"])]
    keys = pd.Series(
        [one.key for one in list_subjects(candidates, stored, values, catalog)],
        index=candidates.index,
        dtype="str",
    )
    return mark_waived(findings, keys, waivers)


def mark_waived(findings: pd.DataFrame, keys: "pd.Series[str]", waivers: pd.DataFrame) -> pd.DataFrame:
    """`keys` are those of some of the findings."""
    latest = waivers.drop_duplicates("finding_key", keep="last").set_index("finding_key")
    waived = keys.to_frame("finding_key").join(latest, on="finding_key", how="inner")
    findings = findings.copy()
    findings.loc[waived.index, "severity"] = "info"
    findings.loc[waived.index, "suggestion_en"] = "Waived by " + waived["made_by"] + ": " + waived["reason"]
    findings.loc[waived.index, "suggestion_zh"] = "已由 " + waived["made_by"] + " 豁免：" + waived["reason"]
    return findings
