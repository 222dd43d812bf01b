"""Spot demand: the chance constraint's limits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, pairwise
from operator import le
from statistics import NormalDist, fmean

import numpy as np

from jcap_model.case.arguments import check_arguments
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import Case, Lane, Settings
from jcap_model.case.spot_rates import price_levels_of


def spot_limit(mean: float, sd: float, confidence: float, distribution: str = "normal") -> int:
    """The largest whole volume that demand reaches with probability at least `confidence`.

    `mean` and `sd` describe the demand itself, also for a lognormal. A Poisson ignores `sd`.
    """
    check_arguments(mean=mean, sd=sd, confidence=confidence, distribution=distribution)
    return _spot_limit(mean, sd, confidence, distribution)


def _spot_limit(mean: float, sd: float, confidence: float, distribution: str) -> int:
    return max(0, math.floor(_quantile(mean, sd, confidence, distribution) + ROUNDING_SLACK))


def _quantile(mean: float, sd: float, confidence: float, distribution: str) -> float:
    if distribution == "poisson":
        return _poisson_limit(mean, confidence)
    z = _normal_quantile(confidence)
    if distribution == "normal":
        return mean - z * sd
    log_sd = _log_sd(mean, sd)
    return mean * math.exp(-z * log_sd - log_sd**2 / 2)


def history_limit(observed: Sequence[float], confidence: float) -> int:
    """The largest whole volume reached on at least a share `confidence` of the observed days."""
    return math.floor(_observed_quantile(observed, confidence) + ROUNDING_SLACK)


def _observed_quantile(observed: Iterable[float], confidence: float) -> float:
    ranked = sorted(observed, reverse=True)
    return ranked[max(1, math.ceil(confidence * len(ranked) - ROUNDING_SLACK)) - 1]


def lane_spot_limits(settings: Settings, lane: Lane, factor: float = 1) -> list[int]:
    """By weekday, if demand is `factor` times that typed."""
    history, confidence = lane.spot_history or ((),) * 7, settings.confidence
    if settings.confidence_basis == "week":
        mean, sd, totals = weekly_demand(lane)
        if totals:
            total = factor * _observed_quantile(totals, confidence)
        else:
            total = _quantile(factor * mean, factor * sd, confidence, lane.spot_distribution)
        return shared_among_days(max(0, _nearest(total)), daily_means(lane))
    return [
        history_limit([factor * volume for volume in observed], confidence)
        if observed
        else _spot_limit(factor * mean, factor * sd, confidence, lane.spot_distribution)
        for mean, sd, observed in zip(lane.spot_mean, lane.spot_sd, history, strict=True)
    ]


def weekly_demand(lane: Lane) -> tuple[float, float, tuple[float, ...]]:
    """The mean and the deviation of a week's spot demand, and the total of each week observed."""
    weeks = zip(*filter(None, lane.spot_history or ()), strict=True)
    return sum(lane.spot_mean), math.hypot(*lane.spot_sd), tuple(map(sum, weeks))


def daily_means(lane: Lane) -> list[float]:
    """Of its spot demand, as observed or else as typed."""
    days = zip(lane.spot_mean, lane.spot_history or ((),) * 7, strict=True)
    return [fmean(observed) if observed else mean for mean, observed in days]


def shared_among_days(total: int, weights: Sequence[float]) -> list[int]:
    """In proportion to the weights, by rounding the running total, so that no TEU is lost."""
    whole = sum(weights) or math.inf
    running = [0, *(_nearest(total * so_far / whole) for so_far in accumulate(weights))]
    return [after - before for before, after in pairwise(running)]


def _nearest(volume: float) -> int:
    return math.floor(volume + 0.5 + ROUNDING_SLACK)


def spot_limits(case: Case) -> np.ndarray:
    """Limits by lane and weekday, at the case's ρ."""
    limits = [lane_spot_limits(case.settings, lane) for lane in case.lanes]
    return np.array(limits, dtype=np.int64).reshape(-1, 7)


def highest_spot_limits(case: Case) -> np.ndarray:
    """Likewise, with the most that each lane has on each day at any rate that it may ask."""
    settings, limits = case.settings, []
    for lane in case.lanes:
        # By day, the lowest rate has the most. By week, more in all can mean fewer on one day.
        levels = price_levels_of(settings, lane)[: 1 if settings.confidence_basis == "day" else None]
        by_level = [lane_spot_limits(settings, lane, level.factor) for level in levels]
        limits.append([*map(max, *by_level)] if by_level[1:] else by_level[0])
    return np.array(limits, dtype=np.int64).reshape(-1, 7)


def limits_are_within(case: Case, confidence: float, other: float) -> bool:
    """Whether no spot limit at the first ρ is above that at the `other`, whatever rates are asked."""
    if case.settings.confidence_basis == "day":
        return confidence >= other
    inner, outer = (replace(case.settings, confidence=level) for level in (confidence, other))
    return all(
        all(map(le, lane_spot_limits(inner, lane, level.factor), lane_spot_limits(outer, lane, level.factor)))
        for lane in case.lanes
        for level in price_levels_of(case.settings, lane)
    )


@lru_cache(maxsize=256)
def _normal_quantile(confidence: float) -> float:
    return NormalDist().inv_cdf(confidence)


def _log_sd(mean: float, sd: float) -> float:
    return math.sqrt(math.log1p((sd / mean) ** 2)) if mean > ROUNDING_SLACK else 0.0


@lru_cache(maxsize=65536)
def _poisson_limit(mean: float, confidence: float) -> int:
    # Imported here, as it would add a noticeable delay to every click of Solve.
    from scipy.special import pdtrc

    reached, missed = 0, math.ceil(mean + 10 * math.sqrt(mean) + 40)
    while missed - reached > 1:
        volume = (reached + missed) // 2
        if pdtrc(volume - 1, mean) >= confidence:
            reached = volume
        else:
            missed = volume
    return reached
