"""Read the rows below a header, and tell records from totals, notes and repeated headers."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

from jcap_model.case.fields import NUMERIC, Field, Kind, Shape
from jcap_model.case.names import name_key
from jcap_model.words import shown
from jcap_xl.books.book import Cell
from jcap_xl.inputs.headings.finder import MENTIONS_TOTAL, TOTAL, Header, SheetCells
from jcap_xl.inputs.parsers.header_units import HeaderUnits
from jcap_xl.inputs.parsers.history import is_summary
from jcap_xl.inputs.parsers.marks import fill_merges, warn_of_struck
from jcap_xl.inputs.parsers.records import Record, ValueReader
from jcap_xl.inputs.report import CellRef
from jcap_xl.inputs.schema import Table
from jcap_xl.inputs.values.conversion import has_unit
from jcap_xl.inputs.values.spellings import as_text, is_blank, is_blank_or_zero
from jcap_xl.inputs.values.time_of_day import is_time_of_day
from jcap_xl.inputs.values.units import is_unit

_FOOTNOTE = re.compile(r"\W*(notes?|sources?) ?:")
SEPARATED_TEXT = (
    "One column holds separated text, as when a CSV file is pasted.",
    "Select the column, and split it with Data > Text to Columns.",
)


def key_fields(table: Table) -> list[Field]:
    """The columns that say what a row is about: its own name, or such as a lane's two ports."""
    names = _required_names(table)
    return names if names[0].source else names[:1]


def _required_names(table: Table) -> list[Field]:
    return [field for field in table.fields if field.kind is Kind.NAME and not field.omittable]


