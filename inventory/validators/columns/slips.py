"""Slips of a whole column: the wrong unit, or another column's figures. Each is one finding."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from inventory.findings.model import collect_findings, combine_findings, no_findings
from inventory.forms import likely_units
from inventory.forms.likely_units import FEWEST_ROWS, PARAMETERS, describe_evidence, find_likely_units
from inventory.forms.mapping import toml_text, units_line
from inventory.forms.units import conversion, convert
from inventory.loaders.model import Place
from inventory.pollutants import POLLUTANTS
from inventory.records.sheet_findings import SHEET, find_on_sheets
from inventory.sources.stacks.outlets import STACK_TABLES
from inventory.validators.context import Context

# What a column may be meant in, when all its rows are off by one factor.
_OTHER_UNITS = (
    *("kg", "t", "万吨", "g", "m3", "万立方米", "亿立方米"),
    *("m3/h", "万立方米/时", "m3/s", "mg/m3", "ug/m3", "g/m3"),
    *("m", "cm", "mm", "m/s", "cm/s", "m/h", "K", "1", "%", "h"),
)
_LEAST_SLIPPED_SHARE, _LEAST_COPIED_SHARE = 0.5, 0.95


class ColumnSlip(NamedTuple):
    table: str
    field: str
    rows: pd.DataFrame  # of one sheet
    place: Place
    meant_unit: str


def _list_sheets(context: Context, rows: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, dict[str, Place]]]:
    """Yield the sheets that are long enough to judge a column by, each with its layout."""
    if len(rows) < FEWEST_ROWS or "layout_id" not in rows:
        return
    layouts = context.reported.layouts
    long = rows[rows.groupby(SHEET)["row_number"].transform("size") >= FEWEST_ROWS]
    for _, own in long.groupby(SHEET):
        layout = layouts[own["layout_id"].iloc[0]]
        # A sheet may hold a second table, with other units.
        ids = [one for one in own["layout_id"].unique() if _units(layouts[one]) == _units(layout)]
        yield own[own["layout_id"].isin(ids)], layout


def _units(layout: dict[str, Place]) -> dict[str, str | None]:
    return {name: place.unit for name, place in layout.items()}


def _convert_to_written_unit(
    context: Context, table: str, field: str, rows: pd.DataFrame, place: Place
) -> likely_units.Floats:
    stored_unit = context.reported.catalog.tables[table][field].stored_unit or ""
    return np.asarray(convert(rows[field].to_numpy(float), stored_unit, place.unit or stored_unit)).round(9)


def convert_columns(context: Context, slips: Sequence[ColumnSlip]) -> Context:
    """Return the context as if each column had been read in the unit that is meant."""
    for table, field, own, place, meant_unit in slips:
        rows = context.reported.tables[table]
        stored_unit = context.reported.catalog.tables[table][field].stored_unit or ""
        column = rows[field].copy()
        written = _convert_to_written_unit(context, table, field, rows.loc[own.index], place)
        column.loc[own.index] = convert(written, meant_unit, stored_unit)
        context = context.with_tables({table: rows.assign(**{field: column})})
    return context


def _report_slip(
    context: Context, slip: ColumnSlip, evidence: tuple[str, str], variant: str = ""
) -> pd.DataFrame:
    header = slip.place.header or slip.field
    return find_on_sheets(
        "unit.column",
        context.reported,
        slip.table,
        slip.rows[slip.rows[slip.field].notna()],
        slip.field,
        variant=variant,
        header=header,
        unit=slip.place.unit,
        meant=slip.meant_unit,
        form=context.reported.catalog.form_of_table[slip.table].title,
        file=toml_text(slip.rows["file"].iloc[0]),
        line=units_line(header, slip.meant_unit),
        evidence_en=evidence[0],
        evidence_zh=evidence[1],
    )


def check_stack_columns(context: Context) -> tuple[pd.DataFrame, Context]:
    """Find the columns of stack parameters that are in feet, °F and the like. Return the context as mended too."""
    findings, slips = [], []
    for table in STACK_TABLES:
        for rows, layout in _list_sheets(context, context.reported.tables[table]):
            columns = {
                name: likely_units.Column(
                    _convert_to_written_unit(context, table, name, rows, place),
                    place.unit,
                    is_stated=place.unit_basis == "written",
                    is_settled=place.unit_basis == "mapped",
                )
                for name, place in layout.items()
                if name in PARAMETERS and place.unit and conversion(place.unit, PARAMETERS[name].unit)
            }
            for name, likely in find_likely_units(columns).items():
                slip = ColumnSlip(table, name, rows, layout[name], likely.unit)
                is_sure = likely.evidence != "neighbours"
                evidence = describe_evidence(name, likely)
                findings.append(_report_slip(context, slip, evidence, "" if is_sure else "likely"))
                # A mere warning lets the export go ahead, so its column is checked as it would be written.
                slips += [slip] * is_sure
    return combine_findings(findings), convert_columns(context, slips)


def gather_column_slips(context: Context, findings: pd.DataFrame) -> tuple[pd.DataFrame, list[ColumnSlip]]:
    """Find the columns in which most of the rows' own findings propose the same change of unit."""
    if len(findings) < FEWEST_ROWS:
        return no_findings(), []
    places = findings[["table_name", "row_id", "proposed"]].itertuples(index=False)
    cells = [(table, name, row, value) for table, row, new in places for name, value in (new or {}).items()]
    proposals = pd.DataFrame(cells, columns=["table", "name", "row_id", "value"])
    reports, slips = [], []
    for (table, name), own in proposals.groupby(["table", "name"]):
        table, name = str(table), str(name)
        stored_unit = context.reported.catalog.tables[table][name].stored_unit
        if len(own) < FEWEST_ROWS or not stored_unit:
            continue
        proposed = own.drop_duplicates("row_id").set_index("row_id")["value"]
        for rows, layout in _list_sheets(context, context.reported.tables[table]):
            if (place := layout.get(name)) is None or not conversion(place.unit or "", stored_unit):
                continue
            written = _convert_to_written_unit(context, table, name, rows, place)
            meant = proposed.reindex(rows.index)
            counts = {
                unit: int(np.isclose(convert(written, unit, stored_unit), meant, atol=0, rtol=1e-3).sum())
                for unit in _OTHER_UNITS
                if conversion(unit, stored_unit)
            }
            unit, total = max(counts, key=counts.__getitem__, default=""), int((written > 0).sum())
            if unit and counts[unit] >= max(FEWEST_ROWS, _LEAST_SLIPPED_SHARE * total):
                slip = ColumnSlip(table, name, rows, place, unit)
                if not _spoils_the_rest(rows[name], proposed):
                    slips.append(slip)
                    evidence = (
                        f"{counts[unit]} of its {total} figures then disagree with their rows by the same slip",
                        f"该列 {total} 个数值中有 {counts[unit]} 个与同一行的其他数据不符，且相差的倍数相同",
                    )
                    reports.append(_report_slip(context, slip, evidence))
    return combine_findings(reports), slips


