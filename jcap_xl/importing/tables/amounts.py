"""A column's numbers and their unit. The file as a whole shows which mark is its decimal one."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from jcap_model.errors import refusal
from jcap_model.words import listed, shown
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.tables.columns import Body, RawColumn
from jcap_xl.importing.vocabulary import is_missing
from jcap_xl.inputs.values.numbers import BARE, Unreadable, decimal_marks, read_number
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import CURRENCY, LENGTH, SCALE, is_unit, read_unit, split_amount

MARKS = {"point": ".", "comma": ","}
# A date such as 15.03.26 would seem to show a decimal mark.
_NO_AMOUNTS = re.compile(
    r"date|_on$|arrival|departure|week|contract(_type)?$|status|cancelled|customer|vessel"
)


class Amounts:
    """Reads the numbers of one table. `currencies` gathers those that it names."""

    def __init__(self, body: Body, staged: StagedImport) -> None:
        self._body, self._staged = body, staged
        self._words: dict[str, set[str]] = {}
        self.currencies: set[str] = set()

    def figures(self, key: str, *parts: str, divisor: str = "") -> np.ndarray:
        """The kept rows' numbers under this meaning, in the base units of these parts, or NaN.

        A `divisor` divides even without a slash, as in "Rate FFE".
        """
        if not (column := self._body.columns.get(key)):
            return np.full(len(self._body.kept), np.nan)
        numbers = self.read(column, self._body.kept)
        for part, size in self.unit(column, *parts, divisor).items():
            if math.isnan(size):
                raise refusal(
                    column.place, "Its unit has no fixed size.", "Give it by the day, or by the TEU."
                )
            numbers = numbers / size if "/" in part or part == divisor else numbers * size
        return np.where(self._body.kept, numbers, np.nan)

    def read(
        self, column: RawColumn, needed: np.ndarray, strict: np.ndarray | None = None, is_signed: bool = False
    ) -> np.ndarray:
        """NaN for a blank. A cell that cannot be read is a fault only in the `strict` rows."""
        words = self._words.setdefault(column.heading, set())
        if (plain := _all_plain(column, needed)) is not None:
            return plain
        may_fail = set() if strict is None else self._only_in(column, needed & ~strict, strict)

        def number(cell: Any) -> float | None:
            try:
                value = self._number(cell, column, words)
                if value is not None and not (abs(value) < 1e12 and (is_signed or value >= 0)):
                    cause = f"{shown(cell)} is {'negative' if value < 0 else 'too large'}."
                    raise Unreadable(cause, "Correct it, or net it against the row that it amends.")
            except Unreadable:
                if cell in may_fail:
                    return None
                raise
            return value

        return column.read(number, needed)

    def metres(self, key: str) -> np.ndarray:
        """As `figures`, for a draft, where m is not millions."""
        if not (column := self._body.columns.get(key)):
            return np.full(len(self._body.kept), np.nan)
        numbers = self.read(column, self._body.kept)
        units = (read_unit(text, True).unit for text in (column.heading, *self._words[column.heading]))
        return np.round(numbers * float(next((unit[LENGTH] for unit in units if LENGTH in unit), 1)), 2)

    @staticmethod
    def _only_in(column: RawColumn, rows: np.ndarray, others: np.ndarray) -> set[Any]:
        return {column.values[code] for code in np.setdiff1d(column.codes[rows], column.codes[others])}

    def _number(self, cell: Any, column: RawColumn, words: set[str]) -> float | None:
        if type(cell) is float:
            return cell
        if isinstance(cell, str) and BARE.fullmatch(cell):
            return float(cell.replace(",", "."))
        if isinstance(cell, str):
            digits, unit = split_amount(cell) if cell.strip("0123456789.,") else (cell, "")
            with suppress(Unreadable):
                value = read_number(digits, decimal_mark=lambda: self._decimal_mark(column, cell)).value
                if unit:
                    words.add(unit)
                return value
        if is_missing(cell):
            return None
        raise Unreadable(f"{shown(as_text(cell) or str(cell))} is not a number.", "Correct it.")

    @cached_property
    def _shown_mark(self) -> str | None:
        columns = [column for key, column in self._body.columns.items() if not _NO_AMOUNTS.search(key)]
        text = "\n".join(cell for column in columns for cell in column.values if isinstance(cell, str))
        marks = decimal_marks(text)
        if not marks and self._body.table.separator == "," and "." not in text:
            self._staged.assume("With commas between cells, 1,300 is 1300 in {}.", self._body.table.name)
            return "."
        return marks[0] if len(marks) == 1 else None

    def _decimal_mark(self, column: RawColumn, cell: str) -> str:
        if self._shown_mark:
            return self._shown_mark
        text = f"{shown(cell)} could be in the thousands or have three decimals. Which is the decimal mark?"
        self._shown_mark = MARKS[
            self._staged.answers.ask(
                "decimal mark", column.place_of(cell), text, *MARKS, scope=column.heading
            )
        ]
        return self._shown_mark

    def unit(self, column: RawColumn, *allowed: str, also: Iterable[str] = ()) -> dict[str, Any]:
        """What its heading, formats and cells state, once it is read. A part with no fixed size is NaN."""
        found: dict[str, Any] = {}
        heading = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|_", " ", column.heading)
        beside = [*column.formats, *self._words.get(column.heading, ())]
        for text in (*re.split(r"[(\[]", heading), *beside, *also):
            unit, _, vague = read_unit(without_per_week(text))
            for part, size in {**unit, **dict.fromkeys(vague, math.nan)}.items():
                if part == CURRENCY:
                    self.currencies.add(str(size))
                elif part not in (*allowed, SCALE):
                    raise refusal(
                        column.place,
                        f"The unit in {shown(text.strip(' )]'))} does not fit it.",
                        "Convert it.",
                    )
                elif part == SCALE and text in beside:
                    raise refusal(column.place, f"Some numbers have {shown(text)}.", "Write them in full.")
                elif (old := found.setdefault(part, float(size))) != float(size) and not math.isnan(old):
                    cause = f"It is stated in two units, one of them {shown(text)}."
                    raise refusal(column.place, cause, "Give all its figures in one unit.")
        if found.get(SCALE, 1) != 1:
            self._staged.assume(f"{column.place}: multiplied by {found[SCALE]:,.12g}, as its unit says.")
        return found


def _all_plain(column: RawColumn, needed: np.ndarray) -> np.ndarray | None:
    """The quick way, for a column whose needed cells are all bare digits with at most two decimals."""
    codes = np.flatnonzero(np.bincount(column.codes[needed], minlength=len(column.values)))
    cells, numbers = [column.values[code] for code in codes.tolist()], np.full(len(column.values), np.nan)
    with suppress(TypeError, ValueError):
        if not re.search(r"[^0-9. ]|\.[0-9]{3}|[0-9]{12}", " ".join(cells)):
            numbers[codes] = [float(cell or "nan") for cell in cells]
            return numbers[column.codes]
    return None


def without_per_week(text: str) -> str:
    """Drop the words for "a week", or "weekly FFE" would read as an amount per FFE."""
    return re.sub(r"(?i)weekly|(?:\bper |\ba |/ ?)w(?:ee)?k\b", " ", text)


def stated_in_titles(titles: Iterable[str]) -> list[str]:
    """The units that titles state, in brackets, after a comma or after "in"."""
    parts = (
        part
        for title in map(without_per_week, titles)
        for part in re.split(r"(?i)[,;:()\[\]]| - |\bin\b", title)
    )
    readings = {part: read_unit(part) for part in parts if is_unit(part)}
    return [part for part, (unit, _, vague) in readings.items() if unit.keys() - {"time"} or "/time" in vague]


def check_one_currency(currencies: set[str], place: str, staged: StagedImport, what: str = "freight") -> None:
    if len(currencies) > 1:
        cause = f"The {what} is in {listed(sorted(currencies))}."
        raise refusal(place, cause, "Convert it to the one currency of the workbook.")
    for currency in currencies - {"USD"}:
        words = (
            f"Amounts in {{}} are in {currency}, and were not converted. All others must be in "
            f"{currency} too."
        )
        staged.doubt(words, place)
