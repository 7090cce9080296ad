"""findings and correct."""

from pathlib import Path
from typing import Annotated

import typer

from inventory.cli import options
from inventory.cli.options import Format, FormatOption, new_app, open_workspace, option
from inventory.cli.output import note, say, show, terminal
from inventory.errors import UsageError
from inventory.language import _

app = new_app()


@app.command()
def findings(
    context: typer.Context,
    out: Annotated[Path | None, option("FILE.xlsx", "A workbook to send round for decisions.")] = None,
    lang: options.LanguageOption = None,
    form: FormatOption = Format.table,
) -> None:
    """List the findings, the gravest first, or write them as a workbook."""
    from inventory.workflows.correcting import write_findings
    from inventory.workflows.validating import validate

    workspace = open_workspace(context)
    language = lang or workspace.settings.language
    if out is None or form == Format.csv:
        show(validate(workspace, terminal.language if form == Format.table else language), form, out)
    else:
        say(
            _(
                "{count:,} error(s) and warning(s) in {out}",
                count=write_findings(workspace, out, language),
                out=out,
            )
        )


@app.command()
def correct(
    context: typer.Context,
    workbook: Annotated[Path | None, typer.Argument(metavar="[FILE.xlsx]")] = None,
    by: Annotated[str | None, option("NAME", "Who decides, where a row does not say.")] = None,
    undo: Annotated[list[int] | None, option("ID", "Take back a decision of v_corrections.")] = None,
) -> None:
    """Record the decisions in a workbook of findings."""
    from inventory.workflows import correcting

    if bool(undo) == (workbook is not None):
        raise UsageError(_("Give either a workbook from `inventory findings --out`, or --undo ID."))
    if workbook is None:
        correcting.undo(open_workspace(context), undo or [], by)
        say(_("{count} decision(s) undone.", count=len(undo or [])))
        return
    result = correcting.correct(open_workspace(context), workbook, by)
    for problem in result.problems:
        note(problem)
    recorded, not_taken = len(result.recorded), len(result.problems)
    say(
        _(
            "{recorded} decision(s) recorded, {already} known, {not_taken} not taken.",
            recorded=recorded,
            already=result.already,
            not_taken=not_taken,
        )
    )
    if result.problems:
        raise typer.Exit(1)
