"""The workbook of findings that is sent round and comes back with decisions."""

from pathlib import Path
from typing import cast

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from inventory.exporters.atomic import replacing_file
from inventory.exporters.tables import check_fits_sheet, put_cell
from inventory.language import _
from inventory.loaders.answers import ANSWERS, COLUMNS, DECISIONS, PLANT_DECISIONS
from inventory.settings.base import Language

_SEVERITIES = {"error": "错误", "warning": "警告", "info": "提示"}
_HELP = {
    "en": [
        "Fill in the yellow columns, then run: inventory correct FILE",
        "accept: use the proposed value.",
        "change: use the value under New value, in the unit shown under Item.",
        "Part several values with ; and write — for none.",
        "waive: the reported value is right.",
        "same plant, different plants: the answers to id.same_plant. They hold in later years too.",
        "change and waive need a reason. Rows with no decision are left alone.",
        "Rows may be sorted or removed; keep the Key column.",
    ],
    "zh": [
        "请填写黄色各列，然后运行：inventory correct 文件名",
        "接受：采用建议值。",
        "修改：采用“新值”列的值，单位见“指标”列。多个值用 ; 分隔，— 表示留空。",
        "豁免：填报值无误。",
        "同一企业、不同企业：用于答复 id.same_plant，以后各年同样适用。",
        "修改和豁免须填写理由。未填“处理”的行不作改动。可以排序或删除行，但请保留“编号”列。",
    ],
}


def write_findings_workbook(findings: pd.DataFrame, out: Path, language: Language) -> None:
    check_fits_sheet(len(findings), _("The list of findings"))
    is_zh = language == "zh"
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "问题" if is_zh else "Findings"
    shown = findings.reindex(columns=list(COLUMNS))
    shown["severity"] = shown["severity"].replace(_SEVERITIES if is_zh else {})
    wrapped, yellow = Alignment(wrap_text=True, vertical="top"), PatternFill("solid", fgColor="FFF8DC")
    for column, (name, (english, chinese, width)) in enumerate(COLUMNS.items(), 1):
        put_cell(cast(Cell, sheet.cell(1, column)), chinese if is_zh else english).font = Font(bold=True)
        sheet.column_dimensions[get_column_letter(column)].width = width
        for row, value in enumerate(shown[name].astype(object).where(shown[name].notna(), None), 2):
            cell = put_cell(cast(Cell, sheet.cell(row, column)), value)
            cell.alignment = wrapped
            if name in ANSWERS:
                cell.fill, cell.number_format = yellow, "@"  # as text, so that a typed code keeps its zeros
    words = DECISIONS | PLANT_DECISIONS
    choices = DataValidation(type="list", formula1='"' + ",".join(words.values() if is_zh else words) + '"')
    letter = get_column_letter(list(COLUMNS).index("decision") + 1)
    choices.add(f"{letter}2:{letter}{len(shown) + 2}")
    sheet.add_data_validation(choices)
    sheet.freeze_panes, sheet.auto_filter.ref = "C2", sheet.dimensions
    instructions = book.create_sheet("说明" if is_zh else "Instructions")
    for line in _HELP[language]:
        instructions.append([line])
    with replacing_file(out) as draft:
        book.save(draft)
