"""Edit the rows of whole services on the Services and Calls sheets.

No row moves, so notes, formats and whatever points at a cell stay true. A row that goes loses only JCAP's
cells. A new one takes an empty row, and the call numbers give the order.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count
from typing import Any, NamedTuple

from jcap_model import Case, Service
from jcap_model.errors import refusal
from jcap_xl.actions.journal import PendingEdits
from jcap_xl.books.book import Book, Formula, RowColumn, by_row_column
from jcap_xl.inputs.assembly import Assembly
from jcap_xl.inputs.call_matching import matched_calls
from jcap_xl.inputs.case_cells import table_rows
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.finder import SheetCells, find_header
from jcap_xl.inputs.parsers.records import Record
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.schema import CALLS, SERVICES, Table


class Line(NamedTuple):
    """A row as it is to be. `place` counts among the service's present rows, and is None for a new one.

    One from an undo record of release 44546e8 also has its earlier `row`, `formulas` and `notes`.
    """

    place: int | None
    cells: dict[str, Any]
    row: int = 0
    formulas: Mapping[str, str] = {}
    notes: Sequence[str] = ()


class ServiceSheets:
    """Both sheets, whatever faults they have, and their pending edits."""

    def __init__(self, book: Book) -> None:
        contents = Contents(book, report := Report())
        for table in (SERVICES, CALLS):
            if table.key not in contents.tables:
                raise refusal(f"Sheet {table.sheet}", "It cannot be read.", "Click Check inputs.")
        assembly = Assembly(contents, report)
        self.case, self.pending = assembly.case, PendingEdits(book)
        names = [service.service for service in self.case.services]
        self.services, self.calls = (
            ServiceRows(
                self.pending, table, contents.names[table.key], dict(zip(names, records, strict=True))
            )
            for table, records in (
                (SERVICES, [[record] for record in contents.tables[SERVICES.key]]),
                (CALLS, assembly.calls),
            )
        )

    def change_to(self, case: Case) -> dict[str, tuple[Service | None, Service | None]]:
        """Edit the rows to hold the case's services. Returns the old and new form of each that differs."""
        old, new = ({service.service: service for service in each.services} for each in (self.case, case))
        forms = {name: (old.get(name), new.get(name)) for name in old | new if old.get(name) != new.get(name)}
        for rows in (self.services, self.calls):
            rows.edit(rows.lines(self.case, forms))
        return forms


class ServiceRows:
    """One of the two sheets. `records` has each service's rows, in their order."""

    def __init__(
        self, pending: PendingEdits, table: Table, name: str, records: Mapping[str, Sequence[Record]]
    ) -> None:
        self.table, self.name, self.records, self._pending = table, name, records, pending
        rows = pending.book.read(name)
        header = find_header(SheetCells(name, rows), table)
        assert header
        self._top, self._columns, self._old = header.row, header.columns, by_row_column(rows)
        self._filled = {row for row, column in self._old if column in self._columns.values()}
        self._with_notes = {row for row, column in self._old if column not in self._columns.values()}

    def cell_of(self, service: str, key: str) -> RowColumn | None:
        own = self.records.get(service)
        return (own[0].row, self._columns[key]) if own and key in self._columns else None

    def lines(self, case: Case, forms: Mapping[str, Sequence[Service | None]]) -> dict[str, list[Line]]:
        """From each service's old form to its new one. A cell whose value stays is left as it was typed."""
        entries = {name: [self._entries(case, form) for form in pair] for name, pair in forms.items()}
        return {name: self._lines(name, was, now) for name, (was, now) in entries.items() if was != now}

    def _lines(self, name: str, was: list[dict[str, Any]], now: list[dict[str, Any]]) -> list[Line]:
        places: list[int | None] = [0 if was else None] * len(now)
        if self.table is CALLS:
            places = matched_calls(*([call["port"] for call in calls] for calls in (was, now)))
        lines = []
        for place, entries in zip(places, now, strict=True):
            earlier = {} if place is None else was[place]
            lines.append(
                Line(place, {key: each for key, each in entries.items() if each != earlier.get(key)})
            )
        if self.table is CALLS and places != list(range(len(was))):
            # A blank name or number goes by the rows above, and so may a formula for a number.
            for number, line in enumerate(lines, 1):
                line.cells["call"] = number
                if line.place is not None:
                    row = self.records[name][line.place].row
                    if (row, self._columns["service"]) not in self._old:
                        line.cells["service"] = name
        return lines

    def _entries(self, case: Case, service: Service | None) -> list[dict[str, Any]]:
        rows = table_rows(replace(case, services=(service,)), self.table) if service else []
        return [
            {field.key: entry for field, entry in zip(self.table.fields, row, strict=True)} for row in rows
        ]

    def edit(self, wanted: Mapping[str, Sequence[Line]]) -> None:
        """Give these services these lines."""
        for name, lines in wanted.items():
            for place, record in enumerate(self.records.get(name, ())):
                if place not in {line.place for line in lines}:
                    self._put(record.row, Line(None, dict.fromkeys(self._columns)))
                    self._filled.discard(record.row)
        rows = (record.row for own in self.records.values() for record in own)
        end = max(self._filled.intersection(rows), default=self._top)
        returning = [
            line for line in chain(*wanted.values()) if line.place is None and self._can_return(line)
        ]
        self._filled |= {line.row for line in returning}
        for name, lines in wanted.items():
            present = [record.row for record in self.records.get(name, ())]
            free = self._empty_rows(present, end)
            for line in lines:
                if line.place is not None:
                    self._put(present[line.place], line)
                else:
                    self._put(line.row if line in returning else next(free), line)

    def _can_return(self, line: Line) -> bool:
        if line.row <= self._top or line.row in self._filled:
            return False
        grid = self._pending.editing(self.name)
        cells = grid[line.row - 1] if line.row <= len(grid) else []
        return [str(cell) for cell in cells if not isinstance(cell, Formula | None)] == list(line.notes)

    def _empty_rows(self, own: Sequence[int], end: int) -> Iterator[int]:
        """Those that the service has just left, and then those below the table."""
        for row in chain(own, count(end + 1)):
            if row not in self._filled and row not in self._with_notes:
                self._filled.add(row)
                yield row

    def _put(self, row: int, line: Line) -> None:
        for key, value in line.cells.items():
            if key not in self._columns:
                cure = "Add a column with that heading, or upgrade the workbook."
                raise refusal(f"Sheet {self.name}", f"It has no column {self.table[key].label}.", cure)
            # In another row, a formula would point at the wrong cells.
            cell = Formula(line.formulas[key], value) if key in line.formulas and row == line.row else value
            self._pending.put(self.name, row, self._columns[key], cell)

    @property
    def keeps_formulas(self) -> bool:
        """Whether any input of an edited sheet is a formula, which may depend on an edited cell."""
        cells = by_row_column(self._pending.after.get(self.name, [])).items()
        return any(isinstance(cell, Formula) and ref[1] in self._columns.values() for ref, cell in cells)
