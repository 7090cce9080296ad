"""A scenario against the base year: tonnes by sector, and concentrations where both have been run."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from inventory.report.facts import Facts
from inventory.report.modelled import figures, frame_of, over_limit, picture
from inventory.report.result_words import cautions, name_limits
from inventory.report.section import Section
from inventory.results.concentrations import Concentrations
from inventory.results.summing import SAME_PLACE_KM
from inventory.sectors import SECTORS


def section(
    facts: Facts,
    base_emissions: pd.DataFrame,
    base_means: Mapping[str, Concentrations],
    means: Mapping[str, Concentrations],
) -> Section:
    base = base_emissions.astype({"emission_t": float})
    before_t = facts.tonnes_by(base[np.isfinite(base["emission_t"])], "sector")
    after_t = facts.tonnes_by(facts.emissions, "sector")
    sectors = [one for one in SECTORS if one in before_t.index or one in after_t.index]
    before_t, after_t = (one.reindex(sectors, fill_value=0.0) for one in (before_t, after_t))
    shown: dict[str, dict[str, Any]] = {}
    say, maps = facts.words, {}
    for name in facts.pollutants:
        rows = [*zip(sectors, before_t[name], after_t[name], strict=True)]
        before, after = base_means.get(name), means.get(name)
        total = ("total", before_t[name].sum(), after_t[name].sum())
        shown[name] = {"tonnes": [*rows, total], "figures": None}
        if before is None or after is None:
            shown[name]["why_not"] = "plan_not_run"
        elif not _are_comparable(before, after):
            shown[name]["why_not"] = "plan_not_comparable"
        else:
            shown[name]["figures"] = figures(before), figures(after)
            shown[name]["cautions"] = {"before": cautions(before, say), "after": cautions(after, say)}
            shown[name]["limits"] = name_limits(after, say)
            maps[name] = _draw_maps(before, after)
    return Section("plan", {"scenario": facts.provenance["scenario"], "shown": shown}, maps)


def _are_comparable(before: Concentrations, after: Concentrations) -> bool:
    """Both are totals, over one period and the same cells."""
    here, there = (one.cells[["x_km", "y_km"]].to_numpy(float) for one in (before, after))
    return (
        not (before.missing_sectors or after.missing_sectors)
        and len({before.hours, after.hours} - {None}) < 2
        and len(here) == len(there) > 0
        and bool(np.abs(here - there).max() <= SAME_PLACE_KM)
    )


def _draw_maps(before: Concentrations, after: Concentrations) -> dict[str, Any]:
    cells = before.cells
    change = after.cells["sum_ug_m3"].set_axis(cells.index) - cells["sum_ug_m3"]
    return {
        "frame": frame_of(before),
        "before": {"values": picture(cells, cells["sum_ug_m3"]), "over": over_limit(before)},
        "after": {"values": picture(cells, after.cells["sum_ug_m3"]), "over": over_limit(after)},
        "change": picture(cells, change),
    }
