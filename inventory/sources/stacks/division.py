"""Divides an enterprise's total among its facilities (handbook rule (B))."""

from typing import NamedTuple

import numpy as np

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    choose,
    choose_first,
    first_given,
    is_given,
    keep_positive,
)
from inventory.sources.stacks.facilities import Parts

_NOISE = 1e-9


class Division(NamedTuple):
    amount: Array  # by facility; blank where it gets none
    basis: Array
    is_from_unit: Array
    is_share: Array
    remainder: Array  # by enterprise; blank where there is none
    stated_total: Array  # what the unit forms add up to, before any scaling


def compute_shares(facilities: Columns, groups: Groups, is_sharing: Array) -> tuple[Array, Array]:
    """By fuel if all of a group's sharing facilities give it, else by flow, else equally. With the basis."""
    weight, basis = choose(is_sharing, 1.0), choose(is_sharing, "equal share")
    for column, name in (("flow_nm3_h", "share by flow"), ("fuel_t", "share by fuel")):
        given = choose(is_sharing, facilities[column])
        is_usable = is_sharing & groups.spread(
            ~groups.any(is_sharing & ~(given >= 0)) & (groups.sum(given) > 0)
        )
        weight, basis = choose(is_usable, given, weight), choose(is_usable, name, basis)
    return weight / groups.spread(groups.sum(weight)), basis


def divide(total: Array, parts: Parts, stated: Array, own: Array, may_share: Array) -> Division:
    """`stated` are the unit forms' figures, which never exceed the total; `own` are the survey's, which override.

    What both leave is shared by the facilities that have no figure, or else is the remainder.
    """
    owners, is_stated, is_own = parts.owners, is_given(stated), is_given(own)
    stated_total = owners.sum(stated, 0)
    scale = owners.spread(first_given(np.clip(total / keep_positive(stated_total), 0, 1), 1))
    left = total - owners.sum(stated * scale, 0) - owners.sum(choose(~is_stated, own), 0)
    left = choose((owners.sizes > 0) & (total >= 0), choose(left > _NOISE * total, left, 0), total)
    is_share = may_share & ~is_own & ~is_stated
    share, share_basis = compute_shares(parts.facilities, owners, is_share)
    amount = first_given(own, stated * scale, share * owners.spread(left))
    unit_basis = choose(scale < 1 - _NOISE, "unit form, scaled to the total", "unit form")
    basis = choose_first((is_own, "survey"), (is_stated, unit_basis), otherwise=share_basis)
    is_left_over = ~owners.any(is_share) & ((left != 0) | ~owners.any(is_given(amount)))
    return Division(amount, basis, is_stated & ~is_own, is_share, choose(is_left_over, left), stated_total)
