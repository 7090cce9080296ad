"""The parts of each enterprise: its surveyed facilities, boilers or outlets, and the units of 基102-104."""

from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.arrays import (
    Columns,
    Groups,
    choose,
    choose_first,
    count_rows,
    find,
    first_given,
    is_given,
    mark_firsts,
    read_filled,
    read_numbers,
    repeat,
    stack_rows,
    sum_across,
    take_rows,
)
from inventory.findings.model import combine_findings
from inventory.periods import HOURS, MONTHS
from inventory.pollutants import POLLUTANTS
from inventory.records.current import BASE_TABLE
from inventory.records.reported import Reported
from inventory.sources.model import REPORTED
from inventory.sources.stacks import editions
from inventory.sources.stacks.editions import MEASURED
from inventory.sources.stacks.fuels import MONTHLY_FUEL, find_excess_coal, sum_fuels
from inventory.sources.stacks.outlets import (
    PERMIT_TABLE,
    SURVEY_TABLE,
    describe_outlets,
    find_conflicts,
    outlet_rows,
)
from inventory.sources.stacks.units import join_units, list_units

MONTHLY_HOURS = [f"month_{month}_h" for month in MONTHS]
MONTHLY_SHARES = [f"month_{month}_share" for month in MONTHS]
HOURLY_SHARES = [f"hour_{hour}_share" for hour in HOURS]

_CONTROL_FIGURES = [f"{p}_{kind}" for p in MEASURED for kind in ("removal_pct", "control_uptime_pct")]
_SURVEY_TEXTS = ["facility_name", "unit_number", "fuel_unit", "fuel_type", "operation_mode"]
_SURVEY_NUMBERS = [
    *("operating_h", "fuel_annual", "start_hour", "end_hour"),
    *(f"{pollutant}_mg_nm3" for pollutant in MEASURED),
    *_CONTROL_FIGURES,
]
_SURVEY_MATRICES = {
    "monthly_fuel": MONTHLY_FUEL,
    "monthly_hours": MONTHLY_HOURS,
    "monthly_shares": MONTHLY_SHARES,
    "hourly_shares": HOURLY_SHARES,
}


class Parts(NamedTuple):
    facilities: Columns  # what a unit form says stands in the columns that begin `unit_`
    owners: Groups  # the facilities by enterprise
    outlets: Columns  # each facility's, as `describe_outlets` gives them


def list_parts(reported: Reported, enterprises: Columns) -> tuple[Parts, pd.DataFrame]:
    """An enterprise's facilities come from the survey, else its boilers, else its permit's outlets."""
    tonnes = _list_tonnes_fields(reported)
    surveyed, findings = _list_surveyed_facilities(reported, tonnes)
    tables = [surveyed, editions.list_boilers(reported, tonnes), editions.list_permit_rows(reported)]
    rows = stack_rows(tables)
    by_plant = Groups.by(rows["subject_id"])
    is_trusted = rows["table_name"] == by_plant.spread(by_plant.first(rows["table_name"]))
    # A permit has a row for each pollutant of an outlet.
    is_repeat = (rows["table_name"] == PERMIT_TABLE) & ~mark_firsts(rows["table_name"], rows["outlet"])
    units = list_units(reported, [*tonnes, *_CONTROL_FIGURES])
    facilities = join_units(take_rows(rows, is_trusted & ~is_repeat), units)
    owner_id = facilities["subject_id"]
    owners = Groups(find(owner_id, enterprises["enterprise_id"]), count_rows(enterprises))
    facilities |= _take_boiler_tonnes(facilities, tonnes)
    facilities |= _choose_hours(facilities, take_rows(enterprises, owners.number))
    facilities |= _choose_fuel(facilities) | _choose_removal(facilities, reported)
    source_id = owner_id + ":" + facilities["stack_number"]
    outlets = describe_outlets(facilities["outlet"], rows, enterprises)
    facilities |= {
        "enterprise_id": owner_id,
        "source_id": source_id,
        "facility_id": source_id + "/" + Groups.by(source_id).count_off(),
        "diameter_m": outlets["diameter_m"],
        "temperature_c": outlets["temperature_c"],
        # A unit with neither a figure nor fuel is taken to be idle.
        "may_share": is_given(facilities["outlet"]) | (facilities["fuel_t"] > 0),
    }
    findings = combine_findings(
        [findings, find_excess_coal(surveyed, enterprises), *map(find_conflicts, tables)]
    )
    return Parts(facilities, owners, outlets), findings


