from dataclasses import replace

import pytest

from jcap_model import InputError, Plan, SpotRate, check_case, load_case, solve
from jcap_model.case.demand import spot_limits
from jcap_model.case.spot_rates import at_rates, price_levels_of
from tests.jcap_model.builders import each, full_out_and_empty_back, in_other_money, monday, one

CASE = full_out_and_empty_back()


def test_the_price_levels_keep_within_the_largest_change():
    settings = replace(CASE.settings, rate_step=0.1, max_rate_change=0.3)
    price_levels = price_levels_of(settings, CASE.lanes[0])
    assert [level.rate for level in price_levels] == [420, 480, 540, 600, 660, 720, 780]
    assert price_levels[1].factor == pytest.approx(1 / 0.8**2)
    assert len(price_levels_of(replace(settings, max_rate_change=0.29), CASE.lanes[0])) == 5


def test_a_lanes_own_elasticity_beats_the_default_even_at_zero():
    settings = replace(CASE.settings, default_elasticity=1)
    factors = [
        price_levels_of(settings, replace(CASE.lanes[0], spot_elasticity=e))[0].factor for e in (None, 2, 0)
    ]
    assert factors == pytest.approx([1.25, 1.5625, 1])


def test_a_rate_scales_the_mean_the_deviation_and_the_history():
    history = ((), (10, 20, 30), *[()] * 5)
    case = one(CASE, "lanes", 0, spot_sd=monday(40), spot_history=history).with_confidence(0.9)
    priced = at_rates(case, [SpotRate("A", "B", 480)])
    assert spot_limits(priced)[:, :2].tolist() == [[int(1.5625 * (150 - 1.28155 * 40)), 15], [40, 0]]
    assert at_rates(priced) is priced


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"rate_step": 0.001}, "rate_step"),
        ({"rate_step": 0}, "rate_step"),
        ({"max_rate_change": 1}, "max_rate_change"),
        ({"max_rate_change": 0.9, "default_elasticity": 5}, "max_rate_change"),
        ({"default_elasticity": -1.5}, "default_elasticity"),
    ],
)
def test_price_levels_that_make_no_sense_are_refused(settings, field):
    case = one(full_out_and_empty_back(**settings), "lanes", 0, spot_elasticity=None)
    assert [(f.field, f.is_warning) for f in check_case(case)] == [(("settings", field), False)]


def test_a_single_price_level_gets_a_warning():
    findings = check_case(full_out_and_empty_back(rate_step=0.25))
    assert [f.is_warning for f in findings if f.field == ("settings", "rate_step")] == [True]


@pytest.mark.parametrize(("number", "optimum"), [(1, 1_154_397.0), (4, 1_029_686.5), (7, 141_917.5)])
def test_the_known_optima_are_proven_and_survive_json(cases, number, optimum):
    case = load_case(cases / f"rates-{number}.json")
    plan = solve(case)
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(optimum, abs=0.005))
    assert Plan.from_dict(case, plan.to_dict()) == plan


@pytest.mark.parametrize("factor", [1, 1e-6])
@pytest.mark.parametrize(
    ("rates", "cause"),
    [
        ([("A", "B", 700)], "may not ask"),
        ([("A", "B", 750)], "may not ask"),
        ([("A", "B", float("nan"))], "may not ask"),
        ([("A", "C", 600)], "no such lane"),
        ([("A", "B", 720), ("A", "B", 600)], "two spot rates"),
        ([("A", "B", 720)], "exceeds the spot limit of B to A"),
    ],
)
def test_a_plan_is_checked_against_its_rates(rates, cause, factor):
    plan = solve(in_other_money(CASE, factor))
    with pytest.raises(InputError, match=cause):
        replace(plan, spot_rates=tuple(SpotRate(a, b, rate * factor) for a, b, rate in rates))


def test_a_plan_for_a_case_without_elasticity_names_no_rates():
    assert "spot_rates" not in solve(each(CASE, "lanes", spot_elasticity=None)).to_dict()
