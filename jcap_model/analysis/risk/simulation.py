"""What a plan earns when spot demand is drawn at random, week after week."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from jcap_model.analysis.risk.monte_carlo import simulate_scenarios
from jcap_model.analysis.risk.simulated_week import Scenario
from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.errors import refusal
from jcap_model.plan import Plan
from jcap_model.plan.plan import check_plans
from jcap_model.solve import DEFAULT_TIME_LIMIT
from jcap_model.solver.progress import Clock, Progress
from jcap_model.words import percent

WARY = "Figures are wary unless called hopeful: a wary week books no more spot cargo than the plan does."
HOPEFUL = (
    "A hopeful week carries the most profitable part of all that turns up, as if that were known in advance."
)


def market_in_words(case: Case) -> str:
    correlation = case.settings.market_correlation
    market = "lanes rise and fall together" if correlation else "the lanes' swings largely cancel out"
    return f"The market correlation is {correlation:g}: {market}."


def worst_tenth(profits: np.ndarray) -> float:
    """The mean of the lowest tenth, or the lowest of a few."""
    return float(np.sort(profits)[: max(1, round(len(profits) / 10))].mean()) if len(profits) else math.nan


@dataclass(frozen=True, kw_only=True, eq=False)
class Risk:
    """`profits` has one for each simulated week, and `hopeful_profits` one for each of the same weeks.

    Figures are wary unless named hopeful. `utilisation` is the mean share of slots filled.
    """

    confidence: float
    planned: float
    seed: int
    profits: np.ndarray
    utilisation: float
    hopeful_profits: np.ndarray = field(default_factory=lambda: np.zeros(0))

    @property
    def weeks(self) -> int:
        return len(self.profits)

    @property
    def mean(self) -> float:
        return self.planned + float((self.profits - self.planned).mean())

    @property
    def standard_error(self) -> float:
        """Of the mean; not a number for a single week."""
        return float(pd.Series(self.profits - self.planned).sem())

    @property
    def p5(self) -> float:
        return float(np.percentile(self.profits, 5))

    @property
    def p95(self) -> float:
        return float(np.percentile(self.profits, 95))

    @property
    def chance_short(self) -> float:
        """The share of weeks that earn less than planned."""
        return float((self.profits < self.planned - 1e-9 * abs(self.planned)).mean())

    @property
    def worst_tenth(self) -> float:
        """The mean profit of the worst tenth of the weeks."""
        return worst_tenth(self.profits)

    @property
    def hopeful_mean(self) -> float:
        return float(pd.Series(self.hopeful_profits).mean())

    @property
    def hopeful_worst_tenth(self) -> float:
        return worst_tenth(self.hopeful_profits)

    def histogram(self, bins: int = 20) -> pd.DataFrame:
        """low, high, weeks."""
        low, high = self.profits.min(), self.profits.max()
        margin = max(0.0, 1e-6 * bins * (abs(self.planned) or 1) - (high - low)) / 2
        weeks, edges = np.histogram(self.profits, bins, (low - margin, high + margin))
        return pd.DataFrame({"low": edges[:-1], "high": edges[1:], "weeks": weeks})

    def summary(self) -> str:
        return "\n".join(
            [
                f"ρ = {percent(self.confidence)}, over {self.weeks:,} simulated weeks (seed {self.seed})",
                f"  Planned profit   {self.planned:>16,.0f}",
                f"  Mean profit      {self.mean:>16,.0f}  (standard error {self.standard_error:,.0f})",
                f"  5th percentile   {self.p5:>16,.0f}",
                f"  95th percentile  {self.p95:>16,.0f}",
                f"  Weeks below plan {self.chance_short:>16.1%}",
                f"  Slots filled     {self.utilisation:>16.1%}",
                f"  Worst tenth      {self.worst_tenth:>16,.0f}",
                f"  Hopeful mean     {self.hopeful_mean:>16,.0f}",
                f"    worst tenth    {self.hopeful_worst_tenth:>16,.0f}",
            ]
        )


def simulate(
    plans: Sequence[Plan],
    *,
    weeks: int = 1000,
    seed: int = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    scheduler: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> list[Risk]:
    """A Risk for each plan, all from the same draws: `weeks` of them, or as many as the time allows.

    Weekdays, ships, slots, tenders and rates stay fixed, and flows, empties and leases are optimised anew.
    In a wary week, each lane and day books at most the lesser of its planned spot volume and the demand
    drawn. In a hopeful week it may book all that is drawn.
    """
    clock = Clock(time_limit)
    if isinstance(plans, Plan) or not (plans := list(plans)):
        raise refusal("Risk", "There is no list of plans to simulate.", "Give a list of at least one.")
    check_plans(*plans)
    check_arguments(case=plans[0].case, weeks=weeks, seed=seed, time_limit=time_limit)
    scenarios = [Scenario(plan._on_its_terms(), int(seed)) for plan in plans]
    tables = simulate_scenarios(scenarios, int(weeks), clock, scheduler, progress)
    return [
        Risk(
            confidence=plan.confidence,
            planned=plan.profit,
            seed=int(seed),
            profits=table[:, 1],
            utilisation=float(table[:, 2].mean()),
            hopeful_profits=table[:, 0],
        )
        for plan, table in zip(plans, tables, strict=True)
    ]
