"""The planning problem as the analyst states it. docs/development.md shows how to add a field."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from jcap_model.case.box_types import PLAIN_BOX, BoxType
from jcap_model.case.fields import Field, Kind, Shape, declare, fields_of, name_keys, original
from jcap_model.case.lane_key import LaneKey, OnLane
from jcap_model.case.names import WEEKDAYS, Names, name_key
from jcap_model.case.partner_records import Feeder, FleetShip, SlotDeal
from jcap_model.case.ranges import DAYS, LEVEL, POSITIVE, VOLUME, Range
from jcap_model.case.reported_records import Actual, SailedCargo

SPOT_DISTRIBUTIONS = ("normal", "lognormal", "poisson")
SAILING_COST_BASES = ("load", "capacity")
NO_VOLUME = (0,) * 7
UNTITLED = "Untitled"
CANALS = ("Suez", "Panama")
VOYAGES = "Voyage costs"
PARTNERS = "Partners and sailings"
WEIGHTS = "Weights and reefers"
CARGO = "Kinds of cargo"
ROUTING = "Routing rules"
OTHER_COSTS = "Other costs"
REPRICING = "Spot rates"
ELASTICITY = Range(0, 10)
MILES = Range(most=30_000)
SHIPS_ON_A_LOOP = Range(1, 100)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Settings:
    confidence: float = original(
        "Confidence level ρ", Kind.PERCENT,
        "How sure the planned spot cargo must be to turn up. Higher is more cautious.",
        limits=LEVEL, aliases=("Confidence level", "ρ", "rho"))
    storage_cost: float = original(
        "Storage cost", Kind.MONEY, "For each day that a laden box waits beyond the free days.", "$/TEU/day",
        sheet="costs")
    max_transshipments: int | None = original(
        "Max transshipments", Kind.WHOLE, "How often a box may change ship. Blank for no limit.",
        default=None, blank="no limit", stated=True, noun="transshipment limit")
    balance_empties: bool = original(
        "Balance empties", Kind.YES_NO, "Move empty boxes so that as many leave each port as arrive.",
        default=True, blank="", stated=True)
    sailing_cost_basis: str = original(
        "Sailing cost basis", Kind.CHOICE,
        "Charge sailing on the TEU aboard (load) or on every slot (capacity).",
        default="load", choices=SAILING_COST_BASES, advanced=True)
    fuel_price: float | None = declare(
        "Fuel price", Kind.MONEY, "For a tonne of fuel.", "$/tonne",
        default=None, blank="allowed only if no ship type burns fuel", sheet="costs", fold=VOYAGES,
        needed=lambda _, case: any(ship.fuel_at_sea or ship.fuel_in_port for ship in case.ship_types))
    carbon_price: float = declare(
        "Carbon price", Kind.MONEY, "For a tonne of CO₂, on voyages to, from and within the carbon zone.",
        "$/tonne", default=0, sheet="costs", fold=VOYAGES)
    co2_per_tonne: float = declare(
        "CO₂ per tonne of fuel", Kind.NUMBER, "What burning a tonne of fuel emits.", "tonnes",
        default=3.114, limits=Range(0, 10), sheet="costs", fold=VOYAGES, noun="CO₂ per tonne of fuel",
        aliases=("CO2 per tonne of fuel",))
    default_elasticity: float = declare(
        "Default spot elasticity", Kind.NUMBER,
        "Lets JCAP choose spot rates. At 1.5, a rate 1% higher loses about 1.5% of the demand.",
        default=0, blank="0, which keeps the typed rates", limits=ELASTICITY, section=REPRICING)
    rate_step: float = declare(
        "Rate step", Kind.PERCENT, "A spot rate moves from the typed one in steps of this size.",
        default=0.05, limits=LEVEL, section=REPRICING)
    max_rate_change: float = declare(
        "Max rate change", Kind.PERCENT, "How far a spot rate may move, up or down.",
        default=0.2, limits=Range(0, 1, below=True), section=REPRICING, noun="largest rate change")
    market_correlation: float = declare(
        "Market correlation", Kind.NUMBER,
        "How far all spot demand rises and falls together in simulated weeks: 0 not at all, 1 wholly.",
        default=0, limits=Range(0, 1), section="The spot market", advanced=True)
    # Not on Costs, where an earlier JCAP takes the unit of an unknown, blank row for the whole sheet's.
    overhead: float = declare(
        "Overhead", Kind.MONEY, "Whatever the plan: offices, staff and the like.", "$/week",
        default=0, fold=OTHER_COSTS, since=2)
    tonnes_per_teu: float | None = declare(
        "Usual weight", Kind.NUMBER, "Gross, for cargo that states no weight of its own.", "tonnes/TEU",
        default=None, blank="each row must state its own, if any weight is limited", fold=CARGO, since=2)
    confidence_basis: str = declare(
        "Confidence basis", Kind.CHOICE,
        "Apply ρ to each day or to the week. Blank means week if Cargo has rows, and otherwise day.",
        default="day", choices=("day", "week"), fold=CARGO, since=2)
    transit_basis: str = declare(
        "Transit basis", Kind.CHOICE,
        "Count transit time from collection, or from the first ship's departure, as carriers quote it.",
        default="collection", choices=("collection", "departure"), fold=ROUTING, since=2)
    flat_connection_days: float | None = declare(
        "Flat connection days", Kind.NUMBER,
        "If berth windows are not known yet: what every transshipment counts in a transit time.", "days",
        default=None, blank="the wait that the weekdays give", limits=DAYS, fold=ROUTING, since=2,
        noun="flat connection time")


@dataclass(frozen=True, kw_only=True)
class Port:
    port: str = original("Port", Kind.NAME, "The name used on the other sheets.", aliases=("Port code",))
    laden_handling: float = original(
        "Laden handling", Kind.MONEY,
        "Loading a laden box at its origin, or unloading it at its destination.", "$/TEU", sheet="costs")
    laden_transship_handling: float = original(
        "Laden transshipment handling", Kind.MONEY,
        "One lift of a laden box in transshipment. A transshipment takes two.", "$/TEU", sheet="costs")
    empty_handling: float = original(
        "Empty handling", Kind.MONEY,
        "Loading an empty box at its origin, or unloading it at its destination.", "$/TEU", sheet="costs")
    empty_transship_handling: float = original(
        "Empty transshipment handling", Kind.MONEY,
        "One lift of an empty box in transshipment. A transshipment takes two.", "$/TEU", sheet="costs")
    free_days_export: float = original(
        "Export free days", Kind.NUMBER, "Days a laden box waits at its origin before storage is charged.",
        "days", default=0, stated=True, sheet="costs", noun="free time for exports")
    free_days_transship: float = original(
        "Transshipment free days", Kind.NUMBER,
        "Days a laden box waits between ships before storage is charged.",
        "days", default=0, stated=True, sheet="costs", noun="free time in transshipment")
    call_cost: float = declare(
        "Cost per call", Kind.MONEY, "Port dues, pilots and tugs for one call, whatever the ship.", "$/call",
        default=0, sheet="costs", fold=VOYAGES)
    call_cost_per_teu: float = declare(
        "Call cost by capacity", Kind.MONEY, "Added at each call for every TEU that the ship can hold.",
        "$/TEU", default=0, sheet="costs", fold=VOYAGES)
    max_draft: float | None = declare(
        "Max draft", Kind.NUMBER, "A ship type that draws more cannot call here.", "metres",
        default=None, blank="no limit", limits=POSITIVE, fold=VOYAGES)
    min_connection_days: int = declare(
        "Least connection days", Kind.WHOLE, "The shortest wait between two ships. 0 allows the same day.",
        "days", default=1, limits=DAYS, fold=VOYAGES, noun="least connection time")
    carbon_zone: str = declare(
        "Carbon zone", Kind.CHOICE,
        "Inside where carbon is charged, as in the EU. A skipped port does not end a voyage.",
        default="outside", choices=("inside", "outside", "skipped"), fold=VOYAGES)
    locode: str | None = declare(
        "UN/LOCODE", Kind.TEXT, "Such as NLRTM. It gives the port's position, to estimate miles from.",
        default=None, fold=VOYAGES, noun="UN/LOCODE")
    latitude: float | None = declare(
        "Latitude", Kind.NUMBER, "North is positive. With the longitude, it replaces the UN/LOCODE's.",
        "degrees", default=None, limits=Range(-90, 90), fold=VOYAGES,
        needed=lambda port, _: port.longitude is not None)
    longitude: float | None = declare(
        "Longitude", Kind.NUMBER, "East is positive.", "degrees",
        default=None, limits=Range(-180, 180), fold=VOYAGES, needed=lambda port, _: port.latitude is not None)
    dwell_days: float = declare(
        "Stay of a new call", Kind.NUMBER, "Time in port for a call that Improve adds here.", "days",
        default=1, limits=DAYS, fold=VOYAGES, noun="stay of a new call")
    cabotage: str | None = declare(
        "Cabotage zone", Kind.TEXT,
        "Such as the country. Only a domestic service carries cargo between two ports of one zone.",
        default=None, blank="none", fold=ROUTING, since=2)
    allows_transshipment: bool = declare(
        "Allows transshipment", Kind.YES_NO, "No if no box can change ship here.",
        default=True, fold=ROUTING, since=2)


@dataclass(frozen=True, kw_only=True)
class ShipType:
    ship_type: str = original("Ship type", Kind.NAME, "The name used on the Services sheet.")
    capacity: int = original(
        "Capacity", Kind.WHOLE, "Slots for laden and empty boxes together.", "TEU",
        limits=VOLUME._replace(above=True))
    sailing_cost: float = original(
        "Sailing cost", Kind.MONEY, "For one TEU, for one day at sea.", "$/TEU/day",
        default=0, blank="", stated=True)
    daily_cost: float = original("Daily cost", Kind.MONEY, "For one ship, for one day.", "$/day")
    available: int | None = original(
        "Ships available", Kind.WHOLE, "The most ships of this type that all services together may use.",
        "ships", default=None, blank="no limit", advanced=True, noun="number of ships available")
    design_speed: float | None = declare(
        "Design speed", Kind.NUMBER, "The speed at which it burns the fuel at sea.", "knots",
        default=None, blank="allowed only with no fuel at sea", limits=POSITIVE, fold=VOYAGES,
        needed=lambda ship, _: ship.fuel_at_sea)
    min_speed: float = declare(
        "Min speed", Kind.NUMBER, "It never steams slower. With time to spare, it waits.", "knots",
        default=0, fold=VOYAGES, noun="least speed")
    max_speed: float | None = declare(
        "Max speed", Kind.NUMBER, "A timetable that needs more is not on offer.", "knots",
        default=None, blank="no limit", limits=POSITIVE, fold=VOYAGES, noun="top speed")
    fuel_at_sea: float = declare(
        "Fuel at sea", Kind.NUMBER, "Burnt at the design speed. It goes with the cube of the speed.",
        "tonnes/day", default=0, fold=VOYAGES)
    fuel_in_port: float = declare(
        "Fuel in port", Kind.NUMBER, "Burnt in port, and while waiting.", "tonnes/day",
        default=0, fold=VOYAGES)
    draft: float | None = declare(
        "Ship draft", Kind.NUMBER, "How deep it lies when laden.", "metres",
        default=None, blank="fits every port", limits=POSITIVE, fold=VOYAGES)
    suez_fee: float | None = declare(
        "Suez fee", Kind.MONEY, "For one transit. Blank if it cannot pass.", "$/transit",
        default=None, blank="cannot pass", noun="Suez fee", fold=VOYAGES)
    panama_fee: float | None = declare(
        "Panama fee", Kind.MONEY, "For one transit. Blank if it cannot pass.", "$/transit",
        default=None, blank="cannot pass", noun="Panama fee", fold=VOYAGES)
    deadweight: float | None = declare(
        "Deadweight", Kind.NUMBER, "The most that its cargo may weigh, boxes included.", "tonnes",
        default=None, blank="no limit", limits=POSITIVE, fold=WEIGHTS, since=2)
    plugs: int | None = declare(
        "Reefer plugs", Kind.WHOLE, "Each laden reefer box takes one.", "plugs",
        default=None, blank="no limit", limits=VOLUME, fold=WEIGHTS, since=2, noun="number of reefer plugs")


@dataclass(frozen=True, kw_only=True)
class Call:
    port: str = original("Port", Kind.NAME, "A port from the Ports sheet.", source="ports")
    dwell_days: float = original(
        "Dwell days", Kind.NUMBER, "Time in port. Fractions are allowed.", "days",
        limits=DAYS, aliases=("Days in port",), noun="dwell time")
    sailing_days: float | None = original(
        "Sailing days", Kind.NUMBER, "Time at sea to the next call.", "days",
        limits=DAYS, aliases=("Days at sea",), noun="sailing time", default=None, stated=True,
        blank="allowed only if the service has numbers of ships",
        needed=lambda _, service: not allowed_numbers(service))
    miles: float | None = declare(
        "Miles to next call", Kind.NUMBER, "Nautical miles.", "miles", default=None, limits=MILES,
        blank="from the Distances sheet, or else estimated", fold=VOYAGES, noun="distance")
    canals: tuple[str, ...] = declare(
        "Canals passed", Kind.CHOICE, "On the way to the next call: Suez, Panama, or both.",
        default=(), shape=Shape.LIST, choices=CANALS, fold=VOYAGES)
    departure_days: tuple[str, ...] | None = declare(
        "Berth window", Kind.WEEKDAY, "The weekdays on which the ship may leave this call.",
        default=None, blank="any day", shape=Shape.SET, fold=VOYAGES)
    max_tonnes: float | None = declare(
        "Max cargo weight", Kind.NUMBER, "The most with which a ship can leave, as in a shallow river.",
        "tonnes", default=None, blank="no limit", fold=WEIGHTS, since=2)


@dataclass(frozen=True, kw_only=True)
class Service:
    """A loop. `ship_types` and `departure_days` restrict the choice; None allows all.

    Once `our_ships` is stated the service is shared, and None allows only today's. With 0 it is a partner's.
    """

    service: str = original("Service", Kind.NAME, "The name used on the Calls sheet.", aliases=("Route",))
    calls: tuple[Call, ...] = original(
        "Call", Kind.RECORD, record=Call, shape=Shape.LIST, limits=Range(2, 200))
    ship_types: tuple[str, ...] | None = original(
        "Allowed ship types", Kind.NAME, "One ship type pins it; list several with commas between.",
        default=None, blank="any type", shape=Shape.SET, source="ship_types")
    departure_days: tuple[str, ...] | None = original(
        "Allowed departure days", Kind.WEEKDAY,
        "When it may leave its first call. One day pins it; list several as Mon, Thu.",
        default=None, blank="any day", shape=Shape.SET)
    current_ship_type: str | None = original(
        "Current ship type", Kind.NAME, "The ship type it uses today, to measure the gain against.",
        default=None, source="ship_types", advanced=True)
    current_departure_day: str | None = original(
        "Current departure day", Kind.WEEKDAY,
        "The day it leaves its first call today, to measure the gain against.", default=None, advanced=True)
    ships: tuple[int, ...] | None = declare(
        "Allowed numbers of ships", Kind.WHOLE,
        "Such as 8-10. JCAP chooses one, and works out the speed and the sailing days from the miles.",
        default=None, blank="as the typed sailing days need", shape=Shape.SET, limits=SHIPS_ON_A_LOOP,
        fold=VOYAGES, noun="number of ships")
    optional: bool = declare(
        "May be left out", Kind.YES_NO, "Yes lets JCAP decide whether it sails.", default=False, fold=VOYAGES)
    group: str | None = declare(
        "Group of alternatives", Kind.TEXT,
        "Of the services with the same label, exactly one sails; at most one if all may be left out.",
        default=None, blank="no group", fold=VOYAGES, noun="group")
    current_ships: int | None = declare(
        "Current number of ships", Kind.WHOLE, "How many it has today. 0 if it does not sail today.", "ships",
        default=None, limits=SHIPS_ON_A_LOOP._replace(least=0), fold=VOYAGES)
    kept_out: bool = declare(
        "Kept out", Kind.YES_NO, "Yes stops it from sailing, if it may be left out or has alternatives.",
        default=False, fold=VOYAGES)
    fixed_rotation: bool = declare(
        "Fixed rotation", Kind.YES_NO, "Yes makes Improve leave its calls alone.",
        default=False, fold=VOYAGES)
    our_ships: int | None = declare(
        "Our ships", Kind.WHOLE,
        "On a shared service, how many of its ships we provide. 0 makes it a partner's service.", "ships",
        default=None, blank="all: it is our own", limits=SHIPS_ON_A_LOOP._replace(least=0), fold=PARTNERS,
        since=2, noun="number of our ships")
    our_slots: int | None = declare(
        "Our slots", Kind.WHOLE, "Our allocation on each sailing, before any slot deal.", "TEU",
        default=None, blank="in proportion to our ships", limits=VOLUME, fold=PARTNERS, since=2,
        noun="number of our slots")
    interval_weeks: int = declare(
        "Sailing interval", Kind.WHOLE, "Weeks from one sailing to the next: 2 is fortnightly.", "weeks",
        default=1, limits=Range(1, 13), fold=PARTNERS, since=2)
    departure_hour: float = declare(
        "Departure hour", Kind.NUMBER, "When it leaves its first call: 18.5, or on a sheet also 18:30.",
        default=0, limits=Range(0, 24, below=True), fold=PARTNERS, since=2)
    weekly_cost: float = declare(
        "Other weekly cost", Kind.MONEY, "Any other cost of ours, if it sails.", "$/week",
        default=0, fold=PARTNERS, since=2)
    domestic: bool = declare(
        "Domestic", Kind.YES_NO, "Yes if it may carry cargo between two ports of one cabotage zone.",
        default=False, fold=PARTNERS, since=2)


@dataclass(frozen=True, kw_only=True)
class Lane(OnLane):
    """Demand from one port to another, in one box type and from one customer.

    Volumes have seven entries, Monday first. `spot_history` holds each weekday's observed volumes.
    A weekday that has some uses them in place of its mean, deviation and distribution.
    """

    origin: str = original(
        "Origin", Kind.NAME, "The port where the cargo is collected.",
        source="ports", aliases=("From", "Origin port", "POL"))
    destination: str = original(
        "Destination", Kind.NAME, "The port where the cargo is delivered.",
        source="ports", aliases=("To", "Destination port", "POD"))
    contract_rate: float = original(
        "Contract rate", Kind.MONEY, "Revenue from one contract TEU.", "$/TEU",
        default=0, blank="allowed only with no contract demand", stated=True)
    spot_rate: float = original(
        "Spot rate", Kind.MONEY, "Revenue from one spot TEU.", "$/TEU",
        default=0, blank="allowed only with no spot demand", stated=True)
    contract: tuple[int, ...] = original(
        "{day}", Kind.WHOLE, "Contract TEU collected every {day}.", "TEU", noun="contract volume",
        default=NO_VOLUME, stated=True, shape=Shape.WEEK, limits=VOLUME, sheet="contract")
    spot_mean: tuple[float, ...] = original(
        "{day} mean", Kind.NUMBER, "Mean spot TEU offered on a {day}.", "TEU", noun="mean spot volume",
        default=NO_VOLUME, stated=True, shape=Shape.WEEK, limits=VOLUME, sheet="spot")
    spot_sd: tuple[float, ...] = original(
        "{day} SD", Kind.NUMBER, "Standard deviation of the spot TEU on a {day}.", "TEU", sheet="spot",
        default=NO_VOLUME, stated=True, shape=Shape.WEEK, limits=VOLUME, noun="standard deviation")
    max_transit_days: float | None = original(
        "Max transit days", Kind.NUMBER, "The longest time to arrival, waits included. See Transit basis.",
        "days", default=None, blank="no limit", limits=POSITIVE, noun="transit limit")
    max_transshipments: int | None = original(
        "Max transshipments", Kind.WHOLE, "Replaces the limit on the Settings sheet for this lane.",
        default=None, blank="as on Settings", noun="transshipment limit")
    shortfall_penalty: float | None = original(
        "Shortfall penalty", Kind.MONEY,
        "Lets contract cargo be left behind, at this cost on top of the lost revenue.", "$/TEU",
        default=None, blank="all contract cargo is carried", advanced=True)
    spot_distribution: str = original(
        "Distribution", Kind.CHOICE, "How spot demand varies. Poisson uses the mean alone.",
        default="normal", choices=SPOT_DISTRIBUTIONS, sheet="spot", advanced=True)
    spot_history: tuple[tuple[float, ...], ...] | None = original(
        "{day}", Kind.NUMBER, "Spot TEU offered on that {day}. Type 0 for none; blank means not observed.",
        "TEU", default=None, blank="not observed", shape=Shape.HISTORY, limits=VOLUME, sheet="history",
        noun="observed volume")
    spot_elasticity: float | None = declare(
        "Spot elasticity", Kind.NUMBER,
        "The % of spot demand lost for 1% on the rate, such as 1.5. JCAP then chooses the rate. 0 keeps it.",
        default=None, blank="as on Settings", limits=ELASTICITY, advanced=True)
    services: tuple[str, ...] | None = declare(
        "Only on services", Kind.NAME, "The only services and feeders that its cargo may ride.",
        default=None, blank="any", shape=Shape.SET, source="services or feeders", fold=ROUTING, since=2)
    via: tuple[str, ...] | None = declare(
        "Only via ports", Kind.NAME, "The only ports where its cargo may change ship.",
        default=None, blank="any", shape=Shape.SET, source="ports", fold=ROUTING, since=2)
    other_cost: float = declare(
        "Other cost", Kind.MONEY, "For a TEU carried: commission, inland haulage, box hire.", "$/TEU",
        default=0, fold=ROUTING, since=2)
    box_type: str | None = declare(
        "Box type", Kind.NAME, "A type from the Box types sheet.",
        default=None, blank="a plain TEU", source="box_types", sheet="cargo", since=2)
    customer: str | None = declare(
        "Customer", Kind.TEXT, "Rows on the same ports may differ by box type or customer.",
        default=None, blank="none", sheet="cargo", since=2)
    tonnes_per_teu: float | None = declare(
        "Weight", Kind.NUMBER, "Gross, the box included.", "tonnes/TEU",
        default=None, blank="as on Settings", sheet="cargo", since=2)
    tender: bool = declare(
        "Tender", Kind.YES_NO, "Yes lets JCAP take or decline all such rows of the customer together.",
        default=False, sheet="cargo", since=2)
    past_weeks: tuple[float, ...] = declare(
        "Past week's total", Kind.NUMBER,
        "For Risk alone, in place of the weekdays. The lane's mean and SD still hold.", "TEU",
        default=(), blank="not observed", shape=Shape.LIST, limits=VOLUME, sheet="past", since=2,
        noun="observed volume")


@dataclass(frozen=True, kw_only=True)
class Distance:
    """One way between two ports. It also serves the way back, unless that has rows of its own."""

    origin: str = declare("Origin", Kind.NAME, "The port left.", source="ports", aliases=("From",))
    destination: str = declare("Destination", Kind.NAME, "The port reached.", source="ports", aliases=("To",))
    miles: float = declare("Miles", Kind.NUMBER, "Nautical miles.", "miles", limits=MILES, noun="distance")
    canals: tuple[str, ...] = declare(
        "Canals passed", Kind.CHOICE, "On this way: Suez, Panama, or both.",
        default=(), shape=Shape.LIST, choices=CANALS)


@dataclass(frozen=True, kw_only=True)
class Case:
    name: str = original("Case name", Kind.TEXT, "Shown on the results.", blank=UNTITLED)
    settings: Settings = original("Settings", Kind.RECORD, record=Settings)
    ports: tuple[Port, ...] = original(
        "Port", Kind.RECORD, record=Port, shape=Shape.LIST, limits=Range(1, 2_000))
    ship_types: tuple[ShipType, ...] = original(
        "Ship type", Kind.RECORD, record=ShipType, shape=Shape.LIST, limits=Range(1, 200))
    services: tuple[Service, ...] = original(
        "Service", Kind.RECORD, record=Service, shape=Shape.LIST, limits=Range(0, 1_000))
    box_types: tuple[BoxType, ...] = declare(
        "Box type", Kind.RECORD, default=(), record=BoxType, shape=Shape.LIST, limits=Range(0, 50), since=2)
    feeders: tuple[Feeder, ...] = declare(
        "Feeder", Kind.RECORD, default=(), record=Feeder, shape=Shape.LIST, limits=Range(0, 1_000), since=2)
    lanes: tuple[Lane, ...] = original(
        "Lane", Kind.RECORD, record=Lane, shape=Shape.LIST, limits=Range(1, 50_000))
    distances: tuple[Distance, ...] = declare(
        "Distance", Kind.RECORD, default=(), record=Distance, shape=Shape.LIST, limits=Range(0, 200_000))
    slot_deals: tuple[SlotDeal, ...] = declare(
        "Slot deal", Kind.RECORD, default=(), record=SlotDeal, shape=Shape.LIST, limits=Range(0, 1_000),
        since=2)
    fleet: tuple[FleetShip, ...] = declare(
        "Ship", Kind.RECORD, default=(), record=FleetShip, shape=Shape.LIST, limits=Range(0, 2_000), since=2)
    as_sailed: tuple[SailedCargo, ...] = declare(
        "Sailed route", Kind.RECORD, default=(), record=SailedCargo, shape=Shape.LIST,
        limits=Range(0, 200_000), since=2)
    actuals: tuple[Actual, ...] = declare(
        "Actual", Kind.RECORD, default=(), record=Actual, shape=Shape.LIST, limits=Range(0, 5_000), since=2,
        compared=False)

    def __repr__(self) -> str:
        sizes = f"{len(self.ports)} ports, {len(self.services)} services, {len(self.lanes)} lanes"
        return f"<Case {self.name!r}: {sizes}>"

    def lane_numbers(self) -> dict[LaneKey, int]:
        """Each lane's place in `lanes`, by its key."""
        return {lane.key: number for number, lane in enumerate(self.lanes)}

    def with_confidence(self, confidence: float) -> Case:
        """The same case at another ρ."""
        return replace(self, settings=replace(self.settings, confidence=confidence))
