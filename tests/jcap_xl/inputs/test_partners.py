"""Shared services, slot deals, feeders and the fleet list on the input sheets."""

from dataclasses import replace
from datetime import datetime

import pytest

from jcap_model import InputError
from jcap_xl import actions, results
from jcap_xl.books.book import Block, Formula
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import schema
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.publishing import restamp
from jcap_xl.results.storage import stored_plans
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.inputs.partners import CASE, OPTIMUM, partners_book
from tests.jcap_xl.inputs.sheets import Sheets
from tests.jcap_xl.template.upgrading import RELEASED, edited, released
from tests.stand_ins.cells import input_cell, type_in, value_at

LATER_SHEETS = ["Slot deals", "Feeders", "Fleet"]


def format_number(book):
    return value_at(book, *input_cell(book, "Settings", "Workbook format"))


def hidden(book):
    return [name for name in LATER_SHEETS if book.tabs[name].get("state") == "hidden"]


def test_a_workbook_reaches_the_known_optimum_and_keeps_it_in_format_2():
    book = partners_book()
    assert (format_number(book), hidden(book)) == (2, [])
    type_in(book, "Settings", "Workbook format", 1)
    actions.solve(book)
    assert results.stored_plan(book).profit == pytest.approx(OPTIMUM, abs=0.01)
    assert stored_plans.read_records(book)[stored_plans.PLAN_COLUMN].header["format"] == 2
    assert format_number(book) == 2


def test_the_papers_example_shows_none_of_it_and_stays_in_format_1(shipped):
    book = FileBook.open(shipped)
    assert (format_number(book), hidden(book)) == (1, LATER_SHEETS)
    assert stored_plans.read_records(book)[stored_plans.PLAN_COLUMN].header["format"] == 1
    columns = book.worksheet("Services").columns()
    voyage, partner = (columns[input_cell(book, "Services", each)[2]] for each in ("Kept out", "Our ships"))
    assert (voyage["hidden"], partner["hidden"]) == ("1", "1")
    assert (voyage["outlineLevel"], partner["outlineLevel"]) == ("1", "2")


def test_no_later_setting_is_on_costs_where_an_earlier_jcap_would_stumble_on_its_unit():
    assert {field.since for field in schema.COSTS.fields} == {1}


def test_more_inputs_shows_them(excel):
    excel.click("JcapMoreInputs")
    assert "Now showing Slot deals, Feeders, Fleet, Cargo, Box types, As sailed" in excel.messages[-1]
    assert all(excel.sheet(name).Visible == -1 for name in LATER_SHEETS)
    assert not excel.cell(*input_cell(excel.live, "Services", "Our ships")).EntireColumn.Hidden
    assert not excel.cell(*input_cell(excel.live, "Settings", "Overhead")).EntireRow.Hidden


def test_a_workbook_saved_by_a_script_is_read_without_its_formats_value():
    assert read_inputs(edited(lambda _: None, partners_book())).case == CASE


def test_a_missing_format_is_a_warning():
    sheets = Sheets(CASE)
    sheets["Settings"][sheets.heading("Settings", "Workbook format")[0] - 1] = []
    assert any("an earlier JCAP would ignore" in warning for warning in sheets.warnings())


@pytest.mark.parametrize(
    ("sheet", "label", "record", "typed", "words"),
    [
        ("Slot deals", "Service", 0, "Thiers", "Did you mean Theirs?"),
        ("Slot deals", "Deal", 1, None, "Deal is blank"),
        ("Slot deals", "Deal", 1, "charter", "in both row 5 and row 6"),
        ("Slot deals", "Buy or sell", 0, "swap", "Type buy or sell"),
        ("Slot deals", "Slot price", 0, None, "never taken as 0"),
        ("Slot deals", "Min slots", 0, 300, "above the most of 260"),
        ("Slot deals", "From call", 1, 4, "There is no call 4"),
        ("Slot deals", "To call", 1, None, "last call is missing"),
        ("Feeders", "Feeder", 2, "Own", "A service has the same name"),
        ("Feeders", "Destination", 0, "NA", "ends where it starts"),
        ("Feeders", "Departure days", 0, None, "Departure days is blank"),
        ("Fleet", "Ship type", 0, "Z", "Add it to the Ship types sheet"),
        ("Fleet", "Ship", 1, None, "Ship is blank"),
        ("Services", "Our ships", 0, 9, "9"),
        ("Services", "Departure hour", 0, "18.30", "minutes or in decimals"),
        ("Services", "Departure hour", 0, 0.75, "lost its format"),
        ("Services", "Departure hour", 0, "24:00", "below 24"),
        ("Freight rates", "Only on services", 0, "Own, Nowhere", "Add it to the Services or Feeders sheet"),
    ],
)
def test_a_fault_names_its_cell(sheet, label, record, typed, words):
    sheets = Sheets(CASE)
    place = sheets.put(sheet, label, typed, record)
    assert any(fault.startswith(place) and words in fault for fault in sheets.faults()), sheets.faults()


