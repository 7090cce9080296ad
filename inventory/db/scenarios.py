"""Stores a scenario's tonnes beside the base year's, which it never touches."""

from collections.abc import Sequence
from itertools import zip_longest

import pandas as pd
from sqlalchemy import Connection

from inventory.db.bulk import replace_rows
from inventory.db.state import set_scenario_key
from inventory.db.tables import scenario_emissions, scenario_savings


def replace_scenario(
    connection: Connection, year: int, name: str, key: str | None, frames: Sequence[pd.DataFrame] = ()
) -> None:
    """`frames` are its emissions and its savings. Without them and without a key, the scenario is removed."""
    for table, rows in zip_longest((scenario_emissions, scenario_savings), frames):
        replace_rows(connection, table, rows, year=year, scenario=name)
    set_scenario_key(connection, year, name, key)
