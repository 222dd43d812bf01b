"""Warnings about what is legal in a case but probably a mistake. The case must have no faults."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from jcap_model.case.demand import lane_spot_limits
from jcap_model.case.faults import NO_SERVICES, find_faults
from jcap_model.case.field_paths import FieldPath, place
from jcap_model.case.like_warnings import grouped
from jcap_model.case.records import WEEKDAYS, Case, Lane, allowed_numbers, box_of, transshipment_limit
from jcap_model.case.spot_rates import chooses_rates, steps_each_way
from jcap_model.errors import Finding
from jcap_model.network import costs
from jcap_model.network.checks.plausibility import FIVE_MINUTES, implausible_figures
from jcap_model.network.checks.voyages import voyage_faults, voyage_warnings
from jcap_model.network.reach import Reach
from jcap_model.network.timetable import timetable
from jcap_model.words import listed, percent

# The path, the cause and the cure.
Warnings: TypeAlias = Iterator[tuple[FieldPath, str, str]]


def check_case(case: Case) -> list[Finding]:
    """Every fault of a case or, if it has none, its warnings, with like ones grouped."""
    warnings = (
        Finding(place=place(case, path), cause=cause, cure=cure, field=path, is_warning=True)
        for path, cause, cure in doubts(case)
    )
    return find_faults(case) or voyage_faults(case) or grouped(warnings)


def doubts(case: Case) -> Warnings:
    checks = (
        implausible_figures,
        _padded_round_trips,
        _instant_legs,
        _unreached_lanes,
        _rates_below_handling,
        _spot_cut_to_zero,
        _rates_that_cannot_move,
        voyage_warnings,
    )
    for check in checks:
        yield from check(case)


def _rates_that_cannot_move(case: Case) -> Warnings:
    step, most = case.settings.rate_step, case.settings.max_rate_change
    if most and not steps_each_way(case.settings) and chooses_rates(case):
        cause = (
            f"A step of {percent(step)} is above the largest change, {percent(most)}, so no rate can move."
        )
        yield ("settings", "rate_step"), cause, "Take a smaller step, or allow a larger change."


def _padded_round_trips(case: Case) -> Warnings:
    for index, service in enumerate(case.services):
        times = timetable(service)
        if 0 < times.idle_days < 7 * times.interval - FIVE_MINUTES and not allowed_numbers(service):
            cause = (
                f"The round trip takes {times.round_trip - times.idle_days:g} days, so it is padded to "
                f"{times.round_trip} with idle time at {service.calls[0].port}."
            )
            whole = "whole weeks" if times.interval == 1 else f"a multiple of {7 * times.interval} days"
            yield ("services", index, "calls"), cause, f"Check that the dwell and sailing days make {whole}."


def _instant_legs(case: Case) -> Warnings:
    for index, service in enumerate(case.services):
        for number, call in enumerate(service.calls):
            if call.sailing_days == 0 and not allowed_numbers(service):
                path = ("services", index, "calls", number, "sailing_days")
                yield (
                    path,
                    f"The leg from {call.port} takes no time, and so costs nothing.",
                    "Check its sailing days.",
                )


def _unreached_lanes(case: Case) -> Warnings:
    if not case.services:
        yield NO_SERVICES.field, NO_SERVICES.cause, "Add at least one before you solve."
        return
    reach = Reach(case)
    for index, lane in enumerate(case.lanes):
        if not (any(lane.contract) or any(_spot_days(lane))):
            continue
        at, rides, limit = ("lanes", index), reach.fewest_rides(index), transshipment_limit(case, lane)
        if rides is None and (barriers := reach.closed_path(index)[0]):
            cause = f"The routing rules leave it no path: {listed([barrier.why for barrier in barriers])}."
            yield at, cause, " ".join(dict.fromkeys(f"{barrier.cure}." for barrier in barriers))
        elif rides is None:
            cause = f"No service, or chain of services, reaches {lane.destination} from {lane.origin}."
            yield at, cause, "Add a call that joins them, or remove the lane."
        elif limit is not None and rides - 1 > limit:
            cause = f"No service reaches it within its transshipment limit of {limit}."
            yield at, cause, f"Raise the limit to {rides - 1}, or remove the lane."
        elif not reach.boxes_return(index):
            cause = f"Nothing leads back from {lane.destination} for its empties, so it can carry no cargo."
            lease = ", or give its box type a lease cost" * bool(lane.box_type)
            yield at, cause, f"Add a feeder for the way back{lease}."


def _rates_below_handling(case: Case) -> Warnings:
    lift = {port.port: costs.terminal_handling(port, laden=True) for port in case.ports}
    for index, lane in enumerate(case.lanes):
        handling = (lift[lane.origin] + lift[lane.destination]) * box_of(case, lane.box_type).handling_factor
        for kind, rate, days in (
            ("contract", lane.contract_rate, lane.contract),
            ("spot", lane.spot_rate, _spot_days(lane)),
        ):
            if rate < handling + lane.other_cost and any(days):
                other = f" and its other cost of {lane.other_cost:,.10g}" * bool(lane.other_cost)
                cause = (
                    f"The {kind} rate of {rate:,.10g} is below the handling cost of {handling:,.10g}{other}."
                )
                yield ("lanes", index, f"{kind}_rate"), cause, "Check the rate and its unit."


def _spot_cut_to_zero(case: Case) -> Warnings:
    rho, by_day = case.settings.confidence, case.settings.confidence_basis == "day"
    for index, lane in enumerate(case.lanes):
        offered, limits = _spot_days(lane), lane_spot_limits(case.settings, lane)
        days = [day for day, limit in enumerate(limits) if offered[day] and not limit]
        if days and (by_day or not any(limits)):
            names = ", ".join(WEEKDAYS[day] for day in days) if by_day else "every day"
            cause = f"At ρ = {percent(rho)} the spot limit is cut to zero on {names}."
            observed = lane.spot_history and lane.spot_history[days[0]]
            path = ("lanes", index, "spot_history" if observed else "spot_mean", days[0])
            yield path, cause, "Check the spot demand, or lower ρ."


def _spot_days(lane: Lane) -> list[bool]:
    history = lane.spot_history or ((),) * 7
    return [
        any(observed) if observed else mean > 0
        for mean, observed in zip(lane.spot_mean, history, strict=True)
    ]
