"""Codes that cannot be right: districts that the boundary file lacks, and failed check digits."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from inventory.findings.model import (
    collect_findings,
    combine_findings,
    make_findings,
)
from inventory.geo.districts import Districts
from inventory.validators.codes.check_digits import check_digits
from inventory.validators.context import Context
from inventory.validators.positions.geography import locate

RULE, FIELD = "id.unknown_district", "district_code"
_ZONE = r"\d{4}7\d"  # the statistics bureau numbers development zones from 71


def check_district_codes(context: Context) -> pd.DataFrame:
    return combine_findings([_find_unknown_districts(context), check_digits(context)])


@collect_findings
def _find_unknown_districts(context: Context) -> Iterator[pd.DataFrame]:
    districts, reported = context.districts, context.reported
    if districts is None:
        return
    hosts = context.settings.districts.hosts if context.settings.districts else {}
    tables = {
        name: rows
        for name, rows in reported.tables.items()
        if reported.catalog.form_of_table[name].subject == "district"
    }
    codes = {
        code
        for rows in (context.inventory.enterprises, *tables.values())
        for code in rows[FIELD].dropna().unique()
    }
    if all(districts.shape_of(code) is not None for code in codes | set(hosts.values())):
        return
    plants = _locate_enterprises(context.inventory.enterprises, districts)
    yield _check_enterprises(plants[~plants[FIELD].isin(list(hosts))])
    placed = plants[plants["actual_code"] != ""]
    likely_hosts = placed.groupby(FIELD)["actual_code"].agg(lambda codes: codes.mode()[0])
    for table, rows in tables.items():
        rows = rows[["subject_id", "source_name"]].assign(**{FIELD: rows[FIELD].replace(hosts)})
        # 综402 has a row per vehicle class, all under the one code.
        unknown = _keep_unknown_codes(rows, districts).drop_duplicates(FIELD)
        host = unknown[FIELD].map(likely_hosts)
        is_zone = unknown[FIELD].str.fullmatch(_ZONE)
        variant = np.select([host.notna(), is_zone], ["host", "zone"], "")
        yield make_findings(RULE, unknown, table, FIELD, variant=variant, code=unknown[FIELD], host=host)


def _keep_unknown_codes(rows: pd.DataFrame, districts: Districts) -> pd.DataFrame:
    unknown = [code for code in rows[FIELD].dropna().unique() if code and districts.shape_of(code) is None]
    return rows[rows[FIELD].isin(unknown)]


def _locate_enterprises(enterprises: pd.DataFrame, districts: Districts) -> pd.DataFrame:
    """Return the enterprises of unknown districts, with the districts in which they stand."""
    rows = _keep_unknown_codes(enterprises, districts)
    # A county of a prefecture that is drawn whole is not unknown: its plants are checked against the prefecture.
    rows = rows[~rows[FIELD].isin([code for code in rows[FIELD].unique() if districts.stand_in_for(code)])]
    positions = rows[["longitude_deg", "latitude_deg"]].to_numpy(dtype=float).T
    actual_code, actual = locate(districts, *positions) if len(rows) else ([], [])
    return rows.assign(
        subject_id=rows.index, source_name=rows["name"], actual=actual, actual_code=actual_code
    )


@collect_findings
def _check_enterprises(rows: pd.DataFrame) -> Iterator[pd.DataFrame]:
    located = rows["actual_code"] != ""
    report = partial(make_findings, RULE, table=rows["table_name"], field=FIELD, code=rows[FIELD])
    report = partial(report, actual=rows["actual"], actual_code=rows["actual_code"])
    yield report(rows[located], variant="located", proposed={FIELD: rows["actual_code"]})
    yield report(rows[~located], variant="enterprise")
