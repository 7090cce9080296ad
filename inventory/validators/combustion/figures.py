"""What each form says of fuel and flue gas, in one shape."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from inventory.arrays import (
    Columns,
    first_given,
    is_repeated,
    join_texts,
    keep_positive,
    read_columns,
    read_numbers,
    read_texts,
)
from inventory.forms.units import conversion
from inventory.records.current import BASE_TABLE
from inventory.records.reported import Reported
from inventory.sources.stacks.fuel_kinds import Weighed, weigh_fuel
from inventory.sources.stacks.fuels import (
    FUELS_TABLE,
    MONTHLY_FUEL,
    pick_fuels,
    sum_fuels,
    weigh_fuels,
)
from inventory.sources.stacks.physics import ZERO_CELSIUS_K, normal_flow_nm3_h
from inventory.validators.combustion.diagnosis import Floats, positive

POLLUTANTS = {"so2": "SO2", "nox": "NOx", "pm": "PM"}
LISTED_FUEL, DERIVED_GAS = "listed_fuel_t", "derived_gas_m3"  # figures that stand in no cell of the row


@dataclass(frozen=True)
class Fuel:
    amount: str  # its name ends in its unit
    kind: str = ""  # in the table of fuels
    sulphur: str | None = None
    whole: str | None = None  # also counts what is used as raw material
    months: tuple[str, ...] = ()
    described_by: str | None = None  # the start of the `_type` and `_unit` fields that say what it is

    @property
    def is_coal(self) -> bool:
        return self.kind == "coal"


_COAL = Fuel("coal_t", "coal", "coal_sulphur_pct")
_FUEL_COAL = Fuel("fuel_coal_t", "coal", "coal_sulphur_pct", whole="coal_t")
_OIL = Fuel("fuel_oil_t", "fuel_oil", "fuel_oil_sulphur_pct")
_NATURAL_GAS = Fuel("natural_gas_m3", "natural_gas")
# In power and steel works, most 煤气 is from the blast furnace, with some richer gas.
_COAL_GAS = Fuel("coal_gas_m3", "producer_gas")
_OTHER = Fuel("other_fuel_tce")
FUELS: Mapping[str, tuple[Fuel, ...]] = {
    BASE_TABLE: (_FUEL_COAL, _OIL, Fuel("coke_t", "coke", "coke_sulphur_pct"), _NATURAL_GAS, _OTHER),
    "base102_units": (
        _COAL,
        _OIL,
        _NATURAL_GAS,
        _COAL_GAS,
        Fuel("gangue_t", "gangue", "gangue_sulphur_pct"),
        _OTHER,
    ),
    "base103_units": (_COAL,),
    "base104_units": (Fuel("solid_fuel_t", "coke"), _COAL_GAS),
    "boilers": (
        *(Fuel(f"fuel{n}_annual", sulphur=f"fuel{n}_sulphur", described_by=f"fuel{n}") for n in (1, 2)),
        _OTHER,
    ),
    "survey": (
        Fuel("fuel_annual", sulphur="fuel_sulphur_pct", months=tuple(MONTHLY_FUEL), described_by="fuel"),
        Fuel(LISTED_FUEL),
    ),
    "summary108": (_FUEL_COAL,),
}
# A boiler is a boiler in any industry. 综108 mixes them all.
_INDUSTRY_OF_TABLE = {
    "base102_units": "4411",
    "base103_units": "3011",
    "base104_units": "3120",
    "boilers": "4430",
}


def measures_fuel(units: "pd.Series[str]") -> "pd.Series[bool]":
    """A blank unit means tonnes."""
    kinds = ("t", "tce", "m3")
    wrong = [unit for unit in units.dropna().unique() if not any(conversion(unit, kind) for kind in kinds)]
    return ~units.isin(wrong)


def add_all_fuels(reported: Reported) -> Columns:
    """By survey row: its fuels together as raw coal, with those of the fuel sheet."""
    return sum_fuels(reported, pick_fuels(reported, "survey"))[0]


def industry_codes(reported: Reported, table: str, rows: pd.DataFrame) -> "pd.Series[str]":
    codes = pd.Series(_INDUSTRY_OF_TABLE.get(table), index=rows.index, dtype="str")
    if "industry_code" in rows:
        codes = codes.fillna(rows["industry_code"])
    if table == "survey":
        base = reported.tables[BASE_TABLE].drop_duplicates("subject_id").set_index("subject_id")
        codes = codes.fillna(rows["subject_id"].map(base["industry_code"]).astype("str"))
    return codes.str.replace(r"^[A-Za-z]", "", regex=True).fillna("")


@np.errstate(all="ignore")
def burning_values(reported: Reported, table: str, rows: pd.DataFrame) -> dict[str, Floats]:
    """The rows' figures by field, and under `<fuel>:<fact>` what is needed to add their fuels up."""
    names = [f"{name}_{end}" for name in POLLUTANTS for end in ("generated_t", "emitted_t", "mg_nm3")]
    names += ["flue_gas_m3", "flow_nm3_h", "operating_h", DERIVED_GAS]
    for fuel in FUELS[table]:
        names += filter(None, [fuel.amount, fuel.sulphur, fuel.whole, *fuel.months])
    amounts = {fuel.amount for fuel in FUELS[table]}
    names += [name for name, field in reported.catalog.tables[table].items() if field.part_of in amounts]
    values = positive(rows, names)
    written = read_columns(rows, numbers=[*amounts, *(fuel.whole for fuel in FUELS[table] if fuel.whole)])
    for fuel in FUELS[table]:
        weighed = weigh_fuel(fuel.kind, fuel.amount.rpartition("_")[2])
        facts = {
            "coal_t": weighed.coal_t,
            "mass_t": 1.0,
            "most": _most_sulphur_pct(weighed),
            "is_coal": fuel.is_coal,
        }
        given = _read_fuel_facts(fuel, rows) if fuel.described_by else {}
        values |= {
            f"{fuel.amount}:{key}": given.get(key, np.full(len(rows), float(fact)))
            for key, fact in facts.items()
        }
        # A negative amount is a finding of its own, and leaves the plant's fuel unknown.
        is_negative = (written[fuel.amount] < 0) | (written[fuel.whole or fuel.amount] < 0)
        values[f"{fuel.amount}:coal_t"] = np.where(is_negative, np.nan, values[f"{fuel.amount}:coal_t"])
        if fuel.whole:  # a stated zero means that all the coal is raw material
            values[f"{fuel.amount}:is_none"] = np.where(written[fuel.amount] == 0, 1.0, 0.0)
    return values | (_adjust_survey_values(reported, rows, values) if table == "survey" else {})


