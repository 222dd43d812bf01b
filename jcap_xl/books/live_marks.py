"""Number formats, merges and strike-through from Excel, which tells them only for a range that is all alike.

So a range is asked about as a whole, and halved while it is mixed. The calls grow with the changes
of format and not with the rows, and stop at MOST_CALLS.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from itertools import product, takewhile
from typing import Any

from jcap_xl.books import native
from jcap_xl.books.addresses import Area
from jcap_xl.books.book import Cell, Marks
from jcap_xl.books.number_formats import says_something

MOST_CALLS = 2_000


def read_marks(
    sheet: Any, area: Area, rows: Sequence[Sequence[Cell]], excel: native.WindowsExcel | native.MacExcel
) -> Marks:
    return _MarkReader(sheet, area, rows, excel).marks


class _MarkReader:
    def __init__(
        self,
        sheet: Any,
        area: Area,
        rows: Sequence[Sequence[Cell]],
        excel: native.WindowsExcel | native.MacExcel,
    ) -> None:
        self.marks, self._sheet, self._rows, self._calls = Marks(), sheet, rows, 0
        self._find_merges(area)
        for column in range(area.left, area.right + 1):
            numbers = [
                r
                for r in range(area.top, area.bottom + 1)
                if isinstance(self._at(r, column), float | datetime)
            ]
            for run, code in self._formats(column, numbers):
                if says_something(code):
                    self.marks.formats |= {(row, column): code for row in run}
        self.marks.struck = set(self._where(excel.is_struck, area, rows_first=True))

    def _at(self, row: int, column: int) -> Cell:
        cells = self._rows[row - 1]
        return cells[column - 1] if column <= len(cells) else None

    def _may_ask(self) -> bool:
        self._calls += 1
        self.marks.is_partial = self._calls > MOST_CALLS
        return not self.marks.is_partial

    def _formats(self, column: int, rows: list[int]) -> Iterator[tuple[list[int], str]]:
        if rows and self._may_ask():
            code = self._sheet.range(str(Area(rows[0], column, rows[-1], column))).number_format
            if isinstance(code, str) and code:
                yield rows, code
            elif half := len(rows) // 2:
                yield from self._formats(column, rows[:half])
                yield from self._formats(column, rows[half:])

    def _where(self, ask: Callable[[Any], object], area: Area, rows_first: bool) -> Iterator[tuple[int, int]]:
        top, left, bottom, right = area
        answer = self._may_ask() and ask(self._sheet.range(str(area)))
        if answer is True:
            yield from product(range(top, bottom + 1), range(left, right + 1))
        elif answer is not False and (top, left) != (bottom, right):
            row, column = (top + bottom) // 2, (left + right) // 2
            halves = area._replace(right=column), area._replace(left=column + 1)
            if top < bottom and (rows_first or left == right):
                halves = area._replace(bottom=row), area._replace(top=row + 1)
            for half in halves:
                yield from self._where(ask, half, rows_first)

    def _find_merges(self, area: Area) -> None:
        """Find merges. Guess that each covers the merged blanks beside its value, and check with Excel."""
        merged = set(self._where(lambda cells: cells.merge_cells, area, rows_first=False))
        blanks = {cell for cell in merged if self._at(*cell) is None}
        proven = set()
        for row, column in sorted(merged - blanks):
            down = len(
                list(takewhile(blanks.__contains__, ((r, column) for r in range(row + 1, area.bottom + 1))))
            )
            across = len(
                list(takewhile(blanks.__contains__, ((row, c) for c in range(column + 1, area.right + 1))))
            )
            guess, shape = Area(row, column, row + down, column + across), (column, across, bool(down))
            merge: Area | None = guess
            if shape not in proven:
                cell = self._sheet.range(str(Area(row, column, row, column)))
                merge = Area.parse(cell.merge_area.address) if self._may_ask() else None
                if merge == guess and not (down and across):
                    proven.add(shape)
            if merge:
                self.marks.merges.append(merge)
                blanks.difference_update(
                    product(range(row, merge.bottom + 1), range(column, merge.right + 1))
                )
