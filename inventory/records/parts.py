"""Which rows of an enterprise's units, boilers and stacks count, where tables overlap or repeat themselves."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np
import pandas as pd

from inventory.arrays import Array, Groups, join_texts, map_texts, read_texts
from inventory.findings.model import combine_findings, make_findings, no_findings
from inventory.forms.model import ENTERPRISE_IDENTIFIERS
from inventory.loaders.model import Layout
from inventory.loaders.totals import COUNTED_TWICE
from inventory.pollutants import POLLUTANTS
from inventory.records.versions import NOT_CONTENT, drop_replaced, is_older, pair_with_winners

_ORNAMENT = re.compile(r"\s+|(?<![\d.])0+(?=\d)|^#|(?<=\d)[#号]?(?:烟囱|排气筒|排放口)?$")
LABELS = ["stack_number", "unit_number", "facility_name"]
_OF_THE_OUTLET = ["height_m", "diameter_m", "velocity_m_s", "flow_nm3_h", "temperature_c"]
_OF_THE_OUTLET += [f"{datum}{axis}" for datum in ("", "wgs84_") for axis in ("longitude_deg", "latitude_deg")]


def key_outlets(subject_id: Array, stack_number: Array) -> Array:
    """One key for `da001` and `DA 1`, or for `1`, `01`, `1#` and `1号烟囱`."""

    def reduce_number(written: object) -> str:
        return ":" + _ORNAMENT.sub("", unicodedata.normalize("NFKC", str(written)).upper())

    return join_texts(subject_id, map_texts(reduce_number, stack_number))


def key_outlet_series(subject_id: "pd.Series[str]", stack_number: "pd.Series[str]") -> "pd.Series[str]":
    """As `key_outlets`, for two columns of the same rows."""
    return pd.Series(
        key_outlets(read_texts(subject_id), read_texts(stack_number)), subject_id.index, dtype="str"
    )


def reduce_labels(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with one spelling of each label, so that 1号锅炉 on stack 01 is 1#锅炉 on stack 1."""
    return rows.assign(
        **{
            name: key_outlet_series(rows["subject_id"], rows[name].str.replace(r"[#＃号]", "", regex=True))
            for name in LABELS
            if name in rows and rows[name].notna().any()
        }
    )


def drop_replaced_parts(
    rows: pd.DataFrame, table: str, layouts: Mapping[int, Layout]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A later table replaces an enterprise's rows, but for the pollutants that it has no columns for."""
    older = is_older(rows)
    if not older.any():
        return rows, no_findings()
    rows, stays, loses = rows.copy(), pd.Series(False, rows.index), pd.Series(False, rows.index)
    for one in POLLUTANTS.values():
        names = [name for name in (one.emitted, one.rate, one.concentration) if name in rows]
        if not (is_given := rows[names].notna().any(axis=1) & older).any():
            continue
        # A printed form, whose places have no header, has a line for every pollutant whether or not it is filled.
        having = [
            key
            for key, layout in layouts.items()
            if layout.keys() & names or not any(place.header for place in layout.values())
        ]
        latest = (
            rows["load_id"].where(rows["layout_id"].isin(having)).groupby(rows["subject_id"]).transform("max")
        )
        is_replaced = rows["load_id"] < latest
        rows.loc[is_replaced, [name for name in (*names, one.generated) if name in rows]] = np.nan
        stays, loses = stays | (is_given & ~is_replaced), loses | (is_given & is_replaced)
    if "stack_number" in rows:  # what the later table says of an outlet holds for the rows that stay
        outlet = key_outlet_series(rows["subject_id"], rows["stack_number"])
        for name in (name for name in _OF_THE_OUTLET if name in rows):
            rows.loc[stays & outlet.isin(outlet[~older & rows[name].notna()].dropna()), name] = np.nan
    in_part = pair_with_winners(rows[stays & loses], rows[~older], table)
    rows, whole = drop_replaced(rows, table, older & ~stays)
    return rows, combine_findings([whole, in_part])


def drop_copied_parts(rows: pd.DataFrame, table: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Drop the rows that repeat a named facility's, or those of another sheet. Unnamed ones may be twin units."""
    together = Groups.by(read_texts(rows["subject_id"]), rows["load_id"].to_numpy())
    if not (has_company := together.spread(together.sizes > 1)).any():
        return rows, no_findings()
    ignored = {*NOT_CONTENT, *ENTERPRISE_IDENTIFIERS, "source_name"} - {"load_id"}
    is_filled = rows.notna().to_numpy()[has_company].any(axis=0)
    content = rows.loc[has_company, is_filled & ~rows.columns.isin(ignored)]
    kind = pd.util.hash_pandas_object(reduce_labels(content), index=False)
    if not kind.duplicated().any():
        return rows, no_findings()
    own = rows.loc[content.index]
    first = own[["sheet", "row_number"]].groupby(kind).transform("first")
    is_labelled = own.reindex(
        columns=[*LABELS[1:], "utility_boiler_number", "industrial_boiler_number"]
    ).notna()
    is_copy = kind.duplicated() & (is_labelled.any(axis=1) | (own["sheet"] != first["sheet"]))
    first_row = (first["sheet"] + " ").where(own["sheet"] != first["sheet"], "") + first["row_number"].astype(
        "str"
    )
    findings = [make_findings("id.duplicate", own[is_copy], table, variant="copy", first_row=first_row)]
    masses = [name for one in POLLUTANTS.values() for name in (one.emitted, one.rate) if name in content]
    on_one_stack = kind.duplicated() & ~is_copy & own.reindex(columns=LABELS)["stack_number"].notna()
    if len(doubtful := own[on_one_stack & (own[masses] > 0).any(axis=1)]):
        zeros = {name: doubtful[name] * 0 for name in masses if doubtful[name].notna().all()}
        field = (doubtful[masses] > 0).idxmax(axis=1)
        findings.append(
            make_findings(COUNTED_TWICE, doubtful, table, field, proposed=zeros, first_row=first_row)
        )
    return rows.drop(own.index[is_copy]), combine_findings(findings)
