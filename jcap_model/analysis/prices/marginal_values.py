"""What one more slot, tonne, plug, empty box or spot TEU is worth, with a plan's decisions fixed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from jcap_model.analysis.prices.shadow_prices import ShadowPrices
from jcap_model.analysis.risk.simulated_week import spot_carried
from jcap_model.case.arguments import check_arguments
from jcap_model.case.demand import spot_limits
from jcap_model.case.records import box_of
from jcap_model.network.cargo import NO_TRANSIT_LIMIT
from jcap_model.network.room import SLOT
from jcap_model.plan import Plan
from jcap_model.plan.plan import check_plans
from jcap_model.plan.tables import frame
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.pricing import LadenPricer

FOR_WANT_OF = {"slot": "ship full", "tonne": "too heavy for its rate"}
REASONS = ["no path", "too slow", "below cost"]
ROWS_IN_SUMMARY = 12


@dataclass(frozen=True, kw_only=True, eq=False)
class Prices:
    """Money per TEU, unless it is for a tonne, a plug or a box.

    legs   service, call, from_port, to_port, load, capacity, slot_value; tonne_value and plug_value
           where the cargo uses them
    ports  port, empty_value: above that at the connected port where a box is worth least, unless it
           can be leased; box_type
    lanes  origin, destination, spot_rate, lowest_spot_rate, spot_rejected, reason, box_type, customer,
           lowest_rate_per_box

    `lowest_spot_rate` is for the lane's best collection day, and not a number if no rate would do.
    It counts the cargo's weight, plug and empty box. A declined tender's rows have one too.
    `exact` is False if time ran out before every value was confirmed by a re-solve; the rest are
    the routing's dual prices, which at a kink in the profit may differ from the next TEU's worth.
    """

    legs: pd.DataFrame
    ports: pd.DataFrame
    lanes: pd.DataFrame
    exact: bool = True

    def summary(self) -> str:
        values, sections = [name for name in self.legs if name.endswith("_value")], []
        for value in values:
            legs = self.legs[self.legs[value] > 0].drop(columns=[name for name in values if name != value])
            title = f"One more {value.removesuffix('_value')}"
            sections.append((title, legs.nlargest(ROWS_IN_SUMMARY, value), len(legs)))
        lanes = self.lanes.sort_values("spot_rejected", ascending=False, kind="stable").head(ROWS_IN_SUMMARY)
        sections += [
            ("One more empty box", self.ports.nlargest(ROWS_IN_SUMMARY, "empty_value"), len(self.ports)),
            ("Lowest spot rate worth accepting", lanes, len(self.lanes)),
        ]
        unused = [name for name in ("box_type", "customer") if self.lanes[name].isna().all()]
        unused += ["lowest_rate_per_box"] * ("box_type" in unused)
        text = []
        for title, table, count in sections:
            shown = f" (the top {len(table)} of {count:,})" if count > len(table) else ""
            rows = table.drop(columns=unused, errors="ignore").fillna({"box_type": "", "customer": ""})
            rows = rows.rename(columns=lambda name: name.replace("_", " "))
            body = rows.to_string(index=False, na_rep="none", float_format="{:,.2f}".format)
            text.append(f"{title}{shown}\n{body if len(table) else 'is worth nothing on any leg'}")
        if not self.exact:
            text.append("Some values are estimates: time ran out before they were confirmed.")
        return "\n\n".join(text)


def price(plan: Plan, *, time_limit: float = 15.0) -> Prices:
    """The time limit is for confirming values by re-solves; the first routing always finishes."""
    check_plans(plan)
    check_arguments(case=plan.case, time_limit=time_limit)
    typed, plan = plan.case, plan._on_its_terms()
    shadow = ShadowPrices(plan, Clock(time_limit))
    reasons, in_money = _reasons(plan, shadow), shadow.network.in_case_money

    legs = plan.legs[["service", "call", "from_port", "to_port", "load", "capacity"]]
    network, by_limit = shadow.network, in_money(shadow.room_values())
    sails = shadow.links.sails[network.call_service] & (network.call_service < len(plan.case.services))
    legs = legs.assign(
        **{f"{limit}_value": 0.0 for limit in (SLOT, *plan._accounts.further_limits)}
        | {f"{limit}_value": own[sails] for limit, own in zip(network.limits, by_limit, strict=True)}
    )
    by_box_type = zip(network.box_types, in_money(shadow.box_values()), strict=True)
    rows = [
        (port.port, value, box_type)
        for box_type, values in by_box_type
        for port, value in zip(typed.ports, values, strict=True)
        if not np.isnan(value)
    ]
    collects = np.zeros((len(typed.lanes), 7), bool)
    collects[shadow.cargo.lane, shadow.cargo.day] = True
    if (is_tender := np.array([lane.tender for lane in typed.lanes])).any():
        offered = spot_limits(typed) + [lane.contract for lane in typed.lanes]
        collects[is_tender] |= offered[is_tender] > 0
    lowest = in_money(shadow.lowest_rates(collects))
    lanes = plan.lanes[["origin", "destination"]].assign(
        spot_rate=[lane.spot_rate for lane in plan.case.lanes],
        lowest_spot_rate=lowest,
        spot_rejected=plan.lanes["spot_rejected"],
        reason=reasons,
        box_type=plan.lanes["box_type"],
        customer=plan.lanes["customer"],
        lowest_rate_per_box=lowest * [box_of(typed, lane.box_type).teu for lane in typed.lanes],
    )
    ports = frame(rows, "port empty_value box_type")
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
    reasons = np.array(REASONS + [FOR_WANT_OF.get(limit, f"no {limit}s") for limit in shadow.network.limits])
    rejected = np.zeros((cargo.lane_count, len(reasons)))
    np.add.at(
        rejected, (cargo.lane, np.select([~has_path, ~in_time], [0, 1], 2)), cargo.spot - carried - for_room
    )
    np.add.at(rejected, (cargo.lane, len(REASONS) + _dearest_limit(shadow, pricer)), for_room)
    return np.where(rejected.any(axis=1), reasons[rejected.argmax(axis=1)], "").tolist()


def _dearest_limit(shadow: ShadowPrices, pricer: LadenPricer) -> np.ndarray:
    """By batch: the limit that charges most on the path that it would take if there were room."""
    cargo, prices = shadow.cargo, shadow.duals.room
    dearest = np.zeros(cargo.batch_count, int)
    if len(prices) > 1:
        found = pricer.cheapest(shadow.links, 0 * prices, np.full(cargo.batch_count, np.inf))
        paths = Columns(cargo, found.query, found.rides)
        dearest[found.query] = (paths.use * (paths.legs() @ prices.T)).argmax(axis=1)
    return dearest
