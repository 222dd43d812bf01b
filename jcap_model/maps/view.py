"""Which part of the world a frame shows, in Mercator's projection, as on a sea chart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from jcap_model.network.sea_routes import Position

HIGHEST_LATITUDE = 84
# Closer than this, the coastlines and sea lanes are too coarse to mean much.
LEAST_DEGREES = 7


def projected(points: np.ndarray | Sequence[Position]) -> np.ndarray:
    """Rows of latitude and longitude as x and y, in degrees of longitude. y grows southwards."""
    north, east = np.asarray(points, float).T
    north = np.radians(north.clip(-HIGHEST_LATITUDE, HIGHEST_LATITUDE))
    return np.column_stack([east, -np.degrees(np.arcsinh(np.tan(north)))])


@lru_cache(maxsize=4096)
def unbroken(points: tuple[Position, ...]) -> np.ndarray:
    """A projected line, whose x runs on past the date line."""
    line = projected(points)
    line[1:, 0] -= 360 * np.cumsum(np.round(np.diff(line[:, 0]) / 360))
    return line


class Extent(NamedTuple):
    west: float
    top: float
    width: float
    height: float


def extent_of(lines: Sequence[np.ndarray]) -> Extent:
    """The least extent that holds these unbroken lines. The world is cut at the widest gap between them."""
    spans = sorted((line[:, 0].min() % 360, np.ptp(line[:, 0])) for line in lines)
    starts, widths = np.array(spans).T
    ends = starts + widths
    reached = np.maximum.accumulate(np.maximum(ends, ends.max() - 360))
    gaps = np.append(starts[1:], starts[0] + 360) - reached
    west, width = (np.roll(starts, -1)[gaps.argmax()], 360 - gaps.max()) if gaps.max() > 0 else (-170, 360)
    y = np.concatenate(lines)[:, 1]
    return Extent(float(west), float(y.min()), float(width), float(np.ptp(y)))


class View:
    """Fits an extent into a frame of `width` by `height` pixels, at least `margin` from its edges."""

    def __init__(self, extent: Extent, width: int, height: int, margin: float) -> None:
        self.size = np.array([width, height])
        spans = np.maximum([extent.width, extent.height], [LEAST_DEGREES, LEAST_DEGREES / 2])
        self.scale = float(((self.size - 2 * margin) / spans).min())
        middle = np.array([extent.west + extent.width / 2, extent.top + extent.height / 2])
        self.corner = middle - self.size / self.scale / 2
        self._middle = middle[0]

    def pixels(self, points: np.ndarray) -> np.ndarray:
        return (points - self.corner) * self.scale

    def turns(self, west: float, east: float) -> range:
        """The whole turns of the globe, in degrees, that bring something between these x into view."""
        left, right = self.corner[0], self.corner[0] + self.size[0] / self.scale
        return range(360 * math.ceil((left - east) / 360), math.ceil(right - west), 360)

    def spot(self, position: Position) -> np.ndarray:
        point = projected([position])[0]
        point[0] -= 360 * round((point[0] - self._middle) / 360)
        return self.pixels(point)
