"""The best weekdays for flows that stay on their paths: a small problem of its own."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from jcap_model.network.graph import BOARD_WAIT, SHIFT, WEEK, Network
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, Routed


@dataclass(frozen=True)
class WeekdayCosts:
    """`alone[s, i]` is paid if service s leaves on day i; `paired[s, t, i, j]` if t then leaves on day j."""

    alone: np.ndarray
    paired: np.ndarray

    def total(self, days: np.ndarray) -> np.ndarray:
        """For each row of weekdays."""
        s = np.arange(days.shape[1])
        paired = self.paired[s[:, None], s, days[:, :, None], days[:, None, :]]
        return self.alone[s, days].sum(axis=1) + paired.sum(axis=(1, 2)) / 2

    def of_each_change(self, days: np.ndarray) -> np.ndarray:
        """[S, 7]: what a service pays on each weekday, if the others keep theirs."""
        return self.alone + self.paired[:, np.arange(len(days)), :, days].sum(axis=0)


def weekday_costs(routed: Routed, blur: float = 0.0) -> WeekdayCosts:
    """The storage that a routing's flows would pay under any weekdays.

    The routing suits its own weekdays, which favours them. `blur`, from 0 to 1, discounts that
    for collection days by spreading each boarding over all the days of its lane.
    """
    cargo = routed.columns.cargo
    net = cargo.network
    used = (routed.teu > NEGLIGIBLE_TEU) & routed.columns.is_laden
    flows, teu = routed.columns[used], routed.teu[used]
    lane, day = cargo.lane[flows.batch], cargo.day[flows.batch]
    by_day = np.zeros((cargo.lane_count, 7))
    np.add.at(by_day, (lane, day), teu)
    share = (1 - blur) * (day[:, None] == WEEK) + blur * by_day[lane] / by_day[lane].sum(
        axis=1, keepdims=True
    )
    boarding = np.zeros((net.call_count, 7))
    np.add.at(boarding, flows.first_call, teu[:, None] * share)
    by_call = np.einsum("cd,cdw->cw", boarding, net.board_cost)
    column, position = np.nonzero(flows.transfers >= 0)
    transfer = flows.transfers[column, position]
    by_transfer = np.bincount(transfer, teu[column], len(net.transfer_cost))[:, None] * net.transfer_cost

    if cargo.timed:
        # A longer wait that alone would make a flow late costs a guess at the flow's detour.
        links = link_costs(net, routed.setup)
        spare = cargo.max_days[lane] - flows.transit_days(links)
        loss = teu * cargo.worth[flows.batch] * (1 - 0.9 * blur) / 2
        late = BOARD_WAIT[day] > (links.board_wait[flows.first_call, day] + spare)[:, None]
        np.add.at(by_call, flows.first_call, loss[:, None] * late)
        late = net.transfer_wait[transfer] > (links.transfer_wait[transfer] + spare[column])[:, None]
        np.add.at(by_transfer, transfer, loss[column, None] * late)
    return _by_service(net, routed.setup.options, by_call, by_transfer)


def _by_service(
    net: Network, options: tuple[int, ...], by_call: np.ndarray, by_transfer: np.ndarray
) -> WeekdayCosts:
    """From costs by a call's day of departure and a transfer's lag, to costs by the services' weekdays."""
    mondays = 7 * net.timetables(options)
    departs = net.departure_day[net.calls[:, None], mondays[net.call_service, None] + WEEK]
    alone = np.add.reduceat(np.take_along_axis(by_call, departs, axis=1), net.first_call[:-1])
    by_shift = np.zeros((net.service_count, net.service_count, 7))
    shifted = np.take_along_axis(by_transfer, (net.lags(mondays)[:, None] + WEEK) % 7, axis=1)
    np.add.at(by_shift, (net.arriving_service, net.leaving_service), shifted)
    by_shift[net.services, net.services] = 0
    paired = by_shift[:, :, SHIFT]
    return WeekdayCosts(
        np.where(net.days_open(options), alone, np.inf), paired + paired.transpose(1, 0, 3, 2)
    )


def cheapest_weekdays(
    costs: WeekdayCosts, days: tuple[int, ...], random: np.random.Generator
) -> tuple[int, ...]:
    """Simulated annealing from `days`, in several chains at once. The first chain only goes downhill."""
    count, width = len(days), PARAMETERS.annealing_chains
    chains, services = np.tile(days, (width, 1)), np.arange(count)
    finite = np.where(np.isfinite(costs.alone), costs.alone, np.nan)
    stakes = np.nanstd(finite, axis=1) + costs.paired.std(axis=(2, 3)).sum(axis=1)
    temperature = np.linspace(0, 0.5, width)[:, None] * stakes.mean()
    by_neighbour = costs.paired.transpose(0, 1, 3, 2)
    for cooling in [*np.geomspace(1, 0.02, PARAMETERS.annealing_sweeps), 0, 0]:
        noise = random.gumbel(size=(count, width, 7)) * temperature * cooling
        for service in services:
            cost = costs.alone[service] + by_neighbour[service][services, chains].sum(axis=1)
            chains[:, service] = (cost - noise[service]).argmin(axis=1)
    # Moving every service by the same days keeps the transshipment waits, and no single move finds that.
    candidates = np.concatenate([[days], *((chains + shift) % 7 for shift in WEEK)])
    return tuple(candidates[costs.total(candidates).argmin()].tolist())
