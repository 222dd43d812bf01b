"""The least that each link can cost and take, while the services' schedules are still open."""

import numpy as np

from jcap_model.network.graph import WEEK, Network


class LinkFloors:
    """`schedules` is an [S, J] mask. With one schedule open for each service, the floors are exact."""

    def __init__(self, network: Network, schedules: np.ndarray) -> None:
        net, sailing = network, schedules & network.schedule_sails
        timetables = sailing.reshape(net.service_count, -1, 7).any(axis=2)
        self.ride_days = np.where(timetables[net.ride_service], net.ride_days, np.inf).min(axis=1)  # [R]
        # A service that cannot sail is closed by its rides, so its waits may be any that are finite.
        own = np.where(sailing.any(axis=1, keepdims=True), sailing, schedules)[net.call_service]

        def possible(weekdays: np.ndarray, is_open: np.ndarray) -> np.ndarray:
            return ((weekdays[:, :, None] == WEEK) & is_open[:, :, None]).any(axis=1)

        self.departs = possible(net.departure_day, own)  # [C, 7]
        arriving, leaving = (
            possible(net.arrival_day, own)[net.transfer_alight],
            self.departs[net.transfer_board],
        )
        self.lags = np.stack(
            [(arriving & np.roll(leaving, -lag, 1)).any(1) for lag in WEEK], axis=1
        )  # [T, 7]
        within = net.arriving_service == net.leaving_service
        alight, board = net.transfer_alight[within], net.transfer_board[within]
        self.lags[within] = possible((net.departure_day[board] - net.arrival_day[alight]) % 7, own[board])
        # [C, 7], by collection day; then [T].
        self.board_cost = np.where(self.departs[:, None, :], net.board_cost, np.inf).min(axis=2)
        self.board_wait = np.where(self.departs[:, None, :], net.board_wait, np.inf).min(axis=2)
        self.transfer_cost = np.where(self.lags, net.transfer_cost, np.inf).min(axis=1)
        self.transfer_wait = np.where(self.lags, net.transfer_wait, np.inf).min(axis=1)
