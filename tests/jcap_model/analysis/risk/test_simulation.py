from dataclasses import replace

import numpy as np
import pytest

from jcap_model import (
    profit_of,
    simulate,
    solve,
)
from jcap_model.analysis.risk.monte_carlo import simulate_weeks
from jcap_model.analysis.risk.simulated_week import Scenario
from jcap_model.case import WEEKDAYS
from jcap_model.case.random_demand import SpotSampler
from tests.jcap_model.builders import correlated, each, lane, loop, monday, pinned, small_case


def test_every_plan_gets_a_week_even_if_its_share_of_the_time_is_gone(paper_plan):
    assert list(simulate_weeks(Scenario(paper_plan, 0), range(3, 9), share=0, latest=60)) == [3]


def test_without_deviation_every_week_earns_the_plan(small):
    plan = solve(each(small, "lanes", spot_sd=(0,) * 7))
    (risk,) = simulate([plan], weeks=20)
    assert (risk.mean, risk.p5, risk.p95) == (plan.profit,) * 3
    assert (risk.standard_error, risk.chance_short, risk.histogram()["weeks"].sum()) == (0, 0, 20)


def test_a_simulated_week_is_the_optimum_for_what_it_may_book(small):
    plan = solve(small)
    (risk,) = simulate([plan], weeks=4, seed=7)
    spot = plan.allocation.query("kind == 'spot'").groupby(["origin", "destination", "day"])["teu"].sum()
    for week, profit in enumerate(risk.profits):
        lanes = []
        for own, drawn in zip(small.lanes, SpotSampler(small, 7).week(week), strict=True):
            planned = [spot.get((own.origin, own.destination, day), 0) for day in WEEKDAYS]
            lanes.append(replace(own, spot_mean=tuple(np.minimum(planned, drawn).tolist()), spot_sd=(0,) * 7))
        assert profit == pytest.approx(solve(replace(pinned(plan), lanes=tuple(lanes))).profit, rel=1e-5)


def test_workers_play_the_same_weeks_and_caution_costs_profit(small, monkeypatch):
    plans = [solve(small.with_confidence(level)) for level in (0.3, 0.9)]
    bold, careful = simulate(plans, weeks=60)
    assert bold.mean > careful.mean
    assert bold.chance_short > careful.chance_short
    assert 0 < careful.utilisation < 1
    monkeypatch.setattr("jcap_model.analysis.risk.monte_carlo.LANE_WEEKS_IN_PROCESS", 0)
    assert simulate(plans[:1], weeks=60)[0].profits == pytest.approx(bold.profits, rel=1e-5)


def test_a_hopeful_week_is_the_optimum_for_all_that_turns_up(small):
    plan = solve(correlated(small).with_confidence(0.95))
    (risk,) = simulate([plan], weeks=3, seed=7)
    for week, profit in enumerate(risk.hopeful_profits):
        drawn = zip(small.lanes, SpotSampler(plan.case, 7).week(week).tolist(), strict=True)
        lanes = tuple(replace(own, spot_mean=tuple(teu), spot_sd=(0,) * 7) for own, teu in drawn)
        assert profit == pytest.approx(profit_of(replace(small, lanes=lanes), plan.choices), rel=1e-5)
    assert (risk.hopeful_profits > risk.profits).all()


def test_a_hopeful_week_fills_a_ship_that_the_plan_leaves_empty():
    case = small_case([loop("S", "AB")], [lane("AB", spot=90, spot_sd=monday(90))], balance_empties=False)
    plan = solve(case.with_confidence(0.95))
    (risk,) = simulate([plan], weeks=30)
    assert plan.teu["spot"] == 0 and risk.mean == plan.profit
    wait = (WEEKDAYS.index(plan.choices[0].departure_day) - 1) % 7 + 1
    assert risk.hopeful_profits.max() == plan.profit + 100 * (600 - 100 - 10 - 10 * wait)


def test_the_wary_figures_are_those_of_the_first_release(paper_plan):
    (risk,) = simulate([paper_plan], weeks=20, seed=3)
    assert (risk.mean, risk.p5) == pytest.approx((18_277_030.44, 17_422_226.10), abs=0.01)


def test_a_large_networks_wary_weeks_differ_only_by_fractions_of_a_teu(large_plan, monkeypatch):
    (whole,) = simulate([large_plan], weeks=2)
    for module in ("analysis.risk.simulated_week", "solver.routing.rerouting"):
        monkeypatch.setattr(f"jcap_model.{module}.MOST_EXACT_BATCHES", 0)
    (quick,) = simulate([large_plan], weeks=2)
    slight = 1e-4 * large_plan.revenue
    assert quick.profits == pytest.approx(whole.profits, abs=slight)
    assert quick.hopeful_profits == pytest.approx(whole.hopeful_profits, abs=slight)
    assert quick.utilisation == pytest.approx(whole.utilisation, abs=0.01)
