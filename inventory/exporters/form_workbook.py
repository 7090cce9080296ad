"""Writes any declared form as a worksheet, blank or filled, printed or flat."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import count, product
from math import prod
from pathlib import Path
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from inventory.errors import UsageError, did_you_mean
from inventory.exporters.form_cells import TEXT_FORMAT, Page, as_printed, heading_of
from inventory.exporters.tables import check_fits_sheet, put_cell, sheet_title
from inventory.forms.catalog import ANGLE_PARTS, Catalog, angle_part
from inventory.forms.model import UNIT_LABEL, Field, Form, Units
from inventory.language import _

Record = Mapping[str, Any]
Fields = dict[str, Field]

_INDICATOR_HEADER = ["指标名称", "计量单位", "代码", "本年实际"]
_COLUMN_MARKS = ["甲", "乙", "丙"]
_NOTHING = "—"
_BLANK_ROWS, _MOST_COMBINATIONS = 30, 200
_YEAR = Field(zh="统计年份", en="Year")


def write_blank_forms(catalog: Catalog, folder: Path) -> list[Path]:
    """One workbook per form. A file that is already there may have been filled in, so it is left alone."""
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for form in catalog.forms.values():
        path = folder / f"{form.title}.xlsx"
        if not path.exists():
            workbook = new_workbook()
            add_form_sheet(workbook, form, title=form.title, year=None)
            workbook.save(path)
            written.append(path)
    return written


def new_workbook() -> Workbook:
    """A workbook without openpyxl's empty first sheet."""
    workbook = Workbook()
    del workbook[workbook.sheetnames[0]]
    return workbook


def add_form_sheet(
    workbook: Workbook,
    form: Form,
    *,
    title: str,
    year: int | None,
    values: Record | None = None,
    rows: Sequence[Record] = (),
) -> Worksheet:
    """The printed layout. `rows` are a form's units or a table's lines; all values are in stored units."""
    form, values = form.as_printed(), values or {}
    if form.shape == "table":
        cover, columns = _cover_and_columns(form, values, rows)
        _check_placed(form, values, cover)
        _check_placed(form, _names(rows), columns)
    else:
        cover = {
            name: field
            for name, field in _choose_printed_fields(form.fields, values).items()
            if field.code is None
        }
        _check_placed(form, values, form.fields)
        _check_placed(form, _names(rows), form.tables.get(f"{form.name}_units", {}))

    page = Page(workbook.create_sheet(sheet_title(title, workbook.sheetnames)))
    page.line(form.zh, title=True)
    if form.number:
        page.line("表号：" + re.sub(r"^([基综])", r"\1 ", form.number) + " 表")
    page.line(f"{year or '20__'} 年")
    _write_cover(page, cover, values)
    if form.shape == "table":
        _write_table(page, columns, rows or _blank_rows(form))
    else:
        _write_indicators(page, form, values)
        if form.units:
            _write_units(page, form.units, rows)
    page.fit_columns()
    return page.sheet


def add_flat_sheet(workbook: Workbook, form: Form, frame: pd.DataFrame) -> Worksheet:
    """A row per record. The frame has field names and stored units, and 统计年份 is its `year` column."""
    check_fits_sheet(len(frame), form.title)
    known = {"year": _YEAR} | form.all_fields
    _check_placed(form, frame.columns, known)
    names = sorted(frame.columns, key=lambda name: name != "year")
    fields = [known[name] for name in names]
    page = Page(workbook.create_sheet(sheet_title(form.title, workbook.sheetnames)))
    page.line(f"{form.zh}（{form.number}表）" if form.number else form.zh, title=True)
    page.header([heading_of(field) for field in fields])
    page.sheet.freeze_panes = f"A{page.row}"
    for record in frame[names].itertuples(index=False, name=None):
        for column, (field, stored) in enumerate(zip(fields, record, strict=True), 1):
            cell = put_cell(page.cell(column), as_printed(field, stored))
            if not field.is_numeric:
                cell.number_format = TEXT_FORMAT
        page.row += 1
    page.fit_columns()
    return page.sheet


