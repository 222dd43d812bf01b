"""Workbooks for tests, and ways to look into them."""

from dataclasses import replace
from functools import cache
from pathlib import Path

from jcap_model import load_case, solve
from jcap_xl import results
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.report import Report
from jcap_xl.results import layout
from jcap_xl.results.pages import chart_data
from tests.jcap_xl.workbooks import workbook_of
from workbook.build import shipped_plan

CASES = Path(__file__).parents[2] / "cases"


@cache
def paper_plan():
    return shipped_plan()[0]


@cache
def small_plan():
    return solve(load_case(CASES / "small-3.json"))


@cache
def partners_plan(number=2):
    return solve(load_case(CASES / f"partners-{number}.json"))


def new_book(case=None):
    return FileBook(workbook_of(case or paper_plan().case))


def solved_book(plan=None):
    plan = plan or paper_plan()
    book = new_book(plan.case)
    results.write_plan(book, plan)
    return book


def replanned(plan, **changes):
    """The same decisions, for a case with these fields changed."""
    return replace(plan, case=replace(plan.case, **changes))


def setting_cell(book, key):
    contents = Contents(book, Report())
    return contents.settings.cell_of(key) or contents.costs.cell_of(key)


def cell(book, sheet, row, column):
    rows = book.read(sheet)
    cells = rows[row - 1] if row <= len(rows) else []
    return cells[column - 1] if column <= len(cells) else None


def banner(book, sheet):
    if sheet == layout.START:
        return cell(book, sheet, *layout.START_BANNER)
    return cell(book, sheet, layout.BANNER_ROW, layout.LEFT)


def figure(book, name):
    return cell(book, *layout.KEY_FIGURES[f"JCAP_{name}"])


def table(book, sheet, declared):
    """A result table's rows, as dicts by header."""
    span = slice(declared.column - 1, declared.last_column)
    headers, *rows = (
        (row + [None] * declared.last_column)[span] for row in book.read(sheet)[declared.row - 1 :]
    )
    return [dict(zip(headers, row, strict=True)) for row in rows if row[0] is not None]


def stacked(book, sheet, mark):
    """The rows of a stacked table that bear this mark, from their label on."""
    return [row[layout.STACK_LABEL_COLUMN - 1 :] for row in book.read(sheet) if row[:1] == [mark.value]]


def chart_points(book, data):
    rows = book.read(layout.CHART_DATA)[chart_data.HEADER_ROW :]
    span = slice(data.column - 1, data.column + len(data.series))
    return [cells for row in rows if (cells := (row + [None] * 50)[span])[0] is not None]


def words(book, sheet):
    return " ".join(value for row in book.read(sheet) for value in row if isinstance(value, str))


def set_setting(book, key, value):
    book.write([Block(*setting_cell(book, key), [[value]])])
