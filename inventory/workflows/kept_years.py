"""Keeps each resolved year, so that validating, exporting and reporting need not resolve it again."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from inventory import cache
from inventory.db.corrections import list_standing
from inventory.db.database import Connection
from inventory.db.form_rows import FormRows
from inventory.db.state import read_rows_mark
from inventory.fingerprints import digest
from inventory.forms.catalog import Catalog
from inventory.records.corrections import ReportedValues
from inventory.sources.resolve import ResolvedYear
from inventory.workflows.freshness import input_keys
from inventory.workflows.workspace import Workspace


def recall_or_resolve(
    workspace: Workspace, connection: Connection, year: int, resolve: Callable[[], ResolvedYear]
) -> ResolvedYear:
    """The ids of rows and decisions are given out again after a rollback or a restore, so the key holds more."""
    if (mark := read_rows_mark(connection)) is None:
        return resolve()
    decisions = digest(list_standing(connection, year))
    key = mark, input_keys(workspace, connection).get(year), decisions, pd.__version__, np.__version__
    slot = "year", str(workspace.folder.resolve()), year
    if kept := cache.recall(slot, key):
        return _with_catalog(kept, workspace.catalog)
    resolved = resolve()
    workspace.side_files.require_unchanged()  # or it would be kept under the hashes of other files
    cache.keep(slot, key, _with_catalog(resolved, Catalog({})))
    return resolved


def _with_catalog(resolved: ResolvedYear, catalog: Catalog) -> ResolvedYear:
    """The catalog is large and the key covers it, so a year is kept without it."""
    stored = replace(resolved.stored, tables=FormRows(catalog, resolved.stored.tables))
    reported = replace(resolved.reported, catalog=catalog, tables=FormRows(catalog, resolved.reported.tables))
    values = ReportedValues(catalog, stored.tables, stored.problems)
    return replace(resolved, stored=stored, reported=reported, values=values)