def _most_sulphur_pct(one: Weighed) -> float:
    """Of the fuel's weight as raw coal."""
    return one.kind.most_sulphur_pct * one.mass_t / one.coal_t


def _read_fuel_facts(fuel: Fuel, rows: pd.DataFrame) -> dict[str, Floats]:
    unit = rows[f"{fuel.described_by}_unit"]
    weighed = weigh_fuels(read_texts(unit), read_texts(rows[f"{fuel.described_by}_type"]))
    facts = [
        (one.coal_t, one.mass_t, _most_sulphur_pct(one), one.kind.is_coal, one.kind.is_gas) for one in weighed
    ]
    coal_t, mass_t, most_pct, is_coal, is_gas = np.reshape(facts, (-1, 5)).T
    is_measured = measures_fuel(unit).to_numpy()
    is_by_mass = is_measured & (is_gas == 0)
    if f"{fuel.sulphur}_unit" in rows:  # mg/m³ and the like are not a share of the mass
        is_by_mass &= rows[f"{fuel.sulphur}_unit"].fillna("%").isin(["%", "％"]).to_numpy()
    return {
        "coal_t": np.where(is_measured, coal_t, np.nan),
        "mass_t": np.where(is_by_mass, mass_t, np.nan),
        "most": most_pct,
        "is_coal": is_coal * is_by_mass,
    }


def _adjust_survey_values(
    reported: Reported, rows: pd.DataFrame, values: Mapping[str, Floats]
) -> dict[str, Floats]:
    # The flow of a shared stack says nothing of one facility.
    is_alone = ~is_repeated(join_texts(read_texts(rows["subject_id"]), ":", read_texts(rows["stack_number"])))
    hours = np.where(is_alone, values["operating_h"], np.nan)
    velocity_m_s, diameter_m, temperature_c = read_numbers(
        rows, ["velocity_m_s", "diameter_m", "temperature_c"]
    ).T
    flow = normal_flow_nm3_h(velocity_m_s, diameter_m, temperature_c + ZERO_CELSIUS_K)
    is_derived = np.isnan(values["flow_nm3_h"]) & (flow > 0)
    changes = {"operating_h": hours, DERIVED_GAS: np.where(is_derived, flow * hours, np.nan)}
    if reported.tables[FUELS_TABLE].empty:
        return changes
    is_listed = rows["subject_id"].isin(reported.tables[FUELS_TABLE]["subject_id"]).to_numpy()
    own = {name: np.where(is_listed, np.nan, values[name]) for name in ("fuel_annual", *MONTHLY_FUEL)}
    listed_t = keep_positive(add_all_fuels(reported)["fuel_t"])
    is_listed = is_listed & (listed_t < np.inf)
    return changes | own | {LISTED_FUEL: np.where(is_listed, listed_t, np.nan)}


def months_total(fuel: Fuel, values: Mapping[str, Floats]) -> Floats:
    total: Floats = np.nansum([values[name] for name in fuel.months], axis=0)
    return np.where(total > 0, total, np.nan)


def sum_burnt(fuel: Fuel, values: Mapping[str, Floats]) -> Floats:
    """In the fuel's own unit; zero if none is given."""
    amount = values[fuel.amount]
    if fuel.whole:
        amount = first_given(amount, values[fuel.whole] * (1 - values[f"{fuel.amount}:is_none"]))
    return first_given(first_given(amount, months_total(fuel, values)) if fuel.months else amount, 0)


def fuel_as_coal_t(fuels: tuple[Fuel, ...], values: Mapping[str, Floats]) -> Floats:
    """NaN where no fuel is given, or one cannot be weighed."""
    total = np.sum([sum_burnt(fuel, values) * values[f"{fuel.amount}:coal_t"] for fuel in fuels], axis=0)
    return np.where(total > 0, total, np.nan)
