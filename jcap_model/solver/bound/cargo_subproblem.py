"""The cargo's subproblem: at the multipliers' prices, with no limit on room, what can the cargo earn?

    ride(l, r)  = min over classes h of  Σ legs of r (sailing[h, leg] + use[l] · λ[h, leg])
                  + μ[h, l, boarding call]
    cost(b)     = handling + π[origin] − π[destination]
                  + min over paths that could be in time of  u[b, first call] + Σ ride(l, r) + Σ v[l, t]
    value       = Σ batches b of lane l:  spot · max(0, spot rate − cost(b))
                                          + contract · (contract rate − min(cost(b), shortfall loss))

A lane with several price levels takes the one at which its batches add up to most, and a tender counts
only if its batches add up to a gain. Empties add nothing, because
π is first lowered until no move of one pays.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jcap_model.network.graph import Path
from jcap_model.network.price_levels import PriceLevels
from jcap_model.solver.bound.incidence import Incidence
from jcap_model.solver.bound.multipliers import MultiplierIndex, Multipliers, Register
from jcap_model.solver.bound.region import Region
from jcap_model.solver.bound.smoothing import UNREACHABLE, logistic, soft_min, soft_min_by
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.pricing import EmptyPricer
from jcap_model.solver.routing.shortest_paths import (
    TIE,
    Onward,
    PathFinder,
    Queries,
    Starts,
    as_paths,
    least_by,
    stack_paths,
    total_along,
    transfers_between,
)


class RideCosts(NamedTuple):
    """Σ over each ride's legs: of the sailing cost and a slot's λ, [H, R]; and of each further λ, [H, R]."""

    with_slot: np.ndarray
    further: list[np.ndarray]

    def of(self, use: np.ndarray, ride: np.ndarray) -> np.ndarray:
        """[H, n], for n pairs of a TEU's use and a ride."""
        cost = self.with_slot.take(ride, axis=1)
        for limit, price in enumerate(self.further, 1):
            cost += use[:, limit] * price.take(ride, axis=1)
        return cost

    def of_all_rides(self, use: np.ndarray) -> np.ndarray:
        """[H, n, R], for n kinds of TEU."""
        cost = self.with_slot[:, None].repeat(len(use), axis=1)
        for limit, price in enumerate(self.further, 1):
            cost += use[:, limit, None] * price[:, None]
        return cost


