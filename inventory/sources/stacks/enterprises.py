"""One row per enterprise: its 基101, or what its other forms say of it."""

import numpy as np

from inventory.arrays import Columns, Groups, choose, first_given, stack_rows
from inventory.records.current import BASE_TABLE
from inventory.records.reported import Reported

_TEXTS = ["subject_id", "source_name", "org_code", "credit_code", "district_code", "industry_code", "size"]
_POSITION = ["wgs84_longitude_deg", "wgs84_latitude_deg"]
_NUMBERS = [*_POSITION, "operating_h", "coal_t", "fuel_coal_t", "flue_gas_m3"]
# The fields of 基101, beside its emissions, that resolving needs.
BASE_FIELDS = {*_TEXTS, *_NUMBERS, "enterprise_name", "district_name", "longitude_deg", "latitude_deg"}


def keep_known_positions(rows: Columns) -> Columns:
    """Take the WGS-84 position for the rows' own, or a blank where it is zero."""
    longitude, latitude = (rows[name] for name in _POSITION)
    is_known = (np.abs(longitude) > 0) & (np.abs(latitude) > 0)
    position = {
        "longitude_deg": longitude,
        "latitude_deg": latitude,
        "position_table": rows["table_name"],
        "position_row_id": rows["row_id"],
    }
    others = {name: values for name, values in rows.items() if name not in _POSITION}
    return others | {name: choose(is_known, values) for name, values in position.items()}


def list_enterprises(reported: Reported) -> Columns:
    """Return the columns of `Inventory.enterprises`, in the order of enterprise_id."""
    base = reported.pick(BASE_TABLE, _TEXTS, _NUMBERS)
    base["coal_t"] = first_given(base.pop("fuel_coal_t"), base["coal_t"])
    others = [
        reported.pick(name, _TEXTS, _POSITION)
        for name in reported.tables
        if name != BASE_TABLE and reported.catalog.form_of_table[name].subject == "enterprise"
    ]
    rows = keep_known_positions(stack_rows([base, *others]))
    rows["enterprise_id"], rows["name"] = rows.pop("subject_id"), rows.pop("source_name")
    by_enterprise = Groups.by(rows["enterprise_id"], in_order=True)
    return {name: by_enterprise.first(values) for name, values in rows.items()}
