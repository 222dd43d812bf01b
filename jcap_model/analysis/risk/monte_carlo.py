"""Simulate the same weeks against several scenarios, here or on workers, until the time is up."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress

import numpy as np

from jcap_model.analysis import workers
from jcap_model.analysis.risk.simulated_week import Outcome, Scenario, WeekSimulator
from jcap_model.errors import Finding, NoPlanError
from jcap_model.solver.progress import Clock, Progress

# Below this many lane-weeks in all, starting workers would take longer than the work.
LANE_WEEKS_IN_PROCESS = 30_000
MOST_WEEKS_AT_ONCE = 128


def simulate_scenarios(
    scenarios: Sequence[Scenario],
    weeks: int,
    clock: Clock,
    scheduler: str | None,
    progress: Callable[[Progress], object] | None,
) -> list[np.ndarray]:
    """For each scenario, a row of its Outcome for each of the first weeks that all scenarios finished."""

    def report() -> None:
        if progress:
            progress(Progress("Simulating weeks", clock.elapsed))

    simulated: list[dict[int, Outcome]] = [{} for _ in scenarios]
    with suppress(KeyboardInterrupt):
        if (
            scheduler is None
            and weeks * sum(len(t.plan.case.lanes) * max(1, len(t.setups)) for t in scenarios)
            <= LANE_WEEKS_IN_PROCESS
        ):
            simulators = list(map(WeekSimulator, scenarios))
            for some in _in_runs(range(weeks), clock):
                for simulator, outcomes in zip(simulators, simulated, strict=True):
                    outcomes |= simulator.simulate(some, clock)
                report()
        else:
            with workers.Workers(scheduler, weeks * len(scenarios), clock) as pool:
                _simulate_on(pool, scenarios, weeks, clock, simulated, report)
    common = next(
        (week for week in range(weeks) if any(week not in outcomes for outcomes in simulated)), weeks
    )
    if not common:
        cause = "The time ran out before one week was simulated for every plan."
        raise NoPlanError([Finding(place="Time limit", cause=cause, cure="Run it again with more time.")])
    return [np.array([outcomes[week] for week in range(common)]) for outcomes in simulated]


def _in_runs(weeks: range, clock: Clock) -> Iterator[range]:
    """One week, then runs that grow, and shrink again so that the time limit wastes little."""
    size = 1
    while weeks and not clock.over:
        began = clock.elapsed
        yield weeks[:size]
        affordable = size * clock.remaining / max(1e-6, clock.elapsed - began) / 2
        weeks, size = weeks[size:], int(max(1, min(4 * size, MOST_WEEKS_AT_ONCE, affordable)))


def _simulate_on(
    pool: workers.Workers,
    scenarios: Sequence[Scenario],
    weeks: int,
    clock: Clock,
    simulated: list[dict[int, Outcome]],
    report: Callable[[], None],
) -> None:
    stride = math.ceil(pool.count / len(scenarios))
    waiting = [
        (number, range(first, weeks, stride)) for number in range(len(scenarios)) for first in range(stride)
    ]
    running: dict[Future, int] = {}

    def submit_more() -> None:
        while waiting and len(running) < pool.count and not clock.over:
            seconds = clock.remaining / math.ceil(len(waiting) / pool.count)
            number, own_weeks = waiting.pop()
            running[pool.submit(simulate_weeks, scenarios[number], own_weeks, seconds, clock.remaining)] = (
                number
            )

    for number, future in pool.results(running, report, submit_more):
        simulated[number].update(future.result())


def simulate_weeks(scenario: Scenario, weeks: range, share: float, latest: float) -> dict[int, Outcome]:
    """A worker's task. It has `share` seconds, but `latest` for the first week, which all need."""
    clock, last_chance = (Clock(seconds, until=workers.interrupted.is_set) for seconds in (share, latest))
    simulator = WeekSimulator(scenario)
    outcomes = simulator.simulate(weeks[:1], last_chance)
    for some in _in_runs(weeks[1:], clock):
        outcomes |= simulator.simulate(some, clock)
    return outcomes
