"""The analyst's column or setting, under a heading that JCAP has taken since the workbook was made."""

import pytest

from jcap_model import InputError
from jcap_xl.books.book import Block
from jcap_xl.books.sheet_names import MANIFEST_SHEET, code
from jcap_xl.excel import udf_arguments
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.report import Report
from jcap_xl.template.manifest import todays_features
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.inputs.sheets import Sheets
from tests.jcap_xl.template.upgrading import released

ADDED = [(sheet, field) for sheet in schema.INPUT_SHEETS for field in sheet.fields if field.added]


def made_with(features):
    sheets = Sheets()
    sheets.has_only_inputs, sheets[MANIFEST_SHEET] = False, [["features", " ".join(features)]]
    return sheets


def old_with(heading, value=12.5):
    book = released()
    book.write([Block("Ports", 4, 9, [[heading], [value]])])
    return book


def test_every_field_declared_since_is_asked_about():
    sheets = made_with(todays_features() - {code(sheet.sheet, field.label) for sheet, field in ADDED})
    Contents(sheets, report := Report())
    asked = {(each.sheet, each.cause.rpartition("JCAP's ")[2]) for each in report.findings}
    assert asked >= {(sheet.sheet, f"{field.label}.") for sheet, field in ADDED if not sheet.advanced}


@pytest.mark.parametrize(("sheet", "label"), [("Ports", "Max draft"), ("Costs", "Fuel price")])
def test_it_is_read_only_if_the_workbook_was_made_with_it(sheet, label):
    today, older = made_with(todays_features()), made_with(todays_features() - {code(sheet, label)})
    for sheets in (today, older):
        sheets.put(sheet, label, 12.5)
    assert today.inputs().case != paper_case()
    (fault,) = older.faults()
    assert "add (mine) after it" in fault and "type JCAP before it" in fault
    older.head(sheet, label, f"JCAP {label}")
    assert older.inputs().case == today.inputs().case
    older.head(sheet, f"JCAP {label}", f"{label} (mine)")
    assert older.warnings() == []


@pytest.mark.parametrize("heading", ["Max draft", "Maximum draft (metres)", "max draft ft"])
def test_the_first_release_had_no_such_heading_however_it_is_spelt(heading):
    with pytest.raises(InputError, match=r"Ports!I4: .* may be your own"):
        read_inputs(old_with(heading))


def test_an_upgrade_asks_even_about_an_empty_column_and_keeps_the_answer():
    with pytest.raises(InputError, match="may be your own"):
        upgraded(old_with("Max draft", None))
    assert read_inputs(old_with("Max draft", None)).case == paper_case()

    book = old_with("Max draft (mine)")
    book.write([Block("Ports", 4, 10, [["JCAP Least connection days"], [2]])])
    book = upgraded(book)
    port = read_inputs(book).case.ports[0]
    assert (port.max_draft, port.min_connection_days) == (None, 2)
    headings = [str(cell).split("\n")[0] for cell in book.read("Ports")[3]]
    assert "Max draft" in headings and "Least connection days" not in headings


def test_a_column_that_import_added_to_a_workbook_of_the_first_release_is_jcaps():
    book = old_with("Max draft (metres)")
    book.add_sheet("Import")
    book.write([Block("Import", 1, 1, [["JCAP", "Import"]])])
    assert read_inputs(book).case.ports[0].max_draft == 12.5
    book.write([Block("Ports", 4, 9, [["Least connection days (days)"]])])
    with pytest.raises(InputError, match="may be your own"):
        read_inputs(book)


def test_a_title_does_not_make_a_sheet_jcaps():
    book, table = released(), schema.DISTANCES
    book.add_sheet(table.sheet)
    book.write([Block(table.sheet, 1, 1, [[table.caption], ["From", "To", "Miles"], ["SHA", "HKG", 800]])])
    assert read_inputs(book).case == paper_case()


def test_a_worksheet_function_asks_too(open_in_excel, tmp_path):
    old_with("Max draft").save(tmp_path / "old.xlsx")
    book = open_in_excel(tmp_path / "old.xlsx").book
    ranges = {
        name: None if sheet.advanced else book.sheets[sheet.sheet].range("A:Z")
        for name, sheet in udf_arguments.SHEET_ARGUMENTS.items()
    }
    with pytest.raises(InputError, match="may be your own"):
        udf_arguments.case(ranges)
