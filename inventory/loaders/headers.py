"""Finds the header rows of the tables on a sheet, and the text above each column."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from inventory.forms import measures
from inventory.forms.labels import label_key, plain
from inventory.forms.matching import AREA_WORDS, COUNTERS, Match, Matcher
from inventory.forms.units import parse_unit
from inventory.loaders.numbers import is_missing
from inventory.loaders.texts import as_text
from inventory.readers.sheet import Cells, Sheet

_ALWAYS_SEARCHED_ROWS = 40
_SAMPLED_ROWS, _SAMPLED_COLUMNS = 300, 6
_ROWS_ABOVE, _ROWS_BELOW = 2, 3
_SHOWN_COLUMNS = 40
_MASS_PER = re.compile(r"\(?(万?吨|千克|k?g|t)/")  # even per a month, so that it is not passed over
_PART_OF_A_YEAR = re.compile(r"\d\d?月份?|.{1,2}季度|全年|q[1-4]")
YEAR_LABEL = re.compile(r"(19|20)\d\d ?年?度?")
_STARTS_WITH_DIGIT = re.compile(r"\s*[-+<]?[\d.]*\d[\d,.\s%°′″'\"/:-]*(?:[eE][-+]?\d+)?$")
_MONTH = re.compile(r"jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|\d{1,2}月")


@dataclass(frozen=True)
class Header:
    top: int
    bottom: int
    paths: list[tuple[str, ...]]  # per column, its texts from the top row down
    codes: list[str]  # the row of indicator codes, if the header has one
    # By column, where `paths` has been completed from elsewhere: the header as it is written.
    written: dict[int, str] = field(default_factory=dict)
    row_kinds: dict[int, str] = field(default_factory=dict)  # by column: see `Column.row_kind`

    def text(self, index: int) -> str:
        return self.written.get(index) or " ".join(" ".join(self.paths[index]).split())

    def shown(self) -> str:
        """Return the header row for a message."""
        texts = [text[:40] for index in range(len(self.paths)) if (text := self.text(index))]
        return " | ".join(texts[:_SHOWN_COLUMNS]) + (" | …" if len(texts) > _SHOWN_COLUMNS else "")


def looks_numeric(cell: object) -> bool:
    return cell != "" and (not isinstance(cell, str) or _STARTS_WITH_DIGIT.match(cell) is not None)


def numeric_cells(cells: Cells) -> NDArray[np.bool_]:
    return np.asarray(np.frompyfunc(looks_numeric, 1, 1)(cells), dtype=bool)


def find_headers(sheet: Sheet, matcher: Matcher) -> Iterator[Header]:
    floor = 0
    for row in _rows_worth_a_look(sheet.cells).tolist():
        if row >= floor and _is_label_row(sheet.cells[row], matcher):
            header = _best_header(sheet, row, floor, matcher)
            floor = header.bottom + 1
            yield header


def _rows_worth_a_look(cells: Cells) -> NDArray[np.intp]:
    """Reading every row's text is slow, so rows with numbers where numbers usually are go unread."""
    sample = cells[:: max(1, len(cells) // _SAMPLED_ROWS)]
    usual = np.argsort(-numeric_cells(sample).sum(axis=0), kind="stable")[:_SAMPLED_COLUMNS]
    suspect = numeric_cells(cells[:, usual]).sum(axis=1) < 2
    suspect[:_ALWAYS_SEARCHED_ROWS] = True
    return np.flatnonzero(suspect)


def _is_label_row(row: Cells, matcher: Matcher) -> bool:
    texts = [cell for cell in row if isinstance(cell, str) and cell and not looks_numeric(cell)]
    if _is_row_of_years(row, matcher):
        return True
    if len(texts) < 2 or not _may_be_header(row):
        return False
    # `组织机构代码：…` and `label | answer` pairs belong to a cover.
    labels = [
        text
        for text in texts
        if not re.search("[:：]", text.replace("其中", "")[1:]) and _match((text,), matcher)
    ]
    return len(labels) >= 2 and len(labels) * 5 >= min(len(texts), 15)


def _is_row_of_years(row: Cells, matcher: Matcher) -> bool:
    """A yearbook's header: 地区 or an empty corner, then years."""
    corner = as_text(row[0])
    if not any(YEAR_LABEL.fullmatch(as_text(cell)) for cell in row[1:5]):
        return False
    years = [text for cell in row[1:] if YEAR_LABEL.fullmatch(text := as_text(cell))]
    if len(set(years)) < len(years) or sum(map(looks_numeric, row)) > len(years):
        return False
    if not corner:
        return len(years) == sum(cell != "" for cell in row) > 1
    match = matcher.header((corner,))
    return match is not None and match.names[0].endswith(("district_name", "district_code"))


def _may_be_header(row: Cells) -> bool:
    """Years may head columns, again and again under several headings; other numbers mean data."""
    numbers = [as_text(cell) for cell in row if looks_numeric(cell)]
    counts = {numbers.count(number) for number in numbers}
    is_regular = counts <= {1} or (len(counts) == 1 and len(set(numbers)) > 1 and row[0] == "")
    return all(re.fullmatch(r"(19|20)\d\d", n) for n in numbers) and len(numbers) != 1 and is_regular


def _is_code_row(row: Cells) -> bool:
    texts = [plain(as_text(cell)).strip("()") for cell in row if cell != ""]
    digits = [int(text) for text in texts if text.isdecimal() and len(text) < 4]
    counts_columns = len(digits) >= 4 and digits == list(range(1, len(texts) + 1))
    # One stem alone could be a name in a row of data, so its codes must then count upwards.
    is_stemmed = "甲" in texts and ("乙" in texts or digits == list(range(1, len(texts))))
    return counts_columns or is_stemmed


def _is_unit_row(row: Cells) -> bool:
    texts = [cell for cell in row if not is_missing(as_text(cell)) and cell not in ("单位", "计量单位")]
    # 1000 t is a unit only where no name stands before it.
    if any(looks_numeric(cell) or (row[0] != "" and str(cell)[0].isdigit()) for cell in texts):
        return False
    return sum(bool(parse_unit(str(cell)) or _MASS_PER.match(plain(str(cell)))) for cell in texts) * 2 > len(
        texts
    )


def _best_header(sheet: Sheet, row: int, floor: int, matcher: Matcher) -> Header:
    cells = sheet.cells
    tops, bottoms = [row], [row]
    while tops[-1] > max(floor, row - _ROWS_ABOVE) and _may_head_a_group(sheet, tops[-1] - 1):
        tops.append(tops[-1] - 1)
    while bottoms[-1] < min(len(cells) - 1, row + _ROWS_BELOW) and _may_be_header(cells[bottoms[-1] + 1]):
        bottoms.append(bottoms[-1] + 1)

    def merit(span: tuple[int, int]) -> tuple[int, int, int]:
        paths = _paths(sheet, *span)
        matches = {match for path in paths if (match := _match(path, matcher))}
        # Without a heading such as 许可排放量 or 2012年, the labels below it would match what they are not.
        qualified = {path for path in paths if len(path) > 1 and _qualifies_a_pollutant(path)}
        return (
            len(matches) + 2 * len(qualified),
            sum(match.unit is not None for _, match in matches),
            span[0] - span[1],
        )

    top, bottom = max(((top, bottom) for top in tops for bottom in bottoms), key=merit)
    codes = [""] * cells.shape[1]
    paths = _paths(sheet, top, bottom)
    for below in cells[bottom + 1 :]:
        if _is_code_row(below):
            codes = [as_text(cell) for cell in below]
        elif _is_unit_row(below):
            # Without merges, a label stands only above the first of its units.
            for at in range(1, len(paths)):
                if not paths[at] and below[at] != "" != below[at - 1]:
                    paths[at] = paths[at - 1]
            paths = [_with_unit(path, as_text(cell)) for path, cell in zip(paths, below, strict=True)]
        elif _is_label_row(below, matcher):  # the same header in a second language
            paths = [
                (*path, as_text(c)) if as_text(c) not in ("", *path) else path
                for path, c in zip(paths, below, strict=True)
            ]
        else:
            break
        bottom += 1
    return Header(top, bottom, _with_month_series(paths), codes)


def _qualifies_a_pollutant(path: tuple[str, ...]) -> bool:
    named = [index for index, text in enumerate(path) if measures.find_pollutants(text)]
    others = [text for index, text in enumerate(path) if index not in named and len(text) < 20]
    says_more = measures.is_not_emitted(others) or measures.find_year(others) or measures.find_sector(others)
    return len(named) == 1 and bool(
        says_more or any(one.fullmatch(plain(path[-1])) for one in (_PART_OF_A_YEAR, AREA_WORDS))
    )


def _with_unit(path: tuple[str, ...], unit: str) -> tuple[str, ...]:
    return (
        path
        if is_missing(unit) or unit in ("单位", "计量单位") or not path
        else (*path, f"({unit.strip('()（）')})")
    )


def _match(path: tuple[str, ...], matcher: Matcher) -> tuple[str, Match] | None:
    if grouped := matcher.grouped(path):
        return grouped
    match = matcher.header(path)
    return match and ("", match)


def _may_head_a_group(sheet: Sheet, row: int) -> bool:
    texts = [as_text(cell) for cell in sheet.cells[row] if cell != ""]
    is_title = sheet.cells[row, 0] != "" and all(parse_unit(text) for text in texts[1:])
    return (
        bool(texts)
        and not is_title
        and _may_be_header(sheet.cells[row])
        and not any(re.search("[:：]", t.replace("其中", "")[1:]) for t in texts)
    )


def _paths(sheet: Sheet, top: int, bottom: int) -> list[tuple[str, ...]]:
    texts = [[as_text(cell) for cell in row] for row in sheet.cells[top : bottom + 1]]
    merges = [m for m in sheet.merges if top <= m.top <= bottom]
    for merge in merges:
        row = texts[merge.top - top]
        row[merge.left : merge.right + 1] = [row[merge.left]] * len(row[merge.left : merge.right + 1])
    if not any(merge.right > merge.left for merge in merges):
        _spread_group_labels(texts)
    return [
        tuple(dict.fromkeys(text for text in column if not is_missing(text)))
        for column in zip(*texts, strict=True)
    ]


def _spread_group_labels(texts: list[list[str]]) -> None:
    """Without merges (as in CSV), a label covers the blanks to its right that have labels below."""
    written = [list(row) for row in texts]
    for level, row in enumerate(texts[:-1]):
        below = [
            any((t and not parse_unit(t)) or t in ("度", "秒") for t in column)
            for column in zip(*written[level + 1 :], strict=True)
        ]
        for column in range(1, len(row)):
            starts_a_group = any(above[column] for above in written[: level + 1])
            # A unit is nothing without a label, so it takes that of the unit to its left.
            is_next_unit = all(
                parse_unit(re.sub(r"折算|实测|\s", "", one)) for one in written[-1][column - 1 : column + 1]
            )
            if not starts_a_group and ((below[column] and below[column - 1]) or is_next_unit):
                row[column] = row[column - 1]


def _with_month_series(paths: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """`燃料消費量Jan, Feb, Mar` name the series only once."""
    series = None
    completed = []
    for path in paths:
        leaf = plain(path[-1]) if path else ""
        if _MONTH.fullmatch(leaf) and len(path) == 1 and series is not None:
            path = (_MONTH.sub(leaf, series, count=1),)
        elif not _MONTH.fullmatch(leaf):
            series = leaf if _MONTH.search(leaf) else None
        completed.append(path)
    return completed


def is_counter(path: tuple[str, ...]) -> bool:
    return all(label_key(text) in COUNTERS or not label_key(text) for text in path)
