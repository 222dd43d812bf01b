"""The first sheet: what this is, three steps, the buttons and the state of the results."""

from __future__ import annotations

from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from jcap_model.case import Case
from jcap_xl.books.addresses import quoted
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.package import xml_bytes
from jcap_xl.books.sheet_names import OWNER_MARK
from jcap_xl.inputs import schema
from jcap_xl.inputs.paper import FITTED_NOTE, uses_fitted_times
from jcap_xl.results import layout
from jcap_xl.results.freshness import banners
from jcap_xl.template.sheets import styles as s
from jcap_xl.template.sheets.inputs import leads_with_cargo
from jcap_xl.template.sheets.styles import Styles

PURPOSE = (
    "Finds the most profitable week for a liner network: each service's ship type and departure day, "
    "and the path of every container."
)
STEPS = (
    ("1  Install", "Once: extract the JCAP zip, double-click Install JCAP, then restart Excel."),
    (
        "2  Unblock",
        "Red bar about macros? Close this file, right-click it, choose Properties, tick Unblock, "
        "and reopen it.",
    ),
    ("3  Solve", "Enable macros and click Solve. If a button fails, run Install JCAP again."),
)
# The first is the main one.
BUTTONS = {
    "Solve": "JcapSolve",
    "Stop": "JcapStop",
    "Import": "JcapImport",
    "Sweep ρ": "JcapSweep",
    "Check inputs": "JcapCheck",
    "Clear results": "JcapClear",
}
MAIN_BUTTON: s.Look = {
    "width": 200,
    "height": 46,
    "fill": {"color": s.NAVY},
    "line": {"none": True},
    "font": {"color": s.WHITE, "bold": True, "size": 16},
}
OTHER_BUTTON: s.Look = {
    "width": 112,
    "height": 32,
    "fill": {"color": s.WHITE},
    "line": {"color": s.RULE, "width": 1},
    "font": {"color": s.NAVY, "size": 11},
}
INPUTS = {
    schema.SETTINGS: "How cautious the plan is, and the time limit",
    schema.PORTS: "Ports, and any costs of their own",
    schema.SERVICES: "Services, and any pinned day or ship type",
    schema.CALLS: "Each service's rotation and times",
    schema.CARGO: "Volumes, rates and weights, by lane",
    schema.BOX_TYPES: "Sizes, reefers and leases",
    schema.CONTRACT: "Cargo that must be carried",
    schema.SPOT: "Cargo that may turn up",
    schema.RATES: "What a TEU earns on each lane",
    schema.COSTS: "Handling, storage and free days",
    schema.SHIP_TYPES: "Sizes and costs of ships",
}
RESULTS = {
    layout.SUMMARY: "Profit, costs and the main decisions",
    layout.SERVICE_PROFIT: "What each service earns and costs",
    layout.MAP: "Services at sea, and their full legs",
    layout.SCHEDULE: "Every call, as a week at a glance",
    layout.CAPACITY: "Ships, and how full each leg is",
    layout.ALLOCATION: "The path of every container",
    layout.LANES: "Cargo carried and rejected, and margin",
    layout.EMPTIES: "Surplus boxes, and where they go",
}
HELP = (
    (
        "Your network",
        "Type it on the amber tabs. The plan appears on the blue tabs. "
        "The JCAP ribbon tab has more, such as Improve for better rotations.",
    ),
    ("A long run", "Excel stays yours, and the status bar shows progress. Stop keeps the best plan so far."),
    ("Just reading?", "Skip the steps. Every result and chart is already in the sheets."),
)
# Counted from 0, as in XlsxWriter.
STEP_ROW, BUTTON_ROW, HELP_ROW, CONTENTS_ROW = 3, 7, 11, 14
LABEL, TEXT, LAST = 1, 2, 4


