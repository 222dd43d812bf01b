"""What the parts of one solve share: the clock, the best plan so far and the best bound."""

from __future__ import annotations

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jcap_model.cargo import Routing

# Solvers and sums of floats differ by about this much, in money.
PROFIT_TOLERANCE = 0.005
REPORT_EVERY_SECONDS = 0.25


@dataclass(frozen=True)
class Progress:
    """How a run stands. Its text is one line, for a status bar."""

    stage: str
    seconds: float
    profit: float | None = None
    bound: float | None = None

    def __str__(self) -> str:
        parts = [f"{self.stage}, {self.seconds:.0f} s"]
        if self.profit is not None:
            parts.append(f"profit {self.profit:,.0f}")
            if self.bound is not None:
                parts.append(f"gap {max(0.0, self.bound - self.profit) / max(1.0, abs(self.profit)):.2%}")
        return ", ".join(parts)


class Clock:
    """A time limit that can also be ended early: from any thread, or by a condition."""

    def __init__(self, seconds: float, until: Callable[[], bool] = bool) -> None:
        self.seconds, self.stopped = seconds, False
        self._started, self._until = time.monotonic(), until

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self.stopped or self._until() else max(0.0, self.seconds - self.elapsed)

    @property
    def over(self) -> bool:
        return self.remaining <= 0

    def share(self, part: float) -> Clock:
        """A clock for a part of the remaining time, which also ends when this one does."""
        return Clock(self.remaining * part, until=lambda: self.over)


class Run(Clock):
    """A bound of minus infinity is a proof that no plan exists."""

    def __init__(self, seconds: float, gap: float | None, until: Callable[[], bool] = bool) -> None:
        super().__init__(seconds, until)
        self.requested_gap, self.gap = gap, gap or 0.0
        self.best: Routing | None = None
        self.profit = -math.inf
        self.bound = math.inf
        self.interrupted = False
        self._lock = threading.Lock()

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
    def good_enough(self) -> float:
        """A bound this low proves the best plan optimal, within the gap."""
        if self.best is None:
            return -math.inf
        return self.profit + max(PROFIT_TOLERANCE, max(self.gap, 1e-9) * abs(self.profit))

    def _stop_if_closed(self) -> None:
        self.stopped |= self.bound <= self.good_enough

    def perform(
        self, tasks: Sequence[Callable[[], object]], progress: Callable[[Progress], object] | None
    ) -> None:
        """Run the tasks side by side until they finish, or until Ctrl-C asks them to.

        Threads will do, as HiGHS and NumPy release the interpreter. The calling thread only
        reports, so it hears Ctrl-C at once and may talk to Excel.
        """
        with _quick_switching(), ThreadPoolExecutor(len(tasks)) as threads:
            pending = futures = {threads.submit(task) for task in tasks}
            try:
                while pending:
                    try:
                        done, pending = wait(pending, REPORT_EVERY_SECONDS, FIRST_EXCEPTION)
                        self.stopped |= any(future.exception() for future in done)
                        if progress:
                            progress(self._progress())
                    except KeyboardInterrupt:
                        self.stopped = self.interrupted = True
            except BaseException:
                self.stopped = True
                raise
        for future in futures:
            future.result()

    def _progress(self) -> Progress:
        if self.best is None:
            return Progress("Looking for a first plan", self.elapsed)
        return Progress(
            "Solving", self.elapsed, self.profit, self.bound if math.isfinite(self.bound) else None
        )


@contextmanager
def _quick_switching() -> Iterator[None]:
    """By default a thread back from a brief NumPy call waits 5 ms for its turn, dwarfing the call."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)
