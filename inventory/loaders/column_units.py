"""Gives each column of a flat table its unit, and says where one had to be assumed."""

from collections.abc import Sequence
from dataclasses import replace

from inventory.forms.catalog import Catalog
from inventory.forms.mapping import units_line
from inventory.forms.matching import Fit, Matcher
from inventory.forms.units import Conversion, conversion
from inventory.loaders.column_mapping import Mapped
from inventory.loaders.model import Block, Column, Problem, UnitBasis
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD


def choose_unit(
    one: Mapped, path: Sequence[str], above: Sequence[str], matcher: Matcher
) -> tuple[str | None, UnitBasis]:
    """The mapping's unit, else the header's, else the one `above` the table, else what the label implies."""
    if one.match.unit:
        return one.match.unit, "mapped" if one.match.is_unit_mapped else "written"
    declared = one.field.unit
    if fitting := {to: unit for unit in above if declared and (to := conversion(unit, declared))}:
        # Of several, the form's own is meant if it is among them. Otherwise their list is no unit, and an error.
        return fitting.get(Conversion()) or "或".join(fitting.values()), "written"
    is_own_wording = one.match.fit in (Fit.BARE, Fit.PARTS) and one.field.emits
    return "t" if is_own_wording else matcher.implied_unit(path), "assumed"


def assume_tonnes(block: Block) -> Block:
    """A list of plants that is no statistics return does not follow 基101's kilograms for VOC and metals."""
    columns = [
        replace(column, unit="t") if has_assumed_unit(column) and column.unit is None else column
        for column in block.columns
    ]
    return replace(block, columns=columns)


def has_assumed_unit(column: Column) -> bool:
    return column.unit_basis == "assumed" and column.name in POLLUTANT_OF_MASS_FIELD


def describe_assumed_units(block: Block, catalog: Catalog) -> list[Problem]:
    """One note for each unit that was assumed, unless the form prints that very label in tonnes."""
    fields = block.form.all_fields
    by_unit: dict[str, list[Column]] = {}
    problems = []
    for column in (column for column in block.columns if any(cell != "" for cell in column.cells)):
        for mapping in (one for one in catalog.mappings if one.extends != block.form.name and column.path):
            is_meant = column.unit_basis == "assumed" and mapping.find_unit(column.path)
            if is_meant or (column.name in POLLUTANT_OF_MASS_FIELD and mapping.ignores(column.path)):
                values = {"text": column.header, "mapped": mapping.extends, "form": block.form.title}
                problems.append(
                    Problem("unit.assumed", "other_form", column.header_cell, values, is_of_table=True)
                )
        if has_assumed_unit(column) and (unit := column.unit or fields[column.name].unit or "") != "吨":
            by_unit.setdefault(unit, []).append(column)
    for unit, columns in by_unit.items():
        headers = list(dict.fromkeys(column.header for column in columns))
        values = {"text": ", ".join(headers[:12]), "unit": unit, "line": units_line(headers[0], "kg")}
        variant = "" if unit == "t" else "rate" if unit == "kg/h" else "printed"
        problems.append(Problem("unit.assumed", variant, columns[0].header_cell, values, is_of_table=True))
    return problems
