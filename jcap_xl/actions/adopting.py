"""Pin a set-up of the last search on the Services sheet, and undo what was last adopted."""

from __future__ import annotations

from collections.abc import Sequence

import jcap_model
from jcap_model import Finding, InputError
from jcap_model.case.names import name_key
from jcap_model.errors import refusal
from jcap_model.words import listed, shown
from jcap_xl.actions import journal
from jcap_xl.actions.adopting_changes import finish, writing_services
from jcap_xl.actions.released_undo import released_adoption
from jcap_xl.actions.service_rows import ServiceSheets
from jcap_xl.books.book import Book
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results.pages.setups import ListedSetup, fingerprint_without_pins, stored_setups

OUTDATED = " Other inputs have changed since the search, so its figures may no longer hold."


def adopt(book: Book, which: str) -> str:
    """`which` is a set-up's number or label. Returns what was done."""
    entries, searched = stored_setups(book)
    number = _number_of(which, entries)
    case, chosen = read_inputs(book).case, entries[number - 1]
    pinned, sheets = jcap_model.pin(case, chosen.choices), ServiceSheets(book)
    sheets.change_to(pinned)
    name = sheets.services.name
    sheets.pending.editing(
        name
    )  # Even if it is pinned already, as an earlier set-up is to be undone with it.
    status = f"Adopted set-up {number} ({chosen.label}): it is pinned on {name}. Solve to plan its week."
    # Undo goes back to what the analyst typed, however many set-ups are tried in turn.
    with writing_services(sheets, pinned, series="set-ups"):
        return finish(book, name, status + OUTDATED * (searched != fingerprint_without_pins(case)))


def undo_adoption(book: Book) -> str:
    """Take back the last adoption, whether of a set-up or of Improve's changes."""
    entry = journal.last_entry(book, journal.ADOPT) or released_adoption(book)
    if entry is None:
        raise refusal("Workbook", "Nothing has been adopted in it.", "There is nothing to undo.")
    had_faults = bool(_faults(book))
    with journal.undoing(book, entry) as told:
        # Adopt started from sound inputs, so a new fault comes of what was typed since.
        if not had_faults and (faults := _faults(book)):
            cause = (
                f"With your later edits it would leave a fault, so nothing was undone. {faults[0].place}: "
            )
            raise refusal("Undo adopt", cause + faults[0].cause, "Take those edits back first.")
        return finish(book, list(entry.sheets)[-1], f"Undid the adoption. {told}")


def _faults(book: Book) -> list[Finding]:
    try:
        read_inputs(book)
    except InputError as error:
        return [finding for finding in error.findings if not finding.is_warning]
    return []


def _number_of(which: str, entries: Sequence[ListedSetup]) -> int:
    for number, entry in enumerate(entries, 1):
        if name_key(which) in map(name_key, (str(number), entry.label, *entry.label.split(","))):
            return number
    choices = listed([f"{number} ({entry.label})" for number, entry in enumerate(entries, 1)], "or")
    raise refusal("Adopt", f"There is no set-up {shown(which)}.", f"Choose {choices}.")
