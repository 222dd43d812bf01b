"""What the parts of one solve share: the clock, the best plan so far and the best bound."""

from __future__ import annotations

import math
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from jcap_model.solver.progress import PROFIT_TOLERANCE, REPORT_EVERY_SECONDS, Clock, Progress
from jcap_model.solver.routing.flows import Routing

Result = TypeVar("Result")


class Run(Clock):
    """A bound of minus infinity is a proof that no plan exists.

    A run that `settles` ends once more time is unlikely to find a better plan.
    """

    def __init__(
        self, seconds: float, gap: float | None, until: Callable[[], bool] = bool, settles: bool = False
    ) -> None:
        super().__init__(seconds, until)
        self.settles = settles
        self.requested_gap, self.gap = gap, gap or 0.0
        self.best: Routing | None = None
        self.profit = -math.inf
        self.bound = math.inf
        self.cutoff = -math.inf
        """In the case's money. Once there is a plan, a routing that earns less is not worth rounding."""
        self.interrupted = False
        self.unit = 1.0
        """Of money, in the case's, for reports."""
        self._lock, self._jobs, self._stopping = threading.Lock(), list[Future](), threading.Event()

    def stop(self) -> None:
        super().stop()
        self._stopping.set()

    def wait(self, seconds: float) -> None:
        """Sleep so long, or until the run is over."""
        until = self.elapsed + seconds
        while (left := until - self.elapsed) > 0 and not self.over:
            self._stopping.wait(min(left, 0.05))

    def offer(self, routing: Routing, profit: float) -> None:
        with self._lock:
            if profit > self.profit + PROFIT_TOLERANCE:
                self.best, self.profit = routing, profit
            self._stop_if_closed()

    def tighten(self, bound: float) -> None:
        with self._lock:
            self.bound = min(self.bound, bound)
            self._stop_if_closed()

    @property
    def may_settle(self) -> bool:
        return self.settles and self.best is not None

    @property
    def good_enough(self) -> float:
        """A bound this low proves the best plan optimal, within the gap."""
        if self.best is None:
            return -math.inf
        return self.profit + max(PROFIT_TOLERANCE, max(self.gap, 1e-9) * abs(self.profit))

    def _stop_if_closed(self) -> None:
        if self.bound <= self.good_enough:
            self.stop()

    def perform(
        self, task: Callable[[], Result], progress: Callable[[Progress], object] | None = None
    ) -> Result:
        """Run `task` on one thread, and wait for it and for all that it runs `beside`.

        Threads will do, as HiGHS and NumPy release the interpreter. The calling thread only
        reports, so it hears Ctrl-C at once and may talk to Excel.
        """
        with _quick_switching(), ThreadPoolExecutor(1) as self._second, ThreadPoolExecutor(1) as first:
            self._jobs.append(main := first.submit(task))
            try:
                while pending := [job for job in self._jobs if not job.done()]:
                    try:
                        wait(pending, REPORT_EVERY_SECONDS, FIRST_EXCEPTION)
                        if any(job.done() and job.exception() for job in self._jobs):
                            self.stop()
                        if progress:
                            progress(self._progress())
                    except KeyboardInterrupt:
                        self.interrupted = True
                        self.stop()
            except BaseException:
                self.stop()
                raise
        for job in self._jobs:
            job.result()
        return main.result()

    def beside(self, job: Callable[..., Result], *arguments: object) -> Future[Result]:
        """From a task that is being performed: run a job on the second thread, after the earlier ones."""
        self._jobs.append(future := self._second.submit(job, *arguments))
        return future

    def _progress(self) -> Progress:
        if self.best is None:
            return Progress("Looking for a first plan", self.elapsed)
        bound = self.bound * self.unit if math.isfinite(self.bound) else None
        return Progress("Solving", self.elapsed, self.profit * self.unit, bound)


@contextmanager
def _quick_switching() -> Iterator[None]:
    """By default a thread back from a brief NumPy call waits 5 ms for its turn, dwarfing the call."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
