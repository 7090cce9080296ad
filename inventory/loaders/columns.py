"""Types one column of raw cells. A cell that cannot be read becomes a problem, never a silent null."""

from array import array
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inventory.forms.model import Field
from inventory.forms.units import Conversion, conversion
from inventory.loaders.angles import Angle, parse_angle
from inventory.loaders.body import choice_of
from inventory.loaders.model import Column, Problem
from inventory.loaders.numbers import DecimalMark, Unreadable, parse_number
from inventory.loaders.texts import as_text, clock_hours, parse_code, parse_month, parse_text, parse_time
from inventory.readers.sheet import Void, address

_HOURS = ("时", "小时", "h")
_BARE_MULTIPLES = {"千": 1e3, "万": 1e4, "百万": 1e6, "亿": 1e8}


class Typed(NamedTuple):
    values: NDArray[Any]
    problems: list[Problem]
    angle_parts: NDArray[np.float64] | None = None  # degrees, minutes, seconds per record


def problem_at(column: Column, record: int, rule: str, variant: str = "", **values: Any) -> Problem:
    cell = address(column.row_numbers[record], column.column_number)
    return Problem(
        rule, variant, cell, {"text": as_text(column.cells[record])[:80], **values}, column.name, record
    )


def is_blank(values: NDArray[Any]) -> NDArray[np.bool_]:
    return np.asarray(np.isnan(values) if values.dtype == np.float64 else np.equal(values, None))  # type: ignore[call-overload]


def plain_floats(column: Column) -> NDArray[np.float64] | None:
    """The quick way for a column of nothing but numbers and blanks; None if it needs reading."""
    cells = column.cells
    with suppress(TypeError, OverflowError):  # one pass, where there is no text or blank
        values = np.frombuffer(array("d", cells))
        if np.isfinite(values).all() and bool not in set(map(type, cells[(values == 0) | (values == 1)])):
            return values
    listed = cells.tolist()
    kinds = set(map(type, listed))
    if not kinds <= {float, int, str}:
        return None
    if str in kinds:
        if "_" in "".join(filter(str.__instancecheck__, listed)):
            return None  # float() would accept 1_0
        cells = np.where(cells == "", np.nan, cells)
    try:
        values = cells.astype(np.float64)
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def type_column(column: Column, field: Field, mark: DecimalMark, floats: NDArray[np.float64] | None) -> Typed:
    if field.type == "number":
        return _numbers(column, field, mark, floats)
    if field.is_numeric:
        return Typed(floats, []) if floats is not None else _angles(column)
    parsers: dict[str, Callable[[object], str | None]] = {
        "text": parse_text,
        "month": parse_month,
        "time": parse_time,
        "code": lambda cell: parse_code(cell, field.digits, is_org_code=column.name == "org_code"),
        "choice": lambda cell: _choice(field, cell),
    }
    values, problems = _each_cell(column, parsers[field.type])
    return Typed(np.array(values, dtype=object), problems)


def _each_cell(column: Column, parse: Callable[[Any], Any]) -> tuple[list[Any], list[Problem]]:
    known: dict[object, Any] = {"": None}
    values, problems = [], []
    for record, cell in enumerate(column.cells.tolist()):
        key = (
            (type(cell), cell) if isinstance(cell, bool | Void) else cell
        )  # True and 1 are one key to a dict
        if key not in known:
            try:
                known[key] = parse(cell)
            except Unreadable as reason:
                known[key] = reason
        value = known[key]
        if isinstance(value, Unreadable):
            why = ("id.damaged_code", "") if value.args[0] == "code" else ("unit.unreadable", value.args[0])
            problems.append(problem_at(column, record, *why))
            value = None
        values.append(value)
    return values, problems


def _choice(field: Field, cell: object) -> str | None:
    if parse_text(cell) is None:
        return None
    if value := choice_of(field, cell):
        return value
    raise Unreadable("choice")


def _numbers(column: Column, field: Field, mark: DecimalMark, floats: NDArray[np.float64] | None) -> Typed:
    written, stored = column.unit or field.unit, field.stored_unit
    if written in field.same_units:
        written = field.unit
    to_stored = conversion(written, stored) if written and stored else Conversion()
    if to_stored is None:
        filled = np.flatnonzero(column.cells != "").tolist()
        problems = [
            problem_at(column, r, "unit.wrong_dimension", unit=written, expected=field.unit) for r in filled
        ]
        return Typed(np.full(len(column.cells), np.nan), problems)
    if floats is not None:
        return Typed(to_stored.apply(floats), [])
    remarks: dict[object, str] = {}  # the rule that each such text brings up

    def parse(cell: object) -> float | None:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return float(to_stored.apply(cell))
        if stored in _HOURS and (hours := clock_hours(cell)) is not None:
            return hours
        if not isinstance(cell, str):
            raise Unreadable("")
        if (number := parse_number(cell, mark)) is None:
            return None
        if number.is_limit or number.has_footnote:
            remarks[cell] = "unit.below_limit" if number.is_limit else "unit.footnote"
        value = number.value / 2 if number.is_limit else number.value
        if not number.unit:
            return float(to_stored.apply(value))
        # 3.2万 under 万吨 could be either reading, so only a plain unit takes the multiple.
        if number.unit in _BARE_MULTIPLES and number.unit not in (written or ""):
            return float(to_stored.apply(value * _BARE_MULTIPLES[number.unit]))
        if own := conversion(number.unit, stored or "1"):
            return float(own.apply(value))
        raise Unreadable("")

    values, problems = _each_cell(column, parse)
    if remarks:
        problems += [problem_at(column, r, remarks[c]) for r, c in enumerate(column.cells) if c in remarks]
    return Typed(np.array(values, dtype=np.float64), problems)


def _angles(column: Column) -> Typed:
    def parse(cell: object) -> Angle | None:
        if isinstance(cell, Void):
            raise Unreadable(cell.why)
        return Angle(cell) if type(cell) is int or type(cell) is float else parse_angle(as_text(cell))

    angles, problems = _each_cell(column, parse)
    table = np.array([angle or Angle(np.nan) for angle in angles], dtype=np.float64).reshape(-1, 4)
    return Typed(table[:, 0], problems, table[:, 1:])
