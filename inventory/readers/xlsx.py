"""xlsx and xlsm. calamine reads the values; one scan of the bytes finds what it would hide.

calamine also sets aside the whole rectangle around a sheet's cells, and ends the process if it cannot.
So a sheet that is mostly blank, or whose cells do not state their places, is first rewritten without gaps.
"""

import html
import io
import re
import shutil
import zipfile
from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from inventory.readers import limits
from inventory.readers.grid import (
    Tally,
    damaged,
    is_mostly_blank,
)
from inventory.readers.office import (
    Meanwhile,
    Notes,
    Place,
    parse_xml,
    parts_by_name,
    read_values,
    targets_by_id,
)
from inventory.readers.sheet import Merge, Sheet, address
from inventory.readers.xlsx_styles import Shared, read_marked_text, read_shared

_CHUNK_BYTES = limits.MIB // 2
_LONGEST_ROW_BYTES = 64 * limits.MIB
_CELL = re.compile(rb"<c\b([^>]*?)(?:/>|>(.*?)</c>)", re.DOTALL)
_ROW_OR_CELL = re.compile(rb"<row\b([^>]*)>|" + _CELL.pattern, re.DOTALL)
_PREFIX = re.compile(rb"(</?)\w+:")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']\$?([A-Za-z]*)\$?(\d+)["']""")
_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_TYPE = re.compile(rb"""\st=["'](\w+)""")
_VALUE = re.compile(rb"<v\b[^>/]*>([^<]+)")
_FORMULA = re.compile(rb"<f\b[^>]*?(?:/>|>([^<]*))")
_ERROR = re.compile(rb"""t=["']e["']""")
_NO_RESULT = re.compile(rb"<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)(?!<v>(?!0(?:\.0)?<)[^<])")  # or zero
_OTHER_RESULT = re.compile(rb"f(?: [^>]*/)?><(?:\w+:)?v>(?!0(?:\.0)?<)[^<]")
_RUN = re.compile(rb"<rPr")
_HIDDEN_ROW = re.compile(rb"""row\s(?=[^>]*\bhidden=["'][1t])[^>]*?\br=["'](\d+)""")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)""")


def read_xlsx(data: bytes, archive: zipfile.ZipFile, meanwhile: Meanwhile) -> list[Sheet]:
    parts = parts_by_name(archive)
    shared = read_shared(archive)
    targets = targets_by_id(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    tally, notes, rewritten = Tally(), {}, {}
    for sheet in parse_xml(archive.read(parts["xl/workbook.xml"])).iterfind("{*}sheets/{*}sheet"):
        target = targets.get(next((value for key, value in sheet.items() if key.endswith("}id")), ""))
        if target is None or re.search("chartsheets/|dialogsheets/|macrosheets/", target):
            continue
        part = parts[target]
        found = _scan(archive, part, shared, tally)
        if found is None:
            found = rewritten[part.filename] = _survey(archive, part, shared, tally)
        notes[sheet.attrib["name"]] = found
    return read_values(_without_gaps(archive, rewritten) if rewritten else data, notes, meanwhile)


def _chunks(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """The sheet's XML, cut between rows."""
    rest = b""
    with archive.open(part) as stream:
        while more := stream.read(_CHUNK_BYTES):
            rest += more
            new = max(len(rest) - len(more) - len(b"</row>"), 0)
            end = max(rest.rfind(b"</row>", new), 0) or rest.rfind(b"<", 0, max(rest.rfind(b":row>", new), 0))
            if end > 0:
                yield rest[:end]
                rest = rest[end:]
            elif len(rest) > _LONGEST_ROW_BYTES:
                raise limits.too_long_cell(part.filename)
    if not re.search(rb"worksheet\s*>|<(\w+:)?worksheet[^>]*/>", rest):
        raise damaged()
    yield rest