def _names(rows: Iterable[Record]) -> set[str]:
    return {name for row in rows for name in row}


def _check_placed(form: Form, given: Iterable[str], places: Fields) -> None:
    if homeless := sorted(set(given) - set(places)):
        raise UsageError(
            _(
                "{title} has no place for {field}. {hint}",
                title=form.title,
                field=homeless[0],
                hint=did_you_mean(homeless[0], places),
            )
        )


def _choose_printed_fields(fields: Fields, given: Iterable[str]) -> Fields:
    """A position is one decimal cell, unless its degrees, minutes and seconds are given."""
    unused_parts = {angle_part(name, part) for name in fields for part in ANGLE_PARTS} - set(given)
    return {name: field for name, field in fields.items() if name not in unused_parts}


def _write_cover(page: Page, fields: Fields, values: Record) -> None:
    for name, field in fields.items():
        page.label(1, heading_of(field))
        page.entry(2, field, values.get(name))
        page.offer_choices(field, 2, page.row, page.row)
        page.row += 1
    page.row += 1


def _write_indicators(page: Page, form: Form, values: Record) -> None:
    lines = _indicator_lines(form.fields)
    if not lines:
        return
    second = [field for field in form.fields.values() if field.cell == "second"]
    header = _INDICATOR_HEADER + ([_shared_heading(second)] if second else [])
    marks = [*_COLUMN_MARKS, *range(1, len(header) - len(_COLUMN_MARKS) + 1)]
    blocks = [lines] if second else _side_by_side(lines)
    page.header(header * len(blocks))
    page.header(marks * len(blocks))
    top = page.row
    for index, block in enumerate(blocks):
        page.row = top
        for line in block:
            _write_line(page, 1 + index * len(header), len(header), line, values)
    page.row = top + max(map(len, blocks)) + 1


def _indicator_lines(fields: Fields) -> list[str | Fields]:
    """In printed order: a section heading, or the fields that share one code."""
    lines: list[str | Fields] = []
    by_code: dict[int, Fields] = {}
    for name, field in fields.items():
        if field.code is None:
            continue
        if field.code not in by_code:
            lines += [field.heading] if field.heading else []
            lines.append(by_code.setdefault(field.code, {}))
        by_code[field.code][name] = field
    return lines


def _side_by_side(lines: list[str | Fields]) -> list[list[str | Fields]]:
    middle = (len(lines) + 1) // 2
    if isinstance(lines[middle - 1], str):  # a heading stays with its first line
        middle -= 1
    return [block for block in (lines[:middle], lines[middle:]) if block]


def _shared_heading(fields: list[Field]) -> str:
    """What the labels of a second value column all end in, such as 非重点比例（%）."""
    ending = heading_of(fields[0])
    while not all(heading_of(field).endswith(ending) for field in fields):
        ending = ending[1:]
    return ending


def _write_line(page: Page, left: int, width: int, line: str | Fields, values: Record) -> None:
    if isinstance(line, str):
        for column, text in enumerate([line] + [_NOTHING] * (width - 1), left):
            page.label(column, text, bold=True)
        page.row += 1
        return
    fields = {field.cell: field for field in line.values()}
    stored = {field.cell: values.get(name) for name, field in line.items()}
    shown = {cell: as_printed(field, stored[cell]) for cell, field in fields.items()}
    main = fields[None]
    label, unit = main.zh, main.unit or _NOTHING
    if "label" in fields:
        position = re.sub(r"\D", "", fields["label"].zh)
        label = f"({position or 1}) {shown['label'] or ''}".rstrip()
    if "slash" in fields:
        unit = f"{unit}/{fields['slash'].unit}"
    page.label(left, label)
    page.label(left + 1, shown.get("unit", unit))
    page.label(left + 2, main.code)
    if "slash" in fields:
        page.label(left + 3, _join_with_slash(shown[None], shown["slash"])).number_format = TEXT_FORMAT
    else:
        page.entry(left + 3, main, stored[None])
        page.offer_choices(main, left + 3, page.row, page.row)
    if "second" in fields:
        page.entry(left + 4, fields["second"], stored["second"])
    page.row += 1


