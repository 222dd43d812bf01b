"""The parts of a candidate network."""

from typing import NamedTuple

from jcap_model.case.records import SHIPS_ON_A_LOOP
from jcap_model.network.legs import Leg

NEW = -1
MOST_SHIPS = int(SHIPS_ON_A_LOOP.most)

Options = tuple[tuple[int, float], ...]
"""Numbers of our ships, rising, each with its weekly cost, falling."""


class Loop(NamedTuple):
    """A rotation and its ship type, both as numbers. `legs` has the route from each call to the next.

    `source` is the given service that it stems from. While it is `as_given`, it keeps that service's own
    timetables. It has at most `most_ships`, which holds it to a speed that meets transit limits.
    A shared service has just so many in all, and keeps its ship type.
    """

    ports: tuple[int, ...]
    legs: tuple[Leg, ...]
    ship: int
    source: int = NEW
    as_given: bool = False
    most_ships: int = MOST_SHIPS

    def at_most(self, ships: int) -> "Loop":
        return Loop(self.ports, self.legs, self.ship, self.source, self.as_given, ships)

    @property
    def miles(self) -> float:
        return sum([leg.miles or 0 for leg in self.legs])


class Sailing(NamedTuple):
    """A loop, and which of its options it takes."""

    loop: Loop
    options: Options
    taken: int

    @property
    def ships(self) -> int:
        return self.options[self.taken][0]
