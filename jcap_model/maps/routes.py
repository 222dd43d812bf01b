"""What a map shows, in degrees: the ports that have a position, and each leg's sea route."""

from __future__ import annotations

from enum import Enum
from math import inf
from typing import Any, NamedTuple

from jcap_model.case import Case, Feeder, Service
from jcap_model.case.records import CANALS, is_partners
from jcap_model.network.legs import Leg, Mileage
from jcap_model.network.sea_routes import Position, position_of, sea_route
from jcap_model.plan import Plan
from jcap_model.words import counted, percent

# A route that is this much longer than a leg's stated miles cannot be the one that is sailed.
TOO_FAR_ROUND = 1.25
GIVE_POSITIONS = "On the Ports sheet, give each a UN/LOCODE, or a latitude and longitude."
FEEDERS_NAME = "Common feeders"
UNSTATED = Leg(None, (), None)


class Operator(Enum):
    """Whose ships sail a leg, in the words of the key."""

    OWN = "Our own service"
    SHARED = "A shared service"
    PARTNER = "A partner's service"
    FEEDER = "A common feeder"


class Track(NamedTuple):
    """The line of one leg."""

    points: tuple[Position, ...]
    is_full: bool
    operator: Operator = Operator.OWN


class MappedService(NamedTuple):
    """A service, or all feeders. `facts` is a line about it, and `tracks` has the legs that can be drawn."""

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
    limits: tuple[str, ...] = ()
    """Those besides slots that can fill a leg, in the words of the key."""

    @property
    def operators(self) -> set[Operator]:
        return {track.operator for service in self.services for track in service.tracks}


def placed_ports(case: Case) -> dict[str, Position]:
    return {port.port: at for port in case.ports if (at := position_of(port))}


def no_positions(case: Case) -> str:
    return f"There is no map, as no port has a position: {', '.join(port.port for port in case.ports)}."


def mapped_network(case: Case, plan: Plan | None) -> MappedNetwork:
    ports = placed_ports(case)
    unplaced = ", ".join(port.port for port in case.ports if port.port not in ports)
    if not ports:
        return MappedNetwork(case.name, "", {}, (), (f"{no_positions(case)} {GIVE_POSITIONS}",), False)

    facts, full = _from_plan(plan) if plan else ({s.service: _facts(s) for s in case.services}, set())
    sailing = [service for service in case.services if service.service in facts]
    mileage, overland = Mileage(case), dict[str, None]()

    def track(origin: str, destination: str, leg: Leg, is_full: bool, operator: Operator) -> list[Track]:
        if origin not in ports or destination not in ports:
            return []
        points = _sea_points(ports[origin], ports[destination], leg)
        if points is None:
            overland[f"{origin}–{destination}"] = None
        return [Track(points or (ports[origin], ports[destination]), is_full, operator)]

    def mapped(service: Service) -> MappedService:
        name, calls = service.service, tuple(call.port for call in service.calls)
        is_full, tracks = [(name, number) in full for number in range(1, len(calls) + 1)], []
        for at, leg in enumerate(mileage.legs(service, estimate=False)):
            tracks += track(calls[at], calls[(at + 1) % len(calls)], leg, is_full[at], _operator(service))
        return MappedService(name, facts[name], calls, tuple(tracks), sum(is_full))

    services = shown = tuple(map(mapped, sailing))
    feeders, about_feeders = _feeders_shown(case, plan)
    if links := dict.fromkeys((feeder.origin, feeder.destination) for feeder in feeders):
        tracks = (own for link in links for own in track(*link, UNSTATED, False, Operator.FEEDER))
        shown += (MappedService(FEEDERS_NAME, about_feeders, sum(links, ()), tuple(tracks), 0),)
    unused = ", ".join(feeder.feeder for feeder in case.feeders if feeder not in feeders)
    idle = ", ".join(service.service for service in case.services if service.service not in facts)
    notes = (
        unplaced and f"Ports with no position, left out with their legs: {unplaced}. {GIVE_POSITIONS}",
        ", ".join(overland)
        and f"No sea route was found, so these are drawn straight: {', '.join(overland)}.",
        idle and f"Not sailing in this plan: {idle}.",
        unused and f"Feeders not used in this plan: {unused}.",
    )
    called = {port for each in services for port in each.calls}
    noun = "weekly service" if all(service.interval_weeks == 1 for service in sailing) else "service"
    subtitle = f"{counted(len(services), noun)} calling at {counted(len(called), 'port')}"
    subtitle += f", and {counted(len(feeders), 'common feeder')}" * bool(feeders)
    if plan:
        legs = sum(len(each.calls) for each in services)
        subtitle += f". Full legs: {len(full):,} of {legs:,}, at a confidence of {percent(plan.confidence)}"
    said, limits = tuple(filter(None, notes)), _further_limits(plan) if plan else ()
    return MappedNetwork(case.name, f"{subtitle}.", ports, shown, said, plan is not None, limits)


