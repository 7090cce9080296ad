"""Turns a block of raw columns into typed records that remember their cells."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from inventory.forms.catalog import ANGLE_PARTS, angle_part
from inventory.forms.matching import STAND_IN, YEAR
from inventory.forms.model import Field
from inventory.forms.units import conversion
from inventory.loaders.columns import Typed, is_blank, plain_floats, problem_at, type_column
from inventory.loaders.model import Block, Column, Indices, Layout, Place, Problem, Records, TotalRows
from inventory.loaders.numbers import DecimalMark, decimal_mark
from inventory.loaders.totals import check_totals

Values = dict[str, NDArray[Any]]
_YEAR_IN_CELL = YEAR.changed(unit="年")


def to_records(block: Block, sheet_name: str, default_year: int, forced_year: int | None) -> Records:
    fields = block.form.tables[block.table] | {"year": _YEAR_IN_CELL}
    values, columns, problems = _typed_values(block, fields)
    _complete_angles(fields, values, columns, problems)
    _apply_row_units(fields, values, columns, problems)
    for name, field in fields.items():
        if field.default is not None and name not in values:
            values[name] = np.full(len(block.row_numbers), field.default, dtype=object)
    years = np.full(len(block.row_numbers), block.year or default_year, dtype=np.int64)
    is_dated = bool(block.year or forced_year)
    if "year" in values:
        is_dated |= bool(np.isfinite(values["year"]).any())
        problems += _fill_years(years, block, values.pop("year"), columns.pop("year"))
    if forced_year is not None:
        years[:] = forced_year
    is_total, of_totals = check_totals(block, fields, values, columns)
    problems += of_totals
    keep = np.flatnonzero(~is_total)
    totals = [
        TotalRows(year, name, int(filled.sum()), float(values[name][filled].sum()))
        for year in np.unique(years[is_total]).tolist()
        for name in values
        if fields[name].emits and (filled := is_total & (years == year) & np.isfinite(values[name])).any()
    ]
    if is_total.any():
        renumbered: dict[int | None, int] = {int(old): new for new, old in enumerate(keep)}
        problems = [
            one._replace(record=renumbered.get(one.record))
            for one in problems
            if one.record is None or one.record in renumbered
        ]
        values = {name: column[keep] for name, column in values.items()}
        columns = {name: column.take(keep) for name, column in columns.items()}
    layouts, indices = _layouts(block.row_numbers[keep], columns, fields, is_flat=block.is_total is not None)
    return Records(
        block.table,
        sheet_name,
        block.row_numbers[keep],
        years[keep],
        values,
        layouts,
        indices,
        problems + block.problems,
        is_dated,
        totals,
    )


def _typed_values(block: Block, fields: dict[str, Field]) -> tuple[Values, dict[str, Column], list[Problem]]:
    floats = [plain_floats(c) if fields[c.name].is_numeric else None for c in block.columns]
    mark: DecimalMark = "point"
    if any(
        quick is None and fields[c.name].type == "number"
        for c, quick in zip(block.columns, floats, strict=True)
    ):
        numeric = [column.cells for column in block.columns if fields[column.name].is_numeric]
        mark = decimal_mark({cell for cells in numeric for cell in cells if type(cell) is str})
    values: Values = {}
    columns: dict[str, Column] = {}
    problems: list[Problem] = []
    pieces: dict[str, dict[str, tuple[Column, Typed]]] = {}
    for column, quick in zip(block.columns, floats, strict=True):
        if (
            mark in ("comma", "unclear")
            and quick is not None
            and any(type(cell) is str and "." in cell for cell in column.cells)
        ):
            quick = None  # 1.234 may be a thousand and more here
        typed = type_column(column, fields[column.name], mark, quick)
        problems += typed.problems
        name = column.name
        if column.piece:
            earlier = pieces.setdefault(name, {}).setdefault(column.piece, (column, typed))
            problems += _conflicts(earlier[0], earlier[1].values, column, typed.values)
        elif name in values:
            problems += _conflicts(columns[name], values[name], column, typed.values)
            values[name] = np.where(is_blank(values[name]), typed.values, values[name])
        else:
            values[name], columns[name] = typed.values, column
            if typed.angle_parts is not None:
                for part, part_values in zip(ANGLE_PARTS, typed.angle_parts.T, strict=True):
                    values[angle_part(name, part)], columns[angle_part(name, part)] = part_values, column
    for name, named in pieces.items():
        stand_in = named.pop(STAND_IN, None)
        for group in filter(None, [list(named.values()), stand_in and [stand_in]]):
            parts = np.array([typed.values for _, typed in group])
            total = np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))
            values[name] = np.where(np.isnan(values[name]), total, values[name]) if name in values else total
            columns.setdefault(name, group[0][0])
    return values, columns, problems


def _conflicts(first: Column, kept: NDArray[Any], second: Column, other: NDArray[Any]) -> list[Problem]:
    """A repeated header never overwrites: where the two columns differ, the user is told."""
    same = np.isclose(kept, other, rtol=1e-6) if kept.dtype == np.float64 else kept == other
    differing = np.flatnonzero(~same & ~is_blank(kept) & ~is_blank(other)).tolist()
    return [
        problem_at(second, r, "id.repeated_column", first=problem_at(first, r, "").cell) for r in differing
    ]


def _complete_angles(
    fields: dict[str, Field], values: Values, columns: dict[str, Column], problems: list[Problem]
) -> None:
    for name, field in fields.items():
        parts = [angle_part(name, part) for part in ANGLE_PARTS]
        if field.type not in ("longitude", "latitude") or not any(part in values for part in parts):
            continue
        if parts[0] not in values:  # 经度, 分, 秒: the first column holds the degrees
            if name not in values:
                continue
            values[parts[0]], columns[parts[0]] = values.pop(name), columns[name]
        degrees = values[parts[0]]
        minutes, seconds = (values.get(part, np.full(len(degrees), np.nan)) for part in parts[1:])
        decimal = np.copysign(
            np.abs(degrees) + np.nan_to_num(minutes) / 60 + np.nan_to_num(seconds) / 3600, degrees
        )
        for problem in problems:  # half an angle is a wrong angle
            if problem.field in parts and problem.record is not None:
                decimal[problem.record] = np.nan
        # Decimal degrees in the degrees column have no parts.
        values[parts[0]] = np.where(
            np.isnan(minutes) & np.isnan(seconds) & (degrees % 1 != 0), np.nan, degrees
        )
        values[name] = np.where(np.isnan(values[name]), decimal, values[name]) if name in values else decimal
        columns.setdefault(name, columns[parts[0]])


def _apply_row_units(
    fields: dict[str, Field], values: Values, columns: dict[str, Column], problems: list[Problem]
) -> None:
    """A quantity whose unit has a column of its own may still name one in its header, which wins."""
    for name, column in list(columns.items()):
        unit_field = fields[name].unit_from
        if unit_field is None or column.unit is None:
            continue
        units = values.setdefault(unit_field, np.full(len(column.cells), None, dtype=object))
        columns.setdefault(unit_field, column)
        units[is_blank(units)] = column.unit
        for unit in set(units.tolist()):
            rows = units == unit
            if to_row_unit := conversion(column.unit, unit):
                values[name][rows] = to_row_unit.apply(values[name][rows])
            else:
                filled = np.flatnonzero(rows & ~np.isnan(values[name])).tolist()
                problems += [
                    problem_at(column, r, "unit.wrong_dimension", unit=column.unit, expected=unit)
                    for r in filled
                ]
                values[name][rows] = np.nan


def _fill_years(years: Indices, block: Block, written: NDArray[Any], column: Column) -> list[Problem]:
    """Write what the column of years says into `years`."""
    problems = []
    valid = (written >= 1950) & (written <= 2100) & (written % 1 == 0)
    is_total = False if block.is_total is None else block.is_total
    stated, blank = written[valid], np.flatnonzero(np.isnan(written) & ~np.asarray(is_total))
    if len(set(stated.tolist())) == 1:
        years[:] = block.year or stated[0]  # a row with no year of its own is of its table's
    elif len(stated) and valid[0] and np.diff(stated).all():  # each is written once, above its rows
        years[:] = stated[np.cumsum(valid) - 1]
    elif len(stated) and len(blank):
        said = {"count": len(blank), "year": str(years[0])}
        problems.append(problem_at(column, int(blank[0]), "time.year_assumed", "blank", **said))
    years[valid] = stated
    wrong = np.flatnonzero(~valid & ~np.isnan(written)).tolist()
    return problems + [problem_at(column, record, "unit.unreadable", "year") for record in wrong]


def _layouts(
    row_numbers: Indices, columns: dict[str, Column], fields: dict[str, Field], *, is_flat: bool
) -> tuple[list[Layout], Indices]:
    """Where each field's cell is, relative to its record's row. Nearly always one layout serves all."""
    moving = [column.row_numbers - row_numbers for column in columns.values() if not column.is_fixed]
    uneven = [offsets for offsets in moving if len(offsets) > 1 and (offsets != offsets[0]).any()]
    indices = np.zeros(len(row_numbers), dtype=np.int64)
    firsts = indices[:1]
    if uneven:
        _, firsts, indices = np.unique(np.array(uneven).T, axis=0, return_index=True, return_inverse=True)
    return [
        {
            name: Place(
                column.column_number,
                int(column.row_numbers[first] - (0 if column.is_fixed else row_numbers[first])),
                column.is_fixed,
                column.unit or fields[name].unit,
                # Printed labels vary from form to form, and would make a layout of each.
                *((column.header, column.unit_basis) if is_flat else ()),
            )
            for name, column in columns.items()
        }
        for first in firsts
    ], indices.ravel()
