"""The Set-ups sheet, and the list that it keeps for Adopt."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import NamedTuple

import jcap_model
from jcap_model import Case, Choice
from jcap_model.case.fingerprint import fingerprint
from jcap_model.errors import refusal
from jcap_xl.books.book import Block, Book
from jcap_xl.results import layout
from jcap_xl.results.freshness import banners
from jcap_xl.results.layout_types import LEFT, RowMark
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page
from jcap_xl.results.pages.chart_data import FRONTIER, SETUP_POINTS
from jcap_xl.results.storage import stored_plans
from jcap_xl.results.voyages import ship_in_words

LINE_LENGTH = 165
KEPT_AS = "set-ups"
HOW_TO_ADOPT = (
    "To take one, click Adopt on the JCAP tab. That pins it on the Services sheet, and can be undone."
)


class ListedSetup(NamedTuple):
    """A set-up of the last search."""

    label: str
    choices: tuple[Choice, ...]


def setups_page(shortlist: jcap_model.Shortlist, remarks: Sequence[str]) -> Page:
    page, table, entries = Page(layout.SETUPS), shortlist.table, shortlist.entries
    headline, *sentences = shortlist.sentences()
    page.put(layout.SETUPS_HEADLINE_ROW, LEFT, headline)
    page.put(*layout.SETUPS_PLAN_NUMBER, entries.index(shortlist.planned) + 1)
    for index, (source, row) in enumerate(layout.SETUP_FIGURES.items()):
        figures = ("too few weeks" if figure == math.inf else figure for figure in table[source])
        page.append(RowMark.HEADER if index < 2 else RowMark.PLAIN, row.header, *figures)

    page.append_heading("What the weeks say")
    for sentence in (*sentences, *remarks, HOW_TO_ADOPT):
        for line in textwrap.wrap(sentence, LINE_LENGTH):
            page.append_sentence(line)

    if len(entries) > 1:
        page.append_heading("Where they differ, with changes from the plan marked")
        page.append(RowMark.HEADER, "Set-up", *table["number"])
    for own in zip(*(entry.choices for entry in entries), strict=True):
        decisions: dict[str, list[object]] = {
            "ship type": [ship_in_words(choice) for choice in own],
            "ships": [choice.ships or 0 for choice in own],
            "departure day": [choice.departure_day or "–" for choice in own],
        }
        for decision, chosen in decisions.items():
            if len(set(chosen)) > 1:
                page.append(RowMark.DECISION, f"{own[0].service}: {decision}", *chosen)
    page.hidden += _chart_blocks(shortlist)
    return page


def _chart_blocks(shortlist: jcap_model.Shortlist) -> list[Block]:
    """The plan has the first slot and today's set-up the second, for their colours."""
    plan = shortlist.planned
    points = {
        entry: (f"{number} {entry.label}", entry.worst_tenth - plan.worst_tenth, entry.mean - plan.mean)
        for number, entry in enumerate(shortlist.entries, 1)
    }
    blank = None, None, None
    line = [points[entry] for entry in shortlist.frontier]
    named = [
        points.pop(plan),
        points.pop(shortlist.today, blank) if shortlist.today else blank,
        *points.values(),
    ]
    return [
        chart.block([*own, *[blank] * (chart.slots - len(own))])
        for chart, own in ((SETUP_POINTS, named), (FRONTIER, line))
    ]


def list_block(book: Book, shortlist: jcap_model.Shortlist) -> Block:
    entries = [[entry.label, list(map(asdict, entry.choices))] for entry in shortlist.entries]
    return stored_plans.note_block(
        book, KEPT_AS, {"inputs": fingerprint_without_pins(shortlist.case), "entries": entries}
    )


def stored_setups(book: Book) -> tuple[list[ListedSetup], str]:
    """The list on the sheet, and `fingerprint_without_pins` of the case that it was found for."""
    kept, stamped = (
        stored_plans.read_note(book, KEPT_AS),
        banners.read_stamps(OwnSheets(book).read(layout.STATE))[0],
    )
    if not (kept and stamped[banners.SETUPS].inputs):
        raise refusal(
            "Workbook", "It holds no list of set-ups.", "Click Set-ups, or run `jcap risk --search`."
        )
    entries = [
        ListedSetup(label, tuple(Choice(**each) for each in choices)) for label, choices in kept["entries"]
    ]
    return entries, kept["inputs"]


def fingerprint_without_pins(case: Case) -> str:
    """A fingerprint of the inputs that does not change when a set-up is adopted."""
    services = (
        replace(service, ship_types=None, departure_days=None, ships=None, optional=False, kept_out=False)
        for service in case.services
    )
    return fingerprint(replace(case, services=tuple(services)))
