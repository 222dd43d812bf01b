from dataclasses import replace
from itertools import product
from random import Random

import pytest

from benchmarks.generate import generate
from jcap_model import gain_over_current, load_case, profit_of, solve, sweep
from jcap_model.case import WEEKDAYS
from tests.jcap_model.builders import each, lane, loop, one, small_case
from tests.jcap_model.random_cases import tiny_case


def days(plan):
    return [choice.departure_day for choice in plan.choices]


@pytest.fixture
def any_day():
    """Cargo comes every day alike, so only the wait between the two services matters."""
    daily = replace(lane("AC"), contract=(5,) * 7)
    return small_case([loop("West", "AB"), loop("East", "BC")], [daily])


def test_today_outweighs_the_last_plan_and_connected_services_move_together(any_day):
    last = solve(one(any_day, "services", 0, departure_days=("Fri",)))
    assert days(solve(any_day, start=last)) == days(last) == ["Fri", "Mon"]
    plan = solve(one(any_day, "services", 1, current_departure_day="Sun"), start=last)
    assert (days(plan), plan.profit, plan.status) == (["Thu", "Sun"], last.profit, "optimal")


def test_of_two_ships_that_cost_the_same_todays_stays(any_day):
    twins = each(any_day, "ship_types", sailing_cost=4, daily_cost=100)
    plan = solve(one(twins, "services", 1, current_ship_type="Large"))
    assert plan.choices[1].ship_type == "Large"
    assert gain_over_current(plan).total == 0


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_of_equal_profit_is_more_like_today(seed):
    draw, case = Random(seed), tiny_case(seed)
    case = each(each(case, "ports", free_days_export=draw.choice([3, 5, 7])), "lanes", contract=(0,) * 7)
    today = [draw.choice(service.departure_days) for service in case.services]
    for index, day in enumerate(today):
        case = one(case, "services", index, current_departure_day=day)
    plan = solve(case)
    kept = sum(map(str.__eq__, days(plan), today))
    for others in product(*(service.departure_days for service in case.services)):
        if sum(map(str.__eq__, others, today)) > kept:
            choices = [replace(c, departure_day=day) for c, day in zip(plan.choices, others, strict=True)]
            assert profit_of(case, choices) < plan.profit - 0.001


def test_a_large_network_keeps_the_weekdays_that_do_not_matter():
    case = each(
        generate(ports=30, lanes=450, seed=1, limited_share=0),
        "ports",
        free_days_export=7,
        free_days_transship=7,
    )
    last = solve(case, gap=0.2)
    today = [WEEKDAYS[(3 * number + 1) % 7] for number in range(len(case.services))]
    for index, day in enumerate(today):
        case = one(case, "services", index, current_departure_day=day)
    plan = solve(case, gap=0.2, start=last)
    assert days(plan) == today != days(last)
    assert plan.profit >= last.profit - 0.01


def test_the_levels_of_a_sweep_do_not_differ_for_nothing(any_day):
    case = each(any_day, "lanes", spot_mean=(4,) * 7, spot_sd=(1,) * 7)
    assert sweep(case, [0.5, 0.7, 0.9]).changes() == ["Weekdays and ship types are the same at every level."]


def test_the_known_fault(shared):
    plan = solve(load_case(shared / "cases" / "faults" / "needless-move.json"))
    assert (plan.profit, days(plan)[1:]) == (pytest.approx(440_179), ["Fri", "Sun"])
