"""Each table and analysis with box types, weights, plugs, leases and tenders, by an independent route."""

from dataclasses import replace

import numpy as np
import pytest

from jcap_model import (
    BoxType,
    FleetShip,
    InputError,
    Sweep,
    compare,
    gain_from_rates,
    gain_over_current,
    lane_paths,
    partner_values,
    pin,
    price,
    profit_of,
    search_setups,
    service_options,
    simulate,
    solve,
    suggest_correlation,
    sweep,
)
from jcap_model.analysis.sweep import solving
from jcap_model.case.random_demand import SpotSampler
from jcap_model.case.spot_rates import at_rates
from jcap_model.case.tenders import awarded
from tests.jcap_model.builders import each, lane, loop, monday, one, slot_deal, small_case

BOXES = (
    BoxType(box_type="20DC", lease_cost=40),
    BoxType(box_type="40HC", teu=2, handling_factor=0.75),
    BoxType(box_type="40RF", teu=2, reefer=True),
)
HEAVY, LIGHT, REEFER, SHOP, MILL = range(5)


def cargo_case():
    """100 slots, 800 tonnes and 5 plugs from A, which the heavy row and the reefers run short of."""
    tender = {"box_type": "40HC", "tender": True, "tonnes_per_teu": 10}
    lanes = [
        lane("AB", spot=60, box_type="20DC", tonnes_per_teu=20, spot_sd=monday(30)),
        lane("AC", spot=20, box_type="40HC", tonnes_per_teu=5, spot_sd=monday(8)),
        lane("AB", spot=30, box_type="40RF", tonnes_per_teu=10, spot_rate=2000),
        lane("AB", contract=20, contract_rate=900, customer="Shop", **tender),
        lane("AB", contract=30, contract_rate=200, customer="Mill", **tender),
    ]
    services = [
        loop("S", "AB", ship_types=("Small",), departure_days=("Tue",)),
        loop("T", "BC", departure_days=("Sat",)),
    ]
    case = replace(small_case(services, lanes, storage_cost=0), box_types=BOXES)
    return one(case, "ship_types", 0, deadweight=800, plugs=5)


@pytest.fixture(scope="module")
def plan():
    return solve(cargo_case(), gap=0)


def best(case):
    return solve(case, gap=0).profit


def as_decided(plan):
    return awarded(pin(plan.case, plan.choices), plan.tenders)


def test_a_leg_is_full_by_its_tightest_limit(plan):
    assert plan.lanes["spot_carried"].tolist() == [20, 20, 10, 0, 0]
    out, back = plan.legs[["load", "tonnes", "plugs", "tightest", "tightest_share", "full"]].to_numpy()[:2]
    assert out.tolist() == [70, 800, 5, "tonne", 1, True]
    assert back.tolist() == [50, 100, 0, "slot", 0.5, False]


def test_boxes_and_moves_are_counted_by_type(plan):
    at_a = plan.boxes[plan.boxes["port"] == "A"].set_index("box_type")
    assert at_a[["laden_out", "empties_in", "leased", "lease_cost"]].to_numpy().tolist() == [
        [20, 0, 20, 800],
        [40, 40, 0, 0],
        [10, 10, 0, 0],
    ]
    assert plan.boxes["returned"].sum() == 20
    assert plan.empties["boxes"].sum() == 25
    at_b = plan.ports.iloc[1, 6:].tolist()
    assert at_b == [0, 20 + 5 + 10, 10, 5 + 10, 0, 10, 35 + 15 + 2 * 20]


def test_the_services_and_the_leases_add_up_to_the_profit(plan):
    shared = plan.service_accounts.drop(columns=["service", "Profit"]).sum().to_dict()
    rest = {"Shortfall penalties": 0, "Box leases": -plan.boxes["lease_cost"].sum()}
    assert shared | rest == pytest.approx(plan.profit_lines)


