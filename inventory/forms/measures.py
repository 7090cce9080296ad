"""Understands a header of tonnes, rates or concentrations by its parts: pollutant, quantity, unit and year."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from inventory.forms.labels import spaced
from inventory.forms.units import conversion, parse_unit
from inventory.pollutants import POLLUTANTS, Pollutant
from inventory.resources import SCHEMAS
from inventory.sectors import SECTORS
from inventory.settings.base import read_toml

Quantity = Literal["emitted", "generated", "rate", "concentration"]
_YEAR = re.compile(r"(?:19|20)\d\d")
_LONE_YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?![\d.])|(?<=[a-z]2)20\d\d(?!\d)")
_BRACKETS = re.compile(r"[(\[【]((?:[^()\[\]【】]|\([^()]*\))*)[)\]】]")
_BEFORE_A_UNIT = re.compile(r"[/_:\s.]+|,(?!\d{3})|(?<=[\u4e00-\u9fff])(?=[a-z°万千吨公])")
_NUMBERING = re.compile(r"^(?:\d{1,2}[.、](?!\d)|\(\d{1,2}\)|[一二三四五六七八九十]+、)")
_FOOTNOTE = re.compile(r"(?:[①-⑳]|(?<=[量)）])[¹²³⁴-⁹])\s*")
_SAYS_EMITTED = re.compile(r"排|emis|emit|releas")
_OTHER_SUBSTANCE = re.compile(r"[氯硅锰钛氟氢溴]|[三五]氧化|二硫化|氧化[二亚]|一氧化氮")
_SAYS_GENERATED = re.compile(r"产生|发生量|generat")
_SAYS_CONCENTRATION = re.compile(r"(?<!低)浓度|conc")  # 低浓度颗粒物 is the name of a method


class Word(NamedTuple):
    kind: str  # a list of measures.toml, a sector, `pollutant`, `stand_in` or `year`
    text: str
    pollutant: Pollutant | None = None


class Measure(NamedTuple):
    """What a header says. Each part is None where it is silent."""

    pollutant: Pollutant | None
    quantity: Quantity | None
    unit: str | None
    piece: str = ""  # 烟尘 or 无组织: such columns add up
    is_stand_in: bool = False
    may_be_water: bool = False


@cache
def _vocabulary() -> dict[str, Word]:
    words = read_toml(SCHEMAS / "shared" / "measures.toml")["words"]
    known = {text: Word(kind, text) for kind, texts in words.items() for text in texts}
    known |= {text: Word(name, text) for name, sector in SECTORS.items() for text in sector.header_words}
    for one in POLLUTANTS.values():
        spellings = {"pollutant": (one.code, one.zh, one.en, *one.spellings), "stand_in": one.stand_ins}
        for kind, texts in (spellings | {"piece": one.pieces}).items():
            known |= {_letters(text): Word(kind, _letters(text), one) for text in texts}
    return known


@cache
def _pattern(name: str) -> re.Pattern[str]:
    return re.compile(read_toml(SCHEMAS / "shared" / "measures.toml")["patterns"][name].replace("\n", ""))


def _letters(text: str) -> str:
    return re.sub(r"[\W_]+", "", spaced(text))


def _normalise_for_search(text: str) -> str:
    return re.sub(r"[_.]", " ", re.sub(r"pm ?2[._]5", "pm25", spaced(text)))


@lru_cache(maxsize=20_000)
def split_unit(text: str) -> tuple[str, str | None]:
    """Part a header into its words and its unit, as in `SO2(t)`, `高度/m` and `so2_t_yr`."""
    text = spaced(text)
    for bracket in reversed(list(_BRACKETS.finditer(text))):
        if parse_unit(unit := bracket[1].replace(" ", "").removeprefix("单位:")) and unit not in ("1", "年"):
            return text[: bracket.start()] + text[bracket.end() :], unit
    if parse_unit(text) and text not in ("1", "年"):
        return "", text.replace(" ", "")
    for gap in _BEFORE_A_UNIT.finditer(text):
        unit = text[gap.end() :].strip(".")
        if unit.count(")") > unit.count("("):
            break
        for spelt in (unit.replace(" ", ""), re.sub(r"[ .]+", "/", unit)):
            if gap.start() and parse_unit(spelt) and spelt not in ("1", "年"):
                return text[: gap.start()], spelt
    return text, None


@lru_cache(maxsize=20_000)
def _words(letters: str) -> tuple[Word, ...] | None:
    """The known words that make up the text, the longest first; None if there is any other."""
    if not letters:
        return ()
    for length in range(min(len(letters), 26), 0, -1):
        head = letters[:length]
        word = Word("year", head) if _YEAR.fullmatch(head) else _vocabulary().get(head)
        if word and (rest := _words(letters[length:])) is not None:
            return word, *rest
    return None


def _read_line(text: str) -> tuple[tuple[Word, ...] | None, str | None]:
    words, unit = split_unit(_FOOTNOTE.sub("", text))
    letters = _letters(_NUMBERING.sub("", words))
    return _words(letters) if len(letters) < 80 else None, unit


def quantity_of_unit(unit: str | None) -> Quantity | None:
    kinds: dict[Quantity, str] = {"emitted": "t", "rate": "kg/h", "concentration": "mg/m3"}
    return next((kind for kind, usual in kinds.items() if unit and conversion(unit, usual)), None)


@lru_cache(maxsize=20_000)
def read_measure(path: tuple[str, ...]) -> Measure | None:
    """Return what a header says, or None if it has words that may change its meaning.

    A heading of other words is passed over only where the lines below it name the quantity.
    """
    words: list[Word] = []
    unit, named = None, set[str]()
    if is_other_figure(path):
        return None
    for text in reversed(path):
        own, own_unit = _read_line(text)
        if own is None and not (named and any(word.pollutant for word in words)):
            return None
        kinds = {word.kind for word in own or ()} & {"emitted", "generated", "rate", "concentration"}
        named |= kinds - {"generated"} if "emitted" in named else kinds
        words += own or ()
        unit = unit or own_unit
    pollutants = {word.pollutant.code for word in words if word.pollutant}
    if {"PM10", "PM25"} & pollutants:  # 颗粒物（PM10） is PM10
        pollutants.discard("PM")
    if len(pollutants) > 1 or ("generated" in named and len(named) > 1):
        return None
    pollutant = POLLUTANTS[pollutants.pop()] if pollutants else None
    ranked: tuple[Quantity, ...] = ("concentration", "generated", "rate", "emitted")
    spelt = [word for word in words if word.pollutant]
    return Measure(
        pollutant,
        next((quantity for quantity in ranked if quantity in named), None),
        unit,
        "".join(sorted({word.text for word in words if word.kind == "piece"})),
        is_stand_in=bool(spelt) and all(word.kind == "stand_in" for word in spelt),
        may_be_water=bool(pollutant and pollutant.is_also_in_water)
        and not any(word.kind == "air" or (word.pollutant and word.text.isascii()) for word in words),
    )


def is_other_figure(path: Sequence[str]) -> bool:
    """Whether the header is of last year, or of a permit or plan. 实际 below a permit's heading is not."""
    lines = [_normalise_for_search(text) for text in reversed(path)]
    actual = next((n for n, text in enumerate(lines) if re.search("实际|actual", text)), len(lines))
    return any(map(_pattern("other_year").search, lines)) or any(
        map(_pattern("not_actual").search, lines[: actual + 1])
    )


