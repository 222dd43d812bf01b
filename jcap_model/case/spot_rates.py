"""The spot rates that a lane may ask, and the ordinary case that is left once they are chosen."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from jcap_model.case.lane_key import LaneKey, OnLane
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import Case, Lane, Settings
from jcap_model.errors import InputError, refusal

HALF_A_CENT = 0.005 + ROUNDING_SLACK


class _AsUnpacked(NamedTuple):
    origin: str
    destination: str
    spot_rate: float


class SpotRate(_AsUnpacked, OnLane):
    """What a lane with an elasticity asks for the whole week.

    It unpacks to its ports and its rate, as programs rely on that. The rest of its key are attributes.
    """

    def __new__(
        cls,
        origin: str,
        destination: str,
        spot_rate: float,
        box_type: str | None = None,
        customer: str | None = None,
    ) -> SpotRate:
        rate = super().__new__(cls, origin, destination, spot_rate)
        rate.box_type, rate.customer = box_type, customer
        return rate

    @classmethod
    def _of(cls, key: LaneKey, spot_rate: float) -> SpotRate:
        return cls(spot_rate=spot_rate, **key._asdict())

    def _replace(self, **changes: Any) -> SpotRate:
        return SpotRate(**self._asdict() | vars(self) | changes)

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, other) is True and self.key == getattr(other, "key", self.key)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__


class PriceLevel(NamedTuple):
    """A rate, and the factor that it puts on the lane's spot demand."""

    rate: float
    factor: float


def elasticity(settings: Settings, lane: Lane) -> float:
    """0 for a lane that keeps its typed rate."""
    own = settings.default_elasticity if lane.spot_elasticity is None else lane.spot_elasticity
    return own if lane.spot_rate else 0


def chooses_rates(case: Case) -> bool:
    return any(elasticity(case.settings, lane) for lane in case.lanes)


def steps_each_way(settings: Settings) -> int:
    return math.floor(settings.max_rate_change / settings.rate_step + ROUNDING_SLACK)


def price_levels_of(settings: Settings, lane: Lane) -> list[PriceLevel]:
    """From the lowest rate to the highest, with the typed one in the middle."""
    power = elasticity(settings, lane)
    most = steps_each_way(settings) if power else 0
    shares = (1 + steps * settings.rate_step for steps in range(-most, most + 1))
    # Cut to 15 digits, so that 10% on 1,350 is 1,485 and no more.
    return [
        PriceLevel(lane.spot_rate if s == 1 else float(f"{lane.spot_rate * s:.15g}"), s**-power)
        for s in shares
    ]


def at_rates(case: Case, spot_rates: Iterable[SpotRate] = ()) -> Case:
    """The case with no elasticity left: these lanes have the demand of these rates, and others as typed.

    Raises InputError for a rate that its lane may not ask.
    """
    asked: dict[LaneKey, float] = {}
    for rate in (each if isinstance(each, SpotRate) else SpotRate(*each) for each in spot_rates):
        if rate.key in asked:
            raise _unfit(f"It asks two spot rates for {rate.key.in_words()}.")
        asked[rate.key] = rate.spot_rate
    if not asked and not chooses_rates(case):
        return case
    lanes = tuple(_at_rate(case.settings, lane, asked.pop(lane.key, lane.spot_rate)) for lane in case.lanes)
    for key in asked:
        raise _unfit(f"It asks a spot rate for {key.in_words()}, and there is no such lane.")
    return replace(case, settings=replace(case.settings, default_elasticity=0), lanes=lanes)


def _at_rate(settings: Settings, lane: Lane, asked: float) -> Lane:
    rate, factor = min(price_levels_of(settings, lane), key=lambda level: abs(level.rate - asked))
    if not abs(rate - asked) <= min(HALF_A_CENT, 0.01 * rate):
        ends = lane.key.in_words()
        raise _unfit(f"It asks a spot rate of {asked:,.12g} for {ends}, which that lane may not ask.")

    def scaled(volumes: Iterable[float]) -> tuple[float, ...]:
        return tuple(factor * volume for volume in volumes)

    return replace(
        lane,
        spot_rate=rate,
        spot_elasticity=None,
        spot_mean=scaled(lane.spot_mean),
        spot_sd=scaled(lane.spot_sd),
        spot_history=lane.spot_history and tuple(map(scaled, lane.spot_history)),
    )


def _unfit(cause: str) -> InputError:
    return refusal("Plan", cause, "Solve the case again.")
