"""The part of the MILP that depends on schedules: storage, transshipment and transit limits."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pyomo.core as pyo

from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.graph import Network, Path

MOST_FLOWS_SPLIT_BY_LANE = 5000


def add_shifts(model: pyo.ConcreteModel, network: Network, paths: Iterable[Path]) -> None:
    """`both[a, b, i, j]` is 1 when services a < b have schedules i and j.

    Its margins are the two services' binaries, which makes it whole without being declared so.
    `shift[a, b, i, j]` adds up those that differ only by moving both services to another weekday, and
    is named by the one in which `a` leaves on Monday.
    """
    transfers = {transfer for path in paths for transfer in network.transfers_of(path)}
    ends = {(int(network.arriving_service[t]), int(network.leaving_service[t])) for t in transfers}
    pairs = sorted({(min(pair), max(pair)) for pair in ends if pair[0] != pair[1]})
    own = [np.flatnonzero(allowed).tolist() for allowed in network.schedule_allowed]
    model.both = pyo.Var([(a, b, i, j) for a, b in pairs for i, j in product(own[a], own[b])], bounds=(0, 1))
    model.first_margin = pyo.Constraint(
        [(a, b, i) for a, b in pairs for i in own[a]],
        rule=lambda m, a, b, i: sum(m.both[a, b, i, j] for j in own[b]) == m.leaves[a, i],
    )
    model.second_margin = pyo.Constraint(
        [(a, b, j) for a, b in pairs for j in own[b]],
        rule=lambda m, a, b, j: sum(m.both[a, b, i, j] for i in own[a]) == m.leaves[b, j],
    )
    cells = defaultdict(list)
    for (a, b, i, j), both in model.both.items():
        if network.schedule_sails[a, i] and network.schedule_sails[b, j]:
            cells[a, b, i - i % 7, j - j % 7 + (j - i) % 7].append(both)
    model.shift = pyo.Var(list(cells), bounds=(0, 1))
    model.shift_is_sum = pyo.Constraint(list(cells), rule=lambda m, *key: m.shift[key] == sum(cells[key]))


def wait_costs(network: Network, path: Path) -> tuple[float, float]:
    """The least and the most that a TEU can pay for a path's waits."""
    costs = np.vstack(
        [
            network.board_cost[network.ride_board[path[0]], 0],
            network.transfer_cost[network.transfers_of(path)],
        ]
    )
    return float(costs.min(axis=1).sum()), float(costs.max(axis=1).sum())


@dataclass(frozen=True)
class WaitOutcome:
    """How a wait or a ride may turn out. `happens` is 0 or 1, or an expression that is."""

    days: float
    cost: float
    happens: Any


