"""Seeded tiny networks with every awkward feature, small enough for brute force."""

import random
from dataclasses import replace

from jcap_model import (
    BoxType,
    Call,
    Case,
    Feeder,
    FleetShip,
    Lane,
    Port,
    Service,
    Settings,
    ShipType,
    SlotDeal,
)
from jcap_model.case import WEEKDAYS


def tiny_case(seed, options=False):
    """With `options`, it also has shortfall penalties, other distributions, a fleet or cost by capacity."""
    draw = random.Random(seed)
    names = "ABCD"[: draw.choice([3, 4, 4])]
    ships = tuple(
        ShipType(
            ship_type=f"T{capacity}",
            capacity=capacity,
            sailing_cost=draw.choice([2, 4.5, 9]),
            daily_cost=draw.randint(5, 60),
            available=draw.choice([None, 1, 2, 3, 4]) if options else None,
        )
        for capacity in (draw.randint(15, 35), draw.randint(40, 90))
    )
    pairs = [(a, b) for a in names for b in names if a != b]
    settings = Settings(
        confidence=draw.choice([0.3, 0.5, 0.9]),
        storage_cost=draw.choice([0, 10, 10, 60]),
        max_transshipments=draw.choice([0, 1, 1, 2]),
        balance_empties=draw.random() < 0.7,
        sailing_cost_basis=draw.choice(["load", "capacity"]) if options else "load",
    )
    if settings.sailing_cost_basis == "capacity":
        ships = tuple(replace(ship, sailing_cost=ship.sailing_cost / 4) for ship in ships)
    return Case(
        name=f"tiny-{seed}",
        settings=settings,
        ports=tuple(_port(draw, name) for name in names),
        ship_types=ships,
        services=tuple(_service(draw, f"S{number}", names) for number in range(draw.choice([2, 2, 3]))),
        lanes=tuple(_lane(draw, *pair, options) for pair in draw.sample(pairs, 4)),
    )


def tiny_voyage_case(seed):
    """Also with speeds, fuel, port and canal costs, carbon, drafts, windows, connections and alternatives."""
    draw, case = random.Random(f"voyage {seed}"), tiny_case(seed, options=seed % 3 == 0)
    ports = tuple(
        replace(
            port,
            call_cost=draw.choice([0, 150]),
            call_cost_per_teu=draw.choice([0, 1.5]),
            max_draft=draw.choice([None, None, 12, 9]),
            min_connection_days=draw.choice([0, 1, 1, 3, 8]),
            carbon_zone=draw.choice(["inside", "outside", "skipped"]),
        )
        for port in case.ports
    )
    ships = tuple(
        replace(
            ship,
            design_speed=14,
            min_speed=draw.choice([0, 8, 11]),
            max_speed=draw.choice([None, 17, 25]),
            fuel_at_sea=size * draw.choice([1, 3]),
            fuel_in_port=draw.choice([0, 0.3]),
            draft=6 + 2 * size,
            suez_fee=300 * size,
            panama_fee=draw.choice([None, 200, 200]),
        )
        for size, ship in enumerate(case.ship_types, 1)
    )
    grouped = draw.choice([(), (), (0, 1), (1, 2)])
    services = tuple(_voyage(draw, s, number in grouped) for number, s in enumerate(case.services))
    settings = replace(case.settings, fuel_price=draw.choice([20, 90]), carbon_price=draw.choice([0, 15]))
    return replace(case, settings=settings, ports=ports, ship_types=ships, services=services)


