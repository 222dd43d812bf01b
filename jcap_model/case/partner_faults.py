"""The rules that join the fields of shared services, slot deals and feeders. Each field must be right."""

from __future__ import annotations

from jcap_model.case.names import Names
from jcap_model.case.records import Case, Service, allowed_days, is_partners
from jcap_model.case.values import Faults
from jcap_model.words import counted


def partner_faults(case: Case) -> Faults:
    for index, service in enumerate(case.services):
        if service.our_ships is not None:
            check = _partners_service if is_partners(service) else _shared_service
            yield from ((("services", index, *at), cause, cure) for at, cause, cure in check(service))
    yield from _deals(case)
    yield from _feeders(case)


def _partners_service(service: Service) -> Faults:
    lead = "With none of our ships it is a partner's service"
    if len(allowed_days(service)) != 1:
        yield ("departure_days",), f"{lead}, and its weekday is not ours to choose.", "Give its one weekday."
    if service.ships:
        cure = "Clear the numbers of ships, and give each call its sailing days."
        yield ("ships",), f"{lead}, and its speed is not ours to choose.", cure
    if service.our_slots:
        yield ("our_slots",), f"{lead}, with no room but what we buy.", "Enter these slots as a slot deal."
    for key in ("optional", "group", "kept_out"):
        if getattr(service, key):
            cure = "Clear it. To let JCAP do without the service, give its deals a least of 0 slots."
            yield (key,), f"{lead}, which always sails.", cure


def _shared_service(service: Service) -> Faults:
    for allowed, today, noun in (
        ("ship_types", "current_ship_type", "ship type"),
        ("departure_days", "current_departure_day", "departure day"),
    ):
        if not getattr(service, allowed) and not getattr(service, today):
            cause = f"We cannot change a shared service alone, and its {noun} is not given."
            yield (today,), cause, f"Give its current {noun}, or list those that the partners would allow."


def _deals(case: Case) -> Faults:
    calls = {service.service: len(service.calls) for service in case.services}
    for index, deal in enumerate(case.slot_deals):
        if deal.min_slots > deal.max_slots:
            cause = f"The least of {deal.min_slots:,} slots is above the most of {deal.max_slots:,}."
            yield ("slot_deals", index, "min_slots"), cause, "Check both. A signed deal has the same in each."
        for key in ("from_call", "to_call"):
            if (call := getattr(deal, key) or 0) > calls[deal.service]:
                cause = f"There is no call {call}: {deal.service} has {counted(calls[deal.service], 'call')}."
                yield ("slot_deals", index, key), cause, "Count the service's calls from 1."


def _feeders(case: Case) -> Faults:
    services = Names(service.service for service in case.services)
    for index, feeder in enumerate(case.feeders):
        at = ("feeders", index)
        if services.find(feeder.feeder):
            yield (*at, "feeder"), "A service has the same name.", "Rename one of them."
        if feeder.origin == feeder.destination:
            yield (*at, "destination"), "The feeder ends where it starts.", "Change a port."
        if not feeder.departure_days:
            yield (*at, "departure_days"), "It leaves on no day.", "Give its weekdays, such as Tue, Fri."
