"""The ships that we have of each type, and what they cost in use and idle."""

from __future__ import annotations

from typing import NamedTuple

from jcap_model.case import Case, FleetShip, ShipType


class Listed(NamedTuple):
    """A row of the fleet list, with its cost for a day in use."""

    row: FleetShip
    daily_cost: float

    @property
    def extra_cost(self) -> float:
        """What a day's use adds to the cost of lying idle."""
        return self.daily_cost - self.row.idle_cost


def listed_ships(case: Case, ship: ShipType) -> list[Listed]:
    """In the order in which they are put to use: those that add least come first."""
    rows = (row for row in case.fleet if row.ship_type == ship.ship_type)
    found = (Listed(row, ship.daily_cost if row.daily_cost is None else row.daily_cost) for row in rows)
    return sorted(found, key=lambda each: each.extra_cost)


def fleet_size(case: Case, ship: ShipType) -> int | None:
    """The most ships of this type that may be used, or None for no limit."""
    listed = [int(each.row.count) for each in listed_ships(case, ship)]
    limits = [sum(listed)] * bool(listed) + ([] if ship.available is None else [int(ship.available)])
    return min(limits, default=None)


def in_use(case: Case, ship: ShipType, needed: int) -> list[tuple[Listed, int]]:
    """Each row of the type, and how many of its ships are among those `needed`."""
    found = []
    for each in listed_ships(case, ship):
        found.append((each, used := min(needed, int(each.row.count))))
        needed -= used
    return found


def cost_if_all_idle(case: Case) -> float:
    """For a week."""
    return 7 * sum(row.count * row.idle_cost for row in case.fleet)
