"""Read the input sheets after an import, as a Solve will."""

from __future__ import annotations

import math
from typing import Any, cast

from jcap_model.errors import Finding, InputError, refusal
from jcap_model.words import counted, shown
from jcap_xl.books.book import Book
from jcap_xl.importing.import_warnings import import_warnings
from jcap_xl.importing.staging import StagedImport
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.finder import find_sheets
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.report import Report

# Reading back more rows of Spot history would take longer than the import. A Solve reports what it converts.
LONG_HISTORY = 5_000


class _WithoutHistory:
    def __init__(self, book: Book) -> None:
        self._book = book

    def __getattr__(self, name: str) -> Any:
        return getattr(self._book, name)

    def sheet_names(self) -> list[str]:
        names = self._book.sheet_names()
        history = find_sheets(self._book, Report()).get(schema.HISTORY.key)
        return [name for name in names if name != history]


def without_history(book: Book) -> Book:
    return cast(Book, _WithoutHistory(book))


def read_back(book: Book, staged: StagedImport) -> None:
    """Lists what is still to supply. Raises InputError if, say, a number format changes what was written."""
    is_long = len(staged.tables.get(schema.HISTORY.key, ())) > LONG_HISTORY
    book = without_history(book) if is_long else book
    contents = _as_written(book, staged)
    try:
        found = read_inputs(book).warnings
    except InputError as error:
        found = list(error.findings)
    # With its history, spot demand would be judged otherwise.
    staged.to_supply = [each for each in found if not (is_long and each.sheet == contents.names["spot"])]
    staged.to_supply = [*import_warnings(contents, staged), *staged.to_supply]


def _as_written(book: Book, staged: StagedImport) -> Contents:
    contents = Contents(book, Report())
    for table in (
        table for table in schema.TABLES if staged.tables.get(table.key) and table.key in contents.names
    ):
        rows, records = staged.tables[table.key], contents.tables.get(table.key, [])
        cure = "Clear the sheet's formats, merges and titles, or import into a new workbook."
        name = contents.names[table.key]
        if len(rows) != len(records):
            cause = f"Of {counted(len(rows), 'row')} written there, {len(records):,} would be read."
            raise InputError([Finding(place=f"Sheet {name}", cause=cause, cure=cure)])
        for row, record in zip(rows, records, strict=True):
            for key, value in row.items():
                read = record.values[key]
                if read != value and isinstance(value, int | float) and not math.isclose(read or 0, value):
                    raise refusal(
                        record.near(key), f"{shown(value)} would be read there as {shown(read)}.", cure
                    )
    return contents
