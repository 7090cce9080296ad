"""Positions outside their district, and the slips that would explain them."""

import numpy as np
import pandas as pd

from inventory.findings.model import combine_findings, no_findings
from inventory.geo.places import in_china
from inventory.validators.context import Context
from inventory.validators.positions.geography import district_label, locate
from inventory.validators.positions.notation import Outcome, explain_none
from inventory.validators.positions.readings import (
    keep_fitting,
    list_single_slips,
    make_reading_findings,
    narrow_readings,
    summarise_readings,
)
from inventory.validators.positions.rows import (
    LONGITUDE,
    apart_m,
    make_position_findings,
    of_enterprise,
    points,
)


def check_outside(rows: pd.DataFrame, context: Context) -> Outcome:
    districts, tolerance_m = context.districts, context.settings.checks.district_tolerance_m
    if districts is None:
        abroad = rows[~in_china(*points(rows))]
        return make_position_findings("coord.outside_china", abroad), abroad.index
    is_far = rows["outside_m"] > max(tolerance_m, context.settings.checks.border_m)
    if not is_far.any():
        return explain_none(rows)
    far = rows[is_far]
    # A stack beside a centre that is itself misplaced repeats the centre's slip.
    far = far[far["is_centre"] | ~(apart_m(far, of_enterprise(far, far[far["is_centre"]])) <= tolerance_m)]
    readings = narrow_readings(keep_fitting(far, list_single_slips(far)), far, rows[~is_far])
    actual_code, actual = locate(districts, *points(far))
    labels = {code: district_label(districts, code) for code in far["stated"].unique()}
    far = summarise_readings(far, readings).assign(actual=actual, actual_code=actual_code)
    far = far.assign(district=far["stated"].map(labels), distance_km=far["outside_m"] / 1000)
    # In another district, the code may be what is wrong, unless a second position says otherwise.
    is_nowhere = far["actual_code"] == ""
    is_confirmed = far.index.isin(readings.loc[readings["is_confirmed"], "row"])
    is_slip = (far["count"] > 0) & (is_nowhere | is_confirmed)
    is_stated = far["stated"] != ""
    field = far["slipped_field"].fillna(LONGITUDE)
    values = {name: far[name] for name in ("distance_km", "district", "actual", "actual_code")}
    slips = [
        make_reading_findings("coord.digit_slip", far[is_slip & chosen], field, variants, **values)
        for chosen, variants in ((is_stated, ("", "", "several")), (~is_stated, ("", "all", "all_several")))
    ]
    variant = np.select([~is_stated, is_nowhere, far["count"] > 0], ["all", "nowhere", "or_slip"], "")
    wording = values | {"variant": pd.Series(variant, far.index), "candidates": far["candidates"]}
    others = make_position_findings("coord.outside_district", far[~is_slip], field, **wording)
    return combine_findings([*slips, others]), rows.index[is_far]


def check_over_border(rows: pd.DataFrame, context: Context) -> Outcome:
    """A site just outside its district is more likely a border site, or a coarse boundary, than a slip."""
    near = rows[rows["outside_m"] > context.settings.checks.district_tolerance_m]
    if context.districts is None or near.empty:
        return no_findings(), near.index
    labels = {code: district_label(context.districts, code) for code in near["stated"].unique()}
    first = near.sort_values("is_centre", ascending=False, kind="stable").drop_duplicates("subject_id")
    return make_position_findings(
        "coord.border_site",
        first,
        variant=np.where(first["stated"] == "", "all", ""),
        district=first["stated"].map(labels),
        distance_km=first["outside_m"] / 1000,
    ), near.index
