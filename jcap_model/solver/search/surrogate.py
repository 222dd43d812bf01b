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

    def __init__(self, demand: Cargo, clock: Clock) -> None:
        self._demand, self._clock, self.leads = demand, clock, SimpleQueue[Setup]()
        self._search = Search(Router(demand), clock, self._report_if_ahead, PARAMETERS.surrogate_precision)
        self._reported = math.inf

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
        if routed.value > self._reported + GAIN_TO_PUBLISH * abs(routed.value):
            self._report()

    def _report(self) -> None:
        if (best := self._search.best).value > self._reported:
            self._reported = best.value
            self.leads.put(best.setup)
