"""Its stages, forced on a case whose optimum is known."""

import math
from dataclasses import replace

import pytest

from jcap_model import case_to_dict, load_case
from jcap_model.solve import solve_on
from jcap_model.solver import engine, very_large_network
from jcap_model.solver.parameters import PARAMETERS
from jcap_model.solver.run import Run
from tests.jcap_model.solver.checks import FEW_STEPS


@pytest.mark.parametrize(("name", "optimum"), [("cargo-9", 668_808.74), ("tenders-9", 863_749.37)])
def test_the_plan_is_near_the_optimum_and_the_bound_above_it(cases, audit, monkeypatch, name, optimum):
    monkeypatch.setattr(very_large_network, "LEAST_BATCHES", 0)
    monkeypatch.delattr(engine, "Search")  # So that the usual stages cannot take over.
    for key, value in (FEW_STEPS | {"least_batches_to_aggregate": 0, "largest_aggregate": 1.0}).items():
        monkeypatch.setitem(vars(PARAMETERS), key, value)
    case = load_case(cases / f"{name}.json")
    case = replace(case, lanes=tuple(replace(lane, spot_elasticity=None) for lane in case.lanes))

    plan = solve_on(Run(math.inf, None, settles=True), case, may_enumerate=False)

    assert 0.97 * optimum < plan.profit < optimum + 0.01 < plan.bound
    assert audit(case_to_dict(case), plan.to_dict()) == pytest.approx(plan.profit)
