"""A map on a result sheet: a picture, and above it a note of what it leaves out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

from jcap_model.maps import Map, plan_map
from jcap_model.plan import Plan
from jcap_xl.books.book import Block, Picture, RowColumn
from jcap_xl.results.layout import MAP, MAP_NOTE
from jcap_xl.results.layout_types import ResultSheet
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page, cell_value

NAME = "JCAP map"
DESCRIPTION = "A map of the services. The Schedule sheet lists their calls, and Capacity their full legs."
CURE = "Solve again, or run: jcap solve BOOK --map MAP.png"


def map_page(own: OwnSheets, plan: Plan) -> AbstractContextManager[Page]:
    return with_map(own, Page(MAP), MAP_NOTE, lambda: plan_map(plan), DESCRIPTION, CURE)


@contextmanager
def with_map(
    own: OwnSheets, page: Page, note: RowColumn, draw: Callable[[], Map], description: str, cure: str
) -> Iterator[Page]:
    """Yield a page to publish, removing the old map before and adding the new one after.

    So no old map stands under a new banner. The other results are written even if the map fails.
    """
    sheet = page.sheet.name
    try:
        remove_map(own, page.sheet)
        drawn = draw()
    except Exception as error:
        drawn = Map(None, (0, 0), (_failure(error, cure),))
    page.put(*note, " ".join(drawn.notes))
    yield page
    if drawn.png:
        try:
            moved = own.placement(sheet)
            ref = moved.row(note[0] + 1), moved.column(note[1])
            own.set_picture(sheet, NAME, Picture(drawn.png, drawn.size, ref, description))
        except Exception as error:
            own.write([Block(sheet, *note, [[cell_value(_failure(error, cure))]])])


def remove_map(own: OwnSheets, sheet: ResultSheet) -> None:
    if own.can_write(sheet.name):
        own.set_picture(sheet.name, NAME, None)


def _failure(error: Exception, cure: str) -> str:
    why = str(error) or type(error).__name__
    return f"The map could not be drawn ({why}), so any picture below is not of this plan. {cure}"