def tiny_rates_case(seed):
    """Two of its lanes have an elasticity, and one of them may have it from the settings."""
    draw, case = random.Random(f"rates {seed}"), tiny_case(seed, options=seed % 2 == 1)
    step, most = draw.choice([(0.1, 0.1), (0.25, 0.3), (0.15, 0.15), (0.1, 0.2)])
    default = draw.choice([0, 1, 2.5])
    settings = replace(case.settings, default_elasticity=default, rate_step=step, max_rate_change=most)
    own = draw.choice([0.5, 1.5, 4]), None if default else draw.choice([2, 3]), 0, 0
    lanes = tuple(replace(lane, spot_elasticity=e) for lane, e in zip(case.lanes, own, strict=True))
    services = tuple(replace(s, departure_days=s.departure_days[:2]) for s in case.services[:2])
    return replace(case, settings=settings, lanes=lanes, services=services)


def tiny_partners_case(seed):
    """Also with shared and partners' services, slot deals, feeders, a fleet list and routing rules.

    One seed in ten has only partners' services, and another has no port that allows transshipment.
    """
    draw = random.Random(f"partners {seed}")
    case = tiny_voyage_case(seed) if seed % 4 == 3 else tiny_case(seed, options=seed % 2 == 0)
    names = [port.port for port in case.ports]
    ports = tuple(
        replace(
            port,
            cabotage=draw.choice([None, None, "North", "North", "South"]),
            allows_transshipment=seed % 10 != 6 and draw.random() < 0.85,
        )
        for port in case.ports
    )
    services = tuple(_with_partners(draw, case, each, seed % 10 == 5) for each in case.services)
    deals = tuple(
        _deal(draw, f"{service.service} deal {number}", service, number)
        for service in services
        for number in range(draw.choice([0, 1, 1, 1, 2, 2]))
    )
    feeders = tuple(_feeder(draw, f"F{number}", names) for number in range(draw.choice([0, 1, 2, 3])))
    fleet = tuple(
        FleetShip(
            ship=f"{ship.ship_type} {number}",
            ship_type=ship.ship_type,
            count=draw.choice([0, 1, 1, 2, 3]),
            daily_cost=draw.choice([None, 10, 90, 300]),
            idle_cost=draw.choice([0, 0, 8, 120]),
        )
        for ship in case.ship_types
        for number in range(draw.choice([0, 1, 2, 3]))
    )
    carriers = [*(service.service for service in services), *(feeder.feeder for feeder in feeders)]
    lanes = tuple(
        replace(
            lane,
            services=tuple(draw.sample(carriers, len(carriers) - 1)) if draw.random() < 0.2 else None,
            via=(draw.choice(names),) if draw.random() < 0.25 else None,
            spot_distribution="normal",  # The audit knows no other.
            spot_history=None,
            other_cost=draw.choice([0, 0, 35]),
            shortfall_penalty=draw.choice([0, 200]) if seed % 3 else lane.shortfall_penalty,
        )
        for lane in case.lanes
    )
    settings = replace(case.settings, overhead=draw.choice([0, 500]))
    tables = {"services": services, "slot_deals": deals, "feeders": feeders, "fleet": fleet}
    return replace(case, settings=settings, ports=ports, lanes=lanes, **tables)


