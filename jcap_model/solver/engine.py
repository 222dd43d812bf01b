"""The stages of a solve. This file has those that every network goes through.

                        first thread                        second thread
    -----------------   ---------------------------------   ------------------------------------------
    any network         find a set-up and route it          if no plan comes of it: ask what is in the way
    small_network.py    enumerate, or search and the MILP   if that takes long: bound, perturb, branch
    large_network.py    route the leads, and bound between  search the aggregated demand, until that stalls
                        descend; search on if time is set   finish the bound, and branch
    any network         break ties

very_large_network.py has stages of its own, for when the real cargo is too slow to search with.

The threads meet in the Run, which holds the best plan and bound and stops both once those agree. Neither
looks at the clock but to stop, and the first routes every lead of the second. So the same case takes the
same steps on any machine, and a longer run goes on from where a shorter one would end.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from concurrent.futures import Future

from jcap_model.network.graph import Setup
from jcap_model.plan.decisions import Choice
from jcap_model.solver.bound.enumeration import Enumeration
from jcap_model.solver.incumbent import SEARCH_ROUNDING_LOSS, Incumbent, offer_in_whole_teu
from jcap_model.solver.large_network import solve_large
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import choices_of
from jcap_model.solver.routing.router import Router
from jcap_model.solver.run import Run
from jcap_model.solver.search.local_search import Search
from jcap_model.solver.search.tie_breaking import Changes, TieBreaker
from jcap_model.solver.small_network import fewest_changes, solve_small
from jcap_model.solver.task import Task
from jcap_model.solver.very_large_network import is_very_large, solve_very_large
from jcap_model.solver.warm_start import nearest_setup

FIRST_REPAIR_SWEEPS = 20


def find_plan(task: Task, run: Run) -> Enumeration | None:
    """Leaves the best plan and bound in the run. Returns the enumeration, if that proved them."""
    if (setup := nearest_setup(task.cargo.network, task.first_choices)) is None:
        run.tighten(-math.inf)
        return None
    if is_very_large(task) and solve_very_large(task, setup, run):
        return None
    incumbent = Incumbent(run)
    search = Search(Router(task.cargo), run, incumbent.propose, PARAMETERS.precision)
    if task.first_paths is not None:
        search.router.learn(task.first_paths)

    setup, suggestion = _meet_transit_limits(task, search, setup, run)
    if not search.jump_to(setup, hasty=True):
        return None
    if run.best is None and suggestion is None:
        suggestion = run.beside(_investigate, task, run)
    if not task.has_choices:
        _route_exactly(task, search, run)

    enumeration = None
    if task.paths is not None:
        enumeration = solve_small(task, task.paths, search, run)
    else:
        solve_large(task, search, run, incumbent, suggestion)
    incumbent.publish()
    return enumeration


def _meet_transit_limits(
    task: Task, search: Search, setup: Setup, run: Run
) -> tuple[Setup, Future[Setup | None] | None]:
    """If a short repair fails on a large network, a long one races the second thread's investigation."""
    setup, in_time = search.transit_repair.repair(setup, run, FIRST_REPAIR_SWEEPS)
    if in_time or task.paths is not None:
        return setup, None
    suggestion = run.beside(_investigate, task, run)
    patience = Clock(0.7 * run.remaining, until=lambda: run.over or run.best is not None)
    sweeps = FIRST_REPAIR_SWEEPS * search.network.service_count**2
    setup, _ = search.transit_repair.repair(setup, patience, sweeps)
    return run.best.setup if run.best else setup, suggestion


def _investigate(task: Task, run: Run) -> Setup | None:
    """On the second thread: a set-up under which the contract cargo may fit, unless a plan comes first."""
    if run.best is not None or run.over or not (choices := task.investigate()) or run.best is not None:
        return None
    setup = nearest_setup(task.cargo.network, choices)
    if setup and (routed := Router(task.cargo).route(setup, run)):
        offer_in_whole_teu(run, routed, SEARCH_ROUNDING_LOSS)
    return setup


def _route_exactly(task: Task, search: Search, run: Run) -> None:
    """Where the set-up is given, rounding is all that stands between the plan and the bound."""
    if routed := search.router.route(search.current.setup, run):
        search.best = routed
        if task.solver is None:
            run.tighten(routed.ceiling)
        offer_in_whole_teu(run, routed)


def break_ties(
    task: Task, run: Run, enumeration: Enumeration | None, alike: Sequence[Sequence[Choice]], clock: Clock
) -> None:
    """Replace the run's plan by one that earns the same and changes less."""
    net = task.cargo.network
    assert run.best is not None
    ties, changes = TieBreaker(task.cargo, run.best, run.profit), Changes(net, *alike)
    ties.undo_changes(changes, clock.share(1 if task.paths is None else 0.5))
    if task.paths is not None:
        fewest_changes(ties, changes, task.paths, enumeration, clock)
        ties.keep_typed_rates(clock)
    # What is still free goes to the first weekday and option, so that the search's luck does not show.
    first = choices_of(net, net.setup([0] * net.service_count, [0] * net.service_count))
    ties.undo_changes(Changes(net, *alike, first), Clock(0))
    run.best, run.profit = ties.routing, ties.profit
