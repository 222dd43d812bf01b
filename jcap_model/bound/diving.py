"""Turn the relaxation's leanings into a set-up, by fixing one choice after another."""

from __future__ import annotations

import os

import numpy as np

from jcap_model.bound.descent import Descent
from jcap_model.bound.region import Region
from jcap_model.bound.tolls import Tolls
from jcap_model.large.fleet import ships_within_fleet
from jcap_model.network import Setup
from jcap_model.run import Clock

COOLNESS = float(os.environ.get("DC", 100))
STEPS_TO_SETTLE = 40
STEPS_BETWEEN_CHOICES = int(os.environ.get("DK", 6))
AS_GOOD_AS_DECIDED = 0.97


def dive(
    descent: Descent, region: Region, tolls: Tolls, random: np.random.Generator, clock: Clock
) -> Setup | None:
    """Weekdays go first: once they are fixed, the relaxation judges ships well."""
    descent.move_to(region, tolls)
    steps, taken = STEPS_TO_SETTLE, 0
    while (setup := region.only_setup) is None:
        days = ships = 0
        for _ in range(steps):
            if clock.over:
                return None
            leanings = descent.step(COOLNESS)
            days, ships, taken = days + leanings.days / steps, ships + leanings.ships / steps, taken + 1
            if taken % 40 == 0:
                descent.bound(COOLNESS)
        is_ship = not (region.days.sum(axis=1) > 1).any()
        region = _decide(region, is_ship, np.asarray(ships if is_ship else days), descent.day_teu, random)
        descent.move_to(region)
        steps = STEPS_BETWEEN_CHOICES * (2 if is_ship else 1)
    ships_that_fit = ships_within_fleet(region.network, region.ships.astype(float))
    return setup._replace(ships=ships_that_fit) if ships_that_fit else None


def _decide(
    region: Region, is_ship: bool, leaning: np.ndarray, day_teu: np.ndarray, random: np.random.Generator
) -> Region:
    """Fix the surest service, for weekdays weighted by its cargo, and any that are as good as decided."""
    undecided = (region.ships if is_ship else region.days).sum(axis=1) > 1
    decided = undecided & (leaning.max(axis=1) > AS_GOOD_AS_DECIDED)
    leaning = leaning * random.lognormal(sigma=0.15, size=leaning.shape)
    sureness = np.where(undecided, leaning.max(axis=1) * (1 if is_ship else day_teu), -1)
    decided[
        np.argsort(-sureness)[: 1 + (len(sureness) - undecided.sum()) // int(os.environ.get("DM", 8))]
    ] = True
    for service in np.flatnonzero(decided & undecided):
        region = region.narrowed(service, is_ship, np.arange(leaning.shape[1]) == leaning[service].argmax())
    return region
