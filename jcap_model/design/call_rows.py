"""Loops, partners' services and feeders as the rows of calls that `assignment.lay_out` takes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise

import numpy as np

from jcap_model.case import WEEKDAYS, Feeder, Service
from jcap_model.case.names import name_key
from jcap_model.design.assignment import PROHIBITIVE
from jcap_model.design.candidates import NEW, Loop, Sailing
from jcap_model.design.cargo_model import MEAN_ORIGIN_WAIT, CargoModel
from jcap_model.design.loops import MOST_LOOPS_REMEMBERED, LoopFactory
from jcap_model.network import costs, feeders
from jcap_model.network.room import TONNE
from jcap_model.network.service_options import ServiceOption
from jcap_model.network.timetable import extra_wait

COLUMNS = 12
NO_LIMIT = 1e9


class CallRows:
    """`bought` has the rows that every network shares: partners' services, feeders and leasing.

    A feeder is a loop of two calls whose second leg is closed. Leasing is a loop through every port,
    for empties alone. A leg's room is in TEU: its slots, or as many as its tonnes allow.
    """

    def __init__(self, factory: LoopFactory, cargo: CargoModel) -> None:
        self._factory, self._carriers, case = factory, cargo.carriers, factory.case
        self._day_cost = [costs.sailing_per_teu_day(case.settings, ship) for ship in case.ship_types]
        self.speed_matters = cargo.is_timed or any(self._day_cost)
        self._labels = [name_key(port.cabotage or "") for port in case.ports]
        self._has_cabotage = any(self._labels)
        self._of = lru_cache(MOST_LOOPS_REMEMBERED)(self._rows)
        self._weights = cargo.weights
        rows: list[float] = []
        for number, option in factory.partners.items():
            service, room = case.services[number], factory.room(number, option)
            ports = [factory.port_number[call.port] for call in service.calls]
            room = self._within(room, factory.room(number, option, TONNE), ports)
            times = _times_of(service, option)
            rows += self._loop(service, ports, room, 0, times)
        for feeder in case.feeders:
            rows += self._feeder(feeder)
        for port, fee in enumerate(cargo.lease_fees):
            rows += port, len(case.ports) - port, NO_LIMIT, 0, 0, 0, PROHIBITIVE, fee, 0, 0, 0, 0
        self.bought = np.array(rows, float).reshape(-1, COLUMNS)
        self.bought_loops = len(factory.partners) + len(case.feeders) + bool(cargo.lease_fees)

    def of(self, sailings: Sequence[Sailing]) -> np.ndarray:
        rows = [self._of(sailing.loop, sailing.ships) for sailing in sailings]
        return rows[0] if len(rows) == 1 else np.concatenate([self.bought[:0], *rows])

    def _rows(self, loop: Loop, ships: int) -> np.ndarray:
        factory, count = self._factory, len(loop.ports)
        service = None if loop.source == NEW else factory.case.services[loop.source]
        times: Iterable[tuple[float, float]] = [(0, 0)] * count
        if service and loop.as_given:
            times = _times_of(service, factory.given_option(loop, ships))
        elif self.speed_matters:
            times = factory.steady_times(loop, ships)
        room = factory.room_on(loop, ships)
        if self._weights:
            room = self._within(room, factory.tonnes_on(loop, ships), loop.ports)
        rows = self._loop(service, loop.ports, room, self._day_cost[loop.ship], times)
        return np.fromiter(rows, float, len(rows)).reshape(-1, COLUMNS)

    def _within(
        self, slots: Sequence[float], tonnes: Sequence[float], ports: Sequence[int]
    ) -> Sequence[float]:
        if not (weights := self._weights):
            return slots
        return [min(slots[at], max(0, tonnes[at]) / weights[port]) for at, port in enumerate(ports)]

    def _loop(
        self, service: Service | None, ports: Sequence[int], room: Sequence[float], day_cost: float,
        times: Iterable[tuple[float, float]],
    ) -> list[float]:  # fmt: skip
        """`times` has each leg's days at sea, and the stay before it."""
        carrier, wait = (self._carriers.get(service.service, 0), extra_wait(service)) if service else (0, 0)
        storage, count = wait * self._factory.case.settings.storage_cost, len(ports)
        rows: list[float] = []
        first, later = self._waits(wait)
        zones = self._zones(ports) if self._has_cabotage and not (service and service.domestic) else None
        for at, (days, stay) in enumerate(times):
            rows += (
                ports[at], count - at, room[at], day_cost * days, days, stay,
                storage, 0, first, later, carrier, zones[at] if zones else 0,
            )  # fmt: skip
        return rows

    def _waits(self, extra: float) -> tuple[float, float]:
        """The whole first wait, and a later one's excess, for a ship `extra` days behind a weekly one."""
        settings = self._factory.case.settings
        first = MEAN_ORIGIN_WAIT + extra if settings.transit_basis == "collection" else 0
        return first, extra if settings.flat_connection_days is None else 0

    def _zones(self, ports: Sequence[int]) -> list[int]:
        """Each call's cabotage zone, counted from 1 among those in which the loop has several ports."""
        counts = Counter(self._labels[port] for port in dict.fromkeys(ports))
        zones = [label for label, count in counts.items() if label and count > 1]
        numbers = {label: number for number, label in enumerate(zones, 1)}
        return [numbers.get(self._labels[port], 0) for port in ports]

    def _feeder(self, feeder: Feeder) -> list[float]:
        origin, destination = (
            self._factory.port_number[port] for port in (feeder.origin, feeder.destination)
        )
        days = sorted(set(map(WEEKDAYS.index, feeder.departure_days)))
        wait_saved = (7 - max(later - day for day, later in pairwise([*days, days[0] + 7]))) / 2
        room = NO_LIMIT if feeder.capacity is None else feeder.capacity * len(days)
        rates = feeders.rate(feeder, laden=True), feeders.rate(feeder, laden=False)
        carrier = self._carriers.get(feeder.feeder, 0)
        out = [origin, 2, room, 0, feeder.days, 0, *rates, *self._waits(-wait_saved), carrier, 0]
        return [*out, destination, 1, *[0] * 8, carrier, 0]


def _times_of(service: Service, option: ServiceOption) -> list[tuple[float, float]]:
    """Each leg's days at sea, and the stay before it. A ship idles at its first call."""
    assert option.timetable
    stays = [call.dwell_days for call in service.calls]
    stays[0] += option.timetable.idle_days
    return [*zip(option.timetable.sailing_days, stays, strict=True)]
