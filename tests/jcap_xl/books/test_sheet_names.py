"""The analyst's own sheets, in a released workbook, under names that JCAP has since taken."""

import pytest

from jcap_xl import actions
from jcap_xl.books.book import Block
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results import layout
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.results.books import banner
from tests.jcap_xl.template.upgrading import loaded, released

OWN = {
    "map": [],  # As if it held only a picture.
    "Service profit": [["JCAP", "Summary of the weekly plan"]],
    "Import": [["Customs", 3.0]],
    "Set-ups": [["Mine"]],
    "Distances": [["From", "To", "Miles"], ["Here", "There", 12.0]],
    "Distance": [["Mine"]],
}


def with_own_sheets():
    book = released()
    for name, rows in OWN.items():
        book.add_sheet(name)
        book.write([Block(name, 1, 1, rows)])
    return book.copy()


@pytest.mark.parametrize("upgrade_first", [False, True])
def test_they_are_neither_read_nor_written(upgrade_first):
    book = with_own_sheets()
    book = upgraded(book) if upgrade_first else book
    (warning,) = (each for each in actions.solve(book).warnings if "Distance" in str(each))
    assert "is not read" in warning.cause and "JCAP Distances" in warning.cure
    assert banner(book, "JCAP Map") == banner(book, "JCAP Service profit") == banner(book, "Summary")
    book = upgraded(book)
    assert read_inputs(book).case == read_inputs(released()).case
    assert {name: book.read(name) for name in OWN} == OWN
    assert OwnSheets(book).spelling(layout.IMPORT.name) == "JCAP Import" and "JCAP Distances" in book.tabs
    links = {cell.hyperlink.location for row in loaded(book)["Start"] for cell in row if cell.hyperlink}
    assert "'JCAP Map'!A1" in links


def test_in_excel(excel):
    excel.app.DisplayAlerts = False
    excel.sheet("Map").Range("A1:B1").ClearContents()
    excel.click("JcapSolve")
    assert excel.messages == excel.links == [] and len(excel.copied) == 1
    assert excel.sheet("Map").Range("B1").Value is None
    assert excel.sheet("JCAP Map").Range("B3").Value.startswith("Up to date")
