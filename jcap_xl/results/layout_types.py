"""The types with which `layout` declares the result sheets."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

# Column A is a margin whose values do not show.
LEFT = 2


class Style(Enum):
    NAME = auto()
    TEXT = auto()
    CENTRED = auto()
    LINK = auto()
    ANY = auto()
    COUNT = auto()
    DAYS = auto()
    TENTHS = auto()
    SIGNED = auto()
    MARGIN = auto()
    MONEY = auto()
    RATE = auto()
    SHARE = auto()
    CHANGE = auto()
    PRECISE_SHARE = auto()
    SECONDS = auto()


class RowMark(Enum):
    """Where tables of any length are stacked, a mark in column A gives each row its look."""

    HEADING = "heading"
    HEADER = "header"
    PLAIN = "row"
    DECISION = "decision"
    FLOW = "flow"
    TOTAL = "total"


class Column(NamedTuple):
    header: str
    style: Style
    width: float


Group = dict[str, Column]


def columns(style: Style, width: float, **headers: str) -> Group:
    """Adjacent columns of one style and width. Each keyword names the field that fills a column."""
    return {source: Column(header, style, width) for source, header in headers.items()}


class ResultTable:
    """Headers in `row` from `column`, and any number of rows below.

    The `voyage` columns come last. For a plain case they stay blank, headers and all.
    """

    def __init__(
        self, *groups: Group, voyage: tuple[Group, ...] = (), row: int = 6, column: int = LEFT
    ) -> None:
        self.last_plain_column = column + sum(map(len, groups)) - 1
        groups += voyage
        self.sources = [source for group in groups for source in group]
        self.columns = [each for group in groups for each in group.values()]
        self.row, self.column, self.last_column = row, column, column + len(self.columns) - 1

    def column_of(self, header: str) -> int:
        return self.column + [column.header for column in self.columns].index(header)


@dataclass(frozen=True, eq=False)
class ResultSheet:
    """An `optional` sheet is hidden until it is used."""

    name: str
    title: str
    caption: str
    tables: tuple[ResultTable, ...] = ()
    labels: Mapping[tuple[int, int], str] = field(default_factory=dict)
    optional: bool = False
    least_width: int = 0

    @property
    def width(self) -> int:
        """How many columns JCAP replaces."""
        return max([self.least_width, *(table.last_column for table in self.tables)])


class Figure(NamedTuple):
    """A labelled number on the Summary. `name` is its defined name."""

    name: str
    label: str
    row: int
    column: int
    style: Style
