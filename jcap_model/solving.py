"""Solve a case."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from jcap_model.cargo import Cargo, plan_from
from jcap_model.case import Case
from jcap_model.errors import Finding, InfeasibleError, NoPlanError
from jcap_model.network import Network
from jcap_model.plan import Plan
from jcap_model.run import Progress, Run

DEFAULT_TIME_LIMIT = 60.0


def solve(
    case: Case,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    gap: float | None = None,
    start: Plan | None = None,
    solver: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Plan:
    from jcap_model.engine import Engine

    run = Run(time_limit, gap or 0.0)
    cargo = Cargo(Network(case))
    engine = Engine(cargo, run)
    if gap is None and engine.paths is None:
        run.gap = 1e-4
    run.perform(engine.tasks, progress)
    if run.best is None:
        if run.bound == float("-inf"):
            raise InfeasibleError(
                [Finding(place="Case", cause="No plan meets every rule.", cure="Relax a limit.")]
            )
        raise NoPlanError(
            [Finding(place="Time limit", cause="No plan was found in time.", cure="Raise the limit.")]
        )
    plan = plan_from(cargo, run.best)
    status = "optimal" if run.bound <= run.good_enough else "feasible"
    bound = max(run.bound, plan.profit) if run.bound < float("inf") else None
    return replace(plan, status=status, bound=bound, seconds=run.elapsed)
