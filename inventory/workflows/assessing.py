"""From the stored runs to their sums, and to the comparison with the stations."""

import math
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from inventory.calpuff.concentration_file import DISCRETE
from inventory.db import results as stored
from inventory.db.database import Connection
from inventory.errors import DataError, UsageError
from inventory.geo.grid import Grid
from inventory.language import _, join
from inventory.results.concentrations import (
    Concentrations,
    assessed_species,
    known_species,
    modelled_species,
    tonnes_by_sector,
)
from inventory.results.evaluation import Evaluation, add_annual_means
from inventory.results.observations import read_observed_means
from inventory.results.pairing import MonthMeans, average_months, pair_with_stations
from inventory.results.statistics import MEAN, STATISTICS, apply_arm2
from inventory.results.summing import PEAK_COLUMNS, find_peaks, summed_series
from inventory.sectors import SECTORS, name_sector
from inventory.workflows.backgrounds import find_background_setting
from inventory.workflows.checked_year import CheckedYear
from inventory.workflows.monitoring import observed_means, project_standard
from inventory.workflows.results import accepted_keys, inputs_key_of_0_1, inventory_if_loaded
from inventory.workflows.statistics import NO_HOURS, refresh_statistics
from inventory.workflows.workspace import Workspace


def stored_species(workspace: Workspace, year: int, scenario: str | None) -> list[str]:
    with workspace.database.reading() as connection:
        return list(stored.results_of(connection, year, scenario or ""))


def concentrations(
    workspace: Workspace, year: int, scenario: str | None, species: str, checked: CheckedYear | None
) -> dict[str, Concentrations]:
    """Return each statistic that there is. `checked` is the inventory against which they may be out of date."""
    _follow_settings(workspace)
    refresh_statistics(workspace, year, scenario or "")
    with workspace.database.reading() as connection:
        result = _find_result(connection, year, scenario, species)
        tables = {name: stored.read_table(connection, result, species, name) for name in STATISTICS}
        sectors = stored.read_sectors(connection, result.id).set_index("sector")
    missing, stale = set((result.missing_sectors or "").split(", ")), set()
    if checked:
        tonnes = tonnes_by_sector(checked.resolved.inventory.emissions, result.species)
        missing |= tonnes.keys() - set(sectors.index)
        is_other = ~sectors["inputs_key"].isin(accepted_keys(checked.provenance))
        current_t = [tonnes.get(one, 0) for one in sectors.index]
        is_other |= ~np.isclose(sectors["inventory_t"], current_t, atol=1e-3)
        stale = set(sectors.index[is_other & sectors["inputs_key"].notna()])
    is_early = sectors["inputs_key"] == inputs_key_of_0_1(checked.provenance if checked else {})
    groundless = sectors.index[is_early & (sectors["origin"] == "run") & (workspace.settings.terrain is None)]
    hours, background = sectors["hours"].dropna(), find_background_setting(workspace, species)
    stations = background if isinstance(background, list) else []
    background_from = None if background is None else ", ".join(stations)
    standard = project_standard(workspace, year)
    blanks = dict.fromkeys(("total_ug_m3", "with_background_ug_m3", "share_of_limit_pct"), np.nan)
    return {
        name: Concentrations(
            year=year,
            species=species,
            table=table.assign(**blanks) if missing & set(SECTORS) else table,
            cell_km=result.cell_km,
            hours=int(hours.iloc[0]) if len(hours) else None,
            missing_sectors=[one for one in SECTORS if one in missing],
            stale_sectors=[one for one in SECTORS if one in stale],
            skipped_t=float(sectors["skipped_t"].sum()),
            standard=standard,
            statistic=name,
            groundless_sectors=groundless.tolist(),
            no2_method=workspace.settings.assessment.no2_method,
            background_from=background_from,
        )
        for name, table in tables.items()
        if len(table)
    }


def _follow_settings(workspace: Workspace) -> None:
    """Store the project's NO2 fraction if it has changed, since the views take it from the database."""
    fraction = workspace.settings.assessment.no2_fraction
    with workspace.database.reading() as connection:
        has_changed = stored.has_other_fraction(connection, fraction)
    if has_changed:
        with workspace.database.writing() as connection:
            stored.set_no2_fraction(connection, fraction)


def _find_result(connection: Connection, year: int, scenario: str | None, species: str) -> stored.Result:
    results = stored.results_of(connection, year, scenario or "")
    if modelled_species(species) not in results:
        of = (
            _("{year}, scenario {scenario}", year=year, scenario=scenario)
            if scenario
            else _("{year}", year=year)
        )
        advice = _("Use `inventory run` or `inventory results add` first.")
        if results:
            advice = _("Give --species, one of {names}.", names=join(", ", results))
        raise DataError(
            _("No results of {species} are stored for {of}. {advice}", species=species, of=of, advice=advice)
        )
    return results[modelled_species(species)]


