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
from jcap_model.design.candidates import NEW, Loop
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.confirming import (
    choice_for,
    new_names,
    profit_to_beat,
    ships_in_words,
    with_stated_miles,
)
from jcap_model.design.edits import rotation
from jcap_model.design.estimating import ROUNDS_TO_SETTLE, Candidate, Estimator
from jcap_model.design.improvement import Change, with_changes
from jcap_model.design.loops import LoopFactory
from jcap_model.design.moves import MOVE_ODDS
from jcap_model.design.parameters import PARAMETERS
from jcap_model.design.route_table import RouteTable
from jcap_model.design.run_context import CUT_SHORT, RunContext
from jcap_model.errors import Finding, NoPlanError
from jcap_model.network.graph import Network
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solve import solve
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import choices_of
from jcap_model.solver.warm_start import nearest_setup

WORK_IN_A_SECOND = 1e9
# Unless the time is to be used in full.
MOST_COOLINGS = 12
# Workers report back this often.
SECONDS_OF_A_STAGE = 3.0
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
    case: Case, before: Plan | None, routes: RouteTable, seed: int, in_full: bool, context: RunContext
) -> tuple[list[Change], Plan]:
    """The changes and their plan. Unless the time is to be used `in_full`, it does a set amount of work."""
    search = _Redesign(case, before, routes, context)
    cooling = PARAMETERS.work_for_a_port * len(case.ports) ** 3
    if not in_full:
        cooling = min(cooling, PARAMETERS.work_on_a_redesign)
    coolings = min(MOST_COOLINGS, int(PARAMETERS.work_on_a_redesign / cooling))
    with context.until_stopped():
        for number in count() if in_full else range(coolings):
            began, seconds = context.clock.elapsed, context.clock.remaining - search.seconds_to_confirm
            if has_time := seconds > (SECONDS_TO_QUENCH if number else 0):
                finds = search.cool(number, f"{seed} {number}", cooling, seconds)
            if not in_full and (not has_time or context.clock.elapsed - began >= seconds):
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
    def __init__(self, case: Case, before: Plan | None, routes: RouteTable, context: RunContext) -> None:
        self.case, self.before, self.context = case, before, context
        choices = before.choices if before else _any_choices(case)
        self.factory = LoopFactory(case, routes, choices)
        self.cargo = context.cargo_model(case, self.factory, before)
        self.plan, self.changes = before, list[Change]()
        self.given = self.factory.loops_of(choices)
        self.best: Start = self.given
        self.was_refuted = False
        self._most_underrated: float | None = None
        seconds = 1 + len(case.lanes) * len(case.ports) / SIZE_CONFIRMED_IN_A_SECOND
        weekdays_matter = case.settings.storage_cost or self.cargo.is_timed
        seconds *= SLOWER_WITH_WEEKDAYS if weekdays_matter else 1
        self.seconds_to_confirm = min(seconds, SHARE_TO_CONFIRM * context.clock.seconds)

    def cool(self, number: int, seed: str, work: float, seconds: float) -> list[Candidate]:
        """One cooling, by turns from the best so far and afresh. Returns its best networks, best first."""
        context, clock = self.context, Clock(seconds, until=lambda: self.context.clock.over)
        nominal_seconds = work / WORK_IN_A_SECOND
        restarts = number % 2 == 1 and nominal_seconds < seconds
        chains: list[Start] = [self.given if restarts else self.best] * context.parts
        stages = math.ceil(min(nominal_seconds, seconds) / SECONDS_OF_A_STAGE)
        first = PARAMETERS.warm_start if chains[0] and not restarts else 0.0
        finds: list[Candidate] = []
        for at, (begin, end) in enumerate(pairwise(np.linspace(first, 1, stages + 1).tolist())):
            own_seconds = context.for_a_part(clock.remaining / (stages - at))
            stage = CoolingStage(begin, end, work / stages, max(1e-3, own_seconds))
            context.stage = "Redesigning" + (f", now at about {finds[0].profit:,.0f}" if finds else "")
            results = context.results(
                context.pool.submit(
                    _anneal, self.factory, self.cargo, chain, stage, f"{seed} {at} {chain_number}"
                )
                for chain_number, chain in enumerate(chains)
            )
            results = sorted(filter(None, results), key=lambda own: -own[0].profit)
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
            changes, choices = self._changes(candidate)
            # Even after Stop, as the search would otherwise be lost.
            seconds = min(max(context.clock.remaining, workers.GRACE_SECONDS), 2 * self.seconds_to_confirm)
            try:
                plan = context.solve(
                    with_stated_miles(with_changes(self.case, changes)), choices, None, seconds
                )
            except NoPlanError:
                self.was_refuted = True
                continue
            error = plan.profit - candidate.profit
            self._most_underrated = max(error, self._most_underrated or error)
            if plan.profit > to_beat:
                self.plan, self.changes, self.best, context.profit = plan, changes, candidate, plan.profit
            return

    def _changes(self, candidate: Candidate) -> tuple[list[Change], list[Choice]]:
        factory, services, names = self.factory, self.case.services, new_names(self.case)
        dropped = {loop.source for loop in self.given} - {loop.source for loop in candidate.loops}
        changes, choices, replaced = list[Change](), list[Choice](), factory.replaced(candidate.sailings)
        for sailing in sorted(
            candidate.sailings, key=lambda each: (each.loop.source == NEW, each.loop.source, -each.ships)
        ):
            loop = sailing.loop
            before, name = (None, next(names)) if loop.source == NEW else (services[loop.source], "")
            choices.append(choice := choice_for(factory, sailing, name, self.before))
            after = factory.service(loop, [sailing.ships], name)
            if before is None:
                words = f"Add the service {name}: {rotation(factory, loop)}"
                after = replace(after, ship_types=(str(choice.ship_type),))
                if replaced:
                    words += f", with the other weekly cost of {replaced[0].service}"
                    after = replace(after, weekly_cost=replaced.pop(0).weekly_cost)
                changes.append(Change(description=words, before=None, after=after))
            elif after != before:
                words = f"Run {before.service} as {rotation(factory, loop)}"
                changes.append(Change(description=words, before=before, after=after))
        changes += [
            Change(
                description=f"Drop the service {services[source].service}",
                before=services[source],
                after=None,
            )
            for source in sorted(dropped)
        ]
        idle = [choice for choice in self.before.choices if choice.ship_type is None] if self.before else []
        return changes, choices + idle


