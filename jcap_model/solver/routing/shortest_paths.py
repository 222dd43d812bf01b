"""Find cheapest paths for many containers at once, within limits on rides and days.

A backward pass gives the least cost and time still to go from every call. A forward pass then
grows partial paths (labels), dropping those that cannot finish cheaply enough or in time.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.graph import Network, Path
from jcap_model.network.lane_groups import Targets
from jcap_model.network.timetable import TRANSIT_SLACK

QUERIES_AT_ONCE = 2000
TIE = 1e-7

Surcharge = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From queries and link numbers to what each query pays on top of the link's cost; never negative."""


class Onward:
    """The least total of link weights to each target, by rides allowed, call and target.

    Weights may have a row for each group of the targets. By default the targets are the ports.
    `boarded` starts on a call's departure, and `alighted` on its arrival.
    """

    def __init__(
        self,
        network: Network,
        ride: np.ndarray,
        transfer: np.ndarray,
        max_rides: int,
        targets: Targets | None = None,
    ) -> None:
        self.network, self.ride, self.transfer = network, np.atleast_2d(ride), np.atleast_2d(transfer)
        port, group = self.targets = targets or Targets.of_all_ports(network)
        arrived = np.where(network.call_port[:, None] == port, 0.0, np.inf)
        boarded, alighted = [np.full_like(arrived, np.inf)], [arrived]
        while len(boarded) <= max_rides:
            boarded.append(network.ride_groups.least(self.ride, alighted[-1], group))
            if len(boarded) <= max_rides:  # Whoever alights has used a ride.
                changing = network.transfer_groups.least(self.transfer, boarded[-1], group)
                alighted.append(np.minimum(arrived, changing))
                if np.array_equal(alighted[-1], alighted[-2]):
                    break
        self._boarded, self._alighted = np.stack(boarded), np.stack(alighted)

    @classmethod
    def for_lanes(cls, cargo: Cargo, ride: np.ndarray, transfer: np.ndarray) -> Onward:
        """To the lanes' targets, on the rides and transfers that each may use."""
        groups = cargo.groups
        weights = ride + groups.closed_rides, transfer + groups.closed_transfers
        return cls(cargo.network, *weights, cargo.most_rides, groups.targets)

    def weight(self, on_rides: bool, link: np.ndarray, target: np.ndarray) -> np.ndarray:
        weights = self.ride if on_rides else self.transfer
        return weights[0][link] if len(weights) == 1 else weights[self.targets.group[target], link]

    def boarded(self, rides: np.ndarray | int, call: np.ndarray, target: np.ndarray) -> np.ndarray:
        return self._look_up(self._boarded, rides, call, target)

    def alighted(self, rides: np.ndarray | int, call: np.ndarray, target: np.ndarray) -> np.ndarray:
        return self._look_up(self._alighted, rides, call, target)

    @staticmethod
    def _look_up(
        table: np.ndarray, rides: np.ndarray | int, call: np.ndarray, target: np.ndarray
    ) -> np.ndarray:
        layers, calls, targets = table.shape
        return table.ravel().take((np.minimum(rides, layers - 1) * calls + call) * targets + target)

    def from_ports(self, rides: int) -> np.ndarray:
        """By origin and target."""
        least = np.full((self.network.port_count, len(self.targets.port)), np.inf)
        np.minimum.at(least, self.network.call_port, self._boarded[min(rides, len(self._boarded) - 1)])
        return least


class Queries(NamedTuple):
    """For each query: where to, within what limits, and the cost that a path must beat."""

    target: np.ndarray
    max_rides: np.ndarray
    max_days: np.ndarray
    cutoff: np.ndarray

    @classmethod
    def for_lanes(cls, cargo: Cargo, lane: np.ndarray, cutoff: np.ndarray | float = np.inf) -> Queries:
        limits = cargo.max_rides[lane], cargo.max_days[lane]
        return cls(cargo.groups.target[lane], *limits, np.full(len(lane), cutoff))


