"""Positions taken from a map in another datum than the one declared for them."""

import numpy as np
import pandas as pd

from inventory.findings.model import combine_findings, no_findings
from inventory.geo.datum import from_wgs84, to_wgs84
from inventory.validators.context import Context
from inventory.validators.positions.geography import distance_m, is_inside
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
    outside_m,
    points,
)

DATUMS = ("wgs84", "gcj02", "bd09")
_WITNESS = ["witness_longitude_deg", "witness_latitude_deg"]
_SHIFTS_M = (150, 2500)  # a smaller shift cannot be told from the size of a works
_FEWEST_PLANTS = 5
_WITNESSED_SHARE = 0.6
_MENDED_SHARE = 0.8


def check_sheet_datums(rows: pd.DataFrame, context: Context) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One finding for each sheet in another datum, and `rows` with those sheets read in it."""
    if len(rows) < _FEWEST_PLANTS:
        return no_findings(), rows
    found = [_find_sheets_by_witnesses(rows)] if _has_witnesses(rows) else []
    found += [_find_sheets_by_borders(rows)] if (rows["outside_m"] > 0).any() else []
    if not any(map(len, found)):
        return no_findings(), rows
    sheets = pd.concat(found)
    sheets = sheets[~sheets.index.duplicated()]
    members = rows[rows["sheet_id"].isin(sheets.index)]
    datum = members["sheet_id"].map(sheets["likely"])
    reread = members.assign(**dict(zip(WGS84, to_wgs84(*points(members, AXES), datum), strict=True)))
    reread = reread.assign(outside_m=outside_m(reread), datum=datum)
    tolerance_m = context.settings.checks.district_tolerance_m
    hides_error = (members["outside_m"] > tolerance_m) & (reread["outside_m"] <= tolerance_m)
    first = members.drop_duplicates("sheet_id").join(sheets, on="sheet_id")
    is_grave = first["sheet_id"].isin(members.loc[hides_error, "sheet_id"])
    findings = make_position_findings(
        "coord.datum_sheet",
        first,
        LATITUDE,  # the row's own finding, if it has one, is most often at the longitude
        variant=np.where(is_grave, "outside", first["evidence"]),
        **{name: first[name] for name in ("datum", "likely", "plants", "file")},
    )
    return findings, pd.concat([rows.drop(members.index), reread]).sort_index()


def check_plant_datums(rows: pd.DataFrame, context: Context) -> Outcome:
    if not _has_witnesses(rows):
        return explain_none(rows)
    pairs = _pair_with_witnesses(rows)
    pairs = pairs[pairs["gap_m"].between(*_SHIFTS_M)]
    if pairs.empty:
        return explain_none(rows)
    misses_m, match_m = _misses_m(pairs), context.settings.checks.datum_match_m
    pairs = pairs.assign(likely=misses_m.idxmin(axis="columns"))[misses_m.min(axis="columns") <= match_m]
    pairs = pairs.drop_duplicates("row").set_index("row")
    pairs = pairs.join(rows.drop(columns=pairs.columns, errors="ignore"))
    # If a shifted datum was declared, the witness may as well be the one that is mislabelled.
    is_open = pairs["datum"].isin(DATUMS[1:])
    meant = from_wgs84(*to_wgs84(*points(pairs, AXES), pairs["likely"]), pairs["datum"])
    pairs = pairs.assign(meant_longitude=meant[0].round(7), meant_latitude=meant[1].round(7))
    values = {name: pairs[name] for name in ("gap_m", "likely", "datum", "meant_longitude", "meant_latitude")}
    proposed = {LONGITUDE: pairs["meant_longitude"], LATITUDE: pairs["meant_latitude"]}
    settled = make_position_findings("coord.datum", pairs[~is_open], proposed=proposed, **values)
    first_open = pairs[is_open].drop_duplicates("subject_id")
    either = make_position_findings("coord.datum", first_open, variant="either", **values)
    return combine_findings([settled, either]), pairs.index


def _has_witnesses(rows: pd.DataFrame) -> bool:
    """Whether any position has a second one to be compared with."""
    return bool(rows["is_centre"].nunique() > 1 or rows[EARLIER[0]].notna().any())


def _pair_with_witnesses(rows: pd.DataFrame) -> pd.DataFrame:
    """Put each position beside an independent one: a stack's centre, a centre's stacks, an earlier year."""
    rows = rows[["subject_id", "sheet_id", "datum", "is_centre", *AXES, *WGS84, *EARLIER]]
    centres, stacks = rows[rows["is_centre"]], rows[~rows["is_centre"]]
    # The stack nearest the centre speaks for it: one that agrees clears it.
    nearest_first = stacks.iloc[np.argsort(apart_m(stacks, of_enterprise(stacks, centres)), kind="stable")]
    parts = [
        own.assign(row=own.index, gap_m=apart_m(own, witness), **dict(zip(_WITNESS, witness, strict=True)))
        for own, witness in (
            (centres, points(centres, EARLIER)),
            (centres, of_enterprise(centres, nearest_first)),
            (nearest_first, of_enterprise(nearest_first, centres)),
        )
    ]
    pairs = pd.concat(parts, ignore_index=True).dropna(subset="gap_m")
    agrees = pairs["gap_m"] < _SHIFTS_M[0]
    is_cleared = agrees.groupby([pairs["subject_id"], pairs["sheet_id"]]).transform("any")
    return pairs[agrees | ~is_cleared | pairs["is_centre"]]


def _misses_m(pairs: pd.DataFrame) -> pd.DataFrame:
    """How far from its witness each position would lie in each datum."""
    witness = points(pairs, _WITNESS)
    misses = {datum: distance_m(*to_wgs84(*points(pairs, AXES), datum), *witness) for datum in DATUMS}
    return pd.DataFrame(misses, index=pairs.index)


def _find_sheets_by_witnesses(rows: pd.DataFrame) -> pd.DataFrame:
    """Find sheets most of whose plants come at least twice as near their witnesses in one other datum."""
    pairs = _pair_with_witnesses(rows).sort_values("gap_m", ascending=False, kind="stable")
    pairs = pairs[pairs["gap_m"] <= _SHIFTS_M[1]].drop_duplicates(["sheet_id", "subject_id"])
    compared = pairs["sheet_id"].value_counts()
    pairs = pairs[pairs["gap_m"] >= _SHIFTS_M[0]]
    misses_m = _misses_m(pairs)
    nearer = pairs.assign(likely=misses_m.idxmin(axis="columns"))
    nearer = nearer[misses_m.min(axis="columns") < pairs["gap_m"] / 2]
    votes = nearer.groupby(["sheet_id", "likely"]).size().rename("plants").reset_index("likely")
    needed = (compared.reindex(votes.index) * _WITNESSED_SHARE).clip(lower=_FEWEST_PLANTS)
    return votes[votes["plants"].to_numpy() >= needed.to_numpy()].assign(evidence="")


def _find_sheets_by_borders(rows: pd.DataFrame) -> pd.DataFrame:
    """Find sheets whose plants just outside their districts nearly all lie inside in another datum."""
    rows = rows[rows["outside_m"] <= _SHIFTS_M[1]]
    rows = rows[~rows.duplicated(["sheet_id", "subject_id"])]
    before = (rows["outside_m"] > 0).groupby(rows["sheet_id"]).sum()
    before = before[before >= _FEWEST_PLANTS]
    rows = rows[rows["sheet_id"].isin(before.index)]
    outside = {
        datum: ~is_inside(rows["area"].to_numpy(), *to_wgs84(*points(rows, AXES), datum)) for datum in DATUMS
    }
    after = pd.DataFrame(outside, index=rows.index).groupby(rows["sheet_id"]).sum()
    mended = before - after.min(axis="columns")
    sheets = pd.DataFrame({"likely": after.idxmin(axis="columns"), "plants": mended, "evidence": "borders"})
    return sheets[mended >= (before * _MENDED_SHARE).clip(lower=_FEWEST_PLANTS)]
