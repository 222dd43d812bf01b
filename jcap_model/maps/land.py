"""Coastlines, made with Natural Earth (public domain). workbook/coastlines.py writes the file."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import numpy as np

from jcap_model.maps.view import View, projected

FILE = Path(__file__).with_name("land.npz")
STEPS_A_DEGREE = 100
CREDIT = "Coastlines: Natural Earth. Sea lanes: searoute. Routes are indicative."
SMALLEST_ISLAND_PIXELS = 1.5
OUT_OF_SIGHT_PIXELS = 4


def outlines(view: View) -> list[tuple[np.ndarray, bool]]:
    """The outlines in view, in pixels, and whether each is a lake's. Lakes come last."""
    # Powers of two, so that frames of about the same scale share the thinning.
    rings, lakes, low, high = _rings(2.0 ** np.floor(np.log2(1 / view.scale)))
    is_seen = (high - low).max(axis=1) * view.scale > SMALLEST_ISLAND_PIXELS
    found = []
    for turn in view.turns(low[:, 0].min(), high[:, 0].max()):
        shift = np.array([turn, 0])
        overlaps = ((view.pixels(high + shift) > 0) & (view.pixels(low + shift) < view.size)).all(axis=1)
        for index in np.flatnonzero(is_seen & overlaps):
            ring = view.pixels(rings[index] + shift)
            if len(ring) > 50:
                ring = _pressed_to_frame(ring, view)
            if len(ring) > 2:
                found.append((ring, lakes[index]))
    return sorted(found, key=lambda each: each[1])


def _pressed_to_frame(ring: np.ndarray, view: View) -> np.ndarray:
    """What lies outside is laid along the edges, where only the ends of each straight run are needed."""
    x, y = (
        ring[:, axis].clip(-OUT_OF_SIGHT_PIXELS, view.size[axis] + OUT_OF_SIGHT_PIXELS) for axis in (0, 1)
    )
    moves = np.append(True, (x[1:] != x[:-1]) | (y[1:] != y[:-1]))
    x, y = x[moves], y[moves]
    is_kept = np.ones(len(x), bool)
    for values in (x, y):
        is_kept[1:-1] &= (values[1:-1] != values[:-2]) | (values[1:-1] != values[2:])
    return np.column_stack([x[is_kept], y[is_kept]])


@cache
def _rings(grain: float) -> tuple[list[np.ndarray], np.ndarray, np.ndarray, np.ndarray]:
    """With one point for each square of `grain` degrees that a ring passes; and each ring's corners."""
    points, starts, lakes = _points()
    x, y = np.floor(points.T / grain)
    is_kept = np.append(True, (x[1:] != x[:-1]) | (y[1:] != y[:-1]))
    is_kept[starts] = True
    kept, starts = points[is_kept], np.cumsum(is_kept)[starts] - 1
    rings = [kept[start:end] for start, end in zip(starts, [*starts[1:], len(kept)], strict=True)]
    return rings, lakes, np.minimum.reduceat(kept, starts), np.maximum.reduceat(kept, starts)


@cache
def _points() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    with np.load(FILE) as file:
        east, north = np.cumsum(file["steps"], axis=1) / STEPS_A_DEGREE
        sizes = file["sizes"]
        return projected(np.column_stack([north, east])), np.cumsum(sizes) - sizes, file["lakes"]
