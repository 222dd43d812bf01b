import json
from dataclasses import replace

import pytest

from jcap_model import InputError, NoPlanError, case_to_dict, load_case, solve
from jcap_model.solve import solve_on
from jcap_model.solver.run import Run
from tests.jcap_model.builders import (
    CARGO_OPTIMA,
    OPTIMA,
    PARTNERS_OPTIMA,
    VOYAGE_OPTIMA,
    each,
    one,
    stop_at_first_plan,
)

FLOW_OPTIMA = {
    "baltic-flow": 6_092_384,
    "west-africa-flow": 19_190_190,
    "mediterranean-flow": 9_282_060,
    "pacific-flow": 72_059_903,
    "europe-asia-flow": 178_196_553,
}


@pytest.mark.parametrize(("name", "profit"), OPTIMA.items())
def test_known_optima(cases, name, profit):
    plan = solve(load_case(cases / f"{name}.json"))
    assert plan.status == "optimal"
    assert (plan.profit, plan.bound) == (pytest.approx(profit, abs=0.005), pytest.approx(profit, abs=0.01))


@pytest.mark.parametrize(("name", "profit"), [("small-3", 816_033.50), ("small-14", 1_090_323.00)])
def test_known_optima_without_transit_limits(cases, name, profit):
    case = each(load_case(cases / f"{name}.json"), "lanes", max_transit_days=None)
    assert solve(case).profit == pytest.approx(profit, abs=0.005)


@pytest.mark.parametrize(("name", "profit"), (OPTIMA | FLOW_OPTIMA | {"baltic": 1_767_055.93}).items())
def test_plans_pass_the_independent_checker(shared, audit, name, profit):
    path = shared / "cases" / f"{name}.json"
    plan = solve(load_case(path))
    assert audit(json.loads(path.read_text(encoding="utf-8")), plan.to_dict()) == pytest.approx(
        profit, rel=1e-5
    )
    assert plan.status == "optimal"


def proven_and_audited(path, profit, audit):
    plan = solve(load_case(path))
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(profit, abs=0.005))
    saved = json.loads(json.dumps(plan.to_dict()))
    assert audit(json.loads(path.read_text(encoding="utf-8")), saved) == pytest.approx(profit)
    assert type(plan).from_dict(plan.case, saved) == plan
    return plan


@pytest.mark.parametrize(("number", "profit"), VOYAGE_OPTIMA.items())
def test_known_optima_with_voyages(cases, audit, number, profit):
    plan = proven_and_audited(cases / f"voyage-{number}.json", profit, audit)
    own = plan.service_accounts.drop(columns="service").sum().to_dict()
    penalties = plan.profit_lines["Shortfall penalties"]
    assert own | {"Shortfall penalties": penalties} == pytest.approx(
        plan.profit_lines | {"Profit": plan.profit - penalties}
    )


@pytest.mark.parametrize(("number", "profit"), PARTNERS_OPTIMA.items())
def test_known_optima_with_partners(cases, audit, number, profit):
    proven_and_audited(cases / f"partners-{number}.json", profit, audit)


@pytest.mark.parametrize("name", ["cargo-5", "cargo-9", "tenders-9"])
def test_known_optima_with_kinds_of_cargo_are_met_within_a_hundredth_of_a_percent(cases, audit, name):
    path, best = cases / f"{name}.json", CARGO_OPTIMA[name]
    plan = solve(load_case(path))
    assert plan.profit - 0.005 <= best <= plan.bound + 0.005
    assert plan.gap <= 1e-4
    assert (plan.status == "optimal") == (plan.gap == 0)
    saved = json.loads(json.dumps(plan.to_dict()))
    assert audit(json.loads(path.read_text(encoding="utf-8")), saved) == pytest.approx(plan.profit)
    assert type(plan).from_dict(plan.case, saved) == plan


@pytest.mark.parametrize(("name", "profit"), [("baltic", 244_769.04), ("west-africa", 5_588_568.48)])
def test_published_networks_earn_their_profit_from_raw_costs(shared, audit, name, profit):
    path = shared / "cases" / "voyage" / f"{name}-published.json"
    plan = solve(load_case(path)).to_dict()
    assert audit(json.loads(path.read_text(encoding="utf-8")), plan) == pytest.approx(profit, rel=1e-4)


def test_a_large_plan_with_transit_limits_passes_the_independent_checker(large, large_plan, audit):
    assert any(each.max_transit_days for each in large.lanes)
    assert audit(case_to_dict(large), large_plan.to_dict()) == pytest.approx(large_plan.profit)
    assert large_plan.status == "optimal"
    assert 0 < large_plan.gap <= 0.2


def test_the_large_method_proves_the_papers_optimum_too(paper):
    plan = solve_on(Run(120, 1e-7), paper, may_enumerate=False)
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(OPTIMA["paper"], abs=0.005))


def test_ctrl_c_keeps_the_best_plan(large):
    plan = solve(large, time_limit=600, progress=stop_at_first_plan)
    assert plan.status == "feasible"
    assert plan.flows


def test_no_time_is_no_plan_and_never_infeasible(large):
    with pytest.raises(NoPlanError, match="more time"):
        solve(large, time_limit=0)


def test_an_earlier_plan_is_never_lost(large, large_plan):
    plan = solve(large, time_limit=0, start=large_plan)
    assert (plan.profit, plan.status, plan.bound) == (pytest.approx(large_plan.profit), "feasible", None)


def test_a_start_from_an_edited_case_does_no_harm(paper, paper_plan):
    first, second = paper.services
    services = (
        replace(first, service="Renamed"),
        replace(second, calls=second.calls[:4], departure_days=("Mon",)),
    )
    edited = replace(paper, services=services[::-1], lanes=paper.lanes[2:], ship_types=paper.ship_types[3:])
    assert solve(edited, start=paper_plan).profit == pytest.approx(solve(edited).profit)


@pytest.mark.parametrize(
    ("arguments", "place"),
    [({"time_limit": -1}, "Time limit"), ({"gap": 5}, "Gap"), ({"solver": "abacus"}, "Solver abacus")],
)
def test_bad_arguments_are_named(paper, arguments, place):
    with pytest.raises(InputError, match=place):
        solve(paper, **arguments)


def test_a_faulty_case_is_refused(paper):
    with pytest.raises(InputError, match="XXX"):
        solve(one(paper, "lanes", 0, origin="XXX"))
