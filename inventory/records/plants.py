"""Which rows of 基101 are one plant. Code, name, district and position decide; the file that a row is in does not."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from inventory.arrays import Columns, is_given, is_in, is_repeated, take_rows, to_column, to_frame
from inventory.findings.model import combine_findings, find_where, no_findings
from inventory.geo.places import rough_distance_km
from inventory.loaders.model import Layout
from inventory.pollutants import POLLUTANTS
from inventory.records.identity import describe_rows, make_ids, name_subjects, short_hash
from inventory.records.likeness import (
    FAR_KM,
    SAME_SPOT_KM,
    Plant,
    Verdicts,
    are_names_near,
    are_sisters,
    ask_if_same,
    name_plants,
)
from inventory.records.versions import (
    drop_duplicates,
    drop_replaced,
    is_older,
    merge_detail_rows,
    merge_pollutant_tables,
)

_FACTS = ["code", "name", "district", "longitude_deg", "latitude_deg"]
_MOST_COMPARED = 60  # more than this under one code or name, and it is a placeholder


class _Description(NamedTuple):
    plant: Plant
    position: Any
    tonnes: tuple[float, ...]
    row_id: int


class _Judgement(NamedTuple):
    is_same: bool
    question: str = ""  # the variant of the finding that asks the user, if any


def identify_base_rows(
    rows: pd.DataFrame, table: str, layouts: Mapping[int, Layout], verdicts: Verdicts
) -> tuple[pd.DataFrame, Columns, pd.DataFrame]:
    """Return 基101's rows with one per enterprise, the register that other forms are joined to, and findings.

    The register has every description of each enterprise, those of replaced rows included.
    """
    keys = describe_rows(rows)
    ids, names = make_ids(rows, keys), keys["name"]
    rows = name_subjects(rows, ids)
    is_uncoded = ~is_given(keys["code"])
    findings = [find_where(is_uncoded & ~is_given(names), "id.unnamed", rows, table, "enterprise_name")]
    decided = [plant.name for pair, is_same in verdicts.items() if is_same for plant in pair]
    has_namesake = is_in(names, names[is_uncoded]) & is_repeated(names)
    is_involved = is_repeated(ids) | has_namesake | is_in(names, np.array(decided, object))
    if not is_involved.any():
        return rows, keys | {"subject_id": ids}, combine_findings(findings)
    involved = rows[is_involved]
    told, questions = _tell_plants_apart(
        involved, to_frame(take_rows(keys, is_involved), involved.index), verdicts
    )
    ids[is_involved] = told
    rows = described = rows.assign(subject_id=to_column(ids))
    register = keys | {"subject_id": ids}
    plant = rows["subject_id"]
    rows, lent = merge_pollutant_tables(merge_detail_rows(rows, plant), plant, layouts, table)
    rows, replaced = drop_replaced(rows, table, is_older(rows))
    rows, duplicates = drop_duplicates(rows, table, rows[["subject_id"]])
    findings += [lent, replaced, duplicates, _ask(questions, described, rows, table)]
    return rows, register, combine_findings(findings)


def _judge(one: _Description, other: _Description) -> _Judgement:
    """Judge two descriptions that share a code, or a name where one has no code."""
    first, second = one.plant, other.plant
    apart_km = rough_distance_km(*one.position, *other.position)
    is_on_spot, is_far = apart_km <= SAME_SPOT_KM, apart_km > FAR_KM
    is_elsewhere = not is_on_spot and _differ(first.district, second.district)
    is_coded = bool(first.code and second.code)
    # The same tonnes to the last digit, or none, are one plant's with its place put right.
    is_repeat = one.tonnes == other.tonnes or not (one.tonnes and other.tonnes)
    if first.name == second.name or not (first.name and second.name):
        if is_elsewhere and not (is_coded and is_repeat):
            return _Judgement(False, "shared_code" if is_coded else "namesake")
        if apart_km > (FAR_KM if is_coded else SAME_SPOT_KM) and not is_repeat:
            return _Judgement(is_coded, "moved" if is_coded else "apart")
        return _Judgement(True)
    if are_sisters(first.name, second.name) or is_elsewhere:
        return _Judgement(False, "shared_code")
    if are_names_near(first.name, second.name) and not is_far:
        return _Judgement(True)
    if is_on_spot or not (one.tonnes and other.tonnes):
        return _Judgement(True, "renamed")
    return _Judgement(False, "shared_code" if is_far else "apart")


def _differ(district: str, other: str) -> bool:
    """A prefecture's code does not speak against its county's."""
    stems = [code.removesuffix("00").removesuffix("00") for code in (district, other)]
    return not (stems[0].startswith(stems[1]) or stems[1].startswith(stems[0]))


def _list_pairs(plants: list[Plant], verdicts: Verdicts) -> Iterator[tuple[int, int]]:
    groups: dict[object, list[int]] = {}
    links = {plant: pair for pair, is_same in verdicts.items() if is_same for plant in pair}
    uncoded = {plant.name for plant in plants if not plant.code}
    for number, plant in enumerate(plants):
        marks = [plant.code, plant.name in uncoded and plant.name, plant]
        for mark in filter(None, marks + [pair for pair in verdicts if plant in links and plant in pair]):
            groups.setdefault(mark, []).append(number)
    pairs = {
        pair for group in groups.values() if len(group) <= _MOST_COMPARED for pair in combinations(group, 2)
    }
    yield from sorted(pairs)


def _tell_plants_apart(
    rows: pd.DataFrame, keys: pd.DataFrame, verdicts: Verdicts
) -> tuple["pd.Series[str]", list[tuple[_Description, _Description, str]]]:
    """Return each row's subject_id, and the pairs about which the user is to be asked."""
    number = keys.groupby(_FACTS, dropna=False).ngroup()  # in an order that owes nothing to the files
    latest = number.drop_duplicates(keep="last").sort_values().index
    tonnes = rows.loc[latest, [one.emitted for one in POLLUTANTS.values()]].to_numpy()
    plants = name_plants(keys.loc[latest])
    positions = keys.loc[latest, _FACTS[-2:]].to_numpy()
    stated = [tuple(row[row > 0]) for row in tonnes]
    described = list(map(_Description, plants, positions, stated, latest))
    same, apart, questions = [], set(), []
    for pair in _list_pairs(plants, verdicts):
        one, other = (described[at] for at in pair)
        if (verdict := verdicts.get(frozenset((one.plant, other.plant)))) is not None:
            judgement = _Judgement(verdict)
        elif one.plant.code and other.plant.code and one.plant.code != other.plant.code:
            judgement = _Judgement(False)
        else:
            judgement = _judge(one, other)
        if judgement.is_same:
            apart_km = np.nan_to_num(rough_distance_km(*one.position, *other.position), nan=np.inf)
            same.append((verdict is None, apart_km, pair))
        else:
            apart.add(frozenset(pair))
        if judgement.question:
            questions.append((one, other, judgement.question))
    # The surest links first. A vague row joins one plant, and never ties two different ones together.
    members = {at: {at} for at in range(len(described))}
    for is_guess, apart_km, (first, second) in sorted(same):
        if is_guess and any(frozenset((a, b)) in apart for a in members[first] for b in members[second]):
            if np.isinf(apart_km):
                questions.append((described[first], described[second], "apart"))
            continue
        united = members[first] | members[second]
        members |= dict.fromkeys(united, united)
    leaders = [
        min(own, key=lambda at: (not plants[at].code, not plants[at].name, at)) for own in members.values()
    ]
    ids = _make_distinct(
        rows["subject_id"][latest].reset_index(drop=True), keys.loc[latest], sorted(set(leaders))
    )
    return number.map(pd.Series(ids[leaders].to_numpy())).astype("str"), questions


