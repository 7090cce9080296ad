"""status, history, diff and undo."""

import json
from typing import Any

import pandas as pd

from inventory.db import changes
from inventory.db.corrections import read_standing
from inventory.db.derived import read_findings, read_intake
from inventory.db.history import recording
from inventory.db.loads import NOT_READ_AGAIN, read_name_changes, undo_drops, undo_load
from inventory.db.state import year_keys
from inventory.errors import UsageError, did_you_mean
from inventory.findings.catalog import SEVERITIES
from inventory.language import _, join
from inventory.sources.intake_summary import describe_intake
from inventory.workflows.freshness import input_keys, validation_key
from inventory.workflows.scenarios import refresh_all
from inventory.workflows.workspace import Workspace

_DIFF_COLUMNS = ["sector", "subject_id", "source_name", "pollutant", "before_t", "after_t", "change_t"]


def status(workspace: Workspace) -> pd.DataFrame:
    """A row per year. `state` says how far its data has come since it last changed."""
    with workspace.database.reading() as connection:
        keys, done = input_keys(workspace, connection), year_keys(connection)
        loads, findings = changes.read_loads(connection), read_findings(connection)
        totals, decisions = changes.year_totals(connection), read_standing(connection)
    rows: list[dict[Any, Any]] = []
    for year, key in keys.items():
        resolved, validated = done.get(year, (None, None))
        own = loads[(loads["year"] == year) & loads["is_current"]]
        severity = findings["severity"][findings["year"] == year]
        tonnes = totals[totals["year"] == year].set_index("pollutant")["emission_t"]
        rows.append(
            {
                "year": year,
                "state": "validated"
                if validated == validation_key(year, keys)
                else "loaded"
                if resolved == key
                else "settings changed",
                "files": len(own),
                "last_load": own["loaded_at"].max(),
                **{f"{name}_t": round(tonnes.get(name, 0.0), 6) for name in workspace.settings.species},
                **{name: int((severity == name).sum()) for name in SEVERITIES},
                "corrections": int((decisions["year"] == year).sum()),
            }
        )
    return pd.DataFrame(rows)


def read_account(workspace: Workspace) -> list[str]:
    """Return a line on the fate of each year's tonnes of each modelled species, and on files not read again."""
    with workspace.database.reading() as connection:
        intake = read_intake(connection)
        kept = read_findings(connection, stations_too=True, rule=NOT_READ_AGAIN)["file"].nunique()
    lines = describe_intake(intake[intake["pollutant"].isin(workspace.settings.species)])
    warning = _(
        "{kept:,} file(s) could not be read again, and keep their earlier rows. `inventory validate` names "
        "them.",
        kept=kept,
    )
    return [*lines, warning] if kept else lines


def history(workspace: Workspace) -> pd.DataFrame:
    """A row per run and file, the oldest first."""
    with workspace.database.reading() as connection:
        runs, loads = changes.read_runs(connection), changes.read_loads(connection)
        renamed = [
            {
                "run_id": one.run_id,
                "file": one.file,
                "status": one.action,
                "message": ", ".join(f"from {path}" for path in one.moved_from) or None,
            }
            for one in read_name_changes(connection)
            if one.action != "sent"
        ]
    loads = loads.groupby("id").agg(
        **{name: (name, "first") for name in ("run_id", "file", "row_count", "undone_at")},
        is_current=("is_current", "any"),
        years=("year", lambda years: " ".join(map(str, years))),
    )
    state = (
        loads["is_current"]
        .map({True: "current", False: "replaced"})
        .mask(loads["undone_at"].notna(), "undone")
    )
    files = loads.assign(load=loads.index, status=state, rows=loads["row_count"])
    refused = [
        {"run_id": run["id"], **one}
        for run in runs.dropna(subset="summary").to_dict("records")
        for one in json.loads(run["summary"])["files"]
        if one["status"] == "refused"
    ]
    shown = ["load", "file", "status", "years", "rows", "message"]
    files = pd.concat([files, pd.DataFrame(refused + renamed)], ignore_index=True)
    files = files.reindex(columns=["run_id", *shown]).astype({"run_id": "Int64"})
    table = runs.rename(columns={"id": "run"}).merge(files, how="left", left_on="run", right_on="run_id")
    return table[["run", "started_at", "command", "exit_status", *shown]].astype(
        {"load": "Int64", "rows": "Int64"}
    )


