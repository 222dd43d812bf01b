"""The sea routes that a new leg may take between any two ports."""

from __future__ import annotations

from collections import defaultdict
from itertools import permutations

from jcap_model.case import Case
from jcap_model.case.records import CANALS
from jcap_model.network.legs import ESTIMATE, TYPED, Leg, Mileage
from jcap_model.network.sea_routes import Position, position_of, sea_miles

RouteTable = list[list[tuple[Leg, ...]]]
"""The routes by origin and destination, the shortest first."""


def route_table(case: Case) -> RouteTable:
    """The routes in the distances. A pair that they lack has the miles typed on any call, and estimates."""
    mileage, typed = Mileage(case), defaultdict(list)
    for service in case.services:
        for call, following in zip(service.calls, (*service.calls[1:], service.calls[0]), strict=True):
            if call.miles:
                typed[call.port, following.port].append(Leg(call.miles, tuple(call.canals), TYPED))
    names, positions = [port.port for port in case.ports], list(map(position_of, case.ports))
    found: RouteTable = [[() for _ in names] for _ in names]
    for start, end in permutations(range(len(names)), 2):
        origin, destination = names[start], names[end]
        if not (routes := mileage.tabled(origin, destination)):
            routes = [*typed[origin, destination], *typed[destination, origin]]
            routes += _estimates(positions[start], positions[end])
        by_canals = {tuple(sorted(route.canals)): route for route in reversed(routes)}
        found[start][end] = tuple(sorted(by_canals.values(), key=lambda route: route.miles or 0))
    return found


def _estimates(start: Position | None, end: Position | None) -> list[Leg]:
    """Estimated routes: by the open sea, and by each canal that is shorter."""
    if start is None or end is None:
        return []
    options = [Leg(sea_miles(start, end, canals), canals, ESTIMATE) for canals in ((), *zip(CANALS))]
    around = options[0].miles or float("inf")
    return [route for route in options if route.miles and route.miles <= around]
