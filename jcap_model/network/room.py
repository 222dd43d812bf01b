"""The limits on a leg: how much room a ship has in each, and how much of it one TEU uses."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeAlias

from jcap_model.case import BoxType, Call, Case, Lane, Service, ShipType, SlotDeal
from jcap_model.case.box_types import tare_per_teu
from jcap_model.case.records import box_of, weight_of

Room: TypeAlias = Mapping[str, tuple[float, ...]]
"""By limit and leg."""


class Limit(NamedTuple):
    """`room` is a ship's on leaving a call, and infinite if it has no such limit.

    `use` is that of one TEU of a box type: of a lane's cargo, or with no lane of an empty.
    `in_slot` is the room that comes with one slot of a deal.
    """

    room: Callable[[ShipType, Call], float]
    use: Callable[[Case, BoxType, Lane | None], float]
    in_slot: Callable[[SlotDeal], float]


def _tonnes_aboard(ship: ShipType, call: Call) -> float:
    return min((most for most in (ship.deadweight, call.max_tonnes) if most is not None), default=math.inf)


def _tonnes(case: Case, box: BoxType, lane: Lane | None) -> float:
    return (weight_of(case, lane) or 0) if lane else tare_per_teu(box)


SLOT, TONNE, PLUG = "slot", "tonne", "plug"
# Each is named by its unit. Slots come first, and every TEU uses one.
LIMITS = {
    SLOT: Limit(lambda ship, call: ship.capacity, lambda case, box, lane: 1, lambda deal: 1),
    TONNE: Limit(_tonnes_aboard, _tonnes, lambda deal: deal.tonnes_per_slot),
    PLUG: Limit(
        room=lambda ship, call: math.inf if ship.plugs is None else ship.plugs,
        use=lambda case, box, lane: 1 / box.teu if box.reefer and lane else 0,
        in_slot=lambda deal: deal.plugs and deal.plugs / max(1, deal.max_slots),
    ),
}


def room_on(service: Service, ship: ShipType | None = None, slots: int = 0) -> Room:
    """In an average week. Our part of each limit is in proportion to our `slots` on the ship."""

    def ours(whole: float) -> float:
        assert ship is not None
        return per_week(whole if slots == ship.capacity else whole * slots / ship.capacity, service)

    return {
        name: tuple(ours(limit.room(ship, call)) if ship and slots else 0 for call in service.calls)
        for name, limit in LIMITS.items()
    }


def per_week(amount: float, service: Service) -> float:
    """From an amount for each sailing. A whole number stays one on a weekly service."""
    return amount if service.interval_weeks == 1 else amount / service.interval_weeks


def use_of(case: Case, box_type: str | None, lane: Lane | None = None) -> dict[str, float]:
    """By limit."""
    box = box_of(case, box_type)
    return {name: limit.use(case, box, lane) for name, limit in LIMITS.items()}


def box_types(case: Case) -> list[str | None]:
    """Those of the lanes. The empties of each must balance by themselves."""
    return list(dict.fromkeys(lane.box_type for lane in case.lanes)) or [None]
