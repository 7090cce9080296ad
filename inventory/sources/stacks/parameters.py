"""Each stack's position and parameters, with how each came about."""

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    choose,
    choose_first,
    count_rows,
    first_given,
    is_given,
    is_in,
    keep_positive,
    map_texts,
    mark_firsts,
    repeat,
    stack_rows,
    take_rows,
)
from inventory.settings.sources import StackSettings
from inventory.sources.model import DEFAULT, REPORTED
from inventory.sources.stacks.defaults import defaults_for, size_class
from inventory.sources.stacks.division import divide
from inventory.sources.stacks.emissions import RESIDUAL
from inventory.sources.stacks.facilities import Parts
from inventory.sources.stacks.physics import ZERO_CELSIUS_K, exit_velocity_m_s

# An estimated flow that implies a diameter or velocity outside these is not believed.
_DIAMETER_RANGE_M, _VELOCITY_RANGE_M_S = (0.1, 15.0), (0.5, 60.0)
_FEWEST_LIKE_PLANTS = 3
_SURVEYED = "from flow"


def list_stacks(
    enterprises: Columns, parts: Parts, emitting_ids: Array, defaults: pd.DataFrame, settings: StackSettings
) -> tuple[Columns, Groups]:
    """Return the stacks in the order of source_id, and the facilities by stack.

    An enterprise has a residual stack if that is among the facility ids that emit.
    """
    facilities, count = parts.facilities, count_rows(parts.facilities)
    kept = ("source_id", "enterprise_id", "stack_number", "table_name", "row_id")
    given = {name: facilities[name] for name in kept} | parts.outlets | {"owner": parts.owners.number}
    residuals = {name: enterprises[name] for name in ("enterprise_id", "table_name", "row_id")} | {
        "source_id": enterprises["enterprise_id"] + f":{RESIDUAL}",
        "stack_number": repeat(RESIDUAL, parts.owners.count),
        "owner": np.arange(parts.owners.count),
    }
    # The facilities come first, since an exported table that is loaded back describes the residual.
    rows = stack_rows([given, take_rows(residuals, is_in(residuals["source_id"], emitting_ids))])
    by_source = Groups.by(rows["source_id"], in_order=True)
    stacks = take_rows(rows, by_source.find_first())
    by_stack = Groups(by_source.number[:count], by_source.count)
    owners = take_rows(enterprises, owner := stacks.pop("owner"))
    stacks |= {"source_name": owners["name"]} | {
        name: owners[name] for name in ("district_code", "industry_code")
    }
    stacks |= _choose_positions(stacks, owners) | _estimate_flows(enterprises, parts, by_stack, owner)
    stacks |= _choose_parameters(stacks, defaults_for(owners, defaults), settings.expand_flow)
    del stacks["temperature_c"]
    return stacks, by_stack


def _choose_positions(stacks: Columns, owners: Columns) -> Columns:
    """Rule (A): the stack's own position, else the enterprise's centre."""
    is_own = is_given(stacks["longitude_deg"])
    columns = ("longitude_deg", "latitude_deg", "position_table", "position_row_id")
    position = {name: choose(is_own, stacks[name], owners[name]) for name in columns}
    return position | {"position_origin": choose(is_own, REPORTED, "enterprise centre")}


def _find_usual_flow_nm3_h(enterprises: Columns, flow_nm3_h: Array) -> Array:
    """Return the median of the plants of each one's industry and size, where there are enough."""
    division = map_texts(lambda code: code[:2], enterprises["industry_code"])
    alike = Groups.by(division, size_class(enterprises))
    has_enough = alike.sum(is_given(flow_nm3_h) & is_given(division)) >= _FEWEST_LIKE_PLANTS
    medians = repeat(np.nan, alike.count)
    medians[has_enough] = [
        np.nanmedian(flow_nm3_h[alike.number == one]) for one in np.flatnonzero(has_enough)
    ]
    return alike.spread(medians)


def _estimate_flows(enterprises: Columns, parts: Parts, by_stack: Groups, owner: Array) -> Columns:
    """Rule (C), by stack: the surveyed flow, else annual gas over hours, else that of like plants."""
    facilities, flow_nm3_h = parts.facilities, parts.facilities["flow_nm3_h"]
    # Facilities that repeat one flow describe the same stream.
    surveyed = by_stack.sum(choose(mark_firsts(by_stack.number, flow_nm3_h), flow_nm3_h))
    gas_m3, hours = keep_positive(enterprises["flue_gas_m3"]), keep_positive(enterprises["operating_h"])
    total_m3 = first_given(gas_m3, _find_usual_flow_nm3_h(enterprises, gas_m3 / hours) * hours)
    units_m3 = facilities["unit_flue_gas_m3"]
    gas = divide(total_m3, parts, units_m3, repeat(np.nan, len(units_m3)), facilities["may_share"])
    of_facilities = by_stack.sum(gas.amount) / keep_positive(by_stack.max(facilities["operating_h"]))
    estimated = choose(by_stack.sizes > 0, of_facilities, (gas.remainder / hours)[owner])
    has_gas = is_given(gas_m3)[owner] | by_stack.any(is_given(units_m3))
    return {
        "flow_nm3_h": first_given(surveyed, estimated),
        "flow_origin": choose_first(
            (is_given(surveyed), _SURVEYED), (has_gas, "from annual gas"), otherwise="from like plants"
        ),
    }


def _lies_in(values: Array, bounds: tuple[float, float]) -> Array:
    return (values >= bounds[0]) & (values <= bounds[1])


def _choose_parameters(stacks: Columns, defaults: Columns, expand: bool) -> Columns:
    def origin(name: str) -> Array:
        return choose(is_given(stacks[name]), REPORTED, DEFAULT)

    flow_nm3_h, diameter_m = stacks["flow_nm3_h"], stacks["diameter_m"]
    temperature_k = first_given(stacks["temperature_c"], defaults["temperature_c"]) + ZERO_CELSIUS_K
    velocity_m_s = first_given(stacks["velocity_m_s"], defaults["velocity_m_s"])
    # With no diameter, the outlet is sized to pass the flow, so that the plume carries the right heat.
    sized_m = (
        exit_velocity_m_s(flow_nm3_h, np.ones_like(flow_nm3_h), temperature_k, expand) / velocity_m_s
    ) ** 0.5
    is_sized = ~is_given(diameter_m) & _lies_in(sized_m, _DIAMETER_RANGE_M)
    derived_m_s = exit_velocity_m_s(flow_nm3_h, diameter_m, temperature_k, expand)
    is_believed = (stacks["flow_origin"] == _SURVEYED) | _lies_in(derived_m_s, _VELOCITY_RANGE_M_S)
    is_derived = ~is_given(stacks["velocity_m_s"]) & is_given(derived_m_s) & is_believed
    return {
        "height_origin": origin("height_m"),
        "temperature_origin": origin("temperature_c"),
        "diameter_origin": origin("diameter_m"),
        "velocity_origin": choose(is_derived, stacks["flow_origin"], origin("velocity_m_s")),
        "height_m": first_given(stacks["height_m"], defaults["height_m"]),
        "temperature_k": temperature_k,
        "is_sized": is_sized,
        "flow_nm3_h": choose(is_sized | is_derived, flow_nm3_h),
        "diameter_m": choose(is_sized, sized_m, first_given(diameter_m, defaults["diameter_m"])),
        "velocity_m_s": choose(is_derived, derived_m_s, velocity_m_s),
    }
