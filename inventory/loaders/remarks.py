"""What the text around a table says against the way its figures are read. Each becomes a finding."""

import re
from collections.abc import Callable, Iterator, Sequence

from inventory.forms.labels import plain
from inventory.forms.measures import find_pollutants
from inventory.forms.stack_readings import CEMS_TABLE
from inventory.forms.units import Conversion, conversion
from inventory.loaders.column_units import has_assumed_unit
from inventory.loaders.model import Block, Column, Problem
from inventory.loaders.periods import find_other_period
from inventory.loaders.regions import Region
from inventory.loaders.stated_units import is_of_all_pollutants, is_of_unclear_emissions, list_stated_units
from inventory.loaders.texts import as_text
from inventory.pollutants import POLLUTANT_OF_MASS_FIELD
from inventory.readers.sheet import Sheet

DATUM_RULE, STATED = "coord.datum_sheet", "stated"
_DATUMS = {
    "bd09": r"bd-?09|百度(?:地图)?(?:坐标|经纬度|\))|(?:坐标|经纬度).*百度",
    "gcj02": r"gcj-?02|(?:高德|腾讯|火星)(?:地图)?(?:坐标|经纬度|\))|(?:坐标|经纬度).*(?:高德|腾讯)",
    "wgs84": r"wgs-?84|cgcs-?2000",
}
_UTC = re.compile(r"(?:utc|gmt|世界时)(?!\+0?8)")


def list_table_remarks(region: Region, blocks: list[Block]) -> Iterator[Problem]:
    def remark(rule: str, variant: str, cell: str, text: str, **more: str) -> Problem:
        return Problem(rule, variant, cell, {"text": text[:80], **more}, is_of_table=True)

    columns = [one for block in blocks for one in block.columns]
    for title in region.vetoes[:1]:
        yield remark("missing.other_figures", "", region.cell(0), title)
    tonnes = [one for one in columns if one.name in POLLUTANT_OF_MASS_FIELD and one.name.endswith("_t")]
    if tonnes and (text := find_other_period(region, blocks[0].year)):
        yield remark("time.part_of_year", "", tonnes[0].header_cell, text)
    yield from _find_unapplied_unit([*region.titles, *region.footnotes], columns, is_of_unclear_emissions)
    positions = [one for one in columns if one.name.startswith("longitude_")]
    if positions and (stated := _find_stated_datum(region, positions[0])):
        yield remark(DATUM_RULE, STATED, positions[0].header_cell, stated[0], likely=stated[1])
    if blocks and blocks[0].table == CEMS_TABLE:
        for one in [one for one in columns if _UTC.search(plain(one.header))][:1]:
            yield remark("time.cems_reading", "utc", one.header_cell, one.header)


def _find_stated_datum(region: Region, longitude: Column) -> tuple[str, str] | None:
    """Return the first text that names just one datum, and that datum."""
    in_a_column = [
        cell for header, cell in region.list_first_row() if re.search("坐标系|坐标类型|datum", plain(header))
    ]
    for text in (longitude.header, *in_a_column, *region.titles, *region.footnotes):
        named = [name for name, words in _DATUMS.items() if re.search(words, plain(text) + ")")]
        if len(named) == 1 and not re.search("不[得要能可]|勿|禁|转换?[为成]", text):
            return text, named[0]
    return None


def find_unit_in_instructions(instructions: Sequence[Sheet], columns: Sequence[Column]) -> list[Problem]:
    """Instructions speak of many tables and quantities, so their unit is named and not applied."""

    def is_of_tonnes(subject: str) -> bool:
        is_ours = not subject or is_of_all_pollutants(subject) or find_pollutants(subject)
        return bool(is_ours) or is_of_unclear_emissions(subject)

    texts = [as_text(cell) for sheet in instructions for cell in sheet.cells[:200].flat]
    return _find_unapplied_unit(texts, columns, is_of_tonnes)


def _find_unapplied_unit(
    texts: Sequence[str], columns: Sequence[Column], may_apply: Callable[[str], bool]
) -> list[Problem]:
    assumed = [one for one in columns if has_assumed_unit(one)]
    for text in (text for text in texts if assumed and "单位" in text):
        for stated in list_stated_units(text):
            differs = conversion(stated.unit, assumed[0].unit or "t") not in (None, Conversion())
            if differs and may_apply(stated.of):
                values = {"text": text[:80], "header": assumed[0].header}
                return [Problem("unit.assumed", "unapplied", assumed[0].header_cell, values)]
    return []
