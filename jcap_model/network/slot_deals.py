"""What a slot deal costs in a week, and how it changes our room."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from jcap_model.case import Case, Service, SlotDeal
from jcap_model.case.partner_records import BUY
from jcap_model.network.room import LIMITS, Room, per_week


def sign(deal: SlotDeal) -> int:
    """1 if it adds to our room, and −1 if it takes from it."""
    return 1 if deal.side == BUY else -1


def sector(deal: SlotDeal, service: Service) -> list[int]:
    """Its legs, counted from 0."""
    count, first = len(service.calls), int(deal.from_call or 1) - 1
    length = (int(deal.to_call or 1) - 1 - first) % count or count
    return [(first + step) % count for step in range(length)]


def cost_per_slot(deal: SlotDeal, service: Service) -> float:
    """In an average week, and negative for a sale."""
    return sign(deal) * deal.price / service.interval_weeks


def room_per_slot(deal: SlotDeal, service: Service) -> Room:
    """Likewise."""
    legs, share = set(sector(deal, service)), per_week(sign(deal), service)
    return {
        name: tuple(share * limit.in_slot(deal) * (leg in legs) for leg in range(len(service.calls)))
        for name, limit in LIMITS.items()
    }


def roomiest(deal: SlotDeal) -> int:
    """The number of slots that leaves us most room."""
    return int(deal.max_slots if deal.side == BUY else deal.min_slots)


def room_after(room: Room, service: Service, agreed: Iterable[tuple[SlotDeal, int]]) -> Room:
    for deal, slots in agreed:
        each = room_per_slot(deal, service)
        room = {
            name: tuple(a + slots * b for a, b in zip(room[name], each[name], strict=True)) for name in room
        }
    return room


def deals_by_service(case: Case) -> dict[str, list[SlotDeal]]:
    found: dict[str, list[SlotDeal]] = {service.service: [] for service in case.services}
    for deal in case.slot_deals:
        found[deal.service].append(deal)
    return found


def signed(case: Case, agreed: Mapping[str, int]) -> Case:
    """The case with no slots left to choose. A deal that is not `agreed` gets its least."""
    deals = []
    for deal in case.slot_deals:
        slots = max(deal.min_slots, agreed.get(deal.deal, 0))
        plugs = deal.plugs if slots == deal.max_slots else deal.plugs * slots / deal.max_slots
        deals.append(replace(deal, min_slots=slots, max_slots=slots, plugs=plugs))
    return case if tuple(deals) == tuple(case.slot_deals) else replace(case, slot_deals=tuple(deals))
