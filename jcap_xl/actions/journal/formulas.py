"""Whether a replaced formula can come back. Excel has not adjusted its references while it was away."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache

from jcap_xl.books.addresses import address
from jcap_xl.books.book import Book, Formula, RowColumn
from jcap_xl.books.pending import Grid, plain, read_grid


class Precedents:
    """Checksums of the cells that formulas point at. `grids` stand in for the workbook's own sheets."""

    def __init__(self, book: Book, grids: Mapping[str, Grid]) -> None:
        self._grid = cache(lambda sheet: grids[sheet] if sheet in grids else read_grid(book, sheet))
        self._checksum_of_range = cache(self._of_range)

    def checksum(self, sheet: str, formula: str) -> str:
        from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

        with suppress(TokenizerError, IndexError):
            ranges = (token.value for token in Tokenizer(formula).items if token.subtype == Token.RANGE)
            return "".join(self._checksum_of_range(sheet, each) for each in ranges)
        return formula

    def _of_range(self, sheet: str, reference: str) -> str:
        from openpyxl.utils.cell import range_boundaries

        other, _, cells = reference.rpartition("!")
        try:
            left, top, right, bottom = range_boundaries(cells)
        except ValueError:
            return ""  # A defined name, which follows its cells.
        grid = self._grid(other.removeprefix("'").removesuffix("'").replace("''", "'") or sheet)
        values = [
            (row, column, comparable(plain(cell)))
            for row, line in enumerate(grid[(top or 1) - 1 : bottom])
            for column, cell in enumerate(line[(left or 1) - 1 : right])
            if cell is not None
        ]
        return hashlib.sha256(repr(values).encode()).hexdigest()[:8]

    def restored(
        self, sheet: str, formula: Formula, old: RowColumn, new: RowColumn, checksum: str
    ) -> Formula | None:
        """The formula for the cell `new`, if it would point at the same values as it did from `old`."""
        texts = (
            text for text in _spellings(formula.text, old, new) if self.checksum(sheet, text) == checksum
        )
        return next((Formula(text, formula.value) for text in texts), None)


def comparable(value: object) -> object:
    """A spreadsheet that saves the workbook may round its numbers' last digits."""
    return float(f"{value:.13g}") if isinstance(value, int | float) and not isinstance(value, bool) else value


def moved(text: str, old: RowColumn, new: RowColumn) -> str:
    """The formula with its relative references shifted, as by a sort."""
    return next(_spellings(text, old, new))


def _spellings(text: str, old: RowColumn, new: RowColumn) -> Iterator[str]:
    from openpyxl.formula.tokenizer import TokenizerError
    from openpyxl.formula.translate import Translator, TranslatorError

    if new != old:
        with suppress(TokenizerError, TranslatorError):
            yield Translator(text, address(*old)).translate_formula(address(*new))
    yield text
