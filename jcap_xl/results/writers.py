"""Put each action's results into a workbook, replacing the last ones wholly."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import TYPE_CHECKING

import jcap_model
from jcap_model import Case, Finding, Plan
from jcap_model.case.records import REPORTED
from jcap_xl.books.book import Block, Book, Value
from jcap_xl.inputs.headings.finder import find_sheets
from jcap_xl.inputs.paper import FITTED_NOTE
from jcap_xl.inputs.report import Report
from jcap_xl.results import layout
from jcap_xl.results.copied_sheets import banners_of_copies
from jcap_xl.results.freshness import banners
from jcap_xl.results.freshness.banners import ACTIONS, UNFINISHED
from jcap_xl.results.freshness.snapshot import Snapshot
from jcap_xl.results.layout import START
from jcap_xl.results.layout_types import ResultSheet
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page, cell_value
from jcap_xl.results.pages import analyses, chart_data, plan_details
from jcap_xl.results.pages.boxes import boxes_page
from jcap_xl.results.pages.checks import checks_page
from jcap_xl.results.pages.improve import improve_page
from jcap_xl.results.pages.lanes import lanes_page
from jcap_xl.results.pages.network_map import map_page, remove_map
from jcap_xl.results.pages.partners import partners_page
from jcap_xl.results.pages.prices import prices_pages
from jcap_xl.results.pages.service_profit import service_page
from jcap_xl.results.pages.setups import list_block, setups_page
from jcap_xl.results.pages.summary import gain_blocks, summary_page
from jcap_xl.results.pages.sweep import sweep_page
from jcap_xl.results.pages.tenders import tenders_page
from jcap_xl.results.publishing import banner_block, publish, show, start_banner_block
from jcap_xl.results.storage import proposals, stored_plans

if TYPE_CHECKING:
    import pandas as pd


def check_writable(book: Book, sheet: str | None = None) -> None:
    """Raises InputError if a sheet that JCAP writes is protected, or is the analyst's own.

    An optional result sheet counts only when named, so an analyst's own Prices sheet never stops Solve.
    """
    names = [*(each.name for each in layout.PLAN_SHEETS), *layout.WORKING_SHEETS]
    OwnSheets(book).check([*names, sheet] if sheet else names)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Pause the garbage collector, which would often scan a large plan's objects and free none."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_collecting()
def write_plan(
    book: Book,
    plan: Plan,
    gain: jcap_model.Gain | None = None,
    warnings: Sequence[Finding] = (),
    what_ifs: pd.DataFrame | None = None,
    repricing: jcap_model.Repricing | None = None,
    partner_values: jcap_model.PartnerValues | None = None,
    tender_values: jcap_model.TenderValues | None = None,
    *,
    time: datetime | None = None,
    baseline: Sequence[Page] = (),
) -> None:
    """`what_ifs` is the table of `service_options`. `time` is when it was solved, in UTC, if not now.

    `baseline` has the pages of the week as sailed, with its bridge to this plan.
    """
    pages = [
        summary_page(plan, gain, warnings, repricing),
        service_page(plan, what_ifs),
        plan_details.schedule_page(plan),
        plan_details.capacity_page(plan),
        plan_details.allocation_page(plan),
        lanes_page(plan, repricing),
        plan_details.empties_page(plan),
    ]
    own = OwnSheets(book)
    pages += _due(
        own, boxes_page(plan), tenders_page(plan, tender_values), partners_page(plan, partner_values)
    )
    with map_page(own, plan) as page:
        publish(own, banners.SOLVE, plan.case, [*pages, page, *baseline], [plan], time)
    checks = layout.CHECKS.name
    if warnings and own.spelling(checks) is None:
        own.claim([checks])
    if own.can_write(checks):
        if warnings:
            own.reveal(checks)
        own.write([checks_page(warnings, time).block()])
        own.set_visible(checks, bool(warnings))


def _due(own: OwnSheets, *pages: Page) -> list[Page]:
    """A page that is not wanted replaces old results, but is no cause to add its sheet."""
    return [page for page in pages if page.is_wanted or own.can_write(page.sheet.name)]


def write_baseline(book: Book, pages: Sequence[Page], case: Case, gain: jcap_model.Gain | None) -> None:
    """A `gain` is that of the plan on Summary, which then tells the same story."""
    own = OwnSheets(book)
    publish(own, banners.BASELINE, case, pages)
    if gain and own.can_write(layout.SUMMARY.name):
        own.write(gain_blocks(gain))
    found = find_sheets(book, Report())
    for name in filter(None, map(found.get, REPORTED)):
        book.set_visible(name, True)


def has_baseline(book: Book) -> bool:
    """Whether Baseline has been run, and its results not cleared."""
    return bool(banners.read_stamps(OwnSheets(book).read(layout.STATE))[0][banners.BASELINE].inputs)


def write_sweep(
    book: Book, sweep: jcap_model.Sweep, low: float | None = None, high: float | None = None
) -> None:
    """Flows are shown at the levels nearest to `low` and `high`: by default, the lowest and the highest."""
    plans = [sweep.plans[level] for level in sorted(sweep.plans)]
    publish(OwnSheets(book), banners.SWEEP, plans[0].case, [sweep_page(sweep, low, high)], plans)


def write_risk(book: Book, risks: Sequence[jcap_model.Risk], case: Case, remarks: Sequence[str] = ()) -> None:
    page = analyses.risk_page(risks, case.settings.confidence, remarks)
    publish(OwnSheets(book), banners.RISK, case, [page])


def write_setups(book: Book, shortlist: jcap_model.Shortlist, remarks: Sequence[str] = ()) -> None:
    page = setups_page(shortlist, remarks)
    page.hidden.append(list_block(book, shortlist))
    publish(OwnSheets(book), banners.SETUPS, shortlist.case, [page])


def write_improvement(book: Book, improvement: jcap_model.Improvement) -> None:
    """The plan's sheets stay as they are, since the inputs do."""
    own = OwnSheets(book)
    with improve_page(own, improvement) as page:
        page.hidden.append(proposals.proposal_block(book, improvement))
        publish(own, banners.IMPROVE, improvement.given, [page])


