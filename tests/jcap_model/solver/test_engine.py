"""The default end of a large solve, on a network whose demand is aggregated although it is small."""

import math
from dataclasses import replace
from functools import cache

import pytest

from benchmarks.generate import generate
from jcap_model.solve import solve_on
from jcap_model.solver.bound import proof
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.run import Run
from jcap_model.solver.search import aggregation, rebuilding, surrogate


@pytest.fixture(autouse=True)
def little_work(monkeypatch):
    brief = replace(
        PARAMETERS,
        least_batches_to_aggregate=0,
        largest_aggregate=1.0,
        failed_turns=(1, 1),
        settling_branch_work=0,
        fine_stage=(100, 200, 8),
    )
    for module in (aggregation, surrogate, proof):
        monkeypatch.setattr(module, "PARAMETERS", brief)


@pytest.fixture(scope="module")
def case():
    return generate(ports=16, lanes=90)


def settle(case, start=None):
    return solve_on(Run(math.inf, None, settles=True), case, start, may_enumerate=False)


# Not a fixture of the module's, which would be made before the parameters are set.
settled = cache(settle)


def test_it_ends_by_itself_with_the_same_plan_each_time(case):
    first, second = settled(case), settle(case)
    assert first.status == "feasible"
    assert first.profit < first.bound < 1.2 * first.profit
    assert (first.choices, first.flows, first.bound) == (second.choices, second.flows, second.bound)


def test_a_small_edit_only_polishes_the_earlier_plan_and_a_poor_start_is_not_trusted(case, monkeypatch):
    plan, rebuild, rebuilt = settled(case), rebuilding.Rebuilder.rebuild, []
    monkeypatch.setattr(rebuilding.Rebuilder, "rebuild", lambda *given: rebuilt.append(rebuild(*given)))
    dearer = replace(case.lanes[0], spot_rate=case.lanes[0].spot_rate + 50)
    assert settle(replace(case, lanes=(dearer, *case.lanes[1:])), plan).profit >= plan.profit
    assert not rebuilt

    largest = tuple(replace(service, ship_types=service.ship_types[-1:]) for service in case.services)
    poor = settle(replace(case, services=largest))
    rebuilt.clear()
    assert settle(case, poor).profit > poor.profit
    assert rebuilt
