"""Figures that no liner service has, which are mostly in a unit that nobody stated.

Amounts are compared only with one another, so the unit of money does not matter.
"""

from __future__ import annotations

from itertools import accumulate, pairwise
from statistics import median

from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.fields import fields_of
from jcap_model.case.records import WEEKDAYS, Case, allowed_numbers
from jcap_model.case.values import Faults, subject
from jcap_model.network.timetable import day_of, weeks_for
from jcap_model.words import shown

_DAYS = {"dwell_days": ("stay", 7), "sailing_days": ("leg", 45)}
LONGEST_FREE_TIME, LONGEST_TRANSIT = 45, 150
# Days. No schedule is drawn up this finely, so a sum that misses by less has rounded figures in it.
FIVE_MINUTES = 0.99 * 5 / (24 * 60)
SMALLEST_SHIP, LARGEST_SHIP = 20, 30_000
LARGEST_DAILY_VOLUME, VOLUME_STEP = 30_000, 7
# Rates rise from one to the next by far less than this, and a lane's two rates are nearer than this too.
RATE_STEP = 4
# As shares of the middle rate. LINERLIB's networks lie between 0.3% and 1.4% for a slot's day.
SLOT_DAY = (0.0002, 0.05)
DEAREST_TEU_DAY = 0.5
FUEL_TONNE, CANAL_SLOT, HIRED_SLOT = (0.02, 20), (0.002, 2), (0.002, 4)
# A listed ship's costs lie within this factor of its type's, and a week's hire does not.
HIRE_STEP = 5
_AMOUNTS_FOR_A_TEU = (
    ("slot_deals", "price"),
    ("feeders", "laden_rate"),
    ("feeders", "empty_rate"),
    ("lanes", "other_cost"),
    ("box_types", "lease_cost"),
)
# What ships, ports and services have, and the mistake that would explain any other figure.
_VOYAGE_RANGES = {
    ("ship_types", "design_speed"): (5, 30, "knots, not km/h"),
    ("ship_types", "min_speed"): (0, 25, "knots, not km/h"),
    ("ship_types", "max_speed"): (5, 32, "knots, not km/h"),
    ("ship_types", "fuel_at_sea"): (2, 450, "tonnes a day"),
    ("ship_types", "fuel_in_port"): (0, 60, "tonnes a day"),
    ("ship_types", "draft"): (2, 19, "metres, not feet"),
    ("ports", "max_draft"): (2, 27, "metres, not feet"),
    ("ports", "min_connection_days"): (0, 11, "days, not hours"),
    ("services", "interval_weeks"): (1, 6, "weeks, not days"),
    ("feeders", "days"): (0, 20, "days, not hours"),
}


def implausible_figures(case: Case) -> Faults:
    for check in (
        _times,
        _rounded_times,
        _sizes,
        _voyage_figures,
        _rates,
        _costs,
        _carriers_costs,
        _deviations,
    ):
        yield from check(case)


def _times(case: Case) -> Faults:
    cure = "Check that it is in days, not hours."
    for index, service in enumerate(case.services):
        for number, call in enumerate(service.calls):
            for key, (noun, most) in _DAYS.items():
                if (days := getattr(call, key) or 0) > most:
                    cause = f"A {noun} of {days:g} days is longer than liner services have."
                    yield ("services", index, "calls", number, key), cause, cure
        if 0 < (hour := service.departure_hour) < 1:
            cause = f"A departure hour of {hour:.3g} is {60 * hour:.0f} minutes past midnight."
            yield ("services", index, "departure_hour"), cause, "Check that it is in hours: 18:00 is 18."
    for index, port in enumerate(case.ports):
        for key in ("free_days_export", "free_days_transship"):
            if (days := getattr(port, key)) > LONGEST_FREE_TIME:
                yield ("ports", index, key), f"{days:g} days of free time is more than ports give.", cure
    for index, lane in enumerate(case.lanes):
        if (days := lane.max_transit_days or 0) > LONGEST_TRANSIT:
            cause = f"A transit limit of {days:g} days is longer than any journey."
            yield ("lanes", index, "max_transit_days"), cause, cure


