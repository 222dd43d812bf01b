"""The rides that agree with what is known of a route: some or all of its services and hubs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import pairwise, permutations, product
from typing import NamedTuple

from jcap_model.case import WEEKDAYS, Lane
from jcap_model.case.names import name_key
from jcap_model.network.room import SLOT
from jcap_model.network.routing_rules import is_cabotage, may_change_ship, may_ride, own_rules
from jcap_model.network.timetable import TRANSIT_SLACK, waiting_days
from jcap_model.plan.decisions import FeederRide, Ride
from jcap_model.plan.deployment import Deployment
from jcap_model.plan.journey import Journeys, Rides

# Beyond those that the named services and hubs need.
MOST_FURTHER_RIDES = 3


def carriers_named(deployment: Deployment, name: str) -> frozenset[str]:
    """The service or feeder of this name; or else the links of a feeder loop, such as `KHF SIN-KOS`."""
    key, known = name_key(name), (*deployment.services, *deployment.feeders)
    links = (feeder for feeder in deployment.feeders if name_key(feeder).startswith(f"{key} "))
    return frozenset([each for each in known if name_key(each) == key] or links)


class _Search(NamedTuple):
    """If `leads`, what is named comes first. If it `keeps_rules`, the rest keeps the routing rules."""

    lane: Lane
    is_laden: bool
    carriers: list[frozenset[str]]
    via: tuple[str, ...]
    rides: int
    leads: bool
    keeps_rules: bool


class _Arrival(NamedTuple):
    """The better of two sorts first."""

    days: float
    legs: int
    weekday: int
    rides: Rides


class Routes:
    def __init__(self, deployment: Deployment) -> None:
        self._deployment, self._journeys = deployment, Journeys(deployment)
        self.carriers = cache(lambda name: carriers_named(deployment, name))
        self._rides: dict[str, dict[str, list[Ride | FeederRide]]] = defaultdict(lambda: defaultdict(list))
        self._known: dict[object, list[Rides]] = {}
        for name in deployment.timetables:
            for (board, start), (alight, end) in permutations(
                enumerate(deployment.services[name].calls, 1), 2
            ):
                self._rides[start.port][end.port].append(Ride(name, board, alight))
        for name, feeder in deployment.feeders.items():
            sailings = (FeederRide(name, day) for day in feeder.departure_days)
            self._rides[feeder.origin][feeder.destination] += sailings

    def in_full(self, lane: Lane, services: tuple[str, ...], via: tuple[str, ...]) -> list[Rides]:
        """All ways to ride just these services between these hubs. A port may have several calls."""
        if len(services) != len(via) + 1:
            return []
        stretches = zip(services, pairwise((lane.origin, *via, lane.destination)), strict=True)
        each = (
            [ride for ride in self._rides[start].get(end, ()) if ride[0] in self.carriers(name)]
            for name, (start, end) in stretches
        )
        return list(product(*each))

    def cheapest_first(self, ways: list[Rides], lane: Lane, day: str | None) -> list[Rides]:
        """Only those in time, if there are any."""
        if not ways[1:]:
            return ways
        journeys = {rides: self._journeys.of(rides, day) for rides in ways}
        limit = (lane.max_transit_days or math.inf) + TRANSIT_SLACK
        merit = {rides: (round(j.cost, 9), j.transit_days, len(j.legs)) for rides, j in journeys.items()}
        in_time = [rides for rides in ways if journeys[rides].transit_days <= limit]
        return sorted(in_time or [min(ways, key=lambda rides: merit[rides][1:])], key=merit.__getitem__)

    def quickest(
        self, lane: Lane, is_laden: bool, services: tuple[str, ...], via: tuple[str, ...]
    ) -> list[Rides]:
        """For each weekday of collection, among the routes that agree and have the fewest rides; or none."""
        key = lane.origin, lane.destination, own_rules(lane), is_laden, services, via
        if key not in self._known:
            least, carriers = max(len(services), len(via) + 1), list(map(self.carriers, services))
            searches = (
                _Search(lane, is_laden, carriers, via, rides, leads, keeps_rules)
                for keeps_rules in (True, False)
                for rides in range(least, least + MOST_FURTHER_RIDES + 1)
                for leads in (True, False)
            )
            search = next((each for each in searches if self._earliest(each, 0)), None)
            self._known[key] = [self._earliest(search, day) for day in range(7)] if search else []
        return self._known[key]

    def _earliest(self, search: _Search, day: int) -> Rides:
        """A state is a port, and how many of the named services and hubs lie behind."""
        lane, deployment = search.lane, self._deployment
        states = {(lane.origin, 0, 0): _Arrival(0, 0, day, ())}
        for step in range(search.rides):
            reached: dict[tuple[str, int, int], _Arrival] = {}
            for state, so_far in states.items():
                least = int(deployment.ports[state[0]].min_connection_days) if step else 1
                for ride, after in self._onward(search, *state, is_last=step == search.rides - 1):
                    passage = self._journeys.passage(ride)
                    assert passage is not None
                    wait = waiting_days(so_far.weekday, passage.weekday, least) + passage.extra_wait
                    days, legs = so_far.days + wait + passage.days, so_far.legs + len(passage.legs)
                    if after not in reached or (days, legs) < reached[after][:2]:
                        reached[after] = _Arrival(days, legs, passage.last_weekday, (*so_far.rides, ride))
            states = reached
        arrival = states.get((lane.destination, len(search.carriers), len(search.via)))
        return arrival.rides if arrival else ()

    def _onward(
        self, search: _Search, port: str, ridden: int, changed: int, is_last: bool
    ) -> Iterator[tuple[Ride | FeederRide, tuple[str, int, int]]]:
        lane, ports = search.lane, self._deployment.ports
        carriers = search.carriers[ridden] if ridden < len(search.carriers) else None
        hub = search.via[changed] if changed < len(search.via) else None
        for end in [lane.destination] if is_last else [hub] if hub and search.leads else self._rides[port]:
            is_hub = end == hub and not is_last
            if not (is_last or is_hub) and (
                end in (port, lane.origin, lane.destination)
                or (search.keeps_rules and not may_change_ship(lane, ports[end]))
            ):
                continue
            for ride in self._rides[port].get(end, ()):
                if carriers is not None and ride[0] in carriers:
                    yield ride, (end, ridden + 1, changed + is_hub)
                elif (carriers is None or not search.leads) and self._is_open(search, ride, port, end):
                    yield ride, (end, ridden, changed + is_hub)

    def _is_open(self, search: _Search, ride: Ride | FeederRide, start: str, end: str) -> bool:
        deployment = self._deployment
        if not search.keeps_rules:
            return True
        if isinstance(ride, Ride) and search.is_laden:
            ports = deployment.ports[start], deployment.ports[end]
            if is_cabotage(deployment.services[ride.service], *ports):
                return False
        leg = ride.board - 1 if isinstance(ride, Ride) else WEEKDAYS.index(ride.day)
        return may_ride(search.lane, ride[0]) and deployment.room[ride[0]][SLOT][leg] > 0
