"""Give one input table its staged rows. No row moves, and only the cells that are staged change."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import count
from typing import Any

from jcap_model.case.names import name_key
from jcap_model.words import counted, listed
from jcap_xl.books.addresses import address
from jcap_xl.books.book import Formula
from jcap_xl.books.pending import Grid, at, put
from jcap_xl.importing.staging import Row, StagedImport
from jcap_xl.importing.workbook.own_cells import References
from jcap_xl.inputs import schema
from jcap_xl.inputs.call_matching import matched_calls
from jcap_xl.inputs.case_cells import entry, needs_quotes
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.finder import Header
from jcap_xl.inputs.parsers.records import Record
from jcap_xl.inputs.parsers.tables import key_fields
from jcap_xl.inputs.schema import Table

_VOLUMES = ("contract", "spot_mean", "spot_sd")
# What files of some kind give. All else in these tables, only the analyst can have typed.
_FROM_FILES = {
    "origin", "destination", *schema.KIND, *_VOLUMES, *schema.SHARES, "contract_rate", "spot_rate",
    "tonnes_per_teu", "service", "call", "port", "dwell_days", "sailing_days", "miles", "canals",
    "current_ship_type", "current_departure_day", "current_ships", "our_ships", "our_slots", "interval_weeks",
    "departure_hour",
}  # fmt: skip
_LANES = (*schema.PAPER_DEMAND, schema.CARGO)
_ALSO_NAMED_BY = {
    "cargo": schema.KIND,
    "history": (*schema.KIND, "week"),
    "as_sailed": (*schema.KIND, "kind", "services", "via"),
}


class TableEditor:
    """`records` are the rows that are there. `written` has the values that changed, by their row."""

    def __init__(
        self,
        table: Table,
        grid: Grid,
        header: Header,
        records: Sequence[Record],
        contents: Contents,
        references: References,
    ) -> None:
        self.table, self.header, self.name = table, header, contents.name_of(table)
        self._grid, self._records, self._contents, self._references = grid, records, contents, references
        self._fields = {field.key: field for field in table.fields}
        self._defaults = {field.key: field.default for field in table.fields if field.omittable}
        self._formulas: list[str] = []
        self.written: dict[int, Row] = {}

    def edit(self, rows: Sequence[Row], is_all: bool, staged: StagedImport) -> str:
        """With `is_all`, the other rows go. Returns what was done, in words, or nothing."""
        is_new_case = bool(staged.settings)
        places: list[Record | None] = (
            [None] * len(rows) if is_new_case or not self._records else self._matched(rows)
        )
        found = {record.row for record in places if record}
        gone = [record for record in self._records if record.row not in found] if is_all else []
        idle = [
            record
            for record in gone
            if self.table in _LANES and not is_new_case and self._is_analysts(record)
        ]
        found |= {record.row for record in idle}
        gone = [record for record in gone if record.row not in found]
        changes = [
            (record, self._changes(record, row)) for record, row in zip(places, rows, strict=True) if record
        ]
        changes += [(record, self._changes(record, self._no_demand)) for record in idle]
        new = [self._with_lanes_rules(row) for record, row in zip(places, rows, strict=True) if not record]
        self._add_columns([*(cells for _, cells in changes), *new])
        self._remove(gone, staged)
        for record, cells in changes:
            self._write(record.row, cells | self._name_if_needed(record, bool(gone)))
        for number, row in zip(self._free_rows(gone), new, strict=False):
            self._write(number, row)
        self._tell(idle, new, staged)
        counts = {
            "added": len(new),
            "changed": sum(bool(cells) for _, cells in changes),
            "removed": len(gone),
        }
        return listed([f"{counted(number, 'row')} {what}" for what, number in counts.items() if number])

    def _identity(self, row: Row) -> tuple[str, ...]:
        return tuple(name_key(str(row.get(key) or "")) for key in self._keys)

    @cached_property
    def _keys(self) -> list[str]:
        return [*(field.key for field in key_fields(self.table)), *_ALSO_NAMED_BY.get(self.table.key, ())]

    def _matched(self, rows: Sequence[Row]) -> list[Record | None]:
        if self.table is schema.CALLS:
            return self._matched_calls(rows)
        earlier: dict[tuple[str, ...], list[Record]] = defaultdict(list)
        for record in self._records:
            # Weeks must stay in order, so those that the analyst has not touched are written afresh.
            if self.table is not schema.HISTORY or record.row in self._marked_rows:
                earlier[self._identity(record.values)].append(record)
        return [own.pop(0) if earlier and (own := earlier.get(self._identity(row))) else None for row in rows]

    def _matched_calls(self, rows: Sequence[Row]) -> list[Record | None]:
        old, new, found = defaultdict(list), defaultdict(list), {}
        for record in self._records:
            old[name_key(record.values["service"] or "")].append(record)
        for row in rows:
            new[name_key(row["service"])].append(row)
        for service, calls in new.items():
            records = old[service]
            if all(record.values["call"] is not None for record in records):
                records.sort(key=lambda record: record.values["call"])
            was, now = (
                [name_key(call["port"] or "") for call in each]
                for each in ([r.values for r in records], calls)
            )
            for number, (call, place) in enumerate(zip(calls, matched_calls(was, now), strict=True), 1):
                found[id(call)] = None if place is None else records[place]
                # Miles and canals are a leg's, and do not hold for the way to another port.
                if place is not None and was[(place + 1) % len(was)] != now[number % len(now)]:
                    call.update({"miles": None, "canals": ()} | call)
        return [found[id(row)] for row in rows]

    @cached_property
    def _marked_rows(self) -> set[int]:
        """Those with a note, a comment, a formula or an own cell, and those that a formula points at."""
        ours, rows = set(self.header.columns.values()), [record.row for record in self._records]
        marked = {row for row, _ in self._contents.cells(self.table).marks.notes}
        for number, cells in enumerate(self._grid[self.header.row :], self.header.row + 1):
            if any(
                type(cell) is Formula or (cell is not None and column not in ours)
                for column, cell in enumerate(cells, 1)
            ):
                marked.add(number)
        return marked | (self._references.rows_of(self.name, min(rows), max(rows)) if rows else set())

    def _typed(self, record: Record) -> Row:
        """Its inputs that no file gives."""
        return {
            key: value
            for key, value in record.values.items()
            if key.partition(".")[0] not in _FROM_FILES and value != self._fields[key].default
        }

    def _is_analysts(self, record: Record) -> bool:
        return record.row in self._marked_rows or bool(self._typed(record))

    @cached_property
    def _no_demand(self) -> Row:
        return {key: 0 for key in self.header.columns if key.partition(".")[0] in _VOLUMES}

    def _with_lanes_rules(self, row: Row) -> Row:
        """A new kind of cargo takes the limits and costs on which its pair of ports' other rows agree."""
        if self.table is not schema.CARGO or not (
            others := self._rules.get((row["origin"], row["destination"]))
        ):
            return row
        return {
            key: value for key, value in others[0].items() if all(each.get(key) == value for each in others)
        } | row

    @cached_property
    def _rules(self) -> dict[tuple[str, str], list[Row]]:
        rules = defaultdict(list)
        for record in self._records:
            if not record.values["tender"]:
                rules[record.lane[:2]].append(self._typed(record))
        return rules

    def _changes(self, record: Record, row: Row) -> Row:
        """A cell that reads as its new value already is left as it was typed."""
        meant = (
            (key, value, self._defaults.get(key) if value is None else value) for key, value in row.items()
        )
        return {key: value for key, value, read in meant if not is_same(record.values[key], read)}

    def _name_if_needed(self, record: Record, has_gaps: bool) -> Row:
        """A blank origin or service goes by the row above, which may have gone."""
        key = self._keys[0]
        is_blank = at(self._grid, record.row, self.header.columns[key]) is None
        return {key: record.values[key]} if has_gaps and is_blank else {}

    def _add_columns(self, rows: Sequence[Row]) -> None:
        keys = set().union(*rows) if rows else set()
        filled = {
            key for key in keys if any(self._cell(key, row[key]) is not None for row in rows if key in row)
        }
        headings, columns = self._contents.headings, self.header.columns
        headings.check_writable(self.table, filled | (keys & columns.keys() if self._records else set()))
        right = max(map(len, self._grid[self.header.row - 1 :]), default=0)
        for field in self.table.fields:
            if field.key in filled and field.key not in columns:
                columns[field.key] = right = right + 1
                put(self._grid, self.header.row, right, headings.new_heading(self.table, field))

    def _remove(self, gone: Sequence[Record], staged: StagedImport) -> None:
        for record in gone:
            is_marked = record.row in self._marked_rows
            for key in self._typed(record) if self.table in (schema.SERVICES, schema.CALLS) else ():
                words = (
                    "With rows that are in no file went what you had typed in them: {}. Undo brings it back."
                )
                staged.doubt(words, f"{self._fields[key].label} in {record.near(key)}")
            if len(self._keys) == 1 and not staged.settings:
                staged.doubt(
                    f"These are in no file, and were taken off {self.name}: {{}}.",
                    record.values[self._keys[0]],
                )
            if is_marked:
                words = (
                    f"On {self.name}, your own cells stand beside or point at rows that are now empty: {{}}."
                )
                staged.doubt(words, str(record.row))
            cells = self._grid[record.row - 1]
            for column in self.header.columns.values():
                if column <= len(cells):
                    cells[column - 1] = None

    def _free_rows(self, gone: Sequence[Record]) -> Iterator[int]:
        """Those that were emptied or left blank among the records, and then those below them."""
        taken = {record.row for record in gone} & self._marked_rows
        ours = self.header.columns.values()
        first = min((record.row for record in self._records), default=self.header.row + 1)
        for number in count(first):
            cells = self._grid[number - 1] if number <= len(self._grid) else []
            # A formula that was filled down beside the table is waiting for just such a row.
            filled = (
                at
                for at, cell in enumerate(cells, 1)
                if cell is not None and (type(cell) is not Formula or at in ours)
            )
            if number not in taken and not any(filled):
                yield number

    def _cell(self, key: str, value: Any) -> Any:
        if value is None or value == self._defaults.get(key):
            return None
        if type(value) is str:
            return value
        return entry(self._fields[key], value, type(value) is tuple and needs_quotes(map(str, value)))

    def _write(self, number: int, row: Row) -> None:
        if not row:
            return
        self.written[number], columns = row, self.header.columns
        self._grid += [[] for _ in range(number - len(self._grid))]
        cells = self._grid[number - 1]
        for key, value in row.items():
            column = columns.get(key, 0)
            cell = self._cell(key, value)
            if column > len(cells) and cell is not None:
                cells += [None] * (column - len(cells))
            if 0 < column <= len(cells):
                if type(cells[column - 1]) is Formula:
                    self._formulas.append(f"{self.name}!{address(number, column)}")
                cells[column - 1] = cell

    def _tell(self, idle: Sequence[Record], new: Sequence[Row], staged: StagedImport) -> None:
        for place in self._formulas:
            staged.doubt("The files' figures replace your formulas in {}.", place)
        for record in idle:
            words = (
                "These lanes are in no file. They keep their rows for your own cells, and have no demand: {}."
            )
            staged.assume(words, record.lane.in_words("→"))
        rows = {record.row for record in self._records} | self.written.keys()
        ours = self.header.columns.values()
        last = max(self.written, default=0) if new else 0
        for number in range(max((record.row for record in self._records), default=last), last):
            if number not in rows and any(at(self._grid, number, column) is not None for column in ours):
                staged.doubt(
                    "New rows stand below a total or a note, which does not count them: {}.",
                    f"{self.name}, row {number}",
                )
                break


def is_same(old: Any, new: Any) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new)
    return old == new or (old in (None, ()) and new in (None, ()))
