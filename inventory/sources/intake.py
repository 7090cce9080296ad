"""The fate of every emitted tonne in the sheets. Each is summed from its cells, and none is a remainder of the rest."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    choose,
    choose_first,
    count_rows,
    first_given,
    is_given,
    is_in,
    map_texts,
    mark_texts,
    repeat,
    stack_rows,
    sum_by_key,
    take_rows,
    to_frame,
)
from inventory.errors import DataError
from inventory.findings.model import find_where
from inventory.frames import FrameSchema
from inventory.language import _
from inventory.loaders.unread import UNREAD_TONNES
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD
from inventory.records.cells import CELL
from inventory.records.current import BASE_TABLE
from inventory.records.locate import find_giving_rows, read_origins
from inventory.records.year import ReportedYear
from inventory.sources.areas.totals import NOT_CLASSES
from inventory.sources.model import DERIVED, EMISSIONS

FATES = (
    "counted",
    "computed",
    "divides",
    "subtotal",
    "replaced",
    "duplicate",
    "corrected",
    "left_out",
    "unread",
)
LEFT_OUT = "balance.left_out"
_LINES = FrameSchema("intake", "file sheet table_name pollutant fate", "rows emission_t derived_t")
_UNREAD_CELL_RULES = ["unit.unreadable", "unit.wrong_dimension", "id.repeated_column"]
_NOISE = 1e-9


@np.errstate(all="ignore")
def account_for_cells(year: ReportedYear, inventory: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the year's rows of v_intake, and an error for each cell whose tonnes are lost without a finding.

    `inventory` has the columns of `Inventory.emissions`.
    """
    cells = year.cells | {"rows": np.ones(count_rows(year.cells))}
    is_in_force, has_tonnes = ~is_given(cells["fate"]), is_given(cells["current_t"])
    is_corrected = is_in_force & _mark_corrected(cells, year)
    is_out = ~is_in_force | ~(has_tonnes | is_corrected)
    counting, emissions = _number_pairs(take_rows(cells, is_in_force & has_tonnes), EMISSIONS.read(inventory))
    is_derived = mark_texts(lambda basis: basis.startswith(DERIVED), emissions["basis"])
    stated, derived = take_rows(emissions, ~is_derived), take_rows(emissions, is_derived)
    derived |= {"row_id": find_giving_rows(derived, year.stored), "derived_t": derived["emission_t"]}
    used_t, computed = _trace_emissions(counting, stated, year)
    rest_t = counting["current_t"] - first_given(used_t, 0)
    rest = counting | {"emission_t": rest_t, "fate": _find_fate_of_rest(counting, used_t, stated, year)}
    rest = take_rows(rest, ~is_given(used_t) | (np.abs(rest_t) > _NOISE * np.abs(counting["current_t"])))
    change_t = first_given(cells["reported_t"], 0) - first_given(cells["current_t"], 0)
    lines = [
        _list_lines(cells, is_out, cells["reported_t"], first_given(cells["fate"], "replaced")),
        _list_lines(cells, is_corrected, change_t, "corrected"),
        _list_lines(counting, is_given(used_t), used_t, "counted"),
        rest,
        *(_list_computed(one, year) for one in (computed, derived)),
        *_list_unstored(year),
    ]
    intake = _sum_lines(lines, year)
    _check_intake(intake, emissions)
    return to_frame(intake), _find_lost_tonnes(rest, year)


def _keep_line_columns(cells: Columns) -> Columns:
    return {name: values for name, values in cells.items() if name in _LINES.types}


def _list_lines(cells: Columns, is_chosen: Array, emission_t: Array, fate: Array | str) -> Columns:
    return take_rows(
        _keep_line_columns(cells) | {"emission_t": emission_t, "fate": choose(is_chosen, fate)}, is_chosen
    )


def _sum_lines(parts: list[Columns], year: ReportedYear) -> Columns:
    """Cells without a figure are summed apart, so that they can be counted."""
    lines = stack_rows([_LINES.read(pd.DataFrame()), *map(_keep_line_columns, parts)])
    lines["form"] = map_texts(
        lambda name: year.reported.catalog.form_of_table[name].name, lines["table_name"]
    )
    keys = {name: lines[name] for name in ("file", "sheet", "form", "pollutant", "fate")}
    alike = Groups.by(*keys.values(), is_given(lines["emission_t"]), in_order=True)
    sums = {name: alike.sum(lines[name]) for name in ("rows", "emission_t", "derived_t")}
    return take_rows(keys, alike.find_first()) | sums | {"rows": sums["rows"].astype(np.int64)}


def _find_lost_tonnes(rest: Columns, year: ReportedYear) -> pd.DataFrame:
    is_lost = (rest["fate"] == "left_out") & (rest["emission_t"] != 0)
    names = repeat("", len(is_lost))
    for at in np.flatnonzero(is_lost):
        names[at] = year.reported.tables[rest["table_name"][at]]["source_name"][int(rest["counting_id"][at])]
    rows = rest | {"source_name": names}
    return find_where(is_lost, LEFT_OUT, rows, rest["table_name"], rest["field"], tonnes=rest["emission_t"])


def _number_pairs(cells: Columns, emissions: Columns) -> tuple[Columns, Columns]:
    """Add `pair`, a number for each subject and pollutant, which is quicker to match than two texts."""
    subject, _subjects = pd.factorize(np.append(cells["subject_id"], emissions["subject_id"]))
    pollutant, codes = pd.factorize(np.append(cells["pollutant"], emissions["pollutant"]))
    of_cells, of_emissions = np.split(subject * len(codes) + pollutant, [count_rows(cells)])
    return cells | {"pair": of_cells}, emissions | {"pair": of_emissions}


