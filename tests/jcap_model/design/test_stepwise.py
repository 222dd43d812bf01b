from dataclasses import replace

import pytest

from jcap_model import solve
from jcap_model.design.stepwise import UNCHECKED, _without_noise, improve_stepwise
from jcap_model.solver.progress import Clock
from tests.jcap_model.builders import one, shuttle
from tests.jcap_model.design.conftest import context_for
from tests.jcap_model.design.networks import triangle

CASE = triangle(shuttle("Main", ships=(2, 3, 9)))


def poor_plan(case):
    """With far too many ships, as an unlucky search might leave it."""
    return solve(one(case, "services", 0, ships=(9,)))._moved_to(case)


@pytest.mark.parametrize("lanes", [1, 2])
def test_what_a_better_plan_earns_on_the_unchanged_network_is_no_gain(lanes):
    case = replace(CASE, lanes=CASE.lanes[:lanes])
    best, poor = solve(case), poor_plan(case)
    changes, before, after = improve_stepwise(case, poor, 1, 0, context_for(case, Clock(60)))
    assert poor.profit < best.profit == pytest.approx(before.profit)
    assert [change.gain for change in changes] == [pytest.approx(after.profit - best.profit)] * (lanes - 1)


def test_it_says_if_there_was_no_time_to_check():
    context, plans = context_for(CASE, Clock(0)), [poor_plan(CASE), solve(CASE)]
    assert _without_noise(plans, context) == plans
    assert context.notes == [UNCHECKED]
