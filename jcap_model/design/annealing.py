"""Simulated annealing over networks, judged by the quick estimate."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import NamedTuple, cast

from jcap_model.design.candidates import Loop
from jcap_model.design.estimating import Candidate, Estimator
from jcap_model.design.moves import Mover
from jcap_model.design.parameters import PARAMETERS
from jcap_model.solver.progress import Clock

WORK_OF_A_MOVE = 70e3
# Sweeps end once one gains less than this share of the temperature.
PRECISION = 0.3
MOVES_BETWEEN_SETTLING = 50


class CoolingStage(NamedTuple):
    """A part of the cooling, which runs from 0 to 1. It ends after so much `work`, or else `seconds`."""

    start: float
    stop: float
    work: float
    seconds: float


def anneal(
    estimator: Estimator,
    candidate: Candidate,
    stage: CoolingStage,
    clock: Clock,
    random: Random,
    moves: dict[str, float],
    is_open: Callable[[Loop], bool],
) -> Iterator[Candidate]:
    """Yields each network that the chain accepts. Only the loops that are open may change."""
    cargo, begun = estimator.cargo, (estimator.work, clock.elapsed)
    mover = Mover(estimator.factory, cargo, random, moves)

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
        temperature = cargo.mean_port_worth * _between(*PARAMETERS.temperatures, cooled)
        estimator.stiffness = _between(*PARAMETERS.stiffness, cooled)
        yield (candidate := go_on_from(estimator.settled(candidate)))
        for _ in range(MOVES_BETWEEN_SETTLING):
            out, new = mover.move()
            if None not in new and keeps_named(out, loops := cast("list[Loop]", new)):
                bar = candidate.profit + temperature * math.log(1 - random.random())
                tried = estimator.changed(candidate, out, loops, bar, PRECISION * temperature)
                if tried and tried.profit > bar:
                    yield (candidate := go_on_from(tried))
            estimator.work += WORK_OF_A_MOVE
        # The clock counts only in the second half of the time, so that a short delay changes no result.
        late = 2 * (clock.elapsed - begun[1]) / stage.seconds - 1
        done = max((estimator.work - begun[0]) / stage.work, late)


def _between(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share
