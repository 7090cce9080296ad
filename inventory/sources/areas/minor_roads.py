"""Q_A = Q − Q_L: minor roads are what the major ones leave of 综402."""

from functools import partial

import pandas as pd

from inventory.findings.model import make_findings
from inventory.sources.areas.totals import VEHICLE_TABLE


def subtract_major_roads(emissions: pd.DataFrame, major: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A road comes out of its district's total or, if that has none, its prefecture's or province's.

    Where a district's total is that of its townships or zones, each gives up its share.
    """
    totals = emissions[(emissions["table_name"] == VEHICLE_TABLE) & emissions["district_code"].notna()]
    key, code = totals["pollutant"] + totals["district_code"], major["district_code"]
    owner = pd.Series(index=major.index, dtype="str")
    for level in (code, code.str[:4] + "00", code.str[:2] + "0000"):
        owner = owner.fillna((major["pollutant"] + level).where(lambda one: one.isin(key)))
    major_t = key.map(major["emission_t"].groupby(owner).sum()).dropna().astype(float)
    totals, key = totals.loc[major_t.index], key[major_t.index]
    total_t = totals["emission_t"].groupby(key).transform("sum")
    short = totals[(total_t < major_t) & ~key.duplicated()]
    report = partial(make_findings, "balance.road_remainder", short, VEHICLE_TABLE, totals["field"])
    findings = report(pollutant=totals["pollutant"], total=total_t, major=major_t)
    left_t = totals["emission_t"] - major_t * (totals["emission_t"] / total_t.where(total_t != 0)).fillna(1)
    emissions = emissions.copy()
    # A negative total is a fault of its own, and stays in view.
    emissions.loc[totals.index, "emission_t"] = left_t.clip(lower=totals["emission_t"].clip(upper=0))
    emissions.loc[totals.index, "basis"] = totals["basis"] + ", less major roads"
    return emissions, findings
