"""What makes a proposal one that a planner would sign."""

import math
from dataclasses import replace
from itertools import product
from random import Random

import pytest

from jcap_model import Call, Distance, InputError, case_to_dict, improve, solve
from jcap_model.design import improving
from jcap_model.design.candidates import NEW, Loop
from jcap_model.design.combining import _calls_between
from jcap_model.design.effects import effects_of
from jcap_model.design.improvement import UNSOLVED
from jcap_model.design.limits import LoopLimits
from jcap_model.design.loops import LoopFactory
from jcap_model.design.route_table import route_table
from jcap_model.design.run_context import PausingClock
from tests.jcap_model.builders import each, lane, one, shuttle
from tests.jcap_model.design.networks import triangle

pytestmark = pytest.mark.usefixtures("in_process")


def timed_exactly(case):
    return replace(case, settings=replace(case.settings, transit_basis="departure", flat_connection_days=2))


def detour():
    """A call at C pays and makes A to B much slower. The fleet allows no service of its own."""
    case = one(timed_exactly(triangle(shuttle("Main", ships=(2,)))), "ports", 2, dwell_days=4)
    lanes = lane("AB", contract=100), lane("CB", spot=60)
    return each(replace(case, lanes=lanes), "ship_types", available=3, max_speed=11)


def days(plan):
    return plan.allocation.query("origin == 'A'")["transit_days"].max()


def test_the_parts_of_a_gain_add_up_and_a_slower_lane_is_named():
    found = improve(detour(), changes=1, most_days_slower=99)
    (change,) = found.changes
    effects, lines = change.effects, [plan.profit_lines for plan in (found.before, found.plan)]
    assert sum(effects.money.values()) == pytest.approx(change.gain)
    assert effects.money["fuel"] == pytest.approx(lines[1]["Fuel"] - lines[0]["Fuel"])
    assert (effects.money["hire"], effects.ships) == (-700, {"Ship": 1})
    assert effects.slower == (("A", "B", 100, days(found.before), days(found.plan), True),)
    assert days(found.plan) > days(found.before) + 2
    assert "Slows 100 TEU: A → B 100 (from 6 to " in found.summary() and "Needs 1 ship" in found.summary()
    assert found.table.loc[0, ["hire", "ships"]].tolist() == [-700, 1]


def test_a_further_transshipment_is_named():
    case = replace(triangle(), lanes=(lane("CB", contract=50),))
    direct = solve(replace(case, services=(shuttle("Direct", "CB", miles=800),)))
    linked = solve(replace(case, services=(shuttle("Main"), shuttle("Link", "AC", miles=700))))
    assert "Adds a transshipment for 50 TEU: C → B 50" in effects_of(direct, linked).in_words()
    back = effects_of(linked, direct)
    assert (back.transshipped, back.slower) == ((), ()) and "Frees" in next(back.in_words())


@pytest.mark.parametrize("changes", [2, "all"])
def test_todays_lanes_are_protected_by_default_and_the_case_keeps_its_own_limits(changes, audit):
    found = improve(case := detour(), changes=changes)
    assert found.gain > 0 and days(found.plan) <= days(found.before) + 2
    assert found.case.lanes == found.before.case.lanes == case.lanes
    assert audit(case_to_dict(found.case), found.plan.to_dict()) == pytest.approx(found.plan.profit)
    assert (found.before.status, found.plan.bound) == ("optimal", None)
    assert "more than 2 days slower" in " ".join(found.notes)


def test_it_says_if_only_the_protection_is_in_the_way():
    case = detour()
    miles = {"AB": 1440, "AC": 1000, "BC": 1000}
    rows = tuple(Distance(origin=a, destination=b, miles=n) for (a, b), n in miles.items())
    case = replace(case, lanes=(*case.lanes, lane("BA", contract=10)), distances=rows)
    found = improve(case, changes=1, most_days_slower=0)
    assert not found.changes
    assert "It would gain" in found.notes[1] and "Raise Most days slower" in found.notes[1]


