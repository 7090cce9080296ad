"""The printed forms that list one indicator per row, under 指标名称, 计量单位 and 代码."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np

from inventory.errors import DataError
from inventory.forms.catalog import Catalog
from inventory.forms.labels import label_key, plain
from inventory.forms.matching import Fit, Match, Matcher, matchers
from inventory.forms.model import ENTERPRISE_IDENTIFIERS, Form
from inventory.language import _, join
from inventory.loaders.column_mapping import SUBJECT_FIELDS
from inventory.loaders.cover import cover_text, read_cover
from inventory.loaders.headers import YEAR_LABEL
from inventory.loaders.model import Block, Column, Unread
from inventory.loaders.numbers import is_missing, tidy_number
from inventory.loaders.recognition import named_forms
from inventory.loaders.texts import as_text
from inventory.loaders.unread import find_unread_tonnes
from inventory.readers.sheet import Sheet, Void, address, name_row

_HEADER_ROWS_SEARCHED = 80
_LABEL_HEADERS = ("指标名称", "指标")
_NEXT_COVER = re.compile(r"(\d+\.)?(表号|组织机构代码|统一社会信用代码|行政区划?代码)(:|$)")
# Below this share of rows whose code and label agree, the sheet is numbered by another edition.
_SAME_NUMBERING = 0.8


class Lane(NamedTuple):
    """The column indices of one of the blocks that stand side by side."""

    label: int
    unit: int | None
    code: int | None
    values: range


class Line(NamedTuple):
    row: int
    lane: Lane
    label: str
    code: int | None
    headers: tuple[str, ...]  # of the value columns: 本年实际, or 机组 1, 机组 2 …


@dataclass
class Page:
    """One filled form: its cover rows and its indicator lines."""

    cover_rows: list[int] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)


def is_printed(sheet: Sheet) -> bool:
    rows = sheet.cells[:_HEADER_ROWS_SEARCHED].tolist()
    return any(as_text(row[lane.label]) != "甲" for row in rows for lane in _lanes(row))


def read_printed_blocks(sheet: Sheet, catalog: Catalog, forced: Form | None) -> list[Block]:
    blocks = []
    printed = [form for form in catalog.forms.values() if form.shape == "indicators"]
    for page in _pages(sheet):
        named = [
            form
            for form in named_forms(catalog, [cover_text(sheet, page.cover_rows), sheet.name])
            if form in printed
        ]
        candidates = [forced] if forced else named + printed  # among equals, the first wins
        form = max(candidates, key=lambda form: _score(page, matchers(catalog)[form.name]))
        matcher = matchers(catalog)[form.name]
        if _score(page, matcher) > len(page.lines) / 2:
            blocks += _page_blocks(sheet, page, form, matcher)
    return blocks


def _lanes(row: list[object]) -> list[Lane]:
    keys = [plain(cell) if isinstance(cell, str) and len(cell) < 12 else "" for cell in row]
    starts = [i for i, key in enumerate(keys) if key in _LABEL_HEADERS or (key == "甲" and "丙" in keys)]
    lanes = []
    for start, end in zip(starts, [*starts[1:], len(row)], strict=False):
        unit, code = (
            next((i for i in range(start, end) if keys[i] in words), None)
            for words in (("计量单位", "单位", "乙"), ("代码", "指标代码", "丙"))
        )
        if keys[start:end].count("代码") > 1:
            raise DataError(
                _("a block of indicators has lost its 指标名称 column. Restore the form's layout.")
            )
        if code is not None or (
            unit is not None and sum(map(_is_year, row[start:end])) < 2
        ):  # else a yearbook
            lanes.append(Lane(start, unit, code, range(max(unit or 0, code or 0) + 1, end)))
    return lanes


def _is_year(cell: object) -> bool:
    return YEAR_LABEL.fullmatch(as_text(cell)) is not None


def _pages(sheet: Sheet) -> list[Page]:
    pages = [Page()]
    lanes: list[Lane] = []
    headers: dict[int, str] = {}
    pending: list[int] = []
    for index, row in enumerate(sheet.cells.tolist()):
        if found := _lanes(row):
            if not (lanes and as_text(row[found[0].label]) == "甲" and found == lanes):
                headers = {}
            if not pages[-1].lines:
                pages[-1].cover_rows += pending
            lanes, pending = found, []
            headers |= {
                i: as_text(row[i]) for lane in lanes for i in lane.values if re.search(r"\D", as_text(row[i]))
            }
        elif pages[-1].lines and any(
            isinstance(cell, str) and _NEXT_COVER.match(plain(cell)) for cell in row
        ):
            pages.append(Page())
            lanes = []
            pending.append(index)
        elif lines := list(_lines(index, row, lanes, headers)):
            pages[-1].lines += lines
            pending = []
        elif lanes and all(cell == "" for cell in row[: lanes[0].values.start]):
            headers |= {i: as_text(row[i]) for i in lanes[0].values if row[i] != ""}
        else:
            pending.append(index)
    if len(pages) > 1 and not pages[-1].lines:
        pages.pop()
    return pages


def _lines(index: int, row: list[object], lanes: list[Lane], headers: dict[int, str]) -> Iterator[Line]:
    for lane in lanes:
        label = next((as_text(cell) for cell in row[lane.label : lane.unit or lane.code] if cell != ""), "")
        code = tidy_number(as_text(row[lane.code])).removesuffix(".0") if lane.code is not None else ""
        answered = any(re.search(r"\d", as_text(row[i])) for i in lane.values)
        if code.isdigit() or (label and answered and not re.search("[:：]", label.removeprefix("其中")[1:])):
            yield Line(
                index,
                lane,
                label,
                int(code) if code.isdigit() else None,
                tuple(headers.get(i, "") for i in lane.values),
            )


@cache
def _by_code(matcher: Matcher) -> dict[int, list[str]]:
    names: dict[int, list[str]] = {}
    for name, declared in matcher.fields.items():
        if declared.code is not None:
            names.setdefault(declared.code, []).append(name)
    return names


def _match(line: Line, matcher: Matcher) -> Match | None:
    """A line that a bureau has added may name a pollutant in its own words."""
    match = matcher.header((line.label,))
    return match if match and match.fit > Fit.LOOSE else None


def _agrees(line: Line, matcher: Matcher) -> bool:
    match = matcher.label(line.label)
    return match is not None and any(matcher.fields[name].code == line.code for name in match.names)


def _score(page: Page, matcher: Matcher) -> float:
    return sum(_agrees(line, matcher) / 10 + (matcher.label(line.label) is not None) for line in page.lines)


def _identify(page: Page, matcher: Matcher) -> Iterator[tuple[Line, list[str]]]:
    """Each line's fields: by code, then by label, unless the sheet is numbered differently."""
    coded = [line for line in page.lines if line.code is not None and matcher.label(line.label)]
    agreeing = {line.code for line in coded if _agrees(line, matcher)}
    trust_codes = len(agreeing) >= _SAME_NUMBERING * len(coded)
    by_code = _by_code(matcher)
    for line in page.lines:
        match = _match(line, matcher)
        labelled = matcher.fields[match.names[0]] if match else None
        # A label that is on the sheet already under its own code is a misprint here.
        misprint = trust_codes if labelled is None else labelled.code in agreeing
        if line.code in by_code and (_agrees(line, matcher) or misprint):
            yield line, by_code[line.code]
        elif match and labelled:
            yield line, [match.names[0]] if labelled.code is None else by_code[labelled.code]
        else:
            yield line, []


