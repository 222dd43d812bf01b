"""Where a result sheet's cells stand now, if the analyst has inserted rows or columns.

Excel moves formats, charts, names and the analyst's formulas along with the old cells. So the new results
follow them too. The labels that are still on the sheet show how far each part has moved.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from jcap_xl.books.book import Block, Cell, RowColumn, Value

# No label is looked for below this.
SEARCHED_ROWS = 120


class _Axis:
    """Maps declared rows, or columns, to actual ones. One with no label moves with the last that has one."""

    def __init__(self, found: Mapping[int, int]) -> None:
        self._known = [0, *sorted(found)]
        self.shifts = [found.get(line, 0) - line for line in self._known]

    def __call__(self, line: int) -> int:
        return line + self.shifts[bisect_right(self._known, line) - 1]


class Placement:
    """How far the rows and columns of one result sheet have moved.

    `labels` are by their declared place, and `cells` are the sheet's first rows. It `is_broken` if rows or
    columns were deleted or reordered, so that some results would have no place.
    """

    def __init__(self, labels: Mapping[RowColumn, Cell], cells: Sequence[Sequence[Cell]]) -> None:
        lines: dict[int, dict[int, Cell]] = defaultdict(dict)
        for (row, column), label in sorted(labels.items(), key=lambda each: each[0]):
            lines[row][column] = label
        self.found = _find_rows(lines, cells)
        columns: dict[int, int] = {}
        for row, number in sorted(self.found.items(), key=lambda each: -len(lines[each[0]])):
            at = 0
            for column, label in lines[row].items():
                if label in cells[number - 1][at:]:
                    at = cells[number - 1].index(label, at) + 1
                    columns.setdefault(column, at)
        self.row, self.column = _Axis(self.found), _Axis(columns)
        steps = [
            after - before for axis in (self.row, self.column) for before, after in pairwise(axis.shifts)
        ]
        self.has_moved, self.is_broken = any(steps), min(steps, default=0) < 0

    def place(self, block: Block) -> Block:
        """The block at its actual place. Inserted rows and columns within it are cleared of old results."""
        if not self.has_moved:
            return block
        top, left = self.row(block.row), self.column(block.column)
        rows: list[list[Value]] = []
        for number, values in enumerate(block.rows, block.row):
            rows += [[] for _ in range(self.row(number) - top + 1 - len(rows))]
            for column, value in enumerate(values, block.column):
                rows[-1] += [*[None] * (self.column(column) - left - len(rows[-1])), value]
        width = block.width and self.column(block.column + block.width - 1) - left + 1
        return replace(block, row=top, column=left, rows=rows, width=width)

    def declared(self, cells: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
        """A whole sheet's cells, without the inserted lines."""
        rows = (cells[at - 1] for at in map(self.row, range(1, len(cells) + 1)) if at <= len(cells))
        return [
            [row[at - 1] for at in map(self.column, range(1, len(row) + 1)) if at <= len(row)] for row in rows
        ]


def _find_rows(lines: Mapping[int, Mapping[int, Cell]], cells: Sequence[Sequence[Cell]]) -> dict[int, int]:
    """For each declared row, the first actual row that matches it best and has half its labels or more."""
    homes: dict[Cell, list[int]] = defaultdict(list)
    for row, labels in lines.items():
        for label in labels.values():
            homes[label].append(row)
    found: dict[int, int] = {}
    for number, values in enumerate(cells, 1):
        votes = Counter(row for value in set(values) for row in homes.get(value, ()))
        for row, count in votes.most_common(1):
            if 2 * count >= len(lines[row]):
                found.setdefault(row, number)
    return found
