"""Runs every check, so that one slip yields one finding."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    is_given,
    is_in,
    join_texts,
    map_texts,
    mark_firsts,
    mark_texts,
    read_columns,
    read_texts,
)
from inventory.findings.model import combine_findings
from inventory.forms.likely_units import FEWEST_ROWS
from inventory.language import _
from inventory.progress import tracked
from inventory.records.current import BASE_TABLE
from inventory.records.locate import read_references
from inventory.validators.balances import check_emitted, check_monthly_fuel, check_parts, check_unit_coal
from inventory.validators.ceilings import check_ceilings
from inventory.validators.codes.districts import check_district_codes
from inventory.validators.codes.near_names import check_near_names
from inventory.validators.columns.declared import check_columns
from inventory.validators.columns.slips import (
    check_copied_columns,
    check_stack_columns,
    convert_columns,
    gather_column_slips,
)
from inventory.validators.combustion.comparisons import check_earlier_years, check_industry
from inventory.validators.combustion.efficiency import check_efficiency, check_fractions
from inventory.validators.combustion.figures import FUELS
from inventory.validators.combustion.ratios import check_combustion, check_fuel_units
from inventory.validators.completeness import check_completeness
from inventory.validators.context import Context
from inventory.validators.particles import check_particle_sizes
from inventory.validators.positions.run import check_positions
from inventory.validators.stacks.streams import check_shared_flows
from inventory.validators.stacks.throughput import check_throughput, propose_kilograms
from inventory.validators.stacks.times import check_survey_times, check_year_hours
from inventory.validators.stacks.units import check_kelvin, check_stack_sizes
from inventory.validators.vehicles import check_vehicles

Check = Callable[[Context], pd.DataFrame]

_AS_REPORTED: tuple[Check, ...] = (check_positions, check_district_codes, check_near_names, check_fuel_units)
# Each of these sees the rows as the ones before it would mend them.
_SLIPS: tuple[Check, ...] = (
    check_year_hours,
    check_kelvin,
    check_stack_sizes,
    check_combustion,
    check_fractions,
    check_vehicles,
)
_BALANCES: tuple[Check, ...] = (
    check_emitted,
    check_parts,
    check_particle_sizes,
    check_unit_coal,
    check_monthly_fuel,
    check_efficiency,
    check_survey_times,
    check_shared_flows,
)
# These see only the plants against which nothing stands yet. A plant's own past says more than its peers.
_COMPARISONS: tuple[Check, ...] = (check_earlier_years, check_industry)
_CHECK_COUNT = len((*_AS_REPORTED, *_SLIPS, *_SLIPS, *_BALANCES, *_COMPARISONS)) + 8

_CAUSE_RULES = [
    "balance.negative",
    "balance.emitted_above_generated",
    "unit.ceiling",
    "unit.emission",
    "unit.fuel",
    "unit.implausible",
    "unit.year_change",
    "unit.industry_outlier",
    "unit.vehicle_tonnes",
]
_ECHO_RULES = ["balance.survey_difference", "balance.units_above_total", "balance.survey_coal"]
_FUEL_BASED_RULES = ["unit.emission", "unit.fuel", "unit.flue_gas", "unit.implausible"]
_FUEL_FIELDS = {
    name for fuels in FUELS.values() for fuel in fuels for name in (fuel.amount, fuel.whole) if name
}


def run_checks(context: Context) -> pd.DataFrame:
    steps = tracked(_run_in_order(context), _("Checking {year}", year=context.reported.year), _CHECK_COUNT)
    findings = combine_findings(steps)
    cell = read_references(findings).values()
    is_cell: Array = np.all([is_given(one) for one in cell], axis=0)
    return findings[mark_firsts(*cell) | ~is_cell].reset_index(drop=True)


def _run_in_order(context: Context) -> Iterator[pd.DataFrame]:
    """Yield the most specific findings first, since a cell keeps only its first finding."""
    yield from (check(context) for check in _AS_REPORTED)
    of_columns, mended = check_stack_columns(context)
    yield from (of_columns, check_copied_columns(context))
    figures, proposed, as_read = [], mended, mended
    for check in _SLIPS:
        figures.append(check(mended))
        of_columns, slips = gather_column_slips(mended, figures[-1])
        if slips:  # the rows are judged again, as if their columns had been read in the right unit
            mended, proposed, as_read = (convert_columns(one, slips) for one in (mended, proposed, as_read))
            figures[-1] = check(mended)
        mended = _apply_proposals(mended, figures[-1])
        proposed = _apply_proposals(proposed, figures[-1], blanks_doubted=False)
        yield of_columns
    # A stack is impossible if it is so as it stands, and no proposal mends it.
    impossible = check_throughput(as_read)
    if len(impossible):
        impossible = impossible[impossible["row_id"].isin(check_throughput(proposed)["row_id"])]
    of_columns, slips = gather_column_slips(as_read, propose_kilograms(as_read, impossible))
    if slips:
        mended = convert_columns(mended, slips)
        impossible = check_throughput(convert_columns(proposed, slips))
    # A warning on a cell must not hide that its tonnes are impossible.
    ceilings = check_ceilings(convert_columns(proposed, slips))
    above_ceiling, rare = _sort_ceilings(ceilings, figures)
    yield from (of_columns, impossible, above_ceiling, *figures)
    for check in (*_BALANCES, check_columns):
        figures.append(check(mended))
        yield figures[-1]
    for check in _COMPARISONS:
        figures.append(check(_drop_flagged_plants(mended, combine_findings(figures))))
        yield figures[-1]
    yield from (rare, check_completeness(context))


def _sort_ceilings(ceilings: pd.DataFrame, slips: list[pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the findings on impossible tonnes, and those on rare ones.

    An error that names the cause says more, and one finding on vehicles speaks for all of a district's classes.
    """
    if ceilings.empty:
        return ceilings, ceilings
    slipped = combine_findings(slips)
    causes = slipped[(slipped["variant"] == "impossible") | (slipped["rule"] == "unit.vehicle_tonnes")]
    ceilings = ceilings[~is_in(_list_topics(ceilings), _list_topics(causes))]
    is_rare = ceilings["variant"] == "rare"
    return ceilings[~is_rare], ceilings[is_rare]


