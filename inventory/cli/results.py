"""results add, table, evaluate and clear."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from inventory.cli import options
from inventory.cli.options import Format, FormatOption, YearOption, open_workspace, option
from inventory.cli.output import note, say, show, terminal
from inventory.language import _

if TYPE_CHECKING:
    from inventory.report.words import Words
    from inventory.results.concentrations import Concentrations

app = options.new_app("The model's concentrations: add them up, and compare them with the stations.")

Species = Annotated[str | None, option("NAME", "By default NO2, or the only one stored.")]
Statistic = Literal["mean", "max-1h", "max-24h", "p98-24h", "p95-24h"]


@app.command()
def add(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="CALPOST lists, grids or series.")],
    sector: Annotated[str, option("S", "The sector whose batches the files are.")],
    species: Annotated[str | None, option("NAME", "What the files must hold.")] = None,
    scenario: options.ScenarioOption = None,
    year: YearOption = None,
) -> None:
    """Store runs that you made yourself, in place of the sector's earlier ones."""
    from inventory.workflows.results import add_files

    say(add_files(open_workspace(context), files, sector, species=species, scenario=scenario, year=year))


@app.command()
def table(
    context: typer.Context,
    species: Species = None,
    scenario: options.ScenarioOption = None,
    year: YearOption = None,
    stations: Annotated[
        bool, typer.Option("--stations", help="The discrete receptors, with their highest hour and day.")
    ] = False,
    form: FormatOption = Format.table,
    out: options.OutOption = None,
    statistic: Annotated[
        Statistic | None, typer.Option(help="With its time, and its share of the limit.")
    ] = None,
) -> None:
    """Concentrations in µg/m³: a row per cell, a column per sector, and the total."""
    from inventory.report.result_words import name_limits
    from inventory.report.words import Words
    from inventory.workflows.assessing import current_concentrations, station_table

    workspace = open_workspace(context)
    summed = current_concentrations(workspace, year, scenario, species, statistic or "mean")
    values = [f"{name}_ug_m3" for name in (*summed.sectors, "total")]
    if statistic or summed.background_from is not None:
        values += ["background_ug_m3", "with_background_ug_m3", "limit_ug_m3", "share_of_limit_pct"]
        values += ["occurred_at"] * (summed.statistic != "mean") + ["standard"]
    if stations or summed.cell_km is None:
        rows = station_table(workspace, summed, scenario)
        rows = rows[["number", "x_km", "y_km", *values, *rows.columns[len(summed.table.columns) :]]]
    else:
        rows = summed.cells.sort_values(["grid_row", "grid_column"])
        rows = rows[["cell", "grid_column", "grid_row", "x_km", "y_km", *values]]
    if form == Format.table and "standard" in rows:
        names = summed.standard.names
        rows = rows.replace({"standard": {names["en"]: names[terminal.language]}})
    show(rows, form, out, topic="results")
    _note_cautions(summed, words := Words(terminal.language))
    if limits := name_limits(summed, words):
        note(limits)


@app.command()
def evaluate(
    context: typer.Context,
    species: Species = None,
    observed: Annotated[Path | None, option("FILE", "Means in µg/m³, instead of the loaded hours.")] = None,
    background: Annotated[float, option("UG", "The fit's intercept, in µg/m³.", min=0)] = 0,
    year: YearOption = None,
    form: FormatOption = Format.table,
    out: options.OutOption = None,
) -> None:
    """Compare the base year with the stations: slope, r, p and the verdict."""
    import pandas as pd

    from inventory.report.result_words import evaluation_cautions, verdict_text
    from inventory.report.words import Words
    from inventory.workflows import assessing

    workspace = open_workspace(context)
    words = Words(terminal.language)
    summed = assessing.current_concentrations(workspace, year, None, species)
    evaluation = assessing.evaluate(workspace, summed, observed, background)
    fits = [("annual", None, evaluation.annual), *(("monthly", *one) for one in evaluation.monthly.items())]
    rows = [
        {"means": means, "station": station, "pairs": fit.pairs, "slope": fit.slope, "r": fit.r, "p": fit.p}
        | {"verdict": fit.verdict, "indicative": fit.is_indicative}
        for means, station, fit in fits
    ]
    show(pd.DataFrame(rows), form, out)
    if form == Format.table:
        say()
        show(evaluation.annual_pairs[["station", "basis", "modelled_ug_m3", "observed_ug_m3"]])
        say(f"\n{verdict_text(evaluation.annual, words)}")
    _note_cautions(replace(summed, background_from=None), words)
    for text in evaluation_cautions(evaluation, words):
        note(text)


@app.command()
def clear(context: typer.Context, scenario: options.ScenarioOption = None, year: YearOption = None) -> None:
    """Remove the stored results of the base year, or of one scenario. The model's files stay."""
    from inventory.workflows.results import clear_results

    say(
        _(
            "Removed {count} stored run(s).",
            count=clear_results(open_workspace(context), scenario=scenario, year=year),
        )
    )


def _note_cautions(summed: "Concentrations", words: "Words") -> None:
    from inventory.report.result_words import cautions, describe_results

    for text in (describe_results(summed, words), *cautions(summed, words)):
        note(text)
