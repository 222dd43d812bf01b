"""Smooth stand-ins for max and min: min x becomes −τ log Σ exp(−x / τ), at a temperature τ.

They only steer the descent. No bound is ever read from them.
"""

from __future__ import annotations

import numpy as np

from jcap_model.solver.routing.shortest_paths import least_by

UNREACHABLE = 1e15
"""A cost that stands in for infinity where differences are taken."""


def _decay(shortfall: np.ndarray, temperature: np.ndarray | float) -> np.ndarray:
    """exp(shortfall / τ), in place of the shortfall."""
    shortfall *= 1 / temperature
    # The limit avoids denormal numbers, which are very slow.
    return np.exp(np.maximum(shortfall, -50.0, out=shortfall), out=shortfall)


def softmax(values: np.ndarray, temperature: np.ndarray, axis: int) -> np.ndarray:
    """Weights that add up to 1 along `axis` and favour the largest values."""
    weights = _decay(values - values.max(axis=axis, keepdims=True), temperature)
    weights /= weights.sum(axis=axis, keepdims=True)
    return weights


def soft_min(values: np.ndarray, temperature: float) -> tuple[np.ndarray, np.ndarray]:
    """Down each column: the soft minimum, and each value's share in it."""
    least = values.min(axis=0)
    weights = _decay(least - values, temperature)
    total = weights.sum(axis=0)
    weights *= 1 / total
    return least - temperature * np.log(total), weights


def soft_min_by(
    group: np.ndarray, values: np.ndarray, count: int, temperature: float
) -> tuple[np.ndarray, np.ndarray]:
    least = least_by(group, values, count)
    weights = least.take(group)
    weights -= values
    total = np.maximum(1.0, np.bincount(group, _decay(weights, temperature), count))
    weights *= (1 / total).take(group)
    return np.minimum(least, UNREACHABLE) - temperature * np.log(total), weights


def logistic(values: np.ndarray) -> np.ndarray:
    """From 0 for very negative values to 1 for very positive ones."""
    return 1 / (1 + _decay(np.maximum(values, -50.0), -1.0))
