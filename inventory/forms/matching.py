"""Finds the field that a column header or a printed label stands for."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from enum import IntEnum
from functools import cache
from typing import NamedTuple

from inventory.forms import measures
from inventory.forms.catalog import Catalog
from inventory.forms.labels import label_key, plain
from inventory.forms.mapping import ColumnMap, merge_mappings
from inventory.forms.model import Field, Form
from inventory.forms.stack_readings import CEMS_TABLE, read_stack_header
from inventory.forms.units import conversion, parse_unit
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD, POLLUTANTS

_BRACKETED = re.compile(r"^(.*)[(\[【]([^()\[\]【】]*)[)\]】]$")
_LONGEST_UNIT = 9
_QUANTITY_WORDS = ("排放量", "产生量", "消耗量")
YEAR = Field(zh="统计年份", en="Year", aliases=["年份", "年度", "统计年度", "数据年份", "年"])
STAND_IN = "stand-in"  # the piece of a column such as NO2, which counts only where NOx is blank
AREA_WORDS = re.compile("城[镇市]|[农乡]村")  # pieces of a district's tonnes
# Row counters carry no data, so they are passed over without remark.
COUNTERS = frozenset({"序号", "no", "id", "index", "unnamed0"})


class Fit(IntEnum):
    """How well a header tells its field. Of two columns for one field, a vague one gives way."""

    LOOSE = 0  # a word that may mean other things, such as 名称
    BARE = 1  # a pollutant with neither quantity nor unit
    PARTS = 2
    DECLARED = 3
    OWN = 4  # the project's alias


class Match(NamedTuple):
    names: tuple[str, ...]  # several where the form repeats a label; they are taken in order
    unit: str | None
    piece: str = ""  # columns of different pieces add up
    fit: Fit = Fit.DECLARED
    is_unit_mapped: bool = False


def trailing_unit(text: str) -> str | None:
    """The unit in the closing brackets of a heading."""
    match = _BRACKETED.match(plain(text))
    unit = match[2].removeprefix("单位:") if match else ""
    return unit if parse_unit(unit) else None


def _readings(text: str) -> Iterator[tuple[str, str | None]]:
    """Each way to split a header into a label key and a unit, the likeliest first."""
    words, unit = measures.split_unit(text)
    text = plain(text)
    bracketed = _BRACKETED.match(text)
    # The whole text comes first so that 中心经度（度） stays the degrees of three columns.
    if not bracketed or not parse_unit(bracketed[2]) or bracketed[2] in ("度", "秒", "年"):
        yield label_key(text), None
    if bracketed:
        # Unknown words in brackets count as a unit: conversion then fails, and the user is told.
        yield label_key(bracketed[1]), bracketed[2].removeprefix("单位:") or None
        yield label_key(text), None
    if unit:
        yield label_key(words), unit
    for length in range(min(_LONGEST_UNIT, len(text) - 1), 0, -1):
        if text[-length:] != "1" and parse_unit(text[-length:]):
            yield label_key(text[:-length]), text[-length:]


def _index_labels(
    fields: Mapping[str, Field], labels_of: Callable[[str, Field], Sequence[str]]
) -> dict[str, tuple[str, ...]]:
    names: dict[str, dict[str, None]] = {}
    for name, field in fields.items():
        for label in labels_of(name, field):
            names.setdefault(label_key(label), {})[name] = None
    return {key: tuple(found) for key, found in names.items() if key}


class Matcher:
    def __init__(
        self,
        fields: Mapping[str, Field],
        mapping: ColumnMap,
        groups: Sequence[str] = (),
        *,
        reads_parts: bool = False,
        sector: str | None = None,
        is_of_parts: bool = False,
        reads_stacks: bool = False,
    ) -> None:
        """`groups` are patterns for what may precede a label, such as 机组1.

        With `reads_parts`, a pollutant's header need not be a declared label, but must not name another `sector`.
        With `is_of_parts`, rows are parts of a plant, so the whole plant's tonnes would count once for each.
        With `reads_stacks`, the headers of pollutants and flows are those of stack monitoring.
        """
        self.fields, self.groups, self.mapping = fields, groups, mapping
        self._reads_parts, self._sector, self._is_of_parts = reads_parts, sector, is_of_parts
        self._reads_stacks = reads_stacks
        self._group = re.compile("|".join(groups) or "(?!)")
        self._own = _index_labels(fields, lambda name, _: self.mapping.aliases.get(name, []))
        # Printed labels outrank aliases, and aliases outrank the English names.
        self._names = (
            _index_labels(fields, lambda _, field: [field.en])
            | _index_labels(fields, lambda _, field: field.aliases)
            | _index_labels(fields, lambda _, field: [field.zh])
        )
        self._loose = _index_labels(fields, lambda _, field: field.loose_aliases)
        self._pieces = _index_labels(fields, lambda _, field: field.pieces)
        self._alias_units = {label_key(a): unit for f in fields.values() for a, unit in f.alias_units.items()}

    @cache  # noqa: B019 - a matcher lasts as long as the process
    def label(self, text: str) -> Match | None:
        """Match one of the declared labels, or of the project's aliases."""
        if (name := text.strip().lower()) in self.fields:  # our own column names carry the stored unit
            return Match((name,), self.fields[name].stored_unit)
        for key, unit in _readings(text) if self._own else ():
            if key in self._own:  # an alias may be written with its unit, which still counts
                return Match(self._own[key], unit or measures.split_unit(text)[1], fit=Fit.OWN)
        for key, unit in _readings(text):
            if key in self._pieces:
                measure = measures.read_measure((text,))
                return Match(self._pieces[key][:1], unit, measure.piece if measure else key)
            if names := self._names.get(key) or self._names.get(re.sub(r"^(19|20)\d\d年(?=\D{3})", "", key)):
                return Match(names, unit)
        return None

    @cache  # noqa: B019
    def header(self, path: tuple[str, ...]) -> Match | None:
        """Match the texts that stand above one column, top row first."""
        if not path or self.mapping.ignores(path):
            return None
        mapped_unit = self.mapping.find_unit(path)
        match = self._match_labels(path)
        if match and match.fit != Fit.OWN and not self._may_hold(match.names[0], path):
            match = None
        match = match or self._match_parts(path, mapped_unit) or self._match_loosely(path)
        is_settled = match and (match.fit == Fit.OWN or not self._reads_stacks or path[0] in self.fields)
        if not is_settled and "so2_kg" in self.fields and (reading := read_stack_header(path)):
            fit = Fit.DECLARED if reading.is_plain else Fit.BARE
            is_read = reading.field and (self._reads_stacks or (len(path) > 1 and reading.is_plain))
            match = Match((str(reading.field),), reading.unit, fit=fit) if is_read else None
        if match is None:
            return None
        field, areas = self.fields[match.names[0]], set(AREA_WORDS.findall("".join(path)))
        if (field.emits or field.generates) and self._sector and len(areas) == 1 and match.piece != STAND_IN:
            match = match._replace(piece=areas.pop() + match.piece)
        mapped_unit = mapped_unit or self.mapping.units.get(match.names[0])
        unit = mapped_unit or match.unit
        return match._replace(
            names=self._fit_to_unit(match.names, unit), unit=unit, is_unit_mapped=mapped_unit is not None
        )

    def implied_unit(self, path: Sequence[str]) -> str | None:
        """Return the unit that a label stands for without saying so, as SMOKE's STKTK does for kelvin."""
        return next(filter(None, (self._alias_units.get(label_key(text)) for text in path)), None)

    def _may_hold(self, name: str, path: tuple[str, ...]) -> bool:
        """A declared label under 许可 or 上年, or under another sector's heading, is not that field."""
        field = self.fields[name]
        if not self._reads_parts or not (field.emits or field.generates or name in POLLUTANT_OF_MASS_FIELD):
            return True
        if self._sector and measures.find_sector(path) not in (None, self._sector):
            return False
        if self._is_of_parts and "全厂" in plain("".join(path)):
            return False
        return not (measures.is_other_figure(path) if field.generates else measures.is_not_emitted(path))

    def _fit_to_unit(self, names: tuple[str, ...], unit: str | None) -> tuple[str, ...]:
        """排放量 in kg/h is a rate, and 排放速率 in t/a is the year's tonnes."""
        code, quantity = POLLUTANT_OF_MASS_FIELD.get(names[0]), measures.quantity_of_unit(unit)
        name = getattr(POLLUTANTS[code], quantity) if code and quantity in ("emitted", "rate") else None
        return (name,) if name and name in self.fields else names

    def _match_parts(self, path: tuple[str, ...], mapped_unit: str | None) -> Match | None:
        measure = measures.read_measure(path) if self._reads_parts else None
        if measure is None or measure.pollutant is None:
            return None
        unit = mapped_unit or measure.unit
        quantity = measure.quantity or (measures.quantity_of_unit(unit) if unit else "emitted")
        is_bare = measure.quantity is None and unit is None
        if quantity is None or (is_bare and measure.is_stand_in and measure.pollutant.code == "NOX"):
            return None  # NO2 alone is what a monitoring station measures
        if measure.may_be_water and "height_m" not in self.fields:
            return None
        (name,) = self._fit_to_unit((getattr(measure.pollutant, quantity),), unit)
        if name not in self.fields or not self._may_hold(name, path):
            return None
        piece = measure.piece or STAND_IN * measure.is_stand_in
        return Match((name,), unit, piece, Fit.BARE if is_bare else Fit.PARTS)

    def _match_loosely(self, path: tuple[str, ...]) -> Match | None:
        split = [measures.split_unit(text) for text in path]
        unit = next((unit for _, unit in reversed(split) if unit), None)
        lines = [words for words, _ in split if words]
        # `Y` is a year to the units, and 中心经度（度） is a label as a whole.
        for text, own_unit in (("".join(path), None), ("".join(lines), unit), (path[-1], None)):
            if not (names := self._loose.get(label_key(text))):
                continue
            field = self.fields[names[0]]
            if field.type in ("longitude", "latitude"):  # X and Y in metres are no degrees
                is_fitting = not any(one and conversion(one, "m") for _, one in split)
            else:  # 名称 or 高度 under a heading belongs to that heading
                is_own = (
                    text != path[-1] or len(path) == 1 or re.search("烟囱|排放口|stack", label_key(path[0]))
                )
                is_fitting = bool(is_own and (not own_unit or conversion(own_unit, field.unit or "")))
            return Match(names[:1], own_unit, fit=Fit.LOOSE) if is_fitting else None
        return None

    def _match_labels(self, path: Sequence[str]) -> Match | None:
        if len(path) == 1:
            return self.label(path[0])
        own_unit = None
        if parse_unit(path[-1]):
            if whole := self._join([*path[:-2], f"{path[-2]}({plain(path[-1]).strip('()')})"]):
                return whole
            *path, own_unit = path
        match = self._join(path)
        return match._replace(unit=own_unit) if match and own_unit else match

    def grouped(self, path: Sequence[str]) -> tuple[str, Match] | None:
        """A row per enterprise or district may repeat its columns for each unit or vehicle class."""
        text = plain("".join(path))
        group = self._group.match(text)
        match = self.header((text[group.end() :],)) if group and not self.mapping.ignores(path) else None
        if not (group and match) or match.fit == Fit.LOOSE:
            return None
        unit = self.mapping.find_unit(path)
        return group[0], match._replace(unit=unit, is_unit_mapped=True) if unit else match

    def _join(self, path: Sequence[str]) -> Match | None:
        *groups, leaf = path
        units = [trailing_unit(group) for group in groups]
        groups = [_BRACKETED.sub(r"\1", plain(g)) if u else g for g, u in zip(groups, units, strict=True)]
        leaf_unit = trailing_unit(leaf)
        bare_leaf, closing = (
            (_BRACKETED.sub(r"\1", plain(leaf)), f"({leaf_unit})") if leaf_unit else (leaf, "")
        )
        texts = ["".join(path)] if self._own and self.mapping.names(["".join(path)]) else []
        texts += ["".join(groups[start:]) + leaf for start in range(len(groups))]
        texts += [group + leaf for group in groups[:-1]]
        # 排放量 above 二氧化硫 reads 二氧化硫排放量.
        words = [word for group in groups for word in _QUANTITY_WORDS if label_key(group).endswith(word)]
        texts += [bare_leaf + word + closing for word in words]
        texts.append(leaf)
        match = next(filter(None, map(self.label, texts)), None)
        if match is None or match.unit is not None:
            return match
        target = self.fields[match.names[0]].unit
        targets = ["t", "kg/h"] if match.names[0] in POLLUTANT_OF_MASS_FIELD else [target or ""]
        fitting = [unit for unit in units if unit and any(conversion(unit, one) for one in targets)]
        return match._replace(unit=fitting[-1]) if fitting else match

    def nearest(self, text: str, cutoff: float = 0.6) -> str | None:
        """Return the name of the field whose label is most like the text. Latin letters are alike more easily."""
        key = label_key(_BRACKETED.sub(r"\1", plain(text)))
        keys = get_close_matches(key, self._names, n=1, cutoff=max(cutoff, 0.75 * key.isascii()))
        return self._names[keys[0]][0] if keys else None


