"""The Adopt button: ask which of Improve's changes, or which set-up."""

from __future__ import annotations

import textwrap

from jcap_model import InputError
from jcap_model.errors import refusal
from jcap_xl.actions.adopting import adopt
from jcap_xl.actions.adopting_changes import adopt_changes, open_changes
from jcap_xl.books.book import Book
from jcap_xl.excel.window import ExcelWindow
from jcap_xl.results.pages.setups import stored_setups
from jcap_xl.results.storage.proposals import stored_proposal

# VBA cuts a prompt at 1,024 characters.
CHANGES_IN_A_PROMPT, LETTERS_A_CHANGE = 8, 90
WHICH_LIST = "Adopt from which sheet? Type its number.\n\n1   Improve: changes to the rotations\n2   Set-ups"


def pick_and_adopt(book: Book, window: ExcelWindow) -> str:
    """What was done. Empty on Cancel."""
    proposal = stored_proposal(book)
    has_changes = bool(proposal and proposal.changes)
    try:
        setups = [f"{number}   {each.label}" for number, each in enumerate(stored_setups(book)[0], 1)]
    except InputError:
        setups = []
    if not (has_changes or setups):
        raise refusal("Workbook", "It holds no list to adopt from.", "Click Improve or Set-ups first.")
    sheet = window.ask_text(WHICH_LIST, "1") if has_changes and setups else "1" if has_changes else "2"
    if sheet == "1":
        answer = window.ask_text(_which_changes(book), "all")
        return answer and adopt_changes(book, answer)
    if sheet == "2":
        prompt = "\n".join(["Pin which set-up on the Services sheet? Type its number.", "", *setups])
        answer = window.ask_text(prompt, "1")
        return answer and adopt(book, answer)
    if sheet:
        raise refusal("Adopt", f"There is no list {sheet}.", "Click Adopt, and type 1 or 2.")
    return ""


def _which_changes(book: Book) -> str:
    proposal, numbers, _ = open_changes(book)
    menu = [
        f"{number}   {textwrap.shorten(proposal.changes[number - 1].description, LETTERS_A_CHANGE)}"
        for number in numbers[:CHANGES_IN_A_PROMPT]
    ]
    menu += ["The Improve sheet has the rest."] * (len(numbers) > len(menu))
    return "\n".join(["Put which changes into the inputs? Type all, or numbers such as 1, 3.", "", *menu])
