"""Why a case has no plan, in the planner's words, and the smallest cure found.

Each step looks at one kind of obstacle, in the case as cured by the steps before it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from jcap_model.case import Case
from jcap_model.diagnosis.capacity import CUT_CARGO, lack_of_room
from jcap_model.diagnosis.cures import Trials, least_routing_cures
from jcap_model.diagnosis.fleet import lack_of_ships
from jcap_model.diagnosis.more_room import boxes_to_lease, more_room
from jcap_model.diagnosis.obstacle import Obstacle, with_edits
from jcap_model.diagnosis.routes import missing_paths
from jcap_model.diagnosis.transit import unmet_transit_limits
from jcap_model.errors import Finding
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock
from jcap_model.words import listed

_STEPS = missing_paths, unmet_transit_limits, lack_of_room, lack_of_ships


def first_obstacle(case: Case, clock: Clock) -> Obstacle:
    workable: Sequence[Choice] = ()
    for step in _STEPS:
        obstacle = step(case, clock, workable)
        if obstacle.findings:
            return obstacle
        workable = obstacle.workable or workable
    return Obstacle(workable=workable)


def explain(case: Case, clock: Clock) -> tuple[list[Finding], Case | None]:
    """For a case that is proven infeasible: the causes, and the case with their cures applied."""
    cured, findings, obstacle = case, list[Finding](), Obstacle()
    for step in _STEPS[:-1]:
        uncut, workable = cured, obstacle.workable
        obstacle = step(cured, clock.share(0.7), workable)
        findings += obstacle.findings
        cured, obstacle = (
            obstacle.cured or cured,
            replace(obstacle, workable=obstacle.workable or workable),
        )
    trials = Trials(clock.share(0.4), obstacle.workable)
    findings, cured = least_routing_cures(case, cured, findings, trials)
    fleet = lack_of_ships(cured, clock.share(0.8), trials.choices)
    findings, cured = [*findings, *fleet.findings], fleet.cured or cured
    if not findings:
        cause = "No plan carries all contract cargo, and the time ran out before the cause was found."
        cure = "Solve again with more time, or give the lanes a shortfall penalty to see what is left behind."
        return [Finding(place="Contract demand", cause=cause, cure=cure)], None
    is_least, trials = trials.all_settled, Trials(clock, fleet.workable or trials.choices)
    if not (trials.has_plan(cured) and is_least):
        cause = "The time ran out before it was confirmed that these cures are enough, and all needed."
        findings.append(Finding(place="Time limit", cause=cause, cure="Solve again with more time."))
    elif obstacle.overloads:
        volumes = {row: {"contract": lane.contract} for row, lane in enumerate(uncut.lanes)}
        whole = with_edits(cured, "lanes", volumes)
        ways = [listed(more_room(whole, obstacle.overloads, trials), at_most=40)]
        if leased := boxes_to_lease(whole, trials):
            ways.append(f"give {listed(leased)} a lease cost")
        if words := ", or ".join(filter(None, ways)):
            cure = f"{words[0].upper()}{words[1:]}, or cut the cargo as below."
            findings = [replace(each, cure=cure) if each.cure == CUT_CARGO else each for each in findings]
    return findings, cured
