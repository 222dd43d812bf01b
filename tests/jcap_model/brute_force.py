"""The optimum by trying every way to run each service, and every path. It shares no rule with the product."""

import math
from collections import Counter, namedtuple
from dataclasses import replace
from functools import cache
from itertools import accumulate, combinations, count, pairwise, product

import numpy as np
from scipy import stats
from scipy.optimize import Bounds, LinearConstraint, milp

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
# `service` is a number, or None on a feeder. Days count from the service's weekday, or from Monday.
Ride = namedtuple("Ride", "start end service carrier leaves arrives legs")
# `tare` is for one TEU.
Box = namedtuple("Box", "name teu tare reefer handling_factor lease_cost")
LIMITS = "slots", "tonnes", "plugs"


@cache
def best_profit(case):
    """None if the case has no plan."""
    best, customers = -math.inf, sorted({lane.customer for lane in case.lanes if lane.tender})
    for taken in product(*((customer, None) for customer in customers)):
        offered = [lane for lane in case.lanes if not lane.tender or lane.customer in taken]
        for lanes in product(*(_at_each_rate(case.settings, lane) for lane in offered)):
            best = _best_at_typed_rates(replace(case, lanes=lanes), best)
    return None if best == -math.inf else best


def _at_each_rate(settings, lane):
    elasticity = settings.default_elasticity if lane.spot_elasticity is None else lane.spot_elasticity
    for change in (steps * settings.rate_step for steps in (range(-9, 10) if elasticity else [0])):
        if abs(change) < settings.max_rate_change + 1e-9:
            growth = 1 / (1 + change) ** elasticity
            yield replace(
                lane,
                spot_rate=lane.spot_rate * (1 + change),
                spot_mean=tuple(growth * teu for teu in lane.spot_mean),
                spot_sd=tuple(growth * teu for teu in lane.spot_sd),
                spot_history=lane.spot_history
                and tuple(tuple(growth * teu for teu in day) for day in lane.spot_history),
            )


def _best_at_typed_rates(case, best):
    """Or the `best` so far, if that is more."""
    limit = {"day": _spot_limit, "week": _share_of_weeks_limit}[case.settings.confidence_basis]
    spot = {
        (lane, day): limit(lane, day, case.settings.confidence) for lane in case.lanes for day in range(7)
    }
    for chosen in product(*(_options(case, service) for service in case.services)):
        sailing = [option for option in chosen if option]
        if _groups_are_met(case, [bool(option) for option in chosen]):
            services, setup = tuple(option[0] for option in sailing), [option[1] for option in sailing]
            cost = sum(option[2] for option in sailing)
            best = max(best, _profit(replace(case, services=services), setup, spot, best + cost) - cost)
    return best


def _groups_are_met(case, sails):
    for service in case.services:
        peers = [
            n for n, s in enumerate(case.services) if s is service or (s.group and s.group == service.group)
        ]
        if sum(sails[n] for n in peers) not in (
            (0, 1) if all(case.services[n].optional for n in peers) else (1,)
        ):
            return False
    return True


def _options(case, service):
    """None for not sailing; else the service as it is run, (weekday, ship) and our cost for a week.

    A partner's service has no ship.
    """
    options, types, days, numbers = [None], service.ship_types, service.departure_days, service.ships
    if service.our_ships is not None:
        types, days = types or [service.current_ship_type], days or [service.current_departure_day]
        if not numbers and service.calls[0].sailing_days is None:
            numbers = [service.current_ships]
    on_offer = [ship for ship in case.ship_types if not types or ship.ship_type in types]
    for ship, ships in product([None] if service.our_ships == 0 else on_offer, numbers or [None]):
        timed = service
        if ships:
            at_sea = 7 * service.interval_weeks * ships - sum(c.dwell_days for c in service.calls)
            if (pace := at_sea / sum(c.miles for c in service.calls)) <= 0:
                continue
            timed = replace(
                service, calls=tuple(replace(c, sailing_days=pace * c.miles) for c in service.calls)
            )
        timed, cost = _our_part(case, timed, ship) if ship else (replace(timed, our_slots=0), 0)
        for day in map(DAYS.index, days or DAYS):
            leaves = (DAYS[(day + _ride(timed, n, 1)[0]) % 7] for n in range(len(timed.calls)))
            if cost is not None and all(
                d in (c.departure_days or DAYS) for d, c in zip(leaves, timed.calls, strict=True)
            ):
                options.append((timed, (day, ship), cost + service.weekly_cost))
    return options


