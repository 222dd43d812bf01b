"""What decisions earn and cost, from the case alone. Whether they keep the rules is for `rules.py`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from jcap_model.case.lane_key import LaneKey
from jcap_model.case.records import WEEKDAYS, Case, Lane, has_voyage_costs
from jcap_model.errors import InputError, refusal
from jcap_model.network.costs import VOYAGE_COSTS
from jcap_model.network.room import LIMITS, SLOT, use_of
from jcap_model.plan.decisions import KINDS, Choice, Flow
from jcap_model.plan.journey import Deployment, Journey

REVENUE_LINES = ("Contract revenue", "Spot revenue")
COST_LINES = ("Laden handling", "Empty handling", "Storage", "Sailing", "Ships", "Shortfall penalties")
VOYAGE_LINES = tuple(VOYAGE_COSTS)
"""Further costs, for a case that has any of them."""


@dataclass(frozen=True, slots=True)
class Trip:
    """A flow with its journey, its lane's number in the case, and its freight rate. Empties have no lane."""

    flow: Flow
    journey: Journey
    lane: int | None
    rate: float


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
        """By limit, and by service and leg."""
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
    def further_limits(self) -> list[str]:
        """Those beside slots that the cargo uses."""
        return [name for name, used in self.used.items() if name != SLOT and any(used.values())]

    def lane(self, number: int | None) -> Lane | None:
        return None if number is None else self.case.lanes[number]


def draw_up_accounts(case: Case, choices: Sequence[Choice], flows: Sequence[Flow]) -> Accounts:
    """Raises InputError only for decisions that cannot be followed, such as rides that do not join."""
    if sorted(choice.service for choice in choices) != sorted(service.service for service in case.services):
        raise invalid_plan("It does not make exactly one choice for each service")
    ship_types = {ship.ship_type for ship in case.ship_types}
    for choice in (choice for choice in choices if choice.ship_type is not None):
        if choice.departure_day not in WEEKDAYS:
            raise invalid_plan(f"{choice.service} may not leave on {choice.departure_day}")
        if choice.ship_type not in ship_types:
            raise invalid_plan(f"{choice.service} may not use ship type {choice.ship_type}")
    deployment, lanes = Deployment(case, choices), case.lane_numbers()
    trips = tuple(_trip(case, deployment, flow, lanes) for flow in flows)
    lines = dict.fromkeys(REVENUE_LINES + COST_LINES + VOYAGE_LINES * has_voyage_costs(case), 0.0)
    for option in deployment.options.values():
        for line, cost in option.weekly_costs.items():
            lines[line] -= cost
    carried: Counter[tuple[int | None, str, str | None]] = Counter()
    for trip in trips:
        flow, journey = trip.flow, trip.journey
        carried[trip.lane, flow.kind, flow.day] += flow.teu
        if trip.lane is not None:
            lines[f"{flow.kind.title()} revenue"] += flow.teu * trip.rate
        lines["Empty handling" if trip.lane is None else "Laden handling"] -= flow.teu * journey.handling
        lines["Storage"] -= flow.teu * journey.storage
        lines["Sailing"] -= flow.teu * journey.sailing
    lines["Shortfall penalties"] -= sum(
        lane.shortfall_penalty * max(0, promised - carried[number, "contract", day])
        for number, lane in enumerate(case.lanes)
        if lane.shortfall_penalty
        for day, promised in zip(WEEKDAYS, lane.contract, strict=True)
    )
    return Accounts(case, choices, deployment, lines, trips, carried)


def invalid_plan(cause: str) -> InputError:
    return refusal("Plan", f"{cause}.", "Solve the case again.")


def flow_in_words(flow: Flow) -> str:
    return f"A {flow.kind} flow from {flow.key.in_words()}"


def _trip(case: Case, deployment: Deployment, flow: Flow, lanes: dict[LaneKey, int]) -> Trip:
    def broken(what: str) -> InputError:
        return invalid_plan(f"{flow_in_words(flow)} {what}")

    if flow.kind not in KINDS or flow.teu < 0:
        raise broken("is not a whole number of contract, spot or empty TEU")
    number = None if flow.kind == "empty" else lanes.get(flow.key)
    if flow.kind != "empty" and (number is None or flow.day not in WEEKDAYS):
        raise broken("has no such lane or collection day")
    here = flow.origin
    for name, board, alight in flow.rides:
        calls = deployment.services[name].calls if name in deployment.timetables else ()
        if board == alight or not (1 <= board <= len(calls) and 1 <= alight <= len(calls)):
            raise broken(f"uses calls that {name} does not make")
        if calls[board - 1].port != here:
            raise broken("has rides that do not join")
        here = calls[alight - 1].port
    if not flow.rides or here != flow.destination:
        raise broken("does not reach its destination")
    if number is None:
        return Trip(flow, deployment.journey(flow.rides, None), None, 0)
    lane = case.lanes[number]
    rate = lane.contract_rate if flow.kind == "contract" else lane.spot_rate
    return Trip(flow, deployment.journey(flow.rides, flow.day), number, rate)


def gap_between(profit: float, bound: float) -> float:
    """As a share of the profit; very large, but finite, for a profit of 0."""
    return (bound - profit) / max(abs(profit), 1e-6 * abs(bound)) if bound > profit else 0.0