@pytest.mark.parametrize("sheet", LATER_SHEETS)
def test_a_sheet_that_has_lost_a_heading_is_a_fault_and_never_passed_over(sheet):
    for columns in ([2], range(1, 10)):
        sheets = Sheets(CASE)
        for column in columns:
            sheets.set(sheet, 4, column, None)
        assert any(fault.startswith(sheet) for fault in sheets.faults())


def test_a_ship_with_only_its_name_is_a_fault_and_one_named_total_is_a_ship():
    sheets = Sheets(CASE)
    sheets.set("Fleet", 9, 1, "Newbuilding")
    assert sheets.faults()[0].startswith("Fleet!B9")
    sheets.set("Fleet", 9, 1, "Total")
    assert sheets.inputs().case == CASE
    sheets.set("Fleet", 9, 2, "A")
    assert sheets.inputs().case.fleet[-1].ship == "Total"


@pytest.mark.parametrize(
    ("typed", "number_format"),
    [
        *((each, "") for each in ("18:30", "18:30:00", "6:30 PM", "18h30", "18.5", 18.5)),
        (18.5 / 24, "h:mm"),
        (datetime(1899, 12, 30, 18, 30), "h:mm"),
    ],
)
def test_a_departure_hour_may_be_a_time_of_day(typed, number_format):
    sheets = Sheets(CASE)
    sheets.put("Services", "Departure hour", typed)
    sheets.marks("Services", None, None).formats[sheets.cells("Services", "Departure hour")[0]] = (
        number_format
    )
    assert sheets.inputs().case.services[0].departure_hour == 18.5


def test_a_lane_names_services_without_a_feeders_sheet():
    lanes = (replace(CASE.lanes[0], services=("Own", "Theirs")),)
    sheets = Sheets(replace(CASE, feeders=(), lanes=lanes))
    del sheets["Feeders"]
    assert sheets.inputs().case == sheets.case


@pytest.mark.parametrize("file", ["workbook.xlsm", "adopted.xlsx"])
def test_an_upgrade_leaves_the_analysts_own_fleet_and_adds_jcaps(file):
    old = FileBook.open(RELEASED.with_name(file))
    case, own = read_inputs(old).case, [["Ship", "Ship type"], ["Mine", "Any"]]
    for name in ("Fleet", "Feeders"):
        old.add_sheet(name)
        old.write([Block(name, 1, 1, own)])
    book = upgraded(old)
    assert read_inputs(old).case == read_inputs(book).case == case
    assert book.read("Fleet") == book.read("Feeders") == own
    assert format_number(book) == 1 and book.tabs["JCAP Fleet"].get("state") == "hidden"
    formula = book.formulas("Settings")[input_cell(book, "Settings", "Workbook format")[1:]]
    assert "'JCAP Fleet'!" in formula and "'Fleet'!" not in formula
    book.write([Block("JCAP Fleet", 5, 1, [["Ours", case.ship_types[0].ship_type]])])
    assert read_inputs(book).case.fleet[0].ship == "Ours"


def test_a_column_added_to_an_old_workbook_is_asked_about_and_then_raises_its_format():
    book = released()
    book.write([Block("Services", 4, 9, [["Other weekly cost"], [Formula("=5*2", 10)]])])
    with pytest.raises(InputError, match="may be your own"):
        read_inputs(book)
    book.write([Block("Services", 4, 9, [["Other weekly cost (mine)"]])])
    restamp(OwnSheets(book))
    assert (read_inputs(book).case, format_number(book)) == (paper_case(), 1)
    book.write([Block("Services", 4, 9, [["JCAP Other weekly cost"]])])
    restamp(OwnSheets(book))
    assert format_number(book) == 2
