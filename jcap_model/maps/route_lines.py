"""Legs as smooth lines. Those that share a sea lane lie side by side, each to starboard of its course."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from jcap_model.maps.routes import Track
from jcap_model.maps.view import View, unbroken

# In pixels: between a line's points, and between neighbouring lines.
STEP, CLEARANCE = 3, 1.6
# In degrees, how far from a corner its curve begins. More would cut across headlands.
ROUNDING = 0.4


def route_lines(
    tracks: Sequence[Track], widths: Sequence[float], view: View, room: float
) -> list[list[np.ndarray]]:
    """Each track's lines, in pixels. It has two if it leaves the frame on one side to enter on the other.

    `room` is the most that the lines on one side of a lane may take up.
    """
    taken: dict[object, float] = defaultdict(float)
    places = []
    for track, width in zip(tracks, widths, strict=True):
        stretches = list(pairwise(track.points))
        places.append(np.array([taken[stretch] for stretch in stretches]) + (width + CLEARANCE) / 2)
        for stretch in stretches:
            taken[stretch] += width + CLEARANCE
    squeeze = min(1, room / max(taken.values(), default=1))
    reach = 3 + int(ROUNDING * view.scale / STEP)
    lines = []
    for track, place in zip(tracks, places, strict=True):
        line = unbroken(track.points)
        curve = _curve(view.pixels(line), place * squeeze, reach)
        turns = view.turns(line[:, 0].min(), line[:, 0].max())
        lines.append([curve + np.array([turn * view.scale, 0]) for turn in turns])
    return lines


def _curve(line: np.ndarray, offsets: np.ndarray, reach: int) -> np.ndarray:
    """Evenly spaced points, moved aside by each stretch's offset. Both ends stay at their ports."""
    path = line[:, 0] + 1j * line[:, 1]
    reached = np.append(0, np.cumsum(np.abs(np.diff(path))))
    along = np.linspace(0, reached[-1], 3 + int(reached[-1] / STEP))
    path = _smoothed(np.interp(along, reached, path), reach)
    aside = offsets[(np.searchsorted(reached, along) - 1).clip(0, len(offsets) - 1)]
    aside[[0, -1]] = 0
    steps = np.diff(path)
    course = np.append(steps[0], steps) + np.append(steps, steps[-1])
    path += _smoothed(1j * aside * course / np.maximum(np.abs(course), 1e-9), reach + 1)
    return np.column_stack([path.real, path.imag])


def _smoothed(values: np.ndarray, reach: int) -> np.ndarray:
    """A weighted mean of each value's neighbours. Mirroring the ends keeps them where they are."""
    reach = min(reach, len(values) - 1)
    weights = reach + 1 - np.abs(np.arange(-reach, reach + 1))
    before, after = 2 * values[0] - values[reach:0:-1], 2 * values[-1] - values[-2 : -reach - 2 : -1]
    return np.convolve(np.concatenate([before, values, after]), weights / weights.sum(), "valid")
