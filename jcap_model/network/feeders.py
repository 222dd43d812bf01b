"""Common feeders. To the solver, all their sailings are one more service, which has nothing to choose."""

from __future__ import annotations

import math
from typing import NamedTuple

from jcap_model.case import WEEKDAYS, Call, Case, Feeder, Service
from jcap_model.network.room import LIMITS, SLOT
from jcap_model.network.service_options import ServiceOption
from jcap_model.network.timetable import Timetable


class FeederSailing(NamedTuple):
    feeder: Feeder
    day: int


def rate(feeder: Feeder, laden: bool) -> float:
    return feeder.laden_rate if laden or feeder.empty_rate is None else feeder.empty_rate


def room_on_sailing(feeder: Feeder) -> dict[str, float]:
    """By limit. Only its slots can run out."""
    return dict.fromkeys(LIMITS, math.inf) | ({} if feeder.capacity is None else {SLOT: feeder.capacity})


def sailings(case: Case) -> list[FeederSailing]:
    return [
        FeederSailing(feeder, day)
        for feeder in case.feeders
        for day, name in enumerate(WEEKDAYS)
        if name in feeder.departure_days
    ]


def as_service(all_sailings: list[FeederSailing]) -> tuple[Service, ServiceOption]:
    """Each sailing is two calls. Only the leg between them can be ridden, and the next has no room."""
    calls, times, room = list[Call](), list[int](), {name: list[float]() for name in LIMITS}
    for feeder, day in all_sailings:
        calls += (Call(port=port, dwell_days=0) for port in (feeder.origin, feeder.destination))
        times += day, day + int(feeder.days)
        for name, most in room_on_sailing(feeder).items():
            room[name] += most, 0
    timetable = Timetable(tuple(times), tuple(times), (0,) * len(calls), round_trip=7, idle_days=0)
    option = ServiceOption(None, timetable, (0,), {name: tuple(own) for name, own in room.items()})
    return Service(service="", calls=tuple(calls), departure_days=(WEEKDAYS[0],)), option
