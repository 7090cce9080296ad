"""Each monitored stack's mean day (handbook 3.3.2 (3) 6) (B)) and, where its readings cover the year, its hours."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd

from inventory.arrays import is_given, read_texts
from inventory.findings.model import combine_findings, make_findings, no_findings
from inventory.forms.stack_readings import CEMS_TABLE
from inventory.geo.datum import Floats
from inventory.periods import HOURS, MONTHS, month_hours, year_hours
from inventory.sources.cems.gaps import fill_year
from inventory.sources.cems.readings import FLOW, assign_stacks, average_hours
from inventory.sources.model import NO_HOURLY_RECORDS, OTHER_POLLUTANTS
from inventory.sources.stacks.editions import MEASURED

FEWEST_DAYS = 3
_MASS, _GAS = "CEMS mass flow", "CEMS gas flow"
_LEAST_SEEN_SHARE = 0.25
_MOST_APART = 10  # kg/h may be worked out from the corrected concentration, but that differs far less
_TONNES = [
    "source_id",
    "pollutant",
    "monitored_t",
    "is_whole_year",
    "capture_pct",
    "filled_days",
    "is_doubted",
]


@dataclass(frozen=True)
class Monitored:
    # By source_id: the shares of hours 0-23, their `origin`, and the `row_id` of a first reading.
    days: pd.DataFrame
    hourly_records: pd.DataFrame  # as in `Inventory`
    month_shares: pd.DataFrame
    tonnes: pd.DataFrame  # _TONNES and row_id; unless is_whole_year, those of the valid hours alone


_NOTHING = Monitored(pd.DataFrame(), NO_HOURLY_RECORDS, pd.DataFrame(), pd.DataFrame())


def read_monitoring(
    rows: pd.DataFrame, stacks: pd.DataFrame, year: int, stamp: Literal["start", "end"]
) -> tuple[Monitored, pd.DataFrame]:
    if not (is_dated := is_given(read_texts(rows["measured_at"]))).any():
        return _NOTHING, no_findings()
    rows, unknown = assign_stacks(rows[is_dated], stacks)
    if rows.empty:
        return _NOTHING, unknown
    hourly, of_readings = average_hours(rows, stamp)
    firsts = rows.drop_duplicates("stack").rename_axis("row_id").reset_index().set_index("stack")
    firsts = firsts.assign(
        source_id=stacks.index[firsts.index], number=stacks["stack_number"].to_numpy()[firsts.index]
    )
    candidates, ratio = _list_candidates(hourly)
    doubted = ratio[(ratio > _MOST_APART) | (ratio < 1 / _MOST_APART)].dropna()
    is_trace = _find_traces(candidates)
    shaping = candidates | {_MASS: candidates[_MASS].mask(is_trace.reindex(hourly.index, level="stack"))}
    days = pd.concat([_day_shares(values).assign(origin=name) for name, values in shaping.items()])
    days = days[~days.index.duplicated()].join(firsts["row_id"])
    records: dict[tuple[str, str], Floats] = {}
    tonnes = []
    for stack, in_year in _spread_over_year(pd.concat(candidates | {"": hourly[["stopped"]]}, axis=1), year):
        source_id = firsts["source_id"][stack]
        own, figures = _fill_stack(in_year, year)
        traces = [name.upper() for name in MEASURED if is_trace[name][stack] and OTHER_POLLUTANTS in own]
        records |= {(source_id, name): values for name, values in own.items() if name not in traces}
        tonnes += [(source_id, *one, stack in doubted.index, firsts["row_id"][stack]) for one in figures]
    hourly_records = (
        pd.DataFrame(records.values(), pd.MultiIndex.from_tuples(records)) if records else NO_HOURLY_RECORDS
    )
    lacking, apart = firsts.drop(days.index), firsts.loc[doubted.index]
    in_other_year = firsts[
        ~rows["measured_at"].str.startswith(str(year)).groupby(rows["stack"]).any()[firsts.index]
    ]
    report = partial(make_findings, table=CEMS_TABLE, field="measured_at")
    findings = [
        report("time.cems_reading", in_other_year, variant="other_year", year=str(year)),
        report("missing.cems_hours", lacking, stack=lacking["number"], days=FEWEST_DAYS),
        report("unit.cems_flow", apart, field="flow_nm3_h", stack=apart["number"], times=doubted),
    ]
    others = {source_id: values for (source_id, name), values in records.items() if name == OTHER_POLLUTANTS}
    monitored = Monitored(
        days.set_axis(stacks.index[days.index]),
        hourly_records,
        pd.DataFrame([sum_months(one, year) for one in others.values()], list(others), list(MONTHS)),
        pd.DataFrame(tonnes, columns=[*_TONNES, "row_id"]),
    )
    return monitored, combine_findings([unknown, of_readings, *findings])


def sum_months(hourly: Floats, year: int) -> Floats:
    """Return each month's share of a year of hours."""
    shares: Floats = np.add.reduceat(hourly, np.cumsum([0, *month_hours(year)[:-1]])) / hourly.sum()
    return shares


