"""Findings on rates that have no sound hours to go with them."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from inventory.arrays import Columns, choose_first, is_given, mark_texts
from inventory.findings.model import collect_findings, make_findings
from inventory.periods import year_hours
from inventory.pollutants import POLLUTANTS
from inventory.records.reported import Reported
from inventory.records.sheet_findings import SHEET, find_on_sheets
from inventory.sources.stacks.outlets import SURVEY_TABLE

RULE = "missing.hours"
_ABNORMAL = re.compile("非正常|事故|开停|检修|abnormal|start-?up|emergency", re.IGNORECASE)


@collect_findings
def find_assumed_hours(reported: Reported, facilities: Columns) -> Iterator[pd.DataFrame]:
    """Say where a rate had no hours to go with it. A start-up or a breakdown does not last the year."""
    rates = [
        ((facilities[one.rate] > 0) & ~is_given(facilities.get(one.emitted, np.nan)), one.rate)
        for one in POLLUTANTS.values()
        if one.rate in facilities
    ]
    field, hours = choose_first(*rates), facilities["operating_h"]
    is_abnormal = mark_texts(_ABNORMAL.search, facilities["operation_mode"])
    cases = {
        "abnormal": is_abnormal & (facilities["hours_table"] != SURVEY_TABLE),
        "": ~is_abnormal & ~is_given(hours),
        "daily": ~is_abnormal & (hours > 0) & (hours <= 24),
    }
    for variant, holds in cases.items():
        if not (is_found := holds & is_given(field)).any():
            continue
        rows = reported.tables[SURVEY_TABLE].loc[facilities["row_id"][is_found]]
        if variant == "abnormal":
            yield make_findings(RULE, rows, SURVEY_TABLE, "operating_h", variant=variant)
        else:
            count = rows.groupby(SHEET)["file"].transform("size")
            values = {"variant": variant, "count": count, "hours": float(year_hours(reported.year))}
            yield find_on_sheets(
                RULE, reported, SURVEY_TABLE, rows, pd.Series(field[is_found], rows.index), **values
            )
