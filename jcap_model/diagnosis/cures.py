"""Check each cure against all the rules, and leave out whatever another cure has made needless."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from jcap_model.case import Case
from jcap_model.case.records import transshipment_limit
from jcap_model.diagnosis.feasibility import choices_that_fit
from jcap_model.diagnosis.obstacle import raise_limit, with_edits, without_fleet_limits
from jcap_model.errors import Finding
from jcap_model.network.checks.voyages import voyage_faults
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock

_LIMITS = "max_transshipments", "max_transit_days"
_RULES = "allows_transshipment", "domestic", "services", "via"


class Trials:
    """Tries variants of a case. `choices` fit the last that had a plan."""

    def __init__(self, clock: Clock, choices: Sequence[Choice]) -> None:
        self._clock, self.choices, self.all_settled = clock, choices, True

    def has_plan(self, case: Case) -> bool:
        if voyage_faults(case):
            return False
        found = choices_that_fit(case, self._clock.share(0.4), self.choices)
        self.choices = found or self.choices
        self.all_settled &= found is not None
        return bool(found)

    def least(self, variant: Callable[[int], Case], value: int, floor: int) -> int:
        """The least value of one limit, from `value` down to `floor`, with which there is still a plan."""
        if self.has_plan(variant(floor)):
            return floor
        while value - 1 > floor and self.has_plan(variant(value - 1)):
            value -= 1
        return value


def least_routing_cures(
    original: Case, cured: Case, findings: list[Finding], trials: Trials
) -> tuple[list[Finding], Case]:
    """The fleet is left out here. Its cure comes afterwards, and so cannot make these needless."""
    fields = [*dict.fromkeys(finding.field for finding in findings)]
    for field in fields if len(fields) > 1 else ():
        if field[-1] not in (*_LIMITS, *_RULES):
            continue
        table, row, key = str(field[0]), int(field[1]), str(field[2])
        record, unlimited = getattr(original, table)[row], without_fleet_limits(cured)
        value = stated = getattr(record, key)
        if key in _LIMITS:
            floor = math.floor((transshipment_limit(original, record) if stated is None else stated) or 0)
            variant = partial(_with_value, unlimited, table, row, key)
            raised = getattr(cured.lanes[row], key)
            if (least := trials.least(variant, raised, floor)) > floor:
                value, cure = least, raise_limit(key, least)
                cure += " With the other cures, that is enough." * (least < raised)
                findings = [replace(each, cure=cure) if each.field == field else each for each in findings]
        elif not trials.has_plan(_with_value(unlimited, table, row, key, stated)):
            continue
        cured = _with_value(cured, table, row, key, value)
        findings = [each for each in findings if each.field != field or value != stated]
    return findings, cured


def _with_value(case: Case, table: str, row: int, key: str, value: object) -> Case:
    return with_edits(case, table, {row: {key: value}})
