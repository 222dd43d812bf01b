"""A set of set-ups, as branching and diving narrow it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from jcap_model.network.floors import LinkFloors
from jcap_model.network.graph import Network, Setup


class Region:
    """Masks of what is still open to each service: `days` [S, 7], `options` [S, W] and `schedules` [S, J]."""

    def __init__(
        self, network: Network, days: np.ndarray | bool = True, options: np.ndarray | bool = True
    ) -> None:
        """By default the whole problem. An option with no weekday left is closed, and the reverse."""
        self.network = net = network
        options = options & net.option_allowed
        timetables = (options[:, None, :] & net.runs_timetable).any(axis=2)
        schedules = (
            net.day_allowed & timetables[:, :, None] & (days & np.ones((len(options), 7), bool))[:, None]
        )
        if not net.timing_matters:
            schedules &= net.day_allowed.cumsum(axis=2) == 1  # One weekday stands for all.
        self.days = schedules.any(axis=1)
        self.options = options & np.take_along_axis(schedules.any(axis=2), net.option_timetable, axis=1)
        self.schedules = schedules.reshape(len(options), -1)

    def narrowed(self, service: int, is_option: bool, keep: np.ndarray) -> Region:
        days, options = self.days.copy(), self.options.copy()
        (options if is_option else days)[service] &= keep
        return Region(self.network, days, options)

    @property
    def only_setup(self) -> Setup | None:
        if self.days.sum() + self.options.sum() > 2 * self.network.service_count:
            return None
        return Setup(tuple(self.days.argmax(axis=1).tolist()), tuple(self.options.argmax(axis=1).tolist()))

    @property
    def size(self) -> float:
        """At least the number of its set-ups."""
        return float(np.prod(self.days.sum(axis=1) * self.options.sum(axis=1), dtype=float))

    @property
    def exceeds_quotas(self) -> bool:
        """Whether a quota is exceeded even if each service takes its most sparing option."""
        least = np.where(self.options[:, :, None], self.network.quota_usage, np.inf).min(axis=1)
        return bool((least.sum(axis=0) > self.network.quota_most).any())

    @cached_property
    def floors(self) -> LinkFloors:
        return LinkFloors(self.network, self.schedules)
