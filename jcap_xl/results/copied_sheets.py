"""A result sheet that was renamed or copied keeps its old figures, and its banner has to say so.

Today's formula says so by itself, but not the first release's, and not every reader recalculates.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from jcap_xl.books.book import Block, by_spot
from jcap_xl.inputs.schema import INPUT_SHEETS
from jcap_xl.results import layout
from jcap_xl.results.freshness.banners import COPIED, Action, find_banner
from jcap_xl.results.ownership import OwnSheets

# Room for rows inserted above the banner.
SEARCHED_ROWS = 20


def copy_banners(own: OwnSheets, actions: Sequence[Action]) -> Iterator[Block]:
    """A new banner for each such sheet of these actions. Nothing else on it is touched."""
    names = [layout.START, *layout.WORKING_SHEETS, *(sheet.name for sheet in layout.RESULT_SHEETS)]
    known = set(map(own.spelling, (*names, *(declared.sheet for declared in INPUT_SHEETS))))
    titles = {sheet.title: action for action in actions for sheet in action.sheets}
    for name in (name for name in own.book.sheet_names() if name not in known):
        cells = by_spot(own.book.top(name, SEARCHED_ROWS))
        title = next((spot for spot, cell in cells.items() if cell in titles), None)
        spot = title and layout.OWNER_MARK in cells.values() and find_banner(cells, title)
        if title and spot and not str(cells[spot]).startswith(COPIED) and not own.book.is_protected(name):
            stamp = str(cells[spot]).partition(f" {titles[str(cells[title])].verb} ")[1:]
            yield Block(name, *spot, [[COPIED + "".join(stamp)]])
