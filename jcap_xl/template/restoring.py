"""A result sheet that was deleted, or that an older workbook never had, comes whole from the template."""

from __future__ import annotations

import traceback
from typing import Any, cast

from jcap_model.atomic import lack_of_space
from jcap_xl.books.book import Book
from jcap_xl.books.sheet_names import SECOND
from jcap_xl.results import layout


class _Restoring:
    def __init__(self, book: Book) -> None:
        self._book = book

    def __getattr__(self, name: str) -> Any:
        return getattr(self._book, name)

    def add_sheet(self, name: str) -> None:
        sheet = name.removeprefix(SECOND)
        if any(each.name == sheet for each in layout.RESULT_SHEETS):
            try:
                return _copy(self._book, sheet, name)
            except Exception as error:
                if lack_of_space(error):
                    raise
                traceback.print_exc()  # Results on a plain sheet are better than none.
        return None if name in self._book.sheet_names() else self._book.add_sheet(name)


def restoring(book: Book) -> Book:
    """The same book, except that it copies a missing result sheet from the template."""
    return cast(Book, _Restoring(book))


def _copy(book: Any, sheet: str, name: str) -> None:
    from jcap_xl.books.disk import FileBook
    from jcap_xl.books.disk.copying import SheetCopier
    from jcap_xl.template.build import todays_template

    template = FileBook(todays_template())
    if isinstance(book, FileBook):
        SheetCopier(template, book, {sheet: name} if name != sheet else {}).add_sheet(sheet)
    else:
        book.copy_sheet(template, sheet, name)
