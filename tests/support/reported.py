"""Reported rows built in memory, for tests that need no file or database."""

import numpy as np
import pandas as pd

from inventory.db.form_rows import FormRows
from inventory.forms.catalog import shipped_catalog
from inventory.records.reported import Reported
from inventory.sources.model import EMISSIONS, ENTERPRISES, FACILITIES, STACKS, Inventory


def make_reported(year=2013, catalog=None, **tables):
    """`make_reported(base101=[{"enterprise_name": "甲", "so2_emitted_t": 5}])`; row ids start at 1.

    Unless given, a row's subject_id and source_name are its enterprise name or district code, and its
    position is taken as WGS-84.
    """
    catalog = catalog or shipped_catalog()
    assert set(tables) <= set(catalog.tables)
    frames = {
        name: _table(name, fields, tables[name]) for name, fields in catalog.tables.items() if name in tables
    }
    return Reported(year, catalog, FormRows(catalog, frames))


def _table(name, fields, records):
    given = pd.DataFrame(records)
    given.index = index = pd.RangeIndex(1, len(given) + 1)
    blank = {True: np.full(len(index), np.nan), False: pd.array([None] * len(index), dtype="str")}
    columns = {
        key: given[key].astype(float if field.is_numeric else "str")
        if key in given
        else blank[field.is_numeric]
        for key, field in fields.items()
    }
    subject = columns.get("enterprise_name", columns.get("district_code"))
    columns |= {"load_id": 1, "file": f"{name}.xlsx", "sheet": "Sheet1", "row_number": index + 1}
    columns |= {"subject_id": subject, "source_name": subject}
    if "longitude_deg" in fields:
        columns |= {f"wgs84_{key}": columns[key] for key in ("longitude_deg", "latitude_deg")}
        columns["datum"] = "wgs84"
    assert set(given) <= set(columns), set(given) - set(columns)
    return pd.DataFrame(columns | {key: given[key] for key in given if key not in fields}, index=index)


def partial_inventory(year, enterprises, stacks, facilities, emissions, month_shares, hour_shares):
    """An inventory with blanks in the columns that a test does not care about."""
    frames = ENTERPRISES.complete(enterprises), STACKS.complete(stacks), FACILITIES.complete(facilities)
    return Inventory(year, *frames, EMISSIONS.complete(emissions), month_shares, hour_shares)
