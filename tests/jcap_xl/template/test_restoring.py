"""A deleted result sheet comes back whole."""

import errno

import pytest

from jcap_xl import actions
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.sheet_objects import SheetObjects
from jcap_xl.books.native import MacExcel, WindowsExcel
from jcap_xl.template import build, restoring
from tests.jcap_xl.template.upgrading import edited, loaded, released, schema_errors
from tests.stand_ins import libreoffice
from tests.stand_ins.cells import PAPER_PROFITS, PROFIT, banner, value_at
from tests.stand_ins.small_case import LARGE_SHIP_PROFIT


def test_on_disk(book, tmp_path):
    def delete(workbook):
        for name in ("Summary", "Capacity", "Scenarios"):
            del workbook[name]
        workbook.defined_names["JCAP_Profit"].attr_text = "#REF!$C$20"

    bare = edited(delete, book)
    errors = schema_errors(bare, tmp_path)
    actions.solve(bare)
    actions.save_scenario(bare, "Base")
    assert bare.sheet_names() == book.sheet_names()
    for sheet in ("Summary", "Capacity", "Scenarios"):
        assert [i.keys for i in SheetObjects(bare, sheet).items] == [
            i.keys for i in SheetObjects(book, sheet).items
        ]
    workbook, original = loaded(bare), loaded(book)
    ((sheet, address),) = workbook.defined_names["JCAP_Profit"].destinations
    profit, model = workbook[sheet][address], original[sheet][address]
    assert (profit.value, profit.number_format) == (LARGE_SHIP_PROFIT, model.number_format)
    assert repr(profit.font) == repr(model.font) and workbook[sheet].freeze_panes == "A4"
    assert workbook[sheet]._charts[0].series[1].val.numRef.numCache.pt
    assert value_at(bare, *banner("Capacity")).startswith("Up to date")
    assert schema_errors(bare, tmp_path) <= errors


def test_in_excel(excel):
    excel.app.DisplayAlerts = False
    excel.sheet("Summary").Delete()
    excel.click("JcapSolve")
    ((sheet, path, spare),) = excel.copied
    assert sheet == "Summary" and not path.exists() and not FileBook(spare).has_macros
    assert excel.messages == [] and excel.links == [] and excel.app.Workbooks.Count == 1
    assert excel.app.ActiveWorkbook.Names("JCAP_Profit").RefersToRange.Value == LARGE_SHIP_PROFIT


def test_if_excel_will_not_copy_it_the_results_still_arrive(windows, monkeypatch):
    for system in (WindowsExcel, MacExcel):
        monkeypatch.setattr(system, "link_to_itself", lambda *_: 1 / 0)
    windows.app.DisplayAlerts = False
    windows.sheet("Summary").Delete()
    windows.click("JcapSolve")
    assert windows.cell(*PROFIT).Value == LARGE_SHIP_PROFIT and windows.app.Workbooks.Count == 1


def test_a_full_temporary_folder_adds_no_plain_sheet(monkeypatch, capsys):
    def full():
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(build, "todays_template", full)
    book = released()
    with pytest.raises(OSError, match="No space"):
        restoring.restoring(book).add_sheet("Import")
    assert "Import" not in book.sheet_names() and not capsys.readouterr().err


def test_in_libreoffice(needs, shipped, tmp_path):
    needs(libreoffice.is_installed(), "LibreOffice Calc and python3-uno")
    with libreoffice.libreoffice(tmp_path) as open_document:
        workbook = open_document(shipped)
        colour = workbook.cell(*PROFIT).CellBackColor
        workbook.document.Sheets.removeByName("Summary")
        assert workbook.click("JcapSolve") == []
        profit = workbook.document.NamedRanges.getByName("JCAP_Profit").ReferredCells[0, 0]
        assert (profit.Value, profit.CellBackColor) == (pytest.approx(PAPER_PROFITS[0.5]), colour)
        assert workbook.cell(*banner("Summary")).String.startswith("Up to date")
        assert workbook.tab("Summary").Charts.Count == 1
