"""Limits on the COD, nitrogen and phosphorus that a site may put into a designated lake's basin."""

from typing import NamedTuple

import pandas as pd

from inventory.language import _
from inventory.screening.ranges import (
    exceeds,
    no_messages,
    positive,
    refusals,
    require,
    require_known,
    require_positive,
    within_range,
)
from inventory.screening.tables import read_table

POLLUTANTS = ("cod", "nitrogen", "phosphorus")
REGULATED_FROM_M3_DAY, LARGE_FROM_M3_DAY = 50, 500
_COD_A, _COD_B = 10.8, 0.98


class Before(NamedTuple):
    """A site that stood when the limits began. It takes formula 2."""

    base_flow_m3_day: float  # Q0, its greatest flow then
    base_mean_flow_m3_day: float
    standard_mg_l: float  # C, the effluent standard that applies now
    base_standard_mg_l: float


def category_of(industry_codes: "pd.Series[str]", year: int) -> "pd.Series[str]":
    """The nearest Japanese category to a GB/T 4754 division. Metal products were 34 until the 2011 edition."""
    divisions = {f"{number}": "other-manufacturing" for number in range(13, 44)}
    metal_division = "33" if year >= 2011 else "34"
    divisions |= {"03": "livestock", "13": "food", "14": "food", metal_division: "metal-products"}
    return industry_codes.str[:2].map(divisions).fillna("other").astype("str").where(industry_codes.notna())


def _find_coefficients(sites: pd.DataFrame, pollutant: str) -> pd.DataFrame:
    if pollutant == "cod":
        return pd.DataFrame({"a": _COD_A, "b": _COD_B}, sites.index)
    table = read_table("lake_coefficients").set_index(["category", "is_large"])
    for category in sites["category"].dropna().unique():
        require_known("category", category, list(table.index.unique("category")))
    keys = pd.MultiIndex.from_arrays([sites["category"], sites["mean_flow_m3_day"] >= LARGE_FROM_M3_DAY])
    return table[[pollutant, "b"]].reindex(keys).set_axis(["a", "b"], axis="columns").set_index(sites.index)


def load_limits(sites: pd.DataFrame, pollutant: str, before: Before | None = None) -> pd.DataFrame:
    """`sites` has flow_m3_day (the greatest), mean_flow_m3_day, category and load_kg_per_day."""
    require_known("pollutant", pollutant, POLLUTANTS)
    coefficients = _find_coefficients(sites, pollutant)
    refused = refusals(
        sites,
        *positive(sites, "flow_m3_day", "mean_flow_m3_day"),
        (
            "mean_flow_m3_day",
            sites["mean_flow_m3_day"] <= sites["flow_m3_day"],
            _("at most the greatest flow"),
        ),
        ("load_kg_per_day", ~(sites["load_kg_per_day"] < 0), _("0 or more")),
    )
    refused[refused.isna() & coefficients["a"].isna()] = _(
        "The {pollutant} limit needs --category.", pollutant=pollutant
    )
    valid = within_range(sites, refused)
    q, a, b = valid["flow_m3_day"], coefficients["a"], coefficients["b"]
    formula = 2 if before else 1
    rows = sites.drop(columns="load_kg_per_day").assign(pollutant=pollutant, a=a, b=b, formula=formula)
    if before is None:
        limit = a * q**b * 1e-3
    else:
        rows = rows.assign(**before._asdict(), **_formula_2(valid, coefficients, pollutant, before))
        limit = rows[["formula_kg_per_day", "l0_kg_per_day"]].min(axis="columns")
        shrunk = ("flow_m3_day", ~(limit <= 0), _("nearer the base flow: formula 2 falls below 0"))
        refused = refused.fillna(refusals(sites, shrunk))
    is_small = valid["mean_flow_m3_day"] < REGULATED_FROM_M3_DAY
    limit = limit.where(refused.isna() & ~is_small)
    verdict = exceeds(sites["load_kg_per_day"], limit)
    if "load_is_ammonia_only" in sites:  # a part can show that the whole is over, never that it is under
        verdict = verdict.where(verdict.fillna(False) | ~sites["load_is_ammonia_only"])
    note = no_messages(sites)
    note[is_small] = _("No limit: the mean flow is under 50 m³ a day.")
    return rows.assign(
        limit_kg_per_day=limit,
        load_kg_per_day=sites["load_kg_per_day"],
        exceeds=verdict,
        note=note,
        refused=refused,
    )


def _formula_2(
    sites: pd.DataFrame, coefficients: pd.DataFrame, pollutant: str, before: Before
) -> "dict[str, pd.Series[float]]":
    require_positive(**before._asdict())
    q, q0, mean_q0 = sites["flow_m3_day"], before.base_flow_m3_day, before.base_mean_flow_m3_day
    require("base_mean_flow_m3_day", mean_q0, mean_q0 <= q0, _("at most the base flow"))
    limit = (coefficients["a"] * q ** (coefficients["b"] - 1) * (q - q0) + before.standard_mg_l * q0) * 1e-3
    # A large site that becomes small gets laxer coefficients, but no more than its old load.
    was_large = pollutant != "cod" and mean_q0 >= LARGE_FROM_M3_DAY
    is_capped = (sites["mean_flow_m3_day"] < LARGE_FROM_M3_DAY) & was_large
    old_load = pd.Series(before.base_standard_mg_l * q0 * 1e-3, sites.index)
    return {"formula_kg_per_day": limit, "l0_kg_per_day": old_load.where(is_capped)}
