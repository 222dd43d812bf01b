"""Find a sheet's earlier rows and columns again, after the analyst has sorted, inserted or deleted some."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from typing import Any

from jcap_xl.actions.journal.formulas import comparable
from jcap_xl.books.book import Formula
from jcap_xl.books.pending import Grid, at, plain
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.finder import SheetCells, find_header
from jcap_xl.inputs.parsers.tables import key_fields

HEADER_WITHIN_ROWS = 100


class Layout:
    """A sheet's header `row`, which is 0 if it has none, its `headings`, and the `keys` that name a row.

    `fields` are the columns that JCAP reads, by key. On a form or a grid, the first headed column is the key.
    """

    def __init__(self, grid: Grid, table: schema.Table | None) -> None:
        top = [[plain(cell) for cell in row] for row in grid[:HEADER_WITHIN_ROWS]]
        header = find_header(SheetCells("", [[*row] for row in top]), table) if table else None
        with_texts = (row for row, cells in enumerate(top, 1) if sum(type(cell) is str for cell in cells) > 1)
        self.row = header.row if header else next(with_texts, 0)
        cells = top[self.row - 1] if self.row else []
        self.headings = {column: cell for column, cell in enumerate(cells, 1) if cell is not None}
        self.fields = header.columns if header else {}
        names = [*(field.key for field in key_fields(table)), *schema.KIND, "week"] if table else []
        self.keys = [self.fields[key] for key in names if key in self.fields] or list(self.headings)[:1]

    def key(self, grid: Grid, row: int, columns: dict[int, int] | None = None) -> tuple[Any, ...]:
        """What the row is about, or () if it does not say. `columns` tells where the keys are in `grid`."""
        cells = [at(grid, row, columns[key] if columns else key) for key in self.keys]
        return tuple(map(comparable, map(plain, cells))) if any(cells) else ()


def match_columns(old: Layout, new: Layout, width: int) -> dict[int, int]:
    """By heading. A column without one keeps its distance from the last that has one."""
    headed = _paired(old.headings, new.headings, old.headings.get, new.headings.get)
    found, shift = dict(headed), 0
    for column in range(1, width + 1):
        if column in headed:
            shift = headed[column] - column
        elif column not in old.headings and column + shift not in headed.values():
            found[column] = column + shift
    return found


def match_rows(old: Grid, new: Grid, layout: Layout, header: int, columns: dict[int, int]) -> dict[int, int]:
    """By all their cells, or else by their keys. `header` is that of `new`. Blank rows have no match."""
    pairs = sorted(columns.items())

    def contents(grid: Grid, side: int) -> Callable[[int], Hashable]:
        def of(row: int) -> Hashable:
            cells = (at(grid, row, pair[side]) for pair in pairs)
            values = tuple(None if isinstance(cell, Formula) else comparable(plain(cell)) for cell in cells)
            key = layout.key(grid, row, columns if side else None)
            return (key, values) if key or values.count(None) < len(values) else ()

        return of

    found = _paired(range(1, layout.row), range(1, header), contents(old, 0), contents(new, 1))
    found |= {layout.row: header} if layout.row else {}
    olds, news = range(layout.row + 1, len(old) + 1), range(header + 1, len(new) + 1)
    found |= _paired(olds, news, contents(old, 0), contents(new, 1))
    taken = set(found.values())
    return found | _paired(
        (row for row in olds if row not in found),
        (row for row in news if row not in taken),
        lambda row: layout.key(old, row),
        lambda row: layout.key(new, row, columns),
    )


def _paired(
    olds: Iterable[int], news: Iterable[int], of_old: Callable[[int], Any], of_new: Callable[[int], Any]
) -> dict[int, int]:
    """Those that are alike, in their order. One that is described by nothing has no pair."""
    waiting: dict[Hashable, deque[int]] = defaultdict(deque)
    for new in news:
        waiting[of_new(new)].append(new)
    return {old: waiting[like].popleft() for old in olds if (like := of_old(old)) and waiting[like]}
