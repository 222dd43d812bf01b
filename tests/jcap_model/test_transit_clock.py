from dataclasses import replace

import pytest

from jcap_model import InfeasibleError, case_to_dict, load_case, solve
from tests.jcap_model.builders import CLOCK_OPTIMA, lane, loop, one, small_case
from tests.jcap_model.solver.checks import (
    check_bound_at_any_multipliers,
    check_large_method,
    check_milp_alone,
)


@pytest.mark.parametrize(("number", "best"), CLOCK_OPTIMA.items())
def test_known_optima(cases, audit, number, best):
    plan = solve(load_case(cases / f"clock-{number}.json"))
    assert (plan.status, plan.profit) == ("optimal", pytest.approx(best, abs=0.01))
    assert audit(case_to_dict(plan.case), plan.to_dict()) == pytest.approx(plan.profit)


def test_the_milp_and_the_bound_by_themselves(cases):
    case = load_case(cases / "clock-2.json")
    best = solve(case).profit
    check_milp_alone(case, best)
    check_bound_at_any_multipliers(case, best, 0)


def test_the_large_method_by_itself(cases):
    for number in CLOCK_OPTIMA:
        case = load_case(cases / f"clock-{number}.json")
        check_large_method(case, solve(case).profit)


def two_rides(limit, **clock):
    """Monday's cargo leaves A on Thursday, sails 2.25 days, waits until Friday, and sails 2.25 more."""
    services = [
        loop("S", "AB", 2.25, departure_days=("Thu",)),
        loop("T", "BC", 2.25, departure_days=("Fri",)),
    ]
    case = one(small_case(services, [lane("AC", 5)]), "lanes", 0, max_transit_days=limit)
    return replace(case, settings=replace(case.settings, **clock))


@pytest.mark.parametrize(
    ("basis", "flat", "days"),
    [("collection", None, 13), ("departure", None, 10), ("collection", 1.2, 8.7), ("departure", 0, 4.5)],
)
def test_a_limit_is_met_exactly_or_refused_with_its_cure(basis, flat, days):
    clock = {"transit_basis": basis, "flat_connection_days": flat}
    plan = solve(two_rides(days, **clock))
    assert list(plan.allocation["transit_days"]) == [days]
    assert plan.profit == solve(two_rides(None)).profit, "storage is on the real waits"
    with pytest.raises(InfeasibleError, match=f"Raise its transit limit to {days} days") as failure:
        solve(two_rides(days - 0.01, **clock))
    assert solve(failure.value.cured).profit == plan.profit
