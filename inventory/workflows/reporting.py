"""From the database to the HTML report and the Data Docs."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from inventory.db.loads import current_loads
from inventory.errors import DataError, UsageError
from inventory.exporters.atomic import replacing_file, replacing_folder
from inventory.findings.catalog import SEVERITIES
from inventory.language import _, join
from inventory.loaders.station_fields import STATIONS
from inventory.report.facts import Facts
from inventory.report.observed import Observed
from inventory.report.page import Cover, inventory_sections, render_page
from inventory.report.section import Section
from inventory.report.sections import concentrations, evaluation, monitoring, plan, weather
from inventory.report.sections.findings import list_findings
from inventory.report.words import Words
from inventory.results.concentrations import Concentrations, assessed_species
from inventory.results.statistics import MEAN
from inventory.sectors import SECTORS
from inventory.settings.base import Language
from inventory.stations.monitoring.limits import POLLUTANT_COLUMNS
from inventory.validators.columns.data_docs import build_data_docs
from inventory.workflows import assessing
from inventory.workflows.checked_year import CheckedYear, check_year, subjects_to_skip
from inventory.workflows.monitoring import find_stations, project_standard, read_hours, station_years
from inventory.workflows.resolving import read_year
from inventory.workflows.station_checks import station_findings
from inventory.workflows.validating import choose_language
from inventory.workflows.workspace import Workspace

REPORT_FILE = "report.html"
_WRITTEN_FILES = ".data-docs"  # lists what was written, so that nothing else is ever replaced


def write_report(
    workspace: Workspace,
    out: Path | None = None,
    *,
    year: int | None = None,
    language: Language | None = None,
    scenario: str | None = None,
) -> Path:
    """Replace `out`, by default report.html or report-SCENARIO.html. Errors in the data do not stop it."""
    out = out or workspace.folder / (f"report-{scenario}.html" if scenario else REPORT_FILE)
    if out.suffix.lower() not in (".html", ".htm"):
        raise UsageError(_("{out} is not named as a web page. Give a file name that ends in .html.", out=out))
    words = Words(language or workspace.settings.language)
    if scenario is None and _has_only_stations(workspace, year):
        shown_years, stations = _station_sections(workspace, year or workspace.settings.year, words)
        if not stations:
            raise DataError(
                _("There is nothing to report: the hourly data has no pollutant and no wind. Load some.")
            )
        if len(found := _station_findings(workspace, shown_years, words)):
            stations.append(list_findings(found))
        heading = words("stations_title", year=shown_years[0])
        page = render_page(Cover(workspace.folder.name, heading, words, shown_years[0]), stations)
    else:
        page = _inventory_page(workspace, check_year(workspace, year, scenario, notes_too=True), words)
    with replacing_file(out) as draft:
        draft.write_bytes(page.encode("utf-8", "replace"))
    return out


def _inventory_page(workspace: Workspace, checked: CheckedYear, words: Words) -> str:
    facts = gather_facts(workspace, checked, words.language)
    year = facts.inventory.year
    # What was measured is no part of a scenario.
    years, stations = _station_sections(workspace, year, words) if checked.base is None else ([], [])
    if stations and len(found := _station_findings(workspace, years, words)):
        both = pd.concat([facts.findings, found], ignore_index=True)
        gravity = both["severity"].map(SEVERITIES.index)
        facts = replace(facts, findings=both.loc[gravity.sort_values(kind="stable").index])
    summary, *details, findings, inputs = inventory_sections(facts)
    results = _result_sections(workspace, checked, facts)
    cover = Cover(facts.title, words("title", year=year), words, year, facts.pollutants)
    return render_page(cover, [summary, *results, *details, *stations, findings, inputs])


def _has_only_stations(workspace: Workspace, year: int | None) -> bool:
    """A year asked for by name, or an inventory of another year, is never passed over for the latest hours."""
    with workspace.database.reading() as connection:
        inventories = current_loads(connection)
    wanted, held = year or workspace.settings.year, station_years(workspace)
    if wanted in inventories or not held:
        return False
    if year is not None and year not in held and not inventories:
        raise DataError(
            _(
                "Nothing is loaded for {year}. The database holds {years}.",
                year=year,
                years=join(", ", map(str, held)),
            )
        )
    return wanted in held or not inventories


def _station_sections(workspace: Workspace, wanted: int, words: Words) -> tuple[list[int], list[Section]]:
    """Each shows the wanted year, else the latest with its kind of data. With them come their years."""
    summaries = []
    monitored = windy = None
    for year in sorted(station_years(workspace), key=lambda one: (one != wanted, -one)):
        columns = [*POLLUTANT_COLUMNS.values(), *(weather.COLUMNS if windy is None else ())]
        hours = read_hours(workspace, years=[year], columns=columns)
        if len(table := monitoring.year_summary(hours, project_standard(workspace, year), year)):
            summaries.append(table)
            monitored = monitored or _observed(workspace, hours, year, wanted, words)
        if windy is None and weather.has_wind(hours):
            windy = _observed(workspace, hours, year, wanted, words)
    sections = []
    if monitored:
        standard = project_standard(workspace, monitored.year)
        sections.append(monitoring.section(monitored, pd.concat(summaries), standard))
    sections += [weather.section(windy, workspace.settings)] if windy else []
    return [one.year for one in (monitored, windy) if one], sections


def _station_findings(workspace: Workspace, years: list[int], words: Words) -> pd.DataFrame:
    """Of these years' hours, and of the station lists, which serve every year."""
    found = station_findings(workspace)
    return choose_language(
        found[found["year"].isin(years) | (found["table_name"] == STATIONS)], words.language
    )


