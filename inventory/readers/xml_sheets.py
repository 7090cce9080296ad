"""OpenDocument and XML Spreadsheet 2003, streamed so that repeated blanks cost nothing.

calamine reads ODS too, but loses its merged ranges, percent formats and error cells.
"""

import re
import zipfile
from collections.abc import Iterable
from datetime import datetime
from xml.parsers import expat

from inventory.errors import DataError
from inventory.language import _
from inventory.readers import limits
from inventory.readers.grid import Grid, Tally, damaged, encrypted
from inventory.readers.looks import Look, Run, join_runs
from inventory.readers.number_formats import match_shown, write_scaled
from inventory.readers.sheet import Merge, Sheet

Attributes = dict[str, str]
_MOST_COLUMNS = 16_384
_MOST_SPACES = 100


def read_ods(archive: zipfile.ZipFile) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise encrypted()
    styles = archive.read("styles.xml") if "styles.xml" in archive.namelist() else b""
    with archive.open("content.xml") as stream:
        return _OpenDocument(may_scale=bool(re.search(b"embedded-text|display-factor", styles))).read(
            iter(lambda: stream.read(limits.MIB), b"")
        )


def read_xml_2003(text: str) -> list[Sheet]:
    return _Spreadsheet2003().read(text[at : at + limits.MIB] for at in range(0, len(text), limits.MIB))


class _Reader:
    """Subclasses see tags and attributes without their prefixes, and see no comments on cells."""

    def __init__(self) -> None:
        self.tally = Tally()
        self.grids: list[Grid] = []
        self.row = self.column = 0
        self.values: dict[int, object] = {}
        self.row_attributes: Attributes = {}
        self.cell: Attributes = {}
        self.pieces: list[Run] = []
        self.fonts = [Run("")]  # of the elements that are open within a cell's text
        self.style = ""  # the one being declared
        self.column_styles: dict[int, str] = {}
        self.in_text = self.in_comment = False

    def read(self, chunks: Iterable[bytes | str]) -> list[Sheet]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.EntityDeclHandler = self._text, _refuse_entities
        for chunk in chunks:
            parser.Parse(chunk)
        parser.Parse(b"", True)
        return [grid.sheet() for grid in self.grids]

    def _start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        self.in_comment |= tag in {"annotation", "Comment"}
        if not self.in_comment:
            self.start(tag, {name.rpartition(":")[2]: value for name, value in attributes.items()})

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self.in_comment:
            self.in_comment = tag not in {"annotation", "Comment"}
        else:
            self.end(tag)

    def _text(self, text: str) -> None:
        if self.in_text and not self.in_comment:
            self.pieces.append(self.fonts[-1]._replace(text=text))

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def begin_sheet(self, name: str, *, hidden: bool = False) -> None:
        self.grids.append(Grid(name, self.tally, hidden=hidden))
        self.row, self.column, self.column_styles = 0, 0, {}

    def style_columns(self, first: int, count: int, style: str) -> None:
        self.column = min(first + count, _MOST_COLUMNS)
        self.column_styles.update(dict.fromkeys(range(first, self.column), style))

    def merge(self, rows: int, columns: int) -> None:
        if rows > 1 or columns > 1:
            self.grids[-1].merges.append(
                Merge(self.row, self.column, self.row + rows - 1, self.column + columns - 1)
            )


class _OpenDocument(_Reader):
    def __init__(self, *, may_scale: bool) -> None:
        super().__init__()
        self.hidden_styles: set[str] = set()
        self.fonts_by_style: dict[str, Run] = {}
        self.may_scale = may_scale  # whether any of its number formats does

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in {"table-cell", "covered-table-cell"}:
            self.cell, self.pieces = attributes, []
        elif tag == "p":
            self.in_text = True
            self._text("\n" if self.pieces else "")
        elif tag == "span":
            self.fonts.append(self.fonts_by_style.get(attributes.get("style-name", ""), self.fonts[-1]))
        elif tag == "s":
            self._text(" " * min(_count(attributes, "c"), _MOST_SPACES))
        elif tag in {"tab", "line-break"}:
            self._text("\t" if tag == "tab" else "\n")
        elif tag == "table-row":
            self.row_attributes, self.values, self.column = attributes, {}, 0
        elif tag == "table":
            self.begin_sheet(
                attributes.get("name", ""), hidden=attributes.get("style-name") in self.hidden_styles
            )
        elif tag == "table-column":
            count = _count(attributes, "number-columns-repeated")
            self.style_columns(self.column, count, attributes.get("default-cell-style-name", ""))
        elif tag == "style":
            self.style = attributes.get("name", "")
        elif tag == "embedded-text" or "display-factor" in attributes:
            self.may_scale = True
        elif tag == "text-properties":
            is_raised = re.match(r"su|-?[1-9]", attributes.get("text-position", "")) is not None
            is_struck = attributes.get("text-line-through-style", "none") != "none"
            self.fonts_by_style[self.style] = Run("", is_raised, is_struck)
        elif tag == "table-properties" and attributes.get("display") == "false":
            self.hidden_styles.add(self.style)

    def end(self, tag: str) -> None:
        if tag == "p":
            self.in_text = False
        elif tag == "span":
            self.fonts.pop()
        elif tag in {"table-cell", "covered-table-cell"}:
            repeat = _count(self.cell, "number-columns-repeated")
            if (value := self._value()) != "":
                if self.column + repeat > _MOST_COLUMNS:
                    raise damaged()
                for column in range(self.column, self.column + repeat):
                    font = self.fonts_by_style.get(
                        self.cell.get("style-name") or self.column_styles.get(column, "")
                    )
                    self.values[column] = (
                        Look(is_struck=True).apply(value) if font and font.is_struck else value
                    )
                self.merge(
                    _count(self.cell, "number-rows-spanned"), _count(self.cell, "number-columns-spanned")
                )
            self.column += repeat
        elif tag == "table-row":
            repeat = _count(self.row_attributes, "number-rows-repeated")
            self.grids[-1].add_cells(self.row, self.values, repeat)
            if self.values and self.row_attributes.get("visibility", "visible") != "visible":
                self.grids[-1].hidden_rows += range(self.row, self.row + repeat)
            self.row += repeat

    def _value(self) -> object:
        # LibreOffice's own value-type follows the standard one and replaces it; it alone says "error".
        kind, text = self.cell.get("value-type"), join_runs(self.pieces)
        if kind in {"float", "currency", "percentage"} and "value" in self.cell:
            number = float(self.cell["value"])
            if kind == "percentage":
                return write_scaled(number, 2) + "%"
            return (
                number
                if text == self.cell["value"]
                else match_shown(number, text, may_scale=self.may_scale) or number
            )
        if kind == "date":
            return _moment(self.cell.get("date-value", text))
        if kind == "boolean":
            return self.cell.get("boolean-value") == "true"
        if not self.pieces and kind != "string" and "formula" in self.cell:
            return "=" + self.cell["formula"].partition("=")[2]
        return self.cell.get("string-value") or text


