"""The shape of a declaration under schemas/."""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal

from pydantic import Field as Default

from inventory.language import with_chinese
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD
from inventory.settings.base import Language, Section

FieldType = Literal["number", "text", "code", "choice", "month", "time", "longitude", "latitude"]


class Field(Section):
    """One indicator. Its key in the declaration is its column name."""

    zh: str
    en: str
    type: FieldType = "number"
    code: int | None = None  # as printed in the form's 代码 column
    unit: str | None = None  # as printed; assumed where a header names none
    store: str | None = None  # the column's unit, where it is not the printed one
    # These mean `unit` here, as 辆/h does 辆 in an hourly row.
    same_units: list[str] = Default(default_factory=list)
    unit_from: str | None = None  # the text field that names this one's unit, row by row
    aliases: list[str] = Default(default_factory=list)
    # Read only in a table of tonnes or rates, and only if no other column gives the field.
    loose_aliases: list[str] = Default(default_factory=list)
    alias_units: dict[str, str] = Default(default_factory=dict)  # where an alias implies another unit
    # Labels of the pieces of this quantity; they add up where the whole is not given.
    pieces: list[str] = Default(default_factory=list)
    min: float | None = None  # in the stored unit
    max: float | None = None
    required: bool = False
    private: bool = False  # contact details: kept out of views and reports
    digits: int | None = None  # of a numeric code, which restores a lost leading zero
    choices: dict[str, list[str]] = Default(default_factory=dict)  # stored value: its spellings
    default: str | None = None  # of a choice whose column is absent
    fill_down: bool = False  # a blank cell repeats the label above it
    emits: str | None = None  # the air pollutant whose emitted tonnes this is
    generates: str | None = None
    part_of: str | None = None  # the field that this is a 其中 of
    heading: str | None = None  # printed above this indicator
    # Where the value stands, if not under its own label in the 本年实际 column:
    # the row's label cell, its unit cell, the second value column, or after the slash of `3/45`.
    cell: Literal["label", "unit", "second", "slash"] | None = None
    is_later: bool = False  # added by a later edition, so not on the printed form
    added_in: int = 1  # the database format; a view lists later columns last
    # One declaration for several columns: `{}` in the key and labels stands for each item.
    each: list[int] = Default(default_factory=list)

    def label(self, language: Language) -> str:
        return self.zh if language == "zh" else self.en

    def beside_label(self, name: str) -> str:
        """Return the field's name, which a Chinese terminal shows with its label."""
        return with_chinese(name, f"{name}（{self.zh}）")

    @property
    def stored_unit(self) -> str | None:
        return self.store or self.unit

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "longitude", "latitude")


class Units(Section):
    """The part of a form that has one column per generating unit, kiln or machine."""

    labels: list[str]
    fields: dict[str, Field]


class Form(Section):
    name: str  # of its table; the per-unit table is `<name>_units`
    number: str | None = None  # 基101
    zh: str
    en: str
    shape: Literal["indicators", "table"]  # as printed: one indicator per row, or one per column
    subject: Literal["enterprise", "district", "other"]
    sector: str | None = None  # that a district form's emissions belong to
    # Every pollutant gets a column of each of these, unless the form declares it. Its units get them, if it has any.
    every_pollutant: list[Literal["emitted", "rate"]] = Default(default_factory=list)
    # With the subject and year, these tell one row from another.
    key: list[str] = Default(default_factory=list)
    repeats: bool = False  # rows may share a key, as facilities share a stack
    is_monitoring: bool = False  # stations and their hours, which belong to no inventory year
    accumulates: bool = False  # a later file adds to a subject's rows instead of replacing them
    # A table is this form only if it has a column from each of these lists.
    signature: list[list[str]] = Default(default_factory=list)
    # The choice field whose labels are completed by heading rows (一、载客汽车) above them.
    sections: str | None = None
    fields: dict[str, Field]
    units: Units | None = None

    def rebuilt(self, **changes: Any) -> "Form":
        """Unlike a copy, this does not carry the cached tables along."""
        return Form.model_construct(**({name: getattr(self, name) for name in Form.model_fields} | changes))

    def as_printed(self) -> "Form":
        def printed(fields: dict[str, Field]) -> dict[str, Field]:
            return {name: field for name, field in fields.items() if not field.is_later}

        units = self.units and self.units.changed(fields=printed(self.units.fields))
        return self.rebuilt(fields=printed(self.fields), units=units)

    @property
    def title(self) -> str:
        return self.number or self.name

    @property
    def shown_title(self) -> str:
        return with_chinese(self.title, self.number or self.zh)

    @cached_property
    def tables(self) -> dict[str, dict[str, Field]]:
        """Fields by table name. A unit row repeats its enterprise's identifiers."""
        if self.units is None:
            return {self.name: self.fields}
        identifiers = {name: self.fields[name] for name in ENTERPRISE_IDENTIFIERS}
        return {
            self.name: self.fields,
            f"{self.name}_units": {**identifiers, "unit_label": UNIT_LABEL, **self.units.fields},
        }

    @cached_property
    def all_fields(self) -> dict[str, Field]:
        """The fields of its tables together, as a flat export has them."""
        return {name: field for fields in self.tables.values() for name, field in fields.items()}


class Extension(Section):
    """A later edition of a form."""

    extends: str
    aliases: dict[str, list[str]] = Default(default_factory=dict)
    fields: dict[str, Field] = Default(default_factory=dict)


ENTERPRISE_CODES = ("org_code", "credit_code")
ENTERPRISE_IDENTIFIERS = (*ENTERPRISE_CODES, "enterprise_name")
UNIT_LABEL = Field(zh="设备", en="Unit", type="text", aliases=["设备名称", "机组", "机组名称", "水泥窑"])
_MODEL_INPUT = re.compile(
    r"district_code|vehicle_class|year|l(ong|at)itude_.*"
    r"|.*(height_m|diameter_m|temperature_[ck]|velocity_m_s|elevation_m|flow_n?m3_h|_mg_nm3)"  # a stack
    r"|operating_h|month_\d+_h|.*_share|(start|end)_hour|fuel_month_\d+|fuel_annual"  # its share and pattern
    r"|.*_per_h|factor_g_km|speed_km_h|correction_.*|(start|end)_l(ong|at)itude_.*"  # a road
    r"|period|standard|pollutant|through_traffic"
)


def feeds_model(name: str, fields: Mapping[str, Field]) -> bool:
    """Whether a wrong value here would reach an export. One reading of a time series is simply left out."""
    if any(field.type == "time" for field in fields.values()):
        return False
    if name == "fuel" and "pollutant" in fields:  # left blank, it would stand for every fuel
        return True
    is_mass = name in POLLUTANT_OF_MASS_FIELD or (name in fields and fields[name].emits is not None)
    return is_mass or _MODEL_INPUT.fullmatch(name) is not None
