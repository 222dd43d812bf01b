"""The format number on Settings, which makes an earlier JCAP refuse inputs that it would ignore.

It is a formula, so that it rises as soon as such an input is typed, with no click and no macro.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from jcap_model.case.fields import Field
from jcap_model.case.names import name_key
from jcap_xl.books.addresses import LAST_ROW, Area, quoted
from jcap_xl.books.book import Block, Book, Cell, Formula
from jcap_xl.inputs import schema
from jcap_xl.inputs.case_cells import entry
from jcap_xl.inputs.headings.finder import SheetCells, find_header, find_sheets
from jcap_xl.inputs.parsers.forms import value_cells
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.schema import Form, InputSheet, Table
from jcap_xl.inputs.values.spellings import as_text, is_blank


class LaterInput(NamedTuple):
    """The cells of an input that came after format 1. `area` starts with its `headings`, one or none."""

    sheet: SheetCells
    field: Field
    since: int
    area: Area
    headings: int

    @property
    def is_used(self) -> bool:
        top, column, bottom, _ = self.area
        rows = range(top + self.headings, min(bottom, len(self.sheet.rows)) + 1)
        return any(self._is_stated(self.sheet.at(row, column)) for row in rows)

    @property
    def condition(self) -> str:
        """`is_used` as a formula. A column that has been deleted is not used."""
        cells = f"{quoted(self.sheet.name)}!{self.area.absolute}"
        defaults = f'-COUNTIF({cells},"{self._default}")' if self._default else ""
        return f"IFERROR(ROWS({cells})-COUNTBLANK({cells}){defaults}>{self.headings},FALSE)"

    @property
    def _default(self) -> str:
        default = self.field.default
        return as_text(default if default is None or type(default) is int else entry(self.field, default))

    def _is_stated(self, cell: Cell) -> bool:
        return not is_blank(cell) and not (
            self._default and name_key(as_text(cell)) == name_key(self._default)
        )


def has_later_inputs(declared: InputSheet) -> bool:
    return declared.since > 1 or any(field.since > 1 for field in declared.fields)


def later_inputs(sheet: SheetCells, declared: InputSheet) -> Iterator[LaterInput]:
    if isinstance(declared, Form):
        for key, (_, row, column) in value_cells(sheet, declared).items():
            if (field := declared[key]).since > 1:
                yield LaterInput(sheet, field, field.since, Area(row, column, row, column), 0)
    elif isinstance(declared, Table) and (header := find_header(sheet, declared)):
        for key, column in header.columns.items():
            field = declared[key]
            if (since := max(declared.since, field.since)) > 1:
                yield LaterInput(sheet, field, since, Area(header.row, column, LAST_ROW, column), 1)


def format_blocks(book: Book, *, if_wrong: bool = False) -> list[Block]:
    """The formula for the sheets as they now stand. With `if_wrong`, none where the number is right."""
    names = find_sheets(book, Report())
    sheets = {
        declared: SheetCells(names[declared.key], book.read(names[declared.key]))
        for declared in schema.INPUT_SHEETS
        if declared.key in names and has_later_inputs(declared)
    }
    settings = sheets.get(schema.SETTINGS)
    if not settings or not (ref := value_cells(settings, schema.SETTINGS).get("format")):
        return []
    inputs = [
        each
        for declared, sheet in sheets.items()
        for each in later_inputs(sheet, declared)
        if declared.since == 1 or each.field is declared.fields[0]  # It stands for all of a later table.
    ]
    number = max((each.since for each in inputs if each.is_used), default=1)
    if if_wrong and (settings.at(ref.row, ref.column) == number or book.is_protected(ref.sheet)):
        return []
    terms = "".join(f",{each.since}*{each.condition}" for each in inputs)
    return [Block(*ref, [[Formula(f"=MAX(1{terms})", number) if inputs else number]])]
