"""The out-of-date formulas, recalculated by LibreOffice with macros off."""

from datetime import datetime

import pytest

from jcap_model import solve
from jcap_xl import actions, results
from jcap_xl.books.book import Block, Formula
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_model.sailing import hub_case, sailed
from tests.jcap_xl.inputs.cargo import CASE as CARGO
from tests.jcap_xl.results.analyses import paper_sweep
from tests.jcap_xl.results.books import new_book, paper_plan, replanned, setting_cell
from tests.jcap_xl.results.test_ownership import edited
from tests.stand_ins.cells import input_cell
from tests.stand_ins.libreoffice import connect, import_uno, is_installed, libreoffice, load

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

EVERYTHING = {"Start", "Summary", "Allocation", "Sweep"}
LOOKUP = "=VLOOKUP(A5;$Lanes.B:N;4;0)"


@pytest.fixture(scope="module")
def open_book(needs, tmp_path_factory):
    needs(is_installed(), "LibreOffice and python3-uno")
    folder = tmp_path_factory.mktemp("recalculation")
    with libreoffice(folder):

        def recalculated(book):
            book.save(path := folder / f"{len([*folder.iterdir()])}.xlsx")
            document = load(connect(folder), path)
            document.calculateAll()
            return document

        yield recalculated


@pytest.fixture(scope="module")
def document(open_book):
    book = new_book()
    book.write([Block("Contract demand", 6, 3, [["180"]])])  # A number kept as text.
    book.write([Block("Freight rates", 6, 5, [[Formula('=IF(1,"",0)', "")]])])
    book.write([Block("Freight rates", 17, 1, [["Total", None, Formula("=SUBTOTAL(9,C5:C16)", 0)]])])
    book.write([Block(*setting_cell(book, "balance_empties"), [[True]])])
    results.write_sweep(book, paper_sweep())
    results.write_plan(book, paper_plan())
    return open_book(book)


@pytest.fixture
def sheet(document):
    """Gives a sheet by name. Each test's edits are undone, which must make the results current again."""
    undo = document.UndoManager
    undo.enterUndoContext("edits")
    yield document.Sheets.getByName
    undo.leaveUndoContext()
    if undo.isUndoPossible():
        undo.undo()
    assert outdated(document.Sheets.getByName) == set()


def sort(cells, column):
    uno = import_uno()
    key = uno.createUnoStruct("com.sun.star.table.TableSortField", Field=column, IsAscending=False)
    keys = uno.Any("[]com.sun.star.table.TableSortField", (key,))
    before = cells.DataArray
    cells.sort((uno.createUnoStruct("com.sun.star.beans.PropertyValue", Name="SortFields", Value=keys),))
    assert cells.DataArray != before


def outdated(sheet):
    banners = {
        name: sheet(name).getCellRangeByName("C9" if name == "Start" else "B3").String for name in EVERYTHING
    }
    assert {text[:11] for text in banners.values()} <= {"Up to date.", "OUT OF DATE"}
    assert all("by JCAP" in text for text in banners.values())
    return {name for name, text in banners.items() if text.startswith("OUT OF DATE")}


def setting(sheet, key):
    name, row, column = setting_cell(new_book(), key)
    return sheet(name).getCellByPosition(column - 1, row - 1)


def test_recalculating_changes_nothing_and_gives_no_error(document, sheet):
    assert outdated(sheet) == set()
    errors = 4  # com.sun.star.sheet.FormulaResult.ERROR
    assert [each.Name for each in document.Sheets if each.queryFormulaCells(errors).Count] == []


@pytest.mark.parametrize(
    ("name", "address", "typed"),
    [
        ("Ship types", "D5", "12767.5601"),
        ("Calls", "C6", "SIN"),
        ("Freight rates", "F5", "0"),
        ("Freight rates", "C5", ""),
        ("Services", "B5", "Mon"),
        ("Ports", "A9", "HAM"),
        ("Spot demand", "B40", "SHA"),
        ("Spot history", "A5", "SHA"),
        ("Costs", "B5", "=1/0"),
        ("Ports", "Z4", "Export free days"),
        ("Freight rates", "Z4", "Unit"),
        ("Freight rates", "C4", "Spot rate ($/FFE)"),
        ("Freight rates", "C3", "per FFE"),
        ("Freight rates", "A2", "All in $/FFE"),
        ("Freight rates", "A17", "SHA"),
        ("Freight rates", "C5", "-550"),
        ("Contract demand", "C6", "'181"),
        ("Costs", "C5", "$/FFE"),
    ],
)
def test_an_edit_outdates_every_result(sheet, name, address, typed):
    sheet(name).getCellRangeByName(address).Formula = typed
    assert outdated(sheet) == EVERYTHING


@pytest.mark.parametrize("addresses", [("C5", "D5"), ("C5", "C7"), ("A5", "B5"), ("B5", "B6")])
def test_swapped_values_are_noticed(sheet, addresses):
    first, second = map(sheet("Contract demand").getCellRangeByName, addresses)
    first.DataArray, second.DataArray = second.DataArray, first.DataArray
    assert outdated(sheet) == EVERYTHING


