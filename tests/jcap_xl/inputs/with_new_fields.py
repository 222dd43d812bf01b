"""Run by test_new_fields.py, on a copy of the code that has its declarations."""

import io
import json
from dataclasses import replace
from datetime import datetime
from itertools import takewhile

import openpyxl
import pytest

from jcap_model import InputError, case_from_dict, case_to_dict, check_case
from jcap_model.analysis.comparison import input_differences
from jcap_model.case.fingerprint import fingerprint
from jcap_model.case.json_format import parse_case
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import schema
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.build import build_workbook
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.inputs.memory_book import MemoryBook, book_of
from tests.jcap_xl.inputs.reference import PAGE, current_page
from tests.jcap_xl.template.upgrading import loaded, released
from tests.stand_ins.cells import input_cell

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

PAPER = paper_case()
RELEASED = PAGE.parents[1] / "tests/released/workbook.xlsm"


def full_data():
    data = case_to_dict(PAPER)
    data["settings"] |= {"pilot_price": 80, "tide_share": 0.5}
    data["ports"][0] |= {"tide": -1.5, "coast": "East"}
    for port in data["ports"][1:]:
        port["tug_fee"] = 900
    data["ship_types"][0]["beam"] = 32.2
    data["services"][0] |= {"crews": [3, 4], "chartered": True, "brand": "007"}
    data["services"][0]["calls"][0] |= {"tugs": 2, "locks": ["Kiel", "Kiel"], "pilot_days": ["Mon", "Sat"]}
    data["lanes"][0]["rebate"] = 12.5
    data["tolls"] = [{"origin": "SHA", "destination": "HKG", "amount": amount} for amount in (5, 7)]
    return data


FULL = case_from_dict(full_data())


def typed(sheet, label, value):
    """The full case's workbook with the first value under a heading retyped, and that cell."""
    book = book_of(FULL)
    column = book[sheet][0].index(label) + 1
    return book.changed(sheet, 2, column, value), f"{openpyxl.utils.get_column_letter(column)}2"


def old_book():
    book = FileBook.open(RELEASED)
    return MemoryBook(
        {s.sheet: book.read(s.sheet) for s in schema.INPUT_SHEETS if s.sheet in book.sheet_names()}
    )


def test_they_survive_json_and_a_workbook():
    assert json.loads(json.dumps(case_to_dict(FULL))) == full_data()
    assert read_inputs(FileBook(build_workbook(FULL))).case == FULL


def test_a_case_that_uses_none_is_as_it_was():
    saved = json.loads((PAGE.parents[1] / "tests/cases/paper.json").read_text(encoding="utf-8"))
    assert fingerprint(PAPER) == "d9f2933e"
    assert case_to_dict(PAPER).keys() == saved.keys()
    assert case_to_dict(PAPER)["ports"] == saved["ports"]


def test_the_fingerprint_counts_repeats_only_in_a_list():
    def code(crews, locks):
        data = full_data()
        data["services"][0]["crews"], data["services"][0]["calls"][0]["locks"] = crews, locks
        return fingerprint(case_from_dict(data))

    assert code([4, 3, 3], ["kiel", "KIEL"]) == fingerprint(FULL) != code([3, 4], "Kiel")
    assert fingerprint(replace(FULL, tolls=FULL.tolls[:1])) != fingerprint(FULL)


def test_no_released_cell_moves_and_folds_open_only_when_used():
    old = openpyxl.load_workbook(RELEASED)
    paper, full = (openpyxl.load_workbook(io.BytesIO(build_workbook(case))) for case in (PAPER, FULL))
    for sheet in schema.INPUT_SHEETS:
        if sheet.sheet in old:
            labels = old[sheet.sheet]["A"][3:] if sheet in schema.FORMS else old[sheet.sheet][4]
            for cell in takewhile(lambda cell: cell.value, labels):
                assert paper[sheet.sheet][cell.coordinate].value == cell.value
                if cell.value == "Notes":
                    break
    for book, hidden in ((paper, True), (full, False)):
        tide = next(cell for cell in book["Ports"][4] if cell.value.startswith("Height of tide"))
        pilot = next(cell for cell in book["Costs"]["A"] if cell.value == "Pilot price")
        for line in (
            tide.parent.column_dimensions[tide.column_letter],
            pilot.parent.row_dimensions[pilot.row],
        ):
            assert (line.outline_level, line.hidden) == (1, hidden)
        assert pilot.offset(-1, 0).value == "Pilots"


@pytest.mark.parametrize(
    ("cell", "crews"),
    [
        ("3, 4, 5", (3, 4, 5)),
        ("3 – 5", (3, 4, 5)),
        ("3,4", (3, 4)),
        ("2; 4-5", (2, 4, 5)),
        (3.0, (3,)),
        ("-", None),
    ],
)
def test_a_list_of_whole_numbers(cell, crews):
    assert read_inputs(typed("Services", "Number of crews", cell)[0]).case.services[0].crews == crews


