"""A plan as pandas tables. Plan's properties document the columns."""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import chain
from typing import TYPE_CHECKING

from jcap_model.case import WEEKDAYS, Case
from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.network.room import SLOT
from jcap_model.plan.accounts import Accounts
from jcap_model.plan.decisions import KINDS
from jcap_model.plan.journey import path_in_words

if TYPE_CHECKING:
    import pandas as pd


def frame(rows: list[tuple], columns: str | list[str]) -> pd.DataFrame:
    # Imported late, as a sweep's workers make no tables and start a third sooner without it.
    import pandas as pd

    return pd.DataFrame(rows, columns=columns.split() if isinstance(columns, str) else columns)


def schedule(accounts: Accounts) -> pd.DataFrame:
    deployment = accounts.deployment
    rows = []
    for name, times in deployment.timetables.items():
        first = deployment.first_days[name]
        for index, call in enumerate(deployment.services[name].calls):
            arrives = times.arrives[index] - (0 if index else times.round_trip)
            leaves = times.leaves[index]
            weekdays = WEEKDAYS[(first + arrives) % 7], WEEKDAYS[(first + leaves) % 7]
            rows.append((name, index + 1, call.port, *weekdays, arrives, leaves))
    return frame(rows, "service call port arrival departure arrival_day departure_day")


def legs(accounts: Accounts) -> pd.DataFrame:
    deployment, further = accounts.deployment, accounts.further_limits
    most_use = {SLOT: 1, **further}
    load: dict[str, Counter[tuple[str, int]]] = {kind: Counter() for kind in KINDS}
    for trip in accounts.trips:
        for leg in trip.journey.legs:
            load[trip.flow.kind][leg] += trip.flow.teu
    rows = []
    for name, times in deployment.timetables.items():
        option = deployment.options[name]
        service, room = deployment.services[name], deployment.room[name]
        for index, call in enumerate(service.calls):
            to_port = service.calls[(index + 1) % len(service.calls)].port
            by_kind = [load[kind][name, index] for kind in KINDS]
            total, slots = sum(by_kind), room[SLOT][index]
            limits = {limit: (accounts.used[limit][name, index], room[limit][index]) for limit in most_use}
            shares = {limit: used / most if most else 0.0 for limit, (used, most) in limits.items()}
            is_full = any(
                0 < most < used + most_use[limit] - ROUNDING_SLACK for limit, (used, most) in limits.items()
            )
            use, tightest = (total, slots, shares[SLOT], is_full), max(shares, key=shares.__getitem__)
            (miles, canals, source), knots = option.voyage.legs[index], option.voyage.knots[index]
            passage = miles, source, ", ".join(canals), times.sailing_days[index], knots
            others = *chain(*map(limits.__getitem__, further)), tightest, shares[tightest]
            rows.append((name, index + 1, call.port, to_port, *by_kind, *use, *passage, *others))
    return frame(
        rows,
        "service call from_port to_port contract spot empty load capacity utilisation full"
        " miles miles_from canals sailing_days speed"
        + "".join(f" {limit}s {limit}_limit" for limit in further)
        + " tightest tightest_share",
    )


def allocation(accounts: Accounts) -> pd.DataFrame:
    rows = []
    for trip in (trip for trip in accounts.trips if trip.lane is not None):
        flow, journey = trip.flow, trip.journey
        cargo = flow.origin, flow.destination, flow.kind, flow.day, flow.teu
        path = path_in_words(flow.rides, journey), len(flow.rides) - 1
        times = journey.waits[0], sum(journey.waits[1:]), journey.transit_days
        money = trip.rate, trip.unit_cost, flow.teu * (trip.rate - trip.unit_cost)
        rows.append((*cargo, *path, *times, *money, trip.lane, flow.box_type, flow.customer))
    return frame(
        rows,
        "origin destination kind day teu path transshipments"
        " origin_wait transshipment_wait transit_days rate unit_cost margin lane box_type customer",
    )


def lanes(case: Case, typed: Case, accounts: Accounts) -> pd.DataFrame:
    """`case` is at the plan's spot rates."""
    carried: Counter[tuple[int | None, str]] = Counter()
    spent: dict[int | None, float] = defaultdict(float)
    for trip in accounts.trips:
        carried[trip.lane, trip.flow.kind] += trip.flow.teu
        spent[trip.lane] += trip.flow.teu * trip.unit_cost
    rows = []
    for number, (lane, before) in enumerate(zip(case.lanes, typed.lanes, strict=True)):
        contract, spot = carried[number, "contract"], carried[number, "spot"]
        promised, offered = sum(lane.contract), sum(lane_spot_limits(case.settings, lane))
        revenue = contract * lane.contract_rate + spot * lane.spot_rate
        cost = spent[number] + (promised - contract) * (lane.shortfall_penalty or 0)
        volumes = promised, contract, promised - contract, offered, spot, offered - spot
        typed_offer = offered if before is lane else sum(lane_spot_limits(case.settings, before))
        rates = lane.spot_rate, before.spot_rate, typed_offer
        money = revenue, cost, revenue - cost
        rows.append((lane.origin, lane.destination, *volumes, *money, *rates, lane.box_type, lane.customer))
    return frame(
        rows,
        "origin destination contract_offered contract_carried contract_shortfall"
        " spot_offered spot_carried spot_rejected revenue cost margin"
        " spot_rate typed_spot_rate typed_spot_offered box_type customer",
    )
