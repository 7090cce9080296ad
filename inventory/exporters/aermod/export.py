"""Writes the files of an AERMOD export."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from inventory.allocation.model import Allocation
from inventory.exporters.aermod.cards import include_lines, pathway_lines
from inventory.exporters.aermod.factors import Timing
from inventory.exporters.aermod.names import group_name, include_file, pathway_file
from inventory.exporters.aermod.notes import list_notes
from inventory.exporters.aermod.plan import ExportPlan, SectorPlan, plan_export
from inventory.exporters.aermod.site import Site
from inventory.exporters.export_folder import ExportResult, replacing_export, tabulate_sources, write_records
from inventory.language import _
from inventory.pollutants import POLLUTANTS
from inventory.progress import tracked
from inventory.sectors import SECTORS
from inventory.settings.project import Settings

AERMOD_VERSION = "24142"


def write_aermod(
    allocation: Allocation,
    settings: Settings,
    year: int,
    site: Site | None,
    provenance: Mapping[str, Any],
    out: Path,
) -> ExportResult:
    """Replace `out` with a file for each sector and species, and a pathway for each species that is emitted."""
    local_h, run_h = settings.time.local_utc_offset_h, settings.time.run_utc_offset_h
    plan = plan_export(allocation, Timing(year, local_h, local_h if run_h is None else run_h), site)
    notes = tuple(list_notes(plan, allocation.grid))
    pathways = {name: pathway_file(name) for name in plan.species if plan.emitters_by_sector(name)}
    with replacing_export(out, _is_model_file) as draft:
        for sector in tracked(list(plan.sectors), _("Writing sectors")):
            (draft / sector).mkdir()
            for species, emitters in plan.sectors[sector].emitters.items():
                lines = include_lines(sector, species, emitters, plan.timing)
                _write_lines(lines, draft / include_file(sector, species))
        for species, file in pathways.items():
            _write_lines(pathway_lines(species, plan.emitters_by_sector(species)), draft / file)
        manifest = {**provenance, **_describe_export(plan, settings), "pathways": pathways, "notes": notes}
        write_records(draft, manifest, map(_source_table, plan.sectors.values()))
    return ExportResult(plan.ledger, tuple(out / file for file in pathways.values()), notes)


def _write_lines(lines: Iterable[str], path: Path) -> None:
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)


def _describe_export(plan: ExportPlan, settings: Settings) -> dict[str, Any]:
    return {
        "ground": {"sectors": {sector: one.placement.ground_origin for sector, one in plan.sectors.items()}},
        "aermod_version": AERMOD_VERSION,
        "year": plan.timing.year,
        "utc_offset_h": plan.timing.run_offset_h,
        "species": plan.species,
        "grid": settings.need_grid().model_dump(),
        "within": {key: round(value, 7) for key, value in asdict(plan.site).items()} if plan.site else None,
        "ledger": plan.ledger.to_dict("records"),
        "files": [
            {
                "file": include_file(sector, species),
                "sector": sector,
                "species": species,
                "group": group_name(sector),
                "sources": sum(len(each.rows) for each in emitters),
            }
            for sector, one in plan.sectors.items()
            for species, emitters in one.emitters.items()
        ],
    }


def _source_table(plan: SectorPlan) -> pd.DataFrame:
    files = include_file(plan.placement.sector, "*")
    written = [one.parts.assign(outcome=one.kind.lower(), file=files) for one in plan.sources]
    return tabulate_sources(plan.placement, written)


def _is_model_file(path: Path) -> bool:
    """By exact name, since the user's own control and include files have the same endings."""
    return any(
        path.as_posix() in (pathway_file(species), *(include_file(sector, species) for sector in SECTORS))
        for species in POLLUTANTS
    )
