"""validate and query."""

import math
from contextlib import closing
from typing import TYPE_CHECKING, Annotated

import typer

from inventory.cli.next_step import show_next_step
from inventory.cli.options import (
    Format,
    FormatOption,
    LanguageOption,
    OutOption,
    new_app,
    open_workspace,
    option,
)
from inventory.cli.output import note, say, show_in_parts, terminal, word
from inventory.language import _, join

if TYPE_CHECKING:
    from inventory.workflows.workspace import Workspace

app = new_app()
_FINDINGS_SHOWN = 50


@app.command()
def validate(context: typer.Context, lang: LanguageOption = None) -> None:
    """Check the loaded data and write v_findings. Exits 1 while errors stand."""
    workspace = open_workspace(context)
    errors = validate_and_show(workspace)
    show_next_step(workspace)
    if errors:
        raise typer.Exit(1)


def validate_and_show(workspace: "Workspace", most: int = _FINDINGS_SHOWN) -> int:
    """Show the gravest findings in the terminal's language, and return the number of errors."""
    from inventory.findings.wording import format_finding
    from inventory.workflows.validating import validate_and_count

    findings, counts = validate_and_count(workspace, terminal.language)
    shown = findings.head(most)
    for finding in shown.to_dict("records"):
        say(f"{word('value', finding['severity'])} [{finding['rule']}] {format_finding(finding)}")
    parts = [
        _("{count:,} {severity}", count=count, severity=word("value", one)) for one, count in counts.items()
    ]
    rest = " " + _("All are in v_findings.") if len(shown) < sum(counts.values()) else ""
    say(_("Findings: {counts}.", counts=join(", ", parts)) + rest)
    return counts["error"]


@app.command()
def query(
    context: typer.Context,
    sql: str,
    form: FormatOption = Format.table,
    out: OutOption = None,
    timeout: Annotated[float, option("SECONDS", "Stop after so long; 0 means never.", min=0)] = 45,
) -> None:
    """Run one read-only SQL statement."""
    from inventory.db.query import query_frames
    from inventory.workflows.freshness import are_views_stale

    workspace = open_workspace(context)
    with closing(query_frames(workspace.database, sql, timeout or math.inf)) as frames:
        show_in_parts(frames, form, out)
    if are_views_stale(workspace):
        note(
            _(
                "The views are older than the settings or this release. Run `inventory validate` to renew them."
            )
        )
