"""Edits of input sheets that are not yet written, and the blocks that write them or take them back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import groupby, zip_longest
from typing import Any, TypeAlias

from jcap_xl.books.book import DAY_ZERO, Block, Book, Cell, CellError, Formula, RowColumn, Uncalculated, Value

# A sheet's cells as they were typed: each is a Cell or a Formula.
Grid: TypeAlias = list[list[Any]]
# Up to so many cells are written one by one, which leaves all others untouched.
FEW_CELLS = 40


class PendingEdits:
    """`before` and `after` have the cells of each sheet that is edited, by its name."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.before: dict[str, Grid] = {}
        self.after: dict[str, Grid] = {}

    def editing(self, sheet: str) -> Grid:
        """The cells to change. A sheet that the workbook lacks will be added."""
        if sheet not in self.after:
            self.before[sheet] = read_grid(self.book, sheet)
            self.after[sheet] = [list(row) for row in self.before[sheet]]
        return self.after[sheet]

    def put(self, sheet: str, row: int, column: int, value: Value) -> None:
        put(self.editing(sheet), row, column, value)

    def replace(self, sheet: str, values: Sequence[Sequence[Cell]]) -> None:
        """Give the whole sheet these values. A cell that shows its value already is left as it was typed."""
        grid = self.editing(sheet)
        grid[:] = [
            [old if old == new or plain(old) == plain(new) else plain(new) for old, new in zip_longest(*rows)]
            for rows in zip_longest(grid, values, fillvalue=())
        ]


def read_grid(book: Book, sheet: str) -> Grid:
    if sheet not in book.sheet_names():
        return []
    grid: Grid = book.read(sheet)
    for ref, text in book.formulas(sheet).items():
        put(grid, *ref, Formula(text, plain(at(grid, *ref))))
    return grid


def at(grid: Grid, row: int, column: int) -> Any:
    return grid[row - 1][column - 1] if row <= len(grid) and column <= len(grid[row - 1]) else None


def put(grid: Grid, row: int, column: int, cell: object) -> None:
    grid += [[] for _ in range(row - len(grid))]
    grid[row - 1] += [None] * (column - len(grid[row - 1]))
    grid[row - 1][column - 1] = cell


def plain(cell: Cell | Formula) -> str | float | bool | None:
    """What the cell shows, with a date or an error as text."""
    if isinstance(cell, Formula):
        return cell.value
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(cell, CellError | Uncalculated):
        return cell.code if isinstance(cell, CellError) else "#N/A"
    return None if cell == "" else cell


def differences(old: Grid, new: Grid) -> dict[int, list[int]]:
    """The columns that differ, by row."""
    rows = enumerate(zip_longest(old, new, fillvalue=()), 1)
    columns = (
        (row, [column for column, (a, b) in enumerate(zip_longest(*pair), 1) if a != b]) for row, pair in rows
    )
    return {row: own for row, own in columns if own}


def write_changes(book: Book, old: Mapping[str, Grid], new: Mapping[str, Grid]) -> None:
    changed = {sheet: differences(old[sheet], new[sheet]) for sheet in new}
    book.write([block for sheet in new for block in _blocks(sheet, new[sheet], changed[sheet])])
    for sheet, grid in new.items():
        refs = ((row, column) for row, columns in changed[sheet].items() for column in columns)
        if dates := [ref for ref in refs if isinstance(at(grid, *ref), datetime)]:
            _correct_dates(book, sheet, grid, dates)


def _correct_dates(book: Book, sheet: str, grid: Grid, dates: Sequence[RowColumn]) -> None:
    """A workbook may count its days from 1904."""
    written = book.read(sheet)
    for ref in dates:
        wanted, read = at(grid, *ref), at(written, *ref)
        if isinstance(read, datetime) and abs(read - wanted) > timedelta(days=1):
            book.write([Block(sheet, *ref, [[_value(wanted - (read - wanted))]])])


def _blocks(sheet: str, grid: Grid, changed: Mapping[int, list[int]]) -> Iterator[Block]:
    """Each block is a call to Excel, so many edits go as rectangles, with the plain values between them."""

    def singly(row: int, left: int, right: int) -> Iterator[Block]:
        columns = (column for column in changed.get(row, ()) if left <= column <= right)
        return (Block(sheet, row, column, [[_value(at(grid, row, column))]]) for column in columns)

    def is_plain(cells: list[Any]) -> bool:
        return not {Formula, datetime, CellError, Uncalculated}.intersection(map(type, cells))

    is_few = sum(map(len, changed.values())) <= FEW_CELLS
    columns = sorted({column for own in changed.values() for column in own})
    for _, adjacent in groupby(enumerate(columns), lambda each: each[1] - each[0]):
        run = [column for _, column in adjacent]
        left, right = run[0], run[-1]
        rows = [row for row, own in changed.items() if not set(own).isdisjoint(run)]
        lines = [(row, grid[row - 1][left - 1 : right] if row <= len(grid) else []) for row in _span(rows)]
        for is_whole, group in groupby(lines, lambda line: not is_few and is_plain(line[1])):
            numbers, values = zip(*group, strict=True)
            if not is_whole:
                yield from (block for row in numbers for block in singly(row, left, right))
            elif numbers[-1] >= len(grid):  # Clearing is far quicker than writing blanks.
                yield Block(sheet, numbers[0], left, values, len(run), clear_below=True)
            else:
                yield Block(sheet, numbers[0], left, [row + [None] * (len(run) - len(row)) for row in values])


def _span(rows: Sequence[int]) -> range:
    return range(rows[0], rows[-1] + 1)


def _value(cell: Cell | Formula) -> Value:
    """A date goes back as its number, since its cell has kept the format."""
    if isinstance(cell, datetime):
        return (cell - DAY_ZERO) / timedelta(days=1)
    return cell if isinstance(cell, Formula) else plain(cell)
