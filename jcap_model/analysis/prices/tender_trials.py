"""The best week with each tender and the best without it: by routing anew, and then by solving again."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jcap_model.analysis.what_if import NO_TIME, is_quick_to_round, network_for
from jcap_model.case import Case, Lane
from jcap_model.case.spot_rates import at_rates
from jcap_model.case.tenders import Tender, is_tender_of, tendering, with_tender_decided
from jcap_model.errors import NoPlanError
from jcap_model.network.cargo import Cargo
from jcap_model.network.slot_deals import signed
from jcap_model.plan import Plan
from jcap_model.plan.plan import NEAR_GAP
from jcap_model.solve import solve_on
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.router import Routed, Router
from jcap_model.solver.run import Run
from jcap_model.solver.warm_start import columns_of
from jcap_model.words import money_format

AS_PLANNED = "with ships, weekdays, slots and other tenders as planned"
STRANDS = f"contract cargo would be left behind, {AS_PLANNED}"
AT_THE_MARGIN = "at the plan's prices for room and boxes, as time ran out"
UNCONFIRMED = "the walk-away rate may be lower"
# With less, a solve would end before it had adapted the plan.
LEAST_SECONDS = 2.0
# Of the profit. A solve that was cut short with more in doubt may tell less than the routing.
MOST_DOUBT = 0.01
# Newton's method for the walk-away rate: its steps by routing, and the highest factor on rates that they try.
ROUTING_STEPS, GENEROUS = 3, 10.0


class Verdict(NamedTuple):
    """`factor` on the tender's rates leaves no gain. `lost` is the TEU by lane that taking it pushes out."""

    note: str
    gain: float = math.nan
    factor: float = math.nan
    lost: np.ndarray | None = None
    is_estimate: bool = False


class _Week(NamedTuple):
    """A plan or a routing. `teu` and `revenue` are by lane."""

    taken: frozenset[str]
    profit: float
    teu: np.ndarray
    revenue: np.ndarray

    @classmethod
    def of(cls, plan: Plan, tenders: Iterable[Tender]) -> _Week:
        lanes, taken = plan.lanes, frozenset(customer for customer, is_taken in tenders if is_taken)
        teu = lanes["contract_carried"] + lanes["spot_carried"]
        return cls(taken, plan.profit, teu.to_numpy(), lanes["revenue"].to_numpy())

    def as_typed(self, factors: np.ndarray) -> _Week:
        """The same cargo, without these factors on the lanes' rates."""
        revenue = self.revenue / factors
        return self._replace(profit=self.profit + float((revenue - self.revenue).sum()), revenue=revenue)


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
        self._at_the_margin: dict[str, Verdict] = {}

    def run(self) -> None:
        clock, lanes = self._clock, self._plan.case.lanes
        # At other rates, more or less of these tenders' cargo may be worth carrying.
        flexible = {lane.customer for lane in lanes if lane.tender and _may_be_left(lane)}
        cargo = self._route(dict.fromkeys(self._customers, 1.0))
        declined = [name for name in self._routed if name in flexible - self._taken]
        for _ in range(ROUTING_STEPS):
            if (factors := self._routed_factors(declined)) and not clock.over:
                self._route(factors)
        # Two solves of a large network differ by chance by more than most tenders gain.
        if not is_quick_to_round(cargo):
            return
        for done, customer in enumerate(self._customers):
            if not clock.over:
                seconds = clock.remaining / (len(self._customers) - done)
                self._bounds[customer] = self._solve(Tender(customer, customer not in self._taken), seconds)
        self._confirmed = self._bounds.keys() - flexible
        for customer in (name for name in self._bounds if name in flexible):
            self._confirm_factor(customer)

    def _routed_factors(self, customers: list[str]) -> dict[str, float]:
        """For those whose rates must rise to break even, going by the routings so far."""
        verdicts = {name: self._compare(name, self._routed.get(name, [])) for name in customers}
        factors = {name: float(np.fmin(GENEROUS, found.factor)) for name, found in verdicts.items() if found}
        return {name: factor for name, factor in factors.items() if factor > 1}

    def _route(self, factors: dict[str, float]) -> Cargo:
        """In fractions of a TEU, with each of these tenders in turn decided the other way.

        Only a declined tender may have a factor on its rates.
        """
        plan, clock = self._plan, self._clock
        by_lane = np.array(
            [factors.get(own.customer or "", 1) if own.tender else 1 for own in plan.case.lanes]
        )
        # The rates of a declined tender were never chosen.
        unused = {lane.key for lane in plan.case.lanes if lane.tender and lane.customer not in self._taken}
        rates = (rate for rate in plan.spot_rates if rate.key not in unused)
        case = signed(_scaled(at_rates(plan.case, rates), by_lane), dict(plan.slot_deals))
        network, (setup,) = network_for(case, plan.choices)
        router = Router(cargo := Cargo(network))
        router.learn(columns_of(cargo, plan))

        slack = 0.0 if is_quick_to_round(cargo) else PARAMETERS.precision * cargo.revenue_on_offer

        def route(taken: frozenset[str]) -> list[_Week]:
            declined = np.array([name not in taken for name in self._customers], float)
            router.limit_declined(declined, declined)
            is_first = not self._at_the_margin
            routed = router.route(setup, Clock(math.inf) if is_first else clock, slack=slack)
            if routed is None or routed.stranded:
                return []
            if is_first:
                self._at_the_margin = _at_the_margin(cargo, routed)
            teu = routed.columns.by_batch(routed.teu)
            contract = cargo.contract_in(teu)
            revenue = network.unit * (contract * cargo.contract_rate + (teu - contract) * cargo.spot_rate)
            teu, revenue = (np.bincount(cargo.lane, own, cargo.lane_count) for own in (teu, revenue))
            return [_Week(taken, float(network.in_case_money(routed.value)), teu, revenue).as_typed(by_lane)]

        planned = route(self._taken)
        for customer in factors:
            other = route(self._taken ^ {customer})
            if not clock.over:
                self._routed[customer] = self._routed.get(customer, planned) + other
        return cargo

    def _solve(self, tender: Tender, seconds: float, factor: float = 1) -> float:
        """With the tender's rates multiplied by `factor`. Returns a bound on the profit."""
        factors = np.where(self._rows[tender.customer], factor, 1)
        case = with_tender_decided(_scaled(self._plan.case, factors), tender)
        run = Run(min(self._clock.remaining, max(LEAST_SECONDS, seconds)), None, settles=True)
        try:
            found = solve_on(run, case, self._plan, explains=False)
            self._solved.append(_Week.of(found, (*found.tenders, tender)).as_typed(factors))
            return math.inf if found.bound is None else found.bound
        except NoPlanError:
            return -math.inf if run.bound == -math.inf else math.inf
        finally:
            if run.interrupted:
                self._clock.stop()

    def _confirm_factor(self, customer: str) -> None:
        """Solve at the break-even rates of the plans so far, until no plan gains at them."""
        tried, first = math.inf, self._compare(customer, self._solved)
        guess = self._routed_factors([customer]).get(customer)
        if first and guess and not first.factor <= guess and not self._clock.over:
            self._solve(Tender(customer, True), self._clock.remaining / 2, guess)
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
        if customer in self._routed:
            return Verdict(STRANDS)
        return self._at_the_margin.get(customer, Verdict(NO_TIME))


