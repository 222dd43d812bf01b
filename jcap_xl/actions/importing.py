"""Import a carrier's own files into a workbook, and undo that."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from jcap_model.errors import refusal
from jcap_model.words import shown
from jcap_xl import results
from jcap_xl.actions import journal
from jcap_xl.actions.released_undo import released_import
from jcap_xl.books.book import Block, Book
from jcap_xl.importing.questions import Answers
from jcap_xl.importing.reader import read_files
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.workbook.import_sheet import headline, import_page, kept_answers, undone_page
from jcap_xl.importing.workbook.sheets import InputSheets
from jcap_xl.importing.workbook.validation import Misread, read_back, with_history_up_to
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
    read_note,
    read_records,
    write_notes,
)
from jcap_xl.template.restoring import restoring

# The note that has the answers as the last import left them, for Undo to go back to.
ANSWERS = "import_answers"
# Figures are written in JCAP's units, and again in a sheet's own if they read back otherwise. A deviation
# in per cent of its mean is right only once the mean is.
MOST_ROUNDS = 3


def import_files(
    book: Book,
    paths: Sequence[Path],
    answers: Answers | None = None,
    progress: Callable[[str], None] | None = None,
) -> StagedImport:
    """Raises InputError, and leaves the workbook as it was. Faults may quote a file, so none is written."""
    book, staged = restoring(book), StagedImport(answers or Answers(), progress or (lambda _: None))
    OwnSheets(book).check([layout.IMPORT.name])
    staged.answers.recall(kept_answers(OwnSheets(book)))
    staged.workbook = InputSheets(with_history_up_to(0, book)).rows()
    read_files(paths, staged)
    # The analyst may have typed on while the files were read.
    sheets = InputSheets(book)
    with staged.answers.all_needed():
        sheets.take(staged)
    for key in staged.answers.unused():
        staged.doubt("Nothing in the files called for the answer about {}.", shown(key))
    for rounds_left in reversed(range(MOST_ROUNDS)):
        staged.progress("writing the input sheets")
        try:
            with journal.recording(sheets.pending, journal.IMPORT, {ANSWERS: staged.answers.kept}):
                staged.progress("checking the input sheets")
                read_back(book, sheets.written, staged)
                sheets.show_what_was_written()
                _finish(book, import_page(staged), headline(staged))
            break
        except Misread as misread:
            if not (rounds_left and misread.convert(sheets.pending)):
                raise misread.refusal() from None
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
        _finish(book, undone_page(status, read_note(book, ANSWERS) or {}), status)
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
