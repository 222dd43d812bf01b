"""A result sheet that was renamed or copied keeps its old figures, and its banner has to say so.

Today's formula says so by itself, but not the first release's, and not every reader recalculates.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from jcap_xl.books.book import Block, by_row_column
from jcap_xl.books.sheet_names import OWNER_MARK
from jcap_xl.inputs.schema import INPUT_SHEETS
from jcap_xl.results import layout
from jcap_xl.results.freshness.banners import COPIED, Action, find_banner
from jcap_xl.results.ownership import OwnSheets

# Room for rows inserted above the banner.
SEARCHED_ROWS = 20


def banners_of_copies(own: OwnSheets, actions: Sequence[Action]) -> Iterator[Block]:
    """A new banner for each renamed or copied sheet of these actions. Its other cells stay."""
    names = [layout.START, *layout.WORKING_SHEETS, *(sheet.name for sheet in layout.RESULT_SHEETS)]
    known = set(map(own.spelling, (*names, *(declared.sheet for declared in INPUT_SHEETS))))
    titles = {sheet.title: action for action in actions for sheet in action.sheets}
    for name in (name for name in own.book.sheet_names() if name not in known):
        cells = by_row_column(own.book.top(name, SEARCHED_ROWS))
        title = next((ref for ref, cell in cells.items() if cell in titles), None)
        ref = title and OWNER_MARK in cells.values() and find_banner(cells, title)
        if title and ref and not str(cells[ref]).startswith(COPIED) and not own.book.is_protected(name):
            stamp = str(cells[ref]).partition(f" {titles[str(cells[title])].verb} ")[1:]
            yield Block(name, *ref, [[COPIED + "".join(stamp)]])
