"""What the forms leave out."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from inventory.arrays import choose, choose_first, first_given, is_given, is_in, read_columns, read_texts
from inventory.findings.model import (
    collect_findings,
    combine_findings,
    find_where,
    make_findings,
)
from inventory.sources.model import DEFAULT
from inventory.validators.context import Context

_PARAMETERS = {"height": "高度", "diameter": "内径", "temperature": "烟气温度", "velocity": "烟气流速"}
_SULPHUROUS_FUELS = ["fuel_coal_t", "fuel_oil_t", "coke_t"]
_FUELS_THAT_EMIT = {"SO2": _SULPHUROUS_FUELS, "NOX": [*_SULPHUROUS_FUELS, "natural_gas_m3"]}


def check_completeness(context: Context) -> pd.DataFrame:
    return combine_findings(
        [_find_blank_emissions(context), _find_missing_district_forms(context), _find_defaults(context)]
    )


def _find_defaults(context: Context) -> pd.DataFrame:
    inventory = context.inventory
    owner_id, *origins = read_columns(
        inventory.stacks, ["enterprise_id", *(f"{one}_origin" for one in _PARAMETERS)]
    ).values()
    emits, subject_id = inventory.mark_emitting_stacks(), read_texts(inventory.enterprises.index)
    # Each set of parameters is worded once, as the bits of a number.
    sets = sum(
        is_in(subject_id, owner_id[emits & (origin == DEFAULT)]) << bit for bit, origin in enumerate(origins)
    )
    names = [
        [name for bit, name in enumerate(_PARAMETERS) if number >> bit & 1]
        for number in range(1 << len(_PARAMETERS))
    ]
    english = np.array([", ".join(one) for one in names], dtype=object)[sets]
    chinese = np.array(["、".join(_PARAMETERS[name] for name in one) for one in names], dtype=object)[sets]
    rows = read_columns(inventory.enterprises, ["name", "table_name"], ["row_id"])
    rows |= {"subject_id": subject_id, "source_name": rows["name"]}
    return find_where(
        english != "", "missing.default", rows, rows["table_name"], parameters=english, parameters_zh=chinese
    )


def _find_blank_emissions(context: Context) -> pd.DataFrame:
    rows = context.reported.tables["base101"]
    fields = {pollutant: f"{pollutant.lower()}_emitted_t" for pollutant in _FUELS_THAT_EMIT}
    cells = read_columns(rows, ["subject_id"], [*_FUELS_THAT_EMIT["NOX"], "coal_t", *fields.values()])
    cells["fuel_coal_t"] = first_given(cells["fuel_coal_t"], cells["coal_t"])
    owner_id, emitted, tonnes = read_columns(
        context.inventory.emissions, ["subject_id", "pollutant"], ["emission_t"]
    ).values()
    lacks = {}
    for pollutant, fuels in _FUELS_THAT_EMIT.items():
        burns = np.any([cells[name] > 0 for name in fuels], axis=0) & (pollutant in context.settings.species)
        is_known = is_in(cells["subject_id"], owner_id[(emitted == pollutant) & is_given(tonnes)])
        lacks[pollutant] = burns & ~is_given(cells[fields[pollutant]]) & ~is_known
    field = choose(lacks["SO2"], fields["SO2"], fields["NOX"])
    pollutants = choose_first(
        (lacks["SO2"] & lacks["NOX"], "SO2, NOX"), (lacks["SO2"], "SO2"), otherwise="NOX"
    )
    return find_where(
        lacks["SO2"] | lacks["NOX"], "missing.emission", rows, "base101", field, pollutants=pollutants
    )


@collect_findings
def _find_missing_district_forms(context: Context) -> Iterator[pd.DataFrame]:
    reported, districts = context.reported, context.districts
    forms = reported.catalog.form_of_table
    filed = {
        table: set(rows["district_code"].dropna())
        for table, rows in reported.tables.items()
        if forms[table].subject == "district" and forms[table].sector and len(rows)
    }
    everywhere = set().union(*filed.values())
    if districts is None:
        names = {code: code for code in everywhere}
    else:
        # A boundary file may reach far beyond the cities that report.
        cities = set(map(_find_city, everywhere))
        names = {
            code: name or code
            for code, name in zip(districts.codes, districts.names, strict=True)
            if _find_city(code) in cities
        }
    for table, codes in filed.items():
        form, covered = forms[table], codes.union(*map(_parents, codes))
        lacking = sorted(code for code in names if code not in covered and not _parents(code) & codes)
        subjects = [f"{form.sector}:{code}" for code in lacking]
        rows = pd.DataFrame({"subject_id": subjects, "source_name": [names[code] for code in lacking]})
        yield make_findings("missing.district_form", rows, code=lacking, form=form.zh, sector=form.sector)


def _parents(code: str) -> set[str]:
    return {code[:4] + "00", code[:2] + "0000"}


def _find_city(code: str) -> str:
    """Cities directly under a province, such as 仙桃 and 潜江, share the digits 90 and nothing else."""
    return code if code[2:4] == "90" else code[:4]
