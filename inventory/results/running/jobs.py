"""An exported control file as a job: everything that decides its result, and a key made from that."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from inventory.calpuff import run_settings
from inventory.calpuff.concentration_file import HOUR
from inventory.calpuff.control_file import Assignment, ControlFile
from inventory.errors import UsageError
from inventory.exporters.calpuff.template import OUTPUTS
from inventory.fingerprints import digest
from inventory.language import _, join
from inventory.results.hours import NO_AND_NO2
from inventory.results.running.chemistry import RIVAD_SCHEMES
from inventory.results.running.inputs import INPUTS, WEATHER_KEYS, Finder, InputFile
from inventory.results.running.pieces import Cutting, Piece, cut_period, set_period

# Raise this when the same inputs would leave other files in a run's folder.
LAYOUT = 2
KEY_LENGTH = 20
STEM = "calpuff"


@dataclass(frozen=True)
class Job:
    """`control` names only files of its own folder, which are the keys of `inputs`.

    `species` maps the project's names to the file's. `piece` is None if the weather sets the period.
    """

    key: str
    earlier_key: str | None  # under which version 0.1 kept the same run
    control: bytes
    inputs: dict[str, InputFile]
    calpuff: InputFile
    concentrations: str
    species: dict[str, str]
    piece: Piece | None
    receptor_count: int
    chemistry: int  # MCHEM
    whole_h: int | None  # of the run that it is a piece of


class Programs(NamedTuple):
    calpuff: InputFile
    calpost: InputFile | None


def prepare_jobs(
    path: Path,
    month: int | None,
    manifest: Mapping[str, Any],
    finder: Finder,
    programs: Programs,
    cutting: Cutting,
) -> list[Job]:
    """Return a job for each piece of an exported run."""
    file = run_settings.read_control_file(path)
    if "CSPEC" not in file:
        raise UsageError(
            _("{path}: holds source blocks, not a whole control file. Export with --template.", path=path)
        )
    species = _saved_species(file, manifest)
    if not (receptor_count := _grid_receptors(file) + int(file.number("NREC", 0))):
        raise UsageError(
            _("{path}: has no receptors. Set LSAMP = T in the template, and export again.", path=path)
        )
    names, inputs = _local_names(file, finder, Finder([path.parent]))
    contents = {name: one.sha256 for name, one in inputs.items()}
    sources = [list(_normalise_groups(file, names)), contents, programs.calpuff.sha256]
    period, jobs = run_settings.period_of(file), []
    for piece in _list_pieces(file, period, month, cutting):
        draft = file.draft()
        for one, name in names.items():
            draft.replace(one.start, one.end, f"! {one.key} = {name} !")
        if "LCFILES" in file:  # the names above are in lower case
            draft.set("LCFILES", "T")
        is_as_exported = piece is None or (piece.start, piece.end) == period
        if piece and not is_as_exported:
            set_period(file, draft, piece)
        calpost = programs.calpost if is_as_exported else None
        job = Job(
            key=_make_key(LAYOUT, *sources, species, piece and [str(piece.start), str(piece.end)]),
            earlier_key=_make_key(1, *sources, calpost.sha256, species) if calpost else None,
            control=draft.to_bytes(),
            inputs=inputs,
            calpuff=programs.calpuff,
            concentrations=names[output] if (output := file.get("CONDAT")) else "conc.dat",
            species=species,
            piece=piece,
            receptor_count=receptor_count,
            chemistry=int(file.number("MCHEM", 1)),
            whole_h=period and (period[1] - period[0]) // HOUR,
        )
        jobs.append(job)
    return jobs


def _make_key(*identity: object) -> str:
    return digest(*identity)[:KEY_LENGTH]


def _list_pieces(
    file: ControlFile, period: tuple[datetime, datetime] | None, month: int | None, cutting: Cutting
) -> Sequence[Piece | None]:
    if period is None:
        if cutting.days or cutting.is_trial:
            raise UsageError(
                _(
                    "{place}: the weather sets the period, so it cannot be cut. Set METRUN = 0 and the "
                    "period in the template, and export again.",
                    place=file.place("METRUN"),
                )
            )
        return [None]
    if period[1] <= period[0] or any(one.minute or one.second for one in period):
        raise UsageError(
            _(
                "{place}: the run must cover whole hours. Correct the template, and export again.",
                place=file.place("IBYR"),
            )
        )
    if cutting.days and file.number("MRESTART", 0) in (1, 3):
        raise UsageError(
            _(
                "{place}: a restart file fits only one start. Drop --split, or set MRESTART = 0.",
                place=file.place("MRESTART"),
            )
        )
    return cut_period(*period, datetime(period[0].year, 1, 1) if month else period[0], cutting)


def _local_names(
    file: ControlFile, finder: Finder, beside: Finder
) -> tuple[dict[Assignment, str], dict[str, InputFile]]:
    """A short name for every file, so that no run writes outside its folder, and the inputs by those names."""
    names: dict[Assignment, str] = {}
    inputs: dict[str, InputFile] = {}
    lower_case = file.word("LCFILES", "T") == "T"
    weather_key = WEATHER_KEYS.get(int(file.number("METFM", 1)))
    head = file.groups[: file.groups.index(file.group_of("CSPEC"))]
    keys = set()
    for one in (one for group in head for one in group.assignments):
        # Nested weather grids are METDAT1, METDAT2 and so on.
        key = one.key.rstrip("0123456789")
        keys.add(key)
        if key in OUTPUTS:
            names[one] = f"{STEM}.{OUTPUTS[key][0]}"
        elif key in INPUTS or key == "PTDAT":
            name = names[one] = f"{key.lower()}_{len(names) + 1}.dat"
            if found := (beside if key == "PTDAT" else finder).find(one.value, lower_case=lower_case):
                inputs[name] = found
            elif key == "PTDAT":
                raise UsageError(
                    _("{name}: its {value} is missing. Export again.", name=file.name, value=one.value)
                )
            elif key == weather_key:  # templates often name other files that they do not use
                raise _not_found(_("{name}, line {line}", name=file.name, line=one.line), one.value, finder)
    for key in INPUTS.keys() - keys:
        if found := finder.find(INPUTS[key], lower_case=lower_case):
            inputs[INPUTS[key].lower()] = found
        elif key == weather_key:
            raise _not_found(file.name, INPUTS[key], finder)
    return names, inputs


def _not_found(place: str, name: str, finder: Finder) -> UsageError:
    shown = name.encode("latin-1").decode("utf-8", "replace")
    return UsageError(
        _(
            "{place}: the weather file {shown} is not in {folders}. Name the folder that the template's "
            "file names start from with --inputs.",
            place=place,
            shown=shown,
            folders=join(" or ", map(str, finder.folders)),
        )
    )


def _normalise_groups(file: ControlFile, names: Mapping[Assignment, str]) -> Iterator[list[tuple[str, str]]]:
    """Each group's assignments, with sources numbered in place of their names."""
    numbers: dict[str, int] = {}

    def value(one: Assignment) -> str:
        if one.key in ("SRCNAM", "SCALEFACTOR"):
            source, *rest = one.items()
            return ",".join([str(numbers.setdefault(source, len(numbers))), *rest])
        return names.get(one) or one.value

    for group in file.groups:
        yield [(one.key, value(one)) for one in group.assignments]


