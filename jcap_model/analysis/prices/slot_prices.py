"""The price at which one more slot of a deal, or one fewer, breaks even."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from jcap_model.analysis.what_if import is_quick_to_round, routed_profit
from jcap_model.case import SlotDeal
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.errors import InfeasibleError, NoPlanError
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.network.slot_deals import room_after, room_per_slot, sign
from jcap_model.plan import Plan
from jcap_model.plan.tables import frame
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import Router
from jcap_model.solver.warm_start import columns_of


def break_even_prices(plan: Plan, clock: Clock) -> pd.DataFrame:
    """`PartnerValues.deals`. Shadow prices give estimates, which routing again replaces while time lasts."""
    deals = plan.case.slot_deals
    prices, estimated = np.full((len(deals), 2), np.nan), np.zeros((len(deals), 2), bool)
    steps = {
        (number, side): step
        for number, deal in enumerate(deals)
        for side, direction in enumerate((1, -1))
        if (step := _step(plan, deal, direction))
    }
    if steps:
        trials = _SlotTrials(plan, [(deals[number], step) for (number, _), step in steps.items()], clock)
        for at in steps:
            prices[at], estimated[at] = trials.estimate(deals[at[0]]), True
        with suppress(NoPlanError):
            for at, step in steps.items():
                prices[at] = trials.price(deals[at[0]], step)
                estimated[at] = abs(step) > 1 or not trials.is_whole
    rows = zip((deal.deal for deal in deals), *prices.T, map(any, estimated), strict=True)
    table = frame(list(rows), "deal one_more one_fewer estimated")
    return table.astype({"one_more": float, "one_fewer": float, "estimated": bool})


def _step(plan: Plan, deal: SlotDeal, direction: int) -> int:
    """The change in slots that makes one TEU a week, or 0 if there can be none."""
    deployment = plan._accounts.deployment
    service = deployment.services[deal.service]
    step = max(direction * int(service.interval_weeks), -deployment.slots[deal.deal])
    room = room_after(deployment.room[deal.service], service, [(deal, step)])
    is_possible = deal.service in deployment.timetables and min(map(min, room.values())) > -ROUNDING_SLACK
    return step * is_possible


class _SlotTrials:
    """Each change in a deal is one more option of its service, with other room at the same cost."""

    def __init__(self, plan: Plan, changes: list[tuple[SlotDeal, int]], clock: Clock) -> None:
        deployment, self._clock = plan._accounts.deployment, clock
        self._services, options = deployment.services, {n: [each] for n, each in deployment.options.items()}
        self._options: dict[tuple[str, int], int] = {}
        for deal, step in changes:
            own = options[deal.service]
            self._options[deal.deal, step] = len(own)
            own.append(
                replace(own[0], room=room_after(own[0].room, self._services[deal.service], [(deal, step)]))
            )
        self._network = net = Network(plan._on_its_terms().case, list(options.values()))
        self._planned = net.setup(
            [deployment.first_days.get(name, 0) for name in options], [0] * len(options)
        )
        self._router = Router(cargo := Cargo(net))
        self._router.learn(columns_of(cargo, plan))
        routed = self._router.route(self._planned, Clock(math.inf))
        assert routed is not None
        self._room_values = routed.duals.room / net.limit_unit[:, None]
        # On a large network, or with weights or plugs, what rounding loses would hide one slot's worth.
        self.is_whole = is_quick_to_round(cargo) and not cargo.rounds_badly
        self._base: float | None = None

    def estimate(self, deal: SlotDeal) -> float:
        net, service, number = self._network, self._services[deal.service], self._number(deal)
        room, values = room_per_slot(deal, service), self._room_values[:, net.call_service == number]
        worth = np.vdot(values, np.abs([room[limit] for limit in net.limits]))
        return float(net.in_case_money(worth * service.interval_weeks))

    def price(self, deal: SlotDeal, step: int) -> float:
        """Not a number if contract cargo would be left behind. Raises NoPlanError if time runs out."""
        if self._base is None:
            self._base = routed_profit(self._router, self._planned, self._clock, self.is_whole)
        options = list(self._planned.options)
        options[self._number(deal)] = self._options[deal.deal, step]
        setup = self._planned._replace(options=tuple(options))
        try:
            gain = routed_profit(self._router, setup, self._clock, self.is_whole) - self._base
        except InfeasibleError:
            return math.nan
        return max(0.0, round(gain * sign(deal) * self._services[deal.service].interval_weeks / step, 9))

    def _number(self, deal: SlotDeal) -> int:
        return list(self._services).index(deal.service)
