"""The lines above a form's figures: who reports, where, for which year and in what unit."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from inventory.forms.labels import label_key, plain
from inventory.forms.matching import Matcher
from inventory.forms.units import parse_unit
from inventory.loaders.model import Column
from inventory.loaders.stated_units import list_stated_units
from inventory.loaders.texts import as_text
from inventory.readers.sheet import Sheet, Void

# These carry years and numbers that are not the report's.
_OFFICIAL_LABELS = (
    "有效期至",
    "有效期",
    "批准文号",
    "文号",
    "填表日期",
    "报出日期",
    "制表日期",
    "导出时间",
    "打印时间",
)
_OFFICIAL = re.compile(rf"(?:{'|'.join(_OFFICIAL_LABELS)}).*?(?:月(?:\d+日)?|号|$)")
_YEAR = re.compile(r"(?<!\d)((?:19|20)\d\d)年(?!\d{1,2}月(?!-|至))")
# A title may name a plan's or a list's years beside that of its figures.
_YEAR_OF_EMISSIONS = re.compile(r"(?<![\d\-~至—与和及较比、])((?:19|20)\d\d)年度?(?:实际)?排放")
_YEAR_OF_A_PLAN = re.compile(r"(\d{4})年?[-~至—]+(\d{4})年.*\((\d{4})年度?(?:数据)?\)")
_BARE_YEAR = re.compile(r"(?:^|\s)(?:19|20)[\d_ ]{0,3}\s*年度?\s*$")
_PAIR = re.compile(r"(\S+?)\s*[:：]")
_PLACEHOLDER = re.compile(r"<input[^>]*>|\(□+\)|（□+）|□|_{2,}")
_OPTION = re.compile(r"\d\s*[^\d\s□]+")
_TICKED = re.compile(r"([是否])\s*[☑☒■√✓✔]")
_POSITION_LABEL = re.compile(r"^.*?经度\s*[/／]\s*\S*?[纬维]度\s*[:：]?")


@dataclass
class Cover:
    text: str = ""  # all of it, for telling which form it is
    year: int | None = None
    units: list[str] = field(default_factory=list)
    columns: dict[str, Column] = field(default_factory=dict)
    titles: list[str] = field(default_factory=list)  # the lines that have a single cell

    def completed_from(self, earlier: "Cover") -> "Cover":
        """A later page of a table repeats little of the first page's cover."""
        return Cover(
            self.text,
            self.year or earlier.year,
            self.units or earlier.units,
            self.columns or earlier.columns,
            self.titles or earlier.titles,
        )


def cover_text(sheet: Sheet, rows: Sequence[int]) -> str:
    return " ".join(plain(cell) for row in rows for cell in sheet.cells[row] if type(cell) is str and cell)


def enterprise_in_title(title: str) -> tuple[str, str] | None:
    """The field and value of a credit code or company name in a title or file name."""
    title = title.rpartition("/")[2]
    if code := re.search(r"(?<![0-9A-Z])[159Y][1239]\d{6}[0-9A-Z]{10}", title):
        return "credit_code", code[0]
    name = re.search(r"(?!\d)(?:[^\W_]|[()（）]){2,}(?:公司|厂|廠)", re.sub(r"\d{4}年度?", " ", title))
    return ("enterprise_name", name[0]) if name else None


def read_cover(sheet: Sheet, rows: Sequence[int], matcher: Matcher) -> Cover:
    cover = Cover(cover_text(sheet, rows))
    for row in rows:
        cells = [
            (index, cell)
            for index, cell in enumerate(sheet.cells[row])
            if cell != "" and not isinstance(cell, Void)
        ]
        cover.titles += [as_text(cells[0][1])] if len(cells) == 1 else []
        answers = set()
        for name, label, value, index in _answers(cells, matcher):
            kind = matcher.fields[name].type if name in matcher.fields else None
            if kind and (value := _filled_in(value, kind)) != "":
                place = int(sheet.row_numbers[row]), int(sheet.column_numbers[index])
                cover.columns.setdefault(name, Column.single(name, value, *place, label))
            ends_with_year = name != "" and _BARE_YEAR.search(as_text(sheet.cells[row, index]))
            if kind == "month" or (name != "year" and value != "" and not ends_with_year):
                answers.add(index)
        for index, cell in cells:
            text = _OFFICIAL.sub("", plain(as_text(cell)))
            if index not in answers and cover.year is None:
                cover.year = _find_year(text)
            if "单位" in text:
                cover.units += [
                    one.unit
                    for one in list_stated_units(as_text(cell))
                    if not one.of and parse_unit(one.unit)
                ]
    return cover


