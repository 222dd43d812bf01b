"""Today's ships, weekdays and slots."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from jcap_model.case import Case, Service
from jcap_model.case.field_paths import place
from jcap_model.case.names import name_key
from jcap_model.case.records import allowed_days, allowed_numbers, allowed_ships, alternatives, is_partners
from jcap_model.errors import Finding, InputError
from jcap_model.network.slot_deals import signed
from jcap_model.plan.choices import is_idle, todays_choices
from jcap_model.plan.decisions import Choice
from jcap_model.words import listed

_ASKED = {
    "current_departure_day": "departure day",
    "current_ship_type": "ship type",
    "current_ships": "number of ships",
}


def choices_as_sailed(case: Case) -> tuple[Choice, ...]:
    """A blank is the only one allowed. Raises InputError where that leaves a doubt.

    A service that need not sail, and of which nothing is stated, sails only if some cargo rode it.
    """
    stated = {choice.service: choice for choice in todays_choices(case)}
    ridden = {name_key(name) for row in case.as_sailed for name in row.services}
    needed = set[str]()
    for members in alternatives(case):
        candidates = [each.service for each in members if not each.kept_out]
        used = [name for name in candidates if name_key(name) in ridden]
        needed.update(used or ([] if all(each.optional for each in members) else candidates))
    choices, faults = [], []
    for index, service in enumerate(case.services):
        name, given = service.service, stated.get(service.service)
        if is_partners(service):
            choices.append(Choice(service=name, departure_day=allowed_days(service)[0], ship_type=None))
        elif is_idle(given) if given else name not in needed:
            choices.append(Choice(service=name, departure_day=None, ship_type=None))
        else:
            choices.append(choice := _choice(case, service))
            values = choice.departure_day, choice.ship_type, choice.ships or not allowed_numbers(service)
            if unknown := [key for key, value in zip(_ASKED, values, strict=True) if not value]:
                faults.append(_not_known(case, index, unknown))
    for members in alternatives(case):
        if len(sailing := [s for s in members if s.service in needed - {*stated}]) > 1 and not faults:
            faults.append(_not_known(case, case.services.index(sailing[0]), ["current_ships"]))
    if faults:
        raise InputError(faults)
    return tuple(choices)


def _choice(case: Case, service: Service) -> Choice:
    days, ships, numbers = allowed_days(service), allowed_ships(case, service), {*allowed_numbers(service)}
    count = service.current_ships or (min(numbers) if len(numbers) == 1 else None)
    return Choice(
        service=service.service,
        departure_day=service.current_departure_day or (days[0] if len(days) == 1 else None),
        ship_type=service.current_ship_type or (ships[0].ship_type if len(ships) == 1 else None),
        ships=int(count) if numbers and count else None,
    )


def _not_known(case: Case, index: int, keys: list[str]) -> Finding:
    at = ("services", index, keys[0])
    cause = f"The week as sailed needs its current {listed([_ASKED[key] for key in keys])}."
    cure = "Fill that in, or give it 0 as its current number of ships if it does not sail today."
    return Finding(place=place(case, at), cause=cause, cure=cure, field=at)


def todays_slots(case: Case) -> dict[str, int]:
    return {
        deal.deal: int(deal.min_slots if deal.current_slots is None else deal.current_slots)
        for deal in case.slot_deals
    }


def with_slots(case: Case, slots: Mapping[str, int]) -> Case:
    """The case with every deal signed for so many slots, even outside its limits."""
    deals = (
        replace(deal, min_slots=0, max_slots=deal.max_slots or slots[deal.deal]) for deal in case.slot_deals
    )
    return signed(replace(case, slot_deals=tuple(deals)), slots)