def _at_the_margin(cargo: Cargo, routed: Routed) -> dict[str, Verdict]:
    """As if any amount of room cost what the next TEU's does. That flatters only a declined tender."""
    cost = LadenPricer(cargo).least_costs(link_costs(cargo.network, routed.setup), routed.duals)
    gains, total, verdicts = cargo.tender_earnings(cost), cargo.tenders.total, {}
    spot = cargo.spot * (cost < cargo.spot_rate)
    revenues = total(cargo.contract * cargo.contract_rate + spot * cargo.spot_rate)
    has_no_path = total(np.isinf(cost) * cargo.is_compulsory)
    for at, customer in enumerate(cargo.tenders.customers):
        factor = 1 - gains[at] / revenues[at] if revenues[at] else math.nan
        estimate = Verdict(AT_THE_MARGIN, gains[at] * cargo.network.unit, factor, is_estimate=True)
        verdicts[customer] = Verdict(STRANDS) if has_no_path[at] else estimate
    return verdicts


def _best(weeks: list[_Week], customer: str, is_taken: bool) -> _Week | None:
    own = (week for week in weeks if (customer in week.taken) == is_taken)
    return max(own, key=lambda week: week.profit, default=None)


def _may_be_left(lane: Lane) -> bool:
    """Whether some of its cargo need not be carried."""
    return any(lane.spot_mean) or bool(lane.spot_history) or lane.shortfall_penalty is not None


def _scaled(case: Case, factors: np.ndarray) -> Case:
    """With a factor on each lane's rates."""
    lanes = (
        lane
        if by == 1
        else replace(lane, contract_rate=by * lane.contract_rate, spot_rate=by * lane.spot_rate)
        for lane, by in zip(case.lanes, factors.tolist(), strict=True)
    )
    return replace(case, lanes=tuple(lanes))
