"""A year's sources together with the findings of the same data."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from inventory import __version__
from inventory.allocation.grid_checks import GRID_RULE
from inventory.db.database import Connection
from inventory.db.derived import read_findings
from inventory.db.loads import current_loads
from inventory.db.state import year_keys
from inventory.errors import DataError
from inventory.findings.wording import format_finding
from inventory.language import _, join, with_translations
from inventory.loaders.scenarios import find_scenario, read_scenario
from inventory.sources.intake_summary import list_intake
from inventory.sources.model import Inventory
from inventory.sources.resolve import ResolvedYear
from inventory.validators.blocking import find_blocking_errors
from inventory.validators.species import ABSENT_SPECIES
from inventory.workflows.freshness import input_keys, validation_key
from inventory.workflows.resolving import resolve_year, settle_files
from inventory.workflows.scenarios import apply_plan, refresh_scenarios
from inventory.workflows.validating import choose_language, validate_year
from inventory.workflows.workspace import Workspace

_ERRORS_SHOWN = 10


@dataclass(frozen=True)
class CheckedYear:
    resolved: ResolvedYear
    findings: pd.DataFrame  # as stored, with message and suggestion in the project's language
    provenance: dict[str, Any]
    base: Inventory | None = None  # where `resolved.inventory` is a scenario's


def check_year(
    workspace: Workspace, year: int | None, scenario: str | None = None, *, notes_too: bool = False
) -> CheckedYear:
    """Notes are left out unless asked for, since there may be one for every plant."""
    if scenario is None:
        return check_base_year(workspace, year, notes_too=notes_too)
    read_scenario(find_scenario(workspace.folder, scenario))  # a slip in it should not wait for a validation
    checked = check_base_year(workspace, year, notes_too=notes_too)
    with workspace.database.writing() as connection:
        planned = apply_plan(workspace, connection, checked.resolved, scenario)
    provenance = checked.provenance | {"scenario": scenario, "scenario_sha256": planned.sha256}
    resolved = replace(checked.resolved, inventory=planned.inventory)
    return CheckedYear(resolved, checked.findings, provenance, base=checked.resolved.inventory)


def check_base_year(workspace: Workspace, year: int | None, *, notes_too: bool = False) -> CheckedYear:
    """A year's sources with the findings of the same data, validating first if that has changed."""
    year = year or workspace.settings.year
    with workspace.database.reading() as connection:
        keys = input_keys(workspace, connection)
        if year not in keys:
            held = (
                _("The database holds {years}.", years=join(", ", map(str, keys)))
                if keys
                else _("Run `inventory load inbox` first.")
            )
            raise DataError(_("Nothing is loaded for {year}. {held}", year=year, held=held))
        if year_keys(connection).get(year, (None, None))[1] == validation_key(year, keys):
            return _checked(workspace, connection, resolve_year(workspace, connection, year), notes_too)
    with workspace.database.writing() as connection:
        if year not in (keys := settle_files(workspace, connection)):
            raise DataError(
                _("Nothing is loaded for {year}, now that its files have been read again.", year=year)
            )
        resolved = validate_year(workspace, connection, year, keys)
        refresh_scenarios(workspace, connection)
        resolved = resolved or resolve_year(workspace, connection, year)
        return _checked(workspace, connection, resolved, notes_too)


def _checked(
    workspace: Workspace, connection: Connection, resolved: ResolvedYear, notes_too: bool
) -> CheckedYear:
    year = resolved.inventory.year
    inputs = sorted(
        {(one.file, one.sha256) for one in current_loads(connection)[year]}
        | workspace.side_files.hashes.items()
    )
    provenance = {
        "version": __version__,
        "scenario": None,
        "inputs": [{"file": file, "sha256": sha256} for file, sha256 in inputs],
        "intake": list_intake(resolved.intake),
        "corrections": resolved.overlay.decisions["id"].tolist(),
        "settings": workspace.settings.model_dump(exclude={"database", "nightly"}, exclude_none=True),
    }
    return CheckedYear(
        resolved,
        choose_language(read_findings(connection, year, notes_too=notes_too), workspace.settings.language),
        provenance,
    )


def _word_finding(row: dict[Any, Any]) -> str:
    """In the project's language where it is stored, and in the terminal's where it is shown."""
    by_language = {
        one: format_finding(row | {name: row[f"{name}_{one}"] for name in ("message", "suggestion")})
        for one in ("en", "zh")
    }
    return with_translations(format_finding(row), by_language)


def repeat_warnings_on_the_whole(checked: CheckedYear) -> None:
    warnings = checked.findings[checked.findings["severity"] != "error"]
    for row in warnings[warnings["rule"].isin([ABSENT_SPECIES, GRID_RULE])].to_dict("records"):
        logging.getLogger("inventory").warning(_word_finding(row))


def subjects_to_skip(
    workspace: Workspace, checked: CheckedYear, sectors: Sequence[str], skip_errors: bool
) -> set[str]:
    errors = find_blocking_errors(checked.findings, checked.resolved, sectors, workspace.settings.species)
    if len(errors) and not skip_errors:
        errors = checked.findings.loc[errors.index.unique()]
        notes = [_word_finding(row) for row in errors.head(_ERRORS_SHOWN).to_dict("records")]
        raise DataError(
            join("\n", notes)
            + "\n"
            + _(
                "Nothing was exported: {count} error(s) touch its sources. `inventory validate` lists "
                "them; --skip-errors leaves those sources out and counts them in the ledger.",
                count=len(errors),
            )
        )
    return set(errors["subject_id"].dropna())
