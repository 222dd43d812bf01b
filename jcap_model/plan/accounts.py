"""What decisions earn and cost, from the case alone. Whether they keep the rules is for `rules.py`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from jcap_model.case.box_types import PLAIN_BOX
from jcap_model.case.partner_records import BUY, SELL
from jcap_model.case.records import WEEKDAYS, Case, Lane, box_of, has_voyage_costs
from jcap_model.errors import InputError, refusal
from jcap_model.network.costs import VOYAGE_COSTS
from jcap_model.network.room import LIMITS, SLOT, use_of
from jcap_model.plan.decisions import KINDS, Choice, DealSlots, Flow
from jcap_model.plan.deployment import Deployment
from jcap_model.plan.journey import Journey, Journeys

REVENUE_LINES = ("Contract revenue", "Spot revenue")
COST_LINES = ("Laden handling", "Empty handling", "Storage", "Sailing", "Ships", "Shortfall penalties")
VOYAGE_LINES = tuple(VOYAGE_COSTS)
"""Further costs, for a case that has any of them."""
CARRIER_LINES: dict[str, Callable[[Case], object]] = {
    "Slots sold": lambda case: any(deal.side == SELL for deal in case.slot_deals),
    "Slots bought": lambda case: any(deal.side == BUY for deal in case.slot_deals),
    "Feeders": lambda case: case.feeders,
    "Box leases": lambda case: any(box.lease_cost is not None for box in case.box_types),
    "Idle ships": lambda case: case.fleet,
    "Other cargo costs": lambda case: any(lane.other_cost for lane in case.lanes),
    "Other service costs": lambda case: any(service.weekly_cost for service in case.services),
    "Overhead": lambda case: case.settings.overhead,
}
"""Further lines, each with whether a case has it."""
OTHER_REVENUE_LINES = ("Slots sold",)
"""Those of them that are no costs."""
UNROUTED_LINE = "Revenue not routed"
"""A week as sailed has it, if some of its cargo has no route. No plan does."""
UNSHARED_LINES = ("Shortfall penalties", "Box leases", "Idle ships", "Overhead")
"""Those that belong to no service."""


@dataclass(frozen=True, slots=True)
class Trip:
    """A flow with its journey, its lane's number in the case, and its freight rate. Empties have no lane.

    `handling` is for a TEU of its box type, where the journey's is for a plain one.
    """

    flow: Flow
    journey: Journey
    lane: int | None
    rate: float
    handling: float
    other_cost: float = 0

    @property
    def unit_cost(self) -> float:
        return self.journey.cost + (self.handling - self.journey.handling) + self.other_cost

    def lines(self) -> dict[str, float]:
        """Its part in the profit, but for sailing and feeders, which belong to its legs."""
        teu, journey = self.flow.teu, self.journey
        if self.lane is None:
            return {"Empty handling": -teu * self.handling}
        lines = {
            "Contract revenue" if self.flow.kind == "contract" else "Spot revenue": teu * self.rate,
            "Laden handling": -teu * self.handling,
            "Storage": -teu * journey.storage,
        }
        return lines | {"Other cargo costs": -teu * self.other_cost} if self.other_cost else lines


@dataclass(frozen=True)
class Accounts:
    """`lines` holds revenues and, as negative amounts, costs. `carried` is TEU by lane, kind and day."""

    case: Case
    choices: Sequence[Choice]
    deployment: Deployment
    lines: dict[str, float]
    trips: tuple[Trip, ...]
    carried: Counter[tuple[int | None, str, str | None]]

    @cached_property
    def used(self) -> dict[str, dict[tuple[str, int], float]]:
        """By limit, and by leg as a Journey names it."""
        by_path: Counter[tuple[int | None, str | None, tuple[tuple[str, int], ...]]] = Counter()
        for trip in self.trips:
            by_path[trip.lane, trip.flow.box_type, trip.journey.legs] += trip.flow.teu
        used: dict[str, dict[tuple[str, int], float]] = {name: defaultdict(int) for name in LIMITS}
        for (lane, box_type, legs), teu in by_path.items():
            for name, use in use_of(self.case, box_type, self.lane(lane)).items():
                for leg in legs:
                    used[name][leg] += teu * use
        return used

    @cached_property
    def further_limits(self) -> dict[str, float]:
        """Those beside slots that some lane's cargo uses, with the most that one TEU uses."""
        uses = [use_of(self.case, lane.box_type, lane) for lane in self.case.lanes]
        most = {name: max((use[name] for use in uses), default=0) for name in LIMITS if name != SLOT}
        return {name: use for name, use in most.items() if use}

    @cached_property
    def surplus(self) -> Counter[tuple[str | None, str]]:
        """By box type and port: the TEU that arrive less those that leave, laden and empty."""
        surplus: Counter[tuple[str | None, str]] = Counter()
        for flow in (trip.flow for trip in self.trips):
            surplus[flow.box_type, flow.origin] -= flow.teu
            surplus[flow.box_type, flow.destination] += flow.teu
        return surplus

    @cached_property
    def leased(self) -> dict[tuple[str | None, str], float]:
        """By box type and port: the TEU that it lacks, where they can be leased."""
        can_be = {box.box_type for box in self.case.box_types if box.lease_cost is not None}
        lacks: dict[tuple[str | None, str], float] = {
            at: -teu for at, teu in self.surplus.items() if teu < 0 and at[0] in can_be
        }
        return lacks if self.case.settings.balance_empties else {}

    def lane(self, number: int | None) -> Lane | None:
        return None if number is None else self.case.lanes[number]