def diff(workspace: Workspace, first: int | None, second: int | None, *, of_runs: bool) -> pd.DataFrame:
    """Who changed between two years or two runs, the largest change first. With neither: the last change."""
    with workspace.database.reading() as connection:
        years, runs = list(input_keys(workspace, connection)), changes.read_runs(connection)["id"].tolist()
        if first in years and not of_runs:
            if second not in years:
                raise UsageError(
                    _("Give a second year. The database holds {years}.", years=join(", ", map(str, years)))
                )
            table = changes.differences(
                *(changes.subject_tonnes(connection, int(year or 0)) for year in (first, second))
            )
            columns = _DIFF_COLUMNS
        else:
            for run in (first, second):
                if run is not None and run not in (0, *runs):
                    raise UsageError(
                        _(
                            "{run} is neither a loaded year nor a run. `inventory history` lists the runs.",
                            run=run,
                        )
                    )
            changed = changes.changing_runs(connection)
            first = int(max(changed["run_id"], default=1)) - 1 if first is None else first
            second = max(runs, default=0) if second is None else second
            low, high = sorted((first, second))
            parts = [
                changes.differences(
                    *(changes.tonnes_after_run(connection, year, run) for run in (first, second))
                ).assign(year=year)
                for year in changed["year"][changed["run_id"].between(low, high, inclusive="right")]
                .unique()
                .tolist()
            ]
            table, columns = pd.concat([pd.DataFrame(), *parts]), ["year", *_DIFF_COLUMNS]
    table = table.reindex(columns=columns).astype(dict.fromkeys(_DIFF_COLUMNS[-3:], float)).round(9)
    return table.sort_values(
        "change_t", key=lambda change_t: -change_t.abs(), kind="stable", ignore_index=True
    )


def undo(workspace: Workspace, wanted: str | None) -> list[str]:
    """Take back a load, by number or file name; by default what the last run that sent anything did."""
    with recording("undo"), workspace.database.writing() as connection:
        loads = changes.read_loads(connection).drop_duplicates("id")
        loads = loads[loads["undone_at"].isna()]
        drops = [
            one for one in read_name_changes(connection) if one.action == "dropped" and not one.undone_at
        ]
        if loads.empty:
            raise UsageError(_("There is no load to undo."))
        if wanted is None:
            last_run = max([*loads["run_id"].tolist(), *(one.run_id or 0 for one in drops)])
            chosen = loads[loads["run_id"] == last_run]
            drops = [one for one in drops if one.run_id == last_run]
            undo_drops(connection, last_run)
        else:
            named = (
                (loads["id"].astype("str") == wanted) | (loads["file"] == wanted) | (loads["path"] == wanted)
            )
            chosen, drops = loads[named].sort_values("is_current", kind="stable").tail(1), []
            if chosen.empty:
                inner = sorted(set(loads["file"][loads["file"].str.endswith(f"/{wanted}")]))
                hint = (
                    _("Did you mean {word}?", word=join(" or ", inner[:20]))
                    if inner
                    else did_you_mean(wanted, loads["file"])
                )
                raise UsageError(_("No standing load is {wanted}. {hint}", wanted=wanted, hint=hint))
        for load_id in chosen["id"].tolist():
            undo_load(connection, load_id)
        refresh_all(workspace, connection)
    lines: list[str] = [
        _("load {number}: {file}", number=number, file=file)
        for number, file in zip(chosen["id"], chosen["file"], strict=True)
    ]
    return lines + [_("what {file} had dropped", file=one.file) for one in drops]
