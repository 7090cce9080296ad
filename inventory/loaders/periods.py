"""Finds the words around a table that say its tonnes are not those of one whole year."""

import re
from collections.abc import Iterator
from itertools import takewhile

from inventory.forms.labels import label_key, plain
from inventory.loaders.regions import Region

_NUMERALS = {"元": 1} | {
    word: number for number, word in enumerate([*"一二三四五六七八九十", "十一", "十二"], 1)
}
_NUMERAL = re.compile(
    r"(十[一二]?|[元一二三四五六七八九])(?=月|季度|个月|[-~至—到][一二三四五六七八九十]+[月季])"
)
_DIGITS = str.maketrans("〇零一二三四五六七八九", "00123456789")
_TO = "[-~至—到]+"
_SPAN = re.compile(
    rf"(?<!\d)\d\d?月?(?:\d\d?日)?{_TO}\d\d?月|前\d\d?个月|季度|[上下]半年|(?<![a-z])q[1-4](?!\d)"
)
_MONTH = re.compile(r"(?<![\d\-~至])\d\d?月(?!\d+日)份?")
_OTHER_PERIOD = re.compile(
    r"[月日季]报(?![送出告])|[日月]均排放|(?<![\d个])月度?排放|(?:[采供]暖[季期]|[春夏秋冬]季)(?=.*排放)"
    r"|(?<![\d〇零])[两二三四五2-5]年(?:合计|累计|之和)"
)
_UNTIL = re.compile(r"截[至止](?:\d|1[01])月")
# A date before December, as 2013年9月, 2013-09-, 201309(30) or 3季度.
_CUT_OFF = (
    r"(?:截[至止](?:到|日期|时间)?|(?:统计|更新)[至到]):?(?:\d{4}[-/.年]?)?"
    r"(?:(?:0?[1-9]|1[01])[-/.月]|第?[1-3]季度|(?<=\d{4})(?:0[1-9]|1[01])(?=\d\d))"
)
# It counts if it is said of the figures, or of nothing else.
_DATA_UNTIL = re.compile(
    rf"(?:数据|排放量?|统计|以上[为是])均?{_CUT_OFF}|^(?:注:)?{_CUT_OFF}[\d日底末份]*(?:\W*$|的?(?:累计|排放|数据))"
)
_SEVERAL_YEARS = re.compile(
    rf"(?:\d{{4}}年?{_TO}\d{{4}}年|十[一二三四五]五).*累计|\d{{4}}年?{_TO}\d{{4}}年\D*排放总?量?(?:合计|之和)"
)
_WHOLE_YEAR = re.compile(
    rf"(?<!\d)0?1月?(?:0?1日)?{_TO}12月|1(?:季度)?{_TO}第?4季度|12月份?\(?累计|(?<!前)4个季度"
)
_SAYS_WHOLE = re.compile("全年|(?<!半)年报")
_A_DATE = re.compile(r"截[至止]|更新|填|制表|打印|导出|:")
_DATE_OF_SENDING = re.compile(
    r"(?<![\d\-~])(?<![^截]至)(?:\d\d?月份?(?:\d+日)?|(?<=\d年)第?\d季度(?=[核审]))"
    r"(?:上报|报[送出]|提交|发布|核定|审核|修[订改]|反馈|[终定初]稿|版)(?!的?排放)"
)
_PERIOD_LABEL = re.compile(
    r"(?:(?:统计|报告|核算|数据)(?:时段|期间?|周期|区间|范围|时间|月份)|^时[间段]|报[告表]类型):"
)
_ABOUT_THE_TABLE = re.compile(r"(?:本表|表中|以上|排放量)(?:数据)?均?[为是]([^,;。]+)")
# The year and month of 2013-06-30, 2013年6月 or 20130630. The month is taken whole, so 12 is never 1 and a day.
_DAY = r"((?:19|20)\d\d)(?:[-/.年]|(?=\d{4}(?!\d)))(1[0-2]|0?[1-9])(?!(?<=[-/.年]\d)\d)(?:[-/.月]?(?:\d\d?)?)"
_DATE_RANGE = re.compile(rf"{_DAY}日?(?:\d\d:\d\d(?::\d\d)?)?{_TO}{_DAY}")
_PERIOD_HEADER = re.compile("时段|周期|期间|period|报告期|报[告表]类型")
_START_HEADER, _END_HEADER = (
    re.compile(f"(?:统计|报告|核算)?(?:{w})日期") for w in ("开始|起始", "结束|截止")
)


