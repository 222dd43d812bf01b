"""Solve a case at several levels of ρ."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from jcap_model.analysis import workers
from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.case.demand import limits_are_within
from jcap_model.case.values import is_number
from jcap_model.errors import Finding, InfeasibleError, InputError, JcapError, NoPlanError
from jcap_model.network.checks.voyages import check_voyages
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.plan.plan import check_plans
from jcap_model.solve import DEFAULT_TIME_LIMIT, LARGE_NETWORK_GAP, solve_on
from jcap_model.solver.progress import Clock, Progress
from jcap_model.solver.run import Run
from jcap_model.words import percent

if TYPE_CHECKING:
    from jcap_model.analysis.sweep.result import Sweep

MOST_LEVELS = 100
NOT_SOLVED = "The time ran out, or the run was stopped, before this level was solved."
# The first levels have no neighbour to start from, so they get this many shares of the time.
COLD_SHARES = 3
# Starting a level on a large network takes seconds, and with less than this it would find nothing new.
LEAST_SECONDS_PER_1000_LANES = 1.0


class _Attempt(NamedTuple):
    level: float
    due: float


def confidence_levels(start: float = 0.5, stop: float = 0.95, step: float = 0.05) -> list[float]:
    """From `start` up to `stop`, as shares."""
    if not all(map(is_number, (start, stop, step))):
        raise _bad_levels("Its start, stop and step are not all numbers.")
    if not (0 < start <= stop < 1 and step > 0):
        raise _bad_levels(f"It runs from {percent(start)} to {percent(stop)} by {percent(step)}.")
    steps = (stop - start) / step + 1e-9
    if steps >= MOST_LEVELS:
        raise _bad_levels(f"A step of {percent(step)} gives more than {MOST_LEVELS} levels.")
    return [round(start + number * step, 10) for number in range(math.floor(steps) + 1)]


def _bad_levels(cause: str) -> InputError:
    cure = f"Give 1 to {MOST_LEVELS} rising levels of ρ, each above 0% and below 100%."
    return InputError(
        [Finding(place="Sweep range", cause=cause, cure=cure, field=("settings", "sweep_from"))]
    )


def sweep(
    case: Case,
    levels: Iterable[float] | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    gap: float | None = None,
    start: Plan | None = None,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Sweep:
    """A plan for each level, by default 50% to 95%, within `time_limit` seconds in all.

    Levels run in local processes, or on the Dask cluster at `scheduler`. With confidence by day,
    profit never rises with ρ. It raises only if no level has a plan.
    """
    clock = Clock(time_limit)
    given = confidence_levels() if levels is None else list(levels) if isinstance(levels, Iterable) else []
    chosen = sorted(set(map(float, given))) if all(map(is_number, given)) else []
    if not 0 < len(chosen) <= MOST_LEVELS or not all(0 < level < 1 for level in chosen):
        raise _bad_levels("Its levels are missing, too many, or out of range.")
    check_arguments(case=case, time_limit=time_limit, gap=gap)
    check_voyages(case)
    check_plans(*filter(None, [start]))
    work = _Levels(case, chosen, clock, gap, start, progress)
    with suppress(KeyboardInterrupt), workers.Workers(scheduler, len(chosen), clock) as pool:
        work.solve(pool)
        work.undo_needless_changes(pool)
    plans, failures = work.plans, work.failures
    if start and start.confidence in chosen and start._is_for(case):
        plans.setdefault(start.confidence, start)
    missing = _unsolved(NOT_SOLVED)
    if not plans:
        raise next(iter(failures.values()), missing)
    if gap is None:
        # As in one solve, a plan with weights or plugs that is only within the usual gap is not optimal.
        gap = 0 if any(plan._accounts.further_limits for plan in plans.values()) else LARGE_NETWORK_GAP
    _share_between_levels(case, plans, gap)
    from jcap_model.analysis.sweep.result import Sweep

    return Sweep(
        plans=dict(sorted(plans.items())),
        failures={level: failures.get(level, missing) for level in chosen if level not in plans},
    )


def _unsolved(cause: str) -> NoPlanError:
    return NoPlanError(
        [Finding(place="Sweep", cause=cause, cure="Run it again with more time or fewer levels.")]
    )


class _Levels:
    """A sweep under way. What it has finished stays in `plans` and `failures`, however it ends."""

    def __init__(
        self,
        case: Case,
        levels: list[float],
        clock: Clock,
        gap: float | None,
        start: Plan | None,
        progress: Callable[[Progress], object] | None,
    ) -> None:
        self._case, self._levels, self._clock, self._gap = case, levels, clock, gap
        self._start, self._progress = start, progress
        self._last_choices = start.choices if start else ()
        self.plans: dict[float, Plan] = {}
        self.failures: dict[float, JcapError] = {}

    def _report(self) -> None:
        if self._progress:
            stage = f"Sweeping ρ: {len(self.plans) + len(self.failures)} of {len(self._levels)} levels"
            self._progress(Progress(stage, self._clock.elapsed))

    def solve(self, pool: workers.Workers) -> None:
        """From the highest level down, so that most start from a plan that is valid for them."""
        case, clock, waiting, running = self._case, self._clock, list(self._levels), dict[Future, _Attempt]()
        least_seconds = LEAST_SECONDS_PER_1000_LANES * len(case.lanes) / 1000
        # The seconds that a level takes beyond its own limit, to reach its worker and hand in its plan.
        overhead = 0.0

        def submit_more() -> None:
            # A level that is about to hand in is worth waiting for, as the next ones start from it.
            may_start = all(clock.elapsed < attempt.due for attempt in running.values())
            while may_start and waiting and len(running) < pool.count and not clock.over:
                shares = 1 if self.plans or self._start else COLD_SHARES
                seconds = clock.remaining * shares / (shares + (len(waiting) - 1) // pool.count) - overhead
                seconds, level = min(clock.remaining, max(seconds, least_seconds)), waiting.pop()
                task = (
                    case.with_confidence(level),
                    seconds,
                    self._gap,
                    self._nearest(level),
                    self._last_choices,
                )
                running[pool.submit(_solve_level, *task)] = _Attempt(level, clock.elapsed + seconds)

        for (level, due), future in pool.results(running, self._report, submit_more, is_due=False):
            overhead = max(0.0, clock.elapsed - due)
            try:
                self.plans[level] = future.result()
            except InfeasibleError:
                # Spot cargo is optional, so ρ has no bearing on whether a plan exists.
                raise
            except JcapError as error:
                self.failures[level] = error
            except Exception as error:
                self.failures[level] = _unsolved(f"Its worker failed ({type(error).__name__}: {error}).")
            self._report()

    def _nearest(self, level: float) -> Plan | None:
        """The plan for the closest ρ; of two as close, the higher, which is valid as it stands."""
        return min(
            [*self.plans.values(), *([self._start] if self._start else [])],
            key=lambda plan: (round(abs(plan.confidence - level), 9), -plan.confidence),
            default=None,
        )

    def undo_needless_changes(self, pool: workers.Workers) -> None:
        """Levels that were solved side by side may have broken a tie differently."""
        plans, rising = self.plans, sorted(self.plans)
        for neighbour, level in [*pairwise(reversed(rising)), *pairwise(rising)]:
            if plans[level].choices != plans[neighbour].choices and not self._clock.over:
                task = plans[level], (self._last_choices, plans[neighbour].choices), self._clock.remaining / 4
                running = {pool.submit(_align_level, *task): level}
                for _, future in pool.results(running, self._report, is_due=False):
                    # If it fails, the level keeps a plan that earns as much.
                    if not future.exception():
                        plans[level] = future.result() or plans[level]


def _solve_level(
    case: Case, seconds: float, gap: float | None, start: Plan | None, last: Sequence[Choice]
) -> Plan:
    plan = solve_on(Run(seconds, gap, until=workers.interrupted.is_set), case, start, alike=[last])
    if start and plan.bound is None and math.isclose(plan.profit, start.profit):
        raise _unsolved(NOT_SOLVED)  # It is only another level's plan, handed back.
    return plan


def _align_level(plan: Plan, alike: Sequence[Sequence[Choice]], seconds: float) -> Plan | None:
    from jcap_model.solver.warm_start import with_fewer_changes

    return with_fewer_changes(plan, alike, Clock(seconds, until=workers.interrupted.is_set))


def _share_between_levels(case: Case, plans: dict[float, Plan], gap: float) -> None:
    """A plan is valid at every lower level, and a bound at every higher one, if their limits are nested."""
    for higher, level in pairwise(sorted(plans, reverse=True)):
        own, other = plans[level], plans[higher]
        if own.profit < other.profit - 1e-10 * abs(other.profit):
            with suppress(InputError):
                moved = other._moved_to(case.with_confidence(level))
                plans[level] = moved._with_proof(own.status, own.bound, own.seconds)
    least, lower = math.inf, min(plans)
    for level, plan in sorted(plans.items()):
        least, lower = least if limits_are_within(case, level, lower) else math.inf, level
        least = min(least, math.inf if plan.bound is None else plan.bound)
        if plan.status != "optimal" and least < math.inf:
            status = "optimal" if least <= plan.profit + max(1e-9, gap) * abs(plan.profit) else "feasible"
            plans[level] = plan._with_proof(status, max(least, plan.profit), plan.seconds)
