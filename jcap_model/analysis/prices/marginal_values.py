"""What one more slot, empty box or spot TEU is worth, with a plan's set-up, deals and rates fixed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from jcap_model.analysis.prices.shadow_prices import ShadowPrices
from jcap_model.analysis.risk.simulated_week import spot_carried
from jcap_model.case.arguments import check_arguments
from jcap_model.network.cargo import NO_TRANSIT_LIMIT
from jcap_model.plan import Plan
from jcap_model.plan.plan import check_plans
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.pricing import LadenPricer

REASONS = np.array(["no path", "too slow", "below cost", "ship full"])
ROWS_IN_SUMMARY = 12


@dataclass(frozen=True, kw_only=True, eq=False)
class Prices:
    """Money per TEU.

    legs   service, call, from_port, to_port, load, capacity, slot_value
    ports  port, empty_value: above that at the connected port where a box is worth least
    lanes  origin, destination, spot_rate, lowest_spot_rate, spot_rejected, reason

    `lowest_spot_rate` is for the lane's best collection day, and not a number if no rate would do.
    `exact` is False if time ran out before every value was confirmed by a re-solve; the rest are
    the routing's dual prices, which at a kink in the profit may differ from the next TEU's worth.
    """

    legs: pd.DataFrame
    ports: pd.DataFrame
    lanes: pd.DataFrame
    exact: bool = True

    def summary(self) -> str:
        legs = self.legs[self.legs["slot_value"] > 0].nlargest(ROWS_IN_SUMMARY, "slot_value")
        lanes = self.lanes.sort_values("spot_rejected", ascending=False, kind="stable").head(ROWS_IN_SUMMARY)
        sections = (
            ("One more slot", legs, (self.legs["slot_value"] > 0).sum()),
            ("One more empty box", self.ports.nlargest(ROWS_IN_SUMMARY, "empty_value"), len(self.ports)),
            ("Lowest spot rate worth accepting", lanes, len(self.lanes)),
        )
        text = []
        for title, table, count in sections:
            shown = f" (the top {len(table)} of {count:,})" if count > len(table) else ""
            rows = table.rename(columns=lambda name: name.replace("_", " "))
            body = rows.to_string(index=False, na_rep="none", float_format="{:,.2f}".format)
            text.append(f"{title}{shown}\n{body if len(table) else 'is worth nothing on any leg'}")
        if not self.exact:
            text.append("Some values are estimates: time ran out before they were confirmed.")
        return "\n\n".join(text)


def price(plan: Plan, *, time_limit: float = 15.0) -> Prices:
    """The time limit is for confirming values by re-solves; the first routing always finishes."""
    check_plans(plan)
    check_arguments(case=plan.case, time_limit=time_limit)
    plan = plan._on_its_terms()
    shadow = ShadowPrices(plan, Clock(time_limit))
    reasons, in_money = _reasons(plan, shadow), shadow.network.in_case_money

    legs = plan.legs[["service", "call", "from_port", "to_port", "load", "capacity"]]
    network, by_limit = shadow.network, in_money(shadow.room_values())
    sails = shadow.links.sails[network.call_service] & (network.call_service < len(plan.case.services))
    legs = legs.assign(
        **{f"{limit}_value": own[sails] for limit, own in zip(network.limits, by_limit, strict=True)}
    )
    by_box_type = zip(network.box_types, in_money(shadow.box_values()), strict=True)
    tables = [
        plan.ports[["port"]].assign(empty_value=own, box_type=box_type) for box_type, own in by_box_type
    ]
    ports = pd.concat(tables, ignore_index=True).dropna(axis=1, how="all")
    lanes = plan.lanes[["origin", "destination"]].assign(
        spot_rate=[lane.spot_rate for lane in plan.case.lanes],
        lowest_spot_rate=in_money(shadow.lowest_rates()),
        spot_rejected=plan.lanes["spot_rejected"],
        reason=reasons,
    )
    return Prices(legs=legs, ports=ports, lanes=lanes, exact=shadow.all_confirmed)


def _reasons(plan: Plan, shadow: ShadowPrices) -> list[str]:
    """For each lane, why most of its rejected spot cargo was rejected."""
    cargo, links = shadow.cargo, shadow.links
    pricer, free_room = LadenPricer(cargo), 0 * shadow.duals.room
    untimed = pricer.queries._replace(max_days=np.full(cargo.batch_count, 10 * NO_TRANSIT_LIMIT))
    has_path = np.isfinite(pricer.finder(links, free_room).floor(untimed, pricer.starts(links))[1])
    in_time = np.isfinite(pricer.least_costs(links, shadow.duals))
    carried = spot_carried(cargo, plan)
    for_room = np.clip(shadow.spot_given_room() - carried, 0, cargo.spot - carried)
    rejected = np.zeros((cargo.lane_count, len(REASONS)))
    np.add.at(
        rejected, (cargo.lane, np.select([~has_path, ~in_time], [0, 1], 2)), cargo.spot - carried - for_room
    )
    np.add.at(rejected[:, 3], cargo.lane, for_room)
    return np.where(rejected.any(axis=1), REASONS[rejected.argmax(axis=1)], "").tolist()
