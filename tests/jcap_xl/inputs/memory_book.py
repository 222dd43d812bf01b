"""Input sheets as plain lists, for tests that read thousands of workbooks."""

from jcap_xl.books.book import Marks
from jcap_xl.inputs import schema
from jcap_xl.inputs.case_cells import form_values, table_rows


class MemoryBook(dict):
    has_only_inputs = True

    def sheet_names(self):
        return list(self)

    def read(self, sheet):
        return [[float(cell) if type(cell) is int else cell for cell in row] for row in self[sheet]]

    def top(self, sheet, rows):
        return MemoryBook({sheet: self[sheet][:rows]}).read(sheet)

    def count_rows(self, sheet):
        return sum(map(any, self[sheet]))

    def marks(self, sheet, area, rows):
        return Marks()

    def changed(self, sheet, row, column, value):
        """A copy with one cell changed. Rows and columns count from 1."""
        rows = [list(cells) for cells in self[sheet]]
        rows[row - 1] += [None] * (column - len(rows[row - 1]))
        rows[row - 1][column - 1] = value
        return MemoryBook(self | {sheet: rows})


def book_of(case):
    """Each header is in row 1."""
    book = MemoryBook()
    for form in schema.FORMS:
        values = form_values(case, form)
        book[form.sheet] = [
            ["Setting", "Value"],
            *([field.label, values[field.key]] for field in form.fields),
        ]
    for table in schema.TABLES:
        book[table.sheet] = [[field.label for field in table.fields], *table_rows(case, table)]
    return book
