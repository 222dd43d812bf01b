import pytest

from jcap_model import InfeasibleError, InputError, check_case, solve
from tests.jcap_model.brute_force import best_profit
from tests.jcap_model.optima import CASES, key, optimum, stored
from tests.jcap_model.solver.checks import (
    check_bound_at_any_multipliers,
    check_large_method,
    check_milp_alone,
    check_relaxation,
    solve_as_large,
)

# The large method takes several times as long as all the rest, so it gets only some seeds.
LARGE_METHOD_SEEDS = {"plain": [*range(10), 103, 273], "voyages": range(12), "rates": range(4)}


def first_with_a_plan(kind):
    return next(case for case in CASES[kind].values() if optimum(case) is not None)


def test_the_stored_optima_are_up_to_date():
    missing = [
        (kind, seed) for kind in CASES for seed in CASES[kind] if key(CASES[kind][seed]) not in stored()
    ]
    assert not missing, "run python -m tests.jcap_model.optima"


@pytest.mark.parametrize("kind", LARGE_METHOD_SEEDS)
def test_brute_force_still_gives_a_stored_optimum(kind):
    case = first_with_a_plan(kind)
    assert best_profit(case) == pytest.approx(optimum(case), abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "seed"), [(kind, seed) for kind in LARGE_METHOD_SEEDS for seed in CASES[kind]]
)
def test_both_methods_agree_with_brute_force(kind, seed):
    case = CASES[kind][seed]
    if kind != "voyages" or all(finding.is_warning for finding in check_case(case)):
        check_all(case, seed, seed in LARGE_METHOD_SEEDS[kind])
        return
    assert optimum(case) is None
    with pytest.raises(InputError, match="no way to run"):
        solve(case)


def check_all(case, seed, with_large_method):
    best = optimum(case)
    check_milp_alone(case, best)
    if best is None:
        if with_large_method:
            with pytest.raises(InfeasibleError):
                solve_as_large(case)
        with pytest.raises(InfeasibleError) as failure:
            solve(case)
        case = failure.value.cured
        best = optimum(case)
        assert best is not None, f"the stated cure does not work: {failure.value}"
        check_milp_alone(case, best)
    plan = solve(case)
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(best, abs=1e-2))
    check_relaxation(case, best)
    if with_large_method:
        check_large_method(case, best)
    check_bound_at_any_multipliers(case, best, seed)


@pytest.mark.parametrize("kind", LARGE_METHOD_SEEDS)
def test_the_large_method_agrees_with_its_own_parameters_too(kind):
    case = first_with_a_plan(kind)
    check_large_method(case, optimum(case), steps={})


@pytest.mark.parametrize("seed", CASES["unlimited"])
def test_unlimited_transshipments(seed):
    """Brute force stops at three, so it gives a floor; the two methods must agree on the optimum."""
    case = CASES["unlimited"][seed]
    plan = solve(case)
    assert plan.profit >= optimum(case) - 1e-3
    check_milp_alone(case, plan.profit)
    check_large_method(case, plan.profit)
