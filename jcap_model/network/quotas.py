"""The quotas that tie one service's option to another's: the fleet, and groups of alternatives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from jcap_model.case import Case, Service, ShipType
from jcap_model.case.records import alternatives
from jcap_model.network.fleet import fleet_size, listed_ships
from jcap_model.network.service_options import ServiceOption


class Quota(NamedTuple):
    """The chosen options may use `limit` between them. Each unit more costs `price` a week."""

    name: str
    limit: int
    usage: Callable[[Service, ServiceOption], int]
    is_fleet: bool = False
    price: float = math.inf


def quotas(case: Case) -> list[Quota]:
    """The fleet, by ship type; then for each group, that at most one sails, and perhaps at least one."""
    sizes = ((ship, fleet_size(case, ship)) for ship in case.ship_types)
    found = [
        Quota(ship.ship_type, size, _ships_of(ship), is_fleet=True)
        for ship, size in sizes
        if size is not None
    ]
    for members in alternatives(case):
        if len(members) > 1:
            found.append(_group(members, 1))
            found += [_group(members, -1)] * (not all(service.optional for service in members))
    return found


def fleet_costs(case: Case) -> Iterator[Quota]:
    """What using listed ships adds to leaving all idle: a priced quota for each step up to dearer ships."""
    for ship in case.ship_types:
        cheaper, cost = 0, 0.0
        for each in listed_ships(case, ship):
            if each.extra_cost != cost:
                name = f"{ship.ship_type} beyond {cheaper}"
                yield Quota(name, cheaper, _ships_of(ship), price=7 * (each.extra_cost - cost))
            cheaper, cost = cheaper + int(each.row.count), each.extra_cost


def _ships_of(ship: ShipType) -> Callable[[Service, ServiceOption], int]:
    return lambda _, option: option.our_ships * (option.ship == ship)


def _group(members: Sequence[Service], sign: int) -> Quota:
    names, label = {service.service for service in members}, "at most" if sign > 0 else "at least"
    return Quota(
        f"{label} one of {members[0].group}",
        sign,
        lambda s, option: sign * (option.sails and s.service in names),
    )
