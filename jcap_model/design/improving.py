"""Propose better rotations."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from jcap_model.analysis.workers import Workers
from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.case.run_options import Options
from jcap_model.design.closest import closest_change
from jcap_model.design.confirming import with_stated_miles
from jcap_model.design.estimating import compile_routing, load_routing
from jcap_model.design.improvement import NO_TIME, NOTHING_PAYS, UNSOLVED, Change, Improvement
from jcap_model.design.limits import LoopLimits, protected, protection_in_words
from jcap_model.design.preconditions import caveats, check_preconditions
from jcap_model.design.redesign import redesign
from jcap_model.design.run_context import CUT_SHORT, PausingClock, RunContext
from jcap_model.design.stepwise import improve_stepwise
from jcap_model.errors import NoPlanError
from jcap_model.plan import Plan
from jcap_model.plan.plan import check_plans
from jcap_model.solve import DEFAULT_TIME_LIMIT
from jcap_model.solver.progress import Progress
from jcap_model.solver.run import Run

MOST_WORKERS = 32
# Of a long time limit, the given network's solve may take this share. It may always take as long as Solve.
SHARE_FOR_GIVEN_NETWORK = 0.3
# A solve that has used this share of its time did not end by itself.
ALL_ITS_TIME = 0.94


def improve(
    case: Case,
    *,
    changes: int | Literal["all"] = 5,
    time_limit: float | None = None,
    seed: int = 0,
    start: Plan | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    may_end_early: bool = False,
    most_days_slower: float = Options.most_days_slower,
    most_weeks: int = Options.most_weeks,
    most_calls: int = Options.most_calls,
    most_calls_at_a_port: int = Options.most_calls_at_a_port,
) -> Improvement:
    """At most so many `changes` to the services, each measured given those before it.

    With "all" it redesigns the network freely, and needs no services to start from. That uses a stated
    `time_limit` in full, unless it `may_end_early`. Otherwise the same `seed` gives the same result, so long
    as the time is enough. Ctrl-C ends it with its best so far, which never earns less than the given network.

    No lane that the given network carries gets more than `most_days_slower`; 99 allows anything. The other
    three limit a new or changed loop.

    `start` is an earlier plan for the given network. The work runs in local processes, or on the Dask cluster
    at `scheduler`. Raises InputError if the case lacks what it needs, and otherwise as `solve` does.
    """
    clock, is_free = PausingClock(DEFAULT_TIME_LIMIT if time_limit is None else time_limit), changes == "all"
    check_plans(*filter(None, [start]))
    check_arguments(
        network=case, time_limit=clock.seconds, seed=seed, **({} if is_free else {"changes": changes}),
        most_days_slower=most_days_slower, most_weeks=most_weeks, most_calls=most_calls,
        most_calls_at_a_port=most_calls_at_a_port,
    )  # fmt: skip
    routes, notes = check_preconditions(case, is_free)
    limits, found = LoopLimits(int(most_weeks), int(most_calls), int(most_calls_at_a_port)), list[Change]()
    with Workers(scheduler, MOST_WORKERS, clock) as pool:
        context = RunContext(case, routes, limits, pool, clock, progress)
        # A worker starts while the given network is solved. Compiling would slow that, and so comes after.
        pool.submit(load_routing)
        clock.pause()
        today, is_sound = _solve_given(case, start, is_free, context)
        clock.resume(math.inf if time_limit is None else 0)
        if today and not is_sound:
            today = _on(case, today)
            return Improvement(given=case, before=today, plan=today, changes=(), notes=(UNSOLVED, *notes))
        context.stage, context.profit = "Preparing the search", today.profit if today else None
        with context.until_stopped():
            clock.pause()
            compile_seconds = context.results([] if clock.over else [pool.submit(compile_routing)])
            clock.resume(sum(filter(None, compile_seconds)))
        guarded = protected(case, today, most_days_slower) if today else case
        before = today and _on(replace(guarded, distances=()), today)
        if is_free:
            in_full = time_limit is not None and not may_end_early
            found, plan = redesign(guarded, before, int(seed), in_full, context)
        else:
            assert before is not None
            found, before, plan = improve_stepwise(guarded, before, int(changes), int(seed), context)
        if today and not found and context.has_searched and not clock.over:
            with context.until_stopped():
                notes = closest_change(case, today, most_days_slower, int(seed), context) + notes
    if today and before:
        # A bound that was proven under the protection does not hold without it.
        before = _on(case, before)._with_proof(today.status, today.bound, today.seconds)
    plan = _on(case, plan) if found or not before else before
    if not found and not context.has_searched:
        context.notes = [NO_TIME, *(note for note in context.notes if note != CUT_SHORT)]
    elif not found:
        context.notes.insert(0, NOTHING_PAYS)
    notes = [*context.notes, *notes, *caveats(case, found, before, plan)]
    if found and before and guarded.lanes != case.lanes:
        plan = plan._with_proof("feasible", None, plan.seconds)
        notes.append(protection_in_words(before, plan, most_days_slower))
    return Improvement(given=case, before=before, plan=plan, changes=tuple(found), notes=tuple(notes))


def _solve_given(
    case: Case, start: Plan | None, is_free: bool, context: RunContext
) -> tuple[Plan | None, bool]:
    """Its plan, and whether the solve went as far as Solve goes. If not, a gain would mean nothing."""
    if not case.services:
        return None, True
    context.stage, clock = "Solving the given network", context.clock
    usual = max(DEFAULT_TIME_LIMIT, SHARE_FOR_GIVEN_NETWORK * clock.seconds)
    run = Run(seconds := min(clock.remaining, usual), None, settles=True)
    try:
        plan = context.solve(run, with_stated_miles(case), (), start, explains=not is_free)
    except NoPlanError:
        if not is_free:
            raise
        context.note("No plan was found for the given network, so there is no gain to show.")
        return None, True
    context.first_solve_seconds = plan.seconds
    had_enough = run.elapsed < ALL_ITS_TIME * seconds or seconds >= ALL_ITS_TIME * DEFAULT_TIME_LIMIT
    return plan, plan.status == "optimal" or (had_enough and not run.interrupted)


def _on(case: Case, plan: Plan) -> Plan:
    """The plan with that case's lanes, whose transit limits it must meet, and its distances.

    The distances change nothing, as its calls state their miles.
    """
    whole = plan._with_proof(plan.status, plan.bound, plan.seconds)
    vars(whole).pop("priced_case", None)
    vars(whole).update(case=replace(plan.case, lanes=case.lanes, distances=case.distances))
    return whole
