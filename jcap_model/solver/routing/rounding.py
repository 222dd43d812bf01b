"""From fractions of a TEU to whole ones, by a small integer program around the fractional routing."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from jcap_model.solver.highs import Status, has_solution, new_highs, pass_model, run_mip_within, run_within
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import (
    Columns,
    base_revenue,
    shortfall_gain,
)
from jcap_model.solver.routing.flows import Routing
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.rate_rounding import Program, levels_in_doubt, with_one_rate_each
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU, Routed
from jcap_model.solver.routing.rows import Rows
from jcap_model.solver.routing.shortest_paths import as_paths, least_by

# Batches that rounding may reroute at first, beside those that are split.
FLEXIBLE_BATCHES = 400
LONGEST_ROUNDING_DIVE = 150
# What rounding may lose, as a share of the profit.
ROUNDING_LOSS = 2e-6
# Allowed even after the time limit or Ctrl-C, as the best routing would otherwise be lost.
ROUNDING_SECONDS = 2.0
POLISHING_SHARE = 0.4


def in_whole_teu(
    routed: Routed, clock: Clock, loss_accepted: float = ROUNDING_LOSS
) -> tuple[Routing, float] | None:
    """A routing and its profit, or None if none was found in time."""
    if routed.columns.cargo.price_levels:
        routed = _at_one_rate_each(routed, clock.share(0.6), loss_accepted)
    columns, cargo = routed.columns, routed.columns.cargo
    teu, shortfall, released = routed.teu.round(), routed.shortfall.round(), routed.released.round()
    fractional = np.abs(routed.teu - teu) > NEGLIGIBLE_TEU
    if fractional.any() or (np.abs(routed.released - released) > NEGLIGIBLE_TEU).any():
        tries = (_flexible_batches(routed, fractional), np.ones(cargo.batch_count, bool))
        solutions = (_reroute(routed, flexible, clock, loss_accepted) for flexible in tries)
        whole = next((solution for solution in solutions if solution is not None), None)
        if whole is None:
            return None
        teu, shortfall, released = whole
    used, teu = columns[teu > 0], teu[teu > 0]
    links = link_costs(cargo.network, routed.setup)
    profit = (
        teu @ used.gains(links) + shortfall @ shortfall_gain(cargo) + base_revenue(cargo) - links.weekly_cost
    )
    profit += released @ cargo.network.releases.gain
    flows = list(zip(used.batch.tolist(), as_paths(used.rides), teu.astype(int).tolist(), strict=True))
    return Routing(routed.setup, flows, tuple(released.astype(int).tolist())), float(profit)


def _at_one_rate_each(routed: Routed, clock: Clock, loss_accepted: float) -> Routed:
    """Still in fractions. Any flows fit some rates, so if time runs out they only earn less."""
    columns, cargo, price_levels = routed.columns, routed.columns.cargo, routed.columns.cargo.price_levels
    usable = columns.is_laden & (columns.most_teu(link_costs(cargo.network, routed.setup)) > 0)
    detour = least_by(columns.batch[usable], routed.regret[usable], cargo.batch_count)
    cost = cargo.spot_rate - routed.surplus + detour

    def priced(teu: np.ndarray) -> tuple[np.ndarray, Routed]:
        carried = columns.by_batch(teu)
        levels = cargo.levels_for(carried)
        own = Columns(cargo.at_levels(levels), columns.batch, columns.rides)
        shortfall, surplus = cargo.contract - own.cargo.contract_in(carried), own.cargo.spot_rate - cost
        return levels, replace(routed, columns=own, teu=teu, shortfall=shortfall, surplus=surplus)

    in_use, as_it_is = priced(routed.teu)
    levels = levels_in_doubt(cargo, cost)
    flexible = _flexible_batches(as_it_is, np.abs(routed.teu - routed.teu.round()) > NEGLIGIBLE_TEU)
    is_open = price_levels.highest(levels) | np.isin(price_levels.lanes, cargo.lane[flexible])
    levels[in_use[is_open]] = levels[price_levels.best(price_levels.earnings(cost))[is_open]] = True
    program, free, values = _program(routed, flexible | np.isin(cargo.lane, price_levels.lanes[is_open]))
    found = with_one_rate_each(cargo, program, levels, clock, max(1e-4, loss_accepted * abs(routed.value)))
    if found is None:
        return as_it_is
    values[free] = found
    teu, _, released = _parts(routed, values)
    return replace(priced(teu)[1], released=released)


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


def _reroute(
    routed: Routed, flexible: np.ndarray, clock: Clock, loss_accepted: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray] | None:
    if clock.over:
        return None
    (gains, matrix, bounds, (lower, upper)), free, values = _program(routed, flexible)
    active = np.diff(matrix.indptr) > 0
    program = gains, matrix[active], bounds, (lower[active], upper[active])
    whole = _whole_solution(program, clock, max(1e-4, loss_accepted * abs(routed.value)))
    if whole is None:
        return None
    values[free] = whole
    return _parts(routed, values)


def _parts(routed: Routed, values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The TEU, the shortfalls by batch and the releases, from the values of `_program`'s columns."""
    shortfall, is_short = np.zeros(len(routed.shortfall)), routed.columns.cargo.may_fall_short
    teu, shortfall[is_short], released = np.split(values, np.cumsum([len(routed.teu), is_short.sum()]))
    return teu, shortfall, released


