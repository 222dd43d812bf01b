"""A plan's slot deals, feeders and listed ships as tables. Plan's properties document the columns."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from jcap_model.case import WEEKDAYS
from jcap_model.network import fleet
from jcap_model.network.feeders import rate
from jcap_model.network.room import SLOT
from jcap_model.network.slot_deals import cost_per_slot, sector
from jcap_model.plan.accounts import Accounts
from jcap_model.plan.tables import frame

if TYPE_CHECKING:
    import pandas as pd


def deals(accounts: Accounts) -> pd.DataFrame:
    deployment, rows = accounts.deployment, []
    for deal in accounts.case.slot_deals:
        name, slots = deal.service, deployment.slots[deal.deal]
        service, room = deployment.services[name], deployment.room[name][SLOT]
        filled = [
            accounts.used[SLOT][name, leg] / room[leg] for leg in sector(deal, service) if room[leg] > 0
        ]
        terms = deal.side, slots, deal.min_slots, deal.max_slots, deal.price
        amount = 0.0 - slots * cost_per_slot(deal, service)
        rows.append(
            (deal.deal, name, *terms, amount, max(filled, default=None), name not in deployment.timetables)
        )
    return frame(rows, "deal service side slots min_slots max_slots price amount peak_utilisation void")


def feeders(accounts: Accounts) -> pd.DataFrame:
    teu: Counter[tuple[str, bool]] = Counter()
    for trip in accounts.trips:
        for name, _ in trip.journey.legs:
            teu[name, trip.lane is not None] += trip.flow.teu
    rows = []
    for feeder in accounts.case.feeders:
        name, days = feeder.feeder, [day for day in WEEKDAYS if day in feeder.departure_days]
        peak = max(accounts.used[SLOT][name, WEEKDAYS.index(day)] for day in days)
        bill = sum(teu[name, laden] * rate(feeder, laden) for laden in (True, False))
        use = teu[name, True], teu[name, False], peak, feeder.capacity
        rows.append((name, feeder.origin, feeder.destination, ", ".join(days), *use, float(bill)))
    return frame(rows, "feeder origin destination departure_days laden empty peak_load capacity bill")


def ships(accounts: Accounts) -> pd.DataFrame:
    """The ships that add least go to the services that stand first."""
    case, deployment, rows = accounts.case, accounts.deployment, []
    for ship in case.ship_types:
        berths = [
            name
            for name, each in deployment.options.items()
            if each.ship is ship
            for _ in range(each.our_ships)
        ]
        for each, used in fleet.in_use(case, ship, len(berths)):
            places: Counter[str | None] = Counter(berths[:used])
            places[None], berths = int(each.row.count) - used, berths[used:]
            for service, count in (+places).items():
                cost = 7.0 * count * (each.row.idle_cost if service is None else each.daily_cost)
                rows.append(
                    (each.row.ship, ship.ship_type, service, count, each.daily_cost, each.row.idle_cost, cost)
                )
    order = {row.ship: number for number, row in enumerate(case.fleet)}
    return frame(
        sorted(rows, key=lambda row: order[row[0]]), "ship ship_type service count daily_cost idle_cost cost"
    )
