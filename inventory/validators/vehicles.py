"""综402: tonnes typed where the form asks for 万吨, and classes against 小计 and 总计."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from inventory.arrays import read_filled
from inventory.findings.model import collect_findings, make_findings
from inventory.sources.areas.totals import NOT_CLASSES, REDUCTIONS, VEHICLE_TABLE
from inventory.validators.combustion.slip_notes import propose_values, scale_values
from inventory.validators.context import Context

_RANKS = {"total": 0, "subtotal": 1}  # the line that an export uses comes first
_MOST_COUNTY_T = 500_000.0
_LEAST_FLEET_KG = 0.02
_ROUNDING_T = 0.5


@collect_findings
def check_vehicles(context: Context) -> Iterator[pd.DataFrame]:
    rows = context.reported.tables[VEHICLE_TABLE]
    if rows.empty:
        return
    rows = rows.assign(vehicle_class=rows["vehicle_class"].fillna("total"))
    fields = context.reported.catalog.tables[VEHICLE_TABLE]
    for name in read_filled(rows, [name for name, field in fields.items() if field.emits]):
        slips = _find_unit_slips(context, rows, name)
        yield slips
        yield _find_wrong_sums(context, rows[~rows["subject_id"].isin(slips["subject_id"])], name)


def _sum_by_district(rows: pd.DataFrame, name: str, lines: list[str] | None) -> "pd.Series[float]":
    """Give each row its district's sum over `lines`, or over its vehicle classes."""
    line = rows["vehicle_class"]
    chosen = line.isin(lines) if lines else ~line.isin(NOT_CLASSES)
    return rows[name].where(chosen).groupby(rows["subject_id"]).transform("sum", min_count=1)


def _find_unit_slips(context: Context, rows: pd.DataFrame, name: str) -> pd.DataFrame:
    subtotal, of_classes = (_sum_by_district(rows, "vehicle_count", lines) for lines in (["subtotal"], None))
    fleet = subtotal.fillna(of_classes)
    is_sum = rows["vehicle_class"].isin(list(_RANKS))
    count = rows["vehicle_count"].fillna(fleet.where(is_sum))
    tonnes = rows[name].where(rows[name].between(0, np.inf, inclusive="neither"))
    each_kg = 1000 * tonnes / count.where(count > 0)
    code = rows["district_code"].fillna("")
    most_t = _MOST_COUNTY_T * np.select([code.str.endswith("0000"), code.str.endswith("00")], [40, 8], 1)
    is_high = (each_kg > context.settings.checks.max_vehicle_kg) & (tonnes > 10)
    is_high |= each_kg.isna() & (tonnes > most_t)
    is_off = is_high | (is_sum & (each_kg < _LEAST_FLEET_KG))
    off = rows.assign(rank=rows["vehicle_class"].map(_RANKS))[is_off]
    off = off.sort_values(["rank", name], ascending=[True, False])
    is_alone = ~off["subject_id"].duplicated(keep=False)
    off = off.drop_duplicates("subject_id")
    mended_t = [scale_values(tonnes[at], 1e-4 if is_high[at] else 1e4) for at in off.index]
    variant = pd.Series(np.select([~is_high, each_kg.isna()], ["low", "size"], ""), rows.index)
    values: dict[str, Any] = {"value": tonnes, "each": each_kg, "count": count, "mended": mended_t}
    findings = make_findings("unit.vehicle_tonnes", off, VEHICLE_TABLE, name, variant=variant, **values)
    # Mending one class of many would leave the district's sum wrong.
    settles = (is_alone[off.index] | off["rank"].notna()).tolist()
    proposals = [{name: t} if ok else {} for t, ok in zip(mended_t, settles, strict=True)]
    return propose_values(findings, proposals)


@collect_findings
def _find_wrong_sums(context: Context, rows: pd.DataFrame, name: str) -> Iterator[pd.DataFrame]:
    rows = rows[~(rows[name] < 0).groupby(rows["subject_id"]).transform("any")]
    classes_t, subtotal_t = _sum_by_district(rows, name, None), _sum_by_district(rows, name, ["subtotal"])
    reductions_t = _sum_by_district(rows, name, REDUCTIONS).fillna(0)
    rounding_t = _ROUNDING_T * rows.groupby("subject_id")[name].transform("count")

    def differs(expected_t: "pd.Series[float]") -> "pd.Series[bool]":
        slack_t = expected_t.abs() * context.settings.checks.balance_tolerance_pct / 100 + rounding_t
        return (rows[name] - expected_t).abs() > slack_t

    wrong_subtotal = (rows["vehicle_class"] == "subtotal") & differs(classes_t)
    # A 总计 that follows from either the classes or 小计 is not at fault.
    net_t = subtotal_t.fillna(classes_t) - reductions_t
    gross_t = classes_t.fillna(subtotal_t)
    wrong_total = (rows["vehicle_class"] == "total") & differs(net_t) & differs(gross_t - reductions_t)
    report = partial(make_findings, "balance.vehicle_sum", table=VEHICLE_TABLE, field=name, value=rows[name])
    yield report(rows[wrong_subtotal], expected=classes_t)
    yield report(rows[wrong_total], variant="total", expected=net_t)