def _mark_corrected(cells: Columns, year: ReportedYear) -> Array:
    is_corrected = np.isin(cells["row_id"], [row_id for _table, row_id, _field in year.overlay.cells])
    places = zip(*(cells[name][is_corrected] for name in CELL), strict=True)
    is_corrected[is_corrected] = [place in year.overlay.cells for place in places]
    return is_corrected


def _trace_emissions(cells: Columns, emissions: Columns, year: ReportedYear) -> tuple[Array, Columns]:
    """Return the tonnes that count from each cell, blank where none do, and the emissions that stand in no cell."""
    pair, current_t = cells["pair"], cells["current_t"]
    sum_t = sum_by_key(emissions["emission_t"], emissions["pair"], pair)
    # Where a plant's tonnes are its 基101's, the other forms only divide them.
    is_total = (cells["table_name"] == BASE_TABLE) & np.isclose(sum_t, current_t, rtol=_NOISE, atol=0)
    others = take_rows(emissions, ~is_in(emissions["pair"], pair[is_total]))
    carrying = cells | {"row_id": cells["counting_id"]}
    place = Groups.by(*(np.append(carrying[name], others[name]) for name in CELL)).number
    of_cells, of_others = np.split(place, [len(pair)])
    used_t = choose(is_total, current_t, sum_by_key(others["emission_t"], of_others, of_cells))
    # A district's vehicles with no total are the sum of their classes, and point to the first.
    for at in np.flatnonzero(mark_texts(lambda basis: basis.startswith("sum of classes"), others["basis"])):
        rows = year.reported.tables[others["table_name"][at]]
        classes = rows.index[~rows["vehicle_class"].isin(NOT_CLASSES)]
        is_own = (pair == others["pair"][at]) & np.isin(cells["counting_id"], classes)
        own_t = current_t[is_own]
        used_t[is_own] = own_t * (np.nansum(used_t[is_own]) / own_t.sum() if own_t.sum() else 1)
    return used_t, take_rows(others, ~is_in(of_others, of_cells))


def _list_computed(computed: Columns, year: ReportedYear) -> Columns:
    """Return emissions that stand in no cell, under the sheet of the figures that they rest on."""
    count = count_rows(computed)
    places = read_origins(computed, year.stored, ["file", "sheet"])
    return computed | places | {"fate": repeat("computed", count), "rows": np.ones(count)}


def _find_fate_of_rest(cells: Columns, used_t: Array, emissions: Columns, year: ReportedYear) -> Array:
    """Return what became of the tonnes that do not count from each cell."""
    pairs, forms = cells["pair"], year.reported.catalog.form_of_table
    is_of_district = map_texts(lambda name: forms[name].subject, cells["table_name"]) == "district"
    less_roads = emissions["pair"][
        mark_texts(lambda basis: basis.endswith("less major roads"), emissions["basis"])
    ]
    return choose_first(
        (is_given(used_t) & is_in(pairs, less_roads) & is_of_district, "replaced"),
        (is_of_district, "subtotal"),
        (~is_in(pairs, emissions["pair"]), "left_out"),
        (cells["table_name"] != BASE_TABLE, "divides"),
        otherwise="replaced",
    )


def _list_unstored(year: ReportedYear) -> Iterator[Columns]:
    """Yield the tonnes that the loaders met and did not store: rows of totals, and what they could not read."""
    fields = year.reported.catalog.tables
    totals, problems = year.stored.total_rows, year.stored.problems
    if len(totals):
        pollutants = [
            fields[table][name].emits or "" for table, name in totals[["table_name", "field"]].to_numpy()
        ]
        yield _LINES.read(totals.assign(pollutant=pollutants, fate="subtotal", rows=totals["row_count"]))
    unread = []
    is_unread = problems["rule"].array.isin([UNREAD_TONNES, *_UNREAD_CELL_RULES])
    for one in problems[is_unread].to_dict("records") if is_unread.any() else ():
        table, name = one["table_name"], one["field"]
        pollutant = POLLUTANT_OF_MASS_FIELD.get(name) or getattr(
            fields.get(table, {}).get(name), "emits", None
        )
        if pollutant and _is_missed(year, table, one["row_id"], name):
            figures = {"rows": one["values"].get("rows", 1), "emission_t": one["values"].get("tonnes")}
            unread.append(one | figures | {"pollutant": pollutant, "fate": "unread"})
    yield _LINES.read(pd.DataFrame(unread))


def _is_missed(year: ReportedYear, table: str, row_id: Any, name: str) -> bool:
    """Whether what could not be read would count: it is not corrected, and its row has not given way."""
    if pd.isna(row_id):
        return True
    counts = row_id in year.reported.tables[table].index or row_id in year.stored.lenders.values()
    return counts and (table, row_id, name) not in year.overlay.cells


def _check_intake(intake: Columns, emissions: Columns) -> None:
    taken = take_rows(intake, np.isin(intake["fate"], FATES[:2]))
    pollutants = np.append(emissions["pollutant"], taken["pollutant"])
    by_pollutant = Groups.by(pollutants)
    gap_t = np.abs(by_pollutant.sum(np.append(emissions["emission_t"], -taken["emission_t"]), 0))
    size_t = by_pollutant.sum(np.append(np.abs(emissions["emission_t"]), np.zeros(count_rows(taken))), 0)
    for at in np.flatnonzero(gap_t > 10 * _NOISE * (1 + size_t)):
        raise DataError(
            _(
                "The intake and the inventory differ by {gap_t:g} t of {pollutant}, so nothing was stored. "
                "This is a fault in the program; please report it.",
                gap_t=gap_t[at],
                pollutant=by_pollutant.first(pollutants)[at],
            )
        )
