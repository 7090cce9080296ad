"""The units of 基102-104, and which of them a survey describes again."""

import numpy as np

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    blank_repeats,
    choose,
    count_rows,
    find,
    first_given,
    is_given,
    is_in,
    join_texts,
    stack_rows,
    take_rows,
)
from inventory.records.identity import key_names
from inventory.records.reported import Reported

_NAMING = ["subject_id", "unit_label", "unit_number"]


def list_units(reported: Reported, numbers: list[str]) -> Columns:
    """All that a unit form says of a unit stands in columns that begin `unit_`."""
    tables = [f"{form.name}_units" for form in reported.catalog.forms.values() if form.units]
    numbers = [*numbers, "flue_gas_m3", "coal_t", "solid_fuel_t"]
    units = stack_rows([reported.pick(name, _NAMING, numbers) for name in tables])
    units["fuel_field"] = choose(is_given(units["coal_t"]), "coal_t", "solid_fuel_t")
    units["fuel_t"] = first_given(units.pop("coal_t"), units.pop("solid_fuel_t"))
    return {name if name in _NAMING else f"unit_{name}": values for name, values in units.items()}


def _match_units(surveyed: Columns, units: Columns) -> Array:
    """Return each facility's unit: the one whose name or number it bears.

    Where the survey lists as many facilities as there are units, a stack's number may serve too.
    """

    def list_keys(rows: Columns, column: str) -> Array:
        return blank_repeats(join_texts(rows["subject_id"], ":", key_names(rows[column])))

    count = count_rows(surveyed)
    by_plant = Groups.by(np.concatenate([surveyed["subject_id"], units["subject_id"]]))
    surplus = by_plant.sum(np.repeat([1, -1], [count, count_rows(units)]))
    attempts = (
        (list_keys(surveyed, "label"), "unit_label"),
        (list_keys(surveyed, "unit_number"), "unit_number"),
        (choose(by_plant.spread(surplus == 0)[:count], list_keys(surveyed, "stack_number")), "unit_number"),
    )
    match = np.full(count, -1)
    for keys, column in attempts:
        is_free = ~np.isin(np.arange(count_rows(units)), match)
        match = choose(match < 0, find(keys, choose(is_free, list_keys(units, column))), match)
    return match


def join_units(surveyed: Columns, units: Columns) -> Columns:
    """An unmatched unit stays a part of its own only if no unmatched facility could be the same thing."""
    match = _match_units(surveyed, units)
    said = take_rows(units, match)
    names = {
        "label": first_given(surveyed["label"], said["unit_label"]),
        "unit_number": first_given(surveyed["unit_number"], said["unit_number"]),
    }
    alone = units | {
        "stack_number": "U" + Groups.by(units["subject_id"]).count_off(),
        "label": units["unit_label"],
        "table_name": units["unit_table_name"],
        "row_id": units["unit_row_id"],
    }
    is_matched = np.isin(np.arange(count_rows(units)), match)
    may_be_surveyed = is_in(units["subject_id"], surveyed["subject_id"][match < 0])
    return stack_rows([said | surveyed | names, take_rows(alone, ~is_matched & ~may_be_surveyed)])
