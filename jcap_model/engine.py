"""Choose a method for a case, and share the work between two threads.

Both methods begin with the same search. A small network then goes to the exact MILP; a large one
goes on searching while the second thread works on the bound.
"""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Callable

import numpy as np

from jcap_model.bound.branching import Tree
from jcap_model.bound.descent import Descent
from jcap_model.bound.diving import dive
from jcap_model.bound.region import Region
from jcap_model.bound.tolls import Tolls
from jcap_model.cargo import Cargo
from jcap_model.exact.enumeration import paths_if_few
from jcap_model.exact.method import MilpSolver, solve_exactly, solve_with_highs
from jcap_model.large.fleet import roomiest_ships, ships_within_fleet
from jcap_model.large.leader import Leader
from jcap_model.large.router import Routed, Router, paths_of
from jcap_model.large.search import Search
from jcap_model.network import Setup
from jcap_model.run import Run
from jcap_model.warm_start import WarmStart

LOG = os.environ.get("LOG")

# The MILP proves most small cases within this time, and a second thread would only slow it.
HEAD_START_SECONDS = 1.5
# Branching is worth a share of the time only if there is time for many nodes.
BRANCHING_SHARE, WORTHWHILE_ROOTS = 0.4, 15


class Engine:
    """`investigate` is called if contract cargo does not fit at first, and may suggest a set-up."""

    def __init__(
        self,
        cargo: Cargo,
        run: Run,
        *,
        start: WarmStart | None = None,
        solver: MilpSolver | None = None,
        investigate: Callable[[], Setup | None] | None = None,
        may_enumerate: bool = True,
    ) -> None:
        self.cargo, self.network, self.run = cargo, cargo.network, run
        self._start, self._solver, self._investigate = start, solver, investigate
        self._paths = paths_if_few(cargo) if may_enumerate else None
        self._whole = Region.whole(self.network)
        self._leader = Leader(run)
        self._guide_ready, self._lead_done = threading.Event(), threading.Event()

    @property
    def is_exact(self) -> bool:
        return self._paths is not None

    @property
    def tasks(self) -> list[Callable[[], None]]:
        return [self._lead, self._second]

    def _lead(self) -> None:
        try:
            search = Search(Router(self.cargo), self._leader, seed=0)
            if self._route_first_setup(search):
                self._guide_ready.set()
                self._improve(search)
        finally:
            self._guide_ready.set()
            self._lead_done.set()
        self._leader.publish()

    def _route_first_setup(self, search: Search) -> bool:
        network, start = self.network, self._start
        ships = ships_within_fleet(network, start.ship_merit if start else roomiest_ships(network))
        if ships is None:
            self.run.tighten(-math.inf)
            return False
        if start:
            search.router.learn(start.columns)
        setup = Setup(start.days if start else tuple(network.day_allowed.argmax(axis=1).tolist()), ships)
        if not search.jump_to(setup, hasty=True):
            return False
        if not self.is_exact:
            self.run.tighten(self._rough_bound(search.current))
        search.jump_to(setup)
        if self._whole.only_setup and self._solver is None:
            self.run.tighten(search.current.ceiling)
        return True

    def _rough_bound(self, routed: Routed) -> float:
        """For the shortest time limits, which would otherwise end with no gap to report."""
        return Descent(self.cargo, routed, use_prices=False).bound(10)

    def _improve(self, search: Search) -> None:
        run, leader = self.run, self._leader
        search.polish_leader()
        leader.publish()
        if self._paths is not None and not run.over:
            # The better the plan that the MILP starts from, the more it can prune.
            kicking = run.share(0.15)
            for _ in range(2 * max(0, self.network.service_count - 2) ** 2):
                if not kicking.over and not self._whole.only_setup:
                    search.kick()
            leader.publish()
            solve_exactly(self.cargo, self._paths, run, self._solver or solve_with_highs)
            run.stopped = True
        elif self._solver is not None and leader.best is not None and not run.over:
            solve_exactly(self.cargo, paths_of(leader.best), run, self._solver, complete=False)
        while not run.over and not self._whole.only_setup:
            search.kick()

    def _second(self) -> None:
        run, leader = self.run, self._leader
        if self.is_exact:
            self._lead_done.wait(min(HEAD_START_SECONDS, run.remaining / 2))
        self._guide_ready.wait()
        if run.over or leader.best is None:
            return
        search = Search(Router(self.cargo), leader, seed=1)
        if run.best is None and self._investigate and (suggestion := self._investigate()):
            search.jump_to(suggestion)
        if run.over or self._whole.only_setup:
            return
        descent = Descent(self.cargo, leader.best)
        root_seconds, warm = self._bound_and_dive(descent, search)
        if not run.over:
            tree = Tree(descent, search.router, leader)
            search.polish_leader()
            started, branching = run.elapsed, 0.0
            share = BRANCHING_SHARE * (run.remaining > WORTHWHILE_ROOTS * root_seconds)
            while not run.over:
                before = run.elapsed
                if tree.can_grow and branching < share * (before - started):
                    tree.branch()
                    branching += run.elapsed - before
                elif os.environ.get("RD") and search.random.random() < float(os.environ["RD"]):
                    if setup := dive(descent, self._whole, warm, search.random, run):
                        search.explore(setup, range(self.network.service_count))
                else:
                    search.kick()
        leader.publish()

    def _bound_and_dive(self, descent: Descent, search: Search) -> tuple[float, Tolls]:
        """The dive comes between the rough bound and the fine one, since a good plan matters more."""
        run, started = self.run, self.run.elapsed
        descent.bound(10)
        for bound in descent.cool(10, 100, 160, run):
            run.tighten(bound)
        seconds, warm = run.elapsed - started, Tolls(*map(np.copy, descent.tolls))
        setup = dive(descent, self._whole, warm, search.random, run)
        if setup and (best := self._leader.best):
            search.router.learn(best.columns, best.duals)
            search.jump_to(setup)
        descent.move_to(self._whole, warm)
        for bound in descent.cool(100, 1000, 160, run):
            run.tighten(bound)
        if LOG:
            print("root", run.elapsed, run.bound)
        return 2 * seconds, warm
