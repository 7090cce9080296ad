"""What a project says of its own files' headers: their fields, their units, and which to pass over."""

import json
import re
from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from pathlib import Path

from pydantic import Field as Default

from inventory.errors import UsageError, did_you_mean
from inventory.forms.labels import label_key, plain
from inventory.forms.measures import split_unit
from inventory.forms.model import Form
from inventory.forms.units import parse_unit
from inventory.language import _
from inventory.settings.base import Section

# In a table with a row per pollutant, these stand for the columns that name it and that hold its figure.
POLLUTANT_COLUMN, FIGURE_COLUMN = "pollutant", "emitted_t"


class ColumnMap(Section):
    extends: str
    files: str | None = None
    aliases: dict[str, list[str]] = Default(default_factory=dict)
    units: dict[str, str] = Default(default_factory=dict)  # by header, or by field
    ignore: list[str] = Default(default_factory=list)

    def find_unit(self, path: Sequence[str]) -> str | None:
        """Return the unit given for a header, or for one of its lines."""
        header = find_named(self.units, path) if self.units else None
        return None if header is None else self.units[header]

    def ignores(self, path: Sequence[str]) -> bool:
        return bool(self.ignore) and find_named(self.ignore, path) is not None

    def names(self, path: Sequence[str], field: str | None = None) -> bool:
        """Whether the header is an alias of `field`, or without one, whether the mapping speaks of it at all."""
        aliases = [one for name, labels in self.aliases.items() if field in (None, name) for one in labels]
        return find_named(aliases if field else [*aliases, *self.units, *self.ignore], path) is not None


def fits_pattern(file_name: str, pattern: object) -> bool:
    """Whether a mapping's `files` takes in this file, by its path in the inbox or its name alone."""
    names = (file_name.lower(), file_name.lower().rpartition("/")[2])
    wanted = str(pattern).lower().replace("\\", "/").removeprefix("inbox/")
    return pattern is None or any(name == wanted or fnmatchcase(name, wanted) for name in names)


def find_named(labels: Sequence[str] | dict[str, str], path: Sequence[str]) -> str | None:
    """Return the label that stands for the most of a header. It may leave out the header's unit."""
    by_key = {label_key(label): label for label in labels}
    return next((by_key[key] for key in _keys(path) if key and key in by_key), None)


def _keys(path: Sequence[str]) -> Iterator[str]:
    for length in range(len(path), 0, -1):
        for start in range(len(path) - length, -1, -1):
            lines = path[start : start + length]
            yield label_key("".join(lines))
            yield label_key("".join(split_unit(line)[0] for line in lines))
            yield label_key("".join(re.sub(r"\([^()]*/[^()]*\)$", "", plain(line)) for line in lines))


def merge_mappings(form_name: str, mappings: Sequence[ColumnMap]) -> ColumnMap:
    """Where two give a header's unit, the later counts."""
    aliases: dict[str, list[str]] = {}
    for mapping in mappings:
        for name, labels in mapping.aliases.items():
            aliases[name] = aliases.get(name, []) + labels
    return ColumnMap.model_construct(
        extends=form_name,
        aliases=aliases,
        units={header: unit for one in mappings for header, unit in one.units.items()},
        ignore=[header for one in mappings for header in one.ignore],
    )


def check_mapping(mapping: ColumnMap, form: Form, path: Path) -> None:
    known = {"year", *form.all_fields}
    known |= {POLLUTANT_COLUMN, FIGURE_COLUMN} if form.every_pollutant else set()
    for name in mapping.aliases.keys() - known:
        raise UsageError(
            _(
                "{path}: {form} has no field {name}. {hint}",
                path=path,
                form=form.title,
                name=name,
                hint=did_you_mean(name, known),
            )
        )
    for header, unit in mapping.units.items():
        if parse_unit(unit) is None:
            raise UsageError(
                _(
                    "{path}: units.{header}: “{unit}” is no unit that is known. "
                    "Write it as t, kg, 万吨, kg/h, g/s, m, ft, m/s, ft/s, °C, °F or K. "
                    "A month's tonnes are 12*t.",
                    path=path,
                    header=header,
                    unit=unit,
                )
            )


def toml_text(text: str) -> str:
    """Quote a user's text, so that it stays one TOML string."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def units_line(header: str, unit: str) -> str:
    """Return the line under [units] that gives a column this unit."""
    return f"{header if re.fullmatch(r'[A-Za-z0-9_-]+', header) else toml_text(header)} = {toml_text(unit)}"