def draw_up_accounts(
    case: Case,
    choices: Sequence[Choice],
    flows: Sequence[Flow],
    slot_deals: Sequence[DealSlots] = (),
    lanes: Sequence[int | None] = (),
) -> Accounts:
    """Raises InputError only for decisions that cannot be followed, such as rides that do not join.

    `lanes` has the number of each flow's lane, for a case whose lanes cannot be told by their keys.
    """
    if sorted(choice.service for choice in choices) != sorted(service.service for service in case.services):
        raise invalid_plan("It does not make exactly one choice for each service")
    ship_types = {ship.ship_type for ship in case.ship_types}
    for choice in (choice for choice in choices if choice.ship_type is not None):
        if choice.departure_day not in WEEKDAYS:
            raise invalid_plan(f"{choice.service} may not leave on {choice.departure_day}")
        if choice.ship_type not in ship_types:
            raise invalid_plan(f"{choice.service} may not use ship type {choice.ship_type}")
    if Counter(deal for deal, _ in slot_deals) - Counter(deal.deal for deal in case.slot_deals):
        raise invalid_plan("It names a slot deal twice, or one that the case does not have")
    deployment, numbers = Deployment(case, choices, slot_deals), case.lane_numbers()
    journeys, lanes = Journeys(deployment), lanes or [numbers.get(flow.key) for flow in flows]
    trips = tuple(_trip(case, journeys, *each) for each in zip(flows, lanes, strict=True))
    lines = dict.fromkeys(REVENUE_LINES + COST_LINES + VOYAGE_LINES * has_voyage_costs(case), 0.0)
    lines |= {line: 0.0 for line, applies in CARRIER_LINES.items() if applies(case)}
    fixed = {"Idle ships": deployment.idle_cost, "Overhead": case.settings.overhead}
    for line, cost in (
        each for costs in (*deployment.weekly_costs.values(), fixed) for each in costs.items()
    ):
        if cost:
            lines[line] -= cost
    carried: Counter[tuple[int | None, str, str | None]] = Counter()
    for trip in trips:
        flow, journey = trip.flow, trip.journey
        carried[trip.lane, flow.kind, flow.day] += flow.teu
        for line, amount in trip.lines().items():
            lines[line] += amount
        lines["Sailing"] -= flow.teu * journey.sailing
        if journey.feeders:
            lines["Feeders"] -= flow.teu * journey.feeders
    lines["Shortfall penalties"] -= sum(
        lane.shortfall_penalty * max(0, promised - carried[number, "contract", day])
        for number, lane in enumerate(case.lanes)
        if lane.shortfall_penalty
        for day, promised in zip(WEEKDAYS, lane.contract, strict=True)
    )
    accounts = Accounts(case, choices, deployment, lines, trips, carried)
    for (box_type, _), teu in accounts.leased.items() if "Box leases" in lines else ():
        lines["Box leases"] -= teu * (box_of(case, box_type).lease_cost or 0)
    return accounts


def invalid_plan(cause: str) -> InputError:
    return refusal("Plan", f"{cause}.", "Solve the case again.")


def flow_in_words(flow: Flow) -> str:
    return f"A {flow.kind} flow from {flow.key.in_words()}"


def _trip(case: Case, journeys: Journeys, flow: Flow, number: int | None) -> Trip:
    def broken(what: str) -> InputError:
        return invalid_plan(f"{flow_in_words(flow)} {what}")

    if flow.kind not in KINDS or flow.teu < 0:
        raise broken("is not a whole number of contract, spot or empty TEU")
    number = None if flow.kind == "empty" else number
    if flow.kind != "empty" and (number is None or flow.day not in WEEKDAYS):
        raise broken("has no such lane or collection day")
    if (box := box_of(case, flow.box_type)) is PLAIN_BOX and flow.box_type is not None:
        raise broken("has no such box type")
    here = flow.origin
    for ride in flow.rides:
        if (passage := journeys.passage(ride)) is None:
            raise broken(f"uses {'calls' if ride[2:] else 'a sailing'} that {ride[0]} does not make")
        if passage.start != here:
            raise broken("has rides that do not join")
        here = passage.end
    if not flow.rides or here != flow.destination:
        raise broken("does not reach its destination")
    if number is None:
        journey = journeys.of(flow.rides, None)
        return Trip(flow, journey, None, 0, box.handling_factor * journey.handling)
    lane = case.lanes[number]
    rate = lane.contract_rate if flow.kind == "contract" else lane.spot_rate
    journey = journeys.of(flow.rides, flow.day)
    return Trip(flow, journey, number, rate, box.handling_factor * journey.handling, lane.other_cost)


def gap_between(profit: float, bound: float) -> float:
    """As a share of the profit; very large, but finite, for a profit of 0."""
    return (bound - profit) / max(abs(profit), 1e-6 * abs(bound)) if bound > profit else 0.0
