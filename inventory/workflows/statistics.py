"""Keeps the statistics of the stored results in step with their runs, the backgrounds and the limits."""

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from inventory.calpuff.concentration_file import HOUR
from inventory.db import results as stored
from inventory.db.database import Connection
from inventory.fingerprints import digest
from inventory.language import _
from inventory.periods import year_hours
from inventory.progress import tracked
from inventory.results.concentrations import is_part_of_year
from inventory.results.evaluation import find_limit_ug_m3
from inventory.results.hours import Contribution, HourlyFile, sum_hours
from inventory.results.statistics import MEAN, STATISTICS, Background, Statistic, Tally, apply_arm2
from inventory.sectors import SECTORS
from inventory.stations.monitoring.limits import Standard
from inventory.workflows.backgrounds import read_background
from inventory.workflows.monitoring import project_standard
from inventory.workflows.workspace import Workspace

NO_HOURS = _(
    "needs every run's own concentration file, and some are gone or were never here. Use `inventory "
    "run` on all sectors; finished runs are reused."
)


def describe_files(
    workspace: Workspace, files: Sequence[HourlyFile], species: str, shift_h: int, chemistry: int
) -> str | None:
    """Return what is stored of a run's files. A path within the project stays right when the project moves."""
    home = workspace.folder.resolve()
    listed = [
        [(path.relative_to(home) if path.is_relative_to(home) else path).as_posix(), first.isoformat(), hours]
        for path, first, hours in files
    ]
    return (
        json.dumps({"files": listed, "species": species, "shift_h": shift_h, "chemistry": chemistry})
        if files
        else None
    )


@dataclass
class _Due:
    """A stored result, and all that its statistics depend on."""

    result: stored.Result
    sectors: list[str]
    parts: list[Contribution]  # empty unless every run has its files
    start: datetime
    hours: int
    backgrounds: dict[str, Background]  # for NOX, that of NO2 too
    key: str


def refresh_statistics(workspace: Workspace, year: int, scenario: str) -> None:
    """Work out again what is out of date. The files are read outside any transaction, since that takes minutes."""
    with workspace.database.reading() as connection:
        found = [
            (one, stored.read_sectors(connection, one.id), stored.read_runs(connection, one.id))
            for one in stored.results_of(connection, year, scenario).values()
        ]
    described = [_describe(workspace, *one) for one in found if len(one[2])]
    _refresh_limits(workspace, described, project_standard(workspace, year))
    passes: dict[object, list[_Due]] = {}
    for due in (one for one in described if one.key != one.result.statistics_key):
        passes.setdefault(tuple((one.file, one.sector) for one in due.parts), []).append(due)
    for own in passes.values():
        tallies = _tally_hours(workspace, own) if own[0].parts else None
        with workspace.database.writing() as connection:
            for due in own:
                if stored.results_of(connection, year, scenario).get(due.result.species) != due.result:
                    continue  # it was stored again meanwhile
                of_species = {
                    name: tallies[name].list_statistics()
                    if tallies
                    else _read_mean(workspace, connection, due, name)
                    for name in due.backgrounds
                }
                rows = (row for name, listed in of_species.items() for row in _tabulate(due, name, listed))
                stored.replace_statistics(connection, due.result.id, due.key, rows)


def _refresh_limits(workspace: Workspace, described: list[_Due], standard: Standard) -> None:
    """Limits are stored apart, so that another standard needs no new pass over the files."""
    for due in described:
        limits = {
            stored.Limit(species, statistic, standard.names["en"], limit_ug_m3)
            for species in due.backgrounds
            for statistic, period in STATISTICS.items()
            if (limit_ug_m3 := find_limit_ug_m3(standard.limits, species, period))
            and (statistic != MEAN or not is_part_of_year(due.hours, due.result.year))
        }
        with workspace.database.reading() as connection:
            if stored.read_limits(connection, due.result.id) == limits:
                continue
        with workspace.database.writing() as connection:
            if due.result in stored.results_of(connection, due.result.year, due.result.scenario).values():
                stored.replace_limits(connection, due.result.id, limits)


