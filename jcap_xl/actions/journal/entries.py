"""The journal's entries, as the workbook stores them."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from jcap_xl.books.book import Book, Formula
from jcap_xl.books.pending import Grid, plain
from jcap_xl.results.storage import stored_plans

JOURNAL = "journal"


class SheetEdit(NamedTuple):
    """A sheet before and after an action.

    `precedents` has, by address, a checksum of the cells that each replaced formula pointed at.
    """

    before: Grid
    after: Grid
    precedents: dict[str, str]


class Entry(NamedTuple):
    """`action` names the button whose Undo takes it back. `notes` has what the notes that it set held before.

    A run of entries with one `series` is kept as one. One that `is_undo` took an earlier entry back.
    """

    action: str
    sheets: dict[str, SheetEdit]
    notes: dict[str, Any]
    series: str = ""
    is_undo: bool = False


def read_entries(book: Book) -> list[Entry]:
    """The oldest first."""
    return [_with_cells(Entry(*each), _decoded) for each in stored_plans.read_note(book, JOURNAL) or ()]


def as_note(entries: Sequence[Entry]) -> dict[str, Any]:
    return {JOURNAL: [_with_cells(entry, _encoded) for entry in entries]}


def _with_cells(entry: Entry, convert: Any) -> Entry:
    def converted(grid: Grid) -> Grid:
        simple = {str, float, int, bool, type(None)}
        return [row if simple.issuperset(map(type, row)) else list(map(convert, row)) for row in grid]

    sheets = {
        name: SheetEdit(converted(before), converted(after), precedents)
        for name, (before, after, precedents) in entry.sheets.items()
    }
    return entry._replace(sheets=sheets)


def _encoded(cell: Any) -> Any:
    if isinstance(cell, Formula):
        return [cell.text, cell.value]
    return {"date": cell.isoformat()} if isinstance(cell, datetime) else plain(cell)


def _decoded(cell: Any) -> Any:
    if isinstance(cell, list):
        return Formula(*cell)
    return datetime.fromisoformat(cell["date"]) if isinstance(cell, dict) else cell
