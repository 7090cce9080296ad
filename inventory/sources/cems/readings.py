"""Monitoring rows to each stack's valid hours."""

import re
from typing import Literal

import numpy as np
import pandas as pd

from inventory.findings.model import combine_findings, make_findings
from inventory.forms.stack_readings import CEMS_TABLE
from inventory.records.parts import key_outlet_series
from inventory.sources.cems.flags import AT_TOP, STOPPED, STOPPING, read_flags
from inventory.sources.cems.spikes import find_spikes
from inventory.sources.stacks.editions import MEASURED

FLOW = "flow"
_FIELDS = {
    FLOW: ["flow_nm3_h", "flow_nm3"],
    **{
        one: [f"{one}{ending}" for ending in ("_mg_nm3", "_corrected_mg_nm3", "_kg_h", "_kg")]
        for one in MEASURED
    },
}
_NAMES_AN_OUTLET = re.compile(r"(?i)DA\d+|\d[#＃]|烟囱|排放?口|排气筒")
_IS_INLET = re.compile(r"[入进]口|原烟气|(脱硫|脱硝|除尘|处理|治理)前")
_FILE = ["stack", "load_id"]
_DAY_MIN = 24 * 60
_AMOUNTS = [*(f"{one}_kg" for one in MEASURED), "flow_nm3"]  # of a row's own period


