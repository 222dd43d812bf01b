from dataclasses import replace

import pytest

from jcap_model import Plan, case_to_dict, solve
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.solve import solve_on
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing import rounding
from jcap_model.solver.routing.flows import plan_from
from jcap_model.solver.routing.router import Router
from jcap_model.solver.run import Run
from jcap_model.solver.warm_start import nearest_setup
from tests.jcap_model.builders import each, full_out_and_empty_back, lane, monday, one

BOTH_METHODS = pytest.mark.parametrize("is_small", [True, False])


def rates(plan):
    return [rate.spot_rate for rate in plan.spot_rates]


@BOTH_METHODS
def test_a_full_headhaul_gets_dearer_and_an_empty_backhaul_cheaper(is_small):
    plan = solve_on(Run(30, 0.0), full_out_and_empty_back(), may_enumerate=is_small)
    assert (rates(plan), plan.teu) == ([720, 510], {"contract": 0, "spot": 151, "empty": 49})
    assert plan.profit == pytest.approx(100 * (720 - 140) + 51 * (510 - 170) - 49 * 70 - 700)


@BOTH_METHODS
@pytest.mark.parametrize(("elasticity", "other"), [(1, 750), (1.0001, 450)])
def test_the_typed_rate_stays_where_a_change_gains_nothing(is_small, elasticity, other):
    """Carrying is free, and 60 TEU at 600 earn as much as 80 at 450. At 1, so do 48 at 750."""
    case = full_out_and_empty_back(
        rate_step=0.25, max_rate_change=0.25, storage_cost=0, balance_empties=False
    )
    case = each(each(case, "ports", laden_handling=0), "ship_types", sailing_cost=0)
    case = replace(case, lanes=(lane("AB", spot=60, spot_elasticity=elasticity),))
    plan = solve_on(Run(30, 0.0), case, may_enumerate=is_small)
    assert rates(plan) == [600]
    data = plan.to_dict()
    data["spot_rates"][0]["spot_rate"], data["flows"][0]["teu"] = other, 36_000 // other
    start = Plan.from_dict(case, data)
    assert start.profit == plan.profit
    assert rates(solve(case, start=start)) == [600]


def test_a_lane_that_carries_no_spot_cargo_keeps_its_typed_rate():
    case = one(full_out_and_empty_back(), "lanes", 0, spot_rate=100, contract=monday(100))
    assert rates(solve(one(case, "lanes", 1, spot_mean=monday(0)))) == [100, 600]


def test_an_earlier_plan_is_kept_with_its_rates_and_dropped_once_they_are_not_on_offer():
    case = full_out_and_empty_back()
    first = solve(case)
    assert solve(case, start=first, time_limit=0).spot_rates == first.spot_rates
    assert rates(solve(one(case, "lanes", 0, spot_rate=610), start=first)) == [732, 510]


@pytest.mark.parametrize("has_time", [True, False])
def test_a_large_routing_is_rounded_to_one_rate_a_lane(large, audit, monkeypatch, has_time):
    case = each(large, "lanes", spot_elasticity=2, shortfall_penalty=500)
    cargo = Cargo(Network(case))
    routed = Router(cargo).route(nearest_setup(cargo.network), Clock(60))
    if not has_time:
        monkeypatch.setattr(rounding, "with_one_rate_each", lambda *_: None)
    routing, profit = rounding.in_whole_teu(routed, Clock(60), 1e-4)
    plan = plan_from(cargo, routing)
    assert routed.ceiling >= plan.profit / cargo.network.unit >= profit - 1e-3
    assert profit > (0.999 if has_time else 0.99) * routed.ceiling
    assert audit(case_to_dict(case), plan.to_dict()) == pytest.approx(plan.profit)