def _page_blocks(sheet: Sheet, page: Page, form: Form, matcher: Matcher) -> list[Block]:
    cover = read_cover(sheet, page.cover_rows, matcher)
    of_lines: list[Column] = []
    units: dict[str, list[Column]] = {}
    unknown = []
    for line, names in _identify(page, matcher):
        row = sheet.cells[line.row]
        filled = [i for i in line.lane.values if not is_missing(as_text(row[i]))]
        if not filled:
            continue
        if not names:
            cell = address(sheet.row_numbers[line.row], sheet.column_numbers[line.lane.label])
            unknown.append(Unread(cell, line.label, (line.label,)))
        is_by_unit = form.units and sum(map(bool, line.headers)) > 1  # then each unit states its own year
        for name in names:
            if name in form.fields or (name == "year" and not is_by_unit):
                of_lines += _own_column(sheet, line, name, matcher)
                continue
            for index in filled:
                nth = index - line.lane.values.start
                header = line.headers[nth] or f"#{nth + 1}"
                column = _column(sheet, line, name, index, _unit(sheet, line, matcher))
                if label_key(header) not in ("合计", "小计", "总计"):
                    units.setdefault(re.sub(r"\s", "", header), []).append(column)
    own = [*cover.columns.values(), *of_lines]
    if not units and not any(matcher.fields[column.name].code for column in own):
        return []
    first_row = np.array([sheet.row_numbers[page.cover_rows[0] if page.cover_rows else page.lines[0].row]])
    subject = SUBJECT_FIELDS[form.subject]
    if subject and not set(subject) & set(cover.columns):
        place = name_row(sheet.name, first_row[0])
        labels = join(" or ", (form.all_fields[name].zh for name in subject))
        raise DataError(
            _(
                "{place}: this {form} does not say whose it is. Fill in {labels} above the table.",
                place=place,
                form=form.shown_title,
                labels=labels,
            )
        )
    _refuse_other_year(sheet, of_lines, cover.year)
    blocks = [Block(form, form.name, first_row, own, cover.year, unknown)]
    shared = [column for column in own if column.name in (*ENTERPRISE_IDENTIFIERS, "year")]
    for header, columns in units.items():
        label = Column.single(
            "unit_label", header, int(columns[0].row_numbers[0]), columns[0].column_number, header
        )
        blocks.append(
            Block(form, f"{form.name}_units", columns[0].row_numbers, [*shared, label, *columns], cover.year)
        )
    blocks[0].problems += find_unread_tonnes(blocks, unknown)
    return blocks


