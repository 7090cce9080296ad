"""Load what is new, validate, and refresh the outputs. Every step can be killed and done again."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from inventory.db.database import Connection, keep_connections
from inventory.db.history import finish_run, recording, run_id
from inventory.db.loads import current_loads, read_name_changes, read_versions
from inventory.errors import DataError, EnvironmentFailure, UsageError
from inventory.fingerprints import Stamps, digest, stamps
from inventory.forms.catalog import PROJECT_FORMS
from inventory.language import _
from inventory.readers.files import inputs_under
from inventory.settings.nightly import NightlyExport
from inventory.settings.project import SCENARIOS, SETTINGS_FILE
from inventory.workflows.freshness import is_validated, list_export_inputs, output_key, stamp_weather
from inventory.workflows.inbox import split_ready_files
from inventory.workflows.nightly_note import Note, Summary, identity, inbox_stamps, read_note, write_note
from inventory.workflows.workspace import INBOX, Workspace

LOCK_FILE = ".inventory-nightly.lock"
log = logging.getLogger("inventory")


def nightly(folder: Path, address: str | None) -> Summary:
    # Stamped before they are read, so that an edit made during the run is seen by the next.
    declarations = folder.resolve() / PROJECT_FORMS
    plans = folder.resolve() / SCENARIOS
    watched = stamps(
        [folder.resolve() / SETTINGS_FILE, declarations, *declarations.glob("*.toml"), *plans.glob("*")]
    )
    workspace = Workspace.open(folder, address)
    if not (workspace.folder / INBOX).is_dir():
        raise UsageError(
            _(
                "{path} is not a folder. Create it, or check that its drive is mounted.",
                path=workspace.folder / INBOX,
            )
        )
    try:
        # The system holds this lock for the process, so a killed run cannot leave it behind.
        with FileLock(workspace.folder / LOCK_FILE, timeout=0), recording("nightly"), keep_connections():
            return _run(
                workspace, read_note(folder, address), Note(identity(folder, address), watched=watched)
            )
    except Timeout:
        raise EnvironmentFailure(
            _("Another nightly run is at work in {folder}. This one did nothing.", folder=workspace.folder)
        ) from None


def _run(workspace: Workspace, last: Note, note: Note) -> Summary:
    folder = workspace.folder
    note.watched |= stamps(
        folder / name for name in (*workspace.side_files.hashes, *list_export_inputs(workspace))
    )
    note.watched |= stamp_weather(workspace)
    note.inbox = inbox_stamps(folder)
    with workspace.database.reading() as connection:
        is_read = note.inbox == last.inbox and _reading_key(workspace, connection) == last.reading_key
    summary = Summary("done", files=[] if is_read else _load(workspace, note.inbox))
    note.refused = last.refused if is_read else [one for one in summary.files if one["status"] == "refused"]
    with workspace.database.reading() as connection:
        is_current = (
            is_validated(workspace, connection) and output_key(workspace, connection) == last.data_key
        )
    is_current &= stamps(map(Path, last.outputs)) == last.outputs
    note.findings, note.outputs = last.findings, last.outputs
    if not is_current:
        note.findings = _validate(workspace)
    with workspace.database.reading() as connection:
        note.reading_key = _reading_key(workspace, connection)
        note.data_key = output_key(workspace, connection)
    if not is_current:
        from inventory.workflows.history import read_account

        summary.outputs = list(_refresh_outputs(workspace))
        summary.intake = read_account(workspace)
        written = [folder / one["out"] for one in summary.outputs if one["status"] == "written"]
        note.outputs = stamps(path for out in written for path in (out, *out.rglob("*")) if not path.is_dir())
    summary.findings = note.findings
    outcomes = {one["status"] for one in (*summary.files, *summary.outputs)}
    summary.exit_status = (
        2 if "failed" in outcomes else int("refused" in outcomes or note.findings.get("error", 0) > 0)
    )
    if is_current and not outcomes & {"loaded", "refused"}:
        summary.status, summary.files = "idle", summary.files or note.refused
    else:
        with workspace.database.writing() as connection:
            summary.run = run_id(connection)
            finish_run(connection, summary.exit_status, asdict(summary))
    if "failed" not in outcomes:  # a wrong setting is reported every night
        _remember(workspace, note, {one["path"] for one in summary.files if one["status"] == "waiting"})
    return summary


def _reading_key(workspace: Workspace, connection: Connection) -> str:
    """Also changes when the database is restored or replaced, so that the inbox is read into it again."""
    return digest(workspace.forms_key(), read_versions(connection)[0], read_name_changes(connection))


def _load(workspace: Workspace, seen: Stamps) -> list[dict[str, str]]:
    from inventory.workflows.loading import store_inputs

    ready, waiting = split_ready_files(seen, workspace.settings.nightly.settle_s)
    inputs = (one for path in ready for one in inputs_under(path, workspace.folder / INBOX))
    with workspace.database.writing() as connection:
        results = store_inputs(workspace, connection, inputs, None, None, revives=False)
    files = [
        {"file": one.file, "status": one.status, "message": one.message}
        for one in results
        if one.status != "unchanged"
    ]
    files += [
        {
            "file": workspace.names_of(path)[0],
            "status": "waiting",
            "message": _("still being copied"),
            "path": str(path),
        }
        for path in waiting
    ]
    for one in files:
        log.log(logging.ERROR if one["status"] == "refused" else logging.INFO, "file", extra={"details": one})
    return files


def _validate(workspace: Workspace) -> dict[str, int]:
    from inventory.workflows.validating import validate_and_count

    counts = validate_and_count(workspace)[1]
    log.log(logging.ERROR if counts["error"] else logging.INFO, "findings", extra={"details": counts})
    return counts


def _refresh_outputs(workspace: Workspace) -> Iterator[dict[str, str]]:
    """An output that cannot be made keeps its last good version and stops no other."""
    from inventory.workflows.monitoring import station_years
    from inventory.workflows.reporting import write_report

    with workspace.database.reading() as connection:
        if not current_loads(connection) and not station_years(workspace):
            return
    settings = workspace.settings.nightly
    writers: list[tuple[str, Callable[[Path], object]]] = []
    if settings.report:
        writers.append((settings.report, partial(write_report, workspace)))
    writers += [(one.out, partial(_export, workspace, one)) for one in settings.exports]
    for name, write in writers:
        outcome = {"out": name, "status": "written", "message": ""}
        try:
            write(workspace.folder / name)
        except (DataError, UsageError) as error:
            outcome |= {
                "status": "refused" if isinstance(error, DataError) else "failed",
                "message": str(error),
            }
        log.log(
            logging.INFO if outcome["status"] == "written" else logging.ERROR,
            "output",
            extra={"details": outcome},
        )
        yield outcome


def _export(workspace: Workspace, one: NightlyExport, out: Path) -> None:
    from inventory.workflows import exporting

    if one.kind == "table":
        exporting.export_table(workspace, out, skip_errors=one.skip_errors, scenario=one.scenario)
    elif one.kind == "grid":
        exporting.export_grid(
            workspace, out, sectors=one.sectors, skip_errors=one.skip_errors, scenario=one.scenario
        )
    elif one.kind == "aermod":
        exporting.export_aermod(
            workspace,
            out,
            sectors=one.sectors,
            skip_errors=one.skip_errors,
            scenario=one.scenario,
            within=one.within,
        )
    else:
        exporting.export_calpuff(
            workspace,
            out,
            sectors=one.sectors,
            skip_errors=one.skip_errors,
            scenario=one.scenario,
            version=one.calpuff_version,
            time=one.time,
            template=workspace.folder / one.template if one.template else None,
        )


def _remember(workspace: Workspace, note: Note, waiting: set[str]) -> None:
    note.inbox = {path: None if path in waiting else one for path, one in note.inbox.items()}
    note.watched |= note.outputs
    if (file := workspace.database.file) is not None:
        note.watched |= stamps([file, file.with_name(f"{file.name}-wal")])
        with workspace.database.reading() as connection:  # nobody has written since the outputs were made
            is_same = output_key(workspace, connection) == note.data_key
            note.watches_database = is_same and is_validated(workspace, connection)
    write_note(workspace.folder, note)
