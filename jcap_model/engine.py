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
from jcap_model.bound.diving import around, dive
from jcap_model.bound.region import Region
from jcap_model.bound.tolls import Tolls
from jcap_model.cargo import Cargo
from jcap_model.exact.enumeration import paths_if_few
from jcap_model.large.columns import Columns
from jcap_model.large.fleet import roomiest_ships, ships_within_fleet
from jcap_model.large.leader import Leader
from jcap_model.large.router import Router
from jcap_model.large.search import Search
from jcap_model.network import Setup
from jcap_model.run import Run

LOG = os.environ.get("LOG")

LARGE_NETWORK_GAP = 1e-4
# The MILP proves most small cases within this time, and then a second thread would only slow it.
HEAD_START_SECONDS = 1.5


class Engine:
    def __init__(
        self,
        cargo: Cargo,
        run: Run,
        *,
        first: Setup | None = None,
        hints: Columns | None = None,
        solver: str | None = None,
        investigate: Callable[[], Setup | None] | None = None,
        exact: bool | None = None,
    ) -> None:
        """`investigate` is called if contract cargo does not fit at first; it may suggest a set-up."""
        self.cargo, self.network, self.run = cargo, cargo.network, run
        self._first, self._hints, self._solver, self._investigate = first, hints, solver, investigate
        self.paths = None if exact is False else paths_if_few(cargo)
        self._whole = Region.whole(self.network)
        self._leader = Leader(run)
        self._guide_ready, self._lead_done = threading.Event(), threading.Event()

    @property
    def tasks(self) -> list[Callable[[], None]]:
        return [self.lead, self.second]

    def lead(self) -> None:
        try:
            self._lead(Search(Router(self.cargo), self._leader, seed=0))
        finally:
            self._guide_ready.set()
            self._lead_done.set()
        self._leader.publish()

    def _lead(self, search: Search) -> None:
        run, setup = self.run, self._first_setup()
        if setup is None:
            run.tighten(-math.inf)
            return
        if not (search.jump_to(setup, self._hints, hasty=True) and search.jump_to(setup)):
            return
        if self._whole.only_setup:
            run.tighten(search.current.ceiling)
        self._guide_ready.set()
        search.descend()
        self._leader.publish()
        if self.paths is not None and not run.over:
            from jcap_model.exact.method import solve_exactly

            solve_exactly(self.cargo, self.paths, run)
            run.stopped = True
        while not run.over and not self._whole.only_setup:
            search.kick()

    def _first_setup(self) -> Setup | None:
        network, first = self.network, self._first
        merit = np.eye(len(network.capacity))[list(first.ships)] if first else roomiest_ships(network)
        ships = ships_within_fleet(network, merit)
        days = first.days if first else tuple(network.day_allowed.argmax(axis=1).tolist())
        return Setup(days, ships) if ships else None

    def second(self) -> None:
        run = self.run
        if self.paths is not None:
            self._lead_done.wait(min(HEAD_START_SECONDS, run.remaining / 2))
        self._guide_ready.wait()
        guide = self._leader.best
        if run.over or guide is None or self._whole.only_setup:
            return
        search = Search(Router(self.cargo), self._leader, seed=1)
        descent = Descent(self.cargo, guide)
        run.tighten(descent.bound(10))
        for bound in descent.cool(10, 100, 200, run):
            run.tighten(bound)
        warm = Tolls(*map(np.copy, descent.tolls))
        for bound in descent.cool(100, 1000, 140, run):
            run.tighten(bound)
        if run.over:
            return
        tree = Tree(descent, search.router, self._leader)
        if LOG:
            print("root", run.elapsed, run.bound)
        if setup := dive(descent, self._whole, warm, search.random, run):
            search.jump_to(setup, guide.columns)
            search.descend()
        branching = 0.0
        S = self.network.service_count
        while not run.over:
            started = run.elapsed
            if tree.can_grow and branching < float(os.environ.get("BS", 0.3)) * started:
                tree.branch()
                branching += run.elapsed - started
            else:
                free = search.related_services(int(search.random.integers(3, max(4, S * 2 // 3))))
                if LOG:
                    print("dive", len(free))
                if setup := dive(
                    descent,
                    around(self._leader.best.setup, self._whole, free, list(range(S))),
                    warm,
                    search.random,
                    run,
                ):
                    search.explore(setup, free)
        self._leader.publish()
