"""The Improve sheet: the changes, what they earn, and the map before and after."""

from __future__ import annotations

import textwrap
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from jcap_model.maps import Map, change_map
from jcap_model.words import counted
from jcap_xl.results import layout
from jcap_xl.results.layout_types import LEFT, RowMark
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page, records
from jcap_xl.results.pages.network_map import with_map

if TYPE_CHECKING:
    from jcap_model import Improvement

LINE_LENGTH = 180
DESCRIPTION = "The network before and after the changes that this sheet lists."
CURE = "Run Improve again, or run: jcap improve BOOK --map MAP.png"
IN_TURN = (
    "Each gain is given the changes above it, and one that loses prepares a later one. If you adopt only"
    " some, Solve to see what they earn."
)
AS_A_WHOLE = "A redesign is measured only as a whole. If you adopt only a part, Solve to see what it earns."
SIGNS = (
    "Revenue to Other add up to the gain, so a saving is positive. Fuel includes carbon, Ports canals, and"
    " Handling storage. Ships are those needed, or freed if negative."
)
HOW_TO_ADOPT = (
    "To take some or all, click Adopt on the JCAP tab. That edits Services and Calls, and can be undone."
)


def headline(found: Improvement) -> str:
    from jcap_model.design.improvement import NO_TIME, NOTHING_PAYS, UNSOLVED

    if UNSOLVED in found.notes:
        return "There was too little time to solve the given network."
    if not found.changes:
        return NO_TIME if NO_TIME in found.notes else NOTHING_PAYS
    changes, profit = counted(len(found.changes), "change"), found.plan.profit
    if found.gain is None:
        verb = "lose" if profit < 0 else "earn"
        return f"With {changes}, the network would {verb} ${abs(profit):,.0f} a week."
    return f"{changes} would earn ${found.gain:,.0f} a week more."


def improve_page(own: OwnSheets, found: Improvement) -> AbstractContextManager[Page]:
    from jcap_model.design.improvement import NO_OPTIMUM, UNSOLVED

    page = Page(layout.IMPROVE)
    page.put(layout.IMPROVE_HEADLINE_ROW, LEFT, headline(found))
    after = found.plan.profit
    amounts = (found.before.profit, after, found.gain) if found.before else ("no plan", after, "–")
    for figure, amount in zip(layout.IMPROVE_FIGURES, amounts, strict=True):
        page.put(figure.row, figure.column, "–" if UNSOLVED in found.notes else amount)
    advice = []
    if found.changes:
        _list_changes(page, found)
        advice = [AS_A_WHOLE if found.changes[0].gain is None else IN_TURN, SIGNS, HOW_TO_ADOPT]
    else:
        _row(page, RowMark.FLOW, None, "None.")
    page.append_heading("Notes")
    notes = (note for note in found.notes if note != headline(found))
    for sentence in (*notes, NO_OPTIMUM, *advice):
        for line in textwrap.wrap(sentence, LINE_LENGTH):
            page.append_sentence(line)

    def draw() -> Map:
        return change_map(found.given, found.before, found.plan) if found.changes else Map(None, (0, 0), ())

    return with_map(own, page, (len(page.rows) + 1, LEFT), draw, DESCRIPTION, CURE)


def _list_changes(page: Page, found: Improvement) -> None:
    from jcap_model.design.effects import total_teu, with_sign
    from jcap_model.design.improvement import parts_of

    for change, row in zip(found.changes, records(found.table), strict=True):
        _row(page, RowMark.DECISION, *map(row.__getitem__, layout.CHANGES.sources))
        for line in change.effects.in_words() if change.effects else ():
            _row(page, RowMark.FLOW, None, line)
    whole = found.effects if found.before else None
    teu = (total_teu(with_sign(found.cargo, sign)) for sign in (1, -1))
    words = "All together, with each lane's cargo netted"
    _row(page, RowMark.TOTAL, None, words, found.gain, *teu, *parts_of(whole))
    for line in whole.in_words() if whole and whole != found.changes[0].effects else ():
        _row(page, RowMark.FLOW, None, line)


def _row(page: Page, mark: RowMark, number: int | None, text: str, *figures: object) -> None:
    """Not every spreadsheet fits a row to its text, so a long one takes several rows."""
    first, *rest = textwrap.wrap(text, layout.IMPROVE_TEXT_WIDTH if figures else LINE_LENGTH)
    page.put(len(page.rows) + 1, 1, mark.value, number, first, *figures)
    for line in rest:
        page.append(RowMark.PLAIN if mark is RowMark.DECISION else mark, line)
