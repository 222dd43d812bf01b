"""The proof for a network with few set-ups: each routing's prices put a ceiling on all of them at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import product

import numpy as np

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Path, Setup
from jcap_model.solver.incumbent import offer_in_whole_teu
from jcap_model.solver.progress import PROFIT_TOLERANCE
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.pricing import EmptyPricer
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.run import Run

# Up to this many set-ups × pairs of batch and path, ceilings for them all are quicker still.
MOST_ENUMERATED_CELLS = 2_000_000
# If so many leave a gap, the MILP takes over.
MOST_ENUMERATED_ROUTINGS, MOST_SOLVED = 150, 30


def enumeration_if_few(cargo: Cargo, paths: Mapping[int, list[Path]]) -> Enumeration | None:
    flows = [(batch, path) for batch, lane in enumerate(cargo.lane.tolist()) for path in paths[lane]]
    cells = len(flows) * math.prod(map(len, _open_pairs(cargo.network)))
    if (cargo.price_levels and not cargo.rounds_badly) or not 0 < cells <= MOST_ENUMERATED_CELLS:
        return None
    return Enumeration(Columns.of_paths(cargo, flows))


def _open_pairs(net: Network) -> list[list[list[int]]]:
    """Each service's pairs of option and weekday."""
    is_open = net.day_allowed[net.services[:, None], net.option_timetable] & net.option_allowed[:, :, None]
    return [np.argwhere(own).tolist() for own in is_open]


