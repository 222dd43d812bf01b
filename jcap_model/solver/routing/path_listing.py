"""List each lane's paths, leaving out those that can never beat another."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.floors import LinkFloors
from jcap_model.network.graph import Path
from jcap_model.solver.parameters import PARAMETERS

# Listing paths gives up after so many, and the network counts as large.
MOST_PARTIAL_PATHS = 30_000
_Link = tuple[str, int]


class TooManyPathsError(Exception):
    pass


@dataclass(frozen=True, slots=True)
class _Range:
    """How far one link's cost and days can vary with the schedules."""

    least_cost: float
    most_cost: float
    least_days: float
    most_days: float


class _Trail(NamedTuple):
    """A path so far. `legs` is a bit set; `links` are keys of `_Lister.ranges`."""

    path: Path = ()
    legs: int = 0
    repeats_leg: bool = False
    links: frozenset[_Link] = frozenset()
    least_cost: float = 0.0
    least_days: float = 0


def paths_if_few(cargo: Cargo) -> dict[int, list[Path]] | None:
    """The useful paths, if the network is small enough for the MILP to be the quicker proof."""
    if cargo.batch_count > PARAMETERS.most_milp_flows:
        return None
    try:
        return useful_paths(cargo, MOST_PARTIAL_PATHS, PARAMETERS.most_milp_flows)
    except TooManyPathsError:
        return None


def useful_paths(cargo: Cargo, effort: float = np.inf, most_flows: float = np.inf) -> dict[int, list[Path]]:
    """Paths by lane. Some optimal plan uses no others, whatever set-up it has.

    Raises TooManyPathsError after looking at `effort` partial paths, or beyond `most_flows` pairs of batch
    and path.
    """
    lister = _Lister(cargo, effort)
    lanes_from = defaultdict(list)
    for lane in np.unique(cargo.lane).tolist():
        rules = (closed.tobytes() for closed in cargo.groups.closed_to(lane))
        lanes_from[(int(cargo.origin[lane]), cargo.network.handling_factor[cargo.box[lane]], *rules)].append(
            lane
        )
    paths, batches, flows = {}, np.bincount(cargo.lane), 0
    for lanes in lanes_from.values():
        arrivals = lister.arrivals(lanes)
        for lane in lanes:
            paths[lane] = lister.best_for(lane, arrivals)
            if (flows := flows + batches[lane] * len(paths[lane])) > most_flows:
                raise TooManyPathsError
    return paths