def _refuse_other_year(sheet: Sheet, columns: list[Column], year: int | None) -> None:
    """The form would go to one year and the plant's other forms to another, and its tonnes count in both."""
    for column in columns:
        if year and column.name == "year" and str(year) not in as_text(column.cells[0]):
            raise DataError(
                _(
                    "{place}: the year on this line is not the form's year, {year}. Correct one of them.",
                    place=name_row(sheet.name, column.row_numbers[0]),
                    year=year,
                )
            )


def _unit(sheet: Sheet, line: Line, matcher: Matcher) -> str | None:
    written = "" if line.lane.unit is None else as_text(sheet.cells[line.row, line.lane.unit])
    match = _match(line, matcher)
    mapped = matcher.mapping.find_unit([line.label]) or (match and matcher.mapping.units.get(match.names[0]))
    return mapped or (written if not is_missing(written) else match.unit if match else None)


def _column(sheet: Sheet, line: Line, name: str, index: int, unit: str | None, cell: object = None) -> Column:
    place = int(sheet.row_numbers[line.row]), int(sheet.column_numbers[index])
    return Column.single(
        name, sheet.cells[line.row, index] if cell is None else cell, *place, line.label, unit
    )


def _own_column(sheet: Sheet, line: Line, name: str, matcher: Matcher) -> list[Column]:
    """The cell of an enterprise's or district's own indicator, wherever its declaration puts it."""
    declared, lane = matcher.fields[name], line.lane
    if declared.cell == "label":
        return [_column(sheet, line, name, lane.label, None, re.sub(r"^\s*[(（]\d[)）]", "", line.label))]
    if declared.cell == "unit":
        return [] if lane.unit is None else [_column(sheet, line, name, lane.unit, None)]
    # Merged cells leave unheaded columns between the headed ones; last year's figure may stand first.
    headed = [
        i for i, header in zip(lane.values, line.headers, strict=True) if header and "上年" not in header
    ]
    columns = headed or list(lane.values)
    if declared.cell == "second":
        return [_column(sheet, line, name, columns[1], None)] if len(columns) > 1 else []
    cell = sheet.cells[line.row, columns[0]]
    if not isinstance(cell, Void) and any(
        matcher.fields[other].cell == "slash" for other in _by_code(matcher).get(declared.code or 0, [])
    ):
        before, _slash, after = tidy_number(as_text(cell)).partition("/")
        return [_column(sheet, line, name, columns[0], None, after if declared.cell == "slash" else before)]
    return [_column(sheet, line, name, columns[0], _unit(sheet, line, matcher) if declared.unit else None)]
