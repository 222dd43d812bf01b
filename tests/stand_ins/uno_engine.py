"""An xlwings engine over UNO, so that the real xlwings objects work on a workbook open in LibreOffice.

Run as a program, with a folder and a command, it plays the add-in.
The worker that a click starts comes through here too, to get the same engine.
"""

import os
import runpy
import sys
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import xlwings
from xlwings import base_classes

from tests.stand_ins.libreoffice import connect, load, note, noted
from tests.stand_ins.uno_pictures import UNITS_A_POINT, UnoPictures

WORKER = "jcap_xl.excel.worker"
NOT_AVAILABLE = -2146826246
ALL_CONTENTS = 1 | 2 | 4 | 16  # Numbers, dates, text and formulas, but no formats.
EXCEL_REFERENCES, EXCEL_FUNCTIONS, ALL_OPCODES = 3, 4, 0x7FFFFFFF


class Engine:
    name, type = "libreoffice", "desktop"


class App(base_classes.App):
    """Headless LibreOffice cannot show a dialog, so files in `folder` hold the answers and the messages."""

    engine, screen_updating, books = Engine(), True, None
    pid = property(lambda self: int((self.folder / "pid").read_text()))
    api = property(lambda self: SimpleNamespace(Workbooks=SimpleNamespace(Open=self.books.open)))

    def __init__(self, desktop, document, folder):
        self.desktop, self.document, self.folder = desktop, document, folder
        self.books = Books(self)
        opcodes = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
        self.parser = document.createInstance("com.sun.star.sheet.FormulaParser")
        self.parser.CompileEnglish, self.parser.FormulaConvention = True, EXCEL_REFERENCES
        self.parser.OpCodeMap = opcodes.getAvailableMappings(EXCEL_FUNCTIONS, ALL_OPCODES)

    @property
    def calculation(self):
        return "automatic" if self.document.isAutomaticCalculationEnabled() else "manual"

    @calculation.setter
    def calculation(self, mode):
        self.document.enableAutomaticCalculation(mode == "automatic")
        self.document.calculate()

    def calculate(self):
        self.document.calculateAll()

    status_bar = property(fset=lambda self, text: note(self.folder, "statuses", text))

    def alert(self, prompt, title, buttons, mode, callback):
        note(self.folder, "messages", prompt)
        return "yes" if buttons == "yes_no" else "ok"

    def run(self, macro, args):
        note(self.folder, "questions", macro)
        return noted(self.folder, "answers")[len(noted(self.folder, "questions")) - 1]


class Books(base_classes.Books):
    def __init__(self, app):
        self._app, self.opened = app, {}

    def __call__(self, name):
        return self.opened[name]

    def open(self, path):
        self.opened[Path(path).name] = Book(self._app, load(self._app.desktop, Path(path)))


class Book(base_classes.Book):
    def __init__(self, app, document):
        self._app, self.document = app, document
        self.number_format = cache(lambda key: document.NumberFormats.getByKey(key).FormatString)

    app = property(lambda self: self._app)
    name = property(lambda self: self.document.Title)
    sheets = property(lambda self: Sheets(self))
    names = property(lambda self: SimpleNamespace(add=self._define))

    @property
    def api(self):
        return SimpleNamespace(ProtectStructure=self.document.isProtected(), LinkSources=lambda: None)

    def close(self):
        self.document.close(True)

    def _define(self, name, cells):
        names, corner = self.document.NamedRanges, self.document.Sheets[0]["A1"].CellAddress
        if not names.hasByName(name):
            names.addNewByName(name, "0", corner, 0)
        names.getByName(name).setTokens(self._app.parser.parseFormula(cells, corner))


class Sheets(base_classes.Sheets):
    def __init__(self, book):
        self.book, self.tabs = book, book.document.Sheets

    active = property(lambda self: Sheet(self.book, self.book.document.CurrentController.ActiveSheet))

    def __call__(self, name):
        return Sheet(self.book, self.tabs.getByName(name))

    def __iter__(self):
        return map(self, self.tabs.ElementNames)

    def add(self, before, after, name):
        self.tabs.insertNewByName(name, after.tab.RangeAddress.Sheet + 1)
        return self(name)


