"""The fuels and controls that the forms state, as long tables. 基101's own are read in place by the views."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    choose,
    choose_first,
    count_rows,
    find,
    first_given,
    is_given,
    mark_texts,
    read_columns,
    read_numbers,
    read_texts,
    repeat,
    stack_rows,
    take,
    take_rows,
    to_frame,
)
from inventory.forms.units import conversion
from inventory.records.reported import Reported
from inventory.sources.stacks.dust_controls import recognise_listed_controls
from inventory.sources.stacks.fuels import FUELS_TABLE, MONTHLY_FUEL
from inventory.sources.stacks.physics import removal_pct


class FuelColumn(NamedTuple):
    fuel: str
    amount: str
    prefix: str = ""  # of its _sulphur_pct and _ash_pct


_COAL, _OTHER = FuelColumn("coal", "coal_t", "coal"), FuelColumn("other", "other_fuel_tce")
_FUEL_COLUMNS = {
    "base102_units": [
        _COAL,
        FuelColumn("fuel_oil", "fuel_oil_t", "fuel_oil"),
        FuelColumn("natural_gas", "natural_gas_m3"),
        FuelColumn("coal_gas", "coal_gas_m3"),
        FuelColumn("gangue", "gangue_t", "gangue"),
        _OTHER,
    ],
    "base103_units": [_COAL],
    "base104": [
        FuelColumn("coking_coal", "coking_coal_t", "coking_coal"),
        FuelColumn("coal", "injected_coal_t", "injected_coal"),
        FuelColumn("coke", "coke_t", "coke"),
    ],
    "base104_units": [
        FuelColumn("solid_fuel", "solid_fuel_t"),
        FuelColumn("coal", "coal_powder_t", "coal_powder"),
        FuelColumn("coke", "coke_breeze_t", "coke_breeze"),
        FuelColumn("coal_gas", "coal_gas_m3"),
        FuelColumn("blast_furnace_gas", "blast_furnace_gas_m3"),
        FuelColumn("coke_oven_gas", "coke_oven_gas_m3"),
        FuelColumn("other_gas", "other_gas_m3"),
    ],
    "boilers": [_OTHER],
    "summary108": [_COAL],
}
# Of an enterprise's forms that state any fuel, the lowest counts. 基101 is 0, and the rest are 1.
_PRECEDENCE = {"boilers": 2, "survey": 3, FUELS_TABLE: 3}
_FACILITY_LABELS = ["facility_name", "unit_label", "utility_boiler_number", "industrial_boiler_number"]
_CONTROLLED = {"SO2": "脱硫", "NOX": "脱硝|低氮", "PM": "除尘"}
_CONTROL_TABLES = ("base102_units", "base103_units", "base104_units", "boilers", "survey")


def _texts(rows: pd.DataFrame, *names: str) -> Array:
    """Row by row, the first of these columns that is filled."""
    return first_given(*read_columns(rows, names).values())


def _number(rows: pd.DataFrame, name: str) -> Array:
    return rows[name].to_numpy(float) if name in rows else repeat(np.nan, len(rows))


def _describe_places(reported: Reported, table: str) -> Columns:
    rows, form = reported.tables[table], reported.catalog.form_of_table[table]
    copied = ("source_name", "district_code", "unit_number", "stack_number", "file", "sheet")
    return read_columns(rows, copied) | {
        "enterprise_id": choose(
            repeat(form.subject == "enterprise", len(rows)), read_texts(rows["subject_id"])
        ),
        "form": repeat(form.name, len(rows)),
        "facility": _texts(rows, *_FACILITY_LABELS, "control_number"),
        "row_number": rows["row_number"].to_numpy(),
    }


def _fuels_by_column(reported: Reported, table: str) -> Iterator[Columns]:
    """A whole keeps only what its 其中 parts leave."""
    rows, fields = reported.tables[table], reported.catalog.tables[table]
    for fuel, name, prefix in _FUEL_COLUMNS.get(table, ()):
        parts = [one.amount for one in _FUEL_COLUMNS[table] if fields[one.amount].part_of == name]
        whole = _number(rows, name)
        rest = whole - np.nansum(read_numbers(rows, parts), axis=1)
        yield {
            "fuel": repeat(fuel, len(rows)),
            "stated_amount": choose(rest > 1e-9 * whole, rest) if parts else whole,
            "stated_unit": repeat(name.rpartition("_")[2], len(rows)),
            "sulphur_pct": _number(rows, f"{prefix}_sulphur_pct"),
            "ash_pct": _number(rows, f"{prefix}_ash_pct"),
        }


def _fuels_by_name(reported: Reported, table: str) -> Iterator[Columns]:
    rows = reported.tables[table]
    for prefix in (name for name in ("fuel", "fuel1", "fuel2") if f"{name}_annual" in rows):
        amount = _number(rows, f"{prefix}_annual")
        if prefix == "fuel":
            amount = first_given(amount, np.nansum(read_numbers(rows, MONTHLY_FUEL), axis=1))
            sulphur_pct = _number(rows, "fuel_sulphur_pct")
        else:  # a gas gives its sulphur in mg/m3
            is_share = np.isin(_texts(rows, f"{prefix}_sulphur_unit"), ["%", "％"])
            sulphur_pct = choose(is_share, _number(rows, f"{prefix}_sulphur"))
        yield {
            "fuel": _texts(rows, f"{prefix}_type"),
            "stated_amount": amount,
            "stated_unit": _texts(rows, f"{prefix}_unit"),
            "sulphur_pct": sulphur_pct,
            "ash_pct": _number(rows, f"{prefix}_ash_pct"),
        }


def _drop_repeats_of_fuel_sheet(fuels: pd.DataFrame) -> pd.DataFrame:
    """Drop the survey's own lines that the sheet of fuels gives again. A blank on either side fits anything."""
    if not (is_listed := fuels["form"] == FUELS_TABLE).any():
        return fuels
    own = fuels[fuels["form"] == "survey"].reset_index()
    pairs = own.merge(fuels[is_listed], on="enterprise_id", suffixes=("", "_listed"))
    for name in ("stack_number", "facility", "fuel"):
        one, other = pairs[name], pairs[f"{name}_listed"]
        pairs = pairs[one.isna() | other.isna() | (one == other)]
    return fuels.drop(sorted(set(pairs["index"])))


