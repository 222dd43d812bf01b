"""The options for running each service, and the quotas that tie one service's option to another's.

The solver takes one option and one weekday for each service. It knows nothing else about ships.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from jcap_model.case import WEEKDAYS, Case, Port, Service, ShipType
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import allowed_days, allowed_ships, alternatives, has_voyage_costs
from jcap_model.network import costs
from jcap_model.network.legs import Leg, Mileage
from jcap_model.network.room import SLOT, Room, room_on
from jcap_model.network.timetable import Timetable, sailing_days_with, timetable
from jcap_model.network.voyage import Voyage, voyage


@dataclass(frozen=True)
class ServiceOption:
    """One way to run a service. With no timetable, it is not to sail at all.

    `days` are the weekdays on which it may leave its first call, and follow from the timetable.
    `weekly_costs` are by line of the profit, and `teu_day_cost` is for one TEU for a day at sea.
    `ruled_out` says why it cannot be run, if a rule of the voyage forbids it.
    """

    ship: ShipType | None
    timetable: Timetable | None
    days: tuple[int, ...]
    room: Room
    weekly_costs: Mapping[str, float] = field(default_factory=dict)
    teu_day_cost: float = 0.0
    voyage: Voyage = field(default_factory=Voyage)
    ruled_out: str = ""

    @property
    def sails(self) -> bool:
        return self.timetable is not None

    @property
    def ship_type(self) -> str | None:
        return self.ship.ship_type if self.ship else None

    @property
    def capacity(self) -> float:
        """Its size, in the slots of its roomiest leg. What fits on a leg is for `room` to say."""
        return max(self.room[SLOT])

    @property
    def ships(self) -> int:
        return self.timetable.ships if self.timetable else 0


class Quota(NamedTuple):
    """The chosen options may use at most `limit` between them."""

    name: str
    limit: int
    usage: Callable[[Service, ServiceOption], int]
    is_fleet: bool = False


class OptionMaker:
    """Works out the options of one case's services."""

    def __init__(self, case: Case) -> None:
        self.case, self.mileage = case, Mileage(case)
        self._has_voyage_costs = has_voyage_costs(case)
        self._may_idle = {s.service for own in alternatives(case) for s in own if s.optional or len(own) > 1}

    def needs_miles(self, service: Service) -> bool:
        """Today's ship counts too, as it is costed for the gain over today."""
        today = [ship for ship in self.case.ship_types if ship.ship_type == service.current_ship_type]
        ships = (*allowed_ships(self.case, service), *today)
        return bool(service.ships) or any(ship.fuel_at_sea for ship in ships)

    def legs(self, service: Service) -> tuple[Leg, ...]:
        """With estimates only if a cost or a rule turns on the miles."""
        has_top_speed = any(ship.max_speed is not None for ship in allowed_ships(self.case, service))
        return self.mileage.legs(service, estimate=has_top_speed or self.needs_miles(service))

    def offered(self, service: Service) -> list[ServiceOption]:
        """Those that the rules allow."""
        idle = [self.idle(service)] * (service.service in self._may_idle)
        return [
            *(option for option in self.considered(service) if option.days and not option.ruled_out),
            *idle,
        ]

    def considered(self, service: Service) -> list[ServiceOption]:
        """One for each allowed ship type and number of ships, whether or not it can be run."""
        numbers: list[int | None] = [*sorted(set(map(int, service.ships or ())))] or [None]
        options = [self.run(service, ship, n) for ship in allowed_ships(self.case, service) for n in numbers]
        return (
            [replace(option, ruled_out="it is kept out") for option in options]
            if service.kept_out
            else options
        )

    def idle(self, service: Service) -> ServiceOption:
        return ServiceOption(None, None, (WEEKDAYS.index(allowed_days(service)[0]),), room_on(service, None))

    def run(self, service: Service, ship: ShipType, ships: int | None) -> ServiceOption:
        """With so many ships, or else the typed sailing days. The service need allow neither."""
        settings, ports = self.case.settings, [self.mileage.ports[call.port] for call in service.calls]
        uses_miles = bool(ships or ship.fuel_at_sea)
        legs = self.mileage.legs(service, estimate=uses_miles or ship.max_speed is not None)
        miles, room = [leg.miles or 0 for leg in legs], room_on(service, ship)
        if (uses_miles and any(leg.miles is None for leg in legs)) or (ships and not any(miles)):
            return ServiceOption(ship, None, (), room, ruled_out="its miles are not known")
        times = timetable(service, sailing_days_with(service, ships, miles) if ships else ())
        if any(leg and days < 1e-9 for leg, days in zip(miles, times.sailing_days, strict=True)):
            return ServiceOption(ship, None, (), room, ruled_out="it has no time to sail")
        trip, weekly = voyage(service, ports, legs, ship, times), costs.weekly_costs(settings, ship, times)
        if self._has_voyage_costs:
            weekly |= costs.voyage_costs(settings, ship, ports, trip)
        days, day_cost = days_in_windows(service, times), costs.sailing_per_teu_day(settings, ship)
        return ServiceOption(ship, times, days, room, weekly, day_cost, trip, _ruled_out(ship, ports, trip))


def days_in_windows(service: Service, times: Timetable) -> tuple[int, ...]:
    """The allowed weekdays on which every call is left within its berth window."""
    windows = list(
        zip(times.leaves, (call.departure_days or WEEKDAYS for call in service.calls), strict=True)
    )
    return tuple(
        day
        for day in map(WEEKDAYS.index, allowed_days(service))
        if all(WEEKDAYS[(day + later) % 7] in window for later, window in windows)
    )


def _ruled_out(ship: ShipType, ports: Sequence[Port], trip: Voyage) -> str:
    for port in ports:
        if ship.draft and port.max_draft and ship.draft > port.max_draft:
            return f"it draws {ship.draft:g} m, and {port.port} takes {port.max_draft:g} m"
    for canal in (canal for leg in trip.legs for canal in leg.canals):
        if costs.canal_fee(ship, canal) is None:
            return f"it has no {canal} fee, and so cannot pass"
    knots = max(knots or 0 for knots in trip.knots)
    if ship.max_speed is not None and knots > ship.max_speed + ROUNDING_SLACK:
        return f"it needs {math.ceil(knots * 10) / 10:g} knots, and makes at most {ship.max_speed:g}"
    return ""


def options_on_offer(case: Case) -> list[list[ServiceOption]]:
    """For each service."""
    return list(map(OptionMaker(case).offered, case.services))


def quotas(case: Case) -> list[Quota]:
    """The fleet, by ship type; then for each group, that at most one sails, and perhaps at least one."""
    found = [_fleet(ship, ship.available) for ship in case.ship_types if ship.available is not None]
    for members in alternatives(case):
        if len(members) > 1:
            found.append(_group(members, 1))
            found += [_group(members, -1)] * (not all(service.optional for service in members))
    return found


def _fleet(ship: ShipType, available: int) -> Quota:
    return Quota(
        ship.ship_type, available, lambda _, option: option.ships * (option.ship == ship), is_fleet=True
    )


def _group(members: Sequence[Service], sign: int) -> Quota:
    names, label = {service.service for service in members}, "at most" if sign > 0 else "at least"
    return Quota(
        f"{label} one of {members[0].group}",
        sign,
        lambda s, option: sign * (option.sails and s.service in names),
    )
