"""Keeps the derived tables in step with the stored rows."""

import json
from dataclasses import replace

import pandas as pd

from inventory.allocation.derived_tables import tabulate_year
from inventory.arrays import take_rows
from inventory.db.changes import record_changes
from inventory.db.corrections import mark_stale, read_standing
from inventory.db.database import Connection
from inventory.db.derived import replace_findings, replace_resolved
from inventory.db.rows import Written, read_rows
from inventory.db.series import drop_retired_findings
from inventory.db.state import set_property, set_year_keys, year_keys
from inventory.errors import DataError
from inventory.findings.model import combine_findings, make_findings, no_findings
from inventory.forms.catalog import Catalog
from inventory.language import _
from inventory.records.current import BASE_TABLE
from inventory.records.locate import locate
from inventory.records.reported import Reported
from inventory.records.year import ReportedYear, sift_rows
from inventory.sources.intake import account_for_cells
from inventory.sources.model import Inventory
from inventory.sources.particles.completion import add_fine_particles, add_fine_particles_of_roads
from inventory.sources.particles.derivation import list_fine_species
from inventory.sources.resolve import ResolvedYear, add_major_roads, move_to_hosts, resolve
from inventory.sources.roads.model import RoadInputs
from inventory.sources.roads.tables import COUNTS, LINKS
from inventory.sources.stacks.enterprises import BASE_FIELDS
from inventory.workflows.freshness import find_lending_years, input_keys
from inventory.workflows.kept_years import recall_or_resolve
from inventory.workflows.versions import Versions
from inventory.workflows.workspace import Workspace


def require_loaded(workspace: Workspace, connection: Connection, year: int) -> None:
    if year not in input_keys(workspace, connection):
        raise DataError(
            _("Nothing is loaded for {year}. Run `inventory load inbox`, or give --year.", year=year)
        )


def source_fields(catalog: Catalog) -> dict[str, set[str]]:
    """Comparing with another year needs only a few of 基101's many columns."""
    pollutants = {
        name for name, field in catalog.tables[BASE_TABLE].items() if field.emits or field.generates
    }
    return {BASE_TABLE: BASE_FIELDS | pollutants}


def read_year(
    workspace: Workspace,
    connection: Connection,
    year: int,
    *,
    every_field: bool = False,
    written: Written | None = None,
) -> ReportedYear:
    catalog, decisions = workspace.catalog, read_standing(connection, year)
    decided = {name for values in decisions["reported"] for name in json.loads(values)}
    only = (
        None if every_field else {table: names | decided for table, names in source_fields(catalog).items()}
    )
    stored = read_rows(connection, catalog, year, only, written)
    return sift_rows(year, catalog, stored, decisions, workspace.settings.positions, workspace.district_names)


def resolve_year(
    workspace: Workspace, connection: Connection, year: int, written: Written | None = None
) -> ResolvedYear:
    def resolve_stored() -> ResolvedYear:
        rows = read_year(workspace, connection, year, every_field=True, written=written)
        lent = _read_lenders(workspace, connection, year) if len(rows.stored.tables[LINKS]) else {}
        return _resolve_rows(workspace, rows, lent)

    return recall_or_resolve(workspace, connection, year, resolve_stored)


def _resolve_rows(workspace: Workspace, rows: ReportedYear, lent: dict[str, ReportedYear]) -> ResolvedYear:
    inventory, dividing = resolve(
        rows.reported, workspace.settings.stacks, workspace.side_files.stack_defaults
    )
    if workspace.settings.districts and workspace.settings.districts.hosts:
        inventory = move_to_hosts(inventory, workspace.settings.districts.hosts)
    if any(len(rows.reported.tables[name]) for name in (LINKS, COUNTS)):
        inventory, of_roads = _add_roads(workspace, rows.reported, lent, inventory)
        dividing = combine_findings([dividing, of_roads])
    if fine := list_fine_species(workspace.settings.species):
        fractions = workspace.side_files.size_fractions
        inventory, of_sizes = add_fine_particles(inventory, rows.reported, fine, fractions)
        dividing = combine_findings([dividing, of_sizes])
    intake, lost = account_for_cells(rows, inventory.emissions)
    findings = combine_findings([rows.findings, dividing, lost])
    lost_cells = take_rows(rows.cells, rows.cells["fate"] == "left_out")
    return ResolvedYear(
        **vars(replace(rows, findings=findings, cells=lost_cells)), inventory=inventory, intake=intake
    )


