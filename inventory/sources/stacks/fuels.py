"""A facility's fuel, in a measure that lets different fuels be compared."""

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    any_given,
    blank_repeats,
    choose,
    count_rows,
    find,
    first_given,
    is_given,
    is_in,
    join_texts,
    keep_positive,
    map_texts,
    read_numbers,
    stack_rows,
    sum_across,
    take,
    take_rows,
)
from inventory.findings.model import find_where
from inventory.periods import MONTHS
from inventory.records.identity import key_names
from inventory.records.parts import key_outlets
from inventory.records.reported import Reported
from inventory.sources.stacks.fuel_kinds import Weighed, weigh_fuel

FUELS_TABLE = "survey_fuels"
MONTHLY_FUEL = [f"fuel_month_{month}" for month in MONTHS]
_TEXTS = ["subject_id", "source_name", "stack_number", "facility_name", "fuel_type", "fuel_unit"]
_COAL_TOLERANCE = 1.1


def weigh_fuels(unit: Array, fuel_type: Array) -> list[Weighed]:
    return list(map(weigh_fuel, first_given(fuel_type, "").tolist(), first_given(unit, "").tolist()))


def coal_per_unit_t(unit: Array, fuel_type: Array) -> Array:
    """Tonnes of raw coal with the heat of one unit of each row's fuel."""
    return np.array([one.coal_t for one in weigh_fuels(unit, fuel_type)], float)


def pick_fuels(reported: Reported, table: str) -> Columns:
    """Return what the rows of the survey, or of its fuel sheet, say of their fuel."""
    months = read_numbers(reported.tables[table], MONTHLY_FUEL)
    return reported.pick(table, _TEXTS, ["fuel_annual"]) | {"monthly_fuel": months}


def _match_facilities(fuels: Columns, surveyed: Columns) -> Array:
    """Return the position of the one surveyed row that fits all that a fuel row says of its stack and name."""

    def marks(rows: Columns) -> tuple[Array, Array]:
        name = join_texts("/", key_names(rows["facility_name"]))
        return key_outlets(rows["subject_id"], rows["stack_number"]), name

    (stack, name), (its_stack, its_name) = marks(surveyed), marks(fuels)
    owner = surveyed["subject_id"]
    offered = [join_texts(stack, name), stack, join_texts(owner, name), owner]
    wanted = first_given(its_stack, fuels["subject_id"]) + first_given(its_name, "")
    whose = np.append(np.tile(np.arange(len(owner)), len(offered)), -1)
    return np.asarray(whose[find(wanted, blank_repeats(np.concatenate(offered)))])


def _list_fuels(reported: Reported, surveyed: Columns) -> tuple[Columns, pd.DataFrame]:
    """List the fuels of the survey and of its fuel sheet, each with its `facility`; and find those that have none."""
    listed = pick_fuels(reported, FUELS_TABLE)
    listed["facility"] = _match_facilities(listed, surveyed)
    is_unknown = listed["facility"] < 0
    stack, name = (first_given(listed[one], "—") for one in ("stack_number", "facility_name"))
    findings = find_where(
        is_unknown,
        "id.unknown_stack",
        listed,
        FUELS_TABLE,
        "stack_number",
        variant="fuel",
        stack=stack,
        facility=name,
    )
    listed = take_rows(listed, ~is_unknown)
    own = surveyed | {"facility": np.arange(count_rows(surveyed))}
    own_kind, listed_kind = (
        join_texts(map_texts(str, rows["facility"]), "/", key_names(rows["fuel_type"]))
        for rows in (own, listed)
    )
    is_replaced = choose(
        is_given(own_kind), is_in(own_kind, listed_kind), np.isin(own["facility"], listed["facility"])
    )
    return stack_rows([take_rows({name: own[name] for name in listed}, ~is_replaced), listed]), findings


@np.errstate(all="ignore")
def sum_fuels(reported: Reported, surveyed: Columns) -> tuple[Columns, pd.DataFrame]:
    """By surveyed row, all its fuels together as raw coal and the first one's cell; and findings.

    The fuel on the facility's own row counts too, unless it is unnamed or the fuel sheet repeats it.
    """
    fuels, findings = _list_fuels(reported, surveyed)
    weighed = weigh_fuels(fuels["fuel_unit"], fuels["fuel_type"])
    per_unit_t = np.array([one.coal_t for one in weighed], float)
    months_t = fuels["monthly_fuel"] * per_unit_t[:, None]
    # Rule (F): the year's fuel is the sum of the months, where it is not given.
    fuel_t = first_given(fuels["fuel_annual"] * per_unit_t, sum_across(months_t))
    by_facility = Groups(fuels["facility"], count_rows(surveyed))
    # A fuel given only for the year follows the months of the facility's other fuels.
    dated_t = by_facility.sum(months_t)
    undated_t = by_facility.sum(choose(any_given(months_t), np.nan, fuel_t))
    growth = 1 + first_given(undated_t / keep_positive(sum_across(dated_t)), 0)
    first = by_facility.find_first(is_given(fuel_t))
    return {
        "fuel_t": by_facility.sum(fuel_t),
        "coal_t": by_facility.sum(choose(np.array([one.kind.is_coal for one in weighed], bool), fuel_t)),
        "monthly_fuel": dated_t * growth[:, None],
        "fuel_table": take(fuels["table_name"], first),
        "fuel_row_id": take(fuels["row_id"], first),
        "fuel_field": take(choose(is_given(fuels["fuel_annual"]), "fuel_annual", MONTHLY_FUEL[0]), first),
    }, findings


def find_excess_coal(surveyed: Columns, enterprises: Columns) -> pd.DataFrame:
    """Rule (F)'s comparison. Less coal than in the statistics may only mean that the survey is partial."""
    owners = Groups(find(surveyed["subject_id"], enterprises["enterprise_id"]), count_rows(enterprises))
    surveyed_t, stated_t = owners.sum(surveyed["coal_t"]), enterprises["coal_t"]
    firsts = owners.find_first(is_given(surveyed["coal_t"]))[surveyed_t > _COAL_TOLERANCE * stated_t]
    return find_where(
        np.isin(np.arange(count_rows(surveyed)), firsts),
        "balance.survey_coal",
        surveyed | {"row_id": surveyed["fuel_row_id"]},
        surveyed["fuel_table"],
        surveyed["fuel_field"],
        surveyed=owners.spread(surveyed_t),
        stated=owners.spread(stated_t),
    )
