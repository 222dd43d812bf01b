"""The three kinds of undo record that release 44546e8 left in workbooks."""

from pathlib import Path

import pytest

from jcap_model import InputError
from jcap_xl.actions.adopting import undo_adoption
from jcap_xl.actions.importing import undo_import
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.improvements import CASE

HERE = Path(__file__).parent


def test_a_set_up_and_two_adoptions_of_changes_are_undone_in_turn():
    book = FileBook.open(HERE / "adopted.xlsx")
    assert "cells of Services." in undo_adoption(book)
    undo_adoption(book)
    assert [call.port for call in read_inputs(book).case.services[0].calls] == [*"ABCD"]
    undo_adoption(book)
    assert read_inputs(book).case == CASE
    assert book.formulas("Calls") == {(6, 4): "=2/2"} and book.read("Calls")[5][2::3] == ["B", "Agent at B"]
    with pytest.raises(InputError, match="nothing to undo"):
        undo_adoption(book)


def test_a_record_that_no_longer_fits_is_refused_and_kept():
    book = FileBook.open(HERE / "adopted.xlsx")
    services = book.read("Services")
    book.write([Block("Services", 5, 1, [["Other name"]] * 3)])
    with pytest.raises(InputError, match="nothing was undone"):
        undo_adoption(book)
    book.write([Block("Services", 1, 1, services)])
    assert "cells of Services." in undo_adoption(book)


def test_an_import_is_undone_after_an_upgrade_and_comes_back():
    book = upgraded(FileBook.open(HERE / "imported.xlsm"))
    sheets = ("Ports", "Freight rates", "Spot demand")
    imported = [book.read(sheet) for sheet in sheets]
    undo_import(book)
    assert read_inputs(book).case == paper_case()
    assert [book.read(sheet)[3] for sheet in sheets] == [rows[3] for rows in imported]
    undo_import(book)
    assert [book.read(sheet) for sheet in sheets] == imported
