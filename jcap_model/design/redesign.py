"""A free redesign: cool a chain of networks on every worker, confirm the best, and do it again."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, pairwise
from random import Random

import numpy as np

from jcap_model.analysis import workers
from jcap_model.case import Case
from jcap_model.design.annealing import CoolingStage, anneal
from jcap_model.design.candidates import Loop
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.confirming import (
    changes_to,
    confirming_run,
    profit_to_beat,
    ships_in_words,
    with_stated_miles,
)
from jcap_model.design.estimating import ROUNDS_TO_SETTLE, Candidate, Estimator
from jcap_model.design.improvement import Change, with_changes
from jcap_model.design.loops import LoopFactory
from jcap_model.design.moves import MOVE_ODDS, Mover
from jcap_model.design.parameters import PARAMETERS
from jcap_model.design.run_context import CUT_SHORT, RunContext
from jcap_model.errors import Finding, NoPlanError
from jcap_model.network.graph import Network
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solve import solve
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import choices_of
from jcap_model.solver.warm_start import nearest_setup

# Until the workers' own pace is known.
WORK_IN_A_SECOND = 1e9
# Unless the time is to be used in full.
MOST_COOLINGS = 12
# Workers report back this often: at most, and at least.
SECONDS_OF_A_STAGE = 3.0, 15.0
# A cooling takes all the time that is left, if that is too little for so many.
COOLINGS_TO_FIT = 1.7
# So many times in a cooling, the worse half of the chains go on from the better half.
SELECTIONS = 8
FINDS_OF_A_CHAIN = 3
# After Stop, a chain that is still hot gets this long at the lowest temperature.
SECONDS_TO_QUENCH = 1.0
SIZE_CONFIRMED_IN_A_SECOND = 1e5
SLOWER_WITH_WEEKDAYS = 8.0
# Time is kept for the last solve by lanes × ports, and more if weekdays matter, up to this share.
SHARE_TO_CONFIRM = 0.25
Start = Candidate | Sequence[Loop]
REFUTED = "Some networks looked better, but no plan was found for them that carries all contract cargo."


def redesign(
    case: Case, before: Plan | None, seed: int, in_full: bool, context: RunContext
) -> tuple[list[Change], Plan]:
    """The changes and their plan. Unless the time is to be used `in_full`, it does a set amount of work."""
    search = _Redesign(case, before, context)
    cooling = PARAMETERS.work_for_a_port * len(case.ports) ** 3
    if not in_full:
        cooling = min(cooling, PARAMETERS.work_on_a_redesign)
    coolings = min(MOST_COOLINGS, int(PARAMETERS.work_on_a_redesign / cooling))
    if in_full:
        context.parts = context.pool.count
    with context.until_stopped():
        for number in count() if in_full else range(coolings):
            is_last = search.seconds_left < COOLINGS_TO_FIT * cooling / search.pace
            if has_time := search.seconds_left > (SECONDS_TO_QUENCH if number else 0):
                work = math.inf if in_full and is_last else cooling
                finds = search.cool(f"{seed} {number}", work, afresh=number % 2 == 1 and not is_last)
            if not in_full and (not has_time or search.seconds_left <= 0):
                context.note(CUT_SHORT)
            if not has_time:
                break
            context.has_searched |= bool(finds)
            search.confirm_best(finds)
    if search.plan is None:
        cause = "No network was found that pays, or that carries all contract cargo within its limits."
        cure = "Allow more time, check the rates, costs and fleet, or give lanes a shortfall penalty."
        if not context.has_searched:
            cause, cure = "There was no time to search for a network.", "Allow more time."
        raise NoPlanError(
            [Finding(place="Improve", cause=cause, cure=cure, field=("settings", "time_limit"))]
        )
    if search.was_refuted and not search.changes:
        context.note(REFUTED)
    ends = {c.service: ships_in_words(c.service, before, search.plan) for c in search.changes}
    return [replace(c, description=c.description + ends[c.service]) for c in search.changes], search.plan


class _Redesign:
    def __init__(self, case: Case, before: Plan | None, context: RunContext) -> None:
        self.case, self.before, self.context = case, before, context
        choices = before.choices if before else _any_choices(case)
        self.factory = context.factory(case, choices)
        self.cargo = context.cargo_model(case, before)
        self.plan, self.changes = before, list[Change]()
        self.given = self.factory.loops_of(choices)
        self.best: Start = self.given
        self.was_refuted = False
        self._most_underrated: float | None = None
        seconds = 1 + len(case.lanes) * len(case.ports) / SIZE_CONFIRMED_IN_A_SECOND
        settings = case.settings
        has_no_waits = settings.transit_basis == "departure" and settings.flat_connection_days is not None
        weekdays_matter = settings.storage_cost or (self.cargo.is_timed and not has_no_waits)
        self._usual_seconds_to_confirm = seconds * (SLOWER_WITH_WEEKDAYS if weekdays_matter else 1)
        self.pace = WORK_IN_A_SECOND
        """A chain's work in a second, as last measured. It is low on a slow or busy machine."""

    @property
    def seconds_to_confirm(self) -> float:
        seconds = self._usual_seconds_to_confirm * max(1, WORK_IN_A_SECOND / self.pace)
        return min(seconds, SHARE_TO_CONFIRM * self.context.clock.seconds)

    @property
    def seconds_left(self) -> float:
        """For cooling. With no gain so far, a little more is kept to say what came closest."""
        solves = 1.4 if self.before and not self.changes else 1
        return self.context.clock.remaining - solves * self.seconds_to_confirm

    def cool(self, seed: str, work: float, afresh: bool) -> list[Candidate]:
        """One cooling, afresh or from the best so far. Returns its best networks, best first.

        With infinite `work`, it takes the time that is left.
        """
        context, seconds = self.context, min(self.seconds_left, work / WORK_IN_A_SECOND)
        chains: list[Start] = [self.given if afresh else self.best] * context.parts
        shortest, longest = SECONDS_OF_A_STAGE
        stages = math.ceil(max(seconds / longest, min(seconds / shortest, 2 * SELECTIONS)))
        first = PARAMETERS.warm_start if chains[0] and not afresh else 0.0
        finds: list[Candidate] = []
        for at, (begin, end) in enumerate(pairwise(np.linspace(first, 1, stages + 1).tolist())):
            own_seconds = context.for_a_part(self.seconds_left / (stages - at))
            stage = CoolingStage(begin, end, work / stages, max(1e-3, own_seconds))
            context.stage = "Redesigning" + (f", now at about {finds[0].profit:,.0f}" if finds else "")
            reports = context.results(
                context.pool.submit(
                    _anneal, self.factory, self.cargo, chain, stage, f"{seed} {at} {chain_number}"
                )
                for chain_number, chain in enumerate(chains)
            )
            self.pace = min((own[1] for own in reports if own), default=self.pace)
            results = sorted((own[0] for own in reports if own), key=lambda own: -own[0].profit)
            finds = (
                sorted((each for own in results for each in own), key=lambda candidate: -candidate.profit)
                or finds
            )
            if context.clock.over or not results:
                break
            chains = [own[0] for own in (results * len(chains))[: len(chains)]]
            if int(SELECTIONS * end) > int(SELECTIONS * begin):
                chains = (chains[: (len(chains) + 1) // 2] * 2)[: len(chains)]
        return finds

    def confirm_best(self, finds: Sequence[Candidate]) -> None:
        """Solve the networks in turn until one has a plan, or is unlikely to beat the best."""
        context = self.context
        for tries, candidate in enumerate(own for own in finds if own.sailings or self.factory.partners):
            to_beat = profit_to_beat(self.plan) if self.plan else -math.inf
            if self._most_underrated is not None and candidate.profit + self._most_underrated <= to_beat:
                return
            if tries and context.clock.over:
                return
            context.stage = "Solving a new network"
            changes, choices = changes_to(
                self.factory, self.case, self.given, candidate.sailings, self.before
            )
            # Even after Stop, as the search would otherwise be lost.
            least = workers.GRACE_SECONDS if context.clock.stopped else self.seconds_to_confirm
            seconds = min(max(context.clock.remaining, least), 2 * self.seconds_to_confirm)
            try:
                case = with_stated_miles(with_changes(self.case, changes))
                plan = context.solve(confirming_run(case, seconds), case, choices, None)
            except NoPlanError:
                self.was_refuted = True
                continue
            error = plan.profit - candidate.profit
            self._most_underrated = max(error, self._most_underrated or error)
            if plan.profit > to_beat:
                self.plan, self.changes, self.best, context.profit = plan, changes, candidate, plan.profit
            return


def _any_choices(case: Case) -> Sequence[Choice]:
    """Ships for a network that has no plan. If the fleet has too few, a solve says what to do."""
    if not case.services:
        return ()
    network = Network(case)
    return choices_of(network, setup) if (setup := nearest_setup(network)) else solve(case).choices


def _anneal(
    factory: LoopFactory, cargo: CargoModel, start: Start, stage: CoolingStage, seed: str
) -> tuple[list[Candidate], float]:
    """One stage of a chain, on a worker. Returns its last network or finally its best few, and its pace."""
    clock = Clock(math.inf, until=workers.interrupted.is_set)
    estimator, mover = Estimator(factory, cargo), Mover(factory, cargo, Random(seed), MOVE_ODDS)
    candidate = start if isinstance(start, Candidate) else estimator.network(start)
    best: dict[frozenset[Loop], Candidate] = {}

    def go(candidate: Candidate, stage: CoolingStage, clock: Clock) -> Candidate:
        chain = anneal(estimator, candidate, stage, clock, mover, factory.may_change)
        for candidate in chain:
            if stage.stop == 1 and estimator.stiffness > 0.9 * PARAMETERS.stiffness[1]:
                best[frozenset(candidate.loops)] = candidate
                if len(best) > FINDS_OF_A_CHAIN:
                    del best[min(best, key=lambda key: best[key].profit)]
        return candidate

    candidate = go(candidate, stage, clock)
    if workers.interrupted.is_set() and not best:
        candidate = go(candidate, CoolingStage(1, 1, math.inf, SECONDS_TO_QUENCH), Clock(math.inf))
    finds = [estimator.settled(own, ROUNDS_TO_SETTLE) for own in best.values()]
    finds = sorted(finds, key=lambda own: -own.profit) or [estimator.settled(candidate)]
    return finds, estimator.work / max(1e-3, clock.elapsed)
