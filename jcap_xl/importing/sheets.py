"""Work out the input sheets' cells after an import. Nothing is written here."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from jcap_model.case.fields import Field
from jcap_model.case.names import name_key
from jcap_model.errors import Finding, refusal
from jcap_model.words import counted, listed
from jcap_xl.books.book import Book, Cell
from jcap_xl.importing.sectors import renumbered_sectors
from jcap_xl.importing.staging import Row, StagedImport
from jcap_xl.inputs import schema
from jcap_xl.inputs.case_cells import entry, needs_quotes
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.disputed import DisputedHeadings
from jcap_xl.inputs.headings.finder import Header, Labels, SheetCells, find_header, is_own_text
from jcap_xl.inputs.paper import FITTED_NOTE
from jcap_xl.inputs.parsers.records import Record
from jcap_xl.inputs.parsers.tables import key_fields
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.schema import Table
from jcap_xl.inputs.values.units import CURRENCY, read_unit

Grid = list[list[Cell]]


class InputSheets:
    """`after` has the values of each sheet that changes, by its name."""

    def __init__(self, book: Book) -> None:
        self._book, report = book, Report()
        self._contents = Contents(book, report)
        names = self._contents.names
        if missing := [
            each.sheet for each in schema.INPUT_SHEETS if not (each.advanced or each.key in names)
        ]:
            cause = f"It is not a whole JCAP workbook: it has no sheet {listed(missing, 'or')}."
            raise refusal("Workbook", cause, "Name the workbook first, then the files. `jcap new` makes one.")
        self.after: dict[str, Grid] = {}

    def rows(self, table: Table) -> list[Row]:
        return [record.values for record in self._contents.tables.get(table.key, ())]

    def take(self, staged: StagedImport) -> None:
        if "services" in staged.tables and not staged.settings:
            self._keep_what_no_schedule_says(staged)
        for (_, row, column), number in renumbered_sectors(self._contents, staged):
            put(self._editing(schema.SLOT_DEALS), row, column, number)
        for table in schema.TABLES:
            if table.key in staged.tables:
                self._replace(table, staged.tables[table.key], staged)
            elif rows := staged.additions.get(table.key):
                self._add(table, rows, staged)
        for form, record in (
            (schema.SETTINGS, self._contents.settings),
            (schema.COSTS, self._contents.costs),
        ):
            self._contents.headings.check_writable(form, staged.settings)
            for field in (field for field in form.fields if field.key in staged.settings):
                if ref := record.cell_of(field.key):
                    put(self._editing(form), ref.row, ref.column, staged.settings[field.key])
                elif field.default != staged.settings[field.key] and field.added:
                    raise refusal(
                        form.sheet, f"It has no row for {field.label}.", "Upgrade the workbook first."
                    )
            if staged.settings:
                self._note(
                    staged, CellRef(self._contents.names[form.key], 1, 1), "The case's values were replaced."
                )

    def _keep_what_no_schedule_says(self, staged: StagedImport) -> None:
        """A carrier's schedule may well leave out its partners' services, and gives no sailing interval."""
        imported = {name_key(row["service"]): row for row in staged.tables["services"]}
        for old in self.rows(schema.SERVICES):
            name, is_partners = old["service"] or "", old["our_ships"] == 0
            if row := imported.get(name_key(name)):
                if (old["interval_weeks"] or 0) > 1:
                    row["current_ships"] = math.ceil(row["current_ships"] / old["interval_weeks"])
                if old["departure_hour"] or (is_partners and old["departure_days"]):
                    staged.doubt(
                        f"{name} keeps the departure that you typed. Check it against its new calls."
                    )
            elif is_partners and name:
                calls = [call for call in self.rows(schema.CALLS) if call["service"] == name]
                staged.tables["services"].append({"service": name})
                staged.tables["calls"] += [{"service": name, "port": call["port"]} for call in calls]
                staged.assume(f"The partner's service {name} is in no file, and was kept.")

    def _editing(self, declared: schema.InputSheet) -> Grid:
        name = self._name(declared)
        if name not in self.after:
            self.after[name] = self._book.read(name) if declared.key in self._contents.names else []
        return self.after[name]

    def _name(self, declared: schema.InputSheet) -> str:
        return self._contents.name_of(declared)

    def _replace(self, table: Table, rows: list[Row], staged: StagedImport) -> None:
        old = self._contents.tables.get(table.key, [])
        if not rows and not old:
            return
        grid = self._editing(table)
        if table.fields[0].added and table.key not in self._contents.tables and any(map(any, grid)):
            raise refusal(f"Sheet {self._name(table)}", "The import needs its name.", "Rename it.")
        header = find_header(SheetCells("", grid), table)
        is_kept = header is not None and _is_plain(grid, header, table, old)
        if header is None or not is_kept:
            grid[:] = [[table.caption], [table.help], []]
            header = Header(len(grid) + 1, {}, {})
        earlier: dict[tuple[str, ...], list[Record]] = defaultdict(list)
        for each, key in zip(old, _identities(table, [each.values for each in old]), strict=True):
            earlier[key].append(each)
        lines = []
        choosing = {name_key(each["service"] or "") for each in self.rows(schema.SERVICES) if each["ships"]}
        for row, key in zip(rows, _identities(table, rows), strict=True):
            record = earlier[key].pop(0) if earlier[key] and not staged.settings else None
            lines.append(list(grid[record.row - 1]) if record and is_kept else [])
            if record and not is_kept:
                row.update({f.key: _entry(f, record.values[f.key]) for f in table.fields if f.key not in row})
            # Typed sailing days say how many ships there are, unless the service may choose.
            if table is schema.SERVICES and not (
                record and (record.values["ships"] or record.values["current_ships"])
            ):
                row.pop("current_ships", None)
            if table is schema.CALLS and not staged.settings and name_key(row["service"]) in choosing:
                row["sailing_days"] = None
                staged.assume("A service with allowed numbers of ships gets no sailing days.")
        grid[:] = [[None if cell == FITTED_NOTE else cell for cell in row] for row in grid[: header.row]]
        _append(grid, header, table, rows, lines, self._contents.headings)
        text = f"{counted(len(rows), 'row')}, in place of {len(old):,}."
        self._note(staged, CellRef(self._name(table), header.row, 1), text)

    def _add(self, table: Table, rows: list[Row], staged: StagedImport) -> None:
        there = set(_identities(table, self.rows(table)))
        if not (
            rows := [row for row, key in zip(rows, _identities(table, rows), strict=True) if key not in there]
        ):
            return
        grid = self._editing(table)
        header = find_header(SheetCells("", grid), table)
        if header is None or any(field.key not in header.columns for field in key_fields(table)):
            if table is schema.PORTS:
                raise refusal(f"Sheet {self._name(table)}", "It has no column headed Port.", "Add it.")
            self._replace(table, [*map(dict, self.rows(table)), *rows], staged)
            return
        names = [" → ".join(row[field.key] for field in key_fields(table)) for row in rows]
        self._note(staged, CellRef(self._name(table), len(grid) + 1, 1), f"Added {listed(names)}.")
        _append(grid, header, table, rows, [[] for _ in rows], self._contents.headings)

    def _note(self, staged: StagedImport, ref: CellRef, text: str) -> None:
        staged.changes.append(Finding(place=ref.sheet, cause=text, cure="", sheet=ref.sheet, cell=ref.cell))


def put(grid: list[list[Any]], row: int, column: int, cell: object) -> None:
    grid += [[] for _ in range(row - len(grid))]
    grid[row - 1] += [None] * (column - len(grid[row - 1]))
    grid[row - 1][column - 1] = cell


def _is_plain(grid: Grid, header: Header, table: Table, old: list[Record]) -> bool:
    """Whether figures in JCAP's own units may go under this header. If not, the sheet is laid out afresh."""
    labels = Labels(table.fields)
    headings = [found for cell in grid[header.row - 1] if (found := labels.heading(cell))]
    titles = [cell for row in grid[: header.row - 1] for cell in row if isinstance(cell, str)]
    units = [read_unit(text).unit for text in titles if text != FITTED_NOTE and not is_own_text(text, table)]
    return (
        all(field.omittable or field.key in header.columns for field in table.fields)
        and all(record.columns == header.columns for record in old)
        and all(
            heading.unit in ("", heading.field.unit) or _is_only_money(heading.unit) for heading in headings
        )
        and not any(unit.keys() - {CURRENCY} for unit in units)
    )


