"""A scenario over a resolved year: computed, stored for the views, and compared."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial

import pandas as pd

from inventory.db.database import Connection
from inventory.db.rows import Written
from inventory.db.scenarios import replace_scenario
from inventory.errors import DataError, UsageError
from inventory.fingerprints import file_hash
from inventory.language import _
from inventory.loaders.scenarios import find_scenario, read_scenario, scenario_files
from inventory.settings.project import SCENARIOS
from inventory.sources.areas.totals import VEHICLE_TABLE
from inventory.sources.model import Inventory
from inventory.sources.resolve import ResolvedYear
from inventory.sources.scenarios.measures import Surroundings, apply_scenario
from inventory.workflows.freshness import input_keys, list_stale_scenarios, scenario_key
from inventory.workflows.resolving import read_road_inputs, refresh, require_loaded, resolve_year
from inventory.workflows.workspace import Workspace

SOURCE_KEY = ["sector", "district_code", "source_id", "source_name", "pollutant"]
GROUPINGS = {
    "measure": ["measure", "action", "description"],
    "sector": ["sector"],
    "district": ["district_code"],
}


@dataclass(frozen=True)
class Planned:
    inventory: Inventory
    emissions: pd.DataFrame  # base_t and emission_t by SOURCE_KEY
    savings: pd.DataFrame
    sha256: str


def apply_plan(workspace: Workspace, connection: Connection, resolved: ResolvedYear, name: str) -> Planned:
    """Apply and store a scenario, in a write transaction."""
    path, base = find_scenario(workspace.folder, name), resolved.inventory
    sha256, key = file_hash(path), scenario_key(workspace, name, input_keys(workspace, connection)[base.year])
    around = Surroundings(
        workspace.district_names(),
        workspace.settings.positions.datum,
        resolved.reported.tables[VEHICLE_TABLE],
        cache(partial(read_road_inputs, workspace, connection, resolved.reported)),
        workspace.settings.species,
        lambda: workspace.side_files.size_fractions,
    )
    inventory, savings = apply_scenario(base, read_scenario(path), around, f"{SCENARIOS}/{path.name}")
    both = pd.concat([base.emissions.rename(columns={"emission_t": "base_t"}), inventory.emissions])
    emissions = both.groupby(SOURCE_KEY, dropna=False)[["base_t", "emission_t"]].sum().reset_index()
    replace_scenario(connection, base.year, name, key, (emissions, savings))
    return Planned(inventory, emissions, savings, sha256)


def apply_plans(workspace: Workspace, names: Sequence[str], year: int | None) -> dict[str, Planned]:
    """Return each plan's emissions, including sources with errors."""
    year = year or workspace.settings.year
    with workspace.database.writing() as connection:
        refresh(workspace, connection)
        require_loaded(workspace, connection, year)
        resolved = resolve_year(workspace, connection, year)
        plans = {name: apply_plan(workspace, connection, resolved, name) for name in names}
        refresh_scenarios(workspace, connection)
    return plans


def refresh_scenarios(workspace: Workspace, connection: Connection) -> None:
    """Compute the stale ones again. One that is gone or no longer applies leaves the views."""
    resolve = cache(partial(resolve_year, workspace, connection))
    for year, name in list_stale_scenarios(workspace, connection):
        try:
            require_loaded(workspace, connection, year)
            apply_plan(workspace, connection, resolve(year), name)
        except (DataError, UsageError) as error:
            replace_scenario(connection, year, name, None)
            logging.getLogger("inventory").warning(
                _(
                    "The scenario {name} for {year} has left the views: {error}",
                    name=name,
                    year=year,
                    error=error,
                )
            )


def compare(workspace: Workspace, names: Sequence[str], by: Sequence[str], year: int | None) -> pd.DataFrame:
    """Tonnes saved per scenario, pollutant and the groupings in `by`. With no names, every scenario."""
    names = list(names or scenario_files(workspace.folder))
    if not names:
        raise UsageError(
            _(
                "There is no scenario yet. Write one as {path}.",
                path=workspace.folder / SCENARIOS / "NAME.toml",
            )
        )
    savings = pd.concat(
        one.savings.assign(scenario=name) for name, one in apply_plans(workspace, names, year).items()
    )
    key = [
        "scenario",
        *(column for name, columns in GROUPINGS.items() if name in by or not by for column in columns),
        "pollutant",
    ]
    return savings.groupby(key, dropna=False)["saved_t"].sum().round(6).reset_index()


def refresh_all(workspace: Workspace, connection: Connection, written: Written | None = None) -> None:
    """Bring the sources and the stored scenarios up to date."""
    refresh(workspace, connection, written)
    refresh_scenarios(workspace, connection)
