import io
import math

import numpy as np
import openpyxl
import pytest
from lxml import etree

from jcap_model import InputError
from jcap_xl.books.book import Block, Formula, by_row_column
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.package import Package
from jcap_xl.inputs.paper import paper_case
from tests.jcap_xl.books.disk.samples import FIRST_SHEET, MAIN, made, parts, schema_errors, with_rows
from tests.jcap_xl.workbooks import workbook_of

TEXTS = ["007", "1-2", "=1+1", "@SUM(A1)", "-HUB", "TRUE", "#N/A", " a\nb ", "<&>", "Göteborg 🚢"]


def written(data, *blocks):
    book = FileBook(data)
    book.write(blocks)
    return book.to_bytes()


def as_openpyxl_sees(data, **options):
    return openpyxl.load_workbook(io.BytesIO(data), **options)


def test_text_stays_text_and_numbers_keep_every_digit():
    numbers = [0.1 + 0.2, 1e-300, -5, 1e22, np.int64(7), np.float64(2.5), True, np.False_]
    sheet = as_openpyxl_sees(written(made(), Block("Results", 1, 1, [TEXTS, numbers])))["Results"]
    assert [(cell.value, cell.data_type) for cell in sheet[1]] == [(text, "s") for text in TEXTS]
    assert [cell.value for cell in sheet[2]][:8] == numbers
    assert [cell.data_type for cell in sheet[2]][:8] == [*"nnnnnnbb"]


def test_what_excel_would_reject_is_never_written(tmp_path):
    row = ["a\x00\x1b\r\uffff", "_x0041_", "x" * 40_000, "🚢" * 20_000, math.nan, math.inf, ""]
    book = FileBook(made(lambda _, __, mine: mine.write("A1", "mine")))
    book.write([Block("Results", 3, 2, [row, [Formula('=IF(B3<>"","a&b",1)', "a&b"), Formula("=1", None)]])])
    book.add_sheet("R&D")
    book.write([Block("R&D", 1, 1, [[1]])])
    book.save(tmp_path / "book.xlsx")
    assert schema_errors(tmp_path / "book.xlsx") == []
    again = FileBook.open(tmp_path / "book.xlsx")
    assert again.read("Results")[2:] == [
        [None, *row[:2], "x" * 32_766 + "…", "🚢" * 16_383 + "…"],
        [None, "a&b"],
    ]
    assert again.read("R&D") == [[1.0]]
    assert b'<dimension ref="A1:E4"/>' in parts(book.to_bytes())[FIRST_SHEET]


def test_only_the_written_sheet_changes_and_its_other_cells_do_not():
    def fill(book, results, mine):
        results.write_formula("H1", "=A1*2", None, 14)
        results.write_comment("H1", "my note")
        results.add_sparkline("H2", {"range": "A1:C1"})
        results.conditional_format("A1:A9", {"type": "data_bar", "data_bar_2010": True})
        mine.write_dynamic_array_formula("A1:A2", "=SORT(Results!A1:A2)", None, 7)
        mine.insert_textbox("C3", "my text box")
        book.define_name("Best", "=Results!$A$1")

    before = parts(made(fill))
    after = parts(written(made(fill), Block("Results", 1, 1, [[7, "x"]], clear_below=True)))
    assert after.keys() == before.keys()
    assert {name for name in before if before[name] != after[name]} <= {
        FIRST_SHEET,
        "xl/workbook.xml",
        "docProps/core.xml",
    }
    assert b'<c r="H1"><f>A1*2</f><v>14</v></c>' in after[FIRST_SHEET]
    assert (
        after[FIRST_SHEET].partition(b"</sheetData>")[2] == before[FIRST_SHEET].partition(b"</sheetData>")[2]
    )
    assert b'<definedName name="Best">Results!$A$1</definedName>' in after["xl/workbook.xml"]


