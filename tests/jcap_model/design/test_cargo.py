"""Improve with box types, weights, plugs, leases and tenders."""

from dataclasses import replace

import pytest

from jcap_model import BoxType, Change, solve
from jcap_model.design import confirming
from jcap_model.design.candidates import NEW, Loop
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.loops import LoopFactory
from jcap_model.design.preconditions import caveats
from jcap_model.design.route_table import route_table
from tests.jcap_model.builders import each, lane, one, shuttle
from tests.jcap_model.design.networks import triangle
from tests.jcap_model.design.test_partners import checked, estimated

pytestmark = pytest.mark.usefixtures("in_process")


def limited(service, *limits):
    calls = (replace(call, max_tonnes=most) for call, most in zip(service.calls, limits, strict=True))
    return replace(service, calls=tuple(calls))


def boxed(case, **box):
    return replace(each(case, "lanes", box_type="Box"), box_types=(BoxType(box_type="Box", **box),))


def balanced(case):
    return replace(case, settings=replace(case.settings, balance_empties=True))


MAIN = shuttle("Main")
HEAVY = triangle(tonnes_per_teu=20)
SHALLOW = replace(HEAVY, services=(limited(MAIN, 600, None),))
TENDER = lane("AB", contract=150, customer="Acme", tender=True)


@pytest.mark.parametrize(
    ("case", "teu"),
    [
        (each(HEAVY, "ship_types", deadweight=1000), 50),
        (SHALLOW, 30),
        (each(SHALLOW, "services", interval_weeks=2), 15),
        (each(boxed(HEAVY, reefer=True), "ship_types", plugs=10), 10),
        (balanced(boxed(HEAVY, handling_factor=0.5)), 100),
        (balanced(boxed(HEAVY, lease_cost=61)), 100),
        (balanced(boxed(replace(HEAVY, services=(limited(MAIN, None, 20),)), lease_cost=200)), 100),
        (replace(HEAVY, lanes=(*HEAVY.lanes, TENDER)), 200),
        (replace(HEAVY, lanes=(*HEAVY.lanes, replace(TENDER, contract_rate=1))), 100),
    ],
)
def test_the_estimate_agrees_with_the_full_model_on_one_kind_of_box(case, teu):
    plan, estimator, candidate = estimated(case)
    assert plan.teu["spot"] + plan.teu["contract"] == teu
    assert candidate.profit == pytest.approx(plan.profit, abs=20)
    changed = estimator.changed(candidate, [0], [candidate.loops[0]._replace(as_given=False)])
    assert estimator.settled(changed, 20).profit == pytest.approx(plan.profit, abs=20)


def test_with_no_plan_a_tender_is_not_compulsory():
    assert not len(CargoModel(replace(HEAVY, lanes=(TENDER,))).compulsory)


@pytest.mark.parametrize(
    ("source", "ports", "limits"),
    [
        (0, "ACB", [600, 700, None]),
        (0, "BC", [None, 700]),
        (NEW, "AB", [500, 900]),
        (1, "ACAB", [500, 700, None, 900]),
        (1, "AB", [None, 900]),
        (0, "ABAC", [600, None, 500, 700]),
    ],
)
def test_a_call_keeps_its_weight_limit_and_a_new_one_takes_its_ports_tightest(source, ports, limits):
    services = limited(MAIN, 600, None), limited(shuttle("Twice", "ACAB"), 500, 700, None, 900)
    case = replace(HEAVY, services=services)
    factory = LoopFactory(case, route_table(case))
    loop = factory.calling(Loop((), (), 0, source), [*map("ABC".index, ports)])
    assert [call.max_tonnes for call in factory.calls(loop)] == limits


def test_a_weight_limit_outlasts_the_call_that_stated_it():
    factory = LoopFactory(HEAVY, route_table(HEAVY), given=SHALLOW)
    assert [call.max_tonnes for call in factory.calls(factory.calling(Loop((), (), 0), [0, 1]))] == [
        600,
        None,
    ]


@pytest.mark.parametrize("changes", [2, "all"])
def test_no_proposal_sheds_a_weight_limit(changes, audit):
    case = boxed(replace(SHALLOW, lanes=(*HEAVY.lanes, replace(TENDER, contract_rate=1))), lease_cost=200)
    found = checked(balanced(one(case, "ship_types", 0, deadweight=3000)), changes, audit)
    calls = [call for service in found.case.services for call in service.calls]
    assert found.gain > 0 and {call.max_tonnes for call in calls if call.port == "A"} == {600}
    assert "declined tender of Acme" in " ".join(found.notes)


def test_what_a_solve_left_unproven_is_no_gain():
    plan = solve(SHALLOW)
    near = plan._with_proof("feasible", plan.profit + 5e-5 * abs(plan.profit), 0)
    assert confirming.profit_to_beat(near) > near.bound and not confirming.may_be_bettered(near)
    (note,) = caveats(SHALLOW, [Change(description="Drop", before=MAIN, after=None)], near, plan)
    assert "within 0.01%" in note and "proven" not in note


@pytest.mark.parametrize(("case", "stops"), [(HEAVY, True), (triangle(), False)])
def test_a_confirming_solve_leaves_the_last_of_a_slow_proof(case, stops, monkeypatch):
    monkeypatch.setattr(confirming, "SHARE_FOR_THE_REST", -1)
    run = confirming.confirming_run(case, 600)
    run.offer(object(), 10_000)
    run.tighten(10_100)
    assert not run.over
    run.tighten(10_005)
    assert run.over == stops
