"""The tables that a carrier adds to its own loops: slot deals, common feeders and its list of ships."""

from __future__ import annotations

from dataclasses import dataclass

from jcap_model.case.fields import Kind, Shape, declare
from jcap_model.case.ranges import DAYS, VOLUME, Range

BUY, SELL = "buy", "sell"
_CALL = Range(1, 200)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class SlotDeal:
    """Slots bought or sold on every sailing of a service, used or not. It is void if the service is idle."""

    deal: str = declare("Deal", Kind.NAME, "A name for the results.")
    service: str = declare("Service", Kind.NAME, "A service from the Services sheet.", source="services")
    side: str = declare("Buy or sell", Kind.CHOICE, "A swap is one of each, at a price of 0.",
        choices=(BUY, SELL), aliases=("Side",), noun="side")
    price: float = declare("Slot price", Kind.MONEY, "For one slot on one sailing, used or not.", "$/TEU")
    min_slots: int = declare(
        "Min slots", Kind.WHOLE, "The same as Max slots once the deal is signed.", "TEU",
        default=0, limits=VOLUME, noun="least number of slots")
    max_slots: int = declare(
        "Max slots", Kind.WHOLE, "On each sailing. JCAP chooses a number up to this.", "TEU",
        limits=VOLUME, noun="largest number of slots")
    from_call: int | None = declare(
        "From call", Kind.WHOLE, "Where the sector starts, counting the service's calls from 1.",
        default=None, blank="the whole loop", limits=_CALL, noun="sector's first call",
        needed=lambda deal, _: deal.to_call is not None)
    to_call: int | None = declare(
        "To call", Kind.WHOLE, "Where the sector ends. It may lie beyond the first call.",
        default=None, blank="the whole loop", limits=_CALL, noun="sector's last call",
        needed=lambda deal, _: deal.from_call is not None)
    tonnes_per_slot: float = declare(
        "Weight per slot", Kind.NUMBER, "The weight that goes with each slot.", "tonnes/TEU",
        default=14, limits=Range(0, 40), advanced=True)
    plugs: float = declare(
        "Reefer plugs", Kind.NUMBER, "Those that go with Max slots. Fewer slots have fewer, in proportion.",
        "plugs", default=0, limits=VOLUME, advanced=True, noun="number of reefer plugs")
    current_slots: int | None = declare(
        "Current slots", Kind.WHOLE, "Those of today's deal, for the week as sailed.", "TEU",
        default=None, blank="its Min slots", limits=VOLUME, advanced=True, noun="current number of slots")


@dataclass(frozen=True, kw_only=True)
class Feeder:
    """A third party's link from one port to another, paid for by the TEU."""

    feeder: str = declare("Feeder", Kind.NAME, "A name for the results. The way back needs its own row.")
    origin: str = declare("Origin", Kind.NAME, "The port left.", source="ports", aliases=("From",))
    destination: str = declare("Destination", Kind.NAME, "The port reached.", source="ports", aliases=("To",))
    departure_days: tuple[str, ...] = declare(
        "Departure days", Kind.WEEKDAY, "The weekdays on which it leaves, such as Tue, Fri.", shape=Shape.SET)
    days: int = declare(
        "Days to arrive", Kind.WHOLE, "From the day it leaves to the day it arrives.", "days",
        limits=DAYS, noun="time to arrive")
    laden_rate: float = declare("Laden rate", Kind.MONEY, "For a laden TEU, without handling.", "$/TEU")
    empty_rate: float | None = declare(
        "Empty rate", Kind.MONEY, "For an empty TEU.", "$/TEU", default=None, blank="the laden rate")
    capacity: int | None = declare(
        "Capacity", Kind.WHOLE, "The most that it takes from us on one sailing.", "TEU",
        default=None, blank="no limit", limits=VOLUME)


@dataclass(frozen=True, kw_only=True)
class FleetShip:
    """A ship, or several alike. A ship type that has any of these has no others."""

    ship: str = declare("Ship", Kind.NAME, "Its name, or a name for several alike.", aliases=("Vessel",))
    ship_type: str = declare("Ship type", Kind.NAME, "A type from the Ship types sheet.", source="ship_types")
    count: int = declare(
        "Number of ships", Kind.WHOLE, "How many are alike.", "ships", default=1, limits=Range(0, 10_000))
    daily_cost: float | None = declare(
        "Daily cost in use", Kind.MONEY, "Its hire or running cost while we use it.", "$/day",
        default=None, blank="its type's daily cost")
    idle_cost: float = declare(
        "Daily cost when idle", Kind.MONEY,
        "What we still pay, less any sublet. 0 if it can be redelivered, or is not yet chartered.", "$/day",
        default=0)
# fmt: on
