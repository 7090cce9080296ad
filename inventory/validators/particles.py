"""Reported PM10 and PM2.5 against the dust that they are a part of."""

from collections.abc import Iterator
from itertools import combinations

import pandas as pd

from inventory.findings.model import collect_findings, make_findings
from inventory.pollutants import PARTICLE_SIZES, POLLUTANTS
from inventory.records.current import BASE_TABLE
from inventory.sectors import ROAD_MAJOR
from inventory.sources.model import mark_derived
from inventory.sources.particles.derivation import list_fine_species, name_sites
from inventory.validators.context import Context


@collect_findings
def check_particle_sizes(context: Context) -> Iterator[pd.DataFrame]:
    if not list_fine_species(context.settings.species):
        return
    rows, base = context.inventory.emissions, context.reported.tables[BASE_TABLE]
    rows = rows[rows["pollutant"].isin(PARTICLE_SIZES) & (rows["emission_t"] >= 0)]
    rows = rows[~mark_derived(rows)]
    for coarse, fine in reversed(list(combinations(PARTICLE_SIZES, 2))):
        parts, wholes = (rows[rows["pollutant"] == size] for size in (fine, coarse))
        if parts.empty:
            continue
        # A facility's share of 基101 is an estimate, so only the plant's sums can be held against that.
        of_plants = base["subject_id"][base[POLLUTANTS[coarse].emitted].notna()]
        by_plant = parts[parts["subject_id"].isin(of_plants)], wholes
        by_site = tuple(one[one["table_name"] != BASE_TABLE] for one in (parts, wholes))
        plants = _compare(*(one.assign(key=one["subject_id"]) for one in by_plant))
        sites = _compare(*(one.assign(key=name_sites(one)) for one in by_site))
        pairs = pd.concat([plants, sites], ignore_index=True)
        is_zero = (pairs["part_t"] == 0) & (pairs["whole_t"] > 0)
        is_wrong = is_zero | (pairs["part_t"] > pairs["whole_t"] * context.settings.checks.allowed_ratio)
        # All roads share one table of factors, so the first speaks for them.
        is_repeat = (pairs["sector"] == ROAD_MAJOR) & pairs["sector"].where(is_wrong).duplicated()
        yield make_findings(
            "balance.particle_sizes",
            pairs[is_wrong & ~is_repeat],
            pairs["table_name"],
            pairs["field"],
            variant=is_zero.map({True: "zero", False: ""}),
            fine=POLLUTANTS[fine].en,
            coarse=POLLUTANTS[coarse].en,
            part=pairs["part_t"],
            whole=pairs["whole_t"],
        )


def _compare(parts: pd.DataFrame, wholes: pd.DataFrame) -> pd.DataFrame:
    """The largest of the parts of each `key`, with the sums `part_t` and `whole_t`."""
    largest = parts.sort_values("emission_t", kind="stable").drop_duplicates("key", keep="last")
    part_t, whole_t = (
        one.groupby("key")["emission_t"].sum().reindex(largest["key"]).to_numpy() for one in (parts, wholes)
    )
    return largest.assign(part_t=part_t, whole_t=whole_t)
