"""A service as the search holds it, and how it is costed and turned back into a Service."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from operator import eq
from typing import cast

from jcap_model.case import Call, Case, Service, ShipType
from jcap_model.case.names import name_key
from jcap_model.case.records import is_partners
from jcap_model.design.candidates import MOST_SHIPS, NEW, Loop, Options, Sailing
from jcap_model.design.commitments import is_shared, named_by_lanes, with_deals
from jcap_model.design.fleet_sharing import FleetSharing
from jcap_model.design.limits import USUAL_LIMITS, LoopLimits
from jcap_model.design.route_table import RouteTable
from jcap_model.design.weight_limits import WeightLimits
from jcap_model.network import costs
from jcap_model.network.legs import TYPED, Leg
from jcap_model.network.room import SLOT, TONNE
from jcap_model.network.service_options import OptionMaker, ServiceOption, days_in_windows
from jcap_model.network.slot_deals import cost_per_slot, deals_by_service, room_after, roomiest
from jcap_model.network.timetable import sailing_days_with, timetable, weeks_for
from jcap_model.network.voyage import carbon_shares, fuel_in_port, steaming
from jcap_model.plan.decisions import Choice

# Annealing draws the same loops again and again.
MOST_LOOPS_REMEMBERED = 5000


def pairs(ports: Sequence[int]) -> list[tuple[int, int]]:
    return [*pairwise(ports), (ports[-1], ports[0])] if ports else []


def has_speed(case: Case, ship: ShipType) -> bool:
    """Whether its speed has a limit or a price, without which one ship could sail any loop."""
    return bool(ship.max_speed or (ship.fuel_at_sea and case.settings.fuel_price))


class LoopFactory:
    """Makes and costs the loops of one case. `partners` has partners' services, which are not loops.

    Slot deals count at the numbers that leave us most room. The routing then releases what it does not need.
    """

    def __init__(
        self,
        case: Case,
        routes: RouteTable,
        choices: Sequence[Choice] = (),
        given: Case | None = None,
        limits: LoopLimits = USUAL_LIMITS,
    ) -> None:
        """`choices` are those of the given network, and tell which of its services a candidate drops.

        `given` is the case before any earlier changes.
        """
        self._weight_limits = WeightLimits(case, given or case)
        self.is_timed = any(lane.max_transit_days for lane in case.lanes)
        self.limits, self.fleet = limits, FleetSharing(case)
        case = replace(case, ship_types=self.fleet.ship_types, fleet=())
        # The lanes and distances are most of a case, and workers need neither.
        self.case, maker = replace(case, lanes=(), distances=()), OptionMaker(case)
        self.routes, self.port_names = routes, [port.port for port in case.ports]
        self.miles = [[own[0].miles or 0 if own else math.inf for own in row] for row in self.routes]
        self.port_number = {port.port: number for number, port in enumerate(case.ports)}
        self.ship_number = {ship.ship_type: number for number, ship in enumerate(case.ship_types)}
        self.usable_types = [
            number
            for number, ship in sorted(enumerate(case.ship_types), key=lambda each: each[1].capacity)
            if has_speed(case, ship) and ship.available != 0
        ]
        """The ship types that a new rotation may have, smallest first."""
        self.fits = [
            [not (ship.draft and port.max_draft and ship.draft > port.max_draft) for port in case.ports]
            for ship in case.ship_types
        ]
        self._given_ports = [tuple(self.port_number[call.port] for call in s.calls) for s in case.services]
        self._given_legs = [maker.mileage.legs(service) for service in case.services]
        self._given_options = [
            [own for own in maker.offered(service) if own.ship] for service in case.services
        ]
        self._most_ships = {NEW: min(limits.weeks, MOST_SHIPS)} | {
            n: max([min(limits.weeks // int(s.interval_weeks), MOST_SHIPS), *(own.ships for own in options)])
            for n, (s, options) in enumerate(zip(case.services, self._given_options, strict=True))
        }
        self.partners = {n: maker.partners(s) for n, s in enumerate(case.services) if is_partners(s)}
        self._deals = [[(deal, roomiest(deal)) for deal in own] for own in deals_by_service(case).values()]
        self._partners_cost = sum(self._cost_as_given(*each) for each in self.partners.items())
        dealt, named, sails = with_deals(case), named_by_lanes(case), {c.service for c in choices if c.sails}
        services = list(enumerate(case.services))
        self._shared = {n for n, s in services if is_shared(s)}
        self._fixed = self._shared | {n for n, s in services if s.fixed_rotation or s.service in dealt}
        self.must_remain = {n for n, s in services if s.service in named}
        with_other_cost = (n for n, s in services if s.weekly_cost and s.service in sails)
        self._with_other_cost = sorted(
            set(with_other_cost) - self._fixed, key=lambda n: (-case.services[n].weekly_cost, n)
        )
        self._has_windows = [any(call.departure_days for call in s.calls) for s in case.services]
        self._stays = {n: self._stays_by_port(s.calls) for n, s in enumerate(case.services)}
        self._stays[NEW] = self._stays_by_port(())
        self._repeated = {
            n: [
                (port, [call.dwell_days for call in s.calls if self.port_number[call.port] == port])
                for port, count in Counter(self._given_ports[n]).items()
                if count > 1
            ]
            for n, s in services
        }
        self._usable_types_on = {
            number: [n for n in self.usable_types if case.ship_types[n].ship_type in service.ship_types]
            for number, service in enumerate(case.services)
            if service.ship_types
        }
        rules = [*costs.SHIP_COSTS.values(), *costs.VOYAGE_COSTS.values()]
        self._fixed_costs = [rule.amount for rule in rules if rule.is_fixed]
        self._other_costs = [rule.amount for rule in rules if not rule.is_fixed]
        self._costed: dict[Loop, Options] = {}
        self._has_carbon_zone = any(port.carbon_zone == "inside" for port in case.ports)

    def loops_of(self, choices: Sequence[Choice]) -> list[Loop]:
        """The loops of the services that sail with ships of ours. Transit limits hold them to their speed."""
        chosen, loops = {choice.service: choice for choice in choices}, []
        for number, service in enumerate(self.case.services):
            if ship_type := (choice := chosen[service.service]).ship_type:
                most = (
                    choice.ships if (self.is_timed or number in self._shared) and choice.ships else MOST_SHIPS
                )
                ports, legs = self._given_ports[number], self._given_legs[number]
                loops.append(Loop(ports, legs, self.ship_number[ship_type], number, True, most))
        return loops

    def idle_loops(self, sailing: Sequence[Loop]) -> list[Loop]:
        """The services that might sail and do not, each with a ship type of middling size."""
        taken, idle = {loop.source for loop in sailing}, []
        for number, service in enumerate(self.case.services):
            loop = Loop(self._given_ports[number], self._given_legs[number], 0, number)
            if number not in taken and not service.kept_out and (ships := self.ship_types(loop)):
                idle.append(loop._replace(ship=ships[len(ships) // 2]))
        return idle

    def is_rival(self, source: int, loop: Loop) -> bool:
        """Whether the loop must go for that service to sail: it is the same one, or in its group."""
        if NEW in (source, loop.source):
            return False
        groups = [name_key(self.case.services[own].group or "") for own in (source, loop.source)]
        return source == loop.source or groups[0] == groups[1] != ""

    def may_change(self, loop: Loop) -> bool:
        return loop.source not in self._fixed

    def ship_types(self, loop: Loop) -> list[int]:
        """The ship types that the loop may have, smallest first."""
        if loop.source in self._shared:
            return [loop.ship]
        if loop.as_given:
            offered = {own.ship_type: own.capacity for own in self._given_options[loop.source]}
            return [self.ship_number[str(name)] for name in sorted(offered, key=offered.__getitem__)]
        return self._usable_types_on.get(loop.source, self.usable_types)

    def calling(self, loop: Loop, ports: Sequence[int], fee_weight: float = 1.0) -> Loop | None:
        """The loop with these calls, or None if some route is not known or a limit is passed.

        Legs that it had keep their routes. A new one weighs canal fees by `fee_weight` against miles.
        """
        if any(map(eq, ports, ports[1:])) or (ports and ports[0] == ports[-1]):
            ports = [port for port, following in pairs(ports) if port != following]
        given = () if loop.source == NEW else self._given_ports[loop.source]
        if len(ports) < 2 or not self.limits.allow(ports, given):
            return None
        if given and (first := given[0]) in ports and ports[0] != first:
            ports = [*ports[ports.index(first) :], *ports[: ports.index(first)]]
        had = dict(zip(pairs(loop.ports), loop.legs, strict=True)).get
        legs = [had(pair) or self._route(loop.ship, *pair, fee_weight) for pair in pairs(ports)]
        if not all(legs):
            return None
        return Loop(
            tuple(ports), cast("tuple[Leg, ...]", tuple(legs)), loop.ship, loop.source, False, loop.most_ships
        )

    def _route(self, ship_number: int, origin: int, destination: int, fee_weight: float) -> Leg | None:
        routes = self.routes[origin][destination]
        if not routes or not routes[0].canals:
            return routes[0] if routes else None
        ship = self.case.ship_types[ship_number]
        a_day = ship.daily_cost + ship.fuel_at_sea * (self.case.settings.fuel_price or 0)
        a_mile = a_day / (24 * (ship.design_speed or ship.max_speed or 1))

        def cost(route: Leg) -> float:
            fees = [costs.canal_fee(ship, canal) for canal in route.canals]
            return (
                math.inf
                if None in fees
                else (route.miles or 0) * a_mile + fee_weight * sum(filter(None, fees))
            )

        return min(routes, key=cost)

    def calls(self, loop: Loop) -> list[Call]:
        """A call at a port that its service had keeps its berth window and its weight limit."""
        calls = []
        for at, (port, leg, stay) in enumerate(zip(loop.ports, loop.legs, self.stays(loop), strict=True)):
            miles = leg.miles if leg.source == TYPED else None
            own, limit = self.case.ports[port], self._weight_limits.at(loop.source, loop.ports, at)
            call = self._given_call(loop, at) or Call(port=own.port, dwell_days=stay)
            tonnes = None if limit == math.inf else limit
            calls.append(
                replace(
                    call,
                    dwell_days=stay,
                    sailing_days=None,
                    miles=miles,
                    canals=leg.canals,
                    max_tonnes=tonnes,
                )
            )
        return calls

    def _given_call(self, loop: Loop, at: int) -> Call | None:
        if loop.source == NEW or loop.ports[at] not in (given := self._given_ports[loop.source]):
            return None
        count, calls = len(given), self.case.services[loop.source].calls
        if given.count(loop.ports[at]) == 1:
            return calls[given.index(loop.ports[at])]
        before, after = loop.ports[at - 1], loop.ports[(at + 1) % len(loop.ports)]
        likeness = {
            call: (given[call - 1] == before) + (given[(call + 1) % count] == after)
            for call in range(count)
            if given[call] == loop.ports[at]
        }
        return calls[max(likeness, key=likeness.__getitem__)]

    def _stays_by_port(self, calls: Sequence[Call]) -> list[float | None]:
        """Each port's stay on a loop made from these calls. None where its calls have unlike stays."""
        stays: list[float | None] = [port.dwell_days for port in self.case.ports]
        for call in calls:
            is_clear = all(own.dwell_days == call.dwell_days for own in calls if own.port == call.port)
            stays[self.port_number[call.port]] = call.dwell_days if is_clear else None
        return stays

    def stays(self, loop: Loop) -> list[float]:
        """A call keeps its stay, and takes over the moves and the time of any dropped at its port."""
        if loop.as_given:
            return [call.dwell_days for call in self.case.services[loop.source].calls]
        usual = self._stays[loop.source]
        stays = [
            cast(Call, self._given_call(loop, at)).dwell_days if (stay := usual[port]) is None else stay
            for at, port in enumerate(loop.ports)
        ]
        for port, had in self._repeated.get(loop.source, ()):
            if 0 < len(kept := [at for at, own in enumerate(loop.ports) if own == port]) < len(had):
                more = max(0, sum(had) - sum([stays[at] for at in kept])) / len(kept)
                for at in kept:
                    stays[at] = round(stays[at] + more, 9)
        return stays

    def steady_times(self, loop: Loop, ships: int) -> list[tuple[float, float]]:
        """Each leg's days at sea at one steady speed, and the stay before it."""
        stays = self.stays(loop)
        a_mile = (7 * self._interval(loop) * ships - sum(stays)) / loop.miles
        return [(a_mile * (leg.miles or 0), stay) for leg, stay in zip(loop.legs, stays, strict=True)]

    def at_speed_of(self, sailing: Sailing, loop: Loop, rounding: float = 0.5) -> Loop:
        """The loop, held to about that sailing's speed. Its ships, plus `rounding`, are rounded down."""
        options = self.options(loop := loop.at_most(MOST_SHIPS))
        if len(options) < 2:
            return loop
        at_sea = 7 * self._interval(sailing.loop) * sailing.ships - sum(self.stays(sailing.loop))
        days = at_sea * loop.miles / (sailing.loop.miles or math.inf) + sum(self.stays(loop))
        return loop.at_most(max(options[0][0], int(days / (7 * self._interval(loop)) + rounding)))

    def most_ships(self, loop: Loop) -> int:
        """By the limit on weeks, or what its service is allowed today."""
        return self._most_ships[loop.source]

    def options(self, loop: Loop) -> Options:
        """The loop's numbers of ships and their costs. Empty if it cannot be run."""
        if loop.most_ships < MOST_SHIPS and not loop.as_given:
            at_any_speed = self.options(loop.at_most(MOST_SHIPS))
            return tuple([option for option in at_any_speed if option[0] <= loop.most_ships])
        if (options := self._costed.get(loop)) is None:
            if len(self._costed) >= MOST_LOOPS_REMEMBERED:
                self._costed.clear()
            options = self._costed[loop] = tuple(
                self._costs_as_given(loop) if loop.as_given else self._costs(loop)
            )
        return options

    def _costs_as_given(self, loop: Loop) -> list[tuple[int, float]]:
        options: list[tuple[int, float]] = []
        for given in self._options_as_given(loop):
            cost = self._cost_as_given(loop.source, given)
            if not options or cost < options[-1][1]:
                options.append((given.our_ships, cost))
        return options

    def _options_as_given(self, loop: Loop) -> list[ServiceOption]:
        ship_type = self.case.ship_types[loop.ship].ship_type
        options = self._given_options[loop.source]
        options = [own for own in options if own.ship_type == ship_type and own.ships <= loop.most_ships]
        return options[-1:] if loop.source in self._shared else options

    def given_option(self, loop: Loop, our_ships: int) -> ServiceOption:
        """Of a loop that is `as_given`."""
        return next(own for own in self._options_as_given(loop) if own.our_ships == our_ships)

    def _cost_as_given(self, source: int, option: ServiceOption) -> float:
        service = self.case.services[source]
        deals = sum([slots * cost_per_slot(deal, service) for deal, slots in self._deals[source]])
        return sum(option.weekly_costs.values()) + deals

    def room(self, source: int, option: ServiceOption, limit: str = SLOT) -> Sequence[float]:
        """Our room on each leg of a given service, in an average week."""
        return room_after(option.room, self.case.services[source], self._deals[source])[limit]

    def room_on(self, loop: Loop, our_ships: int) -> Sequence[float]:
        if loop.source in self._fixed:
            return self.room(loop.source, self.given_option(loop, our_ships))
        return [self.case.ship_types[loop.ship].capacity / self._interval(loop)] * len(loop.ports)

    def tonnes_on(self, loop: Loop, our_ships: int) -> Sequence[float]:
        if loop.as_given:
            return self.room(loop.source, self.given_option(loop, our_ships), TONNE)
        deadweight, interval = self.case.ship_types[loop.ship].deadweight or math.inf, self._interval(loop)
        limits = (self._weight_limits.at(loop.source, loop.ports, at) for at in range(len(loop.ports)))
        return [min(deadweight, limit) / interval for limit in limits]

    def _interval(self, loop: Loop) -> int:
        return 1 if loop.source == NEW else int(self.case.services[loop.source].interval_weeks)

    def weekly_cost(self, sailings: Sequence[Sailing]) -> float:
        """Of a whole network, whatever it carries."""
        cost = sum([sailing.options[sailing.taken][1] for sailing in sailings]) + self._partners_cost
        for service in self.replaced(sailings):
            cost += service.weekly_cost
        return cost + self.fleet.premium(sailings)

    def replaced(self, sailings: Sequence[Sailing]) -> list[Service]:
        """The dropped services whose other weekly cost passes to a new one, the dearest first.

        Otherwise the same loop under a new name would seem to save that cost.
        """
        if not self._with_other_cost:
            return []
        sources = [sailing.loop.source for sailing in sailings]
        dropped = [self.case.services[own] for own in self._with_other_cost if own not in sources]
        return dropped[: sources.count(NEW)]

    def _costs(self, loop: Loop) -> list[tuple[int, float]]:
        """As `OptionMaker.run` would cost it, but quicker: all legs have one speed, and so count as one."""
        ship, miles = self.case.ship_types[loop.ship], [leg.miles or 0 for leg in loop.legs]
        if not (distance := sum(miles)) or not self._can_sail(loop):
            return []
        ports, stays = [self.case.ports[port] for port in loop.ports], self.stays(loop)
        in_port, charged_miles, charged_days = sum(stays), 0.0, 0.0
        if self._has_carbon_zone:
            shares = carbon_shares([port.carbon_zone for port in ports])
            for own, stay, (on_leg, at_call) in zip(miles, stays, shares, strict=True):
                charged_miles += on_leg * own
                charged_days += at_call * stay
        port_fuel, charged_port_fuel = fuel_in_port(ship, in_port), fuel_in_port(ship, charged_days)
        trip, fixed = costs.RoundTrip(self.case.settings, ship, ports, loop.legs), 0.0
        for amount in self._fixed_costs:
            fixed += amount(trip)
        quickest = distance / (24 * ship.max_speed) if ship.max_speed else 1e-6
        found: list[tuple[int, float]] = []
        interval = self._interval(loop)
        other_cost = 0 if loop.source == NEW else self.case.services[loop.source].weekly_cost
        for ships in range(max(1, weeks_for(in_port + quickest, interval)), self.most_ships(loop) + 1):
            trip.days = 7 * interval * ships
            _, sea_fuel = steaming(ship, distance, trip.days - in_port)
            trip.fuel_tonnes, cost = port_fuel + sea_fuel, fixed
            trip.charged_fuel_tonnes = charged_port_fuel + sea_fuel * charged_miles / distance
            for amount in self._other_costs:
                cost += amount(trip)
            cost = cost / interval + other_cost
            if found and cost >= found[-1][1]:
                break
            if loop.source == NEW or not self._has_windows[loop.source] or self._meets_windows(loop, ships):
                found.append((ships, cost))
        return found

    def _can_sail(self, loop: Loop) -> bool:
        ship, fits = self.case.ship_types[loop.ship], self.fits[loop.ship]
        for port, leg in zip(loop.ports, loop.legs, strict=True):
            if leg.miles is None or not fits[port]:
                return False
            if leg.canals and any(costs.canal_fee(ship, canal) is None for canal in leg.canals):
                return False
        return loop.ship in self.ship_types(loop)

    def _meets_windows(self, loop: Loop, ships: int) -> bool:
        service = replace(self.case.services[loop.source], calls=tuple(self.calls(loop)))
        times = timetable(service, sailing_days_with(service, ships, [leg.miles or 0 for leg in loop.legs]))
        return bool(days_in_windows(service, times))

    def service(self, loop: Loop, ships: Sequence[int], name: str) -> Service:
        """The loop as a service that allows these numbers of ships. `name` is for a new one."""
        calls = tuple(self.calls(loop))
        if loop.source == NEW:
            return Service(service=name, calls=calls, ships=tuple(ships))
        given = self.case.services[loop.source]
        is_same = loop[:2] == (self._given_ports[loop.source], self._given_legs[loop.source])
        if loop.as_given or (is_same and set(ships) <= set(given.ships or ())):
            return given
        return replace(given, calls=calls, ships=tuple(ships))
