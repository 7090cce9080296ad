"""What the folder of every model's export holds: manifest.json and sources.csv, and nothing of the user's."""

import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from inventory.allocation.model import Placement
from inventory.exporters.atomic import replacing_folder
from inventory.exporters.tables import write_csv

MANIFEST_FILE, SOURCES_FILE = "manifest.json", "sources.csv"
TONNE_DECIMALS = 9
# File browsers drop these into any folder that they show.
DESKTOP_LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class ExportResult:
    """`ledger` has the manifest's columns; `files` are the .inp files, one per model run.

    `notes` say what the export blurs, drops or assumes.
    """

    ledger: pd.DataFrame
    files: tuple[Path, ...]
    notes: tuple[str, ...] = ()


def write_records(folder: Path, manifest: Mapping[str, Any], source_tables: Iterable[pd.DataFrame]) -> None:
    write_csv(pd.concat(source_tables, ignore_index=True), folder / SOURCES_FILE)
    text = json.dumps(manifest, ensure_ascii=False, indent=2, allow_nan=False) + "\n"
    (folder / MANIFEST_FILE).write_bytes(text.encode("utf-8"))


def tabulate_sources(placement: Placement, written: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """A sector's ledger by source: a row per stack, district and cell, piece of road, and part left out.

    `written` are tonnes by source_id, with their outcome, file and model_name.
    """
    parts = [
        *written,
        placement.outside_t.assign(outcome="outside", model_name="", file=""),
        placement.skipped_t.assign(outcome="skipped", model_name="", file=""),
    ]
    rows = pd.concat(parts)
    table = rows[["outcome", "file", "model_name"]].assign(
        source_id=rows.index,
        source_name=placement.source_names.reindex(rows.index).to_numpy(),
        **{f"{one}_t": rows[one].to_numpy().round(TONNE_DECIMALS) for one in placement.stack_t.columns},
    )
    table.insert(0, "sector", placement.sector)
    return table.reset_index(drop=True)


def replacing_export(out: Path, is_model_file: Callable[[Path], bool]) -> AbstractContextManager[Path]:
    """`is_model_file` tells by a path within the folder whether the exporter writes such a file."""
    return replacing_folder(out, lambda folder: _list_foreign_files(folder, is_model_file))


def _list_foreign_files(folder: Path, is_model_file: Callable[[Path], bool]) -> list[Path]:
    """Files that replacing `folder` would destroy and that no export wrote, such as model results."""
    files = [path for path in folder.rglob("*") if not path.is_dir() and path.name not in DESKTOP_LITTER]
    if not _is_export(folder):
        return files
    own = {folder / MANIFEST_FILE, folder / SOURCES_FILE}
    return [path for path in files if path not in own and not is_model_file(path.relative_to(folder))]


def _is_export(folder: Path) -> bool:
    try:
        manifest = json.loads((folder / MANIFEST_FILE).read_bytes())
    except (FileNotFoundError, IsADirectoryError, ValueError):
        return False
    return isinstance(manifest, dict) and "ledger" in manifest