def _observed(workspace: Workspace, hours: pd.DataFrame, year: int, wanted: int, words: Words) -> Observed:
    listed = find_stations(workspace, hours["station"].unique())
    placed = listed[["longitude_deg", "latitude_deg"]].dropna()
    names = {str(station): name for station, name in listed["name"].dropna().items()}
    positions = {station: (longitude, latitude) for station, longitude, latitude in placed.itertuples()}
    return Observed(words, year, wanted, hours, names, positions)


def gather_facts(workspace: Workspace, checked: CheckedYear, language: Language) -> Facts:
    return Facts(
        title=" · ".join(filter(None, [workspace.folder.name, checked.provenance["scenario"]])),
        words=Words(language),
        settings=workspace.settings,
        reported=checked.resolved.reported,
        inventory=checked.resolved.inventory,
        maps=workspace.side_files,
        findings=choose_language(checked.findings, language),
        faulty_subjects=subjects_to_skip(workspace, checked, list(SECTORS), skip_errors=True),
        provenance=checked.provenance,
    )


def _result_sections(workspace: Workspace, checked: CheckedYear, facts: Facts) -> list[Section]:
    """Those that there is something to show in. The plan's script draws with that of the concentrations."""
    statistics = _concentrations(workspace, checked, facts.pollutants)
    summed = {name: own[MEAN] for name, own in statistics.items()}
    sections = [concentrations.section(facts, statistics)] if statistics else []
    if checked.base is None:
        evaluations = {
            name: found
            for name, one in summed.items()
            if (found := assessing.last_evaluation(workspace, one))
        }
        return [*sections, evaluation.section(evaluations, facts.words)] if evaluations else sections
    base = replace(
        checked,
        resolved=replace(checked.resolved, inventory=checked.base),
        provenance=checked.provenance | {"scenario": None, "scenario_sha256": None},
    )
    before = {name: own[MEAN] for name, own in _concentrations(workspace, base, facts.pollutants).items()}
    return [*sections, plan.section(facts, checked.base.emissions, before, summed)]


def _concentrations(
    workspace: Workspace, checked: CheckedYear, pollutants: list[str]
) -> dict[str, dict[str, Concentrations]]:
    year, scenario = checked.resolved.inventory.year, checked.provenance["scenario"]
    # ARM2 gives no NO2 once the runs' files are gone, and NOx then stands in.
    return {
        name: assessing.concentrations(workspace, year, scenario, assessed_species(name), checked)
        or assessing.concentrations(workspace, year, scenario, name, checked)
        for name in assessing.stored_species(workspace, year, scenario)
        if name in pollutants
    }


def write_data_docs(workspace: Workspace, out: Path, *, year: int | None = None) -> Path:
    """Replace the folder `out`, and return its first page."""
    year = year or workspace.settings.year
    with workspace.database.reading() as connection:
        reported = read_year(workspace, connection, year, every_field=True).reported
    with replacing_folder(out, _foreign_files) as draft:
        build_data_docs(reported, draft)
        (draft / _WRITTEN_FILES).write_bytes("\n".join(sorted(_files_in(draft))).encode())
    return out / "index.html"


def _files_in(folder: Path) -> set[str]:
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if not path.is_dir()}


def _foreign_files(folder: Path) -> list[Path]:
    listing = folder / _WRITTEN_FILES
    ours = listing.read_text(encoding="utf-8").splitlines() if listing.is_file() else []
    return [folder / name for name in _files_in(folder) - {_WRITTEN_FILES, *ours}]
