"""Ways to carry all contract cargo in place of cutting it: larger ships or feeders, other deals, leases."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from typing import Any, NamedTuple

from jcap_model.case import Case, Service, ShipType, SlotDeal
from jcap_model.case.partner_records import BUY
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import allowed_ships
from jcap_model.diagnosis.cures import Trials
from jcap_model.diagnosis.obstacle import Overload, with_edits
from jcap_model.network.room import LIMITS, PLUG, SLOT, TONNE
from jcap_model.network.slot_deals import room_per_slot
from jcap_model.words import counted, listed


class Remedy(NamedTuple):
    words: str
    apply: Callable[[Case], Case]


def more_room(uncut: Case, overloads: Mapping[str, Sequence[Overload]], trials: Trials) -> list[str]:
    """Remedies that together let all contract cargo sail, at most one for each carrier. Empty if none do."""
    on_offer = {name: [*_remedies(uncut, name, own)] for name, own in overloads.items()}
    chosen = {name: remedies[-1:] for name, remedies in on_offer.items()}

    def work(remedies: Mapping[str, list[Remedy]]) -> bool:
        each = (remedy for own in remedies.values() for remedy in own)
        return trials.has_plan(reduce(lambda case, remedy: remedy.apply(case), each, uncut))

    if not work(chosen):
        return []
    for name, remedies in on_offer.items():
        lesser = ([], *([remedy] for remedy in remedies[:-1]))
        chosen[name] = next((one for one in lesser if work(chosen | {name: one})), chosen[name])
    return [remedy.words for own in chosen.values() for remedy in own]


def boxes_to_lease(uncut: Case, trials: Trials) -> list[str]:
    """Box types whose lease would let all contract cargo sail, none of them needless. Empty if none do."""

    def work(rows: Sequence[int]) -> bool:
        leased = with_edits(uncut, "box_types", {row: {"lease_cost": 0} for row in rows})
        return bool(rows) and trials.has_plan(leased)

    rows = [row for row, box in enumerate(uncut.box_types) if box.lease_cost is None]
    if not (uncut.settings.balance_empties and work(rows)):
        return []
    for row in [*rows]:
        if work(others := [other for other in rows if other != row]):
            rows = others
    return [uncut.box_types[row].box_type for row in rows]


def _remedies(case: Case, name: str, overloads: Sequence[Overload]) -> Iterator[Remedy]:
    """For one service or feeder. What the case already has comes first, and the surest last."""
    for row, feeder in enumerate(case.feeders):
        if feeder.feeder == name:
            teu = (feeder.capacity or 0) + _whole(max(each.excess for each in overloads))
            yield _edit(f"raise the capacity of {name} to {teu:,} TEU", "feeders", row, capacity=teu)
    for row, service in enumerate(case.services):
        if service.service == name:
            yield from _other_terms(case, service, overloads)
            if service.our_ships is None and service.our_slots is None:
                yield from _own_service(case, row, overloads)
            else:
                yield from _new_deal(case, service, overloads)


def _other_terms(case: Case, service: Service, overloads: Sequence[Overload]) -> Iterator[Remedy]:
    for row, deal in enumerate(case.slot_deals):
        if deal.service != service.service:
            continue
        if deal.side == BUY:
            if more := _buying_more(deal, service, overloads):
                words = f"buy up to {_terms(more, deal)} in {deal.deal}"
                yield _edit(words, "slot_deals", row, max_slots=more.max_slots, plugs=more.plugs)
        elif (slots := _slots_lacking(deal, service, overloads)) and slots <= deal.min_slots:
            words = f"sell only {counted(least := deal.min_slots - slots, 'slot')} in {deal.deal}"
            yield _edit(words, "slot_deals", row, min_slots=least)


def _new_deal(case: Case, service: Service, overloads: Sequence[Overload]) -> Iterator[Remedy]:
    name = max((deal.deal for deal in case.slot_deals), default="") + f" {service.service}"
    nothing = SlotDeal(deal=name, service=service.service, side=BUY, price=0, max_slots=0)
    if deal := _buying_more(nothing, service, overloads):
        words = f"add a deal to buy {_terms(deal, nothing)} on {service.service}"
        yield Remedy(words, lambda case: replace(case, slot_deals=(*case.slot_deals, deal)))


def _buying_more(deal: SlotDeal, service: Service, overloads: Sequence[Overload]) -> SlotDeal | None:
    """A deal's plugs are a total, so more slots bring none."""
    slots = _slots_lacking(deal, service, [each for each in overloads if each.limit != PLUG])
    lacking = max((each.excess for each in overloads if each.limit == PLUG), default=0)
    if slots is None:
        return None
    plugs = deal.plugs + _whole(lacking * service.interval_weeks)
    return replace(deal, max_slots=max(deal.max_slots + slots, _whole(plugs)), plugs=plugs)


