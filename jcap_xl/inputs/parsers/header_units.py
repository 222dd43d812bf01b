"""Read what stands around a table's figures: units in headings, rows and columns, and titles and notes."""

from __future__ import annotations

import re

from jcap_model.case.fields import Field
from jcap_xl.books.book import Cell
from jcap_xl.inputs.headings.annotations import UNIT_HEADING
from jcap_xl.inputs.headings.finder import Header, SheetCells, added_text, label_key, labels_of
from jcap_xl.inputs.headings.unread import is_marked_own
from jcap_xl.inputs.parsers.records import ValueReader
from jcap_xl.inputs.report import CellRef
from jcap_xl.inputs.schema import HISTORY, LANE_TABLES, Table
from jcap_xl.inputs.values.conversion import has_unit
from jcap_xl.inputs.values.spellings import as_text
from jcap_xl.inputs.values.units import is_unit

# Under these, EUR is Europe and MT is Malta.
_PLACE_OR_NAME = re.compile(r"region|trade|area|country|name|code|zone|customer|owner|business")
_NO_MEASURE = re.compile(r"business|org|sales|trade|region|country|customer|owner")


def unit_columns(sheet: SheetCells, header: Header) -> set[int]:
    return {
        ref.column
        for ref, text in sheet.texts([header.row])
        if UNIT_HEADING.fullmatch(key := label_key(text))
        and not _NO_MEASURE.search(key)
        and ref.column not in header.columns.values()
    }


class HeaderUnits:
    """Reads the units around one table. `with_unit_column` has the fields whose unit may vary by row."""

    def __init__(self, sheet: SheetCells, table: Table, header: Header, values: ValueReader) -> None:
        self._sheet, self._table, self._header = sheet, table, header
        self._converter, self._annotations, self._unread = values.converter, values.annotations, values.unread
        self._figures = {
            header.columns[f.key]: f for f in table.fields if f.key in header.columns and has_unit(f)
        }
        self._unit_columns = unit_columns(sheet, header)
        self.with_unit_column: set[Field] = set()

    def read(self, rows: range, records: list[int]) -> None:
        labels = labels_of(self._table)
        for ref, text in self._sheet.texts([self._header.row]):
            if ref.column in self._figures and (heading := labels.heading(text)) and heading.unit:
                self._converter.state_heading(heading.unit, ref, heading.field)
        filled = {at: f for at, f in self._figures.items() if any(self._sheet.at(row, at) for row in records)}
        self._read_other_rows(rows, records, filled)
        width = max((len(self._sheet.rows[row - 1]) for row in records), default=0)
        others = sorted(set(range(1, width + 1)) - set(self._header.columns.values()))
        for column in sorted(others, key=lambda column: column not in self._unit_columns):
            self._read_column(column, records, filled)
        for (row, column), text in self._sheet.marks.notes.items():
            fields = [filled[column]] if column in filled else list(filled.values())
            self._annotations.note(as_text(text), CellRef(self._sheet.name, row, column), fields)
        plain = {
            field: CellRef(self._sheet.name, self._header.row, at)
            for at, field in filled.items()
            if field not in self.with_unit_column and not self._says_its_unit(at, records)
        }
        self._converter.check_siblings(plain)

    def _says_its_unit(self, column: int, records: list[int]) -> bool:
        row = next(row for row in records if self._sheet.at(row, column))
        return (row, column) in self._sheet.marks.formats or isinstance(self._sheet.at(row, column), str)

    def _read_other_rows(self, rows: range, records: list[int], filled: dict[int, Field]) -> None:
        header, fields = self._header.row, list(filled.values())
        first, last = (records[0], records[-1]) if records else (0, 0)
        for ref, whole in self._sheet.texts(sorted(set(rows) - {header, *records})):
            text = added_text(whole, self._table)
            is_label = ref.row == header + 1 and ref.column not in filled and len(text.split()) == 1
            if text in ("", as_text(self._sheet.at(header, ref.column))) or (
                is_label and UNIT_HEADING.fullmatch(text.lower())
            ):
                continue
            merge = next((m for m in self._sheet.marks.merges if m[:2] == ref[1:]), None)
            under = [
                filled[at]
                for at in range(ref.column, (merge.right if merge else ref.column) + 1)
                if at in filled
            ]
            if ref.row == header + 1 and ref.column in filled and not first < ref.row:
                for field in under:
                    self._converter.state_heading(text, ref, field)
            elif ref.row == header - 1 and ref.column in filled and is_unit(text):
                for field in under:
                    self._converter.state(text, ref, field, title=text)
            elif first < ref.row < last:
                self._annotations.note(text, ref, fields, is_title=True)
            else:
                self._annotations.title(text, ref, fields, self._table.sheet)

    def _read_column(self, column: int, records: list[int], filled: dict[int, Field]) -> None:
        sheet, top = self._sheet, CellRef(self._sheet.name, self._header.row, column)
        heading = as_text(sheet.at(top.row, column))
        merged = {
            row: m.top for m in sheet.marks.merges if m.left == column for row in range(m.top, m.bottom + 1)
        }
        cells = {row: sheet.at(merged.get(row, row), column) for row in records}
        if column in self._unit_columns and (measured := self._measured_by(column, heading, filled)):
            self._read_units(top, cells, measured)
            return
        cells = {row: cell for row, cell in cells.items() if cell is not None}
        if not (self._table is HISTORY and label_key(heading) == "year"):  # That is read with the week.
            unfilled = [f for f in self._table.fields if has_unit(f) and f not in filled.values()]
            self._unread.add(heading, top, cells.values(), unfilled)
        is_of_sizes = {40} <= set(cells.values()) <= {20, 40, 45} and self._table in LANE_TABLES
        if is_of_sizes and not is_marked_own(heading):
            self._annotations.column_of_sizes(top)
        for row, cell in cells.items() if not _PLACE_OR_NAME.search(heading.lower()) else ():
            self._annotations.remark(as_text(cell), heading, top._replace(row=row))
            if isinstance(cell, str):
                self._annotations.note(as_text(cell), top._replace(row=row), self._filled_in(row, filled))

    def _read_units(self, top: CellRef, cells: dict[int, Cell], measured: dict[int, Field]) -> None:
        self.with_unit_column |= set(measured.values())
        texts = {row: re.sub(r"^([24]0|45)$", r"\1ft", as_text(cell)) for row, cell in cells.items()}
        first = next(filter(None, texts.values()), "")
        for row, text in texts.items():
            if not (fields := self._filled_in(row, measured)):
                continue
            if text and (isinstance(cells[row], str) or text.endswith("ft") or cells[row] in (100, 1000)):
                self._annotations.unit_cell(text, top._replace(row=row), fields, row)
            elif first and not text:
                self._annotations.blank_unit(first, top._replace(row=row), fields)

    def _filled_in(self, row: int, fields: dict[int, Field]) -> list[Field]:
        return [field for column, field in fields.items() if self._sheet.at(row, column)]

    def _measured_by(self, column: int, heading: str, filled: dict[int, Field]) -> dict[int, Field]:
        """The columns that a unit column applies to.

        They are those that its heading names; or else, if several are headed alike, the one to its left.
        """
        match = UNIT_HEADING.fullmatch(label_key(heading))
        subject = match[1] if match and match[1] else ""
        if named := {
            at: field for at, field in filled.items() if subject and subject in label_key(field.label)
        }:
            return named
        headings = [label_key(as_text(self._sheet.at(self._header.row, at))) for at in self._unit_columns]
        if headings.count(label_key(heading)) > 1:
            return {at: field for at, field in filled.items() if at == column - 1}
        return filled
