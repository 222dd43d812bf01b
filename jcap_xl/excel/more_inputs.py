"""The More inputs button: show the sheets, columns and settings that are hidden until they are used."""

from __future__ import annotations

from jcap_model.words import listed
from jcap_xl.books.live import LiveBook
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.finder import SheetCells, find_sheets
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.workbook_format import has_later_inputs, later_inputs


def show_more_inputs(book: LiveBook) -> str:
    """Returns where they are."""
    names, sheets, widened = find_sheets(book, Report()), [], []
    for declared in filter(has_later_inputs, schema.INPUT_SHEETS):
        if not (name := names.get(declared.key)):
            continue
        if declared.since > 1:
            book.set_visible(name, True)
            sheets.append(name)
        elif not book.is_protected(name):
            for each in later_inputs(SheetCells(name, book.read(name)), declared):
                book.show_cell(name, each.area.top, each.area.left)
                widened += [name] * (name not in widened)
    if not sheets:
        return "This workbook has lost those sheets. Click Upgrade and pick it, for a copy that has them."
    book.activate(sheets[0])
    more = f" There is more at the right or the foot of {listed(widened, at_most=9)}." if widened else ""
    return f"Now showing {listed(sheets, at_most=9)}.{more} Leave blank what you do not need."
