"""Workbooks that are no longer as the template made them."""

import io
from collections import Counter

import openpyxl
import pytest

from jcap_model import Finding, InputError
from jcap_xl import results
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import schema
from jcap_xl.inputs.workbook_format import format_blocks
from jcap_xl.results import layout
from tests.jcap_xl.results.books import banner, figure, new_book, paper_plan, small_plan, solved_book, table

# openpyxl does not know solid data bars.
pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

INPUTS = [sheet.sheet for sheet in schema.INPUT_SHEETS]


def edited(book, edit):
    workbook = openpyxl.load_workbook(io.BytesIO(book.to_bytes()), keep_vba=True)
    edit(workbook)
    file = io.BytesIO()
    workbook.save(file)
    return FileBook(file.getvalue())


def own_sheet(name):
    def edit(workbook):
        del workbook[name]
        workbook.create_sheet(name.upper())["C5"] = "my own work"

    return edit


def test_solving_touches_no_input_and_no_sheet_of_the_analysts():
    book = edited(solved_book(), lambda workbook: workbook.create_sheet("Mine").append(["note", 7]))
    book.write(format_blocks(book))  # openpyxl dropped this formula's value, which a solve puts back.
    before = {sheet: book.read(sheet) for sheet in [*INPUTS, "Mine"]}
    results.write_plan(book, paper_plan())
    results.write_findings(book, [])
    results.clear_results(book)
    assert {sheet: book.read(sheet) for sheet in before} == before


def test_a_workbook_of_input_sheets_alone_gets_readable_results():
    def keep_inputs(workbook):
        for name in set(workbook.sheetnames) - set(INPUTS):
            del workbook[name]
        workbook.defined_names.clear()

    book = edited(new_book(), keep_inputs)
    results.check_writable(book)
    results.write_plan(book, paper_plan())
    results.write_status(book, "Solved.")
    assert figure(book, "Profit") == pytest.approx(paper_plan().profit)
    assert banner(book, "Lanes").startswith("Up to date.")
    assert len(table(book, "Lanes", layout.LANE_RESULTS)) == 12
    hidden = {sheet.sheet for sheet in schema.INPUT_SHEETS if sheet.since > 1}
    shown = {
        s.title for s in openpyxl.load_workbook(io.BytesIO(book.to_bytes())) if s.sheet_state == "visible"
    }
    assert shown == {*INPUTS, *(sheet.name for sheet in layout.PLAN_SHEETS)} - hidden
    results.clear_results(book)
    assert figure(book, "Profit") is None


@pytest.mark.parametrize("name", ["Capacity", layout.STATE, layout.SNAPSHOT])
def test_a_deleted_sheet_comes_back(name):
    book = edited(solved_book(), lambda workbook: workbook.remove(workbook[name]))
    results.write_plan(book, paper_plan())
    assert len(table(book, "Capacity", layout.LEGS)) == 8
    assert banner(book, "Capacity").startswith("Up to date.")


def test_the_analysts_own_summary_is_refused_before_anything_is_written():
    book = edited(solved_book(), own_sheet("Summary"))
    lanes = book.read("Lanes")
    for action in (results.check_writable, lambda book: results.write_plan(book, small_plan())):
        with pytest.raises(InputError, match=r"Sheet SUMMARY: .* Rename it"):
            action(book)
    assert book.read("Lanes") == lanes
    results.clear_results(book)
    assert book.read("SUMMARY")[4] == [None, None, "my own work"]


@pytest.mark.parametrize("name", ["Prices", "Start", "Checks"])
def test_an_own_sheet_that_solve_can_do_without_is_left_alone(name):
    book = edited(new_book(), own_sheet(name))
    before = book.read(name)
    results.check_writable(book)
    results.write_plan(
        book, paper_plan(), warnings=[Finding(place="P", cause="C", cure="D", is_warning=True)]
    )
    results.write_status(book, "Solved.")
    assert book.read(name) == before
    with pytest.raises(InputError, match="Rename it"):
        results.check_writable(book, name)


def test_every_protected_result_sheet_is_named_and_protected_inputs_are_fine():
    def protect(workbook):
        for name in ("Ports", "Lanes", "Empties"):
            workbook[name].protection.sheet = True

    with pytest.raises(InputError, match="Unprotect") as caught:
        results.check_writable(edited(new_book(), protect))
    assert [finding.sheet for finding in caught.value.findings] == ["Lanes", "Empties"]


def test_the_number_of_calls_and_blocks_does_not_depend_on_the_case():
    class Counting:
        def __init__(self, book):
            self.book, self.calls = book, Counter()

        def __getattr__(self, name):
            method = getattr(self.book, name)

            def call(*arguments):
                self.calls[name] += len(arguments[0]) if name == "write" else 1
                return method(*arguments)

            return call

    books = [Counting(new_book(plan.case)) for plan in (paper_plan(), small_plan())]
    for book, plan in zip(books, (paper_plan(), small_plan()), strict=True):
        results.write_plan(book, plan)
    assert books[0].calls == books[1].calls
    assert books[0].calls["write"] < 50
