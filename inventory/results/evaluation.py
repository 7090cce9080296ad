"""The model against the stations (handbook 3.5) and against the standard (3.7)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from inventory.periods import month_hours
from inventory.stations.monitoring.limits import Limits

SLOPE_RANGE = (0.8, 1.2)
LEAST_R = 0.71
MOST_INDICATIVE_PAIRS = 3
# A station's position is often given to four decimals of a degree in one list and three in another.
AT_RECEPTOR_KM = 0.1

Verdict = Literal["good", "weak_correlation", "model_too_low", "model_too_high", "undetermined"]


def find_limit_ug_m3(limits: Limits, species: str, period: str) -> float | None:
    limit = limits.get("PM2.5" if species == "PM25" else species, {}).get(period)
    return limit * 1000 if limit and species == "CO" else limit


@dataclass(frozen=True)
class Fit:
    """observed = background + slope × modelled. A figure is None where the pairs do not determine it."""

    pairs: int
    background_ug_m3: float
    slope: float | None
    r: float | None
    p: float | None

    @property
    def verdict(self) -> Verdict:
        if self.slope is None or self.r is None:
            return "undetermined"
        if self.r < LEAST_R:
            return "weak_correlation"
        if round(self.slope, 9) > SLOPE_RANGE[1]:
            return "model_too_low"
        return "model_too_high" if round(self.slope, 9) < SLOPE_RANGE[0] else "good"

    @property
    def is_indicative(self) -> bool:
        return self.pairs <= MOST_INDICATIVE_PAIRS


def fit(modelled_ug_m3: ArrayLike, observed_ug_m3: ArrayLike, background_ug_m3: float = 0.0) -> Fit:
    """Least squares with a fixed intercept, Pearson's r, and the two-sided p of its t test."""
    from scipy.special import betainc

    x, y = np.asarray(modelled_ug_m3, float), np.asarray(observed_ug_m3, float)
    slope = float(x @ (y - background_ug_m3) / (x @ x)) if x.any() else None
    r = float(np.corrcoef(x, y)[0, 1]) if len(x) > 1 and np.ptp(x) and np.ptp(y) else None
    p = float(betainc((len(x) - 2) / 2, 0.5, 1 - r**2)) if r is not None and len(x) > 2 else None
    return Fit(len(x), background_ug_m3, slope, r, p)


def add_annual_means(observed: pd.DataFrame, year: int) -> pd.DataFrame:
    """A station with twelve months and no annual mean gets theirs, weighted by hours."""
    has_annual = observed["station"].isin(observed.loc[observed["month"].isna(), "station"])
    monthly = observed[~has_annual & (observed.groupby("station")["month"].transform("count") == 12)]
    hours = np.array(month_hours(year))
    share = hours[monthly["month"].to_numpy(int) - 1] / hours.sum()
    annual = monthly.drop_duplicates("station").drop(columns="month")
    means = (monthly["observed_ug_m3"] * share).groupby(monthly["station"]).sum()
    annual = annual.assign(observed_ug_m3=annual["station"].map(means))
    return pd.concat([observed, annual], ignore_index=True)


def receptor_at(
    x_km: float, y_km: float, receptors: pd.DataFrame, cell_km: float | None
) -> tuple[int | None, str]:
    """The station's own receptor, else that of the cell it stands in; and which of them it is."""
    east_km, north_km = (receptors["x_km"] - x_km).abs(), (receptors["y_km"] - y_km).abs()
    is_cell = receptors["cell"].notna()
    apart_km = (east_km**2 + north_km**2) ** 0.5
    own = (receptors["kind"] == "discrete") & ~is_cell & (apart_km <= AT_RECEPTOR_KM)
    around = is_cell & (np.maximum(east_km, north_km) <= (cell_km or 0) / 2 + 1e-3)
    for basis, chosen in (("receptor", own), ("grid", around)):
        if chosen.any():
            return int(apart_km[chosen].nsmallest(1).index[0]), basis
    return None, "outside"


@dataclass(frozen=True)
class Evaluation:
    """`pairs`: station, month (empty for the year), basis, observed_ug_m3 and modelled_ug_m3 (empty if unknown)."""

    pairs: pd.DataFrame
    background_ug_m3: float

    @property
    def annual_pairs(self) -> pd.DataFrame:
        return self.pairs[self.pairs["month"].isna()].dropna(subset="modelled_ug_m3")

    @property
    def annual(self) -> Fit:
        """Across the stations."""
        return self._fit(self.annual_pairs)

    @property
    def monthly(self) -> dict[str, Fit]:
        """Across the months, at each station."""
        pairs = self.pairs.dropna(subset=["month", "modelled_ug_m3"])
        return {str(station): self._fit(rows) for station, rows in pairs.groupby("station")}

    def _fit(self, pairs: pd.DataFrame) -> Fit:
        return fit(pairs["modelled_ug_m3"], pairs["observed_ug_m3"], self.background_ug_m3)
