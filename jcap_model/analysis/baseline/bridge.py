"""From the profit as sailed to the plan's, one kind of decision at a time."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from jcap_model.analysis.baseline.today import todays_slots, with_slots
from jcap_model.analysis.baseline.week import LEAST_TEU, Week
from jcap_model.analysis.what_if import is_quick_to_round, network_for, surcharge_for_unlisted_ships
from jcap_model.case import Case
from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.records import weight_of
from jcap_model.case.spot_rates import at_rates
from jcap_model.case.tenders import awarded
from jcap_model.network.cargo import Cargo
from jcap_model.network.room import SLOT
from jcap_model.plan import Plan
from jcap_model.plan.accounts import UNROUTED_LINE
from jcap_model.plan.decisions import Choice, DealSlots
from jcap_model.plan.deployment import Deployment
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.rounding import in_whole_teu
from jcap_model.solver.routing.router import Router
from jcap_model.solver.warm_start import columns_of
from jcap_model.words import percent

START, END = "As sailed", "The plan"
UNROUTED, CARGO, DEMAND = "Cargo not routed", "Cargo rerouted and chosen", "Other demand"
SLOTS, WEEKDAYS, SHIPS, RATES = "Slot deals", "Weekdays", "Ships and speeds", "Spot rates"
NO_GAIN = (UNROUTED, DEMAND)
ORDER = "The order of the steps affects their sizes."
BROKEN_RULES = "The week breaks limits that the plan must keep, and the price of that is in the cargo's step."
NO_TIME = "The time limit left no time for the bridge from the week as sailed. Run Baseline for it."
# Of the time that is left, for rounding one routing to whole TEU.
SHARE_FOR_ROUNDING = 0.1


class BridgeStep(NamedTuple):
    """`profit` is that after the step. A step with neither is counted in the next."""

    step: str
    amount: float | None
    profit: float | None
    is_gain: bool


class _BestProfit(NamedTuple):
    """The best profit with some set-up, and the contract TEU that it cannot carry."""

    profit: float
    stranded: float = 0


@dataclass(frozen=True)
class _State:
    """With no `demand`, it is the week's own."""

    demand: Case | None
    slots: Mapping[str, int]
    choices: tuple[Choice, ...]


def bridge(week: Week, plan: Plan, clock: Clock) -> tuple[list[BridgeStep], list[str]]:
    """The steps, and remarks on them. There are no steps if time ran out before demand was told from gain."""
    levels, typed = _BestProfits(week, plan, clock), awarded(at_rates(plan.case), plan.tenders)
    is_alike = _offers(week.accounts.case) == _offers(typed, spot=True)
    state = _State(typed if is_alike else None, todays_slots(week.case), tuple(week.accounts.choices))
    states = {CARGO: state} | ({} if is_alike else {DEMAND: (state := replace(state, demand=typed))})
    sailing = {choice.service for choice in plan.choices if choice.sails}
    if deals := plan.case.slot_deals:
        agreed = {
            deal.deal: dict(plan.slot_deals).get(deal.deal, 0) for deal in deals if deal.service in sailing
        }
        states[SLOTS] = state = replace(state, slots={**state.slots, **agreed})
    planned = {choice.service: choice for choice in plan.choices}
    days = (
        replace(own, departure_day=planned[own.service].departure_day)
        if own.sails and own.service in sailing
        else own
        for own in state.choices
    )
    states[WEEKDAYS] = state = replace(state, choices=tuple(days))
    states[SHIPS] = last = replace(state, choices=tuple(planned[own.service] for own in state.choices))
    if not plan.spot_rates:
        levels.known.append((last, _BestProfit(plan.profit)))

    profits: dict[str, float | None] = (
        {UNROUTED: sum(week.accounts.lines.values())} if UNROUTED_LINE in week.lines else {}
    )
    remarks, stranded = [ORDER], 0.0
    for name, state in states.items():
        level = levels.of(state)
        if name in (CARGO, DEMAND):
            if level is None:
                return [], [NO_TIME]
            remarks += _remarks(name, level, plan)
        elif level is None or level.stranded > stranded + LEAST_TEU:
            why = "time ran out" if clock.over else "that step works only with the next"
            remarks.append(f"{name}: counted in the next step, as {why}.")
            level = None
        profits[name], stranded = level and level.profit, level.stranded if level else stranded
    if plan.spot_rates:
        profits[RATES] = plan.profit
    steps, so_far = [BridgeStep(START, week.profit, week.profit, False)], week.profit
    for name, profit in profits.items():
        steps.append(
            BridgeStep(name, None if profit is None else profit - so_far, profit, name not in NO_GAIN)
        )
        so_far = so_far if profit is None else profit
    return [*steps, BridgeStep(END, plan.profit, plan.profit, False)], remarks


