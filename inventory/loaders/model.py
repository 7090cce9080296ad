"""What the loaders pass between their steps, and what they return."""

import json
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from inventory.forms.model import Form
from inventory.readers.sheet import Cells, address

Indices = NDArray[np.int64]
# Where a column's unit came from: its sheet, the project's mapping, or neither.
UnitBasis = Literal["written", "mapped", "assumed"]
# What a row says of itself: a total, a total perhaps, a part of the row above (其中), no real emission,
# in a unit of its own, or nothing.
RowLabel = Literal["total", "like_total", "part", "void", "own_unit", ""]


def find_last_marked(is_marked: NDArray[np.bool_]) -> Indices:
    """For each row, the nearest marked one at or above it, or else the first. This is how blanks are filled down."""
    return np.maximum.accumulate(np.where(is_marked, np.arange(len(is_marked)), 0))


class Place(NamedTuple):
    """Where a field's cell is. Stored as a JSON list, which in format 0001 ends at the unit."""

    column: int
    row: int  # an offset from the record's own, unless fixed
    is_fixed: bool
    unit: str | None  # that the figure is in
    header: str = ""
    unit_basis: UnitBasis = "written"

    def cell(self, row_number: int) -> str:
        return address(self.row if self.is_fixed else row_number + self.row, self.column)


Layout = dict[str, Place]


def read_layout(stored: str) -> Layout:
    return {name: Place(*place) for name, place in json.loads(stored).items()}


@dataclass(frozen=True)
class Column:
    """The raw cells of one field, one per record."""

    name: str
    cells: Cells
    row_numbers: Indices
    column_number: int
    header: str
    unit: str | None = None
    piece: str = ""  # columns of different pieces add up
    is_fixed: bool = False  # one cell, on the cover, serves every record
    unit_basis: UnitBasis = "written"
    path: tuple[str, ...] = ()  # the header's lines, with what its table's title adds
    header_cell: str = ""
    group: str = ""  # 机组1 in `机组1二氧化硫排放量`: such columns make a row of their own
    year: int | None = None  # that the header names
    row_kind: str = ""  # the pollutant whose rows fill it, in a table with a row per pollutant

    @classmethod
    def single(
        cls,
        name: str,
        cell: object,
        row_number: int,
        column_number: int,
        header: str,
        unit: str | None = None,
    ) -> "Column":
        return cls(name, np.array([cell], dtype=object), np.array([row_number]), column_number, header, unit)

    def take(self, chosen: Any) -> "Column":
        return replace(self, cells=self.cells[chosen], row_numbers=self.row_numbers[chosen])

    def repeated(self, count: int) -> "Column":
        cells, rows = self.cells.repeat(count), self.row_numbers.repeat(count)
        return replace(self, cells=cells, row_numbers=rows, is_fixed=True)


class Unread(NamedTuple):
    """A column or printed line that matches no field."""

    cell: str
    text: str
    path: tuple[str, ...] = ()  # given only if there are figures under it
    is_of_own_rows: bool = False  # as a pollutant's rows are, for which no other column can stand
    column: Column | None = None


class Problem(NamedTuple):
    """Something wrong at a cell. `record` indexes the block's records, or is None."""

    rule: str
    variant: str
    cell: str | None
    values: dict[str, Any]
    field: str | None = None
    record: int | None = None
    is_of_table: bool = False  # then it stands in each year that the table holds
    table: str | None = None  # where no record of it is stored


@dataclass
class Block:
    """Records of one table that a sheet lays out alike, not yet typed."""

    form: Form
    table: str
    row_numbers: Indices
    columns: list[Column]
    year: int | None = None
    unknown: list[Unread] = field(default_factory=list)
    is_total: NDArray[np.bool_] | None = None  # 合计 and 小计 rows: checked, not stored
    problems: list[Problem] = field(default_factory=list)  # of the table as a whole
    labels: Cells | None = None  # by row: the `RowLabel` that may make it a sum or a part of others

    def take(self, chosen: Any) -> "Block":
        return replace(
            self,
            row_numbers=self.row_numbers[chosen],
            columns=[column.take(chosen) for column in self.columns],
            is_total=None if self.is_total is None else self.is_total[chosen],
            labels=None if self.labels is None else self.labels[chosen],
        )


class TotalRows(NamedTuple):
    """What a column of emitted tonnes holds in the rows that are checked and not stored."""

    year: int
    field: str
    row_count: int
    emission_t: float


@dataclass
class Records:
    """Typed rows of one table: floats with NaN, or objects with None."""

    table: str
    sheet: str
    row_numbers: Indices
    years: Indices
    values: dict[str, NDArray[Any]]
    layouts: list[Layout]
    layout_indices: Indices
    problems: list[Problem]
    is_dated: bool = True
    totals: list[TotalRows] = field(default_factory=list)

    def cell(self, record: int, name: str) -> str:
        return self.layouts[int(self.layout_indices[record])][name].cell(self.row_numbers[record])

    def in_year(self, year: int) -> "Records":
        totals = [one._replace(year=year) for one in self.totals]
        return replace(self, years=np.full_like(self.years, year), totals=totals)


class ColumnMapping(NamedTuple):
    place: str
    header: str
    field: str | None  # None if unknown
    note: str  # the unit read, or the nearest known label


@dataclass
class SheetSummary:
    name: str
    form: str | None  # None if the sheet was skipped
    rows: int = 0
    years: list[int] = field(default_factory=list)
    columns: list[ColumnMapping] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)  # what the sheet holds that was not loaded


@dataclass
class ParsedFile:
    records: list[Records]
    sheets: list[SheetSummary]
