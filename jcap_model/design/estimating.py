"""The quick estimate of a network's profit. It takes under a millisecond, starting from a similar network."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from jcap_model.case import Case, Port, Settings
from jcap_model.design import assignment
from jcap_model.design.assignment import LIMIT, PATHS, RIDES
from jcap_model.design.call_rows import CallRows
from jcap_model.design.candidates import Loop, Sailing
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.loops import LoopFactory
from jcap_model.design.parameters import PARAMETERS

# The stiffness of a port's balance of boxes, relative to that of a leg which holds a port's mean volume.
BALANCE_STIFFNESS = 0.3
# The share by which multipliers move towards the prices, each time that a network is settled.
MULTIPLIER_STEP = 0.5
ROUNDS_TO_SETTLE = 6
MOST_SWEEPS = 20
# A network is given up if so many more sweeps like the last would not make it acceptable.
LOOKAHEAD = 3.0
# A box changes path only to save this share of the typical worth.
LEAST_SAVING = 0.01
# A demand changes path only if all of it would save this share of the precision.
LEAST_GAIN_OF_A_DEMAND = 0.05
# Added in turn to the transit limit of compulsory cargo, while the estimate of the given network leaves it.
EXTRA_DAYS = (2.0, 5.0, 1e3)
# The work of one sweep over one demand.
WORK_OF_A_DEMAND = 130.0


class Candidate(NamedTuple):
    """A candidate network with its cargo routed. `assignment.py` describes the arrays."""

    sailings: tuple[Sailing, ...]
    cost: float
    profit: float
    limits: np.ndarray
    rides: np.ndarray
    teu: np.ndarray
    released: np.ndarray

    @property
    def loops(self) -> list[Loop]:
        return [sailing.loop for sailing in self.sailings]


class Estimator:
    """Routes the cargo over candidate networks, with capacity as a penalty instead of a hard limit.

    `stiffness` is the rise in a leg's price if it carried a whole shipload more, in typical worths.
    A soft leg lets cargo settle in few sweeps, and a stiff one gives a truer profit. `work` counts the
    effort so far, in about a nanosecond each, so that a search can be paced without the clock.
    """

    def __init__(self, factory: LoopFactory, cargo: CargoModel, lookahead: float = LOOKAHEAD) -> None:
        self._lookahead = lookahead
        self.factory, self.cargo, self.stiffness, self.work = factory, cargo, PARAMETERS.stiffness[1], 0.0
        count, kinds = len(cargo.ports), 3 if cargo.is_timed else 1 + cargo.balances_empties
        width, rides = -(-count // 16) * 16, int(cargo.demands["most_rides"].max(initial=1))
        self._reach = np.zeros((kinds, rides + 1, count, width), np.float32)
        self._rows = np.full((count + 1, width), assignment.FAR)
        self._own_reach = np.zeros((rides + 1, count, 1), np.float32)
        self._weights, self._marked = np.zeros((kinds + 1, 0), np.float32), np.zeros(0, np.int64)
        self._calls = CallRows(factory, cargo)

    def network(self, loops: Sequence[Loop]) -> Candidate:
        """Route all cargo afresh, raising the stiffness step by step. The loops must meet the rules."""
        cargo = self.cargo
        limits = np.zeros(len(cargo.ports), LIMIT)
        limits["sibling"], limits["floor"] = -1, -np.inf
        shape = len(cargo.demands), PATHS
        rides, released = np.zeros((*shape, 2 * RIDES), np.int16), np.zeros(len(cargo.deals))
        nothing = Candidate((), 0.0, cargo.base, limits, rides, np.zeros(shape), released)
        self.stiffness = PARAMETERS.stiffness[0]
        candidate = self.changed(nothing, (), loops)
        assert candidate is not None
        for self.stiffness in np.geomspace(*PARAMETERS.stiffness, 4).tolist():
            candidate = self.settled(candidate, ROUNDS_TO_SETTLE)
        return candidate

    def settled(self, candidate: Candidate, rounds: int = 1) -> Candidate:
        """The same network after so many more rounds of routing and of updating the multipliers."""
        for _ in range(rounds):
            candidate = self._route(
                candidate,
                [True] * len(candidate.sailings),
                candidate.sailings,
                candidate.cost,
                multiplier_step=MULTIPLIER_STEP,
            )
        return candidate

    def changed(
        self, candidate: Candidate, out: Collection[int], new: Sequence[Loop], to_beat: float = -math.inf,
        precision: float = 0.0,
    ) -> Candidate | None:  # fmt: skip
        """Without the loops at the places `out`, and with the `new` ones. None if that breaks a rule.

        Its profit is too low if it turns out unlikely to reach `to_beat`.
        """
        added = [Sailing(loop, self.factory.options(loop), -1) for loop in new]
        if not all(sailing.options for sailing in added):
            return None
        kept = [place not in out for place in range(len(candidate.sailings))]
        sailings = [*compress(candidate.sailings, kept), *added]
        for ship in {loop.ship for loop in new} | {candidate.sailings[place].loop.ship for place in out}:
            if not self.factory.fleet.share(sailings, ship):
                return None
        if self._calls.speed_matters:
            # A loop with another number of ships has other days, and is laid out anew.
            places = [place for place, is_kept in enumerate(kept) if is_kept]
            for place, sailing in zip(places, sailings, strict=False):
                kept[place] = sailing.ships == candidate.sailings[place].ships
            order = sorted(range(len(places)), key=lambda at: not kept[places[at]])
            sailings[: len(places)] = [sailings[at] for at in order]
        return self._route(
            candidate, kept, tuple(sailings), self.factory.weekly_cost(sailings), to_beat, precision
        )

    def _route(
        self, old: Candidate, kept: list[bool], sailings: tuple[Sailing, ...], cost: float,
        to_beat: float = -math.inf, precision: float = 0.0, multiplier_step: float = 0.0,
    ) -> Candidate:  # fmt: skip
        cargo, calls = self.cargo, self._calls.of(sailings[sum(kept) :])
        if len(old.limits) > len(cargo.ports):
            kept = [True] * self._calls.bought_loops + kept
        else:
            calls = np.concatenate([self._calls.bought, calls])
        demands, ports, fixed = cargo.demands, cargo.ports, cargo.base - cost
        size = sum([len(sailing.loop.ports) for sailing in sailings]) + len(self._calls.bought) + len(ports)
        if size > self._weights.shape[1]:
            self._weights = np.zeros((len(self._weights), 2 * size), np.float32)
            self._marked = np.zeros(4 * size, np.int64)
        limits, rides, teu = np.empty(size, LIMIT), np.empty_like(old.rides), np.empty_like(old.teu)
        stiffness = self.stiffness * cargo.typical_worth
        assignment.lay_out(
            old.limits, np.array(kept, bool), calls, limits, len(ports), stiffness, multiplier_step
        )
        if cargo.balances_empties:
            limits["stiffness"][-len(ports) :] = (
                BALANCE_STIFFNESS * stiffness * len(ports) / max(1, cargo.volume)
            )
        earned = assignment.carry_over(
            demands, ports, old.limits, old.rides, old.teu, limits, rides, teu, cargo.barred, len(calls)
        )
        released = old.released.copy()
        value, sweeps = assignment.settle(
            *(demands, ports, limits, rides, teu, self._reach, self._weights, self._rows, self._marked),
            *(cargo.barred, self._own_reach, cargo.deals, released),
            *(earned, to_beat - fixed, float(precision), cargo.typical_worth, MOST_SWEEPS),
            *(self._lookahead, LEAST_SAVING, LEAST_GAIN_OF_A_DEMAND),
        )
        self.work += (sweeps + 0.5) * (WORK_OF_A_DEMAND * len(demands) + self._reach.size * size / len(ports))
        return Candidate(sailings, cost, fixed + value, limits, rides, teu, released)


def with_enough_days(factory: LoopFactory, cargo: CargoModel, loops: Sequence[Loop]) -> CargoModel:
    """Loosen transit limits until the estimate carries all compulsory cargo on loops known to do so.

    Otherwise the best-looking changes would all be cures for a fault that only the estimate has.
    """
    demands, must = cargo.demands, cargo.compulsory
    for more_days in EXTRA_DAYS:
        carried = Estimator(factory, cargo).network(loops).teu[must].sum(axis=1)
        if not len(stranded := must[carried < 0.999 * demands["volume"][must]]):
            break
        demands["most_days"][stranded] += more_days
    return cargo


def compile_routing() -> None:
    """Compile the routing by a run on an empty case. numba caches it for other workers and later runs."""
    port = Port(
        port="", laden_handling=0, laden_transship_handling=0, empty_handling=0, empty_transship_handling=0
    )
    settings = Settings(confidence=0.5, storage_cost=0)
    case = Case(name="", settings=settings, ports=(port,), ship_types=(), services=(), lanes=())
    Estimator(LoopFactory(case, [[()]]), CargoModel(case)).network([])
