"""From a year's stored rows to the rows that count, each with its subject and a WGS-84 position."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import reduce

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Groups,
    blank_repeats,
    choose,
    find,
    first_given,
    is_given,
    is_in,
    join_texts,
    map_texts,
    mark_firsts,
    read_columns,
    read_texts,
    take,
    to_column,
)
from inventory.db.form_rows import FormRows
from inventory.findings.model import (
    collect_findings,
    combine_findings,
    find_where,
    make_findings,
    no_findings,
)
from inventory.forms.catalog import Catalog
from inventory.forms.labels import label_key
from inventory.forms.model import ENTERPRISE_CODES, Form
from inventory.geo.datum import to_wgs84
from inventory.loaders.model import Layout
from inventory.loaders.remarks import DATUM_RULE, STATED
from inventory.pollutants import POLLUTANTS
from inventory.records.identity import MADE_UP
from inventory.records.joining import join_to_register, name_unnamed_sources
from inventory.records.likeness import Verdicts
from inventory.records.parts import LABELS, drop_copied_parts, drop_replaced_parts, reduce_labels
from inventory.records.plants import identify_base_rows
from inventory.records.reported import Reported
from inventory.records.sheet_findings import SHEET, find_on_sheets
from inventory.records.versions import drop_duplicates, drop_replaced, is_older
from inventory.settings.sources import PositionSettings

BASE_TABLE = "base101"
_KIND_OF_DISTRICT = r"(?<=..)(?:(?:[壮回]族|维吾尔)?自治[区州县旗]|地区|新区|[省市区县旗盟])$"
_AREA_CODE = r"(\d{6}(?!0*$)(?:\d{3}){1,2}?)(?:000)?$"
_TOWNSHIP = r"(?<!景德)(?:镇|(?<=..)乡|街道|办事处|苏木|农场)$"
# Asked only when a row names its district without a code, since reading boundaries takes time.
DistrictNames = Callable[[], Mapping[str, str]]


def select_current_rows(
    year: int,
    catalog: Catalog,
    stored: Mapping[str, pd.DataFrame],
    layouts: Mapping[int, Layout],
    positions: PositionSettings,
    district_names: DistrictNames,
    verdicts: Verdicts,
) -> tuple[Reported, pd.DataFrame]:
    placed = {
        name: _with_district(_with_wgs84(rows, positions), district_names) for name, rows in stored.items()
    }
    tables = FormRows(catalog, placed)
    base, register, base_findings = identify_base_rows(tables[BASE_TABLE], BASE_TABLE, layouts, verdicts)
    findings = [base_findings]
    for name, rows in placed.items():
        form = catalog.form_of_table[name]
        if name == BASE_TABLE:
            tables[name] = base
            continue
        if form.subject == "enterprise":
            rows, register, unjoined = join_to_register(
                name_unnamed_sources(rows, register), name, register, verdicts
            )
            findings.append(unjoined)
        else:
            rows = _with_subject(rows, form)
        if form.sector:
            rows, settled = _settle_each_pollutant(rows, form, layouts)
        else:
            rows, settled = _settle(rows, name, form, layouts)
        findings.append(settled)
        tables[name] = rows
    reported = Reported(year, catalog, tables, layouts, verdicts)
    checks = _find_orphans, _find_lists_beside_returns, _find_repeated_sources
    return reported, combine_findings([*findings, *(check(reported) for check in checks)])


def _settle(
    rows: pd.DataFrame, name: str, form: Form, layouts: Mapping[int, Layout]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Drop the rows that a later file replaces, and those that a file repeats."""
    if form.accumulates:
        return rows, no_findings()
    if form.subject == "enterprise":
        rows, replaced = drop_replaced_parts(rows, name, layouts)
    else:
        rows, replaced = drop_replaced(rows, name, is_older(rows))
    if form.repeats:
        rows, repeats = (
            drop_copied_parts(rows, name) if form.subject == "enterprise" else (rows, no_findings())
        )
    else:
        key = form.key if name == form.name else ["unit_label", "unit_number"]
        keys = rows[["subject_id", "load_id", *key]]
        if name != form.name:  # units with neither label nor number are told apart by their rows
            keys = keys.assign(row=rows["row_number"].where(keys[key].isna().all(axis=1)))
        rows, repeats = drop_duplicates(rows, name, keys)
    return rows, combine_findings([replaced, repeats])


