"""Estimates, without routing, of what another option or weekday would gain."""

import numpy as np

from jcap_model.network.graph import Network, Setup
from jcap_model.solver.routing.link_costs import LinkCosts, link_costs
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.quotas import options_within_quotas
from jcap_model.solver.routing.router import Routed

# Trial rises in the price of a leg that a smaller ship would overfill, in mean freight rates.
SQUEEZES = (0.12, 0.35, 0.02)
# Trial prices for the legs of a service that would start to sail, likewise.
OPENING_PRICES = (0.03, 0.12, 0.0)
# What a TEU that no longer fits is guessed to lose, likewise.
SPILL_PRICE = 0.5


def with_option(network: Network, setup: Setup, service: int, option: int) -> Setup:
    return network.setup(setup.days, [*setup.options[:service], option, *setup.options[service + 1 :]])


def resized(routed: Routed) -> Setup:
    """The cheapest options if the cargo stays on its paths, and what no longer fits is lost."""
    cargo = routed.columns.cargo
    net, firsts = cargo.network, cargo.network.first_call[:-1]
    spill = np.maximum.reduceat(np.maximum(0, routed.load[:, None] - net.room[0]), firsts)
    cost = net.weekly_cost + np.add.reduceat(routed.load[:, None] * net.leg_cost, firsts)
    cost += spill * SPILL_PRICE * cargo.mean_rate
    options = options_within_quotas(net, -cost, is_money=True)
    return net.setup(routed.setup.days, options or routed.setup.options)


class OptionGains:
    """About the most that a change of one service could gain."""

    def __init__(self, pricer: LadenPricer, routed: Routed) -> None:
        self._pricer, self._routed = pricer, routed
        self._links = link_costs(pricer.network, routed.setup)
        self._base = pricer.rough_value(self._links, routed.duals)

    def estimate(self, changed: Setup) -> float:
        new, duals = link_costs(self._pricer.network, changed), self._routed.duals
        values = (
            self._pricer.rough_value(new, duals._replace(room=room)) for room in self._trial_prices(new)
        )
        return min(values) - self._base

    def _trial_prices(self, new: LinkCosts) -> list[np.ndarray]:
        """Prices that might suit the legs whose room has changed. Each gives an upper estimate."""
        old, rate = self._links, self._pricer.cargo.mean_rate
        same_total = self._routed.duals.after_rise(new.leg_cost - old.leg_cost).room
        grown = new.room > old.room
        if (opened := (new.slots > 0) & (old.slots == 0)).any():
            slots_only = np.eye(len(grown), 1)
            return [np.where(opened, price * rate * slots_only, same_total) for price in OPENING_PRICES]
        used = self._routed.used + self._pricer.network.releases.used(self._routed.side.released)
        filled = used / np.where(new.room > 0, new.room, np.inf)
        overfull = np.clip(3 * (filled - 1 - 1e-9), 0, 1) * rate
        cuts = (1, 0.5, 0) if same_total[grown].any() else (0,)
        rises = SQUEEZES if overfull.any() else (0,)
        return [same_total * (1 - cut * grown) + rise * overfull for cut in cuts for rise in rises]
