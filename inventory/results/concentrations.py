"""One species' summed results, and what a reader must know before trusting them."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import pandas as pd

from inventory.errors import UsageError, did_you_mean
from inventory.language import _
from inventory.periods import year_hours
from inventory.pollutants import POLLUTANTS
from inventory.results.statistics import MEAN
from inventory.sectors import SECTORS
from inventory.stations.monitoring.limits import Standard


def modelled_species(species: str) -> str:
    return "NOX" if species == "NO2" else species


def assessed_species(species: str) -> str:
    """The standard and the stations speak of NO2."""
    return "NO2" if species == "NOX" else species


def is_part_of_year(hours: int | None, year: int) -> bool:
    """A run often loses a few hours at the year's ends to the time zone of its meteorology."""
    return hours is not None and abs(hours - year_hours(year)) > 24


@dataclass(frozen=True)
class Concentrations:
    """`table` is v_concentration_statistics by receptor."""

    year: int
    species: str
    table: pd.DataFrame
    cell_km: float | None
    hours: int | None
    missing_sectors: list[str]
    stale_sectors: list[str]  # those whose inventory has changed since the run
    skipped_t: float
    standard: Standard
    statistic: str = MEAN
    no2_method: str = "fraction"
    background_from: str | None = None  # the stations, or "" for a constant
    groundless_sectors: Sequence[
        str
    ] = ()  # run by version 0.1, which did not take the ground from the weather

    @property
    def sectors(self) -> list[str]:
        return [sector for sector in SECTORS if self.table[f"{sector}_ug_m3"].notna().any()]

    @property
    def cells(self) -> pd.DataFrame:
        """With sum_ug_m3, which takes in the background, and unlike the total is there while sectors are missing."""
        cells = self.table[self.table["cell"].notna()]
        return cells.assign(
            sum_ug_m3=cells[[f"{sector}_ug_m3" for sector in (*SECTORS, "background")]].sum(axis=1)
        )

    @property
    def is_arm2(self) -> bool:
        return (self.species, self.no2_method) == ("NO2", "arm2")

    @property
    def is_part_of_year(self) -> bool:
        return is_part_of_year(self.hours, self.year)

    @property
    def limit_ug_m3(self) -> float | None:
        """None also while sectors are missing, since a part says nothing of compliance."""
        limit = self.table["limit_ug_m3"].max()
        return None if self.missing_sectors or pd.isna(limit) else float(limit)

    @property
    def area_km2(self) -> float:
        return len(self.cells) * (self.cell_km or 0) ** 2

    def area_over_km2(self, limit_ug_m3: float) -> float:
        return int((self.cells["sum_ug_m3"] > limit_ug_m3).sum()) * (self.cell_km or 0) ** 2


def tonnes_by_sector(emissions: pd.DataFrame, species: str) -> dict[str, float]:
    rows = emissions[emissions["pollutant"] == species]
    totals = rows["emission_t"].astype(float).groupby(rows["sector"]).sum()
    return {sector: float(totals[sector]) for sector in SECTORS if totals.get(sector, 0) > 0}


def known_species(name: str, stored: Collection[str] = ()) -> str:
    """`stored` may add what the model's chemistry made, such as SO4."""
    known = [*POLLUTANTS, "NO2", *stored]
    if name.upper() not in known:
        raise UsageError(
            _("Unknown species {name}. {hint}", name=name, hint=did_you_mean(name.upper(), known))
        )
    return name.upper()
