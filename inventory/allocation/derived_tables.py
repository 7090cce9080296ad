"""A resolved year as the tables that the analysts' views read."""

import numpy as np
import pandas as pd

from inventory.allocation.profiles import Profiles
from inventory.allocation.time import Profile, hourly_factors, month_shares
from inventory.arrays import Array, mark_firsts, mark_texts, read_columns, stack_rows, take_rows, to_frame
from inventory.periods import MONTHS
from inventory.records.corrections import Overlay
from inventory.records.current import BASE_TABLE
from inventory.records.reported import Reported
from inventory.settings.project import Settings
from inventory.sources.model import Inventory
from inventory.sources.resolve import ResolvedYear
from inventory.sources.stacks.equipment import control_lines, fuel_lines


def tabulate_year(resolved: ResolvedYear, settings: Settings) -> dict[str, pd.DataFrame]:
    inventory = resolved.inventory
    profile_ids, profiles = _tabulate_months(inventory, settings)
    enterprises = inventory.enterprises.reset_index()
    enterprises["detail_row_id"] = enterprises["row_id"].map(dict(resolved.stored.details))
    rows = [resolved.reported.pick(name, ["subject_id"]) for name in resolved.reported.tables]
    return {
        "current_rows": to_frame(stack_rows(rows)),
        "enterprises": enterprises,
        "stacks": inventory.stacks.reset_index(),
        "emissions": inventory.emissions.assign(profile_id=profile_ids),
        "intake": resolved.intake.rename(columns={"rows": "row_count"}),
        "month_profiles": profiles,
        "corrected_numbers": _tabulate_corrections(resolved.reported, resolved.overlay),
        "fuel_lines": fuel_lines(resolved.reported, inventory.enterprises),
        "control_lines": control_lines(resolved.reported, inventory.enterprises),
    }


def _tabulate_months(inventory: Inventory, settings: Settings) -> tuple[Array, pd.DataFrame]:
    """The profile_id of each row of emissions, and the twelve shares of each distinct profile."""
    emissions, profiles = (
        read_columns(inventory.emissions, ["source_id", "pollutant"]),
        Profiles(inventory, settings),
    )
    # Only a monitored source's pollutants differ, so any other is looked up once.
    source_number = pd.factorize(emissions["source_id"])[0]
    is_recorded = mark_texts(profiles.recorded_ids.__contains__, emissions["source_id"])
    kind = np.where(is_recorded, -1 - np.arange(len(source_number)), source_number)
    row_kind = pd.factorize(kind)[0]
    firsts = take_rows(emissions, mark_firsts(row_kind))
    source_ids = pd.Index(firsts["source_id"])
    months = profiles.list_month_weights(source_ids, firsts["pollutant"].tolist())
    weekdays = profiles.list_weights("weekday_weights", source_ids)
    ids: dict[tuple[tuple[float, ...] | None, ...], int] = {}
    # Weekdays move tonnes between months only where no monthly weights fix them.
    of_kind = [
        ids.setdefault((by_month, None if by_month else by_day), len(ids))
        for by_month, by_day in zip(months, weekdays, strict=True)
    ]
    shares = [
        np.array(by_month) / sum(by_month)
        if by_month
        else month_shares(hourly_factors(Profile(weekdays=by_day), inventory.year), inventory.year)
        for by_month, by_day in ids
    ]
    table = pd.DataFrame(
        {
            "profile_id": np.arange(len(ids)).repeat(len(MONTHS)),
            "month": np.tile(list(MONTHS), len(ids)),
            "share": np.ravel(shares),
        }
    )
    return np.array(of_kind, np.int64)[row_kind], table


def _tabulate_corrections(reported: Reported, overlay: Overlay) -> pd.DataFrame:
    """基101's corrected figures, each under the row that counts."""
    base, fields = reported.tables[BASE_TABLE], reported.catalog.tables[BASE_TABLE]
    details = base["detail_row_id"].dropna() if "detail_row_id" in base else pd.Series()
    filled_by = dict(zip(details, details.index, strict=True))
    cells = {
        (filled_by.get(row_id, row_id), name)
        for table, row_id, name in overlay.cells
        if table == BASE_TABLE and name in base and fields[name].is_numeric
    }
    rows = [(row_id, name, base.at[row_id, name]) for row_id, name in sorted(cells) if row_id in base.index]
    return pd.DataFrame(rows, columns=["row_id", "field", "value"])