class Starts(NamedTuple):
    """The calls at which each query may board, with the cost and days of waiting. Sorted by query."""

    query: np.ndarray
    call: np.ndarray
    cost: np.ndarray
    days: np.ndarray


class Found(NamedTuple):
    """The cheapest path of each query that beats its cutoff. Rows of `rides` are padded with -1."""

    query: np.ndarray
    cost: np.ndarray
    rides: np.ndarray


def stack_paths(blocks: list[np.ndarray]) -> np.ndarray:
    rows = np.full(
        (sum(map(len, blocks)), max((block.shape[1] for block in blocks), default=1)), -1, np.int32
    )
    top = 0
    for block in blocks:
        rows[top : top + len(block), : block.shape[1]] = block
        top += len(block)
    return rows


def as_paths(rides: np.ndarray) -> list[Path]:
    return [tuple(ride for ride in row if ride >= 0) for row in rides.tolist()]


def as_rows(paths: list[Path]) -> np.ndarray:
    width = max(map(len, paths), default=1)
    return np.array([path + (-1,) * (width - len(path)) for path in paths], np.int32).reshape(-1, width)


def transfers_between(network: Network, rides: np.ndarray) -> np.ndarray:
    """The transfer before each ride but the first, padded with -1."""
    numbers = network.transfer_number[network.ride_alight[rides[:, :-1]], network.ride_board[rides[:, 1:]]]
    return np.where(rides[:, 1:] >= 0, numbers, -1)


