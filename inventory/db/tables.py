"""The tables. Form tables are made from their declarations, the rest are declared here."""

from functools import cache
from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

from inventory.forms.catalog import Catalog, shipped_catalog
from inventory.forms.model import Field

# SQLite makes an INTEGER primary key the row id; it is 64 bits wide there anyway.
RowId = BigInteger().with_variant(Integer(), "sqlite")
NAMING = {
    "pk": "pk_%(table_name)s",
    "fk": "fk_%(table_name)s_%(column_0_name)s",
    "ix": "ix_%(table_name)s_%(column_0_N_name)s",
}
metadata = MetaData(naming_convention=NAMING)


def texts(*names: str) -> list[Column[Any]]:
    return [Column(name, Text) for name in names]


def numbers(*names: str) -> list[Column[Any]]:
    return [Column(name, Double) for name in names]


def row_id() -> Column[int]:
    """Ids are given by the writer, which holds the write lock, so bulk copies need no sequence."""
    return Column("id", RowId, primary_key=True, autoincrement=False)


def year(*, index: bool = True) -> Column[int]:
    """A table that analysts join needs a wider index: SQLite would join by the year alone, in quadratic time."""
    return Column("year", Integer, nullable=False, index=index)


def origin() -> list[Column[Any]]:
    return [Column("table_name", Text), Column("row_id", BigInteger)]


properties = Table("properties", metadata, Column("name", Text, primary_key=True), Column("value", Text))

runs = Table(
    "runs",
    metadata,
    row_id(),
    *texts("command", "started_at", "finished_at", "summary"),
    Column("exit_status", Integer),
    comment="Each command that changed something. Only a nightly run records its end and a JSON summary.",
)
emission_changes = Table(
    "emission_changes",
    metadata,
    Column("run_id", BigInteger, nullable=False),
    year(),
    *texts("sector", "subject_id", "source_name", "pollutant"),
    *numbers("before_t", "after_t"),
    comment="What each run changed. A row with no subject marks the run that first gave the year tonnes.",
)
loads = Table(
    "loads",
    metadata,
    row_id(),
    Column("path", Text, index=True),
    *texts("file", "sha256", "forms_key", "forced_form", "loaded_at", "undone_at", "undone_why"),
    Column("run_id", BigInteger),
    Column("forced_year", Integer),
    Column("project_year", Integer),
    Column("size_bytes", BigInteger),
    Column("row_count", BigInteger),
    Column("modified_at", Text),
    Column("undated_year", Integer, comment="Of its undated sheets, where it is not project_year."),
    comment="One row per version of a file that was loaded.",
)
name_changes = Table(
    "name_changes",
    metadata,
    row_id(),
    Column("run_id", BigInteger),
    *texts("path", "file", "action", "members", "moved_from", "undone_at"),
    comment="What each name was given, in order. members: JSON of each member's hash, under '' unless it is a zip.",
)
total_rows = Table(
    "total_rows",
    metadata,
    Column("load_id", RowId, ForeignKey("loads.id"), nullable=False),
    year(),
    *texts("table_name", "sheet", "field"),
    Column("row_count", Integer),
    *numbers("emission_t"),
    comment="The emitted tonnes in a sheet's rows of totals, which no form table holds.",
)
load_years = Table(
    "load_years",
    metadata,
    Column("load_id", RowId, ForeignKey("loads.id"), primary_key=True),
    Column("year", Integer, primary_key=True),
    Column("is_current", Boolean, nullable=False),
    Column(
        "is_inventory", Boolean, nullable=False, comment="False if it has only stations' rows in the year."
    ),
    Column("is_dated", Boolean, comment="Whether a form of it states the year."),
    comment="The years that a load holds; is_current unless undone or replaced by a later version.",
)
layouts = Table(
    "layouts",
    metadata,
    row_id(),
    Column("cells", Text, nullable=False),
    comment="JSON, per field: column, row (offset unless fixed), fixed, unit as written.",
)
cell_problems = Table(
    "cell_problems",
    metadata,
    Column("load_id", RowId, ForeignKey("loads.id"), nullable=False),
    year(),
    *origin(),
    *texts("rule", "variant", "field", "sheet", "cell", "details"),
    comment="What could not be read at a cell, with its text.",
)
corrections = Table(
    "corrections",
    metadata,
    row_id(),
    year(),
    *texts("action", "rule", "finding_key", "table_name", "row_key", "field", "subject_id", "source_name"),
    *texts("reported", "corrected", "typed", "reason", "made_by", "made_at", "undone_by", "undone_at"),
    Column("is_stale", Boolean, nullable=False),
    comment="Decisions on findings. They lie above the reported rows, which are never altered.",
)

