"""What a map shows, in degrees: the ports that have a position, and each leg's sea route."""

from __future__ import annotations

from typing import NamedTuple

from jcap_model.case import Case, Service
from jcap_model.case.records import CANALS
from jcap_model.network.legs import Leg, Mileage
from jcap_model.network.sea_routes import Position, position_of, sea_route
from jcap_model.plan import Plan
from jcap_model.words import counted, percent

# A route that is this much longer than a leg's stated miles cannot be the one that is sailed.
TOO_FAR_ROUND = 1.25
GIVE_POSITIONS = "On the Ports sheet, give each a UN/LOCODE, or a latitude and longitude."


class Track(NamedTuple):
    """The line of one leg."""

    points: tuple[Position, ...]
    is_full: bool


class MappedService(NamedTuple):
    """A service. `facts` is a line about its ships, and `tracks` has the legs that can be drawn."""

    name: str
    facts: str
    calls: tuple[str, ...]
    tracks: tuple[Track, ...]
    full_legs: int


class MappedNetwork(NamedTuple):
    title: str
    subtitle: str
    ports: dict[str, Position]
    services: tuple[MappedService, ...]
    notes: tuple[str, ...]
    has_loads: bool


def placed_ports(case: Case) -> dict[str, Position]:
    return {port.port: at for port in case.ports if (at := position_of(port))}


def no_positions(case: Case) -> str:
    return f"There is no map, as no port has a position: {', '.join(port.port for port in case.ports)}."


def mapped_network(case: Case, plan: Plan | None) -> MappedNetwork:
    ports = placed_ports(case)
    unplaced = ", ".join(port.port for port in case.ports if port.port not in ports)
    if not ports:
        return MappedNetwork(case.name, "", {}, (), (f"{no_positions(case)} {GIVE_POSITIONS}",), False)

    facts, full = _from_plan(plan) if plan else ({service.service: "" for service in case.services}, set())
    sailing = [service for service in case.services if service.service in facts]
    mileage, overland = Mileage(case), dict[str, None]()

    def mapped(service: Service) -> MappedService:
        name, calls = service.service, tuple(call.port for call in service.calls)
        is_full = [(name, number) in full for number in range(1, len(calls) + 1)]
        tracks = []
        for index, leg in enumerate(mileage.legs(service, estimate=False)):
            origin, destination = calls[index], calls[(index + 1) % len(calls)]
            if origin in ports and destination in ports:
                points = _sea_points(ports[origin], ports[destination], leg)
                if points is None:
                    overland[f"{origin}–{destination}"] = None
                tracks.append(Track(points or (ports[origin], ports[destination]), is_full[index]))
        return MappedService(name, facts[name], calls, tuple(tracks), sum(is_full))

    services = tuple(map(mapped, sailing))
    idle = ", ".join(service.service for service in case.services if service.service not in facts)
    notes = (
        unplaced and f"Ports with no position, left out with their legs: {unplaced}. {GIVE_POSITIONS}",
        ", ".join(overland)
        and f"No sea route was found, so these are drawn straight: {', '.join(overland)}.",
        idle and f"Not sailing in this plan: {idle}.",
    )
    called = {port for each in services for port in each.calls}
    subtitle = f"{counted(len(services), 'weekly service')} calling at {counted(len(called), 'port')}"
    if plan:
        legs = sum(len(each.calls) for each in services)
        subtitle += f". Full legs: {len(full):,} of {legs:,}, at a confidence of {percent(plan.confidence)}"
    return MappedNetwork(
        case.name, f"{subtitle}.", ports, services, tuple(filter(None, notes)), plan is not None
    )


def _from_plan(plan: Plan) -> tuple[dict[str, str], set[tuple[str, int]]]:
    """A line about each service that sails, and the full legs by service and call."""
    legs, sailing = plan.legs, set(plan.legs["service"])
    facts = {
        row.service: f"{row.ships:.0f} × {row.ship_type}, {row.utilisation:.0%} of slots used"
        for row in plan.services.itertuples()
        if row.service in sailing
    }
    return facts, {(leg.service, leg.call) for leg in legs.itertuples() if leg.full}


def _sea_points(origin: Position, destination: Position, leg: Leg) -> tuple[Position, ...] | None:
    """A leg's sea route, through its canals. If it names none, its miles may still imply one."""
    route = sea_route(origin, destination, leg.canals)
    if route and (miles := leg.miles) and not leg.canals and route.miles > TOO_FAR_ROUND * miles:
        routes = [route, *filter(None, (sea_route(origin, destination, (canal,)) for canal in CANALS))]
        route = min(routes, key=lambda own: abs(own.miles - miles))
    return route.points if route else None
