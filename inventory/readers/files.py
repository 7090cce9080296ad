"""Finds the files under a path that a user names, inside folders and zips."""

import io
import re
import zipfile
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath

from inventory.errors import DataError
from inventory.language import _
from inventory.readers import limits
from inventory.readers.map_kinds import MAP_ENDINGS, SHAPEFILE_PARTS, map_suffix, shapefile_bundle
from inventory.readers.zips import ZIP_ERRORS, member_name

_SHAPEFILE_START = b"\x00\x00\x27\x0a"
_POLYLINE_TYPES = (3, 13, 23)
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
# Parts that make a zip an office file.
_OFFICE_PARTS = {"[content_types].xml", "xl/workbook.xml", "mimetype"}
_SYSTEM_FILES = {"thumbs.db", "desktop.ini", "ehthumbs.db"}
_NOT_FORMS = {
    _("a document"): ".doc .docx .wps .odt .rtf .pdf .ofd .ppt .pptx .dps .md",
    _("a picture"): ".jpg .jpeg .png .gif .bmp .tif .tiff .webp .heic .svg",
    _("a map file"): ".shx .dbf .prj .cpg .sbn .sbx .qix .qpj .shp.xml",
}


@dataclass(frozen=True)
class Input:
    """One file, on disk or (if `member` is set) in the zip at `path`. Without `data`, a reason says why."""

    path: Path
    member: str = ""
    data: bytes = b""
    skipped: str = ""
    refused: str = ""
    packed_at: tuple[int, ...] = ()  # a member's own date and time


@dataclass
class _Allowance:
    """What one zip on disk may still yield, shared with the zips inside it."""

    size_bytes: int
    members: int


def files_under(path: Path) -> Iterator[Path]:
    """By name, without reading them. A folder that several links lead to is walked once."""
    yield from _walk(path, set())


def inputs_under(path: Path, found_in: Path | None = None) -> Iterator[Input]:
    """By name, reading one file at a time. `found_in` is the folder, for a path that no user named."""
    for file in files_under(path):
        named = file == path and found_in is None
        parts = (file.name,) if named else file.relative_to(found_in or path).parts
        if reason := _why_skipped(parts, named=named):
            yield Input(file, skipped=reason)
            continue
        try:
            if file.is_dir():
                next(file.iterdir(), None)  # Raises the reason that the walk could not enter it.
            if file.stat().st_size > limits.FILE_BYTES:
                yield Input(file, refused=limits.too_large())
                continue
            data = file.read_bytes()
            if file.name.lower().endswith(MAP_ENDINGS):
                beside = {one.name: one.read_bytes for one in file.parent.iterdir()}
                yield _map_input(Input(file, data=data), file.name, beside)
                continue
        except OSError as error:
            yield Input(
                file,
                refused=_(
                    "it cannot be opened ({reason}). Close it, or check its rights.", reason=error.strerror
                ),
            )
            continue
        yield from _unpack(Input(file, data=data), 1, _Allowance(limits.UNZIPPED_BYTES, limits.ZIP_MEMBERS))


def _walk(path: Path, seen: set[Path]) -> Iterator[Path]:
    if not path.is_dir():
        yield path
    elif (real := path.resolve()) not in seen:
        seen.add(real)
        try:
            children = sorted(path.iterdir(), key=lambda child: child.name)
        except OSError:
            yield path
            return
        for child in children:
            # Reading a pipe or a device would never end. A broken link is kept, to be reported.
            if child.is_dir() or child.is_file() or not child.exists():
                yield from _walk(child, seen)


def _why_skipped(parts: tuple[str, ...], *, named: bool = False) -> str:
    name = parts[-1].lower() if parts else ""
    if name.startswith(("~$", ".~")):
        return _("the lock file of an open workbook")
    if name in _SYSTEM_FILES or "__MACOSX" in parts:
        return _("a system file")
    if any(part.startswith(".") and part != ".." for part in parts):
        return _("a hidden file")
    for kind, endings in _NOT_FORMS.items():
        if not named and name.endswith(tuple(endings.split())):
            return _("{kind}, not a form", kind=kind)
    return ""


