"""Says once for each pair of files what the newer replaces, and what only the older still holds."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from inventory.arrays import Columns, to_frame
from inventory.db.rows import StoredRows
from inventory.findings.model import combine_findings, make_findings
from inventory.findings.wording import format_number
from inventory.forms.measures import read_measure
from inventory.loaders.model import Place
from inventory.records.parts import key_outlet_series
from inventory.records.reported import Reported
from inventory.records.versions import REPLACED

_MOST_NAMED = 10
_MUCH_OLDER = pd.Timedelta(days=30)


def gather_overlaps(
    findings: pd.DataFrame, stored: StoredRows, reported: Reported, tonnes_cells: Columns
) -> pd.DataFrame:
    """Turn the findings of the single rows that gave way into one for each pair of files."""
    is_single = findings["rule"] == REPLACED
    if not is_single.any():
        return findings
    cells = to_frame(tonnes_cells)
    pairs = pd.concat(
        _locate_pairs(own, stored.tables[str(table)])
        for table, own in findings[is_single].groupby("table_name")
    )
    # A county's table that a thousand single forms replace gets one finding, and not a thousand.
    many = pairs.groupby("older_id")["newer_id"].transform("nunique") > _MOST_NAMED
    lost = cells[cells["current_t"].isna() & cells["reported_t"].notna()].rename(columns={"row_id": "loser"})
    parts = [findings[~is_single]]
    for _, own in pairs.groupby(["older_id", pairs["newer_id"].mask(many, 0)]):
        first, losers = own.head(1), own[["table_name", "loser"]].drop_duplicates()
        older_id, table = first["older_id"].iloc[0], first["table_name"].iloc[0]
        tonnes = lost.merge(losers).groupby("pollutant")["reported_t"].sum()
        current = reported.tables[table]
        left = current[(current["load_id"] == older_id) & ~current["subject_id"].isin(pairs["subject_id"])]
        names = left.drop_duplicates("subject_id")["source_name"].tolist()
        first = first.assign(source_name=first["source_name"] if own["subject_id"].nunique() == 1 else None)
        values: dict[str, Any] = {
            "count": len(losers),
            "tonnes": ", ".join(f"{name} {format_number(t)} t" for name, t in tonnes.items()) or "0 t",
            "earlier_file": first["older_file"],
            "others": len(names),
            "plants": ", ".join(names[:_MOST_NAMED]) + " …" * (len(names) > _MOST_NAMED),
        }
        parts.append(make_findings(REPLACED, first, table, variant="some_left" if names else "", **values))
        parts += _find_unanswered(own, lost, cells, stored, reported)
        newer_at, older_at = (stored.modified_at[one] for one in (first["newer_id"].iloc[0], older_id))
        newer, older = pd.to_datetime([newer_at or "", older_at or ""], errors="coerce")
        if older - newer > _MUCH_OLDER:
            dates = {"date": newer_at, "earlier_date": older_at, "earlier_file": first["older_file"]}
            parts.append(make_findings("id.older_file", first, table, variant="", proposed=None, **dates))
    return combine_findings(parts)


def _locate_pairs(findings: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    losers = [values["loser"] for values in findings["values"]]
    return findings.assign(
        loser=losers,
        older_id=rows["load_id"][losers].to_numpy(),
        older_file=rows["file"][losers].to_numpy(),
        newer_id=rows["load_id"][findings["row_id"]].to_numpy(),
    )


def _find_unanswered(
    pairs: pd.DataFrame, lost: pd.DataFrame, cells: pd.DataFrame, stored: StoredRows, reported: Reported
) -> Iterator[pd.DataFrame]:
    """Yield an error where tonnes gave way to a blank, to other stacks, or to another kind of dust."""
    key = ["table_name", "subject_id", "pollutant"]
    gone = (
        lost[lost["reported_t"] > 0]
        .drop(columns="subject_id")
        .merge(pairs.drop(columns="field"), on=["table_name", "loser"])
    )
    is_blank = ~pd.MultiIndex.from_frame(gone[key]).isin(
        pd.MultiIndex.from_frame(cells[key][cells["current_t"].notna()])
    )
    for (table, name), own in gone.assign(is_blank=is_blank).groupby(["table_name", "field"]):
        before, after = (stored.tables[str(table)].loc[own[row]] for row in ("loser", "row_id"))
        layouts = list(zip(before["layout_id"], after["layout_id"], strict=True))
        pieces = {
            one: _read_piece(reported.layouts[one].get(str(name))) for pair in set(layouts) for one in pair
        }
        is_other = np.array([bool(pieces[a] and pieces[b] and pieces[a] != pieces[b]) for a, b in layouts])
        # A rate or a concentration answers for tonnes too, and a cell that cannot be read has its own error.
        stated = [
            one
            for one in map(str, after)
            if one.startswith(str(name).partition("_")[0]) and one.endswith(("_h", "_nm3"))
        ]
        problems = stored.problems[
            (stored.problems["table_name"] == table) & (stored.problems["field"] == name)
        ]
        is_unread = own["row_id"].isin(problems["row_id"]).to_numpy()
        is_other |= (
            own["is_blank"].to_numpy()
            & after[stated].isna().all(axis=1).to_numpy()
            & ~is_unread
            & ("stack_number" not in after)
        )
        if "stack_number" in before:
            current = reported.tables[str(table)]
            outlets = key_outlet_series(own["subject_id"], before["stack_number"].set_axis(own.index))
            is_kept = outlets.isna() | outlets.isin(
                key_outlet_series(current["subject_id"], current["stack_number"])
            )
            is_other |= ~is_kept.groupby(own["subject_id"]).transform("any").to_numpy()
        if len(chosen := own[is_other]):
            values = {
                "count": len(chosen),
                "tonnes": chosen["reported_t"].sum(),
                "earlier_file": chosen["older_file"],
            }
            yield make_findings(
                REPLACED, chosen.head(1), table, name, variant="lost", proposed=None, **values
            )


def _read_piece(place: Place | None) -> str:
    measure = read_measure((place.header,)) if place and place.header else None
    return measure.piece if measure else ""