def _spoils_the_rest(figures: "pd.Series[float]", proposed: "pd.Series[float]") -> bool:
    """Whether the rows without a finding are like the mended ones already, so that the column mixes two units."""
    figures = figures[figures > 0]
    is_slipped = figures.index.isin(proposed.index)
    if is_slipped.all():
        return False
    rest, slipped = np.log(figures[~is_slipped].median()), np.log(figures[is_slipped].median())
    mended = np.log(proposed.reindex(figures.index[is_slipped]).abs().median())
    return bool(abs(rest - mended) < abs(rest - slipped) / 2)


@collect_findings
def check_copied_columns(context: Context) -> Iterator[pd.DataFrame]:
    for table, all_rows in context.reported.tables.items():
        if len(all_rows) < FEWEST_ROWS:
            continue
        names = {
            name: one for one in POLLUTANTS.values() for name in (one.emitted, one.rate) if name in all_rows
        }
        if len(names) < 2:
            continue
        needed = [*names, *SHEET, "file", "row_number"] + ["layout_id"] * ("layout_id" in all_rows)
        for rows, layout in _list_sheets(context, all_rows[needed]):
            left_to_right = sorted(names.keys() & layout.keys(), key=lambda name: layout[name][:2])
            for first, second in combinations(left_to_right, 2):
                if names[first].family and names[first].family == names[second].family:
                    continue
                given = rows[(rows[first] > 0) & (rows[second] > 0)]
                same = given[given[first] == given[second]]
                if len(same) >= _LEAST_COPIED_SHARE * len(given) and same[first].nunique() >= FEWEST_ROWS:
                    header, other = (layout[name].header or name for name in (second, first))
                    values = {"header": header, "other": other, "count": len(same), "total": len(given)}
                    yield find_on_sheets(
                        "balance.copied_column", context.reported, table, same, second, **values
                    )
