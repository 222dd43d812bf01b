"""A few changes, each the best given the earlier: ranked by the estimate, chosen by the full model."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from jcap_model.case import Case
from jcap_model.design.candidates import MOST_SHIPS, NEW
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.confirming import (
    choice_for,
    confirm,
    may_be_bettered,
    new_names,
    profit_to_beat,
    ships_in_words,
    with_stated_miles,
)
from jcap_model.design.improvement import Change, lane_shifts, with_changes
from jcap_model.design.loops import LoopFactory
from jcap_model.design.ranking import RankedEdit, best_first, rank
from jcap_model.design.route_table import RouteTable
from jcap_model.design.run_context import CUT_SHORT, RunContext
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock

# A step may take its part of the time left, shared among at most so many.
STEPS_FORESEEN = 5
SHARE_FOR_RANKING = 0.6
# A step ends once PATIENCE_TIMES_SIZE ÷ (lanes × calls + SIZE_OF_OVERHEAD) trials fail in a row.
PATIENCE_TIMES_SIZE = 4000
SIZE_OF_OVERHEAD = 100
PATIENCE_TO_SKIP_NONE = 10
# An estimate's least error, as a share of the revenue. Trials behind by patience × error are skipped.
LEAST_ERROR = 1e-3
SPARE_EDITS = 6
UNCHECKED = "There was no time to check the gains for search noise, so a part may be had without the changes."


class ChangeToTry(NamedTuple):
    """A change to be solved by the full model: the case with it, and the choices to start from."""

    change: Change
    case: Case
    choices: list[Choice]
    estimate: float


def improve_stepwise(
    case: Case, plan: Plan, routes: RouteTable, most: int, seed: int, context: RunContext
) -> tuple[list[Change], Plan, Plan]:
    """The changes, and the plans before and after them all."""
    steps, names = list[tuple[Change, Plan]](), new_names(case)
    plans, name, given = [plan], next(names), case
    with context.until_stopped():
        cargo = context.cargo_model(case, LoopFactory(case, routes), plan)
        while len(steps) < most and not context.clock.over:
            context.stage = f"Looking for change {len(steps) + 1} of {most}"
            to_check = any(map(may_be_bettered, plans))
            clock = context.clock.share(1 / (min(most - len(steps), STEPS_FORESEEN) + to_check + 0.2))
            factory = LoopFactory(case, routes, given=given)
            shortlist = _shortlist(factory, cargo, plans[-1], f"{seed} {len(steps)}", clock, context)
            trials = (_trial(factory, case, ranked, name, plans[-1]) for ranked in shortlist)
            with_services = (trial for trial in trials if trial.case.services)
            if not (found := _best_of(with_services, plans[-1], plan.seconds, clock, context)):
                break
            (change, case, *_), after = found
            steps.append((change, after))
            plans, context.profit = [*plans, after], after.profit
            name = name if change.before else next(names)
    if len(steps) < most and context.clock.over:
        context.note(CUT_SHORT)
    plans, changes = [plan, *(after for _, after in steps)], [change for change, _ in steps]
    with context.until_stopped():
        plans = _without_noise(plans, context)
    while changes and plans[-1].profit <= max(plan.profit for plan in plans[:-1]):
        del changes[-1], plans[-1]
    return list(map(_measured, changes, plans, plans[1:])), plans[0], plans[-1]


def _shortlist(
    factory: LoopFactory, cargo: CargoModel, plan: Plan, seed: str, step: Clock, context: RunContext
) -> list[RankedEdit]:
    loops, count = factory.loops_of(plan.choices), 2 * _patience(plan.case) + SPARE_EDITS
    seconds = context.for_a_part(SHARE_FOR_RANKING * step.remaining)
    parts = context.results(
        context.pool.submit(rank, factory, cargo, loops, (part, context.parts), seed, count, seconds)
        for part in range(context.parts)
    )
    if all(each and each[1] for each in parts):
        context.has_searched = True
    else:
        context.note(CUT_SHORT)
    return best_first([ranked for each in parts if each for ranked in each[0]])


def _patience(case: Case) -> int:
    """How many trials in a row may fail before the rest are skipped: more where solves are cheap."""
    size = len(case.lanes) * sum(len(service.calls) for service in case.services)
    return math.ceil(PATIENCE_TIMES_SIZE / (size + SIZE_OF_OVERHEAD))


def _trial(factory: LoopFactory, case: Case, ranked: RankedEdit, name: str, plan: Plan) -> ChangeToTry:
    source = ranked.edit.source
    before, after = None if source == NEW else case.services[source], None
    for sailing in ranked.sailings:
        if (loop := sailing.loop).source == source:
            # The full model may prefer a ship more or fewer, or another type with its own best number.
            cheapest = (factory.options(loop._replace(ship=ship)) for ship in factory.ship_types(loop))
            ships = {own[-1][0] for own in cheapest if own} | {sailing.ships + 1}
            ships.add(sailing.options[max(0, sailing.taken - 1)][0])
            after = factory.service(loop, range(min(ships), min(max(ships), MOST_SHIPS) + 1), name)
    words = ranked.edit.words if before else f"Add the service {name}: {ranked.edit.words}"
    change = Change(description=words, before=before, after=after)
    idle = [choice for choice in plan.choices if choice.ship_type is None]
    choices = [choice_for(factory, sailing, name, plan) for sailing in ranked.sailings]
    return ChangeToTry(change, with_changes(case, [change]), idle + choices, ranked.gain)


def _best_of(
    trials: Iterator[ChangeToTry], plan: Plan, first_solve: float, step: Clock, context: RunContext
) -> tuple[ChangeToTry, Plan] | None:
    """The best trial. Each gets half the time of the `first_solve`, even at later steps' cost."""
    found, failures, patience = None, 0, float(_patience(plan.case))
    if patience >= PATIENCE_TO_SKIP_NONE:
        patience = math.inf
    bar, error = profit_to_beat(plan), LEAST_ERROR * plan.revenue

    def may_win(trial: ChangeToTry) -> bool:
        return not found or not -math.inf < trial.estimate < bar - plan.profit - patience * error

    hopeful = filter(may_win, trials)
    while failures < (patience if found else 2 * patience + 2) and (
        batch := [*islice(hopeful, context.parts)]
    ):
        # With nothing found yet, there is no later step to save time for.
        if (step if found else context.clock).over:
            context.note(CUT_SHORT)
            break
        seconds = context.for_a_part(
            max(step.remaining, min(0.8 * context.clock.remaining, max(step.seconds, first_solve) / 2))
        )
        allowed = Clock(0.9 * seconds)
        solved = context.results(
            context.pool.submit(confirm, with_stated_miles(each.case), each.choices, plan, seconds, bar)
            for each in batch
        )
        context.has_searched = True
        if allowed.over:
            context.note(CUT_SHORT)
        for trial, own in zip(batch, solved, strict=True):
            failures += 1
            if own and own.profit > bar:
                found, failures, bar = (trial, own), 0, own.profit + 1e-9 * own.revenue
                error = max(error, abs(own.profit - plan.profit - trial.estimate))
    return found


