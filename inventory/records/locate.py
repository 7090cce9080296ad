"""Gives findings their file, sheet and cell, their words and the tonnes at stake."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    choose,
    choose_first,
    find,
    first_given,
    is_given,
    is_in,
    join_texts,
    map_texts,
    read_columns,
    repeat,
    sum_by_key,
    take,
    to_column,
    to_frame,
)
from inventory.db.rows import StoredRows
from inventory.findings.model import no_findings
from inventory.findings.wording import word_findings
from inventory.forms.catalog import Catalog
from inventory.forms.model import feeds_model
from inventory.loaders.model import Layout
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD
from inventory.records.current import BASE_TABLE
from inventory.records.reported import Reported
from inventory.records.sheet_findings import spread_to_subjects
from inventory.settings.project import Settings

PLACE = ["load_id", "file", "sheet", "cell"]


def list_cell_findings(
    stored: StoredRows, reported: Reported, corrected: Collection[tuple[str, int, str]]
) -> pd.DataFrame:
    """The problems met while loading, less those of corrected cells and of rows that no longer count."""
    if stored.problems.empty:
        return no_findings()
    cells = zip(*(stored.problems[name] for name in ("table_name", "row_id", "field")), strict=True)
    problems = stored.problems[[cell not in corrected for cell in cells]]
    # A lent cell's problem is that of the row which borrows it.
    borrowers = {(BASE_TABLE, lender, name): row_id for (row_id, name), lender in stored.lenders.items()}
    cells = zip(*(problems[name] for name in ("table_name", "row_id", "field")), strict=True)
    problems = problems.assign(
        row_id=pd.array([borrowers.get(cell, cell[1]) for cell in cells], dtype="Int64")
    )
    parts = [problems[problems["row_id"].isna()]]
    for table, rows in problems[problems["row_id"].notna()].groupby("table_name"):
        subjects = reported.tables[str(table)][["subject_id", "source_name"]]
        parts.append(rows.join(subjects, on="row_id", how="inner"))
    findings = pd.concat(parts, ignore_index=True).reindex(columns=[*no_findings().columns, *PLACE])
    declared = reported.catalog.tables
    is_mild = [
        isinstance(field, str) and not feeds_model(field, declared[table])
        for table, field in zip(findings["table_name"], findings["field"], strict=True)
    ]
    findings = findings.assign(is_mild=is_mild, proposed=[one.get("proposed") for one in findings["values"]])
    # A district's figure for all industry counts nothing twice until plants are loaded.
    has_plants = any(len(rows) for rows in reported.tables.values() if "enterprise_name" in rows)
    is_alone = (findings["rule"] == "balance.all_industry") & (not has_plants)
    return findings.assign(variant=findings["variant"].mask(is_alone, "alone"))


def _cell(layout: Layout, field: object, row_number: int) -> str:
    """A field that the sheet lacks, or none at all, points to the row's name."""
    place = layout.get(str(field)) or layout.get("enterprise_name")
    return (place or min(layout.values(), key=lambda one: (one.column, one.row))).cell(row_number)


def read_references(rows: pd.DataFrame) -> Columns:
    return read_columns(rows, ["table_name", "field"], ["row_id"])


def find_giving_rows(references: Columns, stored: StoredRows) -> Array:
    """A 基101 value may stand in the row of details, or in another table of the same plant."""
    base, row_ids, fields = stored.tables[BASE_TABLE], references["row_id"].copy(), references["field"]
    borrowers = [*stored.details, *(row_id for row_id, _field in stored.lenders)]
    is_borrower = (references["table_name"] == BASE_TABLE) & np.isin(row_ids, borrowers)
    for name in pd.unique(fields[is_borrower]):
        if name in base:
            own = is_borrower & (fields == name)
            ids = row_ids[own].astype(np.int64).tolist()
            row_ids[own] = [
                stored.lenders.get((one, name), stored.details.get(one, one) if is_blank else one)
                for one, is_blank in zip(ids, base[name][ids].isna(), strict=True)
            ]
    return row_ids


def read_origins(references: Columns, stored: StoredRows, names: list[str]) -> Columns:
    """Return these columns of the stored rows that are referred to."""
    tables = choose(is_given(references["row_id"]), references["table_name"])
    origins = {name: repeat(np.nan, len(tables)).astype(object) for name in names}
    for table in pd.unique(tables[is_given(tables)]):
        rows, own = stored.tables[table], tables == table
        at = find(references["row_id"][own], rows.index.to_numpy())
        for name, values in read_columns(rows, names).items():
            origins[name][own] = take(values, at)
    return origins


def _find_places(references: Columns, stored: StoredRows) -> Columns:
    references = references | {"row_id": find_giving_rows(references, stored)}
    places = read_origins(references, stored, ["load_id", "file", "sheet", "layout_id", "row_number"])
    parts = zip(places.pop("layout_id"), references["field"], places.pop("row_number"), strict=True)
    cells = [
        _cell(stored.layouts[one], field, row) if one in stored.layouts else np.nan
        for one, field, row in parts
    ]
    return places | {"load_id": places["load_id"].astype(float), "cell": np.array(cells, object)}


def locate(references: pd.DataFrame, stored: StoredRows) -> pd.DataFrame:
    """The PLACE of each table_name, row_id and field."""
    return to_frame(_find_places(read_references(references), stored), references.index)


def _at_stake_t(
    findings: pd.DataFrame, emissions: pd.DataFrame, catalog: Catalog, species: Sequence[str]
) -> Array:
    """The source's tonnes of the pollutant in question, or else of all modelled species."""
    subject_id, tables, fields = read_columns(findings, ["subject_id", "table_name", "field"]).values()
    owner_id, pollutant, emission_t = read_columns(
        emissions, ["subject_id", "pollutant"], ["emission_t"]
    ).values()

    def name_pollutant(place: str) -> str | None:
        table, _dot, name = place.partition(".")
        field = catalog.tables.get(table, {}).get(name)
        return (field.emits or field.generates or POLLUTANT_OF_MASS_FIELD.get(name)) if field else None

    def sum_t(codes: Sequence[str]) -> Array:
        own = is_in(pollutant, np.array(codes, object))
        return sum_by_key(np.abs(emission_t[own]), owner_id[own], subject_id)

    asked = map_texts(name_pollutant, join_texts(tables, ".", fields))
    own_t = choose_first(*((asked == code, sum_t([code])) for code in pd.unique(asked[is_given(asked)])))
    return first_given(own_t, sum_t(species), 0)


def locate_and_word(
    findings: pd.DataFrame,
    stored: StoredRows,
    reported: Reported,
    emissions: pd.DataFrame,
    settings: Settings,
) -> pd.DataFrame:
    findings = word_findings(findings, reported.catalog, settings.checks.severity)
    if findings.empty:
        return findings
    known = read_columns(findings, PLACE[1:], PLACE[:1])
    found = _find_places(read_references(findings), stored)
    findings = findings.assign(**{name: to_column(first_given(known[name], found[name])) for name in PLACE})
    touched = spread_to_subjects(findings, reported)
    each_t = _at_stake_t(touched, emissions, reported.catalog, settings.species)
    return findings.assign(at_stake_t=sum_by_key(each_t, touched.index.to_numpy(), findings.index.to_numpy()))
