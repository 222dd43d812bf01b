"""A case stripped of money and optional cargo, so that solving it asks only what fits.

Optional cargo, tenders included, cannot help: an empty may take any ride that it could, weighs no more and
needs no plug. Empties go too, but only where they are sure to get back.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from jcap_model.case import NO_VOLUME, Case
from jcap_model.diagnosis.obstacle import must_be_carried
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.network.room import LIMITS, SLOT, box_types
from jcap_model.network.service_options import ServiceOption, options_on_offer
from jcap_model.plan.decisions import Choice
from jcap_model.solver.engine import find_plan
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import choices_of
from jcap_model.solver.routing.path_listing import paths_if_few
from jcap_model.solver.run import Run
from jcap_model.solver.task import Task

TOKEN_RATE = 100


def without_money(case: Case) -> Case:
    """Lanes keep their places. The ships' costs are left to `free_options`."""
    free: dict[str, Any] = {
        f"{box}{lift}_handling": 0 for box in ("laden", "empty") for lift in ("", "_transship")
    }
    no_spot: dict[str, Any] = {
        "spot_rate": 0,
        "spot_history": None,
        "shortfall_penalty": None,
        "other_cost": 0,
        "tender": False,
    }
    no_spot |= {"spot_mean": NO_VOLUME, "spot_sd": NO_VOLUME}
    balances = case.settings.balance_empties and not _empties_always_fit(case)
    return replace(
        case,
        settings=replace(case.settings, storage_cost=0, overhead=0, balance_empties=balances),
        ports=tuple(replace(port, **free) for port in case.ports),
        box_types=tuple(replace(box, lease_cost=box.lease_cost and 0) for box in case.box_types),
        feeders=tuple(replace(feeder, laden_rate=0, empty_rate=0) for feeder in case.feeders),
        slot_deals=tuple(replace(deal, price=0) for deal in case.slot_deals),
        fleet=tuple(replace(ship, daily_cost=0, idle_cost=0) for ship in case.fleet),
        lanes=tuple(
            replace(
                lane,
                contract=lane.contract if must_be_carried(lane) else NO_VOLUME,
                contract_rate=TOKEN_RATE,
                max_transit_days=lane.max_transit_days if must_be_carried(lane) else None,
                **no_spot,
            )
            for lane in case.lanes
        ),
    )


def _empties_always_fit(case: Case) -> bool:
    """Topping up every leg of a loop to the load of its fullest leg balances each of its calls.

    That takes one box type, no limit but slots, the same slots on every leg, and no one-way link.
    """
    calls = [call for service in case.services for call in service.calls]
    others = (limit.room for name, limit in LIMITS.items() if name != SLOT)
    is_limited = any(
        room(ship, call) < math.inf for room in others for ship in case.ship_types for call in calls
    )
    return not (case.feeders or case.slot_deals or is_limited or len(box_types(case)) > 1)


def free_options(case: Case) -> list[list[ServiceOption]]:
    """Weekdays then matter only to transit limits, so without those they are pinned."""
    days = slice(None if any(lane.max_transit_days for lane in case.lanes) else 1)
    return [
        [replace(option, days=option.days[days], weekly_costs={}, teu_day_cost=0) for option in options]
        for options in options_on_offer(case)
    ]


def try_to_earn_all(cargo: Cargo, clock: Clock, first: Sequence[Choice], give_up: bool = False) -> Run:
    """Solve a case without money, in which the contract revenue is the most that can be earned."""
    run: Run = Run(
        clock.remaining, 0.0, until=lambda: clock.over or (give_up and falls_short(cargo, run.bound))
    )
    run.tighten(cargo.contract_revenue)
    task = Task(cargo, paths_if_few(cargo), first)
    run.perform(lambda: find_plan(task, run))
    return run


def falls_short(cargo: Cargo, earned: float) -> bool:
    return earned < cargo.contract_revenue - 0.5


def choices_that_fit(case: Case, clock: Clock, first: Sequence[Choice]) -> Sequence[Choice] | None:
    """Choices under which every rule can be met. Empty if there are none, and None if time ran out."""
    if clock.over:
        return None
    bare = without_money(case)
    cargo = Cargo(Network(bare, free_options(bare)))
    run = try_to_earn_all(cargo, clock, first, give_up=True)
    if run.best:
        return choices_of(cargo.network, run.best.setup)
    return () if falls_short(cargo, run.bound) else None
