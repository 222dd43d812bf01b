"""The one way in which JCAP edits input sheets: all at once or not at all, and so that it can be undone.

An action fills `PendingEdits`, and writes them under `recording`. `undoing` takes its last entry back.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from jcap_model.errors import InputError, refusal
from jcap_model.words import listed
from jcap_xl.actions.journal.entries import Entry as Entry
from jcap_xl.actions.journal.entries import SheetEdit, as_note, read_entries
from jcap_xl.actions.journal.formulas import Precedents
from jcap_xl.actions.journal.reversal import UNCHANGED, Reversal
from jcap_xl.books.addresses import address
from jcap_xl.books.book import Book, Formula
from jcap_xl.books.pending import Grid, at, differences, write_changes
from jcap_xl.books.pending import PendingEdits as PendingEdits
from jcap_xl.inputs import schema
from jcap_xl.inputs.headings.finder import find_sheets
from jcap_xl.inputs.report import Report
from jcap_xl.results import layout
from jcap_xl.results.ownership import OwnSheets, about_sheet
from jcap_xl.results.storage import stored_plans

IMPORT, ADOPT, CONVERT = "import", "adopt", "convert"
# Their entries can be very large, so only the last is kept. Undoing that twice brings it back.
ONE_LEVEL = {IMPORT}


@contextmanager
def recording(
    pending: PendingEdits, action: str, notes: Mapping[str, Any] | None = None, series: str = ""
) -> Iterator[None]:
    """Write the pending edits and the stored `notes`. If that or the `with` block fails, all is put back.

    One undo takes back a whole run of actions of the same `series`.
    """
    book, notes, before = pending.book, notes or {}, pending.before
    entries = [each for each in read_entries(book) if each.action != action or action not in ONE_LEVEL]
    if series and entries and entries[-1].series == series:
        with suppress(InputError):
            first = PendingEdits(book)
            _reverse(first, entries[-1])
            before = before | first.after
            entries.pop()
    earlier = {key: stored_plans.read_note(book, key) for key in notes}
    entries.append(Entry(action, _edits(book, before, pending.after), earlier, series))
    with _transaction(pending, as_note(entries) | dict(notes)):
        yield


@contextmanager
def undoing(book: Book, entry: Entry) -> Iterator[str]:
    """Take the entry back, under the same transaction. Yields what to tell the analyst.

    An entry that is not in the journal counts as older than all that are.
    """
    entries = read_entries(book)
    position = max((at for at, each in enumerate(entries) if each.action == entry.action), default=-1)
    for later in reversed(entries[position + 1 :]):
        if not later.is_undo and (shared := [name for name in later.sheets if name in entry.sheets]):
            cause = f"A later {later.action} has changed {listed(shared)}, {UNCHANGED}"
            raise refusal(f"Undo {entry.action}", cause, f"Undo the {later.action} first.")
    entries = [each for at, each in enumerate(entries) if at != position]
    pending = PendingEdits(book)
    told = _reverse(pending, entry)
    if entry.action in ONE_LEVEL:
        edits = _edits(book, pending.before, pending.after)
        earlier = {key: stored_plans.read_note(book, key) for key in entry.notes}
        entries.append(Entry(entry.action, edits, earlier, is_undo=not entry.is_undo))
    # The entry goes last, so an undo that is cut short can be run again.
    with _transaction(pending, {}, as_note(entries) | entry.notes):
        yield told


def last_entry(book: Book, action: str) -> Entry | None:
    return next((entry for entry in reversed(read_entries(book)) if entry.action == action), None)


def entry_to_reach(pending: PendingEdits, action: str, notes: dict[str, Any]) -> Entry:
    """The entry whose undoing would write the pending edits and the notes."""
    return Entry(action, _edits(pending.book, pending.after, pending.before), notes)


def _edits(book: Book, before: Mapping[str, Grid], after: Mapping[str, Grid]) -> dict[str, SheetEdit]:
    precedents, edits = Precedents(book, before), {}
    for name, new in after.items():
        changed = differences(old := before[name], new)
        checksums = {
            address(row, column): precedents.checksum(name, cell.text)
            for row, columns in changed.items()
            for column in columns
            if isinstance(cell := at(old, row, column), Formula)
        }
        edits[name] = SheetEdit(old, new, checksums)
    return edits


def _reverse(pending: PendingEdits, entry: Entry) -> str:
    names = find_sheets(pending.book, Report())
    tables = {names.get(table.key): table for table in schema.TABLES}
    reversals = []
    for name, edit in entry.sheets.items():
        if name not in pending.book.sheet_names():
            raise refusal(f"Sheet {name}", f"It is gone or renamed, {UNCHANGED}", "Put it back first.")
        reversals.append(Reversal(name, tables.get(name), edit, pending.editing(name)))
        pending.after[name] = reversals[-1].grid
    precedents = Precedents(pending.book, pending.after)
    as_values = [place for each in reversals for place in each.restore_formulas(precedents)]
    retyped = [place for each in reversals for place in each.retyped]
    changed = [name for name in entry.sheets if differences(pending.before[name], pending.after[name])]
    if retyped and not changed:
        cause = f"All that it wrote has been edited since, {UNCHANGED}"
        raise refusal(f"Undo {entry.action}", cause, f"To undo it, first put back {listed(retyped)}.")
    return " ".join(
        [
            f"Put back the earlier cells of {listed(changed or list(entry.sheets), at_most=12)}.",
            *_sentence("Left as edited since", retyped),
            *_sentence("These formulas came back as values, as the cells they used have changed", as_values),
        ]
    )


def _sentence(words: str, places: Sequence[str]) -> list[str]:
    return [f"{words}: {listed(places)}."] if places else []


@contextmanager
def _transaction(
    pending: PendingEdits, first: Mapping[str, Any], last: Mapping[str, Any] = {}
) -> Iterator[None]:
    """Writes the `first` notes, the cells, and the `last` notes."""
    book, present = pending.book, pending.book.sheet_names()
    cure = "Choose Review > Unprotect Sheet there, and try again."
    if protected := [name for name in pending.after if name in present and book.is_protected(name)]:
        raise InputError([about_sheet(name, "It is protected.", cure) for name in protected])
    OwnSheets(book).claim(layout.WORKING_SHEETS)
    earlier = {key: stored_plans.read_note(book, key) for key in {**first, **last}}
    try:
        stored_plans.write_notes(book, first)
        for name in pending.after.keys() - present:
            book.add_sheet(name)
        write_changes(book, pending.before, pending.after)
        stored_plans.write_notes(book, last)
        yield
    except BaseException as error:
        try:
            there = {name: grid for name, grid in pending.before.items() if name in book.sheet_names()}
            write_changes(book, pending.after, there)
            stored_plans.write_notes(book, earlier)
        except Exception:
            cause = f"Writing failed part of the way ({error}), and so did putting the cells back."
            cure = "Click Undo for this action, or close the workbook without saving."
            raise refusal(f"Sheets {listed(list(pending.after))}", cause, cure) from error
        raise