class CargoSubproblem:
    """Holds the paths met so far. `demand` uses only those; `value` searches all."""

    def __init__(self, index: MultiplierIndex, known: Columns) -> None:
        self.index, self.cargo, self.network = index, index.cargo, index.network
        laden = known[known.is_laden]
        heads = index.heads.find(self.cargo.lane[laden.batch], laden.first_call)
        distinct = np.unique(np.column_stack([heads, laden.rides]), axis=0)
        self._head, self._rides = distinct[:, 0], distinct[:, 1:]
        self._empty_paths: dict[tuple[int, Path], None] = {}
        self._learn_empties(known[~known.is_laden])
        legs = self.network.ride_legs.tocoo()
        self._ride_legs = Incidence(legs.row, legs.col, legs.shape)
        self._lane_rides = Register(len(self.network.ride_board))
        self._region = Region(self.network)
        self.restrict(self._region)

    def _learn_empties(self, moves: Columns) -> None:
        self._empty_paths |= dict.fromkeys(zip(moves.batch.tolist(), as_paths(moves.rides), strict=True))

    def restrict(self, region: Region) -> None:
        net, index = self.network, self.index
        self._region = region
        self._closed = UNREACHABLE * (index.by_class(region.options) == 0)[:, net.ride_service]
        waits = region.floors.board_wait.ravel()[index.start_link]
        self._head_wait = least_by(index.start_head, waits, len(index.heads))
        self.soonest = (
            Onward.for_lanes(self.cargo, region.floors.ride_days, region.floors.transfer_wait)
            if self.cargo.timed
            else None
        )
        self._index_paths()

    def _index_paths(self) -> None:
        net, index = self.network, self.index
        lane, transfers = index.heads.lane[self._head], transfers_between(net, self._rides)

        def incidence(links: np.ndarray, register: Register) -> Incidence:
            path, position = np.nonzero(links >= 0)
            numbers = register.enter(lane[path], links[path, position])
            return Incidence(path, numbers, (len(links), len(register)))

        self._path_rides = incidence(self._rides, self._lane_rides)
        self._path_transfers = incidence(transfers, index.transferrers)
        self._rider = index.riders.enter(self._lane_rides.lane, net.ride_board[self._lane_rides.link])
        days = self._head_wait[self._head] + total_along(self._rides, self._region.floors.ride_days)
        days += total_along(transfers, self._region.floors.transfer_wait)
        extra = np.pad(net.extra_transfer_cost, ((0, 0), (0, 1)))[self.cargo.box[lane, None], transfers]
        self._own_cost = extra.sum(axis=1) + UNREACHABLE * (days > self.cargo.max_days[lane])

        empties, rides = Columns.of_paths(self.cargo, [*self._empty_paths]), len(net.ride_board)
        move, position = np.nonzero(empties.rides >= 0)
        keys, key = np.unique(empties.box[move] * rides + empties.rides[move, position], return_inverse=True)
        self._empty_rides = Incidence(move, key, (len(empties), len(keys)))
        # The rides in use: first those of each lane, and then those of each type of empty box.
        self._ride = np.append(self._lane_rides.link, keys % rides)
        self._ride_use = np.vstack([net.lane_use[self._lane_rides.lane], net.empty_use[keys // rides]])
        self._empty_room = 2 * net.usual_slots[empties.first_call]
        self._empty_handling = empties.empty_handling()
        # By move, its ends among the box values.
        self._empty_ends = [empties.box * net.port_count + port for port in empties.ends]

    def _ride_costs(self, prices: Multipliers) -> tuple[RideCosts, np.ndarray]:
        """Those of all rides; and [H, rides in use], with the lanes' μ added."""
        net, (slot, *further) = self.network, prices.room.swapaxes(0, 1)
        with_slot = net.along_rides(self.index.class_leg_cost + slot) + self._closed
        shared = RideCosts(with_slot, [*map(net.along_rides, further)])
        own = shared.of(self._ride_use, self._ride)
        own[:, : len(self._rider)] += prices.ride.take(self._rider, axis=1)
        return shared, own

    def _path_costs(self, ride_cost: np.ndarray, prices: Multipliers) -> np.ndarray:
        riding = self._path_rides @ ride_cost[: len(self._rider)]
        return riding + self._path_transfers @ prices.transfer + self._own_cost

    def demand(self, prices: Multipliers, temperature: float) -> Multipliers:
        """The TEU that pay each multiplier, if cargo spreads over its paths by softmax: −∂/∂m, smoothed."""
        cargo, net, index = self.cargo, self.network, self.index
        ride_cost, class_share = soft_min(self._ride_costs(prices)[1], 2 * temperature)
        head_cost, path_share = soft_min_by(
            self._head, self._path_costs(ride_cost, prices), len(index.heads), temperature
        )
        start_cost = head_cost[index.start_head] + prices.board
        cost, start_share = soft_min_by(index.start_batch, start_cost, cargo.batch_count, temperature)
        cost += cargo.terminal_cost(prices.box)

        teu = cargo.spot * logistic((cargo.spot_rate - cost) / temperature)
        teu += cargo.contract * logistic((cargo.shortfall_loss - cost) / temperature)
        if cargo.price_levels:
            teu += _repriced_demand(cargo.price_levels, cost, temperature)
        if (tenders := cargo.tenders).count:
            margin = cargo.tender_earnings(cost) / np.maximum(1, tenders.total(cargo.volume))
            teu *= tenders.spread(logistic(margin / temperature), 1)
        start_teu = teu[index.start_batch] * start_share
        path_teu = np.bincount(index.start_head, start_teu, len(head_cost))[self._head] * path_share
        (origin, destination), laden, values = self._empty_ends, len(self._rider), prices.box.ravel()
        gain = values[destination] - values[origin] - self._empty_handling
        gain -= self._empty_rides @ ride_cost[laden:]
        # The offset keeps moves just short of paying, so that the box values need little repair.
        empties = self._empty_room * logistic(gain / temperature - 3)
        riding = class_share
        riding *= np.concatenate([path_teu @ self._path_rides, empties @ self._empty_rides])
        room = np.empty(prices.room.shape)
        for limit, use in enumerate(self._ride_use.T):
            used = riding * use if limit else riding  # A TEU uses one slot.
            room[:, limit] = _sums(self._ride, used, len(net.ride_board)) @ self._ride_legs
        lane_teu, first = np.bincount(cargo.lane, teu, cargo.lane_count), cargo.box * net.port_count
        exports, imports = (
            np.bincount(first + port, lane_teu, len(values)) + np.bincount(end, empties, len(values))
            for port, end in ((cargo.origin, origin), (cargo.destination, destination))
        )
        return Multipliers(
            room=room,
            ride=_sums(self._rider, riding[:, :laden], len(index.riders)),
            board=start_teu,
            transfer=path_teu @ self._path_transfers,
            box=(exports - imports).reshape(prices.box.shape) * net.case.settings.balance_empties,
            quota=np.zeros(prices.quota.shape),
            pair=np.zeros(prices.pair.shape),
        )

    def value(self, prices: Multipliers, margin: float) -> float:
        """The subproblem's exact value, over all paths. It keeps new ones within `margin` of paying."""
        cargo, index = self.cargo, self.index
        shared, own = self._ride_costs(prices)
        terminal = cargo.terminal_cost(self._box_values_without_arbitrage(prices.box, shared, margin))
        head_cost = least_by(self._head, self._path_costs(own.min(axis=0), prices), len(index.heads))

        def batch_cost() -> np.ndarray:
            return least_by(index.start_batch, head_cost[index.start_head] + prices.board, cargo.batch_count)

        # A head matters only below the cost at which one of its batches would switch to it.
        room = np.minimum(cargo.worth - terminal, batch_cost())[index.start_batch] - prices.board
        cutoff = np.minimum(head_cost - TIE, margin - least_by(index.start_head, -room, len(head_cost)))
        lane, heads = index.heads.lane, np.arange(len(head_cost))
        found = self._finder(prices, shared).cheapest(
            Queries.for_lanes(cargo, lane, cutoff),
            Starts(heads, index.heads.link, np.zeros(len(heads)), self._head_wait),
        )
        head_cost[found.query] = found.cost
        self._head, self._rides = np.append(self._head, found.query), stack_paths([self._rides, found.rides])
        self._index_paths()
        return cargo.earnings(batch_cost() + terminal)

    def _finder(self, prices: Multipliers, shared: RideCosts) -> PathFinder:
        """A lane with no multiplier of its own on a link pays the least that the link can cost."""
        net, index, least_transfer = self.network, self.index, self._region.floors.transfer_cost
        groups, lane = self.cargo.groups, index.heads.lane
        least_ride = shared.of_all_rides(groups.use).min(axis=0)
        ride_prices = np.pad(prices.ride, ((0, 0), (0, 1)))
        transfer_prices = np.append(prices.transfer - least_transfer[index.transferrers.link], 0)

        def on_ride(head: np.ndarray, ride: np.ndarray) -> np.ndarray:
            own = ride_prices.take(index.riders.find(lane[head], net.ride_board[ride]), axis=1)
            own += shared.of(net.lane_use[lane[head]], ride)
            return own.min(axis=0) - least_ride[groups.of_lane[lane[head]], ride]

        def on_transfer(head: np.ndarray, transfer: np.ndarray) -> np.ndarray:
            return transfer_prices[index.transferrers.find(lane[head], transfer)]

        onward = Onward.for_lanes(self.cargo, least_ride, least_transfer + groups.extra_transfer_cost)
        return PathFinder(net, onward, self.soonest, on_ride, on_transfer)

    def _box_values_without_arbitrage(self, box: np.ndarray, shared: RideCosts, margin: float) -> np.ndarray:
        """Lower box values until no move of an empty pays, so that empties add nothing to the bound."""
        if not self.network.case.settings.balance_empties:
            return box
        empties = EmptyPricer(self.cargo, shared.of_all_rides(self.network.empty_use).min(axis=0))
        self._learn_empties(empties.paying_moves(box, -2 * margin))
        while ((lowered := np.minimum(box, (box[:, :, None] + empties.cost).min(axis=1))) < box).any():
            box = lowered
        return box


def _repriced_demand(price_levels: PriceLevels, cost: np.ndarray, temperature: float) -> np.ndarray:
    """By batch. Two rates differ by a step in volume, so a lane's choice is as soft as that many TEU's."""
    step = (
        price_levels.highest(price_levels.volume) + price_levels.highest(-price_levels.volume)
    ) / np.bincount(price_levels.owner)
    earnings = price_levels.earnings(cost) / np.maximum(1, step)[price_levels.owner]
    _, share = soft_min_by(price_levels.owner, -earnings, len(step), temperature)
    taken = share[price_levels.cell_level] * logistic(
        (price_levels.cell_rate - cost[price_levels.cell_batch]) / temperature
    )
    return np.bincount(price_levels.cell_batch, price_levels.cell_teu * taken, len(cost))


def _sums(group: np.ndarray, rows: np.ndarray, count: int) -> np.ndarray:
    return np.array([np.bincount(group, row, count) for row in rows], dtype=float)
