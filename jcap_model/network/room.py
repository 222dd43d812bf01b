"""The limits on a leg: how much room a ship has in each, and how much of it one TEU uses."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from jcap_model.case import Call, Case, Lane, Service, ShipType

Room: TypeAlias = Mapping[str, tuple[float, ...]]
"""By limit and leg."""


class Limit(NamedTuple):
    """`room` is a ship's on leaving a call, and infinite if it has no such limit.

    `use` is that of one TEU of a box type: of a lane's cargo, or with no lane of an empty.
    """

    room: Callable[[ShipType, Call], float]
    use: Callable[[Case, str | None, Lane | None], float]


SLOT = "slot"
# Each is named by its unit. Slots come first, and every TEU uses one.
LIMITS = {SLOT: Limit(room=lambda ship, call: ship.capacity, use=lambda case, box_type, lane: 1)}


def room_on(service: Service, ship: ShipType | None) -> Room:
    """With no ship there is none."""
    return {
        name: tuple(limit.room(ship, call) if ship else 0 for call in service.calls)
        for name, limit in LIMITS.items()
    }


def use_of(case: Case, box_type: str | None, lane: Lane | None = None) -> dict[str, float]:
    """By limit."""
    return {name: limit.use(case, box_type, lane) for name, limit in LIMITS.items()}


def box_types(case: Case) -> list[str | None]:
    """Those of the lanes. The empties of each must balance by themselves."""
    return list(dict.fromkeys(lane.box_type for lane in case.lanes)) or [None]
