"""Hours, shares, and fuel burnt while a facility stood still."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from inventory.arrays import read_filled
from inventory.findings.model import (
    collect_findings,
    combine_findings,
    find_where,
    make_findings,
    no_findings,
)
from inventory.periods import MONTHS, month_hours, year_hours
from inventory.sources.stacks.facilities import HOURLY_SHARES, MONTHLY_HOURS, MONTHLY_SHARES
from inventory.sources.stacks.fuels import MONTHLY_FUEL
from inventory.validators.combustion.figures import add_all_fuels
from inventory.validators.combustion.slip_notes import propose_values
from inventory.validators.context import Context

_SURVEY = "survey"
_YEARLY_HOURS = ("operating_h", "utility_boiler_h", "industrial_boiler_h")
_SHARE_ROUNDING = 0.025  # twelve shares of 0.08 would be 0.04 short, and are worth a look


@collect_findings
def check_year_hours(context: Context) -> Iterator[pd.DataFrame]:
    year = context.reported.year
    most_h = float(year_hours(year))
    for table, rows in context.reported.tables.items():
        for name, hours in read_filled(rows, _YEARLY_HOURS).items():
            is_over = (hours > most_h) & (hours < np.inf)
            yield find_where(
                is_over, "time.year_hours", rows, table, name, value=hours, year=str(year), most=most_h
            )


@collect_findings
def check_survey_times(context: Context) -> Iterator[pd.DataFrame]:
    rows = context.reported.tables[_SURVEY]
    if not read_filled(rows, ["batch_h", *MONTHLY_HOURS, *MONTHLY_SHARES, *HOURLY_SHARES]):
        return
    day_h = rows["batch_h"] * rows["batches_per_day"]
    # One batch may well last for days.
    too_long = rows[(day_h > 24 * (1 + _SHARE_ROUNDING)) & (rows["batches_per_day"] > 1)]
    months = combine_findings(
        [_check_month_hours(context, rows), _check_shares(rows, MONTHLY_SHARES, "month")]
    )
    # A month that is missing from a sum would be reported again as idle.
    incomplete = months.loc[months["rule"].isin(["time.hours_sum", "time.shares_sum"]), "row_id"]
    idle = _check_idle_fuel(context, rows)
    yield from (months, _check_shares(rows, HOURLY_SHARES, "hour"), idle[~idle["row_id"].isin(incomplete)])
    report = partial(make_findings, "time.day_hours", too_long, _SURVEY, "batch_h")
    yield report(value=rows["batch_h"], count=rows["batches_per_day"], total=day_h)


def _list_months(flags: pd.DataFrame) -> list[str]:
    return [", ".join(str(month) for month in np.array(MONTHS)[row]) for row in flags.to_numpy()]


@collect_findings
def _check_month_hours(context: Context, rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    hours = rows[MONTHLY_HOURS]
    if hours.isna().all(axis=None):
        return
    most = pd.Series(month_hours(context.reported.year), MONTHLY_HOURS, dtype=float)
    over = hours.gt(most)
    is_over = over.any(axis=1)
    first = over[is_over].idxmax(axis=1)
    total, stated = hours.sum(axis=1, min_count=1), rows["operating_h"]
    slack_h = np.fmax(stated * context.settings.checks.balance_tolerance_pct / 100, 12)
    differs = ((total - stated).abs() > slack_h) & ~is_over & ~(hours < 0).any(axis=1) & (stated >= 0)
    value = hours[is_over].to_numpy()[np.arange(len(first)), hours.columns.get_indexer(pd.Index(first))]
    months, limit = _list_months(over[is_over]), first.map(most)
    yield make_findings(
        "time.month_hours", rows[is_over], _SURVEY, first, value=value, most=limit, months=months
    )
    yield make_findings("time.hours_sum", rows[differs], _SURVEY, "operating_h", value=stated, total=total)


@collect_findings
def _check_shares(rows: pd.DataFrame, names: list[str], period: str) -> Iterator[pd.DataFrame]:
    shares = rows[names]
    if shares.isna().all(axis=None):
        return
    total = shares.sum(axis=1, min_count=1).mask((shares < 0).any(axis=1) | shares.eq(np.inf).any(axis=1))
    is_percent = (total / 100 - 1).abs() <= _SHARE_ROUNDING
    field = shares[is_percent].notna().idxmax(axis=1)
    percent = make_findings("unit.percent_shares", rows[is_percent], _SURVEY, field, total=total)
    fractions = [row.dropna().to_dict() for _, row in (shares[is_percent] / 100).round(10).iterrows()]
    differs = ((total - 1).abs() > _SHARE_ROUNDING) & ~is_percent
    first = shares[differs].notna().idxmax(axis=1)
    variant = "" if period == "month" else period
    yield propose_values(percent, fractions)
    yield make_findings("time.shares_sum", rows[differs], _SURVEY, first, variant=variant, total=total)


def _check_idle_fuel(context: Context, rows: pd.DataFrame) -> pd.DataFrame:
    def is_idle(names: list[str]) -> pd.DataFrame:
        """A blank beside filled months is zero, as it is in an export."""
        cells = rows[names].set_axis(MONTHLY_FUEL, axis=1)
        return cells.fillna(0).eq(0) & (cells > 0).any(axis=1).to_numpy()[:, None]

    no_hours, no_share = is_idle(MONTHLY_HOURS), is_idle(MONTHLY_SHARES)
    if not (no_hours | no_share).any(axis=None):
        return no_findings()
    flags = (no_hours | no_share) & (add_all_fuels(context.reported)["monthly_fuel"] > 0)
    flags = flags[flags.any(axis=1)]
    first = flags.to_numpy().argmax(axis=1)
    cell = np.arange(len(flags)), first
    # Fuel from the fuel sheet has no cell on this row, so the idle month's own cell is named.
    has_fuel_cell = rows.loc[flags.index, MONTHLY_FUEL].to_numpy()[cell] > 0
    fuel, hours, share = (np.array(names)[first] for names in (MONTHLY_FUEL, MONTHLY_HOURS, MONTHLY_SHARES))
    field = np.select(
        [has_fuel_cell, no_hours.loc[flags.index].to_numpy()[cell]], [fuel, hours], share
    ).tolist()
    return make_findings("time.idle_fuel", rows.loc[flags.index], _SURVEY, field, months=_list_months(flags))