def is_not_emitted(path: Sequence[str]) -> bool:
    """Whether the header says that its figures are anything but this year's emissions."""
    if is_other_figure(path):
        return True
    for text in map(_normalise_for_search, reversed(path)):
        if any(
            one.search(text) for one in (_pattern("other_quantity"), _SAYS_GENERATED, _SAYS_CONCENTRATION)
        ):
            return True
        if _SAYS_EMITTED.search(text):
            return False
    return False


def find_year(path: Sequence[str]) -> int | None:
    """Return the one year that a header names."""
    years = {year for text in path for year in _LONE_YEAR.findall(_normalise_for_search(text))}
    return int(years.pop()) if len(years) == 1 else None


def find_sector(path: Sequence[str]) -> str | None:
    """Return the one sector that a header or title names."""
    text = " ".join(map(_normalise_for_search, path))
    sectors = {word.kind for word in _vocabulary().values() if word.kind in SECTORS and word.text in text}
    return sectors.pop() if len(sectors) == 1 else None


@cache
def _mention() -> re.Pattern[str]:
    """Latin spellings stand apart from other letters, and 氨 is not 氨氮."""
    texts = sorted((text for text, word in _vocabulary().items() if word.pollutant), key=len, reverse=True)
    return re.compile(
        "|".join(
            (rf"(?<![a-z]){' ?'.join(text)}(?![a-z]|\d(?!\d{{3}}))" if len(text) < 3 else " ?".join(text))
            if text.isascii()
            else f"{text}(?![氮水法])"
            for text in texts
        )
    )


def find_pollutants(text: str) -> list[Word]:
    """Return the pollutants that any text names."""
    searched = _normalise_for_search(text).replace("烟(粉)尘", "烟粉尘")
    return [_vocabulary()[found.replace(" ", "")] for found in _mention().findall(searched)]


def resembles_tonnes(path: Sequence[str]) -> Pollutant | None:
    """Return the air pollutant whose emitted tonnes or rate a header may stand for."""
    text = " ".join(map(_normalise_for_search, path))
    units = [unit for line in path if (unit := split_unit(line)[1])]
    quantities = set(map(quantity_of_unit, units))
    if is_not_emitted(path) or not quantities <= {"emitted", "rate"}:
        return None
    is_telling = bool(units) or _SAYS_EMITTED.search(text) is not None
    for word in reversed(find_pollutants(text)):
        assert word.pollutant is not None
        is_water = (
            word.pollutant.is_also_in_water and not word.text.isascii() and not re.search("气|化合物", text)
        )
        is_vague = len(word.text) < (3 if word.text.isascii() else 2)  # `cd` may be a code, and 氨 a product
        if not is_water and (is_telling or not is_vague):
            return word.pollutant
    # 硫排量, or 二氧化流 mistyped in a header or in the row's own label.
    stem = re.match(r"(?:工业|废气)*(\w+?)年?外?排", text) or re.search(r"排\S* ([\u4e00-\u9fff]{3,})", text)
    if not stem or _OTHER_SUBSTANCE.search(stem[1]):
        return None
    names = {"硫": "SO2", "尘": "PM"} | {one.zh: one.code for one in POLLUTANTS.values() if len(one.zh) > 2}
    likeness = {name: SequenceMatcher(None, stem[1], name).ratio() for name in names}
    near = max(likeness, key=likeness.__getitem__)
    return POLLUTANTS[names[near]] if likeness[near] >= 0.75 else None
