"""Follow one container along a path, to find its waits, transit time and costs."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from jcap_model.case import WEEKDAYS
from jcap_model.network import costs, feeders
from jcap_model.network.timetable import extra_wait, wait_in_transit, waiting_days
from jcap_model.plan.decisions import FeederRide, Ride
from jcap_model.plan.deployment import Deployment

Rides = tuple[Ride | FeederRide, ...]


@dataclass(frozen=True, slots=True)
class Journey:
    """Costs are for one TEU. `ports` runs from origin to destination.

    A leg is a service and the call that it leaves, counted from 0; or a feeder and its weekday.
    """

    ports: tuple[str, ...]
    legs: tuple[tuple[str, int], ...]
    waits: tuple[int, ...]
    transit_days: float
    handling: float
    storage: float
    sailing: float
    feeders: float

    @property
    def cost(self) -> float:
        return self.handling + self.storage + self.sailing + self.feeders


class _Passage(NamedTuple):
    """A ride, whatever it is on. `extra_wait` is for a service that does not sail every week.

    It leaves on `weekday`, arrives on `last_weekday`, and adds `days` to a transit time.
    """

    start: str
    end: str
    weekday: int
    last_weekday: int
    extra_wait: int
    days: float
    legs: tuple[tuple[str, int], ...]
    sailing: float = 0.0


class Journeys:
    """Each is worked out once."""

    def __init__(self, deployment: Deployment) -> None:
        self._deployment = deployment
        self._known: dict[tuple[Rides, str | None], Journey] = {}
        self._passages: dict[Ride | FeederRide, _Passage | None] = {}

    def passage(self, ride: Ride | FeederRide) -> _Passage | None:
        """None if there is no such sailing, or no such calls."""
        if ride not in self._passages:
            self._passages[ride] = (
                self._on_feeder(ride) if isinstance(ride, FeederRide) else self._on_service(ride)
            )
        return self._passages[ride]

    def _on_service(self, ride: Ride) -> _Passage | None:
        deployment, (name, board, alight) = self._deployment, ride
        calls = deployment.services[name].calls if name in deployment.timetables else ()
        if board == alight or not (1 <= board <= len(calls) and 1 <= alight <= len(calls)):
            return None
        times, on, off = deployment.timetables[name], board - 1, alight - 1
        legs, day_cost = times.legs(on, off), deployment.options[name].teu_day_cost
        return _Passage(
            calls[on].port,
            calls[off].port,
            deployment.first_days[name] + times.leaves[on],
            deployment.first_days[name] + times.arrives[off],
            extra_wait(deployment.services[name]),
            times.ride_days(deployment.settings, on, off),
            tuple((name, leg) for leg in legs),
            sum(day_cost * times.sailing_days[leg] for leg in legs),
        )

    def _on_feeder(self, ride: FeederRide) -> _Passage | None:
        feeder = self._deployment.feeders.get(ride.feeder)
        if feeder is None or ride.day not in feeder.departure_days:
            return None
        day, days = WEEKDAYS.index(ride.day), int(feeder.days)
        return _Passage(feeder.origin, feeder.destination, day, day + days, 0, days, ((ride.feeder, day),))

    def of(self, rides: Iterable[Ride | FeederRide], day: str | None) -> Journey:
        """That of a laden box collected on `day`, or of an empty if `day` is None. The rides must join."""
        key = tuple(rides), day
        if key not in self._known:
            self._known[key] = self._follow(*key)
        return self._known[key]

    def _follow(self, rides: Rides, day: str | None) -> Journey:
        deployment, laden = self._deployment, day is not None
        ready = WEEKDAYS.index(day) if day else 0
        transit: float = 0
        ports, waits, legs = list[str](), list[int](), list[tuple[str, int]]()
        handling = storage = sailing = fares = 0.0
        for ride in rides:
            passage = self.passage(ride)
            assert passage is not None
            port, at_origin = deployment.ports[passage.start], not ports
            handling += (costs.terminal_handling if at_origin else costs.transshipment_handling)(port, laden)
            least = 1 if at_origin else int(port.min_connection_days)
            waits.append(waiting_days(ready, passage.weekday, least) + passage.extra_wait)
            ready = passage.last_weekday
            transit += wait_in_transit(deployment.settings, waits[-1], at_origin) + passage.days
            if laden:
                storage += costs.storage(deployment.settings, port, waits[-1], at_origin)
            if isinstance(ride, FeederRide):
                fares += feeders.rate(deployment.feeders[ride.feeder], laden)
            ports += (passage.start, passage.end) if at_origin else (passage.end,)
            legs += passage.legs
            sailing += passage.sailing
        handling += costs.terminal_handling(deployment.ports[ports[-1]], laden)
        return Journey(
            tuple(ports), tuple(legs), tuple(waits), round(transit, 9), handling, storage, sailing, fares
        )


def path_in_words(rides: Iterable[Ride | FeederRide], journey: Journey) -> str:
    """Such as `HKG → Route 2 → SIN → Route 1 → SHA`."""
    names = (
        f"{ride.feeder} ({ride.day})" if isinstance(ride, FeederRide) else ride.service for ride in rides
    )
    steps = [f"{name} → {port}" for name, port in zip(names, journey.ports[1:], strict=True)]
    return " → ".join([journey.ports[0], *steps])
