"""Change several services' options at once, within the fleet and the groups of alternatives.

A table has what each option would gain in routing if it were the only change. A small integer program picks
the changes with most gain in all, within the quotas. Entries start as guesses. Each is estimated once the
program wants it, and routed on its own only after a proposal that had it has failed.
"""

from collections.abc import Collection, Iterator
from enum import IntEnum

import numpy as np

from jcap_model.case.records import alternatives
from jcap_model.network.graph import Setup
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.quotas import options_within_quotas
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, Routed, Router
from jcap_model.solver.search.option_gains import OptionGains, with_option

# The least and most that a reallocation may be limited to, in services whose change moves cargo.
REALLOCATED_AT_ONCE = (3, 12)
# The share guessed to be lost of the margin that no longer fits: at first, and when in doubt.
SPILL_LOSSES = (0.3, 0.1)
# How closely a single change is routed, as a share of the service's weekly cost.
REALLOCATION_SLACK = 0.01


class _Known(IntEnum):
    GUESSED = 0
    ESTIMATED = 1
    ROUTED_EARLIER = 2
    ROUTED = 3


class Reallocator:
    def __init__(self, router: Router) -> None:
        self._router, self.network = router, router.network
        net = self.network
        # [S, W, W]: options that differ only in their weekly cost and their use of quotas.
        kind = net.option_class + net.speed_matters * net.option_timetable * len(net.option_class.T)
        self._alike = (kind[:, :, None] == kind[:, None, :]) & net.option_allowed[:, None, :]
        self._gain, self._known = np.zeros(net.capacity.shape), np.zeros(net.capacity.shape, int)
        self._at_once = REALLOCATED_AT_ONCE[1]
        self._guessed_from_estimate, self._options = (
            np.zeros(net.capacity.shape, bool),
            (0,) * net.service_count,
        )

    def proposals(
        self, routed: Routed, least_gain: float, clock: Clock, thorough: bool, held: Collection[int] = ()
    ) -> Iterator[Setup]:
        """Set-ups that are expected to gain. Asking for the next says that the last did not.

        The `held` services keep their room. If `thorough`, it ends by doubting every guess and old entry.
        """
        self._start_from(routed)
        yield from self._by_table(routed, least_gain, clock, held)
        if not held:
            yield from self._swaps(routed)
        if thorough:
            doubted = self._known < _Known.ROUTED
            self._spill *= SPILL_LOSSES[1] / SPILL_LOSSES[0]
            self._gain[doubted], self._known[doubted] = (self._ceiling - self._spill)[doubted], _Known.GUESSED
            yield from self._by_table(routed, least_gain, clock, held)

    def _by_table(
        self, routed: Routed, least_gain: float, clock: Clock, held: Collection[int]
    ) -> Iterator[Setup]:
        net, options = self.network, routed.setup.options
        moves_cargo = ~self._alike[net.services, options] & net.option_allowed
        holding = moves_cargo & np.isin(net.services, list(held))[:, None], 0
        while not clock.over:
            merit = self._gain - net.weekly_cost
            rules = [(moves_cargo, self._at_once), holding, *self._tried]
            if (best := options_within_quotas(net, merit, rules, is_money=True)) is None:
                return
            gain = (self._gain[net.services, best] - self._gain[net.services, options]).sum()
            if gain + net.fixed_cost(options) - net.fixed_cost(best) <= least_gain:
                return
            changes = [
                (service, option) for service, option in enumerate(best) if moves_cargo[service, option]
            ]
            if guessed := [change for change in changes if self._known[change] == _Known.GUESSED]:
                for change in guessed:
                    self._estimate(*change, routed)
                continue
            yield net.setup(routed.setup.days, best)
            chosen = np.zeros(merit.shape, bool)
            for service, option in changes:
                chosen[service] = self._alike[service, option]
            self._tried.append((chosen, len(changes) - 1))
            doubtful = [change for change in changes if self._known[change] < _Known.ROUTED]
            for change in doubtful:
                self._route(*change, routed, clock)
            if not doubtful:
                # Each would gain as the table says, so they clash.
                self._at_once = max(REALLOCATED_AT_ONCE[0], len(changes) // 2)

    def _swaps(self, routed: Routed) -> Iterator[Setup]:
        """The table cannot see that an alternative takes over the cargo of the service that it replaces."""
        net, services = self.network, self.network.case.services
        room = net.capacity[net.services, routed.setup.options]
        for members in alternatives(net.case):
            numbers = [services.index(service) for service in members] if members[1:] else []
            for old, new in ((a, b) for a in numbers for b in numbers if room[a] and not room[b]):
                for capacity in np.unique(net.capacity[new][net.capacity[new] > 0]).tolist():
                    merit = self._gain - net.weekly_cost
                    merit[[old, new]] = -net.weekly_cost[[old, new]]
                    others = ~np.isin(net.services, [old, new])[:, None]
                    wrong = others & ~self._alike[net.services, routed.setup.options]
                    wrong[old], wrong[new] = net.capacity[old] > 0, net.capacity[new] != capacity
                    if options := options_within_quotas(net, merit, [(wrong, 0)], is_money=True):
                        yield net.setup(routed.setup.days, options)

    def _start_from(self, routed: Routed) -> None:
        """What was routed before still says more than a guess, once counted from the new options."""
        net, options, rate = self.network, routed.setup.options, self._router.cargo.mean_rate
        links, firsts = link_costs(net, routed.setup), net.first_call[:-1]
        # A slot is worth at most its price in all, less the option's own sailing cost.
        slot, further = routed.duals.room[0], routed.duals.room[1:, :, None]
        price = np.where(links.slots > 0, links.leg_cost + slot, rate)
        by_leg = np.maximum(0, price[:, None] - net.leg_cost) * net.room[0] + (further * net.room[1:]).sum(
            axis=0
        )
        worth = np.add.reduceat(by_leg, firsts)
        deals = np.bincount(net.releases.service, net.releases.most * net.releases.gain, net.service_count)
        worth += (deals * ~links.sails)[:, None] * net.option_sails
        self._ceiling = worth - worth[net.services, options, None]
        if net.speed_matters:
            other_times = (net.option_timetable != net.timetables(options)[:, None]) & net.option_sails
            self._ceiling += other_times * np.maximum.reduceat(routed.load, firsts)[:, None] * rate
        self._spill = SPILL_LOSSES[0] * _margin_spilled(routed)
        is_routed = self._known >= _Known.ROUTED_EARLIER
        is_routed &= is_routed[net.services, options, None]
        earlier, guess = self._gain - self._gain[net.services, options, None], self._ceiling - self._spill
        # An estimate for the same ship is the better guess, and saves most of the estimates.
        is_estimated = (self._known == _Known.ESTIMATED) | self._guessed_from_estimate
        self._guessed_from_estimate = is_estimated & (np.array(options) == self._options)[:, None]
        guess = np.where(self._guessed_from_estimate, np.minimum(guess, earlier), guess)
        self._gain, self._options = np.where(is_routed, np.minimum(earlier, self._ceiling), guess), options
        self._known = np.where(is_routed, _Known.ROUTED_EARLIER, _Known.GUESSED)
        self._known[self._alike[net.services, options]] = _Known.ROUTED
        self._estimator = OptionGains(self._router.pricer, routed)
        self._tried: list[tuple[np.ndarray, float]] = []
        self._at_once = min(REALLOCATED_AT_ONCE[1], self._at_once + 2)

    def _estimate(self, service: int, option: int, routed: Routed) -> None:
        changed = with_option(self.network, routed.setup, service, option)
        gain = self._estimator.estimate(changed) - self._spill[service, option] / 2
        self._note(service, option, routed, gain, _Known.ESTIMATED)

    def _route(self, service: int, option: int, routed: Routed, clock: Clock) -> None:
        setup = with_option(self.network, routed.setup, service, option)
        slack = REALLOCATION_SLACK * abs(self.network.weekly_cost[service]).max()
        if other := self._router.route(setup, clock, slack=slack):
            self._note(service, option, routed, other.value - routed.value, _Known.ROUTED)

    def _note(self, service: int, option: int, routed: Routed, profit_gain: float, known: _Known) -> None:
        net, alike = self.network, self._alike[service, option]
        changed = with_option(net, routed.setup, service, option).options
        gain = profit_gain + float(net.fixed_cost(changed) - net.fixed_cost(routed.setup.options))
        self._gain[service, alike] = (
            gain if known == _Known.ROUTED else min(gain, self._gain[service, option])
        )
        self._known[service, alike] = known


def _margin_spilled(routed: Routed) -> np.ndarray:
    """[S, W]: Σ flows' margins × (the share of their fullest leg that would no longer fit)².

    It is squared because the first boxes to go are those that earn least, or have another path.
    """
    cargo, used = routed.columns.cargo, routed.teu > NEGLIGIBLE_TEU
    net, flows = cargo.network, routed.columns[used]
    margin = np.clip(routed.surplus + cargo.worth - cargo.spot_rate, 0, 10 * cargo.mean_rate)
    at_stake, loads = flows.of_batch(margin) * routed.teu[used], ((flows.legs() > 0) * routed.load).tocsc()
    spilled = np.zeros(net.capacity.shape)
    for service, legs in enumerate(np.split(net.calls, net.first_call[1:-1])):
        fullest = loads[:, legs].toarray().max(axis=1, initial=0)
        share = 1 - net.capacity[service] / fullest[fullest > 0, None]
        spilled[service] = at_stake[fullest > 0] @ np.maximum(0, share) ** 2
    return spilled
