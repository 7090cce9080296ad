"""The words that mark a row as a total, as a part of the row above, or as not to be taken as it stands."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from inventory.forms.labels import plain
from inventory.loaders.model import RowLabel
from inventory.loaders.texts import as_text
from inventory.readers.sheet import Cells

_SUM = r"[合小总總共累]\s*[计計]|[汇彙]\s*[总總]|总\s*[和量]"
_COUNT = r"(?:\W*(?:数|值|[(（][^()（）]*[)）]|共?\s*\d+\s*[家个户台座]?\w{0,2}))*\W*"
_TOTAL = re.compile(
    rf"\W*(?:{_SUM}|全\s*[国市省区县州厂部]|(?:sub-?|grand |plant )?totals?|sum|all units){_COUNT}"
    rf"|.{{1,8}}[合小总總]\s*[计計]{_COUNT}",
    re.IGNORECASE,
)
_LIKE_TOTAL = re.compile(
    rf".*(?:{_SUM}|\b(?:sub-?)?total){_COUNT}|\W*(?:{_SUM}|total (?:of|for))\W.*", re.IGNORECASE
)
_PART = re.compile(
    r"[\s(（]*(?:(?:.*[(（])?其\s*中|包?含[:：]|#(?!\d|[A-Z/0]+[!?]|N/A)\s*\w|内[:：]|of which\b|incl(?:\.|uding\b))",
    re.IGNORECASE,
)
_COMPARISON = re.compile(
    r"\W*(?:平\s*均值?|均值|最[大小高低]值|[上去]年(?:同期|合计)?|(?:同比|环比|[比较][上去]年)\w{0,4}|增[减长]\w?|占比|比重|average)\W*",
    re.IGNORECASE,
)
_VOID = re.compile(
    r"\W*(?:例如?|example|sample)[\W\d]*"
    r"|\W*(?:[此本]行为?|填[写表报])?[示样范]例(?:数据|行)?\d*(?:[\W\d]*|[,，;；:：。].*)"
    r"|(?:.*\W|[此本该]行|已)?(?:作废|重复[填录上][报入]|不(?:予?计入|纳入统计))(?:\W.*)?"
    r"|\W*(?:以新带老|区域|替代)\W*削减[源量]?\W*|削减源",
    re.IGNORECASE,
)
# The headers of columns that strike a row out, each with the answers that do so.
_VOIDING_ANSWERS = {
    "是否已?(?:作废|删除|剔除|重复(?:[填录上][报入])?)|(?:作废|删除)(?:标[志记识])?": r"(?:1\W*)?是|1|y|yes|true|√",
    "是否(?:有效|计入(?:总量|汇总)?|纳入(?:统计|汇总))|有效(?:性|标[志记识])": r"(?:\d\W*)?(?:否|无效)|0|n|no|false|×",
    "状态": "无效|已?删除",
}
_OWN_UNIT = re.compile(
    r"单位\s*[为是:：]\s*(?:[万千]吨|千克|公斤|kg)|[以按](?:[万千]吨|千克|公斤|kg)[计填]", re.IGNORECASE
)
_ANY = re.compile(r"[计計总總全其#内含例废重削单填纳]|total|sum|all |of which|incl|ample", re.IGNORECASE)


def read_label(text: str) -> RowLabel:
    if len(text) > 60 or not _ANY.search(text):
        return ""
    if _TOTAL.fullmatch(text):
        return "total"
    if _VOID.fullmatch(text):
        return "void"
    if _OWN_UNIT.search(text):
        return "own_unit"
    return "part" if _PART.match(text) else "like_total" if _LIKE_TOTAL.fullmatch(text) else ""


def label_rows(columns: Iterable[Cells], count: int) -> Cells:
    """Return each row's label, from the first column that gives it one."""
    labels = np.full(count, "", dtype=object)
    for column in columns:
        texts = {cell for cell in set(column.tolist()) if isinstance(cell, str)}
        if found := {text: label for text in texts if (label := read_label(text))}:
            labels = np.where(
                labels == "", np.array([found.get(cell, "") for cell in column], object), labels
            )
    return labels


def says_void(path: Sequence[str], column: Cells, rows: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Mark those of the rows that a column such as 是否作废 strikes out. `path` is its header, from the top."""
    header = re.sub(r"^(?:数据|记录|审核)|\(.*\)$", "", plain("".join(path)))
    for asks, answers in _VOIDING_ANSWERS.items():
        if re.fullmatch(asks, header):
            return np.array(
                [bool(re.fullmatch(answers, plain(as_text(cell)))) for cell in column[rows]], bool
            )
    return np.zeros(len(rows), dtype=bool)


def says_total(column: Cells) -> NDArray[np.bool_]:
    return np.asarray(label_rows([column], len(column)) == "total")


def says_comparison(column: Cells) -> NDArray[np.bool_]:
    """Mark the rows that are neither sources nor sums, such as 平均 and 上年同期."""
    found = {cell for cell in set(column.tolist()) if isinstance(cell, str) and _COMPARISON.fullmatch(cell)}
    return (
        np.array([cell in found for cell in column], dtype=bool)
        if found
        else np.zeros(len(column), dtype=bool)
    )
