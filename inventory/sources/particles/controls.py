"""Which kind of dust control a facility has: by the name that a form gives it, or by what it removes."""

import numpy as np
import pandas as pd

from inventory.loaders.size_fractions import CONTROLS, UNKNOWN
from inventory.records.parts import key_outlet_series
from inventory.records.reported import Reported
from inventory.sources.model import Inventory
from inventory.sources.stacks.dust_controls import recognise_controls, recognise_listed_controls
from inventory.sources.stacks.editions import CONTROL_TABLE, OUTLET_SEPARATOR

# The least removal, in per cent, of each kind. The bounds are ours.
_LEAST_PCT = {"fabric_filter": 99.5, "esp": 97, "scrubber": 90, "cyclone": 30, "none": 0}
_NAME_FIELDS = ("pm_control_name", "pm_control_process")


def infer_controls(generated_t: "pd.Series[float]", emitted_t: "pd.Series[float]") -> "pd.Series[str]":
    """The kind of control that usually removes as much, or UNKNOWN."""
    removed_pct = (100 * (1 - emitted_t / generated_t.where(generated_t > 0))).round(6)
    kinds = np.select([removed_pct >= least for least in _LEAST_PCT.values()], list(_LEAST_PCT), UNKNOWN)
    return pd.Series(kinds, generated_t.index, dtype="str")


def list_named_controls(reported: Reported, inventory: Inventory) -> pd.DataFrame:
    """By facility_id, the `control` and the `name` as written, with that name's cell.

    The survey counts first, then the unit form, then the table of controls. A name may have no `control`.
    """
    facilities = inventory.facilities
    parts = [_list_controls_by_outlet(reported, inventory)]
    for prefix in ("unit_", ""):
        for table, own in facilities.groupby(f"{prefix}table_name"):
            rows = reported.tables[str(table)]
            for field in (one for one in _NAME_FIELDS if one in rows):
                row_id = own[f"{prefix}row_id"].astype("int64")
                names = row_id.map(rows[field]).astype("str").dropna()
                cell = {"table_name": table, "row_id": row_id[names.index], "field": field}
                parts.append(pd.DataFrame({"control": recognise_controls(names), "name": names, **cell}))
    named = pd.concat(parts).reindex(columns=["control", "name", "table_name", "row_id", "field"])
    named = named.iloc[np.argsort(named["control"].notna().to_numpy(), kind="stable")]
    return named.set_axis(named.index.astype("str"))[~named.index.duplicated(keep="last")]


def _list_controls_by_outlet(reported: Reported, inventory: Inventory) -> pd.DataFrame:
    rows = reported.tables[CONTROL_TABLE]
    if rows.empty:
        return pd.DataFrame()
    rows = rows.assign(
        control=recognise_listed_controls(rows),
        stack_number=rows["stack_number"].fillna("").astype("str").str.split(OUTLET_SEPARATOR, regex=True),
    )
    rows = rows.dropna(subset="control").explode("stack_number", ignore_index=True)
    rows["outlet"] = key_outlet_series(rows["subject_id"], rows["stack_number"])
    rows["strength"] = rows["control"].map({kind: rank for rank, kind in enumerate(CONTROLS)})
    outlets = rows.sort_values("strength").drop_duplicates("outlet", keep="last").set_index("outlet")

    sites = inventory.emissions.dropna(subset="facility_id").drop_duplicates("facility_id")
    sites = sites.set_index("facility_id")
    outlet = inventory.facilities["outlet"].reindex(sites.index)
    # Tonnes with no outlet of their own take the commonest control of the outlets that no form describes.
    votes = outlets[~outlets.index.isin(outlet)].groupby(["subject_id", "strength", "control"]).size()
    usual = votes.sort_values(kind="stable").reset_index().groupby("subject_id")["control"].last()
    has_numbers = sites["subject_id"].isin(rows["subject_id"][rows["stack_number"] != ""])
    borrowed = sites["subject_id"].map(usual).where(outlet.isna() | ~has_numbers)
    return outlet.map(outlets["control"]).astype("str").fillna(borrowed).dropna().to_frame("control")
