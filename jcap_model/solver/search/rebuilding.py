"""A large-neighbourhood search: free a part of the best set-up, and let the relaxation choose it afresh."""

from functools import cached_property
from itertools import cycle

import numpy as np

from jcap_model.network.graph import WEEK
from jcap_model.solver.bound.descent import Descent
from jcap_model.solver.bound.region import Region
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.search.diving import dive
from jcap_model.solver.search.local_search import Search

# A turn's perturbations × `Cargo.effort`: on a small network they are cheap.
PERTURBING_WORK = 4000


class Rebuilder:
    """With much fixed the relaxation is tight, and sees changes that only pay together."""

    def __init__(self, search: Search) -> None:
        self._search, self._turns = search, cycle(PARAMETERS.rebuilding_turns)

    @cached_property
    def _descent(self) -> Descent:
        descent = Descent(self._search.router.cargo, self._search.best)
        descent.bound(PARAMETERS.diving_stage[0])
        list(descent.sharpen(PARAMETERS.diving_stage, self._search.clock))
        return descent

    def take_turn(self) -> None:
        if (shares := next(self._turns)) is None:
            for _ in range(1 + PERTURBING_WORK // self._search.router.cargo.effort):
                self._search.perturb()
        else:
            self.rebuild(*shares)

    def rebuild(self, weekdays: float = 1.0, options: float = 1.0) -> None:
        """Choose afresh for these shares of the services, and descend from there."""
        search, net = self._search, self._search.network
        related, best = search.related_services(net.service_count), search.best.setup
        free = [
            np.isin(net.services, related[: round(share * len(related))]) for share in (weekdays, options)
        ]
        # A weekday cannot be kept where another option may not allow it.
        free[0] |= free[1] & (net.day_allowed.sum(axis=2) % 7 > 0).any(axis=1) & (net.timetable_count > 1)
        kept = (np.array(best.days)[:, None] == WEEK) | (not net.timing_matters)
        kept_options = np.array(best.options)[:, None] == np.arange(net.capacity.shape[1])
        self._descent.move_to(Region(net, kept | free[0][:, None], kept_options | free[1][:, None]))
        if setup := dive(self._descent, search):
            search.explore(setup, np.flatnonzero(free[0] | free[1]).tolist())
