"""Changes that pay together: annealing within a few of the given network, and the way to its find."""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Mapping, Sequence
from functools import lru_cache
from random import Random

from jcap_model.analysis import workers
from jcap_model.design.annealing import CoolingStage, anneal
from jcap_model.design.candidates import MOST_SHIPS, NEW, Loop
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.edits import ServiceEdit, edits_of, new_service
from jcap_model.design.estimating import ROUNDS_TO_SETTLE, Candidate, Estimator
from jcap_model.design.loops import LoopFactory, pairs
from jcap_model.design.moves import MOVE_ODDS, NO_MOVE, Move, Mover
from jcap_model.design.parameters import PARAMETERS
from jcap_model.solver.progress import Clock

COOLINGS = 3
# The share of the moves that take back a service's changes.
UNDOING = 0.05


def changes_between(loop: Loop, other: Loop) -> int:
    """The fewest calls to add, drop or move, and legs to send by another canal."""
    canals = {pair: leg.canals for pair, leg in zip(pairs(loop.ports), loop.legs, strict=True)}
    legs = zip(pairs(other.ports), other.legs, strict=True)
    rerouted = sum([canals.get(pair, leg.canals) != leg.canals for pair, leg in legs])
    return _calls_between(loop.ports, other.ports) + rerouted


@lru_cache(maxsize=5000)
def _calls_between(ports: tuple[int, ...], others: tuple[int, ...]) -> int:
    """A call that both have, outside their longest common subsequence, is moved: one change and not two."""
    places, everywhere = Counter[int](), (1 << len(ports)) - 1
    for at, port in enumerate(ports):
        places[port] |= 1 << at
    in_order = 0
    for first in range(len(others)):
        # The bit-vector method of Crochemore and others (2001), for each start of the other loop.
        row = everywhere
        for port in others[first:] + others[:first]:
            matched = row & places[port]
            row = ((row + matched) | (row - matched)) & everywhere
        in_order = max(in_order, len(ports) - row.bit_count())
    return len(ports) + len(others) - in_order - (Counter(ports) & Counter(others)).total()


class _NearbyMover(Mover):
    """Makes room for a move, if need be, by taking back the changes to other services."""

    def __init__(
        self, factory: LoopFactory, cargo: CargoModel, random: Random, given: Sequence[Loop], most: int
    ) -> None:
        super().__init__(factory, cargo, random, MOVE_ODDS)
        self._given, self._most = {loop.source: loop for loop in given}, most

    def move(self) -> Move:
        is_undoing = self.random.random() < UNDOING
        out, new = ((), ()) if is_undoing else super().move()
        if None in new:
            return NO_MOVE
        moved = [self._plainly(loop) for loop in new if loop]
        kept = [loop for place, loop in enumerate(self._loops) if place not in out]
        remaining = {loop.source for loop in (*kept, *moved)}
        dropped = [loop for loop in self._given.values() if loop.source not in remaining]
        if any(_is_renamed(old, loop) for old in dropped for loop in (*kept, *moved)):
            return NO_MOVE
        excess = sum(map(self._changes, (*kept, *moved))) + len(dropped) - self._most
        earlier = [loop for loop in kept if not loop.as_given]
        earlier += [loop for loop in dropped if all(own.source != loop.source for own in self._loops)]
        self.random.shuffle(earlier)
        out = list(out)
        while excess > 0 or (is_undoing and not out and not moved):
            if not earlier:
                return NO_MOVE
            loop = earlier.pop()
            excess -= max(1, self._changes(loop))
            out += [at for at, own in enumerate(self._loops) if own is loop and at not in out][:1]
            moved += [self._given[loop.source]] if loop.source != NEW else []
        return out, moved

    def _changes(self, loop: Loop) -> int:
        if loop.as_given:
            return 0
        return 1 if loop.source == NEW else changes_between(self._given[loop.source], loop)

    def _plainly(self, loop: Loop) -> Loop:
        """A service that is back to its own calls has its own timetables again."""
        if loop.as_given or self._changes(loop):
            return loop
        return self._given[loop.source]._replace(ship=loop.ship, most_ships=loop.most_ships)


def _is_renamed(dropped: Loop, loop: Loop) -> bool:
    """A new service in a dropped one's place would gain by shedding its stays, windows and other terms."""
    return loop.source == NEW and len({*dropped.ports} & {*loop.ports}) > 1


def nearby_networks(
    factory: LoopFactory, cargo: CargoModel, loops: Sequence[Loop], most: int, seed: str, seconds: float
) -> tuple[list[tuple[float, Candidate]], bool]:
    """On a worker: each cooling's best with its estimated gain, and whether the time was enough."""
    clock, random = Clock(seconds, until=workers.interrupted.is_set), Random(seed)
    estimator, mover = Estimator(factory, cargo), _NearbyMover(factory, cargo, random, loops, most)
    given, found = estimator.network(loops), []
    work = min(PARAMETERS.work_on_combining, PARAMETERS.work_for_a_port * COOLINGS * len(cargo.ports) ** 3)
    for cooling in range(COOLINGS):
        share = max(1e-3, 0.9 * clock.remaining / (COOLINGS - cooling))
        stage = CoolingStage(PARAMETERS.warm_start, 1, work / COOLINGS, share)
        chain = deque(anneal(estimator, given, stage, clock, mover, factory.may_change), maxlen=1)
        estimator.stiffness = PARAMETERS.stiffness[1]
        last = estimator.settled(chain.pop() if chain else given, ROUNDS_TO_SETTLE)
        found.append((last.profit - given.profit, last))
    return found, estimator.work >= work


def edits_towards(
    factory: LoopFactory, loops: Sequence[Loop], changed: Mapping[str, Loop | None], added: Sequence[Loop]
) -> list[ServiceEdit]:
    """The single changes that bring the loops one nearer to the `changed` services and the `added` ones."""
    edits = [new_service(factory, loop) for loop in added]
    for loop in loops:
        if (name := factory.case.services[loop.source].service) not in changed:
            continue
        goal = changed[name]
        away = changes_between(loop, goal) if goal else math.inf
        for edit in edits_of(factory, [loop]) if away else ():
            if not (goal or edit.loop):
                edits.append(edit)
            elif goal and edit.loop and changes_between(edit.loop, goal) < away:
                edits.append(edit._replace(loop=edit.loop._replace(ship=goal.ship, most_ships=MOST_SHIPS)))
    return edits
