"""Each cost rule, written once for every solution method and for the final check."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from jcap_model.case import Port, Settings, ShipType
from jcap_model.network.legs import Leg
from jcap_model.network.timetable import Timetable
from jcap_model.network.voyage import Voyage


def terminal_handling(port: Port, laden: bool) -> float:
    """Paid once at the origin and once at the destination."""
    return port.laden_handling if laden else port.empty_handling


def transshipment_handling(port: Port, laden: bool) -> float:
    """One lift off and one lift on."""
    return 2 * (port.laden_transship_handling if laden else port.empty_transship_handling)


def storage(settings: Settings, port: Port, waited: int, at_origin: bool) -> float:
    """For one laden TEU; empties are stored free."""
    free_days = port.free_days_export if at_origin else port.free_days_transship
    return settings.storage_cost * max(0, waited - free_days)


def sailing_per_teu_day(settings: Settings, ship: ShipType) -> float:
    return ship.sailing_cost if settings.sailing_cost_basis == "load" else 0.0


def canal_fee(ship: ShipType, canal: str) -> float | None:
    """None if the ship cannot pass."""
    return ship.suez_fee if canal == "Suez" else ship.panama_fee


@dataclass(slots=True)
class RoundTrip:
    """What a weekly service pays for, once a week. `ports` and `legs` have one for each call.

    The last three change with the number of ships.
    """

    settings: Settings
    ship: ShipType
    ports: Sequence[Port] = ()
    legs: Sequence[Leg] = ()
    days: float = 0.0
    fuel_tonnes: float = 0.0
    charged_fuel_tonnes: float = 0.0


class Rule(NamedTuple):
    """`is_fixed` if the number of ships has no bearing on the amount. Improve then works it out once."""

    amount: Callable[[RoundTrip], float]
    is_fixed: bool = False


def _ships(trip: RoundTrip) -> float:
    return trip.ship.daily_cost * trip.days


def _sailing(trip: RoundTrip) -> float:
    slots_charged = trip.ship.capacity if trip.settings.sailing_cost_basis == "capacity" else 0
    return trip.ship.sailing_cost * slots_charged * trip.days


def _fuel(trip: RoundTrip) -> float:
    return (trip.settings.fuel_price or 0) * trip.fuel_tonnes


def _port_calls(trip: RoundTrip) -> float:
    return sum([port.call_cost + port.call_cost_per_teu * trip.ship.capacity for port in trip.ports])


def _canals(trip: RoundTrip) -> float:
    return sum([canal_fee(trip.ship, canal) or 0 for leg in trip.legs for canal in leg.canals])


def _carbon(trip: RoundTrip) -> float:
    return trip.settings.carbon_price * trip.settings.co2_per_tonne * trip.charged_fuel_tonnes


# By line of the profit. The solver, the plan's accounts and Improve all take a service's costs from these.
SHIP_COSTS = {"Ships": Rule(_ships), "Sailing": Rule(_sailing)}
VOYAGE_COSTS = {
    "Fuel": Rule(_fuel),
    "Port calls": Rule(_port_calls, is_fixed=True),
    "Canals": Rule(_canals, is_fixed=True),
    "Carbon": Rule(_carbon),
}


def weekly_costs(settings: Settings, ship: ShipType, times: Timetable) -> dict[str, float]:
    """What any service pays whatever its load, by line of the profit."""
    trip = RoundTrip(settings, ship, days=times.round_trip)
    return {line: rule.amount(trip) for line, rule in SHIP_COSTS.items()}


def voyage_costs(
    settings: Settings, ship: ShipType, ports: Sequence[Port], voyage: Voyage
) -> dict[str, float]:
    """A week's, by line of the profit. `ports` has one for each call."""
    fuel = voyage.fuel_tonnes, voyage.charged_fuel_tonnes
    trip = RoundTrip(settings, ship, ports, voyage.legs, voyage.days, *fuel)
    return {line: rule.amount(trip) for line, rule in VOYAGE_COSTS.items()}
