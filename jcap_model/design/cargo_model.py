"""A case's cargo and ports as arrays for the quick estimate: a whole week, with typical waits."""

from __future__ import annotations

import math
from itertools import permutations

import numpy as np

from jcap_model.case import Case, Lane, Port
from jcap_model.case.demand import spot_limits
from jcap_model.case.lane_key import LaneKey
from jcap_model.case.records import box_of, transshipment_limit
from jcap_model.design import assignment, cargo_mix
from jcap_model.design.assignment import EMPTY, LADEN, RIDES
from jcap_model.design.commitments import named_by_lanes, with_deals
from jcap_model.network import costs
from jcap_model.network.fleet import cost_if_all_idle
from jcap_model.network.room import per_week
from jcap_model.network.routing_rules import may_change_ship, may_ride
from jcap_model.network.slot_deals import sector
from jcap_model.network.timetable import TRANSIT_SLACK, wait_in_transit
from jcap_model.plan import Plan

# The extra worth of contract cargo with no shortfall penalty, in typical worths.
COMPULSORY_WORTH = 10.0
MEAN_ORIGIN_WAIT, LONGEST_ORIGIN_WAIT, MEAN_WAIT_BEYOND_LEAST = 4, 7, 3


class CargoModel:
    """A *demand* is a lane's contract cargo, or its spot cargo, or empties between two ports.

    `worth` is what a box gains by being carried, before the costs of its path, and `base` is the profit if
    none is. `typical_worth` is the scale of all prices. `carriers` numbers, from 1, the services and feeders
    that a lane or a deal names. `assignment.py` describes `barred` and `deals`. `weights` and
    `lease_fees` are by port: the tonnes of a TEU that leaves it, and what a lease costs beyond two lifts.
    """

    def __init__(self, case: Case, plan: Plan | None = None) -> None:
        """With a plan for the case, its rates and tenders are used, and its transit times are within limits.

        With none, a tender's rows are cargo that may be left.
        """
        case = plan.priced_case if plan else case
        self._case, number = case, {port.port: at for at, port in enumerate(case.ports)}
        self._handling, self.weights = (
            cargo_mix.mean_handling_factor(case),
            cargo_mix.weights_leaving(case, plan),
        )
        self.ports = np.array([self._port(port) for port in case.ports], assignment.PORT)
        lifts = [costs.terminal_handling(port, True) for port in case.ports]
        storage = [self._storage(port, 1, True) for port in case.ports]
        shown, rows, self.base, is_compulsory = _days_shown(plan), [], 0.0, []
        self.base -= case.settings.overhead + cost_if_all_idle(case)
        self.carriers = {name: n for n, name in enumerate(sorted(named_by_lanes(case) | with_deals(case)), 1)}
        rules, self.barred = self._rules()
        self.deals = self._deals()
        # Compulsory cargo must be in time whichever day it is collected.
        wait_beyond_mean = wait_in_transit(case.settings, LONGEST_ORIGIN_WAIT - MEAN_ORIGIN_WAIT, True)
        offered, plugged = spot_limits(case).sum(axis=1).tolist(), cargo_mix.teu_with_plugs(case, plan)
        for lane, spot, most in zip(case.lanes, offered, plugged, strict=True):
            origin, destination = number[lane.origin], number[lane.destination]
            factor = box_of(case, lane.box_type).handling_factor
            cost = factor * lifts[origin] + storage[origin] + factor * lifts[destination] + lane.other_cost
            contract, penalty = sum(lane.contract), 0 if lane.tender else lane.shortfall_penalty
            self.base -= contract * (penalty or 0)
            for volume, rate, must in (
                (
                    contract if penalty is None else min(contract, most),
                    lane.contract_rate + (penalty or 0),
                    penalty is None,
                ),
                (min(spot, max(0, most - contract)), lane.spot_rate, False),
            ):
                if volume and (must or rate > cost):
                    days = (lane.max_transit_days or math.inf) + TRANSIT_SLACK - must * wait_beyond_mean
                    days = max(days, shown.get(lane.key, 0))
                    rides = _most_rides(transshipment_limit(case, lane))
                    rows.append(
                        (volume, rate - cost, days, origin, destination, LADEN, rides, rules[_rule_of(lane)])
                    )
                    is_compulsory.append(must)
        laden = np.array(rows, assignment.DEMAND)
        self.volume = float(laden["volume"].sum())
        self.typical_worth = float(laden["volume"] @ abs(laden["worth"]) / self.volume) if rows else 0.0
        self.typical_worth = self.typical_worth or 1.0
        self.mean_port_worth = self.typical_worth * max(1.0, self.volume) / len(case.ports)
        # However small a contract, leaving it ashore must cost more than a detour or a service to carry it.
        bonus = np.maximum(self.typical_worth, self.mean_port_worth / laden["volume"]) * is_compulsory
        laden["worth"] += COMPULSORY_WORTH * bonus
        self.base -= COMPULSORY_WORTH * float(laden["volume"] @ bonus)
        order = np.argsort(-laden["worth"], kind="stable")
        lifts = [self._handling * costs.terminal_handling(port, False) for port in case.ports]
        self.demands = np.concatenate([laden[order], self._empties(lifts)])
        lease, mean_lift = cargo_mix.mean_lease_cost(case, self.typical_worth), sum(lifts) / len(lifts)
        self.lease_fees = [] if lease is None else [max(0.0, lease - lift - mean_lift) for lift in lifts]
        self.compulsory = np.flatnonzero(np.array(is_compulsory, bool)[order])
        self.balances_empties = case.settings.balance_empties
        self.is_timed = bool((self.demands["most_days"] < math.inf).any())
        del self._case

    def _storage(self, port: Port, least: int, at_origin: bool) -> float:
        return sum(costs.storage(self._case.settings, port, least + more, at_origin) for more in range(7)) / 7

    def _port(self, port: Port) -> tuple[float, float, float]:
        if not port.allows_transshipment:
            return assignment.PROHIBITIVE, assignment.PROHIBITIVE, 0
        least = int(port.min_connection_days)
        laden, empty = (self._handling * costs.transshipment_handling(port, own) for own in (True, False))
        days = wait_in_transit(self._case.settings, least + MEAN_WAIT_BEYOND_LEAST, False)
        return laden + self._storage(port, least, False), empty, days

    def _rules(self) -> tuple[dict[tuple, int], np.ndarray]:
        """A number for each set of services and hubs that lanes are held to, and what each one bars."""
        lanes = {_rule_of(lane): lane for lane in (None, *self._case.lanes)}
        barred = [
            [not may_change_ship(lane, port) for port in self._case.ports]
            + [not may_ride(lane, name) for name in ("", *self.carriers)]
            for lane in lanes.values()
        ]
        return {rule: number for number, rule in enumerate(lanes)}, np.array(barred, bool)

    def _deals(self) -> np.ndarray:
        services, rows = {service.service: service for service in self._case.services}, []
        for deal in self._case.slot_deals:
            legs = sector(deal, service := services[deal.service])
            if most := per_week(deal.max_slots - deal.min_slots, service):
                rows.append((most, deal.price, self.carriers[deal.service], legs[0], len(legs)))
        return np.array(rows, assignment.DEAL)

    def _empties(self, lifts: list[float]) -> np.ndarray:
        case, rides = self._case, _most_rides(transshipment_limit(self._case, None))
        moves = permutations(range(len(lifts)), 2) if case.settings.balance_empties else ()
        rows = [(self.volume, -lifts[a] - lifts[b], math.inf, a, b, EMPTY, rides, 0) for a, b in moves]
        return np.array(rows, assignment.DEMAND)


