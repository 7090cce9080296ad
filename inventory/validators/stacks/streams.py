"""Facilities on one stack that give the same flow, and so are taken for one stream of gas."""

import pandas as pd

from inventory.findings.model import make_findings, no_findings
from inventory.records.parts import key_outlet_series
from inventory.sources.stacks.outlets import SURVEY_TABLE
from inventory.sources.stacks.physics import ZERO_CELSIUS_K, normal_flow_nm3_h
from inventory.validators.context import Context

_AGREEING = (0.75, 1.33)


def check_shared_flows(context: Context) -> pd.DataFrame:
    rows = context.reported.tables[SURVEY_TABLE]
    if rows["flow_nm3_h"].count() < 2:
        return no_findings()
    rows = rows[(rows["flow_nm3_h"] > 0) & rows["stack_number"].notna()]
    stream = rows.groupby([key_outlet_series(rows["subject_id"], rows["stack_number"]), "flow_nm3_h"])
    count = stream["flow_nm3_h"].transform("size")
    sizes = stream[["velocity_m_s", "diameter_m", "temperature_c"]].transform("first")
    # A stated velocity may bear out that the flow is the whole stack's.
    implied = normal_flow_nm3_h(
        sizes["velocity_m_s"], sizes["diameter_m"], sizes["temperature_c"] + ZERO_CELSIUS_K
    )
    chosen = rows[(stream.cumcount() == 1) & ~(implied / rows["flow_nm3_h"]).between(*_AGREEING)]
    values = {"count": count, "flow": rows["flow_nm3_h"], "total": rows["flow_nm3_h"] * count}
    return make_findings(
        "balance.shared_flow", chosen, SURVEY_TABLE, "flow_nm3_h", variant="", proposed=None, **values
    )
