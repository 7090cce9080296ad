"""What is loaded is what a person sees in the sheet."""

import io
import re

import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from inventory.errors import DataError
from tests.support.decisions import decide
from tests.support.parsed import read_so2
from tests.support.projects import BASE_HEADER, EAST, WEST, plant
from tests.support.resave import delimited, edited, xml_2003_around
from tests.support.workbooks import workbook

HEADER = ["行政区划代码", "二氧化硫排放量", "氮氧化物排放量"]


def saved(sheets, change=lambda book: None, merges=()):
    change(book := workbook(sheets, merges))
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def districts(west, east=200, above=()):
    return [*([line] for line in above), HEADER, [WEST, west, 1], [EAST, east, 2]]


@pytest.mark.parametrize(
    ("others", "so2_t"),
    [
        (["48，5", "51.250", "1"], 412.345),
        (["48,5", "51.250", "1"], 412.345),
        (["48,5", "51,25", "0,1"], 412_345),
        (["48,5", "51,25", "1"], None),
    ],
)
def test_it_takes_several_decimal_commas_to_make_a_point_part_thousands(others, so2_t):
    rows = [HEADER, [WEST, "412.345", others[0]], [EAST, *others[1:]]]
    assert read_so2(delimited([rows]))[0][0] == so2_t


@pytest.mark.parametrize(
    ("cell", "so2_t", "rule"),
    [
        *(
            (text, 100, "unit.footnote")
            for text in ("100①", "①100", "100²", "100⑴", "100*", "100₁", "100[1]", "100吨❷")
        ),
        (CellRichText("100", TextBlock(InlineFont(vertAlign="superscript"), "2")), 100, "unit.footnote"),
        (CellRichText(TextBlock(InlineFont(strike=True), "90"), " 100"), 100, None),
        ("1.2×10³", 1200, None),
        *((text, None, "unit.unreadable") for text in ("10³", "1½", "①")),
    ],
)
def test_marks_never_become_digits(cell, so2_t, rule):
    tonnes, problems = read_so2(saved(districts(cell)))
    assert (tonnes[0], [one[0] for one in problems]) == (so2_t, [rule] * bool(rule))


@pytest.mark.parametrize(
    ("stored", "code", "so2_t"),
    [
        (0.12, '0.00"万吨"', 1200),
        (1234, "0\\ \\k\\g", 1.234),
        (123_456, "0.0,", 123.456),
        (123_456, "#,##0.00_);[Red](#,##0.00)", 123_456),
        (12_345, '0"."0,"万"', 12_345),
        (12_345, "0\\.0000", 1.2345),
        (999, '[>=1000]0.0,"吨";0"千克"', 0.999),
        (7, '0"左右"', 7),
        (7, ";;;", None),
        (7, '"—"', None),
        (1234, '"kg "0', 1.234),
        (1234, "0 [$kg]", 1.234),
        ("0.01", '@"万吨"', 100),
    ],
)
def test_a_format_may_scale_a_figure_or_give_its_unit(stored, code, so2_t):
    data = saved(districts(stored), lambda book: setattr(book.active["B2"], "number_format", code))
    assert read_so2(data)[0] == [so2_t, 200]


@pytest.mark.parametrize(
    ("line", "so2_t"),
    [
        *(
            (text, 5)
            for text in (
                "单位：千克、万元",
                "单位：万元，千克",
                "（单位：千克/万元）",
                "计量单位：个 万元 千克",
            )
        ),
        ("单位：煤炭（万吨）、排放量（千克）", 5),
        ("单位：煤炭为万吨，氮氧化物为吨，二氧化硫为千克", 5),
        ("单位：二氧化硫、氮氧化物：千克；其余：万吨", 5),
        ("单位：煤炭（万吨）", 5000),
        *(
            (text, 5)
            for text in (
                "单位：万吨（煤炭）、千克（污染物）",
                "单位：除注明外均为千克",
                "注：本表排放量以千克计",
            )
        ),
        ("填报单位：虚构局  单位：千克", 5),
        ("单位：万吨、吨", None),
    ],
)
def test_a_list_of_units_above_the_table(line, so2_t):
    tonnes, problems = read_so2(saved(districts(5000, above=[line])))
    assert (tonnes[0], bool(problems)) == (so2_t, so2_t is None)


@pytest.mark.parametrize(("covered", "problems"), [(300, []), (40, [("unit.unreadable", "unseen", "B3")])])
def test_a_cell_under_a_merge_does_not_count(covered, problems):
    merge = b'</sheetData><mergeCells><mergeCell ref="B2:B3"/></mergeCells>'
    data = edited(saved(districts(300, covered)), lambda xml: xml.replace(b"</sheetData>", merge))
    assert read_so2(data) == ([300, None], problems)


@pytest.mark.parametrize(("results", "so2_t"), [((0, 0), [None, None]), ((0, 4), [0, 4])])
def test_zeros_that_no_program_worked_out_are_no_results(results, so2_t):
    results = iter(results)
    data = edited(
        saved(districts("=C2-1", "=C3*2")),
        lambda xml: re.sub(rb"<v\s*(/>|></v>)", lambda _: b"<v>%d</v>" % next(results), xml),
    )
    assert read_so2(data)[0][0] is None  # openpyxl asks for everything to be worked out on opening
    assert (
        read_so2(edited(data, lambda xml: xml.replace(b'Load="1"', b'Load="0"'), "xl/workbook.xml"))[0]
        == so2_t
    )