def _scan(archive: zipfile.ZipFile, part: zipfile.ZipInfo, shared: Shared, tally: Tally) -> Notes | None:
    """None if the sheet has to be rewritten."""
    if 0 in shared.looks:
        return None
    styled = re.compile(rb"""s=["'](?:%b)["']""" % b"|".join(b"%d" % style for style in shared.looks))
    marked = re.compile(rb"""t=["']s["'][^>]*><v>(?:%b)<""" % b"|".join(b"%d" % at for at in shared.strings))
    notes, count, height, width = Notes(), 0, 0, 0
    doubts_zeros = cache(partial(_doubts_zeros, archive, part, shared))
    for chunk in _chunks(archive, part):
        if (extent := _extent(chunk)) is None:
            return None
        cells, rows, columns, letters = extent
        count, height, width = count + cells, max(height, rows), max(width, columns)
        limits.check_cells(tally.cells + count)
        searches = (
            (styled, shared.looks),
            (marked, shared.strings),
            (_RUN, b"<rPr" in chunk),
            (_ERROR, "e" in letters),
            (_NO_RESULT, "f" in letters),
        )
        for pattern in (pattern for pattern, is_needed in searches if is_needed):
            for hit in pattern.finditer(chunk):
                cell = _CELL.match(chunk, max(chunk.rfind(b"<c ", 0, hit.start()), 0))
                if cell and cell.end() >= hit.end() and (reference := _REFERENCE.search(cell[1])):
                    place = int(reference[2]) - 1, _column(reference[1])
                    _note(notes, place, cell[1], cell[2], shared, doubts_zeros)
        notes.hidden_rows += _find_hidden_rows(chunk)
        if "m" in letters:
            notes.merges += _merges(chunk)
    if not count or is_mostly_blank(height * width, count):
        return None
    tally.add(height * width)
    notes.rows, notes.columns = range(height), range(width)
    return notes


def _extent(chunk: bytes) -> tuple[int, int, int, str] | None:
    """The number of cells, the last row and column, and which of errors, formulas and merges may be there.

    None unless every cell starts as <c r="A1". On arrays, since a pattern would double the time of a load.
    """
    codes = np.frombuffer(chunk + bytes(24), np.uint8)
    tags = np.flatnonzero(codes == ord("<"))
    initials = codes[1:].take(tags)
    letters = "".join(letter for letter in "fm" if (initials == ord(letter)).any())
    quoted_e = np.flatnonzero(codes == ord("e"))
    if ((codes.take(quoted_e - 2) == ord("=")) & (codes[1:].take(quoted_e) <= ord("'"))).any():
        letters += "e"
    starts = tags[initials == ord("c")]
    starts = starts[codes[2:].take(starts) < ord("A")]  # Not <col> and the like.
    if not len(starts):
        return 0, 0, 0, letters
    if not all((codes[at:].take(starts) == code).all() for at, code in enumerate(b' r="', 2)):
        return None
    rows, columns = np.zeros((2, len(starts)), np.int32)
    inside = np.ones(len(starts), bool)
    for at in range(6, 17):
        code = codes[at:].take(starts)
        inside &= code != ord('"')
        if not inside.any():
            return len(starts), int(rows.max()), int(columns.max()), letters
        is_letter, is_digit = inside & (code - ord("A") < 26), inside & (code - ord("0") < 10)
        if (inside != (is_letter | is_digit)).any() or (at > 8 and is_letter.any()):
            break
        columns = np.where(is_letter, columns * 26 + (code - ord("@")), columns)
        rows = np.where(is_digit, rows * 10 + (code - ord("0")), rows)
    return None


def _doubts_zeros(archive: zipfile.ZipFile, part: zipfile.ZipInfo, shared: Shared) -> bool:
    """Whether the sheet's formulas were saved with a 0 in place of their results, as scripts do."""
    return shared.awaits_calculation or not (
        shared.is_calculated or any(map(_OTHER_RESULT.search, _chunks(archive, part)))
    )


