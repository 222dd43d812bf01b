"""What a ship burns on one round trip, and how much of its carbon is charged."""

from collections.abc import Sequence
from dataclasses import dataclass

from jcap_model.case import Port, Service, ShipType
from jcap_model.network.legs import Leg
from jcap_model.network.timetable import Timetable


@dataclass(frozen=True)
class Voyage:
    """A weekly service burns one round trip's fuel a week. `knots` is None for a leg with no miles."""

    legs: tuple[Leg, ...] = ()
    knots: tuple[float | None, ...] = ()
    fuel_tonnes: float = 0.0
    charged_fuel_tonnes: float = 0.0
    days: int = 0


def voyage(
    service: Service, ports: Sequence[Port], legs: Sequence[Leg], ship: ShipType, times: Timetable
) -> Voyage:
    """Every leg with miles must have some time."""
    stays = [call.dwell_days for call in service.calls]
    stays[0] += times.round_trip - sum(stays) - sum(times.sailing_days)
    speeds, fuel, charged = [], 0.0, 0.0
    shares = carbon_shares([port.carbon_zone for port in ports])
    for leg, days, stay, (leg_share, call_share) in zip(legs, times.sailing_days, stays, shares, strict=True):
        (knots, at_sea), in_port = steaming(ship, leg.miles, days), fuel_in_port(ship, stay)
        speeds.append(knots)
        fuel += at_sea + in_port
        charged += leg_share * at_sea + call_share * in_port
    return Voyage(tuple(legs), tuple(speeds), fuel, charged, times.round_trip)


def steaming(ship: ShipType, miles: float | None, days: float) -> tuple[float | None, float]:
    """The knots and tonnes of fuel for so many miles in so many days. Time to spare is spent waiting."""
    if not miles:
        return None, fuel_in_port(ship, days)
    knots, waiting = miles / (24 * days), 0.0
    if knots < ship.min_speed:
        knots, under_way = ship.min_speed, miles / (24 * ship.min_speed)
        days, waiting = under_way, fuel_in_port(ship, days - under_way)
    return knots, ship.fuel_at_sea * (knots / (ship.design_speed or knots)) ** 3 * days + waiting


def fuel_in_port(ship: ShipType, days: float) -> float:
    return ship.fuel_in_port * days


def carbon_shares(zones: Sequence[str]) -> list[tuple[float, float]]:
    """For each call, the share charged on the leg from it and during its stay, as in the EU's scheme.

    A voyage is charged by half for each end inside the zone, and does not end at a skipped port.
    """
    ends = [zone == "inside" for zone in zones if zone != "skipped"] or [False]
    shares, passed = [], 0
    for zone in zones:
        passed += zone != "skipped"
        share = (ends[passed - 1] + ends[passed % len(ends)]) / 2
        shares.append((share, share if zone == "skipped" else float(zone == "inside")))
    return shares
