"""Tells the unread columns that would lose tonnes from the many that do not matter."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from inventory.forms.measures import is_not_emitted, resembles_tonnes, split_unit
from inventory.forms.model import Field
from inventory.forms.units import conversion
from inventory.loaders.columns import type_column
from inventory.loaders.model import Block, Problem, Unread
from inventory.loaders.unfolding import NO_POLLUTANT
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD

UNREAD_TONNES = "missing.unread_tonnes"


def find_unread_tonnes(blocks: Sequence[Block], unknown: Sequence[Unread]) -> list[Problem]:
    """Return an error for each pollutant that one table's `blocks` lack and an unread column seems to hold."""
    form = blocks[0].form
    if form.subject == "other" or form.accumulates or not unknown:
        return []
    fields = form.all_fields
    held = {
        POLLUTANT_OF_MASS_FIELD.get(column.name) or (column.name in fields and fields[column.name].emits)
        for block in blocks
        for column in block.columns
        if (column.cells != "").any()
    }
    problems = []
    for one in unknown:
        pollutant = resembles_tonnes(one.path) if one.path else None
        if pollutant and (one.is_of_own_rows or pollutant.code not in held):
            held.add(pollutant.code)
            values: dict[str, Any] = {"text": one.text, "pollutant": pollutant.en, "name": pollutant.emitted}
            values |= _sum_figures(one, blocks)
            problems.append(Problem(UNREAD_TONNES, "", one.cell, values, pollutant.emitted, is_of_table=True))
        elif NO_POLLUTANT in one.path and one.column and not is_not_emitted(one.path):
            cell = re.sub(r"\d+", str(one.column.row_numbers[one.column.cells != ""][0]), one.cell)
            values = {"text": one.text, **_sum_figures(one, blocks)}
            problems.append(Problem(UNREAD_TONNES, "no_pollutant", cell, values, is_of_table=True))
    return problems


def _sum_figures(unread: Unread, blocks: Sequence[Block]) -> dict[str, float | None]:
    """Return the column's figures outside the rows of totals, and their tonnes if its unit is one of mass."""
    totals = [block.row_numbers[block.is_total] for block in blocks if block.is_total is not None]
    if unread.column is None:
        return {"rows": 1, "tonnes": None}
    cells = unread.column.cells[~np.isin(unread.column.row_numbers, np.concatenate([[], *totals]))]
    column = replace(unread.column, cells=cells, row_numbers=unread.column.row_numbers[: len(cells)])
    figures = type_column(column, Field(zh="", en=""), "point", None).values
    unit = next(filter(None, (split_unit(line)[1] for line in reversed(unread.path))), "t")
    to_tonnes, figures = conversion(unit, "t"), figures[np.isfinite(figures)]
    return {"rows": len(figures), "tonnes": float(to_tonnes.apply(figures.sum())) if to_tonnes else None}