def test_notes_and_run_options_outdate_nothing(sheet):
    sheet("Ports").getCellRangeByName("H6").String = "Ask the agent"
    setting(sheet, "time_limit").Value = 5
    setting(sheet, "risk_seed").Value = 5
    assert outdated(sheet) == set()


def test_the_confidence_level_outdates_the_plan_but_not_the_sweep(sheet):
    setting(sheet, "confidence").Value = 0.9
    assert outdated(sheet) == EVERYTHING - {"Sweep"}


def test_a_yes_typed_as_true_is_watched(sheet):
    setting(sheet, "balance_empties").Formula = "=FALSE()"
    assert outdated(sheet) == EVERYTHING


@pytest.mark.parametrize(("axis", "index"), [("Rows", 0), ("Rows", 6), ("Columns", 0), ("Columns", 3)])
def test_inserting_outdates_nothing_and_deleting_does(sheet, axis, index):
    lines = getattr(sheet("Freight rates"), axis)
    lines.insertByIndex(index, 2)
    assert outdated(sheet) == set()
    lines.removeByIndex(index, 3)
    assert outdated(sheet) == EVERYTHING


def test_a_row_typed_into_an_inserted_one_is_noticed(sheet):
    sheet("Ports").Rows.insertByIndex(4, 1)
    sheet("Ports")["A5"].String = "HAM"
    assert outdated(sheet) == EVERYTHING


def replace_after_moving(cells, target):
    first = cells.DataArray
    sheet = cells.Spreadsheet
    address = cells.RangeAddress
    sheet.moveRange(target.CellAddress, address)
    cells = sheet[address.StartRow : address.EndRow + 1, address.StartColumn : address.EndColumn + 1]
    cells.DataArray = (*first[:-1], (1.0,))


def test_new_figures_in_place_of_those_that_were_moved_aside_are_noticed(sheet):
    replace_after_moving(sheet("Freight rates")["C5:C16"], sheet("Freight rates")["Z5"])
    assert outdated(sheet) == EVERYTHING


@pytest.mark.parametrize(
    ("name", "cells", "column"),
    [
        ("Ship types", "A5:Z12", 1),
        ("Calls", "A5:Z12", 2),
        ("Contract demand", "A5:Z16", 3),
        ("Freight rates", "A5:Z16", 1),
        ("Costs", "A5:D10", 0),
    ],
)
def test_sorting_outdates_nothing(sheet, name, cells, column):
    sort(sheet(name)[cells], column)
    assert outdated(sheet) == set()


def test_sorting_one_column_alone_is_an_edit(sheet):
    sort(sheet("Freight rates")["C5:C16"], 0)
    assert outdated(sheet) == EVERYTHING


def test_filtering_beside_subtotals_outdates_nothing(sheet):
    rates, totals = sheet("Freight rates"), ("C3", "Z4", "Z5", "D17", "C17")
    for address in totals[:-1]:
        rates[address].Formula = "=SUBTOTAL(9;C5:C16)"
    rates["B3"].String = rates["Y4"].String = "Total shown"
    before = [rates[address].Value for address in totals]
    rule = rates["A4:D16"].createFilterDescriptor(True)
    field = import_uno().createUnoStruct("com.sun.star.sheet.TableFilterField", StringValue="SHA")
    field.Operator = import_uno().Enum("com.sun.star.sheet.FilterOperator", "EQUAL")
    rule.ContainsHeader, rule.FilterFields = True, (field,)
    rates["A4:D16"].filter(rule)
    assert all(0 < rates[address].Value < total for address, total in zip(totals, before, strict=True))
    assert outdated(sheet) == set()


@pytest.mark.parametrize(
    ("name", "column"), [("Freight rates", "Z"), ("Ports", "H"), ("Contract demand", "inserted")]
)
def test_looking_results_up_is_not_circular(document, sheet, name, column):
    if column == "inserted":
        sheet(name).Columns.insertByIndex(3, 1)
        column = "D"
    else:
        sheet(name)[f"{column}4"].String = "Carried"
    lookup, profit = sheet(name)[f"{column}5"], sheet("Settings")["F6"]
    lookup.Formula, profit.Formula = LOOKUP, '=VLOOKUP("Profit";$Summary.B:C;2;0)'
    document.calculateAll()
    assert (lookup.getError(), profit.Value) == (0, pytest.approx(paper_plan().profit)) and lookup.Value > 0
    assert outdated(sheet) == set()


def test_a_copy_of_a_sheet_does_not_take_on_a_later_runs_banner(document, sheet):
    document.Sheets.copyByName("Summary", "Board", 0)
    assert sheet("Board")["B3"].String.startswith("Up to date")
    sheet("JCAP state")["G3"].String = "run 2"
    assert sheet("Board")["B3"].String.startswith("OUT OF DATE: this sheet is from an earlier run")