def _without_noise(plans: list[Plan], context: RunContext) -> list[Plan]:
    """Try the last plan's weekdays and ships on the earlier networks, lest they count as a gain."""
    context.stage, last = "Checking the gains", plans[-1]
    unproven = [at for at, plan in enumerate(plans[:-1]) if may_be_bettered(plan)]
    seconds = 0.8 * context.clock.remaining / max(1, math.ceil(len(unproven) / context.pool.count))
    context.notes.append(UNCHECKED)
    futures = []
    for plan in (plans[at] for at in unproven if not context.clock.over):
        alike = {service.service for service in set(plan.case.services) & set(last.case.services)}
        choices = [*plan.choices, *(choice for choice in last.choices if choice.service in alike)]
        futures.append(context.pool.submit(confirm, plan.case, choices, plan, seconds))
    solved = {at: own for at, own in zip(unproven, context.results(futures), strict=False) if own}
    # A solve that had no time hands back its start, with no bound.
    if all(at in solved and solved[at].bound is not None for at in unproven):
        context.notes.remove(UNCHECKED)
    return [max(plan, solved.get(at, plan), key=lambda own: own.profit) for at, plan in enumerate(plans)]


def _measured(change: Change, before: Plan, after: Plan) -> Change:
    return replace(
        change,
        description=change.description + ships_in_words(change.service, before, after),
        gain=after.profit - before.profit,
        cargo=lane_shifts(before, after),
    )
