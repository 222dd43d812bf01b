"""Put the average week's cargo on today's services, and cost it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from jcap_model.analysis.baseline.consignments import Consignment, consignments
from jcap_model.analysis.baseline.remainder import route_the_rest
from jcap_model.analysis.baseline.routes import Routes
from jcap_model.analysis.baseline.spreading import spread
from jcap_model.analysis.baseline.today import choices_as_sailed, todays_slots, with_slots
from jcap_model.case import WEEKDAYS, Case
from jcap_model.case.field_paths import FieldPath
from jcap_model.case.names import Names
from jcap_model.plan.accounts import UNROUTED_LINE, Accounts, draw_up_accounts
from jcap_model.plan.decisions import DealSlots, Flow
from jcap_model.plan.deployment import Deployment
from jcap_model.plan.journey import Rides
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import NEGLIGIBLE_TEU
from jcap_model.words import listed, shown

# How a flow came by its route.
AS_NAMED, QUICKEST, PLANNED, NOT_ROUTED = "as named", "quickest", "planned", "not routed"
# Less than this is the solver's noise.
LEAST_TEU = 1e-4


class Carried(NamedTuple):
    """Planned empties have no consignment."""

    flow: Flow
    routed: str
    consignment: Consignment | None


class Unrouted(NamedTuple):
    """`field` is the input to look at."""

    consignment: Consignment
    teu: float
    cause: str
    cure: str
    field: FieldPath


@dataclass(frozen=True)
class Week:
    """The case of the `accounts` has a lane for each of `laden`. Their trips are those of `carried`."""

    case: Case
    accounts: Accounts
    laden: Sequence[Consignment]
    carried: Sequence[Carried]
    unrouted: Sequence[Unrouted]

    @cached_property
    def lines(self) -> dict[str, float]:
        """Cargo that was not routed has its revenue on a line of its own, and no costs."""
        revenue = sum(each.teu * each.consignment.rate for each in self.unrouted)
        return self.accounts.lines | ({UNROUTED_LINE: revenue} if revenue else {})

    @property
    def profit(self) -> float:
        return sum(self.lines.values())


def week_as_sailed(case: Case, clock: Clock) -> Week:
    return _Loading(case).week(clock)


class _Loading:
    """Cargo goes on the routes that are named, then on the best that have room, then on the quickest."""

    def __init__(self, case: Case) -> None:
        self.case, self.choices, slots = case, choices_as_sailed(case), todays_slots(case)
        self._today = _on_these_days(
            with_slots(case, slots), {c.service: c.departure_day for c in self.choices}
        )
        sailing = {choice.service for choice in self.choices if choice.sails}
        self.slots = [DealSlots(d.deal, slots[d.deal] * (d.service in sailing)) for d in case.slot_deals]
        self.deployment = Deployment(self._today, self.choices, self.slots)
        self.routes = Routes(self.deployment)
        self._box_types = {None, *(box.box_type for box in case.box_types)}
        self._lanes_box_types = {lane.box_type for lane in case.lanes}
        self.laden: list[Consignment] = []
        self.carried: list[Carried] = []
        self.unrouted: list[Unrouted] = []
        self._ways: dict[int, Sequence[Rides]] = {}  # Of the flows that have several.

    def week(self, clock: Clock) -> Week:
        open_lanes = []
        for each in consignments(self.case):
            is_open = each.kind != "empty" and not (each.services or each.via)
            if fault := self._unknown_name(each):
                self.unrouted.append(Unrouted(each, sum(each.teu), *fault))
            elif (is_open or self._load(each, each.teu)) and each.kind != "empty":
                open_lanes += [len(self.laden)] * is_open
                self.laden.append(each)
        if self._ways:
            self._spread()
        if open_lanes:
            self._route_freely(open_lanes, clock)
        accounts = self._accounts()
        if self.laden and self.case.settings.balance_empties:
            self.carried += [
                Carried(flow, PLANNED, None) for _, flow in route_the_rest(accounts, (), (), clock)
            ]
            accounts = self._accounts()
        return Week(self.case, accounts, self.laden, self.carried, self.unrouted)

    def _route_freely(self, lanes: list[int], clock: Clock) -> None:
        """What was reported, or is under contract, goes even where it has no room."""
        compulsory = {
            n for n in lanes if self.laden[n].is_reported or self._lanes[n].shortfall_penalty is None
        }
        done: dict[tuple[int, str | None], float] = defaultdict(float)
        for number, flow in route_the_rest(self._accounts(), lanes, compulsory, clock):
            if number is not None:
                each = self.laden[number]
                self.carried.append(Carried(replace(flow, kind=each.kind), PLANNED, each))
                done[number, flow.day] += flow.teu
        for number in sorted(compulsory):
            each = self.laden[number]
            left = [teu - done[number, day] for day, teu in zip(WEEKDAYS, each.teu, strict=True)]
            if max(left) > LEAST_TEU:
                self._load(each, [teu * (teu > LEAST_TEU) for teu in left])

    def _load(self, each: Consignment, volumes: Sequence[float]) -> bool:
        """On the route that it names, or the quickest that agrees. False if there is none."""
        lane, is_laden = each.lane, each.kind != "empty"
        ways = self.routes.in_full(lane, each.services, each.via)
        by_day = [] if ways else self.routes.quickest(lane, is_laden, each.services, each.via)
        if not (ways or by_day):
            self.unrouted.append(Unrouted(each, sum(volumes), *self._why_no_route(each)))
            return False
        routed = AS_NAMED if ways else QUICKEST if each.services or each.via or not is_laden else PLANNED
        loads: dict[tuple[str | None, tuple[Rides, ...]], float] = defaultdict(float)
        for number, teu in enumerate(volumes):
            if teu:
                day = WEEKDAYS[number] if is_laden else None
                loads[day, tuple(self.routes.cheapest_first(ways, lane, day) or [by_day[number]])] += teu
        for (day, own), teu in loads.items():
            if own[1:]:
                self._ways[len(self.carried)] = own
            flow = Flow(**lane.key._asdict(), kind=each.kind, day=day, teu=teu, rides=own[0])  # type: ignore[arg-type]
            self.carried.append(Carried(flow, routed, each))
        return True

    def _spread(self) -> None:
        volumes, before, self.carried = spread(self._accounts(), self._ways), self.carried, []
        for number, each in enumerate(before):
            if number not in volumes:
                self.carried.append(each)
                continue
            for rides, teu in zip(self._ways[number], volumes[number], strict=True):
                if teu > NEGLIGIBLE_TEU:
                    self.carried.append(each._replace(flow=replace(each.flow, rides=rides, teu=teu)))  # type: ignore[arg-type]

    @cached_property
    def _lanes(self) -> tuple:
        return tuple(each.as_lane() for each in self.laden)

    def _accounts(self) -> Accounts:
        numbers = {each: number for number, each in enumerate(self.laden)}
        flows, lanes = [c.flow for c in self.carried], [numbers.get(c.consignment) for c in self.carried]  # type: ignore[arg-type]
        return draw_up_accounts(
            replace(self._today, lanes=self._lanes), self.choices, flows, self.slots, lanes
        )

    def _unknown_name(self, each: Consignment) -> tuple[str, str, FieldPath] | None:
        if each.row is None:
            return None
        lane, at, deployment = each.lane, ("as_sailed", each.row), self.deployment
        ports = [("origin", lane.origin), ("destination", lane.destination), *(("via", p) for p in each.via)]
        for key, port in ports:
            if port not in deployment.ports:
                cure = Names(deployment.ports).cure(port, "add it to the ports")
                return f"There is no port {shown(port)}.", cure, (*at, key)
        if lane.origin == lane.destination:
            return "It ends where it starts.", "Change one of its ports.", (*at, "destination")
        if lane.box_type not in self._box_types:
            cure = Names(self._box_types).cure(str(lane.box_type), "add it to the box types")
            return f"There is no box type {shown(lane.box_type)}.", cure, (*at, "box_type")
        if each.kind == "empty" and lane.box_type is None and None not in self._lanes_box_types:
            return "These empties have no box type.", "Give them one.", (*at, "box_type")
        if not any(each.teu):
            return "It has no volume, and no lane to give it one.", "Type what it carried.", (*at, "teu")
        for name in each.services:
            if not (carriers := self.routes.carriers(name)):
                cure = Names([*deployment.services, *deployment.feeders]).cure(name, "add it")
                return f"There is no service or feeder {shown(name)}.", cure, (*at, "services")
            if idle := [own for own in carriers & {*deployment.services} if own not in deployment.timetables]:
                field = "services", [*deployment.services].index(idle[0]), "current_ships"
                return f"{idle[0]} does not sail today.", "Give its current ships and weekday.", field
        return None

    def _why_no_route(self, each: Consignment) -> tuple[str, str, FieldPath]:
        lane, deployment = each.lane, self.deployment
        at: FieldPath = ("lanes", each.lane_number or 0) if each.row is None else ("as_sailed", each.row)
        served = {call.port for name in deployment.timetables for call in deployment.services[name].calls}
        served |= {port for own in deployment.feeders.values() for port in (own.origin, own.destination)}
        if unserved := [port for port in (lane.origin, *each.via, lane.destination) if port not in served]:
            return f"Nothing calls at {unserved[0]} today.", "Add the call, or a feeder.", at
        parts = ("on", each.services), ("by", each.via)
        named = "".join(f" {word} {listed(names)}" for word, names in parts if names)
        return f"There is no route{named}.", "Check the route, and the services' calls.", at


def _on_these_days(case: Case, days: dict[str, str | None]) -> Case:
    """Today's weekday may be one that a plan is not allowed."""
    services = (replace(s, departure_days=(day,)) if (day := days[s.service]) else s for s in case.services)
    return replace(case, services=tuple(services), as_sailed=(), actuals=())
