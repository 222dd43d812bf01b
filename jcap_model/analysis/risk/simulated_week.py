"""What a week of drawn spot demand earns, on the wary assumption and on the hopeful one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jcap_model.analysis.what_if import network_for
from jcap_model.case import WEEKDAYS
from jcap_model.case.random_demand import SpotSampler, open_market
from jcap_model.network.cargo import Cargo
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.rerouting import MOST_EXACT_BATCHES, Rerouted, Rerouter
from jcap_model.solver.routing.rounding import in_whole_teu
from jcap_model.solver.routing.router import Router
from jcap_model.solver.warm_start import columns_of

Outcome = tuple[float, ...]
"""A plan's hopeful profit, wary profit and wary share of slots filled; or each set-up's hopeful profit."""


class Scenario(NamedTuple):
    """A plan to simulate weeks against; or, with `setups`, those ways to run its case."""

    plan: Plan
    seed: int
    setups: Sequence[Sequence[Choice]] = ()


def by_batch(cargo: Cargo, drawn: np.ndarray) -> np.ndarray:
    return np.minimum(cargo.spot, drawn[cargo.lane, cargo.day])


def spot_carried(cargo: Cargo, plan: Plan) -> np.ndarray:
    """By batch."""
    carried = np.zeros((cargo.lane_count, 7))
    for (lane, kind, day), teu in plan._accounts.carried.items():
        if kind == "spot":
            carried[lane, WEEKDAYS.index(day)] = teu
    return carried[cargo.lane, cargo.day]


class WeekSimulator:
    def __init__(self, scenario: Scenario) -> None:
        plan, seed, setups = scenario
        self._sampler = SpotSampler(plan.case, seed)
        self._kinds: list[_Hopeful | _Wary] = [_Hopeful(plan, setups or [plan.choices])]
        self._kinds += [] if setups else [_Wary(plan)]

    def simulate(self, weeks: Sequence[int], clock: Clock) -> dict[int, Outcome]:
        """All of them, or none if the time runs out: they go by their market, so a part would be biased."""
        outcomes: dict[int, Outcome] = {}
        # A routing is quick to find from that of a like week.
        for week in sorted(weeks, key=self._sampler.market):
            drawn, outcomes[week] = self._sampler.week(week), ()
            for kind in self._kinds:
                if clock.over or (figures := kind.simulate(drawn, clock)) is None:
                    return {}
                outcomes[week] += figures
        return outcomes


class _Hopeful:
    def __init__(self, plan: Plan, choices: Sequence[Sequence[Choice]]) -> None:
        network, self._setups = network_for(open_market(plan.case), *choices)
        self._cargo = cargo = Cargo(network)
        self._pricer = LadenPricer(cargo)
        self._rerouters = [Rerouter(self._pricer, self._setups[0], columns_of(cargo, plan))]

    def simulate(self, drawn: np.ndarray, clock: Clock) -> Outcome | None:
        """Not a number for a set-up that cannot carry the contract cargo."""
        spot, rerouters, weeks = by_batch(self._cargo, drawn), self._rerouters, list[Rerouted]()
        for number, setup in enumerate(self._setups):
            if number == len(rerouters):
                rerouters.append(Rerouter(self._pricer, setup, rerouters[0].paths, weeks[0].duals))
            if (week := rerouters[number].route(spot, clock)) is None:
                return None
            weeks.append(week)
        return tuple(math.nan if w.stranded else self._cargo.network.in_case_money(w.value) for w in weeks)


class _Wary:
    """On a large network, or with weights or plugs, rounding to whole TEU takes longer than routing.

    With those it also loses more, so each week is charged what it lost the plan.
    """

    def __init__(self, plan: Plan) -> None:
        network, (self._setup,) = network_for(plan.case, plan.choices)
        self._cargo = cargo = Cargo(network)
        self._planned, paths = spot_carried(cargo, plan), columns_of(cargo, plan)
        self._router: Router | Rerouter
        self._rounding_loss = 0.0
        if cargo.batch_count > MOST_EXACT_BATCHES or cargo.rounds_badly:
            self._router = Rerouter(LadenPricer(cargo), self._setup, paths)
            if cargo.rounds_badly and (in_fractions := self._router.route(self._planned, Clock(math.inf))):
                self._rounding_loss = network.in_case_money(in_fractions.value) - plan.profit
        else:
            self._router = Router(cargo)
            self._router.learn(paths)
        self._on_services = network.call_service < len(plan.case.services)
        self._slots = max(1.0, float(plan.legs["capacity"].sum()))
        self._as_planned = plan.profit, float(plan.legs["load"].sum()) / self._slots

    def simulate(self, drawn: np.ndarray, clock: Clock) -> Outcome | None:
        cargo, net = self._cargo, self._cargo.network
        bookable = np.minimum(self._planned, by_batch(cargo, drawn))
        if np.array_equal(bookable, self._planned):
            return self._as_planned
        if isinstance(self._router, Rerouter):
            if (week := self._router.route(bookable, clock)) is None:
                return None
            filled = week.load[self._on_services].sum() / self._slots
            return net.in_case_money(week.value) - self._rounding_loss, filled
        self._router.limit_spot(cargo.with_spot(bookable))
        routed = self._router.route(self._setup, clock)
        whole = None if routed is None or clock.over else in_whole_teu(routed, clock)
        if whole is None:
            return None
        routing, profit = whole
        legs = net.ride_legs @ self._on_services
        load = sum(teu * legs[ride] for _, path, teu in routing.flows for ride in path)
        return net.in_case_money(profit), load / self._slots
