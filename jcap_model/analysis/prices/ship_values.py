"""What each listed ship is worth a day: what the best plan loses without it, before its hire."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from jcap_model.analysis.what_if import NO_TIME
from jcap_model.case import Case
from jcap_model.errors import NoPlanError
from jcap_model.network import fleet
from jcap_model.plan import Plan
from jcap_model.plan.tables import frame
from jcap_model.solve import solve_on
from jcap_model.solver.progress import Clock
from jcap_model.solver.run import Run

NEEDED = "no plan is possible without it"
# With less, a solve would end before it had adapted the plan.
LEAST_SECONDS, LEAST_SECONDS_PER_1000_LANES = 1.0, 2.0


class _Outcome(NamedTuple):
    """A plan's ships by type, and its profit before the cost of listed ships. Any fleet list can cost it."""

    ships: Mapping[str, int]
    earnings: float

    @classmethod
    def of(cls, plan: Plan) -> _Outcome:
        case, deployment = plan.case, plan._accounts.deployment
        ships = {ship.ship_type: deployment.ships_used(ship) for ship in case.ship_types}
        return cls(ships, plan.profit + fleet.cost_if_all_idle(case) + _hire(case, ships))

    def profit(self, case: Case, free_ship: str | None = None) -> float:
        """Before idle costs, and perhaps with one more ship of a type for nothing."""
        ships = {name: max(0, count - (name == free_ship)) for name, count in self.ships.items()}
        return self.earnings - _hire(case, ships)


def _hire(case: Case, ships: Mapping[str, int]) -> float:
    """What using so many adds in a week to leaving all idle. Infinite if the list has too few."""
    total = 0.0
    for ship in case.ship_types:
        rows = fleet.in_use(case, ship, ships[ship.ship_type])
        if rows and sum(used for _, used in rows) < ships[ship.ship_type]:
            return math.inf
        total += 7 * sum(used * each.extra_cost for each, used in rows)
    return total


class _Ship(NamedTuple):
    """One ship of a row: the last if all are `used`, and otherwise the first that is idle."""

    listed: fleet.Listed
    used: int

    @property
    def is_idle(self) -> bool:
        return self.used < max(1, self.listed.row.count)

    def case(self, case: Case, has_it: bool) -> Case:
        """An idle ship is tried for nothing. So are its sisters, as it would otherwise just replace one."""
        row = self.listed.row
        tried = replace(row, count=self.used + self.is_idle - (not has_it))
        if self.is_idle:
            tried = replace(tried, daily_cost=min(self.listed.daily_cost, row.idle_cost))
        return replace(case, fleet=tuple(tried if each is row else each for each in case.fleet))

    def worth(self, case: Case, outcomes: list[_Outcome]) -> float:
        without = self.case(case, has_it=False)
        best = [max(o.profit(without, free) for o in outcomes) for free in (self.listed.row.ship_type, None)]
        return round((best[0] - best[1]) / 7, 6) if best[1] > -math.inf else math.nan

    def note(self) -> str:
        count = self.listed.row.count
        if count <= 1:
            return "idle" * self.is_idle
        if self.is_idle:
            return f"{count - self.used} of {count} idle: the figure is for putting one to use"
        return f"the figure is for giving up one of the {count}"


def ship_values(plan: Plan, clock: Clock) -> pd.DataFrame:
    """`PartnerValues.ships`. Every plan found counts for every ship, so one solve informs a whole type."""
    case, outcomes = plan.case, [_Outcome.of(plan)]
    ships = [
        _Ship(*each)
        for ship in case.ship_types
        for each in fleet.in_use(case, ship, outcomes[0].ships[ship.ship_type])
    ]
    waiting, proven, needed = _most_telling_first(ships), set[_Ship](), set[_Ship]()
    least = LEAST_SECONDS + LEAST_SECONDS_PER_1000_LANES * len(case.lanes) / 1000
    for done, ship in enumerate(waiting):
        if clock.over:
            break
        seconds = min(clock.remaining, max(least, clock.remaining / (len(waiting) - done)))
        run = Run(seconds, None, settles=True)
        try:
            found = solve_on(run, ship.case(case, has_it=ship.is_idle), plan, explains=False)
            outcomes.append(_Outcome.of(found))
            proven |= {ship} if _is_best(found) and _is_best(plan) else set()
        except NoPlanError:
            needed |= {ship} if run.bound == -math.inf else set()
        if run.interrupted:
            break
    rows = {}
    for ship in ships:
        name, worth = ship.listed.row.ship, ship.worth(case, outcomes)
        note = ship.note() if not math.isnan(worth) else NEEDED if ship in needed else NO_TIME
        rows[name] = name, worth, ship.listed.extra_cost, note, ship not in proven and not math.isnan(worth)
    table = frame([rows[row.ship] for row in case.fleet], "ship worth hire note estimated")
    return table.astype({"worth": float, "hire": float, "estimated": bool})


def _is_best(plan: Plan) -> bool:
    """Not just within the gap asked for, which may be more than a ship is worth."""
    return plan.gap is not None and plan.gap < 1e-7


def _most_telling_first(ships: list[_Ship]) -> list[_Ship]:
    """The dearest in use of each type, then one idle of each type, and round again."""
    seen, turn = Counter[tuple[str, bool]](), {}
    for ship in sorted(ships, key=lambda ship: -ship.listed.extra_cost):
        kind = ship.listed.row.ship_type, ship.is_idle
        turn[ship] = seen[kind], ship.is_idle
        seen[kind] += 1
    return sorted(turn, key=turn.__getitem__)