def _list_tonnes_fields(reported: Reported) -> list[str]:
    """The columns of tonnes that the parts carry: the usual ones, and any other that a table fills."""
    usual = [f"{stem}_{kind}_t" for stem in MEASURED for kind in ("emitted", "generated")]
    emitted = [one.emitted for one in POLLUTANTS.values()]
    filled = [read_filled(rows, emitted) for name, rows in reported.tables.items() if name != BASE_TABLE]
    return list(dict.fromkeys(chain(usual, *filled)))


def _list_surveyed_facilities(reported: Reported, tonnes: list[str]) -> tuple[Columns, pd.DataFrame]:
    survey = reported.tables[SURVEY_TABLE]
    rates = read_filled(survey, [one.rate for one in POLLUTANTS.values()])
    rows = outlet_rows(reported, SURVEY_TABLE, _SURVEY_TEXTS, [*_SURVEY_NUMBERS, *tonnes, *rates])
    rows |= {name: read_numbers(survey, columns) for name, columns in _SURVEY_MATRICES.items()}
    fuel, findings = sum_fuels(reported, rows)
    return rows | fuel | {
        "label": rows["facility_name"],
        "hours_field": repeat("operating_h", len(survey)),
    }, findings


def _take_boiler_tonnes(facilities: Columns, tonnes: list[str]) -> Columns:
    """A boiler's tonnes are statistics, as a unit's are: they divide the total and never pass it."""
    sources = {f"unit_{name}": f"boiler_{name}" for name in tonnes}
    has_own = np.any([is_given(facilities[name]) for name in sources.values()], axis=0)
    sources |= {"unit_table_name": "table_name", "unit_row_id": "row_id"}
    return {name: choose(has_own, facilities[source], facilities[name]) for name, source in sources.items()}


def _choose_hours(facilities: Columns, owners: Columns) -> Columns:
    """Rule (D): the facility's hours, else its months', else the enterprise's."""
    stated_h, months_h = facilities["operating_h"], sum_across(facilities["monthly_hours"])
    is_stated, is_summed = is_given(stated_h), is_given(months_h)
    return {
        "operating_h": first_given(stated_h, months_h, owners["operating_h"]),
        "hours_origin": choose_first(
            (is_stated, REPORTED),
            (is_summed, "rule (D): sum of the months"),
            otherwise="rule (D): the enterprise's",
        ),
        "hours_table": choose(is_stated | is_summed, facilities["table_name"], BASE_TABLE),
        "hours_row_id": choose(is_stated | is_summed, facilities["row_id"], owners["row_id"]),
        "hours_field": choose_first(
            (is_stated, facilities["hours_field"]), (is_summed, MONTHLY_HOURS[0]), otherwise="operating_h"
        ),
    }


def _choose_fuel(facilities: Columns) -> Columns:
    """The facility's fuel, else its unit's."""
    is_own = is_given(facilities["fuel_t"])
    sources = {"t": "fuel_t", "table": "table_name", "row_id": "row_id", "field": "fuel_field"}
    return {
        f"fuel_{part}": choose(is_own, facilities[f"fuel_{part}"], facilities[f"unit_{source}"])
        for part, source in sources.items()
    }


def _choose_removal(facilities: Columns, reported: Reported) -> Columns:
    """The survey's efficiency, else the unit form's, else that of the outlet's control, with its row."""
    columns = {}
    for pollutant, control in editions.find_best_controls(reported, facilities["outlet"]).items():
        name = f"{pollutant}_removal_pct"
        own, units = facilities[name], facilities[f"unit_{name}"]
        columns[name] = first_given(own, units, control["removal_pct"])
        table = choose(is_given(units), facilities["unit_table_name"], editions.CONTROL_TABLE)
        row_id = choose(is_given(units), facilities["unit_row_id"], control["row_id"])
        columns[f"{pollutant}_removal_table"] = choose(is_given(own), facilities["table_name"], table)
        columns[f"{pollutant}_removal_row_id"] = choose(is_given(own), facilities["row_id"], row_id)
    return columns
