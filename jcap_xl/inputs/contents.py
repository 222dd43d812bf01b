"""Read every input sheet of a workbook into records."""

from __future__ import annotations

from functools import partial
from itertools import chain

from jcap_model.case.json_format import CASE_FORMAT
from jcap_model.case.names import Names, name_key
from jcap_model.case.ranges import MOST_CALLS
from jcap_model.case.records import TABLES
from jcap_model.errors import Finding, InputError
from jcap_model.words import shown
from jcap_xl.books.addresses import Area
from jcap_xl.books.book import Book, Cell
from jcap_xl.books.sheet_names import OWNER_MARK, SECOND, free_name, is_new
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.disputed import DisputedHeadings
from jcap_xl.inputs.headings.finder import Header, SheetCells, find_header, find_sheets, unit_reminder
from jcap_xl.inputs.headings.missing import check_columns
from jcap_xl.inputs.parsers.cargo import check_weekly_figures, restate_by_teu
from jcap_xl.inputs.parsers.forms import read_form
from jcap_xl.inputs.parsers.grid_finder import Grid
from jcap_xl.inputs.parsers.grids import GRID_FORMS, find_packed_grid, read_grid
from jcap_xl.inputs.parsers.header_units import unit_columns
from jcap_xl.inputs.parsers.history import one_row_a_week
from jcap_xl.inputs.parsers.pasted import report_pasted
from jcap_xl.inputs.parsers.records import Record, ValueReader
from jcap_xl.inputs.parsers.tables import TableReader, key_fields
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.schema import Form, InputSheet, Table
from jcap_xl.inputs.values.spellings import as_text

MOST_ROWS = {key: int(table.limits.most) for key, table in TABLES.items()}
MOST_ROWS |= dict.fromkeys((*GRID_FORMS, "cargo"), MOST_ROWS["lanes"])
MOST_ROWS |= {"calls": MOST_CALLS, "history": 600_000}
# Past this many rows, a sheet takes so long to read that it is counted first.
_SLOW_TO_READ = 100_000