def _program(routed: Routed, flexible: np.ndarray) -> tuple[Program, np.ndarray, np.ndarray]:
    """The problem of these batches, the empties and deals; a mask of its columns; and the others' values."""
    columns, cargo = routed.columns, routed.columns.cargo
    links = link_costs(cargo.network, routed.setup)
    rows, releases, short = Rows(cargo), cargo.network.releases, np.flatnonzero(cargo.may_fall_short)
    matrix = sparse.vstack(
        [rows.of_paths(columns), rows.filling(rows.batches[short]), rows.of_releases()], format="csr"
    )
    gains = np.concatenate([columns.gains(links), shortfall_gain(cargo)[short], releases.gain])
    most = np.concatenate([columns.most_teu(links), cargo.contract[short], releases.most])
    free = np.concatenate([columns.of_batch(flexible, True), flexible[short], releases.most > 0])
    values = np.where(free, 0, np.concatenate([routed.teu, routed.shortfall[short], routed.released]).round())
    lower, upper = (bound - values @ matrix for bound in rows.bounds(links))
    program = gains[free], matrix[free].T.tocsr(), (np.zeros(free.sum()), most[free]), (lower, upper)
    return program, free, values


def _whole_solution(program: Program, clock: Clock, loss_accepted: float) -> np.ndarray | None:
    """A dive takes moments and usually does; the MIP solver takes about a second."""
    highs, gains = new_highs(presolve="off"), program[0]
    pass_model(highs, *program)
    if run_within(highs, clock) != Status.kOptimal:
        return None
    fractional_value = highs.getInfo().objective_function_value
    lower, upper = program[2]
    dived = _dive(highs, lower.copy(), upper.copy(), clock)
    if dived is not None and gains @ dived >= fractional_value - loss_accepted:
        return dived
    highs = new_highs(mip_rel_gap=0.0, mip_abs_gap=loss_accepted, mip_allow_restart=False)
    pass_model(highs, *program, whole=True)
    if dived is not None:
        highs.setSolution(len(dived), np.arange(len(dived)), dived)
    run_mip_within(highs, clock if dived is None else clock.share(POLISHING_SHARE))
    return np.round(highs.getSolution().col_value) if has_solution(highs) else dived


def _dive(highs: Any, lower: np.ndarray, upper: np.ndarray, clock: Clock) -> np.ndarray | None:
    """Push one fractional flow after another to the whole number that costs less."""
    values = np.array(highs.getSolution().col_value)
    for _ in range(LONGEST_ROUNDING_DIVE):
        fractional = np.flatnonzero(np.abs(values - values.round()) > NEGLIGIBLE_TEU)
        if not len(fractional):
            return values.round()
        column = fractional[values[fractional].argmin()]
        outcomes = []
        for bounds in (lower[column], np.floor(values[column])), (np.ceil(values[column]), upper[column]):
            highs.changeColBounds(column, *bounds)
            if run_within(highs, clock) == Status.kOptimal:
                outcomes.append(
                    (highs.getInfo().objective_function_value, bounds, highs.getSolution().col_value)
                )
        if not outcomes:
            return None
        _, (lower[column], upper[column]), solution = max(outcomes)
        highs.changeColBounds(column, lower[column], upper[column])
        values = np.array(solution)
    return None
