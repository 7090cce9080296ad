"""Rows of links to the major roads: each stretch once, divided among the districts."""

from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyproj import Geod

from inventory.findings.model import combine_findings, make_findings
from inventory.geo.datum import to_wgs84
from inventory.geo.districts import Districts
from inventory.records.current import find_datums
from inventory.sectors import ROAD_MAJOR
from inventory.settings.roads import RoadSettings
from inventory.settings.sources import PositionSettings
from inventory.sources.roads.road_types import KNOWN_TYPES, NO_TRAFFIC, main_type, road_type, tag_values
from inventory.sources.roads.tables import LINKS

Shapes = NDArray[np.object_]
LANE_WIDTH_M = 3.5
_LANES_EACH_WAY = 2  # gives a width where a link has neither width nor lanes
# F and T are as in Geofabrik's extracts.
_ONE_WAY = {"yes", "true", "1", "-1", "y", "t", "f", "是", "单向", "单行"}
_ENDS = ["start_longitude_deg", "start_latitude_deg", "end_longitude_deg", "end_latitude_deg"]
_LONGEST_KM = 200
_SLIVER_KM = 1e-6


def length_km(shapes: Shapes) -> NDArray[np.float64]:
    """Along the WGS-84 ellipsoid."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    steps = np.flatnonzero(part[1:] == part[:-1])
    step_m = Geod(ellps="WGS84").inv(*points[steps].T.tolist(), *points[steps + 1].T.tolist())[2]
    return np.bincount(owner[part[steps]], step_m, len(shapes)) / 1000


def per_group(rule: str, links: pd.DataFrame, by: list[str], variant: str = "") -> pd.DataFrame:
    """One finding for each group of links, at the first of them."""
    groups = links.groupby(by, dropna=False)["length_km"]
    return make_findings(
        rule,
        links.drop_duplicates(by),
        LINKS,
        "road_type",
        variant=variant,
        road_type=links["road_type"].replace("", "—"),
        count=groups.transform("size"),
        km=groups.transform("sum"),
    )


def major_links(
    rows: pd.DataFrame, counted: Collection[str], settings: RoadSettings, positions: PositionSettings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The links of a major type, and those of any other that were counted."""
    shapes = _lines(rows, positions)
    links = rows[["subject_id", "source_name", "road_name", "through_traffic", "width_m"]].assign(
        row_id=rows.index,
        ids=pd.Series([tuple(sorted(tag_values(text))) for text in rows["link_id"]], rows.index, object),
        road_type=[road_type(text) for text in rows["road_type"]],
        lanes=[_lanes(text) for text in rows["lanes"]],
        directions=np.where(rows["oneway"].str.lower().isin(_ONE_WAY), 1, 2),
        geometry=shapes,
        length_km=length_km(shapes),
    )
    links = links[links["road_type"] != NO_TRAFFIC]
    kind = links["road_type"].map(main_type)
    is_major = kind.isin([road_type(name) for name in settings.major_types])
    is_major |= np.array([any(one in counted for one in ids) for ids in links["ids"]], dtype=bool)
    is_drawn = links["length_km"].between(_SLIVER_KM, _LONGEST_KM)
    undrawn = links[is_major & ~is_drawn]
    field = np.where(rows.loc[undrawn.index, "wkt"].notna(), "wkt", _ENDS[0])
    findings = [
        make_findings("coord.road_line", undrawn, LINKS, field, longest=_LONGEST_KM),
        per_group("missing.road_type", links[~is_major & ~kind.isin(KNOWN_TYPES)], ["road_type"]),
    ]
    links = _each_stretch_once(links[is_major & is_drawn])
    is_motorway = links["road_type"].map(main_type) == "motorway"
    is_through = (links["through_traffic"] == "yes") | (links["through_traffic"].isna() & is_motorway)
    lanes = links["lanes"].fillna(_LANES_EACH_WAY * links["directions"])
    return links.assign(
        is_local=~(is_through & settings.exclude_through_traffic),
        width_m=links["width_m"].where(links["width_m"] > 0, LANE_WIDTH_M * lanes),
        source_name=links["road_name"].fillna(links["source_name"]),
    ), combine_findings(findings)


def _lanes(text: object) -> float:
    lanes = [int(value) for value in tag_values(text) if value.isdecimal() and int(value) > 0]
    return sum(lanes) / len(lanes) if lanes else np.nan


