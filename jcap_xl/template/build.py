"""Build a new workbook for a case. The same case always gives the same file."""

from __future__ import annotations

import io
from datetime import datetime
from functools import cache

from xlsxwriter.workbook import Workbook

from jcap_model.case import Case
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.sheet_objects import SheetObjects
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.schema import INPUT_SHEETS
from jcap_xl.inputs.workbook_format import format_blocks
from jcap_xl.results import layout
from jcap_xl.results.writers import unsolved_blocks
from jcap_xl.template import vba
from jcap_xl.template.manifest import MANIFEST_SHEET, Manifest, code, module_mark, todays_features
from jcap_xl.template.sheets import analysis_results, baseline, plan_results
from jcap_xl.template.sheets.canvas import Canvas
from jcap_xl.template.sheets.inputs import add_input_sheet, leading_sheets
from jcap_xl.template.sheets.network_map import map_sheet
from jcap_xl.template.sheets.start import add_start_sheet, wire_buttons
from jcap_xl.template.sheets.styles import Styles
from jcap_xl.template.vba_project import with_macros

LOOK_OF = {
    layout.SUMMARY: plan_results.summary,
    layout.SERVICE_PROFIT: plan_results.service_profit,
    layout.MAP: map_sheet,
    layout.SCHEDULE: plan_results.schedule,
    layout.CAPACITY: plan_results.capacity,
    layout.ALLOCATION: plan_results.allocation,
    layout.LANES: plan_results.lanes,
    layout.EMPTIES: plan_results.empties,
    layout.BASELINE: baseline.baseline,
    layout.BASELINE_DETAILS: baseline.details,
    layout.BOXES: analysis_results.boxes,
    layout.TENDERS: analysis_results.tenders,
    layout.PARTNERS: analysis_results.partners,
    layout.SWEEP: analysis_results.sweep,
    layout.RISK: analysis_results.risk,
    layout.SETUPS: analysis_results.setups,
    layout.IMPROVE: analysis_results.improve,
    layout.PRICES: analysis_results.prices,
    layout.CARGO_PRICES: analysis_results.cargo_prices,
    layout.COMPARE: analysis_results.compare,
    layout.SCENARIOS: analysis_results.scenarios,
    layout.IMPORT: analysis_results.imports,
    layout.CHECKS: analysis_results.checks,
}
# Left out, the creation date would be the time of the build.
PROPERTIES = {"title": "JCAP liner network planner", "created": datetime(2026, 1, 1)}


def build_workbook(case: Case) -> bytes:
    """An unsolved .xlsm that holds `case`."""
    file = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with Workbook(file, options) as workbook:
        workbook.set_properties(PROPERTIES)
        workbook.set_size(1920, 1080)
        workbook.set_tab_ratio(88)
        styles = Styles(workbook)
        add_start_sheet(styles, case)
        leading = leading_sheets(case)
        for declared in leading:
            add_input_sheet(styles, declared, case)
        _add_result_sheets(styles)
        for declared in INPUT_SHEETS:
            if declared not in leading:
                add_input_sheet(styles, declared, case)
        config = workbook.add_worksheet(vba.CONFIG_SHEET)
        config.very_hidden()
        for row, setting in enumerate(vba.config_rows()):
            config.write_row(row, 0, setting)
        workbook.add_worksheet(MANIFEST_SHEET).very_hidden()
    book = with_macros(FileBook(file.getvalue()))
    wire_buttons(book)
    book.write([*format_blocks(book), Manifest(todays_features(), marks_of(book)).block()])
    return book.to_bytes()


@cache
def todays_template() -> bytes:
    """The workbook from which an older one gets what it lacks."""
    return build_workbook(paper_case())


def marks_of(template: FileBook) -> frozenset[str]:
    marks = [module_mark(name, vba.module_source(name)) for name in vba.MODULES]
    marks += [code(layout.START, cell) for row in template.read(layout.START) for cell in row if cell]
    for sheet in (layout.START, *(sheet.name for sheet in layout.RESULT_SHEETS)):
        marks += [code(sheet, key) for item in SheetObjects(template, sheet).items for key in item.keys]
    return frozenset(marks)


def _add_result_sheets(styles: Styles) -> None:
    canvases = {}
    for declared in layout.RESULT_SHEETS:
        canvas = canvases[declared.name] = Canvas(styles, declared.name)
        LOOK_OF[declared](canvas)
        if declared.optional:
            canvas.sheet.hide()
    for name in layout.WORKING_SHEETS:
        canvases[name] = Canvas(styles, name)
        canvases[name].sheet.hide()
    blocks = unsolved_blocks(layout.RESULT_SHEETS)
    for name, canvas in canvases.items():
        canvas.write([block for block in blocks if block.sheet == name])
