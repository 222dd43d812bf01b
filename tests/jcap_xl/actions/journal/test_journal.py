"""Undo, after whatever the analyst did in between, and after a write that failed."""

from datetime import datetime
from functools import cache
from itertools import count

import openpyxl
import pytest
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from jcap_model import InputError
from jcap_xl.actions import journal
from jcap_xl.actions.adopting import undo_adoption
from jcap_xl.actions.adopting_changes import adopt_changes
from jcap_xl.actions.importing import import_files, undo_import
from jcap_xl.books.book import Block, Formula
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import schema
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results.storage.stored_plans import read_note
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.actions.test_importing import BOOKINGS
from tests.jcap_xl.improvements import CASE, improved_book
from tests.jcap_xl.template.upgrading import RELEASED

RATES = "Freight rates"
PROFORMA = "Service,Port,ETA,ETD\nMain,A,2026-03-02,2026-03-03\nMain,D,2026-03-05,2026-03-06\n"
LANES = [
    ["Freight rates"],
    ["Origin", "Destination", "Contract rate", "Spot rate", "Notes"],
    ["A", "B", Formula("=D3*2", 20.0), 10.0, "first"],
    ["A", "C", Formula("=Mine!$A$1", 7.0), 11.0],
    ["B", "C", 30.0, 12.0, "last"],
]


@cache
def bare():
    book = FileBook(improved_book().to_bytes())
    book.write([Block(RATES, 1, 1, LANES, 30, clear_below=True)])
    book.add_sheet("Mine")
    book.write([Block("Mine", 1, 1, [[7.0]])])
    return book.to_bytes()


@pytest.fixture
def book():
    """Two lanes have new rates, and the third has made way for another."""
    book = FileBook(bare())
    draft = journal.PendingEdits(book)
    for row, column, value in ((3, 3, 1.0), (4, 3, 2.0), (5, 2, "D"), (5, 3, 3.0)):
        draft.put(RATES, row, column, value)
    with journal.recording(draft, "test"):
        return book


def undo(book):
    with journal.undoing(book, journal.last_entry(book, "test")) as told:
        return told


def rewrite(book, change, sheet=RATES):
    book.write([Block(sheet, 1, 1, change(book.read(sheet)), 40, clear_below=True)])


def inputs(book):
    names = [sheet.sheet for sheet in schema.INPUT_SHEETS if sheet.sheet in book.tabs]
    return {name: (book.read(name), book.formulas(name)) for name in names}


def test_values_and_formulas_come_back(book):
    assert undo(book) == "Put back the earlier cells of Freight rates."
    assert inputs(book) == inputs(FileBook(bare())) and not journal.last_entry(book, "test")


def test_it_follows_sorted_rows_and_inserted_ones(book):
    rewrite(book, lambda rows: [["A title"], *rows[:2], rows[4], ["C", "A", 5.0], rows[3], rows[2]])
    undo(book)
    assert [row[:3] for row in book.read(RATES)[3:]] == [
        ["B", "C", 30],
        ["C", "A", 5],
        ["A", "C", 7],
        ["A", "B", 20],
    ]
    assert book.formulas(RATES) == {(6, 3): "=Mine!$A$1", (7, 3): "=D7*2"}


def test_it_follows_an_inserted_column(book):
    rewrite(book, lambda rows: [rows[0], *([*row[:2], "Mine", *row[2:]] for row in rows[1:])])
    undo(book)
    assert book.read(RATES)[4] == ["B", "C", "Mine", 30, 12, "last"]
    assert book.formulas(RATES) == {(3, 4): "=E3*2", (4, 4): "=Mine!$A$1"}


def test_a_formula_never_comes_back_pointing_at_something_else(book):
    rewrite(book, lambda rows: [[99.0], *rows], "Mine")
    assert "came back as values, as the cells they used have changed: Freight rates!C4 (=Mine!$A$1)" in undo(
        book
    )
    assert book.formulas(RATES) == {(3, 3): "=D3*2"} and book.read(RATES)[3][2] == 7


def test_a_retyped_cell_and_a_deleted_row_stay_and_are_named(book):
    rewrite(book, lambda rows: [*rows[:2], ["A", "C", 9.0, 11.0]])
    assert "since: the deleted row of A, B on Freight rates and Freight rates!C3." in undo(book)
    assert book.read(RATES)[2:] == [["A", "C", 9, 11], ["B", "C", 30, 12, "last"]]


