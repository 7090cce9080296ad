"""Tells readings over time from a list of sources, whose headers may be much the same."""

import re
from collections.abc import Sequence
from datetime import date, time

from inventory.forms.labels import label_key, plain
from inventory.forms.matching import Matcher
from inventory.loaders.column_mapping import Mapped
from inventory.loaders.headers import Header
from inventory.loaders.texts import as_text
from inventory.readers.sheet import Cells

_SAMPLED_ROWS = 200
_TIME_HEADER = re.compile(
    r"(监测|数据|监控|采样)?(时间点?|日期|时刻|时段|月份?|季度|小时)|(date|data)?time(stamp)?|date|month|hour|hr"
)
# A date in a source's life, or of its paperwork.
_EVENT_HEADER = re.compile(
    r"投[产运入]|建[成设]|开[业工始]|成立|更新|修改|填[报表]|录入|上报|提交|发证|有效|[调核检]查|审|关停|退役|安装|改造|验收|截止|创建"
    r"|start|open|commission|retire|updat|creat|modif|install|clos|online|operat|submit|built|issue|expir|^cod$"
)
_DATE = re.compile(r"(19|20)\d\d ?[-/.年] ?\d|\d\d?[-/]\d\d?[-/](19|20)\d\d|(19|20)\d{6}")
_CLOCK = re.compile(r"(?<!\d)\d\d?(:\d\d|时|点| ?[~～] ?\d\d?$)")


def find_time_column(header: Header, body: Cells, mapped: Sequence[Mapped], matcher: Matcher) -> int | None:
    """Return the column that gives each row a time of its own, if the form has no use for it."""
    used = {one.position for one in mapped}
    for at, path in enumerate(header.paths):
        if at in used or _EVENT_HEADER.search(plain("".join(path))) or matcher.mapping.ignores(path):
            continue
        cells = [cell for cell in body[:_SAMPLED_ROWS, at].tolist() if cell != ""]
        if len(cells) * 2 <= len(body[:_SAMPLED_ROWS]):
            continue
        is_headed = bool(path) and _TIME_HEADER.fullmatch(label_key(path[-1])) is not None
        if is_headed and (len(set(cells)) > 1 or _has_clock(cells[0])):
            return at
        if all(map(_is_time, cells)) and len(set(cells)) > 2 and repeats_sources(body, mapped):
            return at
    return None


def repeats_sources(body: Cells, mapped: Sequence[Mapped]) -> bool:
    """Whether the same labels and positions come on three rows or more, on average."""
    labels = [one.position for one in mapped if one.field.type != "number"]
    sample = body[:: max(1, len(body) // 10_000), labels].tolist()
    return len(sample) >= 3 * len(set(map(tuple, sample)))


def _is_time(cell: object) -> bool:
    return isinstance(cell, date | time) or bool(_DATE.match(as_text(cell)) or _CLOCK.match(as_text(cell)))


def _has_clock(cell: object) -> bool:
    return _CLOCK.search(as_text(cell).replace("00:00:00", "")) is not None
