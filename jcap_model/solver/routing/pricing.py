"""Find the paths that pay under one set-up, once room and empty boxes have prices."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.graph import Network
from jcap_model.network.lane_groups import Targets
from jcap_model.solver.routing.columns import EMPTY, Columns
from jcap_model.solver.routing.link_costs import Duals, LinkCosts
from jcap_model.solver.routing.shortest_paths import (
    Found,
    Onward,
    PathFinder,
    Queries,
    Starts,
    least_by,
    spans,
)


def calls_of_ports(network: Network, ports: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every (i, call) with a call at ports[i] that can be boarded."""
    firsts = np.cumsum([0, *map(len, network.boardings_at)])
    owner, position = spans(firsts[ports], firsts[ports + 1])
    return owner, np.concatenate(network.boardings_at)[position]


class LadenPricer:
    """Costs here leave out terminal handling, which is the same on every path of a lane."""

    def __init__(self, cargo: Cargo) -> None:
        self.cargo, self.network = cargo, cargo.network
        lane = cargo.lane
        self.queries = Queries.for_lanes(cargo, lane)
        self._batch, self._call = calls_of_ports(self.network, cargo.origin[lane])
        self._boarding, self._max_days = (
            self._call * 7 + cargo.day[self._batch],
            self.queries.max_days[self._batch],
        )
        # All days of a lane share the way on from each call.
        keys, self._head = np.unique(
            lane[self._batch] * self.network.call_count + self._call, return_inverse=True
        )
        head_lane, head_call = np.divmod(keys, self.network.call_count)
        self._heads = cargo.max_rides[head_lane], head_call, cargo.groups.target[head_lane]
        self._days: Onward | None = None
        self._days_of = np.zeros(0)

    def finder(self, links: LinkCosts, room: np.ndarray) -> PathFinder:
        """`room` has the prices by limit and leg."""
        cargo, net, groups = self.cargo, self.network, self.cargo.groups
        if cargo.timed and not np.array_equal(
            days := np.append(links.ride_days, links.transfer_wait), self._days_of
        ):
            self._days, self._days_of = Onward.for_lanes(cargo, links.ride_days, links.transfer_wait), days
        cost = Onward.for_lanes(
            cargo, links.ride_cost(net, groups.use @ room), links.transfer_cost + groups.extra_transfer_cost
        )
        if not (room[1:].any() and groups.extra_use.any()):
            return PathFinder(net, cost, self._days)
        by_ride = net.along_rides(room).T

        def beyond_group(batch: np.ndarray, ride: np.ndarray) -> np.ndarray:
            return np.einsum("nl,nl->n", groups.extra_use[cargo.lane[batch]], by_ride[ride])

        return PathFinder(net, cost, self._days, beyond_group)

    def starts(self, links: LinkCosts) -> Starts:
        waits = (table.ravel()[self._boarding] for table in (links.board_cost, links.board_wait))
        return Starts(self._batch, self._call, *waits)

    def cheapest(self, links: LinkCosts, room: np.ndarray, cutoff: np.ndarray) -> Found:
        return self.finder(links, room).cheapest(self.queries._replace(cutoff=cutoff), self.starts(links))

    def least_costs(self, links: LinkCosts, duals: Duals) -> np.ndarray:
        """By batch, the full cost of its cheapest path in time; infinite if it has none."""
        cost = np.full(self.cargo.batch_count, np.inf)
        found = self.cheapest(links, duals.room, cost)
        cost[found.query] = found.cost
        return cost + self.cargo.terminal_cost(duals.box)

    def rough_value(self, links: LinkCosts, duals: Duals) -> float:
        """A set-up's profit if room and boxes could be traded freely at these prices.

        It is quick and errs on the high side, which makes it a filter for changes worth a try.
        """
        finder, cargo = self.finder(links, duals.room), self.cargo
        at_best = finder.cost.boarded(*self._heads)[self._head] + links.board_cost.ravel()[self._boarding]
        if finder.days is not None:
            soonest = finder.days.boarded(*self._heads)[self._head] + links.board_wait.ravel()[self._boarding]
            at_best[soonest > self._max_days] = np.inf
        cost = least_by(self._batch, at_best, cargo.batch_count) + cargo.terminal_cost(duals.box)
        return cargo.earnings(cost) + links.value_at(self.network, duals)


class EmptyPricer:
    """The cheapest move of an empty between each two ports, given the rides' costs for each box type."""

    def __init__(self, cargo: Cargo, ride_cost: np.ndarray) -> None:
        net = self.network = cargo.network
        self.cargo, self.max_rides = cargo, cargo.max_empty_rides
        targets = Targets.of_all_ports(net, len(net.box_types))
        self.onward = Onward(
            net, ride_cost + net.empty_surcharge, net.empty_transfer_cost, self.max_rides, targets
        )

    @classmethod
    def under(cls, cargo: Cargo, links: LinkCosts, room: np.ndarray) -> EmptyPricer:
        return cls(cargo, links.ride_cost(cargo.network, cargo.network.empty_use @ room))

    @cached_property
    def cost(self) -> np.ndarray:
        """By box type, origin and destination, with terminal handling."""
        net, ports = self.network, np.arange(self.network.port_count)
        cost = self.onward.from_ports(self.max_rides).reshape(len(ports), -1, len(ports)).swapaxes(0, 1)
        cost[:, ports, ports] = np.inf
        return cost + net.empty_handling[:, :, None] + net.empty_handling[:, None]

    def gains(self, box: np.ndarray) -> np.ndarray:
        return box[:, None, :] - box[:, :, None] - self.cost

    def most_gained(self, box: np.ndarray, slots: np.ndarray) -> float:
        """A limit on what trading in empties could gain: no more can leave a port than its ships hold."""
        leaving = np.bincount(self.network.call_port, slots, self.network.port_count)
        return float(leaving @ np.maximum(0, self.gains(box).max(axis=(0, 2))))

    def paying_moves(self, box: np.ndarray, least_gain: float) -> Columns:
        """The best move of each box type into and out of each port, where it gains at these box values."""
        net, gains = self.network, self.gains(box)
        best = np.zeros(gains.shape, bool)
        for axis in (1, 2):
            np.put_along_axis(best, gains.argmax(axis=axis, keepdims=True), True, axis)
        box_type, origin, destination = np.nonzero(best & (gains > least_gain))
        move, call = calls_of_ports(net, origin)
        limits = (np.full(len(origin), limit) for limit in (self.max_rides, NO_TRANSIT_LIMIT, np.inf))
        queries, no_wait = Queries(box_type * net.port_count + destination, *limits), np.zeros(len(move))
        found = PathFinder(net, self.onward).cheapest(queries, Starts(move, call, no_wait, no_wait))
        return Columns(self.cargo, EMPTY - box_type[found.query], found.rides)
