"""Holds the monitored tonnes against the reported ones and, if the settings say so, counts them instead."""

from typing import Any

import numpy as np
import pandas as pd

from inventory.arrays import Array
from inventory.findings.model import combine_findings, make_findings, no_findings
from inventory.forms.stack_readings import CEMS_TABLE
from inventory.sectors import KEY_INDUSTRY

LEAST_CAPTURE_PCT = 75  # in every quarter: T/CSES 144-2024, 7.2.1.1
_CLOSE_SHARE, _CLOSE_T = 0.2, 0.5
_MOST_TIMES = 50
_PAIR = ["source_id", "pollutant"]
_FIELD = "measured_at"


def weigh_monitored_tonnes(
    emissions: pd.DataFrame,
    monitored: pd.DataFrame,
    stacks: pd.DataFrame,
    facility_ids: Array,
    *,
    may_count: bool,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the emissions, and a finding for each stack and pollutant of which the readings say something."""
    if monitored.empty:
        return emissions, no_findings()
    own = emissions[emissions["source_id"].isin(monitored["source_id"])]
    named = stacks[["enterprise_id", "source_name", "district_code", "stack_number"]]
    rows = monitored.join(own.groupby(_PAIR)["emission_t"].sum().rename("reported_t"), on=_PAIR)
    rows = rows.join(named.rename(columns={"enterprise_id": "subject_id"}), on="source_id").fillna(
        {"reported_t": 0.0}
    )
    excess_t = rows["monitored_t"] - rows["reported_t"]
    is_far = excess_t.abs() > np.maximum(_CLOSE_SHARE * rows["reported_t"], _CLOSE_T)
    # So great a difference is nearly always a flow in the wrong unit.
    is_absurd = (rows["monitored_t"] / rows["reported_t"].where(rows["reported_t"] > 0)).pipe(
        lambda ratio: (ratio > _MOST_TIMES) | ((ratio < 1 / _MOST_TIMES) & (ratio > 0))
    )
    counts = (
        may_count & ~is_absurd & (rows["capture_pct"].round(6) >= LEAST_CAPTURE_PCT) & ~rows["is_doubted"]
    )
    variants = {
        "counted_far": counts & is_far,
        "counted": counts,
        "": rows["is_whole_year"] & is_far,
        "close": rows["is_whole_year"],
        "part": is_far & (excess_t > 0),
    }
    rows["variant"] = np.select(list(variants.values()), list(variants), "none")
    told = rows[rows["variant"] != "none"]
    values: dict[str, Any] = {
        name: told[name] for name in ("variant", "pollutant", "monitored_t", "reported_t", "filled_days")
    }
    finding = make_findings(
        "balance.cems_tonnes",
        told,
        CEMS_TABLE,
        told["pollutant"].str.lower() + "_mg_nm3",
        stack=told["stack_number"].fillna("—"),
        capture=np.floor(told["capture_pct"].round(6)),
        **values,
    )
    return _replace_tonnes(emissions, rows[counts], facility_ids), combine_findings([finding])


def _replace_tonnes(emissions: pd.DataFrame, counting: pd.DataFrame, facility_ids: Array) -> pd.DataFrame:
    """A stack's facilities keep their shares and their efficiencies. Without any, the first takes all."""
    if counting.empty:
        return emissions
    figures = counting.set_index(_PAIR)[["monitored_t", "reported_t", "row_id"]]
    rows = emissions.join(figures.rename(columns={"row_id": "row_id_new"}), on=_PAIR)
    factor = rows["monitored_t"] / rows["reported_t"].where(rows["reported_t"] > 0)
    scaled = rows.assign(
        emission_t=rows["emission_t"] * factor,
        generated_t=rows["generated_t"] * factor,
        row_id=rows["row_id_new"],
    )[factor.notna()]
    new = counting[counting["reported_t"] <= 0]
    first = new["source_id"] + "/1"
    new = new.assign(
        sector=KEY_INDUSTRY,
        emission_t=new["monitored_t"],
        facility_id=first.where(first.isin(facility_ids), new["source_id"]),
    )
    counted = pd.concat([scaled, new]).assign(basis="monitored", table_name=CEMS_TABLE, field=_FIELD)
    return pd.concat([emissions[rows["monitored_t"].isna()], counted[emissions.columns]])
