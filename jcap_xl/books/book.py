"""What the reader and the result writers need of a workbook, whether open in Excel or on disk."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple, Protocol, TypeAlias, TypeVar

from jcap_xl.books.addresses import Area


@dataclass(frozen=True)
class CellError:
    """An error value such as #N/A."""

    code: str


@dataclass(frozen=True)
class Uncalculated:
    """A formula whose value was not stored in the file."""


@dataclass(frozen=True)
class Formula:
    """A formula of JCAP's own, in English A1 notation, and the value shown until it is recalculated."""

    text: str
    value: str | float | bool | None


Cell: TypeAlias = str | float | bool | datetime | CellError | Uncalculated | None
Value: TypeAlias = str | float | bool | Formula | None
RowColumn: TypeAlias = tuple[int, int]
T = TypeVar("T")
# Excel stores a date as the days since the first of these or, if the workbook says so, the second.
DAY_ZERO, DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


def by_row_column(rows: Sequence[Sequence[T | None]]) -> dict[RowColumn, T]:
    """The cells that have a value, by row and column."""
    cells = (((at, column), cell) for at, row in enumerate(rows, 1) for column, cell in enumerate(row, 1))
    return {ref: cell for ref, cell in cells if cell is not None}


@dataclass(frozen=True)
class Block:
    """Rows to write with their top left at (`row`, `column`), counted from 1.

    Text is always stored as text. None blanks a cell. With `clear_below`, the block's `width`
    columns (by default those of its longest row) are also blanked from its end to the sheet's.
    """

    sheet: str
    row: int
    column: int
    rows: Sequence[Sequence[Value]]
    width: int | None = None
    clear_below: bool = False


@dataclass
class Marks:
    """A sheet's formatting that has a meaning, by (row, column). `formats` omits plain number formats."""

    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    struck: set[tuple[int, int]] = field(default_factory=set)
    notes: dict[tuple[int, int], str] = field(default_factory=dict)
    is_partial: bool = False


class Picture(NamedTuple):
    """`size` is its width and height in points, and `top_left` is the cell where it starts."""

    png: bytes
    size: tuple[float, float]
    top_left: RowColumn
    description: str


class Book(Protocol):
    def sheet_names(self) -> list[str]: ...

    def read(self, sheet: str) -> list[list[Cell]]:
        """Values from A1 to the last cell that has one, hidden rows included. Rows may differ in length."""
        ...

    def top(self, sheet: str, rows: int) -> list[list[Cell]]:
        """As `read`, but only the first rows, and perhaps only their first 50 columns."""
        ...

    def count_rows(self, sheet: str) -> int:
        """Quickly, how many rows have a value. It may fall short, but never exceeds that."""
        ...

    def marks(self, sheet: str, area: Area, rows: Sequence[Sequence[Cell]]) -> Marks:
        """At least those within the area. `rows` are the sheet's, as read."""
        ...

    def formulas(self, sheet: str) -> dict[RowColumn, str]:
        """As `Formula` spells them."""
        ...

    def write(self, blocks: Sequence[Block]) -> None:
        """Change values only. A new cell takes the format of its row or column, as in Excel."""
        ...

    def add_sheet(self, sheet: str) -> None:
        """Append an empty, unformatted sheet."""
        ...

    def set_picture(self, sheet: str, name: str, picture: Picture | None) -> None:
        """Replace the sheet's picture of that name, or with None remove it. Other pictures stay."""
        ...

    def set_visible(self, sheet: str, visible: bool) -> None: ...

    def show_rows(self, sheet: str) -> None:
        """Unhide every row."""
        ...

    def show_column(self, sheet: str, column: int) -> None: ...

    def activate(self, sheet: str) -> None: ...

    def is_protected(self, sheet: str) -> bool: ...
