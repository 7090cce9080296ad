"""The user's own control file, filled with one run's sources."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Self

import pandas as pd

from inventory.allocation.maps import Ground
from inventory.calpuff import run_settings
from inventory.calpuff.control_file import ControlFile, Draft
from inventory.calpuff.source_layout import Extra
from inventory.errors import UsageError
from inventory.exporters.calpuff.template_checks import (
    check_grid,
    check_receptors,
    grid_of,
    in_file_order,
    list_template_notes,
    match_species,
)
from inventory.exporters.calpuff.template_extras import read_extras, with_extras
from inventory.exporters.calpuff.template_receptors import COLUMNS, add_receptors, place_stations
from inventory.exporters.calpuff.timing import FileVersion
from inventory.geo.grid import Grid
from inventory.language import _
from inventory.settings.project import Settings

LONGEST_FILE_NAME = 70
# Each output's ending, the switch that turns it on, and the switch's default.
OUTPUTS = {
    "PUFLST": ("lst", "", "1"),
    "CONDAT": ("con", "ICON", "1"),
    "DFDAT": ("dry", "IDRY", "1"),
    "WFDAT": ("wet", "IWET", "1"),
    "VISDAT": ("vis", "IVIS", "1"),
    "T2DDAT": ("t2d", "IT2D", "0"),
    "RHODAT": ("rho", "IRHO", "0"),
    "RSTARTE": ("rst", "MRESTART", "0"),
    "DEBUG": ("dbg", "LDEBUG", "F"),
    "FLXDAT": ("flx", "IMFLX", "0"),
    "BALDAT": ("bal", "IMBAL", "0"),
    "FOGDAT": ("fog", "MFOG", "0"),
    "RISDAT": ("ris", "INRISE", "0"),
    "TRKDAT": ("trk", "IPFTRAK", "0"),
}
EMISSION_FILES = ("PTDAT", "ARDAT", "VOLDAT", "FLDAT", "RDDAT", "LNDAT")
_HEADING = re.compile(r"^[ \t]*INPUT GROUP", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class Template:
    """`species` has every species of input group 3, emitted or not, since a source lists a rate for each.

    Those of the project bear the project's names, which `names` maps to the file's. `time_zone_h` is 8 in
    China. `bounds_km` are the west, south, east and north edges of the computational grid.
    """

    file: ControlFile
    version: FileVersion
    species: list[str]
    names: dict[str, str]
    year: int
    time_zone_h: float
    bounds_km: tuple[float, float, float, float]
    receptors: pd.DataFrame
    notes: list[str]
    extras: list[Extra]

    @classmethod
    def read(
        cls,
        path: Path,
        settings: Settings,
        *,
        receptors: pd.DataFrame | None = None,
        ground: Ground | None = None,
    ) -> Self:
        """`receptors` come from `read_stations`; `ground` gives the elevations that their list lacks."""
        file = read_whole_file(path)
        grid = settings.grid or grid_of(file)
        check_grid(file, grid)
        names = match_species(file, settings)
        notes, placed = list_template_notes(file, settings, names), pd.DataFrame(columns=COLUMNS)
        extras, extra_notes = read_extras(file)
        notes += [*extra_notes, *check_receptors(file)]
        if receptors is not None:
            placed, receptor_notes = place_stations(file, Grid(grid), receptors, ground)
            notes += receptor_notes
        period = run_settings.period_of(file)
        return cls(
            file=file,
            version=run_settings.version_of(file),
            species=in_file_order(file, names),
            names=names,
            year=run_settings.year_of(period) if period else settings.year,
            time_zone_h=run_settings.time_zone_h(file),
            bounds_km=run_settings.domain_of(file).bounds_km,
            receptors=placed,
            notes=notes,
            extras=extras,
        )

    def fill(
        self,
        source_groups: str,
        *,
        run_name: str,
        month: int | None = None,
        ptemarb: str | None = None,
        max_puffs_per_step: int | None = None,
    ) -> bytes:
        """`source_groups` list their rates in the order of `species`, and NPT2 if there is a `ptemarb`."""
        draft = self.file.draft()
        groups = with_extras(self._with_file_species(source_groups), self.file, self.extras)
        draft.replace(*_source_span(self.file), groups.rstrip("\n") + "\n\n")
        if max_puffs_per_step is not None:
            group_12 = self.file.groups[self.file.groups.index(self.file.group_of("NPT1")) - 1]
            draft.set("MXNEW", max_puffs_per_step, group_12)
        for key, name in self.output_files(run_name).items():
            draft.set(key, name, self.file.groups[0])
        self._set_emission_files(draft, ptemarb)
        if month is not None:
            self._set_month(draft, month)
        if len(self.receptors):
            add_receptors(self.file, draft, self.receptors)
        return draft.to_bytes()

    def file_name(self, name: str) -> str:
        """The name that the model opens: LCFILES forces its case, which matters outside Windows."""
        if len(name) > LONGEST_FILE_NAME:
            raise UsageError(
                _(
                    "{name}: {file_name} is longer than the model's {longest} characters. Shorten the "
                    "folder in input group 0.",
                    name=self.file.name,
                    file_name=name,
                    longest=LONGEST_FILE_NAME,
                )
            )
        # As bytes, so that only ASCII letters change.
        data = name.encode("latin-1")
        return (data.lower() if self.file.word("LCFILES", "T") == "T" else data.upper()).decode("latin-1")

    def output_files(self, run_name: str) -> dict[str, str]:
        """Every output that is named or switched on, in the folder that the file gives it."""
        stem, names = re.sub(r"[^A-Za-z0-9_.-]", "_", run_name), {}
        for key, (ending, switch, default) in OUTPUTS.items():
            old = self.file.groups[0].get(key)
            if old or self.file.word(switch, default) not in ("0", "F"):
                folder = re.sub(r"[^/\\]*$", "", old.value) if old else ""
                names[key] = self.file_name(f"{folder}{stem}.{ending}")
        return names

    def _with_file_species(self, source_groups: str) -> str:
        renamed = {ours: theirs for ours, theirs in self.names.items() if ours != theirs}
        if not renamed:
            return source_groups
        # A species is named as the key of a factor block, or second in a SCALEFACTOR.
        pattern = r"(!\s*SCALEFACTOR\s*=[^,!]*,\s*|![ \t]*)(\w+)(?=\s*[,=])"
        return re.sub(pattern, lambda found: found[1] + renamed.get(found[2], found[2]), source_groups)

    def _set_emission_files(self, draft: Draft, ptemarb: str | None) -> None:
        """The file's own emission files leave with its sources."""
        file, last_name = self.file, self.file.groups[0]
        for group in file.groups[1 : file.groups.index(file.group_of("CSPEC"))]:
            if any(key in group for key in EMISSION_FILES):
                draft.deactivate(group)
            elif any(one.key.startswith(("METDAT", "DOMAIN")) for one in group.assignments):
                last_name = group
        for key in EMISSION_FILES:
            if file.number(f"N{key}", 0):
                draft.set(f"N{key}", 0)
        if ptemarb is not None:
            draft.set("NPTDAT", 1, file.groups[0])
            draft.append(last_name, f"! PTDAT = {self.file_name(ptemarb)} ! !END!\n")

    def _set_month(self, draft: Draft, month: int) -> None:
        start, end = datetime(self.year, month, 1), datetime(self.year + month // 12, month % 12 + 1, 1)
        group = self.file.group_of("ABTZ" if "ABTZ" in self.file else "XBTZ")
        for key, value in run_settings.period_keys(self.file, start, end).items():
            draft.set(key, value, group)


def _source_span(file: ControlFile) -> tuple[int, int]:
    """From the heading of group 13 to that of the receptors."""
    first, after = file.group_of("NPT1"), file.group_of("NREC")
    start, end = (_HEADING.search(file.text, one.start, one.assignments[0].start) for one in (first, after))
    return start.start() if start else first.start, end.start() if end else after.start


def read_whole_file(path: Path) -> ControlFile:
    """Refuses a block, and a file that the model could not read even with other sources."""
    file = run_settings.read_control_file(path)
    for key in ("CSPEC", "NPT1", "NREC"):
        if key not in file:
            raise UsageError(
                _(
                    "{name}: has no {key}. A template is a whole CALPUFF control file.",
                    name=file.name,
                    key=key,
                )
            )
    first, after = (file.text.count("\n", 0, offset) for offset in _source_span(file))
    # A flaw among the sources goes with them.
    halting = (one for one in file.flaws if one.kind != "skipped" and not first < one.line <= after)
    if flaw := next(halting, None):
        raise UsageError(
            _(
                "{name}, line {line}: {message}",
                name=file.name,
                line=flaw.line,
                message=run_settings.FLAW_TEXTS[flaw.kind],
            )
        )
    if fault := run_settings.find_header_fault(file):
        raise UsageError(_("{name}, line 1: {fault}", name=file.name, fault=fault))
    return file
