"""Weeks as sailed: by hand, and from a plan."""

from collections import defaultdict
from dataclasses import replace

from jcap_model import Actual, SailedCargo
from jcap_model.case import WEEKDAYS
from jcap_model.case.records import is_partners
from tests.jcap_model.builders import lane, loop, small_case

TODAY = {"current_ship_type": "Small", "current_departure_day": "Tue"}


def sailed(ends, services="", via="", **fields):
    """Ports and services are letters."""
    return SailedCargo(
        origin=ends[0], destination=ends[1], services=tuple(services), via=tuple(via), **fields
    )


def hub_case(*rows, lanes=None, **settings):
    """M shuttles from A to B on Tuesdays. F leaves B for C on Fridays, and the slower G on Saturdays."""
    services = [
        loop("M", "AB", **TODAY),
        loop("F", "BC", **TODAY | {"current_departure_day": "Fri"}),
        loop("G", "BC", **TODAY | {"current_departure_day": "Sat"}),
    ]
    lanes = lanes or [lane("AB", contract=20, spot=10), lane("AC", spot=30)]
    return replace(small_case(services, lanes, **settings), as_sailed=rows)


def with_todays_setup(plan):
    """The plan's case, with its rates and tenders, in which today's ships, weekdays and slots are its own."""
    services = tuple(
        service
        if is_partners(service)
        else replace(
            service,
            current_ship_type=choice.ship_type,
            current_departure_day=choice.departure_day,
            current_ships=choice.ships if choice.sails else 0,
        )
        for service, choice in zip(plan.case.services, plan.choices, strict=True)
    )
    slots = dict(plan.slot_deals)
    deals = tuple(replace(deal, current_slots=slots.get(deal.deal, 0)) for deal in plan.case.slot_deals)
    return replace(plan.priced_case, services=services, slot_deals=deals)


def routed_flows(plan):
    """Each flow, with its services and its hubs."""
    for trip in plan._accounts.trips:
        yield trip.flow, tuple(ride[0] for ride in trip.flow.rides), trip.journey.ports[1:-1]


def as_sailed(plan, empties=True):
    volumes = defaultdict(lambda: [0] * 7)
    for flow, *route in (each for each in routed_flows(plan) if empties or each[0].day):
        volumes[flow.key, flow.kind, *route][WEEKDAYS.index(flow.day or "Mon")] += flow.teu
    rows = (
        SailedCargo(**key._asdict(), kind=kind, services=services, via=via, teu=sum(days), share=tuple(days))
        for (key, kind, services, via), days in volumes.items()
    )
    return replace(with_todays_setup(plan), as_sailed=tuple(rows))


def reported(found, *lines, by_service=False, weeks=13):
    """These lines of a baseline's profit, as Finance would give them."""
    actuals = [Actual(line=line, amount=weeks * found.profit_lines[line], weeks=weeks) for line in lines]
    for row in found.services.to_dict("records") if by_service else ():
        actuals += [
            Actual(line=line, service=row["service"], amount=weeks * row[line], weeks=weeks) for line in lines
        ]
    return tuple(actuals)


def edited(record, field, value):
    step, *rest = field
    if isinstance(step, int):
        return (*record[:step], edited(record[step], rest, value), *record[step + 1 :])
    return replace(record, **{step: edited(getattr(record, step), rest, value) if rest else value})
