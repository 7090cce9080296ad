"""Station values in another unit than their column's: mg/m³ for µg/m³, or wind sectors for degrees."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.language import _
from inventory.loaders.model import Problem, Records

_CO, _WIND = "co_mg_m3", "wind_direction"
# Air holds about 1 mg/m³ of CO, so a median above this is in µg/m³.
_MOST_MEDIAN_CO_MG_M3 = 30
# Older files give every pollutant in mg/m³. Town air holds more µg/m³ than this of each, though not always of NO.
_LEAST_MEDIAN_UG_M3 = 0.5
_IN_UG_M3 = {
    f"{name.lower().replace('.', '')}_ug_m3": name for name in ("SO2", "NO2", "NOx", "O3", "PM10", "PM2.5")
}


def make_problem(
    records: Records, chosen: Any, name: str, rule: str, variant: str = "", **values: Any
) -> Problem:
    first = int(np.argmax(chosen))
    values |= {"count": int(chosen.sum()), "station": records.values["station"][first]}
    return Problem(rule, variant, records.cell(first, name), values, name, first)


def mend_units(records: Records, stations: NDArray[np.intp], with_unit: set[str]) -> list[str]:
    """`with_unit` names the columns whose header states one. Returns a note for each change."""
    notes = _mend_co(records, stations, has_unit=_CO in with_unit) if _CO in records.values else []
    if _WIND in records.values:
        records.values[_WIND], is_code = mark_direction_codes(records.values[_WIND], stations)
        if is_code.any():
            records.problems.append(make_problem(records, is_code, _WIND, "unit.wind_codes"))
    unstated = [name for name in _IN_UG_M3 if name in records.values and name not in with_unit]
    in_mg = np.zeros(len(stations), dtype=bool)
    for name in unstated:
        medians = _medians(records.values[name], stations)
        if (is_small := medians < _LEAST_MEDIAN_UG_M3).any():
            in_mg |= is_small
            notes.append(_from_mg(records, name, is_small, float(medians[is_small][0])))
    no = records.values.get("no_ug_m3")
    if in_mg.any() and no is not None and "no_ug_m3" not in with_unit:  # it follows the others
        medians = _medians(no, stations)
        if (is_small := in_mg & (medians < _LEAST_MEDIAN_UG_M3)).any():
            notes.append(_from_mg(records, "no_ug_m3", is_small, float(medians[is_small][0])))
    return notes


def _medians(values: NDArray[Any], stations: NDArray[np.intp]) -> NDArray[Any]:
    """Beside each value, the median of its station's positive ones."""
    medians = pd.Series(np.where(values > 0, values, np.nan)).groupby(stations).transform("median")
    return np.where(np.isnan(values), np.nan, medians)


def _read_as(records: Records, name: str, chosen: Any, unit: str) -> None:
    layouts = [
        *records.layouts,
        *(one | {name: one[name]._replace(unit=unit)} if name in one else one for one in records.layouts),
    ]
    used, records.layout_indices = np.unique(
        records.layout_indices + chosen * len(records.layouts), return_inverse=True
    )
    records.layouts = [layouts[index] for index in used]


def _from_mg(records: Records, name: str, chosen: Any, median: float) -> str:
    gas = _IN_UG_M3.get(name, "NO")
    records.problems.append(make_problem(records, chosen, name, "unit.station_mg", gas=gas, median=median))
    records.values[name] = np.where(chosen, records.values[name] * 1000, records.values[name])
    _read_as(records, name, chosen, "mg/m3")
    return _(
        "{gas} has no unit and a median of {median:g}: read as mg/m³ and multiplied by 1,000",
        gas=gas,
        median=median,
    )


def _mend_co(records: Records, stations: NDArray[np.intp], *, has_unit: bool) -> list[str]:
    """CO in µg/m³ is converted if its column names no unit, and left out if it names another."""
    co = records.values[_CO]
    medians = _medians(co, stations)
    is_large = medians > _MOST_MEDIAN_CO_MG_M3
    if not is_large.any():
        return []
    median = float(medians[is_large][0])
    records.problems.append(
        make_problem(records, is_large, _CO, "unit.station_co", "stated" * has_unit, median=median)
    )
    records.values[_CO] = np.where(is_large, np.nan if has_unit else co / 1000, co)
    if has_unit:
        return [
            _(
                "CO was left out: a median of {median:g} mg/m³ cannot be. Check the unit in its header",
                median=median,
            )
        ]
    _read_as(records, _CO, is_large, "μg/m3")
    return [_("CO has no unit and a median of {median:g}: read as µg/m³ and divided by 1,000", median=median)]


def mark_direction_codes(
    written: NDArray[Any], stations: NDArray[np.intp]
) -> tuple[NDArray[Any], NDArray[np.bool_]]:
    """Return the directions with each code spelt as in `code 12`, so that it is no degrees, and which are codes.

    No wind stays within 0 to 36° for ten days: such numbers are sectors, or tens of degrees.
    """
    which, spellings = pd.factorize(written)
    numbers = pd.to_numeric(pd.Series([*spellings, None], dtype=object), errors="coerce").astype(float)
    degrees = pd.Series(numbers.where(numbers.between(0, 360)).to_numpy()[which])
    own = degrees.mask(degrees % 1 > 0, 360).groupby(stations)
    are_codes = (own.max() <= 36) & (own.nunique() >= 8) & (own.count() >= 240)
    is_code = (degrees.notna() & np.isin(stations, are_codes.index[are_codes])).to_numpy()
    marked = np.array([*(f"code {one}" for one in spellings), None], dtype=object)[which]
    return np.where(is_code, marked, written), is_code