# The rest is derived from the rows above and rebuilt a year at a time.
year_states = Table(
    "year_states",
    metadata,
    Column("year", Integer, primary_key=True, autoincrement=False),
    *texts("resolved_key", "validated_key"),
)
current_rows = Table("current_rows", metadata, year(), *origin(), Column("subject_id", Text))
enterprises = Table(
    "enterprises",
    metadata,
    year(index=False),
    *texts("enterprise_id", "name", "org_code", "credit_code", "district_code", "industry_code", "size"),
    *numbers("longitude_deg", "latitude_deg", "operating_h"),
    *origin(),
    Column("detail_row_id", BigInteger),
    Index(None, "year", "enterprise_id"),
)
stacks = Table(
    "stacks",
    metadata,
    year(index=False),
    *texts("source_id", "enterprise_id", "source_name", "district_code", "stack_number"),
    *numbers("longitude_deg", "latitude_deg", "base_elevation_m"),
    *numbers("height_m", "diameter_m", "temperature_k", "velocity_m_s"),
    *texts("position_origin", "height_origin", "diameter_origin", "temperature_origin", "velocity_origin"),
    *origin(),
    Index(None, "year", "source_id"),
)
emissions = Table(
    "emissions",
    metadata,
    year(index=False),
    *texts("sector", "district_code", "source_id", "source_name", "subject_id", "facility_id", "pollutant"),
    *numbers("generated_t", "emission_t"),
    *texts("basis", "field"),
    *origin(),
    Column("profile_id", Integer),
    Index(None, "year", "subject_id"),
)
month_profiles = Table(
    "month_profiles",
    metadata,
    *(
        Column(name, Integer, primary_key=True, autoincrement=False)
        for name in ("year", "profile_id", "month")
    ),
    *numbers("share"),
)
corrected_numbers = Table(
    "corrected_numbers",
    metadata,
    year(),
    Column("row_id", BigInteger, primary_key=True, autoincrement=False),
    Column("field", Text, primary_key=True),
    *numbers("value"),
    comment="The figures of base101 that a correction replaces.",
)


def equipment_line() -> list[Column[Any]]:
    owner = texts("enterprise_id", "source_name", "district_code")
    place = texts("form", "facility", "unit_number", "stack_number", "file", "sheet")
    return [year(), *owner, *place, Column("row_number", Integer)]


fuel_lines = Table(
    "fuel_lines",
    metadata,
    *equipment_line(),
    *texts("fuel", "stated_unit"),
    *numbers("stated_amount", "amount_t", "amount_m3", "amount_tce", "sulphur_pct", "ash_pct"),
    Column("precedence", Integer),
)
control_lines = Table(
    "control_lines",
    metadata,
    *equipment_line(),
    *texts("pollutant", "process"),
    *numbers("stated_removal_pct", "implied_removal_pct", "uptime_pct"),
)
gridded_emissions = Table(
    "gridded_emissions",
    metadata,
    year(),
    *texts("sector", "pollutant", "status"),
    *(Column(name, Integer) for name in ("cell", "grid_column", "grid_row")),
    *numbers("x_km", "y_km", "longitude_deg", "latitude_deg", "emission_t"),
)
intake = Table(
    "intake",
    metadata,
    year(),
    *texts("file", "sheet", "form", "pollutant", "fate"),
    Column("row_count", BigInteger),
    *numbers("emission_t", "derived_t"),
)
scenario_emissions = Table(
    "scenario_emissions",
    metadata,
    year(),
    *texts("scenario", "sector", "district_code", "source_id", "source_name", "pollutant"),
    *numbers("base_t", "emission_t"),
)
scenario_savings = Table(
    "scenario_savings",
    metadata,
    year(),
    Column("measure", Integer),
    *texts("scenario", "action", "description", "sector", "district_code", "pollutant"),
    *numbers("saved_t"),
)
findings = Table(
    "findings",
    metadata,
    year(),
    *texts("stage", "rule", "severity", "subject_id", "source_name", "field", "file", "sheet", "cell"),
    *texts("message_en", "suggestion_en", "message_zh", "suggestion_zh", "proposed"),
    *origin(),
    Column("load_id", BigInteger),
    *numbers("at_stake_t"),
)


# The dispersion model's results. They are no part of what a load rebuilds.
def part_of(name: str, table: str, *, primary_key: bool = False) -> Column[int]:
    return Column(name, RowId, ForeignKey(f"{table}.id"), nullable=False, primary_key=primary_key)


