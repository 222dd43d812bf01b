"""The set-up's subproblem: which options and schedules gain most from what the cargo pays?

    option[s, w]       = Σ λ · room + Σ riders μ · demand − weekly cost − Σ κ · usage
                      + Σ deals most · max(0, gain of a release − λ · its use)
    wait credit     = demand · max(0, u or v − the wait's true cost), or 0 if so long a wait is too late
    alone[s, j]     = Σ wait credits of boardings and of transfers within s + Σ pairs ψ[s, j]
    paired[p, i, j] = Σ wait credits of transfers between the pair − ψ[first, i] − ψ[second, j]
    value           = Σ services max (option + alone) + Σ pairs max paired + Σ κ · limit − overhead

A service's option and schedule must share a timetable. A pair need not agree with its services, which can
only overstate the value; ψ cancels for any real set-up, and makes the overstatement small.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jcap_model.network.graph import SHIFT, WEEK
from jcap_model.solver.bound.incidence import Incidence
from jcap_model.solver.bound.multipliers import MultiplierIndex, Multipliers
from jcap_model.solver.bound.region import Region
from jcap_model.solver.bound.smoothing import UNREACHABLE, logistic, softmax
from jcap_model.solver.routing.shortest_paths import Onward, least_by

# A service's temperature, for each TEU that depends on its choice, beside that of the cargo.
CHOICE_SOFTNESS = 0.15
# A product with this gives the running totals of short rows far quicker than cumsum does.
_UP_TO = np.triu(np.ones((8, 8)))


class Marginals(NamedTuple):
    """The share that the smoothed relaxation gives to each weekday [S, 7] and each option [S, W]."""

    days: np.ndarray
    options: np.ndarray


class WaitCredits:
    """For boardings or for transfers. The arrays are by link and by the seven outcomes of its wait.

    `wait` is what the days `ashore` add to a transit time: just as many, or the same for every outcome.
    A payer's *cell* is 8 × its link + how many of the shortest outcomes are in time and earn a credit.
    """

    def __init__(self, cost: np.ndarray, ashore: np.ndarray, wait: np.ndarray, storage_cost: float) -> None:
        self._cost, self._dearest, self._shortest = cost, cost.max(axis=1), wait.min(axis=1)
        self._cell = np.arange(len(cost))[:, None] * 8 + 1 + ashore - ashore.min(axis=1)[:, None]
        self._storage_cost, self._is_flat = storage_cost, not np.ptp(wait, axis=1).any()

    def set_payers(self, link: np.ndarray, volume: np.ndarray, longest_wait: np.ndarray | float) -> None:
        in_time = 1 + longest_wait - self._shortest[link]
        self._in_time = np.clip(7.0 * (in_time >= 1) if self._is_flat else in_time, 0, 7)
        self._first_cell, self._volume, self._dearest_paid = link * 8, volume, self._dearest[link]

    def cells(self, price: np.ndarray) -> np.ndarray:
        if not self._storage_cost:
            return self._first_cell + self._in_time.astype(int)
        cheap = price - self._dearest_paid
        cheap /= self._storage_cost
        cheap += 7
        np.minimum(cheap, self._in_time, out=cheap)
        return self._first_cell + np.maximum(cheap, 0, out=cheap).astype(int)

    def credits(self, cells: np.ndarray, price: np.ndarray) -> np.ndarray:
        """Flat, by link and outcome."""

        def at_least(weights: np.ndarray) -> np.ndarray:
            by_wait = np.bincount(cells, weights, len(self._cost) * 8).reshape(-1, 8)
            return (by_wait @ _UP_TO.T).take(self._cell)

        return (at_least(self._volume * price) - self._cost * at_least(self._volume)).ravel()

    def served(self, cells: np.ndarray, outcome_chance: np.ndarray) -> np.ndarray:
        """By payer, its volume × the chance of an outcome that earns a credit."""
        by_wait = np.zeros(len(self._cost) * 8)
        by_wait[self._cell.ravel()] = outcome_chance
        return self._volume * (by_wait.reshape(-1, 8) @ _UP_TO).take(cells)


class _Credits(NamedTuple):
    """The terms above, as [S, K, W], [S, K, 7] and [P, J × J]; far below zero where closed."""

    option: np.ndarray
    alone: np.ndarray
    paired: np.ndarray
    board_cells: np.ndarray
    transfer_cells: np.ndarray


class SetupSubproblem:
    def __init__(self, index: MultiplierIndex) -> None:
        net = self.network = index.network
        self.index = index
        storage_cost, count = net.storage_cost, net.timetable_count
        cost, ashore, wait = (
            own.reshape(-1, 7) for own in (net.board_cost, net.board_days_ashore, net.board_wait)
        )
        self._boardings = WaitCredits(cost, ashore, wait, storage_cost)
        self._transfers = WaitCredits(
            net.transfer_cost, net.transfer_days_ashore, net.transfer_wait, storage_cost
        )
        # A transfer whose wait can cost nothing needs no pair: all its outcomes are alike.
        matters = (np.ptp(net.transfer_cost, axis=1) > 0) | (
            index.cargo.timed & (np.ptp(net.transfer_wait, axis=1) > 0)
        )
        self._between = between = (net.arriving_service != net.leaving_service) & matters
        ends = np.stack([net.arriving_service, net.leaving_service])[:, between]
        self.pairs, pair_of = np.unique(np.sort(ends, axis=0), axis=1, return_inverse=True)
        self._pair_of = pair_of.ravel()

        # Three 0-1 matrices say which outcome of each link comes with each choice that sails.
        sails, schedule = net.schedule_sails, np.arange(net.schedule_sails.size).reshape(-1, 7 * count)
        call, transfer = np.repeat(net.calls, 7), np.flatnonzero(~between)
        boarding = np.arange(len(call))[:, None] * 7 + net.departure_day[call]
        service = net.call_service[call]
        self._boarding_outcomes = _links(schedule[service], boarding, sails[service], sails.size, len(call))
        lag = net.departure_day[net.transfer_board[transfer]] - net.arrival_day[net.transfer_alight[transfer]]
        service, outcome = net.leaving_service[transfer], transfer[:, None] * 7 + lag % 7
        self._own_outcomes = _links(schedule[service], outcome, sails[service], sails.size, len(between))
        # A pair's choice is two timetables and the shift from the first's weekday to the second's.
        transfer, swapped = np.flatnonzero(between), (ends[0] > ends[1])[:, None, None, None]
        own, other, shift = np.ix_(np.arange(count), np.arange(count), WEEK)
        choice = np.where(swapped, (other * count + own) * 7 + -shift % 7, (own * count + other) * 7 + shift)
        lag = net.departure_day[net.transfer_board[transfer]][:, 7 * other + shift]
        lag = lag - net.arrival_day[net.transfer_alight[transfer]][:, 7 * own]
        runs = sails.reshape(-1, count, 7).max(axis=2)
        self._pair_outcomes = _links(
            self._pair_of[:, None, None, None] * count**2 * 7 + choice,
            transfer[:, None, None, None] * 7 + lag % 7,
            runs[ends[0]][:, own] & runs[ends[1]][:, other],
            self.pairs.shape[1] * count**2 * 7,
            len(between),
        )
        first, second = np.ix_(np.arange(7 * count), np.arange(7 * count))
        self._pair_choice = ((first // 7 * count + second // 7) * 7 + SHIFT[first % 7, second % 7]).ravel()
        self._sum_by_choice = Incidence(
            np.arange(49 * count**2), self._pair_choice, (49 * count**2, 7 * count**2)
        )

    def restrict(self, region: Region, soonest: Onward | None) -> None:
        """Call again whenever the index has grown."""
        index = self.index
        self._region = region
        self._rider_volume = index.lane_volume[index.riders.lane]
        self._rider_service = self.network.call_service[index.riders.link]
        boarding, changing = (np.inf, np.inf) if soonest is None else _longest_waits(index, soonest)
        self._boardings.set_payers(index.start_link, index.start_volume, boarding)
        transferrers = index.transferrers
        self._transfers.set_payers(transferrers.link, index.lane_volume[transferrers.lane], changing)

    def weigh(self, demand: Multipliers) -> None:
        """Note how many TEU depend on each choice, which sets its temperature."""
        net, index = self.network, self.index
        largest, count = np.maximum(1, net.largest_ship), net.service_count
        transferring = np.bincount(index.transferrers.link, demand.transfer, len(net.transfers))
        self.pair_teu = 0.005 * largest[self.pairs].min(axis=0, initial=np.inf)
        self.pair_teu += np.bincount(self._pair_of, transferring[self._between], self.pairs.shape[1])
        self.day_teu = 0.02 * largest + np.bincount(net.call_service[index.start_call], demand.board, count)
        self.day_teu += np.bincount(self.pairs.ravel(), np.tile(self.pair_teu, 2), count)
        self.option_teu = largest * np.diff(net.first_call)

    def _credits(self, prices: Multipliers) -> _Credits:
        net, index, region = self.network, self.index, self._region
        board_cells = self._boardings.cells(prices.board)
        transfer_cells = self._transfers.cells(prices.transfer)
        by_boarding = self._boardings.credits(board_cells, prices.board)
        by_transfer = self._transfers.credits(transfer_cells, prices.transfer)

        alone = self._boarding_outcomes @ by_boarding + self._own_outcomes @ by_transfer
        alone = alone.reshape(region.schedules.shape) - UNREACHABLE * ~region.schedules
        np.add.at(alone, self.pairs, prices.pair)
        first, second = np.where(region.schedules[self.pairs], prices.pair, np.inf)
        paired = (self._pair_outcomes @ by_transfer).reshape(-1, 7 * net.timetable_count**2)
        paired = paired[:, self._pair_choice]
        paired -= (first[:, :, None] + second[:, None, :]).reshape(paired.shape)

        by_class = np.add.reduceat((prices.room * index.class_room).sum(axis=1), net.first_call[:-1], axis=1)
        by_class += [
            np.bincount(self._rider_service, mu * self._rider_volume, len(alone)) for mu in prices.ride
        ]
        if len(net.releases):
            np.add.at(by_class.T, net.releases.service, net.releases.earnings(prices.room).T)
        option = index.by_option(by_class) - net.weekly_cost - net.quota_usage @ prices.quota
        option = np.where(region.options[:, None, :] & net.runs_timetable, option[:, None, :], -UNREACHABLE)
        return _Credits(option, alone.reshape(net.day_allowed.shape), paired, board_cells, transfer_cells)

    def value(self, prices: Multipliers) -> float:
        net, (option, alone, paired, *_) = self.network, self._credits(prices)
        by_service = (option.max(axis=2) + alone.max(axis=2)).max(axis=1)
        return (
            float(by_service.sum() + paired.max(axis=1).sum() + prices.quota @ net.quota_limit) - net.overhead
        )

    def supply(self, prices: Multipliers, temperature: float) -> tuple[Multipliers, Marginals]:
        """∂value/∂m with each max smoothed: the volumes that the set-up would serve at these prices."""
        net, index, credit = self.network, self.index, self._credits(prices)
        by_day, by_option, by_pair = (
            CHOICE_SOFTNESS * temperature * teu[:, None]
            for teu in (self.day_teu, self.option_teu, self.pair_teu)
        )
        timetable = softmax(credit.option.max(axis=2) + credit.alone.max(axis=2), by_option, axis=1)[
            :, :, None
        ]
        options = (timetable * softmax(credit.option, by_option[:, None], axis=2)).sum(axis=1)
        by_timetable = timetable * softmax(credit.alone, by_day[:, None], axis=2)
        schedules, pairs = by_timetable.reshape(len(options), -1), softmax(credit.paired, by_pair, axis=1)

        boardings = schedules.ravel() @ self._boarding_outcomes
        transfers = schedules.ravel() @ self._own_outcomes
        transfers += (pairs @ self._sum_by_choice).ravel() @ self._pair_outcomes
        classes, both = index.by_class(options), pairs.reshape(-1, schedules.shape[1], schedules.shape[1])
        room, releases = classes[:, None, net.call_service] * index.class_room, net.releases
        if len(releases):
            released = releases.most * logistic(releases.margin(prices.room) / temperature)
            room -= releases.used(classes[:, releases.service] * released)
        supply = Multipliers(
            room=room,
            ride=classes.take(self._rider_service, axis=1) * self._rider_volume,
            board=self._boardings.served(credit.board_cells, boardings),
            transfer=self._transfers.served(credit.transfer_cells, transfers),
            box=np.zeros(prices.box.shape),
            quota=net.quota_limit - np.einsum("sw,swq->q", options, net.quota_usage),
            pair=schedules[self.pairs] - np.array([both.sum(axis=2), both.sum(axis=1)]),
        )
        return supply, Marginals(by_timetable.sum(axis=1), options)


def _links(choice: np.ndarray, outcome: np.ndarray, sails: np.ndarray, choices: int, links: int) -> Incidence:
    choice, outcome, sails = np.broadcast_arrays(choice, outcome, sails)
    return Incidence(choice[sails], outcome[sails], (choices, 7 * links))


def _longest_waits(index: MultiplierIndex, soonest: Onward) -> tuple[np.ndarray, np.ndarray]:
    """The longest wait that could leave each start and each transferrer in time."""
    cargo, net = index.cargo, index.network
    lane = cargo.lane[index.start_batch]
    to_go = soonest.boarded(cargo.max_rides[lane], index.start_call, cargo.groups.target[lane])
    at_boarding = cargo.max_days[lane] - to_go

    # By port and origin, the soonest that a box can leave the port; then by call, that it can alight.
    first_wait = min(1, net.board_wait.min())
    leaves = first_wait + soonest.from_ports(cargo.most_rides).T[: net.port_count]
    leaves += least_by(net.call_port[net.transfer_alight], soonest.transfer[0], net.port_count)[:, None]
    np.fill_diagonal(leaves, first_wait)
    alights = np.full((net.call_count, net.port_count), np.inf)
    np.minimum.at(alights, net.ride_alight, leaves[net.call_port[net.ride_board]] + soonest.ride[0, :, None])
    lane, transfer = index.transferrers.lane, index.transferrers.link
    to_go = soonest.boarded(
        cargo.max_rides[lane] - 1, net.transfer_board[transfer], cargo.groups.target[lane]
    )
    so_far = alights[net.transfer_alight[transfer], cargo.origin[lane]]
    return at_boarding, cargo.max_days[lane] - so_far - to_go