def test_xls_marks_formats_and_formulas():
    sheet = (book := xlwt.Workbook()).add_sheet("a")
    for row, values in enumerate([HEADER, *([990101 + n] for n in range(4))]):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    sheet.write_rich_text(1, 1, ["100", ("2", xlwt.easyfont("escapement superscript"))])
    sheet.write(2, 1, 0.5, xlwt.easyxf(num_format_str='0.0"万吨"'))
    sheet.write(3, 1, 9, xlwt.easyxf("font: struck_out on"))
    sheet.write(4, 1, xlwt.Formula("2*3"))
    book.save(buffer := io.BytesIO())
    tonnes, problems = read_so2(buffer.getvalue())
    assert tonnes == [100, 5000, None, None] and [one[1] for one in problems] == ["struck", "formula", ""]


def test_xml_2003_marks_and_formats():
    cells = [
        '<Cell><Data ss:Type="String">100<Sup>2</Sup></Data></Cell>',
        '<Cell ss:StyleID="k"><Data ss:Type="Number">2500</Data></Cell>',
        '<Cell ss:StyleID="x"><Data ss:Type="Number">9</Data></Cell>',
    ]
    text = '<Cell><Data ss:Type="String">{}</Data></Cell>'.format
    rows = ["".join(map(text, HEADER)), *(text(990101 + n) + cell for n, cell in enumerate(cells))]
    styles = b'<Style ss:ID="k"><NumberFormat ss:Format="0.0,"/></Style>'
    styles += b'<Style ss:ID="x"><Font ss:StrikeThrough="1"/></Style>'
    table = "".join(f"<Row>{row}</Row>" for row in rows)
    data = xml_2003_around(f'<Worksheet ss:Name="a"><Table>{table}</Table></Worksheet>')
    assert read_so2(data.replace(b"</Styles>", styles + b"</Styles>"))[0] == [100, 2.5, None]


@pytest.mark.parametrize(
    "cell",
    [
        '<td><span style="DISPLAY: none">100</span>100',
        '<td><span class="a key"><b>7</b></span>100</td>',
        "<td><i hidden>7</i>100<sup>2</sup>",
        '<td style="display:none">7<td>100',
        "<td><del>90</del>100",
        "<td><u>7</u><input value=100>",
        '<td><span class=key style="visibility:visible">100</span>',
        '<td x:num="100000">100.0',
        "<td><select><option>7<option selected>100</select>",
    ],
)
def test_unseen_text_of_a_web_page(cell):
    style = "<style>@media screen{td>u{display:none}} .key{visibility:hidden}</style>"
    head = f"<html><meta charset=utf-8>{style}<table><tr><td>"
    page = f"{head}{'<td>'.join(HEADER)}<tr><td>{WEST}{cell}<td>1<tr class=key><td>{EAST}<td>9<tr><td>1<td>2</table>"
    tonnes, problems = read_so2(page.encode())
    assert tonnes == [100, 2] and ("missing.unread_tonnes", "unseen", "B3") in problems


def strike(*cells):
    return lambda book: [setattr(book.active[cell], "font", Font(strike=True)) for cell in cells]


def test_a_struck_row_is_left_out_and_a_struck_figure_unread():
    rows = [BASE_HEADER[:6], plant(1, 400)[:6], plant(1, 40)[:6], plant(2, 7)[:6], plant(3, 5)[:6]]
    assert read_so2(saved(rows, strike(*(f"{letter}2" for letter in "ABCDEF"), "F4", "B5"))) == (
        [40, None, 5],
        [
            ("unit.unreadable", "struck", "F4"),
            ("id.hidden", "struck_name", "A5"),
            ("missing.unread_tonnes", "struck", "F2"),
        ],
    )


def test_hidden_rows_count_with_a_warning():
    data = saved(districts(100), lambda book: setattr(book.active.row_dimensions[3], "hidden", True))
    assert read_so2(data) == ([100, 200], [("id.hidden", "", "A3")])


@pytest.mark.parametrize(("name", "counts"), [("东区(含说明)", True), ("填表说明", False), ("样表", False)])
def test_only_a_sheet_named_just_for_instructions_is_set_aside(name, counts):
    tonnes, problems = read_so2(saved({"西区": [HEADER, [WEST, 1]], name: [HEADER, [EAST, 20]]}))
    assert (tonnes, problems) == (
        ([1, 20], []) if counts else ([1], [("missing.unread_tonnes", "instructions", "B2")])
    )


def hide_first(book):
    book.worksheets[0].sheet_state, book.active = "hidden", 1


def test_a_hidden_sheet_stops_an_export_until_it_is_waived(town):
    town.load(saved({"旧": [BASE_HEADER, plant(1, 400)], "新": [BASE_HEADER, plant(1, 40)]}, hide_first))
    assert town.rows("SELECT fate, emission_t FROM v_intake WHERE pollutant = 'SO2' ORDER BY 1") == [
        ("counted", 40),
        ("unread", 400),
    ]
    assert town.run("export", "calpuff", "--out", town.folder / "out").status == 1
    decide(town, "missing.unread_tonnes", "waive")
    assert town.run("export", "calpuff", "--out", town.folder / "out").status == 0
    with pytest.raises(DataError, match="only figures are struck out, hidden"):
        read_so2(saved({"旧": [BASE_HEADER, plant(1)], "空": []}, hide_first))