def _list_candidates(hourly: pd.DataFrame) -> tuple[dict[str, pd.DataFrame], "pd.Series[float]"]:
    """Return what a pattern may follow, the best first; and by stack, the stated mass over the one worked out."""

    def select(ending: str) -> pd.DataFrame:
        return hourly[[f"{one}{ending}" for one in MEASURED]].set_axis(list(MEASURED), axis="columns")

    flow_nm3_h, measured = hourly["flow_nm3_h"].fillna(hourly["flow_nm3"]), select("_mg_nm3")
    worked_kg_h, stated_kg_h = measured.mul(flow_nm3_h, axis=0) / 1e6, select("_kg_h").fillna(select("_kg"))
    ratios = (stated_kg_h.where(stated_kg_h > 0) / worked_kg_h.where(worked_kg_h > 0)).median(axis=1)
    mass_kg_h = worked_kg_h.fillna(stated_kg_h)
    is_monitored = mass_kg_h.notna().groupby(level="stack").transform("any")
    candidates = {
        _MASS: mass_kg_h.mask(is_monitored.mul(flow_nm3_h == 0, axis=0) & mass_kg_h.isna(), 0.0),
        _GAS: flow_nm3_h.to_frame(FLOW),
        "CEMS concentration": measured,
        "CEMS corrected concentration": select("_corrected_mg_nm3"),
    }
    return candidates, ratios.groupby(level="stack").median()


def _find_traces(candidates: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """By stack and pollutant, whether it nearly always reads zero while gas flows. Its few readings show no pattern."""
    running = candidates[_MASS].where(candidates[_GAS][FLOW] > 0, axis=0)
    return (
        running.gt(0).groupby(level="stack").sum()
        < _LEAST_SEEN_SHARE * running.groupby(level="stack").count()
    )


def _spread_over_year(hourly: pd.DataFrame, year: int) -> Iterator[tuple[int, pd.DataFrame]]:
    """Yield each stack that has readings dated in the year, with a row for each of its hours."""
    first = int(np.datetime64(f"{year}-01-01", "h").astype(np.int64))
    for stack in hourly.index.unique("stack"):
        own = hourly.loc[stack].reindex(range(first, first + year_hours(year)))
        if own.notna().any(axis=None):
            yield int(stack), own


def _fill_stack(
    hourly: pd.DataFrame, year: int
) -> tuple[dict[str, Floats], list[tuple[str, float, bool, float, int]]]:
    """Return the stack's hourly records by pollutant, and what its readings say of each one's tonnes."""
    is_stopped, records, tonnes = hourly["", "stopped"].to_numpy() == 1, {}, []
    for origin, name in hourly.columns.to_numpy()[:-1]:
        values, code = hourly[origin, name].to_numpy(), OTHER_POLLUTANTS if name == FLOW else name.upper()
        if np.isnan(values).all() or (origin != _MASS and (code in records or OTHER_POLLUTANTS in records)):
            continue
        filled = fill_year(values, is_stopped, year)
        if filled and filled.hourly.any():
            records[code] = filled.hourly
        if origin == _MASS and filled:
            tonnes.append((code, filled.hourly.sum() / 1000, True, filled.capture_pct, filled.filled_days))
        elif origin == _MASS:
            tonnes.append((code, np.nansum(values) / 1000, False, np.nan, 0))
    if records and OTHER_POLLUTANTS not in records:
        records[OTHER_POLLUTANTS] = np.sum([one / one.sum() for one in records.values()], axis=0)
    return records, tonnes


def _day_shares(hourly: pd.DataFrame) -> pd.DataFrame:
    """The mean day of the channels that have enough readings, summed. A mean is not lowered by gaps."""
    stack, hour = (hourly.index.get_level_values(name) for name in ("stack", "hour"))
    by_hour = hourly.groupby([stack, hour % 24])
    is_covered = (by_hour.count() >= FEWEST_DAYS).groupby(level="stack").transform("sum") == len(HOURS)
    day = by_hour.mean().where(is_covered).sum(axis=1).unstack().reindex(columns=list(HOURS))
    day = day[day.sum(axis=1) > 0]
    return day.div(day.sum(axis=1), axis=0).rename_axis(columns=None)
