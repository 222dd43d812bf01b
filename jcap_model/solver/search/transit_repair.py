"""Weekdays under which all compulsory cargo can be in time, ships being no object.

Tight transit limits make this a puzzle of its own, which the search for profit is too slow to
solve. Here a move costs a millisecond. Batches that stay late count for more and more, which pushes
the search out of dead ends.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.graph import WEEK, Setup
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.pricing import calls_of_ports
from jcap_model.solver.routing.shortest_paths import (
    Onward,
    PathFinder,
    Queries,
    Starts,
    least_by,
    stack_paths,
    total_along,
)

# Random weekdays whose fastest paths the repair starts with.
SAMPLED_SCHEDULES = 25
SWEEPS_BETWEEN_NEW_PATHS = 10
CHAINS_IN_A_SWEEP = 6
LONGEST_CHAIN = 12
# How much of a late batch's extra weight lasts to the next sweep.
LATENESS_MEMORY = 0.98


class _Involvement(NamedTuple):
    """A service's candidates, grouped by batch, and the same batches' candidates on other services."""

    own: np.ndarray
    batches: np.ndarray
    firsts: np.ndarray
    others: np.ndarray
    other_group: np.ndarray


class TransitRepair:
    """A *candidate* is a batch on a path that has been its fastest under some weekdays."""

    def __init__(self, cargo: Cargo, random: np.random.Generator) -> None:
        self.cargo, self.network, self._random = cargo, cargo.network, random
        limit = cargo.max_days[cargo.lane]
        self._batches = np.flatnonzero(cargo.is_compulsory & (limit < NO_TRANSIT_LIMIT))
        self._limit = limit[self._batches]
        self._candidates = Columns(cargo, np.zeros(0, int), stack_paths([]))

    def repair(self, setup: Setup, clock: Clock, sweeps: int) -> tuple[Setup, bool]:
        """The same options on nearby weekdays with the least lateness found, and whether there is none."""
        if not len(self._batches):
            return setup, True
        net, self._options, current = self.network, setup.options, np.array(setup.days)
        allowed = self._allowed = net.days_open(setup.options)
        self._mondays = 7 * net.timetables(setup.options)
        self._ride_days = np.minimum(link_costs(net, setup).ride_days, NO_TRANSIT_LIMIT)
        if not self._lateness(self._fastest(current), current).any():
            return setup, True
        if not len(self._candidates):
            samples = (self._random.random((SAMPLED_SCHEDULES, *allowed.shape)) + allowed).argmax(axis=2)
            self._learn([self._fastest(sample) for sample in np.unique(samples, axis=0) if not clock.over])
        if not len(self._candidates):
            return setup, False
        best, least, weight = setup.days, np.inf, np.ones(len(self._batches))
        for done in range(sweeps):
            if clock.over:
                break
            if done % SWEEPS_BETWEEN_NEW_PATHS == 0:
                self._learn([self._fastest(current)])
            late = self._lateness(self._candidates, current)
            if late.sum() < least:
                best, least = tuple(current.tolist()), late.sum()
            if not least:
                break
            weight = 1 + LATENESS_MEMORY * (weight - 1) + (late > 0)
            self._sweep(current, weight, late)
            for _ in range(CHAINS_IN_A_SWEEP):
                current = self._shift_chain(current, weight)
        return Setup(best, setup.options), not least

    def _fastest(self, days: np.ndarray) -> Columns:
        cargo, net, lane = self.cargo, self.network, self.cargo.lane[self._batches]
        links = link_costs(net, Setup(tuple(days), self._options))
        query, call = calls_of_ports(net, cargo.origin[lane])
        wait = links.board_wait[call, cargo.day[self._batches][query]]
        queries = Queries.for_lanes(cargo, lane)._replace(max_days=np.full(len(lane), NO_TRANSIT_LIMIT))
        finder = PathFinder(net, Onward.for_lanes(cargo, links.ride_days, links.transfer_wait))
        found = finder.cheapest(queries, Starts(query, call, wait.astype(float), wait))
        return Columns(cargo, self._batches[found.query], found.rides)

    def _learn(self, found: list[Columns]) -> None:
        known, net = sum(found, self._candidates), self.network
        distinct = np.unique(np.column_stack([known.batch, known.rides]), axis=0)
        if len(distinct) == len(self._candidates):
            return
        candidates = self._candidates = Columns(self.cargo, distinct[:, 0], distinct[:, 1:])
        position = np.searchsorted(self._batches, candidates.batch)
        service = np.where(candidates.rides >= 0, net.ride_service[candidates.rides], -1)
        self._involved, self._position = [], position
        self._services = (service[:, :, None] == np.arange(net.service_count)).any(axis=1)
        for number in range(net.service_count):
            uses = self._services[:, number]
            batches, firsts = np.unique(position[uses], return_index=True)
            others = np.flatnonzero(np.isin(position, batches) & ~uses)
            group = np.searchsorted(batches, position[others])
            self._involved.append(_Involvement(np.flatnonzero(uses), batches, firsts, others, group))
        self._by_service = [candidates[involved.own] for involved in self._involved]

    def _transit(self, candidates: Columns, days: np.ndarray) -> np.ndarray:
        """`Columns.transit_days`, without the costs that this hot loop has no use for."""
        net, call, schedules = self.network, candidates.first_call, self._mondays + days
        waits = total_along(candidates.transfers, net.transfer_wait[net.transfers, net.lags(schedules)])
        departs = net.departure_day[call, schedules[net.call_service[call]]]
        boarding = net.board_wait[call, self.cargo.day[candidates.batch], departs]
        return total_along(candidates.rides, self._ride_days) + boarding + waits

    def _lateness(self, candidates: Columns, days: np.ndarray) -> np.ndarray:
        position = np.searchsorted(self._batches, candidates.batch)
        fastest = least_by(position, self._transit(candidates, days), len(self._batches))
        return np.clip(fastest - self._limit, 0, NO_TRANSIT_LIMIT)

    def _sweep(self, days: np.ndarray, weight: np.ndarray, late: np.ndarray) -> None:
        """Give each service that could help a late batch its best weekday, in place."""
        transit = self._transit(self._candidates, days)
        for service in self._random.permutation(len(days)).tolist():
            own, batches, firsts, others, other_group = self._involved[service]
            if not late[batches].any():
                continue
            trials = np.where(np.arange(len(days)) == service, WEEK[:, None], days)
            own_transit = np.array([self._transit(self._by_service[service], trial) for trial in trials])
            elsewhere = least_by(other_group, transit[others], len(batches))
            fastest = np.minimum(np.minimum.reduceat(own_transit, firsts, axis=1), elsewhere)
            overrun = np.maximum(0, fastest - self._limit[batches])
            blame = np.sqrt(overrun) @ weight[batches] + 1e-3 * self._random.random(7)
            day = days[service] = np.where(self._allowed[service], blame, np.inf).argmin()
            transit[own], late[batches] = own_transit[day], overrun[day]

    def _shift_chain(self, days: np.ndarray, weight: np.ndarray) -> np.ndarray:
        """Shift a late batch's service, then each that this puts out of step. Keep the best stage."""
        transit = self._transit(self._candidates, days)
        fastest = least_by(self._position, transit, len(weight))
        was_late, in_use = fastest > self._limit, transit == fastest[self._position]
        shifted, trial = (days + self._random.integers(1, 7)) % 7, days.copy()
        movable = self._allowed[np.arange(len(days)), shifted]
        best, least = days, np.sqrt(np.maximum(0, fastest - self._limit)) @ weight
        odds = self._services[in_use & was_late[self._position]].any(axis=0) * self._random.random(len(days))
        for _ in range(LONGEST_CHAIN):
            if not (odds * movable).any():
                break
            service = (odds * movable).argmax()
            trial[service], movable[service] = shifted[service], False
            transit[self._involved[service].own] = self._transit(self._by_service[service], trial)
            overrun = np.maximum(0, least_by(self._position, transit, len(weight)) - self._limit)
            if (blame := np.sqrt(overrun) @ weight) < least:
                best, least = trial.copy(), blame
            upset = np.flatnonzero(in_use & ((overrun > 0) & ~was_late)[self._position])
            odds = weight[self._position[upset]] @ self._services[upset]
        return best
