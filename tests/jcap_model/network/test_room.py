"""Slots and tonnes limit a leg together, and lanes on the same ports are kept apart by their keys."""

import math
import pickle
from dataclasses import replace

import pytest

from jcap_model import BoxType, InputError, Plan, SpotRate, price, simulate, solve
from jcap_model.network import room
from tests.jcap_model.builders import each, lane, loop, small_case
from tests.jcap_model.solver.checks import check_large_method, check_milp_alone


def shuttle(*lanes, **settings):
    service = loop("S", "AB", ship_types=("Small",), departure_days=("Tue",))
    case = small_case([service], lanes, ports="AB", **{"balance_empties": False} | settings)
    return replace(case, box_types=(BoxType(box_type="20"), BoxType(box_type="40", teu=2)))


def test_slots_and_tonnes_are_filled_together_and_each_has_its_price():
    """A TEU costs 120. 100 slots and 1,200 tonnes take 40 of 24 tonnes and 60 of 4."""
    heavy = lane("AB", spot=500, spot_rate=920, customer="Heavy", tonnes_per_teu=24)
    light = lane("AB", spot=500, spot_rate=520, customer="Light", tonnes_per_teu=4)
    plan = solve(each(shuttle(heavy, light), "ship_types", deadweight=1200))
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


def test_empties_balance_and_are_priced_by_box_type():
    out, back = lane("AB", spot=30, box_type="40"), lane("BA", spot=20, box_type="20")
    plan = solve(shuttle(out, back, balance_empties=True))
    empties = {(flow.origin, flow.box_type): flow.teu for flow in plan.flows if flow.kind == "empty"}
    assert empties == {("B", "40"): 30, ("A", "20"): 20}
    values = price(plan).ports.set_index(["box_type", "port"])["empty_value"].to_dict()
    assert values == {("40", "A"): 70, ("40", "B"): 0, ("20", "A"): 0, ("20", "B"): 70}


def test_each_customer_has_a_spot_rate_that_still_unpacks_as_released():
    lanes = [lane("AB", spot=20, spot_elasticity=e, customer=c) for c, e in (("X", 0.2), ("Y", 4))]
    plan = solve(shuttle(*lanes))
    first, second = pickle.loads(pickle.dumps(Plan.from_dict(plan.case, plan.to_dict()).spot_rates))
    assert (first, second) == plan.spot_rates
    assert (first.customer, second.customer, tuple(first)) == ("X", "Y", ("A", "B", 720))
    assert second.spot_rate < 600
    assert first == ("A", "B", 720)
    assert first != SpotRate("A", "B", 720, customer="Y") == second._replace(spot_rate=720)


def test_a_further_limit_needs_only_its_declaration(monkeypatch):
    """A ship has 30 stows for dangerous goods. A TEU costs 120, and the ship 700."""
    stows = room.Limit(
        room=lambda ship, call: 30,
        use=lambda case, box, lane: int(bool(lane) and lane.customer == "Chemicals"),
        in_slot=lambda deal: 0,
    )
    monkeypatch.setitem(room.LIMITS, "stow", stows)
    case = shuttle(
        lane("AB", spot=500, spot_rate=920, customer="Chemicals"), lane("AB", spot=500, spot_rate=520)
    )
    plan, best = solve(case), 30 * 800 + 70 * 400 - 700
    assert (plan.lanes["spot_carried"].tolist(), plan.profit) == ([30, 70], best)
    check_milp_alone(case, best)
    check_large_method(case, best)
