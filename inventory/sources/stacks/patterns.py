"""A surveyed facility's shares of the months and of the hours (handbook 3.3.2 (3) 6))."""

from typing import NamedTuple

import numpy as np

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    any_given,
    choose,
    choose_first,
    first_given,
    is_given,
    sum_across,
)


class Patterns(NamedTuple):
    shares: Array  # a row for each facility, which sums to 1 or is blank
    origin: Array


def _scale_to_shares(weights: Array) -> Array:
    """A blank beside filled cells is zero. A row with a negative weight, or none that is positive, is blank."""
    is_usable = np.asarray((weights > 0).any(axis=1) & ~(weights < 0).any(axis=1))
    return choose(is_usable[:, None], first_given(weights, 0) / sum_across(weights)[:, None])


def _pick_first_pattern(weights: dict[str, Array]) -> Patterns:
    shares = {origin: _scale_to_shares(one) for origin, one in weights.items()}
    origin = choose_first(*((any_given(one), name) for name, one in shares.items()))
    return Patterns(choose_first(*(((origin == name)[:, None], one) for name, one in shares.items())), origin)


def month_shares(facilities: Columns) -> Patterns:
    """As stated, else from the months' hours, else from their fuel (rule (E))."""
    columns = {
        "stated shares": "monthly_shares",
        "monthly hours": "monthly_hours",
        "monthly fuel": "monthly_fuel",
    }
    return _pick_first_pattern({origin: facilities[name] for origin, name in columns.items()})


def hour_shares(facilities: Columns) -> Patterns:
    """As stated, else even over the daily shift, which may run past midnight."""
    start, end = facilities["start_hour"][:, None], facilities["end_hour"][:, None]
    end = np.where(end <= start, end + 24, end)
    hours = np.arange(48)
    worked = np.clip(np.minimum(end, hours + 1) - np.maximum(start, hours), 0, 1)
    by_shift = worked[:, :24] + worked[:, 24:]
    return _pick_first_pattern({"stated shares": facilities["hourly_shares"], "daily shift": by_shift})


def stack_shares(patterns: Patterns, by_stack: Groups, emission_t: Array, even: list[int]) -> Array:
    """Facilities that share a stack are averaged by their tonnes, all pollutants together.

    One with no pattern beside one that has a pattern runs in proportion to `even`. Other stacks are blank.
    """
    counts = by_stack.spread(by_stack.any(is_given(patterns.origin)))
    shares = first_given(patterns.shares[counts], np.array(even) / sum(even))
    weight = np.maximum(choose(np.isfinite(emission_t), emission_t, 0)[counts], 1e-12)
    summed = Groups(by_stack.number[counts], by_stack.count).sum(shares * weight[:, None])
    return np.asarray(summed / summed.sum(axis=1, keepdims=True))
