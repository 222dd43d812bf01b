"""The options for running each service.

The solver takes one option and one weekday for each service. It knows nothing else about ships.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from jcap_model.case import WEEKDAYS, Case, Port, Service, ShipType
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import (
    allowed_days,
    allowed_numbers,
    allowed_ships,
    alternatives,
    has_voyage_costs,
    is_partners,
)
from jcap_model.network import costs
from jcap_model.network.legs import Leg, Mileage
from jcap_model.network.room import LIMITS, SLOT, Room, room_on
from jcap_model.network.slot_deals import deals_by_service, room_after, roomiest
from jcap_model.network.timetable import Timetable, sailing_days_with, timetable
from jcap_model.network.voyage import Voyage, voyage
from jcap_model.words import counted

OVERSOLD = {limit: f"it leaves too little room for the {limit}s that must be sold" for limit in LIMITS}


@dataclass(frozen=True)
class ServiceOption:
    """One way to run a service. With no timetable it stays idle, and with no ship it is a partner's.

    `days` are the weekdays on which it may leave its first call, and follow from the timetable.
    `weekly_costs` are by line of the profit, and `teu_day_cost` is for one TEU for a day at sea.
    `ruled_out` says why it cannot be run, if a rule of the voyage forbids it. `room` is ours before any deal.
    """

    ship: ShipType | None
    timetable: Timetable | None
    days: tuple[int, ...]
    room: Room
    weekly_costs: Mapping[str, float] = field(default_factory=dict)
    teu_day_cost: float = 0.0
    voyage: Voyage = field(default_factory=Voyage)
    ruled_out: str = ""
    our_ships: int = 0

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
        """All of them, ours or not."""
        return self.timetable.ships if self.timetable else 0

    @property
    def our_share(self) -> float:
        """The part of one round trip's costs that is ours in an average week."""
        return self.our_ships / self.ships / self.timetable.interval if self.timetable else 0.0


class OptionMaker:
    """Works out the options of one case's services."""

    def __init__(self, case: Case) -> None:
        self.case, self.mileage = case, Mileage(case)
        self._has_voyage_costs = has_voyage_costs(case)
        self._deals, self._listed = deals_by_service(case), {row.ship_type for row in case.fleet}
        self._may_idle = {s.service for own in alternatives(case) for s in own if s.optional or len(own) > 1}

    def needs_miles(self, service: Service) -> bool:
        """Today's ship counts too, as it is costed for the gain over today."""
        if is_partners(service):
            return False
        today = [ship for ship in self.case.ship_types if ship.ship_type == service.current_ship_type]
        ships = (*allowed_ships(self.case, service), *today)
        return bool(allowed_numbers(service)) or any(ship.fuel_at_sea for ship in ships)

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
        if is_partners(service):
            return [self.partners(service)]
        numbers: list[int | None] = [*sorted(set(map(int, allowed_numbers(service))))] or [None]
        options = [self.run(service, ship, n) for ship in allowed_ships(self.case, service) for n in numbers]
        return (
            [replace(option, ruled_out="it is kept out") for option in options]
            if service.kept_out
            else options
        )

    def idle(self, service: Service) -> ServiceOption:
        return ServiceOption(None, None, (WEEKDAYS.index(allowed_days(service)[0]),), room_on(service))

    def partners(self, service: Service) -> ServiceOption:
        times, legs = timetable(service), self.mileage.legs(service, estimate=False)
        days, room, trip = (
            days_in_windows(service, times),
            room_on(service),
            Voyage(legs, (None,) * len(legs)),
        )
        return ServiceOption(
            None, times, days, room, _other_costs(service), 0.0, trip, self._oversold(service, room)
        )

    def run(self, service: Service, ship: ShipType, ships: int | None) -> ServiceOption:
        """With so many ships, or else the typed sailing days. The service need allow neither."""
        settings, ports = self.case.settings, [self.mileage.ports[call.port] for call in service.calls]
        uses_miles = bool(ships or ship.fuel_at_sea)
        legs = self.mileage.legs(service, estimate=uses_miles or ship.max_speed is not None)
        miles, room = [leg.miles or 0 for leg in legs], room_on(service)
        if (uses_miles and any(leg.miles is None for leg in legs)) or (ships and not any(miles)):
            return ServiceOption(ship, None, (), room, ruled_out="its miles are not known")
        times = timetable(service, sailing_days_with(service, ships, miles) if ships else ())
        if any(leg and days < 1e-9 for leg, days in zip(miles, times.sailing_days, strict=True)):
            return ServiceOption(ship, None, (), room, ruled_out="it has no time to sail")
        trip, weekly = voyage(service, ports, legs, ship, times), costs.weekly_costs(settings, ship, times)
        if self._has_voyage_costs:
            weekly |= costs.voyage_costs(settings, ship, ports, trip)
        ours = times.ships if service.our_ships is None else int(service.our_ships)
        slots = ship.capacity * ours // times.ships if service.our_slots is None else int(service.our_slots)
        if (share := ours / times.ships / times.interval) != 1:
            weekly = {line: share * cost for line, cost in weekly.items()}
        if ship.ship_type in self._listed:
            weekly["Ships"] = 0.0  # What listed ships cost depends on how many all services use.
        room, weekly = room_on(service, ship, slots), weekly | _other_costs(service)
        days, day_cost = days_in_windows(service, times), costs.sailing_per_teu_day(settings, ship)
        ruled_out = _ruled_out(ship, ports, trip) or self._oversold(service, room)
        if ours > times.ships:
            ruled_out = f"it has {counted(times.ships, 'ship')}, and we provide {ours}"
        elif slots > ship.capacity:
            ruled_out = f"it holds {ship.capacity:,} TEU, and we have {slots:,} slots"
        return ServiceOption(ship, times, days, room, weekly, day_cost, trip, ruled_out, ours)

    def _oversold(self, service: Service, room: Room) -> str:
        most = room_after(
            room, service, ((deal, roomiest(deal)) for deal in self._deals.get(service.service, ()))
        )
        return next((OVERSOLD[limit] for limit, legs in most.items() if min(legs) < -ROUNDING_SLACK), "")


def _other_costs(service: Service) -> dict[str, float]:
    return {"Other service costs": service.weekly_cost} if service.weekly_cost else {}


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
