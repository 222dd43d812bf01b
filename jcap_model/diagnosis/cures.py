"""Check each cure against all the rules, and leave out whatever another cure has made needless."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from jcap_model.case import Case, ShipType
from jcap_model.case.records import allowed_ships, transshipment_limit
from jcap_model.diagnosis.feasibility import choices_that_fit
from jcap_model.diagnosis.obstacle import raise_limit, with_edits, without_fleet_limits
from jcap_model.errors import Finding
from jcap_model.network.checks.voyages import voyage_faults
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock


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

    def least(self, case: Case, table: str, row: int, key: str, floor: int) -> int:
        """The least value of one limit, down to `floor`, with which the case still has a plan."""

        def works(value: int) -> bool:
            return self.has_plan(with_edits(case, table, {row: {key: value}}))

        value = getattr(getattr(case, table)[row], key)
        if works(floor):
            return floor
        while value - 1 > floor and works(value - 1):
            value -= 1
        return value


def least_lane_limits(
    original: Case, cured: Case, findings: list[Finding], trials: Trials
) -> tuple[list[Finding], Case]:
    """The fleet is left out here. Its cure comes afterwards, and so cannot make these needless."""
    kept = []
    for finding in findings:
        if finding.field[-1] in ("max_transshipments", "max_transit_days") and len(findings) > 1:
            row, key = int(finding.field[1]), str(finding.field[2])
            lane = original.lanes[row]
            stated = (
                lane.max_transit_days if key == "max_transit_days" else transshipment_limit(original, lane)
            )
            floor = math.floor(stated or 0)
            value = trials.least(without_fleet_limits(cured), "lanes", row, key, floor)
            cured = with_edits(cured, "lanes", {row: {key: getattr(lane, key) if value == floor else value}})
            kept += [replace(finding, cure=raise_limit(key, value))] * (value > floor)
        else:
            kept.append(finding)
    return kept, cured


def larger_ships(uncut: Case, needed_room: Mapping[int, int], trials: Trials) -> dict[int, str]:
    """By service, ships that together let all contract cargo sail in place of the cuts. Empty if none do."""
    case, names = uncut, {ship.ship_type for ship in uncut.ship_types}
    new = {
        number: ShipType(
            ship_type=f"{max(names)} {number}", capacity=teu, daily_cost=0, suez_fee=0, panama_fee=0
        )
        for number, teu in needed_room.items()
    }
    own = {number: [ship.ship_type for ship in allowed_ships(case, case.services[number])] for number in new}
    # The types that there are come first, smallest first, and then one that is yet to be found.
    by_size = [ship.ship_type for ship in sorted(case.ship_types, key=lambda ship: ship.capacity)]
    options = {n: [*(name for name in by_size if name not in own[n]), new[n].ship_type] for n in new}
    pinned = {n: {"ship_types": s.ship_types or tuple(by_size)} for n, s in enumerate(case.services)}
    case = replace(with_edits(case, "services", pinned), ship_types=(*case.ship_types, *new.values()))

    def allowing(more: Mapping[int, list[str]]) -> Case:
        return with_edits(case, "services", {n: {"ship_types": (*own[n], *more[n])} for n in more})

    if not trials.has_plan(allowing(options)):
        return {}
    for number in options:
        fewer = ([], *([name] for name in options[number]))
        found = next((one for one in fewer if trials.has_plan(allowing(options | {number: one}))), None)
        if found is None:
            return {}
        options[number] = found
    return {
        number: f"allow {name} on {case.services[number].service}"
        if name in names
        else f"give {case.services[number].service} a ship type of at least {needed_room[number]:,} TEU"
        for number, chosen in options.items()
        for name in chosen
    }