def _saved_species(file: ControlFile, manifest: Mapping[str, Any]) -> dict[str, str]:
    in_file = list(run_settings.species_of(file))
    if len(in_file) != len(manifest["species"]):
        raise UsageError(
            _("{name}: its species are not those of the manifest. Export again.", name=file.name)
        )
    names = dict(zip(manifest["species"], in_file, strict=True))
    saved = {ours: theirs for ours, theirs in names.items() if _is_saved(file, theirs)}
    unsaved = sorted({row["species"] for row in manifest["ledger"] if row["exported_t"]} - saved.keys())
    if file.number("MCHEM", 1) in RIVAD_SCHEMES and names.get("NOX") in ("NO", "NO2"):
        unsaved += [one for one in ("NO", "NO2") if not _is_saved(file, one)]
        saved |= {"NOX": NO_AND_NO2, "NO": "NO", "NO2": "NO2"}
    if unsaved:
        raise UsageError(
            _(
                "{name}: does not save the concentrations of {unsaved}. In input group 5 of the template, "
                "set ICON = 1 and the second of the species' flags to 1, and export again.",
                name=file.name,
                unsaved=unsaved[0],
            )
        )
    return saved


def _is_saved(file: ControlFile, species: str) -> bool:
    """The second of the species' flags in input group 5, which follows the grid's group."""
    output_group = file.groups[file.groups.index(file.group_of("DGRIDKM")) + 1]
    flags = output_group.get(species)
    try:
        return file.number("ICON", 1) == 1 and flags is not None and flags.numbers()[1:2] == [1]
    except ValueError:
        raise UsageError(
            _(
                "{name}: the flags of {species} in input group 5 should be 0 or 1.",
                name=file.name,
                species=species,
            )
        ) from None


def _grid_receptors(file: ControlFile) -> int:
    if file.word("LSAMP", "T") != "T":
        return 0
    nesting = int(file.number("MESHDN", 1))
    nx, ny = (int(file.number(f"{axis}ESAMP") - file.number(f"{axis}BSAMP")) * nesting + 1 for axis in "IJ")
    return nx * ny
