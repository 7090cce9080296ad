"""Tells from file stamps alone that a nightly run has nothing to do.

The note is only a cache, and this module imports nothing heavy: the libraries take longer to load than an
idle run may last.
"""

import hashlib
import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path

from inventory import __version__
from inventory.fingerprints import Stamps, stamps

NOTE_FILE = ".inventory-nightly.json"


@dataclass
class Summary:
    """What a nightly run did. `files` leaves out the unchanged ones."""

    status: str = "idle"  # or done
    exit_status: int = 0
    run: int | None = None
    files: list[dict[str, str]] = field(default_factory=list)
    findings: dict[str, int] = field(default_factory=dict)
    outputs: list[dict[str, str]] = field(default_factory=list)
    intake: list[str] = field(default_factory=list)  # a line for each year and modelled species


@dataclass
class Note:
    """What the last complete run saw and left."""

    identity: str = ""
    inbox: Stamps = field(default_factory=dict)
    reading_key: str = ""  # of what the inbox was read with, and into
    watched: Stamps = field(default_factory=dict)  # settings, side files, outputs and an SQLite database
    watches_database: bool = False
    data_key: str = ""
    outputs: Stamps = field(default_factory=dict)  # of every file that was written
    findings: dict[str, int] = field(default_factory=dict)
    refused: list[dict[str, str]] = field(default_factory=list)


def inbox_stamps(folder: Path) -> Stamps:
    from inventory.readers.files import files_under

    return stamps(files_under(folder / "inbox"))


def identity(folder: Path, address: str | None) -> str:
    """A server's address is not written down, even hashed with its password."""
    address = address or os.environ.get("INVENTORY_DB") or ""
    place = address.rpartition("@")[2].partition("?")[0]
    return hashlib.sha256(f"{__version__} {folder.resolve()} {place}".encode(errors="replace")).hexdigest()


def read_note(folder: Path, address: str | None) -> Note:
    try:
        note = Note(**json.loads((folder / NOTE_FILE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return Note()
    return note if note.identity == identity(folder, address) else Note()


def write_note(folder: Path, note: Note) -> None:
    (folder / NOTE_FILE).write_text(json.dumps(asdict(note)), encoding="ascii")  # a torn note reads as none


def find_idle_summary(folder: Path, address: str | None) -> Summary | None:
    folder, note = folder.resolve(), read_note(folder, address)
    if (
        note.watches_database
        and note.inbox == inbox_stamps(folder)
        and note.watched == stamps(map(Path, note.watched))
    ):
        has_errors = note.findings.get("error", 0) > 0
        return Summary(exit_status=int(has_errors), files=note.refused, findings=note.findings)
    return None
