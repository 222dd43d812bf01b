"""A local search over ships and weekdays, in which a set-up is worth what it earns in simulated weeks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from jcap_model.analysis import workers
from jcap_model.analysis.gain import todays_setup
from jcap_model.analysis.risk.simulated_week import by_batch
from jcap_model.case.random_demand import SpotSampler, open_market
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Setup
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import choices_of
from jcap_model.solver.routing.link_costs import Duals, link_costs
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.quotas import options_within_quotas
from jcap_model.solver.routing.rerouting import Rerouted, Rerouter
from jcap_model.solver.warm_start import columns_of, nearest_setup

# The search draws its weeks from here on, and so never meets one that judges its finds.
FIRST_WEEK = 10**7
# Many lanes even one another out, so a large network needs few weeks: this many batch-weeks, within limits.
BATCH_WEEKS, FEWEST_WEEKS, MOST_WEEKS = 30_000, 6, 150
# A gain must be this share of the profit to count.
NOTABLE = 1e-5
# What a TEU is guessed to lose if it no longer fits, in mean freight rates.
SPILL_PRICE = 0.1
# A set-up that is behind after weeks of this much weight is given up on, if weeks are slow.
DECISIVE_WEIGHT = 0.6
# Of the time left, for the next aim. Later ones start from what it finds, and need less.
SHARE_OF_AN_AIM = 0.8


class Tried(NamedTuple):
    """A set-up and its figures in the search's own weeks, in the case's money."""

    choices: tuple[Choice, ...]
    mean: float
    worst_tenth: float


def search_on_worker(plan: Plan, seed: int, aims: Sequence[float], seconds: float) -> list[Tried]:
    clock = Clock(seconds, until=workers.interrupted.is_set)
    search = SetupSearch(plan, seed)
    search.run(aims, clock)
    return search.tried()


class SetupSearch:
    """An *aim* is the weight of the worst tenth: 0 seeks the best mean, and 1 the best worst tenth."""

    def __init__(self, plan: Plan, seed: int, report: Callable[[], object] = bool) -> None:
        self._network = net = Network(open_market(plan.case))
        self._cargo = cargo = Cargo(net)
        self._pricer, self._paths, self._report = LadenPricer(cargo), columns_of(cargo, plan), report
        self._spot, self._shares = _typical_weeks(cargo, SpotSampler(plan.case, seed))
        self._plan, self._latest_paths = plan, self._paths
        self._simulated: dict[Setup, list[Rerouted] | None] = {}

    def run(self, aims: Sequence[float], clock: Clock) -> None:
        planned = nearest_setup(self._network, self._plan.choices)
        assert planned
        self._simulate(planned, clock)
        self._paths = self._latest_paths
        if todays := todays_setup(self._plan)[0]:
            self._simulate(nearest_setup(self._network, todays) or planned, clock)
        for aim in aims:
            if known := [setup for setup, weeks in self._simulated.items() if weeks]:
                own = clock if aim == aims[-1] else clock.share(SHARE_OF_AN_AIM)
                self._descend(max(known, key=lambda setup: self._worth(setup, aim)), aim, own)

    def tried(self) -> list[Tried]:
        net = self._network
        return [
            Tried(choices_of(net, setup), *(net.unit * self._worth(setup, aim) for aim in (0, 1)))
            for setup, weeks in self._simulated.items()
            if weeks
        ]

    def _weights(self, weeks: list[Rerouted], aim: float) -> np.ndarray:
        """What each week counts for."""
        order, in_tenth = np.argsort([week.value for week in weeks]), np.zeros(len(weeks))
        in_tenth[order] = 10 * np.diff(np.minimum(0.1, np.cumsum(self._shares[order])), prepend=0)
        return (1 - aim) * self._shares + aim * in_tenth

    def _worth(self, setup: Setup, aim: float) -> float:
        weeks = self._simulated.get(setup)
        return float(self._weights(weeks, aim) @ [week.value for week in weeks]) if weeks else -np.inf

    def _simulate(self, setup: Setup, clock: Clock, rival: Setup | None = None, aim: float = 0) -> None:
        """A set-up that strands contract cargo gets None. One that is given up on gets nothing."""
        if setup in self._simulated or clock.over:
            return
        self._report()
        # Where weeks are few, each is slow and unlike the next, and the rival's same week is the best guide.
        guide = self._simulated[rival] if rival and len(self._spot) <= 2 * FEWEST_WEEKS else None
        weights = self._weights(guide, aim) if guide else np.ones(len(self._spot))
        rerouter, weeks, lead = None, dict[int, Rerouted](), 0.0
        for number in np.argsort(-weights, kind="stable").tolist():
            if rerouter is None:
                rerouter = Rerouter(self._pricer, setup, self._paths, guide[number].duals if guide else None)
            near = guide[number].duals if guide and weeks else None
            if (week := rerouter.route(self._spot[number], clock, near)) is None:
                return
            if week.stranded:
                self._simulated[setup] = None
                return
            weeks[number] = week
            lead += weights[number] * (week.value - guide[number].value) if guide else 0
            if lead < 0 and len(weeks) < len(weights) and weights[list(weeks)].sum() > DECISIVE_WEIGHT:
                return
            self._latest_paths = rerouter.paths
        self._simulated[setup] = [weeks[number] for number in sorted(weeks)]

    def _descend(self, setup: Setup, aim: float, clock: Clock) -> None:
        """Ships first, as they bear most on risk."""
        while not clock.over:
            before = setup
            for neighbours in (self._other_options, self._other_days, self._other_options_and_days):
                setup = self._take_moves(setup, list(neighbours(setup)), aim, clock)
                if setup != before:
                    break
            else:
                return

    def _other_options(self, setup: Setup) -> Iterator[Setup]:
        for service, option in np.argwhere(self._network.option_allowed).tolist():
            yield self._network.setup(setup.days, _with(setup.options, service, option))

    def _other_days(self, setup: Setup) -> Iterator[Setup]:
        """One service's, or everyone's by the same step, which keeps the connections."""
        for service, day in np.argwhere(self._network.days_open(setup.options)).tolist():
            yield setup._replace(days=_with(setup.days, service, day))
        for step in range(1, 7):
            yield self._network.setup([(day + step) % 7 for day in setup.days], setup.options)

    def _other_options_and_days(self, setup: Setup) -> Iterator[Setup]:
        """Another timetable may pay only on another weekday."""
        net = self._network
        is_other = net.option_allowed & (net.option_timetable != net.timetables(setup.options)[:, None])
        for service, option in np.argwhere(is_other).tolist():
            for day in net.options[service][option].days:
                yield Setup(_with(setup.days, service, day), _with(setup.options, service, option))

    def _take_moves(self, base: Setup, neighbours: list[Setup], aim: float, clock: Clock) -> Setup:
        """Try the promising ones, likeliest first. After a success, try more of them at once."""
        queue, current, at_once = self._ranked(base, neighbours, aim, clock), base, 1
        while queue and not clock.over:
            trial, taken = current, list[Setup]()
            for neighbour in queue:
                if len(taken) < at_once and (joined := self._joined(base, trial, neighbour)):
                    trial, taken = joined, [*taken, neighbour]
            if not taken:
                break
            self._simulate(trial, clock, current, aim)
            worth = self._worth(current, aim)
            is_better = self._worth(trial, aim) > worth + NOTABLE * abs(worth)
            if is_better or len(taken) == 1:
                queue = [neighbour for neighbour in queue if neighbour not in taken]
            if is_better:
                current, self._paths = trial, self._latest_paths
            at_once = min(2 * at_once, 1 + len(queue) // 4) if is_better else max(1, len(taken) // 2)
        return current

    def _joined(self, base: Setup, current: Setup, neighbour: Setup) -> Setup | None:
        """Both changes from `base`, if they are to different services and keep within the quotas."""
        moved, wanted = ((np.array(each) != base).any(axis=0) for each in (current, neighbour))
        both = Setup(*map(tuple, np.where(wanted, neighbour, current).tolist()))
        return None if (moved & wanted).any() or (self._network.spare_quota(both.options) < 0).any() else both

    def _ranked(self, base: Setup, neighbours: list[Setup], aim: float, clock: Clock) -> list[Setup]:
        """Those that would gain if slots and boxes could be traded freely at the weeks' mean prices."""
        net, weeks = self._network, self._simulated[base]
        assert weeks
        weights, old = self._weights(weeks, aim), link_costs(net, base)
        duals = Duals(
            *(np.tensordot(weights, prices, 1) for prices in zip(*(w.duals for w in weeks), strict=True))
        )
        pricer, loads = (
            LadenPricer(self._cargo.with_spot(weights @ self._spot)),
            np.array([w.load for w in weeks]),
        )
        at_base = pricer.rough_value(old, duals)
        most, likely = dict[Setup, float](), dict[Setup, float]()
        for setup in neighbours:
            if setup != base and not clock.over:
                self._report()
                new = link_costs(net, setup)
                most[setup] = pricer.rough_value(new, duals) - at_base
                spill = weights @ np.maximum(0, loads - new.slots).max(axis=1)
                unfilled = np.vdot(duals.room, np.maximum(0, new.room - old.room)) / 2
                likely[setup] = most[setup] - SPILL_PRICE * self._cargo.mean_rate * spill - unfilled
        hopeful = [setup for setup, gain in most.items() if gain > NOTABLE * abs(self._worth(base, aim))]
        hopeful.sort(key=likely.__getitem__, reverse=True)
        return [
            *dict.fromkeys(
                filter(None, (self._within_quotas(base, each, likely) for each in hopeful if not clock.over))
            )
        ]

    def _within_quotas(self, base: Setup, setup: Setup, likely: dict[Setup, float]) -> Setup | None:
        """Where a quota forbids a move, the services that would lose least make room for it."""
        net = self._network
        if (net.spare_quota(setup.options) >= 0).all():
            return setup
        loss = np.full(net.capacity.shape, np.inf)
        for other, gain in likely.items():
            at = net.services, other.options
            loss[at] = np.minimum(loss[at], max(1.0, -gain))
        loss[np.isinf(loss)] = dearest = 2 * loss[np.isfinite(loss)].max()
        moved = np.array(setup.options) != base.options
        loss[moved] = dearest * net.service_count
        loss[net.services, setup.options] = 0
        options = options_within_quotas(net, -loss)
        return net.setup(setup.days, options) if options and options != base.options else None


def _with(values: tuple[int, ...], index: int, value: int) -> tuple[int, ...]:
    return (*values[:index], value, *values[index + 1 :])


def _typical_weeks(cargo: Cargo, sampler: SpotSampler) -> tuple[np.ndarray, np.ndarray]:
    """Spot volumes [week, batch] from poor to rich, and the share of all weeks that each stands for.

    They are picked from many by the revenue on offer, and lie closer together at the poor end.
    """
    count = int(np.clip(BATCH_WEEKS // max(1, cargo.batch_count), FEWEST_WEEKS, MOST_WEEKS))
    drawn = range(FIRST_WEEK, FIRST_WEEK + 100 + 15 * count)
    ranked = sorted(drawn, key=lambda week: by_batch(cargo, sampler.week(week)) @ cargo.spot_rate)
    edges = np.linspace(0, 1, count + 1) ** 1.5
    middles = ((edges[:-1] + edges[1:]) / 2 * len(ranked)).astype(int)
    return np.array([by_batch(cargo, sampler.week(ranked[at])) for at in middles]), np.diff(edges)
