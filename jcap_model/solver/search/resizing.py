"""The best options for flows that stay on their paths."""

from __future__ import annotations

import numpy as np

from jcap_model.solver.routing.quotas import options_within_quotas
from jcap_model.solver.routing.router import Routed


def cheapest_options(routed: Routed, spill_price: float) -> tuple[int, ...]:
    """Each TEU by which a service's fullest leg overflows is guessed to cost `spill_price` freight rates."""
    cargo = routed.columns.cargo
    net, firsts = cargo.network, cargo.network.first_call[:-1]
    sailing = np.add.reduceat(routed.load[:, None] * net.leg_cost, firsts)
    spill = np.maximum(0, np.maximum.reduceat(routed.load, firsts)[:, None] - net.capacity)
    cost = net.weekly_cost + sailing + spill * spill_price * cargo.mean_rate
    return options_within_quotas(net, -cost) or routed.setup.options
