"""District totals: 综108, 综302 and 综402."""

from functools import partial

import numpy as np
import pandas as pd

from inventory.findings.model import combine_findings, make_findings
from inventory.forms.model import Form
from inventory.records.reported import Reported

VEHICLE_TABLE = "summary402"
REDUCTIONS = ["fuel_reduction", "management_reduction"]
NOT_CLASSES = ["total", "subtotal", *REDUCTIONS]  # its lines that are no class of vehicles
_ROUNDING = 0.005


def list_area_emissions(reported: Reported) -> tuple[list[pd.DataFrame], pd.DataFrame]:
    parts, findings = [], []
    for form in reported.catalog.forms.values():
        rows = reported.tables[form.name]
        if form.subject != "district" or form.sector is None or rows.empty:
            continue
        for name, field in form.fields.items():
            if field.emits and rows[name].notna().any():
                totals = _list_district_totals(rows, name, form)
                totals, double_counts = _remove_double_counts(totals, form.name, name)
                totals = totals.assign(sector=form.sector, pollutant=field.emits)
                parts.append(totals.assign(table_name=form.name, field=name))
                findings.append(double_counts)
    return parts, combine_findings(findings)


def _list_district_totals(rows: pd.DataFrame, name: str, form: Form) -> pd.DataFrame:
    filled = rows[rows[name].notna()].rename_axis("row_id").reset_index()
    generated = next((key for key, f in form.fields.items() if f.generates == form.fields[name].emits), None)
    totals = filled[["subject_id", "source_name", "district_code", "row_id"]].assign(
        source_id=filled["subject_id"],
        area_code=filled.get("area_code", filled["district_code"]),
        emission_t=filled[name],
        generated_t=filled[generated] if generated else np.nan,
        basis="reported",
    )
    if "vehicle_class" not in filled:
        return totals
    line = filled["vehicle_class"]
    reductions_t = totals[line.isin(REDUCTIONS)].groupby("subject_id")["emission_t"].sum()
    subtotals = totals[line == "subtotal"].assign(basis="subtotal less reductions")
    subtotals["emission_t"] -= subtotals["subject_id"].map(reductions_t).fillna(0)
    classes = totals[~line.isin(NOT_CLASSES)].assign(basis="sum of classes")
    classes["emission_t"] = classes.groupby("subject_id")["emission_t"].transform("sum")
    best_first = pd.concat([totals[line == "total"], subtotals, classes])
    return best_first.drop_duplicates("subject_id", ignore_index=True)


def _remove_double_counts(totals: pd.DataFrame, table: str, name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The row of a township, county, prefecture or province beside those of its parts counts for what they leave."""
    findings = []
    for width in (9, 6, 4, 2) if (totals["area_code"].str.len() > 6).any() else (4, 2):
        code = totals["area_code"].fillna("").str.ljust(12, "0")
        parent_code = code.str[:width] + "0" * (12 - width)
        parts_t = totals["emission_t"][code != parent_code].groupby(parent_code).sum()
        covered_t = code.map(parts_t).dropna().astype(float)
        if covered_t.empty:
            continue
        parents = totals.loc[covered_t.index]
        left_t = parents["emission_t"] - covered_t
        differs = left_t.abs() > _ROUNDING * parents["emission_t"].abs()
        report = partial(make_findings, "balance.parent_district", parents[differs], table, name)
        findings.append(report(stated=parents["emission_t"], total=covered_t))
        totals.loc[parents.index, "generated_t"] = np.nan
        totals.loc[parents.index, "basis"] = "prefecture less its districts"
        totals.loc[parents.index, "emission_t"] = left_t
        totals = totals.drop(parents.index[~(differs & (left_t > 0))])
    return totals, combine_findings(findings)
