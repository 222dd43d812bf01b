import math

import pytest

from jcap_model import (
    load_case,
    price,
    profit_of,
    solve,
)
from tests.jcap_model.builders import lane, loop, one, pinned, small_case


def test_a_slot_is_worth_what_a_larger_ship_would_earn():
    services = [loop("West", "AB", ship_types=("Small",)), loop("East", "BC", ship_types=("Large",))]
    case = small_case(services, [lane("AC", spot=150, spot_rate=900)], balance_empties=False)
    plan = solve(case)
    gain = solve(one(pinned(plan), "ship_types", 0, capacity=101)).profit - plan.profit
    assert gain > 0
    assert price(plan).legs["slot_value"].tolist() == [pytest.approx(gain), 0, 0, 0]


def test_a_slot_on_one_of_two_legs_filled_by_the_same_cargo_is_worth_nothing():
    case = small_case(
        [loop("S", "ABC", ship_types=("Small",))], [lane("AC", spot=150)], balance_empties=False
    )
    prices = price(solve(case))
    assert prices.legs["load"].tolist() == [100, 100, 0]
    assert prices.legs["slot_value"].tolist() == [0, 0, 0]


def test_a_box_is_worth_what_bringing_one_costs():
    plan = solve(small_case([loop("S", "AB")], [lane("AB", contract=10)]))
    assert price(plan).ports["empty_value"].tolist() == [30 + 2 * 5 + 30, 0, 0]


def test_the_lowest_rate_is_what_one_more_box_costs(paper_plan):
    prices, case = price(paper_plan), pinned(paper_plan)
    assert prices.exact
    for index, (own, rate) in enumerate(zip(case.lanes, prices.lanes["lowest_spot_rate"], strict=True)):
        more = [tuple(teu + (day == extra) for day, teu in enumerate(own.contract)) for extra in range(5)]
        best = max(profit_of(one(case, "lanes", index, contract=week), paper_plan.choices) for week in more)
        assert rate == pytest.approx(paper_plan.profit + own.contract_rate - best, abs=1e-3)


def test_each_reason_for_rejection():
    lanes = [
        lane("AD", spot=5),
        lane("BA", spot=5, max_transit_days=2),
        lane("CA", spot=5, spot_rate=60),
        lane("AB", spot=500),
        lane("BC", spot=5),
    ]
    prices = price(solve(small_case([loop("S", "ABC")], lanes, ports="ABCD", balance_empties=False)))
    assert prices.lanes["reason"].tolist() == ["no path", "too slow", "below cost", "ship full", ""]
    rates = prices.lanes["lowest_spot_rate"].tolist()
    assert math.isnan(rates[0])
    assert math.isnan(rates[1])
    assert rates[3] == pytest.approx(600)
    assert "ship full" in prices.summary()


def test_prices_without_time_are_marked_unconfirmed(paper_plan):
    prices = price(paper_plan, time_limit=0)
    assert not prices.exact
    assert "estimates" in prices.summary()
    assert prices.lanes["lowest_spot_rate"].notna().all()


def test_cargo_that_lacks_room_for_its_empties_is_not_below_cost():
    lanes = [lane("AB", spot=60, spot_rate=2000), lane("CB", spot=80, spot_rate=400)]
    services = [loop("S", "AB", ship_types=("Small",)), loop("T", "AC", ship_types=("Small",))]
    assert price(solve(small_case(services, lanes))).lanes["reason"].tolist() == ["", "ship full"]


def test_the_known_fault(shared):
    lanes = price(solve(load_case(shared / "cases/faults/reason.json"))).lanes
    assert lanes.query("origin == 'P3' and destination == 'P2'")["reason"].tolist() == ["ship full"]
