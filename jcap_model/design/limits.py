"""What a line asks of a proposal besides profit: loops that it would sail, and no lane much slower."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from operator import eq
from typing import NamedTuple

from jcap_model.case import Case
from jcap_model.case.run_options import Options
from jcap_model.network.timetable import TRANSIT_SLACK
from jcap_model.plan import Plan
from jcap_model.words import counted, listed

# From this many days on, lanes are not protected at all.
ANY_DELAY = 99


class LoopLimits(NamedTuple):
    """The most weeks of a round trip, calls, and calls at one port."""

    weeks: int = Options.most_weeks
    calls: int = Options.most_calls
    calls_at_a_port: int = Options.most_calls_at_a_port

    def allow(self, ports: Sequence[int], given: Sequence[int] = ()) -> bool:
        """Whether a loop may have these calls. One whose `given` calls pass a limit may go no further."""
        if len(ports) > max(self.calls, len(given)):
            return False
        in_order = sorted(ports)
        too_often = compress(in_order, map(eq, in_order, in_order[self.calls_at_a_port :]))
        return all(ports.count(port) <= given.count(port) for port in too_often)


USUAL_LIMITS = LoopLimits()


def protected(case: Case, plan: Plan, days_slower: float) -> Case:
    """The case with transit limits that keep each lane of the plan within so many days of its slowest box."""
    if days_slower >= ANY_DELAY:
        return case
    lanes = list(case.lanes)
    for number, days in _slowest(plan).items():
        # A limit must be above 0, and a ride within one day takes none.
        limit = min(lanes[number].max_transit_days or math.inf, max(TRANSIT_SLACK, days + days_slower))
        lanes[number] = replace(lanes[number], max_transit_days=limit)
    return replace(case, lanes=tuple(lanes))


def protection_in_words(before: Plan, after: Plan, days_slower: float) -> str:
    slower = f"more than {counted(days_slower, 'day')} slower"
    if lanes := lanes_too_slow(before, after, days_slower):
        return (
            f"A better plan for the given network came up late, by which {listed(lanes)} would be {slower}."
        )
    return (
        f"No lane that is carried today is {slower} at worst. Solve does not keep to that by itself,"
        " so give Max transit days to any lane that must stay so."
    )


def lanes_too_slow(before: Plan, after: Plan, days_slower: float) -> list[str]:
    was, lanes = _slowest(before), before.case.lanes
    late = [n for n, days in _slowest(after).items() if days > was.get(n, math.inf) + days_slower + 1e-6]
    return [*dict.fromkeys(f"{lanes[n].origin} → {lanes[n].destination}" for n in late)]


def _slowest(plan: Plan) -> dict[int, float]:
    days: dict[int, float] = {}
    for trip in plan._accounts.trips:
        if trip.lane is not None and trip.flow.teu:
            days[trip.lane] = max(days.get(trip.lane, 0), trip.journey.transit_days)
    return days
