"""Whole TEU on numbered paths, and the plan that they make."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jcap_model.case import WEEKDAYS
from jcap_model.case.lane_key import LaneKey
from jcap_model.case.spot_rates import SpotRate, elasticity
from jcap_model.case.tenders import Tender
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Path, Setup
from jcap_model.network.slot_deals import roomiest
from jcap_model.plan import Plan
from jcap_model.plan.choices import choice_of
from jcap_model.plan.decisions import Choice, DealSlots, FeederRide, Flow, Ride
from jcap_model.solver.routing.columns import EMPTY, Columns


@dataclass(frozen=True)
class Routing:
    """Each flow is a batch, or an empty as `Columns` numbers it; a path; and its TEU."""

    setup: Setup
    flows: list[tuple[int, Path, int]]
    released: tuple[int, ...] = ()
    declined: tuple[bool, ...] = ()

    def columns(self, cargo: Cargo) -> tuple[Columns, np.ndarray]:
        """The flows, and their TEU."""
        return Columns.of_paths(cargo, self.flows), np.array([teu for _, _, teu in self.flows], int)

    def carried(self, cargo: Cargo) -> np.ndarray:
        """By batch. The best spot rates follow from this."""
        carried = np.zeros(cargo.batch_count)
        for batch, _, teu in self.flows:
            if batch > EMPTY:
                carried[batch] += teu
        return carried


def plan_from(cargo: Cargo, routing: Routing) -> Plan:
    """Choose the spot rates, and split each batch's boxes into contract and spot, so as to earn most."""
    tenders = tuple(
        Tender(name, not out) for name, out in zip(cargo.tenders.customers, routing.declined, strict=True)
    )
    cargo = cargo.without(routing.declined)
    network, laden, empty = cargo.network, Counter[tuple[int, Path]](), Counter[tuple[int, Path]]()
    paths = {path for batch, path, _ in routing.flows if batch > EMPTY}
    direct = {path: _ending_at_first_arrival(network, path, laden=True) for path in paths}
    for batch, path, teu in routing.flows:
        if batch > EMPTY:
            laden[batch, direct[path]] += teu
        elif move := _without_loops(network, path):
            empty[EMPTY - batch, move] += teu
    carried = routing.carried(cargo)
    levels = cargo.levels_for(carried)
    contract_left = cargo.at_levels(levels).contract_in(carried).astype(int).tolist()
    named = {path: rides_of(network, path) for path in direct.values()}
    flows, keys = [], [lane.key._asdict() for lane in network.case.lanes]
    for (batch, path), teu in sorted(laden.items(), key=lambda flow: (flow[0][0], len(flow[0][1]), flow[0])):
        day, contract = WEEKDAYS[cargo.day[batch]], min(teu, contract_left[batch])
        contract_left[batch] -= contract
        flows += [
            Flow(**keys[cargo.lane[batch]], kind=kind, day=day, teu=part, rides=named[path])
            for kind, part in (("contract", contract), ("spot", teu - contract))
            if part
        ]
    for (box, path), teu in sorted(empty.items(), key=lambda move: (network.ends_of(move[0][1]), move[0])):
        origin, destination = (network.case.ports[port].port for port in network.ends_of(path))
        key = LaneKey(origin, destination, network.box_types[box])._asdict()
        flows.append(Flow(**key, kind="empty", day=None, teu=teu, rides=rides_of(network, path)))
    choices = choices_of(network, routing.setup)
    return Plan(
        case=network.case,
        choices=choices,
        flows=tuple(flows),
        spot_rates=_spot_rates(cargo, levels),
        slot_deals=_slot_deals(network, choices, routing),
        tenders=tenders,
    )


def _slot_deals(network: Network, choices: Sequence[Choice], routing: Routing) -> tuple[DealSlots, ...]:
    chosen, sailing = network.releases.slots(routing.released), {c.service for c in choices if c.sails}
    return tuple(
        DealSlots(deal.deal, chosen.get(deal.deal, roomiest(deal)) * (deal.service in sailing))
        for deal in network.case.slot_deals
    )


def _spot_rates(cargo: Cargo, levels: np.ndarray) -> tuple[SpotRate, ...]:
    case, price_levels = cargo.network.case, cargo.price_levels
    chosen = dict(zip(price_levels.lanes.tolist(), price_levels.case_rate[levels].tolist(), strict=True))
    return tuple(
        SpotRate._of(lane.key, chosen.get(number, lane.spot_rate))
        for number, lane in enumerate(case.lanes)
        if elasticity(case.settings, lane)
    )


def without_detours(network: Network, path: Path, laden: bool) -> Path:
    """As a plan would have it. Nothing is left of an empty's round trip."""
    return _ending_at_first_arrival(network, path, laden) if laden else _without_loops(network, path)


def _ending_at_first_arrival(network: Network, path: Path, laden: bool = False) -> Path:
    """Where sailing is free, a solver sees no harm in carrying a box past its destination and back."""
    destination = network.ends_of(path)[1]
    for position, ride in enumerate(path):
        board, *passed = network.legs_of_ride[ride]
        for call in [*passed, int(network.ride_alight[ride])]:
            if network.call_port[call] == destination:
                shorter = network.ride_number[board, call]
                if not (laden and network.ride_is_cabotage[shorter]):
                    return (*path[:position], shorter)
    return path


def _without_loops(network: Network, path: Path) -> Path:
    """An empty pays nothing to wait, so it also boards as late as it can, and changes ship nowhere twice."""
    origin, destination = network.ends_of(path)
    ports, kept = [origin], list[int]()
    for ride in _ending_at_first_arrival(network, path) if origin != destination else ():
        calls = [*network.legs_of_ride[ride], int(network.ride_alight[ride])]
        last = next(call for call in reversed(calls) if network.call_port[call] in ports)
        back = ports.index(network.call_port[last])
        del ports[back + 1 :], kept[back:]
        if last != calls[-1]:
            ports.append(int(network.call_port[calls[-1]]))
            kept.append(network.ride_number[last, calls[-1]])
    return tuple(kept)


def choices_of(network: Network, setup: Setup) -> tuple[Choice, ...]:
    return tuple(
        choice_of(service, options[option], day)
        for service, options, day, option in zip(network.case.services, network.options, *setup, strict=False)
    )


def rides_of(network: Network, path: Path) -> tuple[Ride | FeederRide, ...]:
    named: list[Ride | FeederRide] = []
    for ride in path:
        board, alight = int(network.ride_board[ride]), int(network.ride_alight[ride])
        service = network.call_service[board]
        before = int(network.first_call[service]) - 1
        if service < len(network.case.services):
            named.append(Ride(network.leg_carrier[board], board - before, alight - before))
        else:
            named.append(FeederRide(network.leg_carrier[board], WEEKDAYS[network.departure_day[board, 0]]))
    return tuple(named)
