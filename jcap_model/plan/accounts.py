"""Check decisions against every rule and cost them, from the case alone and without any solver."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.records import (
    WEEKDAYS,
    Case,
    Lane,
    allowed_days,
    allowed_ships,
    alternatives,
    has_voyage_costs,
    transshipment_limit,
)
from jcap_model.errors import InputError, refusal
from jcap_model.plan.decisions import KINDS, Choice, Flow
from jcap_model.plan.journey import Deployment, Journey
from jcap_model.words import listed

REVENUE_LINES = ("Contract revenue", "Spot revenue")
COST_LINES = ("Laden handling", "Empty handling", "Storage", "Sailing", "Ships", "Shortfall penalties")
VOYAGE_LINES = ("Fuel", "Port calls", "Canals", "Carbon")
"""Further costs, for a case that has any of them."""


@dataclass(frozen=True)
class Accounts:
    """`lines` holds revenues and, as negative amounts, costs. `trips` has each flow with its journey."""

    deployment: Deployment
    lines: dict[str, float]
    trips: tuple[tuple[Flow, Journey], ...]


def draw_up_accounts(case: Case, choices: Sequence[Choice], flows: Sequence[Flow]) -> Accounts:
    """Raises InputError at the first broken rule."""
    _check_choices(case, choices)
    deployment = Deployment(case, choices)
    _check_options(case, deployment)
    lanes = {(lane.origin, lane.destination): lane for lane in case.lanes}
    lines = dict.fromkeys(REVENUE_LINES + COST_LINES + VOYAGE_LINES * has_voyage_costs(case), 0.0)
    for option in deployment.options.values():
        for line, cost in option.weekly_costs.items():
            lines[line] -= cost
    journeys = []
    for flow in flows:
        lane = None if flow.kind == "empty" else lanes.get((flow.origin, flow.destination))
        journey = _checked_journey(case, deployment, flow, lane)
        journeys.append(journey)
        if lane is not None:
            lines[f"{flow.kind.title()} revenue"] += flow.teu * freight_rate(lane, flow.kind)
        lines["Laden handling" if lane else "Empty handling"] -= flow.teu * journey.handling
        lines["Storage"] -= flow.teu * journey.storage
        lines["Sailing"] -= flow.teu * journey.sailing
    _check_capacity(deployment, flows, journeys)
    lines["Shortfall penalties"] -= _checked_shortfall_cost(case, flows)
    if case.settings.balance_empties:
        _check_balance(flows)
    return Accounts(deployment, lines, tuple(zip(flows, journeys, strict=True)))


def freight_rate(lane: Lane, kind: str) -> float:
    return lane.contract_rate if kind == "contract" else lane.spot_rate


def _broken(cause: str) -> InputError:
    return refusal("Plan", f"{cause}.", "Solve the case again.")


def _check_choices(case: Case, choices: Sequence[Choice]) -> None:
    services = {service.service: service for service in case.services}
    if sorted(choice.service for choice in choices) != sorted(services):
        raise _broken("It does not make exactly one choice for each service")
    for choice in choices:
        service = services[choice.service]
        if choice.ship_type is None:
            continue
        if service.kept_out:
            raise _broken(f"{choice.service} is kept out, and may not sail")
        if service.ships and choice.ships not in (None, *service.ships):
            raise _broken(f"{choice.service} may not have {choice.ships} ships")
        if choice.departure_day not in allowed_days(service):
            raise _broken(f"{choice.service} may not leave on {choice.departure_day}")
        if all(ship.ship_type != choice.ship_type for ship in allowed_ships(case, service)):
            raise _broken(f"{choice.service} may not use ship type {choice.ship_type}")


def _check_options(case: Case, deployment: Deployment) -> None:
    for name, day in deployment.first_days.items():
        if day not in deployment.options[name].days:
            raise _broken(f"{name} misses a berth window if it leaves on {WEEKDAYS[day]}")
    for members in alternatives(case):
        sailing = [service.service for service in members if service.service in deployment.timetables]
        if len(sailing) > 1:
            raise _broken(f"It sails {listed(sailing)}, which are alternatives")
        if not sailing and not all(service.optional for service in members):
            raise _broken(f"It does not sail {listed([service.service for service in members], 'or')}")
    for ship in case.ship_types:
        used = sum(option.ships for option in deployment.options.values() if option.ship is ship)
        if ship.available is not None and used > ship.available:
            raise _broken(
                f"It uses {used} ships of type {ship.ship_type}, and {ship.available} are available"
            )


def _checked_journey(case: Case, deployment: Deployment, flow: Flow, lane: Lane | None) -> Journey:
    def broken(what: str) -> InputError:
        return _broken(f"A {flow.kind} flow from {flow.origin} to {flow.destination} {what}")

    if flow.kind not in KINDS or flow.teu < 0 or flow.teu != int(flow.teu):
        raise broken("is not a whole number of contract, spot or empty TEU")
    if flow.kind != "empty" and (lane is None or flow.day not in WEEKDAYS):
        raise broken("has no such lane or collection day")
    here = flow.origin
    for name, board, alight in flow.rides:
        calls = deployment.services[name].calls if name in deployment.timetables else ()
        if board == alight or not (1 <= board <= len(calls) and 1 <= alight <= len(calls)):
            raise broken(f"uses calls that {name} does not make")
        if calls[board - 1].port != here:
            raise broken("has rides that do not join")
        here = calls[alight - 1].port
    if not flow.rides or here != flow.destination:
        raise broken("does not reach its destination")
    limit = transshipment_limit(case, lane)
    if limit is not None and len(flow.rides) > limit + 1:
        raise broken("is transshipped too often")
    journey = deployment.journey(flow.rides, flow.day if lane else None)
    if lane and lane.max_transit_days is not None and journey.transit_days > lane.max_transit_days:
        raise broken("exceeds its transit limit")
    return journey


def _check_capacity(deployment: Deployment, flows: Sequence[Flow], journeys: Sequence[Journey]) -> None:
    load: Counter[tuple[str, int]] = Counter()
    for flow, journey in zip(flows, journeys, strict=True):
        for leg in journey.legs:
            load[leg] += flow.teu
    for (name, call), teu in load.items():
        if teu > deployment.options[name].capacity:
            raise _broken(f"{name} is overloaded after call {call + 1}")


def _checked_shortfall_cost(case: Case, flows: Sequence[Flow]) -> float:
    carried: Counter[tuple[str, str, str, str | None]] = Counter()
    for flow in flows:
        carried[flow.origin, flow.destination, flow.kind, flow.day] += flow.teu
    penalties = 0.0
    for lane in case.lanes:
        limits = lane_spot_limits(lane, case.settings.confidence)
        for day, contract, limit in zip(WEEKDAYS, lane.contract, limits, strict=True):
            short = contract - carried.get((lane.origin, lane.destination, "contract", day), 0)
            if short < 0 or (short > 0 and lane.shortfall_penalty is None):
                raise _broken(
                    f"It misses the contract volume of {lane.origin} to {lane.destination} on {day}"
                )
            if carried.get((lane.origin, lane.destination, "spot", day), 0) > limit:
                raise _broken(f"It exceeds the spot limit of {lane.origin} to {lane.destination} on {day}")
            penalties += short * (lane.shortfall_penalty or 0)
    return penalties


def _check_balance(flows: Sequence[Flow]) -> None:
    surplus: Counter[str] = Counter()
    for flow in flows:
        surplus[flow.origin] -= flow.teu
        surplus[flow.destination] += flow.teu
    unbalanced = [port for port, teu in surplus.items() if teu]
    if unbalanced:
        raise _broken(f"Containers do not balance at {', '.join(unbalanced)}")


def gap_between(profit: float, bound: float) -> float:
    """As a share of the profit; very large, but finite, for a profit of 0."""
    return (bound - profit) / max(abs(profit), 1e-6 * abs(bound)) if bound > profit else 0.0