def test_prices_are_what_solving_with_a_little_more_says(plan):
    found, case = price(plan), as_decided(plan)
    assert found.lanes["reason"].tolist() == ["too heavy for its rate", "", "no plugs", "", ""]
    leg = found.legs.iloc[0]
    # 20 tonnes make one TEU of the heavy row, and a plug displaces as much.
    more = [best(one(case, "ship_types", 0, **room)) for room in ({"deadweight": 820}, {"plugs": 6})]
    assert [20 * leg["tonne_value"], leg["plug_value"]] == pytest.approx(np.array(more) - plan.profit)
    leased = found.ports[found.ports["box_type"] == "20DC"]
    assert leased[["port", "empty_value"]].to_numpy().tolist() == [["A", 40], ["B", 0]]
    assert "One more plug" in found.summary()


@pytest.mark.parametrize(("row", "teu"), [(HEAVY, 1), (LIGHT, 4), (REEFER, 2), (MILL, 2)])
def test_a_floor_is_what_more_of_the_row_costs_if_it_pays_nothing(plan, row, teu):
    free = replace(plan.case.lanes[row], customer="Free", tender=False, contract_rate=0, contract=monday(teu))
    case = as_decided(plan)
    cost = plan.profit - best(replace(case, lanes=(*case.lanes, replace(free, spot_mean=monday(0)))))
    floor = price(plan).lanes.iloc[row]
    assert floor["lowest_spot_rate"] == pytest.approx(cost / teu)
    assert floor["lowest_rate_per_box"] == pytest.approx(cost / teu * (1 if row == HEAVY else 2))


def test_a_row_has_no_floor_if_contracts_leave_tonnes_for_only_part_of_a_teu():
    case = one(cargo_case(), "lanes", HEAVY, contract=monday(39), spot_mean=monday(0))
    case = one(replace(case, lanes=case.lanes[:2]), "ship_types", 0, deadweight=795)
    assert np.isnan(price(solve(case)).lanes["lowest_spot_rate"]).tolist() == [True, False]


def test_a_plan_within_the_usual_gap_is_never_called_optimal(plan, monkeypatch):
    near = plan._with_proof("feasible", plan.profit * 1.00005, 0)
    assert ": within 0.01% (" in near.summary()
    assert ": feasible (" in plan._with_proof("feasible", plan.profit * 1.0002, 0).summary()

    def solved(levels, pool):
        lower = near._moved_to(plan.case.with_confidence(0.49))._with_proof("feasible", near.bound, 0)
        levels.plans |= {0.49: lower, 0.5: near}

    monkeypatch.setattr(solving._Levels, "solve", solved)
    swept = sweep(plan.case, [0.49, 0.5])
    assert swept.table["status"].tolist() == ["within 0.01%"] * 2
    assert swept.changes()[-1].startswith("Each level is proven to within 0.01%")


def test_sweeps_and_comparisons_name_the_tenders_and_rows_that_change(plan):
    case = one(plan.case, "lanes", MILL, contract_rate=400)
    case = replace(one(case, "box_types", 1, tare=3), lanes=case.lanes[::-1])
    cautious = solve(case.with_confidence(0.95), gap=0)
    swept = Sweep(plans={0.5: plan, 0.95: cautious}, failures={})
    assert swept.changes() == ["Between ρ = 50% and 95%, the tender of Mill is taken."]
    assert swept.tenders["taken"].tolist() == [True, False, True, True]
    found = compare(plan, cautious)
    assert found.decisions.to_numpy().tolist() == [["Mill", "tender", "declined", "taken"]]
    assert found.inputs.to_numpy().tolist()[1:] == [
        ["Box types", "40HC", "tare", None, 3],
        ["Lanes", "A → B (40HC, Mill)", "contract rate", 200, 400],
    ]


def test_a_simulated_week_earns_what_solving_it_with_the_plans_tenders_does(plan):
    (risk,) = simulate([plan], weeks=4, seed=3)
    case, planned = each(as_decided(plan), "lanes", spot_sd=monday(0)), plan.lanes["spot_carried"]
    for week, profits in enumerate(zip(risk.hopeful_profits, risk.profits, strict=True)):
        drawn = SpotSampler(plan.priced_case, 3).week(week)[:, 0]
        for profit, spot in zip(profits, (drawn, np.minimum(drawn, planned)), strict=True):
            rows = zip(case.lanes, spot.tolist(), strict=True)
            whole = best(replace(case, lanes=tuple(replace(row, spot_mean=monday(teu)) for row, teu in rows)))
            # A part of one heavy TEU may be the difference.
            assert whole - 0.01 <= profit < whole + 400
    assert 0 < risk.chance_short < 1
    found = search_setups(plan, weeks=4, seed=3)
    assert found.planned.profits == pytest.approx(risk.hopeful_profits)
    assert "Tenders are decided before the week is known" in found.summary()