def _is_only_money(unit: str) -> bool:
    return {part: size for part, size in read_unit(unit).unit.items() if part != CURRENCY} == {"/box": 1}


def _identities(table: Table, rows: list[Row]) -> Iterator[tuple[str, ...]]:
    """Each row's key, for matching new rows with old ones. A call's key includes its next port."""
    keys = [field.key for field in key_fields(table)]
    rotations = defaultdict(list)
    for row in rows if table is schema.CALLS else ():
        rotations[row["service"]].append(row)
    onwards = {
        id(a): b["port"]
        for calls in rotations.values()
        for a, b in zip(calls, [*calls[1:], calls[0]], strict=True)
    }
    for row in rows:
        week = row["week"] if table is schema.HISTORY else None
        yield tuple(name_key(str(name)) for name in (*map(row.get, keys), onwards.get(id(row)), week))


def _entry(field: Field, value: Any) -> Cell:
    if value is None or (field.omittable and value == field.default):
        return None
    return entry(field, value, isinstance(value, tuple) and needs_quotes(map(str, value)))


def _append(
    grid: Grid, header: Header, table: Table, rows: list[Row], lines: Grid, headings: DisputedHeadings
) -> None:
    """`lines` have the cells that each row keeps from before. A column that the sheet lacks is added."""
    filled = {key for row in rows for key, value in row.items() if value is not None}
    overwritten = {
        key
        for row, line in zip(rows, lines, strict=True)
        for key, column in header.columns.items()
        if key in row and column <= len(line) and line[column - 1] is not None
    }
    headings.check_writable(table, filled | overwritten)
    is_new, right = not header.columns, max(map(len, [*grid[header.row - 1 :], *lines]), default=0)
    for field in table.fields:
        if field.key not in header.columns and (is_new or field.key in filled):
            # On a fresh sheet, as in the template, Notes stands before the columns added since.
            if (
                is_new
                and field.added
                and right
                and not table.fields[right - 1].added
                and right == len(header.columns)
            ):
                put(grid, header.row, right := right + 1, "Notes")
            header.columns[field.key] = right = right + 1
            put(grid, header.row, right, headings.new_heading(table, field))
    width = max(header.columns[key] for key in filled) if filled else 0
    for row, line in zip(rows, lines, strict=True):
        line += [None] * (width - len(line))
        for key, value in row.items():
            if header.columns.get(key, math.inf) <= len(line):
                line[header.columns[key] - 1] = value
    grid += lines
