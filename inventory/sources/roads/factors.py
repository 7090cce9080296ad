"""EF(v) of each survey class: the factors of its vehicles, weighted by how many there are."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from inventory.findings.model import combine_findings, make_findings
from inventory.pollutants import POLLUTANTS
from inventory.sources.roads.model import ANY_FUEL, ANY_STANDARD, SURVEY_CLASSES
from inventory.sources.roads.tables import FACTORS

Floats = NDArray[np.float64]
Kind = tuple[str, str, int, str]  # class, fuel, standard and pollutant
# Each band with the speed, in km/h, at which it begins.
BANDS = {
    "correction_below_20": 0,
    "correction_20_to_30": 20,
    "correction_30_to_40": 30,
    "correction_40_to_80": 40,
    "correction_above_80": 80,
}
KIND = ["vehicle_class", "fuel", "standard", "pollutant"]
_OUTLIER_RATIO = 10


class Factors:
    """The factor tables at the given speeds. It notes what it had to do without, for `findings`."""

    def __init__(self, factors: pd.DataFrame, corrections: pd.DataFrame, speeds_km_h: Floats) -> None:
        self._speeds_km_h = speeds_km_h
        self._rows = factors[factors["pollutant"].isin(list(POLLUTANTS))].sort_values("speed_km_h")
        self.pollutants = sorted(set(self._rows["pollutant"]))
        self._positions: dict[Any, Any] = dict(self._rows.groupby(KIND).indices)
        self._points = self._rows[["speed_km_h", "factor_g_km"]].to_numpy(float)
        keys = corrections[KIND[1:]].itertuples(index=False, name=None)
        self._corrections = dict(zip(keys, corrections[list(BANDS)].to_numpy(float), strict=True))
        self._used: set[int] = set()
        self._notes: dict[tuple[str, str, str], set[str]] = {}

    def of_class(self, survey_class: str, fleet: pd.DataFrame, pollutant: str) -> Floats:
        """g/km at each speed. Vehicles with no factor are taken to be like the rest of their class."""
        members = SURVEY_CLASSES[survey_class]
        if not members:  # electric
            return np.zeros(len(self._speeds_km_h))
        columns = ("vehicle_class", "usage", "fuel", "standard", "vehicles")
        kinds = list(zip(*(fleet[name].tolist() for name in columns), strict=True))
        grams_km, covered = np.zeros(len(self._speeds_km_h)), 0.0
        lacking = set()
        for name, usage, fuel, standard, vehicles in kinds or [(survey_class, "", ANY_FUEL, ANY_STANDARD, 1)]:
            kind = next(self._candidates([usage, name, survey_class], fuel, standard, pollutant), None)
            if kind is None:
                lacking.add(f"{name} {fuel}".strip())
                continue
            if kind[2] not in (standard, ANY_STANDARD):
                self._note("missing.road_factor", "older", pollutant, f"{name} {fuel} {standard}")
            grams_km += vehicles * self._at_speeds(kind, fuel, standard)
            covered += vehicles
        if covered:
            for what in lacking:
                self._note("missing.road_factor", "some", pollutant, what)
            return grams_km / covered
        if kinds:
            self._note("missing.road_factor", "", pollutant, survey_class)
        else:
            self._note("missing.road_fleet", "", "", survey_class)
        return grams_km

    def _candidates(self, names: list[str], fuel: str, standard: int, pollutant: str) -> Iterator[Kind]:
        """The most specific first; a standard with no factor at all takes the next older one's."""
        for standards in ([standard, ANY_STANDARD], range(standard - 1, -1, -1)):
            for name, own_fuel, own_standard in product(names, [fuel, ANY_FUEL], standards):
                if (name, own_fuel, own_standard, pollutant) in self._positions:
                    yield name, own_fuel, own_standard, pollutant

    def _at_speeds(self, kind: Kind, fuel: str, standard: int) -> Floats:
        positions, pollutant, speeds_km_h = self._positions[kind], kind[3], self._speeds_km_h
        self._used.update(positions)
        points = self._points[positions]
        curve = points[~np.isnan(points[:, 0])]
        if len(curve):
            if ((speeds_km_h < curve[0, 0]) | (speeds_km_h > curve[-1, 0])).any():
                self._note("missing.road_factor", "speed", pollutant, kind[0])
            return np.where(np.isnan(speeds_km_h), np.nan, np.interp(speeds_km_h, *curve.T))
        base_g_km = np.full(len(speeds_km_h), points[0, 1])
        for key in product([fuel, ANY_FUEL], [standard, kind[2], ANY_STANDARD], [pollutant]):
            if key in self._corrections:
                band = np.digitize(speeds_km_h, list(BANDS.values())) - 1
                return np.where(np.isnan(speeds_km_h), np.nan, base_g_km * self._corrections[key][band])
        self._note("missing.road_factor", "uncorrected", pollutant, fuel or kind[0])
        return base_g_km

    def _note(self, rule: str, variant: str, pollutant: str, what: str) -> None:
        self._notes.setdefault((rule, variant, pollutant), set()).add(what)

    def findings(self) -> pd.DataFrame:
        rows = self._rows
        place = rows.assign(subject_id=FACTORS, source_name=rows["pollutant"])
        notes = [
            make_findings(
                rule,
                (place[place["pollutant"] == pollutant] if pollutant else place)
                .sort_values("row_id")
                .head(1),
                FACTORS,
                "factor_g_km",
                variant=variant,
                pollutant=pollutant,
                vehicles=", ".join(sorted(what)),
            )
            for (rule, variant, pollutant), what in self._notes.items()
        ]
        # A later standard is cleaner, so a factor far above the oldest one's is a slip.
        by_age = rows.sort_values("standard").groupby(
            ["vehicle_class", "fuel", "pollutant", "speed_km_h"], dropna=False
        )
        oldest_g_km = by_age["factor_g_km"].transform("first")[rows.index]
        is_used = np.isin(np.arange(len(rows)), list(self._used))
        outliers = rows[is_used & (oldest_g_km > 0) & (rows["factor_g_km"] > _OUTLIER_RATIO * oldest_g_km)]
        report = partial(make_findings, "unit.road_factor", outliers, FACTORS, "factor_g_km")
        slips = report(value=rows["factor_g_km"], oldest=oldest_g_km)
        return combine_findings([*notes, slips])