def _terms(deal: SlotDeal, before: SlotDeal) -> str:
    return counted(deal.max_slots, "slot") + f" with {counted(deal.plugs, PLUG)}" * (
        deal.plugs > before.plugs
    )


def _own_service(case: Case, row: int, overloads: Sequence[Overload]) -> Iterator[Remedy]:
    """Each remedy also raises the weight limits of the calls that would still be in the way."""
    service, ship = case.services[row], overloads[0].ship
    if ship is None:
        return
    calls, raised = [*service.calls], []
    size = {SLOT: ship.capacity, TONNE: ship.deadweight, PLUG: ship.plugs}
    for limit, leg, excess, _ in overloads:
        call = service.calls[leg]
        needed = _whole(LIMITS[limit].room(ship, call) + excess * service.interval_weeks)
        if (has := size.get(limit)) is not None:
            size[limit] = max(has, needed)
        if limit == TONNE and call.max_tonnes is not None and call.max_tonnes < needed:
            calls[leg] = replace(call, max_tonnes=needed)
            raised.append(f"let {service.service} leave {call.port} with {counted(needed, TONNE)}")
    deeper = _edit(listed(raised), "services", row, calls=tuple(calls))
    if [*size.values()] == [ship.capacity, ship.deadweight, ship.plugs]:
        yield from [deeper] * bool(raised)
        return
    for remedy in _larger_ships(case, row, size):
        yield _both(deeper, remedy) if raised else remedy


def _larger_ships(case: Case, row: int, size: Mapping[str, Any]) -> Iterator[Remedy]:
    """The types that there are, smallest first, and then one of this `size`, which is yet to be found."""
    service = case.services[row]
    own = [ship.ship_type for ship in allowed_ships(case, service)]
    for name in (ship.ship_type for ship in sorted(case.ship_types, key=lambda ship: ship.capacity)):
        if name not in own:
            yield _edit(f"allow {name} on {service.service}", "services", row, ship_types=(*own, name))
    name = f"{max(ship.ship_type for ship in case.ship_types)} {row}"
    new = ShipType(ship_type=name, capacity=size[SLOT], daily_cost=0, suez_fee=0, panama_fee=0)
    new = replace(new, deadweight=size[TONNE], plugs=size[PLUG])

    def with_new_type(case: Case) -> Case:
        # No other service may take the new type.
        types = [tuple(ship.ship_type for ship in allowed_ships(case, s)) for s in case.services]
        types[row] += (name,)
        edits = {number: {"ship_types": names or None} for number, names in enumerate(types)}
        return replace(with_edits(case, "services", edits), ship_types=(*case.ship_types, new))

    figures = [f"{new.capacity:,} TEU", *(counted(size[unit], unit) for unit in (TONNE, PLUG) if size[unit])]
    yield Remedy(f"give {service.service} a ship type of at least {listed(figures)}", with_new_type)


def _slots_lacking(deal: SlotDeal, service: Service, overloads: Sequence[Overload]) -> int | None:
    """How many slots of this deal would end every overload. None if it misses a leg or a limit."""
    room = room_per_slot(deal, service)
    each = [(overload.excess, abs(room[overload.limit][overload.leg])) for overload in overloads]
    if not all(slot for _, slot in each):
        return None
    return max((_whole(excess / slot) for excess, slot in each), default=0)


def _whole(amount: float) -> int:
    return math.ceil(amount - ROUNDING_SLACK)


def _both(first: Remedy, second: Remedy) -> Remedy:
    return Remedy(f"{first.words} and {second.words}", lambda case: second.apply(first.apply(case)))


def _edit(words: str, table: str, row: int, **values: Any) -> Remedy:
    return Remedy(words, partial(with_edits, table=table, edits={row: values}))
