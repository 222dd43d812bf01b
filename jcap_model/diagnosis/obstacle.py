"""What a step of the diagnosis returns, and the words and edits that the steps share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from jcap_model.case import Case, Lane, ShipType
from jcap_model.errors import Finding
from jcap_model.plan.decisions import Choice
from jcap_model.words import counted


class Overload(NamedTuple):
    """The `excess` in one limit on one leg, in an average week. A partner's leg or a feeder has no `ship`."""

    limit: str
    leg: int
    excess: float
    ship: ShipType | None


@dataclass(frozen=True)
class Obstacle:
    """No findings means none of this kind. `workable` are choices that pass the step, once cured.

    `overloads` are by service or feeder, as they would be were no cargo cut.
    """

    findings: Sequence[Finding] = ()
    proven: bool = False
    cured: Case | None = None
    workable: Sequence[Choice] = ()
    overloads: Mapping[str, Sequence[Overload]] = field(default_factory=dict)


def must_be_carried(lane: Lane) -> bool:
    return any(lane.contract) and lane.shortfall_penalty is None and not lane.tender


def lane_name(lane: Lane) -> str:
    return lane.key.in_words("→")


def with_edits(case: Case, table: str, edits: Mapping[int, Mapping[str, Any]]) -> Case:
    """The case with new field values in some rows of one table."""
    rows = tuple(
        replace(row, **edits[i]) if i in edits else row for i, row in enumerate(getattr(case, table))
    )
    changed: dict[str, Any] = {table: rows}
    return replace(case, **changed)


def without_fleet_limits(case: Case) -> Case:
    return replace(case, ship_types=tuple(replace(s, available=None) for s in case.ship_types), fleet=())


def raise_limit(key: str, value: float) -> str:
    if key == "max_transit_days":
        return f"Raise its transit limit to {counted(value, 'day')}."
    return f"Set this lane's transshipment limit to {value:g}."
