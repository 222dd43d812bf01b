"""Import a carrier's own files into a workbook, and undo that."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from jcap_model.case.names import Names
from jcap_model.errors import refusal
from jcap_xl import results
from jcap_xl.actions import journal
from jcap_xl.actions.released_undo import released_import
from jcap_xl.books.book import Block, Book
from jcap_xl.importing.import_sheet import headline, import_page
from jcap_xl.importing.questions import Answers
from jcap_xl.importing.reader import read_files
from jcap_xl.importing.sheets import InputSheets
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.validation import read_back, without_history
from jcap_xl.inputs import schema
from jcap_xl.inputs.paper import FITTED_NOTE
from jcap_xl.inputs.workbook_format import format_blocks
from jcap_xl.results import layout
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page
from jcap_xl.results.publishing import restamp, show
from jcap_xl.results.storage.stored_plans import (
    BEFORE_IMPORT,
    PLAN_COLUMN,
    SWEEP_COLUMN,
    read_records,
    write_notes,
)
from jcap_xl.template.restoring import restoring


def import_files(
    book: Book,
    paths: Sequence[Path],
    answers: Answers | None = None,
    progress: Callable[[str], None] | None = None,
) -> StagedImport:
    """Raises InputError, and leaves the workbook as it was. Faults may quote a file, so none is written."""
    book, staged = restoring(book), StagedImport(answers or Answers(), progress or (lambda _: None))
    OwnSheets(book).check([layout.IMPORT.name])
    sheets = InputSheets(without_history(book))
    ship_types = Names(row["ship_type"] for row in sheets.rows(schema.SHIP_TYPES))
    read_files(paths, sheets.rows(schema.PORTS), ship_types, staged)
    # The analyst may have typed on while the files were read.
    sheets = InputSheets(book)
    if sheets.rows(schema.CARGO) and any(table.key in staged.tables for table in schema.LANE_TABLES):
        cause = "The files hold demand, which Import cannot put on the Cargo sheet that this workbook uses."
        cure = "Import them into a new workbook, convert that to Cargo, and copy the rows that you want."
        raise refusal("Import", cause, cure)
    sheets.take(staged)
    staged.progress("writing the input sheets")
    pending = journal.PendingEdits(book)
    for name, values in sheets.after.items():
        pending.replace(name, values)
    with journal.recording(pending, journal.IMPORT):
        staged.progress("checking the input sheets")
        read_back(book, staged)
        _finish(book, import_page(staged), headline(staged))
    return staged


def undo_import(book: Book) -> str:
    """A second undo brings the import back."""
    book = restoring(book)
    entry = journal.last_entry(book, journal.IMPORT) or released_import(book)
    if entry is None:
        raise refusal("Workbook", "Nothing has been imported into it.", "There is nothing to undo.")
    OwnSheets(book).check([layout.IMPORT.name])
    with journal.undoing(book, entry) as told:
        status = f"{told} Undo import again to reverse this."
        _finish(book, Page(layout.IMPORT, status), status)
    return status


def _finish(book: Book, page: Page, status: str) -> None:
    own = OwnSheets(book)
    # Even if its number is right, as the columns that it looks at may have moved.
    book.write([block for block in format_blocks(book) if not book.is_protected(block.sheet)])
    if own.can_write(layout.START):
        is_fitted = any(FITTED_NOTE in row for row in own.read(schema.CALLS.sheet)[:5])
        own.write([Block(layout.START, *layout.START_NOTE, [[FITTED_NOTE if is_fitted else None]])])
        if read_records(book).keys() & {PLAN_COLUMN, SWEEP_COLUMN}:
            restamp(own)
    show(own, page)
    results.write_status(book, status)
    write_notes(book, {BEFORE_IMPORT: None})  # The journal has superseded any record of release 44546e8.
