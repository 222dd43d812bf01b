from dataclasses import replace

import highspy
import pytest

import jcap_model as jcap
from jcap_model.analysis.prices import repricing
from jcap_model.errors import NoPlanError
from tests.jcap_model.builders import each, full_out_and_empty_back, monday, one, pinned

CASE = each(full_out_and_empty_back(), "services", current_ship_type="Large", current_departure_day="Thu")
# 120 more on each of 100 TEU. Coming back, 51 TEU at 510 in place of 40 at 600, each at a net cost of 100.
OUT, BACK = 12_000, 51 * 410 - 40 * 500


@pytest.fixture(scope="module")
def plan():
    return jcap.solve(CASE)


def test_the_gains_by_hand(plan):
    found = jcap.gain_from_rates(plan)
    assert found.total == pytest.approx(OUT + BACK)
    assert found.lanes.loc[:, :"estimated"].to_numpy().tolist() == [
        ["A", "B", 600, 720, 0.2, 150, 104, 100, OUT, False],
        ["B", "A", 600, 510, -0.15, 40, 51, 51, BACK, False],
    ]
    assert "rise on 1 lane and fall on 1, which gains 12,910.00" in found.summary()


def test_a_lanes_gain_is_what_a_solve_with_its_typed_rate_loses(cases):
    plan = jcap.solve(jcap.load_case(cases / "rates-1.json"))
    fixed = pinned(plan._on_its_terms())
    gains = jcap.gain_from_rates(plan).lanes.set_index(["origin", "destination"])["gain"]
    assert gains.min() >= 0 < gains.max()
    for number, typed in enumerate(plan.case.lanes):
        if typed.spot_elasticity:
            case = one(fixed, "lanes", number, **vars(replace(typed, spot_elasticity=None)))
            loss = plan.profit - jcap.solve(case).profit
            assert gains[typed.origin, typed.destination] == pytest.approx(loss, abs=0.01)


def test_gains_that_are_not_confirmed_are_marked_or_missing(plan, monkeypatch):
    unknown = jcap.gain_from_rates(plan, time_limit=0)
    assert (unknown.total, unknown.lanes["gain"].isna().all()) == (None, True)
    assert "unknown" in unknown.summary()
    route, allowed = repricing.routed_profit, iter(range(3))

    def for_three_routings(*arguments):
        if next(allowed, None) is None:
            raise NoPlanError([])
        return route(*arguments)

    monkeypatch.setattr(repricing, "routed_profit", for_three_routings)
    found = jcap.gain_from_rates(plan)
    assert found.lanes[["gain", "estimated"]].to_numpy().tolist() == [[OUT, False], [BACK, True]]
    assert "about 910.0" in found.summary()


def test_there_is_nothing_to_say_without_an_elasticity():
    assert jcap.gain_from_rates(jcap.solve(each(CASE, "lanes", spot_elasticity=0))) is None


def test_today_asks_the_typed_rates(plan):
    gain, typed = jcap.gain_over_current(plan), each(CASE, "lanes", spot_elasticity=None)
    assert gain.current_profit == pytest.approx(
        jcap.solve(each(typed, "services", ship_types=("Large",))).profit
    )
    assert (gain.from_rates, gain.from_schedules) == (pytest.approx(OUT + BACK), pytest.approx(0))
    assert gain.from_ships + gain.from_rates == pytest.approx(gain.total)


def test_prices_and_risk_hold_the_chosen_rates():
    plan = jcap.solve(each(CASE, "lanes", spot_sd=monday(20)))
    same = jcap.solve(plan.priced_case)
    assert (same.profit, same.spot_rates) == (plan.profit, ())
    assert jcap.price(plan).lanes.equals(jcap.price(same).lanes)
    first, second = (jcap.simulate([each], weeks=20)[0].profits.tolist() for each in (plan, same))
    assert first == second
    assert len(set(first)) > 5


def test_a_sweep_chooses_rates_at_each_level_and_compare_lists_them():
    swept = jcap.sweep(one(CASE, "lanes", 0, spot_sd=monday(40)), [0.5, 0.9])
    assert swept.spot_rates["spot_rate"].tolist() == [720, 510, 600, 510]
    assert swept.table["spot_offered"].tolist() == [104 + 51, 98 + 51]
    assert swept.changes() == ["Between ρ = 50% and 90%, the spot rate changes on 1 lane."]
    decisions = jcap.compare(*swept.plans.values()).decisions
    assert decisions.to_numpy().tolist() == [["A → B", "spot rate", 720, 600]]


def test_the_profit_of_given_choices_and_the_exported_model_choose_rates(plan, tmp_path):
    assert jcap.profit_of(CASE, plan.choices) == pytest.approx(plan.profit)
    jcap.export_model(CASE, path := tmp_path / "model.lp")
    assert "asks(A.B.720)" in path.read_text()
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(plan.profit)
