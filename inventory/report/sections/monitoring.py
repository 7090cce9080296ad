"""The stations against the ambient standard, and their means over time (handbook 3.2, items 4 and 5)."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from inventory.report.observed import Observed, decimals_of, unit_text
from inventory.report.section import Section, with_gaps
from inventory.report.words import Words, pollutant_name
from inventory.stations.monitoring.limits import POLLUTANT_COLUMNS, Limits, Standard, crosses_reference_state
from inventory.stations.monitoring.means import assessed_days, daily_period, monthly_means
from inventory.stations.monitoring.summary import PERCENTILES, PREFIXES, summarise_year

_BY_8_HOURS = "O3"


def year_summary(hours: pd.DataFrame, standard: Standard, year: int) -> pd.DataFrame:
    """`summarise_year`, with the annual figure that is drawn."""
    table = summarise_year(hours, standard, year)
    table["drawn"] = table["annual_mean"]
    if (is_ozone := table["pollutant"] == _BY_8_HOURS).any():
        peaks = (
            assessed_days(hours, _BY_8_HOURS, standard.limits[_BY_8_HOURS]).groupby("station")["mean"].mean()
        )
        table["drawn"] = table["drawn"].mask(is_ozone, table["station"].map(peaks))
    return table


def section(observed: Observed, summaries: pd.DataFrame, standard: Standard) -> Section:
    """`summaries` holds the `year_summary` of every year. `standard` is that of the year shown."""
    limits, say = standard.limits, observed.words
    current = summaries[summaries["year"] == observed.year]
    numbers = {station: number for number, station in enumerate(current["station"].unique())}
    labels = [observed.label(station) for station in numbers]
    years = list(range(summaries["year"].min(), summaries["year"].max() + 1))
    tables, plots = {}, {}
    for pollutant in POLLUTANT_COLUMNS:
        rows = current[current["pollutant"] == pollutant]
        if rows.empty:
            continue
        own = limits[pollutant]
        by_year = summaries[summaries["pollutant"] == pollutant].groupby("year")["annual_limit"].first()
        series = _build_series(observed.hours, summaries, years, pollutant, limits)
        tables[pollutant] = _build_table(rows, numbers, pollutant, own, say)
        tables[pollutant]["crosses_reference_state"] = crosses_reference_state(by_year.index.tolist())
        plots[pollutant] = {
            "label": pollutant_name(pollutant),
            "unit": unit_text(pollutant),
            "is_eight_hour": pollutant == _BY_8_HOURS,
            "limits": {
                key: {"value": own[period], "label": say(f"limit_{key}", limit=f"{own[period]:g}")}
                for key, period in (("year", "year"), ("day", daily_period(pollutant)))
                if period in own
            },
            "annual_limits": with_gaps(by_year.reindex(years), 6),
            "series": {numbers[station]: one for station, one in series.items()},
        }
    about = f"{observed.about} {say('limits_of', standard=standard.names[say.language])}"
    context = {"about": about, "stations": labels, "tables": tables}
    data = {"year": observed.year, "years": years, "stations": labels, "pollutants": plots}
    return Section("monitoring", context, data)


def _build_series(
    hours: pd.DataFrame, summaries: pd.DataFrame, years: list[int], pollutant: str, limits: Limits
) -> dict[str, dict[str, Any]]:
    days = assessed_days(hours, pollutant, limits[pollutant])
    months = monthly_means(days).set_index(["station", "month"])
    annual = summaries[summaries["pollutant"] == pollutant].set_index(["station", "year"])
    by_hour = hours[POLLUTANT_COLUMNS[pollutant]].groupby([hours["station"], hours["time"].dt.hour])
    means = {
        "days": days.set_index(["station", "date"])["mean"].unstack(),
        "months": months["mean"].unstack(),
        "hours": by_hour.mean().unstack().reindex(columns=range(24)),
        "weekdays": days["mean"].groupby([days["station"], days["date"].dt.day_of_week]).mean().unstack(),
        "years": annual["drawn"].unstack().reindex(columns=years),
    }
    validity = {
        "valid_months": months["is_valid"].unstack(),
        "valid_years": annual["valid"].unstack().reindex(columns=years).eq(True),
    }
    return {
        station: {key: with_gaps(wide.loc[station], decimals_of(pollutant)) for key, wide in means.items()}
        | {key: wide.loc[station].to_numpy(int).tolist() for key, wide in validity.items()}
        for station in days["station"].unique()
    }


def _build_table(
    rows: pd.DataFrame, numbers: Mapping[str, int], pollutant: str, limits: Mapping[str, float], say: Words
) -> dict[str, Any]:
    def heading(period: str) -> str:
        name = say(f"period_{period}")
        return say("with_limit", period=name, limit=f"{limits[period]:g}") if period in limits else name

    def exceedances(row: Mapping[Hashable, Any], prefix: str) -> tuple[Any, Any, Any]:
        percent = row[f"{prefix}_exceedance_pct"]
        return row[f"{prefix}_exceedances"], percent and percent / 100, row[f"{prefix}_max"]

    periods = [period for period in PREFIXES if period in limits]
    return {
        "unit": unit_text(pollutant),
        "is_eight_hour": pollutant == _BY_8_HOURS,
        "form": f"%.{decimals_of(pollutant)}f",
        "headings": [heading(period) for period in ("year", *periods)],
        "percent": PERCENTILES[pollutant],
        "rows": [
            {
                "station": numbers[row["station"]],
                "valid_days": row["valid_days"],
                "is_valid": row["valid"],
                "mean": row["annual_mean"],
                "is_over": row["annual_exceeded"],
                "percentile": row["percentile_value"],
                "percentile_limit": row["percentile_limit"],
                "is_percentile_over": row["percentile_exceeded"],
                "verdict": row["verdict"],
                "periods": [exceedances(row, PREFIXES[period]) for period in periods],
            }
            for row in rows.astype(object).where(rows.notna(), None).to_dict("records")
        ],
    }
