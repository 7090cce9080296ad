"""Columns as plain arrays, for the stages that take hundreds of steps.

pandas spends a tenth of a millisecond or more on each step, however few the rows, and NumPy a hundredth of that.
Numbers are floats, texts are objects, and a blank is NaN in both. Nothing is aligned: rows match by position,
and the position -1 stands for none.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[Any]
Columns = dict[str, Array]  # of one length. A set of columns, such as the months, may be one matrix
TEXT: Any = pd.api.types.pandas_dtype("str")
_FEW_COLUMNS = 6  # are read sooner one by one than together


def read_texts(values: pd.Series | pd.Index) -> Array:
    texts = np.asarray(values.array, object)
    return texts if values.dtype == TEXT else np.where(pd.isna(texts), np.nan, texts)


def read_numbers(frame: pd.DataFrame, names: Sequence[Any]) -> Array:
    """Return the columns as a matrix, blank where the frame lacks one."""
    numbers = np.full((len(names), len(frame)), np.nan)
    held = frame.columns
    found = {row: name for row, name in enumerate(names) if name in held} if len(frame) else {}
    if len(found) > _FEW_COLUMNS:
        chosen = frame.take(np.array([held.get_loc(name) for name in found.values()]), axis=1)
        numbers[list(found)] = chosen.to_numpy(float, na_value=np.nan).T
    else:
        for row, name in found.items():
            numbers[row] = frame[name].to_numpy(float, na_value=np.nan)
    return numbers.T


def read_columns(frame: pd.DataFrame, texts: Iterable[str] = (), numbers: Sequence[str] = ()) -> Columns:
    """Return the named columns, blank where the frame lacks one."""
    blank = repeat(np.nan, len(frame)).astype(object)
    columns = {name: read_texts(frame[name]) if len(frame) and name in frame else blank for name in texts}
    return columns | dict(zip(numbers, read_numbers(frame, numbers).T, strict=True))


def read_filled(frame: pd.DataFrame, names: Sequence[str]) -> Columns:
    """Return those of the columns of numbers that hold any. Most columns of most forms are left blank."""
    numbers = read_numbers(frame, names)
    return {names[at]: numbers[:, at] for at in np.flatnonzero(any_given(numbers.T)).tolist()}


def to_column(values: Array) -> Any:
    """Return the values as a frame should hold them. pandas would not know blanks alone for texts."""
    return pd.array(values, TEXT) if values.dtype == object else values


def to_frame(columns: Columns, index: str | pd.Index | None = None) -> pd.DataFrame:
    """`index` may name one of the columns."""
    typed = {name: to_column(values) for name, values in columns.items()}
    return pd.DataFrame(typed, pd.Index(typed.pop(index), name=index) if isinstance(index, str) else index)


def _hold(value: Any) -> Any:
    """NumPy would give a text a fixed width, and turn a blank beside it into the text `nan`."""
    return np.array(value, object) if isinstance(value, str) else value


def repeat(value: Any, count: int) -> Array:
    return np.full(count, _hold(value))


def is_given(values: Any) -> Array:
    held = np.asarray(_hold(values))
    # Of all numbers, NaN alone differs from itself.
    return np.asarray(np.logical_not(pd.isna(held)) if held.dtype == object else held == held)


def any_given(matrix: Array) -> Array:
    """Return, for each row, whether it holds anything."""
    return np.asarray(is_given(matrix).any(axis=1))


def choose(is_chosen: Array, chosen: Any, other: Any = np.nan) -> Array:
    return np.asarray(np.where(is_chosen, _hold(chosen), _hold(other)))


def choose_first(*cases: tuple[Array, Any], otherwise: Any = np.nan) -> Array:
    """Return, row by row, the value of the first case that holds."""
    for holds, value in reversed(cases):
        otherwise = choose(holds, value, otherwise)
    return np.asarray(otherwise)


def first_given(first: Any, *others: Any) -> Array:
    """Return, row by row, the first value that is not blank."""
    for other in others:
        first = choose(is_given(first), first, other)
    return np.asarray(first)


def keep_positive(values: Array) -> Array:
    return choose(values > 0, values)


def sum_across(matrix: Array) -> Array:
    """Return the sum of each row, which is blank only if all its cells are."""
    return choose(any_given(matrix), np.nansum(matrix, axis=1))


def join_texts(*parts: Array | str) -> Array:
    """Return the parts joined, or a blank where any is blank."""
    is_whole = reduce(np.logical_and, map(is_given, parts))
    return choose(is_whole, reduce(np.add, (first_given(part, "") for part in parts)))


def map_texts(convert: Callable[[Any], str | None], values: Array) -> Array:
    """Convert each distinct value once. A blank stays blank, and so does what becomes empty."""
    number, distinct = pd.factorize(values)
    return np.array([*(convert(one) or np.nan for one in distinct.tolist()), np.nan], object)[number]


def mark_texts(fits: Callable[[Any], object], values: Array) -> Array:
    """Judge each distinct value once. A blank never fits."""
    number, distinct = pd.factorize(values)
    return np.array([*(bool(fits(one)) for one in distinct.tolist()), False])[number]


def find(keys: Array, among: Array) -> Array:
    """Return the first position of each key among the others. A blank is never found."""
    if not (len(keys) and len(among)):
        return np.full(len(keys), -1)
    number, distinct = pd.factorize(np.concatenate([among, keys]))
    firsts = Groups(number[: len(among)], len(distinct) + 1).find_first(number[: len(among)] >= 0)
    return np.asarray(firsts[number[len(among) :]])


def is_in(keys: Array, among: Array) -> Array:
    return find(keys, among) >= 0


def sum_by_key(values: Array, keys: Array, wanted: Array) -> Array:
    """Return, for each wanted key, the sum of the values that have it, or a blank."""
    at = find(keys, wanted)
    return take(Groups(at[at >= 0], len(wanted)).sum(values[at >= 0]), find(wanted, wanted))


def mark_firsts(first: Array, *others: Array) -> Array:
    """Return, for each row, whether it is the first with its keys."""
    alike = Groups.by(first, *others)
    return np.asarray(alike.spread(alike.find_first()) == np.arange(len(first)))


def is_repeated(keys: Array) -> Array:
    """Return, for each key, whether it stands more than once."""
    number = pd.factorize(keys)[0]
    return np.asarray((np.bincount(number + 1)[number + 1] > 1) & (number >= 0))


def blank_repeats(keys: Array) -> Array:
    return choose(~is_repeated(keys), keys)


def _add_blanks(values: Array, count: int) -> Array:
    return np.concatenate([values, np.full((count, *values.shape[1:]), np.nan)])


def take(values: Array, at: Array) -> Array:
    """Return the rows at these positions."""
    return take_rows({"": values}, at)[""]


def take_rows(columns: Columns, at: Array) -> Columns:
    """Return the rows at these positions, or where this mask holds."""
    at = np.flatnonzero(at) if at.dtype == bool else at
    lacks_any = (at < 0).any()
    return {name: (_add_blanks(values, 1) if lacks_any else values)[at] for name, values in columns.items()}


def count_rows(columns: Columns) -> int:
    return len(next(iter(columns.values())))


def stack_rows(parts: Sequence[Columns]) -> Columns:
    """Put the parts one below another. A column is blank in a part that lacks it."""
    kinds = {name: values[:0] for part in parts for name, values in part.items()}
    return {
        name: np.concatenate(
            [part[name] if name in part else _add_blanks(kind, count_rows(part)) for part in parts]
        )
        for name, kind in kinds.items()
    }


class Groups:
    """Rows that belong together. `number` is each row's group, and a result has a value for each group."""

    def __init__(self, number: Array, count: int) -> None:
        self.number, self.count = number, count

    @classmethod
    def by(cls, first: Array, *others: Array, in_order: bool = False) -> Self:
        """Group the rows whose keys agree, as blanks do. `in_order` sorts the groups by their keys, blanks last."""
        number, count = np.zeros(len(first), np.int64), min(len(first), 1)
        for keys in (first, *others) if len(first) > 1 else ():
            rank, distinct = pd.factorize(keys, sort=in_order)
            width = len(distinct) + 1
            number = number * width + rank % width
            if count > 1:  # close the gaps that pairs which do not occur have left
                number = np.unique(number, return_inverse=True)[1]
            count = int(number.max()) + 1
        return cls(number, count)

    @property
    def sizes(self) -> Array:
        return np.bincount(self.number, minlength=self.count)

    def spread(self, by_group: Array) -> Array:
        """Give each row its group's value."""
        return np.asarray(by_group[self.number])

    def any(self, holds: Array) -> Array:
        return self._combine(np.logical_or, holds, False)

    def sum(self, values: Array, of_blanks: float = np.nan) -> Array:
        """Blanks are passed over, and a group that has nothing else gets `of_blanks`."""
        return choose(
            self.any(is_given(values)), self._combine(np.add, first_given(values, 0), 0.0), of_blanks
        )

    def max(self, values: Array) -> Array:
        return self._combine(np.fmax, values, np.nan)

    def find_first(self, holds: Array | bool = True) -> Array:
        """Return the position of each group's first row for which this holds."""
        end = len(self.number)
        firsts = self._combine(np.minimum, np.where(holds, np.arange(end), end), end)
        return np.where(firsts < end, firsts, -1)

    def first(self, values: Array) -> Array:
        """Return each group's first value that is not blank."""
        return take(values, self.find_first(is_given(values)))

    def count_off(self, first: int = 1) -> Array:
        """Number the rows of each group, as texts."""
        order, serial = np.argsort(self.number, kind="stable"), np.empty(len(self.number), np.int64)
        serial[order] = first + np.arange(len(order)) - (self.sizes.cumsum() - self.sizes)[self.number[order]]
        return map_texts(str, serial)

    def _combine(self, operation: np.ufunc, values: Array, start: Any) -> Array:
        combined = np.full((self.count, *values.shape[1:]), start)
        operation.at(combined, self.number, values)
        return combined
