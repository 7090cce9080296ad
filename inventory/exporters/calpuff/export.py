"""Writes the files of a CALPUFF export."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from inventory.calpuff.projection import Projection
from inventory.calpuff.run_settings import species_of
from inventory.errors import UsageError
from inventory.exporters.calpuff.groups import source_groups
from inventory.exporters.calpuff.manifest import describe_export, is_run_file, source_table
from inventory.exporters.calpuff.notes import pasted_puff_notes
from inventory.exporters.calpuff.plan import ExportPlan
from inventory.exporters.calpuff.ptemarb import ptemarb_text
from inventory.exporters.calpuff.runs import PTEMARB_ENDING, Run
from inventory.exporters.calpuff.template import Template
from inventory.exporters.calpuff.template_checks import projection_of
from inventory.exporters.calpuff.timing import FileVersion, Timing, Version
from inventory.exporters.export_folder import ExportResult, replacing_export, write_records
from inventory.geo.grid import Grid
from inventory.language import _
from inventory.progress import tracked
from inventory.settings.project import Settings


def write_export(
    plan: ExportPlan, settings: Settings, control: Template | None, provenance: Mapping[str, Any], out: Path
) -> ExportResult:
    """Replace `out` with the plan's source blocks, or with whole control files. `provenance` joins the manifest."""
    if control:
        plan = replace(plan, notes=(*control.notes, *plan.notes))
        puffs = {run.name: run.max_puffs_per_step(settings.calpuff) for run in plan.all_runs}
    else:
        plan = replace(plan, notes=(*plan.notes, *pasted_puff_notes(plan.all_runs, settings.calpuff)))
        puffs = {}
    with replacing_export(out, is_run_file) as draft:
        ptemarb_files = {}
        for run in tracked(plan.all_runs, _("Writing runs")):
            (draft / run.sector).mkdir(exist_ok=True)
            ptemarb = _write_ptemarb(run, draft / run.sector, plan, settings, control)
            if ptemarb:
                ptemarb_files[run.name] = f"{run.sector}/{ptemarb}"
            groups = source_groups(run, plan.species, settings.calpuff.lines)
            (draft / run.file).write_bytes(
                control.fill(
                    groups,
                    run_name=run.name,
                    month=run.month,
                    ptemarb=ptemarb,
                    max_puffs_per_step=puffs[run.name],
                )
                if control
                else groups.encode("ascii")
            )
        manifest = describe_export(plan, settings, provenance, ptemarb_files, puffs)
        write_records(draft, manifest, [source_table(plan, sector) for sector in plan.placements])
    return ExportResult(plan.ledger, tuple(out / run.file for run in plan.all_runs), plan.notes)


def choose_timing(
    year: int, settings: Settings, version: Version | None, time: str, control: Template | None
) -> Timing:
    if version not in (None, *get_args(Version)) or time not in ("factors", "exact"):
        raise UsageError(_("The CALPUFF version must be 5.8 or 7, and the time mode factors or exact."))
    local_h, run_h = settings.time.local_utc_offset_h, settings.time.run_utc_offset_h
    written: FileVersion = control.version if control else version or "5.8"
    if control:
        name, zone = control.file.name, f"UTC{control.time_zone_h:+g}"
        if version not in (None, control.version):
            raise UsageError(
                _(
                    "{name} is for CALPUFF {version}, not {asked}. Drop --calpuff-version.",
                    name=name,
                    version=control.version,
                    asked=version,
                )
            )
        if control.time_zone_h % 1:
            raise UsageError(
                _("{name} runs in {zone}. Hourly patterns need a zone of whole hours.", name=name, zone=zone)
            )
        if run_h not in (None, control.time_zone_h):
            raise UsageError(
                _(
                    "{name} runs in {zone}, but time.run_utc_offset_h is {run_h}. Remove the setting.",
                    name=name,
                    zone=zone,
                    run_h=run_h,
                )
            )
        run_h = int(control.time_zone_h)
    return Timing(year, written, time == "exact", local_h, local_h if run_h is None else run_h)


def _write_ptemarb(
    run: Run, folder: Path, plan: ExportPlan, settings: Settings, control: Template | None
) -> str | None:
    """The file's name, if the run has one."""
    if not run.hourly_points:
        return None
    name, names = run.name + PTEMARB_ENDING, {one: one for one in plan.species}
    if control:
        # The model wants exactly the species that input group 3 marks as emitted, even those with no mass.
        in_file = zip(control.species, species_of(control.file).items(), strict=True)
        name, names = (
            control.file_name(name),
            {ours: theirs for ours, (theirs, emitted) in in_file if emitted},
        )
        if control.year != run.timing.year:
            raise UsageError(
                _(
                    "{name} runs in {year}, but PTEMARB.DAT holds the dates of {inventory_year}. Use a "
                    "control file for that year, or leave out --time exact.",
                    name=control.file.name,
                    year=control.year,
                    inventory_year=run.timing.year,
                )
            )
    projection = None
    if run.timing.version != "5.8":
        projection = projection_of(control.file) if control else _projection(settings)
    with (folder / name).open("w", encoding="ascii", newline="\n") as file:
        file.writelines(ptemarb_text(run.hourly_points, plan.species, names, run.timing, projection))
    return name


def _projection(settings: Settings) -> Projection:
    crs = Grid(settings.need_grid()).crs
    try:
        return Projection.from_crs(crs)
    except UsageError as error:
        raise UsageError(
            _(
                "grid.crs: PTEMARB.DAT must name the map. {error} Change it, or leave out --time exact.",
                error=error,
            )
        ) from None