def find_other_period(region: Region, year: int | None) -> str | None:
    """Return the title, name, footnote or period that says so. `year` is the table's, if it states one."""

    def may_be_of_the_year(text: str) -> bool:
        """A later year's quarter or day is when the figures were gathered."""
        named = re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)
        return not (year and named) or str(year) in named

    is_series = any(re.search(r"\d{4}|年[份度]", "".join(path)) for path in region.header.paths)
    for text in (*region.titles, region.sheet.name):
        if _title_names_part(_in_figures(text)) or (_SEVERAL_YEARS.search(plain(text)) and not is_series):
            return text
    *folders, file_name = region.hints[2].split("/")
    # A name that says it is the whole year's outweighs the folders around it.
    names = list(takewhile(lambda name: not _SAYS_WHOLE.search(name), [file_name, *reversed(folders)]))
    folders = list(filter(may_be_of_the_year, names[1:]))
    for text in (*region.titles, *region.footnotes, *folders):
        until = _DATA_UNTIL.search(_DATE_OF_SENDING.sub("", _in_figures(text)))
        if until and may_be_of_the_year(until[0]):
            return text
    for written in (file_name, *folders):
        # A lone month in a name is mostly that of its sending.
        name = _DATE_OF_SENDING.sub("", _in_figures(written))
        if (_SPAN.search(name) or re.search("排放|[月季]报", name)) and _is_part(name):
            return written
    return next((text for text, period in _list_stated_periods(region) if _is_part(period)), None)


def _in_figures(text: str) -> str:
    """元月至六月 becomes 1月至6月."""
    text = re.sub("[〇零一二三四五六七八九]{4}(?=年)", lambda year: year[0].translate(_DIGITS), plain(text))
    return _NUMERAL.sub(lambda numeral: str(_NUMERALS[numeral[1]]), text)


def _title_names_part(title: str) -> bool:
    title = _DATE_OF_SENDING.sub("", title)
    if year := re.search(r"(\d{4})年(?![\d第上下])", title):  # another year's month is a date too
        title = re.sub(rf"(?!{year[1]})\d{{4}}年\d\d?月份?", "", title)
    bare = re.sub(r"^(?:\d{4}年)?(?:第?\d(?=季))?", "", title)
    if not (re.search("排放|报", title) or _SPAN.fullmatch(bare) or _MONTH.fullmatch(bare)):
        return False
    return bool(_UNTIL.search(title) and "排放" in title) or (not _A_DATE.search(title) and _is_part(title))


def _list_stated_periods(region: Region) -> Iterator[tuple[str, str]]:
    """Yield each text that gives the period in so many words, with that period."""
    pairs = zip(region.titles, [*region.titles[1:], ""], strict=False)
    for text, following in (*pairs, *((one, "") for one in region.footnotes)):
        if label := _PERIOD_LABEL.search(key := _in_figures(text)):
            period = key[label.end() :].partition(":")[0] or _in_figures(following)
            period = re.sub(r"^(\d{4})[-/.](\d\d?)$", r"\1年\2月", period)
            # 统计时间：2014年3月 may be when the table was made.
            if "时间" not in label[0] or _SPAN.search(period) or _DATE_RANGE.search(period):
                yield text if key[label.end() :] else text + following, period
    for text in (*region.titles, *region.footnotes):
        if said := _ABOUT_THE_TABLE.search(_in_figures(text)):
            yield text, _DATE_OF_SENDING.sub("", said[1])
    yield from _list_periods_in_columns(region)


def _list_periods_in_columns(region: Region) -> Iterator[tuple[str, str]]:
    first_row = {label_key(header): cell for header, cell in region.list_first_row()}
    for header, cell in first_row.items():
        if _PERIOD_HEADER.search(header):
            yield cell, _in_figures(cell)
        elif (
            re.fullmatch("(?:统计|报告)?(?:月份|季度)", header) and cell and not re.search("全年|合计", cell)
        ):
            yield (
                f"{header} {cell}",
                _in_figures(cell if cell[-1] in "月度" else re.sub(r"^\d{4}\D?", "", cell) + header[-2:]),
            )
    ends = [
        cell[:10]
        for one in (_START_HEADER, _END_HEADER)
        for key, cell in first_row.items()
        if one.fullmatch(key)
    ]
    if len(ends) == 2:
        yield (span := "~".join(ends)), plain(span)


def _is_part(period: str) -> bool:
    if dates := _DATE_RANGE.search(period):
        first_year, first_month, last_year, last_month = map(int, dates.groups())
        return 12 * (last_year - first_year) + last_month - first_month not in (11, 12)
    is_named = any(one.search(period) for one in (_SPAN, _MONTH, _OTHER_PERIOD))
    return is_named and not _WHOLE_YEAR.search(period)