def tiny_cargo_case(seed):
    """Also with box types, weights, plugs, leases and tenders. Odd seeds have partners, deals and feeders."""
    draw = random.Random(f"cargo {seed}")
    case = tiny_partners_case(seed) if seed % 2 else tiny_case(seed, options=seed % 4 == 0)
    boxes = tuple(
        BoxType(
            box_type=name,
            teu=teu,
            reefer=name.endswith("RF"),
            tare=draw.choice([None, 2.3 * teu, 4.5 * teu]),
            handling_factor=draw.choice([1, 0.75, 1.6]),
            lease_cost=draw.choice([None, None, 0, 60, 400]),
        )
        for name, teu in (draw.choice([("20DC", 1), ("40HC", 2)]), draw.choice([("20RF", 1), ("40RF", 2)]))
    )
    ships = tuple(
        replace(
            ship,
            deadweight=draw.choice([None, 7.5 * ship.capacity, 11 * ship.capacity]),
            plugs=draw.choice([None, 0, 3, 8, 15]),
        )
        for ship in case.ship_types
    )
    services = tuple(
        replace(
            service,
            departure_days=service.departure_days and service.departure_days[: 1 if number else 2],
            calls=tuple(replace(c, max_tonnes=draw.choice([None] * 5 + [60, 190])) for c in service.calls),
        )
        for number, service in enumerate(case.services)
    )
    deals = tuple(
        replace(deal, tonnes_per_slot=draw.choice([14, 14, 6, 10.5]), plugs=draw.choice([0, 2, 7]))
        for deal in case.slot_deals
    )
    # The last row is on the same ports as the first.
    rows = [*case.lanes, _lane(draw, case.lanes[0].origin, case.lanes[0].destination, options=False)]
    customers = [draw.choice([None, "X"]), *(draw.choice([None, "X", "Y"]) for _ in rows[2:]), "Y"]
    lanes = [
        _cargo(draw, lane, boxes, name, seed % 3 > 0) for lane, name in zip(rows, customers, strict=True)
    ]
    if seed % 7 > 1:  # Or else most would have no plan.
        lanes = [
            row if row.tender else replace(row, shortfall_penalty=draw.choice([0, 150])) for row in lanes
        ]
    if seed % 5 < 2:
        lanes[-1] = replace(lanes[-1], spot_elasticity=draw.choice([0.5, 3]))
    basis = draw.choice(["day", "week"])
    settings = replace(case.settings, tonnes_per_teu=11, confidence_basis=basis, rate_step=0.2)
    tables = {"box_types": boxes, "ship_types": ships, "services": services, "slot_deals": deals}
    return replace(case, settings=settings, lanes=tuple(lanes), **tables)


def _cargo(draw, lane, boxes, customer, has_tenders):
    box = draw.choice([None, *boxes, *boxes])
    return replace(
        lane,
        box_type=box and box.box_type,
        customer=customer,
        tender=bool(has_tenders and customer and draw.random() < 0.8),
        tonnes_per_teu=draw.choice([None, 5, 13.5, 16 if box and box.teu > 1 else 27]),
        shortfall_penalty=draw.choice([None, None, 0, 150]),
        spot_sd=tuple(sd if mean else 0 for mean, sd in zip(lane.spot_mean, lane.spot_sd, strict=True)),
        spot_distribution="normal",
        spot_history=None,
    )


def _with_partners(draw, case, service, is_partners):
    service = replace(
        service,
        departure_days=service.departure_days[:2],
        interval_weeks=draw.choice([1, 1, 1, 2, 3]),
        departure_hour=draw.choice([0, 0, 12, 22.5]),
        weekly_cost=draw.choice([0, 0, 250]),
        domestic=draw.random() < 0.25,
    )
    if is_partners or draw.random() < 0.25:
        calls = tuple(
            replace(c, sailing_days=c.sailing_days or 2, departure_days=None) for c in service.calls
        )
        fixed = {
            "ships": None,
            "optional": False,
            "group": None,
            "departure_days": service.departure_days[:1],
        }
        return replace(service, calls=calls, our_ships=0, **fixed)
    if draw.random() < 0.5:
        return service
    types = tuple(ship.ship_type for ship in case.ship_types)
    today = {"departure_days": None, "current_departure_day": service.departure_days[0]}
    choice = draw.choice([{"ship_types": types}, {"current_ship_type": types[1], **today}])
    if service.ships and draw.random() < 0.3:
        choice |= {"ships": None, "current_ships": service.ships[-1]}
    return replace(service, our_ships=1, our_slots=draw.choice([None, None, 11, 37]), **choice)


