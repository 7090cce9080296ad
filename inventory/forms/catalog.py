"""Reads the form declarations: the shipped ones, then a project's own."""

import re
from dataclasses import dataclass, replace
from dataclasses import field as default
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from inventory.errors import UsageError, did_you_mean
from inventory.forms.mapping import ColumnMap, check_mapping, fits_pattern, merge_mappings
from inventory.forms.model import ENTERPRISE_IDENTIFIERS, Extension, Field, Form
from inventory.forms.units import conversion
from inventory.language import _, join
from inventory.periods import MONTH_NAMES
from inventory.pollutants import POLLUTANTS
from inventory.resources import SCHEMAS
from inventory.sectors import DISTRICT_SECTORS
from inventory.settings.base import parse_section, read_toml

Declaration = dict[str, Any]

# A position given as degrees, minutes and seconds keeps its parts beside the decimal value.
ANGLE_PARTS = {"degrees": "度", "minutes": "分", "seconds": "秒"}
PROJECT_FORMS, CUSTOM_PREFIX = "forms", "custom_"
_IDENTIFYING = (*ENTERPRISE_IDENTIFIERS, "district_code", "district_name", "office_name")
# The columns that every table and view has already.
_RESERVED = {
    "id",
    "load_id",
    "year",
    "file",
    "sheet",
    "row_number",
    "layout_id",
    "enterprise_id",
    "subject_id",
    "source_name",
}
_IDENTIFIER = re.compile(r"[a-z][a-z0-9_]{0,50}")


@dataclass(frozen=True, eq=False)
class Catalog:
    forms: dict[str, Form]
    monitoring: dict[str, Form] = default(default_factory=dict)  # kept apart, so that no inventory reads them
    mappings: tuple[ColumnMap, ...] = ()  # the project's, which are in force
    confined: tuple[ColumnMap, ...] = ()  # those that wait for a file that fits their pattern

    def for_file(self, file_name: str) -> "Catalog":
        """Return the catalog with the mappings in force whose `files` fit this name."""
        return self._with_mappings(
            tuple(n for n, one in enumerate(self.confined) if fits_pattern(file_name, one.files))
        )

    @cache  # noqa: B019 - a process has a few catalogs, and the matchers of each are costly
    def _with_mappings(self, numbers: tuple[int, ...]) -> "Catalog":
        own = tuple(self.confined[number] for number in numbers)
        return Catalog(self.forms, self.monitoring, self.mappings + own) if own else self

    def mapping_for(self, form_name: str) -> ColumnMap:
        """Return all that the project says of a form's headers."""
        return merge_mappings(form_name, [one for one in self.mappings if one.extends == form_name])

    @cached_property
    def stored_tables(self) -> dict[str, dict[str, Field]]:
        return self.tables | {name: form.fields for name, form in self.monitoring.items()}

    @cached_property
    def tables(self) -> dict[str, dict[str, Field]]:
        return {name: fields for form in self.forms.values() for name, fields in form.tables.items()}

    @cached_property
    def form_of_table(self) -> dict[str, Form]:
        return {name: form for form in self.forms.values() for name in form.tables} | self.monitoring

    def find(self, word: str) -> Form:
        """The form that a user names by its name or number."""
        names = {form.number: form for form in reversed(self.forms.values()) if form.number} | self.forms
        if found := (names | self.monitoring).get(word.replace(" ", "").removesuffix("表")):
            return found
        raise UsageError(_("Unknown form {word}. {hint}", word=word, hint=did_you_mean(word, names)))


@cache
def shipped_catalog() -> Catalog:
    forms: dict[str, Form] = {}
    for path, declaration in _read_declarations(SCHEMAS):
        if "extends" in declaration:
            form = _later_edition(forms[declaration["extends"]], declaration, path)
        else:
            form = parse_section(Form, _expand_form(declaration), path)
        _check_names(form, path)
        forms[form.name] = form
    return Catalog(
        {name: _with_every_pollutant(form) for name, form in forms.items() if not form.is_monitoring},
        {name: form for name, form in forms.items() if form.is_monitoring},
    )