def _remarks(step: str, level: _BestProfit, plan: Plan) -> list[str]:
    remarks = []
    if step == DEMAND:
        tenders = ", with the tenders that it takes" * bool(plan.tenders)
        remarks.append(
            f"{DEMAND} is no gain: the plan counts on the demand at ρ = {percent(plan.confidence)}{tenders}."
        )
    if level.stranded >= 0.5:
        lost = f"{level.stranded:,.0f} contract TEU"
        remarks.append(
            f"{step}: today's set-up cannot carry {lost} within the rules, and loses their revenue."
        )
    return remarks


def _offers(case: Case, spot: bool = False) -> dict[tuple, float]:
    """The TEU on offer, by all that sets one apart from another. In the week's case, spot is a contract."""
    offers: dict[tuple, float] = {}
    for lane in case.lanes:
        kinds = [(lane.contract, lane.contract_rate, lane.shortfall_penalty)]
        kinds += [(tuple(lane_spot_limits(case.settings, lane)), lane.spot_rate, 0)] if spot else []
        for volumes, rate, penalty in kinds:
            for day, teu in enumerate(volumes):
                key = lane.key, day, f"{rate:.9g}", penalty, f"{weight_of(case, lane) or 0:.9g}"
                offers[key] = offers.get(key, 0) + teu
    return {key: round(teu, 4) for key, teu in offers.items() if teu > LEAST_TEU}


class _BestProfits:
    """The best routing of each state. The week's own demand is in fractions, and the plan's in whole TEU."""

    def __init__(self, week: Week, plan: Plan, clock: Clock) -> None:
        self._week, self._plan, self._clock = week, plan, clock
        self.known: list[tuple[_State, _BestProfit | None]] = []

    def of(self, state: _State) -> _BestProfit | None:
        """None if time runs out, or if more slots are sold than these ships have."""
        for other, level in self.known:
            if other == state:
                return level
        self.known.append((state, level := self._routed(state)))
        return level

    def _routed(self, state: _State) -> _BestProfit | None:
        week, clock = self._week, self._clock
        case = with_slots(state.demand, state.slots) if state.demand else week.accounts.case
        if not case.lanes:
            return _BestProfit(sum(week.accounts.lines.values()))
        if clock.over or (state.slots != todays_slots(week.case) and _oversells(case, state.choices)):
            return None
        network, (setup,) = network_for(case, state.choices, as_stated=True)
        router = Router(cargo := Cargo(network))
        if state.demand:
            router.learn(columns_of(cargo, self._plan))
        if (routed := router.route(setup, clock)) is None or clock.over:
            return None
        # Contract cargo that cannot go loses its revenue, and not the price that makes the solver try.
        value = routed.value + routed.side.shortfall @ (
            (cargo.shortfall_loss - cargo.contract_rate) * cargo.is_compulsory
        )
        if state.demand and not routed.stranded and is_quick_to_round(cargo):
            whole = in_whole_teu(
                routed, clock.share(SHARE_FOR_ROUNDING), 1e-4 if network.limits[1:] else 1e-7
            )
            value = whole[1] if whole else value
        profit = float(network.in_case_money(value)) - surcharge_for_unlisted_ships(network, setup)
        return _BestProfit(profit, routed.stranded)


def _oversells(case: Case, choices: Sequence[Choice]) -> bool:
    deployment = Deployment(case, choices, [DealSlots(deal.deal, deal.max_slots) for deal in case.slot_deals])
    return any(min(deployment.room[deal.service][SLOT]) < 0 for deal in case.slot_deals)
