"""The parts from which `layout` declares the result sheets."""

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
    SIGNED = auto()
    MONEY = auto()
    RATE = auto()
    SHARE = auto()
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


@dataclass(frozen=True)
class Table:
    """Headers in `row` from `column`, and any number of rows below."""

    columns: tuple[Column, ...]
    row: int = 6
    column: int = LEFT

    @property
    def last_column(self) -> int:
        return self.column + len(self.columns) - 1

    def column_of(self, header: str) -> int:
        return self.column + [column.header for column in self.columns].index(header)


@dataclass(frozen=True, eq=False)
class Sheet:
    """`width` is how many columns JCAP replaces. An `optional` sheet is hidden until it is used."""

    name: str
    title: str
    caption: str
    width: int
    tables: tuple[Table, ...] = ()
    labels: Mapping[tuple[int, int], str] = field(default_factory=dict)
    optional: bool = False


class Figure(NamedTuple):
    """A labelled number on the Summary. `name` is its defined name."""

    name: str
    label: str
    row: int
    column: int
    style: Style
