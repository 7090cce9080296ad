"""Finds the field that each column of a table holds, for one form."""

from typing import NamedTuple

from inventory.forms.labels import label_key
from inventory.forms.matching import AREA_WORDS, Fit, Match, Matcher
from inventory.forms.measures import find_sector, find_year
from inventory.forms.model import ENTERPRISE_IDENTIFIERS, Field, Form
from inventory.loaders.headers import Header
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD

SUBJECT_FIELDS = {
    "enterprise": ENTERPRISE_IDENTIFIERS,
    "district": ("district_code", "district_name"),
    "other": (),
}


class Mapped(NamedTuple):
    position: int  # among the sheet's columns
    name: str
    field: Field
    match: Match
    group: str = ""  # see `Column`
    year: int | None = None

    @property
    def is_mass(self) -> bool:
        return self.name in POLLUTANT_OF_MASS_FIELD


def map_columns(
    header: Header, form: Form, matcher: Matcher, *, expects_tonnes: bool = False
) -> list[Mapped]:
    """Loose labels count only beside a column of tonnes or rates, or where one is expected."""
    mapped: list[Mapped] = []
    taken: set[str] = set()
    for index, path in enumerate(header.paths):
        if not path or matcher.mapping.ignores(path):
            continue
        group, match = matcher.grouped(path) or ("", matcher.header(path))
        if match is None and len(path) > 1:  # a header in two languages, of which we know the first
            match = matcher.header(path[:1]) if _is_translation(header, matcher) else None
        if match is None and form.shape == "table" and header.codes[index].isdigit():
            match = _by_code(int(header.codes[index]), path, matcher)
        if match is not None:
            name = next((name for name in match.names if name not in taken), match.names[0])
            taken.add(name if not group else "")
            field = matcher.fields[name]
            is_dated = form.every_pollutant and field.type == "number" and name != "year"
            mapped.append(Mapped(index, name, field, match, group, find_year(path) if is_dated else None))
    if not (expects_tonnes or any(one.is_mass for one in mapped)):
        mapped = [one for one in mapped if one.match.fit > Fit.LOOSE]
    return _drop_vague_rivals(mapped, header, form)


def _drop_vague_rivals(mapped: list[Mapped], header: Header, form: Form) -> list[Mapped]:
    """Of the columns for one field, keep those that say so plainly; failing any, the first of the best."""

    def slot(one: Mapped) -> tuple[object, ...]:
        piece = AREA_WORDS.sub("", one.match.piece)
        return one.name, one.group, one.year, piece, header.row_kinds.get(one.position)

    def clarity(one: Mapped) -> int:
        # Beside 工业二氧化硫排放量, the plain 二氧化硫排放量 is the total of all sectors.
        is_of_sector = one.is_mass and form.sector and find_sector(header.paths[one.position]) == form.sector
        return Fit.OWN + 1 if is_of_sector else Fit.DECLARED if one.match.fit == Fit.PARTS else one.match.fit

    best: dict[tuple[object, ...], Mapped] = {}
    for one in sorted(mapped, key=clarity, reverse=True):
        best.setdefault(slot(one), one)
    kept = []
    for one in mapped:
        rival = best[slot(one)]
        is_plain = clarity(one) >= Fit.DECLARED and clarity(rival) <= Fit.OWN
        if one is rival or is_plain or Fit.LOOSE < clarity(one) == clarity(rival):
            kept.append(one)
    return kept


def _is_translation(header: Header, matcher: Matcher) -> bool:
    pairs = [(matcher.label(path[0]), matcher.label(path[-1])) for path in header.paths if len(path) > 1]
    return sum(first is not None and first == last for first, last in pairs) >= 2


def _by_code(code: int, path: tuple[str, ...], matcher: Matcher) -> Match | None:
    for name, field in matcher.fields.items():
        if field.code == code and label_key(path[-1]) in label_key(field.zh):
            return Match((name,), None)
    return None
