"""The project's projection, grid, period and time zone in the control files of CALPUFF and its companions."""

import re
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from inventory.calpuff.control_file import ControlFile
from inventory.calpuff.inspection.sources import KINDS
from inventory.calpuff.projection import DEFAULTS, Projection
from inventory.calpuff.receptor_faults import SAMPLING_KEYS, find_receptor_faults
from inventory.calpuff.run_settings import COMPUTATIONAL_KEYS, Period, read_control_file
from inventory.errors import UsageError
from inventory.exporters import domain_period
from inventory.exporters.atomic import replacing_file
from inventory.exporters.calpuff.groups import EXPORT_MARK
from inventory.exporters.domain_period import TIMED_PROGRAMS
from inventory.exporters.domain_stations import Move, changes_map, move_stations
from inventory.geo.grid import Grid
from inventory.language import _, join
from inventory.settings.project import Settings

# Each program with keys that only its control file has. CALPUFF's is first, since it shares many.
PROGRAMS = {
    "CALPUFF": ("CSPEC",),
    "CALPOST": ("MODDAT", "ASPEC"),
    "CALMET": ("IRTYPE", "NUSTA"),
    "MAKEGEO": ("NOUTCAT", "TERRDAT"),
    "CTGPROC": ("NDBF", "ITHRESH"),
    "TERREL": ("NTDF", "IMODEL"),
    "SMERGE": ("NFF", "SURFDAT"),
    "READ62": ("PSTOP", "INDAT"),
}
MAPPED_PROGRAMS = ("TERREL", "CTGPROC", "MAKEGEO", "CALMET", "CALPUFF")
Wanted = dict[str, object]


@dataclass(frozen=True)
class Disagreement:
    file: str
    program: str
    line: int | None
    key: str
    found: str | None
    wanted: str


def program_of(file: ControlFile) -> str | None:
    return next((name for name, keys in PROGRAMS.items() if any(key in file for key in keys)), None)


def _map_keys(settings: Settings, program: str) -> Wanted:
    grid = Grid(settings.need_grid())
    try:
        keys: Wanted = dict(Projection.from_crs(grid.crs).assignments())
    except UsageError as error:
        raise UsageError(_("grid.crs: {error}", error=error)) from None
    size = {"NX": grid.nx, "NY": grid.ny, "DGRIDKM": float(grid.cell_km)}
    if program in ("CALMET", "CALPUFF"):
        return keys | size | {"XORIGKM": float(grid.x0_km), "YORIGKM": float(grid.y0_km)}
    keys = {key.replace("XLAT", "RLAT"): value for key, value in keys.items()}
    corner = {"IGRID": 1} if program == "TERREL" else {}  # the reference point is the cell's corner
    return keys | corner | size | {"XREFKM": float(grid.x0_km), "YREFKM": float(grid.y0_km)}


def _inner_grid_keys(file: ControlFile, map_keys: Wanted) -> Wanted:
    """CALPUFF computes on the whole grid. Its gridded receptors keep their window unless the grid moves."""
    whole = (1, 1, map_keys["NX"], map_keys["NY"])
    keys: Wanted = dict(zip(COMPUTATIONAL_KEYS, whole, strict=True))
    if any(key in file for key in SAMPLING_KEYS) and find_disagreements(file, "CALPUFF", map_keys):
        keys |= zip(SAMPLING_KEYS, whole, strict=True)
    return keys


def wanted_keys(file: ControlFile, program: str, settings: Settings, period: Period | None) -> Wanted:
    """With no `period`, the file keeps its own."""
    keys = _map_keys(settings, program) if program in MAPPED_PROGRAMS else {}
    if program == "CALPUFF":
        keys |= _inner_grid_keys(file, keys)
    if program in TIMED_PROGRAMS:
        run_h, local_h = settings.time.run_utc_offset_h, settings.time.local_utc_offset_h
        zone_h = local_h if run_h is None else run_h
        keys |= domain_period.zone_keys(file, program, zone_h)
        keys |= domain_period.period_keys(file, program, period, zone_h) if period else {}
    return keys


def _parse_value(text: str) -> object:
    """Parse a value so that `40N` equals `40.0 N`, and `01` equals `1.`."""
    text = text.upper().replace(" ", "")
    number = re.fullmatch(r"([+-]?(?:\d+\.?\d*|\.\d+))([NSEW]?)", text)
    return (round(float(number[1]), 7), number[2]) if number else text


def find_disagreements(file: ControlFile, program: str, wanted: Wanted) -> list[Disagreement]:
    found = []
    for key, value in wanted.items():
        given = file.get(key)
        effective = given.value if given else (DEFAULTS | {"IGRID": "1"}).get(key, "")
        if _parse_value(effective) != _parse_value(str(value)):
            line, stated = (given.line, given.value) if given else (None, None)
            found.append(Disagreement(file.name, program, line, key, stated, str(value)))
    return found


