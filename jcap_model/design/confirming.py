"""Solve a proposed network by the full model. Every figure that Improve reports comes from here."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from jcap_model.analysis import workers
from jcap_model.case import Case
from jcap_model.case.names import name_key
from jcap_model.case.records import box_of, weight_of
from jcap_model.design.candidates import NEW, Loop, Sailing
from jcap_model.design.edits import rotation
from jcap_model.design.improvement import Change
from jcap_model.design.loops import LoopFactory
from jcap_model.errors import JcapError
from jcap_model.network.service_options import OptionMaker
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice
from jcap_model.solve import solve_on
from jcap_model.solver.run import Run
from jcap_model.words import counted

# As a share of the revenue. Less is not worth a change.
LEAST_GAIN = 1e-5
# With weights, plugs or tenders, a solve that has come within this gap goes on for this share of its time.
ROUNDING_GAP, SHARE_FOR_THE_REST = 5e-3, 0.1
# Such a plan is not solved again within this gap. A change must beat its bound instead.
NEAR_ENOUGH = 1e-3


def profit_to_beat(plan: Plan) -> float:
    """What a change must earn. What the plan's solve left to rounding is no gain."""
    unproven = plan.bound - plan.profit if plan.bound is not None and _is_near_best(plan) else 0
    return plan.profit + unproven + LEAST_GAIN * plan.revenue


def may_be_bettered(plan: Plan) -> bool:
    """Whether another solve could find more than `profit_to_beat` allows for."""
    return plan.status != "optimal" and not _is_near_best(plan)


def _is_near_best(plan: Plan) -> bool:
    is_near = plan.status != "optimal" and plan.gap is not None and plan.gap <= NEAR_ENOUGH
    return is_near and _rounds_badly(plan.case)


def _rounds_badly(case: Case) -> bool:
    return any(
        lane.tender or weight_of(case, lane) or box_of(case, lane.box_type).reefer for lane in case.lanes
    )


def confirming_run(
    case: Case, seconds: float, until: Callable[[], bool] = bool, to_beat: float = -math.inf
) -> Run:
    """It stops once its bound falls below `to_beat`, and spends little on the last of a slow proof."""
    rounds_badly, deadline = _rounds_badly(case), math.inf

    def is_done() -> bool:
        nonlocal deadline
        if rounds_badly and run.best is not None and run.bound - run.profit <= ROUNDING_GAP * abs(run.profit):
            deadline = min(deadline, run.elapsed + SHARE_FOR_THE_REST * seconds)
        return until() or run.bound * run.unit < to_beat or run.elapsed > deadline

    run = Run(seconds, None, is_done, settles=True)
    run.cutoff = to_beat
    return run


def with_stated_miles(case: Case) -> Case:
    """The case with miles and canals on every call, and without its distances, which are then not needed."""
    maker, services = OptionMaker(case), []
    for service in case.services:
        legs = zip(service.calls, maker.legs(service), strict=True)
        calls = tuple(replace(call, miles=leg.miles, canals=leg.canals) for call, leg in legs)
        services.append(replace(service, calls=calls))
    return replace(case, services=tuple(services), distances=())


def confirm(
    case: Case, choices: Sequence[Choice], start: Plan | None, seconds: float, to_beat: float = -math.inf
) -> Plan | None:
    """Solve on a worker. None if it finds no plan."""
    run = confirming_run(case, seconds, workers.interrupted.is_set, to_beat)
    try:
        return solve_on(run, case, start, first_choices=choices, explains=False)
    except JcapError:
        return None


def new_names(*cases: Case) -> Iterator[str]:
    taken = {name_key(service.service) for case in cases for service in case.services}
    taken |= {name_key(feeder.feeder) for feeder in cases[0].feeders}
    return (f"New {number}" for number in count(1) if name_key(f"New {number}") not in taken)


def choice_for(factory: LoopFactory, sailing: Sailing, name: str, earlier: Plan | None) -> Choice:
    """The sailing's ships, on the weekday that its service had. `name` is for a new one."""
    loop = sailing.loop
    name = name if loop.source == NEW else factory.case.services[loop.source].service
    days = {choice.service: choice.departure_day for choice in earlier.choices} if earlier else {}
    ship_type = factory.case.ship_types[loop.ship].ship_type
    ships = factory.given_option(loop, sailing.ships).ships if loop.as_given else sailing.ships
    return Choice(service=name, departure_day=days.get(name), ship_type=ship_type, ships=ships)


def changes_to(
    factory: LoopFactory, case: Case, given: Sequence[Loop], sailings: Sequence[Sailing], plan: Plan | None
) -> tuple[list[Change], list[Choice]]:
    """A change for each service that differs from the `given` loops, and the choices to start from."""
    services, names = case.services, new_names(case)
    dropped = {loop.source for loop in given} - {sailing.loop.source for sailing in sailings}
    changes, choices, replaced = list[Change](), list[Choice](), factory.replaced(sailings)
    for sailing in sorted(
        sailings, key=lambda each: (each.loop.source == NEW, each.loop.source, -each.ships)
    ):
        loop = sailing.loop
        before, name = (None, next(names)) if loop.source == NEW else (services[loop.source], "")
        choices.append(choice := choice_for(factory, sailing, name, plan))
        after = factory.service(loop, [sailing.ships], name)
        if before is None:
            words = f"Add the service {name}: {rotation(factory, loop)}"
            after = replace(after, ship_types=(str(choice.ship_type),))
            if replaced:
                words += f", with the other weekly cost of {replaced[0].service}"
                after = replace(after, weekly_cost=replaced.pop(0).weekly_cost)
            changes.append(Change(description=words, before=None, after=after))
        elif after != before:
            words = f"Run {before.service} as {rotation(factory, loop)}"
            changes.append(Change(description=words, before=before, after=after))
    changes += [
        Change(
            description=f"Drop the service {services[source].service}",
            before=services[source],
            after=None,
        )
        for source in sorted(dropped)
    ]
    idle = [choice for choice in plan.choices if choice.ship_type is None] if plan else []
    return changes, choices + idle


def ships_in_words(service: str, before: Plan | None, after: Plan) -> str:
    """The end of a change's description, if the service's ships are not what they were."""
    was, now = (plan._accounts.deployment.options.get(service) if plan else None for plan in (before, after))
    if not (now and now.ship) or (was and (was.ships, was.ship) == (now.ships, now.ship)):
        return ""
    of_type = "" if was and was.ship == now.ship else f" of type {now.ship_type}"
    return f", and sail it with {counted(now.ships, 'ship')}{of_type}"
