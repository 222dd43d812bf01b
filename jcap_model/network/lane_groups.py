"""Lanes whose cargo uses about the same room share one shortest-path pass to each destination."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jcap_model.network.graph import Network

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

    Group 0 uses no more than any other, and its targets are all the ports, by their own numbers.
    """

    def __init__(self, network: Network, destination: np.ndarray) -> None:
        use, ports = np.vstack([network.lane_use.min(axis=0), network.lane_use]), network.port_count
        distinct, group = np.unique(np.floor(use / USE_STEP), axis=0, return_inverse=True)
        self.use = np.full(distinct.shape, np.inf)
        np.minimum.at(self.use, group, use)
        self.of_lane = group[1:]
        self.extra_use = network.lane_use - self.use[self.of_lane]
        keys = np.append(np.arange(ports), self.of_lane * ports + destination)
        keys, target = np.unique(keys, return_inverse=True)
        self.targets, self.target = Targets(keys % ports, keys // ports), target[ports:]