def _deal(draw, name, service, number):
    """A sale may be of more slots than the smaller ship type holds."""
    side = "buy" if service.our_ships == 0 and not number else draw.choice(["buy", "sell", "sell"])
    least = draw.choice([0, 0, 3, 3 if service.our_ships is not None and side == "sell" else 36])
    calls = range(1, len(service.calls) + 1)
    first, last = draw.choice([(None, None), (draw.choice(calls), draw.choice(calls))])
    return SlotDeal(
        deal=name,
        service=service.service,
        side=side,
        price=draw.choice([0, 30, 120, 400]),
        min_slots=least,
        max_slots=least + draw.choice([0, 7, 25, 60]) or 1,
        from_call=first,
        to_call=last,
    )


def _feeder(draw, name, ports):
    origin, destination = draw.sample(ports, 2)
    return Feeder(
        feeder=name,
        origin=origin,
        destination=destination,
        departure_days=tuple(draw.sample(WEEKDAYS, draw.choice([1, 2]))),
        days=draw.choice([0, 1, 3, 9]),
        laden_rate=draw.choice([0, 40, 150]),
        empty_rate=draw.choice([None, 0, 25, 200]),
        capacity=draw.choice([None, None, 0, 4, 15]),
    )


def _voyage(draw, service, is_grouped):
    ships = draw.choice([None, (1, 2), (1, 2), (2, 3)])
    calls = tuple(
        replace(
            call,
            miles=round(call.sailing_days * 24 * draw.uniform(7, 16)),
            sailing_days=None if ships else call.sailing_days,
            canals=draw.choice([()] * 5 + [("Suez",), ("Panama",)]),
            departure_days=tuple(draw.sample(WEEKDAYS, 5)) if draw.random() < 0.15 else None,
        )
        for call in service.calls
    )
    choices = {"ships": ships, "optional": draw.random() < 0.4, "group": "Trunk" if is_grouped else None}
    return replace(service, calls=calls, departure_days=service.departure_days[:2], **choices)


def _port(draw, name):
    return Port(
        port=name,
        laden_handling=draw.randint(20, 70),
        laden_transship_handling=draw.choice([0, 5, 30]),
        empty_handling=draw.randint(5, 40),
        empty_transship_handling=draw.choice([0, 5, 45]),
        free_days_export=draw.choice([0, 0, 1.5, 3]),
        free_days_transship=draw.choice([0, 0, 2, 7]),
    )


def _service(draw, name, ports):
    rotation = draw.sample(ports, draw.choice([2, 3, 3]))
    if len(rotation) == 3 and draw.random() < 0.3:
        rotation.insert(2, rotation[0])
    calls = [
        Call(
            port=port,
            dwell_days=draw.choice([0, 0.5, 1, 1, 2]),
            sailing_days=draw.choice([0.4, 1, 2, 2.7, 5]),
        )
        for port in rotation
    ]
    days = draw.sample(WEEKDAYS, draw.choice([1, 2, 3]))
    return Service(service=name, calls=tuple(calls), departure_days=tuple(days))


def _lane(draw, origin, destination, options):
    days = draw.sample(range(7), 2)

    def volumes(most):
        return tuple(draw.randint(0, most) if day in days else 0 for day in range(7))

    lane = Lane(
        origin=origin,
        destination=destination,
        contract_rate=draw.randint(200, 700),
        spot_rate=draw.randint(150, 900),
        contract=volumes(draw.choice([0, 6, 6, 18])),
        spot_mean=volumes(35),
        spot_sd=volumes(9),
        max_transit_days=draw.choice([None, None, None, 8, 11.5, 14, 18]),
        max_transshipments=draw.choice([None, None, None, 0, 2]),
    )
    if not options:
        return lane
    history = tuple(
        tuple(draw.randint(0, 30) for _ in range(5)) if day == days[0] else () for day in range(7)
    )
    return replace(
        lane,
        shortfall_penalty=draw.choice([None, 0, 40, 900]),
        spot_distribution=draw.choice(["normal", "lognormal", "poisson"]),
        spot_sd=tuple(sd if mean else 0 for mean, sd in zip(lane.spot_mean, lane.spot_sd, strict=True)),
        spot_history=draw.choice([None, None, history]),
    )
