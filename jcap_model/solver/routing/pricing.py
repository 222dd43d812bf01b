"""What paths cost under one set-up, once slots and empty boxes have prices."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.graph import BOARD_WAIT, Network, Setup
from jcap_model.solver.routing.shortest_paths import (
    Found,
    Onward,
    PathFinder,
    Queries,
    Starts,
    least_by,
    spans,
)


class Duals(NamedTuple):
    """The value of one more slot on each leg, and of one more box at each port."""

    slot: np.ndarray
    box: np.ndarray


class LinkCosts(NamedTuple):
    """Each link's cost and days under one set-up. Boardings are by call and collection day.

    A ride on a service that does not sail takes for ever.
    """

    capacity: np.ndarray
    weekly_cost: float
    leg_cost: np.ndarray
    ride_days: np.ndarray
    board_cost: np.ndarray
    board_wait: np.ndarray
    transfer_cost: np.ndarray
    transfer_wait: np.ndarray

    def ride_cost(self, network: Network, slot: np.ndarray | float = 0.0) -> np.ndarray:
        return np.where(self.ride_days < np.inf, network.ride_legs @ (self.leg_cost + slot), np.inf)


def link_costs(net: Network, setup: Setup) -> LinkCosts:
    options, schedules = np.array(setup.options), net.schedules(setup)
    option, departs = options[net.call_service], net.departure_day[net.calls, schedules[net.call_service]]
    transfers = net.transfers, net.lags(schedules)
    return LinkCosts(
        net.capacity[net.call_service, option],
        float(net.weekly_cost[net.services, options].sum()),
        net.leg_cost[net.calls, option],
        net.ride_days[np.arange(len(net.ride_days)), (schedules // 7)[net.ride_service]],
        net.board_cost[net.calls, :, departs],
        BOARD_WAIT.T[departs],
        net.transfer_cost[transfers],
        net.transfer_wait[transfers],
    )


def calls_of_ports(network: Network, ports: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every (i, call) with the call at ports[i]."""
    firsts = np.cumsum([0, *map(len, network.calls_at)])
    owner, position = spans(firsts[ports], firsts[ports + 1])
    return owner, np.concatenate(network.calls_at)[position]


class LadenPricer:
    """Costs here leave out terminal handling, which is the same on every path of a lane."""

    def __init__(self, cargo: Cargo) -> None:
        self.cargo, self.network = cargo, cargo.network
        lane = cargo.lane
        self.queries = Queries(
            cargo.destination[lane], cargo.max_rides[lane], cargo.max_days[lane], np.zeros(len(lane))
        )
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
        self._heads = cargo.max_rides[head_lane], head_call, cargo.destination[head_lane]
        self._days: Onward | None = None

    def finder(self, links: LinkCosts, slot: np.ndarray) -> PathFinder:
        net, rides, days = self.network, self.cargo.most_rides, self._days
        if self.cargo.timed and (
            days is None
            or (days.transfer != links.transfer_wait).any()
            or (days.ride != links.ride_days).any()
        ):
            self._days = Onward(net, links.ride_days, links.transfer_wait, rides)
        return PathFinder(
            net, Onward(net, links.ride_cost(net, slot), links.transfer_cost, rides), self._days
        )

    def starts(self, links: LinkCosts) -> Starts:
        waits = (table.ravel()[self._boarding] for table in (links.board_cost, links.board_wait))
        return Starts(self._batch, self._call, *waits)

    def cheapest(self, links: LinkCosts, slot: np.ndarray, cutoff: np.ndarray) -> Found:
        return self.finder(links, slot).cheapest(self.queries._replace(cutoff=cutoff), self.starts(links))

    def least_costs(self, links: LinkCosts, duals: Duals) -> np.ndarray:
        """By batch, the full cost of its cheapest path in time; infinite if it has none."""
        cost = np.full(self.cargo.batch_count, np.inf)
        found = self.cheapest(links, duals.slot, cost)
        cost[found.query] = found.cost
        return cost + self.cargo.terminal_cost(duals.box)

    def rough_value(self, links: LinkCosts, duals: Duals) -> float:
        """A set-up's profit if slots and boxes could be traded freely at these prices.

        It is quick and errs on the high side, which makes it a filter for changes worth a try.
        """
        finder, cargo = self.finder(links, duals.slot), self.cargo
        at_best = finder.cost.boarded(*self._heads)[self._head] + links.board_cost.ravel()[self._boarding]
        if finder.days is not None:
            soonest = finder.days.boarded(*self._heads)[self._head] + links.board_wait.ravel()[self._boarding]
            at_best[soonest > self._max_days] = np.inf
        cost = least_by(self._batch, at_best, cargo.batch_count) + cargo.terminal_cost(duals.box)
        return cargo.earnings(cost) + float(duals.slot @ links.capacity) - links.weekly_cost


class EmptyPricer:
    """The cheapest move of an empty between each two ports, given each ride's cost."""

    def __init__(self, cargo: Cargo, ride_cost: np.ndarray) -> None:
        net = self.network = cargo.network
        self.max_rides = cargo.max_empty_rides
        self.onward = Onward(net, ride_cost, net.empty_transfer_cost, self.max_rides)

    @cached_property
    def cost(self) -> np.ndarray:
        """By origin and destination, with terminal handling."""
        net = self.network
        cost = self.onward.between_ports(self.max_rides)
        np.fill_diagonal(cost, np.inf)
        return cost + net.empty_handling[:, None] + net.empty_handling

    def gains(self, box: np.ndarray) -> np.ndarray:
        return box[None, :] - box[:, None] - self.cost

    def most_gained(self, box: np.ndarray, capacity: np.ndarray) -> float:
        """A limit on what trading in empties could gain: no more can leave a port than its ships hold."""
        leaving = np.bincount(self.network.call_port, capacity, self.network.port_count)
        return float(leaving @ np.maximum(0, self.gains(box).max(axis=1)))

    def paying_moves(self, box: np.ndarray, least_gain: float) -> np.ndarray:
        """The rides of the best move into and out of each port, where it gains at these box values."""
        gains, ports = self.gains(box), np.arange(self.network.port_count)
        best = np.zeros(gains.shape, bool)
        best[ports, gains.argmax(axis=1)] = best[gains.argmax(axis=0), ports] = True
        origin, destination = np.nonzero(best & (gains > least_gain))
        move, call = calls_of_ports(self.network, origin)
        count, no_wait = len(origin), np.zeros(len(move))
        queries = Queries(
            destination,
            np.full(count, self.max_rides),
            np.full(count, NO_TRANSIT_LIMIT),
            np.full(count, np.inf),
        )
        return (
            PathFinder(self.network, self.onward)
            .cheapest(queries, Starts(move, call, no_wait, no_wait))
            .rides
        )
