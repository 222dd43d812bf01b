"""The few things asked of Excel below xlwings: through COM on Windows, and Apple events on Mac.

docs/excel-testing.md gives the reason for each.
"""

from __future__ import annotations

import sys
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Any

from jcap_xl.books.addresses import Area
from jcap_xl.books.book import Cell, CellError

# COM passes an error cell as an int, and every number as a float or a Decimal.
_FIRST_COM_ERROR, LAST_COM_ERROR = -2146826288, -2146826000
_COM_ERRORS = {
    0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A",
    45: "#SPILL!", 50: "#CALC!",
}  # fmt: skip
_NO_TIMEOUT = -1


def cell_from_com(value: Any) -> Cell:
    if type(value) is int:
        return CellError(_COM_ERRORS.get(value - _FIRST_COM_ERROR, "#ERROR!"))
    if isinstance(value, datetime):
        return datetime(*value.timetuple()[:6])
    if isinstance(value, Decimal):
        return float(value)
    return None if value == "" else value


class WindowsExcel:
    # The VBA waits for Python, so nobody can click or type meanwhile.
    excel_waits = True

    def read(self, cells: Any) -> list[list[Cell]]:
        """A blank row may come with no cells."""
        rows = cells.raw_value
        if any(Decimal in map(type, row) for row in rows):
            # Value rounds a cell in a currency format to four decimals. Value2 does not, but has no dates.
            rows = [
                [exact if isinstance(value, Decimal) else value for value, exact in zip(*pair, strict=True)]
                for pair in zip(rows, cells.api.Value2, strict=True)
            ]
        return [[*map(cell_from_com, row)] if row.count(None) < len(row) else [] for row in rows]

    def count_filled(self, sheet: Any, address: str) -> Any:
        # Evaluate would want the function's name in Excel's own language.
        return sheet.api.Application.WorksheetFunction.CountA(sheet.api.Range(address))

    def is_struck(self, cells: Any) -> object:
        """Neither True nor False if only some are."""
        return cells.api.Font.Strikethrough

    def is_protected(self, sheet: Any) -> bool:
        return bool(sheet.api.ProtectContents)

    def structure_is_protected(self, book: Any) -> bool:
        return bool(book.api.ProtectStructure)

    def show_filtered_rows(self, sheet: Any) -> None:
        if sheet.api.FilterMode:
            sheet.api.ShowAllData()

    def unhide_rows(self, cells: Any) -> None:
        cells.api.EntireRow.Hidden = False

    def unhide_columns(self, cells: Any) -> None:
        cells.api.EntireColumn.Hidden = False

    def run_dialog(self, app: Any, macro: str, *arguments: str) -> Any:
        return app.macro(macro)(*arguments)

    def open_folder(self) -> Path | None:
        """Where Excel may open a file without asking, if not just anywhere."""
        return None

    def open_book(self, app: Any, path: str) -> None:
        app.api.Workbooks.Open(path)

    def link_to_itself(self, book: Any, other: str) -> None:
        for link in book.api.LinkSources() or ():
            if link.endswith(other):
                book.api.ChangeLink(link, book.api.FullName)