def add_start_sheet(styles: Styles, case: Case) -> None:
    sheet = styles.workbook.add_worksheet(layout.START)
    s.set_up(sheet, s.TEAL)
    sheet.fit_to_pages(1, 1)
    sheet.hide_row_col_headers()
    for column, width in enumerate((2, 18, 55, 14, 55)):
        sheet.set_column(column, column, width)
    sheet.write_string(0, 0, OWNER_MARK, styles.cell(s.UNSEEN))
    sheet.set_row(0, 46)
    sheet.write_string(0, LABEL, "JCAP liner network planner", styles.cell(s.TITLE, font_size=24))
    sheet.write_string(1, LABEL, PURPOSE, styles.cell(s.CAPTION))
    sheet.set_row(2, 8)
    for row, (step, text) in enumerate(STEPS, STEP_ROW):
        sheet.set_row(row, 24)
        band = {"bg_color": s.MIST, "bottom": 2, "bottom_color": s.WHITE, "indent": 1}
        sheet.write_string(row, LABEL, step, styles.cell(s.HEADING, band, font_size=13))
        sheet.merge_range(row, TEXT, row, LAST, text, styles.cell(band))
    _add_buttons(sheet)
    _add_state(styles, sheet, case)
    for row, (question, answer) in enumerate(HELP, HELP_ROW):
        sheet.set_row(row, 28 if row == CONTENTS_ROW - 1 else 19)
        note = {"valign": "top", "indent": 1, "text_wrap": True, "font_size": 10}
        sheet.write_string(row, LABEL, question, styles.cell(s.HEADING, note))
        sheet.merge_range(row, TEXT, row, LAST, answer, styles.cell(note, font_color=s.GREY))
    unused = schema.PAPER_DEMAND if leads_with_cargo(case) else (schema.CARGO, schema.BOX_TYPES)
    inputs = {declared.sheet: text for declared, text in INPUTS.items() if declared not in unused}
    _add_contents(styles, sheet, LABEL, "Inputs", s.AMBER, inputs)
    results = {declared.name: text for declared, text in RESULTS.items()}
    _add_contents(styles, sheet, LAST - 1, "Results", s.BLUE, results)


def _add_buttons(sheet: Worksheet) -> None:
    """Shapes, as a form button takes no colour. `wire_buttons` gives them their macros."""
    sheet.set_row(BUTTON_ROW - 1, 10)
    sheet.set_row(BUTTON_ROW, 44)
    left = 0
    for caption in BUTTONS:
        look = OTHER_BUTTON if left else MAIN_BUTTON
        place = {"x_offset": left, "y_offset": (MAIN_BUTTON["height"] - look["height"]) // 2}
        centred = {"vertical": "middle", "horizontal": "center", "text": "center"}
        options = {"description": caption, "align": centred, "object_position": 3}
        sheet.insert_textbox(BUTTON_ROW, LABEL, caption, look | place | options)
        left += look["width"] + (8 if left else 20)


def wire_buttons(book: FileBook) -> None:
    """Give each button its macro and round corners, which XlsxWriter cannot."""
    for part in book.package.related(book.part(layout.START), "drawing"):
        drawing = book.package.xml(part)
        for shape in drawing.iter("{*}sp"):
            if macro := BUTTONS.get(shape.find(".//{*}cNvPr").get("descr")):
                shape.set("macro", f"[0]!{macro}")
                shape.find(".//{*}prstGeom").set("prst", "roundRect")
        book.package[part] = xml_bytes(drawing)


def _add_state(styles: Styles, sheet: Worksheet, case: Case) -> None:
    """JCAP rewrites these three cells, so none is merged: their text runs on to the right."""
    (banner_row, column), (status_row, _), (note_row, _) = (
        (row - 1, column - 1) for row, column in (layout.START_BANNER, layout.START_STATUS, layout.START_NOTE)
    )
    for row, label in ((banner_row, "Results"), (status_row, "Last run")):
        sheet.set_row(row, 22)
        sheet.write_string(row, LABEL, label, styles.cell(s.HEADING, indent=1))
    text = styles.cell(indent=1, font_size=10)
    banner = banners.banner_formula(banners.SOLVE, banners.no_results(banners.SOLVE).text)
    sheet.write_formula(banner_row, column, banner.text, text, banner.value)
    banner_cell = xl_rowcol_to_cell(banner_row, column, row_abs=True, col_abs=True)
    styles.colour_banner(sheet, f"B{banner_row + 1}:E{banner_row + 1}", banner_cell)
    sheet.write_string(status_row, column, "None yet.", text)
    status_cell = xl_rowcol_to_cell(status_row, column, row_abs=True, col_abs=True)
    styles.workbook.define_name("JCAP_Status", f"={layout.START}!{status_cell}")
    sheet.set_row(note_row, 26)
    note = styles.cell(s.FOOTNOTE, indent=1, valign="top")
    sheet.write(note_row, column, FITTED_NOTE if uses_fitted_times(case) else None, note)


def _add_contents(
    styles: Styles, sheet: Worksheet, column: int, heading: str, colour: str, entries: dict[str, str]
) -> None:
    sheet.set_row(CONTENTS_ROW, 20)
    underlined = styles.cell(s.HEADING, indent=1, bottom=2, bottom_color=colour)
    sheet.write_row(CONTENTS_ROW, column, [heading, None], underlined)
    for row, (name, text) in enumerate(entries.items(), CONTENTS_ROW + 1):
        link = styles.cell(indent=1, font_color=s.BLUE, underline=1)
        sheet.write_url(row, column, f"internal:{quoted(name)}!A1", link, name)
        sheet.write_string(row, column + 1, text, styles.cell(indent=1, font_color=s.GREY))
