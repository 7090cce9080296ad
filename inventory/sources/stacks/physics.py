"""The handbook's formulas for a stack (3.3.2 (3) 5))."""

from math import pi
from typing import Any

import numpy as np

Figures = Any  # Series or arrays, which are alike in arithmetic
ZERO_CELSIUS_K = 273.15


def outlet_area_m2(diameter_m: Figures) -> Figures:
    return pi * diameter_m**2 / 4


def expansion(temperature_k: Figures, expand: bool) -> Figures:
    """Actual per normal cubic metre. The handbook leaves it out, and is 40% low at 180 °C."""
    return temperature_k / ZERO_CELSIUS_K if expand else temperature_k * 0 + 1


def exit_velocity_m_s(
    flow_nm3_h: Figures, diameter_m: Figures, temperature_k: Figures, expand: bool = True
) -> Figures:
    return flow_nm3_h / 3600 * expansion(temperature_k, expand) / outlet_area_m2(diameter_m)


def normal_flow_nm3_h(
    velocity_m_s: Figures, diameter_m: Figures, temperature_k: Figures, expand: bool = True
) -> Figures:
    return velocity_m_s * outlet_area_m2(diameter_m) * 3600 / expansion(temperature_k, expand)


def measured_emission_t(concentration_mg_nm3: Figures, flow_nm3_h: Figures, operating_h: Figures) -> Figures:
    return concentration_mg_nm3 * flow_nm3_h * operating_h * 1e-9


def removal_pct(generated_t: Figures, emitted_t: Figures) -> Figures:
    """Rule (H): the control is taken to run all the time."""
    return (1 - emitted_t / np.where(generated_t > 0, generated_t, np.nan)) * 100
