"""Figures that exceed what they are a part of."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import TypeVar

import numpy as np
import pandas as pd

from inventory.arrays import read_filled
from inventory.findings.model import collect_findings, find_where, make_findings, no_findings
from inventory.forms.model import feeds_model
from inventory.records.current import BASE_TABLE
from inventory.sources.stacks.fuels import FUELS_TABLE, MONTHLY_FUEL
from inventory.validators.context import Context

_Cells = TypeVar("_Cells", pd.DataFrame, "pd.Series[float]")
_NAMES = ["subject_id", "source_name"]
_COAL_UNIT_TABLES = ("base102_units", "base103_units")
_UNIT_COAL_ROUNDING_T = 50.0  # 基102 gives hundredths of 万吨


def _keep_usable(cells: _Cells) -> _Cells:
    """Blank what is negative or infinite, since the column checks name that."""
    return cells.where((cells >= 0) & (cells < np.inf))


@collect_findings
def check_emitted(context: Context) -> Iterator[pd.DataFrame]:
    allowed = context.settings.checks.allowed_ratio
    for table, rows in context.reported.tables.items():
        fields = context.reported.catalog.tables[table]
        filled = read_filled(rows, [name for name in fields if name.endswith(("_emitted_t", "_generated_t"))])
        for name, emitted in filled.items():
            source = name.replace("_emitted_t", "_generated_t")
            if source == name or (generated := filled.get(source)) is None:
                continue
            is_above = (generated >= 0) & (emitted > generated * allowed) & (emitted < np.inf)
            report = partial(find_where, is_above, "balance.emitted_above_generated", rows, table, name)
            variant = "" if feeds_model(name, fields) else "unused"
            yield report(variant=variant, emitted=emitted, generated=generated)


@collect_findings
def check_parts(context: Context) -> Iterator[pd.DataFrame]:
    allowed = context.settings.checks.allowed_ratio
    for table, rows in context.reported.tables.items():
        fields = context.reported.catalog.tables[table]
        parts_of = defaultdict(list)
        for name, field in fields.items():
            if field.part_of:
                parts_of[field.part_of].append(name)
        filled = read_filled(rows, [*parts_of, *chain(*parts_of.values())])
        for whole_name, names in parts_of.items():
            if whole_name not in filled or filled.keys().isdisjoint(names):
                continue
            whole, parts = _keep_usable(rows[whole_name]), _keep_usable(rows[names])
            parts = parts[parts.sum(axis=1) > whole * allowed]
            if parts.empty:
                continue
            is_lone = parts.gt(whole[parts.index] * allowed, axis=0).sum(axis=1) == 1
            yield make_findings(
                "balance.part_above_whole",
                rows.loc[parts.index, _NAMES],
                table,
                parts.idxmax(axis=1).where(is_lone, whole_name),
                variant=np.where(is_lone, "", "sum"),
                part=parts.max(axis=1).where(is_lone, parts.sum(axis=1)),
                whole=whole,
                whole_label=fields[whole_name].zh,
                unit=fields[whole_name].stored_unit or "",
            )


def check_unit_coal(context: Context) -> pd.DataFrame:
    allowed = context.settings.checks.allowed_ratio
    tables = context.reported.tables
    units = [tables[name][["subject_id", "coal_t"]] for name in _COAL_UNIT_TABLES if len(tables[name])]
    if not units:
        return no_findings()
    base, by_plant = tables[BASE_TABLE], pd.concat(units).groupby("subject_id")["coal_t"]
    units_t, count = (
        base["subject_id"].map(figure).astype(float) for figure in (by_plant.sum(), by_plant.count())
    )
    stated_t = _keep_usable(base[["coal_t", "fuel_coal_t"]]).max(axis=1)
    chosen = base.loc[units_t > stated_t * allowed + count * _UNIT_COAL_ROUNDING_T, _NAMES]
    field = pd.Series(np.where(base["coal_t"].notna(), "coal_t", "fuel_coal_t"), base.index)
    return make_findings("balance.units_coal", chosen, BASE_TABLE, field, stated=stated_t, units=units_t)


@collect_findings
def check_monthly_fuel(context: Context) -> Iterator[pd.DataFrame]:
    allowed = context.settings.checks.allowed_ratio
    for table in ("survey", FUELS_TABLE):
        rows = context.reported.tables[table]
        if rows["fuel_annual"].isna().all():
            continue
        total, annual = rows[MONTHLY_FUEL].sum(axis=1, min_count=1), _keep_usable(rows["fuel_annual"])
        differs = (total > annual * allowed) | (total * allowed < annual)
        chosen = rows[differs & ~(rows[MONTHLY_FUEL] < 0).any(axis=1)]
        yield make_findings("balance.monthly_fuel", chosen, table, "fuel_annual", annual=annual, total=total)