def _describe(workspace: Workspace, result: stored.Result, sectors: pd.DataFrame, runs: pd.DataFrame) -> _Due:
    names = [name for name in SECTORS if name in set(runs["sector"])]
    parts = [
        Contribution(
            HourlyFile(workspace.folder / Path(path), datetime.fromisoformat(first), hours),
            names.index(sector),
            [listed["species"]],
            listed["shift_h"],
        )
        for sector, listed in zip(
            runs["sector"], map(json.loads, runs["hourly_files"].fillna("{}")), strict=True
        )
        for path, first, hours in listed.get("files", ())
    ]
    hours = int(sectors["hours"].max()) if sectors["hours"].notna().any() else year_hours(result.year)
    first = sectors["first_hour"].dropna()
    of_year = parts[0].file.first_hour.year if parts else result.year
    start = datetime.fromisoformat(first.iloc[0]) if len(first) else datetime(of_year, 1, 1)
    start += (parts[0].shift_h if parts else 0) * HOUR
    days = pd.date_range(start.date(), (start + (hours - 1) * HOUR).date())
    species = [result.species, *["NO2"] * (result.species == "NOX")]
    backgrounds = {name: read_background(workspace, name, days) for name in species}
    assessment = workspace.settings.assessment
    no2 = [assessment.no2_method, assessment.no2_fraction] if "NO2" in species else None
    # Files that go missing leave the statistics standing, for as long as nothing else changes.
    key = digest(
        repr(backgrounds), no2, sectors["stored_at"].tolist(), runs["hourly_files"].dropna().tolist()
    )
    key = f"{no2[0]} {key}" if no2 else key  # v_concentrations tells by this where NO2 comes from
    is_whole = runs["hourly_files"].notna().all() and all(one.file.path.is_file() for one in parts)
    if not is_whole and key != result.statistics_key:
        key += " without hours"
    return _Due(result, names, parts if is_whole else [], start, hours, backgrounds, key)


def _tally_hours(workspace: Workspace, own: list[_Due]) -> dict[str, Tally]:
    """One pass over the files serves all the species that they share."""
    first, assessment = own[0], workspace.settings.assessment
    parts = [
        one._replace(species=[due.parts[at].species[0] for due in own]) for at, one in enumerate(first.parts)
    ]
    tallies: dict[str, Tally] = {}
    for hour, total in tracked(
        sum_hours(parts, len(first.sectors), first.start, first.hours), _("Adding hours"), first.hours
    ):
        for due, values in zip(own, total, strict=True):
            for name, background in due.backgrounds.items():
                if name not in tallies:
                    tallies[name] = Tally(background, *values.shape)
                if name == due.result.species:
                    tallies[name].add(hour, values)
                else:
                    is_arm2 = assessment.no2_method == "arm2"
                    tallies[name].add(
                        hour, apply_arm2(values) if is_arm2 else values * assessment.no2_fraction
                    )
    return tallies


def _read_mean(workspace: Workspace, connection: Connection, due: _Due, species: str) -> list[Statistic]:
    """Without hours there is only the mean, and NO2 only as a fixed fraction."""
    assessment, is_no2 = workspace.settings.assessment, species != due.result.species
    if is_no2 and assessment.no2_method == "arm2":
        return []
    rows = stored.read_sector_means(connection, due.result.id)
    means = rows.pivot(index="sector", columns="receptor", values="concentration_ug_m3").loc[due.sectors]
    hours = pd.date_range(due.start, periods=due.hours, freq="h")
    background = np.full(means.shape[1], np.mean(list(map(due.backgrounds[species].on, hours.date))))
    return [Statistic(MEAN, means.to_numpy() * (assessment.no2_fraction if is_no2 else 1), background, None)]


def _tabulate(due: _Due, species: str, statistics: Iterable[Statistic]) -> Iterator[pd.DataFrame]:
    for one in statistics:
        for sector, values in zip(due.sectors, one.parts_ug_m3, strict=True):
            rows = pd.DataFrame(
                {"receptor": np.arange(len(values)) + 1, "concentration_ug_m3": values.astype(float)}
            )
            yield rows.assign(
                species=species,
                statistic=one.name,
                sector=sector,
                occurred_at=pd.Series(one.times, rows.index, dtype="str"),
                background_ug_m3=one.background_ug_m3,
            )
