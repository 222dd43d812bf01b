"""Write results in an order such that, after a failure, no unfinished sheet looks finished."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime

from jcap_model.case import Case
from jcap_model.plan import Plan
from jcap_xl.books.book import Block, Value
from jcap_xl.inputs.paper import FITTED_NOTE, uses_fitted_times
from jcap_xl.results import layout
from jcap_xl.results.copied_sheets import banners_of_copies
from jcap_xl.results.freshness import banners
from jcap_xl.results.freshness.banners import ACTIONS, OUT_OF_DATE, SOLVE, UNFINISHED, Action
from jcap_xl.results.freshness.snapshot import take_snapshot
from jcap_xl.results.layout import BANNER_ROW, NOTE_ROW, START
from jcap_xl.results.layout_types import LEFT, ResultSheet
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page
from jcap_xl.results.storage import stored_plans


def publish(
    own: OwnSheets,
    action: Action,
    case: Case,
    pages: Sequence[Page],
    plans: Sequence[Plan] = (),
    time: datetime | None = None,
) -> None:
    """The banners say INCOMPLETE from before the first cell changes until after the last.

    A page of another action counts as a run of that one too.
    """
    written = [page.sheet for page in pages]
    others = [each for each in ACTIONS if each is not action and {*each.sheets} & {*written}]
    done = [action, *others]
    own.claim([*(sheet.name for sheet in written), *layout.WORKING_SHEETS])
    # Read afresh: the analyst can go on typing while JCAP solves.
    snapshot = take_snapshot(own.book, case)
    before, shown = banners.read_stamps(own.read(layout.STATE), snapshot.case)
    # A ρ typed during the run outdates its results. One given as an argument does not.
    as_read = getattr(own.book, "case_as_read", snapshot.case)
    stamped = banners.restamped(before, action, banners.stamp(action, case, as_read, plans, time))
    stamped |= {each: banners.stamp(each, case, as_read, (), time) for each in others}
    closing, banner_texts = banners.state_blocks(stamped, snapshot)
    has_start = own.can_write(START)

    opening = [
        *(banner_block(sheet, UNFINISHED) for sheet in written),
        *map(banners.unfinished_block, done),
    ]
    # Other results may have just gone out of date, and a reader who does not recalculate must see that too.
    changed = [each for each in ACTIONS if each in done or banner_texts[each] != shown[each]]
    opening += banners_of_copies(
        own, [each for each in changed if each in done or OUT_OF_DATE in banner_texts[each]]
    )
    for each in changed:
        banner = banners.banner_formula(each, banner_texts[each], stamped[each])
        sheets = [sheet for sheet in each.sheets if sheet in written or own.can_write(sheet.name)]
        closing += [banner_block(sheet, banner) for sheet in sheets]
    if has_start:
        opening += [start_banner_block(UNFINISHED)] * (action is SOLVE)
        note = Block(START, *layout.START_NOTE, [[_fitted_note(snapshot.case or case)]])
        closing += [start_banner_block(banner_texts[SOLVE]), note]

    advice = None if all(map(banners.is_finished, plans)) else banners.MORE_TIME
    for page in pages:
        own_advice = advice if page.sheet in action.sheets else None
        page.put(BANNER_ROW, LEFT, UNFINISHED)
        page.put(NOTE_ROW, LEFT, " ".join(filter(None, [*page.notes, own_advice, _fitted_note(case)])))
        if page.is_wanted:
            own.reveal(page.sheet.name)
    hidden = [block for page in pages for block in page.hidden]
    if plans:
        column = stored_plans.PLAN_COLUMN if action is SOLVE else stored_plans.SWEEP_COLUMN
        hidden.append(stored_plans.record_block(column, plans))
    own.book.write(snapshot.corrected_format)
    own.write([*opening, *(page.block() for page in pages), *hidden, *closing])
    own.activate(next(page.sheet.name for page in pages if page.is_wanted))
    for page in pages:
        if not page.is_wanted:
            own.set_visible(page.sheet.name, False)


def restamp(own: OwnSheets) -> None:
    """Watch the input sheets as they now stand, after JCAP itself has added to them."""
    snapshot = take_snapshot(own.book)
    stamped, shown = banners.read_stamps(own.read(layout.STATE), snapshot.case)
    state, banner_texts = banners.state_blocks(stamped, snapshot)
    changed = {
        each: banners.banner_formula(each, banner_texts[each], stamped[each])
        for each in ACTIONS
        if banner_texts[each] != shown[each]
    }
    blocks = [banner_block(sheet, banner) for each, banner in changed.items() for sheet in each.sheets]
    blocks.append(start_banner_block(banner_texts[SOLVE]))
    own.book.write(snapshot.corrected_format)
    # An older workbook lacks some result sheets, and this is no cause to add them.
    own.write(block for block in (*state, *blocks) if own.can_write(block.sheet))


def show(own: OwnSheets, page: Page) -> None:
    """Write a sheet that cannot go out of date."""
    own.claim([page.sheet.name])
    own.reveal(page.sheet.name)
    banner = page.rows[BANNER_ROW - 1][LEFT - 1]
    page.put(BANNER_ROW, LEFT, UNFINISHED)
    own.write([banner_block(page.sheet, UNFINISHED), page.block(), banner_block(page.sheet, banner)])
    own.activate(page.sheet.name)


def banner_block(sheet: ResultSheet, banner: Value) -> Block:
    return Block(sheet.name, BANNER_ROW, LEFT, [[banner]])


def start_banner_block(text: str) -> Block:
    return Block(START, *layout.START_BANNER, [[banners.banner_formula(SOLVE, text)]])


def _fitted_note(case: Case) -> str | None:
    return FITTED_NOTE if uses_fitted_times(case) else None
