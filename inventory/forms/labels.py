"""Reduces a label to what it says, whatever its script, width, brackets or numbering."""

import re
import unicodedata
from functools import cache, lru_cache

from opencc import OpenCC

from inventory.resources import SCHEMAS
from inventory.settings.base import read_toml

_NUMBERING = re.compile(
    r"^(?:\d{1,2}[.、](?!\d)|\(\d{1,2}\)|\([一二三四五六七八九十]\)|[一二三四五六七八九十]+[、.])"
)
_NOT_A_LETTER = re.compile(r"[\W_]+")
# In lower case a megagram would be a milligram. Mg/m3 is a capitalised concentration.
_MEGAGRAM = re.compile(r"(?<![A-Za-z])Mg(?![A-Za-z]|\s*/\s*[NnMmLl立标])")
_MEGATONNE = re.compile(r"(?<![A-Za-z])Mt(?![A-Za-z. ])")  # MT may be a metric tonne
_INVISIBLE = re.compile(r"[\s\u200b-\u200f\ufeff]+")


@cache
def _converters() -> tuple[OpenCC, OpenCC]:
    return OpenCC("jp2t"), OpenCC("t2s")


@cache
def _synonyms() -> list[tuple[str, str]]:
    table = read_toml(SCHEMAS / "shared" / "synonyms.toml")
    return [(word, usual) for usual, words in table.items() for word in words]


def simplified(text: str) -> str:
    """Half-width, lower-case, simplified characters."""
    text = unicodedata.normalize("NFKC", text).lower()
    if not text.isascii():
        for converter in _converters():
            text = converter.convert(text)
    return text


@lru_cache(maxsize=20_000)
def plain(text: str) -> str:
    """`simplified`, without white space."""
    return simplified(_INVISIBLE.sub("", _MEGATONNE.sub("百万t", _MEGAGRAM.sub("t", text))))


def spaced(text: str) -> str:
    """`plain`, but with one space between words."""
    return " ".join(map(plain, text.split()))


@lru_cache(maxsize=20_000)
def label_key(text: str) -> str:
    key = _NOT_A_LETTER.sub("", _NUMBERING.sub("", plain(text))).removeprefix("其中")
    for word, usual in _synonyms():
        key = key.replace(word, usual)
    return key


def reduce_names(names: list[str]) -> list[str]:
    """Enterprise names reduced for matching; converted in one piece, which is far quicker."""
    if not names:
        return []
    joined = "\n".join(_INVISIBLE.sub("", name).replace("\0", "") for name in names)
    return re.sub(r"[^\w\n]+", "", simplified(joined)).split("\n")
