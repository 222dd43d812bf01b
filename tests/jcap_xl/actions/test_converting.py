import pytest

from jcap_model import InputError
from jcap_xl.actions.converting import convert_to_cargo, undo_conversion
from jcap_xl.books.book import Block, Formula
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs.test_partners import format_number
from tests.jcap_xl.template.upgrading import released

SHEETS = ("Contract demand", "Spot demand", "Freight rates", "Cargo")


def cells(book):
    return [(book.read(sheet), book.formulas(sheet)) for sheet in SHEETS]


def test_it_says_first_what_is_lost_keeps_the_case_and_can_be_undone(shipped):
    book, told = FileBook.open(shipped), []
    rate = book.read("Freight rates")[4][2]
    book.write([Block("Freight rates", 5, 3, [[Formula(f"={rate}*1", rate)]])])
    book.write([Block("Contract demand", 5, 10, [["Ask Li"]])])
    before = cells(book)
    assert convert_to_cargo(book, told.append) == "" and cells(book) == before
    assert "Freight rates: formulas become values, in C5." in told[0] and "in J5, under" in told[0]

    assert "Confidence basis on Settings is day" in convert_to_cargo(book, bool)
    assert (read_inputs(book).case, format_number(book)) == (paper_case(), 2)
    assert [len(book.read(sheet)) for sheet in SHEETS] == [4, 4, 4, 4 + len(paper_case().lanes)]
    with pytest.raises(InputError, match="nothing to convert"):
        convert_to_cargo(book, bool)

    undo_conversion(book)
    assert (cells(book), format_number(book)) == (before, 1)


def test_headings_in_other_units_leave_the_workbook_as_it_was(shipped):
    book = FileBook.open(shipped)
    book.write([Block("Cargo", 4, 6, [["Contract rate ($/FFE)"]])])
    before = cells(book)
    with pytest.raises(InputError, match="nothing was changed"):
        convert_to_cargo(book, bool)
    assert cells(book) == before


def test_an_old_workbook_is_to_be_upgraded_first():
    with pytest.raises(InputError, match="jcap upgrade"):
        convert_to_cargo(released(), bool)


def test_the_buttons(excel):
    case = read_inputs(excel.live).case
    excel.click("JcapConvert")
    assert excel.messages[-1].startswith("Moved") and excel.sheet("Cargo").Visible == -1
    excel.click("JcapUndoConvert")
    assert len(excel.live.read("Cargo")) == 4 and read_inputs(excel.live).case == case
