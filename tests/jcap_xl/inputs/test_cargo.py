"""The Cargo and Box types sheets."""

import math
from dataclasses import replace

import pytest

from jcap_model import InputError
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.inputs.cargo import CASE
from tests.jcap_xl.inputs.sheets import Sheets
from tests.jcap_xl.inputs.test_partners import format_number
from tests.jcap_xl.template.upgrading import released
from tests.jcap_xl.workbooks import workbook_of


def lanes(sheets):
    return sheets.inputs().case.lanes


def history(sheets, *rows):
    for row, (week, monday, box_type, customer) in enumerate(rows, 5):
        cells = {
            "Origin": "SHA",
            "Destination": "HKG",
            "Week": week,
            "Box type": box_type,
            "Customer": customer,
        }
        for label, value in (cells | {"Mon": monday, "Tue": 1, "Wed": 1, "Thu": 1, "Fri": 1}).items():
            sheets.set("Spot history", row, sheets.heading("Spot history", label)[1], value)


def test_an_even_week_is_written_as_three_figures_and_no_shares():
    row = Sheets(CASE).read("Cargo")[4]
    assert row[:4] == ["SHA", "HKG", "40HC", None]
    assert [cell for cell in row[4:] if cell is not None] == pytest.approx([7, 400, 100, 30, 500, 12])


@pytest.mark.parametrize("shares", [(1, 3), ("25%", "75 %"), (0.25, 0.75)])
def test_weekday_shares_spread_the_week_and_keep_its_deviation(shares):
    sheets = Sheets(CASE)
    for label, share in zip(("Tue share", "Sun share"), shares, strict=True):
        sheets.put("Cargo", label, share)
    lane = lanes(sheets)[0]
    assert (lane.contract, lane.spot_mean) == ((0, 2, 0, 0, 0, 0, 5), (0, 25, 0, 0, 0, 0, 75))
    assert (lane.spot_sd[1], math.hypot(*lane.spot_sd)) == pytest.approx((15, 30))


def test_a_blank_basis_is_by_week_only_with_rows_on_cargo():
    for case, basis in ((CASE, "week"), (paper_case(), "day")):
        sheets = Sheets(case)
        sheets.put("Settings", "Confidence basis", None)
        assert sheets.inputs().case.settings.confidence_basis == basis


@pytest.mark.parametrize(
    ("label", "heading", "key", "expected"),
    [
        ("Spot rate", "Spot rate ($/box)", "spot_rate", [250, 500]),
        ("Contract rate", "Contract rate per container", "contract_rate", [200, 400]),
        ("Spot rate", "Spot rate ($/FFE)", "spot_rate", [250, 250]),
        ("Weight", "Weight (tonnes per box)", "tonnes_per_teu", [6, 12]),
        ("Contract volume", "Contract volume (boxes)", "contract", [14, 7]),
        ("Contract volume", "Contract volume (TEU)", "contract", [7, 7]),
    ],
)
def test_a_heading_may_say_that_figures_are_for_a_box(label, heading, key, expected):
    sheets = Sheets(CASE)
    sheets.head("Cargo", label, heading)
    values = [getattr(lane, key) for lane in lanes(sheets)[:2]]
    assert [sum(each) if key == "contract" else each for each in values] == expected


def test_a_lease_may_be_for_a_box_and_a_deviation_a_share_of_boxes():
    sheets = Sheets(CASE)
    sheets.head("Box types", "Lease cost", "Lease cost ($/box)")
    sheets.head("Cargo", "Spot volume", "Spot volume (boxes)")
    sheets.put("Cargo", "Spot SD", "10%")
    case = sheets.inputs().case
    assert (case.box_types[1].lease_cost, math.hypot(*case.lanes[0].spot_sd)) == pytest.approx((150, 20))


@pytest.mark.parametrize(
    ("label", "heading", "words"),
    [
        ("Spot SD", "Spot SD (TEU/day)", "5 such days or 7"),
        ("Spot rate", "Spot rate ($/45ft)", "cannot convert"),
        ("Contract volume", "Contracted", "no column headed Contract volume"),
    ],
)
def test_a_doubtful_heading_is_a_fault(label, heading, words):
    sheets = Sheets(CASE)
    place = sheets.head("Cargo", label, heading)
    assert any(fault.startswith(place) and words in fault for fault in sheets.faults()), sheets.faults()