# fmt: on


TABLES = {key: field for key, field in fields_of(Case).items() if field.record and field.shape is Shape.LIST}
REPORTED = ("as_sailed", "actuals")
"""The tables that say what happened. No plan depends on them, and their rows may repeat a name."""


def names_in(records: Iterable[Any]) -> Names:
    return Names(getattr(record, name_keys(record.__class__)[0]) for record in records)


def format_of(record: Any) -> int:
    """The lowest format of a file that can hold this case, or this part of one."""
    found = 1
    for key, field in _fields_since_first_format(record.__class__):
        if field.since > found and (value := getattr(record, key)) != field.default and value != []:
            found = field.since
        if field.record:
            value = getattr(record, key)
            found = max([found, *map(format_of, value if field.shape is Shape.LIST else [value])])
    return found


@cache
def _fields_since_first_format(record: type) -> list[tuple[str, Field]]:
    return [(key, field) for key, field in fields_of(record).items() if field.since > 1 or field.record]


def box_of(case: Case, box_type: str | None) -> BoxType:
    return next((box for box in case.box_types if box.box_type == box_type), PLAIN_BOX)


def weight_of(case: Case, lane: Lane) -> float | None:
    """Tonnes a TEU, if they are stated."""
    return case.settings.tonnes_per_teu if lane.tonnes_per_teu is None else lane.tonnes_per_teu