def _find_year(text: str) -> int | None:
    stated = _YEAR_OF_EMISSIONS.search(text)
    if not stated and (plan := _YEAR_OF_A_PLAN.search(text)) and plan[1] <= plan[3] <= plan[2]:
        return int(plan[3])
    return int(year[1]) if (year := stated or _YEAR.search(text)) else None


def _answers(cells: list[tuple[int, object]], matcher: Matcher) -> Iterator[tuple[str, str, object, int]]:
    """Field ("" for an official label), label, value and the value's column, for one row."""

    def name_of(label: str) -> str | None:
        if label_key(label) in _OFFICIAL_LABELS:
            return ""
        match = matcher.label(label)
        return match.names[0] if match and matcher.fields[match.names[0]].code is None else None

    for position, (index, cell) in enumerate(cells):
        if not isinstance(cell, str):
            continue
        following = cells[position + 1 :]
        if "longitude_deg" in matcher.fields and (angles := _position(cell, index, following)):
            yield from angles
            continue
        pairs = _pairs(cell) or _spaced_pair(cell, name_of(cell) is not None)
        for label, value in pairs:
            name = name_of(label)
            if name is None or (name == "" and value):
                continue
            if value or label != pairs[-1][0] or not following:
                yield name, label, value, index
                continue
            beside_index, beside = following[-1] if _is_option_list(following[0][1]) else following[0]
            if not isinstance(beside, str) or not (_pairs(beside) or name_of(beside) is not None):
                yield name, label, beside, beside_index


def _pairs(text: str) -> list[tuple[str, str]]:
    """`行业名称：水泥 行业代码：3011` holds two labels, each with its value."""
    parts = _PAIR.split(text)
    return [(label, value.strip()) for label, value in zip(parts[1::2], parts[2::2], strict=True)]


def _spaced_pair(text: str, is_label: bool) -> list[tuple[str, str]]:
    if is_label:
        return [(text, "")]
    match = re.fullmatch(r"\s*((?:\d+\.\s*)?\S+)\s+(.*)", text)
    return [(match[1], match[2].strip())] if match else []


def _position(
    text: str, index: int, following: list[tuple[int, object]]
) -> list[tuple[str, str, object, int]]:
    """The printed form gives both angles on one line, parted by a slash."""
    label = _POSITION_LABEL.match(text)
    if label is None and not label_key(text).endswith("地理位置"):
        return []
    own = text[label.end() :].strip() if label else ""
    if not own and following and not re.search("[经纬维]度", as_text(following[0][1])):
        index, own = following[0][0], "/".join(as_text(cell) for _, cell in following[:2])
    if not own:
        return []
    longitude, _, latitude = re.sub(r"[／，;；]|,(?=\s|\d+[°.度])", "/", own).partition("/")
    return [("longitude_deg", "中心经度", longitude, index), ("latitude_deg", "中心纬度", latitude, index)]


def _is_option_list(cell: object) -> bool:
    return (
        isinstance(cell, str)
        and cell.lstrip().startswith("1")
        and len(_OPTION.findall(cell)) >= 3
        and " " in cell
    )


def _filled_in(value: object, kind: str) -> object:
    """The answer without the blank form's boxes, rules and hints; "" if there is none."""
    if not isinstance(value, str) or kind in ("longitude", "latitude"):
        return value
    if ticked := _TICKED.search(value):
        return ticked[1]
    if kind in ("text", "choice", "code") and _is_option_list(value):
        chosen = re.search(r"\D(\d)\W*$", value)
        return chosen[1] if chosen else ""
    if re.match(r"\s*(?:[是否]\s*)?(?:□|__|<input)", value) and not re.search(r"\d", value):
        return ""
    if kind in ("text", "code"):
        value = _BARE_YEAR.sub("", value)
    return _PLACEHOLDER.sub("", value).strip()
