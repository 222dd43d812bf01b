"""Random changes to a network, for annealing. Each gives the places of the loops to remove, and new loops."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import accumulate
from random import Random

import numpy as np

from jcap_model.design.assignment import LADEN
from jcap_model.design.candidates import MOST_SHIPS, NEW, Loop, Sailing
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.estimating import Candidate
from jcap_model.design.loops import LoopFactory, pairs

# The odds of each of `Mover`'s moves.
MOVE_ODDS: dict[str, float] = {
    "add_call": 15, "add_two_calls": 5, "drop_call": 12, "drop_segment": 2, "replace_call": 15,
    "move_call": 6, "reverse": 5, "reroute": 1, "resize": 4, "change_speed": 3, "add_service": 4,
    "drop_service": 1, "replace_service": 2, "split": 3, "merge": 3, "hand_over": 8, "swap_calls": 5,
    "swap_segments": 5, "swap_ships": 2, "drop_and_add": 4,
}  # fmt: skip
# A port near another is drawn by its rank in miles, with this mean.
NEIGHBOURS = 5.0
# The place for a call is drawn by its rank in detour, with this mean.
POSITIONS = 0.8
# A move weighs canal fees by one of these.
CANAL_FEE_WEIGHTS = (0.0, 1.0, 1.0, 2.0)
# Added to the ships that would keep a loop's speed, before rounding down.
PACE = (0.1, 0.9)
Move = tuple[Sequence[int], Sequence[Loop | None]]
NO_MOVE: Move = ((), (None,))


class Mover:
    """Draws random moves, with these `weights` as their odds."""

    def __init__(
        self, factory: LoopFactory, cargo: CargoModel, random: Random, weights: dict[str, float]
    ) -> None:
        self.factory, self.cargo, self.random = factory, cargo, random
        self._miles, self._calls_at_a_port = factory.miles, factory.limits.calls_at_a_port
        self._nearest = [
            sorted((other for other, miles in enumerate(row) if miles < math.inf), key=row.__getitem__)
            for row in factory.miles
        ]
        names = [call.port for number in factory.partners for call in factory.case.services[number].calls]
        names += [port for feeder in factory.case.feeders for port in (feeder.origin, feeder.destination)]
        self._bought_ports = {factory.port_number[name] for name in names}
        weights = weights | ({} if cargo.is_timed else {"change_speed": 0})
        self._moves = [getattr(self, f"_{name}") for name in weights]
        self._odds = list(accumulate(weights.values()))

    def start_from(self, candidate: Candidate, open_places: Sequence[int]) -> None:
        """Later moves start from this network, and touch only the loops at these places."""
        self._candidate, self._loops, self._open = candidate, candidate.loops, open_places
        self._unserved: np.ndarray | None = None

    def move(self) -> Move:
        self.last = move = self.random.choices(self._moves, cum_weights=self._odds)[0]
        if not self._open or move == self._add_service:
            out, new = self._add_service()
        else:
            place = self.random.choice(self._open)
            out, new = move(place, self._loops[place])
        if len(out) == len(new) == 1 and new[0] == self._loops[out[0]]:
            return NO_MOVE
        if not self.cargo.is_timed or move == self._change_speed or None in new:
            return out, new
        earlier: list[Sailing | None] = [self._candidate.sailings[place] for place in out] or [None]
        return out, [self._paced(loop, earlier[min(at, len(earlier) - 1)]) for at, loop in enumerate(new)]

    def _paced(self, loop: Loop | None, earlier: Sailing | None) -> Loop | None:
        """At about the earlier speed, which met its cargo's limits. A new service's is drawn."""
        if loop is None or loop.as_given:
            return loop
        if earlier:
            return self.factory.at_speed_of(earlier, loop, self.random.uniform(*PACE))
        options = self.factory.options(loop := loop.at_most(MOST_SHIPS))
        return loop.at_most(self.random.choice(options)[0]) if options else None

    # Random draws that the moves share.

    def _among_first(self, items: Sequence[int], typical: float) -> int:
        return items[int(self.random.expovariate(1 / typical)) % len(items)]

    def _near(self, port: int) -> int:
        return self._among_first(self._nearest[port] or [port], NEIGHBOURS)

    def _unserved_lane(self) -> tuple[int, int]:
        """The ends of a lane, drawn in proportion to the worth of its cargo that is not carried."""
        demands = self.cargo.demands
        if self._unserved is None:
            ashore = demands["volume"] - 0.95 * self._candidate.teu.sum(axis=1)
            self._unserved = np.cumsum(ashore * demands["worth"].clip(0) * (demands["kind"] == LADEN))
        demand = demands[self._unserved.searchsorted(self.random.random() * self._unserved[-1])]
        return int(demand["origin"]), int(demand["destination"])

    def _called_near(self, port: int) -> tuple[int, int] | None:
        """The place of an open loop, and a call of it at or near the port."""
        port = port if self.random.random() < 0.6 else self._near(port)
        calls = [
            (place, at)
            for place in self._open
            if port in self._loops[place].ports
            for at, own in enumerate(self._loops[place].ports)
            if own == port
        ]
        return self.random.choice(calls) if calls else None

    def _with(self, ports: Sequence[int], *added: int) -> list[int]:
        """The rotation with the `added` ports, each put where its detour is least, or nearly."""
        ports, miles = list(ports), self._miles
        for port in added:
            detours = [
                (miles[a][port] + miles[port][b] - miles[a][b], at)
                for at, (a, b) in enumerate(pairs(ports))
                if a != port != b
            ]
            if places := [at for _, at in sorted(detours)]:
                ports.insert(self._among_first(places, POSITIONS) + 1, port)
        return ports

    def _without(self, ports: Sequence[int]) -> tuple[list[int], int]:
        rest = list(ports)
        return rest, rest.pop(self.random.randrange(len(rest)))

    def _port_to_add(self, loop: Loop) -> int:
        """A port for the loop to call at."""
        for _ in range(4):
            draw = self.random.random()
            if draw < 0.3:
                port = self.random.choice(self._unserved_lane())
            elif draw < 0.5:
                port = self.random.choice(self.random.choice(self._loops).ports)
            else:
                port = self._near(self.random.choice(loop.ports))
            if self.factory.fits[loop.ship][port] and loop.ports.count(port) < self._calls_at_a_port:
                break
        return port

    def _calling(self, loop: Loop, ports: Sequence[int]) -> Loop | None:
        """The loop with these calls. None if it would pass a limit, or sail the same leg twice."""
        new = self.factory.calling(loop, ports, self.random.choice(CANAL_FEE_WEIGHTS))
        if new is None or len(set(pairs(new.ports))) < len(new.ports):
            return None
        return new

    def _resized(self, loop: Loop, ship: int) -> Loop | None:
        """It skips ports too shallow for such ships, and is a new service if its own may not have them."""
        if ship in self.factory.ship_types(loop) and loop.as_given:
            return loop._replace(ship=ship)
        loop = loop._replace(ship=ship, as_given=False)
        loop = loop if ship in self.factory.ship_types(loop) else loop._replace(source=NEW)
        ports = [port for port in loop.ports if self.factory.fits[ship][port]]
        keeps_routes = self.random.random() < 0.5
        return self._calling(loop if keeps_routes else loop._replace(ports=(), legs=()), ports)

    def _other_size(self, ship: int) -> int:
        sizes = self.factory.usable_types
        if ship not in sizes or self.random.random() < 0.2:
            return self.random.choice(sizes)
        at = sizes.index(ship)
        return self.random.choice([*sizes[max(0, at - 1) : at], *sizes[at + 1 : at + 2]] or sizes)

    # The moves.

    def _add_call(self, place: int, loop: Loop) -> Move:
        return [place], [self._calling(loop, self._with(loop.ports, self._port_to_add(loop)))]

    def _add_two_calls(self, place: int, loop: Loop) -> Move:
        port = self._port_to_add(loop)
        added = self._unserved_lane() if self.random.random() < 0.3 else (port, self._near(port))
        if self.random.random() < 0.3:
            at = self.random.randrange(len(loop.ports))
            return [place], [
                self._calling(loop, [*loop.ports[: at + 1], self._near(loop.ports[at]), *loop.ports[at:]])
            ]
        return [place], [self._calling(loop, self._with(loop.ports, *added))]

    def _drop_call(self, place: int, loop: Loop) -> Move:
        return [place], [self._calling(loop, self._without(loop.ports)[0])]

    def _drop_segment(self, place: int, loop: Loop) -> Move:
        return [place], [self._calling(loop, self._rotated(loop)[self.random.randint(2, 3) :])]

    def _replace_call(self, place: int, loop: Loop) -> Move:
        rest, port = self._without(loop.ports)
        port = self._near(port) if self.random.random() < 0.6 else self._port_to_add(loop)
        return [place], [self._calling(loop, self._with(rest, port))]

    def _move_call(self, place: int, loop: Loop) -> Move:
        rest, port = self._without(loop.ports)
        for _ in range(3):
            if pairs(ports := self._with(rest, port)) and set(pairs(ports)) != set(pairs(loop.ports)):
                return [place], [self._calling(loop, ports)]
        return NO_MOVE

    def _rotated(self, loop: Loop, at: int | None = None) -> list[int]:
        at = self.random.randrange(len(loop.ports)) if at is None else at
        return [*loop.ports[at:], *loop.ports[:at]]

    def _reverse(self, place: int, loop: Loop) -> Move:
        if len(ports := self._rotated(loop)) < 3:
            return NO_MOVE
        count = self.random.choice([2, 3, len(ports), self.random.randint(2, len(ports))])
        return [place], [self._calling(loop, ports[:count][::-1] + ports[count:])]

    def _reroute(self, place: int, loop: Loop) -> Move:
        choices = [
            (at, route)
            for at, (origin, destination) in enumerate(pairs(loop.ports))
            for route in self.factory.routes[origin][destination]
            if route.canals != loop.legs[at].canals
        ]
        if not choices:
            return NO_MOVE
        at, route = self.random.choice(choices)
        return [place], [loop._replace(legs=(*loop.legs[:at], route, *loop.legs[at + 1 :]), as_given=False)]

    def _resize(self, place: int, loop: Loop) -> Move:
        return [place], [self._resized(loop, self._other_size(loop.ship))]

    def _change_speed(self, place: int, loop: Loop) -> Move:
        """By a ship more or fewer, which may come from another loop or go to it."""
        loop, sailings = loop._replace(as_given=False), self._candidate.sailings
        ships, offered = sailings[place].ships, self.factory.options(loop.at_most(MOST_SHIPS))
        others = [own for own, _ in offered if abs(own - ships) == 1]
        if not others:
            return NO_MOVE
        wanted, second = self.random.choice(others), self.random.choice(self._open)
        if second == place or (other := self._loops[second]).ship != loop.ship or other.as_given:
            return [place], [loop.at_most(wanted)]
        return [place, second], [loop.at_most(wanted), other.at_most(sailings[second].ships + ships - wanted)]

    def _add_service(self) -> Move:
        ports = list(self._unserved_lane())
        if (self._loops or self._bought_ports) and self.random.random() < 0.6:
            called = {port for loop in self._loops for port in loop.ports} | self._bought_ports
            kept = self.random.choice(ports)
            ports = [kept, self._among_first([p for p in self._nearest[kept] if p in called] or ports, 3)]
        while self.random.random() < 0.5:
            ports = self._with(ports, self._near(self.random.choice(ports)))
        sizes = [
            ship for ship in self.factory.usable_types if all(self.factory.fits[ship][port] for port in ports)
        ]
        return ((), [self._calling(Loop((), (), self.random.choice(sizes)), ports)]) if sizes else NO_MOVE

    def _drop_service(self, place: int, loop: Loop) -> Move:
        return [place], []

    def _replace_service(self, place: int, loop: Loop) -> Move:
        return [place], self._add_service()[1]

    def _split(self, place: int, loop: Loop) -> Move:
        if len(ports := self._rotated(loop)) < 3:
            return NO_MOVE
        again = ports.index(ports[0], 1) if ports[0] in ports[1:] else 0
        cut = again or self.random.randrange(2, len(ports))
        rest = ports[cut:] if again else self._with(ports[cut:], ports[0])
        other = loop._replace(
            source=NEW, ship=self._other_size(loop.ship) if self.random.random() < 0.5 else loop.ship
        )
        return [place], [self._calling(loop, ports[:cut]), self._calling(other, rest)]

    def _nearby_loop(self, place: int, loop: Loop) -> tuple[int, Loop, list[int], list[int]] | None:
        """Another loop, and the calls of both, starting from two at the same port or close together."""
        ports = self._rotated(loop)
        for _ in range(4):
            if (found := self._called_near(ports[0])) and found[0] != place:
                other = self._loops[found[0]]
                return found[0], other, ports, self._rotated(other, found[1])
        return None

    def _merge(self, place: int, loop: Loop) -> Move:
        if not (found := self._nearby_loop(place, loop)):
            return NO_MOVE
        second, _, ours, theirs = found
        if self.random.random() < 0.5:
            return [place, second], [self._calling(loop, ours + theirs)]
        merged = self._calling(loop, self._with(ours, *(port for port in theirs if port not in ours)))
        grows = merged and self.random.random() < 0.5
        return [place, second], [
            self._resized(merged, self._other_size(loop.ship)) if merged and grows else merged
        ]

    def _hand_over(self, place: int, loop: Loop) -> Move:
        if not (found := self._nearby_loop(place, loop)):
            return NO_MOVE
        second, other, ours, _ = found
        at = self.random.choice([0, 1, -1])
        port = ours.pop(at)
        rest = [self._calling(loop, ours)] if len(ours) > 1 else []
        return [place, second], [*rest, self._calling(other, self._with(other.ports, port))]

    def _swap_calls(self, place: int, loop: Loop) -> Move:
        if not (found := self._nearby_loop(place, loop)):
            return NO_MOVE
        second, other, ours, theirs = found
        given, taken = ours.pop(self.random.choice([0, 1, -1])), theirs.pop(self.random.choice([0, 1, -1]))
        new = self._calling(loop, self._with(ours, taken)), self._calling(other, self._with(theirs, given))
        return [place, second], new

    def _swap_segments(self, place: int, loop: Loop) -> Move:
        if not (found := self._nearby_loop(place, loop)):
            return NO_MOVE
        second, other, ours, theirs = found
        cut = self.random.randrange(1, len(ours))
        near = sorted(
            range(1, len(theirs)),
            key=lambda at: 0 if theirs[at] == ours[cut] else self._miles[ours[cut]][theirs[at]],
        )
        join = self._among_first(near, 0.7)
        new = (
            self._calling(loop, ours[:cut] + theirs[join:]),
            self._calling(other, theirs[:join] + ours[cut:]),
        )
        return [place, second], new

    def _swap_ships(self, place: int, loop: Loop) -> Move:
        other = self._loops[second := self.random.choice(self._open)]
        if other.ship == loop.ship:
            return NO_MOVE
        return [place, second], [self._resized(loop, other.ship), self._resized(other, loop.ship)]

    def _drop_and_add(self, place: int, loop: Loop) -> Move:
        """Drop a call from one loop and add one to another of its ship type, which may use the freed ship."""
        alike = [at for at in self._open if at != place and self._loops[at].ship == loop.ship]
        if not alike:
            return NO_MOVE
        second = self.random.choice(alike)
        rest = self._without(loop.ports)[0]
        shorter = [self._calling(loop, rest)] if len(rest) > 1 else []
        return [place, second], [*shorter, *self._add_call(second, self._loops[second])[1]]
