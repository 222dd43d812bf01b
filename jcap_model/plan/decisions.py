"""What a plan decides. Field names match the JSON plan format."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from jcap_model.case.lane_key import OnLane

KINDS = ("contract", "spot", "empty")
IDLE, PARTNERS = "does not sail", "a partner's ship"


@dataclass(frozen=True, kw_only=True)
class Choice:
    """A service's ship type, and the weekday it leaves its first call. Both are None if it does not sail.

    A partner's service has its weekday, and no ship type.
    `ships` is the number chosen for a service that has a choice of them, and otherwise None.
    """

    service: str
    departure_day: str | None
    ship_type: str | None
    ships: int | None = None

    @property
    def sails(self) -> bool:
        return self.ship_type is not None or self.departure_day is not None


class DealSlots(NamedTuple):
    """The slots bought or sold on each sailing."""

    deal: str
    slots: int


class Ride(NamedTuple):
    """A stay on one ship. Calls count from 1."""

    service: str
    board: int
    alight: int


class FeederRide(NamedTuple):
    """A passage on a common feeder that leaves on this weekday."""

    feeder: str
    day: str


@dataclass(frozen=True, kw_only=True, slots=True)
class Flow(OnLane):
    """Whole TEU a week on one path. `day` is the collection weekday; empties have none."""

    origin: str
    destination: str
    kind: str
    day: str | None
    teu: int
    rides: tuple[Ride | FeederRide, ...]
    box_type: str | None = None
    customer: str | None = None
