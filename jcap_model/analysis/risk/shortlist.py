"""Set-ups that met the same weeks, side by side, and what can be said of their differences."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from jcap_model.analysis.risk.setup_search import NOTABLE
from jcap_model.analysis.risk.simulation import HOPEFUL, worst_tenth
from jcap_model.case import Case
from jcap_model.network.service_options import OptionMaker
from jcap_model.plan.choices import option_of
from jcap_model.plan.decisions import IDLE, Choice
from jcap_model.plan.tables import frame
from jcap_model.words import counted

SURENESS = 0.95
SERVICES_PRINTED = 12


class Difference(NamedTuple):
    """`margin` is half its 95% confidence interval, and infinite if the weeks are too few to give one."""

    amount: float
    margin: float

    @property
    def is_clear(self) -> bool:
        return abs(self.amount) > self.margin


@dataclass(frozen=True, kw_only=True, eq=False)
class Contender:
    """A set-up, with its hopeful profit in each of the weeks."""

    label: str
    choices: tuple[Choice, ...]
    profits: np.ndarray

    @property
    def mean(self) -> float:
        return float(self.profits.mean())

    @property
    def worst_tenth(self) -> float:
        return worst_tenth(self.profits)

    def against(self, other: Contender) -> tuple[Difference, Difference]:
        """Its lead in the mean and in the worst tenth. Taken week by week, so the market cancels out."""
        weeks, least = len(self.profits), NOTABLE * abs(other.mean)
        # How far each week pulls the worst tenth down, whose mean is the cut-off plus the mean of these.
        ours, theirs = (
            10 * np.minimum(0, each - np.quantile(each, 0.1)) for each in (self.profits, other.profits)
        )
        return (
            Difference(self.mean - other.mean, max(least, _margin(self.profits - other.profits, weeks))),
            Difference(
                self.worst_tenth - other.worst_tenth, max(least, _margin(ours - theirs, round(weeks / 10)))
            ),
        )


def _margin(differences: np.ndarray, telling: int) -> float:
    """`telling` is how many of the weeks bear on the figure."""
    if telling < 2:
        return math.inf
    return float(stdtrit(telling - 1, (1 + SURENESS) / 2) * pd.Series(differences).sem())


@dataclass(frozen=True, kw_only=True, eq=False)
class Shortlist:
    """`entries` go by falling mean, and are numbered from 1 in tables and sentences.

    `planned` is the plan's. `frontier` has those that the inputs allow and no other beats on both figures,
    from the best mean to the best worst tenth.
    """

    case: Case
    seed: int
    entries: tuple[Contender, ...]
    planned: Contender
    today: Contender | None
    frontier: tuple[Contender, ...]
    notes: tuple[str, ...] = ()

    @property
    def weeks(self) -> int:
        return len(self.planned.profits)

    @cached_property
    def table(self) -> pd.DataFrame:
        """number, label, mean, worst_tenth; then the lead over the plan's set-up, with its margin:
        mean_lead, mean_margin, worst_tenth_lead, worst_tenth_margin. `changes` counts services."""
        planned, rows = self.planned, []
        for number, entry in enumerate(self.entries, 1):
            mean, worst = entry.against(planned)
            leads = (math.nan,) * 4 if entry is planned else (*mean, *worst)
            changes = len(set(entry.choices) - set(planned.choices))
            rows.append((number, entry.label, entry.mean, entry.worst_tenth, *leads, changes))
        leads_named = "mean_lead mean_margin worst_tenth_lead worst_tenth_margin"
        return frame(rows, f"number label mean worst_tenth {leads_named} changes")

    def differences(self) -> dict[str, list[str]]:
        """For each service that is not run alike in all, how each entry runs it."""
        by_service = zip(*(entry.choices for entry in self.entries), strict=True)
        return {own[0].service: list(map(_in_words, own)) for own in by_service if len(set(own)) > 1}

    def sentences(self) -> list[str]:
        """What safety costs, which set-ups cannot be told apart, and what the figures assume."""
        correlation = self.case.settings.market_correlation
        basis = (
            f"All met the same {counted(self.weeks, 'week')} (seed {self.seed}, market correlation "
            f"{correlation:g}), which played no part in the search. {HOPEFUL}"
        )
        return [self._price_of_safety(), *self._ties(), *self.notes, basis]

    def _price_of_safety(self) -> str:
        boldest, safest = self.frontier[0], self.frontier[-1]
        bold, safe = (self.entries.index(entry) + 1 for entry in (boldest, safest))
        if len(self.entries) == 1:
            return "The search found no set-up to set beside the plan's, among those that the inputs allow."
        if bold == safe:
            return f"Safety costs nothing here: set-up {bold} has the best mean and the best worst tenth."
        mean, worst = safest.against(boldest)
        doubt = ["", " The cost is within chance.", " The gain is within chance.", " Both are within chance."]
        return (
            f"Safety costs {self._money(-mean.amount)} a week: set-up {safe} earns that much less than "
            f"set-up {bold} on average, and {self._money(worst.amount)} more in the worst tenth of weeks."
            + doubt[(not mean.is_clear) + 2 * (not worst.is_clear)]
        )

    def _ties(self) -> list[str]:
        pairs: dict[tuple[bool, ...], list[str]] = {}
        for (first, a), (second, b) in combinations(enumerate(self.entries, 1), 2):
            pairs.setdefault(tuple(lead.is_clear for lead in a.against(b)), []).append(
                f"{first} and {second}"
            )
        figures = {
            (False, False): "either figure",
            (False, True): "the mean",
            (True, False): "the worst tenth",
        }
        ties = [
            f"These set-ups cannot be told apart on {figure}: {'; '.join(pairs[key])}."
            for key, figure in figures.items()
            if key in pairs
        ]
        return ties or ["Every difference between them is larger than chance would give."] * bool(pairs)

    def _money(self, amount: float) -> str:
        """Whole amounts, unless the case is in thousands or millions."""
        digits = max(0, 5 - math.floor(math.log10(max(1e-9, abs(self.planned.profits).max()))))
        return f"{amount:z,.{digits}f}"

    def to_list(self) -> list[dict[str, Any]]:
        """The JSON format: label, services as in a plan, mean and worst_tenth, then weeks and seed."""
        maker, services = OptionMaker(self.case), {each.service: each for each in self.case.services}
        return [
            {
                "label": entry.label,
                "services": [
                    asdict(choice) | {"ships": option_of(maker, services[choice.service], choice).ships}
                    for choice in entry.choices
                ],
                "mean": entry.mean,
                "worst_tenth": entry.worst_tenth,
                "weeks": self.weeks,
                "seed": self.seed,
            }
            for entry in self.entries
        ]

    def summary(self) -> str:
        width = max(len(entry.label) for entry in self.entries)
        text = [f"{'Set-up':<{width + 3}}{'Mean':>16}{'Worst tenth':>16}"]
        differences = self.differences()
        planned = self.entries.index(self.planned)
        for index, entry in enumerate(self.entries):
            figures = "".join(f"{self._money(amount):>16}" for amount in (entry.mean, entry.worst_tenth))
            text.append(f"{index + 1:<3}{entry.label:<{width}}{figures}")
            # Of many services, only those that are not run as planned.
            own = [
                f"{service}: {words[index]}"
                for service, words in differences.items()
                if len(differences) <= 3 or words[index] != words[planned]
            ]
            text += [f"     {line}" for line in own[:SERVICES_PRINTED]]
            text += [f"     and {len(own) - SERVICES_PRINTED} more"] * (len(own) > SERVICES_PRINTED)
        return "\n".join([*text, "", *(textwrap.fill(sentence, 100) for sentence in self.sentences())])


def _in_words(choice: Choice) -> str:
    if not choice.sails:
        return IDLE
    return f"{f'{choice.ships} × ' if choice.ships else ''}{choice.ship_type}, {choice.departure_day}"


def draw_up(
    case: Case,
    planned: tuple[Choice, ...],
    today: tuple[Choice, ...],
    profits: Mapping[tuple[Choice, ...], np.ndarray],
    allowed: Collection[tuple[Choice, ...]],
    seed: int,
    notes: Sequence[str],
) -> Shortlist:
    """A find is dropped if another allowed set-up does as well on both figures. The plan's comes first."""
    figures = {setup: np.array([own.mean(), worst_tenth(own)]) for setup, own in profits.items()}
    noise = NOTABLE * abs(figures[planned][0])
    kept = [setup for setup in profits if setup in allowed]
    for setup in kept[::-1]:
        rivals = (figures[other] for other in kept if other != setup)
        if setup not in (planned, today) and any((own >= figures[setup] - noise).all() for own in rivals):
            kept.remove(setup)
    frontier: list[tuple[Choice, ...]] = []
    for setup in sorted(kept, key=lambda setup: -figures[setup][0]):
        if not frontier or figures[setup][1] > figures[frontier[-1]][1]:
            frontier.append(setup)
    roles = (
        (today, "today"),
        (planned, "plan"),
        (frontier[0], "best mean"),
        (frontier[-1], "best worst tenth"),
    )
    entries, between = {}, 0
    for setup in sorted(
        (each for each in profits if each in (*kept, today)), key=lambda setup: -figures[setup][0]
    ):
        label = ", ".join(role for own, role in roles if own == setup)
        between += not label
        label = label or f"trade-off {chr(ord('A') - 1 + between)}"
        label = label[0].upper() + label[1:]
        entries[setup] = Contender(label=label, choices=setup, profits=profits[setup])
    if today in entries and today not in allowed:
        notes = ["The inputs do not allow today's set-up, so it is listed only to compare with.", *notes]
    return Shortlist(
        case=case,
        planned=entries[planned],
        seed=seed,
        entries=tuple(entries.values()),
        today=entries.get(today),
        frontier=tuple(entries[setup] for setup in frontier),
        notes=tuple(notes),
    )
