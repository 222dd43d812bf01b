"""Work out the input sheets' cells after an import. Nothing is written here."""

from __future__ import annotations

from jcap_model.case.fields import Field
from jcap_model.errors import Finding, refusal
from jcap_model.words import listed
from jcap_xl.books.book import Book
from jcap_xl.books.pending import PendingEdits, put
from jcap_xl.importing.questions import LOSSES
from jcap_xl.importing.staging import Row, StagedImport
from jcap_xl.importing.workbook.kept_rows import keep_unscheduled
from jcap_xl.importing.workbook.own_cells import References, lost_with_rows
from jcap_xl.importing.workbook.sectors import renumbered_sectors
from jcap_xl.importing.workbook.table_editor import TableEditor
from jcap_xl.inputs import schema
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.headings.finder import Header, find_header
from jcap_xl.inputs.paper import FITTED_NOTE
from jcap_xl.inputs.report import CellRef, Report
from jcap_xl.inputs.schema import Table


class InputSheets:
    """`pending` has the edits, and `written` the editor of each table that they change."""

    def __init__(self, book: Book) -> None:
        self._book, self._contents = book, Contents(book, Report())
        names = self._contents.names
        if missing := [
            each.sheet for each in schema.INPUT_SHEETS if not (each.advanced or each.key in names)
        ]:
            cause = f"It is not a whole JCAP workbook: it has no sheet {listed(missing, 'or')}."
            raise refusal("Workbook", cause, "Name the workbook first, then the files. `jcap new` makes one.")
        self.pending, self.written = PendingEdits(book), list[TableEditor]()
        self._references, self._emptied = References(book), dict[str, Header]()

    def rows(self) -> dict[str, list[Row]]:
        """By the key of each table that the workbook has."""
        tables = (table.key for table in schema.TABLES if table.key in self._contents.names)
        return {key: [record.values for record in self._contents.tables.get(key, ())] for key in tables}

    def take(self, staged: StagedImport) -> None:
        """Asks before it loses anything that the analyst has typed."""
        if "services" in staged.tables and not staged.settings:
            keep_unscheduled(self.rows(), staged)
        for (sheet, row, column), number in renumbered_sectors(self._contents, staged):
            self.pending.put(sheet, row, column, number)
        losses: list[str] = []
        for table in schema.TABLES:
            is_all = table.key in staged.tables
            rows = staged.tables[table.key] if is_all else staged.additions.get(table.key, [])
            if rows or (is_all and self._contents.tables.get(table.key)):
                losses += self._edit(table, rows, is_all, staged)
        if staged.settings:
            self._settings(staged)
        if losses:
            text = f"The import would lose what you have typed. {' '.join(losses)} Shall it go ahead?"
            if staged.answers.ask(LOSSES, "Workbook", text, "yes", "no") == "no":
                raise refusal("Workbook", "Nothing was imported.", "Move those cells, and import again.")

    def empty(self, table: Table) -> list[str]:
        """Clear all below its header. Returns, in words, what that loses besides the table's own values."""
        name = self._contents.name_of(table)
        grid, header = self.pending.editing(name), self._header(table)
        if header:
            del grid[header.row :]
        else:
            grid[:] = [[table.caption], [table.help], [], self._headings(table)]
            header = Header(len(grid), {f.key: at for at, f in enumerate(self._fields(table), 1) if f}, {})
        self._emptied[table.key] = header
        return list(lost_with_rows(self._contents, table, self.pending.before[name], grid))

    def show_what_was_written(self) -> None:
        """Sheets and folded columns are hidden only until they are used. Weekday shares stay folded."""
        for editor in (editor for editor in self.written if editor.written):
            self._book.set_visible(editor.name, True)
            used = {key for row in editor.written.values() for key, value in row.items() if value}
            for field in editor.table.fields:
                column = editor.header.columns.get(field.key)
                if column and field.fold and field.key in used and not schema.is_share(field):
                    self._book.show_column(editor.name, column)

    def _header(self, table: Table) -> Header | None:
        """None unless the sheet is a plain table with a row for each record."""
        is_plain = table.key in self._contents.plain_tables
        return find_header(self._contents.cells(table), table) if is_plain else None

    def _fields(self, table: Table) -> list[Field | None]:
        """As in the template, where Notes stands before the columns added since the first release."""
        notes = sum(not field.added for field in table.fields) or len(table.fields)
        return [*table.fields[:notes], None, *table.fields[notes:]]

    def _headings(self, table: Table) -> list[str]:
        return [self._contents.headings.new_heading(table, f) if f else "Notes" for f in self._fields(table)]

    def _edit(self, table: Table, rows: list[Row], is_all: bool, staged: StagedImport) -> list[str]:
        name, records = self._contents.name_of(table), self._contents.tables.get(table.key, [])
        grid, header, losses = self.pending.editing(name), self._header(table), []
        if header is None and table is schema.PORTS:
            raise refusal(f"Sheet {name}", "It has no column headed Port.", "Add it.")
        if header is None:  # A grid has no row for each lane, so it is laid out afresh.
            earlier = [] if staged.settings else [record.values for record in records]
            rows = _with_earlier_values(table, rows, earlier, is_all)
            losses, records, header = self.empty(table), [], self._emptied[table.key]
        for row, cells in enumerate(grid[: header.row] if table is schema.CALLS else (), 1):
            if FITTED_NOTE in cells:
                put(grid, row, cells.index(FITTED_NOTE) + 1, None)
        editor = TableEditor(table, grid, header, records, self._contents, self._references)
        if done := editor.edit(rows, is_all, staged):
            _note(staged, CellRef(name, header.row, 1), f"{done}.")
        self.written.append(editor)
        return losses

    def _settings(self, staged: StagedImport) -> None:
        for form, record in (
            (schema.SETTINGS, self._contents.settings),
            (schema.COSTS, self._contents.costs),
        ):
            self._contents.headings.check_writable(form, staged.settings)
            for field in (field for field in form.fields if field.key in staged.settings):
                if ref := record.cell_of(field.key):
                    self.pending.put(*ref, staged.settings[field.key])
                elif field.default != staged.settings[field.key] and field.added:
                    raise refusal(
                        form.sheet, f"It has no row for {field.label}.", "Upgrade the workbook first."
                    )
            _note(staged, CellRef(self._contents.names[form.key], 1, 1), "The case's values were replaced.")


def _with_earlier_values(table: Table, rows: list[Row], old: list[Row], is_all: bool) -> list[Row]:
    """For a sheet that is laid out afresh: each lane's row, with the values that no file gives."""
    if table not in schema.PAPER_DEMAND:
        return rows
    earlier = {(row["origin"], row["destination"]): row for row in old}
    rows = [earlier.pop((row["origin"], row["destination"]), {}) | row for row in rows]
    return rows if is_all else [*earlier.values(), *rows]


def _note(staged: StagedImport, ref: CellRef, text: str) -> None:
    staged.changes.append(Finding(place=ref.sheet, cause=text, cure="", sheet=ref.sheet, cell=ref.cell))
