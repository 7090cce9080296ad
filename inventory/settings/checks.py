"""Thresholds and severities of the checks."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveFloat

from inventory.settings.coord_checks import CoordCheckSettings


class CheckSettings(CoordCheckSettings):
    severity: dict[str, Literal["error", "warning", "info", "off"]] = Field(default_factory=dict)
    balance_tolerance_pct: NonNegativeFloat = 1.0
    sulphur_tolerance_pct: NonNegativeFloat = 20.0  # a year's mean sulphur rests on a few samples
    # Starts of GB/T 4754 codes whose raw material brings any amount of sulphur: refining and coking,
    # acids, fertilisers, iron and steel, other metals.
    process_sulphur_industries: tuple[str, ...] = ("25", "2611", "262", "31", "32")
    max_nox_kg_t: PositiveFloat = 60.0  # per tonne of fuel as raw coal
    max_flue_gas_m3_t: PositiveFloat = 300_000.0
    max_velocity_m_s: PositiveFloat = 60.0
    kelvin_above_c: float = Field(default=310.0, ge=273.15)
    max_vehicle_kg: PositiveFloat = 3000.0  # of one pollutant in a year
    removal_tolerance_pct: NonNegativeFloat = 2.0  # percentage points
    outlier_factor: float = Field(default=30.0, gt=1)
    outlier_peers: int = Field(default=10, ge=3)
    year_change_factor: float = Field(default=30.0, gt=1)

    @property
    def allowed_ratio(self) -> float:
        """Of a part to its whole."""
        return 1 + self.balance_tolerance_pct / 100
