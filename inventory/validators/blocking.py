"""Which errors stand in the way of an export."""

from collections.abc import Sequence

import pandas as pd

from inventory.arrays import to_frame
from inventory.loaders.unread import UNREAD_TONNES
from inventory.pollutants import PARTICLE_SIZES, POLLUTANT_OF_MASS_FIELD
from inventory.records.sheet_findings import spread_to_subjects
from inventory.sectors import KEY_INDUSTRY
from inventory.sources.resolve import ResolvedYear


def find_blocking_errors(
    findings: pd.DataFrame, resolved: ResolvedYear, sectors: Sequence[str], species: Sequence[str]
) -> pd.DataFrame:
    """The errors on a source that would be written, or that would be if its tonnes could be read.

    An error on a whole sheet has a row for each of its sources, under one index.
    """
    inventory, reported = resolved.inventory, resolved.reported
    errors = spread_to_subjects(findings[findings["severity"] == "error"], reported)
    if errors.empty:
        return errors
    emissions = inventory.emissions[["sector", "pollutant", "subject_id", "emission_t"]]
    written = emissions[
        emissions["sector"].isin(sectors)
        & emissions["pollutant"].isin(species)
        & (emissions["emission_t"] != 0)
    ]
    # A fine size is derived from the coarser ones, so their lost tonnes are its own.
    finest = max((PARTICLE_SIZES.index(one) for one in species if one in PARTICLE_SIZES), default=0)
    species = [*species, *PARTICLE_SIZES[:finest]]
    subject = errors["subject_id"]
    sector = subject.str.extract(r"^(\w+):", expand=False).mask(
        subject.isin(inventory.enterprises.index), KEY_INDUSTRY
    )
    of_table = {name: form.sector or KEY_INDUSTRY for name, form in reported.catalog.form_of_table.items()}
    sector = sector.mask(errors["rule"] == UNREAD_TONNES, errors["table_name"].map(of_table))
    mass_fields = {name for name, code in POLLUTANT_OF_MASS_FIELD.items() if code in species} | {
        name
        for fields in reported.catalog.tables.values()
        for name, f in fields.items()
        if f.emits in species
    }
    is_of_any_pollutant = (errors["rule"] == UNREAD_TONNES) & errors["field"].isna()
    # A row that could not be joined has no source, but its tonnes are missing from one.
    cells = to_frame(resolved.cells)
    lost = cells[cells["pollutant"].isin(species) & (cells["reported_t"] != 0)]
    place = ["table_name", "row_id"]
    is_lost = pd.MultiIndex.from_frame(errors[place]).isin(
        list(lost[place].itertuples(index=False, name=None))
    )
    return errors[
        subject.isin(written["subject_id"])
        | (sector.isin(sectors) & (errors["field"].isin(mass_fields) | is_of_any_pollutant))
        | (is_lost & (KEY_INDUSTRY in sectors))
    ]
