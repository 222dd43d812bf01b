"""Leave a case's services no choice but one set-up."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from jcap_model.analysis.what_if import by_service
from jcap_model.case import WEEKDAYS, Case, Service
from jcap_model.case.arguments import check_arguments
from jcap_model.case.records import is_partners
from jcap_model.errors import refusal
from jcap_model.network.quotas import quotas
from jcap_model.network.service_options import OptionMaker
from jcap_model.plan.choices import choice_of, option_of
from jcap_model.plan.decisions import Choice


def pin(case: Case, choices: Sequence[Choice]) -> Case:
    """The case in which each service is allowed only its choice. Raises InputError if that breaks a rule.

    A choice may lie outside what the service itself allows, but not the fleet or a berth window.
    Partners' services and slot deals stay as they are.
    """
    check_arguments(case=case)
    choices = spelt_alike(case, choices)
    pinned = replace(case, services=tuple(map(_pinned, case.services, choices)))
    if broken := rule_broken(pinned, choices):
        raise refusal("Set-up", broken, "Choose another, or change that rule in the inputs.")
    return pinned


def _pinned(service: Service, choice: Choice) -> Service:
    if is_partners(service):
        return service
    if choice.ship_type is None or choice.departure_day is None:
        return replace(service, optional=True, kept_out=True)
    return replace(
        service,
        ship_types=(choice.ship_type,),
        departure_days=(choice.departure_day,),
        ships=(choice.ships,) if choice.ships else None,
        optional=False,
        kept_out=False,
    )


def spelt_alike(case: Case, choices: Sequence[Choice]) -> tuple[Choice, ...]:
    """In the services' order, and with a number of ships just where one is chosen."""
    maker, chosen = OptionMaker(case), by_service(case, choices)
    pairs = ((service, chosen[service.service]) for service in case.services)
    return tuple(
        choice_of(s, option_of(maker, s, c), WEEKDAYS.index(c.departure_day or "Mon")) for s, c in pairs
    )


def rule_broken(case: Case, choices: Sequence[Choice]) -> str:
    """Why the case does not allow these choices, which are `spelt_alike`; or nothing."""
    maker = OptionMaker(case)
    chosen = [(s, option_of(maker, s, choice)) for s, choice in zip(case.services, choices, strict=True)]
    for (service, option), choice in zip(chosen, choices, strict=True):
        if choice not in (choice_of(service, option, day) for day in option.days):
            return f"{service.service} may not leave on {choice.departure_day}."
        if option not in maker.offered(service):
            return f"{service.service} {'may not sail with those ships' if option.sails else 'must sail'}."
    for quota in quotas(case):
        if (used := sum(quota.usage(*each) for each in chosen)) > quota.limit:
            fleet = f"It takes {used} ships of type {quota.name}, and the fleet has {quota.limit}."
            return fleet if quota.is_fleet else f"It does not sail {quota.name}."
    return ""
