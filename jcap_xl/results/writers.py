"""Put each action's results into a workbook, replacing the last ones wholly."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from jcap_model.case import Case
from jcap_model.errors import Finding
from jcap_model.plan import Plan
from jcap_xl.book import Block, Book, Value
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.paper import FITTED_NOTE, uses_fitted_times
from jcap_xl.results import analysis_pages, chart_data, layout, plan_pages, stamps, stored
from jcap_xl.results.checks_page import checks_page
from jcap_xl.results.layout import BANNER_ROW, LEFT, NOTE_ROW, START, Sheet
from jcap_xl.results.ownership import OwnSheets
from jcap_xl.results.page import Page, cell_value
from jcap_xl.results.snapshot import snapshot_block, take_snapshot
from jcap_xl.results.stamps import RUNS, UNFINISHED, Run
from jcap_xl.results.summary import summary_page, waterfall
from jcap_xl.results.sweep_page import sweep_page

if TYPE_CHECKING:
    from jcap_model import Comparison, Gain, Prices, Risk, Sweep

CHARTS = (
    chart_data.WATERFALL,
    chart_data.LEG_LOADS,
    chart_data.SWEEP_CURVES,
    chart_data.HISTOGRAM,
    chart_data.RISK_CURVES,
)


def check_writable(book: Book, sheet: str | None = None) -> None:
    """Raises InputError if a sheet that JCAP writes is protected, or is the analyst's own.

    Optional result sheets count only when named as `sheet`, so an analyst's own Prices never stops Solve.
    """
    names = [*(each.name for each in layout.PLAN_SHEETS), *layout.WORKING_SHEETS]
    OwnSheets(book).check([*names, sheet] if sheet else names)


def write_plan(
    book: Book,
    plan: Plan,
    gain: Gain | None = None,
    warnings: Sequence[Finding] = (),
    *,
    time: datetime | None = None,
) -> None:
    """`time` is when it was solved, in UTC, if not now."""
    capacity, leg_loads = plan_pages.capacity_page(plan)
    pages = [
        summary_page(plan, gain, len(warnings)),
        plan_pages.schedule_page(plan),
        capacity,
        plan_pages.allocation_page(plan),
        plan_pages.lanes_page(plan),
        plan_pages.empties_page(plan),
    ]
    blocks = [waterfall(plan), leg_loads, stored.record_block(stored.PLAN_COLUMN, [plan])]
    own = _publish(book, stamps.SOLVE, plan.case, lambda _: (pages, blocks), time)
    checks = layout.CHECKS.name
    if warnings and own.spelling(checks) is None:
        own.claim([checks])
    if own.can_write(checks):
        own.write([checks_page(warnings, time).block()])
        own.set_visible(checks, bool(warnings))


def write_sweep(book: Book, sweep: Sweep, low: float | None = None, high: float | None = None) -> None:
    """Flows are shown at the levels nearest to `low` and `high`: by default, the lowest and the highest."""
    page, curves = sweep_page(sweep, low, high)
    plans = [sweep.plans[level] for level in sorted(sweep.plans)]
    blocks = [curves, stored.record_block(stored.SWEEP_COLUMN, plans)]
    _publish(book, stamps.SWEEP, plans[0].case, lambda _: ([page], blocks))


def write_risk(book: Book, risks: Sequence[Risk], case: Case | None = None) -> None:
    """`case` is the one the plans were solved from, if not that on the input sheets."""

    def content(case: Case) -> tuple[list[Page], list[Block]]:
        page, charts = analysis_pages.risk_page(risks, case.settings.confidence)
        return [page], charts

    _publish(book, stamps.RISK, case, content)


def write_prices(book: Book, prices: Prices, case: Case | None = None) -> None:
    """`case` is the one the plan was solved from, if not that on the input sheets."""
    _publish(book, stamps.PRICES, case, lambda _: ([analysis_pages.prices_page(prices)], []))


def write_comparison(book: Book, comparison: Comparison, name_a: str, name_b: str) -> None:
    page = analysis_pages.comparison_page(comparison, name_a, name_b)
    _show(book, page, f"{stamps.signed('Compared')}. Later edits and solves do not change this sheet.")


def write_findings(book: Book, findings: Sequence[Finding]) -> None:
    page = checks_page(findings)
    _show(book, page, page.rows[BANNER_ROW - 1][LEFT - 1])


def write_status(book: Book, text: str) -> None:
    """A workbook without JCAP's Start sheet has no place for it, and is left alone."""
    own = OwnSheets(book)
    if own.can_write(START):
        own.write([Block(START, *layout.START_STATUS, [[cell_value(text)]])])


