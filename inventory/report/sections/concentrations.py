"""The modelled concentrations: their map, and cross-sections by sector."""

from collections.abc import Mapping
from typing import Any

from inventory.report.facts import Facts
from inventory.report.modelled import figures, frame_of, over_limit, picture
from inventory.report.plane import Plane
from inventory.report.result_words import cautions, describe_results, name_limits, name_statistic
from inventory.report.section import Section
from inventory.report.words import pollutant_name
from inventory.results.concentrations import Concentrations
from inventory.sectors import SECTORS


def section(facts: Facts, modelled: Mapping[str, Mapping[str, Concentrations]]) -> Section:
    """`modelled` has each statistic by the inventory's pollutant, so NOX has the concentrations of NO2."""
    shown: dict[str, dict[str, Any]] = {}
    fields: dict[str, dict[str, Any]] = {}
    for pollutant, statistics in modelled.items():
        for name, summed in statistics.items():
            shown.setdefault(pollutant, {})[name] = {
                "about": describe_results(summed, facts.words),
                "limits": name_limits(summed, facts.words),
                "cautions": cautions(summed, facts.words),
                "figures": figures(summed) if len(summed.cells) else None,
            }
            if len(summed.cells):
                fields.setdefault(pollutant, {})[name] = _draw_field(summed)
    outlines = Plane(facts).outlines() if facts.grid else None
    names = {name: name_statistic(name, facts.words) for own in shown.values() for name in own}
    return Section(
        "concentrations", {"shown": shown, "statistics": names}, {"fields": fields, "districts": outlines}
    )


def _draw_field(summed: Concentrations) -> dict[str, Any]:
    cells, colours = summed.cells, {sector: number for number, sector in enumerate(SECTORS)}
    layers = [*["background"] * (summed.background_from is not None), *summed.sectors]
    return frame_of(summed) | {
        "label": pollutant_name(summed.species),
        "limit": summed.limit_ug_m3,
        "over": over_limit(summed),
        "sum": picture(cells, cells["sum_ug_m3"]),
        "sectors": [
            {"name": one, "colour": colours.get(one), "values": picture(cells, cells[f"{one}_ug_m3"])}
            for one in layers
        ],
    }
