"""Faults and warnings about shared services and slot deals that show once the options are worked out."""

from __future__ import annotations

from collections import Counter
from difflib import get_close_matches

from jcap_model.case import Case
from jcap_model.case.names import NEAR_MISS, name_key
from jcap_model.case.partner_records import BUY
from jcap_model.case.records import allowed_numbers, allowed_ships, is_partners
from jcap_model.case.values import Faults
from jcap_model.network.fleet import listed_ships
from jcap_model.network.routing_rules import may_change_ship
from jcap_model.network.service_options import OVERSOLD, OptionMaker
from jcap_model.network.timetable import timetable
from jcap_model.words import counted, listed, shown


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
            if OVERSOLD in reasons and "" not in reasons:
                cause = f"More slots must be sold on {service.service} than we can have on some leg."
                yield ("slot_deals", sales[-1], "min_slots"), cause, "Sell fewer, or check our share of it."


def partner_warnings(case: Case) -> Faults:
    bought = {deal.service for deal in case.slot_deals if deal.side == BUY and deal.max_slots}
    for index, service in enumerate(case.services):
        if is_partners(service) and service.service not in bought:
            cause = "It is a partner's service on which we buy no slots, so it carries nothing."
            yield ("services", index, "our_ships"), cause, "Add a slot deal for it."
    labels = Counter(name_key(port.cabotage) for port in case.ports if port.cabotage)
    for index, port in enumerate(case.ports):
        label = name_key(port.cabotage or "")
        if labels[label] == 1 and (like := get_close_matches(label, labels.keys() - {label}, 1, NEAR_MISS)):
            cause = f"No other port is in {port.cabotage}, but some are in {shown(like[0])}."
            yield ("ports", index, "cabotage"), cause, "If they are the same, spell them alike."
    ports = {port.port: port for port in case.ports}
    for index, lane in enumerate(case.lanes):
        if closed := [name for name in lane.via or () if not may_change_ship(None, ports[name])]:
            cause = f"It may change ship at {listed(closed)}, where no box may."
            yield ("lanes", index, "via"), cause, "Name another hub, or allow transshipment there."
    for ship in case.ship_types:
        for each in listed_ships(case, ship):
            if each.extra_cost < 0:
                cause = f"It costs more idle than in use, where it costs {each.daily_cost:,.10g} a day."
                yield ("fleet", case.fleet.index(each.row), "idle_cost"), cause, "Check both costs."