def project_catalog(folder: Path) -> Catalog:
    """The shipped forms, with the mappings and forms that the project declares in forms/."""
    catalog = shipped_catalog()
    for path, declaration in _read_declarations(folder / PROJECT_FORMS):
        if "extends" in declaration:
            catalog = with_mapping(catalog, declaration, path)
        else:
            form = _as_custom(parse_section(Form, _expand_form(declaration), path), catalog.forms, path)
            _check_names(form, path)
            catalog = replace(catalog, forms=catalog.forms | {form.name: form})
    return catalog


def with_mapping(catalog: Catalog, declaration: Declaration, path: Path) -> Catalog:
    """Check one of a project's mappings, and add it."""
    if "fields" in declaration:
        raise UsageError(
            _(
                "{path}: `extends` takes only [aliases], [units], `ignore` and `files`. "
                "Declare a form of your own for new columns.",
                path=path,
            )
        )
    mapping = parse_section(ColumnMap, declaration, path)
    form = catalog.find(mapping.extends)
    check_mapping(mapping, form, path)
    mapping = mapping.changed(extends=form.name)
    if mapping.files is None:
        return replace(catalog, mappings=(*catalog.mappings, mapping))
    return replace(catalog, confined=(*catalog.confined, mapping))


def _read_declarations(folder: Path) -> list[tuple[Path, Declaration]]:
    """The forms first, then what extends them."""
    declarations = [(path, read_toml(path)) for path in sorted(folder.glob("*.toml"))]
    return sorted(declarations, key=lambda item: "extends" in item[1])


def _later_edition(form: Form, declaration: Declaration, path: Path) -> Form:
    edition = parse_section(Extension, declaration | {"fields": _expand_fields(declaration["fields"])}, path)
    fields = {
        name: field.changed(aliases=field.aliases + edition.aliases.get(name, []))
        for name, field in form.fields.items()
    }
    return form.rebuilt(
        fields=fields | {name: f.changed(is_later=True) for name, f in edition.fields.items()}
    )


def _with_every_pollutant(form: Form) -> Form:
    declared = form.units.fields if form.units else form.fields
    added = {}
    for one in POLLUTANTS.values():
        zh = f"废气{one.zh}" if one.is_also_in_water else one.zh
        shared = Field(zh="", en="", min=0, is_later=True, added_in=one.added_in)
        if "emitted" in form.every_pollutant and one.emitted not in declared:
            added[one.emitted] = shared.changed(
                zh=f"{zh}排放量", en=f"{one.en} emitted", unit="吨", emits=one.code
            )
        if "rate" in form.every_pollutant:
            added[one.rate] = shared.changed(zh=f"{zh}排放速率", en=f"{one.en} emission rate", unit="kg/h")
    if form.units:
        return form.rebuilt(units=form.units.changed(fields=declared | added))
    return form.rebuilt(fields=declared | added)


def _as_custom(form: Form, forms: dict[str, Form], path: Path) -> Form:
    """The prefix keeps a user's table clear of any that a later version adds."""
    name = CUSTOM_PREFIX + form.name.removeprefix(CUSTOM_PREFIX)
    if name in forms:
        raise UsageError(_("{path}: the form {name} is declared twice.", path=path, name=form.name))
    if form.sector is not None and (form.sector not in DISTRICT_SECTORS or form.subject != "district"):
        raise UsageError(
            _(
                "{path}: `sector` is for a district form. {hint}",
                path=path,
                hint=did_you_mean(form.sector, DISTRICT_SECTORS),
            )
        )
    for key, field in form.fields.items():
        if field.emits and not (
            form.sector and field.emits in POLLUTANTS and field.stored_unit in ("t", "吨")
        ):
            raise UsageError(
                _(
                    '{path}: {key}: `emits` needs a district form with a `sector`, store = "t", and one of '
                    "{pollutants}. For enterprises' totals, give 基101 aliases instead.",
                    path=path,
                    key=key,
                    pollutants=join(", ", POLLUTANTS),
                )
            )
        if field.unit and field.store and conversion(field.unit, field.store) is None:
            raise UsageError(
                _(
                    "{path}: {key}: {unit} cannot be converted to {store}.",
                    path=path,
                    key=key,
                    unit=field.unit,
                    store=field.store,
                )
            )
    own = [key for fields in form.tables.values() for key in fields if key not in _IDENTIFYING]
    return form.rebuilt(name=name, signature=form.signature or [own], is_monitoring=False, every_pollutant=[])


