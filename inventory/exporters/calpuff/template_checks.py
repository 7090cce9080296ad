"""Whether a control file and the project agree on species, map, grid and year."""

from pathlib import Path

from inventory.calpuff.control_file import ControlFile
from inventory.calpuff.projection import KEYS, SAME_PLACE_KM, Projection
from inventory.calpuff.receptor_faults import find_receptor_faults
from inventory.calpuff.run_settings import (
    Period,
    domain_of,
    period_of,
    read_control_file,
    species_of,
    year_of,
)
from inventory.errors import UsageError
from inventory.geo.grid import Grid
from inventory.language import _, join
from inventory.periods import year_hours
from inventory.settings.base import parse_section
from inventory.settings.project import Settings
from inventory.settings.space import GridSettings

SPELLINGS = {"PM25": ("PM2.5", "PM2_5", "PM2-5"), "VOC": ("VOCS",)}
EXTERNAL_COUNTS = ("NPT2", "NAR2", "NLN2", "NVL2", "NFL2", "NRD2")
FLUSH_KM = 1e-6


def grid_settings(path: Path) -> GridSettings:
    """The file's computational grid, for a project that has no [grid]."""
    return grid_of(read_control_file(path))


def grid_of(file: ControlFile) -> GridSettings:
    values = {"crs": projection_of(file).crs, **vars(domain_of(file))}
    return parse_section(GridSettings, values, file.place("DGRIDKM"))


def projection_of(file: ControlFile) -> Projection:
    keys = {"PMAP", "DATUM"}.union(*KEYS.values())
    try:
        return Projection.from_assignments({key: file.word(key) for key in keys if key in file})
    except UsageError as error:
        raise UsageError(_("{place}: {error}", place=file.place("PMAP"), error=error)) from None


def check_grid(file: ControlFile, settings: GridSettings) -> None:
    """The same map, and the project's grid within the computational one."""
    grid, theirs = Grid(settings), projection_of(file)
    west, south, east, north = domain_of(file).bounds_km
    typed = f'"{file.name}"' if " " in file.name else file.name
    advice = _(
        "Run `inventory export domain {file}` to write the project's grid into the file; "
        "its weather must then be made for that grid too.",
        file=typed,
    )
    if (
        not theirs.offset_km(grid.crs, [west, west, east, east], [south, north, south, north])
        <= SAME_PLACE_KM
    ):
        try:
            ours = _("which is {crs}.", crs=Projection.from_crs(grid.crs))
        except UsageError as error:
            ours = _("which the model cannot express. {error}", error=error)
            advice = _("The project's grid cannot be written into the file.")
        raise UsageError(
            _(
                "{place}: the map is {theirs}, but grid.crs is {crs}, {ours} {advice} "
                "To move the project onto the file's map, "
                'set crs = "{their_crs}", or remove [grid] to take it from the file.',
                advice=advice,
                place=file.place("PMAP"),
                theirs=theirs,
                crs=settings.crs,
                ours=ours,
                their_crs=theirs.crs,
            )
        )
    if min(grid.x0_km - west, grid.y0_km - south, east - grid.x1_km, north - grid.y1_km) < -FLUSH_KM:
        raise UsageError(
            _(
                "{place}: the computational grid spans {theirs}, but [grid] spans {ours}, and a source off "
                "the grid halts the model. {advice} To move the project instead, shrink [grid], or remove it "
                "to take it from the file.",
                advice=advice,
                place=file.place("XORIGKM"),
                theirs=_span(west, south, east, north),
                ours=_span(grid.x0_km, grid.y0_km, grid.x1_km, grid.y1_km),
            )
        )


def _span(west: float, south: float, east: float, north: float) -> str:
    return _(
        "x {west:.10g} to {east:.10g} km, y {south:.10g} to {north:.10g} km",
        west=west,
        east=east,
        south=south,
        north=north,
    )


def check_receptors(file: ControlFile) -> list[str]:
    """Refuse receptors that halt the model, and return notes on those that it only gets wrong."""
    texts = {
        _("{name}, line {line}: {message}", name=file.name, line=one.line, message=one.message): one.halts
        for one in find_receptor_faults(file)
    }
    if halting := [text for text, halts in texts.items() if halts]:
        raise UsageError(join("\n", halting))
    return list(texts)