def _any_choices(case: Case) -> Sequence[Choice]:
    """Ships for a network that has no plan. If the fleet has too few, a solve says what to do."""
    if not case.services:
        return ()
    network = Network(case)
    return choices_of(network, setup) if (setup := nearest_setup(network)) else solve(case).choices


def _anneal(
    factory: LoopFactory, cargo: CargoModel, start: Start, stage: CoolingStage, seed: str
) -> list[Candidate]:
    """One stage of a chain, on a worker. Returns its last network, or after the last stage its best few."""
    estimator, random = Estimator(factory, cargo), Random(seed)
    candidate = start if isinstance(start, Candidate) else estimator.network(start)
    best: dict[frozenset[Loop], Candidate] = {}

    def go(candidate: Candidate, stage: CoolingStage, clock: Clock) -> Candidate:
        chain = anneal(
            estimator, candidate, stage, clock, random, MOVE_ODDS, lambda loop: not factory.is_fixed(loop)
        )
        for candidate in chain:
            if stage.stop == 1 and estimator.stiffness > 0.9 * PARAMETERS.stiffness[1]:
                best[frozenset(candidate.loops)] = candidate
                if len(best) > FINDS_OF_A_CHAIN:
                    del best[min(best, key=lambda key: best[key].profit)]
        return candidate

    candidate = go(candidate, stage, Clock(math.inf, until=workers.interrupted.is_set))
    if workers.interrupted.is_set() and not best:
        candidate = go(candidate, CoolingStage(1, 1, math.inf, SECONDS_TO_QUENCH), Clock(math.inf))
    finds = [estimator.settled(own, ROUNDS_TO_SETTLE) for own in best.values()]
    return sorted(finds, key=lambda own: -own.profit) or [estimator.settled(candidate)]
