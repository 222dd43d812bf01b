"""Transit limits that no schedule meets, alone or together."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from jcap_model.case import WEEKDAYS, Case
from jcap_model.diagnosis.lateness import Lateness, pinned
from jcap_model.diagnosis.obstacle import Obstacle, lane_name, must_be_carried, raise_limit, with_edits
from jcap_model.errors import Finding
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.network.timetable import TRANSIT_SLACK, extra_wait
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.flows import choices_of
from jcap_model.solver.routing.quotas import roominess
from jcap_model.solver.search.transit_repair import TransitRepair
from jcap_model.words import counted, listed

SWEEPS_FOR_A_SERVICE = 10


def unmet_transit_limits(case: Case, clock: Clock, workable: Sequence[Choice]) -> Obstacle:
    limited = [n for n, lane in enumerate(case.lanes) if must_be_carried(lane) and lane.max_transit_days]
    if not limited:
        return Obstacle()
    network = Network(case)
    lateness = Lateness(Cargo(network), np.array(limited))
    # A long search is of use only if all limits might be met.
    sweeps = SWEEPS_FOR_A_SERVICE * (
        1 if lateness.overrun(network.schedule_allowed) else network.service_count
    )
    roomiest = np.where(network.option_allowed, roominess(network), -np.inf)
    setup = network.setup([0] * network.service_count, roomiest.argmax(axis=1).tolist())
    setup, _ = TransitRepair(lateness.cargo, np.random.default_rng(0)).repair(setup, clock.share(0.3), sweeps)
    first = network.schedules(setup)
    best, least_overrun = lateness.best_schedules(first, clock.share(0.2))
    needed = lateness.fastest(best)
    words = _Words(lateness, first, clock.share(0.2))
    findings, edits = [], {}
    for position in np.flatnonzero(needed > lateness.limits).tolist():
        number = limited[position]
        edits[number] = {"max_transit_days": (days := _rounded_up(needed[position]))}
        findings.append(
            Finding(
                place=f"Lane {lane_name(case.lanes[number])}",
                cause=words.cause(position),
                cure=raise_limit("max_transit_days", days),
                field=("lanes", number, "max_transit_days"),
            )
        )
    timetables, weekdays = np.divmod(best.argmax(axis=1), 7)
    options = np.where(network.runs_timetable[network.services, timetables], roomiest, -np.inf).argmax(axis=1)
    workable = choices_of(network, network.setup(weekdays.tolist(), options.tolist()))
    return Obstacle(findings, least_overrun > 0, with_edits(case, "lanes", edits), workable)


def _rounded_up(days: float) -> float:
    """To a hundredth, as flat connections leave a transit time unrounded."""
    rounded = math.ceil((days - TRANSIT_SLACK / 2) * 100) / 100
    return int(rounded) if rounded.is_integer() else rounded


def _without_each_delay(case: Case) -> Iterator[tuple[str, Case]]:
    for row, service in enumerate(case.services):
        if days := extra_wait(service):
            words = f"{service.service} sails every {service.interval_weeks:g} weeks"
            weekly = with_edits(case, "services", {row: {"interval_weeks": 1}})
            yield f"{words}, which adds {days} days to each wait for it.", weekly
    for words, table, key, value in (
        ("Cabotage closes a faster path.", "ports", "cabotage", None),
        ("A port without transshipment closes a faster path.", "ports", "allows_transshipment", True),
        ("Its list of services closes a faster path.", "lanes", "services", None),
        ("Its list of hubs closes a faster path.", "lanes", "via", None),
    ):
        rows = [row for row, record in enumerate(getattr(case, table)) if getattr(record, key) != value]
        if rows:
            yield words, with_edits(case, table, {row: {key: value} for row in rows})


class _Words:
    def __init__(self, lateness: Lateness, schedules: np.ndarray, clock: Clock) -> None:
        self.schedules = schedules
        self.lateness, self.clock, self.network = lateness, clock, lateness.network
        self.lanes = [self.network.case.lanes[number] for number in lateness.lanes]
        self.at_best = lateness.fastest(self.network.schedule_allowed)

    def cause(self, position: int) -> str:
        limit = self.lateness.limits[position]
        stated = counted(self.lanes[position].max_transit_days or 0, "day")
        fastest, known = self.at_best[position], False
        if not self.clock.over:
            alone = Lateness(self.lateness.cargo, self.lateness.lanes[[position]])
            days, overrun = alone.best_schedules(self.schedules, self.clock.share(0.3))
            fastest, known = max(fastest, limit + overrun), alone.overrun(days) == overrun
        if fastest > limit:
            least = counted(_rounded_up(fastest), "day")
            speed = f"the fastest possible is {'' if known else 'at least '}{least}"
            cause = f"No schedule brings all its contract cargo in within {stated}: {speed}, waits included."
            return " ".join([cause, *(words for words, slows in self._delays if slows[position])])
        conflict = (
            self._conflict(position) or "no weekdays found meet it together with the other lanes' limits"
        )
        return f"Its transit limit of {stated} conflicts with others: {conflict}."

    @cached_property
    def _delays(self) -> list[tuple[str, np.ndarray]]:
        """What may slow cargo down, in words, and by lane whether it could be faster without."""
        found = []
        for words, case in _without_each_delay(self.network.case):
            if not self.clock.over:
                network = Network(case, self.network.options)
                fastest = Lateness(Cargo(network), self.lateness.lanes).fastest(network.schedule_allowed)
                found.append((words, fastest < self.at_best))
        return found

    @cached_property
    def _day_suits(self) -> np.ndarray:
        """By service, weekday and lane: whether the lane could be in time."""
        allowed = self.network.schedule_allowed
        suits = np.zeros((len(allowed), 7, len(self.lanes)), bool)
        for service, schedule in np.argwhere(allowed).tolist():
            if self.clock.over:
                # With no day ruled out, no conflict is claimed.
                suits[service:] = True
                break
            fastest = self.lateness.fastest(pinned(allowed, service, schedule))
            suits[service, schedule % 7] |= fastest <= self.lateness.limits
        return suits

    def _conflict(self, position: int) -> str | None:
        """Lanes that between them rule out every weekday of one service."""
        for service, suits in zip(self.network.loops, self._day_suits, strict=True):
            involved, left = [position], suits[:, position]
            rivals = np.flatnonzero(suits.any(axis=0) & (self.at_best <= self.lateness.limits))
            while (
                left.any()
                and (remaining := (suits[:, rivals] & left[:, None]).sum(axis=0)).min() < left.sum()
            ):
                involved.append(int(rivals[remaining.argmin()]))
                left = left & suits[:, involved[-1]]
            if not left.any() and suits[:, involved[1:]].all(axis=1).any() and len(involved) > 1:
                days = [
                    listed([WEEKDAYS[day] for day in np.flatnonzero(suits[:, lane])], "or")
                    for lane in involved
                ]
                others = [
                    f"{lane_name(self.lanes[n])} needs {own}"
                    for n, own in zip(involved[1:], days[1:], strict=True)
                ]
                return f"it needs {service.service} to leave on {days[0]}, but {listed(others)}"
        return None
