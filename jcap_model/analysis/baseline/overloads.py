"""Legs that carried more than the inputs give them room for, and the input that sets that room."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from jcap_model.analysis.baseline.misfit import LEAST_EXCESS, Misfit, misfit
from jcap_model.analysis.baseline.week import Week
from jcap_model.case import WEEKDAYS
from jcap_model.case.field_paths import FieldPath
from jcap_model.case.partner_records import BUY
from jcap_model.network.room import LIMITS, PLUG, SLOT, TONNE
from jcap_model.network.slot_deals import sector
from jcap_model.words import counted

_UNITS = {SLOT: "TEU", TONNE: "tonnes", PLUG: "reefers"}
_OF_SHIP = {SLOT: "capacity", TONNE: "deadweight", PLUG: "plugs"}


class _Overload(NamedTuple):
    """At least `teu` would have to come off. The rest is in the limit's unit, for an average week."""

    teu: float
    name: str
    leg: int
    limit: str
    used: float
    room: float


class _Setting(NamedTuple):
    """An input, and the value at which the cargo would fit. It is infinite if there is none."""

    field: FieldPath
    needed: float


def overloads(week: Week) -> Iterator[Misfit]:
    """One for each input that is too small, about its worst leg."""
    accounts, by_input, needed = week.accounts, defaultdict(list), defaultdict[FieldPath, float](float)
    most_use = accounts.further_limits
    for limit, legs in accounts.used.items():
        for (name, leg), used in legs.items():
            room = accounts.deployment.room[name][limit][leg]
            if (excess := used - max(0, room)) >= LEAST_EXCESS:
                each = _Overload(excess / most_use.get(limit, 1), name, leg, limit, used, room)
                field, value = _of_feeder(week, each) or _of_ship(week, each) or _of_deal(week, each)
                by_input[field].append(each)
                needed[field] = max(needed[field], value)
    for field, found in by_input.items():
        worst, others = max(found), len({(each.name, each.leg) for each in found}) - 1
        cause = f"{worst.name} carries {_amount(worst.used)} {_UNITS[worst.limit]} {_where(week, worst)}, "
        cause += f"{_amount(worst.used - max(0, worst.room))} more than we have room for."
        cause += f" {counted(others, 'other leg')} {'is' if others == 1 else 'are'} over too." * bool(others)
        cure = "Add the slots that we buy, as a slot deal."
        if needed[field] < math.inf:
            cure = f"At {math.ceil(needed[field] - 1e-6):,} it would all fit."
        yield misfit(week.case, field, cause, cure, worst.teu)


def _amount(amount: float) -> str:
    return f"{amount:,.{1 if amount < 10 else 0}f}"


def _where(week: Week, overload: _Overload) -> str:
    if not (service := week.accounts.deployment.services.get(overload.name)):
        return f"on {WEEKDAYS[overload.leg]}"
    start, end = (service.calls[n % len(service.calls)].port for n in (overload.leg, overload.leg + 1))
    return f"from {start} to {end}"


def _of_feeder(week: Week, overload: _Overload) -> _Setting | None:
    if not (feeder := week.accounts.deployment.feeders.get(overload.name)):
        return None
    return _Setting(("feeders", week.case.feeders.index(feeder), "capacity"), overload.used)


def _of_ship(week: Week, overload: _Overload) -> _Setting | None:
    _, name, leg, limit, used, room = overload
    deployment = week.accounts.deployment
    service, option = deployment.services[name], deployment.options[name]
    if not (ship := option.ship) or not option.room[SLOT][leg]:
        return None
    at, ours = ("services", [*deployment.services].index(name)), option.room[limit][leg] + used - room
    of_ship, call = ("ship_types", week.case.ship_types.index(ship), _OF_SHIP[limit]), service.calls[leg]
    if limit == SLOT:
        slots = math.ceil(ours * service.interval_weeks - 1e-6)
        if service.our_slots is None:
            return _Setting(of_ship, slots * option.ships / option.our_ships)
        return _Setting((*at, "our_slots"), slots)
    is_of_call = limit == TONNE and LIMITS[limit].room(ship, call) == call.max_tonnes
    whole = ours * ship.capacity / option.room[SLOT][leg]
    return _Setting((*at, "calls", leg, "max_tonnes") if is_of_call else of_ship, whole)


def _of_deal(week: Week, overload: _Overload) -> _Setting:
    _, name, leg, limit, used, room = overload
    deployment = week.accounts.deployment
    service = deployment.services[name]
    for index, deal in enumerate(week.case.slot_deals):
        if deal.service != name or deal.side != BUY or leg not in sector(deal, service):
            continue
        at, slots, more = (
            ("slot_deals", index),
            deployment.slots[deal.deal],
            (used - room) * service.interval_weeks,
        )
        if limit == SLOT or not slots:
            return _Setting((*at, "current_slots"), (slots + more) * (limit == SLOT))
        if limit == TONNE:
            return _Setting((*at, "tonnes_per_slot"), deal.tonnes_per_slot + more / slots)
        return _Setting((*at, "plugs"), deal.plugs + more * (deal.max_slots or slots) / slots)
    return _Setting(("services", [*deployment.services].index(name), "our_ships"), math.inf)
