"""The ratios that tie fuel, sulphur, flue gas and emissions together, and the slips that break them."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np
import pandas as pd

from inventory.arrays import first_given
from inventory.findings.model import collect_findings, make_findings
from inventory.forms.model import Field
from inventory.settings.checks import CheckSettings
from inventory.sources.stacks.fuels import FUELS_TABLE
from inventory.validators.combustion.diagnosis import (
    Diagnosis,
    Floats,
    Ratio,
    Suspect,
    Values,
    diagnose,
)
from inventory.validators.combustion.figures import (
    DERIVED_GAS,
    FUELS,
    POLLUTANTS,
    Fuel,
    burning_values,
    fuel_as_coal_t,
    industry_codes,
    measures_fuel,
    months_total,
    sum_burnt,
)
from inventory.validators.combustion.slip_notes import make_slip_findings
from inventory.validators.context import Context

SO2_PER_SULPHUR = 2.0  # 64 / 32
ROUNDING_T = 0.02
_MINERALS, _CEMENT_AND_LIME = "30", "301"  # clay and fining agents add sulphur; lime binds it
_MINERAL_ALLOWANCE, _DISTRICT_ALLOWANCE = 10.0, 3.0
_NITRIC_ACID = ("2611", "262")
# Emitted over generated: the least that the best control lets through, and the usual share.
_PASSED = {"so2": (5e-4, 0.5), "nox": (0.02, 0.8), "pm": (5e-5, 0.05)}
_CLEANEST_MG_M3, _LEAST_GAS_M3_T = 0.5, 6000  # ultra-low dust; and the flue gas of a tonne of raw coal
# mg/m³ before control: usual, most from a furnace, most from a process. Then the most after control.
_CONCENTRATIONS = {
    "so2": (1500, 25_000, 500_000, 25_000),
    "nox": (400, 6000, 15_000, 15_000),
    "pm": (3000, 100_000, 1_500_000, 60_000),
}
_FUEL_UNIT_FIELDS = (
    *((table, "fuel_unit") for table in ("survey", FUELS_TABLE)),
    *(("boilers", name) for name in ("fuel1_unit", "fuel2_unit")),
)
_PURE_MG_M3 = 2.9e6  # SO2, the densest of them


@collect_findings
def check_combustion(context: Context) -> Iterator[pd.DataFrame]:
    for table in FUELS:
        if len(rows := context.reported.tables[table]):
            fields = context.reported.catalog.tables[table]
            yield make_slip_findings(rows, table, fields, diagnose_burning(context, table, rows))


@collect_findings
def check_fuel_units(context: Context) -> Iterator[pd.DataFrame]:
    for table, name in _FUEL_UNIT_FIELDS:
        rows = context.reported.tables[table]
        if rows.empty:
            continue
        chosen = rows[~measures_fuel(rows[name])]
        yield make_findings("unit.wrong_dimension", chosen, table, name, variant="fuel", unit=rows[name])


def diagnose_burning(context: Context, table: str, rows: pd.DataFrame) -> Diagnosis:
    settings, codes = context.settings.checks, industry_codes(context.reported, table, rows)
    is_mineral = codes.str.startswith(_MINERALS).to_numpy()
    has_process = codes.str.startswith(settings.process_sulphur_industries).to_numpy()
    plain = _DISTRICT_ALLOWANCE if table == "summary108" else 1.0
    values = burning_values(context.reported, table, rows) | {
        "allowance": np.select([has_process, is_mineral], [np.inf, _MINERAL_ALLOWANCE], plain),
        "least_released": np.select(
            [codes.str.startswith(_CEMENT_AND_LIME), is_mineral | has_process], [0.003, 0.02], 0.1
        ),
        "is_industry_known": (codes != "").to_numpy(float),
        "so2:process": has_process.astype(float),
        "nox:process": codes.str.startswith(_NITRIC_ACID).to_numpy(float),
        "pm:process": (is_mineral | has_process).astype(float),
    }
    fields = context.reported.catalog.tables[table]
    return diagnose(
        values, partial(_list_ratios, FUELS[table], settings), _list_suspects(FUELS[table], fields)
    )


def _list_suspects(fuels: tuple[Fuel, ...], fields: Mapping[str, Field]) -> Iterator[Suspect]:
    def in_10k(name: str) -> dict[float, str]:
        return {1e-4: "ones"} if (fields[name].unit or "").startswith("万") else {1e4: "10k"}

    pairs = [(f"{name}_emitted_t", f"{name}_generated_t") for name in POLLUTANTS]
    for group in (*pairs, *((name,) for pair in pairs for name in pair), sum(pairs, ())):
        yield Suspect("unit.emission", group, {1e-3: "kg"})
    for name in POLLUTANTS:
        yield Suspect("unit.emission", (f"{name}_mg_nm3",), {1e-3: "ug"})
    yield Suspect("unit.flue_gas", ("flue_gas_m3",), {1e-4: "ones", 1e4: "10k"})
    yield Suspect("unit.flue_gas", ("flow_nm3_h",), {1e4: "10k"})
    for fuel in fuels:
        if fuel.amount not in fields:
            yield Suspect(None, (fuel.amount,), {1e4: "10k"})
            continue
        others: tuple[str, ...] = (fuel.whole,) if fuel.whole else fuel.months
        together: tuple[str, ...] = (*others, fuel.amount) if fuel.whole else (fuel.amount, *others)
        parts = tuple(name for name, field in fields.items() if field.part_of == fuel.amount)
        for names in (together, (fuel.amount,), others) if others else (together + parts,):
            yield Suspect("unit.fuel", names, in_10k(fuel.amount))
        if fuel.sulphur:
            yield Suspect("unit.fraction", (fuel.sulphur,), {1e2: "fraction"}, factors=(1e2, 1e-2))


def _list_ratios(fuels: tuple[Fuel, ...], settings: CheckSettings, values: Values) -> list[Ratio]:
    """List the ratios, the most specific first."""
    fuel_t = fuel_as_coal_t(fuels, values)
    # Coal used as raw material may add to every emission, but need not.
    feedstock_t = sum(
        np.fmax(values[fuel.whole] - sum_burnt(fuel, values), 0) for fuel in fuels if fuel.whole
    )
    most_fuel_t = fuel_t + feedstock_t
    each_coal_t = [
        sum_burnt(one, values) * values[f"{one.amount}:is_coal"] * values[f"{one.amount}:coal_t"]
        for one in fuels
    ]
    coal_t = np.sum(each_coal_t, axis=0)
    stated_m3 = first_given(values["flue_gas_m3"], values["flow_nm3_h"] * values["operating_h"])
    gas_m3 = first_given(stated_m3, values[DERIVED_GAS])
    most_nox_t = np.where(values["nox:process"], np.inf, most_fuel_t * settings.max_nox_kg_t / 1000)
    nox = (fuel_t * 1e-4, fuel_t * 4e-3, most_nox_t + ROUNDING_T, 0.3 + 0.3 * values["nox:process"])
    impossible_nox_t = np.where(values["nox:process"], np.inf, most_fuel_t)
    least_gas_m3_t = np.where(np.isnan(values[DERIVED_GAS]), 2000, 500)
    gas_m3_t = (least_gas_m3_t, 11_000, settings.max_flue_gas_m3_t * most_fuel_t / fuel_t)
    gas_cell = "flow_nm3_h" if any(fuel.months for fuel in fuels) else "flue_gas_m3"
    return [
        _sulphur_balance(fuels, settings, values, fuel_t, feedstock_t),
        _generated_ratio("per_fuel", "nox", values, *nox, impossible_nox_t, fuel=fuel_t),
        Ratio("flue_gas", gas_cell, gas_m3 / fuel_t, *gas_m3_t, 0.35, facts={"other_cell": "velocity_m_s"}),
        # Dust also comes from crushing and handling, so fuel sets only its floor.
        _generated_ratio(
            "per_fuel", "pm", values, coal_t * 5e-4, coal_t * 0.04, np.inf, 0.7, np.inf, fuel=coal_t
        ),
        *(ratio for name in POLLUTANTS for ratio in _list_gas_ratios(name, values, gas_m3, fuel_t)),
        *(ratio for fuel in fuels for ratio in _list_fuel_ratios(fuel, values, settings)),
        *(
            _passed_ratio(name, values, settings, first_given(gas_m3, fuel_t * _LEAST_GAS_M3_T))
            for name in POLLUTANTS
        ),
    ]


def _generated_ratio(
    kind: str,
    name: str,
    values: Values,
    low: Floats,
    typical: Floats,
    high: Floats | float,
    spread: Floats | float,
    impossible_above: Floats | float,
    **facts: Floats,
) -> Ratio:
    """Tonnes generated; where only the emitted are given, any control may have been at work."""
    generated_t, (least_passed, usually_passed) = values[f"{name}_generated_t"], _PASSED[name]
    is_given = ~np.isnan(generated_t)
    return Ratio(
        kind,
        f"{name}_emitted_t",
        first_given(generated_t, values[f"{name}_emitted_t"]),
        np.where(is_given, low, low * least_passed),
        np.where(is_given, typical, typical * usually_passed),
        high,
        np.where(is_given, spread, spread + 0.3),
        impossible_above,
        facts={
            "what": POLLUTANTS[name],
            "other_cell": f"{name}_generated_t",
            "is_generated": is_given.astype(float),
            **facts,
        },
    )


def _sulphur_balance(
    fuels: tuple[Fuel, ...],
    settings: CheckSettings,
    values: Values,
    fuel_t: Floats,
    feedstock_t: Floats | int,
) -> Ratio:
    least_t, usual_t, most_t, coal_t, coal_sulphur_t = np.zeros((5, len(fuel_t)))
    for fuel in fuels:
        amount = sum_burnt(fuel, values)
        as_coal_t, mass_t, most_pct, is_coal = (
            values[f"{fuel.amount}:{key}"] for key in ("coal_t", "mass_t", "most", "is_coal")
        )
        stated_t = mass_t * (values[fuel.sulphur] if fuel.sulphur else np.nan) / 100  # per unit of fuel
        least_t += amount * is_coal * first_given(stated_t, as_coal_t * 0.002)
        usual_t += amount * first_given(stated_t, as_coal_t * most_pct / 600)
        most_t += (amount + (feedstock_t if fuel.whole else 0)) * first_given(
            stated_t, as_coal_t * most_pct / 100
        )
        coal_t += first_given(amount * is_coal * mass_t, 0)
        coal_sulphur_t += first_given(amount * is_coal * stated_t, 0)
    allowance = values["allowance"]
    most_so2_t = np.where(np.isnan(fuel_t), np.nan, SO2_PER_SULPHUR * most_t * allowance)
    high = most_so2_t * (1 + settings.sulphur_tolerance_pct / 100) + ROUNDING_T
    is_stated = coal_sulphur_t > 0.5 * most_t
    return _generated_ratio(
        "sulphur",
        "so2",
        values,
        SO2_PER_SULPHUR * least_t * values["least_released"],
        SO2_PER_SULPHUR * usual_t * 0.8,
        high,
        np.select([np.isinf(allowance), (allowance > 1) | ~is_stated], [1.0, 0.5], 0.2),
        # An allowance is an estimate, so only what lies far beyond it is impossible.
        np.where(values["is_industry_known"], high * allowance, np.inf),
        fuel=fuel_t,
        coal=coal_t,
        sulphur=100 * coal_sulphur_t / coal_t,
        most=most_so2_t,
        is_coal_alone=(np.isclose(coal_sulphur_t, most_t) & (allowance == 1)).astype(float),
    )


def _list_gas_ratios(name: str, values: Values, gas_m3: Floats, fuel_t: Floats) -> Iterator[Ratio]:
    usual, from_furnace, from_process, after_control = _CONCENTRATIONS[name]
    emitted, stated = f"{name}_emitted_t", f"{name}_mg_nm3"
    facts = {"what": POLLUTANTS[name], "other_cell": f"{name}_generated_t"}
    usual_emitted = usual * _PASSED[name][1]
    before_control = np.where(values[f"{name}:process"], from_process, from_furnace)
    for cell, mg_m3, typical, high, is_generated in (
        (emitted, values[f"{name}_generated_t"] * 1e9 / gas_m3, usual, before_control, True),
        (emitted, values[emitted] * 1e9 / gas_m3, usual_emitted, after_control, False),
        (stated, values[stated], usual_emitted, after_control, False),
    ):
        # A clean fuel gives thin gas: where the fuel is known, only a high concentration tells anything.
        expected = np.where(np.isnan(fuel_t), typical, np.fmin(mg_m3, typical))
        kind = "concentration" if cell == stated else "implied_concentration"
        amounts = {
            "gas": gas_m3,
            "tonnes": mg_m3 * gas_m3 / 1e9,
            "is_generated": np.full_like(mg_m3, is_generated),
        }
        yield Ratio(kind, cell, mg_m3, 0, expected, high, 1.0, _PURE_MG_M3, facts={**facts, **amounts})
    measured_t = values[stated] * gas_m3 * 1e-9
    bounds = measured_t / 20, measured_t, measured_t * 20 + ROUNDING_T
    yield Ratio("measured", emitted, values[emitted], *bounds, 0.3, facts={**facts, "measured": measured_t})


def _list_fuel_ratios(fuel: Fuel, values: Values, settings: CheckSettings) -> Iterator[Ratio]:
    amount, most = values[fuel.amount], settings.allowed_ratio
    if fuel.sulphur and (fuel.is_coal or fuel.described_by):
        sulphur_pct = np.where(values[f"{fuel.amount}:is_coal"], values[fuel.sulphur], np.nan)
        yield Ratio("coal_sulphur", fuel.sulphur, sulphur_pct, 0.08, 0.9, 12, 0.3)
    if fuel.whole:
        facts = {"part": amount, "whole": values[fuel.whole]}
        yield Ratio("fuel_coal", fuel.amount, amount / facts["whole"], 0.002, 1, most, 0.4, most, True, facts)
    if fuel.months:
        facts = {"part": months_total(fuel, values), "whole": amount}
        yield Ratio("months", fuel.amount, facts["part"] / amount, 0.02, 1, 20, 0.2, np.inf, True, facts)


def _passed_ratio(name: str, values: Values, settings: CheckSettings, gas_m3: Floats) -> Ratio:
    emitted_t, generated_t = values[f"{name}_emitted_t"], values[f"{name}_generated_t"]
    most = settings.allowed_ratio
    facts: dict[str, Floats | str] = {
        "what": POLLUTANTS[name],
        "emitted": emitted_t,
        "generated": generated_t,
    }
    # A filter cleans to a concentration, however much dust comes in; but no filter holds back all but a millionth.
    least, usual = _PASSED[name]
    least_passed = np.fmin(
        least, np.maximum(_CLEANEST_MG_M3 * first_given(gas_m3, np.inf) / 1e9 / generated_t, least / 50)
    )
    low = least_passed if name == "pm" else least
    return Ratio(
        "passed", f"{name}_emitted_t", emitted_t / generated_t, low, usual, most, 0.6, most, True, facts
    )
