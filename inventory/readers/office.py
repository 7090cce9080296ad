"""What xlsx and xlsb share: the parts of the zip, and values read by calamine."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import chain
from typing import Any
from xml.etree import ElementTree

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from inventory.readers.grid import blank_spaces, damaged, placed_sheet
from inventory.readers.looks import Look
from inventory.readers.sheet import Merge, Sheet

Place = tuple[int, int]
Meanwhile = Callable[[], object] | None  # work that the caller can do while a sheet is parsed


@dataclass
class Notes:
    """What calamine does not tell about a sheet, by row and column from 0."""

    looks: dict[Place, Look] = field(default_factory=dict)
    texts: dict[Place, str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)
    # The true places of the rows and columns that calamine sees.
    rows: Sequence[int] = ()
    columns: Sequence[int] = ()


def parts_by_name(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    return {part.filename.lower().replace("\\", "/"): part for part in archive.infolist()}


def parse_xml(data: bytes) -> ElementTree.Element:
    if b"<!ENTITY" in data:
        raise damaged()
    return ElementTree.fromstring(data)


def targets_by_id(relationships: bytes) -> dict[str, str]:
    targets = {link.attrib["Id"]: link.attrib["Target"].lower() for link in parse_xml(relationships)}
    return {
        key: target if target.startswith("xl/") else posixpath.normpath(posixpath.join("/xl", target))[1:]
        for key, target in targets.items()
    }


def read_values(data: bytes, notes: dict[str, Notes], meanwhile: Meanwhile = None) -> list[Sheet]:
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            _sheet(
                _rows(book, one.name, meanwhile),
                one.name,
                notes[one.name],
                hidden=one.visible != SheetVisibleEnum.Visible,
            )
            for one in book.sheets_metadata
            if one.name in notes
        ]
    except BaseException as error:
        # A Rust panic is not an Exception, and its class cannot be imported.
        if isinstance(error, CalamineError) or type(error).__name__ == "PanicException":
            raise damaged() from None
        raise


def _rows(book: CalamineWorkbook, name: str, meanwhile: Meanwhile) -> list[list[Any]]:
    if meanwhile is None:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    with ThreadPoolExecutor(1) as thread:  # calamine releases the interpreter's lock while it parses
        parsing = thread.submit(book.get_sheet_by_name, name)
        meanwhile()
    return parsing.result().to_python(skip_empty_area=False)


def _sheet(written: list[list[Any]], name: str, notes: Notes, *, hidden: bool) -> Sheet:
    values = blank_spaces(written)
    height, width = len(values), len(values[0]) if values else 0
    cells = np.fromiter(chain.from_iterable(values), object, height * width).reshape(height, width)
    if notes.texts:
        last_row, last_column = np.max(list(notes.texts), axis=0)
        if last_row >= height or last_column >= width:
            larger = np.full((max(height, last_row + 1), max(width, last_column + 1)), "", object)
            larger[:height, :width] = cells
            cells = larger
        for place, text in notes.texts.items():
            cells[place] = text
    for (row, column), look in notes.looks.items():
        if row < cells.shape[0] and column < cells.shape[1]:
            cells[row, column] = look.apply(cells[row, column])
    rows, columns = notes.rows[: cells.shape[0]], notes.columns[: cells.shape[1]]
    return placed_sheet(name, cells, rows, columns, notes.merges, notes.hidden_rows, hidden=hidden)
