"""The paper's input sheets, to be changed as an analyst would, through a library other than our own."""

import io
import pickle
import warnings
import zipfile
from functools import cache

import openpyxl

from jcap_xl.inputs import schema
from jcap_xl.inputs.paper import paper_case
from tests.jcap_xl.workbooks import workbook_of


@cache
def _input_sheets():
    """Pickled, as that loads eight times as fast."""
    with warnings.catch_warnings(action="ignore"):
        workbook = openpyxl.load_workbook(io.BytesIO(workbook_of(paper_case())))
    for name in set(workbook.sheetnames) - {sheet.sheet for sheet in schema.INPUT_SHEETS}:
        del workbook[name]
    workbook.defined_names.clear()
    workbook.active = 0
    for sheet in workbook:
        sheet.data_validations.dataValidation.clear()
        sheet.tables.clear()
        sheet.conditional_formatting = type(sheet.conditional_formatting)()
    saved = io.BytesIO()
    workbook.save(saved)
    return pickle.dumps(openpyxl.load_workbook(saved))


def rewritten(data, part, change):
    """A workbook's bytes, with `change` applied to the bytes of one part."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(packed, "w") as after:
        for name in before.namelist():
            content = before.read(name)
            if name == part:
                content = change(content)
                assert content != before.read(name)
            after.writestr(name, content)
    return packed.getvalue()


class Draft:
    """Cells are found by their headings, so the forms do not depend on the template's layout."""

    def __init__(self):
        self.workbook = pickle.loads(_input_sheets())
        for sheet in self.workbook:  # Pickling loses these.
            sheet.row_dimensions.default_factory = sheet._add_row
            sheet.column_dimensions.default_factory = sheet._add_column
        self._xml_changes = []

    def __getitem__(self, sheet):
        return self.workbook[sheet]

    def heading(self, sheet, label):
        cells = (cell for row in self[sheet].iter_rows(min_row=2) for cell in row)
        return next(cell for cell in cells if str(cell.value).split("\n")[0] == label)

    def cell(self, sheet, label, record=0):
        """The cell of a table's record, counted from 0, or the value of a form's label."""
        heading = self.heading(sheet, label)
        return heading.offset(0, 1) if sheet in ("Settings", "Costs") else heading.offset(record + 1, 0)

    def put(self, sheet, label, value, record=0, number_format=None):
        cell = self.cell(sheet, label, record)
        cell.value = value
        if number_format:
            cell.number_format = number_format
        return cell

    def append(self, sheet, *values, gap=0):
        last = max(cell.row for row in self[sheet].iter_rows() for cell in row if cell.value is not None)
        return [self[sheet].cell(last + 1 + gap, column, value) for column, value in enumerate(values, 1)]

    def replace_everywhere(self, old, new):
        for sheet in self.workbook:
            for row in sheet.iter_rows():
                for cell in row:
                    if cell.value == old:
                        cell.value, cell.data_type = new, "s"

    def blank_sheet(self, name):
        del self.workbook[name]
        return self.workbook.create_sheet(name)

    def change_xml(self, sheet, old, new):
        self._xml_changes.append((sheet, old.encode(), new.encode()))

    def to_bytes(self):
        saved = io.BytesIO()
        self.workbook.save(saved)
        data = saved.getvalue()
        for sheet, old, new in self._xml_changes:
            part = f"xl/worksheets/sheet{self.workbook.sheetnames.index(sheet) + 1}.xml"
            data = rewritten(data, part, lambda xml, old=old, new=new: xml.replace(old, new))
        return data


def examples(*values):
    """Makes a form of each value, which the edit takes after the draft."""

    def mark(edit):
        edit.examples = [value if isinstance(value, tuple) else (value,) for value in values]
        return edit

    return mark


def paste_grid(draft, sheet, text_of, top=1):
    """As the paper prints its Tables 2 to 4. Returns the cells by (origin, destination)."""
    case, page, cells = paper_case(), draft.blank_sheet(sheet), {}
    ports = [port.port for port in case.ports]
    lanes = {(lane.origin, lane.destination): lane for lane in case.lanes}
    page.cell(top, 1, "cargo demand")
    page.cell(top, 3, "destination port")
    page.cell(top + 1, 1, "(TEUs/day)")
    page.cell(top + 2, 1, "origin port")
    for across, destination in enumerate(ports):
        page.cell(top + 1, 3 + across, destination)
        for down, origin in enumerate(ports):
            page.cell(top + 2 + down, 2, origin)
            lane = lanes.get((origin, destination))
            cells[origin, destination] = page.cell(top + 2 + down, 3 + across, text_of(lane) if lane else "-")
    page.cell(top + 7, 1, "Note: (a/b/c/d/e) are the volumes from Monday to Friday.")
    return cells


def contract_text(lane):
    return "/".join(map(str, lane.contract[:5]))


def spot_text(lane):
    return f"({lane.spot_mean[0]}, {lane.spot_sd[0]}^2)"


def rates_text(lane):
    return f"{lane.spot_rate}/{lane.contract_rate}"
