"""The few ways in which JCAP talks to HiGHS directly."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from jcap_model.solver.progress import Clock

Status = highspy.HighsModelStatus

# For a model that is tiny, or has a good start, so that HiGHS's time goes into the proof.
NO_HEURISTICS = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_find_analytic_centre": False,
}
# Restarts, strong branching and more cuts pay only where weights make whole TEU hard to prove.
LEAN_MIP = NO_HEURISTICS | {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
}


def new_highs(**options: object) -> Any:
    highs = highspy.Highs()
    set_options(highs, output_flag=False, **options)
    return highs


def set_options(highs: Any, **options: object) -> None:
    for name, value in options.items():
        # HiGHS only returns a status for a misspelt option.
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS rejects the option {name}={value!r}")


def pass_model(
    highs: Any,
    gains: np.ndarray,
    matrix: sparse.sparray,
    column_bounds: tuple[np.ndarray, np.ndarray],
    row_bounds: tuple[np.ndarray, np.ndarray],
    whole: np.ndarray | bool = False,
    offset: float = 0.0,
) -> None:
    """Set up: maximise `gains @ x + offset`."""
    columns = sparse.csc_array(matrix)
    highs.passModel(
        columns.shape[1],
        columns.shape[0],
        columns.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMaximize),
        offset,
        gains,
        *column_bounds,
        *row_bounds,
        columns.indptr,
        columns.indices,
        columns.data,
        np.broadcast_to(whole, len(gains)).astype(np.int32),
    )


def run_within(highs: Any, clock: Clock) -> Any:
    """Solve an LP until done or out of time. Returns the model status."""
    # The limit counts all earlier runs of the same instance.
    set_options(highs, time_limit=min(1e9, clock.remaining + highs.getRunTime()))
    highs.run()
    return highs.getModelStatus()


def run_mip_within(highs: Any, clock: Clock, on_bound: Callable[[float], object] | None = None) -> Any:
    """Likewise for a new MIP, which also ends if the clock is stopped."""

    def look_up(event: Any) -> None:
        if on_bound and math.isfinite(event.data_out.mip_dual_bound):
            on_bound(event.data_out.mip_dual_bound)
        event.interrupt(clock.over)

    set_options(highs, time_limit=min(1e9, clock.remaining))
    highs.cbMipInterrupt.subscribe(look_up)
    highs.run()
    highs.cbMipInterrupt.unsubscribe(look_up)
    return highs.getModelStatus()


def has_solution(highs: Any) -> bool:
    return highs.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
