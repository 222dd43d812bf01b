"""Text beside the data is passed over only if it cannot change the meaning."""

import pytest

from tests.jcap_xl.inputs.sheets import Sheets

RATES, CONTRACT = "Freight rates", "Contract demand"


@pytest.mark.parametrize(
    ("sheet", "note"),
    [
        (CONTRACT, "ask Maria in two weeks"),
        (CONTRACT, "200 boxes were rolled last month"),
        (RATES, "agreed per TEU, 5% up on 2025"),
        ("Calls", "12 hours at anchor"),
        ("Ports", "MT"),
    ],
)
def test_an_everyday_note_is_passed_over(sheet, note):
    sheets = Sheets()
    sheets.put(sheet, "Notes", note)
    assert sheets.warnings() == []


@pytest.mark.parametrize(
    ("sheet", "note", "words"),
    [
        (RATES, "Maria quotes this one per 40ft", "may state the unit"),
        (RATES, "cancelled", "but it was read"),
        (CONTRACT, "per month", "not applied"),
        (CONTRACT, "both directions", "one direction"),
        ("Spot demand", "SD is the variance", "standard deviation"),
        ("Services", "fortnightly", "weekly"),
    ],
)
def test_a_note_that_could_change_the_meaning_gets_a_warning(sheet, note, words):
    sheets = Sheets()
    place = sheets.put(sheet, "Notes", note)
    (warning,) = sheets.warnings()
    assert warning.startswith(place) and words in warning


@pytest.mark.parametrize(
    ("row", "column", "text"),
    [
        (1, 1, "All rates are per 40ft box, as agreed"),
        (20, 1, "* in thousands"),
        (6, 8, "FFE"),
        (6, 12, "EUR"),
    ],
)
def test_text_that_plainly_states_another_unit_is_never_outvoted(row, column, text):
    sheets = Sheets()
    place = sheets.set(RATES, row, column, text)
    assert [fault.partition(":")[0] for fault in sheets.faults()] == [place]


def test_words_added_to_the_templates_help_count():
    sheets = Sheets()
    place = sheets.set(RATES, 2, 1, f"{sheets.at(RATES, 2, 1)} Amounts are in local currency.")
    (warning,) = sheets.warnings()
    assert warning.startswith(place) and "one currency" in warning


@pytest.mark.parametrize(
    ("heading", "value", "is_of_sizes"),
    [("Type", 40, True), ("Type (mine)", 40, False), ("Business unit", "EUR", False)],
)
def test_a_column_that_may_give_each_rows_box_size(heading, value, is_of_sizes):
    sheets = Sheets()
    place = sheets.add_column(RATES, heading, value, value)
    assert any(w.startswith(place) and "box sizes" in w for w in sheets.warnings()) == is_of_sizes


@pytest.mark.parametrize(("sheet", "row"), [("Spot history", ["w1", 5]), ("Distances", [800])])
def test_an_optional_sheet_under_another_name(sheet, row):
    sheets = Sheets()
    sheets["Export 2026"] = [*sheets.pop(sheet), ["SHA", "HKG", *row]]
    (warning,) = sheets.warnings()
    assert f'"Export 2026" looks like {sheet}, and is not read' in warning