def _rule_of(lane: Lane | None) -> tuple[frozenset[str], frozenset[str]]:
    return frozenset((lane and lane.services) or ()), frozenset((lane and lane.via) or ())


def _most_rides(transshipments: int | None) -> int:
    return RIDES if transshipments is None else min(RIDES, transshipments + 1)


def _days_shown(plan: Plan | None) -> dict[LaneKey, float]:
    """By lane, the longest transit in the plan, as the quick routing would count it."""
    if plan is None or not any(lane.max_transit_days for lane in plan.case.lanes):
        return {}
    flows, settings = plan.allocation, plan.case.settings
    days = flows["transit_days"] + TRANSIT_SLACK
    if settings.transit_basis == "collection":
        # Whole weeks of a wait are for a service that skips some, and the quick routing counts them too.
        days += MEAN_ORIGIN_WAIT - ((flows["origin_wait"] - 1) % 7 + 1)
    if settings.flat_connection_days is None:
        wait = max(port.min_connection_days for port in plan.case.ports) + MEAN_WAIT_BEYOND_LEAST
        # A plan counts whole days, and so up to one fewer for each ride.
        days += 1 + (wait + 1) * flows["transshipments"] - flows["transshipment_wait"]
    return {plan.case.lanes[lane].key: most for lane, most in days.groupby(flows["lane"]).max().items()}
