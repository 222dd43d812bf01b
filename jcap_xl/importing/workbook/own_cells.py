"""What the analyst has added to an input table, which an import must neither move nor misplace."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property

from jcap_model.words import listed, shown
from jcap_xl.books.addresses import address
from jcap_xl.books.book import Book, Formula, by_row_column
from jcap_xl.books.pending import Grid
from jcap_xl.books.sheet_names import OWNER_MARK
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.schema import Table
from jcap_xl.inputs.values.numbers import is_dash


class References:
    """The rows that the analyst's formulas point at. They are looked for only when first needed."""

    def __init__(self, book: Book) -> None:
        self._book = book

    def rows_of(self, sheet: str, first: int, last: int) -> set[int]:
        """A range over all from `first` to `last`, as in a total or a lookup, needs no one of them."""
        spans = [
            (top, end)
            for top, end in self._spans[sheet.casefold()]
            if top == end or top > first or end < last
        ]
        return {row for top, bottom in spans for row in range(max(top, first), min(bottom, last) + 1)}

    @cached_property
    def _spans(self) -> dict[str, set[tuple[int, int]]]:
        spans: dict[str, set[tuple[int, int]]] = defaultdict(set)
        for name in self._book.sheet_names():
            if not any(row[:1] == [OWNER_MARK] for row in self._book.top(name, 1)):
                for text in set(self._book.formulas(name).values()):
                    for sheet, top, bottom in _ranges_in(text):
                        spans[(sheet or name).casefold()].add((top, bottom))
        return spans


def _ranges_in(formula: str) -> Iterator[tuple[str, int, int]]:
    from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
    from openpyxl.utils.cell import range_boundaries

    with suppress(TokenizerError, IndexError):
        for token in (token for token in Tokenizer(formula).items if token.subtype == Token.RANGE):
            sheet, _, cells = token.value.rpartition("!")
            with suppress(ValueError):
                _, top, _, bottom = range_boundaries(cells)
                if top and bottom:
                    yield sheet.removeprefix("'").removesuffix("'").replace("''", "'"), top, bottom


def lost_with_rows(contents: Contents, table: Table, before: Grid, after: Grid) -> Iterator[str]:
    """In words, what is the analyst's among the cells that go when a whole table is cleared."""
    name, records = contents.name_of(table), contents.tables.get(table.key, [])
    cells, kept = by_row_column(before), by_row_column(after)
    whole = (
        record
        for record in records
        if None not in (record.values.get(end, "") for end in ("origin", "destination"))
    )
    read = {ref[1:] for record in whole for key in record.values if (ref := record.cell_of(key))}
    if formulas := sorted(ref for ref in read if isinstance(cells.get(ref), Formula)):
        yield f"{name}: formulas become values, in {_cells(formulas)}."
    top = contents.homes[table.key].row if table.key in contents.homes else 0
    grid = contents.grids.get(table.key)
    own = [
        (row, column)
        for (row, column), cell in cells.items()
        if (row, column) not in read
        and kept.get((row, column)) != cell
        and row > top
        and not (grid and (column == grid.origin_column or is_dash(str(cell))))
    ]
    if own:
        headings = dict.fromkeys(cells.get((top, column)) for _, column in own)
        under = listed([shown(heading) for heading in headings if isinstance(heading, str)])
        place = _cells(own) + f", under {under}" * bool(under)
        yield f"{name}: what JCAP does not read is cleared, in {place}."


def _cells(places: Sequence[tuple[int, int]]) -> str:
    return listed([address(*place) for place in places], at_most=3)
