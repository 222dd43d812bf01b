"""Numbers that JCAP does not read are named, until the analyst marks them as their own."""

from datetime import datetime

import pytest

from jcap_xl import results
from jcap_xl.books.book import Block
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs.sheets import Sheets
from tests.stand_ins.cells import text_of


def add_setting(sheets, sheet, label, value):
    row = len(sheets[sheet]) + 1
    sheets.set(sheet, row, 1, label)
    sheets.set(sheet, row, 2, value)


def with_own_numbers(mark=""):
    sheets = Sheets()
    sheets.add_column("Ship types", f"Lightship (t){mark}", 42_000, 55_000)
    sheets.add_column("Ship types", f"Cranes{mark}", 0)
    sheets.add_column("Services", f"Our share{mark}", "n/a", "50%")
    sheets.add_column("Costs", f"Value (2025){mark}", 85)
    add_setting(sheets, "Settings", f"Headcount{mark}", "$1,200")
    return sheets


def test_all_are_named_on_one_line_that_says_how_to_mark_them():
    sheets = with_own_numbers()
    sheets.head("Costs", "Value (2025)", "Last year")
    (warning,) = sheets.warnings()
    assert warning.endswith(
        'JCAP does not read "Last year" on Costs; "Our share" on Services; "Headcount" on Settings; '
        '"Lightship (t)", "Cranes" on Ship types. To mark one as your own, add (mine) to its name.'
    )


@pytest.mark.parametrize("mark", [" (mine)", "\n[Mine]", "\uff08mine\uff09"])
def test_those_marked_as_the_analysts_own_are_not(mark):
    assert with_own_numbers(mark).warnings() == []


@pytest.mark.parametrize(
    ("heading", "value", "words"),
    [
        (None, 7, "the numbers with no name at"),
        ("Draught", 12, '"Draught" (is it Ship draft?)'),
        ("Owner", "Danaos 2", None),
        ("Built", datetime(2019, 5, 1), None),
        ("Comments", 7, None),
        ("Capacity (mine)", 7, None),
        ("Ship drafts (mine)", 7, None),
    ],
)
def test_what_counts_as_a_column_of_numbers(heading, value, words):
    sheets = Sheets()
    sheets.add_column("Ship types", heading, value)
    assert [words in warning for warning in sheets.warnings()] == [True] * bool(words)


def test_summary_and_checks_both_name_them(book):
    plan = results.stored_plan(book)
    book.write([Block("Ship types", 4, 30, [["Lightship"], [42_000]])])
    results.write_plan(book, plan, warnings=read_inputs(book).warnings)
    for sheet in ("Summary", "Checks"):
        assert 'not read "Lightship" on Ship types. To mark one' in text_of(book.read(sheet))
