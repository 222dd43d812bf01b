"""Ways to carry all contract cargo in place of cutting it: larger ships, other slot deals, larger feeders."""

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
from jcap_model.network.room import SLOT
from jcap_model.network.slot_deals import room_per_slot
from jcap_model.words import counted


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
                yield from _larger_ships(case, row, overloads)
            else:
                yield from _new_deal(case, service, overloads)


def _other_terms(case: Case, service: Service, overloads: Sequence[Overload]) -> Iterator[Remedy]:
    for row, deal in enumerate(case.slot_deals):
        if deal.service == service.service and (slots := _slots_lacking(deal, service, overloads)):
            if deal.side == BUY:
                words = f"buy up to {counted(most := deal.max_slots + slots, 'slot')} in {deal.deal}"
                yield _edit(words, "slot_deals", row, max_slots=most)
            elif slots <= deal.min_slots:
                words = f"sell only {counted(least := deal.min_slots - slots, 'slot')} in {deal.deal}"
                yield _edit(words, "slot_deals", row, min_slots=least)


def _new_deal(case: Case, service: Service, overloads: Sequence[Overload]) -> Iterator[Remedy]:
    name = max((deal.deal for deal in case.slot_deals), default="") + f" {service.service}"
    deal = SlotDeal(deal=name, service=service.service, side=BUY, price=0, max_slots=1)
    if slots := _slots_lacking(deal, service, overloads):
        bought = replace(deal, max_slots=slots)
        words = f"add a deal to buy {counted(slots, 'slot')} on {service.service}"
        yield Remedy(words, lambda case: replace(case, slot_deals=(*case.slot_deals, bought)))


def _larger_ships(case: Case, row: int, overloads: Sequence[Overload]) -> Iterator[Remedy]:
    """The types that there are, smallest first, and then one that is yet to be found."""
    service = case.services[row]
    own = [ship.ship_type for ship in allowed_ships(case, service)]
    for name in (ship.ship_type for ship in sorted(case.ship_types, key=lambda ship: ship.capacity)):
        if name not in own:
            yield _edit(f"allow {name} on {service.service}", "services", row, ship_types=(*own, name))
    sizes = [e.ship_teu + _whole(e.excess * service.interval_weeks) for e in overloads if e.limit == SLOT]
    if sizes:
        name = f"{max(ship.ship_type for ship in case.ship_types)} {row}"
        new = ShipType(ship_type=name, capacity=max(sizes), daily_cost=0, suez_fee=0, panama_fee=0)

        def with_new_type(case: Case) -> Case:
            # No other service may take the new type.
            types = [tuple(ship.ship_type for ship in allowed_ships(case, s)) for s in case.services]
            types[row] += (name,)
            edits = {number: {"ship_types": names or None} for number, names in enumerate(types)}
            return replace(with_edits(case, "services", edits), ship_types=(*case.ship_types, new))

        yield Remedy(f"give {service.service} a ship type of at least {new.capacity:,} TEU", with_new_type)


def _slots_lacking(deal: SlotDeal, service: Service, overloads: Sequence[Overload]) -> int | None:
    """How many slots of this deal would end every overload. None if it misses a leg or a limit."""
    room = room_per_slot(deal, service)
    each = [(overload.excess, abs(room[overload.limit][overload.leg])) for overload in overloads]
    return max(_whole(excess / slot) for excess, slot in each) if all(slot for _, slot in each) else None


def _whole(amount: float) -> int:
    return math.ceil(amount - ROUNDING_SLACK)


def _edit(words: str, table: str, row: int, **values: Any) -> Remedy:
    return Remedy(words, partial(with_edits, table=table, edits={row: values}))
