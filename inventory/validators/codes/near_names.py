"""Enterprises that are told apart by their codes or names, but look like one plant."""

import re

import numpy as np
import pandas as pd

from inventory.arrays import Array, is_given, mark_firsts, mark_texts, stack_rows, take_rows, to_frame
from inventory.findings.model import no_findings
from inventory.geo.places import rough_distance_km
from inventory.records.current import BASE_TABLE
from inventory.records.identity import describe_rows
from inventory.records.likeness import (
    FAR_KM,
    SAME_SPOT_KM,
    are_names_near,
    are_sisters,
    ask_if_same,
    measure_apart_km,
    name_plants,
    split_name,
)
from inventory.validators.context import Context

_NEIGHBOURS = 4  # in each order; so the work grows with the number of plants, and not with its square
_SAME_GATE_KM = 0.1
_PLACED = re.compile(r"\(-?[\d.]+, -?[\d.]+\)$| row \d+\)$")
_ROUNDING = 0.005
_TYPO_PCT, _SHORTENED_PCT, _LEAST_PCT = 75, 60, 50


def check_near_names(context: Context) -> pd.DataFrame:
    plants = _list_plants(context)
    if len(plants) < 2:
        return no_findings()
    first, second = _list_candidates(plants)
    first, second = _drop_plainly_different(plants, first, second)
    if not len(first):
        return no_findings()
    one, other = plants.iloc[first], plants.iloc[second]
    is_alike = _judge_pairs(one, other, context.inventory.emissions)
    if not is_alike.any():
        return no_findings()
    one, other = one[is_alike], other[is_alike]
    pairs = list(zip(name_plants(one), name_plants(other), strict=True))
    is_open = np.array([frozenset(pair) not in context.reported.verdicts for pair in pairs], dtype=bool)
    one, other = one[is_open], other[is_open].reset_index(drop=True)
    emissions = context.inventory.emissions
    emitting = emissions[emissions["emission_t"] > 0]
    shared = (
        pd.DataFrame({"subject_id": one["subject_id"].to_numpy(), "other_id": other["subject_id"]})
        .reset_index()
        .merge(emitting[["subject_id", "pollutant"]])
        .merge(emitting[["subject_id", "pollutant"]].rename(columns={"subject_id": "other_id"}))
    )
    variant = np.where(other.index.isin(shared["index"]), "", "no_tonnes")
    open_pairs = [pair for pair, keep in zip(pairs, is_open, strict=True) if keep]
    return ask_if_same(other, other["table_name"], variant, open_pairs, one)


def _list_plants(context: Context) -> pd.DataFrame:
    """Return each named enterprise as its first row describes it; those of 基101 come first."""
    reported, parts = context.reported, []
    for table in dict.fromkeys([BASE_TABLE, *reported.tables]):
        if reported.catalog.form_of_table[table].subject == "enterprise":
            rows = reported.tables[table]
            place = reported.pick(table, ["subject_id", "source_name", "file"])
            parts.append(describe_rows(rows) | place | {"row_number": rows["row_number"].to_numpy(np.int64)})
    plants = stack_rows(parts)
    plants = take_rows(plants, mark_firsts(plants["subject_id"]) & is_given(plants["name"]))
    # A source that was named after its position has no name to compare.
    return to_frame(take_rows(plants, ~mark_texts(_PLACED.search, plants["source_name"])))


def _list_candidates(plants: pd.DataFrame) -> Array:
    """Return the positions of the pairs that stand near each other when sorted by place, or by name either way."""
    east, north = (plants[axis].to_numpy(float) for axis in ("longitude_deg", "latitude_deg"))
    orders = [np.lexsort((east, np.floor(north * 200 + shift))) for shift in (0, 0.5)]
    is_coded = plants["code"].notna().to_numpy()
    if not is_coded.all():
        cores = [split_name(name).core for name in plants["name"]]
        district = plants["district"].fillna("").to_numpy(str)
        for texts in (np.array(cores), np.array([core[::-1] for core in cores])):
            orders += [np.lexsort((district, texts)), np.lexsort((east, texts))]
    steps = range(1, _NEIGHBOURS + 1)
    pairs = np.sort(np.hstack([[order[:-step], order[step:]] for order in orders for step in steps]), axis=0)
    apart_km = rough_distance_km(east[pairs[0]], north[pairs[0]], east[pairs[1]], north[pairs[1]])
    # Two codes are two plants, unless they stand at one gate.
    is_possible = np.where(is_coded[pairs].all(axis=0), apart_km <= _SAME_GATE_KM, ~(apart_km > FAR_KM))
    return np.array(
        np.divmod(np.unique(pairs[0, is_possible] * len(plants) + pairs[1, is_possible]), len(plants))
    )


