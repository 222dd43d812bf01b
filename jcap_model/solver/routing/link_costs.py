"""What each link costs under one set-up, and the prices that a routing adds to that."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jcap_model.network.graph import Network, Setup


class Duals(NamedTuple):
    """The value of more room, by limit and leg, and of one more box, by box type and port."""

    room: np.ndarray
    box: np.ndarray

    @classmethod
    def zero(cls, net: Network) -> Duals:
        return cls(np.zeros(net.room.shape[:2]), np.zeros((len(net.box_types), net.port_count)))

    def after_rise(self, leg_cost: np.ndarray) -> Duals:
        """Slots make up for a rise in the legs' own costs as far as they can, so a TEU pays the same."""
        return self._replace(room=np.vstack([np.maximum(0, self.room[0] - leg_cost), self.room[1:]]))


class LinkCosts(NamedTuple):
    """`room` is by limit and leg, and `sails` by service. Boardings are by call and collection day.

    A ride on a service that does not sail takes for ever.
    """

    room: np.ndarray
    sails: np.ndarray
    weekly_cost: float
    leg_cost: np.ndarray
    ride_days: np.ndarray
    board_cost: np.ndarray
    board_wait: np.ndarray
    transfer_cost: np.ndarray
    transfer_wait: np.ndarray

    @property
    def slots(self) -> np.ndarray:
        return self.room[0]

    def ride_cost(self, network: Network, room_cost: np.ndarray | float = 0.0) -> np.ndarray:
        """`room_cost` is what a TEU pays for its room on each leg. It may have a row for a kind of TEU."""
        return np.where(self.ride_days < np.inf, network.along_rides(self.leg_cost + room_cost), np.inf)

    def value_at(self, network: Network, duals: Duals) -> float:
        """What the set-up would earn by selling all its room at these prices, or in its deals."""
        releases = network.releases
        deals = releases.earnings(duals.room) @ self.sails[releases.service] if len(releases) else 0
        return float(np.vdot(duals.room, self.room) + deals) - self.weekly_cost


def link_costs(net: Network, setup: Setup) -> LinkCosts:
    options, schedules = np.array(setup.options), net.schedules(setup)
    option, departs = options[net.call_service], net.departure_day[net.calls, schedules[net.call_service]]
    transfers = net.transfers, net.lags(schedules)
    return LinkCosts(
        net.room[:, net.calls, option],
        net.option_sails[net.services, options],
        float(net.fixed_cost(options)),
        net.leg_cost[net.calls, option],
        net.ride_days[np.arange(len(net.ride_days)), (schedules // 7)[net.ride_service]],
        net.board_cost[net.calls, :, departs],
        net.board_wait[net.calls, :, departs],
        net.transfer_cost[transfers],
        net.transfer_wait[transfers],
    )
