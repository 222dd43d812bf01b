"""Result sheets that were renamed or copied, today and in a workbook of the first release."""

from pathlib import Path

import pytest

from jcap_xl import actions, results
from jcap_xl.books.disk import FileBook
from jcap_xl.results.freshness.banners import COPIED
from tests.jcap_xl.results.analyses import paper_sweep
from tests.jcap_xl.results.books import banner, figure, paper_plan, solved_book
from tests.jcap_xl.results.test_ownership import edited
from tests.stand_ins.small_case import LARGE_SHIP_PROFIT

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

RELEASED = Path(__file__).parents[2] / "released" / "workbook.xlsm"


@pytest.mark.parametrize("source", [solved_book, lambda: FileBook.open(RELEASED)], ids=["today", "released"])
def test_a_copy_keeps_its_figures_and_says_that_they_are_old(source):
    def copy(workbook):
        workbook.copy_worksheet(workbook["Summary"]).title = "Board"
        workbook.copy_worksheet(workbook["Lanes"]).insert_rows(1, 2)
        workbook.create_sheet("Mine").append(["JCAP", "Lanes"])

    book = edited(source(), copy)
    board, mine = book.read("Board"), book.read("Mine")
    results.write_plan(book, results.stored_plan(book))
    assert banner(book, "Board") == book.read("Lanes Copy")[4][1] == COPIED
    assert (book.read("Board")[3:], book.read("Mine")) == (board[3:], mine)
    assert " Solved " in banner(book, "Summary") and COPIED not in banner(book, "Summary")


def test_a_renamed_sheet_stays_current_until_its_own_action_runs_again():
    book = solved_book()
    book.tabs["Summary"].set("name", "Board")
    book = FileBook(book.to_bytes())
    results.write_sweep(book, paper_sweep())
    stamp = banner(book, "Board").removeprefix("Up to date. Proven optimal.")
    results.write_plan(book, paper_plan())
    assert banner(book, "Board") == COPIED + stamp and stamp.startswith(" Solved")
    assert figure(book, "Profit") == pytest.approx(paper_plan().profit)


def test_in_excel(excel):
    excel.sheet("Summary").Name = "Board"
    actions.solve(excel.live)
    assert banner(excel.live, "Board").startswith(COPIED)
    assert excel.app.ActiveWorkbook.Names("JCAP_Profit").RefersToRange.Value == LARGE_SHIP_PROFIT
    assert excel.app.ActiveWorkbook.Names("JCAP_Profit").RefersTo == "=Summary!$C$20"
