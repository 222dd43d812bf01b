"""Share cargo among the calls or sailings that its route leaves open, where the cheapest has no room."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from jcap_model.network.room import use_of
from jcap_model.plan.accounts import Accounts
from jcap_model.plan.journey import Journeys, Rides
from jcap_model.plan.rules import ROOM_SLACK
from jcap_model.solver.highs import new_highs, pass_model

# Times the dearest way's cost, so that an overload is the last resort.
OVERLOAD_PRICE = 100


def spread(accounts: Accounts, ways: Mapping[int, Sequence[Rides]]) -> dict[int, list[float]]:
    """For some trips by number, the TEU on each of their ways: with the least overload, at the least cost.

    It is empty if nothing is overloaded.
    """
    room, journeys = accounts.deployment.room, Journeys(accounts.deployment)
    left = {
        (limit, leg): room[leg[0]][limit][leg[1]] - used
        for limit, legs in accounts.used.items()
        for leg, used in legs.items()
    }
    if not ways or min(left.values()) > -ROOM_SLACK:
        return {}
    rows: dict[tuple[str, tuple[str, int]], int] = {}
    entries, costs, most_use = [], list[float](), dict.fromkeys(accounts.used, 0.0)
    for position, (number, own) in enumerate(ways.items()):
        trip = accounts.trips[number]
        uses = use_of(accounts.case, trip.flow.box_type, accounts.lane(trip.lane))
        for limit, use in uses.items():
            most_use[limit] = max(most_use[limit], use)
            for leg in trip.journey.legs:
                left[limit, leg] += trip.flow.teu * use
        for journey in (journeys.of(rides, trip.flow.day) for rides in own):
            entries.append((1.0, position, len(costs)))
            for limit, leg in ((limit, leg) for limit in uses if uses[limit] for leg in journey.legs):
                entries.append(
                    (uses[limit], len(ways) + rows.setdefault((limit, leg), len(rows)), len(costs))
                )
            costs.append(journey.cost)
    # Among ways of one cost, the earlier in the list is the quicker.
    later = np.concatenate([np.arange(len(own)) for own in ways.values()])
    prices = [*(np.array(costs) / (max(costs) or 1) + 1e-6 * later)]
    for (limit, _), row in rows.items():
        entries.append((-most_use[limit], len(ways) + row, len(prices)))
        prices.append(OVERLOAD_PRICE)
    values, *places = zip(*entries, strict=True)
    teu = [accounts.trips[number].flow.teu for number in ways]
    free = [left.get((limit, leg), room[leg[0]][limit][leg[1]]) for limit, leg in rows]
    highs, columns = new_highs(), (np.zeros(len(prices)), np.full(len(prices), np.inf))
    bounds = np.array([*teu, *[-np.inf] * len(rows)]), np.array([*teu, *free], float)
    pass_model(highs, -np.array(prices), sparse.csc_array((values, places)), columns, bounds)
    highs.run()
    found = iter(highs.getSolution().col_value)
    return {number: [next(found) for _ in own] for number, own in ways.items()}
