"""Contract cargo, or its empties, beyond the slots, tonnes or plugs that ships, deals and feeders give."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from jcap_model.case.field_paths import FieldPath
from jcap_model.case.partner_records import BUY
from jcap_model.case.records import WEEKDAYS, Case, Service, allowed_ships, box_of
from jcap_model.diagnosis.feasibility import (
    falls_short,
    free_options,
    try_to_earn_all,
    without_money,
)
from jcap_model.diagnosis.obstacle import Obstacle, Overload, lane_name, with_edits, without_fleet_limits
from jcap_model.errors import Finding
from jcap_model.network import feeders
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.network.room import LIMITS, SLOT, TONNE
from jcap_model.network.service_options import ServiceOption
from jcap_model.network.slot_deals import deals_by_service, room_after, roomiest, sector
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
    findings, overloads = _overloaded_legs(case, overloaded) if overloaded else ([], {})
    cut, cured = _cuts(case, cargo, run.best)
    return Obstacle([*findings, cut], falls_short(cargo, run.bound), cured, workable, overloads)


def _roomiest(options: list[ServiceOption]) -> list[ServiceOption]:
    """Those that no other with the same timetable matches in every limit on every leg."""
    kept: list[ServiceOption] = []
    for option in sorted(options, key=lambda option: [*option.room.values()])[::-1]:
        rivals = ([*other.room.values()] for other in kept if other.timetable == option.timetable)
        if not any(np.greater_equal(room, [*option.room.values()]).all() for room in rivals):
            kept.append(option)
    return kept[::-1]


def _overloaded_legs(case: Case, routed: Routed) -> tuple[list[Finding], dict[str, list[Overload]]]:
    cargo = routed.columns.cargo
    net, used = cargo.network, routed.teu > NEGLIGIBLE_TEU
    flows, room = routed.columns[used], link_costs(net, routed.setup).room
    aboard, lane_of = (flows.legs() * routed.teu[used, None]).tocsc(), flows.of_batch(cargo.lane)
    empties = [" ".join(filter(None, [box_type, "empties"])) for box_type in net.box_types]
    findings, overloads = [], dict[str, list[Overload]]()
    for limit, leg in np.argwhere(routed.used > room + NEGLIGIBLE_TEU).tolist():
        number, name, unit = int(net.call_service[leg]), net.limits[limit], net.limit_unit[limit]
        needed, shares = math.ceil(routed.used[limit, leg] * unit - NEGLIGIBLE_TEU), Counter[str]()
        for flow, boxes in zip(aboard[:, [leg]].indices, aboard[:, [leg]].data, strict=True):
            is_laden = flows.is_laden[flow]
            whose = lane_name(case.lanes[int(lane_of[flow])]) if is_laden else empties[flows.box[flow]]
            shares[whose] += boxes * flows.use[flow, limit] * unit
        call, option = leg - int(net.first_call[number]), net.options[number][routed.setup.options[number]]
        place, field = _leg(case, net.loops[number], call)
        most, holder = _most_room(case, net.loops[number], option, name, call)
        overload = Overload(name, call, needed - most, option.ship)
        overloads.setdefault(net.leg_carrier[leg], []).append(overload)
        parts = [f"{whose} {round(used, int(name != SLOT)):,.12g}" for whose, used in (+shares).most_common()]
        has_empties = any(shares[whose] for whose in empties)
        need = "Contract cargo and its empties need" if has_empties else "Contract cargo needs"
        amount = f"{needed:,} TEU" if name == SLOT else counted(needed, name)
        cause = f"{need} {amount}, {round(needed - most, 2):,.12g} more than {holder} ({listed(parts)})."
        findings.append(Finding(place=place, cause=cause, cure=CUT_CARGO, field=field))
    return findings, overloads


def _leg(case: Case, loop: Service, call: int) -> tuple[str, FieldPath]:
    """Its place in words, and its field."""
    ends = f"{loop.calls[call].port} → {loop.calls[(call + 1) % len(loop.calls)].port}"
    if loop in case.services:
        return f"{loop.service}, leg {ends}", ("services", case.services.index(loop), "calls", call)
    feeder, day = feeders.sailings(case)[call // 2]
    return f"{feeder.feeder}, {ends} on {WEEKDAYS[day]}", ("feeders", case.feeders.index(feeder), "capacity")


def _most_room(case: Case, loop: Service, option: ServiceOption, limit: str, call: int) -> tuple[float, str]:
    """The most that we can have on a leg, and what gives it, in words."""
    if loop not in case.services:
        return option.room[limit][call], "the feeder takes"
    deals = [(d, roomiest(d)) for d in deals_by_service(case)[loop.service] if call in sector(d, loop)]
    most, slots = room_after(option.room, loop, deals)[limit][call], option.room[SLOT][call]
    terms = [f"{n:,} {'bought at most' if d.side == BUY else 'sold'} in {d.deal}" for d, n in deals if n]
    at = loop.calls[call]
    is_shallow = option.ship and limit == TONNE and LIMITS[TONNE].room(option.ship, at) == at.max_tonnes
    if option.ship and slots == option.ship.capacity and not terms:
        if is_shallow:
            return most, f"a ship may leave {at.port} with"
        # With several limits, the ship that carries most need not be the largest.
        is_largest = limit == SLOT and slots == max(ship.capacity for ship in allowed_ships(case, loop))
        which = "largest allowed ship" if is_largest else "allowed ship that carries most"
        return most, f"the {which}, {option.ship_type}, {'holds' if limit == SLOT else 'has'}"
    if option.ship:
        terms.insert(0, f"{counted(round(slots * loop.interval_weeks), 'slot')} on {option.ship_type}")
    if not terms:
        return most, "we have, as no slots are bought on this leg"
    rarely = f", on a sailing every {loop.interval_weeks:g} weeks" * (loop.interval_weeks > 1)
    if limit == SLOT:
        return most, f"our room for a week: {listed(terms)}{rarely}"
    shallow = f", under the weight limit at {at.port}" * bool(is_shallow)
    return most, f"we have for a week with our slots: {listed(terms)}{rarely}{shallow}"


def _cuts(case: Case, cargo: Cargo, routing: Routing) -> tuple[Finding, Case]:
    left = (cargo.contract - routing.carried(cargo)).astype(int)
    volumes: dict[int, list[int]] = {}
    cuts = []
    for batch in np.flatnonzero(left).tolist():
        number, day = int(cargo.lane[batch]), int(cargo.day[batch])
        volumes.setdefault(number, list(case.lanes[number].contract))[day] -= int(left[batch])
        cuts.append(f"{lane_name(case.lanes[number])} on {WEEKDAYS[day]} by {left[batch]:,}")
    where = " on the largest allowed ships"
    if case.feeders or case.slot_deals or any(service.our_ships is not None for service in case.services):
        where = " on the ships, slots and feeders allowed"
    if limits := cargo.network.limits[1:]:
        where = (
            f" in {listed([f'{limit}s' for limit in (SLOT, *limits)], 'or')}{where.replace('largest ', '')}"
        )
    must_return = any(box_of(case, case.lanes[number].box_type).lease_cost is None for number in volumes)
    if must_return and cargo.network.case.settings.balance_empties:
        where += ", or none for their boxes to get back"
    finding = Finding(
        place="Contract demand",
        cause=f"{left.sum():,} of the {cargo.contract.sum():,.0f} contract TEU find no room{where}.",
        cure=f"Cut {listed(cuts, at_most=40)}, or give those lanes a shortfall penalty.",
        field=("lanes", next(iter(volumes)), "contract"),
    )
    return finding, with_edits(
        case, "lanes", {number: {"contract": tuple(teu)} for number, teu in volumes.items()}
    )
