"""Old workbooks as analysts leave them, and a JCAP that has grown since."""

import io
import shutil
import warnings
from dataclasses import replace
from functools import cache
from pathlib import Path

import openpyxl
from PIL import Image

from jcap_xl.books.disk import FileBook
from jcap_xl.books.sheet_names import OWNER_MARK
from jcap_xl.inputs import schema
from jcap_xl.results import layout
from jcap_xl.results.freshness import banners
from jcap_xl.results.layout_types import Column, ResultSheet, Style
from jcap_xl.template import build, manifest, upgrade, vba
from jcap_xl.template.sheets import canvas, charts
from tests.jcap_xl.books.disk.schema_check import findings

RELEASED = Path(__file__).parents[2] / "released" / "workbook.xlsm"
ATLAS = ResultSheet("Atlas", "Atlas", "Where the ships go.", least_width=12)
EVENTS = "Private Sub Workbook_BeforeClose(Cancel As Boolean)\n    JcapLater.Goodbye\nEnd Sub\n"


def released():
    return FileBook.open(RELEASED)


def loaded(book, keep_vba=False):
    with warnings.catch_warnings(action="ignore"):  # openpyxl does not know solid data bars.
        return openpyxl.load_workbook(io.BytesIO(book.to_bytes()), keep_vba=keep_vba)


def edited(edit, book=None):
    workbook, file = loaded(book or released(), keep_vba=True), io.BytesIO()
    edit(workbook)
    workbook.save(file)
    workbook.vba_archive.close()
    return FileBook(file.getvalue())


def schema_errors(book, folder):
    book.save(folder / "audited.xlsm")
    found = {error.description for error in findings(folder / "audited.xlsm")}
    return {error for error in found if "inline-string" not in error}  # Advice only, and about any solve.


def picture(colour):
    file = io.BytesIO()
    Image.new("RGB", (300, 120), colour).save(file, "png")
    return file


def forget(book, *features):
    """As if the JCAP that built it had not known these."""
    known = manifest.manifest_of(book)
    if manifest.MANIFEST_SHEET not in book.tabs:
        book.add_sheet(manifest.MANIFEST_SHEET)
    book.write(
        [replace(known, features=known.features - {manifest.code(*each) for each in features}).block()]
    )
    return book


def grow(monkeypatch, folder):
    """A result sheet, a column, a working sheet, a name, a Start sheet, a module, an event and a button."""
    lanes, add_input_sheet = layout.LANE_RESULTS, build.add_input_sheet
    monkeypatch.setattr(lanes, "columns", [*lanes.columns, Column("Later", Style.MONEY, 12)])
    monkeypatch.setattr(lanes, "last_column", lanes.last_column + 1)
    monkeypatch.setattr(lanes, "last_plain_column", lanes.last_column)
    monkeypatch.setitem(vars(banners.SOLVE), "sheets", (*banners.SOLVE.sheets, ATLAS))
    monkeypatch.setitem(layout.KEY_FIGURES, "JCAP_Later", ("Summary", 5, 9))
    monkeypatch.setattr(layout, "RESULT_SHEETS", (*layout.RESULT_SHEETS, ATLAS))
    monkeypatch.setattr(layout, "WORKING_SHEETS", (*layout.WORKING_SHEETS, "JCAP later"))
    monkeypatch.setitem(build.LOOK_OF, ATLAS, _atlas)
    monkeypatch.setattr(build, "add_start_sheet", _start)
    grown = cache(build.todays_template.__wrapped__)
    for module in (build, upgrade):
        monkeypatch.setattr(module, "todays_template", grown)

    def with_a_fold(styles, declared, case):
        add_input_sheet(styles, declared, case)
        if declared is schema.RATES:
            fold = {"level": 1, "hidden": True}
            styles.workbook.worksheets()[-1].set_column(4, 6, 15, styles.cell(num_format="0.0000"), fold)

    monkeypatch.setattr(build, "add_input_sheet", with_a_fold)
    sources = Path(shutil.copytree(vba.FOLDER, folder / "vba"))
    (sources / "ThisWorkbook.cls").write_text(EVENTS)
    (sources / "JcapLater.bas").write_text('Attribute VB_Name = "JcapLater"\nPublic Sub Goodbye()\nEnd Sub\n')
    ribbon = vba.source("customUI.xml").replace(
        "</group>", '<button id="jcapLater" label="Later"/></group>', 1
    )
    (sources / "customUI.xml").write_text(ribbon)
    monkeypatch.setattr(vba, "FOLDER", sources)
    monkeypatch.setattr(vba, "MODULES", (*vba.MODULES, "JcapLater"))


def _atlas(sheet):
    canvas.frame(sheet, ATLAS, ATLAS.width)
    sheet.sheet.insert_image("B5", "atlas.png", {"image_data": picture("teal"), "description": "The routes"})
    sheet.sheet.insert_chart("B13", charts.leg_loads(sheet.styles.workbook))


def _start(styles, case):
    sheet = styles.workbook.add_worksheet(layout.START)
    sheet.set_footer("&L&8&F: &A&R&8Page &P of &N")
    sheet.write_row("A1", [OWNER_MARK, "A new look"], styles.cell(bold=True))
    sheet.merge_range("B4:D5", "Three steps", styles.cell(bg_color="#EEF2F7"))
    sheet.write_url("B26", "internal:'Freight rates'!A1", string="Rates")
    sheet.write_url("B27", "https://example.org/guide", string="Guide")
    sheet.insert_textbox("B7", "Solve", {"height": 30, "fill": {"color": "#1B8A84"}})
