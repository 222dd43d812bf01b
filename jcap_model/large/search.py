"""An iterated local search over weekdays and ship types. Every set-up it weighs is routed anew."""

from __future__ import annotations

import math
import os
from collections.abc import Collection

import numpy as np

from jcap_model.large.columns import Columns
from jcap_model.large.fleet import ships_within_fleet
from jcap_model.large.leader import Leader
from jcap_model.large.moves import Estimator, Move
from jcap_model.large.retiming import cheapest_weekdays, weekday_costs
from jcap_model.large.router import Routed, Router
from jcap_model.network import Setup

LOG = os.environ.get("LOG")

FAILURES_ALLOWED = int(os.environ.get("FA", 4))
NOTABLE_GAIN = 1e-6
"""As a share of the profit."""


class Search:
    """Has a router of its own, so each thread needs its own Search."""

    def __init__(self, router: Router, leader: Leader, seed: int) -> None:
        self.router, self.network, self.leader, self.run = router, router.network, leader, leader.run
        self.random = np.random.default_rng(seed)
        self.current: Routed
        self._values: dict[Setup, float] = {}
        self._retry_above: dict[Move, float] = {}
        self.seed = seed

    def jump_to(self, setup: Setup, hints: Columns | None = None, hasty: bool = False) -> bool:
        """Go there whatever it earns. False if time ran out."""
        routed = self.router.route(setup, self.run, hints=hints, hasty=hasty)
        if routed is not None:
            self.current = routed
            if LOG:
                print(f"{self.seed} {self.run.elapsed:.1f} jump {routed.value:,.0f}")
            self.leader.propose(routed)
        return routed is not None

    def adopt(self, routed: Routed) -> None:
        self.current = routed

    def descend(self, services: Collection[int] | None = None, must_near: float = -math.inf) -> None:
        """Take improving moves of these services, or of all, until none is left."""
        everyone = range(self.network.service_count)
        if services is None:
            self._retry_above.clear()
        while not self.run.over:
            while any(self._retime(blur) for blur in (1.0, 0.5, 0.0)):
                pass
            moved = self._take_moves(services or everyone, is_ship=False)
            moved |= self._take_moves(services or everyone, is_ship=True)
            if not moved:
                return

    def _attempt(self, setup: Setup) -> float:
        """Move to `setup` if it earns more. Returns the gain, or for a loss at least its size."""
        before = self.current.value
        notable = NOTABLE_GAIN * abs(before) + 1e-3
        if self._values.get(setup, math.inf) <= before + notable:
            return min(0.0, self._values[setup] - before)
        routed = self.router.route(setup, self.run, beat=before + notable, slack=10 * notable)
        if routed is None:
            return 0.0
        self._values[setup] = routed.value if routed.ceiling > before + notable else routed.ceiling
        if routed.value <= before + notable:
            return min(0.0, routed.value - before)
        self.current = routed
        if LOG and routed.value > self.leader.best.value:
            print(f"{self.seed} {self.run.elapsed:.1f} best {routed.value:,.0f}")
        self.leader.propose(routed)
        return routed.value - before

    def _retime(self, blur: float) -> bool:
        setup = self.current.setup
        days = cheapest_weekdays(weekday_costs(self.current, blur), setup.days, self.random)
        return days != setup.days and self._attempt(setup._replace(days=days)) > 0

    def _take_moves(self, services: Collection[int], is_ship: bool) -> bool:
        estimator = Estimator(self.router.pricer, self.current)
        moves = (estimator.ship_moves if is_ship else estimator.weekday_moves)(services, self.run)
        changed: set[int] = set()
        failures = 0
        for _, move in sorted(moves, reverse=True):
            if self.run.over or failures >= FAILURES_ALLOWED:
                break
            setup = move.applied_to(self.current.setup)
            stale = move.services & changed or self.network.fleet_excess(setup.ships)
            if stale or self.current.value < self._retry_above.get(move, -math.inf):
                continue
            if estimator.routed is not self.current:
                estimator = Estimator(self.router.pricer, self.current)
            if changed and estimator.hope(move) <= 0:
                continue
            gain = self._attempt(setup)
            if gain > 0:
                changed, failures = changed | move.services, 0
            else:
                # A move that lost much will not pay until much else has changed.
                self._retry_above[move] = self.current.value - gain / 2
                failures += not is_ship
        return bool(changed)

    def related_services(self, count: int) -> list[int]:
        """A random service, and others that tend to share ports with those already drawn."""
        network = self.network
        calls = np.zeros((network.service_count, network.port_count))
        calls[network.call_service, network.call_port] = 1
        free = network.day_allowed.sum(axis=1) + network.ship_allowed.sum(axis=1) > 2
        drawn: list[int] = []
        while free.any() and len(drawn) < count:
            odds = free * (0.1 + (calls @ calls[drawn].sum(axis=0)) ** 2)
            drawn.append(int(self.random.choice(len(odds), p=odds / odds.sum())))
            free[drawn[-1]] = False
        return drawn

    def kick(self) -> None:
        """Upset a few services of the leading set-up at random, and descend from there."""
        network, best = self.network, self.leader.best or self.current
        services = self.related_services(int(self.random.integers(2, 5)))
        days, merit = list(best.setup.days), np.eye(len(network.capacity))[list(best.setup.ships)]
        shift = int(self.random.integers(1, 7))
        if self.random.random() < 0.3:
            merit[services[:2]] = 2 * self.random.random(merit[services[:2]].shape)
        else:
            together = self.random.random() < 0.5
            for service in services:
                allowed, shifted = np.flatnonzero(network.day_allowed[service]), (days[service] + shift) % 7
                days[service] = (
                    shifted if together and shifted in allowed else int(self.random.choice(allowed))
                )
        self.explore(Setup(tuple(days), ships_within_fleet(network, merit) or best.setup.ships), services)

    def explore(self, setup: Setup, services: Collection[int] | None = None) -> None:
        """Descend from another set-up: first in the given services, and in all if that takes the lead."""
        if setup in self._values or not self.jump_to(setup):
            return
        self._values[setup] = self.current.value
        self._retry_above.clear()
        self.descend(services)
        if services is not None and self.current is self.leader.best:
            self.descend()
        if LOG:
            print(f"{self.seed} {self.run.elapsed:.1f} end {self.current.value:,.0f}")
