"""How each facility runs and what it removes, as reported or by rules (E), (G) and (H)."""

import numpy as np
import pandas as pd

from inventory.arrays import (
    Columns,
    any_given,
    choose,
    choose_first,
    find,
    first_given,
    is_given,
    take,
    take_rows,
    to_frame,
)
from inventory.sources.model import REPORTED
from inventory.sources.stacks.editions import MEASURED
from inventory.sources.stacks.facilities import MONTHLY_HOURS
from inventory.sources.stacks.fuels import MONTHLY_FUEL
from inventory.sources.stacks.patterns import Patterns
from inventory.sources.stacks.physics import removal_pct

_KEPT = [
    *("facility_id", "source_id", "enterprise_id", "label", "unit_number", "table_name", "row_id"),
    *("outlet", "unit_table_name", "unit_row_id"),
    *("operating_h", "hours_origin", "hours_table", "hours_row_id", "hours_field"),
    *("fuel_t", "fuel_table", "fuel_row_id", "fuel_field"),
    *(f"{pollutant}_removal_{part}" for pollutant in MEASURED for part in ("table", "row_id")),
]


def describe_facilities(
    facilities: Columns, months: Patterns, hours: Patterns, emissions: Columns
) -> pd.DataFrame:
    """Return `Inventory.facilities`, from the facilities' patterns and their emissions."""
    columns = {name: facilities[name] for name in _KEPT}
    columns |= {"month_origin": months.origin, "hour_origin": hours.origin}
    columns |= _divide_by_month(facilities, "monthly_hours", MONTHLY_HOURS, "operating_h", months, "E")
    columns |= _divide_by_month(facilities, "monthly_fuel", MONTHLY_FUEL, "fuel_t", months, "G")
    for pollutant in MEASURED:
        columns |= _describe_removal(facilities, emissions, pollutant)
    return to_frame(take_rows(columns, np.argsort(columns["facility_id"])), "facility_id")


def _divide_by_month(
    facilities: Columns, name: str, columns: list[str], annual: str, months: Patterns, rule: str
) -> Columns:
    """The months as given, else the year's figure divided as the facility's monthly pattern is."""
    is_stated = any_given(facilities[name])
    values = choose(is_stated[:, None], facilities[name], months.shares * facilities[annual][:, None])
    origin = choose_first((is_stated, REPORTED), (any_given(values), f"rule ({rule})"))
    return dict(zip(columns, values.T, strict=True)) | {f"{name}_origin": origin}


def _describe_removal(facilities: Columns, emissions: Columns, pollutant: str) -> Columns:
    at = find(
        facilities["facility_id"],
        choose(emissions["pollutant"] == pollutant.upper(), emissions["facility_id"]),
    )
    given = facilities[f"{pollutant}_removal_pct"]
    derived = removal_pct(take(emissions["generated_t"], at), take(emissions["emission_t"], at))
    return {
        f"{pollutant}_removal_pct": first_given(given, derived),
        f"{pollutant}_removal_origin": choose_first(
            (is_given(given), REPORTED), (is_given(derived), "rule (H)")
        ),
    }
