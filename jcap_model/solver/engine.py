"""Choose a method for a case, and share the work between two threads.

                     first thread                        second thread
    --------------   ---------------------------------   ------------------------------------------
    any network      find a set-up and route it          if no plan comes of it: ask what is in the option
    a small one      a enumeration, or search and the MILP     if that takes long: bound, perturb, branch
    a large one      route the leads, and bound between  scout on a sketch, until that stalls
                     descend; search on if time is set   finish the bound, and branch

They meet in the Run, which holds the best plan and bound and stops both once those agree. Neither looks at
the clock but to stop, and the first waits for each of the scout's leads. So the same case takes the same
steps on any machine, and a longer run goes on from where a shorter one would end.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Setup
from jcap_model.plan.choices import todays_choices
from jcap_model.plan.decisions import Choice
from jcap_model.solver.bound.enumeration import Enumeration, enumeration_if_few
from jcap_model.solver.bound.proof import Proof, Stage
from jcap_model.solver.bound.region import Region
from jcap_model.solver.incumbent import Incumbent, offer_in_whole_teu
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.flows import choices_of
from jcap_model.solver.routing.path_listing import paths_if_few
from jcap_model.solver.routing.router import Router, paths_of
from jcap_model.solver.run import Delegate, Run
from jcap_model.solver.search.aggregation import aggregated
from jcap_model.solver.search.local_search import Search
from jcap_model.solver.search.rebuilding import Rebuilder
from jcap_model.solver.search.surrogate import Scout
from jcap_model.solver.search.tie_breaking import Changes, TieBreaker
from jcap_model.solver.warm_start import nearest_setup

# The MILP's modules are imported where they are needed, as Pyomo is slow to load.
if TYPE_CHECKING:
    from jcap_model.solver.milp.solving import MilpSolver


class Engine:
    """`investigate` is called if contract cargo does not fit at first, and may suggest choices."""

    def __init__(
        self,
        cargo: Cargo,
        run: Run,
        *,
        first_choices: Sequence[Choice] = (),
        first_paths: Columns | None = None,
        solver: MilpSolver | None = None,
        investigate: Callable[[], Sequence[Choice]] = tuple,
        may_enumerate: bool = True,
    ) -> None:
        self.cargo, self.network, self.run = cargo, cargo.network, run
        self._first_choices, self._first_paths = first_choices, first_paths
        self._solver, self._investigate = solver, investigate
        self._has_choices = not Region(self.network).only_setup
        self._paths = paths_if_few(cargo) if may_enumerate else None
        self.is_exact = self._paths is not None
        self._incumbent = Incumbent(run)
        self._workable: Setup | None = None
        self._enumeration: Enumeration | None = None

    def solve(self, delegate: Delegate) -> None:
        """The first thread's task, for `Run.perform`."""
        run = self.run
        search = Search(Router(self.cargo), run, self._incumbent.propose, PARAMETERS.precision)
        if (setup := nearest_setup(self.network, self._first_choices)) is None:
            run.tighten(-math.inf)
            return
        if self._first_paths is not None:
            search.router.learn(self._first_paths)
        if self._route_first(search, setup, delegate):
            if not self._has_choices:
                self._route_exactly(search)
            if self._paths is not None:
                self._solve_small(search, delegate)
            else:
                self._solve_large(search, delegate)
        self._incumbent.publish()

    def _route_first(self, search: Search, setup: Setup, delegate: Delegate) -> bool:
        run, repair = self.run, search.transit_repair.repair
        setup, in_time = repair(setup, run, PARAMETERS.first_repair_sweeps)
        if is_stuck := not in_time and not self.is_exact:
            delegate(self._find_workable)
            patience = Clock(0.7 * run.remaining, until=lambda: run.over or run.best is not None)
            setup, _ = repair(setup, patience, PARAMETERS.first_repair_sweeps * self.network.service_count**2)
        if not search.jump_to(self._workable or setup, hasty=True):
            return False
        if run.best is None and not is_stuck:
            delegate(self._find_workable)
        return True

    def _route_exactly(self, search: Search) -> None:
        """Where the set-up is given, rounding is all that stands between the plan and the bound."""
        if routed := search.router.route(search.current.setup, self.run):
            search.best = routed
            if self._solver is None:
                self.run.tighten(routed.ceiling)
            offer_in_whole_teu(self.run, routed)

    def _try_today(self, search: Search) -> None:
        """So that a plan earns at least what today's ships do, if the rules allow them."""
        today = todays_choices(self.network.case)
        if any(choice.ship_type for choice in today):
            setup = nearest_setup(self.network, [*self._first_choices, *today])
            if setup and setup != search.current.setup:
                search.jump_to(setup)

    def _solve_small(self, search: Search, delegate: Delegate) -> None:
        assert self._paths is not None
        self.run.settles = False  # The proof is within reach.
        if self._has_choices:
            search.jump_to(search.current.setup)
            delegate(lambda: self._help_if_slow(search))
            self._try_today(search)
            if self._solver is None and (enumeration := enumeration_if_few(self.cargo, self._paths)):
                search.best = enumeration.prove(search.router, search.best, self.run)
                self._enumeration = enumeration if self.run.bound <= self.run.good_enough else None
            search.polish()
        offer_in_whole_teu(self.run, search.best)
        if self.run.over:
            return
        from jcap_model.solver.milp.solving import solve_exactly, solve_relaxed, solve_with_highs

        if self._has_choices and self._solver is None and not search.best.stranded:
            solve_relaxed(search.best, self._paths, self.run)
        solve_exactly(self.cargo, self._paths, self.run, self._solver or solve_with_highs)
        self.run.stopped = True

    def _solve_large(self, search: Search, delegate: Delegate) -> None:
        run = self.run
        if self._has_choices:
            self._follow_scout(search, delegate)
        self._incumbent.publish()
        if self._solver is not None:
            from jcap_model.solver.milp.solving import solve_exactly

            solve_exactly(self.cargo, paths_of(search.best), run, self._solver, complete=False)
            if not self._has_choices:
                run.tighten(search.best.ceiling)
        if self._has_choices:
            self._search_on(search)

    def _search_on(self, search: Search) -> None:
        """The longer it finds nothing, the more it rests, and leaves the interpreter to the bound."""
        run, rebuilder, failures = self.run, Rebuilder(search), 0
        while not run.over and not run.may_settle:
            started, best = run.elapsed, search.best
            if self._workable:
                search.explore(self._workable, self.network.services.tolist())
            rebuilder.take_turn()
            self._incumbent.publish()
            failures = failures + 1 if search.best is best and run.best is not None else 0
            self._rest((run.elapsed - started) * failures / PARAMETERS.failures_to_rest_as_long)

    def _rest(self, seconds: float) -> None:
        until = self.run.elapsed + seconds
        while self.run.elapsed < until and not self.run.over:
            time.sleep(0.01)

    def _follow_scout(self, search: Search, delegate: Delegate) -> None:
        if self.run.best is None:
            search.polish()  # The second thread is busy asking why, and a first plan would end that.
        run, first, sketch = self.run, search.best.setup, aggregated(self.cargo)
        scout, is_earlier_plan = Scout(sketch, run), self._first_paths is not None
        may_trust_it = run.may_settle and sketch is not self.cargo
        delegate(lambda: scout.look(self._workable or first, is_earlier_plan, may_trust_it))
        proof = Proof(self.cargo, search.current, run)
        search.jump_to(first)
        self._incumbent.publish()
        self._try_today(search)
        if sketch.batch_count > PARAMETERS.batches_of_a_slow_dive and not is_earlier_plan:
            search.refit()
            self._incumbent.publish()

        def bound_meanwhile() -> bool:
            if sketch is self.cargo:
                return proof.advance(Stage.BRANCHING)
            return proof.advance(
                Stage.FINE if run.elapsed > PARAMETERS.surrogate_head_start else Stage.COARSE
            )

        for setup in scout.leads(bound_meanwhile):
            search.jump_to(setup)
        self._incumbent.publish()
        if scout.found_little:
            proof.finish(Stage.COARSE)
        else:
            delegate(proof.finish)
            search.polish()

    def break_ties(self, alike: Sequence[Sequence[Choice]], clock: Clock) -> None:
        """After `solve`: replace the run's plan by one that earns the same and changes less."""
        run, net = self.run, self.network
        assert run.best is not None
        ties, changes = TieBreaker(self.cargo, run.best, run.profit), Changes(net, *alike)
        ties.undo_changes(changes, clock.share(0.5 if self.is_exact else 1))
        if self._enumeration is not None:
            for setup in sorted(self._enumeration.rivals(ties.profit), key=changes.of):
                if changes.of(setup) >= changes.of(ties.routing.setup) or ties.reroute(setup, clock):
                    break
        elif self._paths is not None and changes.of(ties.routing.setup) and not clock.over:
            from jcap_model.solver.milp.solving import break_ties_exactly

            setup = break_ties_exactly(
                self.cargo, self._paths, ties.routing, ties.profit, changes, clock.share(0.8)
            )
            if changes.of(setup) < changes.of(ties.routing.setup):
                ties.reroute(setup, clock)
        if self.is_exact:
            ties.keep_typed_rates(clock)
        # What is still free goes to the first weekday and option, so that the search's luck does not show.
        first = choices_of(net, net.setup([0] * net.service_count, [0] * net.service_count))
        ties.undo_changes(Changes(net, *alike, first), Clock(0))
        run.best, run.profit = ties.routing, ties.profit

    # The second thread's jobs.

    def _find_workable(self) -> None:
        run = self.run
        # The first thread may find a plan while this one investigates.
        if run.best is None and not run.over and (choices := self._investigate()) and run.best is None:
            self._workable = setup = nearest_setup(self.network, choices)
            if setup and (routed := Router(self.cargo).route(setup, run)):
                offer_in_whole_teu(run, routed, PARAMETERS.search_rounding_loss)

    def _help_if_slow(self, first: Search) -> None:
        """The MILP may not end in time, and it seldom looks for better plans."""
        run = self.run
        self._rest(min(PARAMETERS.milp_head_start, run.seconds / 3) - run.elapsed)
        if run.over:
            return
        proof, searching = Proof(self.cargo, first.best, run), run.share(PARAMETERS.share_beside_milp)
        proof.finish(Stage.COARSE)
        search = Search(Router(self.cargo), searching, lambda _: None, PARAMETERS.precision)
        if search.jump_to(first.best.setup):
            for _ in range(2 * max(0, self.network.service_count - 2) ** 2):
                if not searching.over:
                    search.perturb()
                    offer_in_whole_teu(run, search.best)
        proof.finish()
