"""Read the input sheets after an import, as a Solve will."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, cast

from jcap_model.case.fields import Kind, Shape
from jcap_model.errors import InputError, refusal
from jcap_model.words import shown
from jcap_xl.books.book import Book, Marks
from jcap_xl.books.pending import PendingEdits, at
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.workbook.import_warnings import import_warnings
from jcap_xl.importing.workbook.table_editor import TableEditor, is_same
from jcap_xl.importing.workbook.totals import check_totals
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.finder import find_sheets
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.report import CellRef, Report

# Reading back more rows of Spot history would take longer than the import, so its first rows stand for it.
LONG_HISTORY, FIRST_ROWS = 5_000, 500


class _ShortHistory:
    def __init__(self, book: Book, rows: int) -> None:
        self._book, self._rows = book, rows
        self._history = find_sheets(book, Report()).get(schema.HISTORY.key)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._book, name)

    def sheet_names(self) -> list[str]:
        return [name for name in self._book.sheet_names() if self._rows or name != self._history]

    def count_rows(self, sheet: str) -> int:
        return 0 if sheet == self._history else self._book.count_rows(sheet)

    def marks(self, sheet: str, *within: Any) -> Marks:
        return Marks() if sheet == self._history else self._book.marks(sheet, *within)

    def read(self, sheet: str) -> Any:
        return self._book.top(sheet, self._rows) if sheet == self._history else self._book.read(sheet)


def with_history_up_to(rows: int, book: Book) -> Book:
    return cast(Book, _ShortHistory(book, rows))


class MisreadCell(NamedTuple):
    ref: CellRef
    wanted: Any
    read: Any


class Misread(Exception):
    """Some cells read otherwise than they were meant, as under a heading in another unit."""

    def __init__(self, differences: Sequence[MisreadCell]) -> None:
        self.differences = differences

    def convert(self, pending: PendingEdits) -> bool:
        """Put the figures in the units in which they were read. False if that cannot mend them all."""
        cells = [at(pending.after[ref.sheet], ref.row, ref.column) for ref, *_ in self.differences]
        for cell, (ref, wanted, read) in zip(cells, self.differences, strict=True):
            if not (read and all(isinstance(each, int | float) for each in (cell, wanted, read))):
                return False
            pending.put(*ref, float(f"{cell * wanted / read:.13g}"))
        return True

    def refusal(self) -> InputError:
        ref, wanted, read = self.differences[0]
        how = "would not be read there" if read is None else f"would be read there as {shown(read)}"
        cure = "Clear the sheet's formats, merges and titles, or import into a new workbook."
        return refusal(ref, f"{shown(wanted)} {how}.", cure)


def read_back(book: Book, written: Sequence[TableEditor], staged: StagedImport) -> None:
    """Sets the totals side by side, and lists what is still to supply. Raises Misread."""
    is_long = len(staged.tables.get(schema.HISTORY.key, ())) > LONG_HISTORY
    contents = Contents(with_history_up_to(FIRST_ROWS, book) if is_long else book, Report())
    if differences := list(_differences(contents, written, FIRST_ROWS if is_long else None)):
        raise Misread(list(_differences(Contents(book, Report()), written, None)) if is_long else differences)
    try:
        found = read_inputs(with_history_up_to(0, book) if is_long else book).warnings
    except InputError as error:
        found = list(error.findings)
    # With its history, spot demand would be judged otherwise.
    staged.to_supply = [each for each in found if not (is_long and each.sheet == contents.names["spot"])]
    staged.to_supply = [*import_warnings(contents, staged), *staged.to_supply]
    check_totals(contents, staged)


def _differences(
    contents: Contents, written: Sequence[TableEditor], history_up_to: int | None
) -> Iterator[MisreadCell]:
    for editor in written:
        records = {record.row: record.values for record in contents.tables.get(editor.table.key, ())}
        checked = {
            f.key: f for f in editor.table.fields if f.shape is Shape.ONE and f.key in editor.header.columns
        }
        for number, row in editor.written.items():
            if history_up_to and editor.table is schema.HISTORY and number > history_up_to:
                continue
            for key, value in row.items():
                is_figure = type(value) in (int, float)
                if key in checked and (is_figure or (value and checked[key].kind is Kind.NAME)):
                    read = records.get(number, {}).get(key)
                    if not (
                        is_same(read or 0, value) if is_figure else str(read).casefold() == value.casefold()
                    ):
                        yield MisreadCell(
                            CellRef(editor.name, number, editor.header.columns[key]), value, read
                        )