def _expand_form(declaration: Declaration) -> Declaration:
    fields: Declaration = {}
    subject = declaration.get("subject")
    for group in declaration.pop("include", [subject] if subject in ("enterprise", "district") else []):
        fields |= _shared_fields(group)
    fields |= declaration.get("fields", {})
    for kind in ("aliases", "loose_aliases"):  # more of them for an included field
        for name, labels in declaration.pop(kind, {}).items():
            if name not in fields:
                raise UsageError(
                    _(
                        "Unknown field {name} in [{kind}]. {hint}",
                        name=name,
                        kind=kind,
                        hint=did_you_mean(name, fields),
                    )
                )
            fields[name] = fields[name] | {kind: [*fields[name].get(kind, []), *labels]}
    declaration["fields"] = _expand_fields(fields)
    if "units" in declaration:
        declaration["units"]["fields"] = _expand_fields(declaration["units"].get("fields", {}))
    return declaration


@cache
def _shared_fields(group: str) -> Declaration:
    groups = read_toml(SCHEMAS / "shared" / "fields.toml")
    if group not in groups:
        raise UsageError(
            _(
                "Unknown field group {group} in `include`. {hint}",
                group=group,
                hint=did_you_mean(group, groups),
            )
        )
    return dict(groups[group])


def _expand_fields(declared: Declaration) -> Declaration:
    fields: Declaration = {}
    for name, field in declared.items():
        if not isinstance(field, dict):
            fields[name] = field  # left for validation to name
        elif items := field.get("each"):
            fields |= {name.replace("{}", str(item)): _fill(field, item) for item in items}
        else:
            fields[name] = field
            if field.get("type") in ("longitude", "latitude"):
                fields |= _angle_parts(name, field)
    return fields


def _fill(field: Declaration, item: int) -> Declaration:
    def fill(text: str) -> str:
        return text.replace("{}", str(item)).replace("{mon}", MONTH_NAMES[(item - 1) % 12])

    labels = {key: fill(field.get(key, "")) for key in ("zh", "en")}
    return field | labels | {"aliases": [fill(alias) for alias in field.get("aliases", [])], "each": []}


def angle_part(name: str, part: str) -> str:
    """`longitude_deg` and `minutes` give `longitude_dms_minutes`."""
    return f"{name.removesuffix('_deg')}_dms_{part}"


def _angle_parts(name: str, field: Declaration) -> Declaration:
    return {
        angle_part(name, part): {
            "zh": f"{field.get('zh')}（{zh}）",
            "en": f"{field.get('en')} {part}",
            **{key: [f"{alias}{zh}" for alias in field.get(key, [])] for key in ("aliases", "loose_aliases")},
        }
        for part, zh in ANGLE_PARTS.items()
    }


def _check_names(form: Form, path: Path) -> None:
    for table, fields in form.tables.items():
        for name in (table, *fields):
            if not _IDENTIFIER.fullmatch(name) or name in _RESERVED:
                raise UsageError(
                    _(
                        "{path}: {name} cannot be a column name. Choose another, of a-z, 0-9 and _.",
                        path=path,
                        name=name,
                    )
                )
    known = form.all_fields
    for name in (*form.key, *(name for names in form.signature for name in names)):
        if name not in known:
            raise UsageError(
                _("{path}: no field {name}. {hint}", path=path, name=name, hint=did_you_mean(name, known))
            )
