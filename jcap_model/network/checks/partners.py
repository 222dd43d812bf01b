"""Faults and warnings about shared services, slot deals, feeders, the fleet list and routing rules."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from difflib import get_close_matches
from itertools import combinations

from jcap_model.case import Case
from jcap_model.case.names import NEAR_MISS, name_key
from jcap_model.case.partner_records import BUY
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import allowed_numbers, allowed_ships, is_partners, transshipment_limit
from jcap_model.case.values import Faults
from jcap_model.network.fleet import listed_ships
from jcap_model.network.routing_rules import is_cabotage, may_change_ship
from jcap_model.network.service_options import OVERSOLD, OptionMaker
from jcap_model.network.slot_deals import deals_by_service, sector
from jcap_model.network.timetable import timetable
from jcap_model.words import counted, listed, shown

NO_ZONES = {name_key(word) for word in ("yes", "no", "true", "false", "none", "n/a", "-", "0", " ")}


def share_faults(case: Case, maker: OptionMaker) -> Faults:
    """What no ship type or number of ships could meet is a fault, even if the service may be left out."""
    for index, service in enumerate(case.services):
        ships = max(allowed_numbers(service) or [timetable(service).ships])
        slots = max((ship.capacity for ship in allowed_ships(case, service)), default=0)
        if (service.our_ships or 0) > ships:
            cause = (
                f"We provide {counted(service.our_ships or 0, 'ship')}, but the loop has at most {ships:g}."
            )
            yield ("services", index, "our_ships"), cause, "Count only ours, or check the loop's days."
        elif (service.our_slots or 0) > slots:
            cause = f"We have {service.our_slots:,} slots, but its largest ship holds {slots:,} TEU."
            yield ("services", index, "our_slots"), cause, "Give our slots on one sailing, in TEU."
        elif sales := [
            n
            for n, d in enumerate(case.slot_deals)
            if d.service == service.service and d.side != BUY and d.min_slots
        ]:
            reasons = {option.ruled_out for option in maker.considered(service)}
            lacking = [f"{limit}s" for limit, reason in OVERSOLD.items() if reason in reasons]
            if lacking and "" not in reasons:
                sold = listed(lacking, "or")
                cause = f"More {sold} must be sold on {service.service} than we can have on some leg."
                yield ("slot_deals", sales[-1], "min_slots"), cause, "Sell fewer, or check our share of it."


def partner_warnings(case: Case, maker: OptionMaker) -> Faults:
    yield from _services(case)
    yield from _deals(case, maker)
    yield from _routing_rules(case)
    yield from _fleet(case)
    for index, feeder in enumerate(case.feeders):
        if feeder.capacity == 0:
            cause = "With a capacity of 0 it carries nothing."
            yield ("feeders", index, "capacity"), cause, "Leave it blank for no limit."


def _services(case: Case) -> Faults:
    bought = {deal.service for deal in case.slot_deals if deal.side == BUY and deal.max_slots}
    ports = {port.port: port for port in case.ports}
    for index, service in enumerate(case.services):
        at = ("services", index)
        if is_partners(service):
            if service.service not in bought:
                cause = "It is a partner's service on which we buy no slots, so it carries nothing."
                yield (*at, "our_ships"), cause, "Add a slot deal for it."
            for key in ("ship_types", "current_ship_type"):
                if getattr(service, key):
                    cause = "It is a partner's service, so its ship type gives no room and costs nothing."
                    yield (*at, key), cause, "Clear it, or give the number of our ships."
            if service.current_ships == 0:
                cause = "It is a partner's service, so it counts as sailing today too."
                yield (*at, "current_ships"), cause, "Clear its current number of ships."
        elif service.our_slots is not None and service.our_ships is None:
            cause = "Our slots are given but not our ships, so we pay for every ship and fill only these."
            yield (*at, "our_slots"), cause, "Give our ships, or enter the other slots as a sale."
        elif service.our_slots == 0:
            cause = "We provide ships, but have no slots on them."
            yield (*at, "our_slots"), cause, "Leave our slots blank for a share in proportion to our ships."
        if service.domestic:
            pairs = combinations({call.port for call in service.calls}, 2)
            if not any(is_cabotage(replace(service, domestic=False), ports[a], ports[b]) for a, b in pairs):
                cause = "It is domestic, but no two of its ports are in one cabotage zone."
                yield (*at, "domestic"), cause, "Give the ports their cabotage zone, or clear it."


def _deals(case: Case, maker: OptionMaker) -> Faults:
    services, by_service = {service.service: service for service in case.services}, deals_by_service(case)
    for index, deal in enumerate(case.slot_deals):
        at, service = ("slot_deals", index), services[deal.service]
        if not deal.max_slots:
            yield (*at, "max_slots"), "It is a deal for no slots.", "Give its most slots, or remove it."
        if deal.from_call and deal.from_call == deal.to_call:
            cause = "Its sector ends where it starts, so it covers the whole loop."
            yield (*at, "to_call"), cause, "For one leg, give the next call."
        if deal.side != BUY:
            continue
        others = [
            option.ship.capacity - option.capacity * service.interval_weeks
            for option in maker.offered(service)
            if option.ship
        ]
        sales = [other for other in by_service[deal.service] if other.side != BUY]
        if others and deal.max_slots > max(others) + sum(sale.max_slots for sale in sales) + ROUNDING_SLACK:
            cause = f"With {deal.max_slots:,} slots bought, we would have more than the ship holds."
            yield (*at, "max_slots"), cause, "Check the service, our ships and our slots."
        for sale in sales:
            is_open = deal.min_slots < deal.max_slots and sale.min_slots < sale.max_slots
            if is_open and sale.price > deal.price and {*sector(sale, service)} <= {*sector(deal, service)}:
                cause = (
                    f"Its slots cost less than {sale.deal} pays for them, so JCAP buys them to sell again."
                )
                yield (*at, "price"), cause, "Check both prices, and that slots may be resold."


def _routing_rules(case: Case) -> Faults:
    labels = Counter(name_key(port.cabotage) for port in case.ports if port.cabotage)
    for index, port in enumerate(case.ports):
        label = name_key(port.cabotage or "")
        if port.cabotage and label in NO_ZONES:
            cause = f"{shown(port.cabotage)} counts as the name of a zone, shared by every port that has it."
            yield ("ports", index, "cabotage"), cause, "Give the port's country, or leave it blank."
        elif labels[label] == 1 and (like := get_close_matches(label, labels.keys() - {label}, 1, NEAR_MISS)):
            cause = f"No other port is in {port.cabotage}, but some are in {shown(like[0])}."
            yield ("ports", index, "cabotage"), cause, "If they are the same, spell them alike."
    ports = {port.port: port for port in case.ports}
    for index, lane in enumerate(case.lanes):
        if closed := [name for name in lane.via or () if not may_change_ship(None, ports[name])]:
            cause = f"It may change ship at {listed(closed)}, where no box may."
            yield ("lanes", index, "via"), cause, "Name another hub, or allow transshipment there."
        elif lane.via and transshipment_limit(case, lane) == 0:
            cause = "Its hubs have no effect, as its transshipment limit is 0."
            yield ("lanes", index, "via"), cause, "Raise the limit, or clear the hubs."


def _fleet(case: Case) -> Faults:
    for index, ship in enumerate(case.ship_types):
        rows = listed_ships(case, ship)
        for each in rows:
            if each.extra_cost < 0:
                cause = f"It costs more idle than in use, where it costs {each.daily_cost:,.10g} a day."
                yield ("fleet", case.fleet.index(each.row), "idle_cost"), cause, "Check both costs."
        count = sum(each.row.count for each in rows)
        if rows and not count:
            cause = f"The fleet list has no ship of type {ship.ship_type}, so no service can use one."
            yield ("fleet", case.fleet.index(rows[0].row), "count"), cause, "Give the number of ships."
        elif rows and ship.available not in (None, count):
            cause = f"The fleet list has {counted(count, 'ship')} of this type, and the lower number holds."
            yield (
                ("ship_types", index, "available"),
                cause,
                "Clear the ships available, or make the two agree.",
            )
