"""One year's stored rows, corrected and sifted."""

from dataclasses import dataclass, replace

import pandas as pd

from inventory.arrays import Columns
from inventory.db.rows import StoredRows
from inventory.findings.model import combine_findings
from inventory.forms.catalog import Catalog
from inventory.records.cells import list_cells
from inventory.records.corrections import Overlay, ReportedValues, apply_corrections, find_stale_decisions
from inventory.records.current import BASE_TABLE, DistrictNames, drop_declared_datums, select_current_rows
from inventory.records.likeness import read_verdicts
from inventory.records.locate import list_cell_findings
from inventory.records.overlaps import gather_overlaps
from inventory.records.reported import Reported
from inventory.records.versions import list_lenders
from inventory.settings.sources import PositionSettings


@dataclass(frozen=True)
class ReportedYear:
    stored: StoredRows  # as they came
    values: ReportedValues
    overlay: Overlay
    stale_ids: list[int]
    reported: Reported  # the rows that count, corrected
    cells: Columns  # as `list_cells` gives them
    findings: pd.DataFrame  # met so far, not yet worded


def sift_rows(
    year: int,
    catalog: Catalog,
    stored: StoredRows,
    decisions: pd.DataFrame,
    positions: PositionSettings,
    district_names: DistrictNames,
) -> ReportedYear:
    """Apply the standing decisions, and keep the rows that count."""
    values = ReportedValues(catalog, stored.tables, stored.problems)
    corrected, overlay = apply_corrections(stored.tables, values, decisions)
    reported, joining = select_current_rows(
        year, catalog, corrected, stored.layouts, positions, district_names, read_verdicts(decisions)
    )
    base = reported.tables[BASE_TABLE]
    details = base["detail_row_id"].dropna().to_dict() if "detail_row_id" in base else {}
    stored = replace(stored, details=details, lenders=list_lenders(base))
    stale_ids, staleness = find_stale_decisions(overlay, reported.tables)
    cells = list_cells(stored, reported, joining)
    joining = gather_overlaps(joining, stored, reported, cells)
    of_cells = drop_declared_datums(list_cell_findings(stored, reported, overlay.cells), positions)
    findings = combine_findings([of_cells, joining, staleness])
    return ReportedYear(stored, values, overlay, stale_ids, reported, cells, findings)