def _drop_plainly_different(plants: pd.DataFrame, first: Array, second: Array) -> tuple[Array, Array]:
    """Two coded plants are alike only by their names, and then have the same marks. This reads each name once."""
    involved = np.unique([first, second])
    marks = np.zeros(len(plants), np.intp)
    marks[involved] = pd.factorize(
        np.array([split_name(one).marks for one in plants["name"].iloc[involved].tolist()], object)
    )[0]
    is_coded = plants["code"].notna().to_numpy()
    is_open = ~(is_coded[first] & is_coded[second]) | (marks[first] == marks[second])
    return first[is_open], second[is_open]


def _judge_pairs(one: pd.DataFrame, other: pd.DataFrame, emissions: pd.DataFrame) -> Array:
    from rapidfuzz import fuzz, process

    names = one["name"].tolist(), other["name"].tolist()
    parts = [list(map(split_name, own)) for own in names]
    likeness_pct = process.cpdist(*([name.core for name in own] for own in parts), scorer=fuzz.ratio)
    apart_km = measure_apart_km(one, other)
    codes, districts = (
        [own[key].fillna("").to_numpy() for own in (one, other)] for key in ("code", "district")
    )
    is_coded = (codes[0] != "") & (codes[1] != "")
    is_elsewhere = (districts[0] != districts[1]) & (districts[0] != "") & (districts[1] != "")
    is_orphan = (one["table_name"] == BASE_TABLE).to_numpy() & (other["table_name"] != BASE_TABLE).to_numpy()
    # A branch has its own code, and rows that share a code or a name were judged when they were joined.
    is_judged = np.array([a[:10] == b[:10] != "" for a, b in zip(*codes, strict=True)], dtype=bool)
    is_judged |= ~is_coded & (one["name"].to_numpy() == other["name"].to_numpy())
    is_sister = np.array(list(map(are_sisters, *names)), dtype=bool)
    is_possible = ~is_judged & ~is_sister & (~is_elsewhere | (apart_km <= SAME_SPOT_KM))
    is_near = is_possible & (likeness_pct >= _LEAST_PCT)
    is_near[is_near] = [are_names_near(names[0][at], names[1][at]) for at in np.flatnonzero(is_near)]
    is_twin = ~is_coded & (apart_km <= _SAME_GATE_KM)
    is_twin[is_twin] = _have_same_tonnes(one["subject_id"][is_twin], other["subject_id"][is_twin], emissions)
    at_gate = is_twin | (likeness_pct >= np.where(is_orphan, _SHORTENED_PCT, _TYPO_PCT))
    nearby = is_orphan & (likeness_pct >= _TYPO_PCT)
    is_close = (at_gate & (apart_km <= _SAME_GATE_KM)) | (nearby & ~(apart_km > SAME_SPOT_KM))
    return np.asarray(is_near | (is_possible & ~is_coded & is_close))


def _have_same_tonnes(one: "pd.Series[str]", other: "pd.Series[str]", emissions: pd.DataFrame) -> Array:
    """Pair by pair, in every pollutant that both emit. A working sheet may give only one, and rounded."""
    if one.empty:
        return np.zeros(0, bool)
    own = emissions[emissions["subject_id"].isin([*one, *other]) & (emissions["emission_t"] > 0)]
    tonnes = own.groupby(["subject_id", "pollutant"])["emission_t"].sum().unstack()
    ratio = tonnes.reindex(one).to_numpy(float) / tonnes.reindex(other).to_numpy(float)
    is_same = np.abs(ratio - 1) <= _ROUNDING
    return np.asarray(is_same.any(axis=1) & (is_same | np.isnan(ratio)).all(axis=1))
