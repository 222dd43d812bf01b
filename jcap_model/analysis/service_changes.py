"""What one ship more, one fewer, or dropping a service would do to the network's profit."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from jcap_model.analysis.what_if import NO_TIME, is_quick_to_round, routed_profit
from jcap_model.case import WEEKDAYS, Service
from jcap_model.case.arguments import check_arguments
from jcap_model.case.records import allowed_numbers, alternatives
from jcap_model.errors import InfeasibleError, NoPlanError
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Setup
from jcap_model.network.service_options import OptionMaker, ServiceOption
from jcap_model.plan.plan import Plan, check_plans
from jcap_model.plan.tables import frame
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import Router
from jcap_model.solver.warm_start import columns_of
from jcap_model.words import counted

if TYPE_CHECKING:
    import pandas as pd

CHANGES = ("one_more", "one_fewer", "dropped")
NO_BERTH = "no weekday meets its berth windows"
THEIR_SHIP = "the ship is a partner's, and ours stay"


def service_options(plan: Plan, *, time_limit: float = 15.0) -> pd.DataFrame:
    """A row for each service that sails: service, then one_more, one_fewer and dropped, then a note on each.

    Each is the change in the week's profit, with all cargo routed anew. Every other service stays as it
    is. This one keeps its ship type and its weekday, or takes the nearest that its berth windows allow.
    Slot deals and tenders stay as planned. A shared service keeps our ships, and a partner's has no row.
    Where there is no figure, `one_more_note` and so on say why. They also say what a figure would need.
    At the time limit, or on Ctrl-C, the figures found so far are returned.
    """
    check_plans(plan)
    check_arguments(case=plan.case, time_limit=time_limit)
    plan = plan._on_its_terms()
    clock, case, deployment, maker = (
        Clock(time_limit),
        plan.case,
        plan._accounts.deployment,
        OptionMaker(plan.case),
    )
    changes = [_changes(maker, service, deployment.options[service.service]) for service in case.services]
    usable = [[option for option in own.values() if option.days and not option.ruled_out] for own in changes]
    network = Network(
        case, [[deployment.options[s.service], *own] for s, own in zip(case.services, usable, strict=True)]
    )
    days = [deployment.first_days.get(service.service, 0) for service in case.services]
    trials = _ServiceTrials(Cargo(network), plan, network.setup(days, [0] * len(days)), clock)
    found: dict[tuple[int, str], tuple[float | None, str]] = {
        (number, kind): (None, option.ruled_out or (NO_TIME if option.days else NO_BERTH))
        for number, own in enumerate(changes)
        for kind, option in own.items()
    }
    # The quickest go first: speeds, which seldom move much cargo, and then the services that carry least.
    carried = plan.legs.groupby("service")["load"].sum()
    by_load = sorted(range(len(changes)), key=lambda number: carried.get(case.services[number].service, 0))
    with suppress(KeyboardInterrupt):
        for kind, number in product(CHANGES, by_load):
            if (option := changes[number].get(kind)) and option in usable[number]:
                change, notes = trials.change(number, 1 + usable[number].index(option))
                # Without this, the plan would seem to have missed a gain.
                if change and change > 0 and not _is_allowed(maker, case.services[number], option):
                    notes.append("not an allowed number" if option.sails else "it may not be left out")
                if change is not None and option.sails and case.services[number].our_ships:
                    notes.append(THEIR_SHIP)
                found[number, kind] = change, "; ".join(notes)
    rows = [
        (service.service, *(found[number, kind][part] for part in (0, 1) for kind in CHANGES))
        for number, service in enumerate(case.services)
        if changes[number]
    ]
    table = frame(rows, ["service", *CHANGES, *(f"{kind}_note" for kind in CHANGES)])
    return table.astype(dict.fromkeys(CHANGES, float))


def _changes(maker: OptionMaker, service: Service, option: ServiceOption) -> dict[str, ServiceOption]:
    if option.ship is None:
        return {}
    more, fewer = (
        maker.run(service, option.ship, ships) for ships in (option.ships + 1, max(1, option.ships - 1))
    )
    if option.ships == 1:
        fewer = replace(fewer, ruled_out="it has only one ship")
    return dict(zip(CHANGES, (more, fewer, maker.idle(service)), strict=True))


def _is_allowed(maker: OptionMaker, service: Service, option: ServiceOption) -> bool:
    if option.sails:
        return option.ships in (allowed_numbers(service))
    return all(each.optional for own in alternatives(maker.case) if service in own for each in own)


class _ServiceTrials:
    def __init__(self, cargo: Cargo, plan: Plan, planned: Setup, clock: Clock) -> None:
        self._router, self._planned, self._clock = Router(cargo), planned, clock
        self._router.learn(columns_of(cargo, plan))
        self._is_whole = is_quick_to_round(cargo)
        self._base: float | None = None

    def change(self, service: int, option: int) -> tuple[float | None, list[str]]:
        net, planned = self._router.network, self._planned
        setup = net.setup(planned.days, np.where(net.services == service, option, planned.options).tolist())
        try:
            if self._base is None:
                self._base = routed_profit(self._router, planned, self._clock, self._is_whole)
            profit = routed_profit(self._router, setup, self._clock, self._is_whole)
        except InfeasibleError:
            return None, ["some contract cargo could not be carried"]
        except NoPlanError:
            return None, [NO_TIME]
        notes = [
            f"{counted(-spare, 'ship')} beyond the fleet"
            for quota, spare in zip(net.quotas, net.spare_quota(setup.options), strict=True)
            if quota.is_fleet and spare < 0
        ]
        if net.options[service][option].sails and setup.days != planned.days:
            notes.append(f"leaves on {WEEKDAYS[setup.days[service]]}, for its berth windows")
        return profit - self._base, notes
