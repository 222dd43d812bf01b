"""A further limit needs only its declaration, and lanes on the same ports are kept apart by their keys."""

import math
import pickle
import random
from dataclasses import dataclass, replace

import pytest

from jcap_model import InfeasibleError, InputError, Lane, Plan, SpotRate, price, simulate, solve
from jcap_model.network import room
from tests.jcap_model.builders import lane, loop, small_case
from tests.jcap_model.random_cases import tiny_case
from tests.jcap_model.solver.checks import (
    check_bound_at_any_multipliers,
    check_large_method,
    check_milp_alone,
)


@dataclass(frozen=True, kw_only=True)
class WeighedLane(Lane):
    box_type: str | None = None
    customer: str | None = None
    tonnes: float = 10


def weighed(plain, **fields):
    return WeighedLane(**vars(plain) | fields)


@pytest.fixture(autouse=True)
def tonnes(monkeypatch):
    """A ship takes 12 tonnes for each slot, but only half of that out of C."""
    limit = room.Limit(
        room=lambda ship, call: ship.capacity * (6 if call.port == "C" else 12),
        use=lambda case, box_type, lane: lane.tonnes if lane else 2,
        in_slot=lambda deal: 14,
    )
    monkeypatch.setitem(room.LIMITS, "tonne", limit)


def shuttle(*lanes, **settings):
    service = loop("S", "AB", ship_types=("Small",), departure_days=("Tue",))
    return small_case([service], lanes, ports="AB", **{"balance_empties": False} | settings)


def test_slots_and_tonnes_are_filled_together_and_each_has_its_price():
    """A TEU costs 120. 100 slots and 1,200 tonnes take 40 of 24 tonnes and 60 of 4."""
    heavy = weighed(lane("AB", spot=500, spot_rate=920), customer="Heavy", tonnes=24)
    light = weighed(lane("AB", spot=500, spot_rate=520), customer="Light", tonnes=4)
    plan = solve(shuttle(heavy, light))
    assert plan.lanes["spot_carried"].tolist() == [40, 60]
    assert (plan.status, plan.profit) == ("optimal", 40 * 800 + 60 * 400 - 700)
    assert plan.legs[["load", "tonnes", "tonne_limit"]].iloc[0].tolist() == [100, 1200, 1200]
    assert Plan.from_dict(plan.case, plan.to_dict()).flows == plan.flows
    prices = price(plan)
    assert prices.legs[["slot_value", "tonne_value"]].iloc[0].tolist() == pytest.approx([320, 20])
    assert prices.lanes["lowest_spot_rate"].tolist() == pytest.approx([920, 520])
    assert simulate([plan], weeks=2, time_limit=math.inf)[0].mean == pytest.approx(plan.profit)

    overweight = tuple(replace(flow, teu=50) for flow in plan.flows)
    with pytest.raises(InputError, match="overloaded after call 1, by 200 tonnes"):
        replace(plan, flows=overweight)


def test_contract_cargo_that_is_too_heavy_is_explained_in_tonnes():
    with pytest.raises(InfeasibleError, match="needs 1,500 tonnes, 300 more than") as failure:
        solve(shuttle(weighed(lane("AB", contract=75), tonnes=20)))
    assert sum(failure.value.cured.lanes[0].contract) == 60


def test_empties_balance_and_are_priced_by_box_type():
    out, back = weighed(lane("AB", spot=30), box_type="40"), weighed(lane("BA", spot=20), box_type="20")
    plan = solve(shuttle(out, back, balance_empties=True))
    empties = {(flow.origin, flow.box_type): flow.teu for flow in plan.flows if flow.kind == "empty"}
    assert empties == {("B", "40"): 30, ("A", "20"): 20}
    values = price(plan).ports.set_index(["box_type", "port"])["empty_value"].to_dict()
    assert values == {("40", "A"): 70, ("40", "B"): 0, ("20", "A"): 0, ("20", "B"): 70}


def test_each_customer_has_a_spot_rate_that_still_unpacks_as_released():
    lanes = [weighed(lane("AB", spot=20, spot_elasticity=e), customer=c) for c, e in (("X", 0.2), ("Y", 4))]
    plan = solve(shuttle(*lanes))
    first, second = pickle.loads(pickle.dumps(Plan.from_dict(plan.case, plan.to_dict()).spot_rates))
    assert (first, second) == plan.spot_rates
    assert (first.customer, second.customer, tuple(first)) == ("X", "Y", ("A", "B", 720))
    assert second.spot_rate < 600
    assert first == ("A", "B", 720)
    assert first != SpotRate("A", "B", 720, customer="Y") == second._replace(spot_rate=720)


@pytest.mark.parametrize("seed", [0, 1, 2, 5])
def test_the_methods_agree_on_weights_and_box_types(seed):
    """The MILP lists its paths and rows apart from the large-network method."""
    draw, case = random.Random(seed), tiny_case(seed)
    lanes = [
        weighed(each, shortfall_penalty=50, tonnes=draw.choice([5, 14, 16, 27]), box_type=draw.choice("XY"))
        for each in case.lanes
    ]
    plan = solve(replace(case, lanes=tuple(lanes), services=case.services[:2]))
    assert plan.status == "optimal"
    check_milp_alone(plan.case, plan.profit)
    check_large_method(plan.case, plan.profit, loss=0.01 * plan.revenue)
    check_bound_at_any_multipliers(plan.case, plan.profit, seed)
