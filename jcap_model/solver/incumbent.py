"""The best fractional routing that the search has found, and its way into the run as a whole plan."""

import math

from jcap_model.solver.progress import PROFIT_TOLERANCE, Clock
from jcap_model.solver.routing.rounding import ROUNDING_LOSS, ROUNDING_SECONDS, in_whole_teu
from jcap_model.solver.routing.router import Routed
from jcap_model.solver.run import Run

# A gain of this share of the profit is passed on at once, and a smaller one after the descent.
GAIN_TO_PUBLISH = 1e-3
# What rounding may lose of the profit while the search goes on, where speed matters more.
SEARCH_ROUNDING_LOSS = 1e-4


class Incumbent:
    def __init__(self, run: Run) -> None:
        self._run, self._best_value, self._published = run, -math.inf, -math.inf
        self._unrounded: Routed | None = None

    def propose(self, routed: Routed) -> None:
        """Rounding takes time, so a small gain waits for more, or for `publish`."""
        if not routed.stranded and routed.value > self._best_value + PROFIT_TOLERANCE:
            self._unrounded, self._best_value = routed, routed.value
            if routed.value > self._published + GAIN_TO_PUBLISH * abs(routed.value):
                self.publish()

    def publish(self) -> None:
        routed, self._unrounded = self._unrounded, None
        if routed is not None:
            self._published = routed.value
            offer_in_whole_teu(self._run, routed, SEARCH_ROUNDING_LOSS)
        if self._run.best is None:
            self._best_value = self._published = -math.inf


def offer_in_whole_teu(run: Run, routed: Routed, loss_accepted: float | None = None) -> None:
    """By default, rounding may lose so little that the plan can be proven optimal."""
    if routed.stranded or routed.value <= run.profit + PROFIT_TOLERANCE:
        return
    if run.best is not None and routed.value * run.unit < run.cutoff:
        return
    # With no plan yet, one is worth whatever time is left.
    seconds = ROUNDING_SECONDS + (run.remaining / 2 if run.best is None else 0)
    loss = loss_accepted or min(ROUNDING_LOSS, run.gap / 2)
    if whole := in_whole_teu(routed, Clock(seconds), loss):
        run.offer(*whole)
