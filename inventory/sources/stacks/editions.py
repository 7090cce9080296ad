"""The later editions' boiler, permit and control tables, in the terms of the survey."""

import re

import numpy as np

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    choose,
    choose_first,
    find,
    first_given,
    is_given,
    join_texts,
    map_texts,
    mark_texts,
    repeat,
    sum_across,
    take,
    take_rows,
)
from inventory.forms.measures import find_pollutants
from inventory.pollutants import Pollutant
from inventory.records.parts import key_outlets
from inventory.records.reported import Reported
from inventory.sources.stacks.fuel_kinds import weigh_fuel
from inventory.sources.stacks.fuels import coal_per_unit_t
from inventory.sources.stacks.outlets import BOILER_TABLE, PERMIT_TABLE, outlet_rows

CONTROL_TABLE = "controls"
OUTLET_SEPARATOR = "[,;、，；]"  # a control may serve several outlets
MEASURED = ("so2", "nox", "pm")
_CONTROL_WORDS = {"so2": "脱硫|石膏|双碱", "nox": "脱硝|低氮|sn?cr|催化还原", "pm": "除尘|电袋|布袋"}


def list_boilers(reported: Reported, tonnes: list[str]) -> Columns:
    fuels = ("fuel1", "fuel2")
    texts = [f"{fuel}_{part}" for fuel in fuels for part in ("type", "unit")]
    amounts = ["fuel1_annual", "fuel2_annual", "other_fuel_tce"]
    texts += ["utility_boiler_number", "industrial_boiler_number"]
    numbers = ["utility_boiler_h", "industrial_boiler_h", *amounts, *tonnes]
    rows = outlet_rows(reported, BOILER_TABLE, texts, numbers)
    rows |= {f"boiler_{name}": rows.pop(name) for name in tonnes}
    each_t = [rows[f"{f}_annual"] * coal_per_unit_t(rows[f"{f}_unit"], rows[f"{f}_type"]) for f in fuels]
    each_t.append(rows["other_fuel_tce"] * weigh_fuel("", "tce").coal_t)
    is_utility = first_given(rows["utility_boiler_h"], -1) >= first_given(rows["industrial_boiler_h"], 0)
    return rows | {
        "label": first_given(rows["utility_boiler_number"], rows["industrial_boiler_number"]),
        "operating_h": choose(is_utility, rows["utility_boiler_h"], rows["industrial_boiler_h"]),
        "hours_field": choose(is_utility, "utility_boiler_h", "industrial_boiler_h"),
        "fuel_t": sum_across(np.column_stack(each_t)),
        "fuel_table": rows["table_name"],
        "fuel_row_id": rows["row_id"],
        "fuel_field": choose_first(*zip(map(is_given, each_t), amounts, strict=True), otherwise=amounts[-1]),
    }


def list_permit_rows(reported: Reported) -> Columns:
    """Each row with all the pollutants of its outlet, which may stand on several rows."""
    rows = outlet_rows(reported, PERMIT_TABLE, ["stack_name", "pollutants"], [])
    by_outlet = Groups.by(rows["outlet"])
    listed = repeat("", by_outlet.count)
    np.add.at(listed, by_outlet.number, first_given(join_texts(rows["pollutants"], ","), ""))
    return rows | {"label": rows["stack_name"], "pollutants": by_outlet.spread(choose(listed != "", listed))}


def may_emit(facilities: Columns, pollutant: Pollutant) -> Array:
    """A permit's outlet emits only what it lists; one that lists nothing, and any other facility, all."""

    def is_listed(text: str) -> bool:
        named = [word.pollutant for word in find_pollutants(text) if word.pollutant]
        return any(one == pollutant or (one.family and one.family == pollutant.family) for one in named)

    lists = facilities["pollutants"]
    return ~is_given(lists) | mark_texts(is_listed, lists)


def find_best_controls(reported: Reported, outlets: Array) -> dict[str, Columns]:
    """By pollutant, the `removal_pct` and `row_id` of the control of each of these outlets.

    The table does not say whether an outlet's controls are in series, so the best one counts.
    """
    texts = ["subject_id", "stack_number", "control_name", "process_name"]
    rows = reported.pick(CONTROL_TABLE, texts, ["removal_pct"])
    is_usable = (rows["removal_pct"] >= 0) & (rows["removal_pct"] <= 100) & is_given(rows["stack_number"])
    rows = take_rows(rows, is_usable)
    rows = take_rows(rows, np.argsort(rows["removal_pct"], kind="stable")[::-1])
    served = [re.split(OUTLET_SEPARATOR, text) for text in rows["stack_number"]]
    rows = take_rows(rows, np.array([at for at, own in enumerate(served) for _ in own], np.int64))
    outlet = key_outlets(rows["subject_id"], np.array([one for own in served for one in own], object))
    names = first_given(rows["control_name"], "") + first_given(rows["process_name"], "")
    # 湿法脱硫协同 is a scrubber that is listed for the dust that it catches.
    plain = map_texts(lambda name: name.lower().replace("湿法脱硫协同", ""), names)
    best = {}
    for pollutant, words in _CONTROL_WORDS.items():
        at = find(outlets, choose(mark_texts(re.compile(words).search, plain), outlet))
        best[pollutant] = {name: take(rows[name], at) for name in ("removal_pct", "row_id")}
    return best
