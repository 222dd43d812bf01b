"""The tenders that are still open, as arrays."""

from __future__ import annotations

import numpy as np

from jcap_model.case import Case
from jcap_model.case.tenders import tendering


class OpenTenders:
    """`of_lane` and `of_batch` give a tender's place among the `customers`, or −1 for cargo in none."""

    def __init__(self, case: Case, batch_lane: np.ndarray, is_open: bool = True) -> None:
        self.customers = tendering(case) if is_open else []
        numbers = {customer: number for number, customer in enumerate(self.customers)}
        self.count = len(numbers)
        self.of_lane = np.array(
            [numbers.get(lane.customer or "", -1) if lane.tender else -1 for lane in case.lanes], int
        )
        self.of_batch = self.of_lane[batch_lane]

    def total(self, by_batch: np.ndarray) -> np.ndarray:
        """By tender."""
        return np.bincount(self.of_batch + 1, by_batch, self.count + 1)[1:]

    def total_of_lanes(self, lanes: np.ndarray, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.of_lane[lanes] + 1, values, self.count + 1)[1:]

    def spread(self, by_tender: np.ndarray, otherwise: float = 0) -> np.ndarray:
        """By batch."""
        return np.append(by_tender, otherwise)[self.of_batch]
