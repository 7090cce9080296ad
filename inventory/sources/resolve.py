"""A year's reported rows to its sources."""

from calendar import monthrange
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from inventory.arrays import (
    Array,
    Columns,
    Groups,
    any_given,
    choose,
    find,
    is_in,
    read_columns,
    read_numbers,
    read_texts,
    stack_rows,
    sum_by_key,
    take,
    take_rows,
    to_column,
    to_frame,
)
from inventory.findings.model import combine_findings, no_findings
from inventory.forms.stack_readings import CEMS_TABLE
from inventory.periods import HOURS, MONTHS
from inventory.records.decisions import apply_waivers
from inventory.records.locate import locate_and_word
from inventory.records.reported import Reported
from inventory.records.year import ReportedYear
from inventory.settings.project import Settings
from inventory.settings.sources import StackSettings
from inventory.sources.areas.minor_roads import subtract_major_roads
from inventory.sources.areas.totals import list_area_emissions
from inventory.sources.cems.patterns import read_monitoring
from inventory.sources.cems.tonnes import weigh_monitored_tonnes
from inventory.sources.model import EMISSIONS, Inventory
from inventory.sources.roads.model import MajorRoads
from inventory.sources.stacks.emissions import list_stack_emissions
from inventory.sources.stacks.enterprises import list_enterprises
from inventory.sources.stacks.facilities import list_parts
from inventory.sources.stacks.operation import describe_facilities
from inventory.sources.stacks.parameters import list_stacks
from inventory.sources.stacks.patterns import hour_shares, month_shares, stack_shares


def stack_emission_rows(parts: Sequence[Columns | pd.DataFrame]) -> pd.DataFrame:
    """The parts as one frame with the columns and order of `Inventory.emissions`."""
    tables = [part if isinstance(part, dict) else EMISSIONS.read(part) for part in (pd.DataFrame(), *parts)]
    rows = stack_rows([{name: part[name] for name in EMISSIONS.types} for part in tables])
    keys = (rows[name] for name in ("sector", "source_id", "facility_id", "pollutant"))
    rows = take_rows(rows, np.argsort(Groups.by(*keys, in_order=True).number, kind="stable"))
    row_id = pd.array(rows.pop("row_id"), "Int64")
    return to_frame(rows).assign(row_id=row_id)


# A blank or an infinite figure goes through the arithmetic, and is a finding later.
@np.errstate(all="ignore")
def resolve(
    reported: Reported, settings: StackSettings, defaults: pd.DataFrame
) -> tuple[Inventory, pd.DataFrame]:
    """The inventory, and the findings that arise on the way."""
    enterprises = list_enterprises(reported)
    parts, part_findings = list_parts(reported, enterprises)
    facilities = parts.facilities
    points, point_findings = list_stack_emissions(reported, enterprises, parts, settings)
    areas, area_findings = list_area_emissions(reported)
    emissions = stack_emission_rows([*points, *areas])
    described, by_stack = list_stacks(
        enterprises, parts, read_texts(emissions["facility_id"]), defaults, settings
    )
    stacks, source_ids = to_frame(described, "source_id"), described["source_id"]
    monitored, of_readings = read_monitoring(
        reported.tables[CEMS_TABLE], stacks, reported.year, settings.cems_stamp
    )
    counted, of_tonnes = weigh_monitored_tonnes(
        emissions, monitored.tonnes, stacks, facilities["facility_id"], may_count=settings.cems_counts
    )
    emissions = emissions if counted is emissions else stack_emission_rows([counted])
    own = read_columns(emissions, ["facility_id", "pollutant"], ["generated_t", "emission_t"])
    own = take_rows(own, is_in(own["facility_id"], facilities["facility_id"]))
    facility_t = sum_by_key(own["emission_t"], own["facility_id"], facilities["facility_id"])
    months, hours = month_shares(facilities), hour_shares(facilities)
    days = [monthrange(reported.year, month)[1] for month in MONTHS]
    by_month = stack_shares(months, by_stack, facility_t, days)
    by_hour = stack_shares(hours, by_stack, facility_t, [1] * len(HOURS))
    readings = read_columns(monitored.days, ["origin"], ["row_id"])
    readings = take_rows(readings, find(source_ids, read_texts(monitored.days.index)))
    inventory = Inventory(
        year=reported.year,
        enterprises=to_frame(enterprises, "enterprise_id"),
        stacks=stacks.assign(cems_origin=to_column(readings["origin"]), cems_row_id=readings["row_id"]),
        facilities=describe_facilities(facilities, months, hours, own),
        emissions=emissions,
        month_shares=_prefer(monitored.month_shares, by_month, stacks.index, MONTHS),
        hour_shares=_prefer(monitored.days, by_hour, stacks.index, HOURS),
        hourly_records=monitored.hourly_records,
    )
    return inventory, combine_findings([part_findings, point_findings, area_findings, of_readings, of_tonnes])


def _prefer(monitored: pd.DataFrame, surveyed: Array, source_ids: pd.Index, labels: range) -> pd.DataFrame:
    """Return the shares of the stacks that have any. `surveyed` has a row for every stack."""
    at = find(read_texts(source_ids), read_texts(monitored.index))
    shares = choose((at >= 0)[:, None], take(read_numbers(monitored, list(labels)), at), surveyed)
    has_shares = any_given(shares)
    return pd.DataFrame(shares[has_shares], source_ids[has_shares], list(labels))


def move_to_hosts(inventory: Inventory, hosts: Mapping[str, str]) -> Inventory:
    """Count the tonnes of development zones in their host districts. Each zone stays a source of its own."""
    codes = inventory.emissions["district_code"]
    return replace(inventory, emissions=inventory.emissions.assign(district_code=codes.replace(dict(hosts))))


def add_major_roads(inventory: Inventory, major: MajorRoads) -> tuple[Inventory, pd.DataFrame]:
    """An inventory that has all of 综402 as road_minor, with the major roads taken out of it."""
    if major.emissions.empty:
        return inventory, no_findings()
    others, findings = subtract_major_roads(inventory.emissions, major.emissions[major.emissions["is_local"]])
    hours = pd.concat([inventory.hour_shares, major.hour_shares]).rename_axis("source_id").sort_index()
    emissions = stack_emission_rows([others, major.emissions])
    return replace(inventory, emissions=emissions, hour_shares=hours, roads=major.roads), findings


@dataclass(frozen=True)
class ResolvedYear(ReportedYear):
    """Of the `cells`, only those that were left out are kept; the intake sums up the rest."""

    inventory: Inventory
    intake: pd.DataFrame

    def complete_findings(self, findings: pd.DataFrame, settings: Settings) -> pd.DataFrame:
        """Return the findings as they are stored: worded, located and with their waivers."""
        findings = locate_and_word(findings, self.stored, self.reported, self.inventory.emissions, settings)
        return apply_waivers(findings, self.stored, self.values, self.overlay, self.reported.catalog)
