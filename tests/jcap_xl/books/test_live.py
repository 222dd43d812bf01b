from datetime import datetime

import openpyxl
import pytest

from jcap_xl.books import live
from jcap_xl.books.book import Block, CellError, Formula
from tests.jcap_xl.inputs.forms import FORMS

TEXTS = ["0123", "1-2", "=1+1", "@SUM(A1)", "-HUB", "TRUE", "#N/A", "50%", "'quoted", "Göteborg", "1e5"]


@pytest.fixture(scope="module")
def blank(tmp_path_factory):
    path = tmp_path_factory.mktemp("blank") / "Åsa's book.xlsx"
    workbook = openpyxl.Workbook()
    workbook.active.title = "It's"
    workbook.create_sheet("Hidden")
    workbook.save(path)
    return path


@pytest.fixture
def excel(open_in_excel, blank, system):
    return open_in_excel(blank, system)


@pytest.fixture
def cells(excel):
    return excel.sheet("It's").Range


@pytest.mark.parametrize("number_format", ["General", "@"])
def test_text_stays_text(excel, cells, number_format):
    cells("A1:Z3").NumberFormat = number_format
    excel.live.write([Block("It's", 1, 1, [TEXTS]), Block("It's", 2, 1, [["007"]])])
    assert excel.live.read("it's") == [TEXTS, ["007"]]
    assert excel.live.top("It's", 1)[0][0] == "0123"


def test_only_a_formula_is_a_formula(excel):
    row = ["=1+1", Formula("=1+1", None), 3, 0.1 + 0.2, True, None, float("nan"), "0123"]
    excel.live.write([Block("It's", 2, 2, [row])])
    assert excel.live.read("It's") == [[], [None, "=1+1", 2.0, 3.0, 0.1 + 0.2, True, None, None, "0123"]]
    assert excel.live.formulas("It's") == {(2, 3): "=1+1"}


def test_errors_dates_and_currency_are_read_for_what_they_are(excel, cells):
    cells("A1:D1").Formula = [["=NA()", "=1/0", "=D1:D2", 1.0]]
    cells("C1").Formula2 = "=F1:G1"
    cells("A2:C2").Value = [[46024.0, 12.5, '=""']]
    cells("A2").NumberFormat, cells("B2").NumberFormat = "d-mmm", "$#,##0.00"
    rows = excel.live.read("It's")
    assert rows == [
        [CellError("#N/A"), CellError("#DIV/0!"), CellError("#SPILL!"), 1],
        [datetime(2026, 1, 2), 12.5],
    ]
    assert type(rows[1][1]) is float


def test_errors_among_values_move_nothing(excel, cells):
    rows = [[float(10 * row + column) for column in range(5)] for row in range(5)]
    rows[1][1], rows[2][1], rows[4][4] = "#1 note", "=NA()", "=1/0"
    cells("A1:E5").Formula = rows
    rows[2][1], rows[4][4] = CellError("#N/A"), CellError("#DIV/0!")
    assert excel.live.read("It's") == rows


def test_a_currency_format_costs_no_decimals(open_in_excel, blank):
    excel = open_in_excel(blank)
    cell = excel.cell("It's", 1, 1)
    cell.NumberFormat, cell.Value = "$#,##0.00", 0.123456789
    assert float(cell.Value) == 0.1235
    assert excel.live.read("It's") == [[0.123456789]]


def test_xlwings_own_way_of_reading_errors_still_fails_on_mac(open_in_excel, blank):
    """When this fails, native.MacExcel.read can go."""
    cells = open_in_excel(blank, "Mac").book.sheets["It's"].range("A1:B2")
    with pytest.raises(TypeError):
        _ = cells.options(err_to_str=True).raw_value


def test_clearing_below_keeps_to_the_blocks_columns(excel):
    excel.live.write([Block("It's", 1, 1, [[1, 2, 3, 4, 5]] * 4)])
    excel.live.write([Block("It's", 2, 2, [["a", "b"], []], width=3, clear_below=True)])
    assert excel.live.read("It's") == [
        [1, 2, 3, 4, 5],
        [1, "a", "b", None, 5],
        *[[1, None, None, None, 5]] * 2,
    ]


def test_a_filter_does_not_misplace_rows(excel, cells):
    excel.live.write([Block("It's", 1, 1, [["Kind", "TEU"], ["spot", 1], ["empty", 2], ["spot", 3]])])
    cells("A1:B4").AutoFilter(1, "spot")
    assert len(excel.live.read("It's")) == 4
    rows = [["Kind", "TEU"], ["a", 4], ["b", 5], ["c", 6]]
    excel.live.write([Block("It's", 1, 1, rows)])
    assert excel.live.read("It's") == rows and not excel.sheet("It's").FilterMode


def test_blocks_too_large_for_one_call_are_split(excel, monkeypatch):
    monkeypatch.setattr(live, "CELLS_PER_CALL", 9)
    rows = [[row, row + 0.5, str(row)] for row in range(10)]
    excel.live.write([Block("It's", 1, 1, rows)])
    assert excel.live.read("It's") == rows


@pytest.mark.parametrize("address", ["A1048576", "XFD1", "XFD1048576"])
def test_a_far_format_adds_no_cells_to_the_reading(excel, cells, address):
    excel.live.write([Block("It's", 40, 20, [["last"]])])
    cells(address).NumberFormat = "0.0"
    assert excel.book.sheets["It's"].used_range.shape != (1, 1)
    height, width = live.filled_extent(excel.book.sheets["It's"], excel.live.native)
    assert height <= 64 and width <= 32
    assert excel.live.read("It's")[39][19] == "last"


@pytest.mark.parametrize("answer", [None, 0.0, -2146826273])
def test_no_row_is_dropped_when_excel_will_not_count(excel, cells, monkeypatch, answer):
    cells("A1").Value = cells("A20000").Value = 1.0
    monkeypatch.setattr(excel.live.native, "count_filled", lambda sheet, address: answer)
    assert live.filled_extent(excel.book.sheets["It's"], excel.live.native) == (20000, 1)


def test_sheets_are_added_shown_and_hidden(open_in_excel, blank):
    excel = open_in_excel(blank)
    excel.sheet("Hidden").Visible = 2
    excel.live.add_sheet("New")
    assert excel.live.sheet_names() == ["It's", "New", "Hidden"]
    excel.live.set_visible("New", False)
    excel.live.set_visible("Hidden", True)
    excel.live.activate("Hidden")
    assert (excel.sheet("New").Visible, excel.app.ActiveSheet.Name) == (0, "Hidden")


@pytest.mark.parametrize("mode", [-4105, -4135, 2])
def test_a_failed_write_restores_excel(open_in_excel, blank, mode):
    excel = open_in_excel(blank)
    excel.app.Calculation = mode
    excel.sheet("It's").Protect()
    assert excel.live.is_protected("It's")
    with pytest.raises(Exception, match="1004"):
        excel.live.write([Block("It's", 1, 1, [[1]])])
    assert (excel.app.Calculation, excel.app.ScreenUpdating) == (mode, True)


ONE_OF_EACH_KIND = {form.kind: form for form in reversed(FORMS) if not form.needs_stored_file}


@pytest.mark.parametrize("form", ONE_OF_EACH_KIND.values(), ids=lambda form: form.name)
def test_input_form_in_the_live_workbook(form, tmp_path, open_in_excel):
    path, verify = form.save(tmp_path)
    excel = open_in_excel(path)
    verify(excel.live)
    excel.attach("Mac")
    verify(excel.live)
