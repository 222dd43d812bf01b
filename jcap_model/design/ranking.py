"""The single changes that look best by the quick estimate. This runs on the workers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import NamedTuple

from jcap_model.analysis import workers
from jcap_model.design.annealing import CoolingStage, anneal
from jcap_model.design.candidates import MOST_SHIPS, NEW, Loop, Sailing
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.edits import ServiceEdit, all_edits, new_service
from jcap_model.design.estimating import ROUNDS_TO_SETTLE, Estimator
from jcap_model.design.loops import LoopFactory, pairs
from jcap_model.design.moves import Mover
from jcap_model.design.parameters import PARAMETERS
from jcap_model.solver.progress import Clock

# More than the estimator's own, since a change that is passed over has no second chance.
RANKING_LOOKAHEAD = 10.0
# Sweeps end at these shares: of the worth of a port's mean volume, or of the gain in question.
RANKING_PRECISION = (5e-4, 0.02)
# Another ship type must gain this many times the precision.
GAIN_FOR_OTHER_SHIPS = 2.0
WORK_ON_NEW_SERVICES = 0.6e9
NEW_SERVICE_RUNS = 4
ANNEALED_SERVICES = 4
MOVES_OF_A_NEW_SERVICE: dict[str, float] = {
    "add_call": 4, "add_two_calls": 2, "drop_call": 3, "replace_call": 4, "move_call": 1,
    "reverse": 1, "reroute": 0.5, "resize": 2, "change_speed": 1, "replace_service": 2,
}  # fmt: skip
SIZES_TRIED = 3


class RankedEdit(NamedTuple):
    """An edit and its estimated gain. `sailings` are the whole network after it, with its ships."""

    gain: float
    edit: ServiceEdit
    sailings: tuple[Sailing, ...]


def rank(
    factory: LoopFactory,
    cargo: CargoModel,
    loops: Sequence[Loop],
    only: Sequence[ServiceEdit] | None,
    part: tuple[int, int],
    seed: str,
    count: int,
    seconds: float,
) -> tuple[list[RankedEdit], bool]:
    """The best `count` in one part of all changes, or of `only` some, and whether the time was enough."""
    clock, ranking = Clock(seconds, until=workers.interrupted.is_set), _Ranking(factory, cargo, loops, count)
    edits, for_edits = all_edits(factory, loops) if only is None else only, clock.share(0.7)
    for edit, size in _size_by_size(islice(edits, part[0], None, part[1]), SIZES_TRIED + cargo.is_timed):
        if ranking.estimator.work > PARAMETERS.work_on_edits or for_edits.over:
            break
        ranking.weigh(edit, size)
    was_enough = not for_edits.over
    for loop in ranking.new_loops(Random(f"{seed} {part}"), clock.share(0.6)) if only is None else ():
        ranking.weigh(new_service(factory, loop), 0)
    return [ranking.refined(ranked, clock) for ranked in ranking.shortlist], was_enough and not clock.over


def _size_by_size(edits: Iterator[ServiceEdit], sizes: int) -> Iterator[tuple[ServiceEdit, int]]:
    tried = []
    for edit in edits:
        tried += [edit] if edit.loop else []
        yield edit, 0
    yield from ((edit, size) for size in range(1, sizes) for edit in tried)


def _sizes(factory: LoopFactory, loop: Loop) -> Iterator[Loop]:
    """The loop with each ship type that can run it, the nearest in size to its own first."""
    capacity = [ship.capacity for ship in factory.case.ship_types]
    ships = sorted(
        factory.ship_types(loop), key=lambda ship: abs(math.log(capacity[ship] / capacity[loop.ship]))
    )
    return filter(factory.options, (loop._replace(ship=ship) for ship in ships))


class _Ranking:
    def __init__(self, factory: LoopFactory, cargo: CargoModel, loops: Sequence[Loop], count: int) -> None:
        self.factory, self.count = factory, count
        self.estimator = Estimator(factory, cargo, RANKING_LOOKAHEAD)
        self.given, self.shortlist = self.estimator.network(loops), list[RankedEdit]()
        self._least_precision = RANKING_PRECISION[0] * cargo.mean_port_worth

    def _precision(self, gain: float) -> float:
        return max(self._least_precision, RANKING_PRECISION[1] * gain)

    def _ways_to_sail(self, loop: Loop) -> Iterator[Loop]:
        """By size. Under transit limits they keep the service's speed, and the first also tries another."""
        factory = self.factory
        earlier = next((own for own in self.given.sailings if own.loop.source == loop.source), None)
        if not factory.is_timed:
            yield from _sizes(factory, loop)
            return
        for number, sized in enumerate(_sizes(factory, loop.at_most(MOST_SHIPS) if earlier else loop)):
            yield (paced := factory.at_speed_of(earlier, sized) if earlier else sized)
            if not number:
                ships, cheapest = (factory.options(own)[-1][0] for own in (paced, sized))
                yield (
                    other
                    if factory.options(other := sized.at_most(ships + (1 if ships < cheapest else -1)))
                    else paced
                )

    def weigh(self, edit: ServiceEdit, size: int) -> None:
        given = self.given
        new = [*islice(self._ways_to_sail(edit.loop), size, size + 1)] if edit.loop else []
        if edit.loop and not new:
            return
        out = [
            place
            for place, sailing in enumerate(given.sailings)
            if self.factory.is_rival(edit.source, sailing.loop)
        ]
        bar = self.shortlist[-1].gain if len(self.shortlist) == self.count else -math.inf
        if candidate := self.estimator.changed(given, out, new, given.profit + bar, self._precision(bar)):
            ranked = RankedEdit(candidate.profit - given.profit, edit, candidate.sailings)
        else:
            # The fleet is short, but the full model may yet free some ships.
            others = (sailing for place, sailing in enumerate(given.sailings) if place not in out)
            ranked = RankedEdit(
                -math.inf, edit, (*others, *(Sailing(own, self.factory.options(own), 0) for own in new))
            )
        if ranked.gain >= bar:
            self.shortlist = best_first([*self.shortlist, ranked])[: self.count]

    def new_loops(self, random: Random, clock: Clock) -> list[Loop]:
        """The best loops found by annealing one new service beside the given network."""
        estimator, runs = self.estimator, NEW_SERVICE_RUNS
        mover = Mover(self.factory, estimator.cargo, random, MOVES_OF_A_NEW_SERVICE)
        work = min(WORK_ON_NEW_SERVICES, PARAMETERS.work_for_a_port * len(self.factory.miles) ** 3)
        seen: dict[frozenset, tuple[float, Loop]] = {}
        for run in range(runs):
            stage = CoolingStage(
                PARAMETERS.warm_start, 1, work / runs, max(1e-3, clock.remaining / (runs - run))
            )
            for candidate in anneal(estimator, self.given, stage, clock, mover, _is_new):
                for loop in filter(_is_new, candidate.loops):
                    seen[frozenset(pairs(loop.ports))] = candidate.profit, loop
        estimator.stiffness = PARAMETERS.stiffness[1]
        best = sorted(seen.values(), key=lambda each: -each[0])[:ANNEALED_SERVICES]
        return [loop for _, loop in best]

    def refined(self, ranked: RankedEdit, clock: Clock) -> RankedEdit:
        """Try other ships on each service in turn, and settle the cargo fully."""
        estimator, given, precision = self.estimator, self.given, self._precision(ranked.gain)
        loops = [sailing.loop for sailing in ranked.sailings]
        out = [place for place, loop in enumerate(given.loops) if loop not in loops]
        new = [loop for loop in loops if loop not in given.loops]
        if clock.over or not (candidate := estimator.changed(given, out, new, precision=precision)):
            return ranked
        for resized in (own for loop in loops for own in islice(_sizes(self.factory, loop), 1, SIZES_TRIED)):
            place = [own.source for own in candidate.loops].index(resized.source)
            bar = candidate.profit + GAIN_FOR_OTHER_SHIPS * precision
            other = None if clock.over else estimator.changed(candidate, [place], [resized], bar, precision)
            candidate = other if other and other.profit > bar else candidate
        candidate = estimator.settled(candidate, ROUNDS_TO_SETTLE)
        return RankedEdit(candidate.profit - given.profit, ranked.edit, candidate.sailings)


def _is_new(loop: Loop) -> bool:
    return loop.source == NEW


def best_first(shortlist: Sequence[RankedEdit]) -> list[RankedEdit]:
    """Sorted by gain, with only the best entry for each change."""
    best: dict[str, RankedEdit] = {}
    for ranked in sorted(shortlist, key=lambda ranked: -ranked.gain):
        best.setdefault(ranked.edit.words, ranked)
    return list(best.values())
