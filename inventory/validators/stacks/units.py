"""Kelvin for °C, centimetres or millimetres for metres, and velocity against flow and diameter."""

from collections.abc import Iterator
from functools import partial
from math import pi

import numpy as np
import pandas as pd

from inventory.arrays import first_given
from inventory.findings.model import collect_findings, make_findings
from inventory.sources.stacks.outlets import STACK_TABLES
from inventory.sources.stacks.physics import ZERO_CELSIUS_K, exit_velocity_m_s
from inventory.validators.combustion.diagnosis import (
    FACTORS,
    Ratio,
    Suspect,
    Values,
    diagnose,
    positive,
)
from inventory.validators.combustion.slip_notes import make_slip_findings
from inventory.validators.context import Context

_LENGTH_SLIPS = {1e-2: "cm", 1e-3: "mm"}
_SUSPECTS = (
    *(
        Suspect("unit.stack", names, _LENGTH_SLIPS, tuple(_LENGTH_SLIPS))
        for names in (("diameter_m",), ("height_m",), ("height_m", "diameter_m"))
    ),
    Suspect("unit.stack", ("flow_nm3_h",), {1e4: "10k", 3600: "per_second"}, (*FACTORS, 3600)),
    Suspect("unit.stack", ("velocity_m_s",), factors=(1e-2, 1 / 3600)),
)
_HOTTEST_OUTLET_K = 800.0  # above this it is a flare, in either unit
_VELOCITY_AGREES = 0.1


@collect_findings
def check_kelvin(context: Context) -> Iterator[pd.DataFrame]:
    for table in STACK_TABLES:
        rows = context.reported.tables[table]
        if "temperature_c" not in rows or rows["temperature_c"].isna().all():
            continue
        given = rows.reindex(columns=["temperature_c", "flow_nm3_h", "diameter_m", "velocity_m_s"])
        degrees = given["temperature_c"]
        velocity_m_s = partial(exit_velocity_m_s, given["flow_nm3_h"], given["diameter_m"])
        fits_celsius, fits_kelvin = (
            (velocity_m_s(kelvin) / given["velocity_m_s"] - 1).abs() < _VELOCITY_AGREES
            for kelvin in (degrees + ZERO_CELSIUS_K, degrees)
        )
        # Near 273 K a velocity worked out with no expansion fits too, and proves nothing.
        is_proved = fits_kelvin & (degrees > ZERO_CELSIUS_K / (1 - _VELOCITY_AGREES))
        is_hot = (degrees > context.settings.checks.kelvin_above_c) & ~fits_celsius
        celsius = (degrees - ZERO_CELSIUS_K).round(2)
        chosen = rows[(is_proved | is_hot) & (degrees < _HOTTEST_OUTLET_K)]
        proposed = {"temperature_c": celsius}
        yield make_findings(
            "unit.kelvin", chosen, table, "temperature_c", proposed=proposed, value=degrees, celsius=celsius
        )


@collect_findings
def check_stack_sizes(context: Context) -> Iterator[pd.DataFrame]:
    for table in STACK_TABLES:
        if len(rows := context.reported.tables[table]):
            values = positive(rows, ["height_m", "diameter_m", "flow_nm3_h", "velocity_m_s", "temperature_c"])
            diagnosis = diagnose(
                values, partial(_list_ratios, context.settings.checks.max_velocity_m_s), _SUSPECTS
            )
            yield make_slip_findings(rows, table, context.reported.catalog.tables[table], diagnosis)


def _list_ratios(fastest_m_s: float, values: Values) -> list[Ratio]:
    height_m, diameter_m, flow, stated_m_s = (
        values[name] for name in ("height_m", "diameter_m", "flow_nm3_h", "velocity_m_s")
    )
    expansion = 1 + first_given(values["temperature_c"], 100) / ZERO_CELSIUS_K
    implied_m_s = flow / 3600 * expansion / (pi * diameter_m**2 / 4)
    unstated_m_s = np.where(np.isnan(stated_m_s), implied_m_s, np.nan)
    # Wide enough for a velocity worked out with no expansion.
    around_implied = implied_m_s / 2.5, implied_m_s, implied_m_s * 2
    sizes = {"height": height_m, "diameter": diameter_m}
    flows = {"flow": flow, "diameter": diameter_m, "implied": implied_m_s}
    return [
        Ratio("height", "height_m", height_m, 1, 40, 420, 0.4),
        Ratio("diameter", "diameter_m", diameter_m, 0.05, 1.5, 20, 0.45),
        Ratio("slenderness", "diameter_m", height_m / diameter_m, 1.5, 30, 600, 0.35, facts=sizes),
        Ratio("flow", "velocity_m_s", stated_m_s, *around_implied, 0.1, facts=flows),
        Ratio("velocity", "velocity_m_s", stated_m_s, 0.2, 12, fastest_m_s, 0.35),
        Ratio("velocity", "flow_nm3_h", unstated_m_s, 0.2, 12, fastest_m_s, 0.35, 340),
    ]
