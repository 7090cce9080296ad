"""From the model's runs to the database."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from inventory.db import results as stored
from inventory.db.database import Connection
from inventory.errors import DataError, UsageError
from inventory.fingerprints import digest
from inventory.language import _, join
from inventory.pollutants import POLLUTANTS
from inventory.progress import tracked
from inventory.results import summing
from inventory.results.concentrations import known_species, modelled_species, tonnes_by_sector
from inventory.results.result_files import read_runs
from inventory.results.running.outputs import Outcome
from inventory.results.summing import Period, Run
from inventory.sectors import SECTORS, name_sector
from inventory.settings.sectors import check_sectors
from inventory.workflows.checked_year import CheckedYear, check_year
from inventory.workflows.freshness import input_keys
from inventory.workflows.statistics import describe_files, refresh_statistics
from inventory.workflows.workspace import Workspace

_NO_BEARING_ON_RUNS = ("assessment", "checks", "language", "monitoring", "weather")
_SETTINGS_SINCE_0_1 = (("districts", "hosts"), ("stacks", "cems_counts"))
_INPUTS = ("inputs", "corrections", "scenario_sha256")
_TRIAL = "<trial>"  # no scenario can be named so
_TONNES = ("inventory_t", "skipped_t")


@dataclass(frozen=True)
class _Batch:
    """What is stored together. `sectors` has the inventory_t and skipped_t of each that it replaces."""

    year: int
    scenario: str
    species: str
    origin: str
    sectors: Mapping[str, Mapping[str, float | None]]
    emitting: Sequence[str]
    inputs_key: str | None
    period: Period
    corner_km: tuple[float, float] | None


def inputs_key(provenance: Mapping[str, Any]) -> str:
    """Digest a manifest or the current inventory; the two agree while nothing has changed."""
    settings = {k: v for k, v in provenance.get("settings", {}).items() if k not in _NO_BEARING_ON_RUNS}
    return digest([provenance.get(key) for key in _INPUTS], _drop_unset(settings))


def _drop_unset(settings: Mapping[str, Any]) -> dict[str, Any]:
    """A later release may add settings that are off or empty, and they must not make results stale."""
    pruned = {key: _drop_unset(one) if isinstance(one, Mapping) else one for key, one in settings.items()}
    return {key: one for key, one in pruned.items() if one}


def inputs_key_of_0_1(provenance: Mapping[str, Any]) -> str:
    """Return the key that version 0.1 stored. It took in the stations' settings too, as they were then."""
    settings = {k: v for k, v in provenance.get("settings", {}).items() if k not in _NO_BEARING_ON_RUNS[:3]}
    for section, key in _SETTINGS_SINCE_0_1:
        if section in settings and not settings[section].get(key):
            settings[section] = {name: one for name, one in settings[section].items() if name != key}
    if "monitoring" in settings:
        known = {name: one for name, one in settings["monitoring"].items() if name != "standard"}
        settings["monitoring"] = known | ({"stamp": "start"} if known.get("stamp") == "auto" else {})
    return digest([provenance.get(key) for key in _INPUTS], settings)


def accepted_keys(provenance: Mapping[str, Any]) -> list[str]:
    return [inputs_key(provenance), inputs_key_of_0_1(provenance)]


def inventory_if_loaded(workspace: Workspace, year: int, scenario: str | None) -> CheckedYear | None:
    with workspace.database.reading() as connection:
        is_loaded = year in input_keys(workspace, connection)
    return check_year(workspace, year, scenario or None) if is_loaded else None


def store_results(workspace: Workspace, outcome: Outcome, *, is_trial: bool = False) -> str:
    """Replace the results of the export's sectors, all or nothing, and return what to tell the user.

    A trial is stored under a name of its own, and removed again.
    """
    if outcome.failures or not (is_trial or len(outcome.outputs) == len(outcome.manifest["runs"])):
        raise DataError(_("Some runs have no output, so nothing was stored. Mend them and run again."))
    year, scenario = outcome.manifest["year"], outcome.manifest.get("scenario") or ""
    checked = inventory_if_loaded(workspace, year, scenario)
    try:
        notes = _store_outputs(workspace, outcome, checked, _TRIAL if is_trial else scenario)
        refresh_statistics(workspace, year, _TRIAL if is_trial else scenario)
    finally:
        if is_trial:
            clear_results(workspace, scenario=_TRIAL, year=year)
    return join("\n", notes)


