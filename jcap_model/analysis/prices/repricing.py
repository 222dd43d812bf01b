"""What a plan's spot rates gain over the typed ones, with its ships, weekdays, slots and tenders fixed."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from jcap_model.analysis.what_if import network_for, routed_profit
from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.case.demand import spot_limits
from jcap_model.case.lane_key import LaneKey
from jcap_model.case.tenders import awarded
from jcap_model.errors import NoPlanError
from jcap_model.network.cargo import Cargo
from jcap_model.network.slot_deals import signed
from jcap_model.plan.plan import Plan, check_plans
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.warm_start import columns_of
from jcap_model.words import counted, money_format

ROWS_IN_SUMMARY = 12
NEAR_ENOUGH = 5e-4
"""Of the revenue: how near to the best a routing must be for its values to serve in estimates."""
HELD_FIXED = (
    "A lane's gain is what would be lost if it alone kept its typed rate, with all cargo routed anew.",
    "Ships, weekdays and the other rates stay as planned, so the lanes need not add up to the total.",
)
ESTIMATES = "Where time ran out for that, an estimate takes slots and boxes at fixed values."


@dataclass(frozen=True, kw_only=True, eq=False)
class Repricing:
    """Money and TEU a week. `total` is the gain over every rate as typed, or None if time ran out.

    `lanes` has a row for each of the plan's `spot_rates`, the largest gain first: origin, destination,
    typed_spot_rate, spot_rate, change, typed_spot_offered, spot_offered, spot_carried, gain, estimated,
    box_type, customer.
    `gain` is over that lane alone at its typed rate, and not a number if there was no time for an estimate.
    """

    total: float | None
    lanes: pd.DataFrame

    def headline(self, money: str = "") -> str:
        """`money` is a template for the gain, such as "${:,.0f}"."""
        up, down = (int((sign * self.lanes["change"] > 0).sum()) for sign in (1, -1))
        if not up + down:
            return "No spot rate changes."
        changes = f"Spot rates rise on {counted(up, 'lane')} and fall on {down:,}"
        if self.total is None:
            return f"{changes}."
        gain = money.format(self.total) or format(self.total, money_format(self.total))
        return f"{changes}, which gains {gain} a week with these ships."

    def summary(self) -> str:
        changed = self.lanes[self.lanes["change"] != 0]
        top = changed.head(ROWS_IN_SUMMARY)
        if top.empty:
            return self.headline()
        money = money_format(top["gain"].abs().max())
        table = pd.DataFrame(
            {
                "lane": [key.in_words("→") for key in _keys(top)],
                "typed rate": top["typed_spot_rate"],
                "advised": top["spot_rate"],
                "TEU at typed": top["typed_spot_offered"],
                "at advised": top["spot_offered"],
                "gain": [
                    "unknown" if np.isnan(gain) else "about " * estimated + format(gain, money)
                    for gain, estimated in zip(top["gain"], top["estimated"], strict=True)
                ],
            }
        )
        more = [f"and {len(changed) - len(top):,} more"] * (len(changed) > len(top))
        rows = table.to_string(index=False, float_format="{:,.2f}".format)
        return "\n".join([self.headline(), rows, *more, *HELD_FIXED])


def _keys(lanes: pd.DataFrame) -> list[LaneKey]:
    parts = lanes[list(LaneKey._fields)].fillna("")
    return [LaneKey(*row) for row in parts.itertuples(index=False)]


def gain_from_rates(plan: Plan, *, time_limit: float = 15.0) -> Repricing | None:
    """None if no lane has an elasticity. Gains are estimated, and then confirmed, the largest lanes first."""
    check_plans(plan)
    check_arguments(case=plan.case, time_limit=time_limit)
    if not plan.spot_rates:
        return None
    clock = Clock(time_limit)
    if plan.tenders:
        plan = replace(plan, case=awarded(plan.case, plan.tenders), tenders=())
    lanes = plan.lanes
    changed = (lanes["spot_rate"] != lanes["typed_spot_rate"]).to_numpy()
    gain, estimated = np.where(changed, np.nan, 0.0), np.zeros(len(lanes), bool)
    total = None if changed.any() else 0.0
    # On a large network, rounding to whole TEU takes longer than routing, and changes next to nothing.
    is_whole = 7 * len(lanes) <= PARAMETERS.most_milp_flows // 4
    with suppress(NoPlanError):
        if changed.any() and (free := _at_free_rates(plan, clock)):
            gain, estimated = np.where(changed, _estimates(plan, free), 0.0), changed.copy()
            trials = _RateTrials(plan, changed, free, clock)
            # A quick rounding of weights loses more than the plan's did, which would pass for a gain.
            in_fractions = free.columns.cargo.rounds_badly and not is_whole
            typed = trials.profit(changed, is_whole=not in_fractions)
            total = None if in_fractions else plan.profit - typed
            planned = trials.profit(np.zeros(len(lanes), bool), is_whole)
            total = planned - typed if in_fractions else total
            # The more a lane carries, the more it moves the values that its estimate takes as fixed.
            for lane in lanes[changed].sort_values("spot_carried", ascending=False, kind="stable").index:
                gain[lane], estimated[lane] = planned - trials.profit(lanes.index == lane, is_whole), False
    return Repricing(total=total, lanes=rate_table(plan, gain, estimated))


def rate_table(
    plan: Plan, gain: np.ndarray | float = np.nan, estimated: np.ndarray | bool = False
) -> pd.DataFrame:
    """`Repricing.lanes`, from gains by lane."""
    numbers = plan.case.lane_numbers()
    lanes = plan.lanes.assign(gain=gain, estimated=estimated)
    lanes = lanes.take(sorted(numbers[rate.key] for rate in plan.spot_rates))
    lanes["change"] = (lanes["spot_rate"] / lanes["typed_spot_rate"] - 1).round(12)
    shown = "typed_spot_rate spot_rate change typed_spot_offered spot_offered spot_carried gain estimated"
    lanes = lanes[["origin", "destination", *shown.split(), "box_type", "customer"]]
    return lanes.sort_values("gain", ascending=False, kind="stable", ignore_index=True)


def _at_free_rates(plan: Plan, clock: Clock) -> Routed | None:
    """For the values of slots and boxes. At fixed rates, too wide a range of them would fit."""
    network, (setup,) = network_for(signed(plan.case, dict(plan.slot_deals)), plan.choices)
    router = Router(cargo := Cargo(network))
    router.learn(columns_of(cargo, plan))
    routed = router.route(setup, clock, slack=NEAR_ENOUGH * plan.revenue / network.unit)
    return None if clock.over else routed


def _estimates(plan: Plan, free: Routed) -> np.ndarray:
    """By lane."""
    cargo = free.columns.cargo
    network = cargo.network
    cost = np.full((cargo.lane_count, 7), np.inf)
    cost[cargo.lane, cargo.day] = LadenPricer(cargo).least_costs(link_costs(network, free.setup), free.duals)

    def earnings(case: Case) -> np.ndarray:
        rates = network.money([lane.spot_rate for lane in case.lanes])
        return (spot_limits(case) * np.maximum(0, rates[:, None] - cost)).sum(axis=1)

    return network.in_case_money(earnings(plan.priced_case) - earnings(plan.case))


class _RateTrials:
    """A changed lane's batches are there twice, at the plan's rate and at the typed one, and take turns."""

    def __init__(self, plan: Plan, changed: np.ndarray, free: Routed, clock: Clock) -> None:
        network, (self._setup,) = network_for(plan._on_its_terms().case, plan.choices)
        priced, typed = Cargo(network), spot_limits(plan.case) * changed[:, None]
        lane, day = np.nonzero(typed)
        rates = network.money([each.spot_rate for each in plan.case.lanes])
        self._cargo = both = priced.with_enquiries(lane, day, rates[lane], typed[lane, day])
        self._is_typed = np.arange(both.batch_count) >= priced.batch_count
        self._router, self._clock = Router(both), clock
        paths, cargo = free.columns[free.regret < 0.05 * priced.mean_rate], free.columns.cargo
        self._router.learn(Columns(both, paths.batch, paths.rides)[~paths.is_laden])
        paths = paths[paths.is_laden]
        for half in (self._is_typed, ~self._is_typed):
            batch_of = np.full((both.lane_count, 7), -1)
            batch_of[both.lane[half], both.day[half]] = np.flatnonzero(half)
            batch = batch_of[cargo.lane, cargo.day][paths.batch]
            # The two networks may count money in slightly different units, which a first guess can bear.
            self._router.learn(Columns(both, batch, paths.rides)[batch >= 0], free.duals)

    def profit(self, as_typed: np.ndarray, is_whole: bool) -> float:
        """With these lanes at their typed rates. Raises NoPlanError if time runs out."""
        both = self._cargo
        self._router.limit_spot(both.with_spot(both.spot * (as_typed[both.lane] == self._is_typed)))
        return routed_profit(self._router, self._setup, self._clock, is_whole)
