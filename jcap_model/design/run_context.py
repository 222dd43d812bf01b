"""The workers, the clock and the reports of one run of Improve."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any

from jcap_model.analysis.workers import WorkerDiedError, Workers
from jcap_model.case import Case
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.estimating import with_enough_days
from jcap_model.design.limits import LoopLimits
from jcap_model.design.loops import LoopFactory
from jcap_model.design.route_table import RouteTable
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solve import solve_on
from jcap_model.solver.progress import Clock, Progress
from jcap_model.solver.run import Run

CUT_SHORT = "The search was cut short. With more time it may find more."
WORKER_LOST = "A worker process died, perhaps for lack of memory, and its part of the search was lost."


class PausingClock(Clock):
    """A clock that can stand still for work of unknown length. Stop sets it going again."""

    _paused_at: float | None = None
    _not_counted = 0.0

    @property
    def elapsed(self) -> float:
        if self.stopped:
            self.resume(math.inf)
        return (super().elapsed if self._paused_at is None else self._paused_at) - self._not_counted

    def pause(self) -> None:
        self._paused_at = super().elapsed

    def resume(self, not_counted: float) -> None:
        """The pause counts after all, but for so many seconds of it."""
        if self._paused_at is not None:
            self._not_counted += min(not_counted, super().elapsed - self._paused_at)
            self._paused_at = None


class RunContext:
    """Work is cut into `parts`, one a worker. `profit` is the best that the full model has confirmed."""

    def __init__(
        self, given: Case, routes: RouteTable, limits: LoopLimits, pool: Workers, clock: Clock,
        progress: Callable[[Progress], object] | None,
    ) -> None:  # fmt: skip
        self.given, self._routes, self._limits = given, routes, limits
        self.pool, self.clock, self._progress = pool, clock, progress
        self.parts, self.stage, self.notes = max(2, pool.count), "", list[str]()
        self.profit: float | None = None
        self._running = Clock(math.inf)  # Reports go on counting while the clock is paused.
        self.has_searched, self.first_solve_seconds = False, 0.0

    def factory(self, case: Case, choices: Sequence[Choice] = ()) -> LoopFactory:
        """For the given case, or one that is some changes further."""
        return LoopFactory(case, self._routes, choices, self.given, self._limits)

    def report(self, *_: object) -> None:
        if self._progress and not self.clock.stopped:
            self._progress(Progress(self.stage, self._running.elapsed, self.profit))

    def note(self, note: str) -> None:
        self.notes += [note] * (note not in self.notes)

    def for_a_part(self, seconds: float) -> float:
        """The time for one part of work that has so many `seconds`. A lone worker does two parts in them."""
        return seconds * self.pool.count / self.parts

    def results(self, futures: Iterable[Future]) -> list[Any]:
        """Wait for the results, in order. None for a task that died, or did not end in time."""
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
        self, run: Run, case: Case, choices: Sequence[Choice], start: Plan | None, explains: bool = False
    ) -> Plan:
        """Solve in this process, since the workers take no tasks after Stop."""
        try:
            return solve_on(run, case, start, progress=self.report, first_choices=choices, explains=explains)
        finally:
            self.clock.stopped |= run.interrupted

    def cargo_model(self, case: Case, plan: Plan | None) -> CargoModel:
        cargo = CargoModel(case, plan)
        if plan is None or not cargo.is_timed or self.clock.over:
            return cargo
        factory = self.factory(case, plan.choices)
        task = self.pool.submit(with_enough_days, factory, cargo, factory.loops_of(plan.choices))
        return self.results([task])[0] or cargo

    @contextmanager
    def until_stopped(self) -> Iterator[None]:
        """Treat Ctrl-C in the block as Stop: the run goes on with its best so far."""
        try:
            yield
        except KeyboardInterrupt:
            self.clock.stopped = True
        if self.clock.stopped:
            self.note(CUT_SHORT)
