"""Move a workbook's lanes from the paper's three demand sheets to the Cargo sheet, and undo that."""

from __future__ import annotations

from collections.abc import Callable

from jcap_model import Case, InputError
from jcap_model.case.fingerprint import fingerprint
from jcap_model.errors import refusal
from jcap_model.words import counted, listed
from jcap_xl.actions import journal
from jcap_xl.actions.adopting_changes import finish
from jcap_xl.books.book import Book
from jcap_xl.importing.questions import Answers
from jcap_xl.importing.staging import StagedImport
from jcap_xl.importing.workbook.sheets import InputSheets
from jcap_xl.inputs import schema
from jcap_xl.inputs.case_cells import cargo_rows
from jcap_xl.inputs.contents import Contents
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.report import Report
from jcap_xl.inputs.workbook_format import format_blocks

BY_DAY = (
    " Confidence basis on Settings is day, so the plan stays the same. Clear it to apply ρ by week, "
    "which keeps more of small lanes' spot cargo."
)


def convert_to_cargo(book: Book, confirm: Callable[[str], bool]) -> str:
    """`confirm` is first told what would not carry over. Returns what was done, or nothing if it declines."""
    case, contents = read_inputs(book).case, Contents(book, Report())
    basis = contents.settings.cell_of("confidence_basis")
    if "cargo" not in contents.tables or basis is None:
        cure = "Click Upgrade or run `jcap upgrade`, and convert the copy."
        raise refusal("Workbook", "It lacks the Cargo sheet, or Confidence basis on Settings.", cure)
    there = {record.lane[:2] for record in contents.tables["cargo"]}
    if not (lanes := [lane for lane in case.lanes if lane.key[:2] not in there]):
        raise refusal("Workbook", "The paper's sheets hold no lanes.", "There is nothing to convert.")
    keys = [field.key for field in schema.CARGO.fields]
    rows = [dict(zip(keys, row, strict=True)) for row in cargo_rows(case, lanes)]
    sheets, name = InputSheets(book), contents.names["cargo"]
    losses = [loss for table in schema.PAPER_DEMAND for loss in sheets.empty(table)]
    sheets.take(StagedImport(Answers(), additions={"cargo": rows}))
    pending = sheets.pending
    if case.settings.confidence_basis == "day":
        pending.put(*basis, "day")
    emptied = listed([contents.names[table.key] for table in schema.PAPER_DEMAND])
    lost = " ".join(["These will not carry over.", *losses]) if losses else "Everything will carry over."
    if not confirm(
        f"{counted(len(lanes), 'lane')} will move to {name}, and {emptied} will be emptied. {lost} "
        "Any formula of yours that looks at those sheets must be changed."
    ):
        return ""
    with journal.recording(pending, journal.CONVERT):
        _check_reads_as(case, book, name)
        book.set_visible(name, True)
        status = f"Moved {counted(len(lanes), 'lane')} to {name}."
        if any(value for row in rows for key, value in row.items() if schema.is_share(schema.CARGO[key])):
            status += " Their weekdays are kept as shares: click + above its columns to see them."
        return _finish(book, name, status + BY_DAY * (case.settings.confidence_basis == "day"))


def undo_conversion(book: Book) -> str:
    entry = journal.last_entry(book, journal.CONVERT)
    if entry is None:
        raise refusal("Workbook", "It has not been converted.", "There is nothing to undo.")
    with journal.undoing(book, entry) as told:
        return _finish(book, next(iter(entry.sheets)), f"Undid the conversion. {told}")


def _check_reads_as(case: Case, book: Book, sheet: str) -> None:
    try:
        is_same, why = fingerprint(read_inputs(book).case) == fingerprint(case), ""
    except InputError as error:
        is_same, why = False, f" {error.findings[0].place}: {error.findings[0].cause}"
    if not is_same:
        cause = f"The lanes would not be read there as they are now, so nothing was changed.{why}"
        cure = "Click More inputs to see it, and state its headings in TEU and in the workbook's currency."
        raise refusal(sheet, cause, cure)


def _finish(book: Book, sheet: str, status: str) -> str:
    book.write([block for block in format_blocks(book) if not book.is_protected(block.sheet)])
    return finish(book, sheet, status)
