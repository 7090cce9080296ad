"""Rows and sheets that a person would not count: struck out, unseen, hidden or samples. Their tonnes are named."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from inventory.forms.labels import plain
from inventory.forms.model import Field
from inventory.loaders.column_mapping import SUBJECT_FIELDS
from inventory.loaders.model import Block, Problem, Records
from inventory.loaders.records import to_records
from inventory.loaders.unread import UNREAD_TONNES
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD, POLLUTANTS
from inventory.readers.sheet import Sheet, Void, address

_NOT_DATA = re.compile(
    r"\W*(?:(?:填[表报写]|使用|编制|指标|数据|报表|表格)?(?:说明|须知|解释|示例|样例|范例|样表|样式)[与及和]?)+[\W\d]*"
    r"|instructions?|readme|examples?|samples?"
)
_LABELS = ("stack_number", "unit_number", "facility_name")


def find_why_not_data(sheet: Sheet) -> str:
    """Return "hidden", "instructions" or nothing. A name such as 东区(含说明) is that of a data sheet."""
    return "hidden" if sheet.hidden else "instructions" if _NOT_DATA.fullmatch(plain(sheet.name)) else ""


def split_void_rows(block: Block) -> tuple[Block, list[Problem]]:
    """Take out the rows whose names are struck out or unseen."""
    naming = (*SUBJECT_FIELDS[block.form.subject], *block.form.key, *_LABELS)
    whys = np.full(len(block.row_numbers), "", dtype=object)
    has_figure = np.zeros(len(whys), dtype=bool)
    for column in (one for one in block.columns if one.name in naming and not one.is_fixed):
        if any(issubclass(kind, Void) for kind in set(map(type, column.cells))):
            whys = np.where(whys == "", [getattr(cell, "why", "") for cell in column.cells], whys)
    if block.is_total is None or not (whys != "").any():
        return block, []
    # A struck name beside figures that stand may only be an old name.
    for column in (one for one in block.columns if one.name in POLLUTANT_OF_MASS_FIELD):
        has_figure |= [cell != "" and not isinstance(cell, Void) for cell in column.cells]
    doubtful = np.flatnonzero(has_figure & (whys == "struck"))
    problems = [
        Problem(
            "id.hidden",
            "struck_name",
            address(block.row_numbers[row], 1),
            {"count": len(doubtful)},
            table=block.table,
        )
        for row in doubtful[:1]
    ]
    whys[has_figure] = ""
    for why in sorted(set(whys) - {""}):
        rows = block.take(whys == why)
        columns = [
            replace(one, cells=np.array([_restore(cell) for cell in one.cells], object))
            for one in rows.columns
        ]
        rows = replace(rows, columns=columns, labels=None, problems=[]).take(~block.is_total[whys == why])
        problems += name_lost_tonnes([to_records(rows, "", 0, None)], block.form.tables, why)
    return block.take(whys == ""), problems


def _restore(cell: object) -> object:
    return str.__str__(cell) if isinstance(cell, Void) else cell


def name_lost_tonnes(
    read: Sequence[Records], tables: Mapping[str, Mapping[str, Field]], why: str
) -> list[Problem]:
    """Return an error for each pollutant of which the records hold tonnes or a rate."""
    problems: dict[str, Problem] = {}
    for records in read:
        fields = tables.get(records.table, {})
        for name, figures in records.values.items():
            code = POLLUTANT_OF_MASS_FIELD.get(name) or (name in fields and fields[name].emits)
            if not code or not len(filled := np.flatnonzero(np.nan_to_num(figures))):
                continue
            cell = records.cell(filled[0], name)
            pollutant = POLLUTANTS[code]
            values: dict[str, Any] = {"pollutant": pollutant.en, "text": "", "rows": 0, "tonnes": None}
            problem = Problem(UNREAD_TONNES, why, cell, values, pollutant.emitted, table=records.table)
            values = problems.setdefault(code, problem).values
            values["rows"] += len(filled)
            if fields[name].emits:
                values["tonnes"] = (values["tonnes"] or 0) + float(figures[filled].sum())
    return list(problems.values())


def note_hidden_rows(sheet: Sheet, records: Sequence[Records]) -> list[Problem]:
    """Rows that a filter or a folded group hides still count, but not in silence."""
    rows = sorted(
        sheet.hidden_rows & {row for one in records if sheet.hidden_rows for row in one.row_numbers.tolist()}
    )
    return [Problem("id.hidden", "", address(row, 1), {"count": len(rows)}) for row in rows[:1]]
