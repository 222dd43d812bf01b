"""No cure for a missing column, and none for a pasted file, leads to a misread."""

import re

import pytest

from tests.jcap_xl.inputs.sheets import Sheets

RATES, CONTRACT = "Freight rates", "Contract demand"


@pytest.mark.parametrize(
    ("sheet", "label", "scale", "heading"),
    [
        ("Calls", "Dwell days", 24, "Port stay (hours)"),
        ("Calls", "Dwell days", 24, "Berth hrs"),
        (RATES, "Spot rate", 2, "Market price per FFE"),
        ("Ship types", "Daily cost", 0.001, "Hire k$"),
    ],
)
def test_following_the_cure_keeps_the_unit(sheet, label, scale, heading):
    sheets = Sheets()
    sheets.restate(sheet, label, scale)
    sheets.head(sheet, label, heading)
    (fault,) = sheets.faults()
    sheets.head(sheet, heading, re.search("type (.*) here", fault)[1])
    assert sheets.inputs().case == sheets.case


@pytest.mark.parametrize(
    ("sheet", "label", "heading"),
    [
        ("Calls", "Sailing days", "Arrival day"),
        ("Calls", "Sailing days", "Cumulative days"),
        ("Calls", "Sailing days", "Leg (nm)"),
        ("Spot demand", "Mon SD", "Mon variance"),
        (RATES, "Spot rate", "Revenue"),
    ],
)
def test_another_measure_is_not_to_be_renamed(sheet, label, heading):
    sheets = Sheets()
    sheets.head(sheet, label, heading)
    (fault,) = sheets.faults()
    assert "is another measure" in fault and "type" not in fault


def test_renaming_a_sheet_or_its_values_keeps_the_unit():
    sheets = Sheets()
    sheets["Freight rates (FFE)"] = sheets.pop(RATES)
    sheets.head("Costs", "Value", "Amount k$")
    renamed, headed = sheets.faults()
    assert 'state "FFE" in its headings' in renamed and "Type Value (k$)" in headed


@pytest.mark.parametrize(
    ("sheet", "rows", "words"),
    [
        (CONTRACT, ["Booking,POL,POD,Cargo ready,Qty,Size", "B1,SHA,HKG,x,2,40"], "bookings.*Import"),
        (CONTRACT, ["Origin,Destination,FFEPerWeek,Revenue_1", "SHA,HKG,9,800"], "weekly totals.*Import"),
        (CONTRACT, [",SHA,HKG,SIN", "SHA,,5,7", "HKG,3,,2"], "grid of weekly totals.*Import"),
        ("Calls", ["Service,Port,ETA day,ETD day", "Route 1,SHA,0,1"], "proforma.*Import"),
        ("Spot demand", ["Origin,Destination,Mean,SD", "SHA,HKG,9,2"], "no columns for the weekdays"),
        (RATES, ["Origin,Destination,20GP,40HC", "SHA,HKG,500,900"], "20 and 40 foot"),
        (CONTRACT, ["Origin;Destination;Mon;Tue;Wed;Thu;Fri", "SHA;HKG;1;2;3;4;5"], "separated text"),
    ],
)
def test_another_kind_of_table_gets_one_finding(sheet, rows, words):
    sheets = Sheets()
    sheets[sheet] = [[int(c) if c.isdigit() else c or None for c in row.split(",")] for row in rows]
    (fault,) = sheets.faults()
    assert fault.startswith(sheet) and re.search(words, fault)