@pytest.mark.parametrize(
    ("sheet", "label", "record", "typed", "words"),
    [
        ("Cargo", "Box type", 0, "40HQ", "Box types sheet"),
        ("Cargo", "Weight", 0, 12_000, "not kilograms"),
        ("Cargo", "Customer", 2, None, ""),
        ("Cargo", "Contract volume", 0, -7, "0 or more"),
        ("Cargo", "Contract volume", 0, 2.5, "whole"),
        ("Cargo", "Spot SD", 0, "lots", "not a number"),
        ("Cargo", "Spot rate", 0, None, "missing"),
        ("Cargo", "Mon share", 0, -1, "0 or more"),
        ("Cargo", "Mon share", 0, 0, "all 0"),
        ("Cargo", "Mon share", 0, "60%", "add up to 60%"),
        ("Box types", "TEU a box", 1, 40, "at most 3"),
    ],
)
def test_a_fault_names_its_cell(sheet, label, record, typed, words):
    sheets = Sheets(replace(CASE, lanes=(*CASE.lanes[:2], replace(CASE.lanes[2], box_type=None))))
    place = sheets.put(sheet, label, typed, record)
    (fault,) = sheets.faults()
    assert fault.startswith(place) and words in fault


def test_a_missing_weight_names_its_cell():
    sheets = Sheets(CASE)
    sheets.put("Ship types", "Deadweight", 20_000)
    place = sheets.put("Cargo", "Weight", None, 1)
    assert sheets.faults()[0].startswith(place)


def test_a_row_given_twice_is_a_fault():
    sheets = Sheets(CASE)
    sheets.put("Cargo", "Box type", "20dc")
    assert "SHA → HKG (20DC) is in both row 5 and row 6" in sheets.faults()[0]


def test_a_lane_in_both_places_is_a_fault_and_in_either_is_read():
    sheets = Sheets(CASE)
    for column, cell in enumerate(["SHA", "HKG", 500], 1):
        sheets.set("Freight rates", 5, column, cell)
    (fault,) = sheets.faults()
    assert fault.startswith("Freight rates!A5") and "also on Cargo, in row 5" in fault
    sheets.set("Freight rates", 5, 1, "HKG"), sheets.set("Freight rates", 5, 2, "SHA")
    assert len(lanes(sheets)) == 4


def test_spot_history_names_its_row():
    sheets = Sheets(CASE)
    history(sheets, ("W1", 5, "40HC", None), ("W1", 7, "20DC", "ACME"), ("W2", 6, "40HC", None))
    assert [lane.spot_history and lane.spot_history[0] for lane in lanes(sheets)] == [(5, 6), None, (7,)]
    for kind in ((None, None), ("40HC", "Acme")):
        history(sheets, ("W1", 5, *kind))
        (fault,) = sheets.faults()
        assert fault.startswith("Spot history!A5") and "Cargo has no row" in fault


def test_without_rows_on_cargo_a_customer_column_of_the_history_is_the_analysts():
    sheets = Sheets()
    history(sheets, ("W1", 5, None, "Acme"), ("W1", 7, None, "Zenith"), ("W2", 6, None, None))
    assert [lane.spot_history[0] for lane in lanes(sheets) if lane.spot_history] == [(12, 6)]


def test_a_customer_that_no_cell_can_hold_is_refused():
    with pytest.raises(InputError, match="dash means no customer"):
        Sheets(replace(CASE, lanes=(replace(CASE.lanes[0], customer="-"),)))


def test_a_workbook_with_cargo_has_format_2():
    book = FileBook(workbook_of(CASE))
    assert (format_number(book), book.tabs["Cargo"].get("state")) == (2, None)


def test_an_upgrade_leaves_the_analysts_own_cargo_sheet_and_columns():
    old, own = released(), [["Origin", "Destination", "Contract volume"], ["SHA", "HKG", 5.0]]
    for name in ("Cargo", "Box types"):
        old.add_sheet(name)
        old.write([Block(name, 1, 1, own)])
    old.write([Block("Ship types", 4, 9, [["Deadweight"], [30_000]])])
    with pytest.raises(InputError, match="may be your own"):
        read_inputs(old)
    old.write([Block("Ship types", 4, 9, [["Deadweight (mine)"]])])
    book = upgraded(old)
    assert read_inputs(old).case == read_inputs(book).case == paper_case()
    assert book.read("Cargo") == book.read("Box types") == own
    assert (format_number(book), book.tabs["JCAP Cargo"].get("state")) == (1, "hidden")
