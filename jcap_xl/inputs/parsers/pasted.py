"""Say what was pasted into a sheet, where that is not the sheet's own table."""

from __future__ import annotations

import re

from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.carrier_files import kind_of
from jcap_xl.inputs.headings.finder import Header, SheetCells, labels_of
from jcap_xl.inputs.headings.missing import missing_fields
from jcap_xl.inputs.parsers.grid_finder import find_grid
from jcap_xl.inputs.parsers.grids import GRID_FORMS
from jcap_xl.inputs.parsers.records import ValueReader
from jcap_xl.inputs.parsers.tables import SEPARATED_TEXT
from jcap_xl.inputs.report import CellRef
from jcap_xl.inputs.schema import Table

_IMPORT = "Undo the paste. Give the file itself to Import: the button, or `jcap import`."
_SIZE = re.compile(r"(?<!\d)[24]0(?!\d)")


def report_pasted(sheet: SheetCells, table: Table, header: Header | None, values: ValueReader) -> bool:
    """Report pasted content, and return whether there was any. It is then the sheet's only fault."""
    labels, report = labels_of(table), values.report
    is_whole = header is not None and all(field.omittable for field in missing_fields(table, header))
    for row, cells in enumerate(sheet.rows[:30], 1):
        texts = [cell for cell in cells if isinstance(cell, str)]
        if not texts or (header and is_whole and cells == sheet.rows[header.row - 1]):
            continue
        ref = CellRef(sheet.name, row, cells.index(texts[0]) + 1)
        parts = [part.strip('" ') for part in re.split(r"[;,|\t]", texts[0])] if len(texts) == 1 else []
        # If the table is the sheet's own but for one heading, naming that heading helps more.
        is_ours = sum(bool(f and f.unit) for f in map(labels.field, parts or texts)) > 2
        is_header = header is not None and row == header.row and len(header.columns) > 1
        if is_header and table is schema.RATES and len(set(_SIZE.findall(" ".join(texts)))) > 1:
            cure = "Work out a Spot rate and a Contract rate for one TEU, over your mix of sizes."
            report.fault(ref, "The rates are for 20 and 40 foot, not spot and contract.", cure)
            return True
        if not is_ours and (kind := kind_of(parts or texts)):
            report.fault(ref, f"This seems to be {kind.value}, which is not what this sheet holds.", _IMPORT)
            return True
        if not is_whole and sum(labels.field(part) is not None for part in parts) > 1:
            report.fault(ref, *SEPARATED_TEXT)
            return True
    top = sheet.rows[:33] if table.key in GRID_FORMS else []
    if grid := find_grid(top, values.is_port, lambda cell: isinstance(cell, float)):
        corner = CellRef(sheet.name, grid.header_row, grid.origin_column)
        if table is schema.RATES:
            cause = "This is a grid with one rate a lane, which could be the spot or the contract rate."
            report.fault(corner, cause, f"Type {GRID_FORMS['rates']}.")
        else:
            report.fault(corner, "This seems to be a grid of weekly totals, with no weekdays.", _IMPORT)
        return True
    days = [field for field in table.fields if "." in field.key and not schema.is_share(field)]
    if header and len(header.columns) > 1 and days and not any(day.key in header.columns for day in days):
        cause = "This seems to be a table of weekly totals, as it has no columns for the weekdays."
        cure = f"Give such a file to Import, or each weekday its own figures, from {days[0].label} on."
        ref = CellRef(sheet.name, header.row, min(header.columns.values()))
        report.fault(ref, cause, cure)
        return True
    return False
