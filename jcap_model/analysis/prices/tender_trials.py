"""The best week with each tender and the best without it: by routing anew, and then by solving again."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcap_model.analysis.what_if import is_quick_to_round, network_for
from jcap_model.case import Case, Lane
from jcap_model.case.spot_rates import at_rates
from jcap_model.case.tenders import Tender, is_tender_of, tendering, with_tender_decided
from jcap_model.errors import NoPlanError
from jcap_model.network.cargo import Cargo
from jcap_model.network.slot_deals import signed
from jcap_model.plan import Plan
from jcap_model.plan.plan import NEAR_GAP
from jcap_model.solve import solve_on
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import Router
from jcap_model.solver.run import Run
from jcap_model.solver.warm_start import columns_of
from jcap_model.words import money_format

NO_TIME = "not worked out in the time"
AS_PLANNED = "with ships, weekdays, slots and other tenders as planned"
STRANDS = f"contract cargo would be left behind, {AS_PLANNED}"
UNCONFIRMED = "the walk-away rate may be lower"
# With less, a solve would end before it had adapted the plan.
LEAST_SECONDS = 2.0
# Of the profit. A solve that was cut short with more in doubt may tell less than the routing.
MOST_DOUBT = 0.01
# Tried on the rates of a tender that is not worth carrying at all, to see what it would then carry.
GENEROUS = 10.0


class Verdict(NamedTuple):
    """`factor` on the tender's rates leaves no gain. `lost` is the TEU by lane that taking it pushes out."""

    note: str
    gain: float = math.nan
    factor: float = math.nan
    lost: np.ndarray | None = None
    is_estimate: bool = False


class _Week(NamedTuple):
    """A plan or a routing, at the tenders' typed rates. `teu` and `revenue` are by lane."""

    taken: frozenset[str]
    profit: float
    teu: np.ndarray
    revenue: np.ndarray

    @classmethod
    def of(cls, plan: Plan, tenders: Iterable[Tender], factors: np.ndarray | float = 1) -> _Week:
        """The plan's case has each lane's rates multiplied by `factors`."""
        lanes = plan.lanes
        teu, revenue = (lanes["contract_carried"] + lanes["spot_carried"]).to_numpy(), lanes["revenue"]
        typed = revenue.to_numpy() / factors
        taken = frozenset(customer for customer, is_taken in tenders if is_taken)
        return cls(taken, plan.profit + float((typed - revenue).sum()), teu, typed)