class Waits:
    """A *wait* is a boarding (call, collection day) or a transfer (its number, -1)."""

    def __init__(
        self,
        model: pyo.ConcreteModel,
        cargo: Cargo,
        paths: Mapping[int, list[Path]],
        detours: Collection[tuple[int, Path]],
    ) -> None:
        self.model, self.cargo, self.network = model, cargo, cargo.network
        self.path_of: dict[tuple[int, int], Path] = {}
        self._detour_costs = []
        for (batch, number), flow in model.flow.items():
            lane = int(cargo.lane[batch])
            if (lane, path := paths[lane][number]) in detours:
                self._detour_costs.append(wait_costs(self.network, path)[0] * flow)
            else:
                self.path_of[batch, number] = path
        self.waits_of = {
            key: self._waits_on(path, int(cargo.day[key[0]])) for key, path in self.path_of.items()
        }
        self._shifts = defaultdict(list)
        for key, shift in model.shift.items():
            self._shifts[key[:2]].append(shift)
        every_wait = {wait for waits in self.waits_of.values() for wait in waits}
        self.outcomes = {wait: self._outcomes(*wait) for wait in every_wait}
        self.volume = cargo.volume.tolist()

    def _waits_on(self, path: Path, day: int) -> list[tuple[int, int]]:
        transfers = [(transfer, -1) for transfer in self.network.transfers_of(path)]
        return [(int(self.network.ride_board[path[0]]), day), *transfers]

    def _outcomes(self, number: int, day: int) -> list[WaitOutcome]:
        net, model = self.network, self.model
        if day >= 0:
            service, days, cost = (
                int(net.call_service[number]),
                net.board_wait[number, day],
                net.board_cost[number, day],
            )
            schedules = np.flatnonzero(net.schedule_sails[service]).tolist()
            happens = [(net.departure_day[number, j], model.leaves[service, j]) for j in schedules]
        else:
            a, b = int(net.arriving_service[number]), int(net.leaving_service[number])
            days, cost = net.transfer_wait[number], net.transfer_cost[number]
            lag = (
                net.departure_day[net.transfer_board[number]]
                - net.arrival_day[net.transfer_alight[number], :, None]
            )
            if a == b:
                happens = [(lag[7 * k, 7 * k], runs) for k, runs in self._timetables(a).items()]
            else:
                lag, shifts = lag if a < b else lag.T, self._shifts[min(a, b), max(a, b)]
                happens = [(lag[shift.index()[2:]], shift) for shift in shifts]
        return [WaitOutcome(float(days[i % 7]), float(cost[i % 7]), variable) for i, variable in happens]

    def _timetables(self, service: int) -> dict[int, Any]:
        """Those with which it sails, each with whether it is the chosen one."""
        sailing = np.unique(np.flatnonzero(self.network.schedule_sails[service]) // 7).tolist()
        return {k: self.model.runs[service, k] if self.network.timetable_count > 1 else 1 for k in sailing}

    def _ride_outcomes(self, ride: int) -> list[WaitOutcome]:
        timetables = self._timetables(int(self.network.ride_service[ride])).items()
        return [WaitOutcome(float(self.network.ride_days[ride, k]), 0.0, runs) for k, runs in timetables]

    def split_by_weekday(self) -> None:
        """The volume at a wait is split by outcome, and only the outcome that happens has room.

        Splitting each lane's volume on its own gives far tighter bounds, for a larger model.
        """
        model = self.model
        by_lane = len(self.waits_of) <= MOST_FLOWS_SPLIT_BY_LANE
        users = defaultdict(list)
        for key, waits in self.waits_of.items():
            for number, day in waits:
                users[(number, day, int(self.cargo.lane[key[0]]) if by_lane else -1)].append(key)
        largest = self.network.largest_ship
        model.waiting = pyo.Var(pyo.Any, dense=False, domain=pyo.NonNegativeReals)
        model.volume_is_split = pyo.Constraint(pyo.Any)
        model.outcome_has_room = pyo.Constraint(pyo.Any)
        cost_terms, path_count = list(self._detour_costs), Counter(batch for batch, _ in model.flow)
        compulsory = (self.cargo.contract * self.cargo.is_compulsory).tolist()
        for wait, keys in users.items():
            volume = sum(model.flow[key] for key in keys)
            by_cost = defaultdict(list)
            for outcome in self.outcomes[wait[:2]]:
                by_cost[outcome.cost].append(outcome.happens)
            if len(by_cost) == 1:
                cost_terms += [next(iter(by_cost)) * model.flow[key] for key in keys]
                continue
            batches = Counter(batch for batch, _ in keys)
            demand = sum(self.volume[batch] for batch in batches)
            # Contract cargo with no way round this wait pays whatever happens, and needs no splitting.
            least = sum(compulsory[batch] for batch, count in batches.items() if count == path_count[batch])
            cost_terms += [least * cost * sum(happens) for cost, happens in by_cost.items() if least]
            if least == demand:
                continue
            most = max(0.0, min(demand, float(largest[self._services_at(*wait[:2])].min())) - least)
            parts = [model.waiting[(*wait, number)] for number in range(len(by_cost))]
            model.volume_is_split[wait] = volume - sum(parts) == least
            for number, (cost, happens) in enumerate(by_cost.items()):
                model.outcome_has_room[(*wait, number)] = parts[number] <= most * sum(happens)
                cost_terms.append(cost * parts[number])
        model.wait_cost = pyo.Expression(expr=sum(cost_terms))

    def _services_at(self, number: int, day: int) -> list[int]:
        net = self.network
        return (
            [net.call_service[number]]
            if day >= 0
            else [net.arriving_service[number], net.leaving_service[number]]
        )

    def keep_transit_limits(self) -> None:
        """A path may carry a batch only if its waits and rides add up to no more than the lane allows."""
        model, cargo = self.model, self.cargo
        model.in_time = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)
        model.wait_is_short = pyo.Constraint(pyo.Any)
        model.only_in_time = pyo.Constraint(pyo.Any)
        model.transit_limit = pyo.Constraint(pyo.Any)
        riding = cache(self._ride_outcomes)
        for key, path in self.path_of.items():
            allowed = float(cargo.max_days[cargo.lane[key[0]]])
            if allowed >= NO_TRANSIT_LIMIT:
                continue
            waits = [*(self.outcomes[wait] for wait in self.waits_of[key]), *map(riding, path)]
            shortest = [min(outcome.days for outcome in wait) for wait in waits]
            longest = [max(outcome.days for outcome in wait) for wait in waits]
            spare, overrun = allowed - sum(shortest), sum(longest) - allowed
            if overrun <= 0:
                continue
            flow, volume = model.flow[key], self.volume[key[0]]
            for number, wait in enumerate(waits):
                if longest[number] > shortest[number] + spare:
                    short = [outcome.happens for outcome in wait if outcome.days <= shortest[number] + spare]
                    model.wait_is_short[(*key, number)] = flow <= volume * sum(short)
            # The rows above are enough unless several waits can vary.
            if spare > 0 and sum(low < high for low, high in zip(shortest, longest, strict=True)) > 1:
                waited = sum(outcome.days * outcome.happens for wait in waits for outcome in wait)
                model.only_in_time[key] = flow <= volume * model.in_time[key]
                model.transit_limit[key] = waited + overrun * model.in_time[key] <= allowed + overrun
