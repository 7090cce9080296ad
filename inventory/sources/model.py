"""One year's resolved sources: what the checks, the database and the exports all start from."""

from dataclasses import dataclass, field

import pandas as pd

from inventory.arrays import Array, is_in, read_texts
from inventory.frames import FrameSchema
from inventory.periods import MONTHS

STACK_PARAMETERS = ("height_m", "diameter_m", "temperature_k", "velocity_m_s")
# How a value came about. `default` marks one that no form gave.
REPORTED, DEFAULT = "reported", "default"
DERIVED = "derived from "  # starts the basis of tonnes that come from size fractions; views.toml repeats it


# A figure's cell is found from a table's name, a row id and a field. An `_origin` says how a value came about.
# By enterprise_id. The row is that of its 基101, or else its first in another form.
ENTERPRISES = FrameSchema(
    "enterprises",
    "name org_code credit_code district_code industry_code size table_name position_table",
    "longitude_deg latitude_deg operating_h coal_t flue_gas_m3 row_id position_row_id",
)
_STATED = (
    "position",
    "height_m",
    "diameter_m",
    "temperature_c",
    "velocity_m_s",
    "flow_nm3_h",
    "base_elevation_m",
)
# By source_id. Positions are WGS-84, and NaN if unknown; the STACK_PARAMETERS are always filled.
# The flow gave the velocity or, if is_sized, the diameter. `cems_` is filled where monitoring gave the hours.
STACKS = FrameSchema(
    "stacks",
    [
        *("enterprise_id", "source_name", "district_code", "industry_code", "stack_number", "table_name"),
        *(f"{name}_origin" for name in ("position", "height", "diameter", "temperature", "velocity", "flow")),
        *(f"{name}_table" for name in _STATED),
    ],
    [
        *("longitude_deg", "latitude_deg", "base_elevation_m", "flow_nm3_h", "row_id", *STACK_PARAMETERS),
        *(f"{name}_row_id" for name in _STATED),
    ],
    "is_sized cems_origin cems_row_id",
)
# By facility_id. Fuel is counted as raw coal of equal heat.
FACILITIES = FrameSchema(
    "facilities",
    "source_id enterprise_id label unit_number table_name month_origin hour_origin",
    [
        *("row_id", "operating_h", "fuel_t", "so2_removal_pct", "nox_removal_pct", "pm_removal_pct"),
        *(name for month in MONTHS for name in (f"month_{month}_h", f"fuel_month_{month}")),
    ],
)
# A row per facility (or area, or road) and pollutant. `basis` is the rule that gave the number. `subject_id` is
# what a finding names: a stack's enterprise_id, else the source_id, which for an area is `sector:district_code`.
EMISSIONS = FrameSchema(
    "emissions",
    "sector district_code source_id source_name subject_id facility_id pollutant basis table_name field",
    "generated_t emission_t row_id",
)
# By source_id: one for each stretch of a link in a district, as a WGS-84 LineString.
ROADS = FrameSchema("roads", "road_type district_code", "width_m", "geometry")


OTHER_POLLUTANTS = ""  # in hourly_records, stands for each pollutant that has no record of its own


NO_HOURLY_RECORDS = pd.DataFrame(index=pd.MultiIndex.from_arrays([[], []]))
_NO_ROADS = ROADS.complete(pd.DataFrame())


def mark_derived(emissions: pd.DataFrame) -> "pd.Series[bool]":
    return emissions["basis"].str.startswith(DERIVED)


@dataclass(frozen=True)
class Inventory:
    """Frames sorted by their identifiers, so that load order never shows in an export.

    The shares, of months 1-12 and hours 0-23, sum to 1 for each source_id that has a pattern of its own.
    `hourly_records` has a row for each monitored source_id and pollutant, with a weight for each local hour.
    """

    year: int
    enterprises: pd.DataFrame
    stacks: pd.DataFrame
    facilities: pd.DataFrame
    emissions: pd.DataFrame
    month_shares: pd.DataFrame
    hour_shares: pd.DataFrame
    roads: pd.DataFrame = field(default_factory=_NO_ROADS.copy)
    hourly_records: pd.DataFrame = field(default_factory=NO_HOURLY_RECORDS.copy)

    def __post_init__(self) -> None:
        ENTERPRISES.check(self.enterprises)
        STACKS.check(self.stacks)
        FACILITIES.check(self.facilities)
        EMISSIONS.check(self.emissions)
        ROADS.check(self.roads)

    def mark_emitting_stacks(self) -> Array:
        emits = self.emissions["emission_t"].to_numpy() > 0
        return is_in(read_texts(self.stacks.index), read_texts(self.emissions["source_id"])[emits])
