"""Random weeks of spot demand, from the distributions that also give the limits at ρ."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from jcap_model.case.demand import daily_means, spot_limits, weekly_demand
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import NO_VOLUME, Case, Lane

# No draw is rarer than this, so the limits at this ρ hold all that can turn up.
RAREST = 1e-9
WIDEST_SCORE = 5.99


class SpotSampler:
    """Draws weeks of whole spot demand. A week depends only on the seed and its number.

    Each lane and day takes the quantile of the score √c × Z + √(1 − c) × ε, where c is the market
    correlation, and Z the week's market factor. With confidence by week, each lane draws its week's
    total so, from its past weeks if it has any. A total that reaches the lane's limit then reaches it on
    every day.
    """

    def __init__(self, case: Case, seed: int) -> None:
        lanes = case.lanes
        self._seed, self._correlation = seed, case.settings.market_correlation
        self._limits = None
        if case.settings.confidence_basis == "week":
            self._limits, self._daily_means = spot_limits(case), np.array([*map(daily_means, lanes)])
            means, sds, histories = zip(*map(_weeks_to_draw, lanes), strict=True)
        else:
            means, sds = zip(*((lane.spot_mean, lane.spot_sd) for lane in lanes), strict=True)
            histories = tuple(observed for lane in lanes for observed in lane.spot_history or ((),) * 7)
        self._mean, self._sd = (np.array(each, dtype=float).reshape(len(lanes), -1) for each in (means, sds))
        self._lognormal = np.array([lane.spot_distribution == "lognormal" for lane in lanes], dtype=bool)
        self._poisson = np.array([lane.spot_distribution == "poisson" for lane in lanes], dtype=bool)
        mean, sd = self._mean[self._lognormal], self._sd[self._lognormal]
        self._log_sd = np.sqrt(np.log1p((sd / np.where(mean > ROUNDING_SLACK, mean, np.inf)) ** 2))
        counts = np.array([len(observed) for observed in histories]).reshape(len(lanes), -1)
        self._has_history = counts > 0
        self._counts = counts[self._has_history]
        in_order = sorted if self._correlation else list
        self._observed = np.array([teu for observed in histories for teu in in_order(observed)], dtype=float)

    def market(self, number: int) -> float:
        """The week's market factor Z, or 0 if nothing depends on it."""
        if not self._correlation:
            return 0.0
        return float(np.random.default_rng([self._seed, number, 1]).standard_normal())

    def week(self, number: int) -> np.ndarray:
        """By lane and weekday."""
        random, shared = np.random.default_rng([self._seed, number]), self._correlation
        score = random.standard_normal(self._mean.shape)
        if shared:
            from scipy.special import ndtr

            score = math.sqrt(shared) * self.market(number) + math.sqrt(1 - shared) * score
            score = score.clip(-WIDEST_SCORE, WIDEST_SCORE)
            counts = _poisson_quantile(self._mean[self._poisson], score[self._poisson])
            picks = ndtr(score[self._has_history])
        else:
            # The same distributions, and the very weeks that the first release drew from this seed.
            counts, picks = random.poisson(self._mean[self._poisson]), random.random(len(self._counts))
        volume = self._mean + self._sd * score
        growth = np.exp(self._log_sd * score[self._lognormal] - self._log_sd**2 / 2)
        volume[self._lognormal] = self._mean[self._lognormal] * growth
        volume[self._poisson] = counts
        firsts = np.cumsum(self._counts) - self._counts
        volume[self._has_history] = self._observed[firsts + (picks * self._counts).astype(int)]
        if self._limits is not None:
            # Shared out afresh, more in all could mean fewer on one day, and a good week would seem short.
            total = np.maximum(0, np.floor(volume + 0.5 + ROUNDING_SLACK))
            within = np.minimum(total, self._limits.sum(axis=1, keepdims=True))
            volume = _shared(within, self._limits) + _shared(total - within, self._daily_means)
        return np.maximum(0, np.floor(volume + ROUNDING_SLACK)).astype(np.int64)


def _weeks_to_draw(lane: Lane) -> tuple[float, float, tuple[float, ...]]:
    """Past weeks are scaled to the lane's mean and deviation, which the analyst may have changed."""
    mean, sd, observed = weekly_demand(lane)
    past = np.array(lane.past_weeks)
    if observed or lane.spot_distribution != "normal" or len(set(lane.past_weeks)) < 2:
        return mean, sd, observed
    scores = ((past - past.mean()) / past.std(ddof=1)).clip(max=WIDEST_SCORE)
    return mean, sd, tuple((mean + sd * scores).tolist())


def _shared(totals: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """`shared_among_days`, for all lanes at once."""
    running = weights.cumsum(axis=1)
    shares = running / np.where(running[:, -1:] > 0, running[:, -1:], np.inf)
    return np.diff(np.floor(totals * shares + 0.5 + ROUNDING_SLACK), axis=1, prepend=0)


def open_market(case: Case) -> Case:
    """The case, with spot limits that hold all that a drawn week can bring."""
    widest = case.with_confidence(RAREST)
    if case.settings.confidence_basis == "day":
        return widest
    lanes = []
    for lane, limits in zip(case.lanes, spot_limits(widest).tolist(), strict=True):
        # A day's draw is rounded twice and its limit once, each time by less than a TEU.
        most = tuple(limit + 3 if mean else 0 for limit, mean in zip(limits, daily_means(lane), strict=True))
        lanes.append(
            replace(lane, spot_mean=most, spot_sd=NO_VOLUME, spot_history=None, spot_distribution="normal")
        )
    return replace(widest, settings=replace(widest.settings, confidence_basis="day"), lanes=tuple(lanes))


def _poisson_quantile(mean: np.ndarray, score: np.ndarray) -> np.ndarray:
    """By steps from a close guess. SciPy's own is many times slower, and takes a second to import."""
    from scipy.special import ndtr, pdtr

    share = ndtr(score)
    count = np.maximum(0, np.round(mean + np.sqrt(mean) * score + (score**2 - 1) / 6))
    for step, is_off in (
        (1, lambda at: pdtr(count[at], mean[at]) < share[at]),
        (-1, lambda at: (count[at] > 0) & (pdtr(count[at] - 1, mean[at]) >= share[at])),
    ):
        off = np.ones(mean.shape, bool)
        while off.any():
            off[off] = is_off(off)
            count[off] += step
    return count