def _list_changes(findings: pd.DataFrame, *, blanks_doubted: bool = True) -> list[tuple[Any, ...]]:
    """List the table_name, field, row_id, subject_id and proposed value of each cell that a finding touches."""
    columns = (
        findings[name].tolist() for name in ("table_name", "field", "row_id", "subject_id", "proposed")
    )
    return [
        (table, name, row_id, subject_id, value)
        for table, field, row_id, subject_id, proposed in zip(*columns, strict=True)
        for name, value in (proposed or ({field: np.nan} if blanks_doubted else {})).items()
    ]


def _apply_proposals(context: Context, findings: pd.DataFrame, *, blanks_doubted: bool = True) -> Context:
    """Put each proposal in place, and blank each doubted cell that has none."""
    if findings.empty:
        return context
    by_column: dict[tuple[str, str], dict[int, float]] = {}
    for table, name, row_id, _subject_id, value in _list_changes(findings, blanks_doubted=blanks_doubted):
        by_column.setdefault((table, name), {})[row_id] = value
    for (table, name), values in by_column.items():
        rows = context.reported.tables[table]
        column = rows[name].copy()
        column.loc[list(values)] = np.array(list(values.values()), float)
        context = context.with_tables({table: rows.assign(**{name: column})})
    return context


def _drop_flagged_plants(context: Context, findings: pd.DataFrame) -> Context:
    if findings.empty:
        return context
    about_amounts = findings["rule"].astype("str").str.startswith(("unit.", "balance."))
    flagged = findings.loc[about_amounts & (findings["table_name"] == BASE_TABLE), "row_id"]
    rows = context.reported.tables[BASE_TABLE]
    return context.with_tables({BASE_TABLE: rows[~rows.index.isin(flagged.dropna().tolist())]})


def _name_topics(subject_ids: Array, fields: Array) -> Array:
    """Name each cell by its subject and its pollutant or fuel."""

    def name_topic(field: str) -> str:
        return "fuel" if re.fullmatch("coal_t|fuel_.*", field) else re.sub("_(emitted_t|mg_nm3)$", "", field)

    return join_texts(subject_ids, ":", map_texts(name_topic, fields))


def _list_topics(findings: pd.DataFrame) -> Array:
    return _name_topics(*read_columns(findings, ["subject_id", "field"]).values())


def drop_echoes(from_loading: pd.DataFrame, checks: pd.DataFrame) -> pd.DataFrame:
    """Join both, marked with their `stage`, and drop the findings that only repeat another.

    A cell that could not be read is not reported again as blank, nor a unit slip as a difference between forms.
    """
    findings = combine_findings([from_loading.assign(stage="load"), checks.assign(stage="check")])
    if findings.empty:
        return findings
    table, field, row_id = read_references(findings).values()
    rule, is_check = read_texts(findings["rule"]), read_texts(findings["stage"]) == "check"
    row = join_texts(table, ":", map_texts(str, row_id))
    cell = join_texts(row, ":", map_texts(lambda name: re.sub("^l(ong|at)itude_.*", "position", name), field))
    is_unread = np.isin(rule, ["unit.unreadable", "unit.wrong_dimension"]) & ~is_check
    # What is left of a row's fuel cannot account for its emissions.
    lacks_fuel = is_in(row, row[is_unread & mark_texts(_FUEL_FIELDS.__contains__, field)])
    is_unfounded = lacks_fuel & np.isin(rule, _FUEL_BASED_RULES)
    changes = _list_changes(findings[is_check & np.isin(rule, _CAUSE_RULES)])
    _tables, fields, _row_ids, subject_ids, _values = np.array(changes, object).reshape(-1, 5).T
    is_echo = np.isin(rule, _ECHO_RULES) & is_in(_list_topics(findings), _name_topics(subject_ids, fields))
    findings = findings[~(is_echo | is_unfounded | (is_check & is_in(cell, cell[is_unread])))]
    return _gather_unconverted(findings) if is_unread.any() else findings


def _gather_unconverted(findings: pd.DataFrame) -> pd.DataFrame:
    """A header's unit that cannot be converted is one finding for its column."""
    own = findings[(findings["rule"] == "unit.wrong_dimension") & (findings["stage"] == "load")]
    if own.empty:
        return findings
    column = own["cell"].str.rstrip("0123456789")
    by_column = own.groupby(["load_id", "sheet", "table_name", "field", column])
    count = by_column["rule"].transform("size")
    firsts = own[(count >= FEWEST_ROWS) & (by_column.cumcount() == 0)]
    values = [one | {"count": n} for one, n in zip(firsts["values"], count[firsts.index], strict=True)]
    gathered = firsts.assign(variant="column", values=values, subject_id=None, source_name=None, row_id=None)
    rest = findings.drop(own.index[count >= FEWEST_ROWS])
    return combine_findings([rest, gathered.astype({"row_id": "Int64"})])