def _lines(rows: pd.DataFrame, positions: PositionSettings) -> Shapes:
    """In WGS-84; None where a row gives no line on the globe."""
    shapes: Shapes = shapely.from_wkt(rows["wkt"].fillna("").to_numpy(object), on_invalid="ignore")
    has_ends = (rows["wkt"].isna() & rows[_ENDS].notna().all(axis=1)).to_numpy()
    shapes[has_ends] = shapely.linestrings(rows[_ENDS].to_numpy()[has_ends].reshape(-1, 2, 2))
    on_globe = (np.abs(shapely.bounds(shapes)) <= (180, 90, 180, 90)).all(axis=1)
    shapes[~(on_globe & (shapely.get_dimensions(shapes) == 1))] = None
    datum = find_datums(rows, positions)
    for name in set(datum):
        shift: Any = partial(to_wgs84, datum=name)
        shapes[datum == name] = shapely.transform(shapes[datum == name], shift, interleaved=False)
    return shapes


def _each_stretch_once(links: pd.DataFrame) -> pd.DataFrame:
    """Rows with the same line, whichever way it is drawn, are one link."""
    shapes = links["geometry"].to_numpy()
    links = links.assign(line=shapely.to_wkb(shapely.normalize(shapes)), drawn=shapely.to_wkb(shapes))
    links = links.sort_values(["ids", "line", "drawn"]).drop_duplicates(["ids", "drawn"])
    links["is_paired"] = False
    twins = links[links.duplicated("line", keep=False)].groupby("line")
    links = links.drop_duplicates("line").set_index("line")
    if twins.ngroups:
        is_opposed = twins["drawn"].nunique() > 1
        ids: dict[object, tuple[str, ...]] = {
            line: tuple(sorted(set().union(*each))) for line, each in twins["ids"]
        }
        links["ids"] = [ids.get(line, own) for line, own in links["ids"].items()]
        opposed = is_opposed.index[is_opposed]
        links.loc[opposed, "is_paired"] = twins["ids"].nunique()[opposed] > 1
        # A one-way row gives its own lanes, and a two-way row those of the whole street.
        halves = opposed[links.loc[opposed, "directions"] == 1]
        links.loc[halves, "lanes"] = 2 * twins["lanes"].mean()[halves]
        links.loc[halves, "width_m"] = 2 * twins["width_m"].mean()[halves]
        links.loc[opposed, "directions"] = 2
    return links.drop(columns="drawn").reset_index(drop=True)


def district_pieces(links: pd.DataFrame, districts: Districts | None) -> pd.DataFrame:
    """Each link's unbroken stretches by district. Their lengths add up to the link's."""
    left = links["geometry"].to_numpy(copy=True)
    tree = shapely.STRtree(left.copy())
    parts = []
    areas = zip(districts.codes, districts.geometries, strict=True) if districts else []
    # Counties come before a prefecture that covers them, and a road on a border goes to one side only.
    for code, area in sorted(areas, key=lambda pair: (pair[0].endswith("0000"), pair[0].endswith("00"))):
        near = tree.query(area, "intersects")
        parts.append(_stretches(near, shapely.intersection(left[near], area), code))
        left[near] = shapely.difference(left[near], area)
    pieces = pd.concat([*parts, _stretches(np.arange(len(left)), left, None)], ignore_index=True)
    pieces = pieces[pieces["length_km"] >= _SLIVER_KM].sort_values("link", kind="stable", ignore_index=True)
    share = pieces["length_km"] / pieces.groupby("link")["length_km"].transform("sum")
    pieces["length_km"] = share * links["length_km"].to_numpy()[pieces["link"]]
    label = pd.Series(
        [links["ids"][link][0] if links["ids"][link] else "link" for link in pieces["link"]], dtype="str"
    )
    name = f"{ROAD_MAJOR}:" + label + ":" + pieces["district_code"].fillna("outside")
    number = name.groupby(name).cumcount() + 1
    source_id = name.where(number == 1, name + ":" + number.astype("str"))
    return pieces.set_index(source_id.rename("source_id")).sort_index()


def _stretches(link: NDArray[np.intp], shapes: Shapes, code: str | None) -> pd.DataFrame:
    lines, owner = shapely.get_parts(shapely.line_merge(shapes), return_index=True)
    codes = pd.array([code] * len(lines), dtype="str")
    return pd.DataFrame(
        {"link": link[owner], "district_code": codes, "geometry": lines, "length_km": length_km(lines)}
    )
