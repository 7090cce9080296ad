"""Where two rows say the same thing, decides which one counts and says so."""

from collections.abc import Mapping
from functools import partial

import pandas as pd

from inventory.arrays import Groups, read_texts
from inventory.findings.model import combine_findings, make_findings, no_findings
from inventory.forms.model import ENTERPRISE_IDENTIFIERS
from inventory.loaders.model import Layout
from inventory.pollutants import POLLUTANTS

REPLACED = "id.replaced"
LENDER = "lender_of_"  # before a field's name: the column with the row that gave it, where another did
NOT_CONTENT = ["load_id", "file", "sheet", "row_number", "layout_id"]


def is_older(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Rows whose subject also stands in a file loaded later."""
    load_id, by_subject = rows["load_id"].to_numpy(), Groups.by(read_texts(rows["subject_id"]))
    return pd.Series(load_id < by_subject.spread(by_subject.max(load_id)), rows.index)


def drop_replaced(
    rows: pd.DataFrame, table: str, older: "pd.Series[bool]"
) -> tuple[pd.DataFrame, pd.DataFrame]:
    if not older.any():
        return rows, no_findings()
    return rows[~older], pair_with_winners(rows[older], rows[~older], table)


def pair_with_winners(losers: pd.DataFrame, kept: pd.DataFrame, table: str) -> pd.DataFrame:
    """Return a finding for each row that gave way, at the row that counts. They are gathered by file later."""
    winners = (
        kept[["subject_id", "source_name"]]
        .assign(row_id=kept.index)
        .drop_duplicates("subject_id", keep="last")
    )
    pairs = losers[["subject_id"]].assign(loser=losers.index).merge(winners, on="subject_id")
    return make_findings(REPLACED, pairs, table, loser=pairs["loser"])


def drop_duplicates(rows: pd.DataFrame, table: str, keys: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The first of a file's repeated rows counts. A repeat that says anything new is an error."""
    repeated = keys.duplicated()
    if not repeated.any():
        return rows, no_findings()
    keys = keys[keys.duplicated(keep=False)]
    first_ids = keys.index.to_series().groupby([keys[name] for name in keys], dropna=False).transform("first")
    involved, firsts = rows.loc[keys.index], rows.loc[first_ids].set_axis(keys.index)
    said = involved.drop(columns=[*NOT_CONTENT, *ENTERPRISE_IDENTIFIERS, "source_name"], errors="ignore")
    is_copy = said.duplicated() | (said.isna() | said.eq(firsts[said.columns]).fillna(False)).all(axis=1)
    is_repeat, first_row = repeated[keys.index], firsts["row_number"].astype("str")
    report = partial(make_findings, "id.duplicate", table=table, first_row=first_row)
    findings = report(involved[is_repeat & is_copy], variant="copy"), report(involved[is_repeat & ~is_copy])
    return rows[~repeated], combine_findings(findings)


def merge_detail_rows(rows: pd.DataFrame, key: "pd.Series[str]") -> pd.DataFrame:
    """Later exports give an enterprise's particulars and its emissions in separate tables.

    A row with no emissions therefore fills the blanks of the row that has them, and never replaces it.
    `detail_row_id` names that row.
    """
    emits = rows[[one.emitted for one in POLLUTANTS.values()]].notna().any(axis=1)
    is_detail = ~emits & key.isin(key[emits])
    if not is_detail.any():
        return rows
    latest = key[is_detail].drop_duplicates(keep="last")
    detail_id = key[~is_detail].map(pd.Series(latest.index, index=latest.to_numpy())).astype("Int64")
    details = rows.drop(columns=NOT_CONTENT).reindex(detail_id.to_numpy(float)).set_axis(detail_id.index)
    return rows[~is_detail].fillna(details).copy().assign(detail_row_id=detail_id)


def merge_pollutant_tables(
    rows: pd.DataFrame, plant: "pd.Series[str]", layouts: Mapping[int, Layout], table: str
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Make one row of a plant's rows in tables of different pollutants. Each comes from the latest that has it.

    The row of the first pollutant stays, and borrows the others. Rows of one file that overlap are left as they are.
    """
    held = pd.DataFrame(
        {
            one.emitted: {key: one.emitted in layout for key, layout in layouts.items()}
            for one in POLLUTANTS.values()
        }
    )
    has = held.reindex(rows["layout_id"]).set_axis(rows.index)
    plant = plant[rows.index]
    kind = has.groupby(list(has)).ngroup()
    overlaps = (has.groupby([plant, rows["load_id"]]).transform("sum") > 1).any(axis=1)
    is_mixed = (kind.groupby(plant).transform("nunique") > 1) & ~overlaps.groupby(plant).transform("any")
    mixed = rows[is_mixed & has.any(axis=1).groupby(plant).transform("all")].sort_values(
        "load_id", kind="stable"
    )
    if mixed.empty:
        return rows, no_findings()
    ids = mixed.index.to_series()
    givers = pd.DataFrame({name: ids[has[name][ids]].groupby(plant).last() for name in has}).astype("Int64")
    kept = givers.bfill(axis=1).iloc[:, 0].astype("int64")
    merged = rows.drop(ids.index.difference(pd.Index(kept))).copy()
    for one in POLLUTANTS.values():
        lent = givers[one.emitted][(givers[one.emitted] != kept).fillna(False)].astype("int64")
        for name in {one.emitted, one.generated} & set(rows) if len(lent) else ():
            merged.loc[kept[lent.index], name] = rows.loc[lent, name].to_numpy()
            merged[LENDER + name] = pd.Series(lent.to_numpy(), kept[lent.index].to_numpy(), dtype="Int64")
    # Where tables share a pollutant, the later has replaced the earlier.
    shared = has.loc[ids].groupby(plant).transform("sum").gt(1) & has.loc[ids]
    rivals = mixed[shared.any(axis=1)]
    is_loser = rivals.duplicated("subject_id", keep="last")
    return merged, pair_with_winners(rivals[is_loser], rivals[~is_loser], table)


def list_lenders(rows: pd.DataFrame) -> dict[tuple[int, str], int]:
    """Return, by row and field, the other row that gave the value."""
    return {
        (int(row_id), name.removeprefix(LENDER)): int(lender)
        for name in rows.columns.tolist()
        if name.startswith(LENDER)
        for row_id, lender in zip(rows[name].dropna().index, rows[name].dropna(), strict=True)
    }
