"""A case's input sheets as the template lays them out, in memory, for quick trials of many edits."""

from functools import cache

import pytest

from jcap_model import InputError
from jcap_xl.books.addresses import Area, address
from jcap_xl.books.book import Marks
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import schema
from jcap_xl.inputs.case_cells import form_values, table_rows
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from tests.jcap_xl.inputs.memory_book import MemoryBook
from tests.jcap_xl.workbooks import workbook_of

HEADER = 4


@cache
def _template():
    book = FileBook(workbook_of(paper_case()))
    return {sheet.sheet: book.read(sheet.sheet) for sheet in schema.INPUT_SHEETS}


class Sheets(MemoryBook):
    """Edits return the place that they changed, such as `Calls!D4`."""

    def __init__(self, case=None):
        super().__init__({name: [list(row) for row in rows] for name, rows in _template().items()})
        self.case, self.looks = case or paper_case(), {}
        for table in schema.TABLES:
            del self[table.sheet][HEADER:]
            columns = [self.heading(table.sheet, field.label)[1] for field in table.fields]
            for row, values in enumerate(table_rows(self.case, table), HEADER + 1):
                for column, value in zip(columns, values, strict=True):
                    self.set(table.sheet, row, column, value)
        for form in schema.FORMS:
            values = form_values(self.case, form)
            for field in form.fields:
                self.set(form.sheet, *self.cells(form.sheet, field.label)[0], values[field.key])

    def marks(self, sheet, area, rows):
        return self.looks.setdefault(sheet, Marks())

    def at(self, sheet, row, column):
        return (self[sheet][row - 1] + [None] * column)[column - 1]

    def set(self, sheet, row, column, value):
        self[sheet] += [[] for _ in range(row - len(self[sheet]))]
        cells = self[sheet][row - 1]
        cells += [None] * (column - len(cells))
        cells[column - 1] = value
        return f"{sheet}!{address(row, column)}"

    def heading(self, sheet, label):
        for row, cells in enumerate(self[sheet][HEADER - 1 :], HEADER):
            for column, cell in enumerate(cells, 1):
                if str(cell).split("\n")[0] == label:
                    return row, column
        raise KeyError(label)

    def cells(self, sheet, label):
        row, column = self.heading(sheet, label)
        if sheet in ("Settings", "Costs"):
            return [(row, column + 1)]
        return [(below, column) for below in range(row + 1, len(self[sheet]) + 1)]

    def put(self, sheet, label, value, record=0):
        return self.set(sheet, *self.cells(sheet, label)[record], value)

    def head(self, sheet, label, text):
        return self.set(sheet, *self.heading(sheet, label), text)

    def restate(self, sheet, label, change, number_format=""):
        """`change` is a function of each figure, or what to multiply it by."""
        for spot in self.cells(sheet, label):
            if (figure := self.at(sheet, *spot)) is not None:
                self.set(sheet, *spot, change(figure) if callable(change) else figure * change)
                if number_format:
                    self.marks(sheet, None, None).formats[spot] = number_format

    def add_column(self, sheet, heading, *values):
        column = len(self[sheet][HEADER - 1]) + 1
        for row, value in enumerate(values, HEADER + 1):
            self.set(sheet, row, column, value)
        return self.set(sheet, HEADER, column, heading)

    def merge(self, sheet, cells):
        top, left, bottom, right = area = Area.parse(cells)
        for spot in ((r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)):
            self.set(sheet, *spot, self.at(sheet, *spot) if spot == (top, left) else None)
        self.marks(sheet, None, None).merges.append(area)

    def inputs(self):
        return read_inputs(self)

    def warnings(self):
        """Having checked that the case is still the same."""
        inputs = self.inputs()
        assert inputs.case == self.case
        return [str(warning) for warning in inputs.warnings]

    def faults(self):
        with pytest.raises(InputError) as caught:
            self.inputs()
        return [str(finding) for finding in caught.value.findings if not finding.is_warning]