class MacExcel:
    excel_waits = False

    def read(self, cells: Any) -> list[list[Cell]]:
        """Excel leaves an error cell out of a block's values, or crashes, so values are read around it."""
        texts = cells.api.string_value.get()
        if not any(_may_be_error(text) for row in texts for text in filter(None, row)):
            values = _values(cells, len(texts), len(texts[0]))
        else:
            values = _values_around_errors(cells, texts)
        return [
            [*map(self._cell, row, shown)] if any(shown) or row.count("") < len(row) else []
            for row, shown in zip(values, texts, strict=True)
        ]

    @staticmethod
    def _cell(value: Any, text: Any) -> Cell:
        if isinstance(value, bool | datetime) or (isinstance(value, str) and value):
            return value
        if isinstance(value, int | float | Decimal):
            return float(value)
        return CellError(text) if _may_be_error(text) else None

    def count_filled(self, sheet: Any, address: str) -> Any:
        name = f"[{sheet.book.name}]{sheet.name}".replace("'", "''")
        return sheet.book.app.api.evaluate(name=f"COUNTA('{name}'!{address})")

    def is_struck(self, cells: Any) -> object:
        return cells.api.font_object.strikethrough.get()

    def is_protected(self, sheet: Any) -> bool:
        return sheet.api.protect_contents.get() is True

    def structure_is_protected(self, book: Any) -> bool:
        return book.api.protect_structure.get() is True

    def show_filtered_rows(self, sheet: Any) -> None:
        if sheet.api.filter_mode.get() is True:
            sheet.api.show_all_data()

    def unhide_rows(self, cells: Any) -> None:
        cells.api.entire_row.hidden.set(False)

    def unhide_columns(self, cells: Any) -> None:
        cells.api.entire_column.hidden.set(False)

    def run_dialog(self, app: Any, macro: str, *arguments: str) -> Any:
        # App.macro would give up on the analyst after a minute.
        numbered = {f"arg{number}": argument for number, argument in enumerate(arguments, 1)}
        return app.api.run_VB_macro(macro, timeout=_NO_TIMEOUT, **numbered)

    def open_folder(self) -> Path | None:
        sandbox = Path.home() / "Library/Containers/com.microsoft.Excel/Data"
        return sandbox if sandbox.is_dir() else None

    def open_book(self, app: Any, path: str) -> None:
        app.api.open_workbook(workbook_file_name=path)  # Books.open would script System Events.

    def link_to_itself(self, book: Any, other: str) -> None:
        links = book.api.link_sources()
        for link in links if isinstance(links, list) else ():
            if link.endswith(other):
                book.api.change_link(name=link, new_name=book.api.full_name.get())


def _may_be_error(text: Any) -> bool:
    """Errors have other names in other languages, and a narrow column shows only ####."""
    return isinstance(text, str) and text.startswith("#")


def _values(cells: Any, height: int, width: int) -> list[list[Any]]:
    """The values as rows. Excel returns one cell as a scalar, and one row as a flat list."""
    found = cells.raw_value
    parts = found if isinstance(found, list) else [found]
    flat = [value for part in parts for value in (part if isinstance(part, list) else [part])]
    if len(flat) != height * width:
        raise ValueError(f"Excel gave {len(flat)} values for {height * width} cells")
    return [flat[start : start + width] for start in range(0, len(flat), width)]


def _values_around_errors(cells: Any, texts: list[list[Any]]) -> list[list[Any]]:
    sheet, top, left = cells.sheet, cells.row, cells.column
    values: list[list[Any]] = [[None] * len(row) for row in texts]

    def read(rows: list[int], columns: list[int]) -> None:
        area = Area(top + rows[0], left + columns[0], top + rows[-1], left + columns[-1])
        for row, found in zip(rows, _values(sheet.range(str(area)), len(rows), len(columns)), strict=True):
            values[row][columns[0] : columns[-1] + 1] = found

    all_rows = list(range(len(texts)))
    for is_doubtful, columns in _runs(
        [any(map(_may_be_error, column)) for column in zip(*texts, strict=True)]
    ):
        if not is_doubtful:
            read(all_rows, columns)
            continue
        for column in columns:
            for may_be_errors, rows in _runs([_may_be_error(row[column]) for row in texts]):
                # Alone, an error safely gives no value, and a text that looks like one gives itself.
                for together in [[row] for row in rows] if may_be_errors else [rows]:
                    read(together, [column])
    return values


def _runs(flags: list[bool]) -> list[tuple[bool, list[int]]]:
    return [(flag, list(places)) for flag, places in groupby(range(len(flags)), flags.__getitem__)]


def this_platform() -> WindowsExcel | MacExcel:
    return MacExcel() if sys.platform == "darwin" else WindowsExcel()
