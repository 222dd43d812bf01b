"""Solve a case."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.errors import Finding, InfeasibleError, JcapError, NoPlanError
from jcap_model.network.checks.voyages import check_voyages
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.plan.plan import check_plans
from jcap_model.solver.progress import PROFIT_TOLERANCE, Clock, Progress
from jcap_model.solver.run import Run

# Of the time limit, kept for undoing changes that gain nothing, if there is anything to go back to.
TIE_BREAKING_SHARE = 0.05
# After an early end it may take this long, or as long as the solve took.
TIE_BREAKING_SECONDS = 2.0
DEFAULT_TIME_LIMIT = 60.0
LARGE_NETWORK_GAP = 1e-4
SUSPICIONS_SHOWN = 10
EXPLAINING_SECONDS = 3.0, 30.0
"""At least, and at most."""


def solve(
    case: Case,
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    start: Plan | None = None,
    solver: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    may_end_early: bool = False,
) -> Plan:
    """The most profitable plan found within `time_limit` seconds, or before Ctrl-C.

    With no `time_limit` and no `gap`, it ends once more time is unlikely to find a better plan, and
    within a minute. State either for a tighter proof. It always stops once the plan is proven to be
    within `gap`, a share of the profit: by default 0 for a small network and 0.01% for a large one.

    With `may_end_early`, a stated limit is only the most that it may take. `start` is an earlier plan,
    even of a case that has since been edited. `solver` names a Pyomo solver to use for the MILP.

    Raises InputError for a faulty case, InfeasibleError if no plan can exist, and NoPlanError if
    none was found in time.
    """
    check_plans(*filter(None, [start]))
    seconds = DEFAULT_TIME_LIMIT if time_limit is None else time_limit
    settles = may_end_early or (time_limit is None and gap is None)
    return solve_on(Run(seconds, gap, settles=settles), case, start, solver, progress)


def solve_on(
    run: Run,
    case: Case,
    start: Plan | None = None,
    solver: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    may_enumerate: bool = True,
    alike: Sequence[Sequence[Choice]] = (),
    first_choices: Sequence[Choice] = (),
    explains: bool = True,
) -> Plan:
    """Among equal plans, it keeps to today's choices, then to each of those `alike`, then to `start`'s.

    It sets out from `first_choices`, or else `start`'s. Unless it `explains`, a failure has no findings.
    """
    # Imported late, as a command that only reads a case has no use for SciPy, HiGHS or Pyomo.
    from jcap_model.network.cargo import Cargo
    from jcap_model.network.graph import Network
    from jcap_model.solver.engine import break_ties, find_plan
    from jcap_model.solver.routing.flows import plan_from
    from jcap_model.solver.routing.path_listing import paths_if_few
    from jcap_model.solver.search.tie_breaking import Changes
    from jcap_model.solver.task import Task
    from jcap_model.solver.warm_start import columns_of, routing_of

    check_arguments(case=case, time_limit=run.seconds, gap=run.requested_gap)
    check_voyages(case)
    other_solver = None
    if solver:
        from jcap_model.solver.milp.named_solvers import named_solver

        other_solver = named_solver(solver)
    cargo = Cargo(Network(case))
    suspicions: list[Finding] = []

    def investigate() -> Sequence[Choice]:
        from jcap_model.diagnosis import first_obstacle

        obstacle = first_obstacle(
            case, Clock(run.remaining / 2, until=lambda: run.over or run.best is not None)
        )
        suspicions.extend(obstacle.findings[:SUSPICIONS_SHOWN])
        if obstacle.proven:
            run.tighten(-math.inf)
        return obstacle.workable

    paths = paths_if_few(cargo) if may_enumerate else None
    first = first_choices or (start.choices if start else ()), columns_of(cargo, start) if start else None
    task = Task(cargo, paths, *first, other_solver, investigate)
    if paths is not None:
        run.settles = False  # The proof is within reach.
    # With weights or plugs, the last of a proof is slow on any network.
    stops_short = run.requested_gap is None and len(cargo.network.limits) > 1
    if stops_short or (run.requested_gap is None and paths is None):
        run.gap = LARGE_NETWORK_GAP
    alike, limit, run.unit = [*alike, start.choices if start else ()], run.seconds, cargo.network.unit
    run.seconds *= 1 - TIE_BREAKING_SHARE * Changes(cargo.network, *alike).matter
    enumeration = run.perform(lambda: find_plan(task, run), progress)
    if start and (earlier := routing_of(cargo, start, earning=run.profit - PROFIT_TOLERANCE)):
        run.best, run.profit = earlier
    if run.best is None:
        raise _failure(case, run, limit, suspicions) if explains else NoPlanError(())
    seconds = min(limit - run.elapsed, max(run.elapsed, TIE_BREAKING_SECONDS))
    afterwards = Run(0 if run.interrupted else seconds, None, run.until)
    afterwards.perform(lambda: break_ties(task, run, enumeration, alike, afterwards))
    plan = plan_from(cargo, run.best)
    # The proof is for the profit as the plan's own accounts give it.
    run.profit = plan.profit / run.unit
    # A bound below a checked plan can only come from a solver's numerical trouble.
    if not run.profit - max(0.5, 1e-7 * abs(run.profit)) <= run.bound < math.inf:
        return plan._with_proof("feasible", None, run.elapsed)
    bound = run.bound * run.unit if run.bound > run.profit + PROFIT_TOLERANCE else plan.profit
    is_optimal = bound == plan.profit if stops_short else run.bound <= run.good_enough
    return plan._with_proof("optimal" if is_optimal else "feasible", bound, run.elapsed)


def _failure(case: Case, run: Run, limit: float, suspicions: list[Finding]) -> JcapError:
    if run.bound == -math.inf:
        from jcap_model.diagnosis import explain

        least, most = EXPLAINING_SECONDS
        return InfeasibleError(*explain(case, Clock(min(most, max(least, limit - run.elapsed)))))
    stopped = run.interrupted or run.elapsed < run.seconds
    cause = "The run was stopped" if stopped else f"The limit of {limit:.3g} s was reached"
    cure = "Solve again with more time."
    if suspicions:
        cure += " The best attempts failed as follows, though it is not proven that all must."
    timed_out = Finding(
        place="Time limit",
        cause=f"{cause} before a plan was found.",
        cure=cure,
        field=("settings", "time_limit"),
    )
    return NoPlanError([timed_out, *suspicions])
