"""Faults and warnings that show only once the voyages are worked out. The case must have no others."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from jcap_model.case import Case, Port, Service
from jcap_model.case.field_paths import place
from jcap_model.case.records import allowed_days, allowed_numbers, allowed_ships, alternatives, is_partners
from jcap_model.case.values import Faults
from jcap_model.errors import Finding, InputError
from jcap_model.network.checks.kinds_of_cargo import cargo_warnings
from jcap_model.network.checks.partners import partner_warnings, share_faults
from jcap_model.network.legs import ESTIMATE, TABLE
from jcap_model.network.sea_routes import (
    Position,
    great_circle,
    look_up,
    miles_to_lanes,
    position_of,
    sea_miles,
)
from jcap_model.network.service_options import OptionMaker
from jcap_model.network.timetable import timetable
from jcap_model.words import counted, listed

# A way this much longer than another is seldom meant, unless the two are set against each other.
DETOUR = 1.25
# Miles. A longer way that is far above the straight line mostly goes round land, and is right.
SHORT_LEG = 400
KIEL_CANAL_ENDS, KIEL_CANAL_MILES = (Position(53.89, 9.14), Position(54.37, 10.15)), 53


def voyage_faults(case: Case, *, to_plan: bool = True) -> list[Finding]:
    """Unless it is `to_plan`, a service need only be costed, and may break the rules."""
    maker = OptionMaker(case)
    faults = (
        list(_missing_miles(case, maker))
        or list(share_faults(case, maker) if to_plan else ())
        or [*(_nothing_to_choose(case, maker) if to_plan else ()), *_todays_ships(case)]
    )
    return [Finding(place=place(case, at), cause=cause, cure=cure, field=at) for at, cause, cure in faults]


def check_voyages(case: Case, *, to_plan: bool = True) -> None:
    if faults := voyage_faults(case, to_plan=to_plan):
        raise InputError(faults)


def voyage_warnings(case: Case) -> Faults:
    maker = OptionMaker(case)
    for index, service in enumerate(case.services):
        at = ("services", index)
        if not service.kept_out and not any(option.sails for option in maker.offered(service)):
            yield at, f"It can never sail. {_why_not(maker, service)}", _LOOSEN
        if allowed_numbers(service) and any(call.sailing_days is not None for call in service.calls):
            cause = "Its typed sailing days are not used, since they follow from its number of ships."
            yield (*at, "ships"), cause, "Clear either the sailing days or the numbers of ships."
        if service.group and len(next(own for own in alternatives(case) if service in own)) == 1:
            cause = f"No other service is in the group {service.group}."
            yield (*at, "group"), cause, "Check its spelling, or clear it."
        yield from _looked_up_miles(case, maker, index)
    yield from _figures_without_effect(case)
    yield from partner_warnings(case, maker)
    yield from cargo_warnings(case, maker)


def estimate_note(case: Case) -> str:
    """Services that end up not sailing count too, since their miles bore on the choice."""
    maker = OptionMaker(case)
    names = [s.service for s in case.services if any(leg.source == ESTIMATE for leg in maker.legs(s))]
    return f"Some miles of {listed(names, at_most=2)} are estimates." if names else ""


_LOOSEN = "Allow it another ship type or number of ships, or loosen the rule named."


def _missing_miles(case: Case, maker: OptionMaker) -> Faults:
    for index, service in enumerate(case.services):
        legs = maker.mileage.legs(service) if maker.needs_miles(service) else ()
        need = "its speed" if allowed_numbers(service) else "its fuel"
        for number, leg in enumerate(legs):
            if leg.miles is None:
                ends = [maker.mileage.ports[service.calls[n % len(legs)].port] for n in (number, number + 1)]
                unplaced = [
                    f"{port.port}{f' (the UN/LOCODE {port.locode} is not known)' if port.locode else ''}"
                    for port in ends
                    if position_of(port) is None
                ]
                way = f"{ends[0].port} to {ends[1].port}" + (
                    f" by {listed(leg.canals)}" if leg.canals else ""
                )
                cure = "Type them, or add them to the distances"
                cure += (
                    f", or give {listed(unplaced)} a latitude and longitude, or a UN/LOCODE, for an estimate."
                    if unplaced
                    else ". No sea route was found: check the ports' positions."
                )
                cause = f"The miles from {way} are not known, and {need} depends on them."
                yield ("services", index, "calls", number, "miles"), cause, cure
        if allowed_numbers(service) and all(leg.miles == 0 for leg in legs):
            yield ("services", index, "calls"), "All its legs are 0 miles long.", "Check the miles."


def _nothing_to_choose(case: Case, maker: OptionMaker) -> Faults:
    for members in alternatives(case):
        if not all(s.optional for s in members) and not any(
            w.sails for s in members for w in maker.offered(s)
        ):
            lead = "There is no way to run it" + (", or any other of its group." if members[1:] else ".")
            for service in members:
                yield (
                    ("services", case.services.index(service)),
                    f"{lead} {_why_not(maker, service)}",
                    "Check its weekday and its berth windows." if is_partners(service) else _LOOSEN,
                )


def _why_not(maker: OptionMaker, service: Service) -> str:
    """A sentence for each reason, with the ship types and numbers of ships that it rules out."""
    numbers, by_reason = sorted(set(allowed_numbers(service) or [0])), defaultdict(list)
    for index, option in enumerate(maker.considered(service)):
        reason = option.ruled_out or f"no weekday meets {_berth_windows(service)}"
        by_reason[option.ship_type or "The partner's ship", reason].append(numbers[index % len(numbers)])
    sentences = []
    for (ship_type, reason), own in by_reason.items():
        count = listed([*map(str, own[:-1]), counted(own[-1], "ship")], "or")
        sentences.append(
            f"{ship_type}{f' with {count}' if own[-1] and len(own) < max(2, len(numbers)) else ''}: {reason}."
        )
    return " ".join(sentences[:12]) + (f" And {len(sentences) - 12} more." if sentences[12:] else "")


def _berth_windows(service: Service) -> str:
    windows = [f"{c.port} ({', '.join(c.departure_days)})" for c in service.calls if c.departure_days]
    own = f" and its allowed departure days ({', '.join(allowed_days(service))})" * bool(
        service.departure_days
    )
    return f"the berth window{'s' * (len(windows) > 1)} at {listed(windows)}{own}"


def _todays_ships(case: Case) -> Faults:
    for index, service in enumerate(case.services):
        if (
            service.current_ships
            and not allowed_numbers(service)
            and service.current_ships != timetable(service).ships
        ):
            needed = counted(timetable(service).ships, "ship")
            cause = f"It has {service.current_ships:g} today, but its typed days take {needed}."
            cure = "Correct one of them, or give it allowed numbers of ships."
            yield ("services", index, "current_ships"), cause, cure


def _looked_up_miles(case: Case, maker: OptionMaker, index: int) -> Faults:
    service = case.services[index]
    legs = maker.mileage.legs(service, estimate=maker.needs_miles(service))
    for number, (call, leg) in enumerate(zip(service.calls, legs, strict=True)):
        at, following = (
            ("services", index, "calls", number, "canals"),
            service.calls[(number + 1) % len(legs)].port,
        )
        if leg.source == TABLE and leg.canals and not call.canals:
            cause = f"It names no canal, but the distances have no way to {following} without one."
            yield (
                at,
                f"{cause} {listed(leg.canals)} is used and paid for.",
                "Name the canal, or add the other way.",
            )
        if leg.source in (TABLE, ESTIMATE) and leg.miles and not service.group:
            others = [()] if leg.canals else [("Suez",), ("Panama",)]
            for other in (
                maker.mileage.between(call.port, following, each, leg.source == ESTIMATE) for each in others
            ):
                if other.miles and DETOUR * other.miles < leg.miles:
                    by = f"by {other.canals[0]}" if other.canals else "with no canal"
                    cause = (
                        f"The way to {following} is {leg.miles:,.0f} miles, against {other.miles:,.0f} {by}."
                    )
                    yield at, cause, "Check the canals that the call names."
                    break
        ends = maker.mileage.ports[call.port], maker.mileage.ports[following]
        if leg.source == ESTIMATE and leg.miles and (doubt := _doubt_about(leg.miles, leg.canals, *ends)):
            cause = f"The way to {following} is estimated at {leg.miles:,.0f} miles, {doubt}."
            yield (*at[:-1], "miles"), cause, "Type the miles that the ship sails."


def _doubt_about(miles: float, canals: tuple[str, ...], origin: Port, destination: Port) -> str:
    """Why an estimate may be far out, if it may."""
    start, end = position_of(origin), position_of(destination)
    assert start and end
    for port, off in ((origin, miles_to_lanes(start)), (destination, miles_to_lanes(end))):
        if off > np.clip(miles / 10, 60, 150):
            return f"but {port.port} lies {off:,.0f} miles from the sea lanes that JCAP knows"
    if canals:
        return ""
    for entry, leaving in (KIEL_CANAL_ENDS, KIEL_CANAL_ENDS[::-1]):
        by_kiel = (sea_miles(start, entry) or 0) + KIEL_CANAL_MILES + (sea_miles(leaving, end) or 0)
        if DETOUR * by_kiel < miles:
            return (
                f"round Denmark. A ship that fits the Kiel Canal would sail about {round(by_kiel, -1):,.0f}"
            )
    straight = great_circle(np.array([start]), end)[0]
    return f"against {straight:,.0f} in a straight line" if 1.5 * straight + 60 < miles < SHORT_LEG else ""


def _figures_without_effect(case: Case) -> Faults:
    if case.settings.carbon_price and all(port.carbon_zone != "inside" for port in case.ports):
        cause = "Carbon has a price, but no port is inside the carbon zone, so none is charged."
        yield ("settings", "carbon_price"), cause, "Mark the ports that are inside."
    if case.settings.fuel_price and not any(
        ship.fuel_at_sea or ship.fuel_in_port for ship in case.ship_types
    ):
        cause = "Fuel has a price, but no ship type burns any."
        yield ("settings", "fuel_price"), cause, "Give the ship types their fuel and design speed."
    for index, port in enumerate(case.ports):
        if port.locode and port.latitude is None and look_up(port.locode) is None:
            cause = f"The UN/LOCODE {port.locode} is not among the ports whose position JCAP knows."
            yield ("ports", index, "locode"), cause, "Check it, or type the latitude and longitude."
    for index, key, cause in _gaps_in_ship_types(case):
        yield ("ship_types", index, key), cause, "Fill it in."


def _gaps_in_ship_types(case: Case) -> Iterator[tuple[int, str, str]]:
    """A blank that the other inputs make unlikely favours that type over the rest."""
    has_shallows = any(port.max_draft for port in case.ports)
    others_burn = any(ship.fuel_at_sea for ship in case.ship_types)
    free = {
        ship.ship_type
        for s in case.services
        if len(allowed_numbers(s)) > 1
        for ship in allowed_ships(case, s)
    }
    for index, ship in enumerate(case.ship_types):
        if others_burn and not ship.fuel_at_sea and not ship.sailing_cost:
            yield index, "fuel_at_sea", "It burns no fuel at sea, though other ship types do."
        if ship.max_speed is None and ship.ship_type in free:
            yield index, "max_speed", "It has no top speed, so any timetable is taken to be possible."
        if has_shallows and ship.draft is None:
            yield index, "draft", "It has no draft, so it is taken to fit every port."