class TenderTrials:
    """Every plan found counts for every tender."""

    def __init__(self, plan: Plan, clock: Clock) -> None:
        self._plan, self._clock, self._customers = plan, clock, tendering(plan.case)
        self._rows = {
            name: np.array([is_tender_of(lane, name) for lane in plan.case.lanes]) for name in self._customers
        }
        self._solved = [_Week.of(plan, plan.tenders)]
        self._taken, self._noise = self._solved[0].taken, 1e-7 * abs(plan.profit)
        self._routed: dict[str, list[_Week]] = {}
        # By customer, for the plans that decide the other way.
        self._bounds: dict[str, float] = {}
        self._confirmed: set[str] = set()

    def run(self) -> None:
        case, clock = self._plan.case, self._clock
        # Two solves of a large network differ by chance by more than most tenders gain.
        if not is_quick_to_round(self._route_each()):
            return
        for done, customer in enumerate(self._customers):
            if not clock.over:
                seconds = clock.remaining / (len(self._customers) - done)
                self._bounds[customer] = self._solve(Tender(customer, customer not in self._taken), seconds)
        for customer in self._bounds:
            if any(_may_be_left(lane) for lane in case.lanes if is_tender_of(lane, customer)):
                self._confirm_factor(customer)
            else:
                self._confirmed.add(customer)

    def _route_each(self) -> Cargo:
        """In fractions of a TEU, with one tender at a time decided the other way."""
        plan, clock = self._plan, self._clock
        # The rates of a declined tender were never chosen.
        unused = {lane.key for lane in plan.case.lanes if lane.tender and lane.customer not in self._taken}
        rates = (rate for rate in plan.spot_rates if rate.key not in unused)
        case = signed(at_rates(plan.case, rates), dict(plan.slot_deals))
        network, (setup,) = network_for(case, plan.choices)
        router = Router(cargo := Cargo(network))
        router.learn(columns_of(cargo, plan))

        def route(taken: frozenset[str]) -> list[_Week]:
            declined = np.array([name not in taken for name in self._customers], float)
            router.limit_declined(declined, declined)
            if (routed := router.route(setup, clock)) is None or routed.stranded:
                return []
            teu = routed.columns.by_batch(routed.teu)
            contract = cargo.contract_in(teu)
            revenue = network.unit * (contract * cargo.contract_rate + (teu - contract) * cargo.spot_rate)
            by_lane = (np.bincount(cargo.lane, own, cargo.lane_count) for own in (teu, revenue))
            return [_Week(taken, float(network.in_case_money(routed.value)), *by_lane)]

        planned = route(self._taken)
        for customer in self._customers:
            other = route(self._taken ^ {customer})
            if not clock.over:
                self._routed[customer] = planned + other
        return cargo

    def _solve(self, tender: Tender, seconds: float, factor: float = 1) -> float:
        """With the tender's rates multiplied by `factor`. Returns a bound on the profit."""
        rows = self._rows[tender.customer]
        case = with_tender_decided(_scaled(self._plan.case, rows, factor), tender)
        run = Run(min(self._clock.remaining, max(LEAST_SECONDS, seconds)), None, settles=True)
        try:
            found = solve_on(run, case, self._plan, explains=False)
            self._solved.append(_Week.of(found, (*found.tenders, tender), np.where(rows, factor, 1)))
            return math.inf if found.bound is None else found.bound
        except NoPlanError:
            return -math.inf if run.bound == -math.inf else math.inf
        finally:
            if run.interrupted:
                self._clock.stop()

    def _confirm_factor(self, customer: str) -> None:
        """At other rates, more or less of its cargo may be worth carrying. This is Newton's method."""
        tried, first = math.inf, self._compare(customer, self._solved)
        if first and math.isnan(first.factor) and not self._clock.over:
            self._solve(Tender(customer, True), self._clock.remaining / 2, GENEROUS)
        while not self._clock.over and (found := self._compare(customer, self._solved)):
            if not found.factor < tried - 1e-6:
                return
            tried, without = found.factor, _best(self._solved, customer, is_taken=False)
            assert without
            bound = (
                self._solve(Tender(customer, True), self._clock.remaining / 2, tried)
                if tried > 0
                else -math.inf
            )
            if bound <= without.profit + NEAR_GAP * abs(without.profit) + self._noise:
                self._confirmed.add(customer)
                return

    def _compare(self, customer: str, weeks: list[_Week]) -> Verdict | None:
        taken, declined = (_best(weeks, customer, is_taken) for is_taken in (True, False))
        if taken is None or declined is None:
            return None
        factors = (
            1 - (week.profit - declined.profit) / revenue
            for week in weeks
            if customer in week.taken and (revenue := week.revenue @ self._rows[customer]) > 0
        )
        gain = round(taken.profit - declined.profit, 6)
        return Verdict("", gain, min(factors, default=math.nan), declined.teu - taken.teu)

    def _doubt(self, customer: str) -> float:
        """How much more a plan could earn than the best one found, with the tender or without it."""
        most, is_taken = math.inf if self._plan.bound is None else self._plan.bound, customer in self._taken
        bounds = {is_taken: most, not is_taken: min(most, self._bounds.get(customer, most))}
        weeks = {side: _best(self._solved, customer, side) for side in bounds}
        return max(bounds[side] - week.profit if week else math.inf for side, week in weeks.items())

    def verdict(self, customer: str) -> Verdict:
        is_taken, doubt = customer in self._taken, self._doubt(customer)
        if self._bounds.get(customer) == -math.inf:
            return Verdict(f"no plan is possible {'without' if is_taken else 'with'} it")
        solved = self._compare(customer, self._solved) if customer in self._bounds else None
        routed = self._compare(customer, self._routed.get(customer, []))
        if solved and routed and doubt > MOST_DOUBT * abs(self._plan.profit):
            solved = solved if (solved.gain < routed.gain) == is_taken else None
        if solved:
            within = f"proven to within {doubt:{money_format(self._plan.profit)}}"
            notes = [f"the gain is {within if doubt < math.inf else 'not proven'}"] * (doubt > self._noise)
            notes += [UNCONFIRMED] * (customer not in self._confirmed and not math.isnan(solved.factor))
            return solved._replace(note="; ".join(notes), is_estimate=bool(notes))
        if routed:
            return routed._replace(note=AS_PLANNED, is_estimate=True)
        return Verdict(STRANDS if customer in self._routed else NO_TIME)


def _best(weeks: list[_Week], customer: str, is_taken: bool) -> _Week | None:
    own = (week for week in weeks if (customer in week.taken) == is_taken)
    return max(own, key=lambda week: week.profit, default=None)


def _may_be_left(lane: Lane) -> bool:
    """Whether some of its cargo need not be carried."""
    return any(lane.spot_mean) or bool(lane.spot_history) or lane.shortfall_penalty is not None


def _scaled(case: Case, rows: np.ndarray, factor: float) -> Case:
    lanes = (
        replace(lane, contract_rate=factor * lane.contract_rate, spot_rate=factor * lane.spot_rate)
        if is_row
        else lane
        for lane, is_row in zip(case.lanes, rows, strict=True)
    )
    return replace(case, lanes=tuple(lanes))
