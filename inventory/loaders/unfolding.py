"""Gives a table with a row per pollutant a column for each, so that every column of figures describes itself."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from inventory.forms import measures
from inventory.forms.labels import label_key, plain
from inventory.forms.mapping import FIGURE_COLUMN, POLLUTANT_COLUMN
from inventory.forms.matching import Fit, Matcher
from inventory.forms.stack_readings import read_stack_header
from inventory.loaders.headers import Header, numeric_cells
from inventory.loaders.model import find_last_marked
from inventory.loaders.row_labels import says_total
from inventory.loaders.texts import as_text
from inventory.readers.sheet import Cells, Sheet

Texts = NDArray[np.str_]
NO_POLLUTANT = "(no pollutant)"
_SAMPLED_ROWS = 200
_POLLUTANT_HEADER = re.compile(
    r"(主要|大气)?污染(物|因子)\w{0,2}|指标(名称)?|项目|[监检]测(项目|因子|指标)(名称)?|pollutant\w*|poll|species|indicator"
)
_UNIT_HEADER = re.compile(r"(计量|排放量?)?单位|(emissions?)?(units?|uom)")
_HAS_OTHER_UNITS = re.compile(r"燃料|产品|产量|能力|消耗|fuel|product|capacity")
_FIGURE_HEADER = re.compile(r"排放?量|emis|value|amount|mass|数值|[监检]测值")
_MOST_KINDS = 6
_OTHER_KIND = re.compile(
    r"^(许可|产生|去除|削减|废水)(排放)?量?$|^(permitted|generated|removed)", re.IGNORECASE
)


def unfold_pollutants(sheet: Sheet, header: Header, end: int, matcher: Matcher) -> tuple[Sheet, Header]:
    """Give each pollutant, kind of figure and unit that the rows name a column, filled only in those rows."""
    body = slice(header.bottom + 1, end)
    sample = sheet.cells[body][:_SAMPLED_ROWS]
    name_at, unit_at = _find_pollutant_column(header, sample, matcher), _find_unit_column(header, sample)
    kind_at = _find_kind_column(header, sample, name_at)
    figures = _find_figure_columns(header, sample, matcher, is_by_row=name_at is not None)
    if name_at is None and kind_at is None:  # only a column of units is left to apply
        figures = {at: path for at, path in figures.items() if not _unit_of(path) and unit_at is not None}
    if not figures:
        return sheet, header
    blank = np.full(len(sheet.cells[body]), "")
    kinds, units = (blank if at is None else _fill_down(sheet.cells[body, at]) for at in (kind_at, unit_at))
    names = blank if name_at is None else _read_pollutant_names(sheet, body, name_at, kinds)
    if mapped_unit := matcher.mapping.units.get(FIGURE_COLUMN):
        units = np.full(len(blank), mapped_unit)
    paths = [
        () if at in (name_at, kind_at, unit_at, *figures) else path for at, path in enumerate(header.paths)
    ]
    written, row_kinds, added, origins = dict(header.written), {}, [], []
    for at, path in figures.items():
        labels = np.column_stack([names, kinds, blank if _unit_of(path) and not mapped_unit else units])
        distinct, which = np.unique(labels, axis=0, return_inverse=True)
        own_paths = [
            (*path, *filter(None, [kind, name, unit and f"({unit})"]))
            for name, kind, unit in distinct.tolist()
        ]
        # A list may name hundreds of other substances, which share one unread column.
        others = [
            n for n, own in enumerate(own_paths) if not matcher.header(own) and not _names_pollutant(own)
        ]
        groups = [[n] for n in range(len(own_paths)) if n not in others] + ([others] if others else [])
        for group in groups:
            cells = np.full(len(sheet.cells), "", dtype=object)
            cells[body] = np.where(np.isin(which.ravel(), group), sheet.cells[body, at], "")
            if (cells != "").any():
                name = "、".join(
                    dict.fromkeys(" ".join(one).strip() for one in distinct[group, :2].tolist())
                )[:80]
                written[len(paths)], row_kinds[len(paths)] = f"{header.text(at)} {name}".strip(), name or "*"
                paths.append(own_paths[group[0]])
                added.append(cells)
                origins.append(at)
    unfolded = replace(
        sheet,
        cells=np.column_stack([sheet.cells, *added]),
        column_numbers=np.concatenate([sheet.column_numbers, sheet.column_numbers[origins]]),
    )
    codes = header.codes + [""] * len(added)
    return unfolded, replace(header, paths=paths, codes=codes, written=written, row_kinds=row_kinds)


def _names_pollutant(path: Sequence[str]) -> bool:
    return bool(NO_POLLUTANT in path or read_stack_header(path) or measures.resembles_tonnes(path))


def _unit_of(path: Sequence[str]) -> str | None:
    return next(filter(None, (measures.split_unit(text)[1] for text in path)), None)


def _fill_down(cells: Cells) -> Texts:
    texts = np.array([as_text(cell) for cell in cells])
    return texts[find_last_marked(texts != "")]


def _read_pollutant_names(sheet: Sheet, body: slice, at: int, kinds: Texts) -> Texts:
    """A name serves the rows that it is merged over, and those of its other kinds of figure. No other is guessed."""
    cells = sheet.cells[:, at].copy()
    for merge in (one for one in sheet.merges if one.left == at):
        cells[merge.top : merge.bottom + 1] = cells[merge.top]
    is_unnamed = (cells[body] == "") & (kinds == np.roll(kinds, 1))
    rows = np.flatnonzero(is_unnamed)
    is_total = np.any([says_total(column) for column in sheet.cells[body][rows].T], axis=0)
    names = np.where(is_unnamed, NO_POLLUTANT, _fill_down(cells[body]))
    names[rows[is_total]] = ""
    return names


def _texts(cells: Cells) -> set[str]:
    return {cell for cell in cells.tolist() if isinstance(cell, str) and cell}


def _find_pollutant_column(header: Header, sample: Cells, matcher: Matcher) -> int | None:
    for at, path in enumerate(header.paths):
        if not path:
            continue
        if matcher.mapping.names(path, POLLUTANT_COLUMN):
            return at
        is_headed = _POLLUTANT_HEADER.fullmatch(label_key(path[-1])) is not None
        texts = _texts(sample[:, at] if is_headed else sample[:10, at])
        named = [text for text in texts if (one := measures.read_measure((text,))) and one.pollutant]
        if named and (is_headed or len(named) == len(texts) > 1):
            return at
    return None


def _find_kind_column(header: Header, sample: Cells, name_at: int | None) -> int | None:
    """Find the column that tells a row of emissions from one of 产生量, 许可量 or 废水."""
    for at, path in enumerate(header.paths):
        texts = _texts(sample[:, at]) if path and at != name_at else set()
        if not 0 < len(texts) <= _MOST_KINDS or any("正常" in text or len(text) > 12 for text in texts):
            continue
        others = {text for text in texts if measures.is_not_emitted([text])}
        rest = [measures.read_measure((text,)) for text in texts - others]
        if any(map(_OTHER_KIND.search, others)) and all(one and not one.pollutant for one in rest):
            return at
    return None


def _find_unit_column(header: Header, sample: Cells) -> int | None:
    """A column of units may be that of the fuel or the product instead."""
    for at, path in enumerate(header.paths):
        if path and _UNIT_HEADER.fullmatch(label_key("".join(path))):
            is_claimed = any(_HAS_OTHER_UNITS.search(label_key("".join(other))) for other in header.paths)
            is_beside = any(
                measures.read_measure(one) for one in header.paths[max(at - 1, 0) : at + 2] if one
            )
            if any(map(measures.quantity_of_unit, _texts(sample[:, at]))) and (is_beside or not is_claimed):
                return at
    return None


def _find_figure_columns(
    header: Header, sample: Cells, matcher: Matcher, *, is_by_row: bool
) -> dict[int, tuple[str, ...]]:
    """By column, the headers of a pollutant's figures. With `is_by_row`, those that leave the pollutant open."""
    found, doubtful = {}, {}
    for at, path in enumerate(header.paths):
        measure = measures.read_measure(path) if path else None
        if is_by_row and path and matcher.mapping.names(path, FIGURE_COLUMN):
            found[at] = (*path, "排放量")
        elif measure and (measure.pollutant is None) == is_by_row:
            says = measure.quantity or measure.unit or measure.pollutant or measures.find_year(path)
            if (says or _FIGURE_HEADER.search(plain(path[-1]))) and (
                measure.unit is None or measures.quantity_of_unit(measure.unit)
            ):
                found[at] = path
        elif is_by_row and path and _FIGURE_HEADER.search(plain("".join(path))):
            match = matcher.header(path)
            is_unknown = (match is None or match.fit == Fit.LOOSE) and not measures.is_not_emitted(path)
            if is_unknown and numeric_cells(sample[:, at]).any():
                doubtful[at] = path  # unfolded so that it is reported, pollutant by pollutant
    return found or doubtful