def receptor() -> Column[int]:
    return Column("receptor", Integer, primary_key=True, autoincrement=False)


model_results = Table(
    "model_results",
    metadata,
    row_id(),
    year(),
    *texts("scenario", "species", "missing_sectors"),
    *numbers("cell_km", "no2_fraction"),
    Column("statistics_key", Text),
    comment="Runs that add up: they share a period and receptors. The base year's scenario is empty text.",
)
model_receptors = Table(
    "model_receptors",
    metadata,
    part_of("result_id", "model_results", primary_key=True),
    receptor(),
    Column("kind", Text),
    *(Column(name, Integer) for name in ("number", "cell", "grid_column", "grid_row")),
    *numbers("x_km", "y_km"),
)
model_sectors = Table(
    "model_sectors",
    metadata,
    row_id(),
    part_of("result_id", "model_results"),
    *texts("sector", "origin", "first_hour", "inputs_key", "stored_at"),
    Column("hours", Integer),
    *numbers("inventory_t", "skipped_t"),
    comment="The period of a sector's runs, and the inventory that they came from.",
)
model_runs = Table(
    "model_runs",
    metadata,
    row_id(),
    part_of("sector_id", "model_sectors"),
    Column("name", Text),
    Column("month", Integer),
    *numbers("weight"),
    Column("hourly_files", Text, comment="JSON: where the model's own files of its hours lie."),
    comment="weight is the run's share of the period's hours.",
)
model_means = Table(
    "model_means",
    metadata,
    part_of("run_id", "model_runs", primary_key=True),
    receptor(),
    *numbers("concentration_ug_m3"),
)
model_series = Table(
    "model_series",
    metadata,
    part_of("run_id", "model_runs", primary_key=True),
    receptor(),
    Column("first_hour", Text),
    Column("hourly_ug_m3", LargeBinary),
    comment="Consecutive hours as little-endian 32-bit floats, deflated: a row per hour would run to millions.",
)
model_statistics = Table(
    "model_statistics",
    metadata,
    Column("result_id", RowId, ForeignKey("model_results.id"), nullable=False, index=True),
    Column("receptor", Integer),
    *texts("species", "statistic", "sector", "occurred_at"),
    *numbers("concentration_ug_m3", "background_ug_m3"),
    comment="Each sector's part in a statistic of all sectors together.",
)
model_limits = Table(
    "model_limits",
    metadata,
    Column("result_id", RowId, ForeignKey("model_results.id"), nullable=False, index=True),
    *texts("species", "statistic", "standard"),
    *numbers("limit_ug_m3"),
    comment="The limit that a statistic is held against, and the standard that sets it.",
)
compared_observations = Table(
    "compared_observations",
    metadata,
    year(),
    *texts("species", "station"),
    Column("month", Integer),
    *numbers("longitude_deg", "latitude_deg", "observed_ug_m3", "background_ug_m3"),
    comment="The stations' means that the model was last evaluated against.",
)

ROW_COLUMNS = ("id", "load_id", "year", "sheet", "row_number", "layout_id")


def column_comment(field: Field) -> str:
    unit = f" [{field.stored_unit}]" if field.stored_unit else ""
    return f"{field.zh} / {field.en}{unit}"


@cache
def form_tables(catalog: Catalog) -> dict[str, Table]:
    """A project's own forms have their own metadata. The shipped ones are shared, and with them their compiled SQL."""
    shipped = {} if catalog is shipped_catalog() else form_tables(shipped_catalog())
    own = MetaData(naming_convention=NAMING)
    loads.to_metadata(own)
    return {
        name: shipped[name]
        if name in shipped
        else Table(
            name,
            own,
            row_id(),
            Column("load_id", RowId, ForeignKey("loads.id"), nullable=False),
            Column("year", Integer, nullable=False),
            Column("sheet", Text, nullable=False),
            Column("row_number", Integer, nullable=False),
            Column("layout_id", BigInteger, nullable=False),
            *(
                Column(key, Double if f.is_numeric else Text, comment=column_comment(f))
                for key, f in fields.items()
            ),
            Index(None, "load_id", "year"),
            comment=f"{catalog.form_of_table[name].zh} as reported, earlier versions included.",
        )
        for name, fields in catalog.stored_tables.items()
    }


@cache
def whole_schema(catalog: Catalog) -> MetaData:
    """What the migrations must build."""
    whole = MetaData(naming_convention=NAMING)
    for table in (*metadata.sorted_tables, *form_tables(catalog).values()):
        table.to_metadata(whole)
    return whole
