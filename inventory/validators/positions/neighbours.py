"""Positions against one another: a plant's stacks, its centre, its earlier years and other plants."""

import numpy as np
import pandas as pd

from inventory.arrays import Groups, read_texts
from inventory.findings.model import combine_findings, no_findings
from inventory.validators.context import Context
from inventory.validators.positions.notation import Outcome, explain_none
from inventory.validators.positions.rows import (
    AXES,
    EARLIER,
    LATITUDE,
    LONGITUDE,
    WGS84,
    apart_m,
    make_position_findings,
    of_enterprise,
    points,
)

# A square minute has 3,600 whole seconds: among hundreds of neighbours, a few coincide by chance.
_SHARE_OF_NEIGHBOURS = 0.01


def check_scattered(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Where every stack of a plant is outside its district, their own findings do not show the spread."""
    checks = context.settings.checks
    is_stack = ~rows["is_centre"].to_numpy()
    is_far = rows["outside_m"].to_numpy() > max(checks.district_tolerance_m, checks.border_m)
    by_plant = Groups.by(read_texts(rows["subject_id"]))
    if not (is_lost := is_stack & ~by_plant.spread(by_plant.any(is_stack & ~is_far))).any():
        return no_findings()
    stacks = _add_span(rows[is_lost])
    return _report_stacks_apart(stacks[stacks["span_m"] > checks.site_radius_m])


def check_far_from_plant(rows: pd.DataFrame, context: Context) -> Outcome:
    radius_m = context.settings.checks.site_radius_m
    # Positions within half the radius of their plant's first are all within the radius of each other.
    if (apart_m(rows, of_enterprise(rows, rows)) < radius_m / 2).all():
        return explain_none(rows)
    centres, stacks = rows[rows["is_centre"]], rows[~rows["is_centre"]]
    stacks = stacks.assign(from_centre_m=apart_m(stacks, of_enterprise(stacks, centres)))
    is_borne_out = (stacks["from_centre_m"] <= radius_m).groupby(stacks["subject_id"]).transform("any")
    strays = stacks[is_borne_out & (stacks["from_centre_m"] > radius_m)]

    # With no centre to go by, most of the stacks are taken to be right.
    rest = _add_span(stacks[~is_borne_out])
    distinct = rest.drop_duplicates(["subject_id", *WGS84])
    middles = distinct.groupby("subject_id")[WGS84].median().reset_index()
    rest = rest.assign(from_middle_m=apart_m(rest, of_enterprise(rest, middles)))
    is_near = rest["from_middle_m"] <= radius_m
    votes = is_near[distinct.index].groupby(distinct["subject_id"]).agg(["mean", "size"])
    has_majority = rest["subject_id"].isin(votes.index[(votes["mean"] > 0.5) & (votes["size"] > 2)])
    is_scattered = ~has_majority & (rest["span_m"] > radius_m)
    odd = rest[has_majority & ~is_near]

    agreeing = rest[~is_scattered & is_near]
    centres = centres.assign(gap_m=apart_m(centres, surveyed := of_enterprise(centres, agreeing)))
    centres = centres.assign(stack_longitude=surveyed[0], stack_latitude=surveyed[1]).dropna(subset="gap_m")
    from_centre_km, from_middle_km = strays["from_centre_m"] / 1000, odd["from_middle_m"] / 1000
    survey = {name: centres[name] for name in ("stack_longitude", "stack_latitude")}
    findings = [
        make_position_findings("coord.stack_far", strays, distance_km=from_centre_km),
        make_position_findings("coord.stack_far", odd, variant="siblings", distance_km=from_middle_km),
        _report_stacks_apart(rest[is_scattered]),
        make_position_findings(
            "coord.survey_mismatch", centres, distance_km=centres["gap_m"] / 1000, **survey
        ),
    ]
    explained = strays.index.append([odd.index, rest.index[is_scattered], centres.index])
    return combine_findings(findings), explained


def _add_span(stacks: pd.DataFrame) -> pd.DataFrame:
    """Add `span_m`: from the stack farthest from the plant's first to the one farthest from that."""
    from_first_m = apart_m(stacks, of_enterprise(stacks, stacks))
    ends = stacks.iloc[np.argsort(-from_first_m, kind="stable")]
    from_end_m = pd.Series(apart_m(stacks, of_enterprise(stacks, ends)), stacks.index)
    return stacks.assign(span_m=from_end_m.groupby(stacks["subject_id"]).transform("max"))


def _report_stacks_apart(stacks: pd.DataFrame) -> pd.DataFrame:
    first = stacks.drop_duplicates("subject_id")
    # At the stack's number, since no one position is known to be the wrong one.
    return make_position_findings(
        "coord.stacks_apart", first, "stack_number", distance_km=first["span_m"] / 1000
    )


def check_moved(rows: pd.DataFrame, context: Context) -> Outcome:
    if not context.earlier:
        return explain_none(rows)
    rows = rows.assign(moved_m=apart_m(rows, points(rows, EARLIER)))
    rows = rows[rows["moved_m"] > context.settings.checks.site_radius_m]
    east, north = np.abs(np.subtract(points(rows), points(rows, EARLIER)))
    return make_position_findings(
        "coord.moved",
        rows,
        np.where(east >= north, LONGITUDE, LATITUDE),
        distance_km=rows["moved_m"] / 1000,
        year=rows["earlier_year"],
        earlier_longitude=rows[EARLIER[0]],
        earlier_latitude=rows[EARLIER[1]],
    ), rows.index


def check_shared_spot(rows: pd.DataFrame, context: Context) -> Outcome:
    if len(rows) < context.settings.checks.plants_on_one_spot:
        return explain_none(rows)
    spots = rows[AXES].round(6).assign(subject_id=rows["subject_id"]).drop_duplicates()
    plants = spots.groupby(AXES)[LONGITUDE].transform("size")
    neighbours = spots.groupby([spots[axis] * 60 // 1 for axis in AXES])[LONGITUDE].transform("size")
    fewest = (neighbours * _SHARE_OF_NEIGHBOURS).clip(lower=context.settings.checks.plants_on_one_spot)
    rows = rows.loc[spots.index[plants >= fewest]]
    return make_position_findings("coord.shared_spot", rows, others=plants - 1), rows.index