def test_unusual_sheets_are_current_until_edited_and_their_order_counts_where_it_must(open_book):
    def rearrange(workbook):
        for row in range(5, 13):
            workbook["Calls"].cell(row, 2).value = None
        workbook["Services"]["C5"] = ", ".join(["5000 TEU"] * 30)
        workbook["Ship types"]["A5"] = "Small* ~ one?"
        for week in (1, 8):
            workbook["Spot history"].append(["SHA", "SIN", datetime(2026, 6, week), 2000 + week])
        rates = {(row[0].value, row[1].value): row for row in workbook["Freight rates"]["A5:D16"]}
        ports = sorted({origin for origin, _ in rates})
        del workbook["Freight rates"]
        grid = workbook.create_sheet("Freight rates")
        grid.append([None, *ports])
        for origin in ports:
            pairs = (rates.get((origin, destination)) for destination in ports)
            grid.append([origin, *(pair and f"{pair[2].value}/{pair[3].value}" for pair in pairs)])

    book = edited(new_book(), rearrange)
    case = read_inputs(book).case
    results.write_plan(book, replanned(paper_plan(), **vars(case)))
    document = open_book(book)
    sheet = document.Sheets.getByName

    def outdates(edit):
        assert sheet("Summary")["B3"].String.startswith("Up to date")
        edit()
        is_outdated = sheet("Summary")["B3"].String.startswith("OUT OF DATE")
        document.UndoManager.undo()
        return is_outdated

    assert not outdates(lambda: sort(sheet("Freight rates")["A2:E5"], 0))
    assert not outdates(lambda: sort(sheet("Spot history")["A5:D6"], 3))
    assert outdates(lambda: sort(sheet("Calls")["A5:Z12"], 2))
    assert outdates(lambda: sheet("Freight rates")["C2"].setString("1/1"))
    assert outdates(lambda: sheet("Spot history")["C5"].setValue(sheet("Spot history")["C6"].Value))
    assert outdates(lambda: sheet("Services")["C5"].setString(", ".join(["5000 TEU"] * 29 + ["9000 TEU"])))
    # Last, as LibreOffice cannot undo what this does to references.
    assert outdates(lambda: replace_after_moving(sheet("Contract demand")["C4:C16"], sheet("Start")["C4"]))


@pytest.mark.parametrize(
    ("name", "label", "typed", "number"),
    [
        ("Slot deals", "Deal", "Charter", 2),
        ("Feeders", "Feeder", "Link", 2),
        ("Fleet", "Ship", "Owned", 2),
        ("Cargo", "Origin", "SHA", 2),
        ("Box types", "Box type", "40HC", 2),
        ("Ship types", "Deadweight", "30000", 2),
        ("Services", "Our ships", "0", 2),
        ("Services", "Sailing interval", "2", 2),
        ("Services", "Sailing interval", "1", 1),
        ("Ports", "Allows transshipment", "No", 2),
        ("Ports", "Allows transshipment", "yes", 1),
        ("Freight rates", "Only via ports", "SIN", 2),
        ("Settings", "Overhead", "100", 2),
        ("Settings", "Confidence basis", "week", 2),
    ],
)
def test_typing_a_later_input_outdates_results_and_raises_the_format(sheet, name, label, typed, number):
    assert setting(sheet, "format").Value == 1
    _, row, column = input_cell(new_book(), name, label)
    sheet(name).getCellByPosition(column - 1, row - 1).Formula = typed
    assert setting(sheet, "format").Value == number
    assert outdated(sheet) == EVERYTHING


def test_rows_of_cargo_on_the_same_ports_are_told_apart(open_book):
    results.write_plan(book := new_book(CARGO), solve(CARGO))
    document = open_book(book)
    cargo, summary = map(document.Sheets.getByName, ("Cargo", "Summary"))

    def outdates(**typed):
        before = {cell: cargo[cell].Formula for cell in typed}
        for cell, text in typed.items():
            cargo[cell].Formula = text
        banner = summary["B3"].String
        for cell, text in before.items():
            cargo[cell].Formula = text
        assert summary["B3"].String.startswith("Up to date")
        return banner.startswith("OUT OF DATE")

    assert outdates(E5="8") and outdates(AN7="1") and outdates(C5="20DC", C7="40HC")
    assert not outdates(C5="20DC", C6="40HC")  # These two rows are otherwise alike.


def test_actuals_outdate_only_the_baseline_and_routes_the_plan_too(open_book):
    book = new_book(hub_case(sailed("AB", "M", teu=30)))
    actions.solve(book)
    sheet = open_book(book).Sheets.getByName

    def states():
        return [sheet(name).getCellRangeByName("B3").String[:3] for name in ("Baseline", "Summary")]

    assert states() == ["Up ", "Up "]
    sheet("Actuals").getCellRangeByName("A5").String = "Fuel"
    assert states() == ["OUT", "Up "]
    sheet("As sailed").getCellRangeByName("F5").Value = 31
    assert states() == ["OUT", "OUT"]