def _join_with_slash(*halves: object) -> str | None:
    text = "/".join("" if half is None else str(half).removesuffix(".0") for half in halves)
    return text.removesuffix("/") or None


def _write_units(page: Page, units: Units, rows: Sequence[Record]) -> None:
    columns = _unit_columns(units.labels, rows)
    left = len(_COLUMN_MARKS) + 1
    page.header(_INDICATOR_HEADER + [None] * (len(columns) - 1))
    page.header([None] * len(_COLUMN_MARKS) + [label for label, _record in columns])
    page.header(_COLUMN_MARKS + [None] * len(columns))
    for name, field in units.fields.items():
        unit = field.unit or ("年月" if field.type == "month" else _NOTHING)
        for column, text in enumerate((field.zh, unit, field.code), 1):
            page.label(column, text)
        for column, (_label, record) in enumerate(columns, left):
            page.entry(column, field, record.get(name))
            page.offer_choices(field, column, page.row, page.row)
        page.row += 1


def _unit_columns(labels: list[str], rows: Sequence[Record]) -> list[tuple[str, Record]]:
    """A unit goes under its own label, else under the first free one; the form grows to hold them all."""
    named = [(as_printed(UNIT_LABEL, row.get("unit_label")), row) for row in rows]
    columns: list[tuple[str, Record]] = [(label, {}) for label in labels]
    for label, row in sorted(named, key=lambda pair: pair[0] is None):
        free = [i for i, (printed, record) in enumerate(columns) if not record and label in (printed, None)]
        if free:
            columns[free[0]] = (columns[free[0]][0], row)
        else:
            columns.append((str(label or _next_label(labels[-1], {used for used, _record in columns})), row))
    return columns


def _next_label(last: str, used: set[str]) -> str:
    stem = last.rstrip("0123456789")
    return next(f"{stem}{number}" for number in count(1) if f"{stem}{number}" not in used)


def _cover_and_columns(form: Form, values: Record, rows: Sequence[Record]) -> tuple[Fields, Fields]:
    """What identifies a district's sheet stands above its table, unless the rows carry it."""
    in_rows = _names(rows) | set(form.key)
    fields = _choose_printed_fields(form.fields, in_rows | set(values))
    if form.subject != "district":
        cover = {name: field for name, field in fields.items() if name in values and name not in in_rows}
        return cover, {name: field for name, field in fields.items() if name not in cover}
    if not form.key:  # a row per district
        in_rows |= {"district_code", "district_name"}
    columns = {name: field for name, field in fields.items() if field.is_numeric or name in in_rows}
    on_cover = (set(fields) - set(columns)) | {name for name in values if name.startswith("district_")}
    return {name: field for name, field in fields.items() if name in on_cover}, columns


def _blank_rows(form: Form) -> list[Record]:
    """Every combination of the key's choices, if they are few; or else empty rows that are ready formatted."""
    choices = [form.fields[name].choices for name in form.key]
    if not (choices and 0 < prod(map(len, choices)) <= _MOST_COMBINATIONS):
        return [{}] * _BLANK_ROWS
    return [dict(zip(form.key, labels, strict=True)) for labels in product(*choices)]


def _write_table(page: Page, columns: Fields, rows: Sequence[Record]) -> None:
    page.header([heading_of(field) for field in columns.values()])
    if any(field.code for field in columns.values()):
        marks = iter(_COLUMN_MARKS)
        page.header([field.code or next(marks, None) for field in columns.values()])
    top = page.row
    for record in rows:
        for column, (name, field) in enumerate(columns.items(), 1):
            page.entry(column, field, record.get(name))
        page.row += 1
    for column, field in enumerate(columns.values(), 1):
        page.offer_choices(field, column, top, page.row - 1)