def _unpack(file: Input, depth: int, allowance: _Allowance) -> Iterator[Input]:
    """The file itself, or what is in it if it is a zip."""
    if not file.data.startswith(_ZIP_STARTS):
        yield file
        return
    try:
        archive = zipfile.ZipFile(io.BytesIO(file.data))
    except ZIP_ERRORS:
        yield Input(file.path, file.member, refused=_("the file is damaged or cut short. Ask for it again."))
        return
    members = [(member_name(info), info) for info in archive.infolist()]
    members = sorted((pair for pair in members if not pair[0].endswith("/")), key=lambda pair: pair[0])
    if any(name.lower() in _OFFICE_PARTS for name, _info in members):
        yield file
        return
    if reason := _why_refused([info for _name, info in members], depth, allowance):
        yield Input(file.path, file.member, refused=reason)
        return
    for name, info in members:
        member = f"{file.member}/{name}" if file.member else name
        if reason := _why_skipped(PurePosixPath(name).parts):
            yield Input(file.path, member, skipped=reason)
        elif info.file_size > limits.FILE_BYTES:
            yield Input(file.path, member, refused=limits.too_large())
        else:
            try:
                unpacked = Input(file.path, member, _read_member(archive, info), packed_at=info.date_time)
                if name.lower().endswith(MAP_ENDINGS):
                    beside = {other: partial(_read_member, archive, one) for other, one in members}
                    yield _map_input(unpacked, name, beside)
                    continue
            except ZIP_ERRORS:
                reason = _(
                    "it is damaged, or packed in an unusual way. Unzip it by hand, or ask for it again."
                )
                yield Input(file.path, member, refused=reason)
            else:
                yield from _unpack(unpacked, depth + 1, allowance)


def _holds_lines(data: bytes) -> bool:
    if data.startswith(_SHAPEFILE_START):
        return int.from_bytes(data[32:36], "little") in _POLYLINE_TYPES
    if map_suffix(data) == ".gpkg":
        # A layer of one kind of shape names it as the type of its column.
        if re.search(rb'" GEOMETRY[,)]', data):
            from inventory.readers.lines import line_layers

            return bool(line_layers(data, ".gpkg"))
        return b"LINESTRING" in data
    return data.count(b'LineString"') > data.count(b'Polygon"')


def _read_member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    with archive.open(info) as stream:
        # Bounded, since the stated size may be false; the checksum then fails.
        return stream.read(info.file_size + 1)


def _map_input(file: Input, name: str, beside: Mapping[str, Callable[[], bytes]]) -> Input:
    """Only lines can be roads. A Shapefile's parts travel as one, so that a change to any of them shows."""
    try:
        if not _holds_lines(file.data):
            return Input(file.path, file.member, skipped=_("a map file, not a form"))
    except DataError as error:
        return Input(file.path, file.member, refused=str(error))
    if not name.lower().endswith(".shp"):
        return file
    stem = name[:-4].lower()
    readers = {other.lower(): read for other, read in beside.items()}
    parts = {ending: readers[stem + ending]() for ending in SHAPEFILE_PARTS if stem + ending in readers}
    return replace(file, data=shapefile_bundle(parts))


def _why_refused(members: list[zipfile.ZipInfo], depth: int, allowance: _Allowance) -> str:
    size_bytes = sum(info.file_size for info in members)
    if not members:
        return _("the zip is empty. Ask for it again.")
    if depth > limits.ZIP_DEPTH:
        return _("zips are nested more than {depth} deep. Unzip it into a folder.", depth=limits.ZIP_DEPTH)
    if len(members) > allowance.members:
        return limits.too_many_members()
    if size_bytes > allowance.size_bytes:
        return limits.too_large_unzipped()
    if any(info.flag_bits & 1 for info in members):
        return _("the zip is encrypted. Unzip it with its password, and load the folder.")
    allowance.members -= len(members)
    allowance.size_bytes -= size_bytes
    return ""