def clear_results(book: Book) -> None:
    """Saved scenarios stay."""
    own = OwnSheets(book)
    own.check(layout.WORKING_SHEETS)
    present = [sheet for sheet in layout.RESULT_SHEETS if own.spelling(sheet.name)]
    sheets = [sheet for sheet in present if sheet is not layout.SCENARIOS and not own.is_analysts(sheet.name)]
    own.claim([*(sheet.name for sheet in sheets), *layout.WORKING_SHEETS])
    own.write([*map(stamps.unfinished_block, RUNS)])
    blocks = unsolved_blocks(sheets)
    if own.can_write(START):
        blocks.append(unsolved_start_banner())
        own.activate(START)
    elif hidden := {own.spelling(sheet.name) for sheet in sheets if sheet.optional}:
        book.activate(next(name for name in book.sheet_names() if name not in hidden))
    own.write(blocks)
    for sheet in sheets:
        if sheet.optional:
            own.set_visible(sheet.name, False)


def unsolved_blocks(sheets: Sequence[Sheet]) -> list[Block]:
    """These sheets and the working sheets, as they stand before any run."""
    blank = {run: stamps.no_results(run) for run in RUNS}
    banners: dict[Sheet, Value] = {
        sheet: stamps.banner_formula(run, blank[run].text) for run in RUNS for sheet in run.sheets
    }
    return [
        *(Page(sheet, banners.get(sheet, "No results yet.")).block() for sheet in sheets),
        *(chart.block() for chart in CHARTS),
        *map(stored.record_block, (stored.PLAN_COLUMN, stored.SWEEP_COLUMN)),
        snapshot_block([]),
        *stamps.state_blocks(blank, None)[0],
    ]


def unsolved_start_banner() -> Block:
    banner = stamps.banner_formula(stamps.SOLVE, stamps.no_results(stamps.SOLVE).text)
    return Block(START, *layout.START_BANNER, [[banner]])


def _banner_block(sheet: Sheet, banner: Value) -> Block:
    return Block(sheet.name, BANNER_ROW, LEFT, [[banner]])


def _show(book: Book, page: Page, banner: Value) -> None:
    """Write a sheet that cannot go out of date."""
    own = OwnSheets(book)
    own.claim([page.sheet.name])
    own.set_visible(page.sheet.name, True)
    page.put(BANNER_ROW, LEFT, UNFINISHED)
    own.write([_banner_block(page.sheet, UNFINISHED), page.block(), _banner_block(page.sheet, banner)])
    own.activate(page.sheet.name)


def _publish(
    book: Book,
    run: Run,
    case: Case | None,
    content: Callable[[Case], tuple[list[Page], list[Block]]],
    time: datetime | None = None,
) -> OwnSheets:
    """The banners say INCOMPLETE from before the first cell changes until after the last."""
    snapshot = take_snapshot(book)
    case = case or snapshot.case or read_inputs(book).case
    pages, blocks = content(case)
    own = OwnSheets(book)
    own.claim([*(sheet.name for sheet in run.sheets), *layout.WORKING_SHEETS])
    for page in pages:
        page.put(BANNER_ROW, LEFT, UNFINISHED)
        page.put(NOTE_ROW, LEFT, FITTED_NOTE if uses_fitted_times(case) else None)
        own.set_visible(page.sheet.name, True)
    stamped, shown = stamps.read_stamps(own.read(layout.STATE))
    stamped[run] = stamps.stamp(run, case, snapshot.case, time)
    has_start = own.can_write(START)

    def start(run: Run, text: str) -> list[Block]:
        wanted = has_start and run is stamps.SOLVE
        return [Block(START, *layout.START_BANNER, [[stamps.banner_formula(run, text)]])] * wanted

    marks = [_banner_block(sheet, UNFINISHED) for sheet in run.sheets]
    own.write([*marks, stamps.unfinished_block(run), *start(run, UNFINISHED)])
    own.write([*(page.block() for page in pages), *blocks])

    # Other runs' banners depend on the snapshot too, so the state that goes with it is written first.
    state, banners = stamps.state_blocks(stamped, snapshot)
    finish = [*state, snapshot.block]
    for each in RUNS:
        if each is run or banners[each] != shown[each]:
            banner = stamps.banner_formula(each, banners[each])
            sheets = [sheet for sheet in each.sheets if each is run or own.can_write(sheet.name)]
            finish += [*(_banner_block(sheet, banner) for sheet in sheets), *start(each, banners[each])]
    if has_start:
        fitted = uses_fitted_times(snapshot.case or case)
        finish.append(Block(START, *layout.START_NOTE, [[FITTED_NOTE if fitted else None]]))
    own.write(finish)
    own.activate(run.sheets[0].name)
    return own
