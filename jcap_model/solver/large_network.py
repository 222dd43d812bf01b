"""The stages for a network with too many paths to list: a search for plans, and a Lagrangian bound."""

from __future__ import annotations

from concurrent.futures import Future, wait

from jcap_model.network.graph import Setup
from jcap_model.solver.bound.proof import Proof, Stage
from jcap_model.solver.incumbent import Incumbent
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import paths_of
from jcap_model.solver.run import Run
from jcap_model.solver.search.aggregation import aggregated
from jcap_model.solver.search.local_search import Search
from jcap_model.solver.search.rebuilding import Rebuilder
from jcap_model.solver.search.surrogate import SurrogateSearch
from jcap_model.solver.task import Task, try_todays_setup

# Seconds before the fine bound may compete with the surrogate search for the interpreter.
SURROGATE_HEAD_START = 6.0
# Of the time that a lead took to route. Slow leads would otherwise leave the bound none.
BOUNDING_BETWEEN_LEADS = 0.25
# With more batches than this even when aggregated, the first lead is slow to come.
BATCHES_OF_A_SLOW_DIVE = 8000
# Once so many turns in a row have failed, the search rests for as long as it works.
FAILURES_TO_REST_AS_LONG = 6

Suggestion = Future[Setup | None] | None
"""What the second thread finds, if it was asked why the contract cargo does not fit."""


def solve_large(task: Task, search: Search, run: Run, incumbent: Incumbent, suggestion: Suggestion) -> None:
    if task.has_choices:
        _follow_surrogate(task, search, run, incumbent, suggestion)
    incumbent.publish()
    if task.solver is not None:
        from jcap_model.solver.milp.solving import solve_exactly

        solve_exactly(task.cargo, paths_of(search.best), run, task.solver, complete=False)
        if not task.has_choices:
            run.tighten(search.best.ceiling)
    if task.has_choices:
        _search_on(search, run, incumbent, suggestion)


def _follow_surrogate(
    task: Task, search: Search, run: Run, incumbent: Incumbent, suggestion: Suggestion
) -> None:
    if run.best is None:
        search.polish()  # The second thread is busy asking why, and a first plan would end that.
    first, demand, is_earlier_plan = search.best.setup, aggregated(task.cargo), task.first_paths is not None
    surrogate, is_aggregated = SurrogateSearch(demand, run), demand is not task.cargo
    may_trust_it = run.may_settle and is_aggregated
    searching = run.beside(
        lambda: surrogate.run(_suggested(suggestion) or first, is_earlier_plan, may_trust_it)
    )

    proof = Proof(task.cargo, search.current, run)
    search.jump_to(first)
    incumbent.publish()
    try_todays_setup(task, search)
    if demand.batch_count > BATCHES_OF_A_SLOW_DIVE and not is_earlier_plan:
        search.resize()
        incumbent.publish()

    while not (searching.done() and surrogate.leads.empty()):
        stage = Stage.FINE if run.elapsed > SURROGATE_HEAD_START else Stage.COARSE
        if not surrogate.leads.empty():
            started = run.elapsed
            search.jump_to(surrogate.leads.get())
            turn = Clock(BOUNDING_BETWEEN_LEADS * (run.elapsed - started))
            while not turn.over and proof.advance(stage):
                pass
        elif not proof.advance(stage if is_aggregated else Stage.BRANCHING):
            wait([searching], 0.02)
    incumbent.publish()

    if searching.result():
        run.beside(proof.finish)
        # With weights, polishing the real cargo takes a third of the time, and gains what rounding loses.
        if not (may_trust_it and task.cargo.rounds_badly):
            search.polish()
    else:
        proof.finish(Stage.COARSE)


def _search_on(search: Search, run: Run, incumbent: Incumbent, suggestion: Suggestion) -> None:
    """The longer it finds nothing, the more it rests, and leaves the interpreter to the bound."""
    rebuilder, failures = Rebuilder(search), 0
    while not run.over and not run.may_settle:
        started, best = run.elapsed, search.best
        if setup := _suggested(suggestion):
            search.explore(setup, search.network.services.tolist())
        rebuilder.take_turn()
        incumbent.publish()
        failures = failures + 1 if search.best is best and run.best is not None else 0
        run.wait((run.elapsed - started) * failures / FAILURES_TO_REST_AS_LONG)


def _suggested(suggestion: Suggestion) -> Setup | None:
    return suggestion.result() if suggestion and suggestion.done() else None
