"""Single changes to a network, each with its name in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from heapq import merge
from itertools import chain, permutations, product
from typing import NamedTuple

from jcap_model.design.candidates import NEW, Loop
from jcap_model.design.loops import LoopFactory, pairs
from jcap_model.network.legs import Leg
from jcap_model.words import listed

# Short new services are all listed, as long as there are no more than this.
MOST_SHORT_SERVICES = 200


class ServiceEdit(NamedTuple):
    """`source` is the number of the service that it replaces, if any. With no `loop`, that is dropped.

    A loop keeps its ship type, even if that cannot make its calls.
    """

    words: str
    source: int
    loop: Loop | None


def all_edits(factory: LoopFactory, loops: Sequence[Loop]) -> Iterator[ServiceEdit]:
    """Every single change, with short new services."""
    loops = [loop for loop in (*loops, *factory.idle_loops(loops)) if factory.may_change(loop)]
    return chain(_short_services(factory), edits_of(factory, loops))


def edits_of(factory: LoopFactory, loops: Sequence[Loop]) -> Iterator[ServiceEdit]:
    """Those of these loops. The shortest detours come first, as a large network has too many to try."""
    miles = {loop.source: loop.miles for loop in loops}

    def detour(edit: ServiceEdit) -> float:
        return (edit.loop.miles if edit.loop else 0) - miles[edit.source]

    rearranged = sorted((edit for loop in loops for edit in _rearrangements(factory, loop)), key=detour)
    seen: set[tuple] = {(loop.source, _shape(loop)) for loop in loops}
    for edit in merge(rearranged, _added_calls(factory, loops), key=detour):
        if (key := (edit.source, edit.loop and _shape(edit.loop))) not in seen:
            seen.add(key)
            yield edit


def _shape(loop: Loop) -> tuple:
    legs = ((*pair, leg.canals) for pair, leg in zip(pairs(loop.ports), loop.legs, strict=True))
    return tuple(sorted(legs))


def _rearrangements(factory: LoopFactory, loop: Loop) -> Iterator[ServiceEdit]:
    name, ports, names = _name(factory, loop), loop.ports, factory.port_names
    if loop.as_given and loop.source not in factory.must_remain:
        yield ServiceEdit(f"Drop the service {name}", loop.source, None)
    for at, (port, following) in enumerate(pairs(ports)):
        rest = [*ports[:at], *ports[at + 1 :]]
        which = (
            names[port] if port not in rest else f"the call at {names[port]} {_after(factory, ports, at - 1)}"
        )
        yield from _calling(factory, loop, rest, f"Drop {which} from {name}")
        for to in range(len(rest)):
            words = f"Move {which} on {name}, to come {_after(factory, rest, to)}"
            yield from _calling(factory, loop, [*rest[: to + 1], port, *rest[to + 1 :]], words)
        for route in factory.routes[port][following]:
            if sorted(route.canals) != sorted(loop.legs[at].canals):
                changed = loop._replace(legs=(*loop.legs[:at], route, *loop.legs[at + 1 :]), as_given=False)
                yield ServiceEdit(
                    f"Send {name} {_route_in_words(factory, (port, following), route)}", loop.source, changed
                )


def _added_calls(factory: LoopFactory, loops: Sequence[Loop]) -> Iterator[ServiceEdit]:
    miles = factory.miles
    additions = [
        (miles[port][added] + miles[added][following] - (loop.legs[at].miles or 0), number, at, added)
        for number, loop in enumerate(loops)
        for at, (port, following) in enumerate(pairs(loop.ports))
        for added in range(len(miles))
    ]
    for _, number, at, added in sorted(each for each in additions if each[0] < math.inf):
        loop, ports = loops[number], loops[number].ports
        which = "another call at " * (added in ports) + factory.port_names[added]
        words = f"Add {which} to {_name(factory, loop)} {_after(factory, ports, at)}"
        yield from _calling(factory, loop, [*ports[: at + 1], added, *ports[at + 1 :]], words)


def _short_services(factory: LoopFactory) -> Iterator[ServiceEdit]:
    """New services that call at no port twice, from two calls up, for as long as they are few."""
    count, room, blank = len(factory.port_names), MOST_SHORT_SERVICES, Loop((), (), factory.usable_types[0])
    for calls in range(2, count + 1):
        if (room := room - math.perm(count, calls) // calls) < 0:
            return
        for ports in (own for own in permutations(range(count), calls) if own[0] == min(own)):
            yield from (
                new_service(factory, edit.loop) for edit in _calling(factory, blank, ports, "") if edit.loop
            )


def _calling(factory: LoopFactory, loop: Loop, ports: Sequence[int], words: str) -> Iterator[ServiceEdit]:
    """The edits that give the loop these calls: one for each choice of routes for its new legs."""
    if any(port == following for port, following in pairs(ports)) or not (
        new := factory.calling(loop, ports)
    ):
        return
    had, legs = pairs(loop.ports), pairs(new.ports)
    routes = [
        (leg,) if (a, b) in had else factory.routes[a][b] for (a, b), leg in zip(legs, new.legs, strict=True)
    ]
    for chosen in product(*routes):
        worth_saying = [
            _route_in_words(factory, pair, route)
            for pair, route, own in zip(legs, chosen, routes, strict=True)
            if pair not in had and (route.canals or len(own) > 1)
        ]
        suffix = f", going {listed(worth_saying)}" if worth_saying else ""
        yield ServiceEdit(words + suffix, loop.source, new._replace(legs=chosen))


def _route_in_words(factory: LoopFactory, pair: tuple[int, int], route: Leg) -> str:
    origin, destination = (factory.port_names[port] for port in pair)
    return f"from {origin} to {destination} by {listed(route.canals) or 'the open sea'}"


def new_service(factory: LoopFactory, loop: Loop) -> ServiceEdit:
    """The edit that adds the loop. Its words are only its rotation, as it has no name yet."""
    first = loop.ports.index(min(loop.ports))
    ports, legs = loop.ports[first:] + loop.ports[:first], loop.legs[first:] + loop.legs[:first]
    loop = loop._replace(ports=ports, legs=legs)
    return ServiceEdit(rotation(factory, loop), NEW, loop)


def rotation(factory: LoopFactory, loop: Loop) -> str:
    return " → ".join(
        factory.port_names[port] + "".join(f" → ({canal})" for canal in leg.canals)
        for port, leg in zip(loop.ports, loop.legs, strict=True)
    )


def _name(factory: LoopFactory, loop: Loop) -> str:
    return factory.case.services[loop.source].service


def _after(factory: LoopFactory, ports: Sequence[int], at: int) -> str:
    here, following = (factory.port_names[ports[call % len(ports)]] for call in (at, at + 1))
    return f"after {here}" if ports.count(ports[at]) == 1 else f"between {here} and {following}"
