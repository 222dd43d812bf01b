"""The schedules under which contract cargo overruns its transit limits least, ships being no object."""

from __future__ import annotations

import numpy as np

from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.floors import LinkFloors
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.pricing import calls_of_ports
from jcap_model.solver.routing.shortest_paths import Onward, least_by


class Lateness:
    """Of the chosen lanes. A lane is as slow as its slowest collection day of contract cargo."""

    def __init__(self, cargo: Cargo, lanes: np.ndarray) -> None:
        self.cargo, self.network, self.lanes = cargo, cargo.network, lanes
        self.limits = cargo.max_days[lanes]
        batches = np.flatnonzero((cargo.contract > 0) & np.isin(cargo.lane, lanes))
        self._position = np.searchsorted(lanes, cargo.lane[batches])
        self._batch, self._call = calls_of_ports(self.network, cargo.origin[cargo.lane[batches]])
        self._day, self._lane = cargo.day[batches][self._batch], cargo.lane[batches][self._batch]

    def fastest(self, is_open: np.ndarray) -> np.ndarray:
        """By lane: the transit days if each service has one open schedule, and otherwise a lower bound."""
        cargo, net = self.cargo, self.network
        floors = LinkFloors(net, is_open)
        onward = Onward.for_lanes(cargo, floors.ride_days, floors.transfer_wait)
        days = floors.board_wait[self._call, self._day]
        days = days + onward.boarded(cargo.max_rides[self._lane], self._call, cargo.groups.target[self._lane])
        slowest = np.zeros(len(self.lanes))
        np.maximum.at(slowest, self._position, least_by(self._batch, days, len(self._position)))
        return np.minimum(slowest, NO_TRANSIT_LIMIT)

    def overrun(self, is_open: np.ndarray) -> float:
        return float(np.maximum(0, self.fastest(is_open) - self.limits).sum())

    def best_schedules(self, first: np.ndarray, clock: Clock) -> tuple[np.ndarray, float]:
        """Open schedules, one for each service, and a proven lower bound on any schedules' overrun."""
        allowed = self.network.schedule_allowed
        best = self._descend(first[:, None] == np.arange(allowed.shape[1]), clock)
        least = self.overrun(best)
        pending = [(self.overrun(allowed), allowed)]
        while pending and not clock.over:
            floor, is_open = pending.pop()
            if floor >= least:
                continue
            if is_open.sum() == len(is_open):
                best = self._descend(is_open, clock)
                least = self.overrun(best)
                continue
            # Branch on the service whose choice raises the overrun most, its best last and so first.
            splits = [
                self._split(is_open, service) for service in np.flatnonzero(is_open.sum(axis=1) > 1).tolist()
            ]
            split = max(splits, key=lambda parts: (parts[-1][0], sum(part[0] for part in parts)))
            pending += split
        return best, min([least, *(floor for floor, _ in pending)])

    def _split(self, is_open: np.ndarray, service: int) -> list[tuple[float, np.ndarray]]:
        parts = [pinned(is_open, service, schedule) for schedule in np.flatnonzero(is_open[service]).tolist()]
        return sorted(((self.overrun(part), part) for part in parts), key=lambda part: -part[0])

    def _descend(self, best: np.ndarray, clock: Clock) -> np.ndarray:
        least, improved = self.overrun(best), True
        while improved:
            improved = False
            for service, schedule in np.argwhere(self.network.schedule_allowed).tolist():
                if not least or clock.over:
                    return best
                if (overrun := self.overrun(trial := pinned(best, service, schedule))) < least:
                    best, least, improved = trial, overrun, True
        return best


def pinned(is_open: np.ndarray, service: int, schedule: int) -> np.ndarray:
    narrowed = is_open.copy()
    narrowed[service] = schedule == np.arange(is_open.shape[1])
    return narrowed
