"""report."""

from pathlib import Path
from typing import Annotated

import typer

from inventory.cli import options
from inventory.cli.options import new_app, open_workspace, option
from inventory.cli.output import say

app = new_app()


@app.command()
def report(
    context: typer.Context,
    out: Annotated[Path | None, option("FILE", "Instead of report.html in the project.")] = None,
    lang: options.LanguageOption = None,
    year: options.YearOption = None,
    scenario: options.ScenarioOption = None,
    data_docs: Annotated[
        Path | None, option("DIR", "Also write Great Expectations' Data Docs; replaced whole.")
    ] = None,
) -> None:
    """Write one HTML file that works offline: map, totals, ledger, findings and model results."""
    from inventory.workflows.reporting import write_data_docs, write_report

    workspace = open_workspace(context)
    say(str(write_report(workspace, out, year=year, language=lang, scenario=scenario)))
    if data_docs:
        say(str(write_data_docs(workspace, data_docs, year=year)))
