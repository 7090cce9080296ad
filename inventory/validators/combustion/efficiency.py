"""Percentages typed as fractions, and a control's stated efficiency against the tonnes."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from inventory.arrays import read_filled
from inventory.findings.model import collect_findings, make_findings
from inventory.sources.stacks.physics import removal_pct
from inventory.validators.combustion.figures import POLLUTANTS
from inventory.validators.combustion.ratios import ROUNDING_T
from inventory.validators.context import Context

_NEVER_BELOW_ONE = ("removal_pct", "_uptime_pct", "coal_ash_pct", "coal_volatiles_pct", "coal_carbon_pct")
_LEAST_UPTIME_PCT = 90.0  # allowed for where none is stated
_TRIFLING_PCT = 5.0


def _implied_pct(rows: pd.DataFrame, pollutant: str) -> "pd.Series[float]":
    tonnes = rows.reindex(columns=[f"{pollutant}_generated_t", f"{pollutant}_emitted_t"])
    implied_pct: pd.Series[float] = removal_pct(tonnes.iloc[:, 0], tonnes.iloc[:, 1])
    return implied_pct


@collect_findings
def check_fractions(context: Context) -> Iterator[pd.DataFrame]:
    for table, rows in context.reported.tables.items():
        names = [name for name in context.reported.catalog.tables[table] if name.endswith(_NEVER_BELOW_ONE)]
        for name in read_filled(rows, names):
            is_fraction = rows[name].between(0, 1, inclusive="right")
            if name.endswith(("_removal_pct", "_uptime_pct")):  # unless the tonnes bear it out
                is_fraction &= ~(_implied_pct(rows, name.partition("_")[0]).abs() < _TRIFLING_PCT)
            percent = (rows[name] * 100).round(8)
            chosen = rows.loc[is_fraction, ["subject_id", "source_name"]]
            report = partial(make_findings, "unit.fraction", chosen, table, name, variant="percent")
            yield report(proposed={name: percent}, value=rows[name], percent=percent)


@collect_findings
def check_efficiency(context: Context) -> Iterator[pd.DataFrame]:
    for table, rows in context.reported.tables.items():
        for pollutant in POLLUTANTS:
            name = f"{pollutant}_removal_pct"
            if name not in rows or f"{pollutant}_generated_t" not in rows or rows[name].isna().all():
                continue
            stated, implied = rows[name].where(rows[name].between(0, 100)), _implied_pct(rows, pollutant)
            uptime = rows[f"{pollutant}_control_uptime_pct"].fillna(_LEAST_UPTIME_PCT)
            rounding_pct = 100 * ROUNDING_T / rows[f"{pollutant}_generated_t"]
            slack = context.settings.checks.removal_tolerance_pct + rounding_pct
            differs = (implied > stated + slack) | (implied < stated * uptime / 100 - slack)
            chosen = rows[differs & implied.between(0, 100) & uptime.between(0, 100)]
            values: dict[str, Any] = {"stated": stated, "implied": implied.round(1)}
            values |= {stage: rows[f"{pollutant}_{stage}_t"] for stage in ("generated", "emitted")}
            yield make_findings("balance.efficiency", chosen, table, name, **values)
