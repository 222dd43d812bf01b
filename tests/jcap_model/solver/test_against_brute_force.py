from dataclasses import replace

import pytest

from jcap_model import InfeasibleError, InputError, case_to_dict, check_case, solve
from tests.jcap_model.brute_force import best_profit
from tests.jcap_model.builders import each, lane, loop, one, small_case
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


@pytest.mark.parametrize("kind", [*LARGE_METHOD_SEEDS, "partners", "cargo"])
def test_brute_force_still_gives_a_stored_optimum(kind):
    case = first_with_a_plan(kind)
    assert best_profit(case) == pytest.approx(optimum(case), abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "seed"), [(kind, seed) for kind in ("plain", "voyages", "rates") for seed in CASES[kind]]
)
def test_both_methods_agree_with_brute_force(kind, seed):
    case = CASES[kind][seed]
    if kind != "voyages" or all(finding.is_warning for finding in check_case(case)):
        check_all(case, seed, seed in LARGE_METHOD_SEEDS[kind])
        return
    assert optimum(case) is None
    with pytest.raises(InputError, match="no way to run"):
        solve(case)


@pytest.mark.parametrize("seed", CASES["partners"])
def test_both_methods_agree_with_brute_force_and_the_audit_on_partners(audit, seed):
    for plan in check_all(CASES["partners"][seed], seed, with_large_method=True):
        assert audit(case_to_dict(plan.case), plan.to_dict()) == pytest.approx(plan.profit)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", CASES["cargo"])
def test_both_methods_agree_with_brute_force_and_the_audit_on_kinds_of_cargo(audit, seed):
    for plan in check_all(CASES["cargo"][seed], seed, with_large_method=True):
        assert audit(case_to_dict(plan.case), plan.to_dict()) == pytest.approx(plan.profit)


@pytest.mark.parametrize("seed", [1, 6, 35])
def test_a_plan_from_before_the_rules_is_only_a_start(seed):
    case = CASES["partners"][seed]
    before = each(
        each(case, "ports", cabotage=None, allows_transshipment=True), "lanes", services=None, via=None
    )
    start = solve(replace(before, fleet=()))
    assert start.profit != pytest.approx(optimum(case))
    assert solve(case, start=start).profit == pytest.approx(optimum(case), abs=1e-2)


def test_cargo_sails_past_its_destination_and_changes_ship_abroad_to_avoid_cabotage():
    case = small_case([loop("S", "ABC", departure_days=("Tue",))], [lane("AB", 5, spot=80, spot_rate=900)])
    case = one(each(case, "ports", cabotage="Home"), "ports", 2, cabotage=None)
    for plan in check_all(case, 0, with_large_method=True):
        assert {flow.rides for flow in plan.flows if flow.kind != "empty"} == {(("S", 1, 3), ("S", 3, 2))}


def check_all(case, seed, with_large_method):
    """Returns the plans found, which are those of the cured case if this one has none."""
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
    # With weights, the solve may stop within 0.01%, and the large method's rounding may lose a little.
    gap, loss = (1e-4 * abs(best), 0.01 * plan.revenue) if case.box_types else (0, 0)
    assert plan.profit - 1e-2 <= best <= plan.bound + 1e-2
    assert plan.bound <= plan.profit + gap + 1e-2
    assert (plan.status == "optimal") == (plan.bound == plan.profit) if gap else plan.status == "optimal"
    check_relaxation(case, best)
    check_bound_at_any_multipliers(case, best, seed)
    return [plan, check_large_method(case, best, loss + 1e-2)] if with_large_method else [plan]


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