def assign_stacks(rows: pd.DataFrame, stacks: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Add `stack`, the position in `stacks`. A plant's only outlet needs no number if it has one stack."""
    sheets = [rows[name] for name in ("load_id", "sheet", "subject_id")]
    of_sheets = {one: one for one in rows["sheet"].unique() if _NAMES_AN_OUTLET.search(str(one))}
    names = rows["outlet_name"].fillna(rows["sheet"].map(of_sheets).astype("str"))
    rows = rows.assign(
        stack_number=rows["stack_number"]
        .groupby(sheets, dropna=False)
        .ffill()
        .where(names.isna(), rows["stack_number"]),
        outlet_name=names,
    )
    rows = rows[~names.isin([one for one in names.dropna().unique() if _IS_INLET.search(one)])]
    group = rows.groupby(["subject_id", "stack_number", "outlet_name"], dropna=False, sort=False).ngroup()
    named = rows.loc[group.drop_duplicates().sort_values().index]
    own = stacks[["enterprise_id", "stack_number"]].reset_index(drop=True)
    own = own[own["enterprise_id"].isin(named["subject_id"])]
    several = named.groupby("subject_id")["outlet_name"].transform("nunique") > 1
    several |= named["subject_id"].isin(own["enterprise_id"][own["enterprise_id"].duplicated()])
    in_name = named["outlet_name"].str.extract(r"(?i)(DA\d+|\d+(?=[#＃号]))", expand=False)
    number = named["stack_number"].fillna(in_name.fillna(named["outlet_name"]).where(several))
    offered = pd.concat([key_outlet_series(own["enterprise_id"], own["stack_number"]), own["enterprise_id"]])
    offered = offered.drop_duplicates(keep=False)
    wanted = key_outlet_series(named["subject_id"], number).fillna(named["subject_id"])
    position = wanted.map(pd.Series(offered.index, index=offered.to_numpy())).fillna(-1).to_numpy("int64")
    rows = rows.assign(stack=position[group.to_numpy()])
    unknown = make_findings(
        "id.unknown_stack", named[position < 0], CEMS_TABLE, "stack_number", stack=number.fillna("—")
    )
    return rows[rows["stack"] >= 0], unknown


def average_hours(rows: pd.DataFrame, stamp: Literal["start", "end"]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the fields and `stopped`, by stack and hour since 1970: zero while stopped, NaN where not valid."""
    rows = _add_times(rows, stamp)
    meanings, of_flags = read_flags(rows, tuple(_FIELDS))
    late = rows[(rows["hour_of_day"] == 24) & (stamp == "start")].drop_duplicates("stack")
    findings = [
        of_flags,
        make_findings("time.cems_reading", late, CEMS_TABLE, "hour_of_day", variant="hour_24"),
    ]
    readings = {"stopped": pd.Series(False, rows.index)}
    spiked = {channel: pd.Series(False, rows.index) for channel in _FIELDS}
    is_blank = rows[[name for names in _FIELDS.values() for name in names]].isna().all(axis=1).to_numpy()
    is_rival = pd.Series(False, rows.index)
    for channel, name in ((channel, name) for channel, names in _FIELDS.items() for name in names):
        if rows[name].isna().all():
            readings[name] = rows[name]
            continue
        # A mass is worked out from the concentration and the flow, so it shares the faults of both.
        rests_on = [channel, FLOW] if "_kg" in name else [channel]
        meaning = np.max([meanings[one] for one in rests_on], axis=0)
        is_sound = (meaning <= AT_TOP) & ~np.any([spiked[one] for one in rests_on], axis=0)
        counts = _mark_latest(rows, name)
        valid = rows[name].where(counts & is_sound & (rows[name] >= 0))
        at_once = valid.groupby([rows["stack"], rows["minute"]])
        differs = at_once.transform("max") > at_once.transform("min")
        valid, is_rival = valid.mask(differs), is_rival | differs
        if len(judged := valid[meaning != AT_TOP].dropna()):
            is_spike = find_spikes(judged, rows["stack"][judged.index]).reindex(rows.index, fill_value=False)
            findings.append(_report_spikes(rows[is_spike], name))
            valid, spiked[channel] = valid.mask(is_spike), spiked[channel] | is_spike
        is_off = counts & ((meaning == STOPPED) | ((meaning == STOPPING) & is_blank))
        readings[name] = valid.mask(is_off, 0.0) * (rows["rows_an_hour"] if name in _AMOUNTS else 1)
        readings["stopped"] |= is_off
    rivals = rows[is_rival]
    count = rivals.groupby("stack")["stack"].transform("size")
    findings.append(
        make_findings(
            "id.cems_rivals", rivals.drop_duplicates("stack"), CEMS_TABLE, "measured_at", count=count
        )
    )
    return pd.DataFrame(readings).groupby([rows["stack"], rows["hour"]]).mean(), combine_findings(findings)


def _add_times(rows: pd.DataFrame, stamp: str) -> pd.DataFrame:
    """Add the `minute` and `hour` since 1970 and the day's usual `rows_an_hour`, and sort by time."""
    codes, stamps = pd.factorize(rows["measured_at"])
    minute = np.array(stamps.tolist(), dtype="datetime64[m]").astype(np.int64)[codes]
    is_date = minute % _DAY_MIN == 0
    minute += np.where(is_date, (rows["hour_of_day"].fillna(0) * 60).round(), 0).astype(np.int64)
    rows = rows.assign(minute=minute, hour=(minute - (stamp == "end")) // 60)
    # Rows of ten minutes each hold a sixth of the hour's amount, even in an hour that lacks some.
    stamps_an_hour = rows.groupby([*_FILE, "hour"])["minute"].transform("nunique")
    usual = stamps_an_hour.groupby([*(rows[name] for name in _FILE), rows["hour"] // 24]).transform("median")
    return rows.assign(rows_an_hour=usual.round()).sort_values(["stack", "minute"], kind="stable")


def _mark_latest(rows: pd.DataFrame, name: str) -> "pd.Series[bool]":
    """Of the files that give a field by the hour, the later counts. A file of daily means gives no hour."""
    by_file = [rows[one] for one in _FILE]
    gives = rows[name].notna().groupby(by_file).transform("any")
    gives &= (rows["minute"] % _DAY_MIN > 0).groupby(by_file).transform("any")
    return rows["load_id"] == rows["load_id"].where(gives).groupby([rows["stack"], rows["hour"]]).transform(
        "max"
    )


def _report_spikes(spikes: pd.DataFrame, name: str) -> pd.DataFrame:
    count = spikes.groupby("stack")["stack"].transform("size")
    highest = spikes.sort_values(name, ascending=False).drop_duplicates("stack")
    return make_findings("unit.cems_spike", highest, CEMS_TABLE, name, count=count, reading=highest[name])