def write_prices(book: Book, prices: jcap_model.Prices, case: Case) -> None:
    own = OwnSheets(book)
    publish(own, banners.PRICES, case, _due(own, *prices_pages(prices, case)))


def write_comparison(book: Book, comparison: jcap_model.Comparison, name_a: str, name_b: str) -> None:
    own = OwnSheets(book)
    page = analyses.comparison_page(comparison, name_a, name_b)
    if any(FITTED_NOTE in row for row in own.read(START)):
        page.put(layout.NOTE_ROW, layout.LEFT, FITTED_NOTE)
    show(own, page)


def write_findings(book: Book, findings: Sequence[Finding]) -> None:
    show(OwnSheets(book), checks_page(findings))


def write_status(book: Book, text: str) -> None:
    """A workbook without JCAP's Start sheet has no place for it, and is left alone."""
    own = OwnSheets(book)
    if own.can_write(START):
        own.write([Block(START, *layout.START_STATUS, [[cell_value(text)]])])


def clear_results(book: Book) -> None:
    """Saved scenarios stay."""
    own = OwnSheets(book)
    present = [sheet for sheet in layout.RESULT_SHEETS if own.spelling(sheet.name)]
    sheets = [sheet for sheet in present if sheet is not layout.SCENARIOS and not own.is_analysts(sheet.name)]
    own.claim([*(sheet.name for sheet in sheets), *layout.WORKING_SHEETS])
    marks = [*(banner_block(sheet, UNFINISHED) for sheet in sheets), *map(banners.unfinished_block, ACTIONS)]
    blocks = unsolved_blocks(sheets)
    remove_map(own, layout.MAP)
    remove_map(own, layout.IMPROVE)
    blocks.append(proposals.proposal_block(book, None))
    if own.can_write(START):
        blocks.append(start_banner_block(banners.no_results(banners.SOLVE).text))
        own.activate(START)
    own.write([*marks, *banners_of_copies(own, ACTIONS), *blocks])
    for sheet in sheets:
        if sheet.optional:
            own.set_visible(sheet.name, False)


def unsolved_blocks(sheets: Sequence[ResultSheet]) -> list[Block]:
    """These sheets and the working sheets, as they stand before any run."""
    blank = {action: banners.no_results(action) for action in ACTIONS}
    banner_texts: dict[ResultSheet, Value] = {
        sheet: banners.banner_formula(action, blank[action].text, blank[action])
        for action in ACTIONS
        for sheet in action.sheets
    }
    return [
        *(Page(sheet, banner_texts.get(sheet, "No results yet."), is_plain=True).block() for sheet in sheets),
        *(chart.block() for chart in chart_data.RANGES),
        *map(stored_plans.record_block, (stored_plans.PLAN_COLUMN, stored_plans.SWEEP_COLUMN)),
        *banners.state_blocks(blank, Snapshot())[0],
    ]
