"""Tonnes that cannot pass through their own stack."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from inventory.arrays import Groups, choose, first_given, is_given, keep_positive, read_columns, read_filled
from inventory.findings.model import collect_findings, find_where
from inventory.periods import year_hours
from inventory.pollutants import POLLUTANTS
from inventory.records.parts import key_outlets
from inventory.sources.stacks.outlets import SURVEY_TABLE
from inventory.sources.stacks.physics import ZERO_CELSIUS_K, normal_flow_nm3_h
from inventory.validators.combustion.slip_notes import propose_values
from inventory.validators.context import Context

_SIZES = ["velocity_m_s", "diameter_m", "flow_nm3_h"]


@np.errstate(all="ignore")
@collect_findings
def check_throughput(context: Context) -> Iterator[pd.DataFrame]:
    """Judge each stack by the most gas that its figures allow: the larger flow, and without hours the whole year."""
    rows = context.reported.tables[SURVEY_TABLE]
    cells = read_columns(rows, ["subject_id", "stack_number"], [*_SIZES, "temperature_c", "operating_h"])
    outlet = key_outlets(cells["subject_id"], cells["stack_number"])
    stacks = Groups.by(outlet, choose(is_given(outlet), -1, np.arange(len(rows))))
    velocity_m_s, diameter_m, stated_nm3_h = (keep_positive(cells[name]) for name in _SIZES)
    coolest_k = np.fmax(-stacks.max(-cells["temperature_c"]), 0) + ZERO_CELSIUS_K
    from_velocity = normal_flow_nm3_h(stacks.max(velocity_m_s), stacks.max(diameter_m), coolest_k)
    flow_nm3_h = stacks.spread(np.fmax(from_velocity, stacks.sum(stated_nm3_h)))
    own_h = first_given(keep_positive(cells["operating_h"]), year_hours(context.reported.year))
    stack_h = stacks.spread(stacks.max(own_h))
    filled = read_filled(rows, [name for one in POLLUTANTS.values() for name in (one.emitted, one.rate)])
    for one in (one for one in POLLUTANTS.values() if one.emitted in filled or one.rate in filled):
        emitted_t = filled.get(one.emitted, np.nan)
        own_t = first_given(emitted_t, filled.get(one.rate, np.nan) * own_h / 1000)
        stack_t = stacks.spread(stacks.sum(own_t))
        mg_nm3 = stack_t * 1e9 / (flow_nm3_h * stack_h)
        largest = stacks.find_first(own_t == stacks.spread(stacks.max(own_t)))
        is_found = (mg_nm3 > one.most_mg_nm3) & (stacks.spread(largest) == np.arange(len(rows)))
        field = choose(is_found & is_given(emitted_t), one.emitted, one.rate)
        report = partial(find_where, is_found, "unit.throughput", rows, SURVEY_TABLE, field, what=one.en)
        gas = {"flow": flow_nm3_h.round(), "hours": stack_h}
        yield report(tonnes=stack_t, **gas, concentration=mg_nm3.round(), most=float(one.most_mg_nm3))


def propose_kilograms(context: Context, findings: pd.DataFrame) -> pd.DataFrame:
    """Return the findings as if each were a slip of 1,000. That is a fair guess only for a whole column."""
    rows = context.reported.tables[SURVEY_TABLE]
    cells = zip(findings["row_id"], findings["field"], strict=True)
    return propose_values(findings, [{name: rows[name][row_id] / 1000} for row_id, name in cells])