def _rounded_times(case: Case) -> Faults:
    """Three times 2.3333333 is less than a week, and three times 2.3333334 is more."""
    cure = "If the times are rounded, give them in full, such as =7/3 for 2.333."
    for index, service in enumerate(case.services):
        if allowed_numbers(service):
            continue
        interval, start = service.interval_weeks, service.departure_hour / 24
        steps = [days for call in service.calls for days in (call.dwell_days, call.sailing_days or 0)]
        if weeks_for(total := sum(steps), interval) > weeks_for(total - FIVE_MINUTES, interval) > 0:
            cause = f"Its days add up to {total:.12g}, just over whole weeks, which takes one more ship."
            yield ("services", index, "calls"), cause, cure
        for step, time in enumerate((start + days for days in accumulate(steps[1:])), 1):
            if day_of(time) < day_of(time + FIVE_MINUTES):
                cause = (
                    f"The days up to here add up to {time:.12g}, which still counts as day {day_of(time)}."
                )
                key = "sailing_days" if step % 2 else "dwell_days"
                yield ("services", index, "calls", step // 2, key), cause, cure
                break


def _sizes(case: Case) -> Faults:
    for index, ship in enumerate(case.ship_types):
        if not SMALLEST_SHIP <= ship.capacity <= LARGEST_SHIP:
            cause = f"No container ship holds {ship.capacity:,} TEU."
            yield ("ship_types", index, "capacity"), cause, "Check that the capacity is in TEU."
    for index, lane in enumerate(case.lanes):
        for key in ("contract", "spot_mean"):
            if (most := max(week := getattr(lane, key))) > LARGEST_DAILY_VOLUME:
                cause = f"{shown(float(most))} TEU in a day is more than any ship holds."
                yield ("lanes", index, key, week.index(most)), cause, "Check that it is one day's TEU."
            elif most > 500 and (ordered := sorted(week))[-4] and most > VOLUME_STEP * ordered[-2]:
                cause = f"{shown(float(most))} TEU is far above the lane's other days."
                yield ("lanes", index, key, week.index(most)), cause, "Check its digits."


def _voyage_figures(case: Case) -> Faults:
    for (table, key), (least, most, unit) in _VOYAGE_RANGES.items():
        for index, record in enumerate(getattr(case, table)):
            if (figure := getattr(record, key)) and not least <= figure <= most:
                field = fields_of(record.__class__)[key]
                cause = f"{subject(field)} of {figure:,.6g} {field.unit} is unlike any in liner shipping."
                yield (table, index, key), cause, f"Check that it is in {unit}."


def _paid_rates(case: Case) -> dict[tuple[int, str], float]:
    keys = ("spot_rate", "contract_rate")
    return {
        (at, key): rate for at, lane in enumerate(case.lanes) for key in keys if (rate := getattr(lane, key))
    }


def _rates(case: Case) -> Faults:
    rates = _paid_rates(case)
    if len(rates) < 4:
        return
    middle, ordered = median(rates.values()), sorted(rates.values())
    steps = [(low, high) for low, high in pairwise(ordered) if high > RATE_STEP * low]
    floor = max((low for low, _ in steps if low < middle), default=0)
    ceiling = min((high for _, high in steps if high > middle), default=float("inf"))
    for (index, key), rate in rates.items():
        other = rates.get((index, "contract_rate" if key == "spot_rate" else "spot_rate"))
        is_further = other and max(rate / middle, middle / rate) >= max(other / middle, middle / other)
        if not floor < rate < ceiling:
            unlike = f"the others, whose middle is {middle:,.6g}"
        elif other and is_further and max(rate / other, other / rate) > RATE_STEP:
            unlike = f"the lane's other rate of {other:,.10g}"
        else:
            continue
        cause = f"The {key.replace('_', ' ')} of {rate:,.10g} is far from {unlike}."
        yield ("lanes", index, key), cause, "Check its digits, its currency and that it is for one TEU."


def _costs(case: Case) -> Faults:
    if not (rates := _paid_rates(case)):
        return
    middle = median(rates.values())
    beside = f"beside a middle freight rate of {middle:,.6g}"
    cure = "Check that it is for one day, and in the same money as the rates."
    for index, ship in enumerate(case.ship_types):
        share = ship.daily_cost / ship.capacity / middle
        if share and SMALLEST_SHIP <= ship.capacity <= LARGEST_SHIP and not SLOT_DAY[0] < share < SLOT_DAY[1]:
            size = "high" if share > SLOT_DAY[0] else "low"
            cause = f"A daily cost of {ship.daily_cost:,.10g} is very {size} for this ship, {beside}."
            yield ("ship_types", index, "daily_cost"), cause, cure
        if ship.sailing_cost > DEAREST_TEU_DAY * middle:
            cause = f"A sailing cost of {ship.sailing_cost:,.10g} for one TEU is very high, {beside}."
            yield ("ship_types", index, "sailing_cost"), cause, cure
        for key in ("suez_fee", "panama_fee"):
            share = (getattr(ship, key) or 0) / ship.capacity / middle
            if share and not CANAL_SLOT[0] < share < CANAL_SLOT[1]:
                cause = f"A canal fee of {getattr(ship, key):,.10g} is out of scale with this ship, {beside}."
                yield ("ship_types", index, key), cause, "Check that it is for one transit, and in full."
    if (price := case.settings.fuel_price) and not FUEL_TONNE[0] < price / middle < FUEL_TONNE[1]:
        cause = f"A fuel price of {price:,.10g} is out of scale, {beside}."
        yield ("settings", "fuel_price"), cause, "Check that it is for one tonne, in the same money."
    if case.settings.storage_cost > DEAREST_TEU_DAY * middle:
        cause = f"A storage cost of {case.settings.storage_cost:,.10g} for one TEU is very high, {beside}."
        yield ("settings", "storage_cost"), cause, cure


def _carriers_costs(case: Case) -> Faults:
    types = {ship.ship_type: ship for ship in case.ship_types}
    for index, row in enumerate(case.fleet):
        usual, cost = types[row.ship_type].daily_cost, row.daily_cost
        if usual and cost and not 1 / HIRE_STEP**2 < cost / usual < HIRE_STEP:
            cause = f"A daily cost of {cost:,.10g} is far from its type's {usual:,.10g}."
            yield ("fleet", index, "daily_cost"), cause, "Check that it is for one ship, for one day."
    if not (rates := _paid_rates(case)):
        return
    middle = median(rates.values())
    for table, key in _AMOUNTS_FOR_A_TEU:
        for index, record in enumerate(getattr(case, table)):
            if (amount := getattr(record, key)) and not HIRED_SLOT[0] < amount / middle < HIRED_SLOT[1]:
                cause = f"{subject(fields_of(record.__class__)[key])} of {amount:,.10g} is out of scale"
                cure = "Check that it is an amount for one TEU, in the same money as the rates."
                yield (table, index, key), f"{cause}, beside a middle freight rate of {middle:,.6g}.", cure
    weekly = {
        ("services", n, "weekly_cost"): s.weekly_cost for n, s in enumerate(case.services) if s.weekly_cost
    }
    freight = _freight_on_offer(case) if weekly or case.settings.overhead else 0
    for at, cost in [*weekly.items(), (("settings", "overhead"), case.settings.overhead)]:
        if cost > freight:
            cause = f"A cost of {cost:,.10g} is more than all the week's cargo would pay."
            yield at, cause, "Check that it is for one week, in the same money as the rates."


def _freight_on_offer(case: Case) -> float:
    limits = (sum(lane_spot_limits(case.settings, lane)) for lane in case.lanes)
    return sum(
        sum(lane.contract) * lane.contract_rate + teu * lane.spot_rate
        for lane, teu in zip(case.lanes, limits, strict=True)
    )


def _deviations(case: Case) -> Faults:
    offered = [index for index, lane in enumerate(case.lanes) if any(lane.spot_mean)]
    varies = any(
        any(lane.spot_sd) or lane.spot_history or lane.spot_distribution == "poisson" for lane in case.lanes
    )
    if offered and not varies and case.settings.confidence != 0.5:
        cause = "With no deviations, ρ changes nothing: all of each mean is planned for."
        yield ("lanes", offered[0], "spot_sd", 0), cause, "Enter the standard deviations."
    for index in offered:
        lane = case.lanes[index]
        for day, (mean, sd) in enumerate(zip(lane.spot_mean, lane.spot_sd, strict=True)):
            if mean >= 20 and (0 < sd < min(1, mean / 50) or sd > 5 * mean):
                cause = f"A deviation of {sd:,.6g} on {WEEKDAYS[day]} is far from its mean of {mean:,.6g}."
                yield (
                    ("lanes", index, "spot_sd", day),
                    cause,
                    "Check that it is in TEU: no share, and no variance.",
                )
                break
