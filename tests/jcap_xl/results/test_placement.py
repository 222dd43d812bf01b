"""Result sheets with rows or columns inserted, deleted or hidden."""

from datetime import datetime

import pytest

from jcap_model import InputError
from jcap_xl import actions, results
from jcap_xl.books.book import by_row_column
from jcap_xl.books.disk import FileBook
from jcap_xl.results import layout
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.results.analyses import paper_sweep
from tests.jcap_xl.results.books import solved_book
from tests.jcap_xl.results.test_copied_sheets import RELEASED
from tests.jcap_xl.results.test_ownership import edited
from tests.jcap_xl.template.upgrading import loaded

pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

# Where two rows and a column go in.
INSERTED = {"Summary": (6, 3), "Lanes": (1, 1), "Capacity": (21, 9), "Allocation": (3, 5), "Start": (5, 2)}


def solved_again(book):
    results.write_plan(book, paper_sweep().plans[0.95], time=datetime(2026, 1, 1))
    results.write_status(book, "Done.")
    return book


def test_results_follow_their_formats_past_inserted_rows_and_columns():
    def insert(workbook):
        for name, (row, column) in INSERTED.items():
            workbook[name].insert_rows(row, 2)
            workbook[name].insert_cols(column)
        workbook["Summary"].insert_rows(40)
        workbook["Summary"]["B40"] = 20_147_583

    plain, book = solved_again(solved_book()), edited(solved_book(), insert)
    for _ in range(2):
        solved_again(book)
        for name, (top, left) in INSERTED.items():
            moved = {
                (row + 2 * (row >= top) + (name == "Summary" and row >= 38), column + (column >= left)): cell
                for (row, column), cell in by_row_column(plain.read(name)).items()
            }
            assert by_row_column(book.read(name)) == moved, name
    with pytest.raises(InputError, match="inserted"):
        upgraded(book)


def test_a_summary_of_the_first_release_is_followed_by_its_labels():
    book = solved_again(edited(FileBook.open(RELEASED), lambda workbook: workbook["Summary"].insert_rows(15)))
    summary, profit = loaded(book)["Summary"], paper_sweep().plans[0.95].profit
    assert (summary["B21"].value, summary["C21"].value) == ("Profit", pytest.approx(profit))
    assert summary["C21"].font.b and summary["B15"].value is None


def test_deleted_rows_are_refused_unless_they_held_only_a_tables_results():
    def delete(workbook):
        workbook["Summary"].delete_rows(14)
        workbook["Lanes"].delete_rows(8, 3)
        workbook["Schedule"]["B6"] = "Loop"

    with pytest.raises(InputError, match="Delete or rename the sheet") as caught:
        results.check_writable(edited(solved_book(), delete))
    assert [finding.sheet for finding in caught.value.findings] == ["Summary"]


def test_no_row_of_the_next_results_is_hidden():
    def hide(workbook):
        workbook["Allocation"].row_dimensions.group(8, 12, hidden=True)
        workbook["Lanes"].row_dimensions[9].height = 0
        workbook["Ports"].row_dimensions[6].hidden = True

    workbook = loaded(solved_again(edited(solved_book(), hide)))
    for name in (*(sheet.name for sheet in layout.PLAN_SHEETS), "Ports"):
        rows = workbook[name].row_dimensions.items()
        assert [at for at, row in rows if row.hidden or row.height == 0] == [6] * (name == "Ports")


def test_in_excel(excel):
    lanes = excel.sheet("Lanes")
    lanes.Range("A4").EntireRow.Insert()
    lanes.Range("B8").Value = "old"
    lanes.Range("A8").EntireRow.Hidden = True
    assert actions.solve(excel.live).write_error is None
    assert [lanes.Cells(row, 2).Value for row in range(6, 10)] == ["All lanes", "Origin", "0123", None]
    assert not lanes.Range("A8").EntireRow.Hidden
