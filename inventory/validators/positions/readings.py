"""What a wrong position may have meant. A reading is a row of `row` (the position's index), AXES as they
would be reported, `field` (the cell to change) and perhaps a `note`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import shapely

from inventory.findings.model import combine_findings
from inventory.forms.catalog import angle_part
from inventory.geo.datum import Pair, to_wgs84
from inventory.validators.positions.geography import Floats, distance_m, is_inside
from inventory.validators.positions.rows import (
    AXES,
    EARLIER,
    LATITUDE,
    LONGITUDE,
    make_position_findings,
    of_enterprise,
    points,
)

_LISTED = 6
_CONFIRMING_M = 500  # a third of a minute of arc, so that a witness picks one reading
_LARGEST_DATUM_SHIFT_DEG = 0.02
_ROUNDING = 1e-7  # 112.3 is stored as 112.29999…
Trial = tuple[Pair, Any]  # positions as reported, NaN where there is none, and the field or fields


def keep_fitting(rows: pd.DataFrame, trials: Iterator[Trial]) -> pd.DataFrame:
    """Return the trials that lie in their row's area."""
    areas, datums = rows["area"].to_numpy(), rows["datum"].to_numpy()
    margin = np.array([-1, -1, 1, 1]) * _LARGEST_DATUM_SHIFT_DEG
    west, south, east, north = (shapely.bounds(areas).reshape(-1, 4) + margin).T
    parts = []
    for (longitude, latitude), field in trials if len(rows) else ():
        at = np.flatnonzero((longitude > west) & (longitude < east) & (latitude > south) & (latitude < north))
        at = at[is_inside(areas[at], *to_wgs84(longitude[at], latitude[at], datums[at]))]
        if len(at):
            fields = field if isinstance(field, str) else field[at]
            reading = {"row": rows.index[at], LONGITUDE: longitude[at], LATITUDE: latitude[at]}
            parts.append(pd.DataFrame(reading | {"field": fields}))
    if not parts:
        return pd.DataFrame({"row": rows.index[:0], LONGITUDE: 0.0, LATITUDE: 0.0, "field": ""})
    return pd.concat(parts).round(7).drop_duplicates(["row", *AXES]).reset_index(drop=True)


def narrow_readings(readings: pd.DataFrame, wrong: pd.DataFrame, sound: pd.DataFrame) -> pd.DataFrame:
    """Where a reading agrees with another position of the enterprise, the others are dropped."""
    at = wrong.index.get_indexer(pd.Index(readings["row"]))
    datums, meant = wrong["datum"].to_numpy()[at], points(readings, AXES)
    is_confirmed = np.zeros(len(readings), dtype=bool)
    for longitude, latitude in (points(wrong, EARLIER), of_enterprise(wrong, sound)):
        known = ~np.isnan(longitude[at])
        trial = to_wgs84(meant[0][known], meant[1][known], datums[known])
        is_confirmed[known] |= distance_m(*trial, longitude[at[known]], latitude[at[known]]) <= _CONFIRMING_M
    is_settled = np.isin(at, at[is_confirmed])
    return readings.assign(is_confirmed=is_confirmed)[is_confirmed | ~is_settled]


def on_axis(rows: pd.DataFrame, axis: str, degrees: Floats) -> Pair:
    longitude, latitude = points(rows, AXES)
    return (degrees, latitude) if axis == LONGITUDE else (longitude, degrees)


def other_digits(rows: pd.DataFrame, axis: str, part: str) -> Iterator[Trial]:
    """Each valid value of the minutes or seconds that differs from the written one in one digit."""
    field = angle_part(axis, part)
    written, degrees = rows[field].to_numpy(), rows[axis].to_numpy()
    for place in (10, 1):
        for digit in range(10):
            change = (digit - written // place % 10) * place
            change[(change == 0) | (written + change >= 60) | (written < 0)] = np.nan
            yield on_axis(rows, axis, degrees + change / (60 if part == "minutes" else 3600)), field


def list_single_slips(rows: pd.DataFrame) -> Iterator[Trial]:
    """Other whole degrees, or one other digit after them, as the position was written."""
    bounds = np.floor(shapely.bounds(rows["area"].to_numpy()).reshape(-1, 4))
    for side, axis in enumerate(AXES):
        degrees = rows[axis].to_numpy()
        is_decimal = rows[angle_part(axis, "minutes")].isna().to_numpy()
        field = np.where(is_decimal, axis, angle_part(axis, "degrees"))
        for step in range(int((bounds[:, side + 2] - bounds[:, side]).max()) + 1):
            yield on_axis(rows, axis, bounds[:, side] + step + np.abs(degrees) % 1), field
        for part in ("minutes", "seconds"):
            yield from other_digits(rows, axis, part)
        for place in (0.1, 0.01, 0.001):
            written = np.where(is_decimal, np.floor(degrees / place + _ROUNDING) % 10, np.nan)
            for digit in range(10):
                yield on_axis(rows, axis, degrees + (digit - written) * place), axis


def decimals_as_dms(degrees: Floats) -> tuple[Floats, Floats]:
    """112.3023 as 112°30′23″, NaN where that gives 60 minutes or seconds; and the seconds."""
    whole, rest = np.divmod(np.round(degrees * 10_000, 4), 10_000)
    minutes, seconds = np.divmod(rest, 100)
    return np.where((minutes < 60) & (seconds < 60), whole + minutes / 60 + seconds / 3600, np.nan), seconds


def summarise_readings(rows: pd.DataFrame, readings: pd.DataFrame) -> pd.DataFrame:
    """`rows` with the `count` of their readings, a list as `candidates`, and the first one's `meant_*`.

    `slipped_field` is the cell that all of a row's readings would change, if they agree.
    """
    by_row = readings.groupby("row")
    count = by_row.size().reindex(rows.index, fill_value=0)
    shown = by_row.head(_LISTED)
    notes = shown["note"].tolist() if "note" in shown else [""] * len(shown)
    texts: dict[object, list[str]] = {}
    for row, x, y, note in zip(*(shown[name].tolist() for name in ("row", *AXES)), notes, strict=True):
        texts.setdefault(row, []).append(f"{x:.5f}, {y:.5f}{note}")
    candidates = [
        "; ".join(texts.get(row, ())) + ("; …" if total > _LISTED else "") for row, total in count.items()
    ]
    first = readings.drop_duplicates("row").set_index("row").reindex(rows.index)
    return rows.assign(
        count=count,
        candidates=candidates,
        meant_longitude=first[LONGITUDE],
        meant_latitude=first[LATITUDE],
        slipped_field=first["field"].where(by_row["field"].nunique().reindex(rows.index) == 1),
    )


def make_reading_findings(
    rule: str, rows: pd.DataFrame, field: Any, variants: tuple[str, str, str], **values: Any
) -> pd.DataFrame:
    """Findings for the rows of `summarise_readings`, worded for no reading, one and several. Only one is proposed."""
    meant = {LONGITUDE: rows["meant_longitude"], LATITUDE: rows["meant_latitude"]}
    return combine_findings(
        make_position_findings(
            rule,
            rows[rows["count"].clip(upper=2) == count],
            field,
            variant=variant,
            proposed=meant if count == 1 else None,
            candidates=rows["candidates"],
            **values,
        )
        for count, variant in enumerate(variants)
    )
