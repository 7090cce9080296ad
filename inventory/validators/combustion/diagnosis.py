"""Finds the one column, or group of columns, and the one factor that make every ratio of a row plausible.

Each candidate is tried on the rows that break a ratio. Of those that mend them all, the one that brings the
ratios nearest to their typical values wins, and slips that people commonly make have a head start.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.arrays import read_columns

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]
Values = Mapping[str, Floats]

FACTORS = (1e-4, 1e-3, 1e-2, 1e2, 1e3, 1e4)
# Costs are squared deviations, in spreads.
_UNUSUAL_COST, _CLEAR_LEAD = 3.0, 2.0
_COST_LEFT = 0.25  # a slip's mending at least halves the deviation; otherwise the row is merely unusual


@dataclass(frozen=True)
class Ratio:
    """A quantity beside what the rest of its row leads one to expect. NaN is never implausible."""

    kind: str  # picks the wording
    cell: str  # the field named when no culprit is found
    value: Floats
    low: Floats | float
    typical: Floats | float
    high: Floats | float
    spread: Floats | float  # of honest rows around `typical`, in powers of ten
    impossible_above: Floats | float = np.inf
    is_balance: bool = False  # a balance rule reports an excess that no slip explains
    facts: Mapping[str, Floats | str] = field(default_factory=dict)

    @cached_property
    def is_broken(self) -> Mask:
        return (self.value < self.low) | (self.value > self.high)

    @cached_property
    def cost(self) -> Floats:
        cost = (np.log10(self.value / self.typical) / self.spread) ** 2
        return np.where(np.isfinite(cost), cost, 0.0)


@dataclass(frozen=True)
class Suspect:
    """Fields that slip together. The finding stands at the first that is filled."""

    rule: str | None  # None: the figure stands on another sheet, so this row cannot be mended
    fields: tuple[str, ...]
    usual: Mapping[float, str] = field(default_factory=dict)  # mending factor: the slip's name
    factors: tuple[float, ...] = FACTORS


@dataclass(frozen=True)
class Diagnosis:
    """Of the rows that break a ratio. `best` and `rival` index `candidates`, and are -1 for none."""

    positions: NDArray[np.intp]
    ratios: Sequence[Ratio]
    candidates: Sequence[tuple[Suspect, float]]
    best: NDArray[np.intp]
    rival: NDArray[np.intp]


def positive(rows: pd.DataFrame, names: Iterable[str]) -> dict[str, Floats]:
    """Zero says nothing of a unit, and the column checks name what is negative or infinite."""
    columns = read_columns(rows, numbers=list(names))
    return {name: np.where((cells > 0) & (cells < np.inf), cells, np.nan) for name, cells in columns.items()}


def diagnose(
    values: Values, ratios_of: Callable[[Values], list[Ratio]], suspects: Iterable[Suspect]
) -> Diagnosis:
    @cache
    def repeat_rows(times: int) -> tuple[dict[str, Floats], list[Ratio]]:
        """So that all the factors of a suspect are tried at once."""
        copies = {name: np.tile(cells, times) for name, cells in values.items()}
        return copies, ratios_of(copies)

    with np.errstate(all="ignore"):
        positions = np.flatnonzero(np.any([ratio.is_broken for ratio in ratios_of(values)], axis=0))
        values = {name: cells[positions] for name, cells in values.items()}
        ratios = ratios_of(values)
        candidates, costs = [], [np.full(len(positions), np.inf)] * 2
        unmended = np.sum([ratio.cost for ratio in ratios], axis=0)
        seen: list[dict[str, Mask]] = []
        for suspect in suspects if len(positions) else ():
            filled = {name: ~np.isnan(values[name]) for name in suspect.fields}
            is_new = _is_new(filled, seen)
            seen.append(filled)
            if not is_new.any():
                continue
            copies, before = repeat_rows(len(suspect.factors))
            factors = np.repeat(suspect.factors, len(positions))
            mended = ratios_of(copies | {name: copies[name] * factors for name in suspect.fields})
            changes = _change(before, mended).reshape(-1, len(positions))
            for factor, change in zip(suspect.factors, changes, strict=True):
                candidates.append((suspect, factor))
                costs.append(
                    np.where(
                        is_new, unmended + change + (factor not in suspect.usual) * _UNUSUAL_COST, np.inf
                    )
                )
        order = np.argsort(costs, axis=0, kind="stable")[:2]
        least, second = np.take_along_axis(np.array(costs), order, axis=0)
        best = np.where(np.isfinite(least), order[0] - 2, -1)
        return Diagnosis(
            positions, ratios, candidates, best, np.where(second - least < _CLEAR_LEAD, order[1] - 2, -1)
        )


def _is_new(filled: Mapping[str, Mask], seen: Iterable[Mapping[str, Mask]]) -> Mask:
    """Where cells are blank, two groups can come to the same thing, which must not be its own rival."""
    is_new: Mask = np.any(list(filled.values()), axis=0)
    for other in seen:
        if shared := filled.keys() & other.keys():
            apart = [mask for name, mask in {**filled, **other}.items() if name not in shared]
            is_new = is_new & np.any(apart, axis=0)
    return is_new


def _change(before: Sequence[Ratio], after: Sequence[Ratio]) -> Floats:
    """In cost; infinite where the row is not mended."""
    old_cost, new_cost = np.zeros((2, len(before[0].value)))
    fails = np.zeros(len(old_cost), dtype=bool)
    mends = fails.copy()
    for old, new in zip(before, after, strict=True):
        is_touched = ~np.isclose(old.cost, new.cost)
        old_cost += old.cost * is_touched
        new_cost += new.cost * is_touched
        fails |= new.is_broken & (is_touched | (not new.is_balance))
        mends |= old.is_broken & ~new.is_broken
    return np.where(mends & ~fails & (new_cost <= _COST_LEFT * old_cost), new_cost - old_cost, np.inf)
