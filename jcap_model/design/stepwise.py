"""A few changes: each the best given the earlier, unless a set of them gains more together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from jcap_model.case import Case, Service
from jcap_model.design.candidates import NEW, Sailing
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.combining import edits_towards, nearby_networks
from jcap_model.design.confirming import (
    changes_to,
    confirm,
    may_be_bettered,
    profit_to_beat,
    ships_in_words,
    with_stated_miles,
)
from jcap_model.design.edits import new_service
from jcap_model.design.effects import effects_of
from jcap_model.design.improvement import Change, with_changes
from jcap_model.design.run_context import CUT_SHORT, RunContext
from jcap_model.design.trials import LEAST_ERROR, Step, best_of, shortlisted
from jcap_model.plan import Plan
from jcap_model.plan.decisions import Choice

# A step may take its part of the time left, shared among at most so many.
STEPS_FORESEEN = 5
# Of the time left, for annealing.
SHARE_FOR_COMBINING = 0.3
MOST_PORTS_TO_COMBINE_FIRST = 25
MOST_GOALS = 3
UNCHECKED = "There was no time to check the gains for search noise, so a part may be had without the changes."


def improve_stepwise(
    case: Case, plan: Plan, most: int, seed: int, context: RunContext
) -> tuple[list[Change], Plan, Plan]:
    """The changes, and the plans before and after them all."""
    start, found = Step(case, plan), list[list[Step]]()
    with context.until_stopped():
        cargo = context.cargo_model(case, plan)
        searches = [_one_by_one, _together][:most]
        # Whichever is likelier to win goes first, in case there is no time for both.
        for search in searches[:: -1 if len(case.ports) <= MOST_PORTS_TO_COMBINE_FIRST else 1]:
            bar = profit_to_beat(max((step.plan for own in found for step in own), key=_profit, default=plan))
            found.append([start])
            search(found[-1], cargo, most, bar, seed, context)
    steps = max(found, key=lambda own: max(_profit(step.plan) for step in own), default=[start])
    plans, changes = [step.plan for step in steps], [step.change for step in steps if step.change]
    with context.until_stopped():
        plans = _without_noise(plans, context)
    while changes and plans[-1].profit <= max(plan.profit for plan in plans[:-1]):
        del changes[-1], plans[-1]
    return list(map(_measured, changes, plans, plans[1:])), plans[0], plans[-1]


def _profit(plan: Plan) -> float:
    return plan.profit


def _one_by_one(
    steps: list[Step], cargo: CargoModel, most: int, _: float, seed: int, context: RunContext
) -> None:
    """Add the best single change to the `steps`, again and again."""
    while len(steps) <= most:
        if context.clock.over:
            context.note(CUT_SHORT)
            break
        context.stage = f"Looking for change {len(steps)} of {most}"
        to_check, last = any(may_be_bettered(step.plan) for step in steps), steps[-1].plan
        clock = context.clock.share(1 / (min(most + 1 - len(steps), STEPS_FORESEEN) + to_check + 0.2))
        trials = shortlisted(steps[-1], cargo, f"{seed} {len(steps) - 1}", clock, context)
        if not (found := best_of(trials, last, clock, context)):
            break
        steps.append(Step(found[0].case, found[1], found[0].change))
        context.profit = max(context.profit or -math.inf, found[1].profit)


def _together(
    steps: list[Step], cargo: CargoModel, most: int, bar: float, seed: int, context: RunContext
) -> None:
    """Add changes that beat the `bar` together, though some may lose alone, and then single ones."""
    context.stage = "Looking for changes that pay together"
    if context.clock.over:
        context.note(CUT_SHORT)
    elif goal := _better_goal(steps[0], cargo, most, bar, seed, context):
        _go_to(*goal, steps, cargo, most, context)
        if len(steps) > 1:
            _one_by_one(steps, cargo, most, bar, seed, context)


def _better_goal(
    start: Step, cargo: CargoModel, most: int, bar: float, seed: int, context: RunContext
) -> tuple[Sequence[Sailing], Plan] | None:
    """A network within `most` changes of the start, and its plan, which earns more than the `bar`."""
    case, plan, _ = start
    factory = context.factory(case)
    loops, seconds = factory.loops_of(plan.choices), SHARE_FOR_COMBINING * context.clock.remaining
    parts = context.results(
        context.pool.submit(
            nearby_networks, factory, cargo, loops, most, f"{seed} {part}", context.for_a_part(seconds)
        )
        for part in range(context.parts)
    )
    if not all(each and each[1] for each in parts):
        context.note(CUT_SHORT)
    goals: dict[tuple[Service, ...], tuple[Sequence[Sailing], list[Choice]]] = {}
    for gain, network in sorted((own for each in parts if each for own in each[0]), key=lambda own: -own[0]):
        changes, choices = changes_to(factory, case, loops, network.sailings, plan)
        if changes and network.sailings and plan.profit + gain > bar - LEAST_ERROR * plan.revenue:
            goals.setdefault(with_changes(case, changes).services, (network.sailings, choices))
    tried = [*goals.items()][: 0 if context.clock.over else MOST_GOALS]
    seconds = context.clock.remaining / (math.ceil(len(tried) / context.pool.count) + most + 1)
    plans = context.results(
        context.pool.submit(
            confirm, with_stated_miles(replace(case, services=services)), choices, plan, seconds, bar
        )
        for services, (_, choices) in tried
    )
    solved = [
        (goal, own) for (_, (goal, _)), own in zip(tried, plans, strict=True) if own and own.profit > bar
    ]
    return max(solved, key=lambda each: each[1].profit, default=None)


def _go_to(
    goal: Sequence[Sailing],
    solved: Plan,
    steps: list[Step],
    cargo: CargoModel,
    most: int,
    context: RunContext,
) -> None:
    """Add the single changes that lead there, the best first. They end early if no next one has a plan."""
    loops, (case, plan, _) = [sailing.loop for sailing in goal], steps[0]
    changed = {
        case.services[given.source].service: next((own for own in loops if own.source == given.source), None)
        for given in context.factory(case).loops_of(plan.choices)
    }
    added = [loop for loop in loops if loop.source == NEW]
    while len(steps) <= most and not context.clock.over:
        context.stage = f"Measuring change {len(steps)} of those that pay together"
        factory, plan = context.factory(steps[-1].case), steps[-1].plan
        edits = edits_towards(factory, factory.loops_of(plan.choices), changed, added)
        clock = context.clock.share(1 / (most + 2 - len(steps)))
        for trial in shortlisted(steps[-1], cargo, "", clock, context, edits) if edits else ():
            # Under transit limits, the goal's own weekdays and ships may be hard to find again.
            case = with_stated_miles(trial.case)
            choices = [*trial.choices, *_choices_of_alike(solved, case)]
            task = context.pool.submit(
                confirm, case, choices, plan, min(clock.seconds, context.clock.remaining)
            )
            if after := context.results([task])[0]:
                steps.append(Step(trial.case, after, trial.change))
                if made := [loop for loop in added if new_service(factory, loop) == trial.edit]:
                    added.remove(made[0])
                break
        else:
            return


def _choices_of_alike(plan: Plan, case: Case) -> list[Choice]:
    """The plan's choices for the services that have the same calls in that case."""
    calls = {service.service: service.calls for service in case.services}
    alike = {own.service for own in plan.case.services if own.calls == calls.get(own.service)}
    return [choice for choice in plan.choices if choice.service in alike]


