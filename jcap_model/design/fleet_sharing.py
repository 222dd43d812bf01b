"""Share the fleet among a candidate network's loops."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from jcap_model.case import Case
from jcap_model.design.candidates import Sailing
from jcap_model.network.fleet import fleet_size, listed_ships


class FleetSharing:
    """Loops are costed with `ship_types`, in which a listed type costs what using its cheapest ship adds.

    What the dearer ones add to that is the *premium*, which depends on how many all loops use.
    """

    def __init__(self, case: Case) -> None:
        self._steps: dict[int, list[tuple[int, float]]] = {}
        ship_types = []
        for number, ship in enumerate(case.ship_types):
            rows = [each for each in listed_ships(case, ship) if each.row.count]
            least = max(0.0, rows[0].extra_cost) if rows else ship.daily_cost
            ship_types.append(replace(ship, daily_cost=least, available=fleet_size(case, ship)))
            cheaper, cost = 0, least
            for each in rows:
                if each.extra_cost != cost:
                    self._steps.setdefault(number, []).append((cheaper, 7 * (each.extra_cost - cost)))
                cheaper, cost = cheaper + int(each.row.count), each.extra_cost
        self.ship_types = tuple(ship_types)

    def premium(self, sailings: Sequence[Sailing]) -> float:
        """For a week."""
        total = 0.0
        for ship in self._steps:
            total += self._premium(ship, sum([own.ships for own in sailings if own.loop.ship == ship]))
        return total

    def _premium(self, ship: int, used: int) -> float:
        return sum([price * max(0, used - cheaper) for cheaper, price in self._steps.get(ship, ())])

    def share(self, sailings: list[Sailing], ship: int) -> bool:
        """Give each loop of this type its cheapest option, then take ships away where that costs least.

        That goes on while the fleet is short, or the premium saved is more. False if it stays short.
        """
        taken = {at: len(s.options) - 1 for at, s in enumerate(sailings) if s.loop.ship == ship}
        used, available = sum([sailings[at].options[-1][0] for at in taken]), self.ship_types[ship].available
        while (is_short := available is not None and used > available) or ship in self._steps:
            least, chosen, freed = math.inf, -1, 0
            for at, option in taken.items():
                if option:
                    (fewer, dearer), (ships, cost) = sailings[at].options[option - 1 : option + 1]
                    if (dearer - cost) / (ships - fewer) < least:
                        least, chosen, freed = (dearer - cost) / (ships - fewer), at, ships - fewer
            if is_short and chosen < 0:
                return False
            if not is_short and (
                chosen < 0 or self._premium(ship, used) - self._premium(ship, used - freed) <= least * freed
            ):
                break
            taken[chosen] -= 1
            used -= freed
        for at, option in taken.items():
            if sailings[at].taken != option:
                sailings[at] = sailings[at]._replace(taken=option)
        return True
