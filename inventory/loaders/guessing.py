"""Guesses what a table's unknown columns hold, for a mapping that the user then reads and keeps.

Loading never calls this: a guess from values counts only once it stands in the project's forms/.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from inventory.forms import likely_units, measures
from inventory.forms.catalog import Catalog
from inventory.forms.codes import is_valid_credit_code, is_valid_org_code
from inventory.forms.labels import label_key, spaced
from inventory.forms.mapping import FIGURE_COLUMN, POLLUTANT_COLUMN
from inventory.forms.matching import Matcher, any_form_matcher, matchers
from inventory.forms.model import Form
from inventory.forms.units import conversion
from inventory.language import _, with_chinese
from inventory.loaders.column_mapping import map_columns
from inventory.loaders.headers import Header, is_counter
from inventory.loaders.numbers import Unreadable, parse_number
from inventory.loaders.recognition import PART_FIELDS
from inventory.loaders.refusal import list_year_columns
from inventory.loaders.texts import as_text
from inventory.loaders.unfolding import unfold_pollutants
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD
from inventory.readers.sheet import Cells, Sheet, column_letters

YEAR_COLUMNS = "a year's figures"  # stands for the field that only the table's title can tell
_SAMPLED_ROWS = 2000
_HEADER_WORDS = {
    "longitude_deg": r"经度|\blo?ng?(itude)?\b|longi|\bjd\b",
    "latitude_deg": r"[纬维]度|\blat(itude)?\b|lati|\bwd\b",
    "base_elevation_m": r"海拔|elev",
    "height_m": r"高度|[囱筒]高|height|hgt",
    "diameter_m": r"[内直口]径|diam",
    "temperature_c": r"温|temp",
    "velocity_m_s": r"流速|速度|vel",
    "operating_h": r"小时数|运行时|hours",
    "enterprise_name": r"(企业|单位|公司|厂)\w*名|(plant|facility|company) ?name",
    "facility_name": r"\bname\b",
}
_FIELD_OF_UNIT = {"°C": "temperature_c", "m/s": "velocity_m_s", "m3/h": "flow_nm3_h", "h": "operating_h"}
_PART_OF_A_YEAR = re.compile(r"[月季日天]|小时|month|season|quarter|da(y|ily)|hour")
_UNKNOWN_SCALE = re.compile(r"[(\[百千万亿]|000|kilo|mega|illion|thousand|hundred")


@dataclass(frozen=True)
class Guess:
    letters: str
    header: str
    examples: list[str]
    field: str | None = None
    reason: str = ""
    is_known: bool = False  # the loader reads it without a mapping
    is_doubtful: bool = False  # offered, but left for the user to switch on
    unit: str | None = None  # that it would be read in
    better_unit: str | None = None
    unit_reason: str = ""


def guess_columns(sheet: Sheet, header: Header, form: Form, catalog: Catalog) -> list[Guess]:
    matcher, years = matchers(catalog)[form.name], list_year_columns(header)
    body = sheet.cells[header.bottom + 1 :][:_SAMPLED_ROWS]
    unfolded, by_pollutant = unfold_pollutants(sheet, header, len(sheet.cells), any_form_matcher(catalog))
    known = {one.position: one for one in map_columns(by_pollutant, form, matcher, expects_tonnes=True)}
    taken = {one.name for one in known.values()}
    read_by_row = {unfolded.column_numbers[at] for at in by_pollutant.row_kinds if at in known}
    unfolded_numbers = {unfolded.column_numbers[at] for at in by_pollutant.row_kinds}
    guesses: list[Guess] = []
    offers = {}
    for at, path in enumerate(header.paths):
        cells = [text for cell in body[:, at].tolist() if (text := as_text(cell))]
        if not path:
            continue
        number = sheet.column_numbers[at]
        guess = Guess(column_letters(int(number)), header.text(at), list(dict.fromkeys(cells))[:3])
        if at in known:
            field = known[at].field
            unit = known[at].match.unit or matcher.implied_unit(path) or field.unit
            guess = replace(guess, field=known[at].name, is_known=True, unit=unit if field.unit else None)
        elif at in years and number not in unfolded_numbers:
            guess = replace(guess, field=YEAR_COLUMNS, is_doubtful=True)
        elif number in unfolded_numbers:
            is_read = number in read_by_row
            guess = replace(
                guess, field=FIGURE_COLUMN, is_known=is_read, reason=_("its rows name the pollutant")
            )
        elif not by_pollutant.paths[at]:
            guess = replace(guess, field=POLLUTANT_COLUMN, is_known=True)
        elif not is_counter(path):
            options = _list_options(path, cells, matcher)
            offers[len(guesses)] = [
                (name, why) for name, why in options if name in matcher.fields and name not in taken
            ]
        guesses.append(guess)
    return _guess_units(_settle_offers(guesses, offers, matcher), body, sheet)


def _list_options(path: tuple[str, ...], cells: list[str], matcher: Matcher) -> Iterator[tuple[str, str]]:
    """Fields that a column may hold, each with its reason, the likeliest first."""
    figures, text = _read_figures(cells), " ".join(path)
    is_numeric = len(figures) * 2 > len(cells)
    unit = measures.split_unit(text)[1]
    if is_numeric and (pollutant := measures.resembles_tonnes(path)):
        is_rate = measures.quantity_of_unit(unit) == "rate"
        yield (
            pollutant.rate if is_rate else pollutant.emitted,
            _("the header names {pollutant}", pollutant=with_chinese(pollutant.en, pollutant.zh)),
        )
    if not cells or measures.find_pollutants(text):
        return
    words = re.sub(r"[_.]", " ", spaced(text))
    for name, pattern in _HEADER_WORDS.items():
        if (
            re.search(pattern, words)
            and name in matcher.fields
            and matcher.fields[name].is_numeric == is_numeric
        ):
            yield name, _("the header's words")
    near = matcher.nearest(text, 0.8)
    # A likeness is worth acting on only for what the model needs.
    if near in (*_HEADER_WORDS, *_FIELD_OF_UNIT.values(), *PART_FIELDS) and near and len(label_key(text)) > 3:
        yield near, _("the header is like {label}", label=matcher.fields[near].zh)
    for usual, name in _FIELD_OF_UNIT.items():
        if is_numeric and unit and len(unit) > 1 and conversion(unit, usual):
            yield name, _("the header's unit")
    yield from _list_options_by_values(cells, figures if is_numeric else figures[:0])


def _list_options_by_values(cells: list[str], figures: likely_units.Floats) -> Iterator[tuple[str, str]]:
    def mostly(fits: object) -> bool:
        return bool(np.mean(np.asarray(fits, dtype=bool)) >= 0.8)

    if len(figures) and mostly(figures.round(2) != figures) and np.ptp(np.percentile(figures, [10, 90])) < 30:
        if mostly((figures >= 73) & (figures <= 136)):
            yield "longitude_deg", _("its values are longitudes in China")
        if mostly((figures >= 18) & (figures <= 54)):
            yield "latitude_deg", _("its values are latitudes in China")
    if mostly([is_valid_credit_code(cell) for cell in cells]):
        yield "credit_code", _("its values are social credit codes")
    if mostly([is_valid_org_code(cell.replace("-", "")) for cell in cells]):
        yield "org_code", _("its values are organisation codes")
    if mostly([re.search("公司|厂|集团", cell) for cell in cells]):
        yield "enterprise_name", _("its values are names of enterprises")
    if mostly([re.fullmatch(r"\w{1,9}[区县市旗]", cell) for cell in cells]):
        yield "district_name", _("its values are names of districts")


def _read_figures(cells: list[str]) -> likely_units.Floats:
    figures = []
    for cell in cells:
        try:
            number = parse_number(cell)
        except Unreadable:
            continue
        figures += [number.value] if number and not number.unit else []
    return np.array(figures, dtype=float)


def _settle_offers(
    guesses: list[Guess], offers: dict[int, list[tuple[str, str]]], matcher: Matcher
) -> list[Guess]:
    """Take each column's likeliest field. Where several columns claim the same tonnes, the user must choose."""
    claims = [options[0][0] for options in offers.values() if options]
    taken: set[str] = set()
    # What a header says goes before what values suggest.
    for index in sorted(
        (n for n in offers if offers[n]), key=lambda n: offers[n][0][1].startswith("its values")
    ):
        name, reason = offers[index][0]
        header, is_mass = guesses[index].header, name in POLLUTANT_OF_MASS_FIELD
        unit = measures.split_unit(header)[1]
        is_doubtful = claims.count(name) > 1 if is_mass else name in taken
        if is_mass and measures.quantity_of_unit(unit) != "rate" and _PART_OF_A_YEAR.search(spaced(header)):
            is_doubtful, reason = True, _("{reason}, but perhaps not for the whole year", reason=reason)
        elif is_mass and _UNKNOWN_SCALE.search(measures.split_unit(header)[0]):
            is_doubtful, reason = (
                True,
                _("{reason}, but its unit is not clear: give it under [units]", reason=reason),
            )
        elif is_doubtful:
            reason = _("{reason}, but another column may hold this", reason=reason)
        taken.add(name)
        declared = matcher.fields[name].unit
        unit = (unit or ("t" if matcher.fields[name].emits else declared)) if declared else None
        guesses[index] = replace(
            guesses[index], field=name, reason=reason, is_doubtful=is_doubtful, unit=unit
        )
    return guesses


def _guess_units(guesses: list[Guess], body: Cells, sheet: Sheet) -> list[Guess]:
    position = {column_letters(int(number)): at for at, number in enumerate(sheet.column_numbers)}
    columns = {
        guess.field: likely_units.Column(
            _read_figures([as_text(cell) for cell in body[:, position[guess.letters]]]),
            guess.unit,
            is_stated=measures.split_unit(guess.header)[1] is not None,
            is_settled=False,
        )
        for guess in guesses
        if guess.field in likely_units.PARAMETERS and guess.unit and not guess.is_doubtful
        if conversion(guess.unit, likely_units.PARAMETERS[guess.field].unit)
    }
    likely = likely_units.find_likely_units(columns)
    return [
        replace(
            one,
            better_unit=likely[one.field].unit,
            unit_reason=with_chinese(*likely_units.describe_evidence(one.field, likely[one.field])),
        )
        if one.field in likely and not one.is_doubtful
        else one
        for one in guesses
    ]
