"""Writes tables as CSV or xlsx so that a spreadsheet never runs a user's text as a formula."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from math import isinf
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from inventory.errors import UsageError
from inventory.language import _

if TYPE_CHECKING:
    from openpyxl.cell import Cell

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TITLES = re.compile(r"[\\/*?:\[\]\t\r\n]|^'|'$")
_CSV_CHUNK_ROWS = 50_000
_MAX_TITLE_LENGTH = 31
_MAX_SHEET_ROWS = 1_048_576

CellValue = str | bool | int | float | Decimal | date | time | None


def write_csv(frame: pd.DataFrame, target: Path | str | IO[str]) -> None:
    starts = range(0, max(len(frame), 1), _CSV_CHUNK_ROWS)
    write_csv_parts((frame.iloc[start : start + _CSV_CHUNK_ROWS] for start in starts), target)


def write_csv_parts(frames: Iterable[pd.DataFrame], target: Path | str | IO[str]) -> None:
    """A file starts with a byte-order mark, without which Excel misreads Chinese; a stream does not."""
    if isinstance(target, Path | str):
        with Path(target).open("w", encoding="utf-8-sig", newline="") as stream:
            write_csv_parts(frames, stream)
        return
    # Told that lines end in CR LF, the writer quotes text holding either; a bare CR would start a new row.
    writer = csv.writer(_LineFeedEndings(target), lineterminator="\r\n")
    for number, frame in enumerate(frames):
        if number == 0:
            writer.writerow([_csv_value(str(column)) for column in frame.columns])
        writer.writerows(zip(*(_csv_values(column) for _name, column in frame.items()), strict=True))


def gather_sheet(frames: Iterable[pd.DataFrame], title: str) -> pd.DataFrame:
    """Join the parts, but stop as soon as they are too many for a worksheet."""
    parts = []
    for frame in frames:
        parts.append(frame)
        check_fits_sheet(sum(map(len, parts)), title)
    return parts[0] if len(parts) == 1 else pd.concat([one.astype(object) for one in parts])


def write_xlsx(sheets: Mapping[str, pd.DataFrame], target: Path | str | IO[bytes]) -> None:
    from openpyxl import Workbook  # slow to import, and CSV does without
    from openpyxl.cell import WriteOnlyCell

    for title, frame in sheets.items():
        check_fits_sheet(len(frame), title)
    workbook = Workbook(write_only=True)
    for title, frame in sheets.items():
        sheet = workbook.create_sheet(sheet_title(title, workbook.sheetnames))
        sheet.freeze_panes = "A2"
        for row in _header_and_rows(frame):
            sheet.append(
                [put_cell(WriteOnlyCell(sheet), v) if isinstance(v, str) else _cell_value(v) for v in row]
            )
    workbook.save(target)


def put_cell(cell: "Cell", value: object) -> "Cell":
    """Fills a cell. Text stays text, whatever it starts with."""
    content = _cell_value(value)
    cell.value = content
    if isinstance(content, str):
        cell.data_type = "s"
    return cell


def sheet_title(wanted: str, taken: Iterable[str] = ()) -> str:
    """The nearest title that Excel accepts and the workbook does not have yet."""
    base = _NOT_IN_TITLES.sub("_", _NOT_IN_XML.sub("_", wanted)[:_MAX_TITLE_LENGTH]) or "Sheet"
    used = {title.casefold() for title in taken}
    title, copy = base, 1
    while title.casefold() in used:
        copy += 1
        suffix = f" ({copy})"
        title = base[: _MAX_TITLE_LENGTH - len(suffix)] + suffix
    return title


def check_fits_sheet(row_count: int, title: str) -> None:
    if row_count >= _MAX_SHEET_ROWS:
        raise UsageError(
            _(
                "{title} has more than the {most:,} rows that a worksheet holds. Write it as CSV.",
                title=title,
                most=_MAX_SHEET_ROWS - 1,
            )
        )


class _LineFeedEndings:
    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream

    def write(self, row: str) -> int:
        return self._stream.write(row.removesuffix("\r\n") + "\n")


def _header_and_rows(frame: pd.DataFrame) -> Iterator[Iterable[Any]]:
    yield [str(column) for column in frame.columns]
    yield from frame.astype(object).where(frame.notna(), None).to_numpy()


def _csv_values(column: pd.Series) -> Iterable[object]:
    values = column.astype(object).where(column.notna(), None).tolist()
    return values if pd.api.types.is_numeric_dtype(column) else map(_csv_value, values)


def _csv_value(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value


def _cell_value(value: Any) -> CellValue:
    if isinstance(value, np.number | np.bool_):
        value = value.item()
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, float):
        # A worksheet has no infinity, and openpyxl would leave the cell empty.
        return str(value) if isinf(value) else None if value != value else value
    if isinstance(value, datetime | time) and value.tzinfo:
        return value.isoformat()
    if isinstance(value, int | Decimal | date | time):
        return value
    return _NOT_IN_XML.sub("\ufffd", str(value))
