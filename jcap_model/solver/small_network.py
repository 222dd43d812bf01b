"""The stages for a network whose paths can all be listed, so that its optimum can be proven.

The MILP's modules are imported where they are needed, as Pyomo takes longer to load than an enumeration
takes to run.
"""

from __future__ import annotations

from jcap_model.network.graph import Path
from jcap_model.solver.bound.enumeration import Enumeration, enumeration_if_few
from jcap_model.solver.bound.proof import Proof, Stage
from jcap_model.solver.incumbent import offer_in_whole_teu
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import Router
from jcap_model.solver.run import Run
from jcap_model.solver.search.local_search import Search
from jcap_model.solver.search.tie_breaking import Changes, TieBreaker
from jcap_model.solver.task import Task, try_todays_setup

# Seconds. The MILP proves most small cases by then, and a second thread would only slow it.
MILP_HEAD_START = 4.0
# Of the time left then, for the second thread's search.
SHARE_BESIDE_MILP = 0.3


def solve_small(task: Task, paths: dict[int, list[Path]], search: Search, run: Run) -> Enumeration | None:
    """Returns the enumeration, if that proved the plan."""
    enumeration = None
    if task.has_choices:
        search.jump_to(search.current.setup)
        run.beside(_help_if_slow, search, run)
        try_todays_setup(task, search)
        if task.solver is None and (enumeration := enumeration_if_few(task.cargo, paths)):
            search.best = enumeration.prove(search.router, search.best, run)
            if task.cargo.rounds_badly and not run.over:
                from jcap_model.solver.milp.solving import solver_of_setups

                enumeration.prove_in_whole_teu(search.router, run, solver_of_setups(task.cargo, paths, run))
        if run.bound > run.good_enough:
            enumeration = None
        search.polish()
        # A start at the optimum spares the MILP far more time than this takes.
        search.try_every_change()
    offer_in_whole_teu(run, search.best)
    if not run.over:
        _solve_milp(task, paths, search, run)
    run.stop()
    return enumeration


def _solve_milp(task: Task, paths: dict[int, list[Path]], search: Search, run: Run) -> None:
    from jcap_model.solver.milp.solving import solve_exactly, solve_relaxed, solve_with_highs

    if task.has_choices and task.solver is None and not search.best.stranded:
        solve_relaxed(search.best, paths, run)
    solve_exactly(task.cargo, paths, run, task.solver or solve_with_highs)


def _help_if_slow(first: Search, run: Run) -> None:
    """On the second thread: the MILP may not end in time, and it seldom looks for better plans."""
    run.wait(min(MILP_HEAD_START, run.seconds / 3) - run.elapsed)
    if run.over:
        return
    cargo = first.router.cargo
    proof, searching = Proof(cargo, first.best, run, ends_run=False), run.share(SHARE_BESIDE_MILP)
    proof.finish(Stage.COARSE)
    search = Search(Router(cargo), searching, lambda _: None, PARAMETERS.precision)
    if search.jump_to(first.best.setup):
        for _ in range(2 * max(0, cargo.network.service_count - 2) ** 2):
            if not searching.over:
                search.perturb()
                offer_in_whole_teu(run, search.best)
    proof.finish()


def fewest_changes(
    ties: TieBreaker,
    changes: Changes,
    paths: dict[int, list[Path]],
    enumeration: Enumeration | None,
    clock: Clock,
) -> None:
    """Go to the set-up that changes least, of all that earn as much."""
    if enumeration is not None:
        for setup in sorted(enumeration.rivals(ties.profit), key=changes.of):
            if changes.of(setup) >= changes.of(ties.routing.setup) or ties.reroute(setup, clock):
                return
    elif changes.of(ties.routing.setup) and not clock.over:
        from jcap_model.solver.milp.solving import break_ties_exactly

        setup = break_ties_exactly(ties.cargo, paths, ties.routing, ties.profit, changes, clock.share(0.8))
        if changes.of(setup) < changes.of(ties.routing.setup):
            ties.reroute(setup, clock)
