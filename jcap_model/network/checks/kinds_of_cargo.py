"""Warnings about box types, weights and plugs: figures that are unlikely, missing or without effect."""

from __future__ import annotations

import re

from jcap_model.case import Case
from jcap_model.case.box_types import tare_per_teu
from jcap_model.case.cargo_faults import missing_weights
from jcap_model.case.partner_records import BUY
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import allowed_ships, box_of, is_partners, weight_of
from jcap_model.case.values import Faults
from jcap_model.network.room import TONNE
from jcap_model.network.service_options import OptionMaker
from jcap_model.network.slot_deals import deals_by_service, room_after, roomiest
from jcap_model.words import counted

# Tonnes a TEU. Ships take 9 to 15 for each slot, and an empty weighs from 1.8 to 4 or so.
TONNES_A_SLOT, TARE = (5, 25), (1.4, 6)
# Trade names and ISO 6346 codes both start with the length: 20DC and 22G1, 40RH and 45R1.
_LENGTH, _REEFER = re.compile(r"([24])\d(?!\d)"), re.compile(r"reefer|^\d\d\W*(RF|RH|RE|HR|R\d)$", re.I)


def cargo_warnings(case: Case, maker: OptionMaker) -> Faults:
    yield from _box_types(case)
    yield from _unlikely_room(case)
    yield from _weights_without_limits(case)
    yield from _call_limits(case, maker)
    yield from _plugs(case)


def _box_types(case: Case) -> Faults:
    for index, box in enumerate(case.box_types):
        at, length = ("box_types", index), _LENGTH.match(box.box_type)
        if length and round(box.teu) != (teu := int(length[1]) // 2):
            cause = f"By its name it is a box of {teu} TEU, but it counts as {box.teu:g}."
            yield (*at, "teu"), cause, "Give 1 TEU for a 20-foot box, and 2 for a 40-foot one."
        elif not TARE[0] <= tare_per_teu(box) <= TARE[1]:
            cause = f"A tare of {box.tare:g} is unlike that of any box of {box.teu:g} TEU."
            yield (*at, "tare"), cause, "Check that it is in tonnes, for one whole box."
        if _REEFER.search(box.box_type) and not box.reefer:
            cause = "By its name it is a reefer, but it takes no plug."
            yield (*at, "reefer"), cause, "Mark it as a reefer, unless it travels switched off."
        if box.lease_cost is not None and not case.settings.balance_empties:
            cause = "Empties are not balanced, so no box is leased."
            yield (*at, "lease_cost"), cause, "Balance the empties, or clear the lease cost."


def _unlikely_room(case: Case) -> Faults:
    least, most = TONNES_A_SLOT
    for index, ship in enumerate(case.ship_types):
        if ship.deadweight and not least <= (each := ship.deadweight / ship.capacity) <= most:
            cause = f"Its deadweight comes to {each:,.5g} tonnes a slot, and ships have 9 to 15."
            yield (
                ("ship_types", index, "deadweight"),
                cause,
                "Check that it is in tonnes, for the whole ship.",
            )
        if (ship.plugs or 0) > ship.capacity:
            yield ("ship_types", index, "plugs"), "It has more plugs than slots.", "Check both."
    for index, deal in enumerate(case.slot_deals):
        if not least <= deal.tonnes_per_slot <= most:
            cause = f"A slot comes with {counted(deal.tonnes_per_slot, TONNE)}, and 9 to 15 are usual."
            yield ("slot_deals", index, "tonnes_per_slot"), cause, "Check that it is for one TEU."
        if deal.plugs > deal.max_slots > 0:
            yield ("slot_deals", index, "plugs"), "It has more plugs than slots.", "Check both."


def _weights_without_limits(case: Case) -> Faults:
    """A blank limit favours a ship type over the rest, and a blank weight a row."""
    if all(weight_of(case, lane) is None for lane in case.lanes):
        return
    if case.slot_deals:
        deal = case.slot_deals[0]
        yield from missing_weights(case, f"so uses none of the tonnes that go with the slots of {deal.deal}")
    for index in _ship_types_without(case, "deadweight"):
        cause = "It has no deadweight, so it is taken to carry any weight."
        yield ("ship_types", index, "deadweight"), cause, "Give the most that its cargo may weigh."


def _call_limits(case: Case, maker: OptionMaker) -> Faults:
    deals = deals_by_service(case)
    for index, service in enumerate(case.services):
        limits = {n: call.max_tonnes for n, call in enumerate(service.calls) if call.max_tonnes is not None}
        if not limits:
            continue
        agreed = [(deal, roomiest(deal)) for deal in deals[service.service]]
        rooms = [
            room_after(each.room, service, agreed)[TONNE] for each in maker.offered(service) if each.sails
        ]
        sizes = [ship.capacity for ship in allowed_ships(case, service)]
        for leg, limit in limits.items():
            at = ("services", index, "calls", leg, "max_tonnes")
            ours = max((room[leg] for room in rooms), default=0) * service.interval_weeks
            if sizes and not min(sizes) / 2 <= limit <= TONNES_A_SLOT[1] * max(sizes):
                cause = f"A limit of {counted(limit, TONNE)} is out of scale with the service's ships."
                yield at, cause, "Check that it is the whole ship's cargo, in tonnes. Blank is no limit."
            elif ours > limit + ROUNDING_SLACK:
                cause = f"Bought slots bring their own weight, so we may load {ours:,.0f} tonnes here."
                yield at, cause, "Lower the deal's weight per slot, or its slots."


def _plugs(case: Case) -> Faults:
    if not any(box_of(case, name).reefer for name in {lane.box_type for lane in case.lanes}):
        stated = (
            (table, index, "plugs")
            for table in ("ship_types", "slot_deals")
            for index, row in enumerate(getattr(case, table))
            if row.plugs
        )
        if at := next(stated, None):
            cause = "It has plugs, but no cargo is in a reefer, so none is used."
            yield at, cause, "Give reefer cargo a box type that is marked as a reefer."
        return
    for index in _ship_types_without(case, "plugs"):
        cause = "Its plugs are not given, so it is taken to carry any number of reefers."
        yield ("ship_types", index, "plugs"), cause, "Give its plugs, or 0 if it has none."
    deals = deals_by_service(case)
    for service in filter(is_partners, case.services):
        bought = [deal for deal in deals[service.service] if deal.side == BUY]
        if bought and not any(deal.plugs for deal in bought):
            cause = f"No plugs come with our slots on {service.service}, so no reefer can ride it."
            yield ("slot_deals", case.slot_deals.index(bought[0]), "plugs"), cause, "Give the deal's plugs."


def _ship_types_without(case: Case, key: str) -> list[int]:
    """Of those that some service may use."""
    used = {ship.ship_type for service in case.services for ship in allowed_ships(case, service)}
    return [n for n, s in enumerate(case.ship_types) if s.ship_type in used and getattr(s, key) is None]