class Sheet(base_classes.Sheet):
    def __init__(self, book, tab):
        self._book, self.tab = book, tab

    book = property(lambda self: self._book)
    name = property(lambda self: self.tab.Name)
    api = property(lambda self: SimpleNamespace(ProtectContents=self.tab.isProtected(), FilterMode=False))
    visible = property(
        lambda self: self.tab.IsVisible, lambda self, shown: setattr(self.tab, "IsVisible", shown)
    )

    pictures = property(lambda self: UnoPictures(self))

    def copy(self, before, after):
        """By pasting, as importSheet crashes LibreOffice. A pasted chart keeps its own copy of the data."""
        source, target = self._book.document.CurrentController, after.book.document.CurrentController
        source.select(self.tab)
        target.select(after.book.sheets.add(None, after, self.name).tab["A1"])
        target.insertTransferable(source.getTransferable())

    def activate(self):
        self._book.app.document.CurrentController.setActiveSheet(self.tab)

    def range(self, address, other=None):
        return Range(self, self.tab.getCellRangeByName(address))

    @property
    def used_range(self):
        cursor = self.tab.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return Range(self, cursor)


class Range(base_classes.Range):
    def __init__(self, sheet, cells):
        self._sheet, self.cells, self.corners = sheet, cells, cells.RangeAddress

    row = property(lambda self: self.corners.StartRow + 1)
    column = property(lambda self: self.corners.StartColumn + 1)
    left = property(lambda self: self.cells.Position.X / UNITS_A_POINT)
    top = property(lambda self: self.cells.Position.Y / UNITS_A_POINT)

    @property
    def shape(self):
        return self.corners.EndRow + 2 - self.row, self.corners.EndColumn + 2 - self.column

    @property
    def raw_value(self):
        return [
            [NOT_AVAILABLE if value is None else value for value in row] for row in self.cells.getDataArray()
        ]

    @raw_value.setter
    def raw_value(self, data):
        """Takes entries as Excel does, and no text that Excel might turn into something else."""
        rows = data if isinstance(data, list) else [[data]]
        self.cells.setDataArray(tuple(tuple(map(_stored, row)) for row in rows))
        for down, row in enumerate(rows):
            for across, entry in enumerate(row):
                if isinstance(entry, str) and entry.startswith("="):
                    cell = self.cells.getCellByPosition(across, down)
                    cell.setTokens(self._sheet.book.app.parser.parseFormula(entry, cell.CellAddress))

    formula = property(lambda self: self.cells.getFormulaArray(), raw_value.fset)

    @property
    def number_format(self):
        key = self._shared("NumberFormat")
        return None if key is None else self._sheet.book.number_format(key)

    api = Font = property(lambda self: self)
    Strikethrough = property(lambda self: {None: None, 0: False}.get(self._shared("CharStrikeout"), True))
    EntireRow = property(lambda self: Lines(self.cells.Rows))
    EntireColumn = property(lambda self: Lines(self.cells.Columns))

    @property
    def merge_area(self):
        cursor = self._sheet.tab.createCursorByRange(self.cells)
        cursor.collapseToMergedArea()
        return Range(self._sheet, cursor)

    @property
    def merge_cells(self):
        if self.shape == (1, 1):
            return self.merge_area.shape != (1, 1)
        return None if self.cells.IsMerged or self.merge_area.shape != self.shape else False

    address = property(lambda self: self.cells.AbsoluteName.rpartition(".")[2])

    def _shared(self, name):
        """None if the cells differ in this property."""
        return (
            None
            if self.cells.getPropertyState(name).value == "AMBIGUOUS_VALUE"
            else getattr(self.cells, name)
        )

    def clear_contents(self):
        self.cells.clearContents(ALL_CONTENTS)


class Lines:
    def __init__(self, lines):
        self.lines = lines

    Hidden = property(fset=lambda self, hidden: setattr(self.lines, "IsVisible", not hidden))


def _stored(entry):
    if not isinstance(entry, str):
        return float(entry)
    assert entry[:1] in ("", "'", "="), f"Excel would interpret {entry!r}"
    return entry[1:] if entry.startswith("'") else ""


def play_addin(folder, command):
    from jcap_xl.excel import background

    background.WORKER = [str(folder / "run python.sh"), WORKER]
    try:
        desktop = connect(folder)
        document = desktop.Components.createEnumeration().nextElement()
        xlwings.engines.add(xlwings.Engine(impl=Engine()))
        xlwings.Book(impl=Book(App(desktop, document, folder), document)).set_mock_caller()
        if command == WORKER:
            note(folder, "workers", os.getpid())
            runpy.run_module(WORKER, run_name="__main__")
        else:
            exec(command, {})
    except BaseException as error:
        note(folder, "messages", repr(error))
    if command != WORKER:
        note(folder, "ended", command)


if __name__ == "__main__":
    play_addin(Path(sys.argv.pop(1)), sys.argv.pop(1))