@pytest.mark.parametrize(
    ("limits", "source", "ports", "allowed"),
    [
        (LoopLimits(calls=3), NEW, "ABAC", False),
        (LoopLimits(calls=4, calls_at_a_port=2), NEW, "ABAC", True),
        (LoopLimits(calls_at_a_port=1), NEW, "ABAC", False),
        (LoopLimits(calls=2, calls_at_a_port=1), 0, "ACAB", True),
        (LoopLimits(calls_at_a_port=1), 0, "ABCB", False),
    ],
)
def test_a_loop_keeps_to_the_limits_or_to_what_it_has_today(limits, source, ports, allowed):
    case = triangle(shuttle("Twice", "ABAC"))
    factory = LoopFactory(case, route_table(case), limits=limits)
    assert bool(factory.calling(Loop((), (), 0, source), [*map("ABC".index, ports)])) == allowed


def test_a_design_keeps_to_the_limits_on_weeks_and_calls():
    found = improve(replace(triangle(), services=()), changes="all", most_weeks=2, most_calls=2)
    assert found.plan.teu["spot"] == 160 and found.plan.services["round_trip_days"].max() <= 14
    assert {len(service.calls) for service in found.case.services} == {2}
    with pytest.raises(InputError, match="Most calls of a loop"):
        improve(triangle(), most_calls=1)


@pytest.mark.parametrize(("ports", "stays"), [("ABC", [2, 1, 1]), ("ACAB", [0.5, 1, 1.5, 1]), ("BC", [1, 1])])
def test_a_call_takes_over_the_stay_of_one_dropped_at_its_port(ports, stays):
    calls = (Call(port=port, dwell_days=stay) for port, stay in zip("ABAC", (1.5, 1, 0.5, 1), strict=True))
    case = triangle(replace(shuttle("Twice"), calls=tuple(calls)))
    factory = LoopFactory(case, route_table(case))
    loop = factory.calling(Loop((), (), 0, 0), [*map("ABC".index, ports)])
    assert [call.dwell_days for call in factory.calls(loop)] == factory.stays(loop) == stays


@pytest.mark.parametrize("changes", [1, "all"])
def test_no_gain_is_shown_over_a_solve_that_ran_out_of_time(changes, monkeypatch):
    def cut_short(context, run, case, *_, **__):
        run.wait(run.seconds)
        return solve(case)._with_proof("feasible", None, run.seconds)

    monkeypatch.setattr(improving.RunContext, "solve", cut_short)
    monkeypatch.setattr(improving, "compile_routing", float)
    found = improve(triangle(), changes=changes, time_limit=0.2)
    assert (found.changes, found.notes) == ((), (UNSOLVED,)) and "Gain" not in found.summary()


def test_the_clock_leaves_out_compiling_but_not_other_waiting(monkeypatch):
    now = [0]
    monkeypatch.setattr("jcap_model.solver.progress.time.monotonic", lambda: now[0])
    clock = PausingClock(60)
    clock.pause()
    now[0] = 100
    assert clock.remaining == 60
    clock.resume(not_counted=95)
    assert clock.remaining == 55


def test_two_changes_that_pay_only_together_are_found():
    """C's contract cargo needs the feeder until Main calls there, and that call alone only costs."""
    main, feeder = shuttle("Main", ships=(2,)), shuttle("Feeder", "CB", miles=800, ships=(2,))
    case = replace(triangle(main, feeder), lanes=(lane("AB", contract=100), lane("CB", contract=20)))
    assert not improve(case, changes=1, most_days_slower=99).changes
    found = improve(case, changes=2, most_days_slower=99)
    first, second = (change.gain for change in found.changes)
    assert first < 0 < first + second == pytest.approx(found.gain)
    assert len(found.case.services) == 1 and found.plan.profit == pytest.approx(solve(found.case).profit)


def test_the_count_of_changes_between_two_rotations_is_the_fewest():
    def turned(ports):
        return min(ports[at:] + ports[:at] for at in range(len(ports)))

    def neighbours(ports):
        rests = [(ports[:at] + ports[at + 1 :], [ports[at]]) for at in range(len(ports))]
        yield from (rest for rest, _ in rests if rest)
        for rest, added in [*rests, (ports, range(4))]:
            yield from ((*rest[:at], port, *rest[at:]) for at, port in product(range(len(rest)), added))

    start = (0, 1, 0, 2, 3)
    away = {turned(start): 0}
    for count in range(1, 4):
        away = {turned(near): count for ports in away for near in neighbours(ports)} | away
    for ports in Random(0).sample(sorted(away), 300):
        assert _calls_between(start, ports) == away.get(ports, math.inf)