class _Spreadsheet2003(_Reader):
    def __init__(self) -> None:
        super().__init__()
        self.kind: str | None = None
        self.looks: dict[str, Look] = {}
        self.table_style = "Default"

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "Cell":
            self.cell, self.pieces, self.kind = attributes, [], None
            self.column = _count(attributes, "Index", self.column + 1) - 1
        elif tag == "Data":
            self.kind, self.in_text = attributes.get("Type", "String"), True
        elif tag == "Row":
            self.row_attributes, self.values, self.column = attributes, {}, 0
            self.row = _count(attributes, "Index", self.row + 1) - 1
        elif tag == "Column":
            first = _count(attributes, "Index", self.column + 1) - 1
            self.style_columns(first, 1 + int(attributes.get("Span", 0)), attributes.get("StyleID", ""))
        elif tag == "Table":
            self.table_style = attributes.get("StyleID", "Default")
        elif tag == "Worksheet":
            self.begin_sheet(attributes.get("Name", ""))
        elif tag == "Visible":
            self.pieces, self.in_text = [], True
        elif tag == "Style":
            self.style = attributes.get("ID", "")
            self.looks[self.style] = self.looks.get(attributes.get("Parent", ""), Look())
        elif tag == "NumberFormat" and self.style in self.looks:
            code = attributes.get("Format", "")
            code = "0%" if code == "Percent" else "" if re.fullmatch("[A-Za-z /]+", code) else code
            self.looks[self.style] = self.looks[self.style]._replace(number_format=code)
        elif tag == "Font" and not self.in_text and self.style in self.looks:
            self.looks[self.style] = self.looks[self.style]._replace(
                is_struck=attributes.get("StrikeThrough") == "1"
            )
        elif tag in {"Sup", "Sub", "S"}:
            self.fonts.append(Run("", tag != "S", tag == "S" or self.fonts[-1].is_struck))

    def end(self, tag: str) -> None:
        if tag == "Data":
            self.in_text = False
        elif tag in {"Sup", "Sub", "S"}:
            self.fonts.pop()
        elif tag == "Cell":
            columns = 1 + int(self.cell.get("MergeAcross", 0))
            if (value := self._value()) != "":
                style = (
                    self.cell.get("StyleID")
                    or self.row_attributes.get("StyleID")
                    or self.column_styles.get(self.column)
                    or self.table_style
                )
                self.values[self.column] = self.looks.get(style, Look()).apply(value)
                self.merge(1 + int(self.cell.get("MergeDown", 0)), columns)
            self.column += columns
        elif tag == "Row":
            self.grids[-1].add_cells(self.row, self.values)
            self.grids[-1].hidden_rows += [self.row] * (self.row_attributes.get("Hidden") == "1")
            self.row += 1 + int(self.row_attributes.get("Span", 0))
        elif tag == "Visible" and self.grids:
            self.grids[-1].hidden, self.in_text = "Hidden" in join_runs(self.pieces), False

    def _value(self) -> object:
        text = join_runs(self.pieces)
        if not text:
            return "" if self.kind == "String" else self.cell.get("Formula", "")
        if self.kind == "Number":
            try:
                return float(text)
            except ValueError:
                return text
        if self.kind == "DateTime":
            return _moment(text)
        return text == "1" if self.kind == "Boolean" else text


def _count(attributes: Attributes, name: str, default: int = 1) -> int:
    if (count := int(attributes.get(name, default))) < 1:
        raise damaged()
    return count


def _moment(text: str) -> datetime | str:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        return text


def _refuse_entities(*_declaration: object) -> None:
    raise DataError(_("the XML declares entities, which no spreadsheet does. Save it as .xlsx."))
