"""Emissions of each facility. 基101 gives the total, the other forms divide it."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    choose,
    choose_first,
    count_rows,
    find,
    first_given,
    is_given,
    keep_positive,
    read_columns,
    repeat,
    take,
    take_rows,
)
from inventory.findings.model import combine_findings, find_where
from inventory.periods import year_hours
from inventory.pollutants import POLLUTANTS, Pollutant
from inventory.records.current import BASE_TABLE
from inventory.records.reported import Reported
from inventory.sectors import KEY_INDUSTRY
from inventory.settings.sources import StackSettings
from inventory.sources.stacks.division import Division, compute_shares, divide
from inventory.sources.stacks.editions import may_emit
from inventory.sources.stacks.facilities import Parts
from inventory.sources.stacks.hours import find_assumed_hours
from inventory.sources.stacks.outlets import SURVEY_TABLE
from inventory.sources.stacks.physics import ZERO_CELSIUS_K, measured_emission_t, normal_flow_nm3_h

RESIDUAL = "residual"
# A survey that accounts for this much of an enterprise's coal describes all of it.
_WHOLE_FUEL_SHARE = 0.95


def list_stack_emissions(
    reported: Reported, enterprises: Columns, parts: Parts, settings: StackSettings
) -> tuple[list[Columns], pd.DataFrame]:
    """Return a row for each facility, or enterprise's residual, and pollutant."""
    facilities, ids = parts.facilities, enterprises["enterprise_id"]
    fields = [name for one in POLLUTANTS.values() for name in (one.emitted, one.generated)]
    base = read_columns(reported.tables[BASE_TABLE], ["subject_id"], fields)
    base_row = find(ids, base["subject_id"])
    surveyed_fuel_t = parts.owners.sum(choose(facilities["table_name"] == SURVEY_TABLE, facilities["fuel_t"]))
    is_whole = surveyed_fuel_t >= _WHOLE_FUEL_SHARE * keep_positive(enterprises["coal_t"])
    # Made once, since a text that every pollutant shares is hashed and stored only once.
    plants = {
        "sector": repeat(KEY_INDUSTRY, len(ids)),
        "subject_id": ids,
        "source_name": enterprises["name"],
        "district_code": enterprises["district_code"],
        "table_name": repeat(BASE_TABLE, len(ids)),
        "row_id": enterprises["row_id"],
        "source_id": ids + f":{RESIDUAL}",
        "is_whole": is_whole | settings.survey_is_complete,
    }
    emissions, findings = [], [find_assumed_hours(reported, facilities)]
    for one in POLLUTANTS.values():
        if is_given(base[one.emitted]).any() or one.emitted in facilities or one.rate in facilities:
            totals = {
                "emitted_t": take(base[one.emitted], base_row),
                "generated_t": take(base[one.generated], base_row),
            }
            rows, differences = _divide_pollutant(
                one, plants | totals, parts, settings, year_hours(reported.year)
            )
            emissions += [part | {"pollutant": repeat(one.code, count_rows(part))} for part in rows]
            findings += differences
    return emissions, combine_findings(findings)


def _column(facilities: Columns, name: str) -> Array:
    return facilities[name] if name in facilities else repeat(np.nan, count_rows(facilities))


def _own_or_units(facilities: Columns, name: str) -> Array:
    return first_given(_column(facilities, name), _column(facilities, f"unit_{name}"))


def _divide_pollutant(
    pollutant: Pollutant, plants: Columns, parts: Parts, settings: StackSettings, year_h: int
) -> tuple[list[Columns], Iterator[pd.DataFrame]]:
    name, facilities, owners = pollutant.emitted, parts.facilities, parts.owners
    of_owners = take_rows(plants, owners.number)
    from_rate_t = _column(facilities, pollutant.rate) * first_given(facilities["operating_h"], year_h) / 1000
    is_rated = ~is_given(_column(facilities, name)) & is_given(from_rate_t)
    written_t = first_given(_column(facilities, name), from_rate_t)
    own_t = first_given(written_t, _from_concentration_t(facilities, pollutant, written_t, settings))
    is_measured = is_given(own_t) & ~is_given(written_t)
    passing = _passing_fraction(facilities, pollutant.stem)
    # With no total to divide, what is generated less what is removed is all there is to go on.
    estimate_t = _column(facilities, pollutant.generated) * passing
    is_estimate = is_given(estimate_t) & ~is_given(own_t) & ~is_given(of_owners["emitted_t"])
    may_share = facilities["may_share"] & may_emit(facilities, pollutant)
    units_t = _column(facilities, f"unit_{name}")
    division = divide(plants["emitted_t"], parts, units_t, choose(is_estimate, estimate_t, own_t), may_share)
    has_own = owners.any(is_given(own_t))
    division = division._replace(remainder=choose(~(plants["is_whole"] & has_own), division.remainder))

    def cite(part: str) -> Array:
        from_unit = division.is_from_unit, facilities[f"unit_{part}"]
        return choose_first((division.is_share, of_owners[part]), from_unit, otherwise=facilities[part])

    rows = of_owners | {
        "source_id": facilities["source_id"],
        "facility_id": facilities["facility_id"],
        "emission_t": division.amount,
        # As reported; else from the facility's efficiency; else from the enterprise's (rule (H)).
        "generated_t": first_given(
            _own_or_units(facilities, pollutant.generated),
            division.amount / keep_positive(passing),
            division.amount * (of_owners["generated_t"] / keep_positive(of_owners["emitted_t"])),
        ),
        "basis": choose_first(
            (is_estimate, "generated less removal"),
            (is_rated & ~is_given(facilities["operating_h"]), f"rate × {year_h:,} h, assumed"),
            (is_rated, "rate × hours"),
            (is_measured, "concentration × flow × hours"),
            otherwise=division.basis,
        ),
        "table_name": cite("table_name"),
        "row_id": cite("row_id"),
        "field": choose_first(
            (is_measured, pollutant.concentration),
            (is_rated, pollutant.rate),
            (is_estimate, pollutant.generated),
            otherwise=name,
        ),
    }
    emits, divided_t = is_given(division.amount), owners.sum(division.amount)
    generated_t = owners.sum(choose(emits, rows["generated_t"]), 0)
    residuals = _list_residuals(plants, division.remainder, ~is_given(divided_t), generated_t, name)
    findings = _find_differences(plants, name, division, divided_t, has_own, settings.difference_pct)
    return [take_rows(rows, emits), residuals], findings


