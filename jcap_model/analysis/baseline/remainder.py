"""Route what the rows as sailed leave open, laden and empty, in the room that the other cargo leaves."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from jcap_model.analysis.what_if import network_for
from jcap_model.case import WEEKDAYS
from jcap_model.errors import Finding, NoPlanError
from jcap_model.network.cargo import Cargo
from jcap_model.plan.accounts import Accounts
from jcap_model.plan.decisions import Flow
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import EMPTY, Columns
from jcap_model.solver.routing.flows import rides_of, without_detours
from jcap_model.solver.routing.link_costs import LinkCosts
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, Routed, Router
from jcap_model.solver.routing.shortest_paths import as_paths

OUT_OF_TIME = Finding(
    place="Time limit",
    cause="It was reached before the week's cargo and empties were routed.",
    cure="Allow more time.",
    field=("settings", "time_limit"),
)


class _RouterOfTheRest(Router):
    """Routes around the flows of some accounts."""

    def __init__(self, cargo: Cargo, fixed: Accounts) -> None:
        super().__init__(cargo)
        net = self.network
        self._used, self._surplus = np.zeros(self.rows.room.shape), np.zeros(self.rows.balance.shape)
        legs = [(s.service, call) for s in net.case.services for call in range(len(s.calls))]
        numbers = dict(zip(legs, net.calls, strict=False))
        for leg in net.feeder_legs:
            numbers[net.leg_carrier[leg], int(net.departure_day[leg, 0])] = leg
        for row, (limit, unit) in enumerate(zip(net.limits, net.limit_unit, strict=True)):
            for name, used in fixed.used[limit].items():
                self._used[row, numbers[name]] = used / unit
        for (box_type, port), teu in fixed.surplus.items():
            if box_type in net.box_types:
                self._surplus[net.box_types.index(box_type), net.port_number[port]] = teu

    def _apply(self, links: LinkCosts) -> None:
        super()._apply(links)
        self.set_rows(
            self.rows.room, np.full(self._used.shape, -np.inf), np.maximum(0, links.room - self._used)
        )
        if self.network.case.settings.balance_empties:
            self.set_rows(self.rows.balance, np.full(self._surplus.shape, -np.inf), self._surplus)

    def _price(self, links: LinkCosts) -> tuple[Columns, float]:
        return super()._price(links)[0], math.inf  # The ceiling knows nothing of the fixed flows.


def route_the_rest(
    fixed: Accounts, lanes: Collection[int], compulsory: Collection[int], clock: Clock
) -> list[tuple[int | None, Flow]]:
    """The best flows for these lanes of the accounts' case, each with its lane's number; and the empties.

    Cargo for which there is no room stays behind, and so do empties.
    """
    own = (
        replace(lane, shortfall_penalty=None) if number in compulsory else lane
        for number, lane in enumerate(fixed.case.lanes)
    )
    network, (setup,) = network_for(replace(fixed.case, lanes=tuple(own)), fixed.choices, as_stated=True)
    cargo = Cargo(network)
    # No path is sought for the other lanes. An empty is left where it is only if no cargo need be.
    cargo.worth[~np.isin(cargo.lane, [*lanes])] = -cargo.prohibitive_loss * network.call_count
    if network.case.settings.balance_empties:
        network.lease_cost = np.minimum(network.lease_cost, cargo.prohibitive_loss / 10)
    cargo.volume = cargo.volume + sum(map(abs, fixed.surplus.values())) / cargo.batch_count  # Of leases.
    routed = _RouterOfTheRest(cargo, fixed).route(setup, clock)
    if routed is None or clock.over:
        raise NoPlanError([OUT_OF_TIME])
    return list(_flows(routed))


def _flows(routed: Routed) -> Iterator[tuple[int | None, Flow]]:
    is_used, cargo = routed.teu > NEGLIGIBLE_TEU, routed.columns.cargo
    used, network = routed.columns[is_used], cargo.network
    for batch, path, teu in zip(
        used.batch.tolist(), as_paths(used.rides), routed.teu[is_used].tolist(), strict=True
    ):
        if not (rides := rides_of(network, without_detours(network, path, batch > EMPTY))):
            continue
        if batch > EMPTY:
            number, day = int(cargo.lane[batch]), WEEKDAYS[cargo.day[batch]]
            key = network.case.lanes[number].key._asdict()
            yield number, Flow(**key, kind="contract", day=day, teu=teu, rides=rides)
        else:
            origin, destination = (network.case.ports[port].port for port in network.ends_of(path))
            ends = {
                "origin": origin,
                "destination": destination,
                "box_type": network.box_types[EMPTY - batch],
            }
            yield None, Flow(**ends, kind="empty", day=None, teu=teu, rides=rides)
