"""The clock of a solve, and its reports."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass

from jcap_model.plan.accounts import gap_between

# Solvers and sums of floats differ by about this much of the solver's money.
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
                parts.append(f"gap {gap_between(self.profit, self.bound):.2%}")
        return ", ".join(parts)


class Clock:
    """A time limit that can also be ended early: from any thread, or by a condition."""

    def __init__(self, seconds: float, until: Callable[[], bool] = bool) -> None:
        self.seconds, self.stopped = seconds, False
        self._started, self.until = time.monotonic(), until

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self.stopped or self.until() else max(0.0, self.seconds - self.elapsed)

    @property
    def over(self) -> bool:
        return self.remaining <= 0

    def stop(self) -> None:
        self.stopped = True

    def share(self, part: float) -> Clock:
        """A clock for a part of the remaining time, which also ends when this one does."""
        return Clock(self.remaining * part, until=lambda: self.over)
