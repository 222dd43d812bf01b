"""Propose better rotations."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from jcap_model.analysis.workers import Workers
from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.design.confirming import with_stated_miles
from jcap_model.design.estimating import compile_routing
from jcap_model.design.improvement import NO_TIME, NOTHING_PAYS, Change, Improvement
from jcap_model.design.preconditions import caveats, check_preconditions
from jcap_model.design.redesign import redesign
from jcap_model.design.run_context import CUT_SHORT, RunContext
from jcap_model.design.stepwise import improve_stepwise
from jcap_model.errors import NoPlanError
from jcap_model.plan import Plan
from jcap_model.plan.plan import check_plans
from jcap_model.solve import DEFAULT_TIME_LIMIT
from jcap_model.solver.progress import Clock, Progress

MOST_WORKERS = 32
# Solving the given network takes at most this share of the time.
SHARE_FOR_GIVEN_NETWORK = 0.3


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
) -> Improvement:
    """At most so many `changes` to the services, each the best found given those before it.

    With "all" it redesigns the network freely, and needs no services to start from. That uses a stated
    `time_limit` in full, unless it `may_end_early`. Otherwise the same `seed` gives the same result, so long
    as the time is enough. Ctrl-C ends it with its best so far, which never earns less than the given network.

    `start` is an earlier plan for the given network. The work runs in local processes, or on the Dask cluster
    at `scheduler`. Raises InputError if the case lacks what it needs, and otherwise as `solve` does.
    """
    clock, is_free = Clock(DEFAULT_TIME_LIMIT if time_limit is None else time_limit), changes == "all"
    check_plans(*filter(None, [start]))
    check_arguments(
        network=case, time_limit=clock.seconds, seed=seed, **({} if is_free else {"changes": changes})
    )
    routes, notes = check_preconditions(case, is_free)
    with Workers(scheduler, MOST_WORKERS, clock) as pool:
        context = RunContext(pool, clock, progress)
        compiling = pool.submit(compile_routing)
        before = _solve_given(case, start, is_free, context)
        context.stage, context.profit = "Preparing the search", before.profit if before else None
        with context.until_stopped():
            context.results([] if clock.over else [compiling])
        found: list[Change]
        if is_free:
            in_full = time_limit is not None and not may_end_early
            found, plan = redesign(case, before, routes, int(seed), in_full, context)
        else:
            assert before is not None
            found, before, plan = improve_stepwise(case, before, routes, int(changes), int(seed), context)
    if not found and not context.has_searched:
        context.notes = [NO_TIME, *(note for note in context.notes if note != CUT_SHORT)]
    elif not found:
        context.notes.insert(0, NOTHING_PAYS)
    notes = [*context.notes, *notes, *caveats(case, found, before, plan)]
    return Improvement(
        given=case,
        before=before and _with_distances(before, case),
        plan=_with_distances(plan, case),
        changes=tuple(found),
        notes=tuple(notes),
    )


def _solve_given(case: Case, start: Plan | None, is_free: bool, context: RunContext) -> Plan | None:
    if not case.services:
        return None
    context.stage = "Solving the given network"
    seconds = context.clock.remaining * SHARE_FOR_GIVEN_NETWORK
    try:
        return context.solve(with_stated_miles(case), (), start, seconds, explains=not is_free)
    except NoPlanError:
        if not is_free:
            raise
        context.note("No plan was found for the given network, so there is no gain to show.")
        return None


def _with_distances(plan: Plan, case: Case) -> Plan:
    """The plan with the case's distances put back. They change nothing, as its calls state their miles."""
    whole = plan._with_proof(plan.status, plan.bound, plan.seconds)
    vars(whole).pop("priced_case", None)
    vars(whole).update(case=replace(plan.case, distances=case.distances))
    return whole
