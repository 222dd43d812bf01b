"""Find a grid: figures between origins down the side and destinations across the top."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

from jcap_xl.books.book import Cell


class Grid(NamedTuple):
    """Rows and columns count from 1. `columns` are those with a name at the top."""

    header_row: int
    origin_column: int
    columns: list[int]


def find_grid(
    rows: Sequence[Sequence[Cell]], is_name: Callable[[Cell], object], is_figure: Callable[[Cell], object]
) -> Grid | None:
    """By its first figure, which has a name to its left and a row of names above it."""
    is_name = cache(is_name)
    figures = {cell for cell in set().union(*rows) if is_figure(cell) and not is_name(cell)}
    header_row, header, scanned = 0, [], 0
    for row, cells in enumerate(rows if figures else (), 1):
        if figures.isdisjoint(cells):
            continue
        for above in range(scanned + 1, row):
            named = [column for column, cell in enumerate(rows[above - 1], 1) if is_name(cell)]
            if len(named) > 1:
                header_row, header = above, named
        scanned = row - 1
        first = next((at for at in header if at <= len(cells) and cells[at - 1] in figures), 0)
        origin = next((at for at in range(first - 1, 0, -1) if is_name(cells[at - 1])), 0)
        if origin and len(columns := [at for at in header if at > origin]) > 1:
            return Grid(header_row, origin, columns)
    return None
