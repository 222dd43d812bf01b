"""Each service's own figures and its profit and loss. Plan's properties document the columns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from jcap_model.case import WEEKDAYS
from jcap_model.network import feeders
from jcap_model.network.legs import ESTIMATE
from jcap_model.network.room import SLOT
from jcap_model.plan.accounts import UNSHARED_LINES, Accounts
from jcap_model.plan.deployment import Deployment
from jcap_model.plan.tables import frame

if TYPE_CHECKING:
    import pandas as pd


def services(accounts: Accounts, legs: pd.DataFrame) -> pd.DataFrame:
    deployment, rows = accounts.deployment, list[tuple]()
    for name, option in deployment.options.items():
        if option.timetable is None:
            rows.append((name, None, None, 0, 0, 0, None, None, 0.0, None, 0.0, 0.0, None, 0, 0, None))
            continue
        used, trip = legs["utilisation"][legs["service"] == name].tolist(), option.voyage
        miles = [leg.miles for leg in trip.legs if leg.miles is not None]
        hours = sum(
            leg.miles / knots for leg, knots in zip(trip.legs, trip.knots, strict=True) if leg.miles and knots
        )
        length = sum(miles) if len(miles) == len(used) else None
        estimated = sum(leg.miles or 0.0 for leg in trip.legs if leg.source == ESTIMATE)
        lengths = shares(deployment, [(name, leg) for leg in range(len(used))])
        fuel, interval = option.our_share * trip.fuel_tonnes, option.timetable.interval
        rows.append(
            (
                *(name, WEEKDAYS[deployment.first_days[name]], option.ship_type),
                *(option.ship.capacity if option.ship else 0, option.timetable.round_trip, option.ships),
                *(max(used), length, estimated, length / hours if length and hours else None),
                *(fuel, fuel * deployment.settings.co2_per_tonne),
                sum(share * filled for share, filled in zip(lengths, used, strict=True)),
                *(option.our_ships, round(interval * max(deployment.room[name][SLOT])), interval),
            )
        )
    return frame(
        rows,
        "service departure_day ship_type capacity round_trip_days ships peak_utilisation"
        " miles estimated_miles speed fuel_tonnes co2_tonnes utilisation our_ships our_slots interval_weeks",
    )


def accounts(accounts: Accounts) -> pd.DataFrame:
    rows = [(name, *own.values(), sum(own.values())) for name, own in own_lines(accounts).items()]
    return frame(
        rows, ["service", *(line for line in accounts.lines if line not in UNSHARED_LINES), "Profit"]
    )


def own_lines(accounts: Accounts) -> dict[str, dict[str, float]]:
    """By service or feeder, and by line of the profit."""
    deployment = accounts.deployment
    lines = [line for line in accounts.lines if line not in UNSHARED_LINES]
    own = {
        name: {line: 0.0 - deployment.weekly_costs.get(name, {}).get(line, 0) for line in lines}
        for name in (*deployment.services, *deployment.feeders)
    }
    by_path: dict[tuple[bool, tuple[tuple[str, int], ...]], dict[str, float]] = {}
    for trip in accounts.trips:
        amounts = by_path.setdefault((trip.lane is not None, trip.journey.legs), defaultdict(float))
        for line, amount in (trip.lines() | {"TEU": trip.flow.teu}).items():
            amounts[line] += amount
    for (laden, legs), amounts in by_path.items():
        teu = amounts.pop("TEU")
        for (name, leg), share in zip(legs, shares(deployment, legs), strict=True):
            if name in deployment.feeders:
                own[name]["Feeders"] -= teu * feeders.rate(deployment.feeders[name], laden)
            else:
                own[name]["Sailing"] -= (
                    teu * _days(deployment, name, leg) * deployment.options[name].teu_day_cost
                )
            for line, amount in amounts.items():
                own[name][line] += share * amount
    return own


def _days(deployment: Deployment, name: str, leg: int) -> float:
    feeder = deployment.feeders.get(name)
    return feeder.days if feeder else deployment.timetables[name].sailing_days[leg]


def shares(deployment: Deployment, legs: Sequence[tuple[str, int]]) -> list[float]:
    """Each leg's part in a journey: by miles, or by days at sea where some are not known."""
    miles = [
        deployment.options[name].voyage.legs[leg].miles for name, leg in legs if name in deployment.options
    ]
    days = [_days(deployment, name, leg) for name, leg in legs]
    known = [length for length in miles if length is not None]
    weights = known if len(known) == len(legs) and any(known) else days if any(days) else [1.0] * len(legs)
    return [weight / sum(weights) for weight in weights]