def _our_part(case, service, ship):
    """The service with our ships and slots stated, and our part of its voyages' cost, or None."""
    ships = _round_trip(service) // (7 * service.interval_weeks)
    ours = service.our_ships or ships
    slots = ship.capacity * ours // ships if service.our_slots is None else service.our_slots
    cost = _voyage_cost(case, service, ship)
    if cost is None or ours > ships or slots > ship.capacity:
        return service, None
    if case.settings.sailing_cost_basis == "capacity":
        cost += ship.sailing_cost * ship.capacity * _round_trip(service)
    return replace(service, our_ships=ours, our_slots=slots), cost * ours / ships / service.interval_weeks


def _fleet_cost(case, ship, needed):
    """For a week, with the cheapest choice among the listed ships. Infinite if there are too few."""
    if ship.available is not None and needed > ship.available:
        return math.inf
    if not (rows := [row for row in case.fleet if row.ship_type == ship.ship_type]):
        return 7 * needed * ship.daily_cost
    hulls = [
        (row.idle_cost, ship.daily_cost if row.daily_cost is None else row.daily_cost)
        for row in rows
        for _ in range(row.count)
    ]
    choices = combinations(range(len(hulls)), needed)
    costs = (sum(hull[n in used] for n, hull in enumerate(hulls)) for used in choices)
    return 7 * min(costs, default=math.inf)


def _voyage_cost(case, service, ship):
    """None if the ship cannot make the voyage."""
    settings, calls = case.settings, service.calls
    ports = [next(port for port in case.ports if port.port == call.port) for call in calls]
    idle_days = _round_trip(service) - sum(call.dwell_days + call.sailing_days for call in calls)
    cost = 0.0
    for n, (call, port) in enumerate(zip(calls, ports, strict=True)):
        fees = [{"Suez": ship.suez_fee, "Panama": ship.panama_fee}[canal] for canal in call.canals]
        hours = min(24 * call.sailing_days, call.miles / (ship.min_speed or 1e-9)) if call.miles else 0
        knots = call.miles / hours if hours else 0
        if (
            None in fees
            or (ship.draft or 0) > (port.max_draft or 99)
            or knots > (ship.max_speed or 999) + 1e-9
        ):
            return None
        at_sea = ship.fuel_at_sea and ship.fuel_at_sea * hours / 24 * knots**3 / ship.design_speed**3
        at_sea += ship.fuel_in_port * (call.sailing_days - hours / 24)
        in_port = ship.fuel_in_port * (call.dwell_days + idle_days * (n == 0))
        zones = [
            each.carbon_zone for each in ports[n + 1 :] + ports[: n + 1] if each.carbon_zone != "skipped"
        ]
        share = [*zones[:1], *zones[-1:]].count("inside") / 2
        charged = at_sea * share + in_port * {"inside": 1, "outside": 0, "skipped": share}[port.carbon_zone]
        cost += (settings.fuel_price or 0) * (
            at_sea + in_port
        ) + settings.carbon_price * settings.co2_per_tonne * charged
        cost += sum(fees) + port.call_cost + port.call_cost_per_teu * ship.capacity
    return cost


@cache
def _spot_limit(lane, day, confidence):
    mean, sd = lane.spot_mean[day], lane.spot_sd[day]
    observed = lane.spot_history[day] if lane.spot_history else ()

    def chance_of_reaching(volume):
        if observed:
            return sum(seen >= volume for seen in observed) / len(observed)
        if lane.spot_distribution == "poisson":
            return stats.poisson.sf(volume - 1, mean) if mean else 0
        if not sd:
            return mean >= volume
        if lane.spot_distribution == "normal":
            return stats.norm.sf(volume, mean, sd)
        spread = 1 + sd**2 / mean**2
        return stats.lognorm.sf(volume, math.sqrt(math.log(spread)), scale=mean / math.sqrt(spread))

    return next(volume for volume in count() if chance_of_reaching(volume + 1) < confidence - 1e-12)


@cache
def _share_of_weeks_limit(lane, day, confidence):
    """For normal demand only."""
    mean, sd = sum(lane.spot_mean), math.sqrt(sum(sd**2 for sd in lane.spot_sd))
    week = max(0, math.floor(mean + sd * stats.norm.isf(confidence) + 0.5 + 1e-9))
    so_far = (
        math.floor(week * teu / (mean or 1) + 0.5 + 1e-9) for teu in accumulate(lane.spot_mean, initial=0)
    )
    return [after - before for before, after in pairwise(so_far)][day]


def _round_trip(service):
    days, each = (
        sum(call.dwell_days + call.sailing_days for call in service.calls),
        7 * service.interval_weeks,
    )
    return each * math.ceil(round(days / each, 9))


