"""How alike two descriptions of a plant are, and what users have decided about such pairs."""

import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import pandas as pd

from inventory.arrays import read_columns
from inventory.db.corrections import SAME_PLANT
from inventory.findings.model import make_findings
from inventory.geo.places import rough_distance_km

SAME_SPOT_KM, FAR_KM = 1.0, 5.0
_LEGAL_FORM = re.compile(
    r"(?<=..)(?:集团|控股|股份|有限|责任|(?<!分)总?公司|(?:co|ltd|limited|inc|llc|company|corp)+$)"
)
_FORMER_NAME = re.compile(r"(?:(?<=公司)|(?<=厂))(?:原|曾用名).{2,}")
_FIGURES = str.maketrans("一二三四五六七八九", "123456789")
_PLACE = re.compile(r"(?:\w{2,3}?(?:省|自治区))?(?:(\w{2,4}?)(?:市|自治州|县))?(?=\w{4})")
_SITE_MARK = re.compile(
    r"\d+|[一二三四五六七八九十甲乙丙丁东南西北新老a-z]+(?=号|期|车间|机组|厂区|分厂|矿区|工区|厂$|矿$|区$)|(?<=第)[一二三四五六七八九十]+"
    r"|(?<=[^a-z])[a-z]$|(?:(?<=公司)|(?<=集团))\w*?(?:分公司|厂|厂区|基地|车间|矿)$|分厂|分公司"
)


class Plant(NamedTuple):
    """A plant as a decision names it. A position may be corrected, and so is no part of this."""

    code: str
    name: str
    district: str


Verdicts = Mapping[frozenset[Plant], bool]  # whether the two are the same plant


class NameParts(NamedTuple):
    place: str  # the city or county in front
    core: str  # without that and the legal form
    marks: str  # what tells sister plants apart: 第一, 二厂区, 城南分公司


@lru_cache(maxsize=50_000)
def split_name(name: str) -> NameParts:
    """`name` is reduced, as `reduce_names` gives it."""
    name = _FORMER_NAME.sub("", name)
    bare = _LEGAL_FORM.sub("", name).translate(_FIGURES)
    place = _PLACE.match(bare)
    marks = " ".join(_LEGAL_FORM.sub("", one) for one in _SITE_MARK.findall(name)).translate(_FIGURES)
    return NameParts((place[1] or "") if place else "", bare[place.end() :] if place else bare, marks)


def are_sisters(one: str, other: str) -> bool:
    """Whether they are two sites by their very names, as 第一砖厂 and 第二砖厂 are, or a company and its branch."""
    first, second = split_name(one), split_name(other)
    return first.marks != second.marks and bool(
        (first.marks and second.marks) or first.core[:2] == second.core[:2]
    )


def are_names_near(one: str, other: str) -> bool:
    """Whether they differ only in legal form, or in a place that one leaves out."""
    first, second = sorted((split_name(one), split_name(other)), key=lambda parts: len(parts.core))
    dropped = second.core.removesuffix(first.core)
    places = [text for text in (first.place, second.place + dropped) if text]
    return (
        first.marks == second.marks
        and second.core.endswith(first.core)
        and (not dropped or (len(first.core) >= 4 and 2 <= len(dropped) <= 6))
        and (len(places) < 2 or places[0] in places[1] or places[1] in places[0])
    )


def name_plants(described: pd.DataFrame) -> list[Plant]:
    return list(map(Plant._make, described[list(Plant._fields)].fillna("").to_numpy().tolist()))


def measure_apart_km(one: pd.DataFrame, other: pd.DataFrame) -> Any:
    """Row by row; NaN where either has no position."""
    return rough_distance_km(
        *(frame[axis].to_numpy(float) for frame in (one, other) for axis in ("longitude_deg", "latitude_deg"))
    )


def read_verdicts(decisions: pd.DataFrame) -> Verdicts:
    columns = read_columns(decisions, ["rule", "reported", "action"]).values()
    return {
        frozenset(map(Plant._make, json.loads(reported)["plants"])): action == "accept"
        for rule, reported, action in zip(*columns, strict=True)
        if rule == SAME_PLANT
    }


def ask_if_same(
    rows: pd.DataFrame, table: Any, variant: Any, pairs: list[tuple[Plant, Plant]], other_rows: pd.DataFrame
) -> pd.DataFrame:
    """Return a finding at each of `rows` that proposes it to be the same plant as the matching one of `other_rows`."""
    places = other_rows["file"] + " row " + other_rows["row_number"].astype("str")
    return make_findings(
        SAME_PLANT,
        rows,
        table,
        "enterprise_name",
        variant=variant,
        proposed={"plants": [sorted(pair) for pair in pairs]},
        other=other_rows["source_name"].tolist(),
        place=places.tolist(),
    )
