"""Change nothing for nothing: of plans that earn the same, take the one most like today, then the last."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from jcap_model.case import WEEKDAYS
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import WEEK, Network, Setup
from jcap_model.plan.choices import differences, todays_choices
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import PROFIT_TOLERANCE, Clock
from jcap_model.solver.routing.flows import Routing
from jcap_model.solver.routing.link_costs import LinkCosts, link_costs
from jcap_model.solver.routing.rounding import in_whole_teu
from jcap_model.solver.routing.router import Routed, Router


class Changes:
    """What each weekday [S, 7] and option [S, W] counts as a change. One from today outweighs all others."""

    def __init__(self, network: Network, *earlier: Sequence[Choice]) -> None:
        """Each of the `earlier` plans' choices outweighs those after it."""
        services = network.loops
        self.days, self.options = np.zeros((len(services), 7)), np.zeros(network.capacity.shape)
        for choices in [*reversed(earlier), todays_choices(network.case)]:
            wishes = {choice.service: choice for choice in choices}
            weight = 1 + self.days.max(axis=1).sum() + self.options.max(axis=1).sum()
            for number, (service, options) in enumerate(zip(services, network.options, strict=True)):
                if wish := wishes.get(service.service):
                    self.options[number, : len(options)] += [
                        weight * differences(wish, option) for option in options
                    ]
                if wish and wish.departure_day:
                    self.days[number] += weight * (WEEKDAYS.index(wish.departure_day) != WEEK)
        # Counted from the least that the rules allow, so that 0 means that nothing could be better.
        for table, allowed in (
            (self.days, network.day_allowed.max(axis=1)),
            (self.options, network.option_allowed),
        ):
            table -= np.where(allowed, table, np.inf).min(axis=1, keepdims=True)
            table[~allowed] = 1 + table.max()
        self.matter = bool(
            self.days[network.day_allowed.max(axis=1)].any() or self.options[network.option_allowed].any()
        )

    def of(self, setup: Setup) -> float:
        services = np.arange(len(self.days))
        return float(self.days[services, setup.days].sum() + self.options[services, setup.options].sum())


class TieBreaker:
    """Takes `routing` to set-ups that change less and earn no less."""

    def __init__(self, cargo: Cargo, routing: Routing, profit: float) -> None:
        self.cargo, self.network = cargo, cargo.network
        self._routed: set[Setup] = set()
        self._router: Router | None = None
        self._base: Routed | None = None
        self._take(routing, profit)

    def _take(self, routing: Routing, profit: float) -> None:
        self.routing, self.profit, net = routing, profit, self.network
        flows, teu = routing.columns(self.cargo)
        # The room used on each leg, and the laden TEU at each boarding and transfer.
        laden, boarding = teu * flows.is_laden, 7 * flows.first_call + flows.of_batch(self.cargo.day)
        self._flows, self._used = flows, flows.used(teu)
        self._released = net.releases.used(routing.released)
        self._boarding = np.bincount(boarding, laden, 7 * net.call_count)
        by_transfer = flows.transfers.ravel() + 1, laden.repeat(flows.transfers.shape[1])
        self._transferring = np.bincount(*by_transfer, len(net.transfers) + 1)[1:]

    def undo_changes(self, changes: Changes, clock: Clock) -> None:
        """Ties in which no box changes its path are found at once, whatever the clock says."""
        while changes.of(self.routing.setup):
            setups = self._candidates(changes)
            if not (any(map(self._keeps_flows, setups)) or any(self.reroute(each, clock) for each in setups)):
                return

    def keep_typed_rates(self, clock: Clock) -> None:
        """Route the same set-up again, as rounding prefers typed spot rates, and the MILP does not."""
        cargo = self.cargo
        if (
            cargo.price_levels
            and (cargo.levels_for(self.routing.carried(cargo)) != cargo.price_levels.firsts).any()
        ):
            self.reroute(self.routing.setup, clock)

    def _candidates(self, changes: Changes) -> list[Setup]:
        net, now = self.network, changes.of(self.routing.setup)
        steps = {
            (tuple(days.tolist()), tuple(options.tolist())) for days, options in self._steps_back(changes)
        }
        setups = {
            net.setup(days, options) for days, options in steps if (net.spare_quota(options) >= 0).all()
        }
        return [
            setup for count, setup in sorted((changes.of(setup), setup) for setup in setups) if count < now
        ]

    def _steps_back(self, changes: Changes) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        net, (days, options) = self.network, map(np.array, self.routing.setup)
        wanted_days = np.where(changes.days[net.services, days] > 0, changes.days.argmin(axis=1), days)
        # Of the options that change least, the one nearest in cost.
        apart = np.abs(net.weekly_cost - net.weekly_cost[net.services, options, None])
        wanted_options = np.where(changes.options == 0, apart, np.inf).argmin(axis=1)
        wanted_options = np.where(changes.options[net.services, options] > 0, wanted_options, options)
        for which in (net.services >= 0, *np.eye(net.service_count, dtype=bool)):
            back = np.where(which, wanted_days, days), np.where(which, wanted_options, options)
            yield from (back, (back[0], options), (days, back[1]))
        # Services that exchange boxes keep their waits only by moving together.
        transfers = np.flatnonzero(self._transferring)
        linked = np.eye(len(days), dtype=bool)
        linked[net.arriving_service[transfers], net.leaving_service[transfers]] = True
        # SciPy's graph routines would take longer to import than a small network takes to solve.
        groups = np.unique(np.linalg.matrix_power(linked | linked.T, len(days)), axis=0)
        for shift in range(1, 7):
            for which in (True, (days + shift) % 7 == wanted_days, *groups):
                yield (days + shift * which) % 7, options
        # Two services may have swapped ships of a limited fleet.
        for pair in combinations(np.flatnonzero(wanted_options != options), 2) if net.quotas else ():
            yield days, np.where(np.isin(net.services, pair), wanted_options, options)

    def _cost(self, links: LinkCosts) -> float:
        waits = self._boarding @ links.board_cost.ravel() + self._transferring @ links.transfer_cost
        return float(links.weekly_cost + self._used[0] @ links.leg_cost + waits)

    def _keeps_flows(self, setup: Setup) -> bool:
        new = link_costs(self.network, setup)
        gain = self._cost(link_costs(self.network, self.routing.setup)) - self._cost(new)
        fits = (self._used + self._released <= new.room + 1e-9).all() and self._flows.most_teu(new).all()
        if gain < -PROFIT_TOLERANCE or not fits:
            return False
        self.routing, self.profit = replace(self.routing, setup=setup), self.profit + gain
        return True

    def reroute(self, setup: Setup, clock: Clock) -> bool:
        """Go to this set-up if its best routing earns no less."""
        if clock.over or setup in self._routed:
            return False
        self._routed.add(setup)
        if self._router is None:
            self._router = Router(self.cargo)
            self._router.learn(self._flows)
            self._base = self._router.route(self.routing.setup, clock)
        router, base, least = self._router, self._base, self.profit - PROFIT_TOLERANCE
        # At any prices the rough value is a ceiling, and at these it rules out most set-ups.
        if not base or router.pricer.rough_value(link_costs(self.network, setup), base.duals) < least:
            return False
        routed = router.route(setup, clock, beat=least)
        if routed is None or routed.stranded or routed.value < least:
            return False
        whole = in_whole_teu(routed, clock, 0.0)
        if whole is None or whole[1] < least:
            return False
        self._take(*whole)
        return True
