"""The frame that the coord rules work on: a row for each reported position, whatever its table."""

from typing import Any

import numpy as np
import pandas as pd
import shapely

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    choose,
    find,
    first_given,
    read_numbers,
    read_texts,
    repeat,
    stack_rows,
    take,
    to_frame,
)
from inventory.findings.model import make_findings
from inventory.forms.catalog import angle_part
from inventory.geo.datum import Pair
from inventory.geo.places import in_china
from inventory.records.current import BASE_TABLE
from inventory.validators.context import Context
from inventory.validators.positions.geography import Floats, distance_m, distance_outside_m, is_inside

LONGITUDE, LATITUDE = "longitude_deg", "latitude_deg"
AXES = [LONGITUDE, LATITUDE]
WGS84 = ["wgs84_longitude_deg", "wgs84_latitude_deg"]
EARLIER = ["earlier_longitude_deg", "earlier_latitude_deg"]
PARTS = ("degrees", "minutes", "seconds")


def reported_positions(context: Context) -> pd.DataFrame:
    """Besides the reported columns, a row has:

    `stated`, its enterprise's district code (empty if that has no boundary); `area`, the shape in which it
    should lie (None with no boundary file); `sheet_id`; and for a centre, EARLIER and `earlier_year`.
    """
    numbers = [*AXES, *WGS84, *(angle_part(axis, part) for axis in AXES for part in PARTS)]
    texts = ["subject_id", "source_name", "stack_number", "file", "sheet", "datum"]
    tables = context.reported.tables
    placed = dict.fromkeys([BASE_TABLE, *(name for name, rows in tables.items() if LONGITUDE in rows)])
    rows = stack_rows([context.reported.pick(name, texts, numbers) for name in placed])
    rows["is_centre"] = rows["table_name"] == BASE_TABLE
    rows["sheet_id"] = Groups.by(rows["table_name"], rows["file"], rows["sheet"], in_order=True).number
    rows["stated"], areas = _find_areas(rows["subject_id"], context)
    return to_frame(rows | _find_earlier_positions(rows, areas, context)).assign(area=areas)


def _find_areas(subject_ids: Array, context: Context) -> tuple[Array, Array]:
    if (districts := context.districts) is None:
        return repeat("", len(subject_ids)), np.full(len(subject_ids), None)
    enterprises = context.inventory.enterprises
    codes = take(read_texts(enterprises["district_code"]), find(subject_ids, read_texts(enterprises.index)))
    which, distinct = pd.factorize(first_given(codes, ""))
    shapes = np.array(
        [districts.shape_of(districts.stand_in_for(code) or code) for code in distinct], dtype=object
    )
    is_unknown = shapely.is_missing(shapes)
    if is_unknown.any():
        shapes[is_unknown] = shapely.union_all(districts.geometries)
    shapely.prepare(shapes)
    return choose(is_unknown, "", distinct)[which], shapes[which]


def _find_earlier_positions(rows: Columns, areas: Array, context: Context) -> Columns:
    """Return the latest earlier position, unless it was itself impossible."""
    latest = {name: repeat(np.nan, len(areas)) for name in EARLIER} | {"earlier_year": repeat(0, len(areas))}
    for year, base in sorted(context.earlier.items()):
        position = take(read_numbers(base, WGS84), find(rows["subject_id"], read_texts(base["subject_id"]))).T
        is_usable = in_china(*position) & rows["is_centre"]
        if context.districts is not None:
            is_usable &= is_inside(areas, *position)
        for values, new in zip(latest.values(), (*position, repeat(year, len(areas))), strict=True):
            values[is_usable] = new[is_usable]
    return latest


def points(rows: pd.DataFrame, columns: list[str] = WGS84) -> Pair:
    return rows[columns[0]].to_numpy(dtype=float), rows[columns[1]].to_numpy(dtype=float)


def of_enterprise(rows: pd.DataFrame, others: pd.DataFrame) -> Pair:
    """For each of `rows`, the first position that `others` have for its enterprise, or NaN."""
    at = find(read_texts(rows["subject_id"]), read_texts(others["subject_id"]))
    longitude, latitude = points(others)
    return take(longitude, at), take(latitude, at)


def apart_m(rows: pd.DataFrame, other: Pair) -> Floats:
    distances = np.full(len(rows), np.nan)
    known = ~np.isnan(other[0])
    distances[known] = distance_m(*(values[known] for values in (*points(rows), *other)))
    return distances


def outside_m(rows: pd.DataFrame) -> Floats:
    """How far each row lies outside its area; zero with no boundary file."""
    distances = np.zeros(len(rows))
    (longitude, latitude), areas = points(rows), rows["area"].to_numpy()
    by_district = Groups.by(read_texts(rows["stated"]))
    for members in np.split(np.argsort(by_district.number), by_district.sizes.cumsum())[:-1]:
        if (area := areas[members[0]]) is not None:
            distances[members] = distance_outside_m(area, longitude[members], latitude[members])
    return distances


def make_position_findings(
    rule: str, rows: pd.DataFrame, field: Any = LONGITUDE, **more: Any
) -> pd.DataFrame:
    """Findings whose texts may name the reported {longitude} and {latitude}."""
    return make_findings(
        rule, rows, rows["table_name"], field, longitude=rows[LONGITUDE], latitude=rows[LATITUDE], **more
    )
