"""Spot demand: the chance constraint's limits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from jcap_model.case.arguments import check_arguments
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import Case, Lane
from jcap_model.case.spot_rates import price_levels_of


def spot_limit(mean: float, sd: float, confidence: float, distribution: str = "normal") -> int:
    """The largest whole volume that demand reaches with probability at least `confidence`.

    `mean` and `sd` describe the demand itself, also for a lognormal. A Poisson ignores `sd`.
    """
    check_arguments(mean=mean, sd=sd, confidence=confidence, distribution=distribution)
    return _spot_limit(mean, sd, confidence, distribution)


def _spot_limit(mean: float, sd: float, confidence: float, distribution: str) -> int:
    if distribution == "poisson":
        return _poisson_limit(mean, confidence)
    z = _normal_quantile(confidence)
    if distribution == "normal":
        volume = mean - z * sd
    else:
        log_sd = _log_sd(mean, sd)
        volume = mean * math.exp(-z * log_sd - log_sd**2 / 2)
    return max(0, math.floor(volume + ROUNDING_SLACK))


def history_limit(observed: Sequence[float], confidence: float) -> int:
    """The largest whole volume reached on at least a share `confidence` of the observed days."""
    days_needed = max(1, math.ceil(confidence * len(observed) - ROUNDING_SLACK))
    return math.floor(sorted(observed, reverse=True)[days_needed - 1] + ROUNDING_SLACK)


def lane_spot_limits(lane: Lane, confidence: float, factor: float = 1) -> list[int]:
    """By weekday, if demand is `factor` times that typed."""
    history = lane.spot_history or ((),) * 7
    return [
        history_limit([factor * volume for volume in observed], confidence)
        if observed
        else _spot_limit(factor * mean, factor * sd, confidence, lane.spot_distribution)
        for mean, sd, observed in zip(lane.spot_mean, lane.spot_sd, history, strict=True)
    ]


def spot_limits(case: Case) -> np.ndarray:
    """Limits by lane and weekday, at the case's ρ."""
    limits = [lane_spot_limits(lane, case.settings.confidence) for lane in case.lanes]
    return np.array(limits, dtype=np.int64).reshape(-1, 7)


def highest_spot_limits(case: Case) -> np.ndarray:
    """Likewise, with each lane at the lowest rate that it may ask."""
    settings = case.settings
    limits = [
        lane_spot_limits(lane, settings.confidence, price_levels_of(settings, lane)[0].factor)
        for lane in case.lanes
    ]
    return np.array(limits, dtype=np.int64).reshape(-1, 7)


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