def test_rates_gain_with_the_tenders_as_decided():
    """At the typed rate the plan would be better off with Mill."""
    case = one(cargo_case(), "lanes", HEAVY, spot_elasticity=0.5)
    plan = solve(one(case, "lanes", MILL, contract_rate=370), gap=0)
    assert solve(at_rates(plan.case), gap=0).tenders != plan.tenders
    gain, found = plan.profit - best(at_rates(as_decided(plan))), gain_from_rates(plan)
    assert [found.total, *found.lanes["gain"]] == pytest.approx([gain] * 2)
    assert "A → B (20DC)" in found.summary()


def test_another_set_up_has_the_tenders_that_suit_it(plan):
    case = one(plan.case, "services", 0, current_ship_type="Large", current_departure_day="Tue")
    case = one(one(case, "ship_types", 1, daily_cost=9000), "lanes", MILL, contract_rate=300)
    large = [replace(plan.choices[0], ship_type="Large"), plan.choices[1]]
    today = solve(pin(case, large), gap=0)
    assert today.tenders != plan.tenders
    assert profit_of(case, large) == pytest.approx(today.profit)
    gain = gain_over_current(replace(plan, case=case))
    assert gain.total == pytest.approx(plan.profit - today.profit)
    assert "the tenders that suit it best" in gain.note


def test_dropping_a_service_is_what_solving_without_it_says(plan):
    without = one(as_decided(plan), "services", 1, optional=True, kept_out=True)
    assert service_options(plan)["dropped"][1] == pytest.approx(best(without) - plan.profit)


def test_a_slot_brings_its_tonnes_and_a_ships_worth_needs_a_whole_proof():
    fleet = (FleetShip(ship="Spare", ship_type="Large"),)
    deal = slot_deal("buy", 2, 2, tonnes_per_slot=20)
    plan = solve(replace(cargo_case(), slot_deals=(deal,), fleet=fleet), gap=0)
    more = best(one(as_decided(plan), "slot_deals", 0, min_slots=3, max_slots=3))
    found = partner_values(plan)
    assert found.deals["one_more"][0] == pytest.approx(more - plan.profit + deal.price)
    near = plan._with_proof("feasible", plan.profit * 1.00005, 0)
    assert partner_values(near).ships["estimated"].tolist() == [True]


def test_paths_are_those_of_the_row_that_is_meant(plan):
    for flow in plan.allocation.fillna("").itertuples():
        row = {"box_type": flow.box_type, "customer": flow.customer or None}
        paths = lane_paths(plan.case, flow.origin, flow.destination, plan.choices, **row)
        assert (paths["path"][0], paths["unit_cost"][0]) == (flow.path, pytest.approx(flow.unit_cost))
    assert lane_paths(plan.case, "A", "C")["unit_cost"][0] == pytest.approx(0.75 * 140 + 20)
    assert lane_paths(one(plan.case, "ship_types", 0, plugs=0), "A", "B", box_type="40RF").empty
    with pytest.raises(InputError, match=r"It could be A → B \(40HC, Shop\) or A → B \(40HC, Mill\)"):
        lane_paths(plan.case, "A", "B", box_type="40HC")
    with pytest.raises(InputError, match="There is none"):
        lane_paths(plan.case, "A", "B", box_type="45HC")


def test_rows_on_one_pair_of_ports_each_count_towards_the_correlation(plan):
    rising = (tuple(range(10)), *[()] * 6)
    case = each(replace(plan.case, lanes=plan.case.lanes[:3:2]), "lanes", spot_history=rising)
    assert suggest_correlation(case) == (1, 10)
    assert suggest_correlation(one(case, "lanes", 1, spot_history=(rising[0][::-1], *rising[1:]))) == (0, 10)
