"""When nothing gains: the change that came closest, and why it did not."""

from __future__ import annotations

from itertools import islice

from jcap_model.case import Case
from jcap_model.design.confirming import confirm, profit_to_beat, ships_in_words, with_stated_miles
from jcap_model.design.effects import effects_of
from jcap_model.design.limits import lanes_too_slow
from jcap_model.design.run_context import RunContext
from jcap_model.design.trials import Step, shortlisted
from jcap_model.plan import Plan
from jcap_model.words import counted, listed, money_format

MOST_TRIALS = 4
NO_PLAN = "No plan was found with it that has the ships it needs and carries all contract cargo in time."


def closest_change(case: Case, plan: Plan, days_slower: float, seed: int, context: RunContext) -> list[str]:
    """A note on it. Lanes are not protected here, so that it shows if their protection is in the way."""
    context.stage, network = "Looking for what came closest", Step(case, plan)
    cargo = context.cargo_model(case, plan)
    trials = [*islice(shortlisted(network, cargo, f"{seed}", context.clock.share(0.6), context), MOST_TRIALS)]
    if not trials or context.clock.over:
        return []
    seconds = 0.8 * context.clock.remaining * min(1, context.pool.count / len(trials))
    plans = context.results(
        context.pool.submit(confirm, with_stated_miles(trial.case), trial.choices, plan, seconds)
        for trial in trials
    )
    solved = [(trial.change, after) for trial, after in zip(trials, plans, strict=True) if after]
    if not solved:
        return [] if context.clock.over else [f"The closest was: {trials[0].change.description}. {NO_PLAN}"]
    change, after = max(solved, key=lambda each: each[1].profit)
    effects, gain, spec = effects_of(plan, after), after.profit - plan.profit, money_format(plan.revenue)
    is_gain = after.profit > profit_to_beat(plan)
    result = f"would {'lose' if gain < 0 else 'gain' if is_gain else 'gain only'} {abs(gain):{spec}} a week"
    reasons = f": {money}" if (money := effects.money_in_words(spec)) else ""
    notes = [
        f"The closest was: {change.description}{ships_in_words(change.service, plan, after)}.",
        f"It {result}{reasons}.",
        *(f"{line}." for line in effects.in_words()),
    ]
    if is_gain and (lanes := lanes_too_slow(plan, after, days_slower)):
        notes.append(
            f"That makes {listed(lanes, at_most=3)} more than {counted(days_slower, 'day')} slower."
            " Raise Most days slower to allow it."
        )
    return [" ".join(notes)]
