"""Generated paths as columns of the routing problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.graph import Path
from jcap_model.solver.routing.link_costs import LinkCosts
from jcap_model.solver.routing.shortest_paths import as_rows, stack_paths, total_along, transfers_between

EMPTY = -1
"""In place of a batch, an empty has this less the number of its box type."""


@dataclass(frozen=True)
class Columns:
    """Each is a batch, or an empty, on a path.

    Every laden box is credited with the spot rate. `base_revenue` and `shortfall_gain` correct that
    for contract boxes, which saves a column for each batch's spot volume.
    """

    cargo: Cargo
    batch: np.ndarray
    rides: np.ndarray

    def __len__(self) -> int:
        return len(self.batch)

    def __add__(self, other: Columns) -> Columns:
        batch = np.concatenate([self.batch, other.batch])
        return Columns(self.cargo, batch, stack_paths([self.rides, other.rides]))

    def __getitem__(self, chosen: np.ndarray) -> Columns:
        return Columns(self.cargo, self.batch[chosen], self.rides[chosen])

    @classmethod
    def of_paths(cls, cargo: Cargo, flows: Sequence[tuple[int, Path, *tuple[int, ...]]]) -> Columns:
        """From tuples that begin with a batch and a path."""
        return cls(cargo, np.array([flow[0] for flow in flows], int), as_rows([flow[1] for flow in flows]))

    @cached_property
    def is_laden(self) -> np.ndarray:
        return self.batch > EMPTY

    @cached_property
    def box(self) -> np.ndarray:
        return np.where(self.is_laden, self.of_batch(self.cargo.box[self.cargo.lane]), EMPTY - self.batch)

    @cached_property
    def use(self) -> np.ndarray:
        """[columns, L]: what one TEU uses of each limit."""
        net = self.cargo.network
        return np.vstack([net.lane_use[self.cargo.lane], net.empty_use[::-1]])[self.batch]

    @cached_property
    def transfers(self) -> np.ndarray:
        return transfers_between(self.cargo.network, self.rides)

    @cached_property
    def first_call(self) -> np.ndarray:
        return self.cargo.network.ride_board[self.rides[:, 0]]

    @cached_property
    def ends(self) -> tuple[np.ndarray, np.ndarray]:
        net = self.cargo.network
        last = self.rides[np.arange(len(self)), (self.rides >= 0).sum(axis=1) - 1]
        return net.call_port[self.first_call], net.call_port[net.ride_alight[last]]

    def of_batch(self, values: np.ndarray, if_empty: float = 0) -> np.ndarray:
        return np.append(values, if_empty)[np.maximum(EMPTY, self.batch)]

    def by_batch(self, teu: np.ndarray) -> np.ndarray:
        """The laden TEU, added up."""
        return np.bincount(self.batch[self.is_laden], teu[self.is_laden], self.cargo.batch_count)

    def room_cost(self, prices: np.ndarray) -> np.ndarray:
        """What one TEU pays for its room, at prices by limit and leg."""
        slots, *further = (total_along(self.rides, own) for own in self.cargo.network.along_rides(prices))
        return slots + sum(self.use[:, limit] * cost for limit, cost in enumerate(further, 1))

    def used(self, teu: np.ndarray) -> np.ndarray:
        """By limit and leg, the room that so many TEU use."""
        return (self.use.T * teu) @ self.legs()

    def _along_transfers(self, by_box_type: np.ndarray) -> np.ndarray:
        return np.pad(by_box_type, ((0, 0), (0, 1)))[self.box[:, None], self.transfers].sum(axis=1)

    @cached_property
    def extra_transfer_cost(self) -> np.ndarray:
        """What a laden TEU of its box type pays beyond the transfers' own costs."""
        extra = self.cargo.network.extra_transfer_cost
        return self._along_transfers(extra) if extra.any() else np.zeros(len(self))

    def lease_cost(self, teu: np.ndarray) -> float:
        """For the boxes that ports lack with these flows."""
        net, (origin, destination) = self.cargo.network, self.ends
        lack, is_leased = np.zeros(net.empty_handling.shape), net.lease_cost < np.inf
        np.add.at(lack, (self.box, origin), teu)
        np.add.at(lack, (self.box, destination), -teu)
        return float(net.lease_cost[is_leased] @ np.maximum(0, lack[is_leased]).sum(axis=1))

    def empty_handling(self) -> np.ndarray:
        """What an empty pays beside the legs' costs."""
        net, (origin, destination) = self.cargo.network, self.ends
        lifts = net.empty_handling[self.box, origin] + net.empty_handling[self.box, destination]
        lifts += self._along_transfers(net.empty_transfer_cost)
        return lifts + total_along(self.rides, net.empty_surcharge)

    def gains(self, links: LinkCosts) -> np.ndarray:
        cargo, net = self.cargo, self.cargo.network
        laden = (
            self.of_batch(cargo.spot_rate - cargo.handling[cargo.lane])
            - links.board_cost[self.first_call, self.of_batch(cargo.day)]
            - total_along(self.transfers, links.transfer_cost)
            - self.extra_transfer_cost
        )
        sailing = total_along(self.rides, net.ride_legs @ links.leg_cost)
        return np.where(self.is_laden, laden, -self.empty_handling()) - sailing

    def transit_days(self, links: LinkCosts) -> np.ndarray:
        days = total_along(self.rides, links.ride_days) + total_along(self.transfers, links.transfer_wait)
        return days + links.board_wait[self.first_call, self.of_batch(self.cargo.day)]

    def most_teu(self, links: LinkCosts) -> np.ndarray:
        """Zero for a path that is too slow; else a bound that never binds, but speeds the dual simplex."""
        cargo = self.cargo
        in_time = self.transit_days(links) <= self.of_batch(cargo.max_days[cargo.lane], NO_TRANSIT_LIMIT)
        return in_time * (self.of_batch(cargo.volume, cargo.volume.sum()) + 2)

    def legs(self) -> sparse.csr_array:
        """By column and leg, how often the path sails it."""
        net = self.cargo.network
        column, position = np.nonzero(self.rides >= 0)
        shape = len(self), len(net.ride_board)
        return (
            sparse.csr_array((np.ones(len(column)), (column, self.rides[column, position])), shape)
            @ net.ride_legs
        )


def shortfall_gain(cargo: Cargo) -> np.ndarray:
    return cargo.spot_rate - cargo.shortfall_loss


def base_revenue(cargo: Cargo) -> float:
    return cargo.contract_revenue - float(cargo.contract @ cargo.spot_rate)