class TableReader:
    """`is_used` tells whether another sheet refers to a name, which makes a port called Total a port."""

    def __init__(
        self,
        sheet: SheetCells,
        table: Table,
        header: Header,
        values: ValueReader,
        is_used: Callable[[str], bool],
    ) -> None:
        self._sheet, self._table, self._header = sheet, table, header
        self._values, self._is_used = values, is_used
        self._keys = key_fields(table)
        self._references = [field for field in _required_names(table) if field.source]
        self._present = [(f, header.columns[f.key]) for f in table.fields if f.key in header.columns]
        self._numbers = {field for field in table.fields if has_unit(field) and not is_time_of_day(field)}
        self._defaults = table.defaults()
        self._named: set[int] = set()

    def read(self, rows: range) -> list[Record]:
        kept: list[int] = []
        for row in rows:
            if not self._sheet.rows[row - 1]:
                continue
            if row < self._header.row:
                self._check_is_title(row)
            elif row > self._header.row and (self._is_named(row) or self._is_record(row, kept)):
                kept.append(row)
        fields = {column: field for field, column in self._present}
        fill_merges(self._sheet, kept, fields, self._values.report)
        kept = [row for row in kept if row in self._named or not self._is_spare(row)]
        inherited = self._inherited_names(kept) if self._keys[1:] and len(kept) > len(self._named) else {}
        kept = [row for row in kept if row in self._named or not self._is_group_title(row)]
        if "week" in self._defaults:
            kept = [row for row in kept if not self._is_summary(row)]
        margins = HeaderUnits(self._sheet, self._table, self._header, self._values)
        margins.read(rows, kept)
        records = [Record(self._sheet.name, row, self._header.columns, dict(self._defaults)) for row in kept]
        for field, column in self._present:
            is_plain = field in self._numbers - margins.with_unit_column
            for record in self._read_plain_cells(records, field, column, is_plain):
                record.values[field.key] = self._value(record.row, field, inherited.get(record.row))
        warn_of_struck(self._sheet, kept, fields, self._values.report)
        self._values.resolve_shares(records)
        self._values.check_commas(records, self._table.fields)
        return records

    def _cell(self, row: int, field: Field) -> Cell:
        return self._sheet.at(row, self._header.columns[field.key])

    def _read_plain_cells(
        self, records: list[Record], field: Field, column: int, is_plain: bool
    ) -> list[Record]:
        """The fast path, for plain numbers, known names and allowed blanks. Returns the other records."""
        converter, rows, key = self._values.converter, self._sheet.rows, field.key
        is_plain = is_plain and converter.is_as_declared(self._sheet.name, field)
        formatted = {row for row, at in self._sheet.marks.formats if at == column}
        may_be_blank, is_whole = field.blank and field not in self._keys, field.kind is Kind.WHOLE
        source = field.source if field.shape is Shape.ONE else ""
        others, has_figures = [], False
        for record in records:
            cells = rows[record.row - 1]
            cell = cells[column - 1] if column <= len(cells) else None
            if cell is None and may_be_blank:
                continue
            if is_plain and type(cell) is float and 0 <= cell < 1e15 and record.row not in formatted:
                is_integer = cell.is_integer()
                if is_integer or not is_whole:
                    record.values[key] = int(cell) if is_integer else cell
                    has_figures = has_figures or cell > 0
                    continue
            if source and (name := self._values.name_in(source, cell)):
                record.values[key] = name
            else:
                others.append(record)
        if has_figures:
            converter.count_currency(self._sheet.name, field)
        return others

    def _value(self, row: int, field: Field, first_name_row: int | None) -> Any:
        if field is self._keys[0] and first_name_row:
            row = first_name_row
        cell, ref = self._cell(row, field), CellRef(self._sheet.name, row, self._header.columns[field.key])
        if field in self._keys and is_blank(cell):
            self._values.report.fault(ref, f"{field.label} is blank.", "Fill it in, or delete the row.")
            return field.default
        if field.kind is Kind.REMARK:
            return cell
        return self._values.value(cell, field, ref, self._sheet.marks.formats.get(ref[1:], ""))

    def _is_named(self, row: int) -> bool:
        """Two known names make a record, whatever else the row holds."""
        for field in self._keys:
            if not self._values.name_in(field.source, self._cell(row, field)):
                return False
        self._named.add(row)
        return True

    def _is_spare(self, row: int) -> bool:
        """Whether the row has only zeros, as links to empty cells give, and 0 is not a known name."""
        if not all(is_blank_or_zero(self._cell(row, field)) for field, _ in self._present):
            return False
        names = {(field.source, as_text(self._cell(row, field))) for field in self._keys}
        known = [self._values.knows(source, name) for source, name in names if name]
        return not (len(names) > 1 and known and all(known))

    def _is_record(self, row: int, above: list[int]) -> bool:
        names = [name_key(as_text(self._cell(row, field))) for field in self._keys]
        if self._references and all(
            self._values.knows(field.source, as_text(self._cell(row, field))) for field in self._references
        ):
            return True
        filled = [field for field, _ in self._present if not is_blank(self._cell(row, field))]
        if not filled or self._repeats_header(row) or self._holds_units(row, names, filled):
            return False
        if all(is_blank(self._cell(row, field)) for field in self._keys):
            labels = (name_key(as_text(cell)) for cell in self._sheet.rows[row - 1])
            return not (any(map(TOTAL.fullmatch, labels)) or self._adds_up(row, above, filled, all))
        if len(names) == 1:
            return self._is_declaration(row, names[0], above, filled)
        unknown = [n for f, n in zip(self._keys, names, strict=True) if not self._values.knows(f.source, n)]
        if all(names) and len(unknown) == 1:
            return not (TOTAL.fullmatch(unknown[0]) and self._is_subtotal(row, above, filled))
        return not any(map(TOTAL.fullmatch if all(names) else MENTIONS_TOTAL.search, unknown))

    def _is_subtotal(self, row: int, above: list[int], filled: list[Field]) -> bool:
        """Whether its numbers are the sums of some run of rows just above it."""
        left = {field.key: cell for field in filled if isinstance(cell := self._cell(row, field), float)}
        for other in reversed(above):
            for key in left:
                part = self._sheet.at(other, self._header.columns[key])
                left[key] -= part if isinstance(part, float) else 0
            if max(left.values(), default=0) < 1e-6:
                break
        return all(abs(rest) < 1e-6 for rest in left.values())

    def _is_declaration(self, row: int, name: str, above: list[int], filled: list[Field]) -> bool:
        if not (TOTAL.fullmatch(name) or (_FOOTNOTE.match(name) and len(filled) == 1)) or self._is_used(name):
            return True
        needed = [field for field, _ in self._present if not field.blank and field.kind in NUMERIC]
        is_whole = bool(needed) and all(isinstance(self._cell(row, field), float) for field in needed)
        if not is_whole or self._adds_up(row, above, needed, any):
            return False
        ref = CellRef(self._sheet.name, row, self._header.columns[self._keys[0].key])
        cause = f"The row named {shown(name)} does not add up, so it was read as one like the others."
        self._values.report.warn(ref, cause, "If it only sums them up, delete it.")
        return True

    def _is_summary(self, row: int) -> bool:
        """A lane's own total or average, which says so where the week belongs or, failing that, in a note."""
        week = self._sheet.at(row, self._header.columns["week"]) if "week" in self._header.columns else None
        if not is_blank(week):
            return is_summary(week)
        known = self._header.columns.values()
        return any(is_summary(c) for at, c in enumerate(self._sheet.rows[row - 1], 1) if at not in known)

    def _adds_up(
        self, row: int, above: list[int], fields: list[Field], how_many: Callable[[Iterable[bool]], bool]
    ) -> bool:
        """Whether the row holds the sums or averages of two or more rows above it."""

        def matches(field: Field) -> bool:
            cell = self._cell(row, field)
            if not isinstance(cell, float):
                return False
            parts = [part for other in above if isinstance(part := self._cell(other, field), float)]
            return math.isclose(cell, sum(parts)) or (
                how_many is any and math.isclose(cell * len(parts), sum(parts))
            )

        # Only a table's last rows are tried, or a sheet of nameless rows would take quadratic time.
        is_near_end = len(self._sheet.rows) - row < 50
        return len(above) > 1 and is_near_end and how_many(map(matches, fields))

    def _holds_units(self, row: int, names: list[str], filled: list[Field]) -> bool:
        """A second header row has no names but Unit or the like, and no figures."""
        if row != self._header.row + 1 or any(
            re.sub(r"\W|units?|uom|in|per|name|text|code|port", "", n) for n in names
        ):
            return False
        cells = [self._cell(row, field) for field in filled]
        if any(names) and not any(isinstance(cell, str) and is_unit(cell) for cell in cells[1:]):
            return False
        return all(isinstance(c, str) and (is_unit(c) or not any(map(str.isdigit, c))) for c in cells)

    def _repeats_header(self, row: int) -> bool:
        same = (self._cell(row, field) == self._cell(self._header.row, field) for field, _ in self._present)
        return len(self._present) > 1 and all(same)

    def _is_group_title(self, row: int) -> bool:
        """A row with only its first name: a note, or a heading for the rows below."""
        others = (self._cell(row, field) for field, _ in self._present if field is not self._keys[0])
        if len(self._keys) == 1 or not all(map(is_blank, others)):
            return False
        first, *rest = re.split(r"[;,|\t ]+", text := as_text(self._cell(row, self._keys[0])))
        is_named = any(
            self._values.knows(self._keys[0].source, n) for n in (first, re.split("[;,|]", text)[0])
        )
        if is_named and sum(part.replace(".", "").isdigit() for part in rest) > 1:
            ref = CellRef(self._sheet.name, row, self._header.columns[self._keys[0].key])
            self._values.report.fault(ref, *SEPARATED_TEXT)
        return True

    def _inherited_names(self, rows: list[int]) -> dict[int, int]:
        """For each row whose service or origin is merged or left blank, the row that names it.

        Where a name is repeated row by row, a blank just before the next name could belong to either.
        """
        names = {
            row: name_key(as_text(cell))
            for row in rows
            if not is_blank(cell := self._cell(row, self._keys[0]))
        }
        named = list(names)
        inherited, position = {}, -1
        for row in rows:
            if row in names:
                position += 1
            elif position >= 0:
                name = names[named[position]]
                is_repeated = position > 0 and names[named[position - 1]] == name
                is_enclosed = position + 1 < len(named) and names[named[position + 1]] == name
                if is_enclosed or not is_repeated:
                    inherited[row] = named[position]
        return inherited

    def _check_is_title(self, row: int) -> None:
        """Check a row above the header for data, since sorting can move the header down among the records."""
        needed = [field for field, _ in self._present if not field.blank or field in self._keys]
        for field in needed:
            cell = self._cell(row, field)
            if field.source and not self._values.knows(field.source, as_text(cell)):
                return
            if is_blank(cell) or (field.kind in NUMERIC and not isinstance(cell, float)):
                return
        if len(needed) > 1:
            ref = CellRef(self._sheet.name, row, self._header.columns[needed[0].key])
            self._values.report.fault(
                ref, "This row stands above the header.", f"Move it below row {self._header.row}."
            )