def current_concentrations(
    workspace: Workspace, year: int | None, scenario: str | None, species: str | None, statistic: str = MEAN
) -> Concentrations:
    """Sum the results of `species`: by default NO2, or the only species that has any."""
    year = year or workspace.settings.year
    held = stored_species(workspace, year, scenario)
    species = (
        known_species(species, held) if species else assessed_species(held[0] if len(held) == 1 else "NOX")
    )
    found = concentrations(workspace, year, scenario, species, inventory_if_loaded(workspace, year, scenario))
    if not found:
        raise DataError('assessment.no2_method = "arm2" ' + NO_HOURS)
    if statistic not in found:
        no_day = _("needs a whole calendar day, and the runs cover none.")
        raise DataError(f"{statistic} " + (no_day if len(found) > 1 else NO_HOURS))
    return found[statistic]


def _species_factor(result: stored.Result, species: str) -> float:
    return 1.0 if species == result.species else result.no2_fraction


def _sum_hours(connection: Connection, result: stored.Result, summed: Concentrations) -> pd.DataFrame:
    hourly = summed_series(
        stored.read_series(connection, stored.read_runs(connection, result.id)["id"].tolist())
    )
    if summed.is_arm2:
        return pd.DataFrame(apply_arm2(hourly.to_numpy()[None])[0], hourly.index, hourly.columns)
    return hourly * _species_factor(result, summed.species)


def station_table(workspace: Workspace, summed: Concentrations, scenario: str | None) -> pd.DataFrame:
    """List the discrete receptors that are no cells, with their peaks if every run has its hours."""
    lone = summed.table[(summed.table["kind"] == DISCRETE) & summed.table["cell"].isna()]
    if summed.missing_sectors or summed.statistic != MEAN:
        return lone
    with workspace.database.reading() as connection:
        result = _find_result(connection, summed.year, scenario, summed.species)
        peaks = [
            table[["total_ug_m3", "occurred_at"]].set_axis(names, axis="columns")
            for statistic, names in PEAK_COLUMNS.items()
            if not summed.background_from
            and len(table := stored.read_table(connection, result, summed.species, statistic))
        ]
        # CALPOST's files give no statistics, and a daily background moves them off the model's own peaks.
        if not peaks and not (hourly := _sum_hours(connection, result, summed)).empty:
            peaks = [find_peaks(hourly)]
    return lone.join(pd.concat(peaks, axis="columns")) if peaks else lone


def observations(workspace: Workspace, year: int, species: str, observed: Path | None) -> pd.DataFrame:
    """The stations' means: station, longitude_deg, latitude_deg, month (empty for the year), observed_ug_m3."""
    if observed is None:
        if len(means := observed_means(workspace, year, species)):
            return means
        raise UsageError(
            _(
                "No station with a position has hourly {species} for {year}. Load the hours and a station list, or "
                "give --observed FILE with the stations' means: columns station, longitude, latitude, mean and, if "
                "you have them, month.",
                species=species,
                year=year,
            )
        )
    if not (path := workspace.existing(observed)).is_file():
        raise UsageError(_("{observed} is a folder. Name a table of the stations' means.", observed=observed))
    return add_annual_means(read_observed_means(path), year)


def evaluate(
    workspace: Workspace, summed: Concentrations, observed: Path | None, background_ug_m3: float
) -> Evaluation:
    """Compare the base year with the stations, and keep their means for the report."""
    if not math.isfinite(background_ug_m3):
        raise UsageError(_("--background must be a number of µg/m³."))
    if summed.missing_sectors:
        raise DataError(
            _(
                "The stations measure all sources, but {names} has no results. Run or add those first.",
                names=join(", ", map(name_sector, summed.missing_sectors)),
            )
        )
    means = observations(workspace, summed.year, summed.species, observed)
    evaluation = _compare_means(workspace, summed, means, background_ug_m3)
    if (evaluation.pairs["basis"] == "outside").all():
        raise DataError(
            _("No station lies among the receptors. Check that longitude and latitude are not swapped.")
        )
    with workspace.database.writing() as connection:
        kept = means.assign(background_ug_m3=background_ug_m3)
        stored.replace_observations(connection, summed.year, summed.species, kept)
    return evaluation


def last_evaluation(workspace: Workspace, summed: Concentrations) -> Evaluation | None:
    """Compare the means that were last used with the results as they are now."""
    with workspace.database.reading() as connection:
        means = stored.read_observations(connection, summed.year, summed.species)
    if means.empty or summed.missing_sectors or workspace.settings.grid is None:
        return None
    return _compare_means(workspace, summed, means, float(means["background_ug_m3"].iloc[0]))


def _compare_means(
    workspace: Workspace, summed: Concentrations, means: pd.DataFrame, background_ug_m3: float
) -> Evaluation:
    grid = Grid(workspace.settings.need_grid())
    return pair_with_stations(summed, means, grid, partial(_month_means, workspace, summed), background_ug_m3)


def _month_means(workspace: Workspace, summed: Concentrations, receptors: set[int]) -> MonthMeans:
    """Average by month and receptor: from monthly runs if all are, else from the series."""
    with workspace.database.reading() as connection:
        result = _find_result(connection, summed.year, None, summed.species)
        if stored.read_runs(connection, result.id)["month"].notna().all() and not summed.is_arm2:
            factor = _species_factor(result, summed.species)
            rows = stored.read_month_means(connection, result.id, receptors).itertuples(index=False)
            return {(month, receptor): ug_m3 * factor for month, receptor, ug_m3 in rows}
        hourly = _sum_hours(connection, result, summed)
    return average_months(hourly, summed.year, receptors)