def _find_differences(
    plants: Columns, field: str, division: Division, divided_t: Array, has_own: Array, tolerance_pct: float
) -> Iterator[pd.DataFrame]:
    """Yield where the survey or the unit forms disagree with 基101."""
    total_t, remainder_t, units_t = plants["emitted_t"], division.remainder, division.stated_total
    tolerance_t = np.abs(total_t) * tolerance_pct / 100
    resolved_t = first_given(divided_t, 0) + first_given(remainder_t, 0)
    is_overridden = has_own & (np.abs(resolved_t - total_t) > tolerance_t)
    # Units that are not surveyed explain a remainder; otherwise the survey and the statistics disagree.
    is_unexplained = has_own & ~is_overridden & (remainder_t > tolerance_t) & (units_t == 0)
    is_above_total = units_t > np.maximum(total_t, 0) + tolerance_t
    report = partial(find_where, rows=plants, table=BASE_TABLE, field=field, stated=total_t)
    differs = "balance.survey_difference"
    yield report(is_overridden, differs, resolved=resolved_t)
    yield report(is_unexplained, differs, variant="remainder", surveyed=divided_t, remainder=remainder_t)
    yield report(is_above_total, "balance.units_above_total", units=units_t)


def _list_residuals(
    plants: Columns, remainder_t: Array, is_undivided: Array, facilities_generated_t: Array, field: str
) -> Columns:
    """Return a row for each enterprise that has a remainder."""
    generated_t = plants["generated_t"] - facilities_generated_t
    in_proportion_t = remainder_t * plants["generated_t"] / plants["emitted_t"]
    rows = plants | {
        "facility_id": plants["source_id"],
        "emission_t": remainder_t,
        "generated_t": choose(is_undivided | (generated_t >= remainder_t), generated_t, in_proportion_t),
        "basis": choose(is_undivided, "reported", "remainder"),
        "field": repeat(field, len(remainder_t)),
    }
    return take_rows(rows, is_given(remainder_t))


def _passing_fraction(facilities: Columns, stem: str) -> Array:
    removal_pct = _own_or_units(facilities, f"{stem}_removal_pct")
    uptime_pct = first_given(_own_or_units(facilities, f"{stem}_control_uptime_pct"), 100)
    return np.asarray(1 - removal_pct / 100 * uptime_pct / 100)


def _from_concentration_t(
    facilities: Columns, pollutant: Pollutant, written_t: Array, settings: StackSettings
) -> Array:
    """Rule (B). Facilities that repeat their stack's flow share one result, not one each."""
    concentration = _column(facilities, pollutant.concentration)
    if not is_given(concentration).any():
        return concentration
    temperature_k = facilities["temperature_c"] + ZERO_CELSIUS_K
    from_velocity = normal_flow_nm3_h(
        facilities["velocity_m_s"], facilities["diameter_m"], temperature_k, settings.expand_flow
    )
    by_stack = Groups.by(facilities["source_id"])
    flow_nm3_h, concentration = (
        first_given(values, by_stack.spread(by_stack.first(values)))
        for values in (first_given(facilities["flow_nm3_h"], from_velocity), concentration)
    )
    streams = Groups.by(by_stack.number, flow_nm3_h)
    measured_t = streams.max(measured_emission_t(concentration, flow_nm3_h, facilities["operating_h"]))
    unwritten_t = streams.spread(np.maximum(measured_t - streams.sum(written_t, 0), 0))
    shares, _basis = compute_shares(facilities, streams, ~is_given(written_t) & is_given(unwritten_t))
    return np.asarray(unwritten_t * shares)