class Contents:
    """`tables` lacks those that could not be read at all. `homes` has the first header cell of the rest."""

    def __init__(self, book: Book, report: Report) -> None:
        self.names = find_sheets(book, report)
        self.tables: dict[str, list[Record]] = {}
        self.homes: dict[str, CellRef] = {}
        self.plain_tables: set[str] = set()
        self.grids: dict[str, Grid] = {}
        self.headings = DisputedHeadings(book, report)
        self._book, self._report = book, report
        self._values = ValueReader(report)
        self.settings = self._form(book, schema.SETTINGS)
        self._check_format()
        self.costs = self._form(book, schema.COSTS)
        tables = (table for table in schema.TABLES if table.key in self.names)
        self._sheets = {table.key: self._within_limit(table, self.names[table.key]) for table in tables}
        # A table's names must be known before the tables that use them are read.
        first = (schema.PORTS, schema.SHIP_TYPES, schema.SERVICES, schema.CALLS, schema.FEEDERS, schema.RATES)
        for table in dict.fromkeys((*first, schema.BOX_TYPES, schema.CARGO, *schema.TABLES)):
            if table.key in self._sheets:
                self._read(table, self._sheets[table.key])
        self._excuse_unused_costs()
        box_types, cargo = self.tables.get("box_types", []), self.tables.get("cargo", [])
        restate_by_teu([*box_types, *cargo], box_types, self._values)
        check_weekly_figures(cargo, self._values)
        if self.tables.get("history"):
            self.tables["history"] = one_row_a_week(self.tables["history"], self._sheets["history"], report)
        self._warn_of_renamed_sheets([t for t in schema.TABLES if t.advanced and not self.tables.get(t.key)])
        self._values.converter.finish()
        self._values.unread.warn(report)

    def _excuse_unused_costs(self) -> None:
        """Costs need not give a cost that every port has for itself."""
        ports = self.tables.get("ports")
        for cost in schema.PORT_COSTS if ports else ():
            ref = self.costs.cell_of(cost.key)
            is_unused = all(port.values[cost.key] is not None for port in ports or ())
            if ref and is_unused and self.costs.values[cost.key] is None:
                self._report.withdraw(ref)

    def _within_limit(self, table: Table, name: str) -> SheetCells:
        """The limit is on the filled rows below the header."""

        def check(top: SheetCells, filled: int) -> None:
            header = find_header(SheetCells(name, top.rows[:100]), table)
            count = filled - sum(map(any, top.rows[: header.row if header else 100]))
            # The other tables' limits are on their records, and are checked on the case.
            if count > most + (0 if table is schema.HISTORY else 100):
                cause = f"The sheet has {count:,} rows, and JCAP takes at most {most:,} here."
                raise _sole_fault(
                    CellRef(name, 1, 1), cause, "Split the network, or leave out what matters least."
                )

        most = MOST_ROWS[table.key]
        if most > _SLOW_TO_READ and (filled := self._book.count_rows(name)) > most:
            check(SheetCells(name, self._book.top(name, 100)), filled)
        sheet = SheetCells(name, self._book.read(name))
        if len(sheet.rows) > most:
            check(sheet, sum(map(any, sheet.rows)))
        return sheet

    def _warn_of_renamed_sheets(self, tables: list[Table]) -> None:
        """Warn of a sheet that looks like one of these optional tables, and is not read under its name."""
        for name in self._book.sheet_names() if tables else ():
            if name in self.names.values():
                continue
            sheet = SheetCells(name, self._book.top(name, 12))
            for table in tables if sheet.rows and sheet.at(1, 1) != OWNER_MARK else ():
                header = find_header(sheet, table)
                if not (header and header.columns.keys() >= {field.key for field in table.fields[:3]}):
                    continue
                others = len(list(sheet.texts([header.row]))) - len(header.columns)
                has_figures = any(isinstance(cell, float) for row in sheet.rows[header.row :] for cell in row)
                shown_columns = sum(not field.fold for field in table.fields)
                if has_figures and others < 4 and 2 * len(header.columns) > shown_columns:
                    wanted = self.names.get(table.key) or SECOND * is_new(table.sheet) + table.sheet
                    cause = f"The sheet {shown(name)} looks like {table.sheet}, and is not read."
                    cure = f"To use it, give it the name and place of {wanted}{unit_reminder(name)}."
                    self._report.warn(CellRef(name, header.row, 1), cause, cure)

    def cells(self, table: Table) -> SheetCells:
        """As they were read, with their marks. Empty for a sheet that the workbook lacks."""
        return self._sheets.get(table.key) or SheetCells(self.name_of(table), [])

    def name_of(self, declared: InputSheet) -> str:
        """The name that the sheet has, or would be added under."""
        return self.names.get(declared.key) or free_name(declared.sheet, self._book.sheet_names())

    def _with_marks(self, sheet: SheetCells, right: int = 0) -> SheetCells:
        """Add the sheet's number formats, merges, strike-through and notes, up to the column `right`."""
        if sheet.rows:
            area = Area(1, 1, len(sheet.rows), right or max(map(len, sheet.rows)))
            sheet.marks = self._book.marks(sheet.name, area, sheet.rows)
        if sheet.marks.is_partial:
            cause = "The sheet's formats vary so much that JCAP could not ask Excel for them all."
            cure = "It may have missed units, merges or struck-out rows. Give each column one format."
            self._report.warn(CellRef(sheet.name, 1, 1), cause, cure)
        return sheet

    def _form(self, book: Book, form: Form) -> Record:
        if form.key not in self.names:
            return Record(form.sheet, 1, {}, form.defaults())
        name = self.names[form.key]
        return read_form(
            self._with_marks(SheetCells(name, book.read(name))), form, self._values, self.headings
        )

    def _check_format(self) -> None:
        """Refuse a workbook from a newer JCAP, with no other findings, since its rules are not known."""
        version, ref = self.settings.values["format"], self.settings.cell_of("format")
        if ref and version is not None and version > CASE_FORMAT:
            cause = (
                f"This workbook has format {version:g}, from a newer release of JCAP. "
                f"This release reads up to {CASE_FORMAT}."
            )
            raise _sole_fault(ref, cause, "Upgrade JCAP.")
        if ref and version not in (None, *range(1, CASE_FORMAT + 1)):
            self._report.fault(ref, f"There is no format {version:g}.", "Type 1.")

    def _read(self, table: Table, sheet: SheetCells) -> None:
        header = find_header(sheet, table)
        marks = [f for f in table.fields if f.added and not f.optional] or key_fields(table)
        has_keys = header is not None and all(field.key in header.columns for field in marks)
        grid = find_packed_grid(sheet, self._values) if table.key in GRID_FORMS else None
        if not grid and report_pasted(sheet, table, header, self._values):
            return
        used = {*header.columns.values(), *unit_columns(sheet, header)} if header else set()
        self._with_marks(sheet, 0 if grid else max(used, default=0))
        if grid and header and len(header.columns) <= len(key_fields(table)):
            header = None  # It is the grid's own captions for its origins and destinations.
        rows = range(1, len(sheet.rows) + 1)
        records: list[Record] = []
        if grid:
            self.grids[table.key] = grid
            end = header.row if header and has_keys and header.row > grid.header_row else rows.stop
            top = self._caption_row(sheet, grid, header if end == rows.stop else None)
            records = read_grid(sheet, table, grid, range(grid.header_row, end), top, self._values)
            self.homes[table.key] = CellRef(sheet.name, grid.header_row, grid.origin_column)
            rows = range(end, rows.stop) if end < rows.stop else range(1, top)
        if header and has_keys and header.row in rows:
            records += self._read_rows(table, sheet, header, rows)
            if not grid:
                self.plain_tables.add(table.key)
        elif not grid:
            self._report_no_table(table, sheet, header)
            return
        self.tables[table.key] = records
        if len(key_fields(table)) == 1:
            self._values.declared[table.key] = Names(record.values[table.fields[0].key] for record in records)

    def _caption_row(self, sheet: SheetCells, grid: Grid, header: Header | None) -> int:
        """Where a grid's captions start, and a table above it ends."""
        if header is None:
            return 1
        row = grid.header_row
        while row - 1 > header.row and not any(
            isinstance(cell, float) or self._values.is_port(cell) for cell in sheet.rows[row - 2]
        ):
            row -= 1
        return row

    def _read_rows(self, table: Table, sheet: SheetCells, header: Header, rows: range) -> list[Record]:
        check_columns(sheet, table, header, self._report)
        for key in schema.KIND if table is schema.HISTORY and not self.tables.get("cargo") else ():
            header.columns.pop(key, None)  # With no rows on Cargo to name, such a column is the analyst's.
        for key, column in header.columns.items():
            ref, below = CellRef(sheet.name, header.row, column), range(header.row + 1, rows.stop)
            cells = (sheet.at(row, column) for row in below)
            self.headings.check(table, table[key], sheet.at(header.row, column), ref, cells)
        self.homes[table.key] = CellRef(sheet.name, header.row, min(header.columns.values()))
        return TableReader(sheet, table, header, self._values, partial(self._is_used, table.key)).read(rows)

    def _report_no_table(self, table: Table, sheet: SheetCells, header: Header | None) -> None:
        labels = ", ".join(field.label for field in table.fields if not field.omittable)
        home, cure = CellRef(sheet.name, 1, 1), f"Head its columns {labels}, with any unit in brackets."
        texts = (text for _, text in sheet.texts(range(1, len(sheet.rows) + 1)))
        if table.fields[0].added and not any(text.startswith(table.help) for text in texts):
            cause = "The sheet was not read, as it lacks JCAP's headings."
            self._report.add(home, cause, f"{cure} If it is your own, rename it.", is_warning=True)
        elif header and len(header.columns) > 1:
            check_columns(sheet, table, header, self._report)
        elif table.advanced and not any(map(self._is_entry, chain(*sheet.rows))):
            return
        elif table.key not in GRID_FORMS or "ports" in self.tables:
            self._report.fault(home, "The sheet has no header row.", cure)

    def _is_entry(self, cell: Cell) -> bool:
        return isinstance(cell, float) or self._values.knows("ship_types", as_text(cell))

    def _is_used(self, source: str, name: str) -> bool:
        """Whether a row of another table, other than a totals row, refers to this name."""
        for table in schema.TABLES:
            fields = [field for field in table.fields if source in field.sources]
            sheet = self._sheets.get(table.key)
            if not fields or not sheet or not (header := find_header(sheet, table)):
                continue
            columns = [header.columns[field.key] for field in fields if field.key in header.columns]
            last_key = header.columns.get(key_fields(table)[-1].key, 1)
            for row in range(header.row + 1, len(sheet.rows) + 1):
                if sheet.at(row, last_key) and any(
                    name_key(as_text(sheet.at(row, c))) == name for c in columns
                ):
                    return True
        return False


def _sole_fault(ref: CellRef, cause: str, cure: str) -> InputError:
    return InputError([Finding(place=str(ref), cause=cause, cure=cure, sheet=ref.sheet, cell=ref.cell)])
