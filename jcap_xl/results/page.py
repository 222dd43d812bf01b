"""One result sheet's cells, gathered so that a single block replaces all that was there."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from jcap_xl.books.book import Block, Formula, RowColumn, Value
from jcap_xl.books.sheet_names import OWNER_MARK
from jcap_xl.results import layout
from jcap_xl.results.layout_types import LEFT, ResultSheet, ResultTable, RowMark

LONGEST_TEXT = 8_000


class Page:
    """A result sheet's cells, starting with its titles and headers.

    `hidden` has the blocks that go with it to the working sheets. A plain page, for a case without voyages,
    leaves out the voyage columns and their headings. Any other ends at `last_column`, if that is given.
    """

    def __init__(
        self, sheet: ResultSheet, banner: Value = None, *, is_plain: bool = False, last_column: int = 0
    ) -> None:
        self.sheet = sheet
        ends = [
            table.last_plain_column for table in sheet.tables if table.last_plain_column < table.last_column
        ]
        self._last_column = min(ends) if is_plain and ends else last_column or sheet.width
        self.rows: list[list[Value]] = []
        self.hidden: list[Block] = []
        self.notes: list[str] = []
        self.is_wanted = True  # Otherwise its sheet is hidden once written.
        self.put(layout.BANNER_ROW, LEFT, banner)
        for (row, column), label in fixed_labels(sheet).items():
            if column <= self._last_column:
                self.put(row, column, label)

    def put(self, row: int, column: int, *values: Any) -> None:
        while len(self.rows) < row:
            self.rows.append([])
        cells = self.rows[row - 1]
        cells += [None] * (column - 1 - len(cells))
        cells[column - 1 : column - 1 + len(values)] = [
            value if type(value) is int else cell_value(value) for value in values
        ]

    def fill(self, table: ResultTable, rows: pd.DataFrame | Iterable[Mapping[str, Any]]) -> Page:
        sources = table.sources[: self._last_column + 1 - table.column]
        for number, row in enumerate(
            records(rows) if isinstance(rows, pd.DataFrame) else rows, table.row + 1
        ):
            self.put(number, table.column, *map(row.__getitem__, sources))
        return self

    def append(self, mark: RowMark, *values: Any) -> None:
        """The next row of a stacked table."""
        self.put(len(self.rows) + 1, 1, mark.value, None, *values)

    def append_heading(self, text: str) -> None:
        self.put(len(self.rows) + 2, 1, RowMark.HEADING.value, text)

    def append_sentence(self, text: str) -> None:
        self.put(len(self.rows) + 1, LEFT, text)

    def block(self) -> Block:
        width = max(self.sheet.width, *map(len, self.rows))
        return Block(self.sheet.name, 1, 1, list(map(list, self.rows)), width, clear_below=True)


def fixed_labels(sheet: ResultSheet) -> dict[RowColumn, str]:
    """What a sheet says whatever the results."""
    title = {(layout.TITLE_ROW, 1): OWNER_MARK, (layout.TITLE_ROW, LEFT): sheet.title}
    headers = {
        (table.row, number): column.header
        for table in sheet.tables
        for number, column in enumerate(table.columns, table.column)
    }
    marks = layout.SUMMARY_ROW_MARKS if sheet is layout.SUMMARY else {}
    return {**title, (layout.CAPTION_ROW, LEFT): sheet.caption, **sheet.labels, **headers, **marks}


def cell_value(value: Any) -> Value:
    if type(value) is float and value.is_integer():
        return value + 0.0  # Rounding is slow, and most figures need none.
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        # Sums of money end in noise such as .14000000001, which the formula bar would show.
        return round(value, 6) + 0.0 if math.isfinite(value) else None
    if isinstance(value, str):
        return value[:LONGEST_TEXT] or None
    if value is None or isinstance(value, int | Formula):
        return value
    return None if value is pd.NA else str(value)[:LONGEST_TEXT]


def records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    """As `to_dict` gives them, in a fraction of its time."""
    names = list(map(str, frame.columns))
    columns = ([None if cell is pd.NA else cell for cell in each.tolist()] for _, each in frame.items())
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def time_text(time: datetime) -> str:
    return f"{time.day} {time:%b %Y, %H:%M} UTC"
