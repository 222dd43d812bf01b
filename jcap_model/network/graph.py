"""The paper's state-augmented network as arrays, with each link's days and cost under every choice.

The paper's navigation and dwell links are chained into *rides*, its delivery and loading links into
*boardings*, and both kinds of transshipment link are *transfers*. Calls are numbered through all
services, and a leg has the number of the call that it leaves.

If the case has common feeders, their sailings are one more service after the case's own (`feeders.py`).
Slot deals count at the numbers that leave most room (`releases.py`).

A *schedule* is one of a service's timetables on one weekday, numbered 7 × timetable + weekday. A
transfer's *lag* is the weekday of the departure less that of the arrival, modulo 7.

Shapes are given in letters: S services, W options, K timetables, J = 7K schedules, C calls, R rides,
T transfers, Q quotas, L limits and E box types. A service with fewer than W options or K timetables is padded
with closed ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import compress, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from jcap_model.case import Case, Service
from jcap_model.case.demand import highest_spot_limits
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import box_of
from jcap_model.network import costs, feeders, fleet
from jcap_model.network.quotas import fleet_costs, quotas
from jcap_model.network.releases import Releases
from jcap_model.network.room import LIMITS, box_types, use_of
from jcap_model.network.routing_rules import is_cabotage
from jcap_model.network.service_options import ServiceOption, options_on_offer
from jcap_model.network.slot_deals import cost_per_slot, deals_by_service, room_after, roomiest
from jcap_model.network.timetable import extra_wait, wait_in_transit, waiting_days

Path: TypeAlias = tuple[int, ...]
"""Ride numbers, in order."""

WEEK = np.arange(7)
SHIFT = (WEEK[None, :] - WEEK[:, None]) % 7
"""From one weekday to another."""


class Setup(NamedTuple):
    """Each service's weekday and option, by number."""

    days: tuple[int, ...]
    options: tuple[int, ...]


class LinkGroups:
    """Links grouped by the call they start from, for one step of a backward shortest-path pass."""

    def __init__(self, firsts: np.ndarray, heads: np.ndarray) -> None:
        counts = np.diff(firsts)
        by_size = np.argsort(-counts, kind="stable")
        self._rank = np.argsort(by_size)
        # The nth links of all calls that have so many: far quicker than np.minimum.reduceat.
        layers = [firsts[by_size[: (counts > nth).sum()]] + nth for nth in range(counts.max())]
        self._links, self._heads = np.concatenate([firsts[:0], *layers]), [heads[links] for links in layers]
        self._layers = [slice(*ends) for ends in pairwise(np.cumsum([0, *map(len, layers)]).tolist())]

    def least(self, weights: np.ndarray, onward: np.ndarray, group: np.ndarray) -> np.ndarray:
        """For each call, the least of weight + onward[head] over its links.

        `weights` has one row, or one for each group. `group` is that of each column of `onward`.
        """
        least, by_link = np.full_like(onward, np.inf), weights.T.take(self._links, axis=0)
        for links, heads in zip(self._layers, self._heads, strict=True):
            through, best = onward.take(heads, axis=0), least[: len(heads)]
            through += by_link[links] if len(weights) == 1 else by_link[links].take(group, axis=1)
            np.minimum(best, through, out=best)
        return least.take(self._rank, axis=0)


def money_unit(case: Case) -> float:
    """What 1 of the solver's money is in the case's: a typical TEU then earns 1,000."""
    rates = [lane.contract_rate + (lane.shortfall_penalty or 0) for lane in case.lanes if any(lane.contract)]
    rates += [lane.spot_rate for lane in case.lanes if any(lane.spot_mean) or lane.spot_history]
    lifts = [10 * port.laden_handling for port in case.ports]
    slots = [ship.daily_cost / ship.capacity * 100 for ship in case.ship_types]
    amounts = [*filter(None, rates)] or [*filter(None, lifts)] or [*filter(None, slots)] or [1000]
    return float(np.median(amounts)) / 1000


