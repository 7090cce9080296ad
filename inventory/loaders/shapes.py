"""Reshapes a flat table into records: a row per source and year, parted among the form's tables."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from inventory.errors import DataError
from inventory.forms.model import ENTERPRISE_IDENTIFIERS
from inventory.language import _, join
from inventory.loaders.model import Block, Column, Indices, Unread, find_last_marked
from inventory.loaders.numbers import tidy_number
from inventory.loaders.texts import as_text
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD
from inventory.readers.sheet import Cells


def fold_pollutant_rows(block: Block) -> list[Block]:
    """Gather a source's rows into one record, where the table has a row per pollutant.

    A pollutant that comes again under the same labels begins another record, since twin units are two units.
    """
    figures = [column for column in block.columns if column.row_kind]
    if not figures:
        return [block]
    labels = [column for column in block.columns if not column.row_kind]
    origins = _find_labelled_rows(block, labels)
    filled = np.array([column.cells != "" for column in figures])
    rows = np.flatnonzero(filled.any(axis=0))
    kinds = np.array([column.row_kind for column in figures])[filled.argmax(axis=0)]
    repeats: defaultdict[tuple[object, ...], Iterator[int]] = defaultdict(itertools.count)
    numbers: dict[tuple[object, ...], int] = {}
    marks = [block.is_total] if block.is_total is not None else []
    keys = list(zip(*(_as_labels(column.cells)[origins] for column in labels), *marks, strict=True))
    records = np.array(
        [numbers.setdefault((keys[r], next(repeats[keys[r], kinds[r]])), len(numbers)) for r in rows],
        dtype=int,
    )
    folded = replace(block, columns=labels).take(origins[rows[np.unique(records, return_index=True)[1]]])
    for column, is_filled in zip(figures, filled[:, rows], strict=True):
        cells, row_numbers = np.full(len(numbers), "", dtype=object), folded.row_numbers.copy()
        cells[records[is_filled]] = column.cells[rows[is_filled]]
        row_numbers[records[is_filled]] = column.row_numbers[rows[is_filled]]
        folded.columns.append(replace(column, cells=cells, row_numbers=row_numbers))
    return _split_by_spelling(folded)


def _as_labels(cells: Cells) -> Cells:
    """Padding and full-width digits do not make another source."""
    known = {cell: tidy_number(as_text(cell)) for cell in set(cells.tolist())}
    return np.array([known[cell] for cell in cells.tolist()], dtype=object)


def _find_labelled_rows(block: Block, labels: list[Column]) -> Indices:
    """For each row, the one that gives its labels: a row that adds nothing to the one above continues it."""
    fields, begins = block.form.all_fields, np.arange(len(block.row_numbers)) == 0
    for column in labels:
        cells = _as_labels(column.cells)
        is_filled = cells != ""
        latest = cells[find_last_marked(is_filled)]
        is_figure = column.name in fields and fields[column.name].type == "number"
        begins |= is_filled & (is_figure | (cells != np.roll(latest, 1)))
    if block.is_total is not None:
        begins |= block.is_total != np.roll(block.is_total, 1)
    return find_last_marked(begins)


def _split_by_spelling(block: Block) -> list[Block]:
    """A field in two units or spellings has two columns. Each record keeps only the one that it fills."""
    fields = [(column.name, column.piece, column.year) for column in block.columns]
    doubled = [n for n, field in enumerate(fields) if block.columns[n].row_kind and fields.count(field) > 1]
    if not doubled:
        return [block]
    filled = np.column_stack([block.columns[n].cells != "" for n in doubled])
    blocks = []
    for pattern in np.unique(filled, axis=0):
        unused = {n for n, is_used in zip(doubled, pattern, strict=True) if not is_used}
        own = replace(block, columns=[column for n, column in enumerate(block.columns) if n not in unused])
        blocks.append(own.take((filled == pattern).all(axis=1)))
    return blocks


def split_by_year(
    block: Block, default_year: int, forced_year: int | None
) -> tuple[list[Block], list[Unread]]:
    """Give each year of a table with years across its columns a block, and return the columns left unread.

    In a table of one year, the columns of other years are there for comparison, and never count.
    """
    dated = [column for column in block.columns if column.year]
    if not dated:
        return [block], []
    masses = [column for column in block.columns if column.name in POLLUTANT_OF_MASS_FIELD]
    years = sorted({column.year for column in masses if column.year})
    year_columns = [column for column in block.columns if column.name == "year"]
    stated = {as_text(cell)[:4] for column in year_columns for cell in column.cells} - {""}
    own_year = forced_year or (int(min(stated)) if len(stated) == 1 and min(stated).isdigit() else block.year)
    is_all_dated = all(column.year for column in masses) and bool(masses) and not year_columns
    is_series = is_all_dated and (
        own_year not in years or (block.form.subject == "district" and not forced_year)
    )
    if is_series and forced_year and len(years) > 1:
        raise DataError(
            _(
                "its columns are of {years}, and none of {forced_year}. Drop --year.",
                years=join(", ", map(str, years)),
                forced_year=forced_year,
            )
        )
    blocks = []
    for year in years if is_series else [0 if len(stated) > 1 else own_year or default_year]:
        own = replace(block, columns=[column for column in block.columns if column.year in (None, year)])
        if is_series:
            own = _where_filled(replace(own, year=year), [column for column in own.columns if column.year])
        blocks.append(own)
    unread = [
        Unread(column.header_cell, column.header, column.path, column=column)
        for column in dated
        if not is_series and column.year != year
    ]
    return blocks, unread


def split_by_table(block: Block) -> list[Block]:
    """Part the columns among the form's tables, and make a row of each unit's or vehicle class's columns."""
    form = block.form
    plain = [column for column in block.columns if not column.group]
    groups = dict.fromkeys(column.group for column in block.columns if column.group)
    if form.units is None and not groups:
        return [block]
    table, label_field = (f"{form.name}_units", "unit_label") if form.units else (form.name, form.key[0])
    naming = (*ENTERPRISE_IDENTIFIERS, "district_code", "district_name", "year")
    shared = [column for column in plain if column.name in naming]
    blocks = []
    if form.units is not None:
        own = [column for column in plain if column.name in form.fields or column.name == "year"]
        blocks.append(_first_of_each(replace(block, columns=own), shared))
        plain = [column for column in plain if column.name not in form.fields]
    facts = [column for column in plain if column.name not in naming]
    blocks.append(_where_filled(replace(block, table=table, columns=shared + facts), facts))
    for group in groups:
        facts = [column for column in block.columns if column.group == group]
        cells = np.full(len(facts[0].cells), group, dtype=object)
        label = replace(facts[0], name=label_field, cells=cells, unit=None, piece="")
        blocks.append(_where_filled(replace(block, table=table, columns=[*shared, label, *facts]), facts))
    return blocks


def _where_filled(block: Block, facts: list[Column]) -> Block:
    filled = np.zeros(len(block.row_numbers), dtype=bool)
    for column in facts:
        filled |= column.cells != ""
    return block.take(filled)


def _first_of_each(block: Block, naming: list[Column]) -> Block:
    """A row per unit repeats its enterprise's own figures."""
    seen: set[tuple[str, ...]] = set()
    first = np.zeros(len(block.row_numbers), dtype=bool)
    for row in range(len(first)):
        key = tuple(as_text(column.cells[row]) for column in naming)
        first[row] = key not in seen and not (block.is_total is not None and block.is_total[row])
        seen.add(key)
    return block.take(first)