def _add_owners(lines: Columns, enterprises: pd.DataFrame) -> pd.DataFrame:
    at = find(lines["enterprise_id"], read_texts(enterprises.index))
    name, district_code = take_rows(read_columns(enterprises, ["name", "district_code"]), at).values()
    return to_frame(
        lines
        | {
            "source_name": first_given(name, lines["source_name"]),
            "district_code": first_given(district_code, lines["district_code"]),
        }
    )


@np.errstate(all="ignore")
def fuel_lines(reported: Reported, enterprises: pd.DataFrame) -> pd.DataFrame:
    parts = []
    for table in (one for one in dict.fromkeys([*_FUEL_COLUMNS, *_PRECEDENCE]) if one in reported.tables):
        places = _describe_places(reported, table)
        places["precedence"] = repeat(_PRECEDENCE.get(table, 1), count_rows(places))
        for fuel in (*_fuels_by_column(reported, table), *_fuels_by_name(reported, table)):
            parts.append(take_rows(places | fuel, first_given(fuel["stated_amount"], 0) != 0))
    if not any(map(count_rows, parts)):
        return pd.DataFrame()
    fuels = stack_rows(parts)
    number, units = pd.factorize(fuels["stated_unit"])
    for target in ("t", "m3", "tce"):
        scales = [found.scale if (found := conversion(unit, target)) else np.nan for unit in units]
        fuels[f"amount_{target}"] = fuels["stated_amount"] * take(np.array(scales), number)
    return _drop_repeats_of_fuel_sheet(_add_owners(fuels, enterprises))


def _controls_by_pollutant(reported: Reported, table: str) -> Iterator[Columns]:
    rows, places = reported.tables[table], _describe_places(reported, table)
    for pollutant in _CONTROLLED:
        prefix = pollutant.lower()
        tonnes = (_number(rows, f"{prefix}_{kind}_t") for kind in ("generated", "emitted"))
        said = {
            "process": _texts(rows, f"{prefix}_control_process", f"{prefix}_control_name"),
            "stated_removal_pct": _number(rows, f"{prefix}_removal_pct"),
            "implied_removal_pct": removal_pct(*tonnes),
        }
        more = {
            "pollutant": repeat(pollutant, len(rows)),
            "uptime_pct": _number(rows, f"{prefix}_control_uptime_pct"),
        }
        yield take_rows(places | said | more, np.any([is_given(one) for one in said.values()], axis=0))


def _list_controls(reported: Reported) -> Columns:
    """The rows of the table of controls. One that names no pollutant, or several, is of none."""
    rows = reported.tables["controls"]
    names = first_given(_texts(rows, "control_name"), "") + first_given(_texts(rows, "process_name"), "")
    fits = {code: mark_texts(re.compile(words).search, names) for code, words in _CONTROLLED.items()}
    is_for_dust = recognise_listed_controls(rows).fillna("none").ne("none").to_numpy()
    fits["PM"] |= ~np.any(list(fits.values()), axis=0) & is_for_dust
    is_clear = np.sum(list(fits.values()), axis=0) == 1
    return _describe_places(reported, "controls") | {
        "pollutant": choose_first(*((is_clear & holds, code) for code, holds in fits.items())),
        "process": _texts(rows, "process_name", "control_name"),
        "stated_removal_pct": _number(rows, "removal_pct"),
        **dict.fromkeys(("implied_removal_pct", "uptime_pct"), repeat(np.nan, len(rows))),
    }


@np.errstate(all="ignore")
def control_lines(reported: Reported, enterprises: pd.DataFrame) -> pd.DataFrame:
    filled = [table for table in _CONTROL_TABLES if table in reported.tables]
    parts = [lines for table in filled for lines in _controls_by_pollutant(reported, table)]
    parts += [_list_controls(reported)] if "controls" in reported.tables else []
    return _add_owners(stack_rows(parts), enterprises) if parts else pd.DataFrame()
