"""When a service's ship is where, and how long containers wait for it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from jcap_model.case import Service, Settings
from jcap_model.case.ranges import ROUNDING_SLACK

Days = TypeVar("Days", int, np.ndarray)
# In days. A sum of exact times may pass a limit by this much.
TRANSIT_SLACK = 1e-7


def day_of(time: float) -> int:
    """The day on which a time falls. Every sum of times is rounded here or in `weeks_for`."""
    return math.floor(time + ROUNDING_SLACK)


def weeks_for(days: float, interval: int = 1) -> int:
    """The whole weeks, or intervals between sailings, that a round trip takes; and so its ships."""
    return math.ceil(days / (7 * interval) - ROUNDING_SLACK)


def extra_wait(service: Service) -> int:
    """Every wait for a service that skips weeks is this much longer: the longest, as a promise must hold."""
    return 7 * (int(service.interval_weeks) - 1)


def waiting_days(ready: Days, departure: Days, least: Days | int = 1) -> Days:
    """Days from being ready to the next departure. With the usual least of 1, one that very day is missed."""
    return (departure - ready - least) % 7 + least


def wait_in_transit(settings: Settings, waited: Days, at_origin: bool) -> Days | float:
    """What a wait adds to the transit time. Storage is charged on the wait itself."""
    if at_origin:
        return waited * (settings.transit_basis == "collection")
    return waited if settings.flat_connection_days is None else 0 * waited + settings.flat_connection_days


def transit_limit(settings: Settings, stated: float) -> float:
    """The most days that meet a stated limit. Transit times are whole days, unless connections are flat."""
    return math.floor(stated) if settings.flat_connection_days is None else stated + TRANSIT_SLACK


@dataclass(frozen=True)
class Timetable:
    """A loop's events, in whole days from the day it leaves its first call. Calls count from 0.

    `arrives[0]` is the return to the first call, at the end of the loop. `exact` has the same two
    tuples before they are rounded down.
    """

    leaves: tuple[int, ...]
    arrives: tuple[int, ...]
    sailing_days: tuple[float, ...]
    round_trip: int
    idle_days: float
    interval: int = 1
    exact: tuple[tuple[float, ...], tuple[float, ...]] | None = None

    @property
    def ships(self) -> int:
        return self.round_trip // (7 * self.interval)

    def in_transit(self, settings: Settings) -> tuple[Sequence[float], Sequence[float]]:
        """`leaves` and `arrives` as a transit time counts them."""
        is_exact = settings.flat_connection_days is not None
        return self.exact if is_exact and self.exact else (self.leaves, self.arrives)

    def ride_days(self, settings: Settings, board: int, alight: int) -> float:
        (leaves, arrives), passes_first_call = self.in_transit(settings), 0 < alight < board
        return arrives[alight] - leaves[board] + self.round_trip * passes_first_call

    def legs(self, board: int, alight: int) -> list[int]:
        """The legs sailed on a ride, each named by the call it leaves."""
        count = len(self.leaves)
        return [(board + step) % count for step in range((alight - board) % count)]


def timetable(service: Service, sailing_days: Sequence[float] = ()) -> Timetable:
    """With the typed sailing days, unless others are given."""
    sailing_days = tuple(sailing_days or (call.sailing_days or 0 for call in service.calls))
    interval, start = int(service.interval_weeks), service.departure_hour / 24
    leaves, reaches, clock = [], [], 0.0
    for position, call in enumerate(service.calls):
        if position:
            clock += call.dwell_days
        leaves.append(start + clock)
        clock += sailing_days[position]
        reaches.append(start + clock)
    busy_days = clock + service.calls[0].dwell_days
    round_trip = 7 * interval * weeks_for(busy_days, interval)
    idle_days = max(0.0, round(round_trip - busy_days, 6))
    exact = tuple(leaves), (reaches[-1], *reaches[:-1])
    left, reached = (tuple(map(day_of, times)) for times in exact)
    return Timetable(left, reached, sailing_days, round_trip, idle_days, interval, exact)


def sailing_days_with(service: Service, ships: int, miles: Sequence[float]) -> list[float]:
    """What the calls leave of the round trip, shared among the legs by their miles. It may be nothing."""
    at_sea = 7 * service.interval_weeks * ships - sum(call.dwell_days for call in service.calls)
    return [max(0, at_sea) * leg / sum(miles) for leg in miles]
