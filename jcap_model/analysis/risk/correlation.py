"""The market correlation that observed spot volumes point to."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from jcap_model.case import Case
from jcap_model.case.arguments import check_arguments
from jcap_model.case.demand import weekly_demand

FEWEST_WEEKS = 8


class Suggestion(NamedTuple):
    correlation: float
    weeks: int

    def sentence(self, in_use: float) -> str:
        found = (
            f"{self.weeks:,} weeks of spot history suggest a market correlation of about {self.correlation:g}"
        )
        if abs(self.correlation - in_use) < 0.05:
            return f"{found}, much as was used here."
        return (
            f"{found}. These figures use {in_use:g}: change Market correlation in the settings to follow it."
        )


def suggest_correlation(case: Case) -> Suggestion | None:
    """From the lanes' `spot_history` or `past_weeks`, or None if there is too little.

    Histories of the commonest length are taken to cover the same weeks, in the same order.
    """
    check_arguments(case=case)
    if case.settings.confidence_basis == "week":
        histories = [weekly_demand(lane)[2] or lane.past_weeks for lane in case.lanes]
    else:
        histories = [own for lane in case.lanes for own in lane.spot_history or ()]
    histories = [own for own in histories if len(own) >= FEWEST_WEEKS]
    lengths = Counter(map(len, histories))
    usual = max(lengths, key=lambda length: (lengths[length], length), default=0)
    return correlation_in(pd.DataFrame(np.array([own for own in histories if len(own) == usual], float).T))


def correlation_in(volumes: pd.DataFrame) -> Suggestion | None:
    """A row for each week, and a column for each lane and weekday, which is NaN where not observed.

    It is the mean correlation of the columns' normal scores. A volume's score is the mean of those that
    would draw it. Ties blur these and so shrink their variance v, and a covariance to about c × v₁ × v₂.
    """
    from scipy.special import ndtri

    volumes = volumes.loc[:, volumes.count() >= FEWEST_WEEKS]
    below, up_to = (volumes.rank(method="min") - 1) / volumes.count(), volumes.rank(method="max", pct=True)
    density_below, density_up_to = (np.exp(-(ndtri(share) ** 2) / 2) for share in (below, up_to))
    scores = (density_below - density_up_to) / np.sqrt(2 * np.pi) / (up_to - below)
    variances = scores.notna() * (scores**2).mean()
    # For each week, over all pairs of columns.
    seen, at_most = (each.sum(axis=1) ** 2 - (each**2).sum(axis=1) for each in (scores, variances))
    if (weeks := int((at_most > 1e-9).sum())) < FEWEST_WEEKS:
        return None
    return Suggestion(round(float(np.clip(seen.sum() / at_most.sum(), 0, 1)), 2), weeks)