@pytest.mark.parametrize(
    ("sheet", "label", "value", "words"),
    [
        ("Services", "Number of crews", datetime(2026, 3, 5), "as Text"),
        *(("Services", "Number of crews", value, "such as 3, 4, 5") for value in (3.4, "5-3", "1,000", "-3")),
        ("Services", "Number of crews", 0, "1 or more and at most 50"),
        ("Services", "Chartered", "perhaps", "Yes or No"),
        ("Ports", "Height of tide", -21, "-20 or more and at most 20"),
        ("Ports", "Coast", "north", "west or East"),
        ("Ship types", "Beam", 0, "above 0"),
        ("Calls", "Locks", "Kiel, Keel", "Kiel or Soo"),
        ("Calls", "Pilot days", "Mon, Noon", "not a weekday"),
        ("Tolls", "Destination", "HGK", "Did you mean HKG?"),
        ("Tolls", "Amount", -1, "above 0"),
    ],
)
def test_a_bad_value_names_its_cell(sheet, label, value, words):
    book, cell = typed(sheet, label, value)
    with pytest.raises(InputError) as caught:
        read_inputs(book)
    (fault,) = caught.value.findings
    assert (fault.sheet, fault.cell) == (sheet, cell)
    assert words in str(fault)


def test_a_value_is_needed_unless_its_rule_excuses_it():
    with pytest.raises(InputError, match=r"Calls!\w+3 \(Route 1\): The tugs is missing"):
        read_inputs(typed("Services", "Chartered", "No")[0])
    (fault,) = check_case(replace(FULL, settings=replace(FULL.settings, pilot_price=None)))
    assert fault.field == ("settings", "pilot_price")


def test_an_old_workbook_may_have_columns_rows_and_sheets_of_its_own():
    book = old_book()
    before = read_inputs(book).case
    book = book.changed("Services", 4, 8, "Brand").changed("Services", 5, 8, "Asia")
    book["Costs"] = [*book["Costs"], ["Agent's fee", 5]]
    book["Tolls"] = [["Origin", "Destination", "Who pays"], ["SHA", "HKG", "We do"]]
    inputs = read_inputs(book)
    assert inputs.case == before
    assert [warning.sheet for warning in inputs.warnings].count("Tolls") == 1
    with pytest.raises(InputError, match="type Chartered here"):
        read_inputs(book.changed("Services", 4, 8, "Charterd"))


def test_an_old_json_case_may_have_keys_of_its_own():
    data = case_to_dict(PAPER)
    data["lanes"][0]["debt"] = 1
    assert parse_case(data)[0] == PAPER
    data["lanes"][0]["rebates"] = 1
    with pytest.raises(InputError, match="Did you mean rebate"):
        parse_case(data)


def test_they_show_in_a_comparison():
    def inputs(*cases):
        return {row[:3]: row[4] for row in input_differences(*cases)}

    found = inputs(PAPER, FULL)
    assert found["Settings", "", "pilot price"] == 80
    assert found["Ports", "SHA", "tide"] == -1.5
    assert found["Ship types", "3000 TEU", "beam"] == 32.2
    assert found["Services", "Route 1", "crews"] == "3, 4"
    assert found["Services", "Route 1", f"locks at {PAPER.services[0].calls[0].port}"] == "Kiel, Kiel"
    assert found["Lanes", "SHA → HKG", "rebate"] == 12.5
    assert found["Tolls", "SHA → HKG (2)", ""] == "present"
    assert inputs(FULL, replace(FULL, tolls=FULL.tolls[::-1])) == {}


def test_they_are_in_the_reference():
    page = current_page()
    assert "**Height of tide** `ports.tide` (metres, -20 to 20)" in page
    assert "`tolls.amount`" in page


def beside_the_row_marks(book):
    return {number: row[1:] for number, row in enumerate(book.read("Summary")) if row[1:]}


def test_the_released_workbook_gains_them_by_an_upgrade():
    old = released()
    book = upgraded(old)
    assert read_inputs(book).case == read_inputs(old).case
    assert beside_the_row_marks(book) == beside_the_row_marks(old)
    assert "Tolls" in book.tabs and book.read("Freight rates")[3][8:10] == [
        "Account manager",
        "Rebate\n($/TEU)",
    ]
    workbook = loaded(book)
    assert (
        workbook["Ports"].sheet_properties.outlinePr.summaryRight is False and "+" in book.read("Ports")[1][0]
    )
    assert any(column.hidden for column in workbook["Ports"].column_dimensions.values())
    row = input_cell(book, "Settings", "Tide share")[1]
    assert workbook["Settings"].row_dimensions[row].hidden and book.read("Settings")[row - 1][1] == 0.25
    book.write([Block("Settings", row, 2, [[0.5]])])
    assert read_inputs(book).case.settings.tide_share == 0.5
