"""How much better a plan is than today's weekdays and ships."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from jcap_model.analysis.baseline import bridge
from jcap_model.analysis.baseline.result import Baseline, baseline
from jcap_model.analysis.what_if import network_for, routed_profit
from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.case.records import is_partners
from jcap_model.case.spot_rates import at_rates
from jcap_model.errors import InfeasibleError, InputError, NoPlanError
from jcap_model.network.cargo import Cargo
from jcap_model.network.fleet import listed_ships
from jcap_model.network.graph import Setup
from jcap_model.network.service_options import OptionMaker
from jcap_model.plan import Plan
from jcap_model.plan.choices import is_idle, option_of, todays_choices
from jcap_model.plan.decisions import Choice
from jcap_model.plan.plan import check_plans
from jcap_model.solve import DEFAULT_TIME_LIMIT
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import Router
from jcap_model.solver.warm_start import columns_of
from jcap_model.words import counted, listed, money_format

PLANS_OWN = "Where no current weekday, ship type or number of ships is given, the plan's own is used."
BEST_SLOTS = "Today's set-up is given its best number of slots in each deal, so the gain may be larger."
BEST_TENDERS = "Today's set-up is given the tenders that suit it best, so the gain may be larger."


@dataclass(frozen=True, kw_only=True)
class Gain:
    """Weekly amounts; None where `note` says why there is none. The parts add up to the total.

    Ships and schedules are judged at the typed spot rates. `from_rates` is None if the plan chooses none.

    If it is `over_baseline`, today is the week as sailed. The ships' part then has the slot deals, and the
    schedules' part the cargo's routing. `other_demand` is the rest of the difference, which is no gain.
    """

    current_profit: float | None = None
    total: float | None = None
    from_ships: float | None = None
    from_schedules: float | None = None
    note: str = ""
    from_rates: float | None = None
    over_baseline: bool = False
    other_demand: float | None = None

    def summary(self) -> str:
        amounts = {
            "Today's set-up earns": self.current_profit,
            "Gain over today": self.total,
            "  from ships": self.from_ships,
            "  from schedules": self.from_schedules,
            "  from spot rates": self.from_rates,
            "Other demand, no gain": self.other_demand,
        }
        money = money_format(self.current_profit or 0)
        lines = [
            f"  {label:<20}{format(amount, money):>18}"
            for label, amount in amounts.items()
            if amount is not None
        ]
        return "\n".join([*lines, f"  {self.note}"] if self.note else lines)


def gain_over_current(plan: Plan, *, time_limit: float = DEFAULT_TIME_LIMIT) -> Gain | None:
    """For a case with cargo as sailed, the steps of its baseline's bridge. For any other, None if no
    service has a current weekday, ship type or number of ships.

    Today's cargo is then routed as well as it can be, with the feeders, the best slots and the best tenders.
    The ships' part is the mean of their gain under today's weekdays and under the plan's.
    """
    check_plans(plan)
    check_arguments(case=plan.case, time_limit=time_limit)
    case, clock = plan.case, Clock(time_limit)
    if case.as_sailed:
        with suppress(InputError):  # Some of today's set-up is not stated.
            return gain_over(baseline(case, plan=plan, time_limit=time_limit))
    today = {choice.service: choice for choice in todays_choices(case)}
    if not today:
        return None
    current, note = todays_setup(plan)
    if note:
        return Gain(note=note)
    network, (new, old) = network_for(at_rates(case), plan.choices, current)
    # A service that sails in only one of the two has only one weekday, which goes with its ships.
    sails_now, sailed = (network.option_sails[network.services, each.options] for each in (new, old))
    new = new._replace(days=tuple(np.where(sails_now, new.days, old.days).tolist()))
    old = old._replace(days=tuple(np.where(sailed, old.days, new.days).tolist()))
    partners = {service.service for service in case.services if is_partners(service)}
    is_complete = all(today.get(c.service) == c or c.service in partners for c in current)
    router = Router(Cargo(network))
    router.learn(columns_of(router.cargo, plan))
    profits: dict[Setup, float | None] = {} if plan.spot_rates else {new: plan.profit}

    def profit(setup: Setup) -> float | None:
        if setup not in profits:
            try:
                profits[setup] = routed_profit(router, setup, clock)
            except InfeasibleError:
                profits[setup] = None
        return profits[setup]

    try:
        now = profit(old)
    except NoPlanError:
        return Gain(note="The time limit left no time to route today's set-up. Solve again with more.")
    if now is None:
        return Gain(
            note="Today's weekdays and ships cannot carry all contract cargo, so there is nothing to compare."
        )
    total = plan.profit - now
    try:
        new_ships, new_days = profit(old._replace(options=new.options)), profit(old._replace(days=new.days))
        as_typed = profit(new)
    except NoPlanError:
        return Gain(current_profit=now, total=total, note="The time limit left no time to split the gain.")
    assert as_typed is not None
    by_ships = [new_ships - now] if new_ships is not None else []
    by_ships += [as_typed - new_days] if new_days is not None else []
    if not by_ships:
        return Gain(current_profit=now, total=total, note="The new ships and weekdays work only together.")
    notes = {PLANS_OWN: not is_complete, BEST_SLOTS: has_slots_to_choose(case), BEST_TENDERS: plan.tenders}
    note = " ".join(sentence for sentence, applies in notes.items() if applies)
    ships, rates = fmean(by_ships), plan.profit - as_typed if plan.spot_rates else None
    days = as_typed - now - ships
    return Gain(
        current_profit=now, total=total, note=note, from_ships=ships, from_schedules=days, from_rates=rates
    )


def gain_over(found: Baseline) -> Gain:
    """Its bridge, in fewer parts."""
    if found.bridge is None or found.gain is None:
        return Gain(note=bridge.NO_TIME, over_baseline=True)
    steps = dict(zip(found.bridge["step"], found.bridge["amount"].fillna(0), strict=True))
    rates, other = steps.get(bridge.RATES), [steps[s] for s in bridge.NO_GAIN if s in steps]
    breaks_rules = bridge.BROKEN_RULES in found.bridge_remarks
    schedules = steps[bridge.CARGO] + steps[bridge.WEEKDAYS]
    return Gain(
        current_profit=found.profit,
        total=found.gain,
        from_ships=found.gain - schedules - (rates or 0),
        from_schedules=schedules,
        from_rates=rates,
        note=found.caveat or "That week breaks some limits." * breaks_rules,
        over_baseline=True,
        other_demand=sum(other) if other else None,
    )


def has_slots_to_choose(case: Case) -> bool:
    return any(deal.min_slots < deal.max_slots for deal in case.slot_deals)


def todays_setup(plan: Plan) -> tuple[tuple[Choice, ...], str]:
    """Today's choices, with the plan's where none is stated. If they cannot be costed, why not."""
    today = {choice.service: choice for choice in todays_choices(plan.case)}
    current = tuple(_filled_in(today.get(planned.service), planned) for planned in plan.choices)
    stated = (c for c in current if c.service in today and not is_idle(c))
    if unknown := [c.service for c in stated if None in (c.ship_type, c.departure_day)]:
        cure = "Give each its current weekday, ship type and number of ships."
        return (), f"Today's set-up is not known for {listed(unknown)}, which the plan leaves out. {cure}"
    maker, services = OptionMaker(plan.case), {service.service: service for service in plan.case.services}
    try:
        options = [option_of(maker, services[choice.service], choice) for choice in current]
    except InputError as error:
        fault = error.findings[0]
        return (), f"Today's set-up cannot be costed. {fault.place}: {fault.cause}"
    for ship in plan.case.ship_types:
        rows, used = listed_ships(plan.case, ship), sum(o.our_ships for o in options if o.ship is ship)
        if rows and used > (count := sum(each.row.count for each in rows)):
            takes = f"It takes {counted(used, 'ship')} of type {ship.ship_type}"
            return (), f"Today's set-up cannot be costed. {takes}, and the fleet list has {count:g}."
    return current, ""


def _filled_in(today: Choice | None, planned: Choice) -> Choice:
    if today is None or is_idle(today):
        return today or planned
    return Choice(
        service=today.service,
        departure_day=today.departure_day or planned.departure_day,
        ship_type=today.ship_type or planned.ship_type,
        ships=today.ships or planned.ships,
    )
