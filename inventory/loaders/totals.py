"""Rows that sum other rows, or are part of one. They are told by their labels and their arithmetic, and never count."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from inventory.forms.model import ENTERPRISE_CODES, Field
from inventory.forms.units import conversion
from inventory.loaders.column_mapping import SUBJECT_FIELDS
from inventory.loaders.columns import is_blank, problem_at
from inventory.loaders.model import Block, Column, Problem, find_last_marked
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD

COUNTED_TWICE = "balance.counted_twice"
Marks = NDArray[np.bool_]
Figures = NDArray[np.float64]  # a row per record, and a column per quantity
_TOLERANCE = 0.005  # totals are often summed before their rows are rounded
_PART_LABELS = ("longitude_deg", "stack_number", "unit_number", "facility_name")
_OWN_MARKS = {
    "enterprise": (*ENTERPRISE_CODES, "longitude_deg"),
    "district": ("district_code",),
    "other": (),
}


def check_totals(
    block: Block, fields: dict[str, Field], values: dict[str, NDArray[Any]], columns: dict[str, Column]
) -> tuple[Marks, list[Problem]]:
    """Return which records are totals or parts, and the problems of those that do not add up or are in doubt."""
    count = len(block.row_numbers)
    if block.is_total is None or block.labels is None:
        return np.zeros(count, dtype=bool), []

    def has_any(names: tuple[str, ...]) -> Marks:
        filled = [~is_blank(values[one]) for one in names if one in values]
        return np.asarray(np.any([*filled, np.zeros(count, dtype=bool)], axis=0))

    def tabulate(names: list[str]) -> Figures:
        return np.array([values[name] for name in names]).reshape(len(names), count).T

    # Where a plant's name is carried down to its parts, only their own labels can be missed.
    is_of_parts = block.form.repeats and "longitude_deg" in values
    is_named = has_any(_PART_LABELS if is_of_parts else SUBJECT_FIELDS[block.form.subject])
    is_itself = is_named if is_of_parts else has_any(_OWN_MARKS[block.form.subject])
    summed = [name for name in values if _adds_up(name, fields[name])]
    masses = [name for name in summed if fields[name].emits or name in POLLUTANT_OF_MASS_FIELD]
    is_void, has_own_unit = block.labels == "void", block.labels == "own_unit"
    labels = np.where(is_void | has_own_unit, "", block.labels)
    is_total, doubts = block.is_total.copy(), np.full(count, "", dtype=object)
    is_part = np.zeros(count, dtype=bool)
    if summed and not block.form.key:
        figures = tabulate(masses or summed)
        has_code = has_any(_OWN_MARKS[block.form.subject][:2])
        if "district_code" in values and block.form.subject == "district":
            labels = _clear_parts_of_parents(labels, values["district_code"])
        is_part, doubts = _find_parts(figures, labels, is_total, has_code if has_code.any() else is_itself)
        is_sum, in_doubt = _find_sums(figures, labels, is_total, is_part, is_named, is_itself)
        if block.form.subject == "district":  # a prefecture's row counts for what its districts leave
            is_sum, in_doubt = (one & ~(is_itself & (labels == "")) for one in (is_sum, in_doubt))
        is_total |= is_sum
        doubts[in_doubt] = "total"
    problems = []
    doubts[is_void] = "void"
    for row in np.flatnonzero(((doubts != "") | has_own_unit) & ~is_total & ~is_part).tolist():
        if not (filled := [name for name in masses if values[name][row] > 0]):
            continue
        if doubts[row]:
            zeros = dict.fromkeys(filled, 0.0)
            problems.append(problem_at(columns[filled[0]], row, COUNTED_TWICE, doubts[row], proposed=zeros))
        else:
            problems.append(problem_at(columns[filled[0]], row, "unit.footnote", "remark"))
    table = tabulate(summed)
    for row, sums in _sum_neighbours(table, is_total, is_total | is_part) if is_total.any() else ():
        nearest = min((total for total, _ in sums), key=lambda total: _differs(table[row], total).sum())
        for index in np.flatnonzero(_differs(table[row], nearest)):
            name = summed[index]
            named = {"stated": table[row, index], "total": nearest[index], "unit": fields[name].stored_unit}
            problems.append(
                problem_at(columns[name], row, "balance.total_row", **named)._replace(record=None)
            )
    return is_total | is_part, problems


def _sum_neighbours(
    figures: Figures, edges: Marks, left_out: Marks
) -> list[tuple[int, list[tuple[Figures, int]]]]:
    """For each row of `edges`: the sum and number of the rows before it, of those after it, and of all others."""
    own = np.where(left_out[:, None], 0, np.nan_to_num(figures))
    running = np.vstack([np.zeros(figures.shape[1]), own.cumsum(axis=0)])
    counted = np.append(0, (~left_out).cumsum())
    bounds, found = [-1, *np.flatnonzero(edges).tolist(), len(edges)], []
    for before, row, after in zip(bounds, bounds[1:-1], bounds[2:], strict=False):
        sums = [
            (running[end] - running[start], counted[end] - counted[start])
            for start, end in ((before + 1, row), (row + 1, after))
        ]
        sums.append((running[-1] - own[row], counted[-1] - (not left_out[row])))
        if sums := [one for one in sums if one[1]]:
            found.append((row, sums))
    return found


def _find_sums(
    figures: Figures, labels: NDArray[Any], is_total: Marks, is_part: Marks, is_named: Marks, is_itself: Marks
) -> tuple[Marks, Marks]:
    """Return the further rows that are totals, and those that may be.

    A row that equals its neighbours' sum is a total if it says so or names no one. Otherwise it may be a plant.
    """
    says_so = np.isin(labels, ["total", "like_total"]) & ~is_total
    is_nameless = ~is_named & is_named.any()
    is_odd = (says_so | is_nameless | (~is_itself & is_itself.any())) & ~is_total & ~is_part
    is_sum, in_doubt = np.zeros((2, len(labels)), dtype=bool)
    # Sums of groups first, then the sum of what they leave, which may stand at either end under any name.
    for is_last_pass in (False, True):
        found = is_total | is_sum | in_doubt
        tried = is_odd & ~found
        if is_last_pass:
            tried[[0, -1]] = ~(found | is_part)[[0, -1]]
        left_out = found | is_part | (tried & (says_so | is_nameless))
        for row, sums in _sum_neighbours(figures, tried | is_total, left_out) if tried.any() else ():
            columns = np.count_nonzero(np.nan_to_num(figures[row]))
            if not (tried[row] and columns):
                continue
            rows = max((count for total, count in sums if not _differs(figures[row], total).any()), default=0)
            is_exact = any(np.allclose(np.nan_to_num(figures[row]), total, rtol=1e-6) for total, _ in sums)
            is_sum[row] = rows >= (1 if says_so[row] else 2) and (says_so[row] or is_nameless[row])
            # Round figures agree by chance, so a row with a name needs more rows or columns to speak against it.
            evidence = rows + columns + is_odd[row] + (len(f"{np.nanmax(figures[row]):.9g}".strip("0.")) > 3)
            in_doubt[row] = rows >= 2 and evidence >= 5 and (is_exact or columns > 1)
    return is_sum, (in_doubt | (says_so & ~is_itself)) & ~is_sum


def _clear_parts_of_parents(labels: NDArray[Any], codes: NDArray[Any]) -> NDArray[Any]:
    """A district with a code is a record even if it says 其中, unless the row above is a district beside it."""
    labels, above = labels.copy(), ""
    for row, code in enumerate(codes.tolist()):
        if labels[row] != "part":
            above = code or ""
        elif code and code.startswith(re.sub(r"(?<=..)(?:000|00)+$", "", above)):
            labels[row] = ""
    return labels


def _find_parts(
    figures: Figures, labels: NDArray[Any], is_total: Marks, is_itself: Marks
) -> tuple[Marks, NDArray[Any]]:
    """Return the 其中 rows that another row's figures include, and "part" for each row that may be one."""
    says_so = (labels == "part") & ~is_total
    is_part, doubts = np.zeros(len(labels), dtype=bool), np.full(len(labels), "", dtype=object)
    if not says_so.any():
        return is_part, doubts
    rows = np.arange(len(labels))
    above = find_last_marked(~says_so)
    is_within = ~(figures > figures[above] * (1 + _TOLERANCE)).any(axis=1) & np.isfinite(figures[above]).any(
        axis=1
    )
    is_of_record = says_so & ~is_total[above] & ~says_so[above]
    is_part = is_of_record & is_within
    doubts[is_of_record & ~is_within] = "part"
    # Under a total, 其中 may head the records themselves. They are parts only if the total adds up without them.
    for row, sums in _sum_neighbours(figures, is_total, is_total | says_so):
        if any(not _differs(figures[row], total).any() for total, _ in sums):
            is_part |= says_so & (above == row)
    doubts[says_so & is_total[above] & ~is_itself & is_itself.any()] = "part"
    # Only the first of several parts need say 其中.
    latest = find_last_marked(is_itself | is_total | says_so)
    doubts[is_part[latest] & (latest < rows) & is_itself[above[latest]]] = "part"
    return is_part, doubts


def _adds_up(name: str, field: Field) -> bool:
    unit = field.stored_unit
    return (
        field.type == "number"
        and unit is not None
        and any(conversion(unit, one) for one in ("t", "kg/h", "m3", "辆"))
    )


def _differs(stated: Figures, total: Figures) -> Marks:
    return np.abs(stated - total) > _TOLERANCE * np.abs(stated) + 1e-9
