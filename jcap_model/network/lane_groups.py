"""Lanes with the same rules and handling, and like use of room, share a shortest-path pass."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jcap_model.case import Lane
from jcap_model.network.graph import Network, Path
from jcap_model.network.routing_rules import may_change_ship, may_ride, own_rules

# Within a group, what a TEU uses of a limit differs by less than this share of the usual.
USE_STEP = 0.5


class Targets(NamedTuple):
    """The destinations of a shortest-path pass. Each is a port, reached at one group's link weights."""

    port: np.ndarray
    group: np.ndarray

    @classmethod
    def of_all_ports(cls, network: Network, groups: int = 1) -> Targets:
        group, port = np.divmod(np.arange(groups * network.port_count), network.port_count)
        return cls(port, group)


class LaneGroups:
    """`use` [G, L] is the least of each group's lanes, and `extra_use` [lanes, L] is what each adds to that.

    `closed_rides` [G, R] and `closed_transfers` [G, T] are infinite where its cargo may not go, and else 0.
    They have one row if that is the same for all. Group 0 uses no more than any other, and has no rules
    of a lane's own. Its targets are all the ports, by their own numbers.
    """

    def __init__(self, network: Network, destination: np.ndarray, box: np.ndarray) -> None:
        use, ports = np.vstack([network.lane_use.min(axis=0), network.lane_use]), network.port_count
        self._network, lanes = network, [None, *network.case.lanes]
        numbers: dict[object, int] = {}
        rules = [numbers.setdefault(own_rules(lane), len(numbers)) for lane in lanes]
        extra_cost = np.append(0, network.handling_factor[box] - network.handling_factor.min())
        keys = np.column_stack([rules, extra_cost, np.floor(use / USE_STEP)])
        _, firsts, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        closed = [closures(network, lanes[first]) for first in firsts[: None if any(rules) else 1]]
        self.closed_rides, self.closed_transfers = map(np.array, zip(*closed, strict=True))
        # [G, T]
        self.extra_transfer_cost = network.extra_transfer_cost[
            np.append(network.handling_factor.argmin(), box)[firsts]
        ]
        if not self.extra_transfer_cost.any():
            self.extra_transfer_cost = self.extra_transfer_cost[:1]
        self.use = np.full((len(firsts), use.shape[1]), np.inf)
        np.minimum.at(self.use, group, use)
        self.of_lane = group[1:]
        self.extra_use = network.lane_use - self.use[self.of_lane]
        keys = np.append(np.arange(ports), self.of_lane * ports + destination)
        keys, target = np.unique(keys, return_inverse=True)
        self.targets, self.target = Targets(keys % ports, keys // ports), target[ports:]

    def closed_to(self, lane: int) -> tuple[np.ndarray, np.ndarray]:
        row = min(self.of_lane[lane], len(self.closed_rides) - 1)
        return self.closed_rides[row], self.closed_transfers[row]

    def allows(self, lane: int, path: Path) -> bool:
        rides, transfers = self.closed_to(lane)
        return not any(rides[ride] for ride in path) and not any(
            transfers[t] for t in self._network.transfers_of(path)
        )


def closures(network: Network, lane: Lane | None) -> tuple[np.ndarray, np.ndarray]:
    """By ride and by transfer: infinite where this lane's cargo, or any laden box, may not go, and else 0."""
    on_leg = np.array([may_ride(lane, name) for name in network.leg_carrier])
    at_port = np.array([may_change_ship(lane, port) for port in network.case.ports])
    rides = on_leg[network.ride_board] & ~network.ride_is_cabotage
    return np.where(rides, 0.0, np.inf), np.where(
        at_port[network.call_port[network.transfer_board]], 0.0, np.inf
    )
