"""Bytes to sheets, going by the content and never by the file's name."""

import io
import re
import zipfile
from pathlib import Path
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from inventory.errors import DataError
from inventory.language import _
from inventory.readers import limits
from inventory.readers.delimited import read_delimited
from inventory.readers.grid import damaged, encrypted
from inventory.readers.html_tables import read_html, read_mhtml
from inventory.readers.map_kinds import map_suffix
from inventory.readers.office import Meanwhile, parts_by_name
from inventory.readers.sheet import Sheet
from inventory.readers.text import decode
from inventory.readers.xls import read_xls
from inventory.readers.xlsb import read_xlsb
from inventory.readers.xlsx import read_xlsx
from inventory.readers.xml_sheets import read_ods, read_xml_2003
from inventory.readers.zips import ZIP_ERRORS

_USUAL_PACKING = 20
_MALFORMED = (*ZIP_ERRORS, ParseError, ExpatError, LookupError, ArithmeticError)


def read_sheets(data: bytes, meanwhile: Meanwhile = None) -> list[Sheet]:
    """Raises DataError with a sentence that the caller puts after the file's name."""
    if len(data) > limits.FILE_BYTES:
        raise DataError(limits.too_large())
    if suffix := map_suffix(data):
        from inventory.readers.lines import line_sheets  # slow to import

        return line_sheets(data, suffix)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls(data)
    if data.startswith((b"Rar!\x1a", b"7z\xbc\xaf", b"\x1f\x8b")):
        raise DataError(_("this is an archive other than zip. Unpack it, and load the folder."))
    if data.startswith(b"%PDF-"):
        raise DataError(_("this is a PDF, not a table. Ask for the workbook that it was printed from."))
    try:
        return _read_zipped(data, meanwhile) if data.startswith(b"PK\x03\x04") else _read_text(data)
    except DataError:
        raise
    except _MALFORMED:
        raise damaged() from None


def read_sheets_of(path: Path) -> list[Sheet]:
    try:
        return read_sheets(path.read_bytes())
    except DataError as error:
        raise DataError(_("{path}: {error}", path=path, error=error)) from None


def _read_zipped(data: bytes, meanwhile: Meanwhile) -> list[Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    if len(members) > limits.ZIP_MEMBERS:
        raise DataError(limits.too_many_members())
    if sum(member.file_size for member in members) > limits.UNZIPPED_BYTES:
        raise DataError(limits.too_large_unzipped())
    if any(member.flag_bits & 1 for member in members):
        raise encrypted()
    for member in members:
        _check_cell_lengths(archive, member)
    names = parts_by_name(archive)
    if "xl/workbook.xml" in names:
        return read_xlsx(data, archive, meanwhile)
    if "xl/workbook.bin" in names:
        return read_xlsb(data, archive)
    if "content.xml" in names and b"spreadsheet" in archive.read("mimetype"):
        return read_ods(archive)
    raise DataError(_("this is a document or a zip, not a workbook. Save the table as .xlsx."))


def _check_cell_lengths(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Only a part that packs unusually well can hide a huge cell, so no other is read twice."""
    if member.filename.lower().endswith(".xml") and member.file_size > _USUAL_PACKING * member.compress_size:
        with archive.open(member) as stream:
            while len(chunk := stream.read(limits.MIB)) == limits.MIB:
                if b"<" not in chunk:
                    raise limits.too_long_cell(member.filename)


def _read_text(data: bytes) -> list[Sheet]:
    if re.match(rb"(?is)(?=.{0,1000}MIME-Version:).{0,2000}multipart/related", data):
        return read_mhtml(data)
    text = decode(data)
    if not text or text.isspace():
        raise DataError(_("the file is empty. Ask for it again."))
    if not re.match(r"\s*<[A-Za-z?!]", text):
        return read_delimited(text)
    if re.search(r"<(\w+:)?Workbook\b[^>]*office:spreadsheet", text[:4096]):
        return read_xml_2003(text.lstrip())
    return read_html(text)
