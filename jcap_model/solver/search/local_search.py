"""An iterated local search over weekdays and options. Every set-up it weighs is routed anew."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterator

import numpy as np

from jcap_model.network.graph import Setup
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.quotas import options_within_quotas
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.search.option_gains import OptionGains, resized, with_option
from jcap_model.solver.search.reallocation import Reallocator
from jcap_model.solver.search.transit_repair import TransitRepair
from jcap_model.solver.search.weekday_gains import likely_paths, weekday_gains

# A pass over the ranked weekday moves ends after so many have failed in a row.
WEEKDAY_FAILURES = 4
# A perturbation upsets from two to this many related services.
MOST_PERTURBED = 4
# The share of perturbations that change options, and not weekdays.
OPTION_PERTURBATIONS = 0.5
PERTURBATION_REPAIR_SWEEPS = 5


class Search:
    """Belongs to one thread. The clock can end it, but has no other say in what it does.

    `on_move` hears of each routing that it moves to. Gains below `precision` × the revenue are ignored.
    """

    def __init__(
        self,
        router: Router,
        clock: Clock,
        on_move: Callable[[Routed], object],
        precision: float,
        seed: int = 0,
    ) -> None:
        self.router, self.network, self.clock, self._on_move = router, router.network, clock, on_move
        self.random = np.random.default_rng(seed)
        self.transit_repair = TransitRepair(router.cargo, self.random)
        self.notable = precision * router.cargo.revenue_on_offer + 1e-3
        self.current: Routed
        self.best: Routed
        self._values: dict[Setup, float] = {}
        # By service and from one weekday to another: how much too high the estimate was when it last failed.
        self._overrated = np.zeros((self.network.service_count, 7, 7))
        self._reallocator = Reallocator(router)

    def jump_to(self, setup: Setup, hasty: bool = False) -> bool:
        """Go there whatever it earns. False if time ran out."""
        routed = self.router.route(setup, self.clock, slack=self.notable / 2, hasty=hasty)
        if routed is not None:
            self._move_to(routed)
        return routed is not None

    def _move_to(self, routed: Routed) -> None:
        if not self._values or routed.value > self.best.value + 1e-3:
            self.best = routed
        self.current, self._values[routed.setup] = routed, routed.value
        self._on_move(routed)

    def polish(self, thorough: bool = True) -> None:
        """Descend from the best set-up."""
        self.current = self.best
        self._descend(range(self.network.service_count), thorough=thorough)

    def try_every_change(self) -> None:
        """Polish until no other option or weekday of one service earns more. The descent tries only some."""
        base = None
        while base is not self.best and not self.clock.over:
            base = self.current = self.best
            gains = OptionGains(self.router.pricer, base)
            for setup in self._single_changes(base.setup):
                if self.clock.over or (gains.estimate(setup) > self.notable and self.attempt(setup) > 0):
                    self.polish()
                    break

    def _single_changes(self, setup: Setup) -> Iterator[Setup]:
        net, (days, options) = self.network, setup
        for service, option in np.argwhere(net.option_allowed).tolist():
            yield with_option(net, setup, service, option)
        for service, day in np.argwhere(net.days_open(options) & net.timing_matters).tolist():
            yield net.setup([*days[:service], day, *days[service + 1 :]], options)

    def resize(self) -> None:
        """Try the options that suit the flows as they are: one routing, where a descent takes many."""
        self.attempt(self._repaired(resized(self.current))[0])

    def _descend(self, services: Collection[int], held: Collection[int] = (), thorough: bool = False) -> None:
        """Take improving moves of these services until none is left."""
        while not self.clock.over:
            before = self.current
            self._reallocate(held)
            if self.network.timing_matters:
                self._move_weekdays(services)
            if self.current is before and thorough:
                self._reallocate(held, thorough)
                thorough = not self.network.timing_matters
            if self.current is before:
                return

    def attempt(self, setup: Setup, estimate: float = math.inf) -> float:
        """Go there if it earns more. Returns the gain, or for a loss at least its size."""
        base = self.current
        beat = base.value + self.notable
        if setup == base.setup or (self.network.spare_quota(setup.options) < 0).any():
            return 0.0
        if self._values.get(setup, math.inf) > beat:
            # New paths are sought unless the known ones lose as much as the move was to gain.
            hopeless = base.value - estimate - 2 * self.notable
            routed = self.router.route(
                setup, self.clock, beat=beat, slack=self.notable / 2, give_up_below=hopeless
            )
            if routed is not None and routed.value > beat:
                self._move_to(routed)
                return routed.value - base.value
            self._values[setup] = routed.value if routed else hopeless
        return min(0.0, self._values[setup] - base.value)

    def _reallocate(self, held: Collection[int], thorough: bool = False) -> None:
        base = None
        while base is not self.current:
            base = self.current
            for setup in self._reallocator.proposals(base, self.notable, self.clock, thorough, held):
                if self.attempt(self._repaired(setup)[0]) > 0:
                    break

    def _repaired(self, setup: Setup) -> tuple[Setup, bool]:
        return self.transit_repair.repair(setup, self.clock, PERTURBATION_REPAIR_SWEEPS)

    def _move_weekdays(self, services: Collection[int]) -> None:
        """Try the most hopeful single changes, and after a success more of them at once."""
        net, base, at_once, failures = self.network, None, 2, 0
        may_move = np.isin(net.services, list(services))
        paths = likely_paths(self.router.pricer, self.current, self.random)
        while failures < WEEKDAY_FAILURES and not self.clock.over:
            if base is not self.current:
                base, days = self.current, np.array(self.current.setup.days)
                gains = weekday_gains(base, paths, may_move)
            hope = gains - self._overrated[net.services, days]
            merit = np.where(hope > self.notable, hope, -np.inf)
            best, day = np.where(may_move, merit.max(axis=1), -np.inf), merit.argmax(axis=1)
            taken = np.argsort(-best, kind="stable")[: min(at_once, (best > -np.inf).sum())]
            if not len(taken):
                return
            estimate = float(gains[taken, day[taken]].sum())
            changed = np.where(np.isin(net.services, taken), day, days).tolist()
            if (gain := self.attempt(net.setup(changed, base.setup.options), estimate)) > 0:
                at_once, failures = at_once + 1, 0
            elif len(taken) > 1:
                at_once = 1
            else:
                self._overrated[taken, days[taken], day[taken]] = estimate - gain
                failures += 1

    def related_services(self, count: int) -> list[int]:
        """A random service, and others that tend to share ports with those already drawn."""
        network = self.network
        calls = np.zeros((network.service_count, network.port_count))
        calls[network.call_service, network.call_port] = 1
        free = network.schedule_allowed.sum(axis=1) + network.option_allowed.sum(axis=1) > 2
        drawn: list[int] = []
        while free.any() and len(drawn) < count:
            odds = free * (0.1 + (calls @ calls[drawn].sum(axis=0)) ** 2)
            drawn.append(int(self.random.choice(len(odds), p=odds / odds.sum())))
            free[drawn[-1]] = False
        return drawn

    def perturb(self) -> None:
        """Upset a few services of the best set-up at random, and descend from there."""
        net, best, random = self.network, self.best, self.random
        if self.clock.over:
            return
        services = self.related_services(int(random.integers(2, MOST_PERTURBED + 1)))
        days, options = list(best.setup.days), best.setup.options
        held: list[int] = []
        if random.random() < OPTION_PERTURBATIONS or not net.timing_matters:
            merit = np.eye(net.capacity.shape[1])[list(options)]
            held = services[:2]
            merit[held] = 20 * random.random(merit[held].shape)
            options = options_within_quotas(net, merit) or options
        else:
            shift, together = int(random.integers(1, 7)), random.random() < 0.5
            for service in services:
                allowed, day = np.flatnonzero(net.days_open(options)[service]), (days[service] + shift) % 7
                days[service] = day if together and day in allowed else int(random.choice(allowed))
        setup, in_time = self._repaired(net.setup(days, options))
        if in_time or best.stranded:
            changed = np.flatnonzero((np.array(setup) != best.setup).any(axis=0)).tolist()
            self.explore(setup, {*services, *changed}, held)

    def explore(self, setup: Setup, services: Collection[int], held: Collection[int] = ()) -> None:
        """Descend from another set-up: first in the given services, and in all if that takes the lead."""
        if setup not in self._values and self.jump_to(setup):
            if held:
                self._descend(services, held)
            self._descend(services)
            if self.current is self.best:
                self.polish()
