"""The coord rules. A position gets the first finding that fits it, and no other."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from inventory.arrays import Array, Groups, first_given, is_given, read_columns
from inventory.findings.model import (
    collect_findings,
    combine_findings,
    make_findings,
)
from inventory.validators.context import Context
from inventory.validators.positions import datums, neighbours, notation
from inventory.validators.positions.districts import check_outside, check_over_border
from inventory.validators.positions.projections import check_projected
from inventory.validators.positions.rows import (
    AXES,
    LATITUDE,
    LONGITUDE,
    outside_m,
    points,
    reported_positions,
)

Rule = Callable[[pd.DataFrame, Context], notation.Outcome]


def check_positions(context: Context) -> pd.DataFrame:
    given = reported_positions(context)
    parts = []

    def apply_rules(rows: pd.DataFrame, *rules: Rule) -> pd.DataFrame:
        """Keep the findings of each rule, and return the rows that none explains."""
        for rule in rules:
            if len(rows):
                findings, explained = rule(rows, context)
                parts.append(findings)
                rows = rows.drop(explained) if len(explained) else rows
        return rows

    is_blank = _lacks_position(given)
    rows = apply_rules(given[~is_blank], notation.check_swapped, check_projected, notation.check_off_globe)
    is_missing = is_blank & ~_shares_a_placed_stack(given, is_blank)
    is_unusable = ~is_blank & ~given.index.isin(rows.index)
    parts.append(_find_missing(context, given, is_missing, is_unusable))

    rows = apply_rules(rows[is_given(np.add(*points(rows)))], notation.check_over_59)
    rows = rows.assign(outside_m=outside_m(rows))
    rows = apply_rules(rows, notation.check_whole_degrees, notation.check_dms_as_decimal)
    if len(rows):
        sheets, rows = datums.check_sheet_datums(rows, context)
        # A slip is mended within its sheet's true datum, which the sheet's own finding then declares.
        parts += [sheets, neighbours.check_scattered(rows, context)]
    apply_rules(
        rows,
        check_outside,
        notation.check_whole_minutes,
        datums.check_plant_datums,
        neighbours.check_shared_spot,
        neighbours.check_far_from_plant,
        neighbours.check_moved,
        check_over_border,
    )
    return combine_findings(parts)


def _lacks_position(rows: pd.DataFrame) -> Array:
    return np.asarray((first_given(np.array(points(rows, AXES)), 0) == 0).any(axis=0))


def _shares_a_placed_stack(rows: pd.DataFrame, is_blank: Array) -> Array:
    """Where facilities share a stack, one of their rows is enough to place it."""
    subject_id, number = read_columns(rows, ["subject_id", "stack_number"]).values()
    by_stack = Groups.by(subject_id, number)
    return is_given(number) & by_stack.spread(by_stack.any(~is_blank))


@collect_findings
def _find_missing(
    context: Context, given: pd.DataFrame, is_missing: Array, is_unusable: Array
) -> Iterator[pd.DataFrame]:
    stacks = context.inventory.stacks
    is_lost = _lacks_position(stacks) & context.inventory.mark_emitting_stacks()
    if not (is_missing.any() or is_lost.any()):
        return
    rows, unusable = given[is_missing], given[is_unusable]
    unplaced = pd.Index(stacks["enterprise_id"][is_lost].unique())
    # Where the centre is given but unusable, its own finding is the cause.
    unplaced = unplaced[~unplaced.isin(unusable.loc[unusable["is_centre"], "subject_id"])]

    # One error for an enterprise, at its centre if it has one, since that would place every stack.
    graver = rows["subject_id"].isin(unplaced)
    centres_first = rows[graver].sort_values("is_centre", ascending=False, kind="stable")
    errors = centres_first.drop_duplicates("subject_id")
    warnings = rows[~graver]
    # An enterprise known only from a unit form has no cell for its position.
    with_cell = pd.concat([rows["subject_id"], unusable["subject_id"]])
    no_cell = context.inventory.enterprises.loc[unplaced.difference(with_cell)]
    no_cell = no_cell.assign(subject_id=no_cell.index, source_name=no_cell["name"])
    yield _report_blank_cells(errors, "")
    yield make_findings("coord.missing", no_cell, no_cell["table_name"])
    yield _report_blank_cells(warnings, np.where(warnings["is_centre"], "unused", "stack"))


def _report_blank_cells(rows: pd.DataFrame, variant: object) -> pd.DataFrame:
    field = np.where(rows[LONGITUDE].fillna(0) == 0, LONGITUDE, LATITUDE)
    return make_findings("coord.missing", rows, rows["table_name"], field, variant=variant)
