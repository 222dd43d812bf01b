"""Contract cargo beyond the largest allowed ships."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jcap_model.case.records import WEEKDAYS, Case
from jcap_model.diagnosis.feasibility import (
    falls_short,
    free_options,
    try_to_earn_all,
    without_money,
)
from jcap_model.diagnosis.obstacle import Obstacle, lane_name, with_edits, without_fleet_limits
from jcap_model.errors import Finding
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.network.room import SLOT
from jcap_model.network.service_options import ServiceOption
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import Routing, choices_of
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, Routed, Router
from jcap_model.words import counted, listed

CUT_CARGO = "Cut the cargo as below."


def lack_of_room(case: Case, clock: Clock, workable: Sequence[Choice]) -> Obstacle:
    bare = without_money(without_fleet_limits(case))
    largest = [*map(_roomiest, free_options(bare))]
    optional = replace(bare, lanes=tuple(replace(lane, shortfall_penalty=0) for lane in bare.lanes))
    cargo = Cargo(Network(optional, largest))
    run = try_to_earn_all(cargo, clock.share(0.5), workable)
    workable = choices_of(cargo.network, run.best.setup) if run.best else ()
    if run.best is None or not falls_short(cargo, run.profit):
        return Obstacle(workable=workable)
    # A small cost keeps cargo off legs that it does not need.
    network = Network(
        bare, [[replace(option, teu_day_cost=1e-4) for option in options] for options in largest]
    )
    overloaded = Router(Cargo(network), overload_price=cargo.mean_rate / 10).route(
        run.best.setup, clock.share(0.5)
    )
    findings, room = _overloaded_legs(case, overloaded) if overloaded else ([], {})
    cut, cured = _cuts(case, cargo, run.best)
    return Obstacle([*findings, cut], falls_short(cargo, run.bound), cured, workable, room)


def _roomiest(options: list[ServiceOption]) -> list[ServiceOption]:
    """Those that no other with the same timetable matches in every limit on every leg."""
    kept: list[ServiceOption] = []
    for option in sorted(options, key=lambda option: [*option.room.values()])[::-1]:
        rivals = ([*other.room.values()] for other in kept if other.timetable == option.timetable)
        if not any(np.greater_equal(room, [*option.room.values()]).all() for room in rivals):
            kept.append(option)
    return kept[::-1]


def _overloaded_legs(case: Case, routed: Routed) -> tuple[list[Finding], dict[int, int]]:
    cargo = routed.columns.cargo
    net, used = cargo.network, routed.teu > NEGLIGIBLE_TEU
    flows = routed.columns[used]
    aboard, lane_of = (flows.legs() * routed.teu[used, None]).tocsc(), flows.of_batch(cargo.lane)
    findings, room = [], dict[int, int]()
    for limit, leg in np.argwhere(routed.used > link_costs(net, routed.setup).room + NEGLIGIBLE_TEU).tolist():
        number, name, unit = int(net.call_service[leg]), net.limits[limit], net.limit_unit[limit]
        service, option = case.services[number], net.options[number][routed.setup.options[number]]
        needed = math.ceil(routed.used[limit, leg] * unit - NEGLIGIBLE_TEU)
        if name == SLOT:
            room[number] = max(needed, room.get(number, 0))
        by_lane: Counter[int] = Counter()
        for flow, boxes in zip(aboard[:, [leg]].indices, aboard[:, [leg]].data, strict=True):
            by_lane[int(lane_of[flow])] += boxes * flows.use[flow, limit] * unit
        parts = [f"{lane_name(case.lanes[lane])} {boxes:,.0f}" for lane, boxes in (+by_lane).most_common()]
        call = leg - int(net.first_call[number])
        ports = service.calls[call].port, service.calls[(call + 1) % len(service.calls)].port
        amount = f"{needed:,} TEU" if name == SLOT else counted(needed, name)
        beyond = needed - option.room[name][call]
        excess = f"{beyond:,.12g} more than the largest allowed ship, {option.ship_type}, holds"
        findings.append(
            Finding(
                place=f"{service.service}, leg {ports[0]} → {ports[1]}",
                cause=f"Contract cargo needs {amount}, {excess} ({listed(parts)}).",
                cure=CUT_CARGO,
                field=("services", number, "calls", call),
            )
        )
    return findings, room


def _cuts(case: Case, cargo: Cargo, routing: Routing) -> tuple[Finding, Case]:
    left = (cargo.contract - routing.carried(cargo)).astype(int)
    volumes: dict[int, list[int]] = {}
    cuts = []
    for batch in np.flatnonzero(left).tolist():
        number, day = int(cargo.lane[batch]), int(cargo.day[batch])
        volumes.setdefault(number, list(case.lanes[number].contract))[day] -= int(left[batch])
        cuts.append(f"{lane_name(case.lanes[number])} on {WEEKDAYS[day]} by {left[batch]:,}")
    finding = Finding(
        place="Contract demand",
        cause=(
            f"{left.sum():,} of the {cargo.contract.sum():,.0f} contract TEU"
            " find no room on the largest allowed ships."
        ),
        cure=f"Cut {listed(cuts, at_most=40)}, or give those lanes a shortfall penalty.",
        field=("lanes", next(iter(volumes)), "contract"),
    )
    return finding, with_edits(
        case, "lanes", {number: {"contract": tuple(teu)} for number, teu in volumes.items()}
    )
