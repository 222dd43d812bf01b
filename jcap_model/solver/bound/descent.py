"""Minimise the smoothed Lagrangian dual by projected Adam.

For each multiplier the slope is supply − demand, and a step is

    m ← max(floor, m − τ · step size · mean(slope) / √mean(slope²)).

The temperature τ is a typical cost a TEU divided by the *sharpness*, which rises as the descent goes on.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from jcap_model.network.cargo import Cargo
from jcap_model.solver.bound.cargo_subproblem import CargoSubproblem
from jcap_model.solver.bound.multipliers import MultiplierIndex, Multipliers
from jcap_model.solver.bound.region import Region
from jcap_model.solver.bound.setup_subproblem import Marginals, SetupSubproblem
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.link_costs import Duals, link_costs
from jcap_model.solver.routing.router import Routed

STEPS_BETWEEN_BOUNDS = 20
# Adam's β₁.
MOMENTUM = 0.8
# Adam's β₂.
MEMORY = 0.95
# For each kind of multiplier, as a share of the temperature.
STEP_SIZES = (1.8, 1.8, 0.6, 0.6, 1.8, 0.9, 0.6)


class Descent:
    def __init__(self, cargo: Cargo, guide: Routed) -> None:
        """The routing supplies the first paths and, if it strands nothing, the first prices."""
        net = self.network = cargo.network
        index = self._index = MultiplierIndex(cargo)
        self._storage_cost = net.storage_cost
        sailing = net.leg_cost[net.option_allowed[net.call_service]].mean()
        self._typical_cost = max(0.1 * cargo.mean_rate, self._storage_cost, sailing, 1e-3)
        self._cargo = CargoSubproblem(index, guide.columns[guide.regret < self._typical_cost])
        self.setups = SetupSubproblem(index)
        room, box = np.zeros(index.class_room.shape), Duals.zero(net).box
        if not guide.stranded:
            rises = index.class_leg_cost - link_costs(net, guide.setup).leg_cost
            room += [guide.duals.after_rise(rise).room for rise in rises]
            box += guide.duals.box * net.case.settings.balance_empties
        first = Multipliers(
            room=room,
            ride=np.zeros((len(room), 0)),
            board=np.median(net.board_cost, axis=2).ravel()[index.start_link],
            transfer=np.zeros(0),
            box=box,
            quota=np.zeros(len(net.quotas)),
            pair=np.zeros((*self.setups.pairs.shape, 7 * net.timetable_count)),
        )
        self._mean, self._square = (Multipliers(*map(np.zeros_like, first)) for _ in range(2))
        self._least_box, self._most_box = net.box_value_range()
        self.move_to(Region(net), first)

    def move_to(self, region: Region, multipliers: Multipliers | None = None) -> None:
        """Go on in another region, from a copy of the given multipliers or from the current ones."""
        self.region = region
        if multipliers is not None:
            self.multipliers, self._steps_taken = Multipliers(*(m.astype(float) for m in multipliers)), 0
        self._cargo.restrict(region)
        self._follow_index()

    def _follow_index(self) -> None:
        """Give multipliers to the riders and transferrers of new paths, and keep all within their floors."""
        index, floors, known = self._index, self.region.floors, self.multipliers
        least_transfer = floors.transfer_cost[index.transferrers.link]
        first_guess = least_transfer[len(known.transfer) :] + 2 * self._storage_cost

        def widened(old: Multipliers, transfers: np.ndarray) -> Multipliers:
            ride = np.hstack([old.ride, np.zeros((len(old.ride), len(index.riders) - old.ride.shape[1]))])
            return old._replace(ride=ride, transfer=np.append(old.transfer, transfers))

        added = np.zeros(len(least_transfer) - len(self._mean.transfer))
        self._mean, self._square = widened(self._mean, added), widened(self._square, added)
        least_board = floors.board_cost.ravel()[index.start_link]
        self._floor = 0.0, 0.0, least_board, least_transfer, self._least_box, 0.0, -np.inf
        self.multipliers = Multipliers(*map(np.maximum, widened(known, first_guess), self._floor))
        self._cap_prices()
        self.setups.restrict(self.region, self._cargo.soonest)
        self._weighed = False

    def bound(self, sharpness: float) -> float:
        """L(m), unsmoothed: a valid bound for the region. It also adds paths that have become good."""
        bound = self.setups.value(self.multipliers)
        bound += self._cargo.value(self.multipliers, self._typical_cost / sharpness)
        self._follow_index()
        return bound if math.isfinite(bound) else math.inf

    def step(self, sharpness: float) -> Marginals:
        temperature = self._typical_cost / sharpness
        demand = self._cargo.demand(self.multipliers, temperature)
        if not self._weighed:
            self._weigh(demand)
        supply, self.marginals = self.setups.supply(self.multipliers, temperature)
        self._steps_taken += 1
        for kind, multiplier in enumerate(self.multipliers):
            if not multiplier.size:
                continue
            # In place, as the arrays are long.
            slope, mean, square = supply[kind], self._mean[kind], self._square[kind]
            slope -= demand[kind]
            slope /= self._scale[kind]
            _blend(square, slope * slope, max(1 - MEMORY, 1 / self._steps_taken))
            _blend(mean, slope, max(1 - MOMENTUM, 1 / self._steps_taken))
            step = np.sqrt(square, out=slope)
            step += 0.01
            np.divide(mean, step, out=step)
            step *= temperature * self._step_size[kind]
            multiplier -= step
            np.maximum(multiplier, self._floor[kind], out=multiplier)
        self._cap_prices()
        return self.marginals

    def _cap_prices(self) -> None:
        """A box, or a unit of a quota, is worth no more than another costs."""
        np.minimum(self.multipliers.quota, self.network.quota_price, out=self.multipliers.quota)
        np.minimum(self.multipliers.box, self._most_box, out=self.multipliers.box)

    def _weigh(self, demand: Multipliers) -> None:
        """Set what counts as a steep slope for each multiplier, and turn the steps of κ and ψ into money."""
        net, index, volume = self.network, self._index, self._index.lane_volume
        self.setups.weigh(demand)
        port_room = 1 + np.bincount(net.call_port, net.usual_slots, net.port_count) / 2
        riders, transferrers = volume[index.riders.lane], volume[index.transferrers.lane]
        self._scale = (
            np.maximum(1, index.class_room),
            riders,
            index.start_volume,
            transferrers,
            port_room,
            1,
            1,
        )
        usage, slots = np.abs(net.quota_usage), net.capacity * np.diff(net.first_call)[:, None]
        teu_a_unit = np.tensordot(slots, usage > 0, 2) / np.maximum(1, 2 * usage.sum(axis=(0, 1)))
        sizes = Multipliers(*np.array(STEP_SIZES))
        self._step_size = sizes._replace(
            quota=sizes.quota * teu_a_unit, pair=sizes.pair * self.setups.pair_teu[:, None]
        )
        self._weighed = True

    def sharpen(self, stage: tuple[float, float, int], clock: Clock) -> Iterator[float]:
        """Step from one sharpness to another. Yields a bound now and then, and after the last step."""
        for done, sharpness in enumerate(np.geomspace(*stage).tolist(), 1):
            if clock.over:
                return
            self.step(sharpness)
            if done % min(STEPS_BETWEEN_BOUNDS, stage[2] // 4) == 0 or done == stage[2]:
                yield self.bound(sharpness)


def _blend(average: np.ndarray, latest: np.ndarray, weight: float) -> None:
    """Update a moving average. It uses `latest` up."""
    latest -= average
    latest *= weight
    average += latest