def _store_outputs(
    workspace: Workspace, outcome: Outcome, checked: CheckedYear | None, scenario: str
) -> list[str]:
    manifest, outputs = outcome.manifest, outcome.outputs
    notes: list[str] = []
    read = [one.read() for one in tracked(outputs, _("Reading results"))]
    files = [one.list_files() for one in outputs]
    local_h = workspace.settings.time.local_utc_offset_h
    shift_h = local_h - manifest.get("utc_offset_h", local_h)
    sectors = dict.fromkeys(row["sector"] for row in manifest["ledger"])
    emitted = {row["species"] for row in manifest["ledger"]} & set(manifest["settings"]["species"])
    with workspace.database.writing() as connection:
        _drop_products(connection, manifest["year"], scenario, sectors)
        for species in dict.fromkeys([*manifest["species"], *read[0]]):
            if species not in read[0]:
                if species in emitted:
                    notes.append(_("{species}: no run saved it, so nothing was stored.", species=species))
                continue
            runs = [
                replace(
                    own[species],
                    month=None if scenario == _TRIAL else one.month,
                    hourly_files=describe_files(
                        workspace, paths, one.jobs[0].species[species], shift_h, one.jobs[0].chemistry
                    ),
                )
                for one, own, paths in zip(outputs, read, files, strict=True)
            ]
            if species not in emitted and not any(run.means["concentration_ug_m3"].any() for run in runs):
                notes.append(
                    _("{species}: nothing emits or makes it, so nothing was stored.", species=species)
                )
                continue
            ledger = {row["sector"]: row for row in manifest["ledger"] if row["species"] == species}
            batch = _Batch(
                year=manifest["year"],
                scenario=scenario,
                # NO2 itself is what follows from NOX.
                species="NO2_MODELLED" if species == "NO2" else species,
                origin="run",
                sectors={one: {key: ledger.get(one, {}).get(key, 0) for key in _TONNES} for one in sectors},
                # What the chemistry makes may come of any sector that emits.
                emitting=_list_emitting(checked, [species] if species in emitted else emitted),
                inputs_key=inputs_key(manifest),
                period=summing.whole_period(runs, manifest["year"]),
                corner_km=(manifest["grid"]["x0_km"], manifest["grid"]["y0_km"]),
            )
            notes.append(_store(workspace, connection, batch, runs))
    return notes


def _drop_products(connection: Connection, year: int, scenario: str, sectors: Collection[str]) -> None:
    """What the chemistry made goes with the runs that made it, whether or not the new ones make any."""
    for result in stored.results_of(connection, year, scenario).values():
        earlier = stored.read_sectors(connection, result.id)
        going = earlier["sector"][(earlier["origin"] == "run") & earlier["sector"].isin(sectors)].tolist()
        if result.species in POLLUTANTS or not going:
            continue
        if len(going) == len(earlier):
            stored.delete_result(connection, result.id)
        else:
            stored.delete_sectors(connection, result.id, going)
            missing = dict.fromkeys(filter(None, [*(result.missing_sectors or "").split(", "), *going]))
            stored.update_result(connection, result.id, missing_sectors=", ".join(missing))


def _list_emitting(checked: CheckedYear | None, species: Collection[str]) -> list[str]:
    """Without an inventory, no sector is known to be free of emissions."""
    if checked is None:
        return list(SECTORS)
    emitting = {
        one for name in species for one in tonnes_by_sector(checked.resolved.inventory.emissions, name)
    }
    return [one for one in SECTORS if one in emitting]


def add_files(
    workspace: Workspace,
    paths: Sequence[Path],
    sector: str,
    *,
    species: str | None = None,
    scenario: str | None = None,
    year: int | None = None,
) -> str:
    """The files are all the batches of one sector and species, and replace what it had."""
    settings, year = workspace.settings, year or workspace.settings.year
    check_sectors([sector])
    files = [workspace.existing(path) for path in paths]
    for folder in filter(Path.is_dir, files):
        raise UsageError(_("{folder} is a folder. Name CALPOST's files.", folder=folder))
    names = {theirs.upper(): ours for ours, theirs in settings.calpuff.species_names.items()}
    held, runs = read_runs(files, sector, species and known_species(species), names)
    modelled = modelled_species(known_species(held))
    if held != modelled:
        runs = [summing.scale_run(run, 1 / settings.assessment.no2_fraction) for run in runs]
    checked, tonnes = inventory_if_loaded(workspace, year, scenario), None
    if checked:
        tonnes = tonnes_by_sector(checked.resolved.inventory.emissions, modelled).get(sector, 0)
    batch = _Batch(
        year=year,
        scenario=scenario or "",
        species=modelled,
        origin="file",
        sectors={sector: {"inventory_t": tonnes}},
        emitting=_list_emitting(checked, [modelled]),
        inputs_key=inputs_key(checked.provenance) if checked else None,
        period=summing.whole_period(runs, year),
        corner_km=(settings.grid.x0_km, settings.grid.y0_km) if settings.grid else None,
    )
    with workspace.database.writing() as connection:
        text = _store(workspace, connection, batch, runs)
    refresh_statistics(workspace, year, scenario or "")
    if held != modelled:
        text += "\n" + _(
            "The files hold NO2, and were divided by {no2_fraction:g} to give NOX.",
            no2_fraction=settings.assessment.no2_fraction,
        )
    if any(run.period.hours is None for run in runs):
        text += "\n" + _("Not every file states its period. Check that all cover the same one.")
    return text


