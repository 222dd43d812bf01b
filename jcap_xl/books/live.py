"""The Book that is open in Excel. Every xlwings call crosses a process, so cells move in blocks."""

from __future__ import annotations

import math
import tempfile
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from jcap_xl.books import native
from jcap_xl.books.addresses import LAST_ROW, Area, address
from jcap_xl.books.book import Block, Cell, Formula, Marks, Picture, RowColumn, Value, by_row_column
from jcap_xl.books.live_marks import read_marks

if TYPE_CHECKING:
    from jcap_xl.books.disk import FileBook

# An Apple event has a size limit, and text cells reach it sooner than xlwings' own chunks do.
CELLS_PER_CALL = 500_000
# A used range beyond these is more likely a stray format than data, so it is looked into.
USUAL_ROWS, USUAL_COLUMNS = 16_384, 256


class LiveBook:
    def __init__(self, book: Any) -> None:
        """`book` is an xlwings Book."""
        self.native = native.this_platform()
        self.may_activate = True
        self._book = book
        self._app = book.app
        self._sheets: dict[str, Any] = {}

    def sheet_names(self) -> list[str]:
        return list(self._all_sheets())

    def read(self, sheet: str) -> list[list[Cell]]:
        height, width = filled_extent(self._sheet(sheet), self.native)
        return read_cells(self._sheet(sheet), height, width, self.native)

    def top(self, sheet: str, rows: int) -> list[list[Cell]]:
        return read_cells(self._sheet(sheet), rows, 50, self.native)

    def count_rows(self, sheet: str) -> int:
        used = self._sheet(sheet).used_range
        if used.shape[0] <= USUAL_ROWS:
            return 0
        with suppress(Exception):  # A Mac will not count in R1C1 style.
            return max(0, int(self.native.count_filled(self._sheet(sheet), _address(1, 1, LAST_ROW, 1))))
        return 0

    def marks(self, sheet: str, area: Area, rows: Sequence[Sequence[Cell]]) -> Marks:
        return read_marks(self._sheet(sheet), area, rows, self.native)

    def formulas(self, sheet: str) -> dict[RowColumn, str]:
        height, width = filled_extent(self._sheet(sheet), self.native)
        typed = by_row_column(
            self._sheet(sheet).range(_address(1, 1, max(height, 2), max(width, 2))).impl.formula
        )
        values = by_row_column(self.read(sheet))
        # A text that begins with = comes back as its own formula.
        return {
            ref: text for ref, text in typed.items() if str(text).startswith("=") and text != values.get(ref)
        }

    def write(self, blocks: Sequence[Block]) -> None:
        with self._recalculating_once():
            for name in dict.fromkeys(block.sheet for block in blocks):
                # Excel puts a block in the wrong rows while a filter hides some.
                self.native.show_filtered_rows(self._sheet(name))
            for block in blocks:
                _write_block(self._sheet(block.sheet), block)

    def add_sheet(self, sheet: str) -> None:
        self._book.sheets.add(sheet, after=self._last_shown(self.sheet_names()))
        self._sheets = {}

    def copy_sheet(self, spare: FileBook, sheet: str, new_name: str) -> None:
        """Excel copies it from a spare file, to which the copy's charts then have to stop pointing."""
        order = spare.sheet_names()
        names = {name: each.text for (scope, name), each in spare.names(sheet).items() if not scope}
        for (scope, _), definition in spare.names().items():
            if not scope:  # Excel would bring them along as names of the sheet.
                definition.getparent().remove(definition)
        spare.activate(sheet)
        with tempfile.TemporaryDirectory(dir=self.native.open_folder(), ignore_cleanup_errors=True) as folder:
            path = Path(folder, f"JCAP {Path(folder).name}.xlsx")
            spare.save(path)
            self.native.open_book(self._app, str(path))
            opened = self._app.books[path.name]
            try:
                copy = opened.sheets[sheet].copy(after=self._last_shown(order[: order.index(sheet)]))
            finally:
                self._sheets = {}
                opened.close()
            try:
                if new_name != sheet:
                    copy.name = new_name
                self.native.link_to_itself(self._book, path.name)
                for name, cells in names.items():
                    self._book.names.add(name, f"={cells}")
            except Exception:
                copy.delete()  # Its charts would show the spare's data for ever.
                raise

    def _last_shown(self, among: list[str]) -> Any:
        """xlwings moves the sheet that it adds after, which Excel refuses for a very hidden one."""
        shown = {name: sheet for name, sheet in self._all_sheets().items() if _is_shown(sheet)}
        return shown[[*shown, *filter(shown.__contains__, among)][-1]]

    def set_picture(self, sheet: str, name: str, picture: Picture | None) -> None:
        tab = self._sheet(sheet)
        # From the last, since a Mac knows each by its position.
        for old in reversed([each for each in tab.pictures if each.name == name]):
            old.delete()
        if picture:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                file, (width, height) = Path(folder, "picture.png").resolve(), picture.size
                file.write_bytes(picture.png)
                at = tab.range(address(*picture.top_left))
                tab.pictures.add(str(file), name=name, left=at.left, top=at.top, width=width, height=height)

    def set_visible(self, sheet: str, visible: bool) -> None:
        if _is_shown(self._sheet(sheet)) != visible:
            self._sheet(sheet).visible = visible

    def show_rows(self, sheet: str) -> None:
        self.native.show_filtered_rows(self._sheet(sheet))
        self.native.unhide_rows(self._sheet(sheet).range(_address(1, 1, LAST_ROW, 1)))

    def show_cell(self, sheet: str, row: int, column: int) -> None:
        """Unhide its row and its column."""
        cell = self._sheet(sheet).range(_address(row, column, row, column))
        self.native.unhide_rows(cell)
        self.native.unhide_columns(cell)

    def show_column(self, sheet: str, column: int) -> None:
        self.native.unhide_columns(self._sheet(sheet).range(_address(1, column, 1, column)))

    def activate(self, sheet: str) -> None:
        # Sheet.activate also brings Excel forward, which raises when a second Excel is running.
        if self.may_activate:
            self._sheet(sheet).impl.activate()

    def is_protected(self, sheet: str) -> bool:
        return self.native.is_protected(self._sheet(sheet))

    def _sheet(self, name: str) -> Any:
        return next(sheet for key, sheet in self._all_sheets().items() if key.lower() == name.lower())

    def _all_sheets(self) -> dict[str, Any]:
        if not self._sheets:
            sheets = self._book.sheets
            # By name, since on Mac a sheet found by position changes when the analyst moves a tab.
            self._sheets = {name: sheets[name] for name in [sheet.name for sheet in sheets]}
        return self._sheets

    @contextmanager
    def _recalculating_once(self) -> Iterator[None]:
        if not self.native.excel_waits:
            # With no VBA waiting, nothing would restore Excel if Python were killed.
            yield
            return
        calculation, screen_updating = self._app.calculation, self._app.screen_updating
        try:
            self._app.screen_updating = False
            self._app.calculation = "manual"
            yield
        finally:
            self._app.calculation = calculation
            self._app.screen_updating = screen_updating