def is_partners(service: Service) -> bool:
    return service.our_ships == 0


def _on_offer(service: Service, allowed: Sequence[str] | None, today: str | None) -> Sequence[str] | None:
    return allowed or ((today,) if today and service.our_ships is not None else None)


def allowed_days(service: Service) -> tuple[str, ...]:
    days = _on_offer(service, service.departure_days, service.current_departure_day)
    return tuple(day for day in WEEKDAYS if day in (days or WEEKDAYS))


def allowed_ships(case: Case, service: Service) -> tuple[ShipType, ...]:
    """None for a partner's service."""
    names = _on_offer(service, service.ship_types, service.current_ship_type)
    ships = () if is_partners(service) else case.ship_types
    return tuple(ship for ship in ships if not names or ship.ship_type in names)


def allowed_numbers(service: Service) -> tuple[int, ...]:
    """The numbers of ships to choose from. None where the typed sailing days decide it."""
    if service.ships or not (service.our_ships and service.current_ships):
        return service.ships or ()
    return (service.current_ships,) * any(call.sailing_days is None for call in service.calls)


def transshipment_limit(case: Case, lane: Lane | None) -> int | None:
    """A lane's own limit replaces the general one, which also binds empties (no lane)."""
    if lane is not None and lane.max_transshipments is not None:
        return int(lane.max_transshipments)
    return None if case.settings.max_transshipments is None else int(case.settings.max_transshipments)


def alternatives(case: Case) -> list[list[Service]]:
    """The services by group, with each that has none on its own."""
    groups: dict[tuple[bool, str], list[Service]] = {}
    for service in case.services:
        groups.setdefault((bool(service.group), name_key(service.group or service.service)), []).append(
            service
        )
    return list(groups.values())


def has_voyage_costs(case: Case) -> bool:
    """Whether a ship type burns fuel, or a port or ship type has an amount that is declared for voyages."""
    return any(ship.fuel_at_sea or ship.fuel_in_port for ship in case.ship_types) or any(
        getattr(record, key)
        for kind, records in ((Port, case.ports), (ShipType, case.ship_types))
        for key, field in fields_of(kind).items()
        if field.kind is Kind.MONEY and field.fold == VOYAGES
        for record in records
    )