def total_along(links: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return np.append(weights, 0)[links].sum(axis=1)


def spans(first: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Every (i, j) with first[i] <= j < stop[i]."""
    counts = stop - first
    owner = np.repeat(np.arange(len(first)), counts)
    return owner, np.arange(len(owner)) + (first - (np.cumsum(counts) - counts))[owner]


def least_by(group: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    least = np.full(count, np.inf)
    np.minimum.at(least, group, values)
    return least


@dataclass(frozen=True)
class PathFinder:
    """`days` may be None if no query has a transit limit."""

    network: Network
    cost: Onward
    days: Onward | None = None
    ride_surcharge: Surcharge | None = None
    transfer_surcharge: Surcharge | None = None

    def floor(self, queries: Queries, starts: Starts) -> tuple[np.ndarray, np.ndarray]:
        """A lower bound on the cost from each start, and for each query; exact without limits on days."""
        target, rides = queries.target[starts.query], queries.max_rides[starts.query]
        at_best = starts.cost + self.cost.boarded(rides, starts.call, target)
        if self.days is not None:
            soonest = starts.days + self.days.boarded(rides, starts.call, target)
            at_best[soonest > queries.max_days[starts.query]] = np.inf
        return at_best, least_by(starts.query, at_best, len(queries.cutoff))

    def cheapest(self, queries: Queries, starts: Starts) -> Found:
        at_best, floor = self.floor(queries, starts)
        unsolved = floor < queries.cutoff
        found = [Found(np.zeros(0, int), np.zeros(0), stack_paths([]))]
        # Most answers lie at or near the floor, and a low cutoff keeps the labels few.
        for margin in (10 * TIE, 30.0, 120.0, 500.0, np.inf):
            if not unsolved.any():
                break
            cutoff = np.minimum(queries.cutoff, floor + margin)
            hopeful = np.flatnonzero(unsolved[starts.query] & (at_best < cutoff[starts.query]))
            unsolved &= cutoff < queries.cutoff
            firsts = np.flatnonzero(np.diff(starts.query[hopeful], prepend=-1))
            for part in np.split(hopeful, firsts[QUERIES_AT_ONCE::QUERIES_AT_ONCE]):
                found.append(
                    self._grow(queries._replace(cutoff=cutoff), Starts(*(column[part] for column in starts)))
                )
                unsolved[found[-1].query] = False
        query, cost, rows = zip(*found, strict=True)
        return Found(np.concatenate(query), np.concatenate(cost), stack_paths(list(rows)))

    def _grow(self, queries: Queries, starts: Starts) -> Found:
        net = self.network
        best = queries.cutoff.copy()
        labels, trail = starts, np.zeros((len(starts.query), 0), np.int32)
        earlier: list[Starts] = []
        finished = [Found(np.zeros(0, int), np.zeros(0), stack_paths([]))]
        while len(labels.query):
            used = trail.shape[1] + 1
            parent, ride, labels = self._follow(queries, best, labels, used, on_rides=True)
            trail = np.column_stack([trail[parent], ride])
            there = net.call_port[labels.call] == self.cost.targets.port[queries.target[labels.query]]
            arrivals = np.flatnonzero(there)
            arrivals = arrivals[np.lexsort((labels.cost[arrivals], labels.query[arrivals]))]
            winners = arrivals[np.diff(labels.query[arrivals], prepend=-1) != 0]
            best[labels.query[winners]] = labels.cost[winners] - TIE
            finished.append(Found(labels.query[winners], labels.cost[winners], trail[winners]))
            going = np.flatnonzero(~there)
            if not len(going):
                break
            labels = Starts(*(column[going] for column in labels))
            parent, _, labels = self._follow(queries, best, labels, used, on_rides=False)
            kept = self._undominated(queries, labels, earlier)
            labels, trail = Starts(*(column[kept] for column in labels)), trail[going[parent[kept]]]
            earlier.append(labels)
        query, cost, rows = zip(*reversed(finished), strict=True)
        answered, latest = np.unique(np.concatenate(query), return_index=True)
        return Found(answered, np.concatenate(cost)[latest], stack_paths(list(rows))[latest])

    def _follow(
        self, queries: Queries, best: np.ndarray, labels: Starts, used: int, on_rides: bool
    ) -> tuple[np.ndarray, np.ndarray, Starts]:
        """Extend labels over every ride or transfer. Returns their parents, the links, and the new labels."""
        net = self.network
        firsts, heads = (
            (net.rides_from, net.ride_alight) if on_rides else (net.transfers_from, net.transfer_board)
        )
        still_to_go = Onward.alighted if on_rides else Onward.boarded
        parent, link = spans(firsts[labels.call], firsts[labels.call + 1])
        query, call = labels.query[parent], heads[link]
        target = queries.target[query]
        cost = labels.cost[parent] + self.cost.weight(on_rides, link, target)
        to_go = still_to_go(self.cost, queries.max_rides[query] - used, call, target)
        keep = np.flatnonzero(cost + to_go < best[query])
        parent, link, query, call, cost = parent[keep], link[keep], query[keep], call[keep], cost[keep]
        if surcharge := self.ride_surcharge if on_rides else self.transfer_surcharge:
            cost = cost + surcharge(query, link)
        viable = cost + to_go[keep] < best[query]
        days = labels.days[parent]
        if self.days is not None:
            days = days + self.days.weight(on_rides, link, target[keep])
            days_to_go = still_to_go(self.days, queries.max_rides[query] - used, call, target[keep])
            viable &= days + days_to_go <= queries.max_days[query]
        return parent[viable], link[viable], Starts(query[viable], call[viable], cost[viable], days[viable])

    def _undominated(self, queries: Queries, labels: Starts, earlier: list[Starts]) -> np.ndarray:
        """The labels that no other of their query and call, with no more rides, matches in cost and days."""
        query, call, cost, days = (np.concatenate(column) for column in zip(*earlier, labels, strict=True))
        place = query * self.network.call_count + call
        days = np.where(queries.max_days[query] < NO_TRANSIT_LIMIT, days, 0)
        days = np.rint(days / TRANSIT_SLACK).astype(np.int64)
        order = np.lexsort((days, cost, place))
        # Lowering each place's days below the one before lets one running minimum serve them all.
        ranked = days[order] - place[order] * (days.max(initial=0) + 1)
        sooner = np.ones(len(order), bool)
        sooner[1:] = ranked[1:] < np.minimum.accumulate(ranked)[:-1]
        kept = order[sooner] - (len(query) - len(labels.query))
        return kept[kept >= 0]
