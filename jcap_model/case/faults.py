"""The rules that a case must meet: each field's declaration, and those that join several fields."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from jcap_model.case.cargo_faults import cargo_faults
from jcap_model.case.field_paths import FieldPath, place
from jcap_model.case.fields import Shape, fields_of, name_keys
from jcap_model.case.lane_key import LaneKey
from jcap_model.case.names import Names, name_key
from jcap_model.case.partner_faults import partner_faults
from jcap_model.case.ranges import MOST_CALLS, MOST_DEMAND_GROWTH, MOST_RATE_STEPS
from jcap_model.case.records import REPORTED, TABLES, Case, Service, allowed_numbers, names_in
from jcap_model.case.spot_rates import elasticity
from jcap_model.case.values import Faults, is_number, is_plainly_right, subject, value_faults
from jcap_model.errors import Finding
from jcap_model.words import percent

# Such a case can be read, checked and saved, but has no plan.
NO_SERVICES = Finding(
    place="Services", cause="There are no services.", cure="Add at least one service.", field=("services",)
)


def find_faults(case: Case) -> list[Finding]:
    faults = list(_too_large(case))
    if not faults:
        faults = [
            *_tables(case),
            *_declared(case, None, (), cache(lambda source: _names(case, source))),
            *_rotations(case),
            *_lanes(case),
        ]
        faults = faults or [
            *_speeds(case),
            *_distances(case),
            *_rate_steps(case),
            *_whole_weeks(case),
            *partner_faults(case),
            *cargo_faults(case),
        ]
    return [Finding(place=place(case, at), cause=cause, cure=cure, field=at) for at, cause, cure in faults]


def _too_large(case: Case) -> Faults:
    """Past these sizes, JCAP refuses at once rather than run out of memory."""
    sizes = [(key, table.label, len(getattr(case, key)), table.limits.most) for key, table in TABLES.items()]
    sizes.append(("services", "Call", sum(len(service.calls) for service in case.services), MOST_CALLS))
    for key, noun, count, most in sizes:
        if count > most:
            cause = f"There are {count:,} {noun.lower()}s, and JCAP takes at most {most:,}."
            yield (key,), cause, "Split the network into regions, or leave out what matters least."


def _tables(case: Case) -> Faults:
    for key, table in TABLES.items():
        noun, records = table.label.lower(), getattr(case, key)
        name_field, *other_names = name_keys(table.record)
        if not records and table.limits.least:
            yield (key,), f"There are no {noun}s.", f"Add at least one {noun}."
        seen: dict[str, int] = {}
        for index, record in enumerate(() if other_names or key in REPORTED else records):
            name = getattr(record, name_field)
            if isinstance(name, str) and (first := seen.setdefault(name_key(name), index)) != index:
                cause = f"It has the same name as {noun} {first + 1}, capitals and spaces aside."
                yield (key, index, name_field), cause, "Remove or rename one of them."


def _names(case: Case, source: str) -> Names:
    return names_in(record for table in source.split(" or ") for record in getattr(case, table))


def _declared(record: Any, parent: Any, at: FieldPath, names: Callable[[str], Names]) -> Faults:
    for key, field in fields_of(record.__class__).items():
        value = getattr(record, key)
        if field.record and field.shape is Shape.ONE:
            yield from _declared(value, record, (*at, key), names)
        elif field.record:
            for index, item in enumerate(value):
                yield from _declared(item, record, (*at, key, index), names)
        elif value is None and field.needed and field.needed(record, parent):
            yield (*at, key), f"{subject(field)} is missing.", "Enter it: JCAP never takes it to be 0."
        elif (value is not field.default or not field.optional) and not is_plainly_right(field, value):
            known = names(field.source) if field.source and not field.may_be_unknown else None
            yield from value_faults(field, value, (*at, key), known)


def _rotations(case: Case) -> Faults:
    least, most, *_ = fields_of(Service)["calls"].limits
    for index, service in enumerate(case.services):
        at, calls = ("services", index, "calls"), service.calls
        if len(calls) < least:
            cause = f"The service has {'only one call' if calls else 'no calls'}."
            yield at, cause, "Give it at least two calls, or remove it."
        elif len(calls) > most:
            cause = f"The service has {len(calls):,} calls, and JCAP takes at most {most}."
            yield at, cause, "Split it into shorter loops."
        elif not allowed_numbers(service) and all(
            is_number(days) and 0 <= days < 1e-6
            for c in calls
            for days in (c.dwell_days, c.sailing_days or 0)
        ):
            yield at, "The round trip takes no time.", "Enter its dwell and sailing days."


def _lanes(case: Case) -> Faults:
    seen: dict[LaneKey, int] = {}
    for index, lane in enumerate(case.lanes):
        at = ("lanes", index)
        if not all(isinstance(part, str | None) for part in lane.key) or None in lane.key[:2]:
            continue
        if lane.origin == lane.destination:
            yield (*at, "destination"), "The lane ends where it starts.", "Change a port, or remove the lane."
        elif (first := seen.setdefault(lane.key, index)) != index:
            yield at, f"It repeats lane {first + 1}.", "Merge the two, or remove one."


def _speeds(case: Case) -> Faults:
    for index, ship in enumerate(case.ship_types):
        if ship.max_speed is not None and ship.min_speed > ship.max_speed:
            cause = (
                f"The least speed of {ship.min_speed:g} knots is above the top speed of {ship.max_speed:g}."
            )
            yield ("ship_types", index, "min_speed"), cause, "Check both speeds."


def _rate_steps(case: Case) -> Faults:
    settings = case.settings
    steepest = max(elasticity(settings, lane) for lane in case.lanes)
    step, most = settings.rate_step, settings.max_rate_change
    if steepest and most > (MOST_RATE_STEPS + 0.999) * step:
        cause = f"Steps of {percent(step)} up to {percent(most)} are more than {MOST_RATE_STEPS} each way."
        yield ("settings", "rate_step"), cause, "Take larger steps, or allow a smaller change."
    elif (1 - most) ** steepest < 1 / MOST_DEMAND_GROWTH:
        cut = f"At an elasticity of {steepest:g}, a cut of {percent(most)}"
        cause = f"{cut} would bring over {MOST_DEMAND_GROWTH:,} times the demand."
        yield ("settings", "max_rate_change"), cause, "Allow a smaller change, or check the elasticities."


def _whole_weeks(case: Case) -> Faults:
    """Confidence by week adds up each observed week, and shares the result among the days by their means."""
    for index, lane in enumerate(case.lanes if case.settings.confidence_basis == "week" else ()):
        days = zip(lane.spot_history or ((),) * 7, lane.spot_mean, strict=True)
        if len({len(observed) for observed, mean in days if observed or mean}) > 1:
            cause = "Confidence is by week, but its weekdays were not all observed in the same weeks."
            yield (
                ("lanes", index, "spot_history"),
                cause,
                "Type 0 where nothing was offered, or leave out that week.",
            )
        elif any(lane.spot_sd) and not any(lane.spot_mean) and not lane.spot_history:
            cause = "Confidence is by week, and its spot demand has a deviation but no mean."
            yield ("lanes", index, "spot_mean", 0), cause, "Give its mean, or clear the deviation."


def _distances(case: Case) -> Faults:
    seen: dict[tuple[str, ...], float] = {}
    for index, way in enumerate(case.distances):
        miles = seen.setdefault((way.origin, way.destination, *sorted(way.canals)), way.miles)
        if miles != way.miles:
            cause = f"An earlier row gives {miles:,.12g} miles for the same ports and canals."
            yield ("distances", index, "miles"), cause, "Keep one of the two."