def _further_limits(plan: Plan) -> tuple[str, ...]:
    columns = {"tonnes": "tonne_limit", "plugs": "plug_limit"}
    return tuple(
        name for name, limit in columns.items() if any(own < inf for own in plan.legs.get(limit, ()))
    )


def _from_plan(plan: Plan) -> tuple[dict[str, str], set[tuple[str, int]]]:
    """A line about each service that sails, and the full legs by service and call."""
    legs, sailing = plan.legs, set(plan.legs["service"])
    facts = {
        service.service: _facts(service, row)
        for service, row in zip(plan.case.services, plan.services.itertuples(), strict=True)
        if service.service in sailing
    }
    return facts, {(leg.service, leg.call) for leg in legs.itertuples() if leg.full}


def _operator(service: Service) -> Operator:
    if is_partners(service):
        return Operator.PARTNER
    return Operator.OWN if service.our_ships is None else Operator.SHARED


def _facts(service: Service, row: Any = None) -> str:
    """`row` is the service's in a plan's table of them."""
    operator, said = _operator(service), []
    if row is None:
        said += [operator.value] * (operator is not Operator.OWN)
    elif operator is Operator.PARTNER:
        said += [operator.value, counted(int(row.our_slots), "slot")]
        said += [f"{row.utilisation:.0%} used"] * bool(row.our_slots)
    elif operator is Operator.SHARED:
        said += [f"{row.ships:.0f} × {row.ship_type}", f"{row.our_ships:.0f} ours"]
        said += [f"{row.utilisation:.0%} of our slots used"]
    else:
        said += [f"{row.ships:.0f} × {row.ship_type}", f"{row.utilisation:.0%} of slots used"]
    return ", ".join(said + [f"every {service.interval_weeks:g} weeks"] * (service.interval_weeks > 1))


def _feeders_shown(case: Case, plan: Plan | None) -> tuple[list[Feeder], str]:
    """Those that the plan uses, or with no plan all; and a line about them."""
    if plan is None or not case.feeders:
        return list(case.feeders), f"{len(case.feeders):,} on offer"
    teu = (plan.feeders["laden"] + plan.feeders["empty"]).tolist()
    used = [feeder for feeder, boxes in zip(case.feeders, teu, strict=True) if boxes]
    return used, f"{len(used):,} used, {sum(teu):,.0f} TEU a week"


def _sea_points(origin: Position, destination: Position, leg: Leg) -> tuple[Position, ...] | None:
    """A leg's sea route, through its canals. If it names none, its miles may still imply one."""
    route = sea_route(origin, destination, leg.canals)
    if route and (miles := leg.miles) and not leg.canals and route.miles > TOO_FAR_ROUND * miles:
        routes = [route, *filter(None, (sea_route(origin, destination, (canal,)) for canal in CANALS))]
        route = min(routes, key=lambda own: abs(own.miles - miles))
    return route.points if route else None