@cache
def _ride(service, board, legs):
    """Days after the loop's start on which the ship leaves `board`, and ends `legs` legs later."""
    leaves, arrives = [service.departure_hour / 24], []
    for number, call in enumerate(service.calls * 2, 1):
        arrives.append(leaves[-1] + call.sailing_days)
        loops, following = divmod(number, len(service.calls))
        leaves.append(
            arrives[-1] + service.calls[following].dwell_days
            if following
            else leaves[0] + loops * _round_trip(service)
        )
    return math.floor(round(leaves[board], 9)), math.floor(round(arrives[board + legs - 1], 9))


def _rides(services, feeders):
    for number, service in enumerate(services):
        ports = [call.port for call in service.calls] * 2
        for board, legs in product(range(len(service.calls)), range(1, len(service.calls))):
            used = tuple((number, (board + step) % len(service.calls)) for step in range(legs))
            yield Ride(ports[board], ports[board + legs], number, service, *_ride(service, board, legs), used)
    for number, feeder in enumerate(feeders, len(services)):
        for day in map(DAYS.index, feeder.departure_days):
            yield Ride(
                feeder.origin, feeder.destination, None, feeder, day, day + feeder.days, ((number, day),)
            )


@cache
def _paths(services, feeders, origin, rides):
    """Every sequence of up to so many rides."""
    return [
        (ride, *rest)
        for ride in (_rides(services, feeders) if rides else ())
        if ride.start == origin
        for rest in [(), *_paths(services, feeders, ride.end, rides - 1)]
    ]


def _is_allowed(ports, path, lane):
    """For a lane's cargo, or for an empty if that is None."""
    hubs = {ride.start for ride in path[1:]}
    if not all(ports[hub].allows_transshipment for hub in hubs):
        return False
    for ride in path if lane else ():
        name = ride.carrier.feeder if ride.service is None else ride.carrier.service
        zone = ports[ride.start].cabotage
        is_exempt = ride.service is None or ride.carrier.domestic
        if name not in (lane.services or [name]) or (
            zone and zone == ports[ride.end].cabotage and not is_exempt
        ):
            return False
    return not lane or hubs <= set(lane.via or hubs)


def _follow(case, ports, setup, path, day, factor):
    """Cost, transit days and legs of a box collected on `day`, or of an empty if that is None."""
    box, cost, today, used = "empty" if day is None else "laden", 0.0, day or 0, []
    for position, ride in enumerate(path):
        port, carrier = ports[ride.start], ride.carrier
        first_day, ship = (0, None) if ride.service is None else setup[ride.service]
        cost += factor * (
            2 * getattr(port, f"{box}_transship_handling") if position else getattr(port, f"{box}_handling")
        )
        least = port.min_connection_days if position else 1
        waited = next(days for days in count(least) if (today + days - first_day - ride.leaves) % 7 == 0)
        if ride.service is not None:
            waited += 7 * (carrier.interval_weeks - 1)
        else:
            cost += (
                carrier.empty_rate if day is None and carrier.empty_rate is not None else carrier.laden_rate
            )
        if day is not None:
            free = port.free_days_transship if position else port.free_days_export
            cost += case.settings.storage_cost * max(0, waited - free)
        if ship and case.settings.sailing_cost_basis == "load":
            cost += ship.sailing_cost * sum(carrier.calls[leg].sailing_days for _, leg in ride.legs)
        today += waited + ride.arrives - ride.leaves
        used += ride.legs
    cost += factor * getattr(ports[ride.end], f"{box}_handling")
    return cost, today - (day or 0), tuple(sorted(used))


def _box(case, name):
    for box in case.box_types:
        if box.box_type == name:
            tare = 2 if box.tare is None else box.tare / box.teu
            return Box(name, box.teu, tare, box.reefer, box.handling_factor, box.lease_cost)
    return Box(None, 1, 2, False, 1, None)


def _taking(legs, amounts):
    """The entries of so many slots, tonnes and plugs on each leg."""
    return tuple(((*leg, limit), n) for leg in legs for limit, n in zip(LIMITS, amounts, strict=True) if n)


def _room(case, setup):
    """Ours in an average week, by service or feeder, leg or weekday, and limit."""
    for number, (service, (_, ship)) in enumerate(zip(case.services, setup, strict=True)):
        for leg, call in enumerate(service.calls):
            ours = 0, 0, 0
            if service.our_slots:
                tonnes = min(_or_no_limit(ship.deadweight), _or_no_limit(call.max_tonnes))
                whole = ship.capacity, tonnes, _or_no_limit(ship.plugs)
                ours = [each * service.our_slots / ship.capacity / service.interval_weeks for each in whole]
            yield from zip(((number, leg, limit) for limit in LIMITS), ours, strict=True)
    for (number, feeder), day, limit in product(
        enumerate(case.feeders, len(case.services)), range(7), LIMITS
    ):
        yield (number, day, limit), _or_no_limit(feeder.capacity if limit == "slots" else None)


def _or_no_limit(most):
    return math.inf if most is None else most


