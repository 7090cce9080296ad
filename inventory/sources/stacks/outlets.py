"""What the survey, the boiler table and the permit say of each outlet, in that order of trust."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    choose,
    find,
    first_given,
    is_given,
    is_in,
    keep_positive,
    take,
)
from inventory.findings.model import collect_findings, find_where
from inventory.records.current import BASE_TABLE
from inventory.records.parts import key_outlets
from inventory.records.reported import Reported
from inventory.sources.stacks.enterprises import keep_known_positions

SURVEY_TABLE, BOILER_TABLE, PERMIT_TABLE = "survey", "boilers", "permit_stacks"
STACK_TABLES = SURVEY_TABLE, PERMIT_TABLE, BOILER_TABLE
_SIZES = ["height_m", "diameter_m", "velocity_m_s", "flow_nm3_h"]
_PARAMETERS = [*_SIZES, "temperature_c", "base_elevation_m"]
_SAME_SIZE = 0.01
_POSITION = ["longitude_deg", "latitude_deg"]


def outlet_rows(reported: Reported, table: str, texts: list[str], numbers: list[str]) -> Columns:
    """A table's rows with their outlet's key and parameters. A row with no number is an outlet of its own."""
    positions = [*_POSITION, *(f"wgs84_{name}" for name in _POSITION)]
    texts = ["subject_id", "source_name", "stack_number", *texts]
    rows = reported.pick(table, texts, [*positions, *_PARAMETERS, *numbers])
    rows |= {name: keep_positive(rows[name]) for name in _SIZES}  # a zero stands for "not known"
    # Rule (A): a position given only to the minute is too coarse to be the stack's own.
    minutes = np.array([rows[name] for name in _POSITION]) * 60
    is_coarse = (np.abs(minutes - minutes.round()) < 1e-6).all(axis=0)
    subject_id, number = rows["subject_id"], rows["stack_number"]
    serial = "#" + Groups.by(subject_id).count_off()
    outlet = first_given(key_outlets(subject_id, number), subject_id + f":{table}" + serial)
    by_outlet = Groups.by(outlet)
    number = by_outlet.spread(by_outlet.first(first_given(number, serial)))
    return keep_known_positions(rows) | {"is_coarse": is_coarse, "outlet": outlet, "stack_number": number}


@collect_findings
def find_conflicts(rows: Columns) -> Iterator[pd.DataFrame]:
    """Find where one table's rows disagree about an outlet's size."""
    by_outlet = Groups.by(rows["outlet"])
    for name in ("height_m", "diameter_m"):
        first = by_outlet.spread(by_outlet.first(rows[name]))
        differs = np.abs(rows[name] - first) > _SAME_SIZE * first
        values = {"stack": rows["stack_number"], "value": rows[name], "first": first}
        yield find_where(differs, "id.stack_conflict", rows, rows["table_name"], name, **values)


def describe_outlets(outlets: Array, rows: Columns, enterprises: Columns) -> Columns:
    """For each of these keys, the first value given of each parameter, with its `<name>_table` and `<name>_row_id`."""
    by_outlet = Groups.by(rows["outlet"])
    wanted = find(outlets, by_outlet.first(rows["outlet"]))

    def describe(firsts: Array, name: str, values: list[str]) -> Columns:
        sources = {one: one for one in values} | {f"{name}_table": "table_name", f"{name}_row_id": "row_id"}
        at = np.append(firsts, -1)[wanted]
        return {new: take(rows[old], at) for new, old in sources.items()}

    # A coarse position is still better than another stack's, where 基101 gives no centre.
    centred_ids = enterprises["enterprise_id"][enterprises["position_table"] == BASE_TABLE]
    is_placed = is_given(rows["longitude_deg"])
    fine = by_outlet.find_first(is_placed & ~rows["is_coarse"])
    coarse = by_outlet.find_first(is_placed & ~is_in(rows["subject_id"], centred_ids))
    described = describe(choose(fine >= 0, fine, coarse), "position", _POSITION)
    for name in _PARAMETERS:
        described |= describe(by_outlet.find_first(is_given(rows[name])), name, [name])
    return described
