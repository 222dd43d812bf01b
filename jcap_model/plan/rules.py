"""The rules that a plan must keep, checked from its accounts and without any solver."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.field_paths import FieldPath
from jcap_model.case.partner_records import SELL
from jcap_model.case.records import (
    WEEKDAYS,
    allowed_days,
    allowed_numbers,
    allowed_ships,
    alternatives,
    box_of,
    transshipment_limit,
)
from jcap_model.network.fleet import fleet_size
from jcap_model.network.room import SLOT
from jcap_model.network.routing_rules import is_cabotage, may_change_ship, may_ride
from jcap_model.network.timetable import TRANSIT_SLACK
from jcap_model.plan.accounts import Accounts, flow_in_words
from jcap_model.plan.choices import why_ruled_out
from jcap_model.plan.decisions import Ride
from jcap_model.words import counted, listed

# Sums of fractions, such as of tonnes, may be over by this much.
ROOM_SLACK = 1e-6


class Breach(NamedTuple):
    """A broken rule. `size` is the TEU, days, ships or other units by which it is broken, if it has any.

    Of an operating rule, `field` is the input that sets it, and `teu` is the cargo that breaks it.
    """

    cause: str
    size: float | None = None
    field: FieldPath = ()
    teu: float = 0


def breaches(accounts: Accounts) -> Iterator[Breach]:
    planning = _choices, _alternatives, _deals, _whole_teu
    for rule in (*planning, _voyages, _fleet, _sales, _journeys, _routing, _room, _demand, _balance):
        yield from rule(accounts)


def operating_breaches(accounts: Accounts) -> Iterator[Breach]:
    """Of the rules that a real week should keep too, apart from those on room and on empties."""
    for rule in (_voyages, _fleet, _sales, _journeys, _routing):
        yield from rule(accounts)


def _choices(accounts: Accounts) -> Iterator[Breach]:
    deployment = accounts.deployment
    for choice in accounts.choices:
        name = choice.service
        service, option = deployment.services[name], deployment.options[name]
        if not option.sails:
            continue
        if service.kept_out:
            yield Breach(f"{name} is kept out, and may not sail")
        if allowed_numbers(service) and option.ships not in allowed_numbers(service):
            yield Breach(f"{name} may not have {option.ships} ships")
        if WEEKDAYS[deployment.first_days[name]] not in allowed_days(service):
            yield Breach(f"{name} may not leave on {choice.departure_day}")
        if choice.ship_type and option.ship not in allowed_ships(accounts.case, service):
            yield Breach(f"{name} may not use ship type {choice.ship_type}")


def _voyages(accounts: Accounts) -> Iterator[Breach]:
    deployment = accounts.deployment
    numbers = {name: number for number, name in enumerate(deployment.services)}
    for choice in (choice for choice in accounts.choices if choice.service in deployment.timetables):
        name, option = choice.service, deployment.options[choice.service]
        at = "services", numbers[name]
        if deployment.first_days[name] not in option.days:
            cause = f"{name} misses a berth window if it leaves on {choice.departure_day}"
            yield Breach(cause, field=(*at, "current_departure_day"))
        if option.ruled_out:
            field: FieldPath = *at, "current_ship_type"
            if option.ship and (deployment.services[name].our_slots or 0) > option.ship.capacity:
                field = "ship_types", accounts.case.ship_types.index(option.ship), "capacity"
            yield Breach(f"{name}: {why_ruled_out(choice, option)}", field=field)


def _alternatives(accounts: Accounts) -> Iterator[Breach]:
    for members in alternatives(accounts.case):
        sailing = [s.service for s in members if accounts.deployment.options[s.service].sails]
        if len(sailing) > 1:
            yield Breach(f"It sails {listed(sailing)}, which are alternatives")
        if not sailing and not all(service.optional for service in members):
            yield Breach(f"It does not sail {listed([service.service for service in members], 'or')}")


def _fleet(accounts: Accounts) -> Iterator[Breach]:
    for number, ship in enumerate(accounts.case.ship_types):
        used, size = accounts.deployment.ships_used(ship), fleet_size(accounts.case, ship)
        if size is not None and used > size:
            cause = f"It uses {used} ships of type {ship.ship_type}, and {size} are available"
            at = ("ship_types", number, "available") if ship.available == size else ("fleet",)
            yield Breach(cause, used - size, at)


def _deals(accounts: Accounts) -> Iterator[Breach]:
    deployment = accounts.deployment
    for deal in accounts.case.slot_deals:
        slots, is_live = deployment.slots[deal.deal], deal.service in deployment.timetables
        if slots != int(slots) or not deal.min_slots * is_live <= slots <= deal.max_slots * is_live:
            yield Breach(f"The deal {deal.deal} may not have {counted(slots, 'slot')}")


def _sales(accounts: Accounts) -> Iterator[Breach]:
    sales = {deal.service: n for n, deal in enumerate(accounts.case.slot_deals) if deal.side == SELL}
    for name, number in sales.items():
        for limit, room in accounts.deployment.room[name].items():
            if min(room) < -ROOM_SLACK:
                at = "slot_deals", number, "current_slots"
                yield Breach(f"It sells more {limit}s on {name} than it has", -min(room), at)


def _whole_teu(accounts: Accounts) -> Iterator[Breach]:
    for flow in (trip.flow for trip in accounts.trips):
        if flow.teu != int(flow.teu):
            yield Breach(f"{flow_in_words(flow)} is not a whole number of contract, spot or empty TEU")


def _journeys(accounts: Accounts) -> Iterator[Breach]:
    for trip in accounts.trips:
        flow, lane = trip.flow, accounts.lane(trip.lane)
        own: FieldPath = "lanes", trip.lane or 0
        limit = transshipment_limit(accounts.case, lane)
        if limit is not None and (beyond := len(flow.rides) - 1 - limit) > 0:
            at = (
                *(own if lane and lane.max_transshipments is not None else ["settings"]),
                "max_transshipments",
            )
            yield Breach(f"{flow_in_words(flow)} is transshipped too often", beyond, at, flow.teu)
        late = trip.journey.transit_days - ((lane and lane.max_transit_days) or math.inf)
        if late > 2 * TRANSIT_SLACK:
            cause = f"{flow_in_words(flow)} exceeds its transit limit by {counted(round(late, 2), 'day')}"
            yield Breach(cause, late, (*own, "max_transit_days"), flow.teu)


def _routing(accounts: Accounts) -> Iterator[Breach]:
    deployment, ports = accounts.deployment, accounts.deployment.ports
    for trip in accounts.trips:
        flow, lane, names = trip.flow, accounts.lane(trip.lane), trip.journey.ports
        broken: list[tuple[str, FieldPath]] = []
        for name in names[1:-1]:
            if not ports[name].allows_transshipment:
                broken.append(
                    (
                        f"may not change ship at {name}",
                        ("ports", [*ports].index(name), "allows_transshipment"),
                    )
                )
            elif not may_change_ship(lane, ports[name]):
                broken.append((f"may not change ship at {name}", ("lanes", trip.lane or 0, "via")))
        for ride, start, end in zip(flow.rides if lane else (), names, names[1:], strict=False):
            if not may_ride(lane, ride[0]):
                broken.append((f"may not ride {ride[0]}", ("lanes", trip.lane or 0, "services")))
            if isinstance(ride, Ride) and is_cabotage(
                deployment.services[ride.service], ports[start], ports[end]
            ):
                at = "services", [*deployment.services].index(ride.service), "domestic"
                broken.append((f"is cabotage from {start} to {end}", at))
        yield from (Breach(f"{flow_in_words(flow)} {what}", flow.teu, at, flow.teu) for what, at in broken)


def _room(accounts: Accounts) -> Iterator[Breach]:
    for limit, by_leg in accounts.used.items():
        for (name, leg), used in by_leg.items():
            if (beyond := used - accounts.deployment.room[name][limit][leg]) > ROOM_SLACK:
                amount = "" if limit == SLOT else f", by {counted(round(beyond, 2), limit)}"
                where = (
                    f"on {WEEKDAYS[leg]}" if name in accounts.deployment.feeders else f"after call {leg + 1}"
                )
                yield Breach(f"{name} is overloaded {where}{amount}", beyond)


def _demand(accounts: Accounts) -> Iterator[Breach]:
    case, carried = accounts.case, accounts.carried
    for number, lane in enumerate(case.lanes):
        limits = lane_spot_limits(case.settings, lane)
        for day, contract, limit in zip(WEEKDAYS, lane.contract, limits, strict=True):
            short = contract - carried.get((number, "contract", day), 0)
            if short < 0 or (short > 0 and lane.shortfall_penalty is None):
                yield Breach(f"It misses the contract volume of {lane.key.in_words()} on {day}", abs(short))
            if (beyond := carried.get((number, "spot", day), 0) - limit) > 0:
                yield Breach(f"It exceeds the spot limit of {lane.key.in_words()} on {day}", beyond)


def _balance(accounts: Accounts) -> Iterator[Breach]:
    case = accounts.case
    surplus = accounts.surplus if case.settings.balance_empties else {}
    for box_type in dict.fromkeys(own for own, _ in surplus if box_of(case, own).lease_cost is None):
        if off := {port: teu for (own, port), teu in surplus.items() if teu and own == box_type}:
            boxes = f"Containers of type {box_type}" if box_type else "Containers"
            yield Breach(f"{boxes} do not balance at {', '.join(off)}", sum(map(abs, off.values())) / 2)
