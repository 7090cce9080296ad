"""The handbook's tables 3.2-3 and 3.2-4 as one: a row per station and pollutant."""

from typing import Any

import numpy as np
import pandas as pd

from inventory.stations.monitoring import means
from inventory.stations.monitoring.limits import POLLUTANT_COLUMNS, Standard, unit_of

PREFIXES = {"day": "daily", "eight_hours": "eight_hour", "hour": "hourly"}
PERCENTILES = {"SO2": 98, "NO2": 98, "CO": 95, "O3": 90, "PM10": 95, "PM2.5": 95}  # HJ 663
_MEASURES = ("limit", "exceedances", "exceedance_pct", "max", "max_excess")
COLUMNS = [
    *("year", "station", "pollutant", "unit"),
    *("annual_mean", "valid", "valid_days", "missing_days", "valid_pct"),
    *("annual_limit", "annual_exceeded", "annual_excess"),
    *(f"{prefix}_{measure}" for prefix in PREFIXES.values() for measure in _MEASURES),
    *("percentile", "percentile_value", "percentile_limit", "percentile_exceeded", "verdict", "standard"),
]


def _is_over(values: "pd.Series[float]", limit: float) -> "pd.Series[bool]":
    return values.round(9) > limit  # a mean that equals the limit must not pass it by a rounding error


def _is_over_if_known(values: "pd.Series[float]", limit: float) -> "pd.Series[bool]":
    return _is_over(values, limit).astype("boolean").mask(values.isna())


def _excess(values: "pd.Series[float]", limit: float) -> "pd.Series[float]":
    """超标倍数: the ratio to the limit less 1, and empty within the limit."""
    return (values / limit - 1).where(_is_over(values, limit))


def _exceedances(values: "pd.Series[float]", stations: Any, limit: float, prefix: str) -> pd.DataFrame:
    over, own = _is_over(values, limit).groupby(stations).sum(), values.groupby(stations)
    highest, counts = own.max(), own.count()
    measures = limit, over.where(counts > 0), 100 * over / counts, highest, _excess(highest, limit)
    return pd.DataFrame({f"{prefix}_{name}": one for name, one in zip(_MEASURES, measures, strict=True)})


def _summarise_pollutant(hours: pd.DataFrame, pollutant: str, standard: Standard) -> pd.DataFrame:
    days, limits = means.daily_means(hours, pollutant), standard.limits[pollutant]
    table = days.groupby("station").agg(
        annual_mean=("mean", "mean"), valid_days=("mean", "count"), days=("mean", "size")
    )
    table["valid"] = means.has_valid_year(days)
    table["missing_days"] = table["days"] - table["valid_days"]
    table["valid_pct"] = 100 * table["valid_days"] / table["days"]
    if limit := limits.get("year"):
        mean = table["annual_mean"]
        is_over = _is_over_if_known(mean, limit)
        table = table.assign(annual_limit=limit, annual_exceeded=is_over, annual_excess=_excess(mean, limit))
    series = {"day": (days, "mean"), "hour": (hours, POLLUTANT_COLUMNS[pollutant])}
    if "eight_hours" in limits:
        series["eight_hours"] = means.daily_peaks_8h(hours, pollutant, limits["eight_hours"]), "peak"
    for period, (rows, column) in series.items():
        if period in limits:
            table = table.join(_exceedances(rows[column], rows["station"], limits[period], PREFIXES[period]))
    table = _judge_year(table, hours, pollutant, standard)
    return table.reset_index().assign(pollutant=pollutant, unit=unit_of(pollutant))


def _judge_year(table: pd.DataFrame, hours: pd.DataFrame, pollutant: str, standard: Standard) -> pd.DataFrame:
    """Add HJ 663's percentile, which lies at rank 1 + (n - 1)p between two days, and the year's verdict."""

    def rounded(values: "pd.Series[float]") -> "pd.Series[float]":
        return values.round(9).round(
            standard.verdict_decimals + (pollutant == "CO")
        )  # half to even: GB/T 8170

    limits, percent = standard.limits[pollutant], PERCENTILES[pollutant]
    days, limit = means.assessed_days(hours, pollutant, limits), limits[means.daily_period(pollutant)]
    value = days.groupby("station")["mean"].quantile(percent / 100, interpolation="linear")
    is_over = (rounded(value) > limit) | (rounded(table["annual_mean"]) > limits.get("year", np.inf))
    verdict = is_over.map({True: "exceeded", False: "met"})
    return table.assign(
        percentile=percent,
        percentile_value=value,
        percentile_limit=limit,
        percentile_exceeded=_is_over_if_known(rounded(value), limit),
        verdict=verdict.where(means.has_valid_year(days), "undetermined"),
    )


def summarise_year(hours: pd.DataFrame, standard: Standard, year: int) -> pd.DataFrame:
    """`annual_mean` is the mean of the valid days, whether or not they make the year `valid`."""
    hours = hours[hours["time"].dt.year == year].astype({"station": "category"})
    parts = [
        _summarise_pollutant(hours, pollutant, standard)
        for pollutant, column in POLLUTANT_COLUMNS.items()
        if column in hours and hours[column].notna().any()
    ]
    table = pd.concat(parts or [pd.DataFrame()])
    table = table.assign(year=np.int64(year), standard=standard.names["en"]).reindex(columns=COLUMNS)
    counts = {f"{prefix}_exceedances": "Int64" for prefix in PREFIXES.values()}
    flags = {"valid": "bool", "annual_exceeded": "boolean", "percentile_exceeded": "boolean"}
    table = table.astype(counts | flags | {"station": "str", "verdict": "str"})
    return table.sort_values("station", kind="stable", ignore_index=True)