def filled_extent(sheet: Any, excel: native.WindowsExcel | native.MacExcel) -> tuple[int, int]:
    """Rows and columns from A1 that take in every value of a sheet, and little else."""
    used = sheet.used_range
    height, width = used.row + used.shape[0] - 1, used.column + used.shape[1] - 1
    if height <= USUAL_ROWS and width <= USUAL_COLUMNS:
        return height, width

    def count(row: int, column: int) -> Any:
        return excel.count_filled(sheet, _address(row, column, height, width))

    try:
        total = count(1, 1)
    except Exception:
        total = None
    if not (isinstance(total, int | float) and total > 0):
        return height, width  # Excel would not count, as in R1C1 style. Read it all, to miss nothing.
    return (
        _first_bound(height, lambda rows: count(rows + 1, 1) == 0),
        _first_bound(width, lambda columns: count(1, columns + 1) == 0),
    )


def read_cells(
    sheet: Any, height: int, width: int, excel: native.WindowsExcel | native.MacExcel
) -> list[list[Cell]]:
    # Never a single row or column, which the back ends return in other shapes.
    width = max(width, 2)
    step = CELLS_PER_CALL // width
    rows: list[list[Cell]] = []
    for top in range(1, height + 1, step):
        bottom = min(top + step - 1, height)
        rows += excel.read(sheet.range(_address(top, 1, max(bottom, top + 1), width)))
    for row in rows:
        while row and row[-1] is None:
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def _first_bound(size: int, nothing_beyond: Callable[[int], bool]) -> int:
    bounds = [*(2**power for power in range(4, 20) if 2**power < size), size]
    return bounds[bisect_left(bounds, True, hi=len(bounds) - 1, key=nothing_beyond)]


def _write_block(sheet: Any, block: Block) -> None:
    filled = max(map(len, block.rows), default=0)
    if filled:
        _write_rows(sheet, block, filled)
    if block.clear_below:
        below, right = block.row + len(block.rows), block.column + (block.width or filled) - 1
        if right >= block.column:
            sheet.range(_address(below, block.column, LAST_ROW, right)).clear_contents()
        # Clearing is far quicker than writing blanks.
        if block.rows and right >= block.column + filled:
            sheet.range(_address(block.row, block.column + filled, below - 1, right)).clear_contents()


def _write_rows(sheet: Any, block: Block, width: int) -> None:
    step = CELLS_PER_CALL // width
    for offset in range(0, len(block.rows), step):
        rows, top = block.rows[offset : offset + step], block.row + offset
        cells = sheet.range(_address(top, block.column, top + len(rows) - 1, block.column + width - 1))
        entries = [[*map(_entry, row), *[""] * (width - len(row))] for row in rows]
        data = entries[0][0] if len(rows) == width == 1 else entries
        if any(isinstance(value, Formula) for row in rows for value in row):
            cells.impl.formula = data  # Range.formula would first measure the range, in a dozen calls.
        else:
            cells.raw_value = data


def _entry(value: Value) -> str | float | bool:
    """What to type into a cell so that it holds `value`."""
    if isinstance(value, str):
        # Without the apostrophe, Excel makes a number of 0123, a date of 1-2 and a formula of =1+1.
        return f"'{value}" if value else ""
    if isinstance(value, Formula):
        return "=" + value.text.removeprefix("=")
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return float(value) if value is not None and math.isfinite(value) else ""


def _is_shown(sheet: Any) -> bool:
    return sheet.visible in (True, -1)  # Windows answers -1 for shown, and 2 for very hidden.


def _address(*corners: int) -> str:
    return str(Area(*corners))
