"""Branch and bound: split the region with the highest bound, as its halves have lower ones."""

from __future__ import annotations

import heapq
import math
from dataclasses import dataclass, field, replace

import numpy as np

from jcap_model.solver.bound.descent import Descent
from jcap_model.solver.bound.multipliers import Multipliers
from jcap_model.solver.bound.region import Region
from jcap_model.solver.bound.setup_subproblem import Marginals
from jcap_model.solver.incumbent import offer_in_whole_teu
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.routing.router import Router
from jcap_model.solver.run import Run

# A region of so few set-ups is quicker to route one by one than to bound.
ROUTE_ALL_BELOW = 24
MOST_TREE_BYTES = 300e6


@dataclass(order=True)
class _Node:
    negated_bound: float
    region: Region = field(compare=False)
    multipliers: Multipliers = field(compare=False)
    marginals: Marginals = field(compare=False)


class Tree:
    """Every set-up is in an open region or a closed one, so the highest of their bounds holds for all."""

    def __init__(self, descent: Descent, router: Router, run: Run) -> None:
        """The descent must stand in the whole region."""
        self._descent, self._router, self._run = descent, router, run
        self._open: list[_Node] = []
        self._closed_bound = -math.inf
        self._keep_open(self._run.bound)

    @property
    def is_closed(self) -> bool:
        return not self._open

    @property
    def can_grow(self) -> bool:
        node_bytes = sum(each.nbytes for each in self._open[0].multipliers) if self._open else math.inf
        return (len(self._open) + 1) * node_bytes < MOST_TREE_BYTES

    def branch(self) -> None:
        node = heapq.heappop(self._open)
        for region in self._halves(node):
            if not region.exceeds_quotas:
                self._assess(region, node)
        self._run.tighten(max(self._closed_bound, -self._open[0].negated_bound if self._open else -math.inf))

    def _assess(self, region: Region, parent: _Node) -> None:
        bound, run = -parent.negated_bound, self._run
        if (setup := region.only_setup) is not None:
            if routed := self._router.route(setup, run, beat=run.profit):
                offer_in_whole_teu(run, routed)
                bound = min(bound, routed.ceiling)
        elif region.size <= ROUTE_ALL_BELOW:
            heapq.heappush(self._open, replace(parent, region=region))
            return
        elif bound > run.good_enough:
            self._descent.move_to(region, parent.multipliers)
            for own_bound in self._descent.sharpen(PARAMETERS.branch_stage, run):
                if (bound := min(bound, own_bound)) <= run.good_enough:
                    break
            else:
                self._keep_open(bound)
                return
        self._closed_bound = max(self._closed_bound, bound)

    def _keep_open(self, bound: float) -> None:
        descent = self._descent
        multipliers = Multipliers(*(each.astype(np.float32) for each in descent.multipliers))
        heapq.heappush(self._open, _Node(-bound, descent.region, multipliers, descent.marginals))

    def _halves(self, node: _Node) -> list[Region]:
        """Split the choice on which most cargo hangs in doubt, near the middle of its share."""
        region, marginals, descent = node.region, node.marginals, self._descent
        doubt = [
            np.where(mask.sum(axis=1) > 1, teu * (1.01 - share.max(axis=1)), -1)
            for mask, teu, share in (
                (region.days, descent.setups.day_teu, marginals.days),
                (region.options, descent.setups.option_teu, marginals.options),
            )
        ]
        is_option, service = divmod(int(np.argmax(doubt)), region.network.service_count)
        if is_option:
            mask, share = region.options[service], marginals.options[service]
            by_room, by_timetable = region.network.capacity[service], region.network.option_timetable[service]
            sides = [by <= cut for by in (by_room, by_timetable, np.arange(len(mask))) for cut in by]
        else:
            mask, share = region.days[service], marginals.days[service]
            sides = [np.roll(np.arange(7) < length, first) for length in (3, 2, 1) for first in range(7)]
        proper = [side for side in sides if (mask & side).any() and (mask & ~side).any()]
        side = min(proper, key=lambda side: abs(share[side].sum() - 0.5))
        return [region.narrowed(service, bool(is_option), half) for half in (side, ~side)]