def _store(workspace: Workspace, connection: Connection, batch: _Batch, runs: Iterable[Run]) -> str:
    stored.set_no2_fraction(connection, fraction := workspace.settings.assessment.no2_fraction)
    if result := stored.results_of(connection, batch.year, batch.scenario).get(batch.species):
        result_id = result.id
    else:
        key = {"year": batch.year, "scenario": batch.scenario, "species": batch.species}
        result_id = stored.add_result(connection, **key, no2_fraction=fraction)
    stored.replace_statistics(connection, result_id, None, [])
    earlier = stored.read_sectors(connection, result_id)
    # A sector that a plan has emptied is in no later export, which therefore could not replace it.
    did_emit = (earlier["origin"] == "run") & (
        (earlier["inventory_t"] > 0) | (batch.species not in POLLUTANTS)
    )
    emptied = earlier["sector"][did_emit & ~earlier["sector"].isin(batch.emitting)]
    replaced = stored.delete_sectors(connection, result_id, [*batch.sectors, *emptied])
    kept = stored.read_sectors(connection, result_id)
    try:
        count = _store_runs(connection, result_id, batch, runs, kept)
    except DataError as error:
        way_out = " " + _("`inventory results clear` removes earlier results.") if len(kept) else ""
        raise DataError(str(error) + " " + _("Nothing was stored.") + way_out) from None
    missing = [one for one in batch.emitting if one not in {*batch.sectors, *kept["sector"]}]
    stored.update_result(connection, result_id, missing_sectors=", ".join(missing) or None)
    return (
        _("{species}: stored {count} run(s) for {year}", species=batch.species, count=count, year=batch.year)
        + (_(", scenario {scenario}", scenario=batch.scenario) if batch.scenario else "")
        + (_(", in place of {replaced}.", replaced=replaced) if replaced else _("."))
        + (
            " " + _("There is no total yet: {names} must be run too.", names=join(", ", missing))
            if missing
            else ""
        )
    )


def _store_runs(
    connection: Connection, result_id: int, batch: _Batch, runs: Iterable[Run], kept: pd.DataFrame
) -> int:
    """`kept` are the sectors that stay, with which the new runs must agree."""
    kept_periods: list[tuple[str, Period]] = [
        (
            _("the stored {sector}", sector=name_sector(sector)),
            Period(None if pd.isna(hours) else hours, _parse_time(first_hour)),
        )
        for sector, hours, first_hour in kept[["sector", "hours", "first_hour"]].itertuples(index=False)
    ]
    summing.common_period([*kept_periods, (_("the new result"), batch.period)])
    stored_at = datetime.now(UTC).isoformat(timespec="seconds")
    shared = {"origin": batch.origin, "hours": batch.period.hours, "inputs_key": batch.inputs_key}
    sector_ids = {
        sector: stored.add_sector(
            connection, result_id, sector=sector, stored_at=stored_at, **shared, **tonnes
        )
        for sector, tonnes in batch.sectors.items()
    }
    first_name: str = _("the stored result")
    receptors = None
    if len(stored.read_runs(connection, result_id)):
        receptors = stored.read_receptors(connection, result_id).set_index("receptor")
    periods: dict[int | None, list[tuple[str, Period]]] = {None: kept_periods}
    count = 0
    for run in runs:
        means = summing.sort_receptors(run.means)
        if receptors is None:
            first_name, (receptors, cell_km) = run.name, summing.number_receptors(means, batch.corner_km)
            stored.replace_receptors(connection, result_id, receptors.reset_index(names="receptor"))
            stored.update_result(connection, result_id, cell_km=cell_km)
        summing.check_same_receptors(run.name, means, first_name, receptors)
        periods.setdefault(run.month, []).append((run.name, run.period))
        if run.month is None and run.period.first_hour:
            stored.set_first_hour(connection, sector_ids[run.sector], run.period.first_hour)
        share = summing.weight(run, batch.period, batch.year)
        values = {"name": run.name, "month": run.month, "weight": share, "hourly_files": run.hourly_files}
        hourly = summing.select_lone_series(run, receptors)
        stored.add_run(connection, sector_ids[run.sector], values, means["concentration_ug_m3"], hourly)
        count += 1
    for named in periods.values():
        summing.common_period(named)
    described = stored.read_runs(connection, result_id)["hourly_files"].dropna()
    if len(schemes := sorted({json.loads(one)["chemistry"] for one in described})) > 1:
        raise DataError(
            _(
                "The sectors were run with different chemistry: MCHEM = {first} and {second}.",
                first=schemes[0],
                second=schemes[1],
            )
        )
    return count


def _parse_time(text: object) -> pd.Timestamp | None:
    return pd.Timestamp(text) if isinstance(text, str) else None


def clear_results(workspace: Workspace, *, scenario: str | None = None, year: int | None = None) -> int:
    """Remove the stored results, and return the number of runs removed."""
    with workspace.database.writing() as connection:
        results = stored.results_of(connection, year or workspace.settings.year, scenario or "")
        return sum(stored.delete_result(connection, result.id) for result in results.values())