class Network:
    """Amounts are in the solver's own money, so that its tolerances suit a case in any currency or unit."""

    def __init__(
        self, case: Case, options: Sequence[Sequence[ServiceOption]] | None = None, unit: float | None = None
    ) -> None:
        """`options` lists those of each service, if not all that the rules allow."""
        self.case, self.unit = case, unit or money_unit(case)
        self.spot_limits = highest_spot_limits(case)
        self.options = list(options or options_on_offer(case))[: len(case.services)]
        self.loops, self.feeder_sailings = list(case.services), feeders.sailings(case)
        if self.feeder_sailings:
            loop, option = feeders.as_service(self.feeder_sailings)
            self.loops, self.options = [*self.loops, loop], [*self.options, [option]]
        self._deals = {
            name: [(deal, roomiest(deal)) for deal in deals] for name, deals in deals_by_service(case).items()
        }
        self.port_number = {port.port: number for number, port in enumerate(case.ports)}
        self._add_calls()
        self._add_boxes()
        self._add_options()
        self._add_room()
        self._add_rides()
        self._add_timetables()
        self._add_waits()
        self.ride_groups = LinkGroups(self.rides_from, self.ride_alight)
        self.transfer_groups = LinkGroups(self.transfers_from, self.transfer_board)

    def money(self, amounts: ArrayLike) -> np.ndarray:
        """From the case's money. Rounded, so that the same case in another unit gives the same arrays."""
        return np.round(np.asarray(amounts, float) / self.unit, 9)

    def in_case_money(self, amounts: Any) -> Any:
        """The reverse, without the digits that are only the solver's noise."""
        return np.round(amounts * self.unit, 4 - round(np.log10(self.unit))) + 0.0

    def _add_calls(self) -> None:
        case = self.case
        sizes = [len(service.calls) for service in self.loops]
        self.port_count, self.service_count, self.call_count = len(case.ports), len(sizes), sum(sizes)
        self.services, self.calls = np.arange(self.service_count), np.arange(self.call_count)
        self.first_call = np.cumsum([0, *sizes])
        self.call_service = np.repeat(self.services, sizes)
        self.call_port = np.array([self.port_number[call.port] for s in self.loops for call in s.calls])
        self.feeder_legs = self.calls[self.first_call[len(case.services)] :: 2]
        self._may_board = ~np.isin(self.calls, self.feeder_legs + 1)
        self.boardings_at = [
            np.flatnonzero(self._may_board & (self.call_port == p)) for p in range(self.port_count)
        ]
        self.leg_carrier = [self.loops[service].service for service in self.call_service]
        for leg, sailing in zip(self.feeder_legs, self.feeder_sailings, strict=True):
            self.leg_carrier[leg] = sailing.feeder.feeder

    def _add_boxes(self) -> None:
        case, self.box_types = self.case, box_types(self.case)
        boxes = [box_of(case, box_type) for box_type in self.box_types]
        self.handling_factor = np.array([box.handling_factor for box in boxes], float)
        # [E, ports]
        self.laden_handling, self.empty_handling, self.laden_transshipment, self.empty_transshipment = (
            self.money(np.outer(self.handling_factor, [cost(port, is_laden) for port in case.ports]))
            for cost in (costs.terminal_handling, costs.transshipment_handling)
            for is_laden in (True, False)
        )
        # [E], and infinite where empties must be brought back, or need not balance at all.
        leases = (box.lease_cost if case.settings.balance_empties else None for box in boxes)
        self.lease_cost = self.money([np.inf if cost is None else cost for cost in leases])

    def by_option(self, value: Callable[[Service, ServiceOption], float]) -> np.ndarray:
        """[S, W], with 0 as padding."""
        table = np.zeros((self.service_count, max(map(len, self.options))))
        for row, service, options in zip(table, self.loops, self.options, strict=True):
            row[: len(options)] = [value(service, option) for option in options]
        return table

    def _add_options(self) -> None:
        self.option_allowed = self.by_option(lambda *_: 1) > 0
        self.option_sails = self.by_option(lambda _, option: option.sails) > 0
        # A price on every ship of a type is simply a cost of the options.
        priced = list(fleet_costs(self.case))
        weekly = sum(
            (q.price * self.by_option(q.usage) for q in priced if not q.limit), self.by_option(self._weekly)
        )
        self.weekly_cost = self.money(weekly)
        self.overhead = float(self.money(self.case.settings.overhead + fleet.cost_if_all_idle(self.case)))
        self.quotas = [*quotas(self.case), *(quota for quota in priced if quota.limit)]
        self.quota_limit = np.array([quota.limit for quota in self.quotas], float)
        self.quota_price = self.money([quota.price for quota in self.quotas])
        self.quota_is_priced = self.quota_price < np.inf
        self.quota_most = np.where(self.quota_is_priced, np.inf, self.quota_limit)
        self.quota_usage = np.zeros((*self.option_sails.shape, len(self.quotas)))  # [S, W, Q]
        for number, quota in enumerate(self.quotas):
            self.quota_usage[:, :, number] = self.by_option(quota.usage)

    def _weekly(self, service: Service, option: ServiceOption) -> float:
        deals = self._deals.get(service.service, ()) if option.sails else ()
        return sum(option.weekly_costs.values()) + sum(n * cost_per_slot(deal, service) for deal, n in deals)

    def _add_room(self) -> None:
        """Of the limits that can bind. `room` [L, C, W] is in `limit_unit`s: a typical TEU uses one."""
        case = self.case
        uses = [use_of(case, lane.box_type, lane) for lane in case.lanes]
        use = np.array([[*each.values()] for each in (*uses, *(use_of(case, b) for b in self.box_types))])
        room = np.zeros((len(LIMITS), self.call_count, self.option_sails.shape[1]))
        for loop, options, legs in zip(self.loops, self.options, pairwise(self.first_call), strict=True):
            for number, option in enumerate(options):
                deals = self._deals.get(loop.service, ()) if option.sails else ()
                room[:, slice(*legs), number] = [*room_after(option.room, loop, deals).values()]
        releases = self.releases = Releases(case, self.first_call, self.unit)
        # No leg needs room for more than all cargo and as many empties, and more would cost precision.
        volume = self.spot_limits.sum() + sum(sum(lane.contract) for lane in case.lanes)
        most, released = use.max(axis=0)[:, None], releases.used(releases.most)
        enough = ((2 * volume + 10) * most + released)[:, :, None]
        room = np.clip(room, 0, enough)
        # A limit cannot bind if it leaves room for every slot to be filled with the heaviest user of it.
        shrinking = np.tensordot(releases.most, np.maximum(0, releases.use - most * releases.use[:, :1]), 1)
        needed = most[:, :, None] * room[0] + shrinking[:, :, None] * self.option_sails[self.call_service]
        binds = np.append(True, (room + ROUNDING_SLACK < np.minimum(needed, enough))[1:].any(axis=(1, 2)))
        self.limits, use = [*compress(LIMITS, binds)], use[:, binds]
        unit = self.limit_unit = np.array([own[own > 0].mean() if own.any() else 1 for own in use.T])
        self.lane_use, self.empty_use = np.split(use / unit, [len(uses)])  # [lanes, L] and [E, L]
        self.room, releases.use = room[binds] / unit[:, None, None], releases.use[:, binds] / unit[:, None]
        # Where no deal can make it whole, part of a slot is of no use.
        self.room[0, released[0] == 0] = np.floor(self.room[0, released[0] == 0] + ROUNDING_SLACK)
        # [S, W], [S] and [C]: sizes, to order options and to guess by.
        self.capacity = np.maximum.reduceat(self.room[0], self.first_call[:-1])
        self.largest_ship = self.capacity.max(axis=1)
        self.usual_slots = np.minimum(
            self.room[0].max(axis=1), self.largest_ship[: len(case.services)].max() or volume
        )

    def _add_rides(self) -> None:
        rides = [
            [first + (board + step) % (end - first) for step in range(length + 1)]
            for first, end in pairwise(self.first_call[: len(self.case.services) + 1].tolist())
            for board in range(end - first)
            for length in range(1, end - first)
        ]
        ports = [self.case.ports[port] for port in self.call_port]
        is_coastal = [
            is_cabotage(self.loops[self.call_service[r[0]]], ports[r[0]], ports[r[-1]]) for r in rides
        ]
        self.ride_is_cabotage = np.array(is_coastal + [False] * len(self.feeder_legs))
        rides += ([leg, leg + 1] for leg in self.feeder_legs.tolist())
        self.ride_number = {(calls[0], calls[-1]): number for number, calls in enumerate(rides)}
        self.ride_board, self.ride_alight = np.array(list(self.ride_number)).T.copy()
        self.ride_service = self.call_service[self.ride_board]
        self.rides_from = np.searchsorted(self.ride_board, np.arange(self.call_count + 1))
        self.legs_of_ride = [calls[:-1] for calls in rides]
        starts = np.cumsum([0, *map(len, self.legs_of_ride)])
        self.ride_legs = sparse.csr_array(
            (np.ones(starts[-1]), np.concatenate(self.legs_of_ride), starts), (len(rides), self.call_count)
        )

    def _add_timetables(self) -> None:
        timetables = [list(dict.fromkeys(option.timetable for option in options)) for options in self.options]
        self.timetable_count = count = max(map(len, timetables))
        self.option_timetable = np.zeros(self.capacity.shape, int)
        self.day_allowed = np.zeros((self.service_count, count, 7), bool)
        round_trip = np.zeros((self.service_count, count))
        leaves, arrives, sailing_days, clock_starts, clock_stops = np.zeros((5, self.call_count, count))
        for service, options in enumerate(self.options):
            calls = slice(*self.first_call[service : service + 2])
            for number, option in enumerate(options):
                own = self.option_timetable[service, number] = timetables[service].index(option.timetable)
                self.day_allowed[service, own, option.days] = True
                if times := option.timetable:
                    leaves[calls, own], arrives[calls, own] = times.leaves, times.arrives
                    clock_starts[calls, own], clock_stops[calls, own] = times.in_transit(self.case.settings)
                    sailing_days[calls, own], round_trip[service, own] = times.sailing_days, times.round_trip
        self.runs_timetable = self.option_timetable[:, None, :] == np.arange(count)[:, None]  # [S, K, W]
        self.schedule_allowed = self.day_allowed.reshape(self.service_count, -1)
        self.schedule_sails = self.schedule_allowed & np.repeat(round_trip > 0, 7, axis=1)
        # [C, J]
        self.departure_day, self.arrival_day = (
            ((days.astype(int)[:, :, None] + WEEK) % 7).reshape(self.call_count, -1)
            for days in (leaves, arrives)
        )
        # [C, W], for one TEU.
        at_sea = np.take_along_axis(sailing_days, self.option_timetable[self.call_service], axis=1)
        self.leg_cost = self.money(
            at_sea * self.by_option(lambda _, option: option.teu_day_cost)[self.call_service]
        )
        laden, empty = (
            self.money([feeders.rate(each.feeder, is_laden) for each in self.feeder_sailings])
            for is_laden in (True, False)
        )
        self.leg_cost[self.feeder_legs, 0] = laden
        # [R]: what an empty pays beyond a ride's leg costs. It is negative where a feeder charges it less.
        self.empty_surcharge = self.along_rides(np.bincount(self.feeder_legs, empty - laden, self.call_count))
        # Options of a service with the same room and leg costs are of one *class*.
        self.option_class = np.zeros(self.capacity.shape, int)  # [S, W]
        rooms = np.split(self.room, self.first_call[1:-1], axis=1)
        for service, leg_costs in enumerate(np.split(self.leg_cost, self.first_call[1:-1])):
            classes = np.vstack([*rooms[service], leg_costs])[:, self.option_allowed[service]]
            _, numbers = np.unique(classes, axis=1, return_inverse=True)
            self.option_class[service, : numbers.size] = numbers.ravel()
        # [R, K], and infinite where the service does not sail.
        board, alight, loop = self.ride_board, self.ride_alight, round_trip[self.ride_service]
        passes_first_call = (self.first_call[self.ride_service] < alight) & (alight < board)
        days = clock_stops[alight] - clock_starts[board] + loop * passes_first_call[:, None]
        self.ride_days = np.where(loop > 0, days, np.inf)

    def _add_waits(self) -> None:
        settings, ports = self.case.settings, self.case.ports
        self.storage_cost = float(self.money(settings.storage_cost))
        may_alight = np.array([port.allows_transshipment for port in ports], bool)[self.call_port]
        may_alight[self.feeder_legs] = False
        meet = (self.call_port[:, None] == self.call_port) & may_alight[:, None] & self._may_board
        self.transfer_alight, self.transfer_board = np.nonzero(meet)
        self.transfers = np.arange(len(self.transfer_alight))
        self.transfers_from = np.searchsorted(self.transfer_alight, np.arange(self.call_count + 1))
        self.transfer_number = np.full((self.call_count, self.call_count), -1, dtype=np.int32)
        self.transfer_number[self.transfer_alight, self.transfer_board] = self.transfers
        self.arriving_service = self.call_service[self.transfer_alight]
        self.leaving_service = self.call_service[self.transfer_board]

        def storage(waits: np.ndarray, at_origin: bool) -> np.ndarray:
            rows = zip((ports[port] for port in self.call_port), waits.tolist(), strict=True)
            return self.money([[costs.storage(settings, p, w, at_origin) for w in row] for p, row in rows])

        laden = self.laden_transshipment.min(axis=0)
        # By call and lag: for the box that boards it, at its origin and in transshipment.
        least = np.array([port.min_connection_days for port in ports], int)[self.call_port, None]
        extra = np.array([extra_wait(loop) for loop in self.loops])[self.call_service, None]
        first, later = (waiting_days(0 * WEEK, WEEK, days) + extra for days in (1, least))
        # [C, 7, 7], by the weekdays of collection and of departure. A `wait` is as transit time counts it.
        self.board_days_ashore, self.board_cost = first[:, SHIFT], storage(first, True)[:, SHIFT]
        self.board_wait = np.asarray(wait_in_transit(settings, self.board_days_ashore, True))
        # [T, 7], by lag.
        at = self.call_port[self.transfer_board]
        self.transfer_days_ashore = later[self.transfer_board]
        self.transfer_wait = np.asarray(wait_in_transit(settings, self.transfer_days_ashore, False))
        self.transfer_cost = laden[at, None] + storage(later, False)[self.transfer_board]
        costs_vary = np.ptp(self.board_cost, axis=2).any() or np.ptp(self.transfer_cost, axis=1).any()
        waits_vary = np.ptp(self.board_wait, axis=2).any() or np.ptp(self.transfer_wait, axis=1).any()
        is_timed = any(lane.max_transit_days for lane in self.case.lanes)
        # Whether weekdays matter, and whether the number of ships does beyond its cost.
        self.timing_matters = bool(costs_vary or (is_timed and waits_vary))
        self.speed_matters = self.timing_matters or is_timed
        # [E, T]. `transfer_cost` has the handling of the cheapest box type, and the others pay more.
        self.extra_transfer_cost = (self.laden_transshipment - laden)[:, at]
        self.empty_transfer_cost = self.empty_transshipment[:, at]

    def box_value_range(self) -> tuple[np.ndarray, np.ndarray]:
        """[E, 1]: a box that can be leased is worth from nothing to its lease."""
        lease = self.lease_cost[:, None]
        return np.where(lease < np.inf, 0, -np.inf), lease

    def along_rides(self, by_leg: np.ndarray) -> np.ndarray:
        """From [..., C] to [..., R], by adding up each ride's legs."""
        totals = self.ride_legs @ by_leg.reshape(-1, self.call_count).T
        return totals.T.reshape(*by_leg.shape[:-1], len(totals))

    def timetables(self, options: Sequence[int]) -> np.ndarray:
        return self.option_timetable[self.services, options]

    def schedules(self, setup: Setup) -> np.ndarray:
        return 7 * self.timetables(setup.options) + setup.days

    def days_open(self, options: Sequence[int]) -> np.ndarray:
        """[S, 7]: the weekdays on which these options may leave."""
        return self.day_allowed[self.services, self.timetables(options)]

    def setup(self, days: Sequence[int], options: Sequence[int]) -> Setup:
        """These options, each on the nearest weekday that it allows. The feeders' may be left out."""
        days, options = ([*each, 0][: self.service_count] for each in (days, options))
        distance = np.where(self.days_open(options), np.minimum(SHIFT, SHIFT.T)[list(days)], 7)
        return Setup(tuple(distance.argmin(axis=1).tolist()), tuple(map(int, options)))

    def lags(self, schedules: np.ndarray) -> np.ndarray:
        """[T]"""
        own = self.calls, schedules[self.call_service]
        return (
            self.departure_day[own][self.transfer_board] - self.arrival_day[own][self.transfer_alight]
        ) % 7

    def spare_quota(self, options: Sequence[int]) -> np.ndarray:
        """[Q]: below 0 where these options use too much."""
        return self.quota_most - self.quota_usage[self.services, options].sum(axis=0)

    def fixed_cost(self, options: Sequence[int] | np.ndarray) -> np.ndarray:
        """What a week costs whatever the cargo, for these options or for each row of them."""
        priced = self.quota_is_priced
        excess = np.maximum(0, self.quota_usage[self.services, options].sum(axis=-2) - self.quota_limit)
        own = self.weekly_cost[self.services, options].sum(axis=-1)
        return own + excess[..., priced] @ self.quota_price[priced] + self.overhead

    def transfers_of(self, path: Path) -> list[int]:
        pairs = pairwise(path)
        return [int(self.transfer_number[self.ride_alight[off], self.ride_board[on]]) for off, on in pairs]

    def ends_of(self, path: Path) -> tuple[int, int]:
        return int(self.call_port[self.ride_board[path[0]]]), int(self.call_port[self.ride_alight[path[-1]]])