def test_a_cell_keeps_its_format_and_a_new_one_takes_its_rows_or_columns():
    def fill(book, sheet, _):
        sheet.set_column("A:B", 9, book.add_format({"num_format": "0.0"}))
        sheet.set_row(1, None, book.add_format({"num_format": "0.00"}))
        sheet.write("B1", 1, book.add_format({"num_format": "0%"}))

    data = written(
        made(fill), Block("Results", 1, 1, [[None, None]]), Block("Results", 1, 1, [[1, 2, 3], [4]])
    )
    sheet = as_openpyxl_sees(data)["Results"]
    assert [sheet[cell].number_format for cell in ("A1", "B1", "C1", "A2")] == [
        "0.0",
        "0%",
        "General",
        "0.00",
    ]


def test_clear_below_blanks_its_own_columns_only_and_leaves_no_husks():
    first = written(made(), Block("Results", 1, 1, [[1, 2, 3]] * 2), Block("Results", 3, 1, [[1, 2]] * 500))
    second = written(first, Block("Results", 1, 1, [[9]], width=2, clear_below=True))
    assert FileBook(second).read("Results") == [[9, None, 3], [None, None, 3]]
    assert parts(second)[FIRST_SHEET].count(b"<row ") == 2


def test_a_fitted_row_height_is_fitted_again_and_a_chosen_one_is_kept():
    data = with_rows('<row r="1" ht="15"/><row r="2" ht="40" customHeight="1"/>')
    book = FileBook(data)
    assert (1, 1) not in by_row_column(book.top("Results", 1))
    book.write([Block("Results", 1, 1, [["a"], ["b"]])])
    assert book.top("Results", 1)[0][0] == "a"
    heights = as_openpyxl_sees(book.to_bytes())["Results"].row_dimensions
    assert (heights[1].height, heights[2].height) == (None, 40)


def test_more_rows_than_excel_has_are_refused():
    with pytest.raises(InputError, match="more rows than Excel has"):
        written(made(), Block("Results", 1_048_576, 1, [[1], [2]]))


def test_excel_is_told_to_recalculate_and_to_rebuild_its_chain():
    package = Package(with_rows('<row r="1"><c r="A1"><f>1+1</f><v>2</v></c></row>'), "book")
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/calcChain"
    chain = f'<calcChain xmlns="{MAIN}"><c r="A1" i="1"/></calcChain>'.encode()
    package.link("xl/workbook.xml", kind, package.add("xl/calcChain.xml", "application/xml", chain))
    with package.editing("xl/workbook.xml") as root:
        root.remove(root.find("{*}calcPr"))
    beside = parts(written(package.to_bytes(), Block("Results", 1, 2, [[5]])))
    assert "xl/calcChain.xml" in beside
    assert b'</sheets><calcPr fullCalcOnLoad="1"/>' in beside["xl/workbook.xml"]
    over = parts(written(package.to_bytes(), Block("Results", 1, 1, [[5]])))
    assert not any("calcChain" in name or b"calcChain" in xml for name, xml in over.items())


def test_a_filled_formula_outlives_its_first_cell():
    first = '<c r="A1"><f t="shared" ref="A1:B2" si="0">IF(C1&lt;$D$1,1,0)</f><v>0</v></c>'
    rows = f'<row r="1">{first}</row><row r="2"><c r="B2"><f t="shared" si="0"/><v>1</v></c></row>'
    data = written(with_rows(rows), Block("Results", 1, 1, [["result"]]))
    assert as_openpyxl_sees(data)["Results"]["B2"].value == "=IF(D2<$D$1,1,0)"
    assert FileBook(data).read("Results") == [["result"], [None, 1]]