class _Lister:
    def __init__(self, cargo: Cargo, effort: float) -> None:
        net = self.network = cargo.network
        self.cargo, self.effort = cargo, effort
        floors = LinkFloors(net, net.schedule_allowed)
        self.ranges: dict[_Link, _Range] = {}
        for call, departs in enumerate(floors.departs):
            self.ranges["boarding", call] = _range(
                net.board_cost[call][:, departs], net.board_wait[call][:, departs]
            )
        for transfer, lags in enumerate(floors.lags):
            own = transfer, lags
            self.ranges["transfer", transfer] = _range(net.transfer_cost[own], net.transfer_wait[own])
        self._extra_cost: list[float] = []
        # A ride's cost needs no range, as a path is compared only with those that sail all its legs.
        cheapest = np.where(net.option_sails[net.call_service], net.leg_cost, np.inf).min(axis=1)
        longest = np.where(net.ride_days < np.inf, net.ride_days, 0).max(axis=1)
        rides = np.column_stack([net.ride_legs @ cheapest, floors.ride_days, longest]).tolist()
        for ride, (cost, least, most) in enumerate(rides):
            if least < np.inf:
                self.ranges["ride", ride] = _Range(cost, cost, least, most)
        self.ride_bits = [sum(1 << leg for leg in legs) for legs in net.legs_of_ride]

    def arrivals(self, lanes: list[int]) -> dict[int, list[_Trail]]:
        """The undominated ways to alight at each call, for lanes with the same origin, rules and handling."""
        cargo, net = self.cargo, self.network
        origin, max_rides, limits = (
            cargo.origin[lanes[0]],
            cargo.max_rides[lanes].max(),
            cargo.max_days[lanes],
        )
        closed_rides, closed_transfers = (closed.tolist() for closed in cargo.groups.closed_to(lanes[0]))
        self._extra_cost = net.extra_transfer_cost[cargo.box[lanes[0]]].tolist()
        timed, max_days = bool(limits.min() < NO_TRANSIT_LIMIT), limits.max()
        kept: dict[int, list[_Trail]] = defaultdict(list)
        boardings = [(_Trail(), ("boarding", call), call) for call in net.boardings_at[origin].tolist()]
        for _ in range(max_rides):
            trails = [
                self._extend(trail, wait, ride)
                for trail, wait, call in boardings
                for ride in range(net.rides_from[call], net.rides_from[call + 1])
                if ("ride", ride) in self.ranges and not closed_rides[ride]
            ]
            boardings = []
            for trail in sorted(trails, key=lambda trail: (trail.legs.bit_count(), trail.least_cost)):
                call = int(net.ride_alight[trail.path[-1]])
                # Arrivals at one call are whole weeks apart, so under a week later means no later.
                slack = 6 if timed else NO_TRANSIT_LIMIT
                if trail.least_days > max_days or any(self._beats(old, trail, slack) for old in kept[call]):
                    continue
                kept[call].append(trail)
                boarded = net.ride_board[list(trail.path)].tolist()
                boardings += [
                    (trail, ("transfer", transfer), board)
                    for transfer in range(net.transfers_from[call], net.transfers_from[call + 1])
                    if (board := int(net.transfer_board[transfer])) not in boarded
                    and not closed_transfers[transfer]
                ]
        return kept

    def best_for(self, lane: int, arrivals: dict[int, list[_Trail]]) -> list[Path]:
        cargo, net = self.cargo, self.network
        calls = np.flatnonzero(net.call_port == cargo.destination[lane]).tolist()
        # A path that sails on from its destination could have ended there, unless that would be cabotage.
        may_end = not net.ride_is_cabotage[np.isin(net.ride_alight, calls)].any()
        at_destination = sum(may_end << call for call in calls)
        slack = 0 if cargo.max_days[lane] < NO_TRANSIT_LIMIT else NO_TRANSIT_LIMIT
        trails = [
            trail
            for call in calls
            for trail in arrivals[call]
            if not trail.legs & at_destination
            and len(trail.path) <= cargo.max_rides[lane]
            and trail.least_days <= cargo.max_days[lane]
        ]
        kept: list[_Trail] = []
        for trail in sorted(trails, key=lambda trail: (trail.legs.bit_count(), trail.least_cost)):
            if not any(self._beats(old, trail, slack) for old in kept):
                kept.append(trail)
        return [trail.path for trail in kept]

    def _extend(self, trail: _Trail, wait: _Link, ride: int) -> _Trail:
        self.effort -= 1
        if self.effort < 0:
            raise TooManyPathsError
        waiting, riding = self.ranges[wait], self.ranges["ride", ride]
        return _Trail(
            (*trail.path, ride),
            trail.legs | self.ride_bits[ride],
            trail.repeats_leg or bool(trail.legs & self.ride_bits[ride]),
            trail.links | {wait, ("ride", ride)},
            trail.least_cost
            + waiting.least_cost
            + riding.least_cost
            + (self._extra_cost[wait[1]] if trail.path else 0),
            trail.least_days + waiting.least_days + riding.least_days,
        )

    def _beats(self, one: _Trail, other: _Trail, slack_days: float) -> bool:
        """Whether `one` needs no more room, money, rides or time than `other`, under every choice."""
        if one.legs & ~other.legs or one.repeats_leg or len(one.path) > len(other.path):
            return False
        own = [self.ranges[link] for link in one.links - other.links]
        worst_cost = one.least_cost + sum(link.most_cost - link.least_cost for link in own)
        worst_days = one.least_days + sum(link.most_days - link.least_days for link in own)
        return worst_cost <= other.least_cost + 1e-9 and worst_days <= other.least_days + slack_days


def _range(cost: np.ndarray, days: np.ndarray) -> _Range:
    return _Range(float(cost.min()), float(cost.max()), float(days.min()), float(days.max()))
