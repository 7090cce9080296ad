"""Joins the rows of surveys, units and permits to the enterprises of 基101, or makes new enterprises of them."""

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    any_given,
    blank_repeats,
    choose,
    choose_first,
    find,
    first_given,
    is_given,
    is_in,
    is_repeated,
    mark_firsts,
    read_columns,
    read_texts,
    repeat,
    stack_rows,
    take,
    take_rows,
    to_frame,
)
from inventory.findings.model import combine_findings, find_where
from inventory.forms.model import ENTERPRISE_IDENTIFIERS
from inventory.geo.places import rough_distance_km
from inventory.records.identity import describe_rows, key_names, make_ids, name_subjects, short_hash
from inventory.records.likeness import FAR_KM, Verdicts, measure_apart_km, split_name

_AXES = ["longitude_deg", "latitude_deg"]
_NAMING = ["code", "other_code", "name"]
_WIDEST_PLANT_KM = 20.0
_LEAST_LIKENESS_PCT = 50


def name_unnamed_sources(rows: pd.DataFrame, register: Columns) -> pd.DataFrame:
    """Give each source of a sheet that names no enterprise a name: its label and position, as in `P1 (112.1, 27.8)`.

    The same stack in another file is then the same source, and another project's P1 is not.
    A label that is a known plant's name stands for that plant.
    """
    if "facility_name" not in rows or "longitude_deg" not in rows:
        return rows
    by_sheet = Groups.by(rows["load_id"].to_numpy(), read_texts(rows["sheet"]))
    is_named = any_given(np.column_stack([*read_columns(rows, ENTERPRISE_IDENTIFIERS).values()]))
    if (is_on_named_sheet := by_sheet.spread(by_sheet.any(is_named))).all():
        return rows
    own = rows[~is_on_named_sheet]
    # Facilities that share a stack may give its position once.
    stack = [own["load_id"], own["sheet"], own["stack_number"]]
    longitude, latitude = (own[axis].fillna(own[axis].groupby(stack).ffill()) for axis in _AXES)
    place = (longitude.map("{:.5f}".format) + ", " + latitude.map("{:.5f}".format)).where(
        longitude.notna() & latitude.notna()
    )
    place = place.fillna(own["file"] + " row " + own["row_number"].astype("str"))
    label = own["facility_name"].groupby([*stack, place], dropna=False).transform("first")
    names = (own["stack_number"].fillna("") + " " + label.fillna("")).str.strip() + " (" + place + ")"
    is_plant = is_in(key_names(read_texts(own["facility_name"])), register["name"])
    return rows.assign(
        enterprise_name=rows["enterprise_name"].fillna(names.str.strip().mask(is_plant, own["facility_name"]))
    )


class _Register:
    """Finds the enterprises that a code or a name may stand for."""

    def __init__(self, register: Columns, wanted: Columns, verdicts: Verdicts) -> None:
        links = [
            (a, b) for pair, is_same in verdicts.items() if is_same for a in pair for b in pair if a != b
        ]
        codes = np.array([*wanted["code"], *wanted["other_code"], *(b.code for _, b in links)], object)
        names = np.array([*wanted["name"], *(b.name for _, b in links)], object)
        is_wanted = is_in(register["code"], codes) | is_in(register["other_code"], codes)
        self.rows = rows = take_rows(register, is_wanted | is_in(register["name"], names))
        self.by_code: dict[str, set[str]] = {}
        self.by_name: dict[str, set[str]] = {}
        self.names: dict[str, set[str]] = {}
        self.coded = set(rows["subject_id"][is_given(rows["code"])])
        for code, other_code, name, subject in zip(
            *(first_given(rows[column], "") for column in (*_NAMING, "subject_id")), strict=True
        ):
            for index, key in ((self.by_code, code), (self.by_code, other_code), (self.by_name, name)):
                if key:
                    index.setdefault(key, set()).add(subject)
            self.names.setdefault(subject, set()).add(name)
        self.aliases = {
            (a.code, a.name): found for a, b in links if (found := self.find(b.code, b.code, b.name))
        }

    def find(self, code: str, other_code: str, name: str) -> set[str] | None:
        """None for a newcomer, and an empty set where the code is one enterprise's and the name another's."""
        named = self.by_name.get(name, set())
        for coded in filter(None, map(self.by_code.get, (other_code, code))):
            return coded & named or (set() if named else coded)
        # A name joins only where no code speaks against it.
        return (named - self.coded if code else named) if named else None