@pytest.mark.parametrize(
    ("row", "column", "typed", "why"),
    [
        (5, 3, 4.0, "C5: It has been edited since.*Type 3 there"),
        (5, 4, 4.0, "D5: It has been edited since.*Type 12 there"),
        (5, 1, "C", "row of B, D is gone or renamed"),
        (2, 3, "Contract rate ($/FFE)", "column headed .Contract rate. is gone"),
    ],
)
def test_an_undo_that_cannot_be_made_changes_nothing_and_can_be_made_later(book, row, column, typed, why):
    written = book.read(RATES)[row - 1][column - 1]
    book.write([Block(RATES, row, column, [[typed]])])
    before = book.to_bytes()
    with pytest.raises(InputError, match=why):
        undo(book)
    assert book.to_bytes() == before
    book.write([Block(RATES, row, column, [[written]])])
    undo(book)
    assert inputs(book) == inputs(FileBook(bare()))


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_a_date_comes_back_as_a_date(tmp_path, epoch):
    workbook, date = openpyxl.Workbook(), datetime(2026, 3, 2, 12)
    workbook.epoch, workbook.active["A1"] = epoch, date
    workbook.save(tmp_path / "a.xlsx")
    draft = journal.PendingEdits(book := FileBook.open(tmp_path / "a.xlsx"))
    draft.put("Sheet", 1, 1, "gone")
    with journal.recording(draft, "test"):
        assert book.read("Sheet") == [["gone"]]
    undo(book)
    assert book.read("Sheet") == [[date]]


class Failing:
    """As Excel does, it takes one block at a time. It fails at the `nth` on an input sheet."""

    def __init__(self, book, nth, for_good):
        self._book, self._left, self._for_good = book, nth, for_good

    def __getattr__(self, name):
        return getattr(self._book, name)

    def write(self, blocks):
        for block in blocks:
            self._left -= block.sheet == RATES
            if self._left == 0 or (self._for_good and self._left < 0):
                self._left = -1
                raise RuntimeError("Excel is busy")
            self._book.write([block])


@pytest.mark.parametrize("for_good", [False, True])
def test_a_write_that_fails_at_any_point_is_put_back_at_once_or_by_undo(for_good):
    book = FileBook(bare())
    before = inputs(book)
    for nth in count(1):
        draft = journal.PendingEdits(Failing(book, nth, for_good))
        for row, column, value in ((3, 3, 1.0), (5, 1, "C"), (5, 2, "D"), (6, 1, "D"), (6, 2, "A")):
            draft.put(RATES, row, column, value)
        try:
            with journal.recording(draft, "test"):
                break
        except (RuntimeError, InputError) as error:
            assert ("Click Undo" in str(error)) == for_good
        if for_good:
            undo(book)
        assert inputs(book) == before and not read_note(book, "journal")
    assert nth == 6


def test_an_undo_that_fails_half_way_can_be_run_again(book):
    with pytest.raises(InputError, match="part of the way"):
        undo(Failing(book, 4, for_good=True))
    undo(book)
    assert inputs(book) == inputs(FileBook(bare()))


def test_adopt_then_import_are_undone_the_latest_first(tmp_path):
    book = improved_book()
    before = inputs(book)
    adopt_changes(book, "all")
    (tmp_path / "p.csv").write_text(PROFORMA)
    import_files(book, [tmp_path / "p.csv"])
    imported = book.to_bytes()
    with pytest.raises(InputError, match="Undo the import first"):
        undo_adoption(book)
    assert book.to_bytes() == imported
    undo_import(book)
    undo_adoption(book)
    assert inputs(book) == before


def test_undo_after_an_upgrade_keeps_the_new_columns(tmp_path):
    book = FileBook.open(RELEASED)
    expected = upgraded(book)
    (tmp_path / "b.csv").write_text(BOOKINGS)
    import_files(book, [tmp_path / "b.csv"])
    book = upgraded(book)
    headings = {name: rows[3] for name, (rows, _) in inputs(book).items()}
    undo_import(book)
    assert {name: rows[3] for name, (rows, _) in inputs(book).items()} == headings
    assert read_inputs(book).case == read_inputs(expected).case
    assert book.formulas(RATES) == {(5, 3): "=D5*1.25"}


def test_calls_that_went_by_their_order_get_it_back_after_a_sort():
    book = improved_book()
    book.write([Block("Calls", 5, 1, [["Main", None], [None, None], [None, None]])])
    adopt_changes(book, "1 4")
    rewrite(book, lambda rows: [*rows[:4], *rows[:3:-1]], "Calls")
    undo_adoption(book)
    assert read_inputs(book).case == CASE


def test_a_call_added_to_a_service_that_would_go_stops_the_undo():
    book = improved_book()
    adopt_changes(book, "1-3")
    calls = book.read("Calls")
    book.write([Block("Calls", len(calls) + 1, 1, [["=1+1", 3, "A", 1]])])
    before = inputs(book)
    with pytest.raises(InputError, match="would leave a fault"):
        undo_adoption(book)
    assert inputs(book) == before
