"""Seeded workbooks whose cells do not say what they store, against what LibreOffice displays."""

import csv
import random
import re
import shutil
import subprocess

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from tests.support.parsed import read_so2
from tests.support.resave import edited
from tests.support.workbooks import workbook

OFFICE = shutil.which("soffice")
pytestmark = pytest.mark.skipif(OFFICE is None, reason="LibreOffice is not installed")
SEEDS, ROWS = range(3), 60
# None of them rounds a multiple of 1,000.
FORMATS = [
    *("General", "0.00", "#,##0", "0.000,", "0.000,,", '0.0,"吨"', '0"千克"', '0.0"万吨"', "0\\ \\k\\g"),
    *('0"."0,"万"', "0\\.0000", '[>=50000]0.0,"吨";0"千克"', "#,##0.00_);[Red](#,##0.00)"),
]
TONNES = {"": 1, "吨": 1, "千克": 1e-3, "kg": 1e-3, "万吨": 1e4, "万": 1e4}


def write_workbook(path, seed):
    """Return the rows that end in a raised digit, have a formula that was not worked out, or lie under a merge."""
    draw, marked, unsaved, covered = random.Random(seed), set(), set(), set()
    sheet = (book := workbook([["行政区划代码", "二氧化硫排放量（吨）", "氮氧化物排放量（吨）"]])).active
    for row in range(2, ROWS + 2):
        sheet.append([990000 + row, figure := draw.randint(1, 99) * 1000, 1])
        cell, feature = sheet.cell(row, 2), draw.random()
        if feature < 0.1:
            cell.value = CellRichText(str(figure), TextBlock(InlineFont(vertAlign="superscript"), "2"))
            marked.add(row)
        elif feature < 0.2:
            cell.value = f"=C{row}*{figure}"
            unsaved.add(row)
        elif feature < 0.4 and row % 2 and row - 1 not in unsaved:
            covered.add(row)
        else:
            cell.number_format = draw.choice(FORMATS)
    book.save(path)
    merges = b"".join(b'<mergeCell ref="B%d:B%d"/>' % (row - 1, row) for row in sorted(covered))
    ending = b"</sheetData><mergeCells>%b</mergeCells>" % merges
    with_zeros = edited(path.read_bytes(), lambda xml: re.sub(rb"<v\s*(/>|></v>)", b"<v>0</v>", xml))
    path.write_bytes(edited(with_zeros, lambda xml: xml.replace(b"</sheetData>", ending)))
    return marked, unsaved, covered


def read_displayed_t(path, marked):
    with path.open(encoding="utf-8", newline="") as file:
        texts = {row: cells[1].strip() for row, cells in enumerate(csv.reader(file), 1) if row > 1}
    figures = {
        row: re.fullmatch(r"([\d,.]*) ?(.*)", text[:-1] if row in marked else text)
        for row, text in texts.items()
    }
    return {
        row: float(one[1].replace(",", "")) * TONNES[one[2]] if one[1] else None
        for row, one in figures.items()
    }


def test_each_figure_is_the_displayed_one_or_is_named(tmp_path):
    drawn = {seed: write_workbook(tmp_path / f"{seed}.xlsx", seed) for seed in SEEDS}
    for kind in ("csv:Text - txt - csv (StarCalc):44,34,76", "xlsx", "xls", "ods", "html"):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = [OFFICE, profile, "--headless", "--convert-to", kind, "--outdir", tmp_path / "saved"]
        subprocess.run([*command, *tmp_path.glob("*.xlsx")], check=True, capture_output=True, timeout=120)
    for seed, (marked, unsaved, covered) in drawn.items():
        displayed_t = read_displayed_t(tmp_path / "saved" / f"{seed}.csv", marked)
        displayed_t |= dict.fromkeys(covered)  # its CSV has them, though its screen and its web page do not
        for path in (original := tmp_path / f"{seed}.xlsx", *(tmp_path / "saved").glob(f"{seed}.[xoh]*")):
            tonnes, problems = read_so2(path.read_bytes())
            expected_t = displayed_t | dict.fromkeys(unsaved if path == original else ())
            if path.suffix == ".html":  # it does not mark raised digits there
                expected_t |= {row: displayed_t[row] and displayed_t[row] * 10 + 2 for row in marked}
            assert dict(enumerate(tonnes, 2)) == pytest.approx(expected_t), path.name
            named = {int(cell[1:]) for _, variant, cell in problems if variant == "formula"}
            assert named == (unsaved if path == original else set())