def _make_distinct(ids: "pd.Series[str]", keys: pd.DataFrame, leaders: list[int]) -> "pd.Series[str]":
    """Give the plants that share an id a suffix: from their name and district, and if need be their position."""
    ids, texts = ids[leaders], keys[_FACTS].iloc[leaders].astype("str").fillna("").set_axis(leaders)
    marks = texts["name"] + texts["district"]
    marks = marks.mask(
        (ids + marks).duplicated(keep=False), marks + texts["longitude_deg"] + texts["latitude_deg"]
    )
    digests = marks[ids.duplicated(keep=False)].map(short_hash).astype("str")
    is_short = ~(ids[digests.index] + digests.str[:4]).duplicated(keep=False)
    return ids + ("~" + digests.mask(is_short, digests.str[:4])).reindex(ids.index).fillna("")


def _ask(
    questions: list[tuple[_Description, _Description, str]],
    described: pd.DataFrame,
    rows: pd.DataFrame,
    table: str,
) -> pd.DataFrame:
    """Put each question at the row that counts for the later of the two, or for the one with no code."""
    if not questions:
        return no_findings()
    ordered = [sorted(pair[:2], key=lambda one: (not one.plant.code, one.row_id)) for pair in questions]
    earlier, later = (described.loc[[pair[at].row_id for pair in ordered]] for at in (0, 1))
    counting = pd.Series(rows.index, rows["subject_id"])
    asked = later.assign(row_id=later["subject_id"].map(counting).to_numpy()).reset_index(drop=True)
    pairs = [(one.plant, other.plant) for one, other in ordered]
    findings = ask_if_same(asked, table, [variant for *_, variant in questions], pairs, earlier)
    return findings.drop_duplicates(["row_id", "variant"])
