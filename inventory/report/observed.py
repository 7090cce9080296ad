"""What the sections on monitoring and weather are drawn from."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from inventory.report.words import Words
from inventory.stations.monitoring.limits import unit_of


@dataclass(frozen=True)
class Observed:
    words: Words
    year: int
    wanted_year: int  # the report's; another only where that has no such data
    hours: pd.DataFrame  # of `year`
    names: Mapping[str, str]
    positions: Mapping[str, tuple[float, float]]  # longitude and latitude, of those that have them

    @property
    def about(self) -> str:
        key = "data_of_year" if self.year == self.wanted_year else "data_of_other_year"
        return self.words(key, year=self.year, wanted=self.wanted_year)

    def label(self, station: str) -> str:
        """Name a station with its code, as towns share the names of stations."""
        name = self.names.get(station, station)
        return station if name == station else f"{name} ({station})"


def unit_text(pollutant: str) -> str:
    return unit_of(pollutant).replace("ug", "µg").replace("3", "³")


def decimals_of(pollutant: str) -> int:
    return 2 if unit_of(pollutant) == "mg/m3" else 1
