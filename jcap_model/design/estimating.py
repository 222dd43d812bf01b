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
from jcap_model.solver.progress import Clock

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
# Shortest paths round each cost to such a step.
STEPS_IN_A_TYPICAL_WORTH = 1000
# In days. A longer transit limit does not coarsen the ticks of all lanes.
LONGEST_TIMED = 150
# What a day costs in the two searches that heed time, in typical worths. Sweeps take these in turn.
DAY_PRICES = ((0.05, 1.0), (0.015, 0.3))
# The work of one sweep over one demand.
WORK_OF_A_DEMAND = 170.0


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
        count, self._searches = len(cargo.ports), _searches(cargo)
        width, rides = -(-count // 16) * 16, int(cargo.demands["most_rides"].max(initial=1))
        kinds = self._searches.shape[1]
        self._reach = np.full((kinds, rides + 1, count, width), assignment.FAR, np.uint32)
        self._reach[:, 0, range(count), range(count)] = 0
        self._aboard, self._own_reach = np.zeros(width, np.uint32), np.zeros((rides + 1, count, 1), np.uint32)
        self._weights, self._marked = np.zeros((kinds + 1, 0, 3), np.uint32), np.zeros(0, np.int64)
        self._work_of_a_leg = self._searches[0]["is_used"].sum() * rides * (width + 40) / 2
        self._promised: tuple[Candidate | None, float] = None, 0.0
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

        If it turns out unlikely to reach `to_beat`, it has a profit below that and is of no other use.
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
            self._weights = np.zeros((len(self._weights), 2 * size, 3), np.uint32)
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
        if to_beat > -math.inf and not cargo.balances_empties:
            if self._promised[0] is not old:
                self._promised = old, self._promise(old.limits.copy()) - old.cost - old.profit
            if (hope := self._promise(limits) - cost - self._promised[1]) < to_beat:
                return old._replace(profit=hope)
        earned = assignment.carry_over(
            demands, ports, old.limits, old.rides, old.teu, limits, rides, teu, cargo.barred, len(calls)
        )
        released = old.released.copy()
        value, sweeps = assignment.settle(
            *(demands, ports, limits, rides, teu, self._reach, self._weights, self._aboard, self._marked),
            *(cargo.barred, self._own_reach, self._searches, cargo.deals, released),
            *(earned, to_beat - fixed, float(precision), MOST_SWEEPS),
            *(self._lookahead, LEAST_SAVING * cargo.typical_worth, LEAST_GAIN_OF_A_DEMAND),
        )
        self.work += (sweeps + 0.5) * WORK_OF_A_DEMAND * len(demands) + sweeps * self._work_of_a_leg * size
        return Candidate(sailings, cost, fixed + value, limits, rides, teu, released)

    def _promise(self, limits: np.ndarray) -> float:
        """An optimistic value for a fraction of a routing's work, which settles most moves."""
        cargo = self.cargo
        self.work += 0.2 * WORK_OF_A_DEMAND * len(cargo.demands) + self._work_of_a_leg * len(limits)
        return assignment.promise(
            cargo.demands, cargo.ports, limits, self._searches[0], self._reach, self._weights, self._aboard
        )


def _searches(cargo: CargoModel) -> np.ndarray:
    """By sweep, in turn, and by kind of search."""
    limits = cargo.demands["most_days"]
    searches = np.zeros((len(DAY_PRICES), 4), assignment.SEARCH)
    searches["money"] = money = cargo.typical_worth / STEPS_IN_A_TYPICAL_WORTH
    searches["tick"] = tick = (
        2 * min(LONGEST_TIMED, limits[limits < math.inf].max(initial=7)) / assignment.TICKS
    )
    searches["is_used"] = True, cargo.balances_empties, cargo.is_timed, cargo.is_timed
    searches["tick_price"][:, assignment.FAST :] = np.ceil(
        np.array(DAY_PRICES) * cargo.typical_worth * tick / money
    )
    return searches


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


def load_routing() -> None:
    """As a task, this makes its worker import the module, and numba with it."""


def compile_routing() -> float:
    """Compile the routing by a run on an empty case. numba caches it for other workers and later runs.

    Returns the seconds that this took, or 0 if it was in the cache.
    """
    clock = Clock(math.inf)
    port = Port(
        port="", laden_handling=0, laden_transship_handling=0, empty_handling=0, empty_transship_handling=0
    )
    settings = Settings(confidence=0.5, storage_cost=0, balance_empties=False)
    case = Case(name="", settings=settings, ports=(port,), ship_types=(), services=(), lanes=())
    estimator = Estimator(LoopFactory(case, [[()]]), CargoModel(case))
    estimator.changed(estimator.network([]), (), (), to_beat=0)
    return clock.elapsed * bool(assignment.settle.stats.cache_misses)
