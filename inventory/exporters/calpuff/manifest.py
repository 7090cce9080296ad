"""The files that describe an export: manifest.json and sources.csv."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from inventory.exporters.calpuff.plan import ExportPlan
from inventory.exporters.calpuff.runs import PTEMARB_ENDING
from inventory.exporters.calpuff.sources import Kind
from inventory.exporters.export_folder import TONNE_DECIMALS, tabulate_sources
from inventory.sectors import SECTORS
from inventory.settings.project import Settings


def describe_export(
    plan: ExportPlan,
    settings: Settings,
    provenance: Mapping[str, Any],
    ptemarb_files: Mapping[str, str],
    max_puffs_per_step: Mapping[str, int | None],
) -> dict[str, Any]:
    """`ptemarb_files` and `max_puffs_per_step`, the MXNEW that was written, are by the run's name."""
    timing = plan.timing
    return {
        **provenance,
        "calpuff_version": timing.version,
        "year": timing.year,
        "time": "exact" if timing.exact else "factors",
        "utc_offset_h": timing.run_offset_h,
        "species": plan.species,
        "grid": settings.need_grid().model_dump(),
        "ledger": plan.ledger.to_dict("records"),
        "notes": plan.notes,
        "runs": [
            {
                "file": run.file,
                "sector": run.sector,
                "month": run.month,
                "ptemarb": ptemarb_files.get(run.name),
                **{f"{kind}s": run.count(kind) for kind in get_args(Kind)},
                "ptemarb_points": len(run.hourly_points or ()),
                "max_puffs_per_step": max_puffs_per_step.get(run.name),
                "exported_t": dict(zip(plan.species, run.tonnes().round(TONNE_DECIMALS), strict=True)),
            }
            for run in plan.all_runs
        ],
    }


def source_table(plan: ExportPlan, sector: str) -> pd.DataFrame:
    # A source of monthly runs is in up to twelve files.
    file_of: dict[str, str] = {}
    for run in plan.runs[sector]:
        file_of |= dict.fromkeys(run.source_names, re.sub(r"_m\d\d\.inp$", "_m*.inp", run.file))
    written = [
        one.parts.assign(outcome=one.sources.kind, file=one.parts["model_name"].map(file_of))
        for one in plan.modelled[sector]
    ]
    return tabulate_sources(plan.placements[sector], written)


def is_run_file(path: Path) -> bool:
    return str(path.parent) in SECTORS and path.name.lower().endswith((".inp", PTEMARB_ENDING))
