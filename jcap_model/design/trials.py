"""Single changes, ranked by the estimate on the workers and then tried on the full model."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from jcap_model.case import Case
from jcap_model.design.candidates import NEW
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.confirming import choice_for, confirm, new_names, profit_to_beat, with_stated_miles
from jcap_model.design.edits import ServiceEdit
from jcap_model.design.improvement import Change, with_changes
from jcap_model.design.loops import LoopFactory
from jcap_model.design.ranking import RankedEdit, best_first, rank
from jcap_model.design.run_context import CUT_SHORT, RunContext
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock

SHARE_FOR_RANKING = 0.6
# A step ends once PATIENCE_TIMES_SIZE ÷ (lanes × calls + SIZE_OF_OVERHEAD) trials fail in a row.
PATIENCE_TIMES_SIZE = 4000
SIZE_OF_OVERHEAD = 100
PATIENCE_TO_SKIP_NONE = 10
# An estimate's least error, as a share of the revenue. Trials behind by patience × error are skipped.
LEAST_ERROR = 1e-3
SPARE_EDITS = 6


class Step(NamedTuple):
    """A case as typed, and its plan. `change` is the last that led to it."""

    case: Case
    plan: Plan
    change: Change | None = None


class ChangeToTry(NamedTuple):
    """A change to be solved by the full model: the case with it, and the choices to start from."""

    change: Change
    case: Case
    choices: list[Choice]
    estimate: float
    edit: ServiceEdit


def shortlisted(
    network: Step, cargo: CargoModel, seed: str, step: Clock, context: RunContext,
    edits: Sequence[ServiceEdit] | None = None,
) -> Iterator[ChangeToTry]:  # fmt: skip
    """The best of these `edits`, or of all, by their estimates."""
    case, plan, _ = network
    factory = context.factory(case)
    loops, count = factory.loops_of(plan.choices), 2 * _patience(case) + SPARE_EDITS
    seconds = context.for_a_part(SHARE_FOR_RANKING * step.remaining)
    parts = context.results(
        context.pool.submit(rank, factory, cargo, loops, edits, (part, context.parts), seed, count, seconds)
        for part in range(context.parts)
    )
    if all(each and each[1] for each in parts):
        context.has_searched = True
    else:
        context.note(CUT_SHORT)
    name = next(new_names(case, context.given))
    ranked = best_first([ranked for each in parts if each for ranked in each[0]])
    trials = (_trial(factory, case, own, name, plan) for own in ranked)
    return (trial for trial in trials if trial.case.services)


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
            after = factory.service(
                loop, range(min(ships), min(max(ships), factory.most_ships(loop)) + 1), name
            )
    words = ranked.edit.words if before else f"Add the service {name}: {ranked.edit.words}"
    change = Change(description=words, before=before, after=after)
    idle = [choice for choice in plan.choices if choice.ship_type is None]
    choices = [choice_for(factory, sailing, name, plan) for sailing in ranked.sailings]
    return ChangeToTry(change, with_changes(case, [change]), idle + choices, ranked.gain, ranked.edit)


def best_of(
    trials: Iterator[ChangeToTry], plan: Plan, step: Clock, context: RunContext
) -> tuple[ChangeToTry, Plan] | None:
    """The best trial. Each gets half the time of the first solve, even at later steps' cost."""
    found, failures, patience = None, 0, float(_patience(plan.case))
    if patience >= PATIENCE_TO_SKIP_NONE:
        patience = math.inf
    bar, error, first_solve = profit_to_beat(plan), LEAST_ERROR * plan.revenue, context.first_solve_seconds

    def may_win(trial: ChangeToTry) -> bool:
        return (
            not (found or failures) or not -math.inf < trial.estimate < bar - plan.profit - patience * error
        )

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
