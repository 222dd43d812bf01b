"""The stages for a network whose routing, with its weights and plugs, is too slow to search with.

The search then works on the aggregated demand alone. A lead's prices are nearly right for the real cargo,
so the reduced program routes that in a tenth of the Router's time.
"""

from __future__ import annotations

from concurrent.futures import wait
from dataclasses import replace

import numpy as np

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Setup
from jcap_model.solver.bound.proof import Proof, Stage
from jcap_model.solver.incumbent import SEARCH_ROUNDING_LOSS
from jcap_model.solver.progress import PROFIT_TOLERANCE, Clock
from jcap_model.solver.routing.columns import EMPTY, Columns
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.rerouting import Rerouter
from jcap_model.solver.routing.rounding import ROUNDING_SECONDS, in_whole_teu
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.routing.tender_rounding import with_tenders_decided
from jcap_model.solver.run import Run
from jcap_model.solver.search.aggregation import aggregated
from jcap_model.solver.search.surrogate import SurrogateSearch
from jcap_model.solver.task import Task, todays_setup

LEAST_BATCHES = 10_000
# The search ends this many real routings before the time limit, so that its last lead becomes a plan.
ROUTINGS_IN_RESERVE = 1.6
# With time to spare after it stalls, it goes on with demand that is this much less aggregated.
FINER = 3
# How near its optimum a lead is routed on the aggregated demand, as a share of the revenue on offer.
GUIDE_SLACK = 3e-4


def is_very_large(task: Task) -> bool:
    cargo = task.cargo
    is_slow = len(cargo.network.limits) > 1 and cargo.batch_count > LEAST_BATCHES
    return is_slow and task.solver is None and not cargo.price_levels


def solve_very_large(task: Task, setup: Setup, run: Run) -> bool:
    """False if the first set-up gives no plan, which is for the usual stages to mend or explain."""
    cargo, demand = task.cargo, aggregated(task.cargo)
    if demand is cargo or demand.network.limits != cargo.network.limits:
        return False
    real, router = _RealRouting(cargo, demand, run), Router(demand)
    if (first := real.route(setup, router)) is None:
        return run.over
    reserve = ROUTINGS_IN_RESERVE * run.elapsed
    searching = Clock(run.remaining - reserve, until=lambda: run.over)
    surrogate = SurrogateSearch(demand, searching, reports_early=False)
    search = run.beside(_search, task, surrogate, setup, run)

    proof = Proof(cargo, first, run)
    if today := todays_setup(task, cargo.network):
        real.route(today, router)
    while not (search.done() and surrogate.leads.empty()):
        if not surrogate.leads.empty():
            while not surrogate.leads.empty():
                setup = surrogate.leads.get()
            real.route(setup, router)
        elif not proof.advance(Stage.FINE if run.settles else Stage.BRANCHING):
            wait([search], 0.005)
    proof.finish(Stage.FINE if run.settles else Stage.BRANCHING)
    return True


def _search(task: Task, surrogate: SurrogateSearch, setup: Setup, run: Run) -> None:
    if not task.has_choices:
        return
    surrogate.run(setup, task.first_paths is not None, run.settles)
    if not run.settles:
        surrogate.go_on_with(aggregated(task.cargo, 1 / FINER))


class _RealRouting:
    def __init__(self, cargo: Cargo, demand: Cargo, run: Run) -> None:
        self._cargo, self._demand, self._run = cargo, demand, run
        self._routed: set[Setup] = set()

    def route(self, setup: Setup, router: Router) -> Routed | None:
        """Offer a plan of this set-up, with the tenders and slots that suit the aggregated demand."""
        run, cargo, demand = self._run, self._cargo, self._demand
        if setup in self._routed:
            return None
        self._routed.add(setup)
        guide, names = router.route(setup, run, slack=GUIDE_SLACK * demand.revenue_on_offer), set[str]()
        if guide and demand.tenders.count:
            guide, declined = with_tenders_decided(guide, run) or (None, ())
            names = {name for name, is_out in zip(demand.tenders.customers, declined, strict=False) if is_out}
        if guide is None or guide.stranded:
            return None
        declined = tuple(name in names for name in cargo.tenders.customers)
        left, empties = cargo.without(declined), guide.columns[~guide.columns.is_laden & (guide.teu > 0)]
        boxes = np.array([cargo.network.box_types.index(box) for box in demand.network.box_types])
        values = np.zeros(cargo.network.empty_handling.shape)
        values[boxes] = guide.duals.box
        paths, duals = (
            Columns(left, EMPTY - boxes[empties.box], empties.rides),
            guide.duals._replace(box=values),
        )
        rerouter = Rerouter(LadenPricer(left), setup, paths, duals, guide.side.released.round())
        if (week := rerouter.route(left.spot, run)) is None or week.stranded:
            return None
        routed = rerouter.latest()
        clock, is_ahead = (
            Clock(max(ROUNDING_SECONDS, run.remaining)),
            week.value > run.profit + PROFIT_TOLERANCE,
        )
        if is_ahead and (whole := in_whole_teu(routed, clock, SEARCH_ROUNDING_LOSS)):
            run.offer(replace(whole[0], declined=declined), whole[1])
        return routed if run.best else None
