"""Sorts the rows under a header into records, totals, headings and remarks."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from inventory.forms.labels import label_key, plain
from inventory.forms.matching import trailing_unit
from inventory.forms.model import Field, Form
from inventory.loaders.column_mapping import SUBJECT_FIELDS, Mapped
from inventory.loaders.headers import YEAR_LABEL, numeric_cells
from inventory.loaders.model import Indices, find_last_marked
from inventory.loaders.numbers import is_missing
from inventory.loaders.row_labels import label_rows, says_comparison, says_total
from inventory.loaders.texts import as_text
from inventory.readers.sheet import Cells, Sheet

_REMARK = re.compile(
    r"\s*(?:(?:单位负责人|审核人|填表人|填报人|负责人|填表日期|制表|备注|注|说明|数据来源|note|source)\s*\d*\s*[:：]|.*续表)",
    re.IGNORECASE,
)
_LEADING_COLUMNS = 3
_HEADER_ROWS = 6
_NUMBERINGS = ("unit_label", "unit_number", "stack_number", "facility_name")
# Figures that hold for each of the rows that they are merged over.
_SHARED = (
    "year",
    "operating_h",
    "height_m",
    "diameter_m",
    "temperature_c",
    "velocity_m_s",
    "base_elevation_m",
)
_PERIOD = re.compile(r"(?:month|hour)_\d+_(?:h|share)")
_GROUP_TOTAL = "本类合计"  # stands for a heading row that carries its group's figures


@dataclass
class Body:
    rows: Indices  # of the records and totals, as indices into the sheet
    cells: dict[int, Cells]  # by column index, with merged and repeated labels filled in
    is_total: NDArray[np.bool_]
    labels: Cells
    heading_units: list[str | None]
    label_columns: set[int]  # unheaded columns that complete the label to their left


def read_body(sheet: Sheet, span: range, form: Form, mapped: list[Mapped]) -> Body:
    grid = sheet.cells[span.start : span.stop]
    cells = _fill_merges(sheet, span, mapped)
    labelling = {*SUBJECT_FIELDS[form.subject], *form.key, "year"}
    facts = [one.position for one in mapped if one.name not in labelling]
    holds_facts = _holds_facts(grid, facts, [one.position for one in mapped if one.field.is_numeric])
    for one in (one for one in mapped if one.name == "year"):
        cells[one.position] = _fill_years_from_headings(cells[one.position], holds_facts)
    headings, units = (
        _headings(sheet, span, holds_facts) if form.sections else ([""] * len(grid), [None] * len(grid))
    )
    label_columns: set[int] = set()
    listed = [one for one in mapped if one.field.type == "choice" and one.name in form.key]
    for one in listed:
        if one.position not in label_columns:
            spanned = _spanned_columns(one, mapped, grid.shape[1])
            label_columns |= set(spanned[1:])
            cells[one.position] = _row_labels(
                grid[:, spanned], one.field, headings if one.name == form.sections else None
            )
    for index in label_columns:
        cells.pop(index, None)
    subject = [one.position for one in mapped if one.name in SUBJECT_FIELDS[form.subject]]
    for index in {0, *subject} if form.subject != "other" else ():
        holds_facts &= ~says_comparison(grid[:, index])
    rows = np.flatnonzero(holds_facts)
    # Picking rows copies a column, which only the subject's need when all rows are kept: they are filled in.
    is_whole = len(rows) == len(grid)
    cells = {i: column if is_whole and i not in subject else column[rows] for i, column in cells.items()}
    leading = [i for i in range(min(_LEADING_COLUMNS, grid.shape[1])) if i not in cells]
    naming = [
        *(cells[index] for index in subject),
        *(grid[rows, i] for i in leading if i not in label_columns),
    ]
    numbering = [one for one in mapped if one.position in cells and one.name in (*form.key, *_NUMBERINGS)]
    is_total = np.zeros(len(rows), dtype=bool)
    for column in naming:
        is_total |= says_total(column)
    # Where the form lists its own lines, such as 小计 and 其中, they are records.
    others = [] if listed else _list_text_columns(grid, rows, mapped)
    labels = label_rows([*naming, *others], len(rows))
    if subject:  # a row that names no one is what any of its cells calls it
        is_total |= (labels == "total") & np.all([cells[index] == "" for index in subject], axis=0)
    is_named_total = is_total.copy()
    for one in numbering:  # 小计 is a line of its own where the form declares it
        column = cells[one.position]
        for row in np.flatnonzero(says_total(column)):
            is_total[row] |= choice_of(one.field, column[row]) is None
    if form.repeats and is_total.any():
        is_whole_plant = (
            is_total & ~is_named_total & _stands_alone([cells[index] for index in subject], len(rows))
        )
        is_total[is_whole_plant], labels[is_whole_plant] = False, ""
    if form.key or form.units or form.repeats or (form.sector and any(one.name == "year" for one in mapped)):
        _repeat_subject([cells[index] for index in subject], is_total)
    return Body(rows + span.start, cells, is_total, labels, [units[row] for row in rows], label_columns)


def _list_text_columns(grid: Cells, rows: Indices, mapped: list[Mapped]) -> list[Cells]:
    """Return the columns in which a label may stand: all to the left of the figures, and any later one of text."""
    figures = {one.position for one in mapped if one.field.type == "number" and one.name != "year"}
    sample = grid[rows[:: max(1, len(rows) // 50)]]
    return [
        grid[rows, at]
        for at in range(grid.shape[1])
        if at < min(figures, default=0) or (at not in figures and not numeric_cells(sample[:, at]).any())
    ]


def _stands_alone(naming: list[Cells], count: int) -> NDArray[np.bool_]:
    """Which rows are their plant's only one. Such a row's 全厂 sums nothing, and is the figure itself."""
    names = np.array(["".join(map(as_text, row)) for row in zip(*naming, strict=True)] or [""] * count)
    _, which, counts = np.unique(names, return_inverse=True, return_counts=True)
    is_continued = np.append(names[1:] == "", False)
    return np.asarray((counts[which] == 1) & (names != "") & ~is_continued)


def _holds_facts(grid: Cells, facts: list[int], numeric: list[int]) -> NDArray[np.bool_]:
    """Rows with something beyond their labels, other than signature lines and footnotes."""
    filled = grid != ""
    holds = np.asarray(filled[:, facts].any(axis=1))
    # Only a row that starts with text and has few cells can be a remark.
    for row in np.flatnonzero(holds & (filled.sum(axis=1) <= 8)):
        texts = [as_text(cell) for cell in grid[row] if cell != ""]
        has_numbers = any(re.fullmatch(r"[\d,. ]+", as_text(grid[row, index])) for index in numeric)
        is_cover = not has_numbers and (len(texts) == 1 or re.search("[:：]", texts[0]) is not None)
        if _REMARK.match(texts[0]) or is_cover or all(is_missing(as_text(cell)) for cell in grid[row, facts]):
            holds[row] = False
    return holds


def _fill_merges(sheet: Sheet, span: range, mapped: list[Mapped]) -> dict[int, Cells]:
    """Return the columns. A name merged over several rows belongs to each, but a quantity is counted once.

    Hours or a share that are merged over several months hold for each. Blank, those would be shutdowns.
    """
    shareable = {one.position for one in mapped if one.field.type != "number" or one.name in _SHARED}
    periods = {one.position for one in mapped if _PERIOD.fullmatch(one.name)}
    cells = {one.position: sheet.cells[span.start : span.stop, one.position] for one in mapped}
    copied = set()
    for top, left, bottom, right in sheet.merges:
        if top in span and (left in periods or (left in shareable and bottom > top)):
            for at in periods.intersection(range(left, right + 1)) if left in periods else [left]:
                if at not in copied:
                    cells[at] = cells[at].copy()
                    copied.add(at)
                cells[at][top - span.start : bottom - span.start + 1] = sheet.cells[top, left]
    return cells


def _fill_years_from_headings(years: Cells, holds_facts: NDArray[np.bool_]) -> Cells:
    """A year alone on its row is that of the rows below it."""
    if not any(YEAR_LABEL.fullmatch(as_text(cell)) for cell in years[~holds_facts]):
        return years
    is_year = np.array([YEAR_LABEL.fullmatch(as_text(cell)) is not None for cell in years])
    latest = find_last_marked(is_year)
    return np.where((years == "") & is_year[latest], years[latest], years)


def _headings(
    sheet: Sheet, span: range, holds_facts: NDArray[np.bool_]
) -> tuple[list[str], list[str | None]]:
    """For each row, the heading above it (一、载客汽车) and the unit that a heading last named."""
    above = min(span.start, _HEADER_ROWS)  # the first heading may stand over the header
    heading, unit = "", None
    headings, units = [], []
    for row, is_record in zip(
        sheet.cells[span.start - above : span.stop], [True] * above + holds_facts.tolist(), strict=True
    ):
        text = next((as_text(cell) for cell in row if cell != ""), "")
        if not is_record:
            unit = trailing_unit(text) or unit
        if re.match(r"[一二三四五六七八九十]+、|\d\.\D", plain(text)):
            heading = text
        headings.append(heading)
        units.append(unit)
    return headings[above:], units[above:]


def _spanned_columns(one: Mapped, mapped: list[Mapped], width: int) -> list[int]:
    """车辆类型 may head two columns, 载客汽车 and 微型."""
    others = [other.position for other in mapped if other.position > one.position and other.name != one.name]
    end = min(others, default=width)
    return list(range(one.position, end)) if end - one.position == 2 else [one.position]


def _row_labels(columns: Cells, field: Field, headings: list[str] | None) -> Cells:
    labels = np.full(len(columns), "", dtype=object)
    parts = [""] * columns.shape[1]
    for row, written in enumerate(columns):
        for position, cell in enumerate(written):
            if cell != "" or not field.fill_down:
                parts[position:] = [as_text(cell)] + [""] * (len(parts) - position - 1)
        own = "".join(map(label_key, parts))
        readings = [label_key(headings[row]) + own] if headings and own else []
        readings += [own, label_key(parts[-1])]
        is_heading = (
            headings is not None and headings[row] == as_text(written[0]) != "" and not any(parts[1:])
        )
        unmatched = _GROUP_TOTAL if is_heading else " ".join(parts).strip()
        labels[row] = next((text for text in readings if choice_of(field, text)), unmatched)
    return labels


def choice_of(field: Field, cell: object) -> str | None:
    text = as_text(cell)
    keys = {label_key(text), label_key(re.sub(r"^\d\s*(?=\D)", "", text))} - {""}
    for value, words in field.choices.items():
        if not keys.isdisjoint(map(label_key, (value, *words))):
            return value
    return None


def _repeat_subject(columns: list[Cells], is_total: NDArray[np.bool_]) -> None:
    """Where an enterprise or district has several rows, only the first need name it."""
    if not columns:
        return
    named = np.any([column != "" for column in columns], axis=0) | is_total
    source = find_last_marked(named)
    source = np.where(is_total[source], np.arange(len(named)), source)
    for column in columns:
        column[:] = column[source]
