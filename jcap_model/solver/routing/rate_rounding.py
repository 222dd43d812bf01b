"""From a routing in which lanes mix their spot rates, to flows that need only one rate a lane."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from jcap_model.network.cargo import Cargo
from jcap_model.solver.highs import Status, has_solution, new_highs, pass_model, run_mip_within, run_within
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.rows import Rows

# Spot rates that rounding may turn to, beside those that the lanes mix.
FLEXIBLE_LEVELS = 400
# Lanes get their rates singly, and one more at a time for each so many that still mix.
MIXING_FOR_ONE_MORE = 4
# With more in doubt, a MILP over their rates would not better the dive in its time.
MOST_LANES_TO_POLISH = 60
Program = tuple[Any, Any, Any, Any]
"""Gains, matrix, column bounds and row bounds, as `pass_model` takes them."""
WHOLE = 1 - 1e-6
CHANGE_COST = 1e-3
"""Too little to count as money, but enough to keep a typed rate where another earns the same."""


def levels_in_doubt(cargo: Cargo, cost: np.ndarray) -> np.ndarray:
    """A mask of those that earn as much as their lane's best at these costs by batch, and the nearest."""
    price_levels = cargo.price_levels
    earnings = price_levels.earnings(cost)
    regret = np.where(earnings > 0, price_levels.highest(earnings)[price_levels.owner] - earnings, np.inf)
    regret[price_levels.best(earnings)] = np.nan
    doubted = regret < 1e-3
    doubted[np.argsort(regret, kind="stable")[:FLEXIBLE_LEVELS]] = True
    return doubted


def with_one_rate_each(
    cargo: Cargo, program: Program, levels: np.ndarray, clock: Clock, loss_accepted: float
) -> np.ndarray | None:
    """Fractional values for the columns of `program`, which has the routing problem's rows.

    Each lane that has any of the masked `levels` takes one of them. None if there was no time to start.
    """
    count, owner = len(program[0]), np.unique(cargo.price_levels.owner[levels], return_inverse=True)[1]
    program = _with_levels(cargo, program, levels)
    asks = count + np.arange(len(owner))
    highs = new_highs()
    pass_model(highs, *program)
    if run_within(highs, clock) != Status.kOptimal:
        return None
    mixed = highs.getInfo().objective_function_value
    values = _dive(highs, asks, owner, clock)
    if owner.max() < MOST_LANES_TO_POLISH and program[0] @ values < mixed - loss_accepted:
        highs = new_highs(mip_rel_gap=0.0, mip_abs_gap=loss_accepted, mip_allow_restart=False)
        pass_model(highs, *program, whole=np.isin(np.arange(len(values)), asks))
        highs.setSolution(len(asks), asks, values[asks].round())
        run_mip_within(highs, clock.share(0.5))
        values = np.array(highs.getSolution().col_value) if has_solution(highs) else values
    return values[:count]


def _with_levels(cargo: Cargo, program: Program, levels: np.ndarray) -> Program:
    """Add a column for each level and one for each of its cells: Σ levels = 1, and cell ≤ volume × level."""
    price_levels, (gains, matrix, (_, room), (lower, upper)) = cargo.price_levels, program
    cells, owner = (
        np.flatnonzero(levels[price_levels.cell_level]),
        np.unique(price_levels.owner[levels], return_inverse=True)[1],
    )
    batch, teu, each = price_levels.cell_batch[cells], price_levels.cell_teu[cells], np.arange(len(cells))
    level, lanes = np.cumsum(levels)[price_levels.cell_level[cells]] - 1, np.ones(owner.max() + 1)
    rows = Rows(cargo).batches[batch]
    in_batch = sparse.csr_array((-np.ones(len(cells)), (rows, each)), (len(lower), len(cells)))
    in_lane = sparse.csr_array((np.ones(len(owner)), (owner, np.arange(len(owner)))))
    limits = sparse.csr_array((-teu, (each, level)), (len(cells), len(owner)))
    blocks = [[matrix, None, in_batch], [None, in_lane, None], [None, limits, sparse.eye_array(len(cells))]]
    matrix = sparse.block_array(blocks, format="csr")
    changes = -CHANGE_COST * ~np.isin(np.flatnonzero(levels), price_levels.firsts)
    gains = np.concatenate([gains, changes, price_levels.cell_rate[cells] - cargo.spot_rate[batch]])
    lower, upper = (
        np.concatenate([lower, lanes, np.full(len(teu), -np.inf)]),
        np.concatenate([upper, lanes, 0 * teu]),
    )
    active, room = np.diff(matrix.indptr) > 0, np.concatenate([room, np.ones(len(owner)), teu])
    return gains, matrix[active], (0 * room, room), (lower[active], upper[active])


def _dive(highs: Any, asks: np.ndarray, owner: np.ndarray, clock: Clock) -> np.ndarray:
    """Fix the surest of the lanes that mix, solve again, and so on. Returns the last solution."""
    while True:
        values = np.array(highs.getSolution().col_value)
        by_share = np.argsort(-values[asks], kind="stable")
        leading = asks[by_share[np.sort(np.unique(owner[by_share], return_index=True)[1])]]
        mixing = leading[values[leading] < WHOLE]
        fixed = mixing[: 1 + len(mixing) // MIXING_FOR_ONE_MORE]
        highs.changeColsBounds(len(fixed), np.sort(fixed), np.ones(len(fixed)), np.ones(len(fixed)))
        if not len(fixed) or run_within(highs, clock) != Status.kOptimal:
            return values