def join_to_register(
    rows: pd.DataFrame, table: str, register: Columns, verdicts: Verdicts
) -> tuple[pd.DataFrame, Columns, pd.DataFrame]:
    """Return the rows that belong to one enterprise, the register with any new ones, and findings."""
    keys = describe_rows(rows)
    alike = Groups.by(*(keys[column] for column in _NAMING))
    firsts = take_rows(keys, alike.find_first())
    distinct = list(zip(*(first_given(firsts[column], "") for column in _NAMING), strict=True))
    known = _Register(register, firsts, verdicts)
    found = [known.find(*one) for one in distinct]
    found = [
        own if own and len(own) == 1 else known.aliases.get((code, name), own)
        for own, (code, _, name) in zip(found, distinct, strict=True)
    ]
    ids = alike.spread(np.array([min(one) if one and len(one) == 1 else np.nan for one in found], object))
    is_new = alike.spread(np.array([one is None for one in found], bool))
    if (is_open := ~is_given(ids) & ~is_new).any():
        rivals = to_frame(take_rows(keys, is_open)).assign(
            subject_id=[found[n] for n in alike.number[is_open]]
        )
        ids[is_open] = _choose_by_place(rivals, to_frame(known.rows))
    is_ambiguous = ~is_given(ids) & ~is_new
    keys = _describe_newcomers(keys, is_new, verdicts)
    own_ids = make_ids(rows, keys)
    ids = choose_first(
        (is_new, own_ids + _mark_namesakes(keys, is_new)), (is_ambiguous, "?" + own_ids), otherwise=ids
    )
    new = take_rows(keys | {"subject_id": ids}, is_new)
    register = stack_rows([register, take_rows(new, mark_firsts(new["subject_id"], new["name"]))])
    rows = name_subjects(rows, ids)
    is_unlike = [
        bool(own and (code, name) not in known.aliases and _is_unlike(name, known.names[min(own)]))
        for own, (code, _, name) in zip(found, distinct, strict=True)
    ]
    is_strange = alike.spread(np.array(is_unlike, bool)) & ~is_ambiguous
    is_strange &= mark_firsts(is_strange, ids, read_texts(rows["source_name"]))
    is_unnamed = alike.spread(np.array([not any(one) for one in distinct], bool))
    masks = {"id.unnamed": is_unnamed, "id.ambiguous": is_ambiguous, "id.other_name": is_strange}
    findings = [find_where(mask, rule, rows, table, "enterprise_name") for rule, mask in masks.items()]
    return rows[~is_ambiguous], register, combine_findings(findings)


def _is_unlike(name: str, known: set[str]) -> bool:
    if not name or name in known or not any(known):
        return False
    from rapidfuzz import fuzz

    cores = [split_name(one).core for one in known]
    return all(fuzz.partial_ratio(split_name(name).core, core) <= _LEAST_LIKENESS_PCT for core in cores)


def _choose_by_place(rivals: pd.DataFrame, register: pd.DataFrame) -> "pd.Series[str]":
    """Of several enterprises, a row belongs to the only one near it, or else the only one in its district."""
    theirs = (
        rivals["subject_id"].map(sorted).explode().dropna().astype("str").rename_axis("row").reset_index()
    )
    theirs = theirs.merge(register, on="subject_id")
    pairs = rivals.loc[theirs["row"]]
    chosen = pd.Series(index=rivals.index, dtype="str")
    for fits in (
        measure_apart_km(pairs, theirs) <= FAR_KM,
        pairs["district"].to_numpy() == theirs["district"].to_numpy(),
    ):
        only = theirs.loc[fits, ["row", "subject_id"]].drop_duplicates().drop_duplicates("row", keep=False)
        chosen = chosen.fillna(only.set_index("row")["subject_id"].astype("str"))
    return chosen


def _describe_newcomers(keys: Columns, is_new: Array, verdicts: Verdicts) -> Columns:
    """Give new rows the code that their name has in other new rows, and one name to those decided to be the same."""
    code, name = keys["code"], keys["name"]
    for first, *others in (sorted(pair, reverse=True) for pair, is_same in verdicts.items() if is_same):
        for other in others:
            is_other = is_new & (first_given(code, "") == other.code) & (name == other.name)
            code, name = choose(is_other, first.code or np.nan, code), choose(is_other, first.name, name)
    lends = is_new & is_given(code) & mark_firsts(is_new, name, code)
    lent = take(code, find(choose(is_new, name), blank_repeats(choose(lends, name))))
    return keys | {"code": first_given(code, lent), "name": name}


def _mark_namesakes(keys: Columns, is_new: Array) -> Array:
    """Return a suffix for the new plants that have no code, share a name and lie too far apart to be one."""
    suffixes, names = repeat("", len(is_new)), choose(is_new, keys["name"])
    is_shared = ~is_given(keys["code"]) & is_repeated(names)
    by_name = Groups.by(choose(is_shared, names))
    corners = (sign * by_name.max(sign * keys[axis]) for sign in (-1, 1) for axis in _AXES)
    for group in np.flatnonzero(by_name.any(is_shared) & (rough_distance_km(*corners) > _WIDEST_PLANT_KM)):
        own = np.flatnonzero(by_name.number == group)
        left = pd.DataFrame({axis: keys[axis][own] for axis in _AXES}, own).ffill().bfill().sort_values(_AXES)
        sites = pd.Series("", own, dtype="str")
        while len(left):
            is_near = rough_distance_km(*left.to_numpy().T, *left.to_numpy()[0]) <= _WIDEST_PLANT_KM
            sites[left.index[is_near]], left = "{:.2f} {:.2f}".format(*left.to_numpy()[0]), left[~is_near]
        if sites.nunique() > 1:
            suffixes[own] = ["~" + short_hash(site)[:6] for site in sites]
    return suffixes
