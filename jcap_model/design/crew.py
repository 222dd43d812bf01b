"""The workers, the clock and the reports of one run of Improve."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from jcap_model.analysis.workers import WorkerDiedError, Workers
from jcap_model.case import Case
from jcap_model.design.estimating import fitted
from jcap_model.design.loops import Shipyard
from jcap_model.design.market import Market
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solve import solve_on
from jcap_model.solver.progress import Clock, Progress
from jcap_model.solver.run import Run

CUT_SHORT = "The search was cut short. With more time it may find more."
WORKER_LOST = "A worker process died, perhaps for lack of memory, and its part of the search was lost."


class Crew:
    """Work is cut into `parts`, one a worker. `profit` is the best that the full model has confirmed."""

    def __init__(self, pool: Workers, clock: Clock, progress: Callable[[Progress], object] | None) -> None:
        self.pool, self.clock, self._progress = pool, clock, progress
        self.parts, self.stage, self.notes = max(2, pool.count), "", list[str]()
        self.profit: float | None = None

    def report(self, *_: object) -> None:
        if self._progress and not self.clock.stopped:
            self._progress(Progress(self.stage, self.clock.elapsed, self.profit))

    def note(self, note: str) -> None:
        self.notes += [note] * (note not in self.notes)

    def for_a_part(self, seconds: float) -> float:
        """A lone worker has to do two parts in the time."""
        return seconds * self.pool.count / self.parts

    def results(self, futures: Iterable[Future]) -> list[Any]:
        """In order. None for a task that died, or did not end within the workers' grace."""
        running = {future: number for number, future in enumerate(futures)}
        results: list[Any] = [None] * len(running)
        for number, future in self.pool.results(running, self.report):
            try:
                results[number] = future.result()
            except WorkerDiedError:
                self.note(WORKER_LOST)
        self.report()
        return results

    def solve(
        self,
        case: Case,
        choices: Sequence[Choice],
        start: Plan | None,
        seconds: float,
        explains: bool = False,
    ) -> Plan:
        """In this process, which can still do so after Stop."""
        run = Run(seconds, None, settles=True)
        try:
            return solve_on(run, case, start, progress=self.report, first_choices=choices, explains=explains)
        finally:
            self.clock.stopped |= run.interrupted

    def market_for(self, case: Case, yard: Shipyard, plan: Plan | None) -> Market:
        market = Market(case, plan)
        if plan is None or not market.is_timed or self.clock.over:
            return market
        return (
            self.results([self.pool.submit(fitted, yard, market, yard.loops_of(plan.choices))])[0] or market
        )

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Ctrl-C between two waits for the workers must lose no more than it does during one."""
        try:
            yield
        except KeyboardInterrupt:
            self.clock.stopped = True
        if self.clock.stopped:
            self.note(CUT_SHORT)