def _deals(case):
    """For each deal on a service that sails: its entries, what a slot gains, and its least and most slots."""
    for deal, (number, service) in product(case.slot_deals, enumerate(case.services)):
        if deal.service == service.service:
            calls, taken = len(service.calls), {"buy": -1, "sell": 1}[deal.side] / service.interval_weeks
            legs = [(deal.from_call or 1) - 1]
            while (legs[-1] + 1) % calls != (deal.to_call or 1) - 1:
                legs.append((legs[-1] + 1) % calls)
            in_slot = [taken * each for each in (1, deal.tonnes_per_slot, deal.plugs / deal.max_slots)]
            entries = (*_taking([(number, leg) for leg in legs], in_slot), (("deal", deal.deal), 1))
            yield entries, taken * deal.price, (deal.min_slots, deal.max_slots)


def _profit(case, setup, spot, to_beat):
    """Minus infinity if there is no plan, or plainly none that earns more than `to_beat`."""
    settings, fleet, ports = case.settings, Counter(), {port.port: port for port in case.ports}
    rows, columns = {row: (-math.inf, most) for row, most in _room(case, setup)}, {}
    for service, (_, ship) in zip(case.services, setup, strict=True):
        fleet[ship] += service.our_ships
    for entries, gain, slots in _deals(case):
        columns[entries], rows[entries[-1][0]] = gain, slots
    fixed = settings.overhead + sum(_fleet_cost(case, ship, fleet[ship]) for ship in case.ship_types)
    if fixed == math.inf:
        return -math.inf

    def paths(origin, rides, lane=None):
        found = _paths(case.services, case.feeders, origin, rides)
        return [
            p for p in found if (not lane or p[-1].end == lane.destination) and _is_allowed(ports, p, lane)
        ]

    def offer(gain, *entries):
        columns[entries] = max(gain, columns.get(entries, -math.inf))

    general = 3 if settings.max_transshipments is None else settings.max_transshipments
    for box, port in product(dict.fromkeys(_box(case, lane.box_type) for lane in case.lanes), ports):
        # The boxes that leave a port, less those that reach it.
        rows[box, port] = (0, 0) if settings.balance_empties else (-math.inf, math.inf)
        if box.lease_cost is not None:
            offer(-box.lease_cost, ((box, port), -1))
            offer(0, ((box, port), 1))
        for path in paths(port, (general + 1) * settings.balance_empties):
            cost, _, legs = _follow(case, ports, setup, path, None, box.handling_factor)
            offer(-cost, ((box, port), 1), ((box, path[-1].end), -1), *_taking(legs, (1, box.tare, 0)))
    for (index, lane), day in product(enumerate(case.lanes), range(7)):
        if not (lane.contract[day] or spot[lane, day]):
            continue
        rows[index, day, "contract"], rows[index, day, "spot"] = (
            (lane.contract[day],) * 2,
            (0, spot[lane, day]),
        )
        if lane.shortfall_penalty is not None:
            offer(-lane.shortfall_penalty, ((index, day, "contract"), 1))
        box = _box(case, lane.box_type)
        needs = 1, lane.tonnes_per_teu or settings.tonnes_per_teu or 0, box.reefer / box.teu
        ends = ((box, lane.origin), 1), ((box, lane.destination), -1)
        most = general if lane.max_transshipments is None else lane.max_transshipments
        for path in paths(lane.origin, most + 1, lane):
            cost, days, legs = _follow(case, ports, setup, path, day, box.handling_factor)
            for kind in ("contract", "spot") * (days <= (lane.max_transit_days or math.inf)):
                gain = getattr(lane, f"{kind}_rate") - lane.other_cost - cost
                offer(gain, ((index, day, kind), 1), *ends, *_taking(legs, needs))
    offer(0.0)
    return _best_in_whole_numbers(rows, columns, to_beat + fixed) - fixed


def _best_in_whole_numbers(rows, columns, to_beat):
    position, matrix = {row: number for number, row in enumerate(rows)}, np.zeros((len(rows), len(columns)))
    for column, entries in enumerate(columns):
        for row, value in entries:
            matrix[position[row], column] += value
    least, most = np.array(list(rows.values()), float).T
    constraints = LinearConstraint(matrix[most < math.inf], least[most < math.inf], most[most < math.inf])
    problem = {"c": -np.array(list(columns.values())), "constraints": constraints, "bounds": Bounds(0, 1e4)}
    result = milp(**problem)
    if result.status != 0 or -result.fun <= to_beat:
        return -math.inf
    if not np.allclose(result.x, result.x.round(), rtol=0, atol=1e-7):
        result = milp(**problem, integrality=1, options={"mip_rel_gap": 0})
    return -result.fun if result.status == 0 else -math.inf