def _group_patterns(form: Form) -> list[str]:
    if form.units is not None:
        kinds = sorted({re.escape(re.sub(r"[\d\s]", "", label)) for label in form.units.labels})
        return [rf"{kind}\d+|\d+[号#]{kind}" for kind in kinds]
    if form.sections is not None and form.key == [form.sections]:
        words = [word for words in form.fields[form.sections].choices.values() for word in words]
        return [re.escape(word) for word in sorted(words, key=len, reverse=True)]
    return []


@cache
def matchers(catalog: Catalog) -> dict[str, Matcher]:
    return {
        name: Matcher(
            {"year": YEAR} | form.all_fields,
            catalog.mapping_for(name),
            _group_patterns(form),
            reads_parts=bool(form.every_pollutant),
            reads_stacks=name == CEMS_TABLE,
            sector=form.sector,
            is_of_parts=form.repeats,
        )
        for name, form in catalog.forms.items()
    }


@cache
def any_form_matcher(catalog: Catalog) -> Matcher:
    """Tells labels from data before the form is known."""
    each = matchers(catalog)
    fields = {f"{form}.{name}": field for form, one in each.items() for name, field in one.fields.items()}
    fields |= {name: field for one in each.values() for name, field in one.fields.items()}
    aliases = merge_mappings("", [one.mapping for one in each.values()]).changed(ignore=[])
    groups = [pattern for one in each.values() for pattern in one.groups]
    return Matcher(fields, aliases, groups, reads_parts=True)
