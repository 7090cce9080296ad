import contextlib
import io
import random
import re
from datetime import datetime

import pytest
import xlwt

from inventory.errors import DataError
from inventory.readers.sheet import Merge
from inventory.readers.workbook import read_sheets
from tests.support import resave
from tests.support.resave import WAYS, Percent, edited
from tests.support.workbooks import workbook, xlsx_bytes


def rows_of(data):
    (sheet,) = read_sheets(data)
    return sheet.cells.tolist()


def ods_with(rows):
    def change(xml):
        return re.sub(rb"<table:table-row.*</table:table-row>", rows.encode(), xml)

    return edited(resave.ods([[["x"]]]), change, "content.xml")


@pytest.mark.parametrize("way", WAYS)
def test_percents_blanks_and_places(way):
    (sheet,) = read_sheets(WAYS[way]([[["喆", " \u3000", "a"], [], [Percent(0.008), "b", Percent(0.07)]]]))
    filled = dict(zip(sheet.row_numbers.tolist(), sheet.cells.tolist(), strict=True))
    assert (filled[1], filled[3]) == (["喆", "", "a"], ["0.8%", "b", "7%"])


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml,
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb'<c (r="\w+")([^>]*)>', rb"<c\2 \1>", xml),
        lambda xml: re.sub(rb"(</?)(\w)", rb"\1x:\2", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
    ids=["plain", "no references", "reference last", "prefixed"],
)
def test_what_xlsx_values_hide(change):
    book = workbook([[0.8, 0.008, datetime(2013, 5, 1, 8), "#DIV/0!", "=A1<2"]], ["A1:A2"])
    book.active["A1"].number_format, book.active["B1"].number_format = '0.0"%"', "0.00%"
    book.save(buffer := io.BytesIO())
    (sheet,) = read_sheets(edited(buffer.getvalue(), change))
    assert sheet.cells.tolist() == [["0.8%", "0.8%", datetime(2013, 5, 1, 8), "#DIV/0!", "=A1<2"]]
    assert sheet.merges == [Merge(0, 0, 0, 0)]


def test_saved_results_are_used():
    cells = b'<row r="1"><c r="A1" t="str"><f>""</f><v></v></c><c r="B1"><f>1+1</f><v>2</v></c></row>'
    assert rows_of(edited(xlsx_bytes([[1]]), lambda xml: re.sub(b"<row.*</row>", cells, xml))) == [["", 2]]


def test_hidden_sheets():
    book = workbook({"a": [[1]], "b": [[2]], "empty": []})
    book["b"].sheet_state = "hidden"
    book.save(buffer := io.BytesIO())
    assert [sheet.hidden for sheet in read_sheets(buffer.getvalue())] == [False, True, False]


def test_xls_errors_merges_and_hidden():
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    sheet.write_merge(0, 0, 0, 1, "x")
    sheet.row(0).set_cell_error(2, "#DIV/0!")
    sheet.visibility = 1
    book.save(buffer := io.BytesIO())
    (read,) = read_sheets(buffer.getvalue())
    assert (read.cells.tolist(), read.merges, read.hidden) == ([["x", "", "#DIV/0!"]], [(0, 0, 0, 1)], True)


def test_ods_repeats_comments_and_formulas():
    data = ods_with(
        '<table:table-row table:number-rows-repeated="2">'
        '<table:table-cell table:number-columns-repeated="2" office:value-type="float" office:value="3"/>'
        "<table:table-cell><office:annotation><text:p>note</text:p></office:annotation>"
        '<text:p>#N/A</text:p></table:table-cell><table:table-cell table:formula="of:=1+1"/></table:table-row>'
    )
    assert rows_of(data) == [[3, 3, "#N/A", "=1+1"]] * 2


def test_ods_empty_result_and_runs_of_spaces():
    data = ods_with(
        '<table:table-row><table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>'
        '<table:table-cell><text:p>a<text:s text:c="2"/>b</text:p></table:table-cell></table:table-row>'
    )
    assert rows_of(data) == [["a  b"]]


def test_xml_2003_indices_and_merges():
    (sheet,) = read_sheets(
        resave.xml_2003_around(
            '<Worksheet ss:Name="a"><Table><Column ss:Index="3" ss:StyleID="p"/><Row ss:Index="4">'
            '<Cell ss:MergeAcross="1" ss:MergeDown="1"><Data ss:Type="Error">#REF!</Data></Cell>'
            '<Cell><Data ss:Type="Number">0.5</Data></Cell></Row><Row><Cell ss:Index="3" ss:Formula="=1+1"/>'
            "</Row></Table><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet>"
        )
    )
    assert sheet.cells.tolist() == [["#REF!", "50%"], ["", "=1+1"]]
    assert (sheet.row_numbers.tolist(), sheet.column_numbers.tolist()) == ([4, 5], [1, 3])
    assert (sheet.merges, sheet.hidden) == ([(0, 0, 1, 0)], True)


def test_html_spans_and_unrounded_numbers():
    page = (
        "<p>title</p><table><tr><td rowspan=2>a<td colspan=2>b<br>c"
        '<tr><td x:num="1234.567">1,235<td x:num="610">0610</table>'
    )
    (sheet,) = read_sheets(page.encode())
    assert sheet.cells.tolist() == [["title", "", ""], ["a", "b\nc", ""], ["", "1234.567", "0610"]]
    assert sheet.merges == [(1, 0, 2, 0), (1, 1, 1, 2)]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a, b, c, d, e\nx;y;z\nq;1,5;2,5\nr;3,5;4,5", ["r", "3,5", "4,5"]),
        ("x\ty\n" + "1,234,567\t2,345,678\n" * 9, ["1,234,567", "2,345,678"]),
        ("x,y,z,w\n" + "煤;油;气,1,2,3\n" * 9, ["煤;油;气", "1", "2", "3"]),
        ('x,y,z\n"a\r\nb",="0610"', ["a\r\nb", "0610", ""]),
        ('x\ty\n"虚构"厂\t1', ["虚构厂", "1"]),
    ],
)
def test_separators_and_quotes(text, last):
    assert rows_of(text.encode())[-1] == last


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (bytes(range(256)) * 4, "neither"),
        (b'a,b\n1,"cut', "not closed"),
        (b'a,b\n1,"x\n2,y\n3,"z"\n', "not closed"),
        ("名称,虚构".encode()[:-1], "cut short"),
        ("名称,虚构".encode("gbk")[:-1], "cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (resave.xml_2003_around("").replace(b"?>", b'?><!DOCTYPE a [<!ENTITY b "c">]>'), "entities"),
        (resave.zipped({"word/document.xml": "x"}), "not a workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, reason):
    with pytest.raises(DataError, match=reason):
        read_sheets(data)


@pytest.mark.parametrize("way", ["xlsx", "xlsb", "xls", "ods", "xml-2003", "html", "mhtml"])
def test_cut_files_are_refused_and_damage_raises_nothing_else(way):
    data = WAYS[way]([[["虚构", row, 1.5] for row in range(200)]])
    with pytest.raises(DataError, match="cut short"):
        read_sheets(data[: len(data) * 2 // 3])
    data, chance = WAYS[way]([[["虚构", 1.5]]]), random.Random(1)
    for _ in range(40):
        spoilt = bytearray(data)
        spoilt[chance.randrange(len(data))] = chance.randrange(256)
        with contextlib.suppress(DataError):
            read_sheets(bytes(spoilt))
