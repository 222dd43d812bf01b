"""From fractions of a TEU to whole ones, by a small integer program around the fractional routing."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import (
    Columns,
    base_revenue,
    shortfall_gain,
)
from jcap_model.solver.routing.flows import Routing
from jcap_model.solver.routing.link_costs import LinkCosts, link_costs
from jcap_model.solver.routing.rate_rounding import Program, levels_in_doubt, with_one_rate_each
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, Routed
from jcap_model.solver.routing.rows import Rows
from jcap_model.solver.routing.shortest_paths import as_paths, least_by
from jcap_model.solver.routing.side_columns import SideColumns, SideValues
from jcap_model.solver.routing.tender_rounding import with_tenders_decided
from jcap_model.solver.routing.whole_solution import Packing, is_fractional, whole_solution

# Batches that rounding may reroute at first, beside those that are split.
FLEXIBLE_BATCHES = 400
# What rounding may lose, as a share of the profit.
ROUNDING_LOSS = 2e-6
# Allowed even after the time limit or Ctrl-C, as the best routing would otherwise be lost.
ROUNDING_SECONDS = 2.0


def in_whole_teu(
    routed: Routed, clock: Clock, loss_accepted: float = ROUNDING_LOSS
) -> tuple[Routing, float] | None:
    """A routing and its profit, or None if none was found in time."""
    declined: tuple[bool, ...] = ()
    if routed.columns.cargo.tenders.count:
        if (decided := with_tenders_decided(routed, clock.share(0.7))) is None:
            return None
        routed, declined = decided
    if routed.columns.cargo.price_levels:
        routed = _at_one_rate_each(routed, clock.share(0.6), loss_accepted)
    fractional = is_fractional(routed.teu)
    if fractional.any() or is_fractional(routed.side.released).any():
        tries = (_flexible_batches(routed, fractional), np.ones(routed.columns.cargo.batch_count, bool))
        solutions = (_reroute(routed, flexible, clock, loss_accepted) for flexible in tries)
        if (whole := next(filter(None, solutions), None)) is None:
            return None
        routed = whole
    teu, released = routed.teu.round(), routed.side.released.round()
    used, teu = routed.columns[teu > 0], teu[teu > 0]
    flows = list(zip(used.batch.tolist(), as_paths(used.rides), teu.astype(int).tolist(), strict=True))
    routing = Routing(routed.setup, flows, tuple(released.astype(int).tolist()), declined)
    return routing, profit_of_flows(used, teu, released, link_costs(used.cargo.network, routed.setup))


def profit_of_flows(flows: Columns, teu: np.ndarray, released: np.ndarray, links: LinkCosts) -> float:
    """Their cargo must have no rate or tender left to choose."""
    cargo = flows.cargo
    shortfall = cargo.contract - cargo.contract_in(flows.by_batch(teu))
    boxes = teu @ flows.gains(links) + shortfall @ shortfall_gain(cargo) - flows.lease_cost(teu)
    return float(boxes + base_revenue(cargo) + released @ cargo.network.releases.gain - links.weekly_cost)


def _at_one_rate_each(routed: Routed, clock: Clock, loss_accepted: float) -> Routed:
    """Still in fractions. Any flows fit some rates, so if time runs out they only earn less."""
    columns, cargo, price_levels = routed.columns, routed.columns.cargo, routed.columns.cargo.price_levels
    usable = columns.is_laden & (columns.most_teu(link_costs(cargo.network, routed.setup)) > 0)
    detour = least_by(columns.batch[usable], routed.regret[usable], cargo.batch_count)
    cost = cargo.spot_rate - routed.surplus + detour

    def priced(routed: Routed) -> tuple[np.ndarray, Routed]:
        carried = columns.by_batch(routed.teu)
        levels = cargo.levels_for(carried)
        own = Columns(cargo.at_levels(levels), columns.batch, columns.rides)
        side = routed.side._replace(shortfall=cargo.contract - own.cargo.contract_in(carried))
        return levels, replace(routed, columns=own, side=side, surplus=own.cargo.spot_rate - cost)

    in_use, as_it_is = priced(routed)
    levels = levels_in_doubt(cargo, cost)
    flexible = _flexible_batches(as_it_is, is_fractional(routed.teu))
    is_open = price_levels.highest(levels) | np.isin(price_levels.lanes, cargo.lane[flexible])
    levels[in_use[is_open]] = levels[price_levels.best(price_levels.earnings(cost))[is_open]] = True
    part = _Part(routed, flexible | np.isin(cargo.lane, price_levels.lanes[is_open]))
    found = with_one_rate_each(
        cargo, part.program, levels, clock, max(1e-4, loss_accepted * abs(routed.value))
    )
    return as_it_is if found is None else priced(part.routed(found))[1]


def _flexible_batches(routed: Routed, fractional: np.ndarray) -> np.ndarray:
    """The batches that are split into fractions, and those that would lose least by a change."""
    columns, cargo = routed.columns, routed.columns.cargo
    laden = columns.is_laden
    reluctance = np.where(cargo.spot > 0, np.abs(routed.surplus), np.inf)
    unused = laden & (routed.teu < NEGLIGIBLE_TEU)
    np.minimum.at(reluctance, columns.batch[unused], np.abs(routed.regret[unused]))
    flexible = np.bincount(columns.batch[laden & ~unused], minlength=cargo.batch_count) > 1
    flexible[columns.batch[laden & fractional]] = True
    flexible[np.argsort(reluctance, kind="stable")[:FLEXIBLE_BATCHES]] = True
    return flexible


def _reroute(routed: Routed, flexible: np.ndarray, clock: Clock, loss_accepted: float) -> Routed | None:
    if clock.over:
        return None
    part = _Part(routed, flexible)
    gains, matrix, bounds, (lower, upper) = part.program
    active = np.diff(matrix.indptr) > 0
    program = gains, matrix[active], bounds, (lower[active], upper[active])
    loss, packing = max(1e-4, loss_accepted * abs(routed.value)), None
    if len(routed.duals.room) > 1:
        packing = part.packing()
        # Even the best whole routing loses much more, so only a final one is worth the MIP solver.
        loss = math.inf if loss_accepted > ROUNDING_LOSS else loss
    whole = whole_solution(program, clock, loss, packing)
    return None if whole is None else part.routed(whole)


class _Part:
    """The routing problem of the `flexible` batches, the empties, the deals and the leases."""

    def __init__(self, routed: Routed, flexible: np.ndarray) -> None:
        self._routed, columns, cargo = routed, routed.columns, routed.columns.cargo
        links, rows = link_costs(cargo.network, routed.setup), Rows(cargo)
        side = self._side = SideColumns(cargo, rows, cargo.may_fall_short)
        matrix = sparse.vstack([rows.of_paths(columns), side.entries], format="csr")
        gains, most = (
            np.append(columns.gains(links), side.gains),
            np.append(columns.most_teu(links), side.most),
        )
        is_free = SideValues(flexible, *(np.ones(each.shape, bool) for each in routed.side[1:]))
        free = self._free = np.append(columns.of_batch(flexible, True), side.flat(is_free))
        self._fixed = np.where(free, 0, np.append(routed.teu, side.flat(routed.side)).round())
        lower, upper = (bound - self._fixed @ matrix for bound in rows.bounds(links))
        self.program: Program = (
            gains[free],
            matrix[free].T.tocsr(),
            (0 * most[free], most[free]),
            (lower, upper),
        )

    def packing(self) -> Packing:
        """Empties stay free to balance the ports. Shortfalls and leases follow from the flows."""
        columns, side = self._routed.columns, self._routed.side
        is_release = self._side.flat(SideValues(*(np.full(own.shape, own is side.released) for own in side)))
        is_capped = np.append(columns.is_laden, is_release)
        return Packing(
            is_capped[self._free], np.append(np.zeros(len(columns), bool), ~is_release)[self._free]
        )

    def routed(self, solution: np.ndarray) -> Routed:
        values, count = self._fixed.copy(), len(self._routed.teu)
        values[self._free] = solution
        return replace(self._routed, teu=values[:count], side=self._side.values(values[count:]))
