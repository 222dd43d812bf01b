"""Small networks to improve, and every single change to one, listed without JCAP's help."""

import random
from dataclasses import replace
from itertools import combinations, permutations, product

from jcap_model import Call, Distance, Service
from tests.jcap_model.builders import lane, shuttle, voyage_case
from tests.jcap_model.random_cases import tiny_voyage_case

SHIPS = (1, 2, 3, 4)


def triangle(*services, **settings):
    """A and B trade, and C lies on the way with cargo for B. By default only A and B are served."""
    case = voyage_case(services or [shuttle("Main")], [lane("AB", spot=100), lane("CB", spot=60)], **settings)
    miles = {"AB": 1440, "AC": 700, "BC": 800}
    return replace(
        case, distances=tuple(Distance(origin=a, destination=b, miles=n) for (a, b), n in miles.items())
    )


def tiny_network(seed):
    """A tiny voyage case whose miles all come from its distances. One pair also has a route by Suez."""
    draw, case = random.Random(f"network {seed}"), tiny_voyage_case(seed)
    distances = [
        Distance(origin=a.port, destination=b.port, miles=draw.randint(200, 1200))
        for a, b in combinations(case.ports, 2)
    ]
    distances.append(replace(distances[0], miles=distances[0].miles // 3, canals=("Suez",)))
    services = tuple(
        replace(
            s, calls=tuple(replace(c, miles=None, sailing_days=None, canals=()) for c in s.calls), ships=SHIPS
        )
        for s in case.services[:2]
    )
    ports = tuple(replace(port, dwell_days=draw.choice([0.5, 1])) for port in case.ports)
    ships = tuple(replace(ship, max_speed=ship.max_speed or 20) for ship in case.ship_types)
    lanes = tuple(replace(own, shortfall_penalty=200) if seed % 4 else own for own in case.lanes)
    # Otherwise a new service is the best change nearly every time.
    ships = tuple(replace(ship, available=2) if seed % 2 else ship for ship in ships)
    return replace(
        case, lanes=lanes, ports=ports, ship_types=ships, services=services, distances=tuple(distances)
    )


def single_changes(case):
    """The services after each. A new service calls at no port twice."""
    services = case.services
    new_calls = [Call(port=port.port, dwell_days=port.dwell_days) for port in case.ports]
    for at, service in enumerate(services):
        calls, before, after = service.calls, services[:at], services[at + 1 :]
        others = (
            replace(s, optional=True) if s.group and s.group == service.group else s for s in before + after
        )
        yield tuple(others)
        rotations = {calls}
        for position, call in enumerate(calls):
            rest = calls[:position] + calls[position + 1 :]
            rotations |= {rest, *((*rest[:to], call, *rest[to:]) for to in range(1, len(rest) + 1))}
            for new in new_calls:
                new = next((own for own in calls if own.port == new.port), new)
                rotations.add((*calls[: position + 1], new, *calls[position + 1 :]))
        for rotation in rotations:
            first = [call.port for call in rotation].index(calls[0].port) if calls[0] in rotation else 0
            for routed in _by_each_way(case, rotation[first:] + rotation[:first], calls):
                yield (*before, replace(service, calls=routed), *after)
    for count in range(2, len(new_calls) + 1):
        for calls in permutations(new_calls, count):
            if calls[0].port == min(call.port for call in calls):
                for routed in _by_each_way(case, calls, ()):
                    yield (*services, Service(service="New", calls=routed, ships=SHIPS))


def _by_each_way(case, calls, given):
    def legs(calls):
        return [(call.port, calls[(at + 1) % len(calls)].port) for at, call in enumerate(calls)]

    if len(calls) < 2 or any(start == end for start, end in legs(calls)):
        return
    is_same = calls == given
    routes = [
        [row.canals for row in case.distances if {row.origin, row.destination} == set(leg)]
        if is_same or leg not in legs(given)
        else [()]
        for leg in legs(calls)
    ]
    for canals in product(*routes):
        if not is_same or sum(map(bool, canals)) == 1:
            yield tuple(replace(call, canals=own) for call, own in zip(calls, canals, strict=True))
