"""Carry over from an earlier plan whatever still fits the case, which may have been edited since."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from jcap_model.case import WEEKDAYS
from jcap_model.case.records import allowed_days
from jcap_model.errors import InputError
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Path, Setup
from jcap_model.plan import Plan
from jcap_model.plan.choices import differences
from jcap_model.plan.decisions import Choice, FeederRide, Flow, Ride
from jcap_model.solver.progress import PROFIT_TOLERANCE, Clock
from jcap_model.solver.routing.columns import EMPTY, Columns
from jcap_model.solver.routing.flows import Routing, plan_from
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.quotas import options_within_quotas, roominess
from jcap_model.solver.routing.rounding import profit_of_flows
from jcap_model.solver.search.tie_breaking import Changes, TieBreaker

PREFERRED = 1e5


def nearest_setup(network: Network, choices: Iterable[Choice] = ()) -> Setup | None:
    """Within the quotas, and as like the `choices` as can be.

    A service with no choice gets its roomiest option on today's weekday, which is likely to meet the
    transit limits. None if no options meet the quotas.
    """
    services, merit = network.loops, roominess(network)
    days = [WEEKDAYS.index(service.current_departure_day or allowed_days(service)[0]) for service in services]
    chosen = {choice.service: choice for choice in choices}
    for number, (service, options) in enumerate(zip(services, network.options, strict=True)):
        if choice := chosen.get(service.service):
            days[number] = WEEKDAYS.index(choice.departure_day) if choice.departure_day else days[number]
            merit[number, : len(options)] -= [PREFERRED * differences(choice, option) for option in options]
    options_found = options_within_quotas(network, merit)
    return network.setup(days, options_found) if options_found else None


def routing_of(cargo: Cargo, earlier: Plan, earning: float = -math.inf) -> tuple[Routing, float] | None:
    """The earlier plan and its profit, if it is valid for the case as it stands, and earns so much."""
    setup, teu = nearest_setup(cargo.network, earlier.choices), _teu_by_column(cargo, earlier)
    if setup is None:
        return None
    sails = cargo.network.option_sails[cargo.network.services, setup.options]
    released = cargo.network.releases.released(dict(earlier.slot_deals), sails)
    taken = {customer for customer, is_taken in earlier.tenders if is_taken}
    declined = tuple(customer not in taken for customer in cargo.tenders.customers)
    # Checking a large plan against every rule takes a second, and after an edit it has usually been beaten.
    if not cargo.price_levels:
        columns, boxes = Columns.of_paths(cargo.without(declined), [*teu]), np.array([*teu.values()])
        most = profit_of_flows(columns, boxes, np.array(released), link_costs(cargo.network, setup))
        if most < earning - PROFIT_TOLERANCE:
            return None
    try:
        plan = earlier._moved_to(cargo.network.case)
    except InputError:
        return None
    flows = [(*column, boxes) for column, boxes in teu.items()]
    profit = plan.profit / cargo.network.unit
    return (Routing(setup, flows, released, declined), profit) if profit >= earning else None


def with_fewer_changes(plan: Plan, alike: Sequence[Sequence[Choice]], clock: Clock) -> Plan | None:
    """A plan that earns as much and is more like today, or else more like those `alike`, if one is found."""
    cargo = Cargo(Network(plan.case))
    routing = routing_of(cargo, plan)
    assert routing is not None
    ties = TieBreaker(cargo, *routing)
    ties.undo_changes(Changes(cargo.network, *alike), clock)
    if ties.routing is routing[0]:
        return None
    other = plan_from(cargo, ties.routing)
    return other._with_proof(plan.status, plan.bound and max(plan.bound, other.profit), plan.seconds)


def columns_of(cargo: Cargo, plan: Plan) -> Columns:
    return Columns.of_paths(cargo, [*_teu_by_column(cargo, plan)])


def _teu_by_column(cargo: Cargo, plan: Plan) -> Counter[tuple[int, Path]]:
    reader = _FlowReader(cargo)
    teu: Counter[tuple[int, Path]] = Counter()
    for flow in plan.flows:
        if column := reader.column(flow):
            teu[column] += flow.teu
    return teu


class _FlowReader:
    def __init__(self, cargo: Cargo) -> None:
        self.cargo, self.network, case = cargo, cargo.network, cargo.network.case
        self.services = {service.service: number for number, service in enumerate(case.services)}
        sailings = zip(self.network.feeder_sailings, self.network.feeder_legs.tolist(), strict=True)
        self.feeders = {FeederRide(feeder.feeder, WEEKDAYS[day]): leg for (feeder, day), leg in sailings}
        keys, batches = (
            [lane.key for lane in case.lanes],
            zip(cargo.lane.tolist(), cargo.day.tolist(), strict=True),
        )
        self.batches: dict[object, int] = {
            (keys[lane], WEEKDAYS[day]): batch for batch, (lane, day) in enumerate(batches)
        }
        self._paths: dict[object, Path | None] = {}
        self.batches |= {box_type: EMPTY - box for box, box_type in enumerate(self.network.box_types)}

    def column(self, flow: Flow) -> tuple[int, Path] | None:
        """The flow's batch and path, or None if either is gone."""
        cargo = self.cargo
        batch = self.batches.get((flow.key, flow.day) if flow.day else flow.box_type)
        if batch is None or len(flow.rides) > (
            cargo.max_empty_rides if batch <= EMPTY else cargo.max_rides[cargo.lane[batch]]
        ):
            return None
        key = None if batch <= EMPTY else int(cargo.lane[batch]), flow.origin, flow.destination, flow.rides
        if key not in self._paths:
            self._paths[key] = self._path(flow, key[0])
        return (batch, path) if (path := self._paths[key]) else None

    def _path(self, flow: Flow, lane: int | None) -> Path | None:
        network, here, path = self.network, flow.origin, tuple[int, ...]()
        for ride in map(self._number, flow.rides):
            if ride is None or (ends := network.ends_of((ride,)))[0] != network.port_number.get(here):
                return None
            here, path = network.case.ports[ends[1]].port, (*path, ride)
        if here != flow.destination or -1 in network.transfers_of(path):
            return None
        return path if lane is None or self.cargo.groups.allows(lane, path) else None

    def _number(self, ride: Ride | FeederRide) -> int | None:
        network = self.network
        if isinstance(ride, FeederRide):
            return None if (leg := self.feeders.get(ride)) is None else network.ride_number[leg, leg + 1]
        service = self.services.get(ride.service)
        if service is None or max(ride.board, ride.alight) > len(network.loops[service].calls):
            return None
        before = int(network.first_call[service]) - 1
        return network.ride_number[before + ride.board, before + ride.alight]
