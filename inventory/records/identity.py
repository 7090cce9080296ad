"""What a row says of who it is: its codes and name, reduced for matching, and the id that follows from them."""

import hashlib
import re

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    choose,
    first_given,
    is_given,
    map_texts,
    mark_texts,
    read_columns,
    read_texts,
    repeat,
    to_column,
)
from inventory.forms.labels import reduce_names
from inventory.forms.model import ENTERPRISE_IDENTIFIERS
from inventory.geo.places import in_china

MADE_UP = r"[NR][0-9a-f]{10}(?:~[0-9a-f]{4,})?"
_CODE = re.compile(
    r"(?:[0-9A-Z]{8}(?P<inner>[0-9A-Z]{9})[0-9A-Z]|(?P<org>[0-9A-Z]{9}))(?:\(?(?P<branch>\d\d)\)?)?"
)
_SEPARATORS = re.compile(r"[\s\-—–]|\(\)")


def short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:10]


def hide_hash(identifier: str) -> str:
    """Return an identifier for a message: without the code that we make up for a plant that has none."""
    return re.sub(f"^{MADE_UP}:?", "", identifier)


def org_codes(written: "pd.Series[str]") -> "pd.Series[str]":
    """`06341264-3` or `06341264-3(01)`, from an organisation code or characters 9-17 of a credit code."""
    return written.map(_reduce_code, na_action="ignore").astype("str")


def _reduce_code(written: str) -> str | None:
    compact = _SEPARATORS.sub("", written.upper())
    if not compact.strip("0"):
        return None
    if not (parts := _CODE.fullmatch(compact)):
        return compact
    code, branch = parts["org"] or parts["inner"], parts["branch"] or "00"
    return f"{code[:8]}-{code[8]}" + ("" if branch == "00" else f"({branch})")


def key_names(names: Array) -> Array:
    """Return the names reduced for matching, or a blank where nothing is left."""
    number, distinct = pd.factorize(names)
    return np.array([key or np.nan for key in (*reduce_names(distinct.tolist()), "")], object)[number]


def reduce_identifiers(rows: pd.DataFrame) -> Columns:
    """Return each row's code, other_code and name, reduced for matching."""
    written = read_columns(rows, ENTERPRISE_IDENTIFIERS)
    org, credit = (map_texts(_reduce_code, written[name]) for name in ("org_code", "credit_code"))
    # Either column may carry the branch suffix.
    credit = choose(map_texts(_drop_branch, org) == credit, org, credit)
    org = choose(map_texts(_drop_branch, credit) == org, credit, org)
    codes = {"code": first_given(org, credit), "other_code": first_given(credit, org)}
    return codes | {"name": key_names(written["enterprise_name"])}


def _drop_branch(code: str) -> str:
    return code[:10]


def describe_rows(rows: pd.DataFrame) -> Columns:
    """Return each row's code, other_code, name, district and position. A position outside China says nothing."""
    district, *position = read_columns(
        rows, ["district_code"], ["wgs84_longitude_deg", "wgs84_latitude_deg"]
    ).values()
    longitude, latitude = choose(in_china(*position), np.array(position))
    return reduce_identifiers(rows) | {
        "district": district,
        "longitude_deg": longitude,
        "latitude_deg": latitude,
    }


def _name_places(rows: pd.DataFrame, is_wanted: Array, pattern: str) -> Array:
    """Return the pattern, filled with the file, sheet and row_number of each wanted row."""
    places = repeat(np.nan, len(rows)).astype(object)
    if is_wanted.any():
        wanted = rows.loc[is_wanted, ["file", "sheet", "row_number"]].to_dict("records")
        places[is_wanted] = [pattern.format_map(one) for one in wanted]
    return places


def make_ids(rows: pd.DataFrame, keys: Columns) -> Array:
    """Return each row's code; else one made from its name; else from its place in its file."""
    names = choose(~is_given(keys["code"]), keys["name"])
    ids = first_given(keys["code"], map_texts(lambda name: "N" + short_hash(name), names))
    places = _name_places(rows, ~is_given(ids), "{file}{sheet}{row_number}")
    return first_given(ids, map_texts(lambda place: "R" + short_hash(place), places))


def name_subjects(rows: pd.DataFrame, ids: Array) -> pd.DataFrame:
    """Add subject_id and source_name. A row with no name goes by its code, or else by its place."""
    names = read_texts(rows["enterprise_name"])
    codes = choose(~is_given(names), ids)
    names = first_given(names, choose(~mark_texts(re.compile(MADE_UP).fullmatch, codes), codes))
    names = first_given(names, _name_places(rows, ~is_given(names), "{file} row {row_number}"))
    return rows.assign(subject_id=to_column(ids), source_name=to_column(names))