class Enumeration:
    """`ceilings` has one for each set-up within the quotas. The `flows` are all useful ones, by batch."""

    def __init__(self, flows: Columns) -> None:
        self._flows, self._cargo, net = flows, flows.cargo, flows.cargo.network
        options, days = np.array(list(product(*_open_pairs(net)))).transpose(2, 0, 1)
        fits = (net.quota_usage[net.services, options].sum(axis=1) <= net.quota_most).all(axis=1)
        self._options, self._days = options[fits], days[fits]
        schedules = 7 * net.option_timetable[net.services, self._options] + self._days
        distinct, self._timing = np.unique(schedules, axis=0, return_inverse=True)
        self._waiting, self._legs = self._wait_costs(distinct), flows.legs()
        self._served, self._first_flow = np.unique(flows.batch, return_index=True)
        self.ceilings, self._is_routed = (
            np.full(len(self._options), np.inf),
            np.zeros(len(self._options), bool),
        )

    def _wait_costs(self, schedules: np.ndarray) -> np.ndarray:
        """By flow and row of `schedules`; infinite where it would be late, or a service does not sail."""
        flows, cargo, net = self._flows, self._cargo, self._cargo.network
        at_calls = net.calls[:, None], schedules.T[net.call_service]
        departs, arrives = net.departure_day[at_calls], net.arrival_day[at_calls]
        call, day = flows.first_call, cargo.day[flows.batch, None]
        cost = net.board_cost[call[:, None], day, departs[call]]
        days = net.board_wait[call[:, None], day, departs[call]].astype(float)
        for rides in flows.rides.T:
            ride = rides[rides >= 0]
            days[rides >= 0] += net.ride_days[ride[:, None], schedules.T[net.ride_service[ride]] // 7]
        for transfers in flows.transfers.T:
            own = transfers[transfers >= 0]
            lag = (departs[net.transfer_board[own]] - arrives[net.transfer_alight[own]]) % 7
            cost[transfers >= 0] += net.transfer_cost[own[:, None], lag]
            days[transfers >= 0] += net.transfer_wait[own[:, None], lag]
        return np.where(days <= cargo.max_days[cargo.lane[flows.batch], None], cost, np.inf)

    def prove(self, router: Router, best: Routed, run: Run) -> Routed:
        """Route the set-up with the highest ceiling until none can beat the best. Returns that one."""
        self.lower(best)
        for _ in range(MOST_ENUMERATED_ROUTINGS):
            left = np.where(self._is_routed, -np.inf, self.ceilings)
            if left.max(initial=-np.inf) <= best.value + PROFIT_TOLERANCE / 2:
                break
            number = int(left.argmax())
            if (routed := self._route(number, router, run)) is None:
                break
            best = routed if routed.value > best.value + PROFIT_TOLERANCE / 2 else best
            self.lower(routed, above=best.value)
        offer_in_whole_teu(run, best)
        run.tighten(float(self.ceilings.max(initial=-np.inf)))
        return best

    def prove_in_whole_teu(self, router: Router, run: Run, solve: Callable[[Setup], float]) -> None:
        """Go on where rounding has left a gap. `solve` offers a set-up's best plan, and returns its bound."""
        is_solved = np.zeros(len(self.ceilings), bool)
        for _ in range(MOST_ENUMERATED_ROUTINGS):
            if run.over or is_solved[number := int(self.ceilings.argmax())] or is_solved.sum() >= MOST_SOLVED:
                return
            if self._is_routed[number]:
                is_solved[number], self.ceilings[number] = (
                    True,
                    min(self.ceilings[number], solve(self._setup(number))),
                )
            elif routed := self._route(number, router, run):
                self.lower(routed, above=run.profit)
            run.tighten(float(self.ceilings.max()))

    def _route(self, number: int, router: Router, run: Run) -> Routed | None:
        if routed := router.route(self._setup(number), run):
            self._is_routed[number], self.ceilings[number] = True, min(self.ceilings[number], routed.ceiling)
        return routed

    def lower(self, guide: Routed, above: float = -math.inf) -> None:
        """Lower the ceilings that reach `above`, by letting every set-up trade at the guide's prices.

        A leg is charged at the guide's sailing cost and slot price, or at the set-up's own cost if that is
        more. What the charge leaves over that cost is paid back for every slot, and so are the prices
        of the further limits.
        """
        cargo, net = self._cargo, self._cargo.network
        live = np.flatnonzero(self.ceilings >= above - 2 * PROFIT_TOLERANCE)
        options, (prices, box) = self._options[live], guide.duals
        further = np.vstack([0 * prices[0], prices[1:]])
        price, box = (
            link_costs(net, guide.setup).leg_cost + prices[0],
            box * net.case.settings.balance_empties,
        )
        sailing = net.leg_cost[net.calls, options[:, net.call_service]]
        charge, room = np.maximum(price, sailing), net.room[:, net.calls, options[:, net.call_service]]
        by_flow = self._legs @ charge.T + self._waiting[:, self._timing[live]]
        by_flow += (self._flows.room_cost(further) + self._flows.extra_transfer_cost)[:, None]
        cost = np.full((len(live), cargo.batch_count), np.inf)
        cost[:, self._served] = np.minimum.reduceat(by_flow, self._first_flow).T
        cost += cargo.terminal_cost(box)
        if cargo.price_levels or cargo.tenders.count:
            ceiling = np.array([*map(cargo.earnings, cost)])
        else:
            ceiling = np.maximum(0, cargo.spot_rate - cost) @ cargo.spot
            ceiling += cargo.contract_revenue - np.minimum(cost, cargo.shortfall_loss) @ cargo.contract
        ceiling += ((charge - sailing) * room[0]).sum(axis=1) + np.einsum("lc,lnc->n", further, room)
        ceiling -= net.fixed_cost(options)
        if len(releases := net.releases):
            paid_back = further + np.eye(len(further), 1) * (charge - sailing)[:, None]
            ceiling += (
                releases.earnings(paid_back) * net.option_sails[net.services, options][:, releases.service]
            ).sum(axis=1)
        if net.case.settings.balance_empties:
            empties = EmptyPricer(cargo, net.along_rides(price + net.empty_use @ further))
            ceiling += empties.most_gained(box, net.room[0].max(axis=1))
        self.ceilings[live] = np.minimum(self.ceilings[live], ceiling)

    def rivals(self, profit: float) -> Iterator[Setup]:
        """The set-ups that may earn as much."""
        return map(self._setup, np.flatnonzero(self.ceilings >= profit - PROFIT_TOLERANCE).tolist())

    def _setup(self, number: int) -> Setup:
        return Setup(tuple(self._days[number].tolist()), tuple(self._options[number].tolist()))