def stamp_domain(
    file: ControlFile, changes: Sequence[Disagreement], order: Sequence[str], moves: Sequence[Move]
) -> bytes:
    """A key that the file lacks joins the group of its nearest neighbour in `order`. Every other byte is kept."""
    draft, present = file.draft(), [key for key in order if key in file]
    if changes and not present:
        raise UsageError(
            _(
                "{name}: none of {keys} is set. Start from the program's own sample file.",
                name=file.name,
                keys=join(", ", order),
            )
        )
    for change in changes:
        neighbour = min(present, key=lambda key: abs(order.index(key) - order.index(change.key)))
        draft.set(change.key, change.wanted, file.group_of(change.key if change.key in file else neighbour))
    for move in moves:  # in place, since CALMET reads a station by columns
        start = file.text.index(move.station.value, move.station.value_start)
        draft.replace(start, start + len(move.station.value), move.value)
    return draft.to_bytes()


def export_domain(
    paths: Sequence[Path],
    settings: Settings,
    year: int | None = None,
    *,
    check: bool,
    first_day: date | None = None,
    last_day: date | None = None,
) -> tuple[list[Disagreement], list[str]]:
    """The disagreements, and notes on what is left to the user. Nothing is written unless every file can be.

    Without a year or a day, a file keeps a period of the project's year.
    """
    asked = domain_period.asked_period(year, first_day, last_day)
    files, notes = _read_files(paths)
    shared = domain_period.shared_period(list(files.values()), settings.year)
    found, drafts = [], {}
    for path, (file, program) in files.items():
        period, period_notes = _choose_period(file, program, asked, shared, settings.year)
        wanted = wanted_keys(file, program, settings, period)
        changes = find_disagreements(file, program, wanted)
        moves, place_notes = (
            move_stations(file, Grid(settings.need_grid())) if program == "CALMET" else ([], [])
        )
        stamped = stamp_domain(file, changes, list(wanted), moves)
        if program == "CALPUFF":
            place_notes = _left_behind_notes(file, stamped, Grid(settings.need_grid()))
        found += changes
        found += [
            Disagreement(file.name, program, one.station.line, one.station.key, one.station.value, one.value)
            for one in moves
        ]
        notes += [*period_notes, *place_notes]
        if changes or moves:
            drafts[path] = stamped
    for path, data in () if check else drafts.items():
        with replacing_file(path) as draft:
            draft.write_bytes(data)
            shutil.copymode(path, draft)
    return found, notes


def _read_files(paths: Sequence[Path]) -> tuple[dict[Path, tuple[ControlFile, str]], list[str]]:
    """Each control file with its program, and notes on the files of a folder that are passed over."""
    files, runs = {}, 0
    notes: list[str] = []
    named = [
        (one, one == path)
        for path in paths
        for one in (sorted(path.rglob("*.[iI][nN][pP]")) if path.is_dir() else [path])
    ]
    for path, is_named in named:
        file = ControlFile.read(path)
        program = program_of(file)
        if program is None:
            text = _("{path}: not a control file of {programs}.", path=path, programs=join(", ", PROGRAMS))
            if is_named:
                raise UsageError(text)
            notes.append(text)
        elif program == "CALPUFF" and not is_named and EXPORT_MARK in file.text:
            runs += 1
        else:
            files[path] = read_control_file(path) if program == "CALPUFF" else file, program
    if runs:
        notes.append(
            _("{runs:,} exported run(s) were passed over. Stamp their template, and export again.", runs=runs)
        )
    if not files:
        raise UsageError(
            join(
                "\n",
                [*notes, _("There is no control file to stamp. Name files, or folders that hold *.inp.")],
            )
        )
    return files, notes


def _choose_period(
    file: ControlFile, program: str, asked: Period | None, shared: Period, year: int
) -> tuple[Period | None, list[str]]:
    """None if the file keeps its own."""
    if program not in TIMED_PROGRAMS:
        return None, []
    if domain_period.follows_its_input(file, program):
        return asked if program == "CALPUFF" else None, []
    if asked or domain_period.own_period(file, program, year):
        return asked, []
    note = _(
        "{name}: its period is not in {year}, so it gets {start:%Y-%m-%d %H:%M} to "
        "{end:%Y-%m-%d %H:%M}. Give another with --first-day and --last-day, or --year.",
        name=file.name,
        year=year,
        start=shared[0],
        end=shared[1],
    )
    return shared, [note]


def _left_behind_notes(file: ControlFile, stamped: bytes, grid: Grid) -> list[str]:
    """Receptors and sources are not moved: they were chosen for the old domain, and have its ground heights."""
    notes: list[str] = [
        _("{name}, line {line}: {message}", name=file.name, line=one.line, message=one.message)
        for one in find_receptor_faults(ControlFile(stamped, file.name))
    ]
    is_new_map = changes_map(file, grid)
    if file.number("NREC", 0) and is_new_map:
        notes.append(
            _(
                "{place}: the discrete receptors are still on the old map. Enter them again.",
                place=file.place("NREC"),
            )
        )
    corner: Wanted = {"XORIGKM": grid.x0_km, "YORIGKM": grid.y0_km}
    has_moved = is_new_map or find_disagreements(file, "CALPUFF", corner)
    if has_moved and any(file.number(kind.count_key, 0) for kind in KINDS):
        notes.append(
            _(
                "{place}: the file's own sources were not moved. An export replaces them; to run the file "
                "as it is, check it with `inventory inspect`.",
                place=file.place("NPT1"),
            )
        )
    return notes