def test_charts_of_written_cells_show_the_new_values(tmp_path):
    def fill(book, results, mine):
        results.write_column("A1", ["a", "b", "c"])
        results.write_column("B1", ["d", "e", "f"])
        results.write_column("C1", [1, 2, 3])
        mine.write_column("A1", [8, 9])
        for series in (
            {"categories": "=Results!$A$1:$A$3", "values": "=Results!$C$1:$C$3"},
            {
                "categories": "=Results!$A$1:$B$3",
                "categories_data": [["a"], ["d"]],
                "values": "=Results!$C$1:$C$3",
            },
            {"values": "=Mine!$A$1:$A$2"},
        ):
            chart = book.add_chart({"type": "column"})
            chart.add_series(series)
            mine.insert_chart("D1", chart)

    data = written(made(fill), Block("Results", 1, 1, [["x", "y", 4.5], ["z", None, 6]], clear_below=True))
    charts = [parts(data)[f"xl/charts/chart{number}.xml"] for number in (1, 2, 3)]
    shown = [[value.text for value in etree.fromstring(chart).iter("{*}v")] for chart in charts]
    assert shown == [["x", "z", "4.5", "6"], ["y", "x", "z", "4.5", "6"], ["8", "9"]]
    (tmp_path / "book.xlsx").write_bytes(data)
    assert schema_errors(tmp_path / "book.xlsx") == []


def test_a_filter_on_replaced_rows_is_lifted():
    def fill(_, sheet, __):
        sheet.write_column("A1", ["Port", "SHA", "SIN"])
        sheet.autofilter("A1:A3")
        sheet.filter_column_list("A", ["SHA"])
        sheet.set_row(2, options={"hidden": True})

    sheet = as_openpyxl_sees(written(made(fill), Block("Results", 2, 1, [["a"], ["b"]], clear_below=True)))[
        "Results"
    ]
    assert not sheet.row_dimensions[3].hidden
    assert (sheet.auto_filter.ref, sheet.auto_filter.filterColumn) == ("A1:A3", [])


def test_an_excel_tables_columns_always_match_its_header_cells():
    data = made(
        lambda _, sheet, __: sheet.add_table("A1:C4", {"columns": [{"header": name} for name in "abc"]})
    )
    sheet = as_openpyxl_sees(written(data, Block("Results", 1, 1, [["Port", None, "port"]])))["Results"]
    assert [cell.value for cell in sheet[1]] == ["Port", "b", "c"]
    assert [column.name for column in sheet.tables["Table1"].tableColumns] == ["Port", "b", "c"]


def test_exactly_one_visible_sheet_is_ever_selected():
    book = FileBook(made(lambda _, __, mine: mine.protect()))
    book.add_sheet("New")
    book.activate("new")
    book.set_visible("New", False)
    seen = as_openpyxl_sees(book.to_bytes())
    assert seen.active.title == "Results"
    states = [(sheet.sheet_state, bool(sheet.sheet_view.tabSelected)) for sheet in seen]
    assert states == [("visible", True), ("visible", False), ("hidden", False)]
    assert [book.is_protected(sheet) for sheet in book.sheet_names()] == [False, True, False]


def test_saving_as_xlsx_drops_the_macros_as_excel_does(tmp_path):
    book = FileBook(workbook_of(paper_case()))
    assert book.has_macros
    book.save(tmp_path / "book.xlsx")
    saved = parts((tmp_path / "book.xlsx").read_bytes())
    assert not any("vbaProject" in name or "customUI" in name for name in saved)
    assert b"macroEnabled" not in saved["[Content_Types].xml"]
    assert schema_errors(tmp_path / "book.xlsx") == []


def test_replacing_a_table_keeps_a_cells_own_format_and_what_stands_beside_it():
    def fill(book, results, _):
        results.set_column(0, 1, None, book.add_format({"num_format": "0.0"}))
        for row in range(4):
            results.write_row(row, 0, [row, "old"])
        results.write("A2", 1, book.add_format({"bold": True}))
        results.write("D3", "mine")

    sheet = as_openpyxl_sees(written(made(fill), Block("Results", 1, 1, [[5], [6], [7]], 2, True)))["Results"]
    assert [[cell for cell in row if cell is not None] for row in sheet.values] == [[5], [6], [7, "mine"]]
    assert (sheet["A1"].number_format, sheet["A2"].font.b) == ("0.0", True)
