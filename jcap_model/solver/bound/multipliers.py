"""The Lagrange multipliers, and what each of them is indexed by."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jcap_model.network.cargo import Cargo
from jcap_model.solver.routing.pricing import calls_of_ports


class Multipliers(NamedTuple):
    """Money per TEU, except κ and ψ. The same shapes also hold the volumes that the multipliers price.

    room      λ ≥ 0  [H, L, C]   room on a leg, on top of the sailing cost
    ride      μ ≥ 0  [H, riders] a lane's boarding of a call, on top of the room
    board     u      [starts]    in place of storage at the origin; at least its floor
    transfer  v      [transferrers]  in place of a transfer's handling and storage; likewise
    box       π      [E, ports]  one more box at the port; from 0 to its lease, if it has one
    quota     κ ≥ 0  [Q]         one unit of a quota, such as the rent of a ship; at most its price
    pair      ψ      [2, P, J]   what one of P pairs of services passes to either, for a schedule
    """

    room: np.ndarray
    ride: np.ndarray
    board: np.ndarray
    transfer: np.ndarray
    box: np.ndarray
    quota: np.ndarray
    pair: np.ndarray


class Register:
    """Numbers (lane, link) pairs as they appear. A number never changes, so its multiplier stays."""

    def __init__(self, link_count: int) -> None:
        self._link_count = link_count
        self.lane = self.link = self._keys = np.zeros(0, int)
        self._index()

    def __len__(self) -> int:
        return len(self._keys)

    def enter(self, lane: np.ndarray, link: np.ndarray) -> np.ndarray:
        numbers = self.find(lane, link)
        if not (new := numbers < 0).any():
            return numbers
        self._keys = np.append(self._keys, np.unique(lane[new] * self._link_count + link[new]))
        self.lane, self.link = np.divmod(self._keys, self._link_count)
        self._index()
        numbers[new] = self.find(lane[new], link[new])
        return numbers

    def find(self, lane: np.ndarray, link: np.ndarray) -> np.ndarray:
        """-1 for a pair that has no number."""
        keys = lane * self._link_count + link
        position = np.searchsorted(self._sorted, keys)
        return np.where(self._sorted[position] == keys, self._order[position], -1)

    def _index(self) -> None:
        order = np.argsort(self._keys, kind="stable")
        self._sorted, self._order = np.append(self._keys[order], np.iinfo(int).max), np.append(order, -1)


class MultiplierIndex:
    """Options of a service with the same room and leg costs share one of its H *classes*.

    A *start* is a batch at a call of its origin. A *head* is a lane at such a call: all its days share
    the paths from there. *Riders* are (lane, boarding call) and *transferrers* (lane, transfer); both
    grow as paths are found, and one that is not listed has its multiplier at the floor.
    """

    def __init__(self, cargo: Cargo) -> None:
        net = self.network = cargo.network
        self.cargo = cargo
        self.lane_volume = np.bincount(cargo.lane, cargo.volume, cargo.lane_count)
        self.start_batch, self.start_call = calls_of_ports(net, cargo.origin[cargo.lane])
        self.start_link = self.start_call * 7 + cargo.day[self.start_batch]
        self.start_volume = cargo.volume[self.start_batch]
        self.heads = Register(net.call_count)
        self.start_head = self.heads.enter(cargo.lane[self.start_batch], self.start_call)
        self.riders = Register(net.call_count)
        self.transferrers = Register(len(net.transfers))

        classes = np.arange(net.option_class.max() + 1)
        self._in_class = (net.option_class == classes[:, None, None]) & net.option_sails  # [H, S, W]
        # [H, L, C] and [H, C]
        self.class_room = (self._in_class[:, None, net.call_service] * net.room).max(axis=3)
        self.class_leg_cost = (self._in_class[:, net.call_service] * net.leg_cost).max(axis=2)

    def by_class(self, table: np.ndarray) -> np.ndarray:
        """From [S, W] to [H, S], by adding up the options that sail."""
        return (self._in_class * table).sum(axis=2)

    def by_option(self, table: np.ndarray) -> np.ndarray:
        """From [H, S] to [S, W], with 0 for not sailing."""
        return (self._in_class * table[:, :, None]).sum(axis=0)
