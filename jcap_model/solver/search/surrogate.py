"""Search on the aggregated demand, and pass on the set-ups that are worth routing with the real one."""

import math
from queue import SimpleQueue

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Setup
from jcap_model.solver.incumbent import GAIN_TO_PUBLISH
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.search.local_search import Search
from jcap_model.solver.search.rebuilding import Rebuilder


class SurrogateSearch:
    """`leads` gets ever better set-ups, for another thread. Nothing flows back, so no race steers either."""

    def __init__(self, demand: Cargo, clock: Clock, reports_early: bool = True) -> None:
        """Unless it `reports_early`, a lead waits for the end of its turn."""
        self._clock, self._reports_early, self.leads = clock, reports_early, SimpleQueue[Setup]()
        self._start_on(demand)

    def _start_on(self, demand: Cargo) -> None:
        self._demand, self._reported = demand, math.inf
        self._search = Search(
            Router(demand), self._clock, self._report_if_ahead, PARAMETERS.surrogate_precision
        )

    def go_on_with(self, demand: Cargo) -> None:
        """After `run`: search another demand from the best set-up, until the time is up."""
        if self._clock.over:
            return
        setup = self._search.best.setup
        self._start_on(demand)
        if self._search.jump_to(setup):
            self._reported, rebuilder = self._search.best.value, Rebuilder(self._search)
            self._search.polish()
            while not self._clock.over:
                self._report()
                rebuilder.take_turn()
            self._report()

    def run(self, setup: Setup, is_earlier_plan: bool, may_trust_it: bool) -> bool:
        """False if a trusted plan was only polished, as that did not show it to be far from the best."""
        search = self._search
        if not search.jump_to(setup):
            return True
        first = self._reported = search.best.value
        if is_earlier_plan:
            search.polish(thorough=False)
            self._report()
            if (
                may_trust_it
                and search.best.value < first + PARAMETERS.stale_start * self._demand.revenue_on_offer
            ):
                return False
        self._rebuild_until_stalled()
        return True

    def _rebuild_until_stalled(self) -> None:
        search, rebuilder, failures = self._search, Rebuilder(self._search), 0
        rebuilder.rebuild()
        least, most = PARAMETERS.failed_turns
        patience = min(most, max(least, PARAMETERS.failed_turns_work // (1 + self._demand.batch_count)))
        while failures < patience and not self._clock.over:
            self._report()
            before = search.best.value
            rebuilder.take_turn()
            gained = search.best.value > before + PARAMETERS.worth_going_on * abs(before)
            failures = 0 if gained else failures + 1
        self._report()

    def _report_if_ahead(self, routed: Routed) -> None:
        if self._reports_early and routed.value > self._reported + GAIN_TO_PUBLISH * abs(routed.value):
            self._report()

    def _report(self) -> None:
        if (best := self._search.best).value > self._reported:
            self._reported = best.value
            self.leads.put(best.setup)
