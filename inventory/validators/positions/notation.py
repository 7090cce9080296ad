"""Positions that are wrong as written. Each rule returns its findings and the index of the rows it explains."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from inventory.arrays import Array, read_numbers
from inventory.findings.model import combine_findings, no_findings
from inventory.forms.catalog import angle_part
from inventory.geo.datum import to_wgs84
from inventory.geo.places import in_china
from inventory.validators.context import Context
from inventory.validators.positions.geography import Floats, is_inside
from inventory.validators.positions.readings import (
    Trial,
    decimals_as_dms,
    keep_fitting,
    make_reading_findings,
    narrow_readings,
    on_axis,
    other_digits,
    summarise_readings,
)
from inventory.validators.positions.rows import (
    AXES,
    LATITUDE,
    LONGITUDE,
    PARTS,
    make_position_findings,
    points,
)

Outcome = tuple[pd.DataFrame, pd.Index]
_BY_COUNT = ("", "one", "several")
# True decimals pass for seconds 6 times in 10, so 20 different ones all do once in 27,000 sheets.
_TELLING_VALUES = 20
_TELLING_SPAN_DEG = 0.01  # within less, the values are not independent


def explain_none(rows: pd.DataFrame) -> Outcome:
    return no_findings(), rows.index[:0]


def check_swapped(rows: pd.DataFrame, context: Context) -> Outcome:
    if not (is_swapped := in_china(*points(rows, AXES[::-1]))).any():
        return explain_none(rows)
    rows = rows[is_swapped]
    proposed = {LONGITUDE: rows[LATITUDE], LATITUDE: rows[LONGITUDE]}
    return make_position_findings("coord.swapped", rows, proposed=proposed), rows.index


def check_off_globe(rows: pd.DataFrame, context: Context) -> Outcome:
    if not (is_off := np.asarray((np.abs(read_numbers(rows, AXES)) > [180, 90]).any(axis=1))).any():
        return explain_none(rows)
    rows = rows[is_off]
    is_longitude = rows[LONGITUDE].abs() > 180
    return make_reading_findings(
        "coord.off_globe",
        summarise_readings(rows, keep_fitting(rows, _restore_decimal_point(rows))),
        is_longitude.map({True: LONGITUDE, False: LATITUDE}),
        _BY_COUNT,
        value=rows[LONGITUDE].where(is_longitude, rows[LATITUDE]),
        limit=is_longitude.map({True: 180, False: 90}),
    ), rows.index


def _restore_decimal_point(rows: pd.DataFrame) -> Iterator[Trial]:
    def within(value: Floats, limit: float) -> Floats:
        return np.asarray(value / 10 ** np.ceil(np.log10(np.abs(value) / limit)).clip(0))

    longitude, latitude = points(rows[AXES].replace([np.inf, -np.inf], np.nan), AXES)
    restored = within(longitude, 180), within(latitude, 90)
    yield restored, LONGITUDE
    # 1123023 may as well be 112°30′23″.
    x, y = (
        np.where(moved == written, written, decimals_as_dms(moved)[0])
        for moved, written in zip(restored, (longitude, latitude), strict=True)
    )
    yield (x, y), LONGITUDE


def check_over_59(rows: pd.DataFrame, context: Context) -> Outcome:
    parts, explained = [], rows.index[:0]
    for axis in AXES:
        for part in ("minutes", "seconds"):
            field = angle_part(axis, part)
            written = rows[field].to_numpy()
            if not (is_wrong := ((written >= 60) | (written < 0)) & ~np.isin(rows.index, explained)).any():
                continue
            wrong = rows[is_wrong]
            # 59.6″ rounded up is still the right place.
            is_rounded = (wrong[field] == 60) & (part == "seconds")
            wrong, rounded = wrong[~is_rounded], wrong[is_rounded]
            fitting = keep_fitting(wrong, _list_valid_angles(wrong, axis, part))
            if len(fitting):
                fitting = narrow_readings(fitting, wrong, rows.drop(wrong.index))
            readings = summarise_readings(wrong, fitting)
            is_in_area = rounded["area"].isna() | is_inside(rounded["area"].to_numpy(), *points(rounded))
            rounded = rounded[is_in_area]
            parts += [
                make_reading_findings("coord.over_59", readings, field, _BY_COUNT, value=wrong[field]),
                make_position_findings("coord.over_59", rounded, field, variant="rounded"),
            ]
            explained = explained.append([wrong.index, rounded.index])
    return combine_findings(parts), explained


def _list_valid_angles(rows: pd.DataFrame, axis: str, part: str) -> Iterator[Trial]:
    yield from other_digits(rows, axis, part)
    field = angle_part(axis, part)
    written = rows[field].to_numpy()
    turned = written % 10 * 10 + written // 10
    change = np.where((turned < 60) & (written % 1 == 0) & (written > 0), turned - written, np.nan)
    yield on_axis(rows, axis, rows[axis].to_numpy() + change / (60 if part == "minutes" else 3600)), field
    # Decimal degrees split over the three cells.
    x, y = (
        rows[[angle_part(one, name) for name in PARTS]].fillna(0).to_numpy() @ np.array([1, 1e-2, 1e-4])
        for one in AXES
    )
    yield (x, y), field


def check_whole_degrees(rows: pd.DataFrame, context: Context) -> Outcome:
    if not (is_whole := (np.array(points(rows, AXES)) % 1 == 0).all(axis=0)).any():
        return explain_none(rows)
    rows = rows[is_whole]
    variant = np.where(rows["outside_m"] > context.settings.checks.district_tolerance_m, "outside", "")
    km = rows["outside_m"] / 1000
    return make_position_findings("coord.whole_degrees", rows, variant=variant, distance_km=km), rows.index


def check_whole_minutes(rows: pd.DataFrame, context: Context) -> Outcome:
    def is_whole(per_degree: int) -> Array:
        values = np.array(points(rows, AXES)) * per_degree
        return np.asarray((np.abs(values - values.round()) < 5e-4).all(axis=0))

    # A short decimal such as 112.5 is whole minutes by arithmetic, not because seconds were left out.
    if not (lacks_seconds := is_whole(60) & ~(_is_decimal(rows) & is_whole(100))).any():
        return explain_none(rows)
    rows = rows[lacks_seconds]
    seconds = angle_part(LONGITUDE, "seconds")
    field = np.where(rows[seconds].notna(), seconds, LONGITUDE)
    return make_position_findings("coord.whole_minutes", rows, field), rows.index


def check_dms_as_decimal(rows: pd.DataFrame, context: Context) -> Outcome:
    rows = rows[_is_decimal(rows)]
    is_far = rows["outside_m"] > context.settings.checks.district_tolerance_m
    if len(rows) * len(AXES) < _TELLING_VALUES and not is_far.any():
        return explain_none(rows)
    (longitude, x_seconds), (latitude, y_seconds) = (decimals_as_dms(one) for one in points(rows, AXES))
    rows = rows.assign(meant_longitude=longitude.round(7), meant_latitude=latitude.round(7))
    rows = rows.assign(x_seconds=x_seconds, y_seconds=y_seconds)
    is_readable = rows[["meant_longitude", "meant_latitude"]].notna().all(axis="columns")
    all_readable = is_readable.groupby(rows["sheet_id"]).transform("all")
    rows = rows.assign(is_far=is_far, all_readable=all_readable)[is_readable & (is_far | all_readable)]
    meant = to_wgs84(*points(rows, ["meant_longitude", "meant_latitude"]), rows["datum"])
    rows = rows.assign(fits=is_inside(rows["area"].to_numpy(), *meant))
    in_sheet = rows["sheet_id"].isin(_find_sheets_in_dms(rows[rows["all_readable"]]))
    # A row that is far outside on both readings has another fault.
    rows = rows.assign(in_sheet=in_sheet)[np.where(rows["is_far"], rows["fits"], in_sheet)]
    return make_position_findings(
        "coord.dms_as_decimal",
        rows,
        variant=np.where(rows["is_far"], "", "sheet"),
        proposed={LONGITUDE: rows["meant_longitude"], LATITUDE: rows["meant_latitude"]},
        meant_longitude=rows["meant_longitude"],
        meant_latitude=rows["meant_latitude"],
        distance_km=rows["outside_m"] / 1000,
    ), rows.index


def _find_sheets_in_dms(rows: pd.DataFrame) -> list[int]:
    sheet = rows["sheet_id"]
    telling = pd.concat(
        rows.loc[rows[seconds] > 0, ["sheet_id", axis]].drop_duplicates()["sheet_id"]
        for axis, seconds in zip(AXES, ("x_seconds", "y_seconds"), strict=True)
    ).value_counts()
    by_sheet = rows[AXES].groupby(sheet)
    is_spread = (by_sheet.max() - by_sheet.min()).max(axis="columns") > _TELLING_SPAN_DEG
    fit_as_written = (rows["outside_m"] == 0) & rows["area"].notna()
    is_no_worse = rows["fits"].groupby(sheet).sum() >= fit_as_written.groupby(sheet).sum()
    is_telling = telling.reindex(is_spread.index) >= _TELLING_VALUES
    return list(is_spread.index[is_telling & is_spread & is_no_worse])


def _is_decimal(rows: pd.DataFrame) -> Array:
    return np.asarray(np.isnan(points(rows, [angle_part(axis, "minutes") for axis in AXES])).all(axis=0))