def _add_roads(
    workspace: Workspace, reported: Reported, lent: dict[str, ReportedYear], inventory: Inventory
) -> tuple[Inventory, pd.DataFrame]:
    if reported.tables[LINKS].empty:
        return inventory, make_findings(
            "missing.road_links", reported.tables[COUNTS].head(1), COUNTS, "link_id"
        )
    from inventory.sources.roads.emissions import compute_major_roads

    inputs, reading = _gather_road_inputs(workspace, reported, lent)
    major, computing = compute_major_roads(inputs)
    if fine := list_fine_species(workspace.settings.species):
        major = add_fine_particles_of_roads(major, fine, workspace.side_files.size_fractions)
    inventory, subtracting = add_major_roads(inventory, major)
    notes = [
        make_findings(
            "missing.road_year",
            lender.reported.tables[name].head(1),
            name,
            form=workspace.catalog.forms[name].zh,
            year=str(lender.reported.year),
        )
        for name, lender in lent.items()
    ]
    findings = combine_findings([reading, computing, subtracting, *notes])
    for name, lender in lent.items():  # rows of another year can be placed only from that year
        own = findings[findings["table_name"] == name]
        elsewhere = own.join(locate(own, lender.stored)).assign(row_id=None).astype({"row_id": "Int64"})
        findings = combine_findings([findings.drop(own.index), elsewhere])
    return inventory, findings


def _read_lenders(workspace: Workspace, connection: Connection, year: int) -> dict[str, ReportedYear]:
    """The year that lends each road table which this one lacks."""
    lenders = find_lending_years(connection).get(year, {})
    years = {other: read_year(workspace, connection, other) for other in set(lenders.values())}
    return {name: years[other] for name, other in lenders.items()}


def _gather_road_inputs(
    workspace: Workspace, reported: Reported, lent: dict[str, ReportedYear]
) -> tuple[RoadInputs, pd.DataFrame]:
    # Geometry is slow to import, and only a project with roads needs it.
    from inventory.sources.roads.inputs import road_inputs

    tables = reported.tables.with_tables(
        {name: lender.reported.tables[name] for name, lender in lent.items()}
    )
    settings = workspace.settings
    return road_inputs(
        replace(reported, tables=tables), settings.roads, settings.positions, workspace.side_files.districts
    )


def read_road_inputs(workspace: Workspace, connection: Connection, reported: Reported) -> RoadInputs:
    return _gather_road_inputs(workspace, reported, _read_lenders(workspace, connection, reported.year))[0]


def store_sources(workspace: Workspace, connection: Connection, resolved: ResolvedYear) -> None:
    inventory = resolved.inventory
    workspace.side_files.require_unchanged()
    record_changes(connection, inventory.year, inventory.emissions)
    replace_resolved(connection, inventory.year, tabulate_year(resolved, workspace.settings))
    mark_stale(connection, inventory.year, resolved.stale_ids)


def settle_files(workspace: Workspace, connection: Connection) -> dict[int, str]:
    """Read again what must be, empty the years that no file holds any more, and return the others' input keys."""
    Versions(workspace, connection).settle()
    keys = input_keys(workspace, connection)
    set_property(connection, "language", workspace.settings.language)
    for year in year_keys(connection).keys() - keys.keys():
        record_changes(connection, year, None)
        replace_resolved(connection, year, {})
        replace_findings(connection, year, no_findings(), checks_too=True)
        set_year_keys(connection, year, None, None)
    return keys


def refresh(workspace: Workspace, connection: Connection, written: Written | None = None) -> None:
    """Resolve each year whose rows or settings have changed."""
    keys, done = settle_files(workspace, connection), year_keys(connection)
    drop_retired_findings(connection)
    for year, key in keys.items():
        if done.get(year, (None, None))[0] != key:
            resolved = resolve_year(workspace, connection, year, written)
            store_sources(workspace, connection, resolved)
            findings = resolved.complete_findings(resolved.findings.assign(stage="load"), workspace.settings)
            replace_findings(connection, year, findings, checks_too=False)
            set_year_keys(connection, year, key, None)


def resolve_loaded_year(workspace: Workspace, year: int | None) -> ResolvedYear:
    """Return a year's sources, including those with errors."""
    year = year or workspace.settings.year
    with workspace.database.reading() as connection:
        require_loaded(workspace, connection, year)
        return resolve_year(workspace, connection, year)
