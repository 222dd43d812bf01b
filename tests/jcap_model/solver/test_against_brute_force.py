from dataclasses import replace

import pytest

from jcap_model import InfeasibleError, InputError, check_case, solve
from jcap_model.solve import solve_on
from jcap_model.solver.run import Run
from tests.jcap_model.brute_force import best_profit
from tests.jcap_model.random_cases import tiny_case, tiny_rates_case, tiny_voyage_case
from tests.jcap_model.solver.checks import (
    check_bound_at_any_multipliers,
    check_large_method,
    check_milp_alone,
    check_relaxation,
)

# The last two send empties round a loop that costs nothing.
SEEDS = [*range(28), 103, 273]
# The large method takes several times as long as all the rest, so it gets the seeds below these.
LARGE_METHOD_SEEDS = {"plain": 10, "voyages": 12, "rates": 4}


def case_for(seed):
    return tiny_case(seed, options=seed % 2 == 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_both_methods_agree_with_brute_force(seed):
    check_all(case_for(seed), seed, seed < LARGE_METHOD_SEEDS["plain"] or seed > 100)


@pytest.mark.parametrize("seed", range(30))
def test_both_methods_agree_with_brute_force_on_voyages(seed):
    case = tiny_voyage_case(seed)
    if all(finding.is_warning for finding in check_case(case)):
        check_all(case, seed, seed < LARGE_METHOD_SEEDS["voyages"])
        return
    assert best_profit(case) is None
    with pytest.raises(InputError, match="no way to run"):
        solve(case)


@pytest.mark.parametrize("seed", range(8))
def test_both_methods_agree_with_brute_force_on_rates(seed):
    check_all(tiny_rates_case(seed), seed, seed < LARGE_METHOD_SEEDS["rates"])


def check_all(case, seed, with_large_method):
    best = best_profit(case)
    check_milp_alone(case, best)
    if best is None:
        if with_large_method:
            with pytest.raises(InfeasibleError):
                solve_on(Run(300, 0.0), case, may_enumerate=False)
        with pytest.raises(InfeasibleError) as failure:
            solve(case)
        case = failure.value.cured
        best = best_profit(case)
        assert best is not None, f"the stated cure does not work: {failure.value}"
        check_milp_alone(case, best)
    plan = solve(case)
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(best, abs=1e-2))
    check_relaxation(case, best)
    if with_large_method:
        check_large_method(case, best)
    check_bound_at_any_multipliers(case, best, seed)


@pytest.mark.parametrize("seed", [0, 8, 9, 13])
def test_unlimited_transshipments(seed):
    """Brute force stops at three, so it gives a floor; the two methods must agree on the optimum."""
    case = tiny_case(seed)
    lanes = tuple(replace(lane, contract=(0,) * 7, max_transshipments=None) for lane in case.lanes)
    settings = replace(case.settings, max_transshipments=None)
    case = replace(case, settings=settings, lanes=lanes, services=case.services[:2])
    plan = solve(case)
    assert plan.profit >= best_profit(case) - 1e-3
    check_milp_alone(case, plan.profit)
    check_large_method(case, plan.profit)