def _without_noise(plans: list[Plan], context: RunContext) -> list[Plan]:
    """Try the last plan's weekdays and ships on the earlier networks, lest they count as a gain."""
    context.stage, last = "Checking the gains", plans[-1]
    unproven = [at for at, plan in enumerate(plans[:-1]) if may_be_bettered(plan)]
    seconds = 0.8 * context.clock.remaining / max(1, math.ceil(len(unproven) / context.pool.count))
    context.notes.append(UNCHECKED)
    futures = []
    for plan in (plans[at] for at in unproven if not context.clock.over):
        choices = [*plan.choices, *_choices_of_alike(last, plan.case)]
        futures.append(context.pool.submit(confirm, plan.case, choices, plan, seconds))
    solved = {at: own for at, own in zip(unproven, context.results(futures), strict=False) if own}
    # A solve that had no time hands back its start, with no bound.
    if all(at in solved and solved[at].bound is not None for at in unproven):
        context.notes.remove(UNCHECKED)
    return [max(plan, solved.get(at, plan), key=lambda own: own.profit) for at, plan in enumerate(plans)]


def _measured(change: Change, before: Plan, after: Plan) -> Change:
    effects = effects_of(before, after)
    return replace(
        change,
        description=change.description + ships_in_words(change.service, before, after),
        gain=after.profit - before.profit,
        cargo=effects.cargo,
        effects=effects,
    )
