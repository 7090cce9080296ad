"""The road forms' rows as the tidy frames that the calculation takes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from inventory.findings.model import combine_findings, make_findings
from inventory.geo.districts import Districts
from inventory.periods import HOURS
from inventory.records.reported import Reported
from inventory.settings.roads import RoadSettings
from inventory.settings.sources import PositionSettings
from inventory.sources.roads.factors import BANDS, KIND
from inventory.sources.roads.fleet import list_fleet
from inventory.sources.roads.links import district_pieces, major_links
from inventory.sources.roads.model import (
    ANY_FUEL,
    ANY_STANDARD,
    SURVEY_CLASSES,
    WHOLE_ROAD,
    RoadInputs,
)
from inventory.sources.roads.road_types import road_type
from inventory.sources.roads.tables import CORRECTIONS, COUNTS, FACTORS, LINKS, SPEEDS

_PLACE = ["row_id", "subject_id", "source_name"]
_CLOCK = r"(\d{1,2})(?:[:：]00){0,2}[时点]?"
_BOTH_WAYS = ["双向", "断面", "both", "two-way"]
# Table 3.3-8.
_PERIODS = {"morning": (7, 9), "midday": (13, 15), "evening": (17, 19), "night": (21, 23)}


def road_inputs(
    reported: Reported, settings: RoadSettings, positions: PositionSettings, districts: Districts | None
) -> tuple[RoadInputs, pd.DataFrame]:
    tables = reported.tables
    counts, of_counts = _counts(tables[COUNTS])
    links, of_links = major_links(tables[LINKS], set(counts["link_id"]), settings, positions)
    pieces = district_pieces(links, districts)
    speeds, of_speeds = _speeds(tables[SPEEDS])
    factors, of_factors = _factor_rows(tables[FACTORS], FACTORS, [*KIND, "speed_km_h"], ["factor_g_km"])
    corrections, of_corrections = _factor_rows(tables[CORRECTIONS], CORRECTIONS, KIND[1:], list(BANDS))
    strays = counts[~counts["link_id"].isin(links["ids"].explode())].drop_duplicates("link_id")
    outside = pieces[pieces["district_code"].isna()]
    first_outside, km = links.loc[outside["link"][:1]], outside["length_km"].sum()
    variant = "" if districts else "no_boundaries"
    findings = [
        make_findings("id.road_count", strays, COUNTS, "link_id", link=strays["link_id"]),
        make_findings("coord.road_outside", first_outside, LINKS, variant=variant, km=km),
    ]
    fleet = list_fleet(tables["summary401"], tables["census406"])
    inputs = RoadInputs(reported.year, links, pieces, counts, speeds, factors, corrections, fleet)
    return inputs, combine_findings([of_counts, of_links, of_speeds, of_factors, of_corrections, *findings])


def _counts(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Several days' counts of an hour give their mean."""
    span = rows["count_hour"].str.extract(rf"^{_CLOCK}(?:\s*[-~～–—至]\s*{_CLOCK})?$").astype(float)
    is_hour = (span[0] < 24) & (span[1].isna() | ((span[1] - span[0]) % 24 == 1))
    direction = rows["direction"].fillna("").str.lower().replace(_BOTH_WAYS, WHOLE_ROAD)
    rows = rows.assign(row_id=rows.index, hour=span[0], direction=direction)
    wide = {f"{name}_per_h": name for name in SURVEY_CLASSES}
    faults = {
        "count_hour": ~is_hour,
        "link_id": rows["link_id"].isna(),
        "vehicle_class": rows["vehicles_per_h"].notna()
        & rows["vehicle_class"].isna()
        & rows[list(wide)].isna().all(axis=1),
        "vehicles_per_h": (rows[["vehicles_per_h", *wide]] < 0).any(axis=1),
    }
    rows, findings = _drop_unusable(rows, COUNTS, faults)
    by_column = [rows.assign(vehicle_class=name, vehicles_per_h=rows[field]) for field, name in wide.items()]
    long = (
        pd.concat([rows, *by_column]).dropna(subset=["vehicle_class", "vehicles_per_h"]).astype({"hour": int})
    )
    when = ["link_id", "direction", "hour"]
    long["vehicles_per_h"] /= long.fillna({"count_date": ""}).groupby(when)["count_date"].transform("nunique")
    counts = long.groupby([*when, "vehicle_class"], as_index=False).agg(
        {"vehicles_per_h": "sum", **dict.fromkeys(_PLACE, "first")}
    )
    return counts, combine_findings(findings)


def _drop_unusable(
    rows: pd.DataFrame, table: str, faults: Mapping[str, "pd.Series[bool]"]
) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """Return the rows with no fault, and a finding for each sheet and faulty field."""
    findings = []
    for field, is_faulty in faults.items():
        if is_faulty.any():
            faulty = rows[is_faulty]
            count = faulty.groupby(["file", "sheet"])["subject_id"].transform("size")
            variant = "hour" if field == "count_hour" else ""
            firsts = faulty.drop_duplicates(["file", "sheet"])
            findings.append(
                make_findings("missing.road_value", firsts, table, field, variant=variant, count=count)
            )
    return rows[~pd.DataFrame(faults).any(axis=1)], findings


def _speeds(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each hour takes the speed of the nearest period, and the shortest one where several cover it."""
    faults = {
        "road_type": rows["road_type"].isna(),
        "speed_km_h": ~(rows["speed_km_h"] > 0),
        "end_hour": rows["start_hour"].isna() != rows["end_hour"].isna(),
    }
    rows, findings = _drop_unusable(rows, SPEEDS, faults)
    usual = np.reshape([_PERIODS.get(period, (0, 24)) for period in rows["period"]], (-1, 2))
    given = rows[["start_hour", "end_hour"]].to_numpy()
    start_h, end_h = np.where(np.isnan(given), usual, given).T[:, :, None]
    duration_h = 24 - (start_h - end_h) % 24
    since_start_h = (np.array(HOURS) + 0.5 - start_h) % 24
    gap_h = np.minimum(since_start_h - duration_h, 24 - since_start_h).clip(0)
    types = np.array([road_type(text) for text in rows["road_type"]], dtype=object)
    rank = pd.DataFrame(100 * gap_h + np.where(gap_h == 0, duration_h, 24))
    is_best = rank == rank.groupby(types).transform("min")
    speeds = (is_best * rows[["speed_km_h"]].to_numpy()).where(is_best).groupby(types).mean()
    return speeds, combine_findings(findings)


def _factor_rows(
    rows: pd.DataFrame, table: str, key: list[str], values: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Plain repeats pass without remark; of two that differ, the first counts."""
    needed = [name for name in ("vehicle_class", "pollutant") if name in key]
    faults = {name: rows[name].isna() for name in needed} | {name: ~(rows[name] >= 0) for name in values}
    rows, findings = _drop_unusable(rows, table, faults)
    rows = rows.drop_duplicates([*key, *values])
    findings.append(make_findings("id.road_factor", rows[rows.duplicated(key)], table, values[0]))
    rows = rows.drop_duplicates(key)
    standard = rows["standard"].str.removeprefix("china").astype(float).fillna(ANY_STANDARD).astype(int)
    tidy = rows.assign(row_id=rows.index, fuel=rows["fuel"].fillna(ANY_FUEL), standard=standard)
    return tidy[[*key, *values, *_PLACE]], combine_findings(findings)
