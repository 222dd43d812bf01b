import multiprocessing
import os
from dataclasses import replace

import pytest

from jcap_model import (
    Choice,
    InfeasibleError,
    InputError,
    NoPlanError,
    confidence_levels,
    load_case,
    simulate,
    solve,
    sweep,
)
from jcap_model.analysis.sweep import solving
from tests.jcap_model.builders import each

PAPER_SWEEP = [
    (20_147_583.14, "5000 TEU", "Sat", 13_650),
    (19_568_755.30, "5000 TEU", "Sat", 13_075),
    (19_028_502.16, "5000 TEU", "Sat", 12_540),
    (18_459_355.67, "4000 TEU", "Sat", 11_975),
    (17_869_200.02, "4000 TEU", "Sat", 11_395),
    (17_227_383.71, "4000 TEU", "Sat", 10_765),
    (16_488_782.71, "3000 TEU", "Sat", 10_035),
    (15_671_046.31, "3000 TEU", "Sat", 9_220),
    (14_615_473.03, "3000 TEU", "Sat", 8_170),
    (13_056_257.99, "3000 TEU", "Fri", 6_630),
]


def test_the_papers_sweep(paper):
    result = sweep(paper, time_limit=300)
    found = [
        (round(plan.profit, 2), plan.choices[0].ship_type, plan.choices[0].departure_day, offered)
        for plan, offered in zip(result.plans.values(), result.table["spot_offered"], strict=True)
    ]
    assert found == PAPER_SWEEP
    assert set(result.table["status"]) == {"optimal"}
    assert {plan.choices[1] for plan in result.plans.values()} == {
        Choice(service="Route 2", departure_day="Wed", ship_type="8000 TEU")
    }
    assert result.changes()[-1] == "Between ρ = 90% and 95%, Route 1 leaves on Fri instead of Sat."
    assert result.decisions[["ship_changed", "day_changed"]].sum().tolist() == [2, 1]
    assert result.flows(0.5, 0.95)[["teu_low", "teu_high"]].sum().tolist() == [
        11_295 + 13_650,
        11_295 + 6_630,
    ]


@pytest.mark.parametrize(
    "arguments", [(0.9, 0.5, 0.1), (0, 0.5, 0.1), (0.5, 1, 0.1), (0.5, 0.9, 0), (0.1, 0.9, 1e-6)]
)
def test_a_bad_range_is_refused(arguments):
    with pytest.raises(InputError, match="Sweep range"):
        confidence_levels(*arguments)


def test_a_sweep_of_an_infeasible_case_says_why(cases):
    with pytest.raises(InfeasibleError, match="transshipments"):
        sweep(load_case(cases / "small-7.json"), [0.5, 0.6])


def die_at_90(case, seconds, gap, start, last):
    if case.settings.confidence == 0.9:
        os._exit(1)
    return solve(case)


def test_a_dead_worker_loses_only_its_level(small, monkeypatch):
    monkeypatch.setattr(solving, "_solve_level", die_at_90)
    monkeypatch.setattr("jcap_model.analysis.workers._cores", lambda: 1)
    result = sweep(small, [0.5, 0.7, 0.9])
    assert (list(result.plans), list(result.failures)) == ([0.5, 0.7], [0.9])
    assert result.table["status"].tolist() == ["optimal", "optimal", "no plan"]
    assert "worker process died" in result.summary()


def test_profit_never_rises_with_caution_even_if_levels_fall_short(small):
    good = solve(small.with_confidence(0.9))
    poor = solve(each(small.with_confidence(0.5), "lanes", spot_rate=0))
    plans = {0.5: replace(poor, case=small.with_confidence(0.5), status="feasible", bound=None), 0.9: good}
    assert plans[0.5].profit < good.profit
    solving._share_between_levels(small, plans, 1e-4)
    assert (plans[0.5].confidence, plans[0.5].profit, plans[0.5].bound) == (0.5, good.profit, None)


def test_a_sweep_that_is_cut_short_marks_the_levels_that_it_did_not_solve(small):
    start = solve(small.with_confidence(0.7))
    result = sweep(small, [0.5, 0.7, 0.9], start=start, time_limit=0)
    assert (result.plans, result.table["status"].tolist()) == (
        {0.7: start},
        ["no plan", "optimal", "no plan"],
    )
    assert "before this level was solved" in result.table["note"][0]
    assert result.changes() == ["Only one level was solved, so there is nothing to compare."]
    with pytest.raises(NoPlanError, match="before this level was solved"):
        solving._solve_level(small.with_confidence(0.5), 0, None, start, ())


def test_a_sweep_and_its_risk_run_on_a_dask_cluster(small, needs):
    try:
        from distributed import LocalCluster
    except ImportError:
        needs(False, "the cluster extra")
    processes = not multiprocessing.current_process().daemon
    options = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp", "processes": processes}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        result = sweep(small, [0.3, 0.6], scheduler=cluster.scheduler_address)
        plans = list(result.plans.values())
        risks = simulate(plans, weeks=15, scheduler=cluster.scheduler_address)
    assert result.plans[0.3].profit == pytest.approx(1_075_423.00)
    for remote, local in zip(risks, simulate(plans, weeks=15), strict=True):
        assert remote.profits == pytest.approx(local.profits, rel=1e-5)


def test_a_malformed_scheduler_is_named(small):
    with pytest.raises(InputError, match="Scheduler nonsense"):
        sweep(small, [0.5], scheduler="nonsense")
