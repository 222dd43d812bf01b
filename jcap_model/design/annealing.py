"""Simulated annealing over networks, judged by the quick estimate."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, cast

from jcap_model.design.candidates import Loop
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.estimating import Candidate, Estimator
from jcap_model.design.moves import Mover
from jcap_model.design.parameters import PARAMETERS
from jcap_model.solver.progress import Clock

WORK_OF_A_MOVE = 160e3
# Sweeps end once one gains less than this share of the temperature.
PRECISION = 0.3
MOVES_BETWEEN_SETTLING = 50
# The last of a cooling, in which it drops quickly to the lowest temperature.
QUENCH = 0.1
# A call is taken to cost at least this share of the worth of a port's mean volume.
LEAST_COST_OF_A_CALL = 0.02


class CoolingStage(NamedTuple):
    """A part of the cooling, which runs from 0 to 1. It ends after so much `work`, or else `seconds`.

    With infinite work it goes by the clock alone.
    """

    start: float
    stop: float
    work: float
    seconds: float


def anneal(
    estimator: Estimator,
    candidate: Candidate,
    stage: CoolingStage,
    clock: Clock,
    mover: Mover,
    is_open: Callable[[Loop], bool],
) -> Iterator[Candidate]:
    """Yields each network that the chain accepts. Only the loops that are open may change."""
    cargo, begun = estimator.cargo, (estimator.work, clock.elapsed)

    def go_on_from(candidate: Candidate) -> Candidate:
        mover.start_from(candidate, [place for place, loop in enumerate(candidate.loops) if is_open(loop)])
        return candidate

    def keeps_named(out: Sequence[int], new: Sequence[Loop]) -> bool:
        """Whether every service to which a lane is held remains."""
        if not (named := estimator.factory.must_remain):
            return True
        return named & {candidate.sailings[at].loop.source for at in out} <= {loop.source for loop in new}

    done = 0.0
    while done < 1 and not clock.over:
        cooled = stage.start + done * (stage.stop - stage.start)
        temperature = _cost_of_a_call(candidate, cargo) * _temperature(cooled)
        estimator.stiffness = _between(*PARAMETERS.stiffness, cooled)
        yield (candidate := go_on_from(estimator.settled(candidate)))
        for _ in range(MOVES_BETWEEN_SETTLING):
            out, new = mover.move()
            if None not in new and keeps_named(out, loops := cast("list[Loop]", new)):
                bar = candidate.profit + temperature * math.log(1 - mover.random.random())
                tried = estimator.changed(candidate, out, loops, bar, PRECISION * temperature)
                if tried and tried.profit > bar:
                    yield (candidate := go_on_from(tried))
            estimator.work += WORK_OF_A_MOVE
        late = (clock.elapsed - begun[1]) / stage.seconds
        # The clock counts only in the second half of the time, so that a short delay changes no result.
        done = max((estimator.work - begun[0]) / stage.work, 2 * late - 1 if stage.work < math.inf else late)


def _cost_of_a_call(candidate: Candidate, cargo: CargoModel) -> float:
    """With its share of the ships and fuel. One good network is a few such costs away from the next."""
    calls = sum([len(sailing.loop.ports) for sailing in candidate.sailings])
    cost = sum([sailing.options[sailing.taken][1] for sailing in candidate.sailings])
    return max(cost / max(1, calls), LEAST_COST_OF_A_CALL * cargo.mean_port_worth)


def _temperature(cooled: float) -> float:
    first, low, last = PARAMETERS.temperatures
    if cooled < 1 - QUENCH:
        return _between(first, low, cooled / (1 - QUENCH))
    return _between(last, low, (1 - cooled) / QUENCH)


def _between(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share
