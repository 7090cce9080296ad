"""Hourly station files to a record per station and hour. Each distinct cell is read once."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.errors import DataError
from inventory.forms.matching import Matcher
from inventory.forms.model import Field
from inventory.language import _, join
from inventory.loaders.columns import plain_floats, problem_at, type_column
from inventory.loaders.model import Column, Layout, Place, Problem, Records
from inventory.loaders.numbers import decimal_mark
from inventory.loaders.station_fields import HOURS, PARTS
from inventory.loaders.station_units import make_problem, mend_units
from inventory.loaders.texts import as_text

_DERIVED = re.compile(r"aqi|.*_(24|8)h", re.IGNORECASE)
_NOT_MEASURED = {"station", "station_name", "measured_at", *PARTS}
_VARIANTS = {"unit.wrong_dimension": "unit", "unit.below_limit": "limit"}
Stamps = NDArray[np.datetime64]


def _typed(column: Column, field: Field, problems: list[Problem]) -> NDArray[Any]:
    """What cannot be read makes one problem for the column, at its first cell."""
    codes, cells = pd.factorize(column.cells, use_na_sentinel=False)
    distinct = replace(column, cells=cells, row_numbers=column.row_numbers[: len(cells)])
    is_number = field.type == "number"
    mark = decimal_mark(cell for cell in cells if isinstance(cell, str)) if is_number else "point"
    typed = type_column(
        distinct, field, mark, plain_floats(distinct) if is_number and mark in ("point", "mixed") else None
    )
    by_variant: dict[str, list[int]] = {}
    for problem in typed.problems:
        by_variant.setdefault(_VARIANTS.get(problem.rule, ""), []).append(problem.record or 0)
    for variant, faulty in by_variant.items():
        problems += _problem(column, np.isin(codes, faulty), "unit.station_cells", variant, unit=column.unit)
    values: NDArray[Any] = typed.values[codes]
    return values


def _problem(column: Column, is_faulty: Any, rule: str, variant: str = "", **values: Any) -> list[Problem]:
    rows = np.flatnonzero(is_faulty)
    found = [problem_at(column, row, rule, variant, count=len(rows), **values) for row in rows[:1].tolist()]
    return [one._replace(record=None) for one in found]


def _stamps(columns: Mapping[str, Column], fields: Mapping[str, Field], problems: list[Problem]) -> Stamps:
    """As written, to the hour; NaT where a row has no such time."""
    ignored: list[Problem] = []  # the rows are counted below
    if first := columns.get("measured_at"):
        codes, texts = pd.factorize(_typed(first, fields["measured_at"], ignored))
        minutes = np.array([*texts, "NaT"], dtype="datetime64[m]")[codes]
    else:
        first = columns["year"]
        year, month, day = (_typed(columns[name], PARTS[name], ignored) for name in ("year", "month", "day"))
        is_date = (
            (year % 1 + month % 1 + day % 1 == 0) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
        )
        is_date &= (year >= 1950) & (year <= 2100)
        months = np.where(is_date, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("datetime64[M]")
        days = months + np.where(is_date, day - 1, 0).astype(np.int64).astype("timedelta64[D]")
        minutes = days.astype("datetime64[m]")
        minutes[~is_date | (days.astype("datetime64[M]") != months)] = np.datetime64("NaT")
    midnights = minutes.astype("datetime64[D]")
    if "hour" in columns:
        hour = _typed(replace(columns["hour"], unit=None), PARTS["hour"], ignored)
        is_hour = (hour >= 0) & (hour <= 24) & (hour % 1 == 0)
        timed = midnights + np.where(is_hour, hour, 0).astype(np.int64).astype("timedelta64[h]")
        minutes = np.where(
            is_hour & ((minutes == midnights) | (minutes == timed)), timed, np.datetime64("NaT")
        )
        problems += _problem(columns["hour"], hour == 24, "time.station_stamp")
    elif not (minutes > midnights).any() and len(np.unique(midnights[~np.isnat(midnights)])) > 1:
        raise DataError(
            _(
                "{header} gives days but no hours. Load hourly values, or add a column `hour`.",
                header=first.header,
            )
        )
    stamps = minutes.astype("datetime64[h]")
    is_sound = (stamps == minutes) & (stamps >= np.datetime64("1950")) & (stamps < np.datetime64("2101"))
    problems += _problem(first, ~is_sound, "time.station_rows")
    return np.where(is_sound, stamps, np.datetime64("NaT"))


def hourly_records(
    columns: Mapping[str, Column], fields: Mapping[str, Field], sheet: str
) -> tuple[Records, list[str]]:
    """From a row per station and hour; with notes for the user."""
    problems: list[Problem] = []
    stamps = _stamps(columns, fields, problems)
    naming = columns.get("station") or columns["station_name"]
    stations = _typed(naming, fields[naming.name], [])
    problems += _problem(naming, pd.isna(stations), "time.station_rows", "station")
    kept = ~np.isnat(stamps) & ~pd.isna(stations)
    measured = {name: column for name, column in columns.items() if name not in _NOT_MEASURED}
    values = {name: _typed(column, fields[name], problems)[kept] for name, column in measured.items()}
    layout: Layout = {
        name: Place(column.column_number, 0, False, column.unit or fields[name].unit)
        for name, column in {
            "station": naming,
            "measured_at": columns.get("measured_at") or columns["year"],
            **measured,
        }.items()
    }
    rows, indices = naming.row_numbers[kept], np.zeros(kept.sum(), dtype=np.int64)
    records = Records(
        HOURS, sheet, rows, indices, {"station": stations[kept], **values}, [layout], indices, problems
    )
    return _finished(records, stamps[kept], with_unit={name for name, one in columns.items() if one.unit})


def national_records(
    leading: list[Column], stations: list[Column], matcher: Matcher, sheet: str
) -> tuple[Records, list[str]]:
    """From a row per hour and pollutant. A record's row is its hour's first, and its layout leads to the others."""
    date, hour, kind = leading
    problems: list[Problem] = []
    stamps = _stamps({"measured_at": date, "hour": hour}, matcher.fields, problems)
    kinds, labels = pd.factorize(kind.cells)
    read, derived = {}, []
    for code, label in enumerate(map(as_text, labels)):
        if _DERIVED.fullmatch(label):
            derived.append(label)
        elif (match := matcher.label(label)) and match.names[0] not in _NOT_MEASURED:
            read[code] = match
        else:
            problems += _problem(kind, kinds == code, "time.station_rows", "type")
    rows = pd.DataFrame({"stamp": stamps.astype("datetime64[s]"), "kind": kinds})
    rows = rows[rows["kind"].isin(list(read)) & rows["stamp"].notna()]
    rows["name"] = rows["kind"].map({code: match.names[0] for code, match in read.items()})
    rows["repeat"] = rows.groupby(["stamp", "name"]).cumcount()
    # Per hour and label, the position of its row, or -1.
    grid = rows.reset_index().pivot(index=["stamp", "repeat"], columns="kind", values="index")
    positions = grid.fillna(-1).to_numpy(np.int64)
    matches = [read[int(code)] for code in grid.columns]
    for column in stations:
        if not column.header:
            problems += _problem(column, column.cells != "", "time.station_rows", "station")
    stations = [column for column in stations if column.header]
    if not matches or not stations:
        raise _no_hours(problems)
    first_rows = date.row_numbers[grid.min(axis=1).to_numpy(np.int64)]
    offsets = np.where(positions < 0, -1, date.row_numbers[positions] - first_rows[:, None])
    patterns, pattern_of_hour = np.unique(offsets, axis=0, return_inverse=True)

    values: dict[str, NDArray[Any]] = {}
    for match, own in zip(matches, positions.T, strict=True):
        name, has_row = match.names[0], own >= 0
        field = matcher.fields[name]
        blank = np.full(len(stations) * len(grid), np.nan if field.is_numeric else None)
        table = values.setdefault(name, blank).reshape(len(stations), -1)
        for index, column in enumerate(stations):
            cells = replace(column.take(own[has_row]), name=name, unit=match.unit)
            table[index, has_row] = _typed(cells, field, problems)
    kept = ~np.all([pd.isna(column) for column in values.values()], axis=0)
    station_of, hour_of = np.divmod(np.flatnonzero(kept), len(grid))
    used, indices = np.unique(
        station_of * len(patterns) + pattern_of_hour.ravel()[hour_of], return_inverse=True
    )

    def layout(column: Column, pattern: list[int]) -> Layout:
        return {
            "station": Place(column.column_number, int(column.row_numbers[0]) - 1, True, None),
            "measured_at": Place(date.column_number, 0, False, None),
        } | {
            match.names[0]: Place(
                column.column_number,
                offset,
                False,
                match.unit or matcher.fields[match.names[0]].unit,
            )
            for match, offset in zip(matches, pattern, strict=True)
            if offset >= 0
        }

    layouts = [layout(stations[one // len(patterns)], patterns[one % len(patterns)].tolist()) for one in used]
    codes = np.array([column.header for column in stations], dtype=object)
    values = {"station": codes[station_of]} | {name: column[kept] for name, column in values.items()}
    records, notes = _finished(
        Records(HOURS, sheet, first_rows[hour_of], indices, values, layouts, indices, problems),
        grid.index.get_level_values("stamp").to_numpy()[hour_of],
        with_unit={match.names[0] for match in matches if match.unit},
    )
    if derived:
        notes.append(_("skipped as derived: the rows of {derived}", derived=join(", ", derived)))
    return records, notes


def _no_hours(problems: list[Problem]) -> DataError:
    where = (
        _(" See {cell}: {text}.", cell=problems[0].cell, text=problems[0].values["text"]) if problems else ""
    )
    return DataError(
        _(
            "no row has a station, a whole hour and a value.{where} Write times as 2019-01-31 08:00.",
            where=where,
        )
    )


def _finished(records: Records, stamps: Stamps, *, with_unit: set[str]) -> tuple[Records, list[str]]:
    if not len(stamps):
        raise _no_hours(records.problems)
    hours, hour_of = np.unique(stamps.astype("datetime64[m]"), return_inverse=True)
    records.values["measured_at"] = np.char.replace(hours.astype(str), "T", " ").astype(object)[hour_of]
    records.years = hours.astype("datetime64[Y]").astype(np.int64)[hour_of] + 1970
    stations = pd.factorize(records.values["station"])[0]
    is_repeat = pd.Index(stations * len(hours) + hour_of).duplicated()
    if is_repeat.any():
        records.problems.append(make_problem(records, is_repeat, "measured_at", "id.station_hour"))
    notes = mend_units(records, stations, with_unit)
    left_out = sum(one.values["count"] for one in records.problems if one.rule == "time.station_rows")
    return records, notes + (
        [_("{left_out:,} rows were left out; `validate` says why", left_out=left_out)] if left_out else []
    )
