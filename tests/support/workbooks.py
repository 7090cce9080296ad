"""Workbooks from rows of cells."""

import io
import math
import re
import zipfile
from functools import cache
from xml.sax.saxutils import escape

from openpyxl import Workbook
from openpyxl.utils import get_column_letter


def workbook(sheets, merges=()):
    book = Workbook()
    book.remove(book.active)
    for title, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cells in merges:
            sheet.merge_cells(cells)
    return book


def xlsx_bytes(sheets, merges=()):
    """Plain cells are set into a blank workbook, which is five times as quick as having openpyxl save them."""
    sheets = sheets if isinstance(sheets, dict) else {"Sheet1": sheets}
    sheets, buffer = {title: list(rows) for title, rows in sheets.items()}, io.BytesIO()
    if merges or not all(map(_is_plain, sheets.values())):
        workbook(sheets, merges).save(buffer)
        return buffer.getvalue()
    parts = dict(_read_blank_parts(*sheets))
    for number, rows in enumerate(sheets.values(), 1):
        cells = "".join(_write_row(row, at) for at, row in enumerate(rows, 1) if row)
        last = f"{get_column_letter(max([1, *map(len, rows)]))}{len(rows) or 1}"
        blank = parts[name := f"xl/worksheets/sheet{number}.xml"]
        parts[name] = re.sub(
            "<sheetData ?/>|<sheetData></sheetData>", "\0", blank.replace("A1:A1", f"A1:{last}")
        )
        parts[name] = parts[name].replace("\0", f"<sheetData>{cells}</sheetData>")
    with zipfile.ZipFile(buffer, "w") as book:
        for name, text in parts.items():
            book.writestr(zipfile.ZipInfo(name), text)
    return buffer.getvalue()


@cache
def _read_blank_parts(*titles):
    workbook({title: [] for title in titles}).save(buffer := io.BytesIO())
    with zipfile.ZipFile(buffer) as book:
        return {name: book.read(name).decode() for name in book.namelist()}


def _is_plain(rows):
    """No formulas, errors, dates or blanks of white space."""
    return all(isinstance(row, list | tuple) for row in rows) and all(
        cell is None
        or (type(cell) in (int, float) and math.isfinite(cell))
        or (type(cell) is str and re.fullmatch(r"[^=#\s](.*\S)?", cell) and cell.isprintable())
        for row in rows
        for cell in row
    )


def _write_row(row, number):
    cells = (
        f'<c r="{get_column_letter(at)}{number}" '
        + (
            f't="inlineStr"><is><t>{escape(cell)}</t></is>'
            if isinstance(cell, str)
            else f't="n"><v>{cell:.16g}</v>'
        )
        + "</c>"
        for at, cell in enumerate(row, 1)
        if cell is not None
    )
    return f'<row r="{number}">{"".join(cells)}</row>'
