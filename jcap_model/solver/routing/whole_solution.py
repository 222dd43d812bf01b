"""A whole solution of a small linear program, near its fractional optimum."""

from __future__ import annotations

from typing import Any

import numpy as np

from jcap_model.solver.highs import Status, has_solution, new_highs, pass_model, run_mip_within, run_within
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.rate_rounding import Program
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU

LONGEST_DIVE = 150
POLISHING_SHARE = 0.4
# What rounding down leaves unused is offered to the other columns again, so many times.
REFILLS = 2


def is_fractional(values: np.ndarray) -> np.ndarray:
    return np.abs(values - values.round()) > NEGLIGIBLE_TEU


def whole_solution(
    program: Program, clock: Clock, loss_accepted: float, packing: Packing | None = None
) -> np.ndarray | None:
    """A dive takes moments and usually does; the MIP solver takes about a second.

    With weights or plugs, a dive would slide from one fraction to the next, so `packing` is given instead.
    """
    highs, gains = new_highs(presolve="off"), program[0]
    pass_model(highs, *program)
    if run_within(highs, clock) != Status.kOptimal:
        return None
    fractional_value = highs.getInfo().objective_function_value
    lower, upper = (bound.copy() for bound in program[2])
    found = packing.solve(highs, upper, gains, clock) if packing else _dive(highs, lower, upper, clock)
    if found is not None and gains @ found >= fractional_value - loss_accepted:
        return found
    highs = new_highs(mip_rel_gap=0.0, mip_abs_gap=min(1e30, loss_accepted), mip_allow_restart=False)
    pass_model(highs, *program, whole=True)
    if found is not None:
        highs.setSolution(len(found), np.arange(len(found)), found)
    run_mip_within(highs, clock if found is None else clock.share(POLISHING_SHARE))
    return np.round(highs.getSolution().col_value) if has_solution(highs) else found


def _dive(highs: Any, lower: np.ndarray, upper: np.ndarray, clock: Clock) -> np.ndarray | None:
    """Push one fractional flow after another to the whole number that costs less."""
    values = np.array(highs.getSolution().col_value)
    for _ in range(LONGEST_DIVE):
        if not len(fractional := np.flatnonzero(is_fractional(values))):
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


class Packing:
    """Round flows down, a few at a time and the nearest first, while no other may grow past its ceiling.

    `is_capped` marks the columns that are held so, and `follows` those that are whole once the rest are.
    """

    def __init__(self, is_capped: np.ndarray, follows: np.ndarray) -> None:
        self._is_capped, self._follows = is_capped, follows

    def solve(self, highs: Any, most: np.ndarray, gains: np.ndarray, clock: Clock) -> np.ndarray | None:
        """HiGHS must hold the fractional optimum."""
        best, values, lower = None, np.array(highs.getSolution().col_value), 0 * most
        for _ in range(1 + REFILLS):
            found = self._round(highs, values, lower, most, clock)
            if found is None or (best is not None and gains @ found <= gains @ best):
                break
            best, lower = found, found * self._is_capped
            if (refilled := _solved_within(highs, lower, most, clock)) is None:
                break
            values = refilled
        return best

    def _round(
        self, highs: Any, values: np.ndarray, lower: np.ndarray, most: np.ndarray, clock: Clock
    ) -> np.ndarray | None:
        upper, is_floored = (
            np.where(self._is_capped, np.ceil(values - NEGLIGIBLE_TEU), most),
            0 * self._follows,
        )
        at_once, lower, may_loosen = len(values), lower.copy(), True
        while len(fractional := np.flatnonzero(is_fractional(values) & ~self._follows)):
            at_once = min(at_once, 1 + len(fractional) // 4)
            some = fractional[np.argsort(values[fractional] % 1, kind="stable")[:at_once]]
            trial = upper.copy()
            trial[some] = np.floor(values[some])
            if (solution := _solved_within(highs, lower, trial, clock)) is not None:
                upper, is_floored[some], at_once = trial, True, 2 * at_once
            elif clock.over:
                return None
            elif at_once > 1:
                at_once //= 2
                continue
            else:
                lower[some] = np.ceil(values[some])
                solution = _solved_within(highs, lower, upper, clock)
            if solution is None and may_loosen:
                # Contract cargo needs a path that the caps have shut.
                lower[some], upper, may_loosen = 0, np.where(is_floored, upper, most), False
                upper[some] = np.floor(values[some])
                solution = _solved_within(highs, lower, upper, clock)
            if solution is None:
                return None
            values = solution
        return values.round()


def _solved_within(highs: Any, lower: np.ndarray, upper: np.ndarray, clock: Clock) -> np.ndarray | None:
    highs.changeColsBounds(len(lower), np.arange(len(lower)), lower, upper)
    return np.array(highs.getSolution().col_value) if run_within(highs, clock) == Status.kOptimal else None
