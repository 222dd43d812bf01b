"""A1 references, with rows and columns counted from 1."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

_SHEET = re.compile(r"'((?:[^']|'')+)'!|(\w+)!")
_AREA = re.compile(r"\$?([A-Z]{1,3})\$?(\d+)(?::\$?([A-Z]{1,3})\$?(\d+))?")


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    if not (letters.isalpha() and 1 <= number <= LAST_COLUMN):
        raise ValueError(f"no column {letters}")
    return number


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def quoted(sheet: str) -> str:
    """A sheet's name as a formula needs it."""
    return "'" + sheet.replace("'", "''") + "'"


def sheets_in(formula: str) -> set[str]:
    return {bare or name.replace("''", "'") for name, bare in _SHEET.findall(formula)}


class Area(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, reference: str) -> Area | None:
        """None unless it is one cell or one rectangle."""
        if not (match := _AREA.fullmatch(reference)):
            return None
        left, top, right, bottom = match.groups()
        return cls(int(top), column_number(left), int(bottom or top), column_number(right or left))

    def overlaps(self, other: Area) -> bool:
        rows = self.top <= other.bottom and other.top <= self.bottom
        return rows and self.left <= other.right and other.left <= self.right

    @property
    def absolute(self) -> str:
        return re.sub(r"([A-Z]+|\d+)", r"$\1", str(self))

    def __str__(self) -> str:
        return f"{address(self.top, self.left)}:{address(self.bottom, self.right)}"
