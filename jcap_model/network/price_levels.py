"""The spot rates on offer, as arrays. A *price level* is one lane at one rate, with its own volumes."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy

import numpy as np

from jcap_model.case import Case
from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.spot_rates import elasticity, price_levels_of


class PriceLevels:
    """Of the lanes that have an elasticity and some spot demand, which `lanes` lists by number.

    A lane's levels stand together from its place in `firsts`: the typed rate, and then ever larger changes.
    `owner` gives each level's place in `lanes`. A *cell* is a level's volume in one batch.
    """

    def __init__(self, case: Case, batch_of: np.ndarray, money: Callable[[np.ndarray], np.ndarray]) -> None:
        """`batch_of` is by lane and weekday."""
        has_cargo = (batch_of.max(axis=1) >= 0).tolist()
        listed = [
            (number, *level)
            for number, lane in enumerate(case.lanes)
            if has_cargo[number] and elasticity(case.settings, lane)
            for level in _useful_levels(case, number)
        ]
        lane = np.array([level[0] for level in listed], int)
        self.lanes, self.firsts, self.owner = np.unique(lane, return_index=True, return_inverse=True)
        self.case_rate = np.array([level[1] for level in listed], float)
        self.rate = money(self.case_rate)
        limits = np.array([level[2] for level in listed], float).reshape(-1, 7)
        self.volume = limits.sum(axis=1)
        self.cell_level, self.cell_day = np.nonzero(limits)
        self.cell_teu = limits[self.cell_level, self.cell_day]
        self.cell_batch = batch_of[lane[self.cell_level], self.cell_day]
        self.cell_rate = self.rate[self.cell_level]

    def __len__(self) -> int:
        return len(self.rate)

    def only_on(self, lanes: np.ndarray) -> PriceLevels:
        """With no volume outside this mask of lanes."""
        left, kept = copy(self), lanes[self.lanes[self.owner]]
        left.volume, left.cell_teu = self.volume * kept, self.cell_teu * kept[self.cell_level]
        return left

    def by_level(self, cells: np.ndarray) -> np.ndarray:
        return np.bincount(self.cell_level, cells, len(self))

    def earnings(self, cost: np.ndarray) -> np.ndarray:
        """By level, the most that its spot cargo earns if a TEU of each batch costs `cost` to carry."""
        return self.by_level(self.cell_teu * np.maximum(0, self.cell_rate - cost[self.cell_batch]))

    def highest(self, values: np.ndarray) -> np.ndarray:
        """From levels to lanes."""
        return np.maximum.reduceat(values, self.firsts)

    def best(self, values: np.ndarray) -> np.ndarray:
        """Each lane's level of the highest value; of several, the one nearest the typed rate."""
        is_best = values >= self.highest(values)[self.owner] - 1e-6
        return np.minimum.reduceat(np.where(is_best, np.arange(len(self)), len(self)), self.firsts)


def _useful_levels(case: Case, number: int) -> list[tuple[float, list[int]]]:
    """Rates with their limits. A changed rate is useless if it brings no more than the next higher one."""
    lane = case.lanes[number]
    price_levels = price_levels_of(case.settings, lane)
    limits = [*(lane_spot_limits(case.settings, lane, level.factor) for level in price_levels), [0] * 7]
    typed = len(price_levels) // 2
    useful = [k for k in range(len(price_levels)) if k == typed or limits[k] != limits[k + 1]]
    useful.sort(key=lambda k: abs(k - typed))
    return [(price_levels[k].rate, limits[k]) for k in useful] if any(limits[0]) else []
