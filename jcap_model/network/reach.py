"""Which ports a lane's boxes can reach, room and time aside, and which routing rules are in the way.

Check uses it too, so it needs none of the solver's arrays or libraries.
"""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from typing import NamedTuple

from jcap_model.case import Case, Service
from jcap_model.case.records import box_of
from jcap_model.network.routing_rules import is_cabotage, may_change_ship, may_ride, own_rules


class Hop(NamedTuple):
    """A ride from one port to another. `service` is the carrier's number, or None for a feeder."""

    carrier: str
    service: int | None
    origin: str
    destination: str


class Barrier(NamedTuple):
    """A routing rule that closes a path. The `field` opens it if set to `value`."""

    why: str
    cure: str
    field: tuple[str, int, str]
    value: object


class Reach:
    def __init__(self, case: Case, sails: Sequence[bool] | None = None) -> None:
        """`sails` says of each service whether it counts. By default all do."""
        self._case, self._ports = case, {port.port: port for port in case.ports}
        # By port: each carrier that leaves it, with its number and the ports that it goes on to.
        self._leaving: dict[str, list[tuple[str, int | None, set[str]]]] = defaultdict(list)
        for number, service in enumerate(case.services):
            ports = {call.port for call in service.calls if sails is None or sails[number]}
            for port in ports:
                self._leaving[port].append((service.service, number, ports))
        for feeder in case.feeders:
            self._leaving[feeder.origin].append((feeder.feeder, None, {feeder.destination}))
        # Lanes with the same rules of their own share their searches, under the number of the first.
        firsts: dict[object, int] = {}
        self._alike = [firsts.setdefault(own_rules(lane), n) for n, lane in enumerate(case.lanes)]
        self._next_ports, self._rides_from = cache(self._find_next_ports), cache(self._count_rides)
        self._paths_from = cache(self._find_paths)

    def fewest_rides(self, number: int) -> int | None:
        """For the cargo of the lane of this number, or None if it has no path."""
        lane = self._case.lanes[number]
        return self._rides_from(lane.origin, self._alike[number]).get(lane.destination)

    def boxes_return(self, number: int) -> bool:
        """Whether the lane's boxes can get back as empties, or need not."""
        lane = self._case.lanes[number]
        if not (self._case.settings.balance_empties and self._case.feeders):
            return True  # A loop leads back to wherever it has been.
        is_leased = box_of(self._case, lane.box_type).lease_cost is not None
        return is_leased or lane.origin in self._rides_from(lane.destination, None)

    def closed_path(self, number: int, shortest: bool = False) -> tuple[list[Barrier], int]:
        """The barriers and the rides of the path with fewest barriers, or else of the `shortest`.

        Both are nothing if the lane would have no path even without routing rules.
        """
        lane = self._case.lanes[number]
        path = self._paths_from(lane.origin, self._alike[number], shortest).get(lane.destination, ())
        found = (barrier for n, hop in enumerate(path) for barrier in self._barriers(number, hop, n > 0))
        return list(found), len(path)

    def _service(self, number: int) -> Service:
        return self._case.services[number]

    def _find_next_ports(self, port: str, number: int | None) -> set[str]:
        """After one ride of a lane's cargo, or with no number of an empty."""
        lane, here, found = None if number is None else self._case.lanes[number], self._ports[port], set()
        for name, service, ports in self._leaving[port]:
            if lane and service is not None and here.cabotage:
                ports = {p for p in ports if not is_cabotage(self._service(service), here, self._ports[p])}
            found |= ports if may_ride(lane, name) else set()
        return found

    def _count_rides(self, origin: str, number: int | None) -> dict[str, int]:
        """An empty may be landed anywhere and sent on afresh, so no port is closed to it."""
        rides, frontier, so_far = {origin: 0}, {origin}, 0
        while frontier:
            so_far += 1
            frontier = set().union(*(self._next_ports(port, number) for port in frontier)) - rides.keys()
            rides |= dict.fromkeys(frontier, so_far)
            if number is not None:
                frontier = {p for p in frontier if may_change_ship(self._case.lanes[number], self._ports[p])}
        return rides

    def _find_paths(self, origin: str, number: int, shortest: bool) -> dict[str, tuple[Hop, ...]]:
        """Dijkstra's algorithm, in which a barrier weighs far less than a ride, or far more."""
        paths, order, weight = dict[str, tuple[Hop, ...]](), count(), 1e-4 if shortest else 1e4
        heap: list[tuple[float, int, str, tuple[Hop, ...]]] = [(0, next(order), origin, ())]
        while heap:
            length, _, port, path = heapq.heappop(heap)
            if paths.setdefault(port, path) is path:
                for name, service, ports in self._leaving[port]:
                    for hop in (Hop(name, service, port, end) for end in sorted(ports - paths.keys())):
                        step = 1 + weight * len([*self._barriers(number, hop, bool(path))])
                        heapq.heappush(heap, (length + step, next(order), hop.destination, (*path, hop)))
        return paths

    def _barriers(self, number: int, hop: Hop, changes_ship: bool) -> Iterator[Barrier]:
        lane, start, end = self._case.lanes[number], self._ports[hop.origin], self._ports[hop.destination]
        if changes_ship and not start.allows_transshipment:
            field = "ports", self._case.ports.index(start), "allows_transshipment"
            why = f"no box may change ship at {start.port}"
            yield Barrier(why, f"Allow transshipment at {start.port}", field, True)
        if changes_ship and lane.via and start.port not in lane.via:
            why, cure = f"it may not change ship at {start.port}", f"Add {start.port} to its hubs"
            yield Barrier(why, cure, ("lanes", number, "via"), (*lane.via, start.port))
        if lane.services and not may_ride(lane, hop.carrier):
            why, cure = f"it may not ride {hop.carrier}", f"Add {hop.carrier} to its services"
            yield Barrier(why, cure, ("lanes", number, "services"), (*lane.services, hop.carrier))
        if hop.service is not None and is_cabotage(self._service(hop.service), start, end):
            why = f"{hop.carrier} from {start.port} to {end.port} would be cabotage in {start.cabotage}"
            cure = f"Mark {hop.carrier} as domestic if it may carry such cargo"
            yield Barrier(why, cure, ("services", hop.service, "domestic"), True)