def _settle_each_pollutant(
    rows: pd.DataFrame, form: Form, layouts: Mapping[int, Layout]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A yearbook has a table for each pollutant, so a district's tables compete only for the columns they share."""
    emitted = [name for name, field in form.fields.items() if field.emits]
    held = {one: {name for name in emitted if name in layouts[one]} for one in rows["layout_id"].unique()}
    if len({frozenset(names) for names in held.values()}) == 1:
        return _settle(rows, form.name, form, layouts)
    rows, findings, counting = rows.copy(), [], []
    for name in ["", *emitted]:  # the empty name stands for the tables that hold no tonnes
        own = rows[rows["layout_id"].isin([one for one, names in held.items() if name in (names or {""})])]
        kept, settled = _settle(own, form.name, form, layouts)
        findings.append(settled)
        counting += kept.index.tolist()
        if name:
            rows.loc[own.index.difference(kept.index), name] = np.nan
    combined = combine_findings(findings)
    is_repeat = combined.assign(values=combined["values"].map(str)).duplicated(["rule", "row_id", "values"])
    return rows[rows.index.isin(counting)], combined[~is_repeat]


@collect_findings
def _find_orphans(reported: Reported) -> Iterator[pd.DataFrame]:
    """Enterprises that have no 基101. A list of sources that mostly have none gets one finding as a whole."""
    based = read_texts(reported.tables[BASE_TABLE]["subject_id"])
    for name, rows in reported.tables.items():
        form = reported.catalog.form_of_table[name]
        if name == BASE_TABLE or form.subject != "enterprise" or (form.units and name == form.name):
            continue
        subject_id, sheet = read_columns(rows, ["subject_id", "sheet"]).values()
        is_plant, by_sheet = mark_firsts(subject_id), Groups.by(rows["load_id"].to_numpy(), sheet)
        is_orphan = is_plant & ~is_in(subject_id, based)
        count, plants = (by_sheet.spread(by_sheet.sum(one)).astype(int) for one in (is_orphan, is_plant))
        is_list = form.repeats & (count > plants / 2) & ((count > 1) | (not len(based)))
        yield find_where(is_orphan & ~is_list, "id.no_base_form", rows, name, "enterprise_name")
        if (is_listed := is_orphan & is_list).any():
            values = {
                "variant": "list_beside" if len(based) else "list",
                "count": pd.Series(count, rows.index),
            }
            yield find_on_sheets("id.no_base_form", reported, name, rows[is_listed], **values)


def _find_lists_beside_returns(reported: Reported) -> pd.DataFrame:
    """A list of plants with no column for codes may hold the returns' plants again, under other names."""
    rows = reported.tables[BASE_TABLE]
    coded = [one for one, layout in reported.layouts.items() if layout.keys() & ENTERPRISE_CODES]
    is_listed = ~np.isin(rows["layout_id"], coded)
    if is_listed.all() or not is_listed.any():
        return no_findings()
    rows = rows[is_listed & rows["subject_id"].str.fullmatch(MADE_UP)]
    count = rows.groupby(SHEET)["file"].transform("size")
    return find_on_sheets("id.no_base_form", reported, BASE_TABLE, rows, variant="list_beside", count=count)


@collect_findings
def _find_repeated_sources(reported: Reported) -> Iterator[pd.DataFrame]:
    """Rows of a list that give the same source's tonnes again. They may be twins, so they count, but not in silence."""
    rows = reported.tables["survey"]
    if rows["subject_id"].is_unique:
        return
    rows = reduce_labels(rows)
    place = rows[["longitude_deg", "latitude_deg"]].where(rows[LABELS].isna().all(axis=1), axis=0)
    marks = pd.concat([rows[["subject_id", *LABELS, "load_id", "operation_mode"]], place], axis=1)
    source = marks.groupby(list(marks), dropna=False).ngroup()
    if not source.duplicated().any():
        return
    first_sheet = pd.Series(index=rows.index, dtype="str")
    for one in POLLUTANTS.values():
        own = source[(rows[one.emitted] > 0) | (rows[one.rate] > 0)]
        first_sheet = first_sheet.fillna(
            rows["sheet"][own.index].groupby(own).transform("first")[own.duplicated()]
        )
    is_on_same_sheet = first_sheet == rows["sheet"]
    for variant, chosen in (("units", is_on_same_sheet), ("sheets", ~is_on_same_sheet)):
        repeats = rows[chosen & first_sheet.notna()]
        values = {"count": repeats.groupby(SHEET)["file"].transform("size"), "first_sheet": first_sheet}
        yield find_on_sheets("id.duplicate", reported, "survey", repeats, variant=variant, **values)


def _with_subject(rows: pd.DataFrame, form: Form) -> pd.DataFrame:
    if form.subject == "district":
        label = rows["area_code"].fillna(rows["district_name"]).fillna("?")
        return rows.assign(
            subject_id=f"{form.sector or form.name}:" + label, source_name=rows["district_name"].fillna(label)
        )
    label = rows["file"]  # with no key, files add up
    if form.key:
        label = reduce(lambda a, b: a + " " + b, (rows[name].astype("str").fillna("") for name in form.key))
        label = label.where(rows[form.key].notna().any(axis=1), rows["file"])
    return rows.assign(subject_id=f"{form.name}:" + label, source_name=label)


def _find_district_codes(names: Array, district_names: DistrictNames) -> Array:
    known = district_names()
    codes, whole = np.array(list(known), object), map_texts(label_key, np.array(list(known.values()), object))
    wanted = map_texts(label_key, names)
    # A yearbook may write 雨湖 for 雨湖区. 湘潭市 is still not 湘潭县.
    short = map_texts(lambda name: re.sub(_KIND_OF_DISTRICT, "", name), whole)
    spellings = np.append(whole, choose(short != whole, short))
    at_whole, at_any = (find(wanted, blank_repeats(offered)) for offered in (whole, spellings))
    return first_given(take(codes, at_whole), take(np.tile(codes, 2), at_any))


def _with_district(rows: pd.DataFrame, district_names: DistrictNames) -> pd.DataFrame:
    if "district_code" not in rows:
        return rows
    written, names = read_columns(rows, ["district_code", "district_name"]).values()
    # Township and village codes begin with their county's six digits. `area_code` keeps the whole.
    codes = map_texts(lambda code: re.sub(r"^(\d{6})(?:\d{3}|\d{6})$", r"\1", code), written)
    if (is_given(names) & ~is_given(codes)).any():
        codes = first_given(codes, _find_district_codes(names, district_names))
    if "enterprise_name" in rows:
        return rows.assign(district_code=to_column(codes))
    own = map_texts(lambda code: (found := re.match(_AREA_CODE, code)) and found[1], written)
    # A township may give just its county's code.
    township = map_texts(lambda name: re.search(_TOWNSHIP, name) and label_key(name), names)
    area_code = first_given(own, join_texts(codes, "/", township), codes)
    return rows.assign(district_code=to_column(codes), area_code=to_column(area_code))


def _with_wgs84(rows: pd.DataFrame, positions: PositionSettings) -> pd.DataFrame:
    if "longitude_deg" not in rows:
        return rows
    datum = find_datums(rows, positions)
    longitude, latitude = to_wgs84(rows["longitude_deg"], rows["latitude_deg"], datum)
    return rows.assign(datum=to_column(datum), wgs84_longitude_deg=longitude, wgs84_latitude_deg=latitude)


def find_datums(rows: pd.DataFrame, positions: PositionSettings) -> Array:
    file, sheet = read_columns(rows, ["file", "sheet"]).values()
    sheets = Groups.by(file, sheet)
    return sheets.spread(
        np.array([_datum_of(file[at], sheet[at], positions) for at in sheets.find_first()], object)
    )


def drop_declared_datums(findings: pd.DataFrame, positions: PositionSettings) -> pd.DataFrame:
    """Drop the findings on a datum that a sheet states, where the settings say the same."""
    rule, variant = read_columns(findings, ["rule", "variant"]).values()
    if not (is_stated := (rule == DATUM_RULE) & (variant == STATED)).any():
        return findings
    stated = findings[is_stated]
    agrees = find_datums(stated, positions) == [one["likely"] for one in stated["values"]]
    return findings.drop(stated.index[agrees])


def _fits(pattern: str, file: str, sheet: str) -> bool:
    places = [f"{name}{tail}" for name in (file, file.rpartition("/")[2]) for tail in ("", f"/{sheet}")]
    return any(place == pattern or fnmatchcase(place, pattern) for place in places)


def _datum_of(file: str, sheet: str, positions: PositionSettings) -> str:
    """The longest matching pattern wins, so a sheet's setting beats its file's."""
    matching = [pattern for pattern in positions.files if _fits(pattern, file, sheet)]
    return positions.files[max(matching, key=len)] if matching else positions.datum


def find_unused_patterns(
    tables: Mapping[str, pd.DataFrame], positions: PositionSettings, other_files: Sequence[str]
) -> pd.DataFrame:
    """Report each pattern of [positions.files] that fits no sheet of this year, and no file of another."""
    filled = [rows[["file", "sheet"]].drop_duplicates() for rows in tables.values() if positions.files]
    sheets = [tuple(place) for rows in filled for place in rows.to_numpy()]
    unused = [
        pattern
        for pattern in positions.files
        if not any(
            _fits(pattern, *place)
            for place in (*sheets, *((file, pattern.rpartition("/")[2]) for file in other_files))
        )
    ]
    rows = pd.DataFrame({"subject_id": [f"positions.files.{one}" for one in unused], "source_name": None})
    return make_findings("coord.unused_pattern", rows, text=unused)