def _note(
    notes: Notes,
    place: Place,
    attributes: bytes,
    body: bytes | None,
    shared: Shared,
    doubts_zeros: Callable[[], bool],
) -> None:
    if not body:
        return
    kind = stated[1] if (stated := _TYPE.search(attributes)) else b"n"
    value = found[1] if (found := _VALUE.search(body)) else b""
    if shared.looks and (
        look := shared.looks.get(int(style[1]) if (style := _STYLE.search(attributes)) else 0)
    ):
        notes.looks[place] = look
    if kind == b"e" and value:
        notes.texts[place] = value.decode()
    elif kind == b"s" and value and int(value) in shared.strings:
        notes.texts[place] = shared.strings[int(value)]
    elif b"<is" in body:
        if (text := read_marked_text(body)) is not None:
            notes.texts[place] = text
    elif formula := _FORMULA.search(body):
        is_unsaved = not value and not (kind == b"str" and b"<v" in body)
        if is_unsaved or (value in (b"0", b"0.0") and kind != b"b" and doubts_zeros()):
            notes.texts[place] = "=" + html.unescape((formula[1] or b"").decode() or "(shared formula)")


def _find_hidden_rows(chunk: bytes) -> list[int]:
    return [int(row) - 1 for row in _HIDDEN_ROW.findall(chunk)] if b"hidden" in chunk else []


def _merges(chunk: bytes) -> list[Merge]:
    """calamine would tell these, but not for a sheet that was rewritten without its gaps."""
    return [
        Merge(int(top) - 1, _column(left), int(bottom) - 1, _column(right))
        for left, top, right, bottom in _MERGE.findall(chunk)
    ]


@cache
def _column(letters: bytes) -> int:
    return sum((code - ord("@")) * 26**power for power, code in enumerate(letters.upper()[::-1])) - 1


def _filled_cells(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[tuple[Place, bytes, bytes]]:
    row = column = -1
    for chunk in _chunks(archive, part):
        for match in _ROW_OR_CELL.finditer(_PREFIX.sub(rb"\1", chunk)):
            row_attributes, attributes, body = match.groups()
            reference = _REFERENCE.search(row_attributes or attributes or b"")
            if row_attributes is not None:
                row, column = int(reference[2]) - 1 if reference else row + 1, -1
                continue
            row, column = (int(reference[2]) - 1, _column(reference[1])) if reference else (row, column + 1)
            if body:
                yield (row, column), attributes, body


def _survey(archive: zipfile.ZipFile, part: zipfile.ZipInfo, shared: Shared, tally: Tally) -> Notes:
    """Notes on the sheet as it will be without its gaps."""
    notes, rows, columns = Notes(), set(), set()
    doubts_zeros = cache(partial(_doubts_zeros, archive, part, shared))
    for place, attributes, body in _filled_cells(archive, part):
        rows.add(place[0])
        columns.add(place[1])
        limits.check_cells(len(rows) * len(columns))
        _note(notes, place, attributes, body, shared, doubts_zeros)
    tally.add(len(rows) * len(columns))
    notes.rows, notes.columns = sorted(rows), sorted(columns)
    new_row, new_column = _new_places(notes)
    notes.looks = {(new_row[row], new_column[column]): look for (row, column), look in notes.looks.items()}
    notes.texts = {(new_row[row], new_column[column]): text for (row, column), text in notes.texts.items()}
    for chunk in _chunks(archive, part):
        notes.merges += _merges(chunk)
        notes.hidden_rows += _find_hidden_rows(chunk)
    return notes


def _new_places(notes: Notes) -> list[dict[int, int]]:
    return [{old: new for new, old in enumerate(places)} for places in (notes.rows, notes.columns)]


def _without_gaps(archive: zipfile.ZipFile, sheets: dict[str, Notes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for part in archive.infolist():
            with copy.open(part.filename, "w", force_zip64=True) as target:
                if part.filename not in sheets:
                    with archive.open(part) as source:
                        shutil.copyfileobj(source, target)
                    continue
                new_row, new_column = _new_places(sheets[part.filename])
                pieces = [b"<worksheet><sheetData><row>"]
                for (row, column), attributes, body in _filled_cells(archive, part):
                    place = address(new_row[row] + 1, new_column[column] + 1).encode()
                    pieces.append(b'<c r="%b"%b>%b</c>' % (place, _REFERENCE.sub(b"", attributes), body))
                    if len(pieces) > 10_000:
                        target.write(b"".join(pieces))
                        pieces.clear()
                target.write(b"".join(pieces) + b"</row></sheetData></worksheet>")
    return buffer.getvalue()
