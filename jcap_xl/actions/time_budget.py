"""Divide one time limit between reading, solving, the analyses of the plan, and writing."""

from __future__ import annotations

import time
from collections.abc import Callable

from jcap_model.solve import DEFAULT_TIME_LIMIT

# Writing a large plan takes about this many times as long as reading its inputs.
WRITE_TO_READ_RATIO = 2.5
# Better to overrun a short limit a little than to write a poor plan on time.
MOST_KEPT_FOR_WRITING = 0.15
SHORTEST_SEARCH_SECONDS = 0.5
# However slow the start and the reading were, a solve gets this part of the limit, up to so many seconds.
LEAST_FOR_SOLVING, SHORT_SOLVE_SECONDS = 0.6, 8.0
MOST_FOR_AN_EXTRA = 0.1
AMPLE_FOR_A_SMALL_EXTRA = 3.0


def kept_for_writing(expected_seconds: float, limit: float | None) -> float:
    return min(expected_seconds, MOST_KEPT_FOR_WRITING * (limit or DEFAULT_TIME_LIMIT))


class TimeBudget:
    """The seconds left for each stage. With no `limit`, the default applies."""

    def __init__(
        self,
        limit: float | None,
        started: float,
        reading_seconds: float,
        is_stopped: Callable[[], bool] = bool,
    ) -> None:
        self.is_stated, self._is_stopped = limit is not None, is_stopped
        self._limit = DEFAULT_TIME_LIMIT if limit is None else limit
        for_writing = kept_for_writing(WRITE_TO_READ_RATIO * reading_seconds, limit)
        self._search_ends = started + self._limit - for_writing

    def share(self, fraction: float = 1.0) -> float:
        """Seconds for the next search: a fraction of what is left, but at least half a second."""
        if self._is_stopped():
            raise KeyboardInterrupt  # No search begins after Stop.
        left = self._search_ends - time.monotonic()
        return max(fraction * left, min(SHORTEST_SEARCH_SECONDS, self._limit))

    def for_solving(self, fraction: float) -> float:
        least = min(LEAST_FOR_SOLVING * self._limit, SHORT_SOLVE_SECONDS)
        return max(self.share(fraction), fraction * least)

    def for_extra(
        self, fraction: float, solving_seconds: float, of_limit: float = MOST_FOR_AN_EXTRA
    ) -> float:
        """Seconds for an analysis after the solve. It is capped, as a large network would use any amount."""
        most = of_limit * self._limit
        if not self.is_stated:
            most = min(most, solving_seconds)
        return min(self.share(fraction), max(most, AMPLE_FOR_A_SMALL_EXTRA))
