"""Look ahead on a sketch of the cargo, and pass on the set-ups that are worth routing in full."""

import math
import time
from collections.abc import Callable, Iterator
from queue import SimpleQueue

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Setup
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.search.local_search import Search
from jcap_model.solver.search.rebuilding import Rebuilder


class Scout:
    """One thread calls `look` and another reads the `leads`. Nothing flows back, so no race steers either."""

    def __init__(self, sketch: Cargo, clock: Clock) -> None:
        self._sketch, self._clock, self._leads = sketch, clock, SimpleQueue[Setup | None]()
        self._search = Search(Router(sketch), clock, self._report_if_ahead, PARAMETERS.surrogate_precision)
        self._reported = math.inf
        self.found_little = False

    def leads(self, meanwhile: Callable[[], bool]) -> Iterator[Setup]:
        """Ever better set-ups, until the scout gives up. `meanwhile` does other work, if it has any."""
        while True:
            while self._leads.empty():
                if not meanwhile():
                    time.sleep(0.005)
            if (setup := self._leads.get()) is None:
                return
            yield setup

    def look(self, setup: Setup, is_earlier_plan: bool, may_trust_it: bool) -> None:
        """A trusted plan is only polished, unless that shows it to be far from the best."""
        search = self._search
        try:
            if search.jump_to(setup):
                first = self._reported = search.best.value
                if is_earlier_plan:
                    search.polish(thorough=False)
                    self._report()
                    stale = PARAMETERS.stale_start * self._sketch.revenue_on_offer
                    self.found_little = may_trust_it and search.best.value < first + stale
                if not self.found_little:
                    self._rebuild_until_stalled()
        finally:
            self._leads.put(None)

    def _rebuild_until_stalled(self) -> None:
        search, rebuilder, failures = self._search, Rebuilder(self._search), 0
        rebuilder.rebuild()
        least, most = PARAMETERS.failed_turns
        patience = min(most, max(least, PARAMETERS.failed_turns_work // (1 + self._sketch.batch_count)))
        while failures < patience and not self._clock.over:
            self._report()
            before = search.best.value
            rebuilder.take_turn()
            gained = search.best.value > before + PARAMETERS.worth_going_on * abs(before)
            failures = 0 if gained else failures + 1
        self._report()

    def _report_if_ahead(self, routed: Routed) -> None:
        if routed.value > self._reported + PARAMETERS.gain_to_publish * abs(routed.value):
            self._report()

    def _report(self) -> None:
        if (best := self._search.best).value > self._reported:
            self._reported = best.value
            self._leads.put(best.setup)
