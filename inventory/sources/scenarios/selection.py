"""Which emissions a measure is about."""

from collections.abc import Mapping

import pandas as pd

from inventory.errors import UsageError, did_you_mean
from inventory.forms.labels import reduce_names
from inventory.language import _
from inventory.sectors import ROAD_MAJOR, ROAD_MINOR
from inventory.settings.scenario import Measure
from inventory.sources.model import Inventory
from inventory.sources.stacks.lookup import find_enterprise

TRAFFIC_ACTIONS = ("traffic_growth", "replace_yellow_label")


def district_code(wanted: str, names: Mapping[str, str]) -> str:
    """`names` are the boundaries' names by code."""
    if wanted.isdecimal() and len(wanted) == 6:
        return wanted
    codes = [code for code, name in names.items() if name == wanted]
    if len(codes) != 1:
        raise UsageError(
            _(
                "{wanted} is neither a six-digit code nor the name of one district. {hint}",
                wanted=wanted,
                hint=did_you_mean(wanted, names.values()),
            )
        )
    return codes[0]


def in_district(codes: "pd.Series[str]", code: str) -> "pd.Series[bool]":
    """A prefecture's or province's code covers its counties."""
    return codes.str.startswith(code[:2] if code.endswith("0000") else code.removesuffix("00"))


def select(measure: Measure, inventory: Inventory, district_names: Mapping[str, str]) -> "pd.Series[bool]":
    rows = inventory.emissions
    chosen = pd.Series(True, index=rows.index)
    if measure.enterprise:
        enterprise_id = find_enterprise(inventory.enterprises, measure.enterprise, whole_name=True)
        chosen &= rows["subject_id"] == enterprise_id
        if measure.unit:
            chosen &= rows["facility_id"].isin(_facilities(inventory, enterprise_id, measure.unit))
    if measure.sector:
        chosen &= rows["sector"] == measure.sector
    if measure.action in TRAFFIC_ACTIONS:
        chosen &= rows["sector"].isin([ROAD_MAJOR, ROAD_MINOR])
    if measure.district:
        chosen &= in_district(rows["district_code"], district_code(measure.district, district_names))
    if measure.industry:
        industry = inventory.enterprises["industry_code"]
        chosen &= rows["subject_id"].isin(industry.index[industry.str.startswith(measure.industry)])
    if measure.pollutant:
        chosen &= rows["pollutant"] == measure.pollutant
    if not chosen.any():
        raise UsageError(
            _("it matches no emissions. v_emissions lists the sectors, districts and pollutants.")
        )
    return chosen


def _facilities(inventory: Inventory, enterprise_id: str, unit: str) -> "pd.Index[str]":
    """By the unit's name, else its number, else the number of its stack."""
    own = inventory.facilities[inventory.facilities["enterprise_id"] == enterprise_id]
    (wanted,) = reduce_names([unit])
    stack_numbers = own["source_id"].str.removeprefix(f"{enterprise_id}:")
    for column, is_stack in ((own["label"], False), (own["unit_number"], False), (stack_numbers, True)):
        fitting = own.index[[key == wanted for key in reduce_names(column.fillna("").tolist())]]
        if len(fitting) > 1 and not is_stack:
            raise UsageError(
                _(
                    "{count} units are called {unit}. Give the unit's name, or its stack's number.",
                    count=len(fitting),
                    unit=unit,
                )
            )
        if len(fitting):
            return fitting
    known = own["label"].fillna(own["unit_number"]).fillna(stack_numbers)
    raise UsageError(
        _("the enterprise has no unit {unit}. {hint}", unit=unit, hint=did_you_mean(unit, known.unique()))
    )
