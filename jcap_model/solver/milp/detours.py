"""Paths that are unlikely to pay, whose waits make up most of the MILP and do little for its bound."""

from __future__ import annotations

from collections.abc import Mapping

from jcap_model.network.cargo import NO_TRANSIT_LIMIT
from jcap_model.network.graph import Path
from jcap_model.solver.milp.waits import wait_costs
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.router import Routed


def detours_at(guide: Routed, paths: Mapping[int, list[Path]]) -> set[tuple[int, Path]]:
    """By lane, those that another path beats on any weekdays, at the guide's prices for room."""
    cargo = guide.columns.cargo
    net, detours = cargo.network, set()
    ride_cost = link_costs(net, guide.setup).ride_cost(net, net.lane_use @ guide.duals.room)
    for lane, own in paths.items():
        if own and cargo.max_days[lane] >= NO_TRANSIT_LIMIT:
            costs = {path: ride_cost[lane, list(path)].sum() + wait_costs(net, path) for path in own}
            surely_enough = min(most for _, most in costs.values())
            detours |= {(lane, path) for path, (least, _) in costs.items() if least > surely_enough}
    return detours
