"""The fingerprints of all that is derived. A thing is fresh only if it was made under the one that holds now."""

from contextlib import suppress

from inventory import __version__
from inventory.db.corrections import standing_ids, station_waiver_ids
from inventory.db.database import Connection
from inventory.db.loads import Version, current_loads, years_with_rows
from inventory.db.state import scenario_keys, year_keys
from inventory.errors import EnvironmentFailure, InventoryError
from inventory.fingerprints import Stamps, digest, file_hash, stamps
from inventory.settings.project import SCENARIOS
from inventory.sources.roads.tables import LASTING, LINKS
from inventory.workflows.side_files import side_file_hashes
from inventory.workflows.workspace import Workspace

_EARLIER_YEARS = 3


def reading_key(workspace: Workspace, version: Version, years: list[int]) -> str:
    """Of a version's rows. Its name counts, since mappings and the choice of a form go by names."""
    return digest(__version__, workspace.forms_key(version.file), version.file, years)[:16]


def input_keys(workspace: Workspace, connection: Connection) -> dict[int, str]:
    """Per year with data, a digest of all that its sources depend on."""
    loads = sorted(current_loads(connection).items())
    decisions = standing_ids(connection, dict(loads))
    keys = {year: digest(workspace.settings_key, files, decisions.get(year)) for year, files in loads}
    return keys | {
        year: digest(keys[year], [keys[other] for other in lenders.values()])
        for year, lenders in find_lending_years(connection).items()
    }


def find_lending_years(connection: Connection) -> dict[int, dict[str, int]]:
    """Per year with links: each lasting table that it lacks, and the latest earlier year (or next) to have it."""
    lenders: dict[int, dict[str, int]] = {year: {} for year in years_with_rows(connection, LINKS)}
    for name in LASTING if lenders else ():
        having = years_with_rows(connection, name)
        for year in lenders.keys() - having if having else ():
            lenders[year][name] = max((other for other in having if other < year), default=min(having))
    return lenders


def list_earlier_years(year: int, keys: dict[int, str]) -> list[int]:
    return [other for other in keys if other < year][-_EARLIER_YEARS:]


def validation_key(year: int, keys: dict[int, str]) -> str:
    return digest(keys[year], [keys[other] for other in list_earlier_years(year, keys)])


def scenario_key(workspace: Workspace, name: str, input_key: str | None) -> str:
    files = sorted(
        path for path in (workspace.folder / SCENARIOS).glob("*") if path.stem == name and path.is_file()
    )
    return digest(input_key, [file_hash(path) for path in files])


def list_stale_scenarios(workspace: Workspace, connection: Connection) -> list[tuple[int, str]]:
    """Return the year and name of each stored scenario that is out of date."""
    stored = scenario_keys(connection)
    keys = input_keys(workspace, connection) if stored else {}
    return [
        (year, name)
        for (year, name), key in stored.items()
        if key != scenario_key(workspace, name, keys.get(year))
    ]


def is_resolved(workspace: Workspace, connection: Connection) -> bool:
    """Whether the views show what the files, settings and corrections now give."""
    done = {year: resolved for year, (resolved, _) in year_keys(connection).items()}
    return done == input_keys(workspace, connection) and not list_stale_scenarios(workspace, connection)


def is_validated(workspace: Workspace, connection: Connection) -> bool:
    keys = input_keys(workspace, connection)
    wanted = {year: (key, validation_key(year, keys)) for year, key in keys.items()}
    return year_keys(connection) == wanted and not list_stale_scenarios(workspace, connection)


def list_export_inputs(workspace: Workspace) -> list[str]:
    names = [
        workspace.settings.calpuff.receptors,
        *(one.template for one in workspace.settings.nightly.exports),
    ]
    plans = {one.scenario for one in workspace.settings.nightly.exports}
    names += [
        f"{SCENARIOS}/{path.name}" for path in (workspace.folder / SCENARIOS).glob("*") if path.stem in plans
    ]
    return [name for name in names if name]


def stamp_weather(workspace: Workspace) -> Stamps:
    """The heights in a template's weather go into its export. The files are too large to hash every night."""
    from inventory.calpuff.run_settings import read_control_file
    from inventory.calpuff.weather_ground import list_weather_paths

    paths = []
    for template in (
        workspace.folder / one.template for one in workspace.settings.nightly.exports if one.template
    ):
        with suppress(InventoryError, OSError):  # the export will report a bad template
            paths += list_weather_paths(read_control_file(template), [template.parent, workspace.folder])
    return stamps(paths)


def output_key(workspace: Workspace, connection: Connection) -> str:
    """Of the nightly report and exports."""
    names = [*list_export_inputs(workspace), *filter(None, [workspace.settings.monitoring.limits])]
    return digest(
        workspace.settings_key,
        workspace.settings.model_dump(include={"calpuff", "monitoring", "nightly"}),
        side_file_hashes(workspace.folder, names),
        stamp_weather(workspace),
        list(current_loads(connection, stations_too=True).items()),
        sorted(standing_ids(connection, current_loads(connection)).items()),
        station_waiver_ids(connection),
    )


def are_views_stale(workspace: Workspace) -> bool:
    """False also where it cannot be told, as for a role that may read only the views."""
    try:
        with workspace.database.reading() as connection:
            return not is_resolved(workspace, connection)
    except EnvironmentFailure:
        return False
