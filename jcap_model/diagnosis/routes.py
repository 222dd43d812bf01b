"""Contract cargo with no path, none within its transshipment limit, or no way back for its boxes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from jcap_model.case.records import NO_VOLUME, Case, transshipment_limit
from jcap_model.diagnosis.obstacle import Obstacle, lane_name, must_be_carried, raise_limit, with_edits
from jcap_model.errors import Finding
from jcap_model.network.reach import Reach
from jcap_model.network.service_options import options_on_offer
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock
from jcap_model.words import counted, listed


def missing_paths(case: Case, clock: Clock, workable: Sequence[Choice]) -> Obstacle:
    reach = Reach(case, [any(option.sails for option in own) for own in options_on_offer(case)])
    findings, edits = [], dict[str, dict[int, dict[str, Any]]]()
    for number, lane in enumerate(case.lanes):
        for cause, cure, field, value in _causes(case, reach, number) if must_be_carried(lane) else ():
            findings.append(Finding(place=f"Lane {lane_name(lane)}", cause=cause, cure=cure, field=field))
            table, row, key = field
            own = edits.setdefault(table, {}).setdefault(row, {})
            # A lane may need more than one further service or hub.
            own[key] = tuple(dict.fromkeys(own[key] + value)) if isinstance(own.get(key), tuple) else value
    for table, rows in edits.items():
        case = with_edits(case, table, rows)
    return Obstacle([*_one_for_each_cure(findings)], bool(findings), case)


def _one_for_each_cure(findings: list[Finding]) -> Iterator[Finding]:
    """One port or service may cut off hundreds of lanes."""
    alike: dict[object, list[Finding]] = {}
    for finding in findings:
        alike.setdefault((finding.field, finding.cure), []).append(finding)
    for first, *others in alike.values():
        lanes = dict.fromkeys(
            other.place.removeprefix("Lane ") for other in others if other.place != first.place
        )
        yield (
            replace(first, cause=f"{first.cause} The same rule cuts off {listed([*lanes])}.")
            if lanes
            else first
        )


def _causes(case: Case, reach: Reach, number: int) -> Iterator[tuple[str, str, tuple[str, int, str], Any]]:
    """Each with its cure, and the field and value that make the cure."""
    lane, rides = case.lanes[number], reach.fewest_rides(number)
    barriers, rides = ([], rides) if rides else reach.closed_path(number)
    limit, cargo = transshipment_limit(case, lane), f"{sum(lane.contract):,} contract TEU"
    drop = f"give the lane a shortfall penalty, or remove its {cargo}."
    dropped = ("lanes", number, "contract"), NO_VOLUME
    if not rides:
        cause = f"Its {cargo} have no path: {_why_apart(case, lane.origin, lane.destination)}."
        yield cause, f"Add a call that joins them, {drop}", *dropped
    elif not reach.boxes_return(number):
        way = f"from {lane.destination} to {lane.origin}"
        cause = f"The boxes of its {cargo} cannot get back: no service or feeder leads {way}."
        lease = f" give {lane.box_type} a lease cost," * bool(lane.box_type)
        yield cause, f"Add a feeder {way},{lease} {drop}", *dropped
    else:
        for why, cure, field, value in barriers:
            yield (
                f"Its {cargo} have no path: {why}.",
                f"{cure}, or give the lane a shortfall penalty.",
                field,
                value,
            )
        if limit is not None and (needed := rides - 1) > limit:
            cause = f"Its {cargo} need at least {counted(needed, 'transshipment')}, and the limit is {limit}."
            closed, fewest = reach.closed_path(number, shortest=True)
            if fewest < rides:
                cause += f" A path with fewer is closed: {listed([barrier.why for barrier in closed])}."
            field = "lanes", number, "max_transshipments"
            yield cause, raise_limit("max_transshipments", needed), field, needed


def _why_apart(case: Case, *ends: str) -> str:
    served = {call.port for service in case.services for call in service.calls}
    served |= {port for feeder in case.feeders for port in (feeder.origin, feeder.destination)}
    if unserved := [port for port in ends if port not in served]:
        return f"no service calls at {listed(unserved, 'or')}"
    if case.feeders:
        return f"no chain of services and feeders leads from {ends[0]} to {ends[1]}"
    return "no chain of services joins the ports"
