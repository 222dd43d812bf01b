"""Which ships and weekdays for an uncertain market: search on some weeks, and judge on others."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from jcap_model.analysis import workers
from jcap_model.analysis.gain import has_slots_to_choose, todays_setup
from jcap_model.analysis.pinning import rule_broken, spelt_alike
from jcap_model.analysis.risk.monte_carlo import simulate_scenarios
from jcap_model.analysis.risk.setup_search import NOTABLE, SetupSearch, Tried, search_on_worker
from jcap_model.analysis.risk.shortlist import Shortlist, draw_up
from jcap_model.analysis.risk.simulated_week import Scenario
from jcap_model.case.arguments import check_arguments
from jcap_model.case.tenders import tendering
from jcap_model.plan import Plan
from jcap_model.plan.choices import todays_choices
from jcap_model.plan.decisions import Choice
from jcap_model.plan.plan import check_plans
from jcap_model.solve import DEFAULT_TIME_LIMIT
from jcap_model.solver.progress import REPORT_EVERY_SECONDS, Clock, Progress

# The first four are always pursued, and the others by spare workers.
AIMS = (0.0, 0.8, 0.5, 1.0, 0.2, 0.9)
MOST_FINDS = 5
SHARE_FOR_SEARCH = 0.55
LANES_IN_PROCESS = 30
# A search that was stopped still has its finds judged, on this many weeks.
WEEKS_AFTER_STOP = 30
CUT_SHORT = "The search was cut short, so a longer time limit may find better set-ups."
SAME_SLOTS = "Slots are agreed before the week is known, so every set-up has the plan's, or a deal's least."
SAME_TENDERS = "Tenders are decided before the week is known, so every set-up has the plan's."


def search_setups(
    plan: Plan,
    *,
    weeks: int = 1000,
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Shortlist:
    """Set-ups from the best mean to the best worst tenth of hopeful weeks, beside today's and the plan's.

    The search starts from the plan, and keeps its spot rates, slots and tenders. Its finds are judged on
    `weeks` weeks that it has not seen, or as many as the time allows. `simulate` draws the same weeks from
    the same seed.
    """
    clock = Clock(time_limit)
    check_plans(plan)
    check_arguments(case=plan.case, weeks=weeks, seed=seed, time_limit=time_limit)
    case, plan = plan.case, plan._on_its_terms()
    searching = Clock(SHARE_FOR_SEARCH * clock.remaining)
    tried = _search(plan, int(seed), searching, scheduler, progress)
    notes = [CUT_SHORT] * searching.over + [SAME_SLOTS] * has_slots_to_choose(case)
    notes += [SAME_TENDERS] * bool(tendering(case))
    today, why_not = todays_setup(plan) if todays_choices(plan.case) else ((), "")
    planned, today = spelt_alike(plan.case, plan.choices), today and spelt_alike(plan.case, today)
    setups = [*dict.fromkeys(filter(None, [planned, today, *_frontier(tried)]))]
    count = min(int(weeks), WEEKS_AFTER_STOP) if searching.stopped else int(weeks)
    (table,) = simulate_scenarios([Scenario(plan, int(seed), setups)], count, clock, scheduler, progress)
    profits = dict(zip(setups, table.T, strict=True))
    if today and np.isnan(profits[today]).any():
        why_not = "Today's weekdays and ships cannot carry all contract cargo, so they are not listed."
    profits = {setup: own for setup, own in profits.items() if not np.isnan(own).any()}
    allowed = [setup for setup in profits if setup != today or not rule_broken(plan.case, today)]
    return draw_up(case, planned, today, profits, allowed, int(seed), [*filter(None, [why_not]), *notes])


def _search(
    plan: Plan, seed: int, clock: Clock, scheduler: str | None, progress: Callable[[Progress], object] | None
) -> list[Tried]:
    reported = -np.inf

    def report() -> None:
        nonlocal reported
        if progress and clock.elapsed > reported + REPORT_EVERY_SECONDS / 2:
            reported = clock.elapsed
            progress(Progress("Searching for set-ups", reported))

    if scheduler is None and len(plan.case.lanes) <= LANES_IN_PROCESS:
        search = SetupSearch(plan, seed, report)
        try:
            search.run(AIMS[:4], clock)
        except KeyboardInterrupt:
            clock.stopped = True
        return search.tried()
    tried: list[Tried] = []
    with suppress(KeyboardInterrupt), workers.Workers(scheduler, len(AIMS), clock) as pool:
        aims = AIMS[: max(4, pool.count)]
        running = {
            pool.submit(search_on_worker, plan, seed, aims[first :: pool.count], clock.remaining): first
            for first in range(pool.count)
        }
        for _, future in pool.results(running, report):
            tried += future.result()
    return tried


def _frontier(tried: Sequence[Tried]) -> list[tuple[Choice, ...]]:
    """An even spread of those that no other beats on both figures; then the runners-up."""
    by_mean = sorted({each.choices: each for each in tried}.values(), key=lambda each: -each.mean)
    best = by_mean[:1]
    for each in by_mean:
        if each.worst_tenth > best[-1].worst_tenth + NOTABLE * abs(each.worst_tenth):
            best.append(each)
    if len(best) > MOST_FINDS:
        steps = np.linspace(best[0].worst_tenth, best[-1].worst_tenth, MOST_FINDS)
        best = [min(best, key=lambda each: abs(each.worst_tenth - step)) for step in steps]
    by_worst = sorted(by_mean, key=lambda each: -each.worst_tenth)
    return [*dict.fromkeys(each.choices for each in (*best, *by_mean[1:2], *by_worst[1:2]))][:MOST_FINDS]