def match_species(file: ControlFile, settings: Settings) -> dict[str, str]:
    """The file's name for each species of the project."""
    emitted, place = species_of(file), file.place("CSPEC")
    chosen = {ours.upper(): theirs.upper() for ours, theirs in settings.calpuff.species_names.items()}
    if unknown := sorted(chosen.keys() - set(settings.species)):
        raise UsageError(
            _(
                "calpuff.species_names: {unknown} is not in species ({species}).",
                unknown=unknown[0],
                species=join(", ", settings.species),
            )
        )
    names = {}
    for ours in settings.species:
        spellings = [chosen[ours]] if ours in chosen else [ours, *SPELLINGS.get(ours, ())]
        theirs = next((name for name in spellings if name in emitted), None)
        if theirs is None:
            raise UsageError(
                _(
                    "{place}: the species are {emitted}, without {missing}; the project's are {species}. "
                    "Add it to input group 3, drop {ours} from species, or give its name in the file under "
                    '[calpuff], as species_names = {{ {ours} = "…" }}.',
                    place=place,
                    emitted=join(", ", emitted),
                    missing=spellings[0],
                    species=join(", ", settings.species),
                    ours=ours,
                )
            )
        if not emitted[theirs]:
            raise UsageError(
                _(
                    "{place}: {theirs} is not marked as emitted. Set its second flag to 1.",
                    place=file.place(theirs),
                    theirs=theirs,
                )
            )
        names[ours] = theirs
    ordered = in_file_order(file, names)
    if len(set(names.values())) < len(names) or len(set(ordered)) < len(ordered):
        raise UsageError(
            _("{place}: calpuff.species_names gives two species one name. Give each its own.", place=place)
        )
    return names


def in_file_order(file: ControlFile, names: dict[str, str]) -> list[str]:
    ours = {theirs: one for one, theirs in names.items()}
    return [ours.get(theirs, theirs) for theirs in species_of(file)]


def list_template_notes(file: ControlFile, settings: Settings, names: dict[str, str]) -> list[str]:
    """What the modeller should know before trusting the runs."""
    notes: list[str] = []
    if spare := [
        name for name, emitted in species_of(file).items() if emitted and name not in names.values()
    ]:
        notes.append(
            _(
                "{place}: zero rates for {spare}, not among the project's species.",
                place=file.place("CSPEC"),
                spare=join(", ", spare),
            )
        )
    if period := period_of(file):
        notes += _period_notes(file.place("IBYR"), period, settings.year)
    else:
        notes.append(
            _(
                "{place}: the weather file sets the period. It should be {year}.",
                place=file.place("METRUN"),
                year=settings.year,
            )
        )
    counts = ("NPT1", "NAR1", "NLINES", "NVL1", "NRD1", *EXTERNAL_COUNTS)
    if own := int(sum(file.number(key, 0) for key in counts)):
        notes.append(
            _(
                "{place}: the file's own sources ({own}) are left out of every run.",
                place=file.place("NPT1"),
                own=own,
            )
        )
    if tables := int(file.number("NSFTAB", 0)):
        notes.append(
            _(
                "{place}: the file's own factor tables ({tables}) are left out too.",
                place=file.place("NSFTAB"),
                tables=tables,
            )
        )
    if file.number("MRESTART", 0) in (1, 3) or file.number("MBCON", 0):
        notes.append(
            _(
                "{name}: every run takes the same restart or boundary puffs; a sum counts them again.",
                name=file.name,
            )
        )
    return notes


def _period_notes(place: str, period: Period, inventory_year: int) -> list[str]:
    (start, end), year = period, year_of(period)
    notes: list[str] = []
    if year != inventory_year:
        change_pct = 100 * (year_hours(year) / year_hours(inventory_year) - 1)
        leap = (
            _(", and a whole year emits about {change_pct:+.2f}% against the ledger", change_pct=change_pct)
            if change_pct
            else ""
        )
        notes.append(
            _(
                "{place}: the run is in {year} and the inventory is for {inventory_year}. Weekdays may "
                "differ{leap}.",
                place=place,
                year=year,
                inventory_year=inventory_year,
                leap=leap,
            )
        )
    if (end - start).total_seconds() / 3600 < year_hours(year):
        notes.append(
            _(
                "{place}: the run lasts from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}; the ledger is "
                "for a year.",
                place=place,
                start=start,
                end=end,
            )
        )
    return notes
