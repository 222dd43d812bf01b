from dataclasses import replace

import pytest

from jcap_model import InputError, baseline, gain_over_current, profit_of, solve
from jcap_model.analysis.baseline import bridge
from tests.jcap_model.builders import each, lane, loop, one, partners_loop, slot_deal, small_case
from tests.jcap_model.sailing import TODAY, as_sailed, hub_case, sailed


def bridged(case):
    found = baseline(case, plan=solve(case))
    *steps, end = found.bridge["amount"].fillna(0)
    assert sum(steps) == pytest.approx(end, abs=1e-6) and end == found.plan.profit
    return found, dict(zip(found.bridge["step"], found.bridge["amount"], strict=True))


def test_each_step_is_what_that_kind_of_decision_adds():
    case = hub_case(sailed("AC", "MG", "B", kind="spot", teu=30), lanes=[lane("AC", spot=150)])
    found, steps = bridged(case)
    today, planned = found.choices, found.plan.choices
    new_days = [
        replace(old, departure_day=new.departure_day) for old, new in zip(today, planned, strict=True)
    ]
    assert steps == pytest.approx(
        {
            "As sailed": found.profit,
            "Cargo rerouted and chosen": 30 * 10,
            "Other demand": profit_of(case, today) - found.profit - 300,
            "Weekdays": profit_of(case, new_days) - profit_of(case, today),
            "Ships and speeds": found.plan.profit - profit_of(case, new_days),
            "The plan": found.plan.profit,
        }
    )
    assert steps["Other demand"] > 0 < steps["Ships and speeds"]
    assert found.gain == pytest.approx(found.plan.profit - found.profit - steps["Other demand"])
    assert bridge.ORDER in found.summary() and "Other demand (no gain)" in found.summary()

    gain = gain_over_current(found.plan)
    assert (gain.current_profit, gain.total) == (found.profit, found.gain)
    assert gain.current_profit + gain.from_ships + gain.from_schedules + gain.other_demand == pytest.approx(
        found.plan.profit
    )


def test_caution_is_a_step_of_its_own_and_the_same_demand_is_none():
    case = small_case([loop("S", "AB", **TODAY)], [lane("AB", 20, 60, spot_sd=(10, 0, 0, 0, 0, 0, 0))])
    usual, steps = bridged(case)
    assert "Other demand" not in steps
    careful, steps = bridged(case.with_confidence(0.9))
    assert careful.profit == usual.profit and steps["Other demand"] < 0
    assert careful.gain == pytest.approx(gain_over_current(careful.plan).total)


def test_slots_and_spot_rates_have_their_steps():
    case = small_case([partners_loop("S", "AB")], [lane("AB", spot=40, spot_elasticity=0.5)], ports="AB")
    case = replace(
        case, slot_deals=(slot_deal("buy", 100, current_slots=70),), as_sailed=(sailed("AB", "S", teu=40),)
    )
    found, steps = bridged(case)
    assert steps["Spot rates"] > 0 and "Other demand" not in steps
    bought = found.plan.slot_deals[0].slots
    assert steps["Slot deals"] == pytest.approx((70 - bought) * 100 - (40 - bought) * (600 - 100 - 10 - 60))


def test_a_sailed_plan_has_nothing_to_gain_from_its_own_set_up(carrier):
    case = as_sailed(carrier)
    found = baseline(case, plan=replace(carrier, case=case))
    steps = found.bridge.set_index("step")["amount"]
    assert steps[["Slot deals", "Weekdays", "Ships and speeds"]].tolist() == [0, 0, 0]
    assert abs(found.gain) < 1e-3 * found.profit


def test_an_overloaded_week_and_cargo_with_no_route_still_lead_to_the_plan():
    case = hub_case(sailed("AB", "M", kind="contract", teu=130), sailed("AB", "X", kind="spot", teu=2))
    found, steps = bridged(case)
    assert steps["Cargo not routed"] == -1200
    assert steps["Cargo rerouted and chosen"] == pytest.approx(-30 * (500 - 100 - 10 - 10))
    assert "cannot carry 30 contract TEU" in found.summary() and bridge.BROKEN_RULES in found.bridge_remarks


def test_a_step_that_works_only_with_the_next_is_counted_there():
    case = small_case([loop("S", "AB", **TODAY)], [lane("AB", 20)], ports="AB")
    found, steps = bridged(replace(case, slot_deals=(slot_deal("sell", 150, price=500),)))
    assert steps["Slot deals"] != steps["Slot deals"] and steps["Ships and speeds"] > 0
    assert "works only with the next" in found.summary()


def test_with_no_time_there_is_a_week_but_no_gain():
    case = hub_case(sailed("AC", "MG", "B", teu=10))
    plan = solve(case)
    found = baseline(case, plan=plan, time_limit=0)
    assert (found.profit, found.gain, found.bridge_remarks) == (
        baseline(case).profit,
        None,
        (bridge.NO_TIME,),
    )
    with pytest.raises(InputError, match="another case"):
        baseline(each(case, "ship_types", daily_cost=1), plan=plan)


def test_the_gain_falls_back_on_the_plans_own_choice_where_todays_is_not_stated():
    plan = solve(one(hub_case(sailed("AB", "M", teu=10)), "services", 1, current_ship_type=None))
    assert not gain_over_current(plan).over_baseline
